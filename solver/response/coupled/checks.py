"""Warnings that the controller failed to regulate the rotor speed during a run."""

import numpy as np

from solver.core.units import format_quantity
from solver.response.coupled.estimates import pitch_rate
from solver.response.coupled.history import History

OVERSPEED = 1.3
TIME_AT_RATE_LIMIT = 0.1


def control_warnings(history: History) -> tuple[str, ...]:
    warnings, rated = [], history.model.blade.rotor_speed
    if history.rotor_speed.max() > OVERSPEED * rated:
        warnings.append(
            f"The rotor overspeeds by more than {OVERSPEED - 1:.0%} of its rated "
            f"{format_quantity(rated, 'rpm')}. A real turbine would shut down; the model does not."
        )
    most = pitch_rate(history.model.turbine, rated) * np.diff(history.time)
    limited = np.count_nonzero(np.abs(np.diff(history.pitch)) > 0.99 * most) / history.time.size
    if limited > TIME_AT_RATE_LIMIT:
        warnings.append(
            f"The pitch is at its rate limit for {limited:.0%} of the time, so the loop may be "
            "oscillating. Lower the pitch loop frequency or raise the rate limit."
        )
    return tuple(warnings)
