"""The floating turbine against OpenFAST's free decays and its case D."""

import json

import numpy as np
import pytest

from solver.formats.series.reader import read_series
from solver.project.slots.offshore import FLOATING
from solver.project.storage import load_project

CASE = "D_floating_15mps"
MEANS = {"platform_surge_m": "PtfmSurge", "platform_pitch_deg": "PtfmPitch"}
MEANS |= {f"fairlead_tension_{line}_kn": f"FAIRTEN{line}" for line in (1, 2, 3)}
DEVIATIONS = {"platform_pitch_deg": "PtfmPitch", "nacelle_acceleration_x_mps2": "NcIMUTAxs"}
MEAN_TOLERANCES = {"PtfmSurge": 0.018, "PtfmPitch": 0.027}
MEAN_TOLERANCES |= {f"FAIRTEN{line}": 0.004 for line in (1, 2, 3)}
DEVIATION_TOLERANCES = {"PtfmPitch": 0.05, "NcIMUTAxs": 0.009}


@pytest.fixture(scope="module")
def openfast(shared_data):
    return shared_data / "openfast"


@pytest.fixture(scope="module")
def reference(openfast):
    return json.loads((openfast / "reference.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("flags", [(), ("--strip",)])
def test_the_examples_decay_periods(spanwise, reference, flags):
    periods = spanwise.json("float", "example:floating-5mw", "--decay", *flags)["periods_s"]
    for freedom in ("surge", "heave", "pitch", "yaw"):
        expected = reference["free_decay"][freedom]["period_s"]
        assert periods[freedom] == pytest.approx(expected, rel=0.015)


def test_the_decay_deck_with_its_own_tables_and_catenaries(spanwise, openfast, reference):
    found = spanwise.json("float", openfast / "cases/D_decay_pitch/D_decay_pitch.fst", "--decay")
    for freedom in ("surge", "heave", "pitch", "yaw"):
        expected = reference["free_decay"][freedom]
        assert found["periods_s"][freedom] == pytest.approx(expected["period_s"], rel=0.002)
        ratio = expected["fit_damping_ratio"]
        tolerance = 0.135 if freedom == "surge" else 0.016
        assert found["damping_ratios"][freedom] == pytest.approx(ratio, rel=tolerance)


@pytest.mark.parametrize("from_deck", [False, True])
def test_case_d_on_its_wind_and_waves(spanwise, openfast, reference, tmp_path, from_deck):

    output, saved = openfast / "cases" / CASE / f"{CASE}.outb", tmp_path / "d.spanwise"
    channels = spanwise.json(
        "float",
        output.with_suffix(".fst") if from_deck else "example:floating-5mw",
        *("--wind-file", openfast / "Wind" / "kaimal_15mps_classA.bts"),
        *("--wave-file", output, "--save", saved),
    )["channels"]
    expected = reference["cases"][CASE]["channels"]
    for ours, theirs in MEANS.items():
        mean = expected[theirs]["mean"] / (1e3 if expected[theirs]["unit"] == "N" else 1)
        assert channels[ours]["mean"] == pytest.approx(mean, rel=MEAN_TOLERANCES[theirs])
    for ours, theirs in DEVIATIONS.items():
        tolerance = DEVIATION_TOLERANCES[theirs]
        assert channels[ours]["std"] == pytest.approx(expected[theirs]["std"], rel=tolerance)
    result, series = load_project(saved).fresh_result(FLOATING), read_series(output)
    histories = {f"platform_{name}": f"Ptfm{name.title()}" for name in ("surge", "heave", "pitch")}
    for ours, theirs in (histories | {"fairlead_tension_1": "FAIRTEN1"}).items():
        assert np.corrcoef(result.history(ours), series[theirs][600:])[0, 1] > 0.985
