"""Exceedance estimates from the sampling state, for each wind speed and in total."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.reliability.checkpoint import SubsetRun, WindSpeedState
from solver.reliability.exceedance import Estimate, Exceedance, crossing, mean_of, weighted_sum
from solver.reliability.histogram import histogram_exceedance, histogram_span
from solver.reliability.subset_error import subset_exceedance


class ReliabilityGoal(NamedTuple):
    """Find the probability of a threshold, or the threshold of a probability. Give one."""

    threshold: float | None = None
    probability: float | None = None


def subset_runs(speed_state: WindSpeedState) -> tuple[SubsetRun, ...]:
    return speed_state.runs or (speed_state.scout,)


def wind_speed_estimate(speed_state: WindSpeedState) -> Estimate:
    if speed_state.tally is None:
        return mean_of([partial(subset_exceedance, run) for run in subset_runs(speed_state)])
    counted = partial(
        histogram_exceedance, speed_state.tally, weighted=speed_state.gust is not None
    )
    if speed_state.gust is None:
        return counted
    # Few weighted samples have low responses, so the pilot run's estimate is used there.
    typical_peak = np.quantile(speed_state.scout.levels[0].response, 0.8)
    plain = partial(subset_exceedance, speed_state.scout)
    return lambda x: Exceedance(*np.where(x < typical_peak, plain(x), counted(x)))


def total_estimate(speed_states: Sequence[WindSpeedState], weights: Sequence[float]) -> Estimate:
    return weighted_sum([wind_speed_estimate(speed_state) for speed_state in speed_states], weights)


def response_span(speed_states: Sequence[WindSpeedState]) -> tuple[float, float]:
    """The lowest and the highest response that the estimate is based on."""
    ends: list[float] = []
    for speed_state in speed_states:
        if speed_state.tally is not None:
            ends += histogram_span(speed_state.tally)
        else:
            for run in subset_runs(speed_state):
                ends += [run.levels[0].response.min(), run.levels[-1].response.max()]
    return float(min(ends)), float(max(ends))


def goal_threshold(goal: ReliabilityGoal, estimate: Estimate, span: tuple[float, float]) -> float:
    """The given threshold, or the best estimate so far of the one that is sought."""
    if goal.probability is None:
        assert goal.threshold is not None
        return goal.threshold
    return crossing(lambda x: estimate(x).probability, goal.probability, span)
