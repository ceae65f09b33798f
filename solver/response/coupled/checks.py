"""Signs that a run has left the range in which its model can be trusted."""

import math

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import DEGREE, format_quantity
from solver.response.coupled.estimates import pitch_rate
from solver.response.coupled.history import History

OVERSPEED = 1.3
LARGE_DEFLECTION = 0.15
LARGE_YAW = 45 * DEGREE
TIME_AT_RATE_LIMIT = 0.1


def control_warnings(history: History) -> tuple[str, ...]:
    warnings, rated = [], history.model.blade.rotor_speed
    if history.rotor_speed.max() > OVERSPEED * rated:
        warnings.append(
            f"The rotor overspeeds by more than {OVERSPEED - 1:.0%} of its rated "
            f"{format_quantity(rated, 'rpm')}. A real turbine would shut down; this one does not."
        )
    most = pitch_rate(history.model.turbine, rated) * np.diff(history.time)
    limited = np.count_nonzero(np.abs(np.diff(history.pitch)) > 0.99 * most) / history.time.size
    if limited > TIME_AT_RATE_LIMIT:
        warnings.append(
            f"The pitch is at its rate limit for {limited:.0%} of the time, so the loop may be "
            "hunting. Lower the pitch loop's frequency or raise the limit."
        )
    return tuple(warnings)


def bending_warnings(deflection: Floats, length: float) -> tuple[str, ...]:
    share = float(np.abs(deflection[:, -1]).max()) / length
    if share <= LARGE_DEFLECTION:
        return ()
    return (
        f"The tip bends by {share:.0%} of the blade's length. The model is linear and has no "
        f"torsion, so beyond {LARGE_DEFLECTION:.0%} its deflections and loads are estimates.",
    )


def yaw_warnings(yaw_error: float, rotor_speed: float) -> tuple[str, ...]:
    if rotor_speed == 0 or math.cos(yaw_error) >= math.cos(LARGE_YAW):
        return ()
    return (
        f"The yaw error is beyond {format_quantity(LARGE_YAW, 'deg')}, where momentum theory does "
        "not hold for a turning rotor. Take the loads as rough.",
    )
