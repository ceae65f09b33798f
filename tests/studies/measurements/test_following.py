import io

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from solver.core.errors import InputError
from solver.fatigue.running.log_counter import LogCounter
from solver.project.storage import load_project, save_project
from solver.studies.examples.catalogue import load_example
from solver.studies.measurements.running_test import (
    follow_folder,
    recount_logs,
    track_test,
    with_logs,
    without_logs,
)
from tests.studies.measurements.logs import PROJECT, TIME, WAVE, added, log_text, tracked, written

ROOT = 1000 * np.sin(4.1 * TIME) + np.random.default_rng(0).normal(0, 20, TIME.size)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "logger").mkdir()
    return tmp_path / "logger"


def followed(project, folder):
    project = project.updated({"measurements.folder.path": str(folder)})
    return with_logs(project, follow_folder(project))[0]


def tdms_bytes():
    stream = io.BytesIO()
    with TdmsWriter(stream) as writer:
        for part in np.split(ROOT, 40):
            properties = {"wf_increment": 0.05, "unit_string": "kN m"}
            writer.write_segment([ChannelObject("rig", "flap 0 m", part, properties)])
    return stream.getvalue()


@pytest.mark.parametrize("suffix", ["dated.csv", "tdms"])
def test_a_file_cut_anywhere_as_it_grows_counts_as_it_does_whole(
    tmp_path, folder, suffix, monkeypatch
):
    start = "2026-03-04T23:55" if "dated" in suffix else None
    content = tdms_bytes() if suffix == "tdms" else log_text(TIME, {0: ROOT}, start).encode()
    fed, feed = [], LogCounter.feed
    monkeypatch.setattr(
        LogCounter, "feed", lambda *given: (fed.append(given[1].size), feed(*given))
    )
    path, saved, project = folder / f"log.{suffix}", tmp_path / "p.spanwise", PROJECT
    cuts = np.sort(np.random.default_rng(1).integers(0, len(content), 7))
    for size in [0, 11, 60, *cuts[:5], cuts[4] + 9, cuts[4] + 400, *cuts[5:], len(content)]:
        path.write_bytes(content[:size])
        save_project(followed(project, folder), saved)
        project = load_project(saved)
    assert TIME.size <= sum(fed) < TIME.size + 20
    (station,), (whole,) = track_test(project).stations, tracked(path).stations
    assert station.damage == pytest.approx(whole.damage, rel=5e-3)
    assert station.cycles == pytest.approx(whole.cycles, abs=1)
    assert (len(project.measurements.logs), project.measurements.left_out) == (1, ())
    assert [
        kind
        for kind in ("gap", "pause", "cut off")
        if kind in " ".join(track_test(project).warnings)
    ] == []
    assert (list(folder.iterdir()), path.read_bytes()) == ([path], content)


def test_files_are_read_once_in_the_order_of_their_dates(folder, monkeypatch):
    for name, rows in zip("cab", np.split(np.arange(TIME.size), [7001, 12_345]), strict=True):
        written(folder, ROOT[rows], None, TIME[rows], f"{name}.csv", "2026-03-04T10:00")
    (folder / "notes.txt").write_text("Bolts checked.")
    (folder / "photo.jpg").write_bytes(b"\xff\xd8")
    project = followed(followed(PROJECT, folder), folder)
    (log,) = project.measurements.logs
    assert log.name == "c.csv to b.csv"
    assert all(file.checksum for file in log.files)
    assert track_test(project).stations[0].damage == pytest.approx(0.41 / 2 / np.pi, rel=5e-3)
    assert [each.file.name for each in project.measurements.left_out] == ["notes.txt"]
    monkeypatch.setattr(LogCounter, "feed", None)
    assert followed(project, folder) == project


def test_a_logger_that_renames_its_file_and_starts_afresh_loses_nothing(folder):
    written(folder, ROOT[:5000], None, TIME[:5000])
    project = followed(PROJECT, folder)
    written(folder, ROOT[:8000], None, TIME[:8000]).rename(folder / "archive 1.csv")
    written(folder, ROOT[8000:], None, TIME[:12_000])
    project = followed(project, folder)
    (folder / "archive 1.csv").unlink()
    assert track_test(followed(project, folder)).running == pytest.approx(1000)


def test_a_log_that_the_user_removes_does_not_come_back(folder):
    written(folder)
    assert followed(without_logs(followed(PROJECT, folder), [0]), folder).measurements.logs == ()


def test_a_folder_that_is_gone_is_an_error(tmp_path):
    with pytest.raises(InputError, match="gone: cannot be read as a folder"):
        followed(PROJECT, tmp_path / "gone")


def test_real_logs_replace_the_simulated_ones(folder):
    project = added(load_example("running-test"), written(folder, 5600 * WAVE, None))
    assert [gauge.position for gauge in project.measurements.gauges] == [0]
    assert not track_test(project).simulated


def test_a_file_that_arrives_late_fills_its_gap_and_does_not_set_the_forecast(folder):
    def write(name, rows, size):
        written(folder, size * WAVE[rows], None, TIME[rows], name, "2026-03-04T10:00")

    write("a.csv", slice(4000), 1000)
    write("c.csv", slice(12_000, None), 1000)
    project = followed(PROJECT, folder)
    assert [each.event.kind for each in track_test(project).events] == ["gap"]
    write("b.csv", slice(4000, 12_000), 950)
    tracking = track_test(followed(project, folder))
    assert (tracking.events, tracking.running) == ((), pytest.approx(1000))
    assert tracking.stations[0].amplitude == pytest.approx(1e6, rel=1e-3)


def test_counting_again_keeps_the_logs_whose_files_are_gone_or_overwritten(folder):
    project = added(PROJECT, written(folder, ROOT[:2000], None, TIME[:2000], "archived.csv"))
    project = added(project, written(folder, ROOT[2000:4000], None, TIME[:2000]))
    project = added(project, written(folder, ROOT[4000:8000], None, TIME[:4000]))
    (folder / "archived.csv").unlink()
    project, notes = with_logs(project, recount_logs(project))
    assert track_test(project).running == pytest.approx(400)
    assert sum("keeps its count" in note for note in notes) == 2
