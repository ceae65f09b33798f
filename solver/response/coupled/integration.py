"""Time integration by central differences, with implicit stiffness and damping (Newmark)."""

import numpy as np

from solver.core.arrays import Singles
from solver.core.jit import fast_kernel, inline_kernel
from solver.response.coupled.control import control
from solver.response.coupled.inflow import (
    find_cells,
    gather_wind,
    load_tower,
    place_strips,
    relative_flow,
    rotate_wind,
    tower_shadow,
)
from solver.response.coupled.motion import (
    add_blade_loads,
    add_blade_mass,
    assemble,
    back_substitute,
    clear_hub,
    condense_modes,
    place_rotor,
    solve,
    spin_stiffness,
)
from solver.response.coupled.stall import (
    effective_angle,
    look_up_sections,
    strip_forces,
    sum_forces,
)
from solver.response.coupled.state_record import MODES, SPIN, STRIPS, SUPPORT, TurbineState
from solver.response.coupled.vectors import cross, dot, plus, store, vector
from solver.response.coupled.wake import advance_wake, look_up_wake, update_wake_constants
from solver.wind.sampling import FieldSampler

NO_FAULT, NOT_FINITE, BLADE_OVER_LIMIT, OVERSPEED, TOWER_OVER_LIMIT = range(5)


@fast_kernel
def integrate_turbine(
    machine: np.ndarray, field: FieldSampler, rows: np.ndarray, steps: int
) -> int:
    """Take `steps` time steps. Returns 0, or the code of the fault that stopped the run.

    Each step finds the loads, solves M x'' = F for all accelerations, advances the state and runs
    the controller (docs/theory/turbine.md). `machine` (1,) is the state record, which is updated in
    place. `rows` (output,), of type `ROW`, receives every `output_every`-th step. Units are SI.
    """
    m, values = machine[0], field.velocity.reshape(field.velocity.size)
    for _ in range(steps):
        place_rotor(m)
        if m.in_air:
            _aerodynamic_loads(m, field, values)
        spin_stiffness(m)
        clear_hub(m)
        for blade in range(m.blades):
            add_blade_loads(m, m.blade[blade])
            add_blade_mass(m, m.blade[blade])
            condense_modes(m, m.blade[blade])
        assemble(m)
        solve(m)
        back_substitute(m)
        row = m.step // m.output_every
        if row * m.output_every == m.step and row < rows.size:
            _record(m, rows[row])
        _advance_state(m)
        if m.controlled:
            control(m)
        m.step += 1
        fault = _fault(m)
        if fault != NO_FAULT:
            return fault
    return NO_FAULT


@inline_kernel
def _aerodynamic_loads(m: TurbineState, field: FieldSampler, values: Singles) -> None:
    """The aerodynamic loads: inflow, tower shadow, dynamic wake, dynamic stall and strip forces.

    Each stage is run for all blades in turn, so that the processor can overlap their latencies.
    """
    time = m.step * m.time_step
    store(m.mean_wind, plus((0.0, 0.0, 0.0), -1.0, vector(m.apex_velocity)))
    for blade in range(m.blades):
        place_strips(m, m.blade[blade])
        find_cells(m.blade[blade], field, time)
    for blade in range(m.blades):
        gather_wind(m, m.blade[blade], values, field.velocity.shape[2])
    load_tower(m, field, time)
    for blade in range(m.blades):
        rotate_wind(m, m.blade[blade], field)
        tower_shadow(m, m.blade[blade])
        relative_flow(m, m.blade[blade])
    if m.induced:
        for blade in range(m.blades):
            look_up_wake(m, m.blade[blade])
        update_wake_constants(m)
        for blade in range(m.blades):
            advance_wake(m, m.blade[blade])
    for blade in range(m.blades):
        effective_angle(m, m.blade[blade])
    for blade in range(m.blades):
        look_up_sections(m, m.blade[blade])
    for blade in range(m.blades):
        strip_forces(m, m.blade[blade])
        sum_forces(m, m.blade[blade])


@inline_kernel
def _advance_state(m: TurbineState) -> None:
    """Advance the state by central differences, with the velocities stored at half steps.

        v(n + ½) = v(n - ½) + Δt a(n)        x(n + 1) = x(n) + Δt v(n + ½)

    The loads use the extrapolated velocity v(n + 1) = v(n + ½) + Δt a(n) / 2.
    """
    step = m.time_step
    for i in range(SUPPORT):
        m.half_velocity[i] += step * m.acceleration[i]
        m.position[i] += step * m.half_velocity[i]
        m.velocity[i] = m.half_velocity[i] + 0.5 * step * m.acceleration[i]
    for blade in range(m.blades):
        b = m.blade[blade]
        for mode in range(MODES):
            change = step * b.bend_acceleration[mode]
            b.half_bend_rate[mode] += change
            b.bend[mode] += step * b.half_bend_rate[mode]
            b.bend_rate[mode] = b.half_bend_rate[mode] + 0.5 * change
    m.half_speed += step * m.acceleration[SPIN]
    m.azimuth += step * m.half_speed
    m.speed = m.half_speed + 0.5 * step * m.acceleration[SPIN]
    m.twist_rate += step * m.twist_acceleration
    m.twist += step * m.twist_rate


@inline_kernel
def _fault(m: TurbineState) -> int:
    """The code of the first limit that the state exceeds, or 0 if it exceeds none."""
    largest = total = 0.0
    for blade in range(m.blades):
        b = m.blade[blade]
        flap = edge = 0.0
        for mode in range(MODES):
            flap += m.tip_shape[mode, 0] * b.bend[mode]
            edge += m.tip_shape[mode, 1] * b.bend[mode]
        largest = max(largest, flap * flap + edge * edge)
        total += flap
    sway = abs(m.position[6]) + abs(m.position[7]) + abs(m.position[8]) + abs(m.position[9])
    if not abs(total + m.speed + m.position[0] + sway) < 1e30:
        return NOT_FINITE
    if largest > m.tip_limit**2:
        return BLADE_OVER_LIMIT
    if abs(m.speed) > m.speed_limit:
        return OVERSPEED
    return TOWER_OVER_LIMIT if sway > m.sway_limit else NO_FAULT


@inline_kernel
def _record(m: TurbineState, row: TurbineState) -> None:
    """Write the state, the rotor's loads, and blade 1's motion and strip forces to `row`."""
    load = m.hub_load
    row.azimuth, row.speed, row.pitch = m.azimuth, m.speed, m.pitch
    row.generator_speed = m.speed - m.twist_rate - 0.5 * m.time_step * m.twist_acceleration
    row.shaft_torque = dot((load[3], load[4], load[5]), vector(m.shaft))
    row.generator_torque = m.generator_torque if m.controlled else row.shaft_torque
    row.thrust = row.aerodynamic_torque = 0.0
    for blade in range(m.blades):
        row.thrust += dot(vector(m.blade[blade].air_force), vector(m.shaft))
        row.aerodynamic_torque += dot(vector(m.blade[blade].air_moment), vector(m.shaft))
    for i in range(SUPPORT):
        row.position[i], row.acceleration[i] = m.position[i], m.acceleration[i]
    for i in range(6):
        total = m.air_load[i]
        for k in range(6):
            total += m.apex_motion[k, i] * load[k]
        row.base_load[i] = total
    b, motion = m.blade[0], m.hub_acceleration
    at_apex = (motion[0], motion[1], motion[2] + m.gravity)
    per_metre = plus(vector(b.whirl), 1.0, cross((motion[3], motion[4], motion[5]), vector(b.span)))
    for k, axis in enumerate((vector(b.normal), vector(b.ahead), vector(b.span))):
        row.apex_acceleration[k], row.span_acceleration[k] = (
            dot(at_apex, axis),
            dot(per_metre, axis),
        )
    for mode in range(MODES):
        row.bend[mode], row.bend_acceleration[mode] = b.bend[mode], b.bend_acceleration[mode]
    for k in range(2):
        for i in range(STRIPS):
            row.force[k, i] = b.force[k, i]
