"""One estimate, computed in steps so that it can be stopped and resumed after any step."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.core.arrays import Floats, Singles
from solver.reliability.checkpoint import SubsetRun, WindSpeedState, WindSpeedStates
from solver.reliability.design_point import LEARNING_EVALUATIONS, learn_gust
from solver.reliability.exceedance import ExceedancePoint, at
from solver.reliability.histogram import add_plain_samples, empty_histogram
from solver.reliability.importance_diagnostics import (
    INSPECTED_PER_LEVEL,
    covers_pilot_run,
    has_degenerated,
)
from solver.reliability.mixture import Mixture
from solver.reliability.problem import Sampling
from solver.reliability.settings import ReliabilitySettings
from solver.reliability.speed_estimates import (
    ReliabilityGoal,
    goal_threshold,
    response_span,
    total_estimate,
    wind_speed_estimate,
)
from solver.reliability.subset import SubsetSimulation, is_stalled
from solver.reliability.subset_error import subset_exceedance

_ROUND = 512
_SHORTEST_ROUND = 128
PILOT_SAMPLES = 200
_COMMON = 0.02  # Above this probability, plain Monte Carlo is efficient enough.
_NEGLIGIBLE = 0.03  # A wind speed bounded below this share of the total gets no more levels.
_ROUGH = 0.15  # Below this share, the estimate from the pilot run is sufficient.


@dataclass(frozen=True)
class Estimator:
    """Estimates the sum over mean wind speeds of weight x probability."""

    settings: ReliabilitySettings
    goal: ReliabilityGoal
    samplings: Sequence[Sampling]
    weights: Sequence[float] = (1.0,)

    def steps(self, speed_states: WindSpeedStates = ()) -> Iterator[WindSpeedStates]:
        """The wind-speed states after each level or round of samples, until the run is done."""
        speed_states = speed_states or (WindSpeedState(),) * len(self.samplings)
        while (change := self._step(speed_states)) is not None:
            index, speed_state = change
            speed_states = (*speed_states[:index], speed_state, *speed_states[index + 1 :])
            yield speed_states

    def threshold(self, speed_states: WindSpeedStates) -> float:
        estimate = total_estimate(speed_states, self.weights)
        return goal_threshold(self.goal, estimate, response_span(speed_states))

    def samples_beyond(
        self, index: int, speed_state: WindSpeedState, threshold: float, most: int
    ) -> list[Singles]:
        """The normals of the samples that just reach a threshold; failing that, the highest."""
        sampling = self.samplings[index]
        if speed_state.tally is not None:
            filled = np.flatnonzero(speed_state.tally.example >= 0)
            numbers = speed_state.tally.example[
                filled[_beyond(speed_state.tally.edges[filled], threshold, most)]
            ]
            draw = self._mixture(index, speed_state).normals if speed_state.gust else sampling.draw
            return [draw(range(number, number + 1))[0] for number in numbers]
        run = speed_state.runs[0] if speed_state.runs else speed_state.scout
        subset = self._subset(index, 0 if speed_state.runs else None)
        depth = sum(level.floor is not None and level.floor < threshold for level in run.levels)
        responses, numbers = np.unique(run.levels[depth].response, return_index=True)
        return [subset.normals(run, depth, n) for n in numbers[_beyond(responses, threshold, most)]]

    def _step(self, speed_states: WindSpeedStates) -> tuple[int, WindSpeedState] | None:
        if self.settings.method == "mc":
            return self._monte_carlo_step(speed_states)
        for index, speed_state in enumerate(speed_states):
            if not speed_state.scout.levels:
                return index, WindSpeedState(scout=self._subset(index).add_level(speed_state.scout))
        threshold = self.threshold(speed_states)
        parts = [at(wind_speed_estimate(speed_state), threshold) for speed_state in speed_states]
        budget = self.settings.max_evaluations - sum(
            speed_state.evaluations for speed_state in speed_states
        )
        if self.settings.method != "auto":
            return self._add_pilot_level(speed_states, threshold, parts)
        if budget < PILOT_SAMPLES:
            return None
        return self._add_pilot_level(speed_states, threshold, parts) or self._refine(
            speed_states, threshold, parts, budget
        )

    def _monte_carlo_step(self, speed_states: WindSpeedStates) -> tuple[int, WindSpeedState] | None:
        """Monte Carlo, with the samples shared equally among the wind speeds."""
        done = [speed_state.evaluations for speed_state in speed_states]
        index = int(np.argmin(done))
        left = math.ceil(self.settings.monte_carlo_samples / len(speed_states)) - done[index]
        return (
            (index, self._plain_round(index, speed_states[index], min(left, _ROUND)))
            if left > 0
            else None
        )

    def _add_pilot_level(
        self, speed_states: WindSpeedStates, threshold: float, parts: Sequence[ExceedancePoint]
    ) -> tuple[int, WindSpeedState] | None:
        """Add a pilot-run level at the wind speed with the largest weighted upper bound."""
        total = self.goal.probability or np.dot(self.weights, [p.probability for p in parts])
        bounds = np.multiply(self.weights, [part.upper for part in parts])
        for index in map(int, np.argsort(-bounds)):
            speed_state = speed_states[index]
            matters = len(speed_states) == 1 or bounds[index] > _NEGLIGIBLE * total
            is_fresh = speed_state.evaluations == speed_state.scout.evaluations
            if matters and is_fresh and self._is_short(speed_state.scout, threshold):
                return index, WindSpeedState(scout=self._subset(index).add_level(speed_state.scout))
        return None

    def _is_short(self, run: SubsetRun, threshold: float) -> bool:
        """Whether another level is needed to reach the threshold, and can help."""
        if not run.levels:
            return True
        share = self.settings.level_probability
        level = run.levels[-1]
        seeds = max(1, round(share * level.response.size))
        if (level.response >= threshold).sum() >= seeds or is_stalled(run, share):
            return False
        return len(run.levels) < self.settings.max_levels

    def _refine(
        self,
        speed_states: WindSpeedStates,
        threshold: float,
        parts: Sequence[ExceedancePoint],
        budget: int,
    ) -> tuple[int, WindSpeedState] | None:
        """Add samples where they reduce the variance most, until the target error is met."""
        weights = np.asarray(self.weights)
        probability, variance, _, upper = np.transpose(parts)
        total, variances = weights @ probability, weights**2 * variance
        if total == 0:
            return None
        pilot_only = np.array(
            [speed_state.tally is None and not speed_state.runs for speed_state in speed_states]
        )
        is_rough = pilot_only & (probability > 0) & (weights * upper > _ROUGH * total)
        excess = variances.sum() / (self.settings.target_cov * total) ** 2
        if not is_rough.any() and excess <= 1:
            return None
        gains = variances / [speed_state.evaluations for speed_state in speed_states]
        index = int(np.argmax(np.where(is_rough, weights * upper, 0) if is_rough.any() else gains))
        speed_state = speed_states[index]
        wanted = speed_state.tally.samples * (excess - 1) if speed_state.tally else _ROUND
        count = min(int(np.clip(wanted, _SHORTEST_ROUND, _ROUND)), budget)
        if speed_state.gust is not None:
            return index, self._gust_round(index, speed_state, threshold, count)
        if speed_state.tally is not None or (pilot_only[index] and probability[index] >= _COMMON):
            return index, self._plain_round(index, speed_state, count)
        if self.samplings[index].problem.process is not None and not speed_state.gust_rejected:
            enough = budget >= _training_evaluations(speed_state) + _ROUND
            return (index, self._learn(index, speed_state, threshold)) if enough else None
        enough = budget >= self.settings.level_samples
        return (index, self._subset_level(index, speed_state, threshold)) if enough else None

    def _plain_round(self, index: int, speed_state: WindSpeedState, count: int) -> WindSpeedState:
        tally = add_plain_samples(
            self.samplings[index], speed_state.tally, count, self.goal.threshold
        )
        return speed_state.replace(tally=tally)

    def _learn(self, index: int, speed_state: WindSpeedState, threshold: float) -> WindSpeedState:
        sampling = self.samplings[index]
        assert sampling.problem.process is not None
        gust = learn_gust(sampling, sampling.problem.process, threshold)
        speed_state = speed_state.replace(
            gust=gust, other_evaluations=_training_evaluations(speed_state)
        )
        if gust and covers_pilot_run(
            self._mixture(index, speed_state), self._subset(index), speed_state.scout
        ):
            return speed_state
        return speed_state.replace(gust=None, gust_rejected=True)

    def _gust_round(
        self, index: int, speed_state: WindSpeedState, threshold: float, count: int
    ) -> WindSpeedState:
        tally = speed_state.tally or empty_histogram(
            speed_state.scout.levels[0].response, self.goal.threshold
        )
        speed_state = speed_state.replace(
            tally=(tally := self._mixture(index, speed_state).add_round(tally, count))
        )
        pilot_estimate = at(partial(subset_exceedance, speed_state.scout), threshold)
        if not has_degenerated(
            at(wind_speed_estimate(speed_state), threshold), tally.samples, pilot_estimate
        ):
            return speed_state
        spent = speed_state.other_evaluations + tally.samples
        return speed_state.replace(
            gust=None, tally=None, gust_rejected=True, other_evaluations=spent
        )

    def _subset_level(
        self, index: int, speed_state: WindSpeedState, threshold: float
    ) -> WindSpeedState:
        run = self._subset(index, len(speed_state.runs)).add_level(speed_state.open_run)
        if self._is_short(run, threshold):
            return speed_state.replace(open_run=run)
        return speed_state.replace(runs=(*speed_state.runs, run), open_run=SubsetRun())

    def _subset(self, index: int, run: int | None = None) -> SubsetSimulation:
        """The pilot run if `run` is None, or else one of the full runs that follow it."""
        settings, sampling = self.settings, self.samplings[index]
        samples = settings.level_samples
        if run is None and settings.method == "auto":
            # A pilot run that is used to check importance sampling keeps its full size.
            samples = PILOT_SAMPLES if sampling.problem.process else min(samples, PILOT_SAMPLES)
        return SubsetSimulation(
            sampling.branch(f"subset {run}"),
            samples,
            settings.level_probability,
            published=settings.method == "published",
        )

    def _mixture(self, index: int, speed_state: WindSpeedState) -> Mixture:
        sampling = self.samplings[index].branch("gusts")
        assert sampling.problem.process is not None and speed_state.gust is not None
        return Mixture(sampling, sampling.problem.process, speed_state.gust)


def _training_evaluations(speed_state: WindSpeedState) -> int:
    return LEARNING_EVALUATIONS + INSPECTED_PER_LEVEL * len(speed_state.scout.levels)


def _beyond(rising: Floats, threshold: float, most: int) -> slice:
    first = min(int(np.searchsorted(rising, threshold)), rising.size - 1)
    return slice(first, first + most)
