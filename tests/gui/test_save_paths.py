import shutil

import pytest
from PySide6.QtWidgets import QFileDialog

from gui import dialogs
from gui.dialogs import ask_open_path
from gui.importing.flow import export_blade
from gui.widgets.plot_export import save_columns
from solver.formats.sources import read_source
from tests.formats import samples


def test_a_file_that_the_project_was_read_from_is_refused(user, tmp_path):
    source = samples.write(tmp_path, {"blade.csv": samples.table()})
    before = source.read_bytes()
    user.open(source)
    user.accept_preview()
    user.paths.append(tmp_path / "saved.spanwise")
    assert user.window.files.save_as()
    user.open(tmp_path / "saved.spanwise")
    user.paths += [tmp_path / ".." / tmp_path.name / "blade.csv", source]
    export_blade(user.window, user.project)
    assert not user.window.files.save_as()
    assert ["was read from" in error for error in user.errors] == [True, True]
    assert source.read_bytes() == before


def test_so_is_any_file_that_was_opened_until_another_project_is(user, tmp_path, monkeypatch):
    (path := tmp_path / "log.csv").write_text("time,load")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    assert ask_open_path(user.window, "Open") == path
    user.paths += [path, path]
    assert dialogs.ask_save_path(user.window, "Save", "a", dialogs.SHEET_FILES) is None
    user.window.files.new()
    assert dialogs.ask_save_path(user.window, "Save", "a", dialogs.SHEET_FILES) == path


def test_a_project_replaces_no_other_kind_of_file(user, tmp_path):
    user.paths.append(shutil.copy(__file__, tmp_path / "notes.spanwise"))
    assert not user.window.files.save_as()
    assert "not a Spanwise project" in user.errors[0]


@pytest.mark.parametrize(
    ("name", "filters"), [("a.xls", dialogs.SHEET_FILES), ("plan v1.2", "PDF (*.pdf)")]
)
def test_a_name_of_another_format_is_refused(name, filters, user, tmp_path):
    user.paths.append(tmp_path / name)
    dialogs.save_as(user.window, "Save", "a", filters, lambda to: save_columns([("a", [1])], to))
    assert "must end in" in user.errors[0]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("qt_locale", "start"),
    [("de_DE", "5,000000000000e+00;4,1025"), ("en_US", "5.000000000000e+00,4.1025")],
    indirect=["qt_locale"],
)
def test_csv_takes_the_form_of_the_locale_and_reads_back(qt_locale, start, user, tmp_path):
    project = read_source(samples.write(tmp_path, {"blade.csv": samples.table()})).as_project()
    user.paths.append(path := tmp_path / "out.csv")
    export_blade(user.window, project)
    assert path.read_text().splitlines()[2].startswith(start)
    samples.assert_is_sample(read_source(path).blade)
