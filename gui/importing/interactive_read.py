"""Reading a file on a worker thread, and asking the user to resolve any ambiguity."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtWidgets import QWidget

from gui import dialogs
from gui.importing.mapping import MappingDialog
from gui.importing.questions import ChoiceDialog, NumberDialog
from solver.core.errors import SpanwiseError
from solver.formats.options import NO_OPTIONS, ImportOptions, NeedsChoice, NeedsNumber
from solver.formats.tables.mapping import NeedsMapping

Read = TypeVar("Read")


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

    def done(result: Read) -> None:
        try:
            on_done(result)
        except SpanwiseError as error:
            failed(error)

    def failed(error: SpanwiseError) -> None:
        if (dialog := _dialog_for(window, error, options)) is None:
            dialogs.show_error(window, "Cannot read the file", f"{error}\n\nNothing was changed.")
        else:
            dialog.ask(lambda: read_interactively(widget, read, on_done, dialog.options))

    window.document.jobs.start("import", lambda _: read(options), done, failed)


def _dialog_for(
    window: QWidget, error: SpanwiseError, options: ImportOptions
) -> MappingDialog | NumberDialog | ChoiceDialog | None:
    if isinstance(error, NeedsMapping):
        return MappingDialog(window, error)
    if isinstance(error, NeedsNumber):
        return NumberDialog(window, error, options)
    return ChoiceDialog(window, error, options) if isinstance(error, NeedsChoice) else None
