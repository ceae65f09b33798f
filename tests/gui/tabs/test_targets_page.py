import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from gui.importing.frame import ImportDialog
from solver.formats.lab.targets import read_targets


@pytest.fixture
def page(user):
    user.open("example:nrel-5mw")
    return user.page("Fatigue rig", "Targets")


def dialog(user):
    (shown,) = (each for each in user.window.findChildren(ImportDialog) if each.isVisible())
    return shown


def test_a_table_is_opened_converted_factored_and_saved(user, page, tmp_path):
    (tmp_path / "edge.csv").write_text("position [m],range [kN m]\n0,8000\n30,2000\n")
    user.paths += [[tmp_path / "edge.csv"], tmp_path / "out.xlsx"]
    user.click(page.open_button)
    user.accept_preview()
    assert "edge test must reach an amplitude of 4\u202f000 kN m" in page.answer.sentence.text()
    assert any("gives no N" in warning for warning in page.answer.warnings)
    user.type(page.basis.field("exponent"), "5")
    assert not any("gives no m" in warning for warning in page.answer.warnings)
    assert page.source.text() == "Source: edge.csv, lines 2 to 3, column 2"
    user.type(page.test.field("cycles"), "62500")
    page.factors.field("enabled").click()
    user.click(page.save_button)
    saved = read_targets(tmp_path / "out.xlsx").tables["edge"]
    assert saved.amplitude[0] == pytest.approx(2 * 4e6 * 1.15 * 1.1 * 1.065)
    assert page.answer.figures["Load factor"] == "1.347"


def test_a_bare_moment_column_is_asked_about(user, page):
    before = user.project
    QApplication.clipboard().setText("position [m]\tmoment [kN m]\n0\t8000\n30\t2000\n")
    page.table.paste()
    user.settle()
    assert user.project is before
    asked = dialog(user)
    asked.moments.setCurrentIndex(asked.moments.findText("Ranges, peak to peak"))
    user.click(asked.go)
    user.accept_preview()
    assert user.project.targets.flap.amplitude.tolist() == [4e6, 1e6]


def test_typing_in_the_table_can_be_refused_and_undone(user, page):
    before = user.project.targets
    assert not page.table.model.enter([["-5"]], 0, 1)
    assert page.table.model.enter([["9000"]], 0, 1)
    assert user.project.targets.flap.amplitude[0] == 9e6
    user.window.document.undo_stack.undo()
    assert user.project.targets == before


def test_one_click_simulates_the_bins_and_a_new_climate_makes_them_stale(user, page):
    user.window.document.edit("", {"targets.life.runs": 1, "targets.life.bin_width": 8.0})
    user.click(page.simulate_button)
    assert "3 simulated time series" in user.project.targets.edge.source
    assert len(page.bins.rows) == 3
    assert page.answer.stale.isHidden()
    user.window.document.edit("", {"wind.climate.scale": 8.0, "rig.match": "mean-corrected"})
    user.settle()
    assert not page.answer.stale.isHidden()
    assert "Test amplitude about a mean of zero" in page.plot.series


def test_time_series_are_mapped_to_stations_and_given_their_wind(user, page, tmp_path):
    time = np.arange(0, 60, 0.25)
    rows = np.column_stack([time, np.cos(2 * np.pi * time)])
    np.savetxt(tmp_path / "a.csv", rows, delimiter=",", header="time,My [MN m]", comments="")
    user.paths.append([tmp_path / "a.csv"])
    user.click(page.import_button)
    asked = dialog(user)
    asked.table.model.enter([["Flap", "12"]], 0, 2)
    assert not asked.go.isEnabled()
    asked.winds.model.enter([["10"]], 0, 1)
    user.click(asked.go)
    at_ten = user.project.targets.flap
    assert at_ten.position.tolist() == [12]
    page.records.model.enter([["20"]], 0, 1)
    user.settle()
    assert user.project.targets.flap.amplitude < at_ten.amplitude
    assert page.answer.stale.isHidden()


def test_dropped_results_are_imported_together(user, shared_data):
    user.open("example:nrel-5mw")
    runs = sorted((shared_data / "openfast/cases").glob("[AB]_*/*.outb"))
    user.window.files.open(*runs)
    user.settle()
    user.settle()
    assert "Spn1MLyb1" in dialog(user).problem.text()
    user.click(dialog(user).go)
    assert "2 imported time series" in user.project.targets.flap.source
