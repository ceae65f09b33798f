"""The exact beam on its stand with one layout on it: its sag, and its small vibrations."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.blade.exact.axis import BLADE_AXES
from solver.blade.exact.rod import build_rod
from solver.blade.exact.rod_modes import MODE_KINDS
from solver.blade.exact.sagged_rod import Attachment, SaggedRod, StillAir
from solver.blade.exact.state import Points, RodState
from solver.blade.modes import ModeKind
from solver.blade.sections import about_span
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.units import GRAVITY
from solver.rig.mechanics.reduced_blade import AXIS, StandModel, cut_at, turned_axes
from solver.rig.mechanics.resonance import LayoutBatch

_CLEAR_SHARE = 0.3
"""A mode counts for a direction if it has this share of its kinetic energy there."""


class Mode(NamedTuple):
    """A circular frequency [rad/s], and the motion in the sagged rod's shapes."""

    omega: float
    shape: Floats
    rank: int  # among all the modes, by rising frequency


class Stations(NamedTuple):
    """Where moments are taken, and about which axes."""

    points: Points
    axes: Floats

    def moments(self, state: RodState) -> Floats:
        """(instant, flap or edge or torsion, station) [N m]."""
        return state.moments(self.points, self.axes).swapaxes(1, 2)


class MountedRod:
    """`directions` (rig axis, 3) are the rig's two axes in the root's axes.

    Each row of `fixtures` is a position, an offset, the carried mass, and then the floor mass and
    the spring stiffness in each rig axis.
    """

    def __init__(
        self, blade: Blade, mounting: StandModel, weight: Floats, fixtures: Floats
    ) -> None:
        self.mounting, self.rod = mounting, build_rod(blade, mounting.root_stiffness)
        self.directions = turned_axes(np.array(mounting.pitch)).T @ BLADE_AXES[:2]

        def along_axes(amounts: Floats) -> Floats:
            return np.asarray(self.directions.T * amounts @ self.directions)

        attached = [
            Attachment(
                min(row[0], blade.length),
                offset=np.array([0.0, -row[1], 0.0]),
                carried=row[2],
                inertia=row[2] * np.eye(3) + along_axes(row[3:5]),
                spring=along_axes(row[5:7]),
            )
            for row in fixtures
        ]
        air = mounting.air
        still_air = StillAir(air.density, air.flap_drag, air.edge_drag) if air else None
        gravity = weight @ np.vstack([self.directions, [0.0, 0.0, 1.0]])
        self.sagged = SaggedRod(self.rod, gravity, attached, still_air)
        self._energy = self.sagged.kinetic_energy(self.directions)

    def stations(self, stations: Floats) -> Stations:
        axis, stations = self.rod.axis, np.minimum(stations, self.rod.edges[-1])
        twist = axis.blade.at("twist", stations) * self.mounting.section_axes
        return Stations(
            Points.on(self.rod, stations), axis.untwisted(stations) @ about_span(-twist)
        )

    def tested_modes(self, linear: dict[int, float], ratio: int) -> dict[int, Mode]:
        """The lowest mode of each rig axis that has a `linear` model's frequency [rad/s].

        At 1:1 they are the two combinations that each move the tip along one axis, as in the
        linear model.
        """
        sagged, lowest = self.sagged, self._lowest(linear)
        shapes = sagged.modes[:, [lowest[axis] for axis in linear]].T
        if ratio == 1:
            try:
                shapes[:] = np.linalg.solve(shapes @ (self.directions @ sagged.at_tip).T, shapes)
            except np.linalg.LinAlgError as error:
                raise SolveError("the blade's two lowest modes do not move its tip") from error
        squares = np.vecdot(shapes, shapes @ sagged.stiffness) / np.vecdot(
            shapes, shapes @ sagged.mass
        )
        return {
            axis: Mode(float(np.sqrt(square)), shape, lowest[axis])
            for axis, square, shape in zip(linear, squares, shapes, strict=True)
        }

    def other_modes(self, tested: list[Mode], limit: float) -> tuple[tuple[float, ModeKind], ...]:
        """The frequency [Hz] and kind of each mode below `limit` [rad/s] that is not `tested`."""
        return tuple(
            (float(omega / (2 * np.pi)), MODE_KINDS[self._energy[rank].argmax()])
            for rank, omega in enumerate(self.sagged.omega)
            if omega < limit and all(rank != mode.rank for mode in tested)
        )

    def _lowest(self, linear: dict[int, float]) -> dict[int, int]:
        share = self._energy[:, :2] / np.maximum(self._energy.sum(axis=1, keepdims=True), 1e-300)
        found: dict[int, int] = {}
        for rank, each in enumerate(share):
            for axis in np.argsort(-each).tolist():
                if axis not in found and each[axis] > _CLEAR_SHARE:
                    found[axis] = rank
                    break
        for direction, axis in AXIS.items():
            if axis in linear and axis not in found:
                raise SolveError(
                    f"the blade is too stiff in {direction} to resonate: check the table"
                )
        if len(found) < 2 or share[list(found.values())].min() < _CLEAR_SHARE / 2:
            return found
        # Both modes are diagonal, so either could be flap: finish the one that was planned.
        return min(
            (found, {0: found[1], 1: found[0]}),
            key=lambda ranks: sum(abs(self.sagged.omega[ranks[a]] - linear[a]) for a in linear),
        )


def mounted_rod(
    blade: Blade, mounting: StandModel, down: tuple[int, int], tilt: float, batch: LayoutBatch
) -> MountedRod:
    """With the first layout of `batch`. `down` is the vertical rig axis, and gravity's sign."""
    position = batch.position[0]
    offset = 0 * position if batch.offset is None else batch.offset
    rows = np.column_stack(
        [position, offset, batch.carried[0], batch.floor_mass[0], batch.spring[0]]
    )
    weight = np.array([0.0, 0.0, -np.sin(tilt)])
    weight[down[0]] = down[1] * np.cos(tilt)
    blade = cut_at(blade, float(batch.cut[0]))
    return _mounted(blade, mounting, tuple(GRAVITY * weight), tuple(map(tuple, rows)))


@lru_cache(maxsize=8)
def _mounted(
    blade: Blade,
    mounting: StandModel,
    weight: tuple[float, ...],
    fixtures: tuple[tuple[float, ...], ...],
) -> MountedRod:
    return MountedRod(blade, mounting, np.array(weight), np.array(fixtures))
