"""The fixed-speed and parked blade against OpenFAST, on its own decks and wind files."""

import json

import numpy as np
import pytest

from solver.formats.options import NO_OPTIONS
from solver.formats.series.bts import read_bts
from solver.formats.series.reader import read_series
from solver.response.run import in_blade_axes
from solver.studies.response.simulate import simulate_run
from solver.studies.sources import open_source

A, FLAT, FEATHERED = "A_fixed_15mps", "C_parked_30mps_pitch0", "C_parked_30mps_pitch90"
OUT_OF_PLANE = {"root_out_of_plane_knm": "RootMyc1", "tip_out_of_plane_m": "OoPDefl1"}
STATISTICS = {"mean": "mean", "std": "std", "max": "max", "del": "del_1hz"}


@pytest.fixture(scope="module")
def reference(shared_data):
    return json.loads((shared_data / "openfast" / "reference.json").read_text())


def deck(shared_data, case, suffix="fst"):
    return shared_data / "openfast" / "cases" / case / f"{case}.{suffix}"


@pytest.fixture
def simulated(spanwise, shared_data, reference):
    """Our channels for a case, and OpenFAST's."""

    def both(name):
        case = reference["cases"][name]
        wind = shared_data / "openfast" / case["settings"]["wind"]["file"]
        found = spanwise.json("simulate", deck(shared_data, name), "--wind-file", wind)
        return found["channels"], case["channels"]

    return both


@pytest.mark.parametrize("wind", ["11.4", "15"])
def test_the_flexible_blade_in_steady_wind(spanwise, shared_data, reference, wind):
    case = reference["steady"]["flexible_blade"][wind]
    flags = "--wind", wind, "--rpm", 12.1, "--pitch", case["pitch_deg"], "--shear", 0
    uniform = "--turbulence", "steady", "--duration", 60 + 6 * 60 / 12.1
    found = spanwise.json("simulate", deck(shared_data, A), *flags, *uniform)["channels"]
    for ours, theirs in OUT_OF_PLANE.items():
        assert found[ours]["mean"] == pytest.approx(case["channels"][theirs]["mean"], rel=0.013)


@pytest.mark.parametrize("case", [A, FLAT])
def test_out_of_plane_statistics(simulated, case):
    found, expected = simulated(case)
    for ours, theirs in OUT_OF_PLANE.items():
        for statistic, key in STATISTICS.items():
            assert found[ours][statistic] == pytest.approx(expected[theirs][key], rel=0.014)
    assert found["thrust_kn"]["mean"] == pytest.approx(
        expected["RtAeroFxh"]["mean"] / 1e3, rel=0.005
    )


@pytest.mark.parametrize("case", [A, FEATHERED])
def test_the_in_plane_equivalent_load(simulated, case):
    found, expected = simulated(case)
    load = found["root_in_plane_knm"]["del"]
    assert load == pytest.approx(expected["RootMxc1"]["del_1hz"], rel=0.028)


def test_histories_at_the_root_and_at_mid_span(shared_data):
    project = open_source(str(deck(shared_data, A)), NO_OPTIONS).project
    field = read_bts(shared_data / "openfast" / "Wind" / "kaimal_15mps_classB.bts")
    run = simulate_run(project.replace(wind=project.wind.with_record(field)))
    series = read_series(deck(shared_data, A, "outb"))
    twist = project.blade.at("twist", run.position)[10]
    pairs = {
        "RootMyb1": run.blade_moment[0, 0],
        "RootMxb1": run.blade_moment[1, 0],
        "Spn1MLyb1": in_blade_axes(run.moment[:, 10], run.pitch + twist)[0],
    }
    for name, ours in pairs.items():
        theirs = 1e3 * np.interp(run.time, series.time, series[name])
        tolerance = 0.075 if name == "RootMxb1" else 0.045
        assert np.sqrt(np.mean((ours - theirs) ** 2)) < tolerance * theirs.std(), name
