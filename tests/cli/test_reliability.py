import numpy as np
import pytest

from solver.core.errors import Cancelled
from solver.core.progress import Progress
from solver.project.slots.reliability import RELIABILITY
from solver.project.storage import load_project
from solver.studies.reliability.estimate import estimate_reliability

BRIEF = ("reliability", "example:nrel-5mw", "--duration", 90)


def test_subset_gives_rising_levels_whatever_the_workers(spanwise):
    flags = ("--method", "subset", "--samples", 100, "--threshold", 13_000)
    data = spanwise.json(*BRIEF, *flags, "--workers", 1)
    assert data == spanwise.json(*BRIEF, *flags, "--workers", 2)
    thresholds = [level["threshold"] for level in data["levels"]]
    assert np.all(np.diff(thresholds) > 0) and thresholds[-1] == 13_000
    assert 0.1 ** len(thresholds) <= data["probability"] < 0.1 ** (len(thresholds) - 1)
    assert data["evaluations"] == 100 + 90 * (len(thresholds) - 1)
    assert data["interval"][0] < data["probability"] < data["interval"][1] and data["cov"] > 0


def test_a_saved_run_is_extended_and_its_loads_are_written(spanwise, tmp_path):
    saved, table = tmp_path / "run.spanwise", tmp_path / "loads.csv"
    flags = ("--method", "mc", "--threshold", 10_000)
    spanwise.json(*BRIEF, *flags, "--samples", 100, "--save", saved)
    assert load_project(saved).fresh_result(RELIABILITY).evaluations == 100
    longer = spanwise.json("reliability", saved, "--samples", 300, "--out", table)
    assert longer["probability"] == spanwise.json(*BRIEF, *flags, "--samples", 300)["probability"]
    rows = np.loadtxt(table, delimiter=",", skiprows=4)
    assert rows[0] == pytest.approx([0, 10_000], rel=0.01) and rows[-1, 0] == 61.5


def test_a_threshold_out_of_reach_is_a_bound_in_words(spanwise):
    flags = ("--method", "subset", "--samples", 50, "--max-levels", 3, "--threshold", 1e6)
    status, out, err = spanwise(*BRIEF, *flags)
    assert status == 0 and "probability is below" in out and "only a bound" in err
    assert "covers sampling error only" in out


def test_a_return_period_is_answered_in_its_own_words(spanwise):
    flags = ("--return-period", 0.001, "--cov", 1, "--samples", 50)
    status, out, err = spanwise(*BRIEF, *flags)
    assert status == 0 and out.startswith("The root moment with a return period of 8.77 h")
    assert "Return period at this wind speed" in out
    assert "--samples applies only if it switches to subset simulation" in err


def test_an_imported_deck_needs_no_threshold(spanwise, shared_data):
    deck = shared_data / "openfast/cases/A_fixed_15mps/A_fixed_15mps.fst"
    data = spanwise.json("reliability", deck, "--duration", 90, "--method", "mc", "--samples", 300)
    assert data["probability"] == pytest.approx(0.1) and 8000 < data["threshold"] < 14_000
    assert any("No threshold is given" in warning for warning in data["warnings"])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--threshold", -5), "--threshold"),
        (("--samples", 3), "--samples: must be at least 20"),
        (("--threshold", 9000, "--probability", 0.01), "only one"),
        (("--limit", "tip_deflection", "--threshold", 9000), "does not apply"),
        (("--cov", 0), "--cov"),
    ],
)
def test_bad_flags_are_named(spanwise, flags, message):
    assert message in spanwise.refusal(*BRIEF, *flags)


def test_an_interrupted_run_is_printed_and_saved(spanwise, monkeypatch, tmp_path):
    def interrupted(project, progress, workers):
        def keep_then_stop(result):
            progress.partial(result)
            raise Cancelled

        return estimate_reliability(project, Progress(on_partial=keep_then_stop), workers)

    monkeypatch.setattr("solver.cli.verbs.turbine.reliability.estimate_reliability", interrupted)
    status, out, _ = spanwise(*BRIEF, "--save", tmp_path / "half.spanwise")
    assert status == 130 and out.startswith("So far")
    assert not load_project(tmp_path / "half.spanwise").result(RELIABILITY).finished
