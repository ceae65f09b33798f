"""The pitch loop's gains, by pole placement for the rotor speed."""

import math

from solver.response.coupled.estimates import REFERENCE_SPEED
from solver.response.coupled.schedule import Schedule
from solver.response.coupled.state_record import ControlLaw

LOOP_SPEED = 0.6 / REFERENCE_SPEED
"""The loop's frequency over the rated rotor speed, as on the NREL 5 MW."""
BELOW_PLATFORM = 0.95


def loop_frequency(schedule: Schedule, platform_frequency: float | None) -> float:
    """In rad/s. A loop faster than a platform's pitching feeds energy into it."""
    if schedule.turbine.controller.frequency is not None:
        return schedule.turbine.controller.frequency
    frequency = LOOP_SPEED * schedule.rated_speed
    if platform_frequency is None:
        return frequency
    return min(frequency, BELOW_PLATFORM * platform_frequency)


def tuned_law(
    schedule: Schedule, inertia: float, edge_frequency: float, platform_frequency: float | None
) -> ControlLaw:
    """The control law with the gains K_p = 2 ζ ω J and K_i = ω² J.

    `inertia` J (kg m²) is that of the rotor and the generator. `edge_frequency` is in Hz, and
    `platform_frequency` in rad/s. See docs/theory/turbine.md, "Controller".
    """
    controller = schedule.turbine.controller
    frequency = loop_frequency(schedule, platform_frequency)
    sensitivity, slope = schedule.sensitivity
    floating = platform_frequency is not None and controller.above_rated == "auto"
    return schedule.law._replace(
        holds_power=0.0 if floating else schedule.law.holds_power,
        filter_corner=max(2 * math.pi * edge_frequency / 4, 2 * frequency),
        proportional=2 * controller.damping * frequency * inertia,
        integral=frequency**2 * inertia,
        sensitivity=sensitivity,
        sensitivity_slope=slope,
    )
