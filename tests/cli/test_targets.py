import numpy as np
import pytest

from solver.core.units import YEAR
from solver.project.storage import load_project
from solver.studies.rig.targets import targets_are_stale


def amplitudes(found):
    return np.array([station["target_knm"] for station in found["stations"]])


@pytest.fixture
def table(tmp_path):
    (tmp_path / "t.csv").write_text("position [m],range [kN m],mean [kN m]\n0,800,300\n10,200,0\n")
    return tmp_path / "t.csv"


def test_a_table_is_converted_and_written(spanwise, table, tmp_path):
    assert amplitudes(spanwise.json("targets", table)).tolist() == [400, 100]
    flags = ("--direction", "edge", "--cycles", 1e6, "--table-cycles", 1e7, "--exponent", 5)
    found = spanwise.json("targets", table, *flags, "--factors", "--out", tmp_path / "o.csv")
    assert amplitudes(found)[0] == pytest.approx(400 * 10**0.2 * 1.15 * 1.1 * 1.05)
    again = spanwise.json("targets", tmp_path / "o.csv")
    assert amplitudes(again) == pytest.approx(amplitudes(found))
    assert [again[key] for key in ("direction", "cycles", "exponent")] == ["edge", 1e6, 5]


def test_goodman_raises_only_a_target_that_has_a_mean(spanwise, table):
    root, outer = spanwise.json("targets", table, "--goodman")["stations"]
    assert root["zero_mean_knm"] == pytest.approx(400 + 300 / 2e6**0.1)
    assert outer["zero_mean_knm"] == pytest.approx(100)


def test_a_target_that_rises_outboard_is_queried(spanwise, table):
    table.write_text("position [m],amplitude [kN m]\n0,800\n30,500\n6,200\n")
    assert "rises toward the tip at 30 m" in spanwise.json("targets", table)["warnings"][-1]


def test_the_example_needs_no_flags(spanwise):
    assert "amplitudes, m = 10, N = " in spanwise("targets", "example:nrel-5mw")[1]
    assert "--simulate" in spanwise.refusal("targets", "example:nrel-5mw", "--life", 25)


def test_imported_series_are_weighted_over_the_climate(spanwise, tmp_path):
    time, paths = np.arange(0, 100.01, 0.25), [tmp_path / "8.csv", tmp_path / "10.csv"]
    for path, wind in zip(paths, (8, 10), strict=True):
        rows = np.column_stack([time, wind + 0 * time, 7 + wind * np.cos(2 * np.pi * time)])
        np.savetxt(path, rows, delimiter=",", header="time,wind [m/s],My [MN m]", comments="")
    flags = (
        "--flap",
        "My",
        4,
        "--weibull-scale",
        10,
        "--life",
        1,
        "--save",
        tmp_path / "p.spanwise",
    )
    found = spanwise.json("targets", paths[0], "--loads", paths[1], *flags)
    shares = -np.diff(np.exp(-(np.array([0.7, 0.9, 1.1]) ** 2)))
    expected = (YEAR * shares @ np.array([8e3, 1e4]) ** 10 / 2e6) ** 0.1
    assert found["stations"] == [
        pytest.approx({"position_m": 4, "target_knm": expected, "mean_knm": 7e3})
    ]
    assert "No m is given for the flap time series; 10 is assumed." in found["assumptions"]
    saved = load_project(tmp_path / "p.spanwise")
    assert not targets_are_stale(saved, "flap")
    assert targets_are_stale(saved.updated({"wind.climate.scale": 8.0}), "flap")
    longer = spanwise.json("targets", tmp_path / "p.spanwise", "--life", 2)
    assert amplitudes(longer) == pytest.approx(expected * 2**0.1)


def test_openfast_root_channels_need_no_map(spanwise, shared_data):
    path = shared_data / "openfast/cases/A_fixed_15mps/A_fixed_15mps.outb"
    found = spanwise.json("targets", path, "--skip", 60, "--winds", 15)
    seconds = 20 * YEAR * -np.diff(np.exp(-((np.array([14, 16]) / 9.59) ** 2)))[0]
    one_hertz = spanwise.json("rainflow", path, "--channel", "RootMyb1", "--start", 60)["del"]
    assert amplitudes(found) == pytest.approx(one_hertz / 2 * (seconds / 2e6) ** 0.1)
    assert "too low" in found["warnings"][0]


def test_simulated_targets_do_not_depend_on_the_workers(spanwise):
    flags = ("example:nrel-5mw", "--simulate", "--runs", 1, "--bin-width", 8, "--direction", "edge")
    alone, shared = (spanwise.json("targets", *flags, "--workers", count) for count in (1, 2))
    assert alone == shared
    assert (np.diff(amplitudes(alone)) < 0).all()
    # The blade's weight, 3 560 kN m at the root, reverses about 1e8 times in the life.
    assert 1.0 < amplitudes(alone)[0] / (3560 * (1e8 / alone["cycles"]) ** 0.1) < 1.4


def test_an_imported_rotor_needs_no_flags_but_for_speed(spanwise, shared_data):
    deck = shared_data / "openfast/cases/A_fixed_15mps/A_fixed_15mps.fst"
    found = spanwise.json("targets", deck, "--runs", 1, "--bin-width", 10)
    assert found["source"].startswith("3 simulated time series")
    assert len(found["stations"]) == 15


def test_simulating_one_direction_keeps_the_other_s_table_and_its_own_seed(spanwise, tmp_path):
    saved, quick = tmp_path / "a.spanwise", ("--runs", 1, "--bin-width", 10)
    edge = ("--direction", "edge")
    spanwise.json("targets", "example:nrel-5mw", "--simulate", *edge, *quick, "--save", saved)
    again = spanwise.json("targets", saved, *edge, "--seed", 7, "--save", saved)
    assert again["source"].endswith("seed 7")
    assert "Placeholder" in spanwise.json("targets", saved, "--direction", "flap")["source"]


def test_a_table_s_basis_is_not_declared_for_the_other_direction(spanwise, tmp_path):
    edge, saved = tmp_path / "edge.csv", tmp_path / "a.spanwise"
    edge.write_text("position [m],amplitude [kN m]\n0,4000\n")
    read = spanwise.json(
        "targets", "example:nrel-5mw", "--loads", edge, "--table-cycles", 1e7, "--save", saved
    )
    assert (read["direction"], read["cycles"]) == ("edge", 1e7)
    assert spanwise.json("targets", saved, "--direction", "flap")["cycles"] == 2e6


def test_a_flag_that_would_do_nothing_is_refused(spanwise, table):
    assert "--life" in spanwise.refusal("targets", table, "--life", 25)
    assert "--skip" in spanwise.refusal("targets", table, "--skip", 60)
    assert "--simulate" in spanwise.refusal("targets", table, "--simulate")
