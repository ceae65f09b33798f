import pytest

from solver.assessment.indicators import MEASURES
from solver.project.slots.assessment import SIMULATED
from solver.project.storage import load_project, save_project
from solver.studies.examples.catalogue import load_example


def test_the_published_totals_and_priorities(spanwise):
    found = spanwise.json("assess", "example:turbine-comparison")
    assert [(t["name"], round(t["score"], 2), t["grade"]) for t in found["turbines"]] == [
        ("5 MW", 79.93, "good"),
        ("6.2 MW", 74.80, "good"),
    ]
    assert found["weights"]["D12"] == 0.152
    assert found["levels"][-1] == ["D12"]
    assert round(found["matrices"][0]["priorities"]["D5 Power"], 3) == 0.335


def test_tree_weights_are_group_times_local(spanwise):
    weights = spanwise.json("assess", "example:turbine-comparison", "--weights", "tree")["weights"]
    assert weights["D21"] == pytest.approx(0.355 * 0.411, abs=5e-4)


def test_all_eleven_indicators_are_simulated_for_both_machines_and_saved(spanwise, tmp_path):
    path = tmp_path / "short.spanwise"
    save_project(load_example("turbine-comparison").updated({"wind.duration": 100.0}), path)
    five, six = spanwise.json("assess", path, "--scores", "simulated", "--save", path)["turbines"]
    assert len(five["indicators"]) == len(six["indicators"]) == len(MEASURES) == 11
    assert all(five["indicators"][code] != six["indicators"][code] for code in five["indicators"])
    assert five["indicators"]["D51"] == pytest.approx(5e6 / (350_000 + 249_718), rel=0.01)
    assert 1 < five["indicators"]["D31"] < 1.2
    saved = load_project(path)
    assert saved.fresh_result(SIMULATED).turbines[1].values["blade_length"] > 74
    assert not saved.updated({"assessment.weights": "tree"}).is_stale(SIMULATED)
    assert saved.updated({"gearbox.low_speed.pin_error": 0.0}).is_stale(SIMULATED)
