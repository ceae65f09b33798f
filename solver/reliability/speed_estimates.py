"""Exceedance estimates from the sampling state, for each wind speed and in total."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.reliability.checkpoint import SubsetRun, Track
from solver.reliability.exceedance import Estimate, Exceedance, crossing, mean_of, weighted_sum
from solver.reliability.histogram import tally_exceedance, tally_span
from solver.reliability.subset_error import subset_exceedance


class Goal(NamedTuple):
    """Find the probability of a threshold, or the threshold of a probability. Give one."""

    threshold: float | None = None
    probability: float | None = None


def subset_runs(track: Track) -> tuple[SubsetRun, ...]:
    return track.runs or (track.scout,)


def track_estimate(track: Track) -> Estimate:
    if track.tally is None:
        return mean_of([partial(subset_exceedance, run) for run in subset_runs(track)])
    counted = partial(tally_exceedance, track.tally, weighted=track.gust is not None)
    if track.gust is None:
        return counted
    # Few weighted samples have low responses, so the pilot run's estimate is used there.
    everyday = np.quantile(track.scout.levels[0].response, 0.8)
    plain = partial(subset_exceedance, track.scout)
    return lambda x: Exceedance(*np.where(x < everyday, plain(x), counted(x)))


def total_estimate(tracks: Sequence[Track], weights: Sequence[float]) -> Estimate:
    return weighted_sum([track_estimate(track) for track in tracks], weights)


def response_span(tracks: Sequence[Track]) -> tuple[float, float]:
    """The lowest and the highest response that the estimate is based on."""
    ends: list[float] = []
    for track in tracks:
        if track.tally is not None:
            ends += tally_span(track.tally)
        else:
            for run in subset_runs(track):
                ends += [run.levels[0].response.min(), run.levels[-1].response.max()]
    return float(min(ends)), float(max(ends))


def goal_threshold(goal: Goal, estimate: Estimate, span: tuple[float, float]) -> float:
    """The given threshold, or the best estimate so far of the one that is sought."""
    if goal.probability is None:
        assert goal.threshold is not None
        return goal.threshold
    return crossing(lambda x: estimate(x).probability, goal.probability, span)
