import numpy as np
import pytest

from solver.core.errors import SolveError
from solver.reliability.checkpoint import SubsetRun
from solver.reliability.pooled_estimate import PooledEstimate
from solver.reliability.problem import ReliabilityProblem, Sampling
from solver.reliability.speed_estimates import ReliabilityGoal
from solver.reliability.subset import SubsetSimulation
from tests.reliability.known_answers import (
    Known,
    estimator_for,
    finish,
    phase_sum,
    plane,
    repeat,
    sphere,
    two_planes,
)


def findings(known, goal=None, seed=1, **settings):
    estimator = estimator_for(known, seed, goal, **settings)
    found = PooledEstimate(estimator.goal, [finish(estimator)], [1.0])
    return found, list(found.warnings(estimator.settings))


@pytest.mark.parametrize(
    ("known", "method"),
    [
        (plane(3e-4, dimension=1000), "subset"),
        (two_planes(3e-4), "subset"),
        (sphere(3e-4), "subset"),
        (phase_sum(3e-4), "published"),
    ],
    ids=["plane in 1000 dimensions", "two regions", "sphere", "phases"],
)
def test_unbiased_with_an_interval_that_holds_the_truth(known, method):
    repeats = repeat(known, 40, method=method, level_samples=500)
    assert abs(repeats.mean - 1) < 3 * repeats.standard_error
    assert repeats.coverage >= 0.9
    assert 0.6 < repeats.stated_cov / repeats.spread < 1.4


def test_the_published_budget_and_the_steered_acceptance():
    found, warnings = findings(plane(3e-4, 50), method="subset")
    levels = found.speed_states[0].scout.levels
    assert found.speed_states[0].evaluations == 3700
    assert levels[-1].acceptance == pytest.approx(0.44, abs=0.08)
    rungs = list(found.rungs(0.1))
    assert [level_threshold.probability for level_threshold in rungs[:3]] == pytest.approx(
        [0.1, 0.01, 0.001]
    )
    assert [r.threshold for r in rungs[:3]] == pytest.approx([1.282, 2.326, 3.090], abs=0.2)
    assert not warnings


@pytest.mark.parametrize("published", [False, True])
def test_every_sample_can_be_drawn_again_from_its_lineage(published):
    problem = phase_sum(1e-3, phases=20).problem
    subset, run = (
        SubsetSimulation(Sampling(problem, "lineage", 1), 53, 0.13, published),
        SubsetRun(),
    )
    for _ in range(4):
        run = subset.add_level(run)
    again = np.array([subset.normals(run, 3, index) for index in range(53)])
    assert problem.evaluate(again) == pytest.approx(run.levels[3].response)
    assert run.levels[3].response.min() >= run.levels[3].floor


def test_a_threshold_that_every_sample_passes():
    found, _ = findings(plane(1e-3, 5), ReliabilityGoal(threshold=-50), method="subset")
    assert (found.answer.probability, found.answer.cov) == (1, 0)
    assert found.speed_states[0].evaluations == 1000


def test_a_threshold_out_of_reach_gives_a_bound_at_the_level_cap():
    found, warnings = findings(
        plane(1e-3, 5), ReliabilityGoal(threshold=50), method="subset", max_levels=5
    )
    assert found.answer.is_bound and 0 < found.answer.probability < 1e-4
    assert len(found.speed_states[0].scout.levels) == 5
    assert "only a bound" in warnings[0]


@pytest.mark.parametrize("ceiling", [-10.0, 1.0, 2.0])
@pytest.mark.parametrize("method", ["subset", "auto"])
def test_a_response_with_a_ceiling_stops_early(ceiling, method):
    capped = Known(
        ReliabilityProblem(2, lambda u: np.minimum(u[:, 0], ceiling), batch=500), 3.0, 0.0
    )
    found, warnings = findings(capped, method=method)
    assert found.answer.is_bound and "may have an upper limit" in warnings[0]
    assert len(found.speed_states[0].scout.levels) <= 3
    assert found.curve.probability[0] == 1


def test_a_response_that_is_not_finite_is_an_error():
    broken = Known(ReliabilityProblem(2, lambda u: np.where(u[:, 0] > 2, np.nan, 0.0)), 3.0, 0.0)
    with pytest.raises(SolveError, match="not finite"):
        findings(broken, method="subset")


def test_the_threshold_of_a_probability_has_a_true_interval():
    known = plane(8e-6, 20)
    answers = [
        findings(
            known, ReliabilityGoal(probability=8e-6), seed, method="subset", level_samples=400
        )[0].answer
        for seed in range(30)
    ]
    # An interval with no upper end counts as a miss.
    held = [a.threshold_lower <= known.threshold <= (a.threshold_upper or -np.inf) for a in answers]
    assert np.mean(held) >= 0.9
    assert np.mean([a.threshold for a in answers]) == pytest.approx(known.threshold, abs=0.08)
