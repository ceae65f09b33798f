import pytest

from solver.project.slots.storm import STORM_SWEEP
from solver.project.storage import load_project

EXAMPLE = "example:nh1500-storm"


def test_the_example_gives_both_domains(spanwise):
    result = spanwise.json("storm", EXAMPLE, "--runs", 1)
    assert (result["wind"], result["exposure_s"], result["unstable"]) == (30, 3, False)
    assert "root_flapwise_knm" in result["channels"]
    for sizes in result["channels"].values():
        assert sizes["mean"] < sizes["time_domain"] < sizes["ten_minutes"]
        assert sizes["mean"] < sizes["frequency_domain"]


def test_a_sweep_over_pitch_finds_the_flat_blade_worst_and_is_saved(spanwise, tmp_path):
    flags = ("--sweep", "pitch", "--pitch-step", 90, "--runs", 1)
    result = spanwise.json("storm", EXAMPLE, *flags, "--save", tmp_path / "swept.spanwise")
    assert [case["pitch_deg"] for case in result["cases"]] == [0, 90]
    worst = result["worst"]
    assert worst["pitch_deg"] == 0
    size = worst["channels"]["root_flapwise_knm"]["time_domain"]
    assert size == pytest.approx(result["cases"][0]["root_flapwise_knm"])
    kept = load_project(tmp_path / "swept.spanwise").fresh_result(STORM_SWEEP)
    assert kept.sizes["flapwise"].max() == pytest.approx(1e3 * size)


def test_too_many_cases_are_refused(spanwise):
    steps = ("--direction-step", 1, "--azimuth-step", 1)
    assert "limit is 5\u202f000" in spanwise.refusal("storm", EXAMPLE, "--sweep", *steps)
