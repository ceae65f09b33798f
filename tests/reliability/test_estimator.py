from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from solver.reliability.estimator import Estimator
from solver.reliability.pooled_estimate import PooledEstimate
from solver.reliability.problem import ReliabilityProblem, Sampling
from solver.reliability.settings import ReliabilitySettings
from solver.reliability.speed_estimates import ReliabilityGoal
from tests.reliability.known_answers import (
    estimator_for,
    finish,
    peak_of_noise,
    plane,
    repeat,
    two_planes,
)


@pytest.mark.parametrize("method", ["mc", "subset", "auto"])
def test_neither_stopping_nor_the_number_of_workers_changes_the_answer(method):
    known = peak_of_noise(1e-3, steps=85)
    known = known._replace(problem=replace(known.problem, batch=64))
    settings = {"method": method, "monte_carlo_samples": 2000, "level_samples": 200}
    steps = list(estimator_for(known, 4, **settings).steps())
    for stop in (0, len(steps) - 2):
        assert finish(estimator_for(known, 4, workers=3, **settings), steps[stop]) == steps[-1]
    assert finish(estimator_for(known, 5, **settings)) != steps[-1]


def test_monte_carlo_counts_exactly_and_its_state_does_not_grow():
    known = plane(0.01, 4)
    estimator = estimator_for(known, 1, method="mc", monte_carlo_samples=5000)
    (first,), (last,) = next(estimator.steps()), finish(estimator)
    responses = known.problem.evaluate(estimator.samplings[0].draw(range(5000)))
    answer = PooledEstimate(estimator.goal, [(last,)], [1.0]).answer
    assert answer.probability == np.mean(responses >= known.threshold)
    assert answer.cov == pytest.approx(np.sqrt((1 / answer.probability - 1) / 5000))
    assert last.tally.weight.size == first.tally.weight.size
    failing = estimator.samples_beyond(0, last, known.threshold, 3)
    assert known.problem.evaluate(np.array(failing)).min() >= known.threshold


def test_monte_carlo_with_no_failure_gives_the_binomial_bound():
    estimator = estimator_for(plane(1e-12, 4), 1, method="mc", monte_carlo_samples=500)
    answer = PooledEstimate(estimator.goal, [finish(estimator)], [1.0]).answer
    assert answer.is_bound and answer.cov is None and answer.probability == 0
    assert answer.upper == pytest.approx(1 - 0.025 ** (1 / 500))


def test_monte_carlo_covers_two_regions_even_with_few_failures():
    repeats = repeat(two_planes(4e-3, 4), 60, method="mc", monte_carlo_samples=1000)
    assert repeats.coverage >= 0.9 and abs(repeats.mean - 1) < 3 * repeats.standard_error


def test_auto_counts_a_common_event_and_respects_its_budget():
    (common,) = finish(estimator_for(peak_of_noise(0.2, steps=85), 1, target_cov=0.05))
    assert common.tally is not None and common.gust is None
    limited = estimator_for(
        peak_of_noise(1e-4, steps=85), 1, target_cov=0.002, max_evaluations=2500
    )
    found = PooledEstimate(limited.goal, [finish(limited)], [1.0])
    assert 2300 <= found.speed_states[0].evaluations <= 2500
    assert "limit of 2\u202f500 runs" in next(found.warnings(limited.settings))


@pytest.mark.parametrize("method", ["subset", "auto"])
@pytest.mark.parametrize("seeks_threshold", [False, True])
def test_a_lifetime_sums_its_wind_speeds(method, seeks_threshold):
    means, weights, threshold = np.array([-3.0, 0.0, 0.5, 1.0]), (0.5, 0.3, 0.1, 0.01), 4.0
    exact = weights * ndtr(means - threshold)
    goal = (
        ReliabilityGoal(probability=exact.sum()) if seeks_threshold else ReliabilityGoal(threshold)
    )
    settings = ReliabilitySettings(method=method, target_cov=0.15)
    problems = [
        ReliabilityProblem(3, lambda u, mean=mean: u[:, 0] + mean, batch=1000) for mean in means
    ]
    estimates = []
    for seed in range(3):
        samplings = [Sampling(each, f"{seed}/{n}", 1) for n, each in enumerate(problems)]
        estimates.append(finish(Estimator(settings, goal, samplings, weights)))
    found = PooledEstimate(goal, estimates, weights)
    assert abs(found.answer.probability / exact.sum() - 1) < 3 * found.answer.cov < 0.4
    assert found.answer.threshold == pytest.approx(threshold, abs=0.08)
    shares = found.shares([5, 10, 15, 20], published=False)
    assert [s.failure_share for s in shares] == pytest.approx(exact / exact.sum(), abs=0.12)
    assert shares[0].evaluations < 3 * 7000  # The calm is left long before the level cap.
    assert np.all(np.diff(found.curve.probability) <= 0)
