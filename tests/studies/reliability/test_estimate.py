"""The study on the NREL 5 MW blade, in short records."""

import numpy as np
import pytest

from solver.core.errors import Cancelled, InputError
from solver.core.progress import Progress
from solver.core.units import DEGREE, YEAR
from solver.project.slots.reliability import RELIABILITY, resumable
from solver.project.storage import load_project, save_project
from solver.studies.examples.catalogue import load_example
from solver.studies.reliability.estimate import estimate_reliability
from solver.studies.reliability.question import pose_question
from solver.studies.response.tower_passage import tower_passage


def brief(others=None, **settings):
    short = {"wind.duration": 40.0, "response.settling_time": 10.0}
    asked = {f"reliability.{name}": value for name, value in settings.items()}
    return load_example("nrel-5mw").updated(short | asked | (others or {}))


def plain_threshold(others=None, **settings):
    """The response exceeded in one record in ten, from the same winds every time."""
    few = {"method": "mc", "monte_carlo_samples": 200, "given": "probability", "probability": 0.1}
    return estimate_reliability(brief(others, **few | settings)).answer.threshold


@pytest.fixture(scope="module")
def rare():
    return estimate_reliability(brief(given="probability", probability=4e-3, target_cov=0.08))


def test_the_estimators_agree_on_the_blade(rare):
    assert rare.estimator == "importance sampling" and rare.answer.cov <= 0.08
    at = {"moment_threshold": rare.answer.threshold}
    subset = estimate_reliability(brief(method="subset", check_samples=8000, **at))
    for other in (subset.answer, subset.check.answer):
        error = np.hypot(other.cov * other.probability, rare.answer.cov * 4e-3)
        assert abs(other.probability - 4e-3) < 3 * error


def test_a_failing_sample_and_the_span_loads_reach_the_threshold(rare):
    threshold = rare.answer.threshold
    assert rare.sample.fails and rare.sample.time[0] == pytest.approx(10, abs=0.2)
    assert threshold <= rare.sample.response.max() < 1.02 * threshold
    assert rare.loads.extreme[0] == pytest.approx(threshold, rel=0.01)
    assert np.all(np.diff(rare.loads.extreme) < 0)


def test_a_solved_station_carries_its_own_moment_of_the_same_probability():
    asked = {
        "method": "mc",
        "monte_carlo_samples": 1000,
        "given": "probability",
        "probability": 0.05,
    }
    loads = estimate_reliability(brief(span_stations=1, **asked)).loads
    station = loads.solved[-1]
    own = estimate_reliability(brief(limit_state="station_moment", station=station, **asked)).answer
    assert np.interp(station, loads.position, loads.extreme) == pytest.approx(
        own.threshold, rel=0.04
    )


def test_a_cancelled_run_is_saved_and_resumes_to_the_same_answer(tmp_path):
    project = brief(method="subset", level_samples=100, given="probability", probability=2e-4)
    partials, reports = [], []
    progress = Progress(
        lambda *report: reports.append(report), partials.append, lambda: len(reports) > 20
    )
    with pytest.raises(Cancelled):
        estimate_reliability(project, progress, workers=1)
    assert not partials[-1].finished and 0 < partials[-1].evaluations < 370
    save_project(project.with_result(RELIABILITY, partials[-1]), tmp_path / "half.spanwise")
    reopened = load_project(tmp_path / "half.spanwise")
    assert resumable(reopened) == partials[-1].gathered
    assert estimate_reliability(reopened) == estimate_reliability(project)
    assert resumable(reopened.updated({"reliability.repeats": 2})) is not None
    assert resumable(reopened.updated({"wind.shear": 0.1})) is None


@pytest.mark.parametrize(
    ("name", "limit_state"),
    [("strength", "root_moment"), ("lift", "root_moment"), ("stiffness", "tip_deflection")],
)
def test_scatter_raises_the_extreme(name, limit_state):
    scattered = plain_threshold(limit_state=limit_state, **{f"{name}_scatter": 0.3})
    assert 1.05 < scattered / plain_threshold(limit_state=limit_state) < 1.5


def test_a_strike_is_the_deflection_that_closes_the_gap_as_the_blade_passes():
    project = brief(limit_state="tower_strike", tower_margin=2.0)
    passage, _ = tower_passage(project, np.array([project.blade.length]))
    assert passage.clearance(pose_question(project).goal.threshold) == pytest.approx(2.0, abs=1e-3)
    # Shear makes the bottom of the turn the least loaded.
    at_tower, anywhere = (
        plain_threshold(limit_state=s) for s in ("tower_strike", "tip_deflection")
    )
    assert 0.5 < at_tower / anywhere < 0.95


def test_the_lifetime_weights_each_speed_by_the_climate():
    asked = {"winds": "lifetime", "speed_step": 8.0, "method": "mc", "monte_carlo_samples": 300}
    result = estimate_reliability(brief(moment_threshold=10e6, **asked))
    edges = [3.0]
    for share in result.shares:
        edges.append(2 * share.speed - edges[-1])
    at_rated = np.searchsorted(edges, 11.4)
    assert edges[-1] == pytest.approx(25) and edges[at_rated] - edges[at_rated - 1] < 0.3
    weights = -np.diff(np.exp(-((np.array(edges) / 9.59) ** 2)))
    assert [share.time_share for share in result.shares] == pytest.approx(weights)
    assert result.answer.probability == pytest.approx(
        weights @ [s.probability for s in result.shares]
    )
    assert sum(share.failure_share for share in result.shares) == pytest.approx(1)


def test_a_feathered_blade_carries_little():
    parked = {"operation.mode": "parked", "operation.pitch": 90 * DEGREE}
    assert plain_threshold(parked) < 0.3 * plain_threshold()


def test_the_controlled_turbine_replays_the_sample_that_it_counted():
    controlled = {"operation.mode": "controlled", "wind.grid_points": 5}
    asked = {"given": "probability", "probability": 0.2, "monte_carlo_samples": 10}
    result = estimate_reliability(
        brief(controlled, method="mc", limit_state="tower_strike", **asked)
    )
    sample = result.sample
    at_peak = sample.response[np.argmin(abs(sample.time - sample.peak_time))]
    assert at_peak == pytest.approx(result.answer.threshold, rel=0.01) and 1 < at_peak < 6


def test_with_no_threshold_the_fifty_year_load_is_sought_and_said():
    question = pose_question(
        load_example("nrel-5mw").updated({"reliability.moment_threshold": None})
    )
    assert question.goal.probability == pytest.approx(600 / (50 * YEAR))
    assert "No threshold is given" in question.warnings[0] and "50 years" in question.warnings[0]


@pytest.mark.parametrize(
    ("others", "settings", "message"),
    [
        ({"wind.turbulence": "steady"}, {}, "needs a random wind"),
        ({"response.settling_time": 40.0}, {}, "Duration"),
        ({}, {"limit_state": "station_moment", "station": 70.0}, "less than the blade length"),
        ({}, {"limit_state": "tower_strike", "tower_margin": 30.0}, "unloaded tip"),
        ({"operation.mode": "parked"}, {"limit_state": "tower_strike"}, "never in front of"),
        (
            {"operation.mode": "parked"},
            {"winds": "lifetime", "given": "probability", "probability": 0.01},
            "fraction of only",
        ),
        ({}, {"method": "subset", "level_samples": 100_000, "repeats": 100}, "more than the limit"),
    ],
)
def test_a_question_with_no_answer_is_refused(others, settings, message):
    with pytest.raises(InputError, match=message):
        estimate_reliability(brief(others, **settings))
