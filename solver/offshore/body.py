"""The platform and its turbine as one rigid body: mass, equilibrium and natural periods."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE, GRAVITY, grouped
from solver.offshore.hull import point_motion
from solver.offshore.hydrodynamics import added_mass, hull_warnings, hydrostatics
from solver.offshore.lines import MooringState, add_mooring_load, static_lines
from solver.offshore.mooring import Mooring
from solver.offshore.platform import Platform
from solver.offshore.sea import Sea

_DIFFERENCE_STEP = np.array([1e-3, 1e-3, 1e-3, 1e-5, 1e-5, 1e-5])
_MAX_NEWTON_STEP = np.array([10.0, 10.0, 2.0, 5 * DEGREE, 5 * DEGREE, 5 * DEGREE])
# Below this frequency (rad/s), a degree of freedom is taken to have no restoring force.
SLOWEST_FREQUENCY = 2 * np.pi / 2000


@dataclass(frozen=True)
class RigidTurbine:
    """The tower, nacelle and rotor as a rigid body; `matrix` is about the origin."""

    mass: float
    centre: Floats
    matrix: Floats


def weight_load(mass: float, centre: Floats) -> tuple[Floats, Floats]:
    """The static load (6,) and gravitational stiffness (6, 6) of a mass fixed to the platform.

    At a small offset q the load is `load - stiffness @ q`. `mass` is in kg and `centre` (3,) in m.
    """
    x, y, z = mass * GRAVITY * centre
    stiffness = np.zeros((6, 6))
    stiffness[[3, 4], [3, 4]] = -z
    stiffness[3:5, 5] = x, y
    return np.array([0, 0, -mass * GRAVITY, -y, x, 0]), stiffness


class FloatingBody:
    """`inertia`, `rest` and `stiffness` leave out the turbine, which its own model supplies."""

    def __init__(self, platform: Platform, mooring: Mooring, sea: Sea, rigid_turbine: RigidTurbine):
        self.platform, self.mooring, self.sea, self.rigid_turbine = (
            platform,
            mooring,
            sea,
            rigid_turbine,
        )
        water = hydrostatics(platform, sea)
        self.volume = water.volume
        self.mass = platform.mass or self._ballasted(water.rest[2])
        centre = np.array([platform.centre_downwind, platform.centre_left, platform.centre_up])
        self.mass_moment = self.mass * centre + rigid_turbine.mass * rigid_turbine.centre
        weight, righting = weight_load(self.mass, centre)
        self.rest, self.stiffness = water.rest + weight, water.stiffness + righting
        motion = point_motion(centre)
        own = np.diag(
            [0, 0, 0, platform.roll_inertia, platform.pitch_inertia, platform.yaw_inertia]
        )
        self.inertia = self.mass * motion.T @ motion + own + added_mass(platform, sea)
        if np.linalg.eigvalsh(self.inertia + rigid_turbine.matrix)[0] <= 0:
            raise InputError("has a negative added mass that cancels its mass", place="Platform")
        heights = [z for member in platform.members for z in (member.z1, member.z2)]
        self.freeboard = max((z for z in heights if z > 0), default=np.inf)
        self.draft = max((-z for z in heights if z < 0), default=np.inf)

    def _ballasted(self, lift: float) -> float:
        spare = (lift + self.mooring_load(np.zeros(6))[0][2]) / GRAVITY
        if spare <= self.rigid_turbine.mass:
            raise InputError(
                f"can carry {grouped(round(spare / 1e3))} t with its lines, but the "
                "turbine alone weighs "
                f"{grouped(round(self.rigid_turbine.mass / 1e3))} t",
                place="Platform",
            )
        return float(spare - self.rigid_turbine.mass)

    def mooring_load(
        self, offset: Floats, lines: MooringState | None = None
    ) -> tuple[Floats, Floats]:
        """The catenaries' load on the platform, and their fairlead tensions."""
        lines, load = lines or static_lines(self.mooring, self.sea), np.zeros(6)
        add_mooring_load(lines, offset, 0.0, load)
        return load, lines.tension.copy()

    def _linearised(self, offset: Floats) -> tuple[Floats, Floats]:
        """The residual load (6,) in still water and air, and the tangent stiffness (6, 6).

        The mooring stiffness is found by central differences of the catenary loads.
        """
        lines = static_lines(self.mooring, self.sea)
        weight, stiffness = weight_load(self.rigid_turbine.mass, self.rigid_turbine.centre)
        stiffness += self.stiffness
        load = self.rest + weight - stiffness @ offset + self.mooring_load(offset, lines)[0]
        for column, perturbation in enumerate(np.diag(_DIFFERENCE_STEP)):
            back, ahead = (
                self.mooring_load(offset + way * perturbation, lines)[0] for way in (-1, 1)
            )
            stiffness[:, column] += (back - ahead) / (2 * _DIFFERENCE_STEP[column])
        return load, stiffness

    def equilibrium(self, steady: Floats) -> Floats | None:
        """The static equilibrium under a steady load, or None if it is not afloat and upright.

        Solves residual(q) + `steady` = 0 by Newton's method with a limited step. `steady` is (6,)
        in N and N m, and q is (6,) in m and rad.
        """
        offset = np.zeros(6)
        # A weak spring keeps the step finite while the lines are slack.
        regularisation = 1e-8 * (self.inertia + self.rigid_turbine.matrix)
        for _ in range(100):
            load, stiffness = self._linearised(offset)
            step = np.linalg.solve(stiffness + regularisation, load + steady)
            size = abs(step / _MAX_NEWTON_STEP).max()
            offset = offset + step / max(size, 1.0)
            if size < 1e-6:
                upright = np.hypot(offset[3], offset[4]) < self.platform.capsize_angle
                return offset if upright and -self.freeboard < offset[2] < self.draft else None
        return None

    @cached_property
    def rest_position(self) -> Floats | None:
        """The equilibrium position in still water and air, or None if it is not stable."""
        offset = self.equilibrium(np.zeros(6))
        stable = offset is not None and self._squared_frequencies(offset)[2:5].min() > 0
        return offset if stable else None

    def _squared_frequencies(self, offset: Floats) -> Floats:
        """The eigenvalues w^2 (6,) of K v = w^2 (M + A_inf) v about `offset`, in rad^2/s^2."""
        from scipy.optimize import linear_sum_assignment

        mass = self.inertia + self.rigid_turbine.matrix
        squares, shapes = np.linalg.eig(np.linalg.solve(mass, self._linearised(offset)[1]))
        # Each degree of freedom is assigned the mode with its largest participation factor.
        _, modes = linear_sum_assignment(-abs(shapes * np.linalg.pinv(shapes).T))
        return squares.real[modes]

    @cached_property
    def frequencies(self) -> tuple[float | None, ...]:
        """Undamped natural frequencies in rad/s, surge to yaw; None without a restoring force."""
        squares = self._squared_frequencies(
            np.zeros(6) if self.rest_position is None else self.rest_position
        )
        return tuple(float(np.sqrt(x)) if x > SLOWEST_FREQUENCY**2 else None for x in squares)

    @property
    def instability_cause(self) -> str | None:
        """Why the platform has no stable upright equilibrium, or None if it has one."""
        if self.rest_position is not None:
            return None
        load, stiffness = self._linearised(np.zeros(6))
        if load[2] < -stiffness[2, 2] * self.freeboard:
            return f"It is {grouped(round(-load[2] / GRAVITY / 1e3))} t too heavy for its draft."
        if load[2] > stiffness[2, 2] * self.draft:
            return f"It is {grouped(round(load[2] / GRAVITY / 1e3))} t too light for its draft."
        return (
            "It does not float upright even in still air. Lower its centre of mass, or move it "
            "toward the tower axis."
        )

    @property
    def warnings(self) -> list[str]:
        warnings = hull_warnings(self.platform)
        if self.rest_position is None:
            return [f"The platform is not stable. {self.instability_cause}", *warnings]
        if abs(self.rest_position[2]) > min(0.2 * self.freeboard, 0.05 * self.draft):
            warnings.append(
                f"The platform rests {abs(self.rest_position[2]):.3g} m "
                f"{'above' if self.rest_position[2] > 0 else 'below'} the draft for which its "
                "loads are calculated. Change the platform mass, or leave it blank."
            )
        if None in self.frequencies[:2]:
            warnings.append("There is no restoring force in surge or sway. Check the lines.")
        return warnings
