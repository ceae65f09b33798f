"""The torque law and the pitch loop, after the NREL 5 MW baseline (NREL/TP-500-38060, section 7).

Speeds and torques are on the slow shaft. `law` is a `ControlLaw`, or a record of one.
"""

import math
from typing import Any

from solver.core.jit import inline_kernel
from solver.response.coupled.state_record import Machine

KNEE = 0.99
"""The share of rated speed at which the torque reaches its rated value."""
SLIP = 0.1
TORQUE_LIMIT = 1.1
TORQUE_RATE = 0.28
"""In rated torques for each radian that the rotor turns at rated speed."""
PITCHED = math.radians(1.0)


@inline_kernel
def demanded_torque(law: Any, speed: float, pitch: float) -> float:
    """The generator's torque at a filtered speed."""
    if speed <= law.minimum_speed:
        return 0.0
    full = law.rated_torque
    if law.holds_power:
        full *= min(law.rated_speed / speed, TORQUE_LIMIT)
    if pitch >= law.fine_pitch + PITCHED:
        return float(full)
    rising = law.rated_torque / KNEE * ((1 + SLIP) * speed / (KNEE * law.rated_speed) - 1) / SLIP
    torque = min(max(law.optimal_gain * speed * speed, rising), full)
    return float(min(torque, law.start_slope * (speed - law.minimum_speed)))


@inline_kernel
def torque_shed(law: Any, pitch: float) -> float:
    """The pitch loop's output that gives `pitch`: the angle times the sensitivity there."""
    angle = pitch - law.fine_pitch
    return float(angle * (law.sensitivity + law.sensitivity_slope * angle))


@inline_kernel
def control(m: Machine) -> None:
    """Move the generator's torque and the pitch on by one step."""
    law, step = m.control, m.time_step
    corner = law.filter_corner * step
    m.filtered_speed += corner / (1 + 0.5 * corner) * (m.speed - m.twist_rate - m.filtered_speed)
    change = demanded_torque(law, m.filtered_speed, m.pitch) - m.generator_torque
    most = TORQUE_RATE * law.rated_torque * law.rated_speed * step
    m.generator_torque += min(max(change, -most), most)

    error = m.filtered_speed - law.rated_speed
    full = torque_shed(law, law.maximum_pitch)
    m.speed_integral = min(max(m.speed_integral + law.integral * error * step, 0.0), full)
    shed = min(max(law.proportional * error + m.speed_integral, 0.0), full)
    root = math.sqrt(law.sensitivity**2 + 4 * law.sensitivity_slope * shed)
    change = law.fine_pitch + 2 * shed / (law.sensitivity + root) - m.pitch
    most = law.pitch_rate * step
    m.pitch += min(max(change, -most), most)
