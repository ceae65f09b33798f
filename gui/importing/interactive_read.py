"""Reading a file on a worker thread, and asking the user to resolve any ambiguity."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtWidgets import QWidget

from gui import dialogs
from gui.importing.file_view import FileView
from gui.importing.mapping import MappingDialog
from gui.importing.questions import ChoiceDialog, NumberDialog
from solver.core.errors import SpanwiseError
from solver.formats.options import NO_OPTIONS, ImportOptions, NeedsChoice, NeedsNumber
from solver.formats.registry import suffixes_of
from solver.formats.tables.account import SheetView
from solver.formats.tables.mapping import NeedsMapping
from solver.formats.tables.reader import read_grids

Read = TypeVar("Read")
_LARGEST_SHOWN = 2**21


@dataclass(frozen=True)
class _Question:
    error: NeedsNumber | NeedsChoice
    sheets: list[SheetView]


def read_interactively(
    widget: QWidget,
    read: Callable[[ImportOptions], Read],
    on_done: Callable[[Read], object],
    options: ImportOptions = NO_OPTIONS,
) -> None:
    """Calls `on_done(read(options))`, unless the user cancels or `read` or `on_done` refuses.

    `read` runs on a worker thread, and again with new options after each answer.
    """
    window: Any = widget.window()

    def attempt(_: object) -> Read | _Question:
        try:
            return read(options)
        except (NeedsNumber, NeedsChoice) as error:
            return _Question(error, _sheets_of(error.file))

    def done(result: Read | _Question) -> None:
        try:
            if isinstance(result, _Question):
                ask(_dialog_for(window, result, options))
            else:
                on_done(result)
        except SpanwiseError as error:
            failed(error)

    def failed(error: SpanwiseError) -> None:
        if isinstance(error, NeedsMapping):
            ask(MappingDialog(window, error))
        elif isinstance(error, NeedsNumber | NeedsChoice):
            ask(_dialog_for(window, _Question(error, []), options))
        else:
            dialogs.show_error(window, "Cannot read the file", f"{error}\n\nNothing was changed.")

    def ask(dialog: MappingDialog | NumberDialog | ChoiceDialog) -> None:
        dialog.ask(lambda: read_interactively(widget, read, on_done, dialog.options))

    window.document.jobs.start("import", attempt, done, failed)


def _sheets_of(file: object) -> list[SheetView]:
    """The cells to show beside a question. There are none if the file is no small table."""
    path = Path(str(file))
    with suppress(SpanwiseError, OSError):
        if path.suffix.lower() in suffixes_of("table") and path.stat().st_size < _LARGEST_SHOWN:
            return [SheetView(grid, ()) for grid in read_grids(path) if grid.rows]
    return []


def _dialog_for(
    window: QWidget, question: _Question, options: ImportOptions
) -> NumberDialog | ChoiceDialog:
    view = FileView(question.sheets) if question.sheets else None
    if isinstance(question.error, NeedsNumber):
        return NumberDialog(window, question.error, options, view)
    return ChoiceDialog(window, question.error, options, view)
