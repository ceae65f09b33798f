"""The time integration of `LANES` samples at once, by an exponential integrator.

The blade's equations, linearised with their aerodynamic damping, are stepped exactly. The residual
force p, which includes the wind's own force, is evaluated once a step and taken as a parabola in
time. Units are SI. See docs/theory/loads.md, "Fast samples".

Modal forces and outputs are weighted sums of one list of terms, whose layout `Terms` gives.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.aero.force_table import CELLS, CELLS_PER_QUADRANT
from solver.core.arrays import Ints, Singles
from solver.core.jit import fast_kernel, inline_kernel
from solver.response.single_blade.fast.lanes import (
    LANES,
    in_every_lane,
    load,
    look_up,
    store,
    weighted_sum,
    where_below,
)
from solver.response.single_blade.motion import deflected_section_wind

STATIC_ITERATIONS = 6


class Terms(NamedTuple):
    """The first row of each group. Those before `solved` are known before the step is corrected.

    The nodal forces come first, out of plane and then in plane. `predicted` (the state) and
    `correction` (its change) are scaled by the lift factor. `sag` is q times the spanwise gravity.
    `constant` is gravity out of plane and in plane, 1, and the lift factor.
    """

    predicted: int
    sag: int
    constant: int
    solved: int
    correction: int
    acceleration: int
    total: int


class FastBlade(NamedTuple):
    """`BladeArrays` in single precision, with the wind tabulated by azimuth.

    `mean_wind` is (sector, node, 3) and `shapes` (sector, node, shape, 2). `sector` and `gravity`
    are by step. `residual` is (mode, term).
    """

    table: Singles
    motion: Singles
    radius: Singles
    gaps: Singles
    spin: np.float32
    lean: np.float32
    mean_wind: Singles
    shapes: Singles
    sector: Ints
    gravity: Singles
    residual: Singles
    terms: Terms


@fast_kernel
def add_fourier_coefficients(
    normals: Singles, harmonic: Ints, weights: Singles, coefficients: Singles
) -> None:
    """Add weights[j, shape] (z[2j] + i z[2j + 1]) to the coefficient of `harmonic[j]`.

    The `normals` z are (lane, 2 pairs), `harmonic` is (pair,) and `weights` is (pair, shape).
    `coefficients` is (shape, harmonic, lane, real or imaginary).
    """
    pair = np.zeros((2, LANES), np.float32)
    flat, harmonics = pair.reshape(-1), coefficients.shape[1]
    for index in range(harmonic.size):
        for lane in range(len(normals)):
            flat[2 * lane] = normals[lane, 2 * index]
            flat[2 * lane + 1] = normals[lane, 2 * index + 1]
        low, high = load(pair, 0), load(pair, 1)
        for shape in range(weights.shape[1]):
            row = 2 * (shape * harmonics + harmonic[index])
            weight = weights[index, shape]
            store(coefficients, row, load(coefficients, row) + weight * low)
            store(coefficients, row + 1, load(coefficients, row + 1) + weight * high)


@inline_kernel
def _section_force(table: Singles, node: int, normal: Any, tangential: Any, lift: Any) -> Any:
    """`tabulated_force` for all lanes: the out-of-plane and in-plane force in N/m.

    It is `lift` (|V_n| + |V_t|)² times `table` (node, cell, 4), interpolated in wind direction.
    """
    size = where_below(normal, 0.0, 0.0 - normal, normal) + 1e-6
    size += where_below(tangential, 0.0, 0.0 - tangential, tangential)
    share = normal / size
    place = CELLS_PER_QUADRANT * where_below(tangential, 0.0, 3.0 - share, 1.0 + share)
    place = where_below(place, CELLS - 0.01, place, CELLS - 0.01)
    out, side, out_rise, side_rise, past = look_up(table, node * CELLS, place)
    scale = size * size * lift
    return scale * (out + past * out_rise), scale * (side + past * side_rise)


@inline_kernel
def _apply_forces(
    blade: FastBlade, sector: int, gusts: Singles, state: Singles, lift: Any, terms: Singles
) -> None:
    """Put the nodal forces (N/m) in the first rows of `terms`: out of plane, then in plane.

    The wind is the mean at the `sector` plus the shapes times `gusts` (shape, lane). `state` is
    (q then q', lane). The relative wind is that of the scalar equations of motion.
    """
    nodes, modes = blade.motion.shape[:2]
    shortening = inboard_bend = zero = in_every_lane(0.0)
    for node in range(nodes):
        through = in_every_lane(blade.mean_wind[sector, node, 0])
        ahead = in_every_lane(blade.mean_wind[sector, node, 1])
        for shape in range(len(gusts)):
            gust = load(gusts, shape)
            through += blade.shapes[sector, node, shape, 0] * gust
            ahead += blade.shapes[sector, node, shape, 1] * gust
        out = side = slope_out = slope_in = zero
        for mode in range(modes):
            q, rate = load(state, mode), load(state, modes + mode)
            out += q * blade.motion[node, mode, 0]
            side += q * blade.motion[node, mode, 1]
            through -= rate * blade.motion[node, mode, 0]
            ahead -= rate * blade.motion[node, mode, 1]
            slope_out += q * blade.motion[node, mode, 2]
            slope_in += q * blade.motion[node, mode, 3]
        bend = 0.5 * (slope_out * slope_out + slope_in * slope_in)
        shortening += blade.gaps[node] * (bend + inboard_bend)
        inboard_bend = bend
        own_speed = blade.spin * (blade.radius[node] - shortening) + blade.lean * out
        spanwise = blade.mean_wind[sector, node, 2] + blade.spin * side
        winds = deflected_section_wind(through, own_speed - ahead, spanwise, slope_out, slope_in)
        store(terms, node, winds[0])
        store(terms, nodes + node, winds[1])
    # A loop of its own lets the processor overlap the nodes' slow divisions and look-ups.
    for node in range(nodes):
        force = _section_force(
            blade.table, node, load(terms, node), load(terms, nodes + node), lift
        )
        store(terms, node, force[0])
        store(terms, nodes + node, force[1])


@inline_kernel
def _product(matrix: Singles, start: int, values: Singles, first: int, count: int) -> Any:
    """Of `count` rows of `matrix` from `start` with those of `values` from `first`."""
    total = in_every_lane(0.0)
    for index in range(count):
        total += load(matrix, start + index) * load(values, first + index)
    return total


@inline_kernel
def _predict(stepper: Singles, rule: int, trend: float, memory: Singles, state: Singles) -> None:
    """Predict the `state` (q then q', lane) from p(n + 1) = p(n) + `trend` (p(n) - p(n - 1)).

    `memory` (5 modes, lane) holds the state at step n, then p at steps n - 1, n and n + 1. The
    prediction is `stepper[rule]` times `memory`.
    """
    size = len(state)
    modes = size // 2
    for mode in range(modes):
        before, now = load(memory, size + mode), load(memory, 3 * modes + mode)
        store(memory, 4 * modes + mode, now + trend * (now - before))
    for row in range(size):
        store(state, row, _product(stepper, (rule * size + row) * 5 * modes, memory, 0, 5 * modes))


@inline_kernel
def _correct(
    blade: FastBlade,
    stepper: Singles,
    rule: int,
    lift: Any,
    memory: Singles,
    state: Singles,
    terms: Singles,
) -> None:
    """Evaluate p(n + 1) from `terms` (term, lane), and correct the predicted `state`.

    The correction is Γ₊ (p(n + 1) - its prediction), with Γ₊ the last block of `stepper[rule]`.
    `memory` moves on by one step.
    """
    size, at = len(state), blade.terms
    modes = size // 2
    for mode in range(modes):
        residual = weighted_sum(blade.residual, mode, terms, at.solved)
        store(memory, size + mode, load(memory, 3 * modes + mode))
        store(memory, 3 * modes + mode, residual)
        store(memory, 4 * modes + mode, residual - load(memory, 4 * modes + mode))
    for row in range(size):
        change = _product(stepper, ((rule * size + row) * 5 + 4) * modes, memory, 4 * modes, modes)
        store(memory, row, load(state, row) + change)
        store(terms, at.correction + row, lift * change)


@fast_kernel
def integrate_lanes(
    blade: FastBlade,
    wind: Singles,
    stepper: Singles,
    system: Singles,
    lifts: Singles,
    outputs: Singles,
    histories: Singles,
) -> None:
    """Fill `histories` (output, step, lane) from the shapes' amplitudes (shape, step, lane).

    Each step predicts and corrects x(n + 1) = Φ x(n) + Γ₋ p(n - 1) + Γ₀ p(n) + Γ₊ p(n + 1), for
    x = (q, q'). Six static iterations give the initial state. `stepper` is (static or dynamic,
    state, memory, lane), `system` gives the linear part of the acceleration, (mode, state, lane),
    `lifts` (lane,) scales the aerodynamic force, and `outputs` is (output, term), for N m or m.
    """
    at, modes, steps = blade.terms, len(system), wind.shape[1]
    terms = np.zeros((at.total, LANES), np.float32)
    memory, state = (
        np.zeros((5 * modes, LANES), np.float32),
        np.zeros((2 * modes, LANES), np.float32),
    )
    gusts, lift = np.empty((len(wind), LANES), np.float32), load(lifts, 0)
    store(terms, at.constant + 2, in_every_lane(1.0))
    store(terms, at.constant + 3, lift)
    for turn in range(1 - STATIC_ITERATIONS, steps):
        step, rule = max(turn, 0), int(turn > 0)
        for shape in range(len(wind)):
            store(gusts, shape, load(wind, shape * steps + step))
        _predict(stepper, rule, float(rule), memory, state)
        _apply_forces(blade, blade.sector[step], gusts, state, lift, terms)
        for row in range(2 * modes):
            store(terms, at.predicted + row, lift * load(state, row))
        for mode in range(modes):
            store(terms, at.sag + mode, blade.gravity[step, 2] * load(state, mode))
        for direction in range(2):
            store(terms, at.constant + direction, in_every_lane(blade.gravity[step, direction]))
        _correct(blade, stepper, rule, lift, memory, state, terms)
        for mode in range(modes):
            linear = _product(system, 2 * mode * modes, memory, 0, 2 * modes)
            store(terms, at.acceleration + mode, linear + load(memory, 3 * modes + mode))
            store(terms, at.solved + mode, load(memory, mode))
        for output in range(len(outputs)):
            store(histories, output * steps + step, weighted_sum(outputs, output, terms, at.total))
