import numpy as np
import pytest

from solver.fatigue.rainflow import count_cycles
from solver.studies import rainflow


@pytest.fixture
def astm(tmp_path):
    rows = (f"{at},{value}" for at, value in enumerate([-2, 1, -3, 5, -1, 3, -4, 4, -2]))
    (tmp_path / "a.csv").write_text("\n".join(["time [s],load [kN m]", *rows]))
    return tmp_path / "a.csv"


def test_the_cycles_and_the_equivalent_range(spanwise, astm):
    found = spanwise.json("rainflow", astm, "--channel", "load", "--exponent", 3, "--cycles", 2)
    assert found["del"] == pytest.approx(((13.5 + 96 + 108 + 512 + 364.5) / 2) ** (1 / 3))
    assert found["cycles"][0] == {"range": 3, "mean": -0.5, "count": 0.5}


def test_the_text_states_its_basis(spanwise, astm):
    assert "A range, not an amplitude; m = 10, N = 8" in spanwise("rainflow", astm)[1]


def test_bad_input(spanwise, astm):
    assert 'no channel named "x"; it has "load"' in spanwise.refusal(
        "rainflow", astm, "--channel", "x"
    )
    assert "--exponent" in spanwise.refusal("rainflow", astm, "--exponent", 0)
    assert "--cycles" in spanwise.refusal("rainflow", astm, "--cycles", 0)
    assert "no samples" in spanwise.refusal("rainflow", astm, "--start", 100)


def test_too_many_cycles_are_merged_without_losing_damage(spanwise, tmp_path, monkeypatch):
    monkeypatch.setattr(rainflow, "MAX_LISTED", 2000)
    signal = np.random.default_rng(0).normal(size=30_000)
    np.savetxt(tmp_path / "a.csv", signal)
    found = spanwise.json("rainflow", tmp_path / "a.csv", "--cycles", 1e3)
    assert found["del"] == pytest.approx(count_cycles(signal).equivalent_range(10, 1e3), rel=1e-12)
    assert len(found["cycles"]) < 4200
    assert "cells" in found["warnings"][0]


def test_a_project_s_own_simulation(spanwise):
    simulated = spanwise.json("simulate", "example:nrel-5mw")["channels"]["root_out_of_plane_knm"]
    found = spanwise.json("rainflow", "example:nrel-5mw", "--channel", "root_out_of_plane_knm")
    assert found["del"] == pytest.approx(simulated["del"], rel=1e-5)
