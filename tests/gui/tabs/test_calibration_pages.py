import numpy as np
import pytest

from gui.importing.frame import ImportDialog
from solver.project.storage import load_project, save_project
from solver.studies.measurements.modal_test import identify_modes


def page_of(user, title):
    user.open("example:lz40-rig" if title == "Gauge calibration" else "example:nrel-5mw")
    return user.page("Measurements", title)


def enter(asked, name, text):
    asked.form.field(name).setText(text)
    asked.form.field(name).editingFinished.emit()


def write(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=heading, comments="")
    return path


def dialog(user):
    (shown,) = (each for each in user.window.findChildren(ImportDialog) if each.isVisible())
    return shown


def test_a_decay_goes_to_the_calibration_in_one_click(user, tmp_path):
    page = page_of(user, "Modal test")
    turn = 2 * np.pi * 0.66 * np.arange(0, 100, 0.02)
    user.paths.append(write(tmp_path / "a.csv", "tip", np.exp(-0.01 * turn) * np.cos(turn)))
    user.click(page.open_button)
    asked = dialog(user)
    enter(asked, "rate", "50")
    user.click(asked.go)
    assert "flap 1 mode has a frequency of 0.6600 Hz" in page.answer.sentence.text()
    user.click(page.use_button)
    assert user.project.calibration.flap_frequency == pytest.approx(0.66, rel=1e-4)
    assert user.project.calibration.flap_damping == pytest.approx(0.01, rel=1e-3)
    assert page.table.model.enter([["edge 1"]], 0, 0)
    user.settle()
    assert identify_modes(user.project).modes[0].label == "edge 1"
    assert "edge 1 mode" in page.answer.sentence.text()


def test_pulls_are_kept_dated_renamed_and_removed(user, tmp_path):
    page = page_of(user, "Gauge calibration")
    flap, edge = np.array([[0, 1, 2, 0, 0], [0, 0, 0, 1, 2]]) * 1e3
    heading = "flap gauge [V],edge gauge [V],flap load [kN m],edge load [kN m]"
    for name, date, talk in (("a", "2026-05-01", 0.2), ("b", "2026-06-01", 0.1)):
        log = write(tmp_path / f"{name}.csv", heading, flap + talk * edge, edge, flap, edge)
        user.paths.append([log])
        user.click(page.open_button)
        asked = dialog(user)
        enter(asked, "position", "0")
        enter(asked, "date", "1 May")
        assert not asked.go.isEnabled()
        enter(asked, "date", date)
        user.click(asked.go)
    assert page.answer.figures["Flap cross-talk"] == "10.00 %"
    page.table.view.selectRow(0)
    assert page.answer.figures["Flap cross-talk"] == "20.00 %"
    assert page.table.model.enter([["E0", "2026-07-01"]], 0, 2)
    user.settle()
    assert [gauge.channels for gauge in user.project.measurements.gauges] == [
        ("E0", "flap gauge"),
        ("flap gauge", "E0"),
    ]
    assert user.project.measurements.gauges[1].cross_talk == pytest.approx(0.2)
    save_project(user.project, tmp_path / "p.spanwise")
    assert load_project(tmp_path / "p.spanwise").measurements == user.project.measurements
    page.table.view.selectAll()
    user.click(page.remove_button)
    assert user.project.measurements.calibrations == user.project.measurements.pulls == ()


def test_one_load_cell_needs_each_log_s_angle_and_a_place_on_the_blade(user, tmp_path):
    page, load = page_of(user, "Gauge calibration"), np.array([0, 1, 2, 1, 0.0])
    heading = "flap gauge [V],edge gauge [V],load [kN]"
    logs = [
        write(tmp_path / f"{at}.csv", heading, load * (1 - at), load * at, load) for at in (0, 1)
    ]
    for pulled_at in ("70", "30"):
        user.paths.append(logs)
        user.click(page.open_button)
        asked = dialog(user)
        enter(asked, "position", "0")
        enter(asked, "pulled_at", pulled_at)
        assert not asked.go.isEnabled()
        assert asked.angles.model.enter([["0"], ["90"]], 0, 1)
        user.click(asked.go)
        assert ("70 m is not on the blade" in page.bar.problem.text()) == (pulled_at == "70")
    assert [gauge.weights[0] for gauge in user.project.measurements.gauges] == pytest.approx(
        [3e4] * 2
    )


@pytest.mark.parametrize("title", ["Modal test", "Gauge calibration"])
def test_an_example_without_measurements_shows_simulated_ones(user, title):
    page = page_of(user, title)
    assert page.answer.sentence.text().startswith("Simulated: The ")
    assert page.table.rows and not page.table.model.enter([["edge 1"]], 0, 0)
    assert not user.window.document.modified


def test_a_log_that_cannot_be_read_changes_nothing(user, tmp_path):
    page = page_of(user, "Modal test")
    (tmp_path / "a.tdms").write_bytes(b"nonsense" * 10)
    before = user.project
    user.paths.append(tmp_path / "a.tdms")
    user.click(page.open_button)
    assert "a.tdms" in user.errors[0]
    assert user.project is before
