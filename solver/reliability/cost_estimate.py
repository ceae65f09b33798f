"""A prediction of the total number of runs in an estimate, for the progress bar."""

import math

import numpy as np

from solver.reliability.checkpoint import SubsetRun, WindSpeedStates
from solver.reliability.design_point import LEARNING_EVALUATIONS
from solver.reliability.estimator import PILOT_SAMPLES, Estimator
from solver.reliability.exceedance import at
from solver.reliability.speed_estimates import total_estimate
from solver.reliability.subset import next_threshold

_USUAL_LEVELS = 4


def expected_evaluations(estimator: Estimator, speed_states: WindSpeedStates) -> float:
    settings, speeds = estimator.settings, len(estimator.weights)
    if settings.method == "mc":
        return settings.monte_carlo_samples
    is_auto = settings.method == "auto"
    size = PILOT_SAMPLES if is_auto else settings.level_samples
    levels = min(_expected_levels(estimator, speed_states), settings.max_levels)
    pilot_cost = speeds * size * (1 + (levels - 1) * (1 - settings.level_probability))
    if not is_auto:
        return pilot_cost
    # One weighted sample's variance over the probability squared is usually about levels squared.
    sampling = LEARNING_EVALUATIONS + levels**2 / settings.target_cov**2
    total = pilot_cost + math.sqrt(speeds) * sampling
    refined = [speed_state for speed_state in speed_states if speed_state.tally or speed_state.runs]
    if len(refined) >= math.sqrt(speeds):
        found = at(
            total_estimate(speed_states, estimator.weights), estimator.threshold(speed_states)
        )
        if found.probability > 0:
            excess = found.variance / (settings.target_cov * found.probability) ** 2
            spent = sum(
                speed_state.evaluations - speed_state.scout.evaluations for speed_state in refined
            )
            total = sum(speed_state.evaluations for speed_state in speed_states) + spent * max(
                excess - 1, 0
            )
    return min(total, settings.max_evaluations)


def _expected_levels(estimator: Estimator, speed_states: WindSpeedStates) -> float:
    threshold, probability = estimator.goal
    share = estimator.settings.level_probability
    if probability is not None:
        return math.ceil(math.log(probability) / math.log(share))
    pilot_runs = [speed_state.scout for speed_state in speed_states if speed_state.scout.levels]
    assert threshold is not None
    return min((_levels_to(threshold, run, share) for run in pilot_runs), default=_USUAL_LEVELS)


def _levels_to(threshold: float, run: SubsetRun, share: float) -> float:
    """The number of levels needed, extrapolated from the increase over the last level."""
    level = run.levels[-1]
    floor, _ = next_threshold(level, share)
    rise = floor - (np.median(level.response) if level.floor is None else level.floor)
    return len(run.levels) + (np.ceil(max(threshold - floor, 0) / rise) if rise > 0 else 0)
