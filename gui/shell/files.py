"""New, Open and Save, with the prompts that keep work from being lost."""

import hashlib
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from gui import dialogs
from gui.document import Document, new_project
from gui.home import preferences
from solver.core.errors import SpanwiseError
from solver.project.storage import SUFFIX, is_project_file, load_project, save_project
from solver.studies.examples.catalogue import EXAMPLE_PREFIX, load_example

RECENT_COUNT = 8
_PROJECTS = f"Spanwise project (*{SUFFIX})"


class Files(QObject):
    def __init__(self, window: QWidget, document: Document):
        super().__init__(window)
        self._window, self._document = window, document
        self._on_disk: str | None = None

    def new(self) -> None:
        if self.may_discard():
            self._document.open(new_project())

    def ask_and_open(self) -> None:
        self.open(*dialogs.ask_open_paths(self._window, "Open", f"{dialogs.ANY_FILE};;{_PROJECTS}"))

    def open(self, *sources: str | Path) -> None:
        """Open a project or `example:NAME`, and then import any other files, in the right order."""
        others = []
        try:
            for source in sources:
                if str(source).startswith(EXAMPLE_PREFIX):
                    self._open_example(str(source).removeprefix(EXAMPLE_PREFIX))
                elif is_project_file(source):
                    self._open_project(Path(source).absolute())
                else:
                    others.append(source)
            if others:
                from gui.shell.dropped_files import import_in_order

                import_in_order(self._window, self._document, list(map(Path, others)))
        except SpanwiseError as error:
            dialogs.show_error(self._window, "Cannot open", str(error))

    def paste(self) -> None:
        from gui.importing.flow import import_text

        import_text(self._window, self._document, QApplication.clipboard().text())

    def save(self) -> bool:
        _finish_typing()
        path = self._document.path
        if path is None:
            return self.save_as()
        if _digest(path) not in (self._on_disk, None):
            message = f"{path} has been changed by someone else since it was opened here."
            options = ("Save as…", "Overwrite", "Cancel")
            choice = dialogs.choose(self._window, "File changed on disk", message, options)
            if choice != "Overwrite":
                return choice == "Save as…" and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        _finish_typing()
        known = self._document.path
        name = known.name if known else self._document.project.name + SUFFIX
        path = dialogs.ask_save_path(self._window, "Save project", name, _PROJECTS)
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        """True once the open project is saved or the user has discarded its changes."""
        _finish_typing()
        if not self._document.modified:
            return True
        message = f"Save the changes to “{self._document.project.name}”?"
        choice = dialogs.choose(
            self._window, "Unsaved work", message, ("Save", "Discard", "Cancel")
        )
        return self.save() if choice == "Save" else choice == "Discard"

    def _open_example(self, name: str) -> None:
        example = load_example(name)
        if self.may_discard():
            self._document.open(example, is_example=True)

    def _open_project(self, path: Path) -> None:
        if self.may_discard():
            on_disk = _digest(path)
            self._document.open(load_project(path), path)
            self._on_disk = on_disk
            _remember(path)

    def _write(self, path: Path) -> bool:
        try:
            save_project(self._document.project, path)
        except SpanwiseError as error:
            message = f"{error}\n\nAny earlier file is unchanged. Try Save As in another folder."
            dialogs.show_error(self._window, "Cannot save", message)
            return False
        self._on_disk = _digest(path)
        _remember(path)
        self._document.mark_saved(path)
        return True


def recent_files() -> list[Path]:
    return [Path(name) for name in str(preferences().value("recent", "")).splitlines()]


def _remember(path: Path) -> None:
    paths = list(dict.fromkeys([path, *recent_files()]))[:RECENT_COUNT]
    preferences().setValue("recent", "\n".join(map(str, paths)))


def _digest(path: Path) -> str | None:
    """By content, since a network share's clock cannot be trusted."""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def _finish_typing() -> None:
    """A value that is still being typed belongs to what is saved."""
    if typing := QApplication.focusWidget():
        typing.clearFocus()
        typing.setFocus()
