"""The steady operating points of the controlled, rigid rotor in uniform wind."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root

from solver.aero.bem import solve_sections
from solver.aero.sections import Sections
from solver.aero.steady import SteadyLoads, steady_loads
from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.units import format_quantity
from solver.response.coupled.control import KNEE, demanded_torque
from solver.response.coupled.estimates import pitch_rate
from solver.response.coupled.state_record import ControlLaw
from solver.response.turbine import Turbine

_SCAN = np.linspace(0, 1, 13)
_START_BAND = 1.3
"""The torque joins the optimal curve at this multiple of the minimum rotor speed."""
_STRONGEST_WIND = 60.0
_MIN_SENSITIVITY = 0.15
"""At fine pitch, as a share of the sensitivity 20 degrees on, which bounds the gains."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """`rated_power` is electrical."""

    sections: Sections
    turbine: Turbine
    air_density: float
    rated_speed: float
    rated_power: float

    @property
    def radius(self) -> float:
        return float(self.sections.radius[-1]) * math.cos(self.turbine.cone)

    @property
    def rated_torque(self) -> float:
        return self.rated_power / self.turbine.drivetrain.efficiency / self.rated_speed

    def loads(self, wind: ArrayLike, speed: ArrayLike, pitch: ArrayLike) -> SteadyLoads:
        turbine = self.turbine
        return steady_loads(
            self.sections,
            wind,
            speed,
            pitch,
            blades=turbine.blades,
            air_density=self.air_density,
            tilt=turbine.tilt,
            cone=turbine.cone,
        )

    @cached_property
    def best(self) -> tuple[float, float]:
        """The tip-speed ratio with the largest power coefficient at fine pitch, and that value."""
        ratios = np.linspace(2, 16, 15)
        for width in (1.0, 0.1, 0.0):
            power = self.loads(1.0, ratios / self.radius, self.turbine.fine_pitch).power
            ratio = float(ratios[power.argmax()])
            ratios = ratio + np.linspace(-width, width, 11)
        coefficient = float(power.max()) / (0.5 * self.air_density * math.pi * self.radius**2)
        if coefficient < 0.02:
            raise SolveError(
                "the rotor makes no power at fine pitch: check the sign and unit of the twist, the "
                "polars and the fine pitch"
            )
        return ratio, coefficient

    @cached_property
    def law(self) -> ControlLaw:
        """The torque law and the pitch limits, without the pitch loop's gains."""
        controller, (ratio, coefficient) = self.turbine.controller, self.best
        least = controller.minimum_speed
        if least > 0.9 * self.rated_speed:
            limit = format_quantity(0.9 * self.rated_speed, "rpm")
            raise InputError(f"must be at most {limit}, 90 % of rated", place="Minimum rotor speed")
        gain = 0.5 * self.air_density * math.pi * self.radius**5 * coefficient / ratio**3
        to_optimal = gain * _START_BAND**2 * least / (_START_BAND - 1)
        to_rated = self.rated_torque / KNEE / (KNEE * self.rated_speed - least)
        return ControlLaw(
            rated_speed=self.rated_speed,
            rated_torque=self.rated_torque,
            holds_power=float(controller.above_rated != "torque"),
            optimal_gain=gain,
            minimum_speed=least,
            start_slope=max(to_optimal, to_rated if least else gain * self.rated_speed + to_rated),
            fine_pitch=self.turbine.fine_pitch,
            maximum_pitch=controller.maximum_pitch,
            pitch_rate=pitch_rate(self.turbine, self.rated_speed),
        )

    def points(self, winds: Floats) -> tuple[Floats, Floats]:
        """The rotor speed (rad/s) and the pitch (rad) at each of the `winds` (wind,), in m/s.

        The pitch solves Q_aero(U, Ω_r, θ) = Q_r. Where that leaves it at fine pitch, the speed
        solves Q_aero(U, Ω, θ_fine) = Q_demanded(Ω).
        """
        law = self.law

        def pitched_surplus(pitch: Floats, wind: Floats) -> Floats:
            return self.loads(wind, law.rated_speed, pitch).torque / law.rated_torque - 1

        def surplus(speed: Floats, wind: Floats) -> Floats:
            demand = [demanded_torque(law, value, law.fine_pitch) for value in speed.ravel()]
            torque = self.loads(wind, speed, law.fine_pitch).torque
            return (torque - np.reshape(demand, speed.shape)) / law.rated_torque

        pitches = law.fine_pitch + (law.maximum_pitch - law.fine_pitch) * _SCAN**2
        pitch = _last_root(pitched_surplus, np.tile(pitches, (winds.size, 1)), winds)
        speed, below = np.full(winds.size, law.rated_speed), pitch == law.fine_pitch
        fastest = np.minimum(law.rated_speed, 3 * self.best[0] * winds[below] / self.radius)
        speed[below] = _last_root(surplus, fastest[:, None] * _SCAN, winds[below])
        return speed, pitch

    @cached_property
    def rated_wind(self) -> float | None:
        """The lowest wind that gives rated power. None if the rotor stalls before any does."""

        def shortfall(wind: Floats, speed: Floats) -> Floats:
            return 1 - self.loads(wind, speed, self.turbine.fine_pitch).torque / self.rated_torque

        winds, speed = np.linspace(0.5, _STRONGEST_WIND, 60), np.array([self.rated_speed])
        reached = np.flatnonzero(shortfall(winds, speed) <= 0)
        if not reached.size:
            return None
        # Just above the root, so that the schedule there is at rated speed and not at the knee.
        return float(_last_root(shortfall, winds[None, : reached[0] + 1], speed)[0]) * (1 + 1e-6)

    @cached_property
    def sensitivity(self) -> tuple[float, float]:
        """The pitch sensitivity -dQ/dθ = S₀ + S₁ θ, with a frozen wake and θ above fine pitch.

        S₀ (N m/rad) and S₁ (N m/rad²) are a least-squares fit along the schedule above rated wind.
        """
        if self.rated_wind is None:
            raise InputError(
                f"the rotor cannot reach {format_quantity(self.rated_power, 'kW')} at "
                f"{format_quantity(self.rated_speed, 'rpm')} in any wind, so its pitch loop cannot "
                "be tuned: lower the rated power or raise the rated speed",
                place="Rated power",
            )
        winds = np.linspace(self.rated_wind, max(self.turbine.cut_out, 1.5 * self.rated_wind), 15)
        speed, pitch = self.points(winds)
        flow, perturbation = self.loads(winds, speed, pitch).flow, np.array([-0.01, 0.01])
        frozen = self.sections._replace(induction=False)
        _, force = solve_sections(
            frozen, (pitch + perturbation[:, None])[..., None], flow[0], flow[1]
        )
        force[..., [0, -1]] = 0.0
        arm = self.sections.radius * math.cos(self.turbine.cone)
        torque = np.trapezoid(force[1] * arm, self.sections.position)
        shed = (
            self.air_density * self.turbine.blades * (torque[0] - torque[1]) / np.ptp(perturbation)
        )
        start, slope = np.polynomial.polynomial.polyfit(pitch - self.turbine.fine_pitch, shed, 1)
        if slope < 0:
            start, slope = shed.mean(), 0.0
        further = start + slope * math.radians(20)
        if further <= 0:
            raise SolveError("pitching toward feather does not reduce the torque: check the polars")
        return float(max(start, _MIN_SENSITIVITY * further)), float(slope)


def _last_root(
    function: Callable[[Floats, Floats], Floats], grid: Floats, argument: Floats
) -> Floats:
    """Along each row of `grid`, where `function` last falls through zero.

    It is the row's start if the function is nowhere positive, and its end if it is so there.
    """
    if not argument.size:
        return np.empty(0)
    positive = function(grid, argument[:, None]) > 0
    last = grid.shape[1] - 1 - positive[:, ::-1].argmax(axis=1)
    roots = np.where(positive[:, -1], grid[:, -1], grid[:, 0])
    rows = np.flatnonzero(positive.any(axis=1) & ~positive[:, -1])
    if rows.size:
        bracket = grid[rows, last[rows]], grid[rows, last[rows] + 1]
        found = find_root(function, bracket, args=(argument[rows],), tolerances={"xrtol": 1e-7})
        if not found.success.all():
            raise SolveError("the rotor has no steady operating point: check the polars")
        roots[rows] = found.x
    return roots
