from pathlib import Path

import numpy as np
import pytest

from solver.project.storage import load_project
from solver.rig.layout import Layout
from solver.studies.rig.evaluate import evaluate_rig

FAULTS = Path(__file__).with_name("faults")


def write(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=heading, comments="")
    return path


def test_a_decay_calibrates_the_blade(spanwise, tmp_path):
    time = np.arange(0, 120, 0.02)
    values = np.random.default_rng(0).normal(0, 0.02, time.size)
    for turn, damping in ((2 * np.pi * 0.66, 0.008), (2 * np.pi * 1.05, 0.004)):
        values += np.exp(-damping * turn * time) * np.cos(turn * time)
    log, saved = (
        write(tmp_path / "a.csv", "time [s],a [m/s2]", time, values),
        tmp_path / "p.spanwise",
    )
    assert [mode["label"] for mode in spanwise.json("decay", log)["modes"]] == [None, None]
    found = spanwise.json("decay", "example:nrel-5mw", "--log", log, "--calibrate", "--save", saved)
    assert [mode["label"] for mode in found["modes"]] == ["flap 1", "edge 1"]
    bare = load_project(saved).updated({"rig.layout": Layout()})
    on_rig = [evaluate_rig(bare.updated({"rig.direction": way})) for way in ("flap", "edge")]
    assert [each.swings[0].frequency for each in on_rig] == pytest.approx([0.66, 1.05], rel=1e-3)
    assert load_project(saved).calibration.edge_damping == pytest.approx(0.004, rel=0.05)
    assert spanwise.json("decay", saved)["modes"] == found["modes"]


def test_a_dead_channel_is_refused(spanwise, tmp_path):
    log = write(tmp_path / "a.csv", "time [s],a", np.arange(99), np.ones(99))
    assert '"a" has no signal' in spanwise.refusal("decay", log)


@pytest.mark.parametrize("name", ["crash.csv", "ambient.csv"])
def test_ambient_vibration_gives_a_frequency_and_stores_no_damping(spanwise, tmp_path, name):
    saved = tmp_path / "p.spanwise"
    flags = ("--log", FAULTS / name, "--calibrate", "--save", saved)
    found = spanwise.json("decay", FAULTS / "blade.csv", *flags)
    (mode,) = found["modes"]
    assert (found["kind"], mode["damping"], mode["structural_damping"]) == ("ambient", None, None)
    assert any("will not be stored" in warning for warning in found["warnings"])
    calibration = load_project(saved).calibration
    assert calibration.flap_frequency == pytest.approx(0.8, rel=0.005)
    assert calibration.flap_damping is None
    assert "not a free decay" in spanwise("decay", FAULTS / name, "--kind", "decay")[1]


@pytest.mark.parametrize(("name", "pulls"), [("three.csv", 3), ("nudge.csv", 2)])
def test_repeated_strikes_are_one_mode(spanwise, tmp_path, name, pulls):
    saved = tmp_path / "p.spanwise"
    flags = ("--log", FAULTS / name, "--calibrate", "--save", saved)
    (mode,) = spanwise.json("decay", FAULTS / "blade.csv", *flags)["modes"]
    assert len(mode["decays"]) == pulls
    project = load_project(saved)
    assert project.calibration.flap_frequency == pytest.approx(0.8, rel=1e-4)
    assert project.calibration.flap_damping == pytest.approx(0.005, rel=0.01)
    origin = project.origin("calibration.flap_damping")
    assert (origin.kind, origin.file, len(origin.checksum)) == ("measured", name, 64)


def test_the_times_choose_pulls_and_do_not_outlive_their_log(spanwise, tmp_path):
    saved = tmp_path / "p.spanwise"
    found = spanwise.json(
        "decay", FAULTS / "three.csv", "--start", 106, "--end", 204, "--save", saved
    )
    assert (found["start_s"], found["end_s"]) == pytest.approx((106, 204), abs=1)
    assert (
        len(spanwise.json("decay", saved, "--log", FAULTS / "three.csv")["modes"][0]["decays"]) == 3
    )
    assert spanwise.json("decay", saved, "--mark", 0.8, "edge 1")["modes"][0]["label"] == "edge 1"


def test_markers_lost_rows_and_clipping_are_not_fitted(spanwise, tmp_path):
    time, values = np.loadtxt(FAULTS / "three.csv", delimiter=",", skiprows=1).T
    values = np.clip(values, -0.7, 0.7)
    values[[400, 1500, 1501]] = -9999, 9.9e37, np.nan
    kept = (time < 150) | (time > 157.3)
    found = spanwise.json(
        "decay", write(tmp_path / "a.csv", "time [s],a", time[kept], values[kept])
    )
    (mode,) = found["modes"]
    assert (mode["frequency_hz"], mode["structural_damping"]) == pytest.approx(
        (0.8, 0.005), rel=0.01
    )
    assert all(word in " ".join(found["warnings"]) for word in ("missing", "clipped"))


def test_a_steady_drive_calibrates_nothing(spanwise, tmp_path):
    time = np.arange(0, 100, 0.1)
    log = write(tmp_path / "a.csv", "time [s],flap", time, np.sin(5 * time))
    refusal = spanwise.refusal("decay", FAULTS / "blade.csv", "--log", log, "--calibrate")
    assert "steady vibration at 0.7958 Hz" in refusal
