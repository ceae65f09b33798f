import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QLabel

from gui.importing.file_view import FileView
from gui.importing.flow import export_blade
from gui.importing.mapping import MappingDialog
from gui.importing.preview import PreviewDialog
from gui.importing.questions import ChoiceDialog, NumberDialog
from gui.widgets.table import TableWidget
from solver.formats.options import ImportOptions
from solver.formats.sources import read_source
from tests.formats import samples
from tests.formats.tables.test_table import workbook


def shown(user, kind):
    user.settle()
    (dialog,) = [each for each in user.window.findChildren(kind) if each.isVisible()]
    return dialog


def choose(field, text):
    field.setCurrentIndex(field.findText(text))


@pytest.fixture
def example(user):
    user.open("example:nrel-5mw")
    return user.project


def test_nothing_changes_until_the_preview_is_accepted(user, example, tmp_path):
    path = samples.write(tmp_path, samples.hawc2())
    user.open(path)
    preview = shown(user, PreviewDialog)
    texts = [label.text() for label in preview.findChildren(QLabel)]
    assert {"Read", "Assumed", "Missing", *preview.found.read} <= set(texts)
    preview.choices["set"].setCurrentIndex(0)
    preview = shown(user, PreviewDialog)
    assert "artificially stiff" in preview.found.warnings[0]
    preview.reject()
    assert user.project is example
    user.open(path)
    user.click(shown(user, PreviewDialog).go)
    samples.assert_is_sample(user.project.blade)
    assert (user.project.name, user.project.targets.flap) == ("main", None)
    assert user.window.document.modified


def test_a_pasted_blade_can_replace_only_the_blade_and_be_undone(user, example):
    QApplication.clipboard().setText(samples.table(gap="\t"))
    user.window.files.paste()
    preview = shown(user, PreviewDialog)
    preview.this_project.setChecked(True)
    user.click(preview.go)
    assert (user.project.blade.length, user.project.targets) == (40, example.targets)
    assert "NREL" not in user.project.name + user.project.notes
    user.window.document.undo_stack.undo()
    assert user.project == example


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2, 0)])
def test_dropped_files_are_imported_in_the_order_of_their_needs(user, example, tmp_path, order):
    files = {
        "a.csv": "kind,position [m],mass [kg]\nmass,30,500\n",
        "b.csv": "position [%],flap amplitude [kN m]\n0,900\n50,200\n",
        "c.csv": samples.table(),
    }
    samples.write(tmp_path, files)
    user.window.files.open(*(tmp_path / list(files)[at] for at in order))
    for name in reversed(files):
        assert shown(user, PreviewDialog).found.file.endswith(name)
        user.accept_preview()
    assert (user.project.blade.length, user.project.targets.flap.position[-1]) == (40, 20)
    assert [each.mass for each in user.project.rig.layout.fixtures] == [500]
    assert {each.name for each in user.project.provenance.sources} == set(files)


def test_the_parts_of_a_dropped_deck_are_read_once(user, tmp_path):
    samples.write(tmp_path, files := samples.hawc2())
    user.window.files.open(*(tmp_path / name for name in reversed(files)))
    user.click(shown(user, PreviewDialog).go)
    assert not [each for each in user.window.findChildren(QDialog) if each.isVisible()]
    assert len(user.project.provenance.sources) == len(files)


def test_the_file_is_shown_beside_its_reading(user, example, tmp_path):
    text = "<b>Loads</b>\nposition [mm],flap range [kN m],Remark\n0,900,x\n20000,200,y\n"
    user.open(samples.write(tmp_path, {"loads.csv": text}))
    preview = shown(user, PreviewDialog)
    cells = preview.file_view.sheets.currentWidget().model()
    assert cells.index(0, 0).data() == "<b>Loads</b>"
    assert "Read as position [mm]" in cells.index(3, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert "Not used" in cells.index(3, 2).data(Qt.ItemDataRole.ToolTipRole)
    values = preview.reading.findChild(TableWidget).rows
    assert [row[:3] for row in values] == [["Flap", 0, 450e3], ["Flap", 20, 100e3]]


def test_enter_imports_and_shows_the_blade(user, example, tmp_path):
    user.page("Blade", "Calibration")
    user.open(samples.write(tmp_path, {"blade.csv": samples.table()}))
    preview = shown(user, PreviewDialog)
    user.qtbot.keyClick(preview.focusWidget() or preview, Qt.Key.Key_Return)
    assert (user.project.blade.length, user.page("Blade").title) == (40, "Model")


def test_a_bad_file_leaves_the_project_alone(user, example, tmp_path):
    user.open(samples.write(tmp_path, {"blade.csv": samples.table().replace("220", "-220")}))
    assert "blade.csv, line 4, column 2" in user.errors[0]
    assert user.project is example


def test_the_length_and_the_sheet_are_asked_for(user, tmp_path):
    user.open(samples.write(tmp_path, {"blade.dat": samples.elastodyn()}))
    question = shown(user, NumberDialog)
    question.fields["length"].setText("-40")
    assert not question.go.isEnabled()
    question.fields["length"].setText("40")
    user.click(question.go)
    user.click(shown(user, PreviewDialog).go)
    samples.assert_is_sample(user.project.blade)
    user.open(workbook(tmp_path / "two.xlsx", Light=1, Heavy=2))
    question = shown(user, ChoiceDialog)
    assert not question.go.isEnabled()
    assert question.findChild(FileView).sheets.tabText(2) == "Heavy"
    question.choices.setCurrentRow(1)
    user.click(question.go)
    user.click(shown(user, PreviewDialog).go)
    assert user.project.blade.mass[0] == 2 * samples.MASS[0]


def test_the_mapping_dialog_settles_every_doubt_with_a_preview(user, example, tmp_path):
    user.open(samples.write(tmp_path, {"loads.csv": "Station;My\n0;7,000\n3080;6,340\n"}))
    mapping = shown(user, MappingDialog)
    for field, text in (
        (mapping.sources["amplitude"], "2: My"),
        (mapping.units["position"], "mm"),
        (mapping.units["amplitude"], "kN m"),
        (mapping.decimal, "Point: 1,234.5"),
        (mapping.moments, "Ranges, peak to peak"),
    ):
        assert not mapping.go.isEnabled()
        choose(field, text)
    assert mapping.as_read.rows == [[0, 3500e3], [3.08, 3170e3]]
    user.click(mapping.go)
    choose(shown(user, PreviewDialog).choices["direction"], "Edge")
    user.click(shown(user, PreviewDialog).go)
    assert user.project.targets.edge.amplitude.tolist() == [3500e3, 3170e3]
    assert user.project.targets.flap == example.targets.flap


@pytest.mark.parametrize("name", ["blade.csv", "blade.dat"])
def test_export(user, example, tmp_path, name):
    user.paths.append(tmp_path / name)
    export_blade(user.window, user.project)
    blade = read_source(tmp_path / name, ImportOptions(length=61.5)).blade
    assert blade.total_mass == pytest.approx(example.blade.total_mass)
