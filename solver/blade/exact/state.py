"""The deformed rod with the loads on it, at one or more instants."""

from typing import NamedTuple

import numpy as np

from solver.blade.exact import kernels
from solver.blade.exact.rod import Rod
from solver.blade.sections import interpolated
from solver.core.arrays import Floats, Ints


class Points(NamedTuple):
    """Points that are fixed to the blade."""

    position: Floats
    segment: Ints
    arm: Floats  # point, 4: from the segment's joint, followed by a 1

    @classmethod
    def on(cls, rod: Rod, positions: Floats, offset: Floats | None = None) -> "Points":
        """At the elastic centre, or at an `offset` (point, 3) from it in the section's axes."""
        return cls._at(rod, positions, rod.axis.centre(positions, offset))

    @classmethod
    def on_axis(cls, rod: Rod, positions: Floats) -> "Points":
        return cls._at(rod, positions, rod.axis.point(positions))

    @classmethod
    def _at(cls, rod: Rod, positions: Floats, places: Floats) -> "Points":
        segment = rod.segment_of(positions)
        arm = places - rod.joints[segment]
        return cls(positions, segment, np.column_stack([arm, np.ones(len(arm))]))

    def places(self, poses: Floats) -> Floats:
        """(instant, point, 3)."""
        return np.asarray(np.vecmat(self.arm, poses[:, self.segment]))


class RodState:
    """Arrays are (instant, ...), in SI and in the root's axes.

    `spread` (instant, segment, 6) holds the distributed loads, as forces and their moments about
    the root. `forces` and `couples` (instant, point, 3) act at `points`.
    """

    def __init__(self, rod: Rod, deformation: Floats, points: Points) -> None:
        self.rod, self.points = rod, points
        self.deformation = np.ascontiguousarray(deformation)
        self.poses, self._halfway = np.empty((2, len(deformation), rod.size, 4, 3))
        kernels.integrate_shape(self.deformation, rod.joints, self.poses, self._halfway)
        self.places = np.ascontiguousarray(points.places(self.poses))
        self.spread = np.zeros(deformation.shape)
        self.forces = np.zeros(self.places.shape)
        self.couples: Floats | None = None

    def joint_loads(self) -> Floats:
        """(instant, joint, 6): what each joint carries, in its own axes."""
        wrenches, carried = self.spread.copy(), np.empty_like(self.spread)
        kernels.add_forces(self.points.segment, self.places, self.forces, wrenches)
        if self.couples is not None:
            np.add.at(
                wrenches.swapaxes(0, 1)[..., 3:], self.points.segment, self.couples.swapaxes(0, 1)
            )
        kernels.integrate_loads(wrenches, self._halfway, carried)
        return carried

    def elastic_deformation(self) -> Floats:
        """What the loads would deform the joints by. In equilibrium it is `deformation`."""
        return np.asarray((self.joint_loads().swapaxes(0, 1) @ self.rod.flexibility).swapaxes(0, 1))

    def rotation(self, positions: Floats) -> Floats:
        """(instant, position, 3, 3): how each section has turned from the unloaded blade."""
        turned = self.poses[:, :, :3].transpose(1, 0, 3, 2)
        root = np.broadcast_to(np.eye(3), turned[:1].shape)
        tip = 1.5 * turned[-1:] - 0.5 * turned[-2:-1]
        known = np.concatenate([[0], self.rod.middles, self.rod.edges[-1:]])
        return interpolated(known, np.concatenate([root, turned, tip]), positions).swapaxes(0, 1)

    def twist(self) -> Floats:
        """(instant,): the tip's turn about its own axis [rad], positive toward feather.

        It is what is left of the tip's rotation after the shortest one that gives its slope.
        """
        tip = self.rod.edges[-1:]
        frame = self.rod.axis.frame(tip)[0]
        turn = frame.T @ self.rotation(tip)[:, 0] @ frame
        return np.asarray(np.arctan2(turn[:, 0, 1] - turn[:, 1, 0], turn[:, 0, 0] + turn[:, 1, 1]))

    def moments(self, stations: Points, axes: Floats) -> Floats:
        """(instant, station, 3): the flap, edge and torsion moments about the `stations` [N m].

        `axes` (station, 3, 3) are the unloaded sections', such as `rod.axis.untwisted(positions)`;
        they turn with the blade. Torsion is positive toward feather.
        """
        places = stations.places(self.poses)
        outboard = (self.points.position >= stations.position[:, None]).astype(float)
        turning = np.cross(self.places, self.forces)
        turning = turning if self.couples is None else turning + self.couples
        total = outboard @ np.concatenate([self.forces, turning], axis=2)
        total += self._spread_outboard(stations)
        moment = total[..., 3:] - np.cross(places, total[..., :3])
        local = np.vecmat(np.vecmat(moment, self.rotation(stations.position)), axes)
        return np.asarray(local[..., [1, 0, 2]] * [1, 1, -1])

    def _spread_outboard(self, stations: Points) -> Floats:
        """The distributed load outboard of each station, taken as even within its segment."""
        rod, k = self.rod, stations.segment
        share = ((rod.edges[k + 1] - stations.position) / rod.edges[1])[:, None]
        own = self.spread[:, k]
        total = np.cumsum(self.spread[:, ::-1], axis=1)[:, ::-1][:, k] - (1 - share) * own
        half = np.vecmat(rod.middle[k], self.poses[:, k, :3])
        total[..., 3:] += share * (1 - share) * np.cross(half, own[..., :3])
        return np.asarray(total)


def mass_moments(rod: Rod) -> Floats:
    """(segment, 4, 4): the segments' inertia as `kernels.add_inertia` takes it."""
    rotary, moments = rod.inertia[:, 3:, 3:], np.empty((rod.size, 4, 4))
    moments[:, :3, :3] = np.trace(rotary, axis1=1, axis2=2)[:, None, None] / 2 * np.eye(3) - rotary
    moments[:, 3, :3] = moments[:, :3, 3] = rod.inertia[:, [5, 3, 4], [1, 2, 0]]
    moments[:, 3, 3] = rod.inertia[:, 0, 0]
    return moments
