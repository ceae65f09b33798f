"""The shapes in which the linear model solves a layout, at the nodes of a fine grid.

They are the modes of the blade with ballast spread along it, which describe a loaded blade better
than its own modes do. Each has unit stiffness.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.blade.exact.rod import Rod, build_rod
from solver.blade.exact.rod_modes import along_span, mass_centres, point_mass_modes
from solver.blade.modes import natural_modes
from solver.blade.sections import (
    EDGE,
    FLAP,
    cross_matrix,
    elastic_centre,
    interpolated,
    load_transfer,
)
from solver.blade.table import Blade
from solver.core.arrays import Floats, Ints

CELLS = 1024
MOST_SHAPES = 12
_MODES_SEARCHED = 96
_BALLAST = 0.5
"""Of the blade's own mass."""
_SPLIT = 1 + 1e-6
"""Keeps the modes of a round tube in flap and edge."""


class Shapes(NamedTuple):
    """Arrays are (node, freedom, shape), with the freedoms of the section's elastic centre.

    The first two freedoms are flap and edge. A coupled blade also has the motion along the span,
    and the three rotations.
    """

    motion: Floats
    momentum: Floats  # for each kilogram of the section
    lead: Floats | None  # the flap and edge motion, for each metre toward the leading edge


class RitzShapes(NamedTuple):
    """The first two `shapes` turn the blade by 1 rad about its root, in flap and in edge.

    `modes` are the indices of the flap and the edge modes among the rest, the lowest first.
    """

    shapes: Shapes
    modes: tuple[Ints, Ints]


@lru_cache(maxsize=12)
def ritz_shapes(blade: Blade, planar: bool) -> RitzShapes:
    """A straight blade with only bending and shear has nothing that the finite elements lack."""
    nodes = np.linspace(0, blade.length, CELLS + 1)
    if planar or (blade.sections is None and not blade.at("prebend", blade.position).any()):
        return _straight(blade, planar, nodes)
    return _coupled(build_rod(blade, None), nodes)


def _lowest(in_flap: NDArray[np.bool_]) -> tuple[Ints, tuple[Ints, Ints]]:
    """Which modes are kept, and where flap's and edge's then lie among the shapes."""
    flap, edge = (np.flatnonzero(each)[:MOST_SHAPES] for each in (in_flap, ~in_flap))
    places = 2 + np.arange(flap.size + edge.size)
    return np.append(flap, edge), (places[: flap.size], places[flap.size :])


def _straight(blade: Blade, planar: bool, nodes: Floats) -> RitzShapes:
    ballasted = blade.replace(
        mass=blade.mass + _BALLAST * blade.total_mass / blade.length,
        edge_stiffness=blade.edge_stiffness * _SPLIT,
        sections=None,
    )
    modes = natural_modes(ballasted, planar=planar, count=_MODES_SEARCHED)
    kept, places = _lowest(np.array(modes.direction) == "flap")
    bending = modes.replace(shapes=modes.shapes[kept]).deflection(nodes).transpose(1, 2, 0)
    rocking = nodes[:, None, None] * np.eye(2)
    motion = np.dstack([rocking, bending / (2 * np.pi * modes.frequency[kept])])
    return RitzShapes(Shapes(motion, motion, None), places)


def _coupled(rod: Rod, nodes: Floats) -> RitzShapes:
    """With point masses there is no torsion mode: each shape holds the twist that goes with it."""
    axis, own = rod.axis, rod.inertia[:, 0, 0]
    ballast = _BALLAST * own.mean()
    centres = own[:, None] * mass_centres(rod) + ballast * (axis.centre(rod.middles) - rod.joints)
    masses = np.outer(own + ballast, [_SPLIT, 1])
    modes, in_flap = point_mass_modes(rod, masses, centres / (own + ballast)[:, None])
    kept, places = _lowest(in_flap)
    bending = along_span(rod, modes[kept], nodes).transpose(1, 2, 0)
    rocking = load_transfer(np.eye(3), axis.point(nodes))[:, [FLAP, EDGE]].swapaxes(1, 2)
    frame = axis.frame(nodes)
    arm = np.matvec(frame, interpolated(axis.blade.position, elastic_centre(axis.stiffness), nodes))
    motion = load_transfer(np.eye(3), arm).swapaxes(1, 2) @ np.dstack([rocking, bending])
    local = interpolated(axis.blade.position, axis.inertia, nodes)
    local[local[:, 0, 0] <= 0] = np.diag([1.0, 1, 1, 0, 0, 0])
    transfer = load_transfer(frame, -arm)
    momentum = transfer @ (local / local[:, :1, :1]) @ transfer.swapaxes(1, 2) @ motion
    lead = cross_matrix(frame[:, :, 1])[:, :2] @ motion[:, 3:]
    for each in (motion, momentum, lead):
        each[:, 1] *= -1  # From the trailing edge to the leading edge.
    return RitzShapes(Shapes(motion, momentum, lead), places)
