import numpy as np
import pytest

from solver.project.storage import load_project
from solver.rig.layout import Layout
from solver.studies.rig.evaluate import evaluate_rig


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


def test_a_pull_calibrates_the_gauges_that_a_test_is_tracked_with(spanwise, tmp_path):
    def readings(flap, edge):
        return 2 * flap + 0.2 * edge + 40, 3 * edge - 0.3 * flap - 9

    flap, edge = np.array([[0, 10, 20, 0, 0], [0, 0, 0, 10, 20.0]])
    heading = "flap gauge [µm/m],edge gauge [µm/m],flap load [kN],edge load [kN]"
    pull = write(tmp_path / "pull.csv", heading, *readings(40 * flap, 40 * edge), flap, edge)
    saved = tmp_path / "p.spanwise"
    flags = ("--log", pull, "--pulled-at", 40, "--save", saved)
    gauges = spanwise.json("gauges", "example:nrel-5mw", *flags)["gauges"]
    assert [gauge["cross_talk"] for gauge in gauges] == pytest.approx([-0.1, 0.1])
    table = load_project(saved).targets.for_test("flap")
    time = np.arange(0, 400, 0.1)
    wave = table.amplitude[0] / 1e3 * np.cos(np.pi * time)
    log = write(
        tmp_path / "run.csv", "time [s],flap gauge,edge gauge", time, *readings(wave, wave / 2)
    )
    found = spanwise.json("track", saved, "--log", log, "--save", saved)
    assert found["stations"][0]["damage"] == pytest.approx(200 / table.cycles, rel=5e-3)
    assert found["days_left"] == pytest.approx((table.cycles - 200) / 0.5 / 86400, rel=5e-3)
    assert spanwise.json("track", saved)["stations"] == found["stations"]
