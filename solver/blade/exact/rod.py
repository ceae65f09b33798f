"""The blade as a chain of rigid segments, with an elastic joint at the inboard end of each.

A joint has the flexibility of the blade between the middles of its two segments, integrated through
every row of the table. Its six deformations, a displacement and a rotation, are the unknowns. The
chain converges to the Cosserat rod at second order (docs/theory/beam.md).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from solver.blade.exact.axis import ReferenceAxis
from solver.blade.sections import (
    EDGE,
    EDGE_SHEAR,
    FLAP,
    FLAP_SHEAR,
    flexible,
    interpolated,
    load_transfer,
    without_shear,
)
from solver.blade.table import Blade
from solver.core.arrays import Floats, Ints

SEGMENTS = 48


@dataclass(frozen=True, eq=False)
class Rod:
    """Everything is in SI, in the root's axes, and on the unloaded blade."""

    axis: ReferenceAxis
    edges: Floats  # segment + 1: the positions of the joints, and of the tip
    joints: Floats  # segment, 3
    flexibility: Floats  # segment, 6, 6
    inertia: Floats  # segment, 6, 6: about the segment's joint
    middle: Floats  # segment, 3: from the joint
    frame: Floats  # segment, 3, 3: the section's axes at the middle
    area: Floats  # segment: the integral of the chord
    air_volume: Floats  # segment: the integral of pi chord^2 / 4

    @property
    def size(self) -> int:
        return len(self.joints)

    @property
    def middles(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def segment_of(self, positions: Floats) -> Ints:
        return np.searchsorted(self.edges[1:-1], positions, side="right")


@lru_cache(maxsize=12)
def build_rod(blade: Blade, root_stiffness: float | None = None, segments: int = SEGMENTS) -> Rod:
    """`root_stiffness` [N m/rad] is that of the stand in bending; without it the root is rigid."""
    axis = ReferenceAxis(blade)
    halves = np.linspace(0, blade.length, 2 * segments + 1)
    edges, middles = halves[::2], halves[1::2]
    at, weights = blade.quadrature(halves, order=3)
    weights = weights * axis.stretch(at)
    joints, points, frames = axis.point(edges[:-1]), axis.point(at), axis.frame(at)

    def total(owner: Ints, values: Floats) -> Floats:
        sums = np.zeros((segments + 1, *values.shape[1:]))
        np.add.at(sums, owner, (values.T * weights).T)
        return sums[:segments]

    joint, segment = np.searchsorted(middles, at), np.searchsorted(edges[1:-1], at)
    arms = joints[np.minimum(joint, segments - 1)] - points
    inward = load_transfer(frames.swapaxes(1, 2), np.vecmat(arms, frames))
    shears = {FLAP_SHEAR: blade.flap_shear, EDGE_SHEAR: blade.edge_shear}
    rigid = [freedom for freedom, column in shears.items() if column is None]
    stiffness = interpolated(blade.position, axis.stiffness, at)
    local = without_shear(stiffness, flexible(axis.stiffness), rigid)
    flexibility = total(joint, inward.swapaxes(1, 2) @ local @ inward)
    if root_stiffness is not None:
        flexibility[0, [EDGE, FLAP], [EDGE, FLAP]] += 1 / root_stiffness
    outward = load_transfer(frames, points - joints[segment])
    inertia = outward @ interpolated(blade.position, axis.inertia, at) @ outward.swapaxes(1, 2)
    chord = blade.at("chord", at)
    return Rod(
        axis,
        edges,
        joints,
        flexibility,
        inertia=total(segment, inertia),
        middle=axis.point(middles) - joints,
        frame=axis.frame(middles),
        area=total(segment, chord),
        air_volume=total(segment, np.pi / 4 * chord**2),
    )
