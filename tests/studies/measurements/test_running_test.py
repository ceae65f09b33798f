import numpy as np
import pytest

from solver.core.errors import Cancelled, InputError
from solver.core.progress import Progress
from solver.fatigue.gauge_models import Gauge
from solver.presentation.measurements.running_test import date_text, tracking_summary
from solver.project.storage import load_project
from solver.studies.measurements import running_test
from solver.studies.measurements.running_test import count_logs, track_test
from tests.studies.measurements.logs import PROJECT, TIME, WAVE, added, tracked, written


def said(tracking):
    return " ".join(tracking.warnings)


def test_damage_and_time_left_of_a_steady_test(tmp_path):
    tracking = tracked(written(tmp_path))
    root, middle = tracking.stations
    assert (root.damage, middle.damage) == pytest.approx((0.1, 0.1 * 1.1**10), rel=7e-4)
    assert tracking.governing == root
    assert (root.cycles_left, root.time_left) == pytest.approx((9000, 9000), rel=2e-4)
    assert tracking.warnings == ()
    assert "flap gauge at 0 m" in tracking_summary(tracking)


def test_pauses_gaps_and_a_cut_off_file_are_reported_and_earn_no_damage(tmp_path):
    moving = WAVE * ((TIME < 200) | (TIME >= 400))
    path = written(tmp_path, 1000 * moving, 600 * moving, TIME + 3600 * (TIME >= 700))
    path.write_bytes(path.read_bytes()[:-14])
    tracking = tracked(path)
    assert tracking.stations[0].damage == pytest.approx(0.08, rel=3e-3)
    assert tracking.stations[0].time_left == pytest.approx(9200, rel=5e-3)
    for words in ("1 pause, 3.3", "1 gap, 60 min", "cut off"):
        assert words in said(tracking)


@pytest.mark.parametrize(
    "fault",
    [
        0.0,
        np.nan,
        3e7,
        -9999,
        1e6 * np.cos(7 * TIME),
        60 * WAVE,
        np.random.default_rng(0).normal(0, 50, TIME.size),
    ],
)
def test_a_gauge_that_fails_is_left_out_of_the_forecast(tmp_path, fault):
    tracking = tracked(written(tmp_path, middle=np.where(TIME < 500, 600 * WAVE, fault)))
    root, middle = tracking.stations
    assert (middle.damage, middle.uncounted) == pytest.approx((0.05, 0.05), rel=0.03)
    assert (middle.time_left, tracking.governing) == (None, root)
    assert root.damage == pytest.approx(0.1, rel=1e-3)
    assert "gauge at 10 m has no signal or is out of range for" in said(tracking)


def test_drift_is_named_and_earns_no_damage(tmp_path):
    tracking = tracked(written(tmp_path, 1000 * WAVE + 2 * TIME))
    assert tracking.stations[0].damage == pytest.approx(0.1, rel=1e-3)
    assert "gauge at 0 m has a drift" in said(tracking)


def test_logs_add_up_but_a_log_that_has_grown_counts_once(tmp_path):
    early = written(tmp_path, 1000 * WAVE[:8000], 600 * WAVE[:8000], TIME[:8000], "early.csv")
    middle = 600 * WAVE
    whole = written(tmp_path, middle=middle)
    later = written(tmp_path, middle=middle, time=TIME + 1000, name="later.csv")
    assert tracked(early, whole, later, early).stations[0].damage == pytest.approx(0.2, rel=1e-3)


@pytest.mark.parametrize(("seed", "start"), [(0, None), (1, None), (2, "2026-03-04T23:55")])
def test_overlapping_pieces_in_any_order_count_once(tmp_path, start, seed):
    rng = np.random.default_rng(seed)
    root, middle = (size * WAVE + rng.normal(0, 5, TIME.size) for size in (1000, 600))
    cuts = np.sort(rng.integers(2000, 18_000, 3))
    pieces = [
        slice(0, cuts[1]),
        slice(cuts[0], cuts[2]),
        slice(cuts[2] - 30, None),
        slice(*cuts[:2]),
    ]
    paths = [
        written(tmp_path, root[rows], middle[rows], TIME[rows], f"{at}.csv", start)
        for at, rows in enumerate(pieces)
    ]
    tracking = tracked(*rng.permutation(paths))
    assert tracking.stations[0].cycles == pytest.approx(1000, abs=1)
    assert tracking.stations[0].damage == pytest.approx(0.1, rel=5e-3)
    assert "gap" not in said(tracking)


def test_a_copy_counts_once_under_another_name_and_in_another_unit(tmp_path):
    log = written(tmp_path)
    (tmp_path / "copy.csv").write_bytes(log.read_bytes())
    newtons = written(tmp_path, 1e6 * WAVE, 6.6e5 * WAVE, name="newtons.csv", unit="N m")
    project = added(added(PROJECT, log), tmp_path / "copy.csv", newtons)
    assert track_test(project).stations[0].damage == pytest.approx(0.1, rel=1e-3)
    assert [each.file.name for each in project.measurements.left_out] == ["copy.csv", "newtons.csv"]


def test_rows_that_a_logger_writes_twice_count_once_but_a_restarted_clock_does_not(tmp_path):
    rng = np.random.default_rng(0)
    root, twice = 1000 * WAVE + rng.normal(0, 5, TIME.size), np.r_[0:12_000, 10_000:20_000]
    repeated = written(tmp_path, root[twice], 0.6 * root[twice], TIME[twice])
    restarted = written(tmp_path, root, 0.6 * root, TIME % 500, "restarted.csv")
    for path in (repeated, restarted):
        assert tracked(path).stations[0].damage == pytest.approx(0.1, rel=5e-3)


def test_days_that_each_start_at_zero_add_up_even_after_the_same_rest(tmp_path):
    moving = WAVE * (TIME > 100)
    days = [written(tmp_path, 0 * WAVE, size * moving, name=f"{size}.csv") for size in (600, 660)]
    assert tracked(*days).stations[1].damage == pytest.approx(0.09 + 0.09 * 1.1**10, rel=2e-3)


@pytest.mark.parametrize(("day", "cycles"), [("2026-10-25", 2000), ("2026-06-10", 1300)])
def test_the_hour_that_comes_twice_in_autumn_is_counted_twice(tmp_path, day, cycles):
    first = written(tmp_path, start=f"{day}T02:00")
    second = written(tmp_path, -1000 * WAVE, -660 * WAVE, name="b.csv", start=f"{day}T02:05")
    tracking = tracked(first, second)
    assert tracking.stations[0].cycles == pytest.approx(cycles, abs=1)
    assert "covers the same time as log.csv" in said(tracking)


def test_two_loggers_over_the_same_time_are_both_counted(tmp_path):
    start = "2026-03-04T10:00"
    inner = written(tmp_path, middle=None, start=start)
    outer = written(tmp_path, None, name="outer.csv", start=start)
    both = written(tmp_path, name="both.csv", start=start)
    for tracking in (tracked(inner, outer), tracked(inner, both)):
        assert [each.cycles for each in tracking.stations] == pytest.approx([1000, 1000], abs=0.1)
        assert tracking.running == pytest.approx(1000)
        assert all(each.time_left for each in tracking.stations)


def test_gaps_between_files_are_shown_and_the_end_is_dated(tmp_path):
    later = written(tmp_path, name="b.csv", start="2026-03-04T11:00")
    tracking = tracked(later, written(tmp_path, start="2026-03-04T10:00"))
    assert "1 gap, 43.3 min" in said(tracking)
    assert date_text(tracking.end()) == "2026-03-04 13:30"
    assert tracking.availability == pytest.approx(2000 / 4600)


def test_a_clock_of_whole_seconds_is_not_a_row_of_gaps(tmp_path):
    tracking = tracked(written(tmp_path, time=np.floor(TIME + 1e-9)))
    assert "gap" not in said(tracking)
    assert tracking.stations[0].time_left == pytest.approx(9000, rel=2e-3)


def test_each_row_is_counted_on_the_calibration_then_in_force(tmp_path):
    def calibration(gain, date):
        names = {"channels": ("flap 0 m",), "units": ("µm/m",), "date": date}
        return Gauge(direction="flap", position=0, weights=(gain,), zero=(0,), **names)

    def with_calibrations(project, *gauges):
        return project.replace(measurements=project.measurements.with_calibrations(gauges, ()))

    first, later = calibration(1000, "2026-03-01T00:00"), calibration(2000, "2026-04-01T00:00")
    log = written(tmp_path, WAVE, None, start="2026-03-04T10:00", unit="mm/m")
    project = added(with_calibrations(PROJECT, first, later), log)
    assert track_test(project).stations[0].damage == pytest.approx(0.1, rel=3e-3)
    project = with_calibrations(project, first, later, calibration(1100, "2026-03-04T10:10"))
    assert "count them again" in said(track_test(project))
    project = running_test.with_logs(project, running_test.recount_logs(project))[0]
    assert track_test(project).stations[0].damage == pytest.approx(0.06 + 0.04 * 1.1**10, rel=3e-3)
    assert "count them again" not in said(track_test(project))


def test_counting_can_be_cancelled(tmp_path):
    with pytest.raises(Cancelled):
        count_logs(PROJECT, [written(tmp_path)], Progress(is_cancelled=lambda: True))


def test_a_log_with_no_gauge_is_refused(tmp_path):
    (tmp_path / "log.csv").write_text("time,a\n0,1\n1,2\n")
    with pytest.raises(InputError, match=r'log\.csv: no gauge .* "a"'):
        tracked(tmp_path / "log.csv")


def test_the_logs_of_a_released_project_are_still_tracked(request):
    project = load_project(request.config.rootpath / "tests/project/samples/format-1.spanwise")
    (log,), (station, *_) = project.measurements.logs, track_test(project).stations
    count = log.count_at(station.place)
    assert station.damage == pytest.approx(station.goal.damage(count.cycles))
    assert station.amplitude == pytest.approx(
        count.cycles.equivalent_range(10, count.test_cycles) / 2
    )
    assert station.cycles_left / station.time_left == pytest.approx(count.frequency)


@pytest.mark.parametrize(
    ("fault", "middle"),
    [
        ("fading", 600 * WAVE * np.interp(TIME, [300, 700], [1, 0.6])),
        ("clipped", (600 * WAVE).clip(-540, 540)),
    ],
)
def test_a_gauge_that_reads_too_little_does_not_govern(tmp_path, fault, middle):
    tracking = tracked(written(tmp_path, middle=middle))
    low = tracking.stations[1]
    assert tracking.governing.time_left == pytest.approx(9000, rel=1e-3)
    assert low.damage + low.uncounted == pytest.approx(0.1, rel=0.15)
    assert f"gauge at 10 m is {fault}, and is left out" in tracking_summary(tracking)
    assert [each.event.kind for each in tracking.events] == [fault.replace("clipped", "clipping")]


def test_the_forecast_says_when_its_calibration_may_be_far_off(tmp_path):
    values = {"channels": ("flap 0 m",), "weights": (1e3,), "zero": (0,)}
    gauge = Gauge(direction="flap", position=0, faults=("drift", "implausible"), **values)
    project = PROJECT.updated({"measurements.gauges": (gauge,)})
    tracking = track_test(added(project, written(tmp_path, 1000 * WAVE[:2000], None, TIME[:2000])))
    assert "may be far off" in tracking_summary(tracking)
    assert "in doubt: implausible." in said(tracking)
