"""The loads and motions of a finished run, from the output rows of the time integration."""

import math
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import GRAVITY
from solver.response.coupled.model import TurbineModel
from solver.response.coupled.state_record import PLATFORM

_BLOCK = 500
"""Rows at a time, so that the working arrays stay in the cache."""


@dataclass(frozen=True, eq=False)
class History:
    """Histories at equal time steps, each computed on demand. The blade is blade 1."""

    model: TurbineModel
    time: Floats
    rows: np.ndarray
    warnings: tuple[str, ...]

    def after(self, start: float) -> "History":
        first = int(np.searchsorted(self.time, start - 1e-9))
        return History(self.model, self.time[first:], self.rows[first:], self.warnings)

    def _column(self, name: str) -> Floats:
        return np.ascontiguousarray(self.rows[name])

    @property
    def azimuth(self) -> Floats:
        return self._column("azimuth")

    @property
    def rotor_speed(self) -> Floats:
        return self._column("speed")

    @property
    def generator_speed(self) -> Floats:
        """Divided by the gear ratio."""
        return self._column("generator_speed")

    @property
    def pitch(self) -> Floats:
        return self._column("pitch")

    @property
    def shaft_torque(self) -> Floats:
        return self._column("shaft_torque")

    @property
    def thrust(self) -> Floats:
        """The aerodynamic thrust along the shaft, in N."""
        return self._column("thrust")

    @property
    def aerodynamic_power(self) -> Floats:
        return self._column("aerodynamic_torque") * self.rotor_speed

    @property
    def power(self) -> Floats:
        """Electrical."""
        efficiency = self.model.turbine.drivetrain.efficiency
        return efficiency * self._column("generator_torque") * self.generator_speed

    @property
    def platform(self) -> Floats:
        """(time, 6): surge, sway, heave, roll, pitch and yaw."""
        return self._column("position")[:, :PLATFORM]

    @property
    def nacelle_acceleration(self) -> Floats:
        """(time, 3) at its centre of mass: along the shaft, to the left and up, without gravity."""
        cos, sin = math.cos(self.model.turbine.tilt), math.sin(self.model.turbine.tilt)
        acceleration = self._column("acceleration")
        # Rotation and bending are already in the platform's axes; translation is in earth axes.
        level = acceleration @ self.model.support.nacelle_motion.T
        level -= np.cross(self.platform[:, 3:], acceleration[:, :3])
        return np.asarray(level @ np.array([[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]]))

    @property
    def tower_top(self) -> Floats:
        """(time, 2): the top's deflection from the base's axis, downwind and to the left."""
        motion = self.model.record["top_motion"][0, :, PLATFORM:]
        return np.asarray(self._column("position")[:, PLATFORM:] @ motion.T)

    @property
    def tower_base_moment(self) -> Floats:
        """(time, 2): bending the top downwind, and to the right, as the rotor's torque does."""
        support, position = self.model.support, self._column("position")
        load = self._column("base_load") + support.weight[:PLATFORM]
        load -= self._column("acceleration") @ support.mass[:PLATFORM].T
        load -= position @ support.stiffness[:PLATFORM].T
        weight, base = GRAVITY * self.model.mass_properties.mass, support.shapes.base
        fore_aft = load[:, 4] - base * (load[:, 0] + weight * position[:, 4])
        side = load[:, 3] + base * (load[:, 1] - weight * position[:, 3])
        return np.column_stack([fore_aft, side])

    @property
    def tip_out_of_plane(self) -> Floats:
        return np.asarray(self.deflection(slice(-1, None))[0, 0])

    def deflection(self, stations: slice = slice(None)) -> Floats:
        """(out of plane or in plane, station, time)."""
        unit = _to_rotor_plane(self.model.influence.shape[..., stations])
        return np.asarray(unit.transpose(0, 2, 1) @ self._turned(self._column("bend").T))

    def moment(self, stations: slice = slice(None)) -> Floats:
        """The bending moments (out of plane or in plane, station, time) in N m, by force summation.

        Each is the sum of the `Influence` coefficients times their loads: the aerodynamic forces,
        weight, inertia, and the centrifugal force on the deflected blade.
        """
        unit = self.model.influence
        centrifugal = _to_rotor_plane(unit.inertia) * np.array([0.0, 1.0])[:, None, None]
        modal = [-unit.inertia, unit.pull[:, 0], unit.pull[:, 1]]
        direct = np.vstack([unit.force, -unit.rigid])
        weights = np.concatenate(
            [np.stack([direct] * 2), *map(_to_rotor_plane, modal), centrifugal], axis=1
        )
        weights = np.ascontiguousarray(weights[..., stations].transpose(0, 2, 1))
        moment = np.empty((2, weights.shape[1], self.time.size))
        for first in range(0, self.time.size, _BLOCK):
            part = slice(first, first + _BLOCK)
            block = History(self.model, self.time[part], self.rows[part], ())
            np.matmul(weights, block._causes(len(unit.force)), out=moment[..., part])
        return moment

    def _causes(self, nodes: int) -> Floats:
        """(out of plane or in plane, cause, time), in the order of `moment`'s weights."""
        rows = self.rows
        even, growing, bend = (
            rows[name].T for name in ("apex_acceleration", "span_acceleration", "bend")
        )
        modal = rows["bend_acceleration"].T, even[2] * bend, growing[2] * bend
        turned = self._turned(np.stack([*modal, rows["speed"] ** 2 * bend]))
        causes = np.empty((2, nodes + 2 + turned.size // rows.size, rows.size))
        causes[:, :nodes] = rows["force"][..., :nodes].transpose(1, 2, 0)
        causes[:, nodes], causes[:, nodes + 1] = even[:2], growing[:2]
        causes[:, nodes + 2 :] = turned.reshape(-1, rows.size)
        return causes

    def _turned(self, causes: Floats) -> Floats:
        """(..., mode, time) times the pitch's cosine, and then times its sine."""
        pitch = self.pitch
        return np.concatenate([np.cos(pitch) * causes, np.sin(pitch) * causes], axis=-2)


def _to_rotor_plane(unit: Floats) -> Floats:
    """From (flap or edge, mode, station) to the rotor plane's axes, for causes that are turned."""
    return np.stack([np.vstack([unit[0], -unit[1]]), np.vstack([unit[1], unit[0]])])
