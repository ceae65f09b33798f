"""The estimate, the exceedance curve and their diagnostics, computed from the sampling state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.core.units import grouped
from solver.reliability.checkpoint import WindSpeedState, WindSpeedStates
from solver.reliability.exceedance import Estimate, at, crossing, mean_of
from solver.reliability.result import (
    ExceedanceCurve,
    LevelSummary,
    LevelThreshold,
    ReliabilityAnswer,
    Repeat,
    SpeedShare,
)
from solver.reliability.settings import ReliabilitySettings
from solver.reliability.speed_estimates import (
    ReliabilityGoal,
    goal_threshold,
    response_span,
    subset_runs,
    total_estimate,
    wind_speed_estimate,
)
from solver.reliability.subset import is_stalled

_CURVE_POINTS = 160
_PLOTTED_RESPONSES = 500
_STUCK = 0.1
_ROUGH_COV = 0.5


@dataclass(frozen=True)
class PooledEstimate:
    """The mean of some independent estimates of one goal."""

    goal: ReliabilityGoal
    estimates: Sequence[WindSpeedStates]
    weights: Sequence[float]

    @cached_property
    def estimate(self) -> Estimate:
        return mean_of(
            [total_estimate(speed_states, self.weights) for speed_states in self.estimates]
        )

    @cached_property
    def speed_states(self) -> list[WindSpeedState]:
        return [speed_state for speed_states in self.estimates for speed_state in speed_states]

    @cached_property
    def span(self) -> tuple[float, float]:
        return response_span(self.speed_states)

    @cached_property
    def answer(self) -> ReliabilityAnswer:
        threshold = goal_threshold(self.goal, self.estimate, self.span)
        found = at(self.estimate, threshold)
        answer = ReliabilityAnswer(
            threshold=threshold,
            probability=found.probability,
            cov=found.cov,
            lower=found.lower,
            upper=found.upper,
            seeks_threshold=self.goal.probability is not None,
        )
        if self.goal.probability is not None:
            return self._with_threshold_band(answer, self.goal.probability)
        if found.probability > 0:
            return answer
        # A Monte Carlo count of zero is a valid estimate, and stays unbiased when averaged.
        is_count = not self.speed_states[0].scout.levels
        return answer.replace(is_bound=True, probability=0.0 if is_count else found.upper)

    def _with_threshold_band(
        self, answer: ReliabilityAnswer, probability: float
    ) -> ReliabilityAnswer:
        low = crossing(lambda x: self.estimate(x).lower, probability, self.span)
        high = crossing(lambda x: self.estimate(x).upper, probability, self.span)
        is_bound = answer.threshold >= self.span[1]
        return answer.replace(
            probability=probability,
            cov=None if is_bound else answer.cov,
            threshold_lower=low,
            threshold_upper=high if high < self.span[1] else None,
            is_bound=is_bound,
        )

    @cached_property
    def curve(self) -> ExceedanceCurve:
        """The exceedance curve over the sampled range. A lifetime curve omits the lowest loads."""
        low, high = self.span
        if len(self.weights) > 1:
            median = crossing(
                lambda x: self.estimate(x).probability, sum(self.weights) / 2, self.span
            )
            low = max(low, min(median, self.answer.threshold))
        thresholds = np.linspace(low, high, _CURVE_POINTS)
        if low < self.answer.threshold < high:
            thresholds = np.union1d(thresholds, [self.answer.threshold])
        found = self.estimate(thresholds)
        falling = np.minimum.accumulate(found.probability)
        is_near = falling >= self.answer.probability / 100
        kept = (falling > 0) & (is_near | (thresholds <= self.answer.threshold))
        return ExceedanceCurve(
            threshold=thresholds[kept],
            probability=falling[kept],
            lower=np.minimum(found.lower, falling)[kept],
            upper=found.upper[kept],
        )

    def as_repeat(self) -> Repeat:
        evaluations = sum(speed_state.evaluations for speed_state in self.speed_states)
        return Repeat(answer=self.answer, curve=self.curve, evaluations=evaluations)

    def rungs(self, level_probability: float) -> Iterator[LevelThreshold]:
        answer, probability, below = self.answer, level_probability, -np.inf
        while probability > max(answer.probability, self.curve.probability[-1]) * (1 + 1e-9):
            threshold = crossing(lambda x: self.estimate(x).probability, probability, self.span)
            if below < threshold < answer.threshold and probability < self.curve.probability[0]:
                yield LevelThreshold(threshold=threshold, probability=float(f"{probability:.12g}"))
            probability, below = probability * level_probability, threshold
        if not answer.is_bound:
            yield LevelThreshold(threshold=answer.threshold, probability=answer.probability)

    def shares(self, speeds: Sequence[float], published: bool) -> list[SpeedShare]:
        """Where nothing failed, the shares are those of the highest response sampled."""
        threshold = min(self.answer.threshold, self.span[1])
        by_speed = list(zip(*self.estimates, strict=True))
        estimates = [
            mean_of([wind_speed_estimate(speed_state) for speed_state in same]) for same in by_speed
        ]
        parts = np.multiply(self.weights, [at(each, threshold).probability for each in estimates])
        return [
            SpeedShare(
                speed=speeds[index],
                time_share=self.weights[index],
                probability=at(estimates[index], self.answer.threshold).probability,
                failure_share=parts[index] / (parts.sum() or 1),
                estimator=_estimator_name(same[0], published),
                evaluations=sum(speed_state.evaluations for speed_state in same),
            )
            for index, same in enumerate(by_speed)
        ]

    def warnings(self, settings: ReliabilitySettings) -> Iterator[str]:
        """Warnings about the quality of a finished estimate."""
        answer = self.answer
        runs = [
            run
            for speed_state in self.speed_states
            if not speed_state.tally
            for run in subset_runs(speed_state)
        ]
        rates = [level.acceptance or 0 for run in runs for level in run.levels[1:]]
        if answer.is_bound:
            if not runs:
                remedy = "Use more samples, or the automatic method."
            elif all(is_stalled(run, settings.level_probability) for run in runs):
                remedy = "The response stopped increasing, so it may have an upper limit."
            else:
                remedy = "Increase the maximum number of levels or runs."
            yield f"No sample reached the target, so the result is only a bound. {remedy}"
        elif settings.method == "auto" and (answer.cov or 0) > settings.target_cov:
            yield (
                f"The limit of {grouped(settings.max_evaluations)} runs was reached "
                "with an error of "
                f"{answer.cov:.0%}, above the target of {settings.target_cov:.1%}. Increase the "
                "limit and resume."
            )
        elif (answer.cov or 0) > _ROUGH_COV:
            yield f"The error is {answer.cov:.0%}, so this is a rough estimate. Use more samples."
        if rates and min(rates) < _STUCK:
            yield (
                f"In one level the Markov chains had an acceptance rate of only {min(rates):.0%}, "
                "so they may be stuck. Repeat the run, or use more samples per level."
            )
        if any(speed_state.gust_rejected for speed_state in self.speed_states):
            yield (
                "A single gust shape does not explain the failures, so subset simulation, which "
                "is slower, was used instead of importance sampling."
            )

    def disagreements(self, checks: Sequence["PooledEstimate"]) -> Iterator[str]:
        threshold = self.answer.threshold
        ours = at(self.estimate, threshold)
        for theirs in (at(check.estimate, threshold) for check in checks):
            if theirs.lower > ours.upper or theirs.upper < ours.lower:
                yield "The 95 % intervals of the result and the Monte Carlo check do not overlap."


def level_summaries(speed_state: WindSpeedState) -> Iterator[LevelSummary]:
    for level in subset_runs(speed_state)[0].levels:
        size = level.response.size
        kept = np.linspace(0, size - 1, min(size, _PLOTTED_RESPONSES)).round().astype(int)
        responses = np.sort(level.response)[kept]
        yield LevelSummary(floor=level.floor, acceptance=level.acceptance, responses=responses)


def _estimator_name(speed_state: WindSpeedState, published: bool) -> str:
    if speed_state.tally is not None:
        return "importance sampling" if speed_state.gust else "Monte Carlo"
    return "subset simulation on phases" if published else "subset simulation"
