"""The blade's equations of motion, and their integration by the classical Runge-Kutta method.

Wind (m/s) and gravity (m/s²) are in the blade's directions: out of plane, in plane and along the
span. A state is (q or q', mode). See docs/theory/loads.md, "The modal blade".
"""

import numpy as np

from solver.aero.force_table import tabulated_force
from solver.core.arrays import Floats
from solver.core.jit import fast_kernel, inline_kernel
from solver.response.single_blade.model import BladeArrays


@inline_kernel
def deflected_section_wind(
    normal: float, tangential: float, spanwise: float, slope_out: float, slope_in: float
) -> tuple[float, float]:
    """The normal and tangential wind (m/s) in a section of the bent blade, to second order.

    With w' and v' the slopes out of plane and in plane, and V_s the wind along the span,

        N = V_n (1 - w'² / 2) - w' V_s        result = (N - V_t w' v' / 2, V_t + N w' v' / 2)

    As in AeroDyn, the slopes cone and twist the section, and the sweep that they give is left out.
    """
    coned = normal - slope_out * (spanwise + 0.5 * slope_out * normal)
    twist = 0.5 * slope_out * slope_in
    return coned - twist * tangential, tangential + twist * coned


@inline_kernel
def _apply_forces(blade: BladeArrays, wind: Floats, state: Floats, force: Floats) -> None:
    """Fill `force` (direction, node), in N/m, from the force table and the `wind` (node, 3).

    With w and v the deflections, β the cone, and δ = ½ ∫ (w'² + v'²) ds the shortening, the
    relative wind that is passed to `deflected_section_wind` is

        V_n = wind_out - dw/dt        V_s = wind_span + Ω v cos β
        V_t = Ω (r - δ) cos β + Ω w sin β + dv/dt - wind_in
    """
    shortening = inboard_bend = 0.0
    for node in range(blade.radius.size):
        out = side = out_rate = side_rate = slope_out = slope_in = 0.0
        for mode in range(state.shape[1]):
            q, rate = state[0, mode], state[1, mode]
            out += q * blade.motion[node, mode, 0]
            side += q * blade.motion[node, mode, 1]
            out_rate += rate * blade.motion[node, mode, 0]
            side_rate += rate * blade.motion[node, mode, 1]
            slope_out += q * blade.motion[node, mode, 2]
            slope_in += q * blade.motion[node, mode, 3]
        bend = 0.5 * (slope_out**2 + slope_in**2)
        shortening += blade.gaps[node] * (bend + inboard_bend)
        inboard_bend = bend
        own_speed = blade.spin * (blade.radius[node] - shortening) + blade.lean * out + side_rate
        normal, tangential = deflected_section_wind(
            wind[node, 0] - out_rate,
            own_speed - wind[node, 1],
            wind[node, 2] + blade.spin * side,
            slope_out,
            slope_in,
        )
        out_of_plane, force[1, node] = tabulated_force(blade.table, node, normal, tangential)
        force[0, node] = out_of_plane + blade.steady_force[node]


@fast_kernel
def _rates(
    blade: BladeArrays, wind: Floats, gravity: Floats, state: Floats, force: Floats, rates: Floats
) -> None:
    """Fill `rates` (q' or q'', mode) and `force`, for one `wind` (node, 3) and `gravity` (3,).

    q'' = forcing . force + weight . gravity + centrifugal
          - damping q' - (stiffness + spanwise gravity * sag) q
    """
    _apply_forces(blade, wind, state, force)
    for mode in range(state.shape[1]):
        load = blade.centrifugal[mode] - blade.stiffness[mode] * state[0, mode]
        load += blade.weight[mode, 0] * gravity[0] + blade.weight[mode, 1] * gravity[1]
        for other in range(state.shape[1]):
            load -= gravity[2] * blade.sag[mode, other] * state[0, other]
        for node in range(blade.radius.size):
            load += blade.forcing[mode, 0, node] * force[0, node]
            load += blade.forcing[mode, 1, node] * force[1, node]
        rates[0, mode] = state[1, mode]
        rates[1, mode] = load - blade.damping[mode] * state[1, mode]


@fast_kernel
def evaluate(
    blade: BladeArrays, wind: Floats, gravity: Floats, states: Floats
) -> tuple[Floats, Floats]:
    """The forces (case, direction, node) in N/m, and the modal accelerations (case, mode).

    `wind` is (case, node, 3), `gravity` is (case, 3), and `states` is (case, q or q', mode).
    """
    force = np.empty((len(states), 2, blade.radius.size))
    rates = np.empty(states.shape)
    for case in range(len(states)):
        _rates(blade, wind[case], gravity[case], states[case], force[case], rates[case])
    return force, rates[:, 1]


@inline_kernel
def _step_from(state: Floats, step: float, rates: Floats, stepped: Floats) -> None:
    for kind in range(2):
        for mode in range(state.shape[1]):
            stepped[kind, mode] = state[kind, mode] + step * rates[kind, mode]


@fast_kernel
def integrate_rk4(
    blade: BladeArrays, wind: Floats, gravity: Floats, start: Floats, step: float
) -> Floats:
    """The states (step, q or q', mode) from `start` on, by the fourth-order Runge-Kutta method.

        y(n + 1) = y(n) + step (k₁ + 2 k₂ + 2 k₃ + k₄) / 6

    `step` is in s. `wind` (time, node, 3) and `gravity` (time, 3) are given at every half step.
    """
    states = np.empty(((len(wind) + 1) // 2, *start.shape))
    force = np.empty((2, blade.radius.size))
    trial, rates = np.empty(start.shape), np.zeros(start.shape)
    _step_from(start, 0.0, rates, states[0])
    for index in range(len(states) - 1):
        state, following = states[index], states[index + 1]
        _step_from(state, 0.0, rates, following)
        for halves, share in ((0, 1 / 6), (1, 1 / 3), (1, 1 / 3), (2, 1 / 6)):
            _step_from(state, halves * step / 2, rates, trial)
            _rates(
                blade, wind[2 * index + halves], gravity[2 * index + halves], trial, force, rates
            )
            _step_from(following, share * step, rates, following)
    return states
