import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from gui import libraries
from gui.launch import recover_and_open
from gui.shell import crashes
from gui.shell.files import recent_files
from gui.tabs.catalogue import TABS
from gui.widgets.fields import NumberField
from gui.widgets.run_bar import RunBar
from solver.project.storage import load_project, save_project


@pytest.fixture
def saved(user, tmp_path):
    """A saved project with one later edit."""
    path = tmp_path / "job.spanwise"
    user.open("example:nrel-5mw")
    user.paths.append(path)
    assert user.window.files.save()
    user.window.document.edit("Name", {"name": "edited"})
    return path


def test_the_tabs_are_in_order(window):
    assert [window.tabs.tabText(index) for index in range(window.tabs.count())] == [
        *("Blade", "Wind", "Response", "Reliability", "Fatigue rig"),
        *("Static test", "Measurements", "Assessment"),
    ]


def test_saving_clears_the_mark_and_lists_the_file(user, saved):
    assert user.window.isWindowModified()
    assert user.window.files.save()
    assert not user.window.isWindowModified()
    assert load_project(saved).name == "edited"
    assert recent_files() == [saved]


def test_unsaved_work_prompts(user, saved):
    user.choices = ["Cancel", "Cancel", "Save"]
    assert not user.window.close()
    user.window.files.new()
    assert user.project.name == "edited"
    user.window.files.new()
    assert user.project.blade is None
    assert load_project(saved).name == "edited"


def test_a_change_by_someone_else_is_noticed(user, saved):
    save_project(load_project(saved).replace(name="theirs"), saved)
    user.choices = ["Cancel", "Overwrite"]
    assert not user.window.files.save()
    assert "changed by someone else" in user.questions[-1]
    assert load_project(saved).name == "theirs"
    assert user.window.files.save()
    assert load_project(saved).name == "edited"


def test_a_failed_save_keeps_the_window_open_and_the_work_unsaved(user, saved):
    user.paths.append(saved / "no such folder" / "x.spanwise")
    assert not user.window.files.save_as()
    assert "cannot be written" in user.errors[0]
    assert user.window.document.modified


def test_a_damaged_project_leaves_the_open_one(user, saved, tmp_path):
    (tmp_path / "cut.spanwise").write_bytes(saved.read_bytes()[:500])
    user.open(tmp_path / "cut.spanwise")
    assert "cut.spanwise: is damaged" in user.errors[0]
    assert user.project.name == "edited"


def test_a_crash_s_autosave_is_offered_back_but_a_live_window_s_is_not(user, saved):
    first = user.window
    first.autosave.write()
    user.settle()
    user.start()
    assert not user.window.autosave.offer_recovery()
    first.autosave._lock.unlock()  # As the death of its process would.
    user.choices = ["Recover"]
    recover_and_open(user.window, ["example:lz40-rig"])
    assert user.project.name == "edited"
    assert user.window.document.modified
    first.close()
    first.deleteLater()


def test_saving_removes_the_autosave(user, saved):
    user.window.autosave.write()
    user.settle()
    assert user.window.autosave.path.exists()
    user.window.files.save()
    assert not user.window.autosave.path.exists()


def test_an_unexpected_error_is_shown_and_logged_and_the_work_saves(user, saved, monkeypatch):
    monkeypatch.setattr(crashes._log, "handlers", [])
    crashes.start_log()
    user.window.document.jobs.start("bug", lambda _: 1 / 0, pytest.fail, lambda _: None)
    user.settle()
    assert "ZeroDivisionError" in user.errors[0]
    assert "Traceback" in crashes.log_path().read_text("utf-8")
    crashes._log.handlers[0].close()
    assert user.window.files.save()


def test_the_tab_is_remembered(user):
    user.window.tabs.setCurrentIndex(1)
    user.quit()
    user.start()
    assert user.window.tabs.currentIndex() == 1


@pytest.mark.parametrize("tab", TABS)
def test_the_manual_opens_at_the_tab_on_show(user, tab):
    user.page(tab)
    user.window.show_manual()
    assert tab.split()[-1].lower() in user.window.manual.browser.toPlainText()[:80].lower()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux leaves Qt's libraries to the user")
def test_a_missing_system_library_is_named_with_its_install_line(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(libraries, "_loads", lambda name: "icccm" not in name)
    with pytest.raises(SystemExit, match="sudo apt-get install libxcb-icccm4 "):
        libraries.require_qt(window=True)


def test_dropped_files_open_where_they_belong(user, saved, shared_data):
    def drop(path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *held))
        user.settle()

    drop(saved)
    assert user.project.name == "NREL 5 MW"
    drop(shared_data / "openfast/cases/A_fixed_15mps/A_fixed_15mps.outb")
    assert user.window.tab("Fatigue rig").isVisible()
    assert user.errors == []


def test_run_waits_for_a_flagged_field(user, saved):
    page = user.page("Reliability")
    user.type(page.findChild(NumberField, "speed"), "-3")
    bar = page.findChild(RunBar)
    user.click(bar.run_button, wait=False)
    assert (bar.running, bar.problem.text()) == (False, "Correct “Mean wind at the hub” first.")
