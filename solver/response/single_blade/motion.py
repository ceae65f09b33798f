"""The blade's equations of motion, and their plain march by the classical Runge-Kutta rule.

Wind and gravity come in the blade's directions: out of plane, in plane and along the span.
"""

import numpy as np

from solver.aero.force_table import tabulated_force
from solver.core.arrays import Floats
from solver.core.jit import fast_kernel, inline_kernel
from solver.response.single_blade.model import BladeArrays


@inline_kernel
def across_bent_blade(
    normal: float, tangential: float, spanwise: float, slope_out: float, slope_in: float
) -> tuple[float, float]:
    """The normal and tangential wind in a section of the bent blade, to second order.

    As in AeroDyn, the slopes cone and twist the section, and the sweep that they give is left out.
    """
    coned = normal - slope_out * (spanwise + 0.5 * slope_out * normal)
    twist = 0.5 * slope_out * slope_in
    return coned - twist * tangential, tangential + twist * coned


@inline_kernel
def _apply_forces(blade: BladeArrays, wind: Floats, state: Floats, force: Floats) -> None:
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
        normal, tangential = across_bent_blade(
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
    """Forces (case, direction, node) and modal accelerations (case, mode).

    A state is (q or q', mode). Every argument has the cases along its first axis.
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
def march(blade: BladeArrays, wind: Floats, gravity: Floats, start: Floats, step: float) -> Floats:
    """The state at every step, `start` included. Wind and gravity are given at every half step."""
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
