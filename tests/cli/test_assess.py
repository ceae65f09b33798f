import numpy as np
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
    save_project(load_example("turbine-comparison").updated({"wind.duration": 80.0}), path)
    five, six = spanwise.json("assess", path, "--scores", "simulated", "--save", path)["turbines"]
    assert len(five["indicators"]) == len(six["indicators"]) == len(MEASURES) == 11
    assert all(five["indicators"][code] != six["indicators"][code] for code in five["indicators"])
    assert five["indicators"]["D51"] == pytest.approx(5e6 / (350_000 + 249_718), rel=0.01)
    assert five["gearbox"]["reliability"]["bearing"][-1] == five["indicators"]["D21"]
    assert 1 < five["indicators"]["D31"] < 1.2
    saved = load_project(path)
    assert saved.fresh_result(SIMULATED).turbines[1].values["blade_length"] > 74
    assert not saved.updated({"assessment.weights": "tree"}).is_stale(SIMULATED)
    assert saved.updated({"gearbox.low_speed.pin_error": 0.0}).is_stale(SIMULATED)


def test_the_text_gives_the_levels(spanwise):
    _, text, _ = spanwise("assess", "example:turbine-comparison")
    assert ["5", "D12"] in [line.split() for line in text.splitlines()]


def test_a_sea_flag_calls_for_simulated_scores_and_stand_ins_are_named(spanwise):
    found = spanwise.json("assess", "example:turbine-comparison", "--duration", 70, "--hs", 2)
    assert found["turbines"][0]["indicators"]["D41"] < 0.5
    assert "6.2 MW: This machine is a placeholder, scaled from the NREL 5 MW." in found["warnings"]


def test_the_gearbox_verb_gives_stresses_lives_and_curves(spanwise):
    flags = ("--duration", 70, "--pin-error", 0, "--life", 25)
    found = spanwise.json("gearbox", "example:floating-5mw", *flags)
    assert found["load_sharing"]["Low-speed"] == 1 < found["load_sharing"]["Intermediate"]
    curves, bearings = found["reliability"], found["bearings"]
    assert curves["age_years"][-1] == pytest.approx(25)
    assert curves["bearing"][-1] == pytest.approx(np.prod([b["reliability"] for b in bearings]))
    assert 1000 < found["gears"][0]["contact_stress_mpa"] < 1200
    assert "L10 life [years]" in spanwise("gearbox", "example:floating-5mw", *flags)[1]


def test_a_climate_that_always_blows_in_one_bin_is_that_mean_wind(spanwise, tmp_path):
    path, sharp = tmp_path / "sharp.spanwise", {"shape": 5.0, "scale": 4.0}
    changes = {f"wind.climate.{name}": value for name, value in sharp.items()}
    share = np.exp(-((3 / 4) ** 5))
    changes |= {"wind.duration": 64.0, "gearbox.durability.running_share": share}
    save_project(load_example("nrel-5mw").updated(changes), path)
    climate = spanwise.json("gearbox", path, "--climate")["bearings"][0]
    single = spanwise.json("gearbox", path, "--wind", 3 + 22 / 12)["bearings"][0]
    assert climate["life_years"] == pytest.approx(single["life_years"], rel=0.01)
    assert "--climate" in spanwise.refusal("gearbox", path, "--climate", "--wind", 9)
    assert "runs from 3 to 25 m/s" in spanwise.refusal("assess", path, "--wind", 2)
