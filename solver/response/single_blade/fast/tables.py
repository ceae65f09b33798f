"""A blade model's arrays, arranged for the vectorised time integration."""

import math

import numpy as np
from scipy.linalg import expm

from solver.core.arrays import Floats, Singles
from solver.response.single_blade.fast.kernel import FastBlade, Terms
from solver.response.single_blade.linear import Linearised
from solver.response.single_blade.model import BladeModel
from solver.response.single_blade.sampled_wind import SampledWind

_SECTORS = 360


def fast_blade(model: BladeModel, linear: Linearised, wind: SampledWind, time: Floats) -> FastBlade:
    arrays, turn = model.arrays, model.turn(_SECTORS)
    turns = model.rotor_speed * time / (2 * math.pi)
    terms = _layout(model)
    return FastBlade(
        table=_single(arrays.table),
        motion=_single(arrays.motion),
        radius=_single(arrays.radius),
        gaps=_single(arrays.gaps),
        spin=np.float32(arrays.spin),
        lean=np.float32(arrays.lean),
        mean_wind=_single(model.mean_wind(turn)),
        shapes=_single(wind.shapes_by_azimuth(_SECTORS).transpose(0, 2, 3, 1)),
        sector=(turns * turn.size).round().astype(np.int64) % turn.size,
        gravity=_single(model.gravity(model.azimuth(time))),
        residual=_single(_residual_weights(model, linear, terms)),
        terms=terms,
    )


def output_weights(model: BladeModel, linear: Linearised, stations: Floats) -> Singles:
    """(moment or deflection, direction, station, term)."""
    at, count, nodes = _layout(model), linear.q.size, model.sections.position.size
    moments = model.structure.section_moments(stations)
    weights = np.zeros((2, 2, stations.size, at.total))
    moment, solved = weights[0], slice(at.solved, at.solved + count)
    for direction in range(2):
        moment[direction, :, direction * nodes : (direction + 1) * nodes] = moments.force
        moment[direction, :, at.constant + direction] = moments.gravity
    moment[..., at.sag : at.constant] = moments.sag
    moment[..., at.constant + 2] = moments.constant
    moment[0, :, at.constant + 3] = moments.force @ model.steady_force
    moment[..., solved] = moments.deflection
    moment[..., at.correction : at.acceleration] = moments.force @ linear.by_state
    moment[..., at.acceleration : at.acceleration + count] = moments.acceleration
    weights[1, ..., solved] = model.structure.deflections(stations)
    return _single(weights)


def steppers(
    model: BladeModel, linear: Linearised, step: float, stiffness: Floats, lift: Floats
) -> tuple[Singles, Singles]:
    """The `stepper` and `system` of `march_lanes`, for the factors `stiffness` and `lift` (lane,).

    The state x = (q, q') obeys x' = A x + (0, p). Over a `step` (s), the residual force p is the
    parabola through its values at steps n - 1, n and n + 1. One matrix exponential of the augmented
    system gives the exact matrices of

        x(n + 1) = Φ x(n) + Γ₋ p(n - 1) + Γ₀ p(n) + Γ₊ p(n + 1)

    The static rule, which starts a run, is q = K⁻¹ p. `system` is (-K, -C), the lower half of A.
    """
    structure, count = model.structure, linear.q.size
    size = 2 * count
    rows = lift[:, None, None] * np.tensordot(structure.forcing, linear.by_state, 2)
    rows -= np.hstack([np.diag(structure.stiffness), np.diag(structure.damping)])
    rows[..., :count] -= (stiffness - 1)[:, None, None] * structure.elastic_stiffness
    # The state, followed by the residual force and its two derivatives, with the step as unit time.
    grown = np.tile(np.eye(5 * count, k=count), (len(rows), 1, 1))
    grown[:, :size] *= step
    grown[:, count:size, :size] = step * rows
    free, held, ramp, curve = np.split(expm(grown)[:, :size], [size, 3 * count, 4 * count], axis=-1)
    dynamic = np.concatenate([free, curve - ramp / 2, held - 2 * curve, curve + ramp / 2], axis=-1)
    static = np.zeros_like(dynamic)
    static[:, :count, 4 * count :] = -np.linalg.inv(rows[..., :count])
    stepper = np.stack([static, dynamic], axis=1)
    return _single(np.moveaxis(stepper, 0, -1)), _single(np.moveaxis(rows, 0, -1))


def _layout(model: BladeModel) -> Terms:
    count, forces = model.structure.stiffness.size, 2 * model.sections.position.size
    solved = 4 * math.ceil((forces + 3 * count + 4) / 4)
    return Terms(
        predicted=forces,
        sag=forces + 2 * count,
        constant=forces + 3 * count,
        solved=solved,
        correction=solved + count,
        acceleration=solved + 3 * count,
        total=solved + 4 * count,
    )


def _residual_weights(model: BladeModel, linear: Linearised, at: Terms) -> Floats:
    structure, count = model.structure, linear.q.size
    weights = np.zeros((count, at.solved))
    weights[:, : at.predicted] = structure.forcing.reshape(count, -1)
    weights[:, at.predicted : at.sag] = -np.tensordot(structure.forcing, linear.by_state, 2)
    weights[:, at.sag : at.constant] = -structure.sag
    steady = structure.forcing[:, 0] @ model.steady_force
    constants = np.column_stack([structure.weight, structure.centrifugal, steady])
    weights[:, at.constant : at.constant + 4] = constants
    return weights


def _single(values: Floats) -> Singles:
    return np.ascontiguousarray(values, dtype=np.float32)
