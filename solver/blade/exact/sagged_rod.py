"""The rod at rest under its weight, with masses and springs on it: its vibrations and its loads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.blade.exact import kernels
from solver.blade.exact.rod import Rod
from solver.blade.exact.rod_modes import kinetic_energy, natural_vibrations, rod_modes
from solver.blade.exact.state import Points, RodState
from solver.blade.exact.static import PointLoad, StaticLoads, solve_static
from solver.core.arrays import Floats

_SHAPES = 36


class Attachment(NamedTuple):
    """A point at `offset` from the elastic centre. The blade bears the weight of `carried` [kg].

    `inertia` [kg] and `spring` [N/m] are (3, 3), and keep their directions in space. A spring is
    slack on the sagged blade.
    """

    position: float
    offset: Floats
    carried: float
    inertia: Floats
    spring: Floats


class StillAir(NamedTuple):
    """The density [kg/m^3], and the drag coefficients across and along the chord."""

    density: float
    across: float
    along: float


class DrivePattern(NamedTuple):
    """The forces of a unit drive on the attachments and on the segments' `middles`."""

    forces: Floats
    middles: Points
    spread: Floats | None
    modal: Floats

    def apply(self, state: RodState, size: Floats) -> None:
        state.forces += size[:, None, None] * self.forces
        if self.spread is not None:
            places = np.ascontiguousarray(self.middles.places(state.poses))
            forces = size[:, None, None] * self.spread
            kernels.add_forces(self.middles.segment, places, forces, state.spread)

    def travel(self, state: RodState) -> Floats:
        """(instant,): the motion through which the unit drive works."""
        work = np.tensordot(state.places, self.forces)
        if self.spread is not None:
            work += np.tensordot(self.middles.places(state.poses), self.spread)
        return np.asarray(work)


class SaggedRod:
    """`stiffness` and `mass` are in the bare rod's lowest modes, called its shapes here.

    `omega` and the columns of `modes` are the small vibrations about the sagged state.
    """

    def __init__(
        self, rod: Rod, gravity: Floats, attached: Sequence[Attachment], air: StillAir | None
    ) -> None:
        self.rod, self.air = rod, air
        weights = [PointLoad(a.position, a.carried * gravity, offset=a.offset) for a in attached]
        self._static = StaticLoads(rod, gravity, weights)
        self.rest = solve_static(self._static)
        self.tip = Points.on(rod, rod.edges[-1:])
        arms = np.column_stack([rod.middle, np.ones(rod.size)])
        self.middles = Points(rod.middles, np.arange(rod.size), arms)
        self._inertia = np.array([each.inertia for each in attached]).reshape(-1, 3, 3)
        self._spring = np.array([each.spring for each in attached]).reshape(-1, 3, 3)
        density, across, along = air or (0.0, 0.0, 0.0)
        amounts = np.column_stack([rod.air_volume, across / 2 * rod.area, along / 2 * rod.area])
        parts = rod.middle, rod.frame[:, :, 0], rod.frame[:, :, 1], density * amounts
        self._strips = np.ascontiguousarray(np.stack(parts, axis=1))
        self._take_shapes()
        self._linearise()
        self.omega, self.modes = natural_vibrations(self.stiffness, self.mass)

    def _take_shapes(self) -> None:
        bare = rod_modes(self.rod)
        self.shapes, self.loads = (
            each[:_SHAPES].reshape(-1, 6 * self.rod.size) for each in (bare.deformation, bare.load)
        )
        self.kinds = bare.kind[:_SHAPES]

    def _linearise(self) -> None:
        """By central differences along each shape, so that the weight's stiffness is included."""
        size = len(self.shapes)
        step = 1e-6 / np.abs(self.shapes).max(axis=1)
        moves = (step[:, None] * self.shapes).reshape(size, -1, 6)
        both = self._static.state(self.rest.deformation + np.concatenate([moves, -moves]))

        def slope(values: Floats) -> Floats:
            return np.asarray(((values[:size] - values[size:]).T / (2 * step)).T)

        def product(left: Floats, right: Floats) -> Floats:
            return np.asarray(left.reshape(size, -1) @ right.reshape(size, -1).T)

        poses, self.at_points = slope(both.poses), slope(both.places)
        self.at_middles, self.at_tip = self.middles.places(poses), self.tip.places(poses)[:, 0].T
        turned = self._strips[:, 1:3] @ self.rest.poses[0, :, :3]
        self._at_strips = np.matvec(turned, self.at_middles)
        across = self._at_strips[:, :, 0]
        self.mass = product(poses, self._static.moments @ poses)
        self.mass += product(across, across * self._strips[:, 3, 0])
        self.mass += product(self.at_points, np.matvec(self._inertia, self.at_points))
        softening = product(self.shapes, slope(both.joint_loads()))
        self.stiffness = np.eye(size) - (softening + softening.T) / 2
        self.stiffness += product(self.at_points, np.matvec(self._spring, self.at_points))

    def kinetic_energy(self, directions: Floats) -> Floats:
        """(mode, 4): as `rod_modes.kinetic_energy`, along two `directions` across the span."""
        axes = np.vstack([directions, [0.0, 0.0, 1.0]])
        motion = np.tensordot(self.modes.T, rod_modes(self.rod).motion[:_SHAPES], 1)
        energy = kinetic_energy(self.rod, motion, axes)
        masses = np.vecdot(axes, axes @ self._inertia)
        moved = np.tensordot(self.modes.T, self.at_points, 1) @ axes.T
        energy[:, :3] += (masses * moved**2).sum(axis=1)
        return energy

    def drag_damping(self, velocity: Floats) -> Floats:
        """The drag's mean slope over a cycle of (instant, shape) `velocity`, as a matrix."""
        rows = self._at_strips.reshape(len(self.shapes), -1)
        dampers = 2 * self._strips[:, 3, 1:].ravel() * np.abs(velocity @ rows).mean(axis=0)
        return np.asarray((rows * dampers) @ rows.T)

    def drive_pattern(self, forces: Floats, mode: Floats) -> DrivePattern:
        """The `forces` on the attachments; or, if all are zero, the inertia load of `mode`."""
        if forces.any():
            return DrivePattern(forces, self.middles, None, np.tensordot(self.at_points, forces))
        forces = np.matvec(self._inertia, np.tensordot(mode, self.at_points, 1))
        spread = self.rod.inertia[:, 0, :1] * np.tensordot(mode, self.at_middles, 1)
        modal = np.tensordot(self.at_points, forces) + np.tensordot(self.at_middles, spread)
        return DrivePattern(forces, self.middles, spread, modal)

    def moving(self, deformation: Floats, derivative: Floats) -> RodState:
        """With weight, inertia, springs and air. `derivative` differentiates over the instants."""
        state = RodState(self.rod, deformation, self._static.points)
        velocity = (derivative @ state.poses.reshape(len(derivative), -1)).reshape(
            state.poses.shape
        )
        acceleration = (derivative @ velocity.reshape(len(derivative), -1)).reshape(velocity.shape)
        if self.air is not None:
            kernels.add_air(state.poses, velocity, acceleration, self._strips, state.spread)
        state.forces += self.rest.forces - np.matvec(self._spring, state.places - self.rest.places)
        state.forces -= np.matvec(self._inertia, state.points.places(acceleration))
        acceleration[:, :, 3] -= self._static.gravity
        kernels.add_inertia(state.poses, acceleration, self._static.moments, state.spread)
        return state
