import numpy as np
import pytest

from solver.core.errors import Cancelled, InputError
from solver.core.progress import Progress
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.log_counter import LogCounter
from solver.fatigue.targets import Targets, TargetTable
from solver.presentation.measurements import tracking_summary
from solver.project.project import Project
from solver.studies.measurements.running_test import count_logs, track_test, with_logs

TABLE = TargetTable(position=[0, 20], amplitude=[1e6, 2e5], cycles=1e4)
PROJECT = Project(targets=Targets(flap=TABLE))
TIME = np.arange(0, 1000, 0.05)
WAVE = np.sin(2 * np.pi * TIME)


def written(folder, root=1000 * WAVE, middle=660 * WAVE, time=TIME, name="log.csv"):
    heading = "time [s],flap 0 m [kN m],flap 10 m [kN m]"
    rows = np.column_stack([time, root, middle])
    np.savetxt(folder / name, rows, "%.3f", ",", header=heading, comments="")
    return folder / name


def tracked(*paths):
    return track_test(with_logs(PROJECT, count_logs(PROJECT, paths))[0])


def test_damage_and_time_left_of_a_steady_test(tmp_path):
    tracking = tracked(written(tmp_path))
    root, middle = tracking.stations
    assert (root.damage, middle.damage) == pytest.approx((0.1, 0.1 * 1.1**10), rel=7e-4)
    assert tracking.governing == root
    assert (root.cycles_left, root.time_left) == pytest.approx((9000, 9000), rel=8e-5)
    assert tracking.warnings == ()
    assert "flap gauge at 0 m" in tracking_summary(tracking)


def test_pauses_gaps_and_a_cut_off_file_are_reported_and_earn_no_damage(tmp_path):
    moving = WAVE * ((TIME < 200) | (TIME >= 400))
    path = written(tmp_path, 1000 * moving, 600 * moving, TIME + 3600 * (TIME >= 700))
    path.write_bytes(path.read_bytes()[:-14])
    tracking = tracked(path)
    assert tracking.stations[0].damage == pytest.approx(0.08, rel=3e-3)
    assert tracking.stations[0].time_left == pytest.approx(9200, rel=5e-3)
    report = " ".join(tracking.warnings)
    for words in ("1 pause, 3.33 min", "1 gap", "60 min", "cut off"):
        assert words in report


@pytest.mark.parametrize("fault", [0.0, np.nan, 3e7, 1e6 * np.cos(7 * TIME)])
def test_a_gauge_that_fails_is_left_out_of_the_forecast(tmp_path, fault):
    tracking = tracked(written(tmp_path, middle=np.where(TIME < 500, 600 * WAVE, fault)))
    root, middle = tracking.stations
    assert middle.damage == pytest.approx(0.05, rel=0.01)
    assert middle.time_left is None
    assert tracking.governing == root
    assert "no signal or is out of range for 50%" in " ".join(tracking.warnings)


def test_a_spike_earns_no_damage(tmp_path):
    root = 1000 * WAVE
    root[5003] = 6000
    tracking = tracked(written(tmp_path, root))
    assert tracking.stations[0].damage == pytest.approx(0.1, rel=3e-3)
    assert "spikes" in tracking.warnings[0]


def test_logs_add_up_but_a_log_that_has_grown_counts_once(tmp_path):
    early = written(tmp_path, 1000 * WAVE[:8000], 600 * WAVE[:8000], TIME[:8000], "early.csv")
    whole, later = written(tmp_path), written(tmp_path, time=TIME + 1000, name="later.csv")
    assert tracked(early, whole, later, early).stations[0].damage == pytest.approx(0.2, rel=1e-3)


def test_a_clock_of_whole_seconds_is_not_a_row_of_gaps(tmp_path):
    tracking = tracked(written(tmp_path, time=np.floor(TIME + 1e-9)))
    assert tracking.warnings == ()
    assert tracking.stations[0].time_left == pytest.approx(9000, rel=2e-3)


def test_blocks_of_any_size_count_alike():
    gauge = Gauge(direction="flap", position=0, channels=("a",), weights=(1,), zero=(0,))
    values, counts = WAVE + np.random.default_rng(0).normal(0, 0.05, TIME.size), []
    for cuts in ([], [333, 334, 9000]):
        counter = LogCounter([gauge], np.ones(1), np.array([10.0]))
        for time, part in zip(np.split(TIME, cuts), np.split(values, cuts), strict=True):
            counter.feed(time, part[:, None])
        counts += counter.finish("", "").counts
    assert counts[0].ranges == pytest.approx(counts[1].ranges, rel=1e-12)
    assert np.array_equal(counts[0].history, counts[1].history)


def test_counting_can_be_cancelled(tmp_path):
    with pytest.raises(Cancelled):
        count_logs(PROJECT, [written(tmp_path)], Progress(is_cancelled=lambda: True))


def test_a_log_with_no_gauge_is_refused(tmp_path):
    (tmp_path / "log.csv").write_text("time,a\n0,1\n1,2\n")
    with pytest.raises(InputError, match=r"log\.csv: no gauge"):
        tracked(tmp_path / "log.csv")


def test_two_days_with_the_same_dead_gauge_are_not_taken_for_one(tmp_path):
    days = [written(tmp_path, 0 * WAVE, size * WAVE, name=f"{size}.csv") for size in (600, 660)]
    assert tracked(*days).stations[1].damage == pytest.approx(0.1 + 0.1 * 1.1**10, rel=1e-3)
