"""The converged response of one layout: on the linear model, and finished on the exact beam."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.rig.constraints import least_margins, response_constraints
from solver.rig.discretised import (
    CONVERGED_PASSES,
    BatchResponse,
    DiscretisedProblem,
    FixtureArrays,
    ModelRatios,
)
from solver.rig.layout import Layout
from solver.rig.mechanics.exact import ExactResonance, exact_mean, exact_resonance
from solver.rig.mechanics.reduced_blade import AXIS, FINE
from solver.rig.mechanics.resonance import LayoutBatch
from solver.rig.problem import RigProblem, blade_end

CURVE_POINTS = 161
_LARGEST_CORRECTION = 3.0


class SolvedLayout(NamedTuple):
    """`ratios` turn the linear model's results for this layout into these, if they are exact."""

    discretised: DiscretisedProblem
    arrays: FixtureArrays
    response: BatchResponse
    exact: ExactResonance | None = None
    ratios: ModelRatios | None = None


def listed_stations(problem: RigProblem, direction: Direction) -> Floats:
    table = problem.tables.get(direction)
    return table.position if table else np.round(np.arange(20) / 20 * problem.blade.length, 9)


def solve(problem: RigProblem, layout: Layout, ratios: ModelRatios | None = None) -> SolvedLayout:
    """On the linear model, at the amplitude or force that the settings ask for."""
    problem, end = problem.with_layout(layout), blade_end(problem, layout)
    listed = [listed_stations(problem, direction) for direction in problem.directions]
    listed.append(problem.strength_stations(end))
    stations = np.unique(np.concatenate([np.linspace(0, end, CURVE_POINTS), *listed]))
    discretised = DiscretisedProblem(problem, [end], stations, FINE, ratios)
    arrays = FixtureArrays.of(layout.fixtures, problem)
    response = _converged(discretised, arrays.as_given(end), _given_tip(problem, end))
    if problem.rig.force is not None:
        response = _at_force(discretised, response, problem.rig.force)
    return SolvedLayout(discretised, arrays, response)


def solve_exactly(problem: RigProblem, layout: Layout) -> SolvedLayout:
    """As `solve`, but finished on the exact beam, unless the planar beam is asked for."""
    return _solve_exactly(problem.with_layout(layout))


@lru_cache(maxsize=16)
def _solve_exactly(problem: RigProblem) -> SolvedLayout:
    linear = solve(problem, problem.rig.layout)
    if problem.rig.planar:
        return linear
    finished = _ExactProblem(linear)
    exact = SolvedLayout(finished, linear.arrays, finished.response, finished.exact)
    return exact._replace(ratios=_ratios(exact, linear))


def _given_tip(problem: RigProblem, end: float) -> Floats:
    """(1, axis) [m]; 0 where the targets set the amplitude."""
    rig = problem.rig
    if rig.tip_amplitude is None:
        return np.array([[0.0 if each in problem.tables else min(1.0, end / 20) for each in AXIS]])
    edge = rig.edge_tip_amplitude if problem.ratio else None
    return np.array([[rig.tip_amplitude, edge or rig.tip_amplitude]])


def _converged(discretised: DiscretisedProblem, batch: LayoutBatch, tip: Floats) -> BatchResponse:
    with np.errstate(all="ignore"):
        response = discretised.run(batch, CONVERGED_PASSES, tip)
    motions = response.motions.values()
    finite = all(np.isfinite(part).all() for motion in motions for part in motion)
    if not finite or max(motion.residual for motion in motions) > 1e-5:
        remedy, problem = "move the exciter outboard", discretised.problem
        if problem.ratio == 1:
            remedy = f"change the phase from {np.degrees(problem.phase):g} degrees, {remedy}"
        raise SolveError(
            f"the layout has no steady resonance that reaches every tested station: {remedy}, or "
            "narrow the tested span"
        )
    return response


def _at_force(
    discretised: DiscretisedProblem, response: BatchResponse, force: float
) -> BatchResponse:
    """The response at a given exciter force amplitude [N], by fixed-point iteration.

    Force grows as amplitude to a power from 1 (structural damping) to 2 (air drag), so the update
    is tip <- tip (force / needed)^(2/3).
    """
    axes = discretised.problem.axes
    for _ in range(100):
        needed = np.abs([response.motions[axis].force[0] for axis in axes])
        if not (needed > 1e-9 * force).all():
            raise InputError(
                "needs an exciter in each tested direction, and damping above zero",
                place="Run at exciter force",
            )
        if np.abs(needed / force - 1).max() < 1e-8:
            return response
        tip = response.tip
        tip[0, axes] *= (force / needed) ** (2 / 3)
        response = _converged(discretised, response.batch, tip)
    raise SolveError("no steady amplitude was found for this exciter force")


class _ExactProblem(DiscretisedProblem):
    """One layout on the exact beam. It answers for that layout only, whatever batch is passed."""

    def __init__(self, linear: SolvedLayout) -> None:
        vars(self).update(vars(linear.discretised))
        problem, batch, stations = self.problem, linear.response.batch, self.reduced.stations
        stand = problem.blade, problem.mounting, problem.down, problem.rig.stand.tilt
        self._mean = exact_mean(*stand, batch, stations)
        goal, offset = self.goal(batch)
        self.exact = exact_resonance(
            *stand,
            batch,
            stations,
            linear.response.motions,
            problem.ratio,
            problem.phase,
            ((goal - offset) * self.tested).reshape(2, -1),
            _given_tip(problem, float(batch.cut[0]))[0],
            problem.rig.force,
        )
        noise = 1e-9 * np.abs(self.exact.half_range).max()
        torques = {name: getattr(self.exact, name) for name in ("torsion", "mean_torsion")}
        torques = {name: each * (np.abs(each) > noise) for name, each in torques.items()}
        self.exact = self.exact._replace(**torques)
        self.response = self.judged(batch, self.exact.motions, goal, offset)

    def mean(self, batch: LayoutBatch) -> Floats:
        return self._mean[None]

    def extremes(self, response: BatchResponse) -> tuple[Floats, Floats]:
        history, mean, swing = self.exact.history, self._mean, self.exact.half_range
        # The cycle is not quite symmetric about the mean at rest. Take whichever is larger.
        highest = np.maximum(history.max(axis=-1), mean + swing)
        return highest[None], np.minimum(history.min(axis=-1), mean - swing)[None]

    def _at(self, positions: Floats, values: Floats, axis: int) -> Floats:
        return np.asarray(np.interp(positions, self.reduced.stations, values[:, axis]))

    def tip_sag(self, batch: LayoutBatch) -> float:
        return self.exact.sag

    def drop(self, batch: LayoutBatch, positions: Floats) -> Floats:
        return self._at(positions, self.exact.rest + self.exact.drift, self.problem.down[0])

    def sweep(self, response: BatchResponse, positions: Floats, axis: int) -> Floats:
        return self._at(positions, self.exact.sweep, axis)


def _ratios(exact: SolvedLayout, linear: SolvedLayout) -> ModelRatios:
    """First of the moments, forces and frequencies; then of what is left in each limit's usage."""
    found, plain, batch = exact.response, linear.response, linear.response.batch
    tip, force, frequency = np.ones((3, 2))
    for axis, motion in found.motions.items():
        other = plain.motions[axis]
        tip[axis] = _bounded(motion.tip, other.tip)[0]
        frequency[axis] = motion.natural[0] / other.natural[0]
    stations = linear.discretised.reduced.stations
    ratios = ModelRatios(
        stations,
        moment=_bounded(found.moment[0], plain.moment[0] * tip[:, None]),
        mean=_bounded(exact.discretised.mean(batch)[0], linear.discretised.mean(batch)[0]),
        force=force,
        frequency=frequency,
        usage={},
    )
    problem, ends = linear.discretised.problem, batch.cut.tolist()
    corrected = DiscretisedProblem(problem, ends, stations, FINE, ratios)
    with np.errstate(all="ignore"):
        response = corrected.run(batch, 8, found.tip)
    for axis, motion in found.motions.items():
        other = response.motions[axis]
        force[axis] = _bounded(np.abs(motion.force), np.abs(other.force))[0]
        ratios.moment[axis] *= _bounded(found.moment[0, axis], response.moment[0, axis])
        response.motions[axis] = other._replace(force=other.force * force[axis])
    wanted = least_margins(response_constraints(exact.discretised, exact.arrays, found))
    reached = least_margins(response_constraints(corrected, linear.arrays, response))
    return ratios.with_usage(wanted, reached)


def _bounded(exact: Floats, linear: Floats) -> Floats:
    """exact / linear; 1 where both vanish, as they do at the tip."""
    sound = np.abs(linear) > 1e-6 * np.abs(linear).max()
    ratio = np.divide(exact, linear, out=np.ones_like(linear), where=sound)
    return np.clip(ratio, 1 / _LARGEST_CORRECTION, _LARGEST_CORRECTION)
