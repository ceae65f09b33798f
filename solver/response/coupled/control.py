"""The torque law and the pitch loop, after the NREL 5 MW baseline (NREL/TP-500-38060, section 7).

Speeds (rad/s) and torques (N m) are on the low-speed shaft, and angles are in rad. `law` is a
`ControlLaw`, or a record of one. See docs/theory/turbine.md, "Controller".
"""

import math
from typing import Any

from solver.core.jit import inline_kernel
from solver.response.coupled.state_record import TurbineState

KNEE = 0.99
"""The share of rated speed at which the torque reaches its rated value."""
SLIP = 0.1
TORQUE_LIMIT = 1.1
TORQUE_RATE = 0.28
"""In rated torques for each radian that the rotor turns at rated speed."""
PITCHED = math.radians(1.0)


@inline_kernel
def demanded_torque(law: Any, speed: float, pitch: float) -> float:
    """The generator torque that is demanded at the filtered speed Ω.

    Full torque is Q_r, or Q_r min(Ω_r / Ω, 1.1) at constant power. It applies from 1° above fine
    pitch. Otherwise the torque is the greater of k Ω² and the line of 10 % slip, limited by full
    torque and by the start-up ramp. It is zero up to the minimum speed.
    """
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
def torque_reduction(law: Any, pitch: float) -> float:
    """The pitch loop's output (N m) that gives `pitch`: θ (S₀ + S₁ θ), with θ above fine pitch."""
    angle = pitch - law.fine_pitch
    return float(angle * (law.sensitivity + law.sensitivity_slope * angle))


@inline_kernel
def control(m: TurbineState) -> None:
    """Advance the generator torque and the pitch by one step, each within its rate limit.

    The generator speed passes a first-order low-pass filter. With e its excess over rated speed,
    the gain-scheduled PI law gives the pitch θ above fine pitch from

        θ (S₀ + S₁ θ) = K_p e + K_i ∫ e dt

    The integral and the sum are both limited to the pitch range (anti-windup).
    """
    law, step = m.control, m.time_step
    corner = law.filter_corner * step
    m.filtered_speed += corner / (1 + 0.5 * corner) * (m.speed - m.twist_rate - m.filtered_speed)
    change = demanded_torque(law, m.filtered_speed, m.pitch) - m.generator_torque
    most = TORQUE_RATE * law.rated_torque * law.rated_speed * step
    m.generator_torque += min(max(change, -most), most)

    error = m.filtered_speed - law.rated_speed
    full = torque_reduction(law, law.maximum_pitch)
    m.speed_integral = min(max(m.speed_integral + law.integral * error * step, 0.0), full)
    shed = min(max(law.proportional * error + m.speed_integral, 0.0), full)
    root = math.sqrt(law.sensitivity**2 + 4 * law.sensitivity_slope * shed)
    change = law.fine_pitch + 2 * shed / (law.sensitivity + root) - m.pitch
    most = law.pitch_rate * step
    m.pitch += min(max(change, -most), most)
