import pytest

from gui.importing.frame import ImportDialog
from gui.tabs.rig.opening import open_series
from solver.core.numbers import parse_number
from tests.studies.measurements.logs import PROJECT, TIME, WAVE, written


def accept(user):
    (shown,) = (each for each in user.window.findChildren(ImportDialog) if each.isVisible())
    user.click(shown.go)


def test_the_first_example_shows_simulated_measurements_and_keeps_none(user, tmp_path):
    page = user.page("Measurements", "Running test")
    user.open("example:nrel-5mw")
    assert page.answer.sentence.text().startswith("Simulated")
    assert all(plot.series for plot in page.views.trends.values())
    assert "between the gauges at 16 m and 32 m" in page.answer.warnings[0]
    assert not user.window.document.modified
    user.click(page.example_button)
    user.paths.append(tmp_path / "run.pdf")
    user.click(page.final_button)
    assert (tmp_path / "run.pdf").read_bytes().startswith(b"%PDF")


def test_logs_are_dropped_added_and_removed(user, tmp_path):
    user.window.document.open(PROJECT)
    user.choices.append("Running test")
    open_series(user.window, [written(tmp_path)])
    user.settle()
    accept(user)
    page = user.page("Measurements", "Running test")
    user.paths.append([written(tmp_path, name="copy.csv")])
    user.click(page.add_button)
    assert "copy.csv is a copy of log.csv" in page.bar.status.text()
    assert parse_number(page.answer.figures["Cycles left"]) == pytest.approx(9000, abs=2)
    page.logs.view.selectRow(0)
    user.click(page.remove_button)
    assert page.answer.sentence.text().startswith("Add the test's logs")


def test_a_folder_is_followed_while_another_page_is_shown(user, tmp_path):
    user.window.document.open(PROJECT.updated({"measurements.limits.max_amplitude": 1.2}))
    page = user.page("Measurements", "Running test")
    written(tmp_path)
    user.paths.append(tmp_path)
    user.click(page.folder_button)
    accept(user)
    assert page.answer.figures["Running time"] == "16.7 min"
    user.page("Measurements", "Gauge calibration")
    written(tmp_path, 1200 * WAVE, 800 * WAVE, TIME + 1000, "log 2.csv")
    assert page.timer.isActive()
    page.timer.timeout.emit()
    user.settle()
    assert user.project.measurements.logs[0].running == pytest.approx(2000)
    assert "stop limit is broken" in user.window.statusBar().currentMessage()
    user.window.document.open(user.project)  # A project that follows a folder opens on its page.
    user.settle()
    assert page.isVisible()
    user.click(page.acknowledge_button)
    assert "stop limit" not in page.answer.sentence.text()
    user.click(page.leave_button)
    assert not page.timer.isActive()
