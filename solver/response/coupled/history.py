"""The loads and motions of a finished run, from the rows that the march wrote."""

import math
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import GRAVITY
from solver.response.coupled.layout import PLATFORM
from solver.response.coupled.model import TurbineModel


@dataclass(frozen=True, eq=False)
class History:
    """Histories at even times, each worked out when it is asked for. The blade is blade 1."""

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
        """Of the air alone, along the shaft."""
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
        # Turning and bending already act in the platform's axes; only its travel is in the earth's.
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
        shape = self.model.influence.shape[..., stations]
        return np.asarray(self._unpitched(shape, self._column("bend").T))

    def moment(self, stations: slice = slice(None)) -> Floats:
        """(out of plane or in plane, station, time): the sum of every load outboard, with weight,
        inertia and the centrifugal pull on the bent blade."""
        unit = self.model.influence
        even, growing, bend, bending = (
            np.ascontiguousarray(self.rows[name].T)
            for name in ("apex_acceleration", "span_acceleration", "bend", "bend_acceleration")
        )
        modal = np.concatenate([-unit.inertia, unit.pull[:, 0], unit.pull[:, 1]], axis=1)
        causes = np.concatenate([bending, even[2] * bend, growing[2] * bend])
        moment = self._unpitched(modal[..., stations], causes)
        swung = self._unpitched(unit.inertia[..., stations], bend * self.rotor_speed**2)
        moment[1] += swung[1]
        force = self.rows["force"][:, :, : len(unit.force)]
        for k in range(2):
            moment[k] += unit.force[:, stations].T @ force[:, k].T
            moment[k] -= unit.rigid[:, stations].T @ np.stack([even[k], growing[k]])
        return moment

    def _unpitched(self, unit: Floats, causes: Floats) -> Floats:
        """From (flap or edge, cause, station) and (cause, time), in the rotor plane's axes."""
        pitch = self.pitch
        turned = np.concatenate([np.cos(pitch) * causes, np.sin(pitch) * causes])
        mixed = np.stack([np.vstack([unit[0], -unit[1]]), np.vstack([unit[1], unit[0]])])
        return np.asarray(mixed.transpose(0, 2, 1) @ turned)
