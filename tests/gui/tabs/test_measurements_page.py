import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from gui.importing.frame import ImportDialog
from gui.tabs.rig.opening import open_series
from solver.core.numbers import parse_number
from solver.project.storage import load_project, save_project
from solver.studies.measurements.modal_test import identify_modes


@pytest.fixture
def page(user):
    user.open("example:nrel-5mw")
    return user.page("Fatigue rig", "Measurements")


def write(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=heading, comments="")
    return path


def dialog(user):
    (shown,) = (each for each in user.window.findChildren(ImportDialog) if each.isVisible())
    return shown


def test_a_decay_goes_to_the_calibration_in_one_click(user, page, tmp_path):
    turn = 2 * np.pi * 0.66 * np.arange(0, 100, 0.02)
    user.paths.append(write(tmp_path / "a.csv", "tip", np.exp(-0.01 * turn) * np.cos(turn)))
    user.click(page.modal_test.open_button)
    asked = dialog(user)
    asked.form.field("rate").setText("50")
    asked.form.field("rate").editingFinished.emit()
    user.click(asked.go)
    assert "flap 1 mode has a frequency of 0.6600 Hz" in page.answer.sentence.text()
    user.click(page.modal_test.use_button)
    assert user.project.calibration.flap_frequency == pytest.approx(0.66, rel=1e-4)
    assert user.project.calibration.flap_damping == pytest.approx(0.01, rel=1e-3)
    assert page.modal_test.table.model.enter([["edge 1"]], 0, 0)
    user.settle()
    assert identify_modes(user.project).modes[0].label == "edge 1"
    assert "edge 1 mode" in page.answer.sentence.text()


def test_a_dropped_log_goes_to_the_job_that_the_user_names(user, page, tmp_path):
    with TdmsWriter(tmp_path / "a.tdms") as writer:
        writer.write_segment([ChannelObject("log", "gauge", np.arange(5.0))])
    user.choices.append("Static pull")
    assert open_series(user.window, [tmp_path / "a.tdms"]) == []
    user.settle()
    assert page.tabs.currentWidget() is page.pull.views
    assert dialog(user).windowTitle() == "Static pull"


def test_a_pull_and_then_the_running_test(user, page, tmp_path):
    flap, edge = np.array([[0, 1, 2, 0, 0], [0, 0, 0, 1, 2]]) * 1e3
    heading = "flap gauge [V],edge gauge [V],flap load [kN m],edge load [kN m]"
    page.tabs.setCurrentIndex(1)
    user.paths.append(write(tmp_path / "pull.csv", heading, flap + edge / 10, edge, flap, edge))
    user.click(page.pull.open_button)
    user.click(dialog(user).go)
    assert page.answer.figures["Flap cross-talk"] == "10.00 %"

    time, table = np.arange(0, 400, 0.1), user.project.targets.flap
    wave = table.amplitude[0] / 1e3 * np.cos(np.pi * time)
    page = user.page("Measurements", "Running test")
    user.paths.append(
        [write(tmp_path / "run.csv", "time,flap gauge,edge gauge", time, wave, 0 * wave)]
    )
    user.click(page.add_button)
    left = parse_number(page.answer.figures["Cycles left"])
    assert left == pytest.approx(table.cycles - 200, rel=1e-3)
    save_project(user.project, tmp_path / "p.spanwise")
    assert load_project(tmp_path / "p.spanwise").measurements == user.project.measurements


def test_a_gauge_off_the_blade_is_refused(user, page, tmp_path):
    load = np.arange(5.0)
    page.tabs.setCurrentIndex(1)
    user.paths.append(write(tmp_path / "pull.csv", "flap gauge [V],flap load [kN m]", load, load))
    user.click(page.pull.open_button)
    asked = dialog(user)
    asked.form.field("position").setText("70")
    asked.form.field("position").editingFinished.emit()
    user.click(asked.go)
    assert "70 m is not on the blade of 61.5 m" in page.answer.sentence.text()
    assert user.project.measurements.gauges == ()


def test_a_log_that_cannot_be_read_changes_nothing(user, page, tmp_path):
    (tmp_path / "a.tdms").write_bytes(b"nonsense" * 10)
    before = user.project
    user.paths.append(tmp_path / "a.tdms")
    user.click(page.modal_test.open_button)
    assert "a.tdms: is not a readable TDMS" in user.errors[0]
    assert user.project is before
