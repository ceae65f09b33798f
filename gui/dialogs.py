"""Every modal question. Call them as `dialogs.name(...)`, so that tests can answer."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from gui.home import preferences
from gui.save_paths import checked_save_path, note_opened
from solver.core.errors import SpanwiseError
from solver.formats import registry

ANY_FILE = "All files (*)"


def file_filter(name: str, *contents: registry.Content) -> str:
    """Offers the formats that can hold `contents`, and then any file."""
    patterns = " ".join(f"*{suffix}" for suffix in registry.suffixes_of(*contents))
    return f"{name} ({patterns});;{ANY_FILE}"


TABLE_FILES = file_filter("Tables", "table")
SHEET_FILES = "CSV (*.csv);;Workbook (*.xlsx);;Tab-separated text (*.tsv)"


def ask_open_path(parent: QWidget, title: str, filters: str = ANY_FILE) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)
    return next(iter(_opened([name], parent)), None)


def ask_open_paths(parent: QWidget, title: str, filters: str = ANY_FILE) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), filters)
    return _opened(names, parent)


def ask_folder(parent: QWidget, title: str) -> Path | None:
    return _remember(QFileDialog.getExistingDirectory(parent, title, str(_last_folder())))


def _opened(names: Sequence[str], parent: QWidget) -> list[Path]:
    paths = [path for name in names if (path := _remember(name))]
    note_opened(paths, parent)
    return paths


def ask_save_path(parent: QWidget, title: str, suggestion: str, filters: str) -> Path | None:
    """A path that may be written. None if the user cancels, or is told why theirs may not be."""
    return _accepted(parent, title, suggestion, filters, is_export=False)


def _accepted(
    parent: QWidget, title: str, suggestion: str, filters: str, *, is_export: bool
) -> Path | None:
    path = pick_save_path(parent, title, suggestion, filters)
    try:
        return path and checked_save_path(path, filters, parent, is_export=is_export)
    except SpanwiseError as error:
        show_error(parent, title, str(error))
        return None


def pick_save_path(parent: QWidget, title: str, suggestion: str, filters: str) -> Path | None:
    """`filters` is like `Picture (*.png);;Drawing (*.svg)`; the chosen one supplies the suffix."""

    def follow(chosen: str) -> None:
        dialog.setDefaultSuffix(chosen.partition("*.")[2].replace(")", " ").partition(" ")[0])

    safe = "".join("-" if letter in '<>:"/\\|?*' else letter for letter in suggestion)
    dialog = QFileDialog(parent, title, str(_last_folder() / safe), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.filterSelected.connect(follow)
    follow(filters)
    name = dialog.selectedFiles()[0] if dialog.exec() else ""
    dialog.deleteLater()
    return _remember(name)


def save_as(
    parent: QWidget, title: str, suggestion: str, filters: str, write: Callable[[Path], object]
) -> Path | None:
    """Ask for a path, call `write` with it, and show the error if it fails."""
    if path := _accepted(parent, title, suggestion, filters, is_export=True):
        try:
            write(path)
        except SpanwiseError as error:
            show_error(parent, title, str(error))
            return None
    return path


def show_error(parent: QWidget | None, title: str, message: str, details: str = "") -> None:
    box = _box(parent, QMessageBox.Icon.Warning, title, message)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def choose(parent: QWidget, title: str, message: str, options: Sequence[str]) -> str:
    """The chosen option. The first is the default and the last is what Escape gives."""
    box = _box(parent, QMessageBox.Icon.Question, title, message)
    buttons = [box.addButton(option, QMessageBox.ButtonRole.ActionRole) for option in options]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    pairs = zip(options, buttons, strict=True)
    return next((option for option, button in pairs if button is clicked), options[-1])


def _box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, message: str) -> QMessageBox:
    box = QMessageBox(icon, title, message, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _last_folder() -> Path:
    return Path(str(preferences().value("folder", str(Path.cwd()))))


def _remember(name: str) -> Path | None:
    if not name:
        return None
    preferences().setValue("folder", str(Path(name).parent))
    return Path(name)
