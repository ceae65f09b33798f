"""A prediction of the total number of runs in an estimate, for the progress bar."""

import math

import numpy as np

from solver.reliability.checkpoint import SubsetRun, Tracks
from solver.reliability.estimator import SCOUT_SAMPLES, Estimator
from solver.reliability.exceedance import at
from solver.reliability.learning import LEARNING_EVALUATIONS
from solver.reliability.speed_estimates import total_estimate
from solver.reliability.subset import next_floor

_USUAL_LEVELS = 4


def expected_evaluations(estimator: Estimator, tracks: Tracks) -> float:
    settings, speeds = estimator.settings, len(estimator.weights)
    if settings.method == "mc":
        return settings.monte_carlo_samples
    is_auto = settings.method == "auto"
    size = SCOUT_SAMPLES if is_auto else settings.level_samples
    levels = min(_expected_levels(estimator, tracks), settings.max_levels)
    scouting = speeds * size * (1 + (levels - 1) * (1 - settings.level_probability))
    if not is_auto:
        return scouting
    # One weighted sample's variance over the probability squared is usually about levels squared.
    sampling = LEARNING_EVALUATIONS + levels**2 / settings.target_cov**2
    total = scouting + math.sqrt(speeds) * sampling
    refined = [track for track in tracks if track.tally or track.runs]
    if len(refined) >= math.sqrt(speeds):
        found = at(total_estimate(tracks, estimator.weights), estimator.threshold(tracks))
        if found.probability > 0:
            excess = found.variance / (settings.target_cov * found.probability) ** 2
            spent = sum(track.evaluations - track.scout.evaluations for track in refined)
            total = sum(track.evaluations for track in tracks) + spent * max(excess - 1, 0)
    return min(total, settings.max_evaluations)


def _expected_levels(estimator: Estimator, tracks: Tracks) -> float:
    threshold, probability = estimator.goal
    share = estimator.settings.level_probability
    if probability is not None:
        return math.ceil(math.log(probability) / math.log(share))
    scouts = [track.scout for track in tracks if track.scout.levels]
    assert threshold is not None
    return min((_levels_to(threshold, run, share) for run in scouts), default=_USUAL_LEVELS)


def _levels_to(threshold: float, run: SubsetRun, share: float) -> float:
    """The number of levels needed, extrapolated from the increase over the last level."""
    level = run.levels[-1]
    floor, _ = next_floor(level, share)
    rise = floor - (np.median(level.response) if level.floor is None else level.floor)
    return len(run.levels) + (np.ceil(max(threshold - floor, 0) / rise) if rise > 0 else 0)
