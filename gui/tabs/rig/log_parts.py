"""Small pieces that the fatigue pages share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui import dialogs
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.presentation.table import Table

POSITION = ("Position from the root", "m")
DIRECTION_NAMES = {"flap": "Flap", "edge": "Edge"}
LOG_FILES = dialogs.file_filter("Logs and results", "log", "result")


def stacked(*widgets: QWidget, grow: bool = False) -> QWidget:
    """One under another. With `grow`, the first takes any room that is left."""
    made = QWidget()
    layout = QVBoxLayout(made)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, int(grow and widget is widgets[0]))
    return made


def show_table(
    widget: TableWidget, table: Table | None, editable: dict[int, Column] | None = None
) -> None:
    """A document's table, whose numbers are already in the units of its headings."""
    if table is None:
        widget.show_rows([])
        return
    cells = list(zip(*table.rows, strict=True)) or [()] * len(table.headings)
    columns = [
        Column(
            heading, kind=str if any(isinstance(c, str) for c in column) else float, editable=False
        )
        for heading, column in zip(table.headings, cells, strict=True)
    ]
    widget.show_rows(
        table.rows, [(editable or {}).get(at, each) for at, each in enumerate(columns)]
    )


def open_logs(
    page: QWidget, paths: list[Path], then: Callable[[Any, Any], object], dated: bool = False
) -> None:
    """Read the first file's header off the window's thread; `then` gets it and the options.

    With `dated`, the user is asked if day and month may be the other way round.
    """
    from gui.importing.interactive_read import read_interactively

    def read(options: Any) -> Any:
        from solver.formats.series.reader import open_series_file

        series_file = open_series_file(paths[0], options)
        if dated and series_file.date_doubt:
            raise series_file.date_doubt
        return series_file, options

    read_interactively(page, read, lambda found: then(*found))
