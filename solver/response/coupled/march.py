"""The march in time: central differences, with stiffness and damping taken implicitly."""

import numpy as np

from solver.core.jit import fast_kernel, inline_kernel
from solver.response.coupled.air import load_blades, load_tower
from solver.response.coupled.control import control
from solver.response.coupled.layout import MODES, SPIN, STRIPS, SUPPORT, Machine
from solver.response.coupled.motion import accelerate, place_rotor
from solver.response.coupled.vectors import cross, dot, plus, vector
from solver.wind.sampling import FieldSampler

SOUND, NOT_FINITE, BLADE_FOLDED, OVERSPEED, TOWER_FOLDED = range(5)


@fast_kernel
def march(machine: np.ndarray, field: FieldSampler, rows: np.ndarray, steps: int) -> int:
    """Take `steps` steps, writing a row at each output time. Stops early with what went wrong."""
    m = machine[0]
    for _ in range(steps):
        place_rotor(m)
        for i in range(SUPPORT):
            m.air_load[i] = 0.0
        if m.in_air:
            time = m.step * m.time_step
            load_blades(m, field, time)
            load_tower(m, field, time)
        accelerate(m)
        row = m.step // m.output_every
        if row * m.output_every == m.step and row < rows.size:
            _record(m, rows[row])
        _move(m)
        if m.controlled:
            control(m)
        m.step += 1
        fault = _fault(m)
        if fault != SOUND:
            return fault
    return SOUND


@inline_kernel
def _move(m: Machine) -> None:
    """Velocities are kept at half steps, and extrapolated to whole ones for the loads."""
    step = m.time_step
    for i in range(SUPPORT):
        m.half_velocity[i] += step * m.acceleration[i]
        m.position[i] += step * m.half_velocity[i]
        m.velocity[i] = m.half_velocity[i] + 0.5 * step * m.acceleration[i]
    for blade in range(m.blades):
        for mode in range(MODES):
            change = step * m.bend_acceleration[blade, mode]
            m.half_bend_rate[blade, mode] += change
            m.bend[blade, mode] += step * m.half_bend_rate[blade, mode]
            m.bend_rate[blade, mode] = m.half_bend_rate[blade, mode] + 0.5 * change
    m.half_speed += step * m.acceleration[SPIN]
    m.azimuth += step * m.half_speed
    m.speed = m.half_speed + 0.5 * step * m.acceleration[SPIN]
    m.twist_rate += step * m.twist_acceleration
    m.twist += step * m.twist_rate


@inline_kernel
def _fault(m: Machine) -> int:
    largest = total = 0.0
    for blade in range(m.blades):
        flap = edge = 0.0
        for mode in range(MODES):
            flap += m.tip_shape[mode, 0] * m.bend[blade, mode]
            edge += m.tip_shape[mode, 1] * m.bend[blade, mode]
        largest = max(largest, flap * flap + edge * edge)
        total += flap
    sway = abs(m.position[6]) + abs(m.position[7]) + abs(m.position[8]) + abs(m.position[9])
    if not abs(total + m.speed + m.position[0] + sway) < 1e30:
        return NOT_FINITE
    if largest > m.tip_limit**2:
        return BLADE_FOLDED
    if abs(m.speed) > m.speed_limit:
        return OVERSPEED
    return TOWER_FOLDED if sway > m.sway_limit else SOUND


@inline_kernel
def _record(m: Machine, row: Machine) -> None:
    load, motion = m.hub_load, m.hub_acceleration
    row.azimuth, row.speed, row.pitch = m.azimuth, m.speed, m.pitch
    row.generator_speed = m.speed - m.twist_rate - 0.5 * m.time_step * m.twist_acceleration
    row.shaft_torque = dot((load[3], load[4], load[5]), vector(m.shaft))
    row.generator_torque = m.generator_torque if m.controlled else row.shaft_torque
    row.thrust, row.aerodynamic_torque = m.thrust, m.aerodynamic_torque
    for i in range(SUPPORT):
        row.position[i], row.acceleration[i] = m.position[i], m.acceleration[i]
    for i in range(6):
        total = m.air_load[i]
        for k in range(6):
            total += m.apex_motion[k, i] * load[k]
        row.base_load[i] = total
    at_apex = (motion[0], motion[1], motion[2] + m.gravity)
    turning = cross((motion[3], motion[4], motion[5]), vector(m.blade_axes[0, 2]))
    per_metre = plus(vector(m.whirl[0]), 1.0, turning)
    for k in range(3):
        row.apex_acceleration[k] = dot(at_apex, vector(m.blade_axes[0, k]))
        row.span_acceleration[k] = dot(per_metre, vector(m.blade_axes[0, k]))
    for mode in range(MODES):
        row.bend[mode], row.bend_acceleration[mode] = m.bend[0, mode], m.bend_acceleration[0, mode]
    for k in range(2):
        for i in range(STRIPS):
            row.force[k, i] = m.force[0, k, i]
