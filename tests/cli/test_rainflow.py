import numpy as np
import pytest

from solver.fatigue.rainflow import count_cycles
from solver.studies.response import rainflow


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
    assert "binned" in found["warnings"][0]


def test_a_project_s_own_simulation(spanwise):
    simulated = spanwise.json("simulate", "example:nrel-5mw")["channels"]["root_out_of_plane_knm"]
    found = spanwise.json("rainflow", "example:nrel-5mw", "--channel", "root_out_of_plane_knm")
    assert found["del"] == pytest.approx(simulated["del"], rel=1e-5)


@pytest.mark.parametrize(
    ("text", "cycles", "warning"),
    [
        ("0,1\n0.5,4\n1,1\n", 1, "taken as time in seconds"),
        ("1.250\n4.250\n1.250\n", 1, "no time"),
        ("step,load\n0,1\n1,4\n2,1\n", 1, "no time"),
        ("time,x\n0,1\n2,4\n0,4\n2,1\n", 4, "runs backward"),
        ("time,x\n0,1\n1,2\n2,4\n1000,1\n", 1000, "a gap of 998 s"),
    ],
)
def test_a_plain_file_needs_no_flags_and_says_what_was_assumed(
    spanwise, tmp_path, text, cycles, warning
):
    (tmp_path / "a.csv").write_text(text)
    found = spanwise.json("rainflow", tmp_path / "a.csv")
    assert found["del"] == pytest.approx(3 / cycles**0.1)
    (said,) = found["warnings"]
    assert warning in said


def test_a_rate_takes_the_place_of_the_file_s_time(spanwise, astm):
    assert spanwise.json("rainflow", astm, "--rate", 4)["equivalent_cycles"] == 2


def test_openfast_s_start_up_is_named_unless_it_is_left_out(spanwise, shared_data):
    path = shared_data / "openfast/cases/A_fixed_15mps/A_fixed_15mps.outb"
    whole = spanwise.json("rainflow", path, "--channel", "RootMyc1")
    settled = spanwise.json("rainflow", path, "--channel", "RootMyc1", "--skip", 60)
    assert "start-up" in whole["warnings"][0]
    assert (settled["duration_s"], settled["warnings"]) == (pytest.approx(600), [])
