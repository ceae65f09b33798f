"""The blade on its stand, reduced to a few Ritz shapes in which each layout is solved.

The rig's two axes are those of its exciters: axis 0 is the one nearer to flap, axis 1 to edge.
Shapes are scaled so that the blade's stiffness matrix is the identity.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.blade.table import COLUMNS, Blade
from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.rig.mechanics.ritz_shapes import CELLS, MOST_SHAPES, Shapes, ritz_shapes
from solver.rig.settings import Air

AXIS: dict[Direction, int] = {"flap": 0, "edge": 1}


class Resolution(NamedTuple):
    """Shapes for a tested direction and for the other; strips of two Gauss points for the drag."""

    shapes: int
    strips: int
    untested_shapes: int


COARSE, FINE = Resolution(6, 6, 2), Resolution(MOST_SHAPES, 30, MOST_SHAPES)


class StandModel(NamedTuple):
    """What the tables depend on, beside the blade."""

    directions: tuple[Direction, ...]
    planar: bool
    pitch: float
    root_stiffness: float | None
    air: Air | None
    section_axes: bool


class ReducedBlade(NamedTuple):
    """Tables that are linear between `cuts`. `turn` takes moments from the rig's axes."""

    length: float
    flap_shapes: int
    shape: Floats  # node, rig axis, shape
    loss: Floats  # shape: twice the damping ratio
    cuts: Floats
    mass: Floats  # cut, shape, shape
    weight: Floats  # cut, rig axis, shape: the load of unit gravity
    stations: Floats
    turn: Floats  # station, moment axis, rig axis
    first_moment: Floats  # cut, station: of the mass outboard
    inertia: Floats  # cut, shape, rig axis by station: the moment of a unit acceleration
    drag_points: Floats  # drag point, shape: motion across or along the chord at a Gauss point
    drag: Floats  # cut, drag point: force over (frequency x amplitude) squared
    lever: Floats  # drag point, rig axis by station
    lead: Floats | None = None  # as `shape`, for each metre toward the leading edge

    def shape_at(self, positions: Floats, offset: Floats | None = None) -> Floats:
        """(..., rig axis, shape), at the elastic centre or at an `offset` [m] ahead of it."""
        place = positions * (CELLS / self.length)
        cell = np.minimum(place.astype(int), CELLS - 1)
        inner, outer = self.shape.take(cell, axis=0), self.shape.take(cell + 1, axis=0)
        shape = inner + (place - cell)[..., None, None] * (outer - inner)
        if self.lead is not None and offset is not None and offset.any():
            shape += offset[..., None, None] * self.lead.take(cell, axis=0)
        return np.asarray(shape)

    def at_cut(self, table: Floats, cut: Floats) -> Floats:
        """One of the tables for each layout's cut; or as it is, where there is one cut."""
        if self.cuts.size == 1:
            return table
        place = np.interp(cut, self.cuts, np.arange(self.cuts.size))
        below = np.minimum(place.astype(int), self.cuts.size - 2)
        part = (place - below).reshape(-1, *[1] * (table.ndim - 1))
        return np.asarray((1 - part) * table[below] + part * table[below + 1])


@lru_cache(maxsize=12)
def reduced_blade(
    blade: Blade,
    mounting: StandModel,
    cuts: tuple[float, ...],
    stations: tuple[float, ...],
    detail: Resolution,
) -> ReducedBlade:
    """The reduced blade, for a cut anywhere from the first of `cuts` to the last [m].

    Rayleigh-Ritz reduction (docs/theory/rig.md), with shapes phi [m/sqrt(J)] and chord normal n:

        K = I,    M = integral of phi^T (m + rho pi c^2 / 4 n n^T) phi dx  [s^2]

    On a coupled blade phi has all six freedoms, and m is the section's 6 x 6 inertia.
    """
    blade = cut_at(blade, cuts[-1])
    ends, sections = np.array(cuts), np.array(stations)
    nodes = np.linspace(0, blade.length, CELLS + 1)
    shapes, loss, flap_shapes = _shapes(blade, mounting, detail)
    shape = np.ascontiguousarray(shapes.motion[:, :2])
    twist = blade.at("twist", sections) * mounting.section_axes
    turn = turned_axes(mounting.pitch + twist)
    kept = _share_inboard(nodes, np.gradient(nodes), ends)
    kept[-1] = 1
    lumps = _lumped(blade, "mass", 1)
    momentum = lumps[:, None, None] * shapes.momentum
    weight = np.tensordot(kept, momentum[:, :2], 1)
    momentum[:, :2] += _air_momentum(blade, mounting, shape)
    arms = np.maximum(nodes - sections[:, None], 0)
    flat = momentum[:, :2].transpose(2, 1, 0).reshape(-1, CELLS + 1)
    rows = shapes.motion.reshape(-1, loss.size)
    mass = [rows.T @ (momentum * each[:, None, None]).reshape(rows.shape) for each in kept]
    bare = ReducedBlade(
        blade.length,
        flap_shapes,
        shape,
        loss,
        ends,
        mass=np.array(mass),
        weight=weight,
        stations=sections,
        turn=turn,
        first_moment=(kept * lumps) @ arms.T,
        inertia=np.array([((flat * each) @ arms.T).reshape(loss.size, -1) for each in kept]),
        drag_points=np.zeros((0, loss.size)),
        drag=np.zeros((ends.size, 0)),
        lever=np.zeros((0, 2 * sections.size)),
        lead=shapes.lead,
    )
    if mounting.air is None:
        return bare
    return _with_drag(bare, blade, mounting.air, mounting.pitch, detail.strips)


@lru_cache(maxsize=12)
def cut_at(blade: Blade, end: float) -> Blade:
    if end >= blade.length:
        return blade
    inboard = blade.position < end
    columns = {
        name: np.append(values[inboard], blade.at(name, np.array([end])))
        for name in COLUMNS
        if (values := getattr(blade, name)) is not None
    }
    columns["position"][-1] = end
    sections = blade.sections and blade.sections.resampled(blade.position, columns["position"])
    return blade.replace(**columns, sections=sections)


def turned_axes(angle: Floats) -> Floats:
    """(..., flap or edge of a section turned toward feather, rig axis)."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.stack([np.stack([cos, sin], axis=-1), np.stack([-sin, cos], axis=-1)], axis=-2)


def _shapes(blade: Blade, mounting: StandModel, detail: Resolution) -> tuple[Shapes, Floats, int]:
    """The shapes in the rig's axes, their damping, and how many of them are flap's."""
    ritz, blocks = ritz_shapes(blade, mounting.planar), []
    for direction, axis in AXIS.items():
        tested = direction in mounting.directions
        others = 0 if mounting.planar else detail.untested_shapes
        block = ritz.modes[axis][: detail.shapes if tested else others]
        if tested and len(block) < 3:
            raise SolveError(f"the blade is too stiff in {direction} to resonate: check the table")
        blocks.append(block if mounting.root_stiffness is None else np.append(block, axis))
    chosen = np.concatenate(blocks)

    def in_rig_axes(table: Floats) -> Floats:
        table = table.take(chosen, axis=2)
        if mounting.root_stiffness is not None:
            table[:, :, chosen < 2] /= np.sqrt(mounting.root_stiffness)
        if mounting.pitch:
            table[:, :2] = turned_axes(np.array(mounting.pitch)).T @ table[:, :2]
        return table

    motion, momentum, lead = ritz.shapes
    lead = None if lead is None else in_rig_axes(lead)
    loss = np.repeat([2 * blade.flap_damping, 2 * blade.edge_damping], list(map(len, blocks)))
    return Shapes(in_rig_axes(motion), in_rig_axes(momentum), lead), loss, len(blocks[0])


def _chord_axes(blade: Blade, pitch: float, positions: Floats) -> Floats:
    """(position, across or along the chord, rig axis)."""
    return turned_axes(pitch + np.interp(positions, blade.position, blade.chord_twist))


def _lumped(blade: Blade, column: str, power: int) -> Floats:
    """A column's power, integrated and shared between the nodes by the lever rule."""
    points, weights = blade.quadrature(np.linspace(0, blade.length, CELLS + 1), order=2)
    amount = weights * blade.at(column, points) ** power
    place = points * (CELLS / blade.length)
    cell = np.minimum(place.astype(int), CELLS - 1)
    outer = amount * (place - cell)
    return np.asarray(
        np.bincount(np.append(cell, cell + 1), np.append(amount - outer, outer)), float
    )


def _share_inboard(points: Floats, widths: Floats, cuts: Floats) -> Floats:
    """(cut, point): the fraction of each point's strip that remains after a cut."""
    return np.clip((cuts[:, None] - points) / widths + 0.5, 0, 1)


def _air_momentum(blade: Blade, mounting: StandModel, shape: Floats) -> Floats | float:
    """Added mass rho pi c^2 / 4 times the shapes, normal to the chord: (node, rig axis, shape)."""
    if mounting.air is None:
        return 0.0
    added = mounting.air.density * np.pi / 4 * _lumped(blade, "chord", 2)
    nodes = np.linspace(0, blade.length, CELLS + 1)
    normal = _chord_axes(blade, mounting.pitch, nodes)[:, 0]
    return np.einsum("p,pa,pn->pan", added, normal, np.einsum("pb,pbn->pn", normal, shape))


def _with_drag(
    bare: ReducedBlade, blade: Blade, air: Air, pitch: float, strips: int
) -> ReducedBlade:
    """Add the drag tables: 4 / (3 pi) rho Cd c dx [kg/m], at two Gauss points in each strip."""
    half = blade.length / strips / 2
    middles = (2 * np.arange(strips) + 1) * half
    points = (middles[:, None] + half / np.sqrt(3) * np.array([-1, 1])).ravel()
    cells = (np.arange(points.size) + 0.5) * half
    area = half * blade.at("chord", points) * _share_inboard(cells, np.array(half), bare.cuts)
    drag = 4 / (3 * np.pi) * air.density * area[:, :, None] * [air.flap_drag, air.edge_drag]
    axes = _chord_axes(blade, pitch, points)
    arms = np.maximum(points - bare.stations[:, None], 0)
    lever = np.einsum("sp,pka->pkas", arms, axes)
    return bare._replace(
        drag_points=(axes @ bare.shape_at(points)).reshape(2 * points.size, -1),
        drag=drag.reshape(bare.cuts.size, -1),
        lever=lever.reshape(2 * points.size, -1),
    )
