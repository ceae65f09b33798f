"""What the rig's pages share."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QVBoxLayout, QWidget

from gui import studies
from gui.widgets.basics import button, label
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.fields import setting_of
from solver.core.model import Model
from solver.core.progress import Progress
from solver.presentation.table import Table
from solver.project.project import Project
from solver.rig.layout import Layout
from solver.rig.results import Evaluation

if TYPE_CHECKING:
    from solver.presentation.rig.drawing import RigDrawing

Source = TypeVar("Source")
Shown = tuple[Evaluation, "RigDrawing"]


def rig_inputs(project: Project) -> object:
    """All that an evaluation of the present layout depends on."""
    return project.blade, project.calibration, project.aero, project.targets, project.rig


def evaluated(project: Project, _: Progress) -> Shown:
    result = studies.evaluate_rig(project)
    return result, studies.rig_drawing(project, result)


def previewed(like: Layout | None, project: Project, _: Progress) -> Shown:
    """While a fixture is dragged: the linear model, corrected by the exact result of `like`."""
    result = studies.preview_rig(project, like)
    return result, studies.rig_drawing(project, result)


def column_for(kind: type[Model], name: str, label: str = "") -> Column:
    """A table column with a setting's own label, unit, choices and help."""
    info = kind.model_fields[name]
    shown, optional = setting_of(info), info.default is None
    assert shown is not None
    blank = {"": shown.blank} if optional and shown.choices else {}
    is_text = bool(shown.choices) or info.annotation is str
    return Column(
        label or shown.label,
        shown.unit,
        kind=str if is_text else bool if info.annotation is bool else float,
        optional=optional,
        choices=blank | dict(shown.choices),
        help=shown.help,
    )


class ListEditor(QWidget):
    """A table under a heading, with buttons that add and remove rows."""

    def __init__(
        self,
        heading: str,
        columns: Sequence[Column],
        on_edit: Callable[[Rows], object],
        new_row: Callable[[Rows, int], Sequence[Any]],
    ):
        super().__init__()
        self.table = TableWidget(columns, on_edit, new_row)
        self.add = button("Add", self.table.insert_row)
        self.remove = button("Remove", self.table.delete_rows, "Remove the selected rows.")
        top = QHBoxLayout()
        top.addWidget(label(heading, "heading"), 1)
        top.addWidget(self.add)
        top.addWidget(self.remove)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(top)
        layout.addWidget(self.table)


class ResultTableView(TableWidget):
    """One of the solver's tables. While hidden it is not filled, which keeps dragging fast."""

    def __init__(self) -> None:
        super().__init__([])
        self._make: Callable[[], Table | None] | None = None

    def present(self, make: Callable[[Source], Table], source: Source | None) -> None:
        """Show `make(source)`, or nothing if there is no source."""
        self._make = lambda: None if source is None else make(source)
        if self.isVisible():
            self._fill()

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()

    def _fill(self) -> None:
        make, self._make = self._make, None
        if make is None:
            return
        table = make() or Table("", [], [])
        wordy = [
            any(isinstance(row[i], str) for row in table.rows) for i in range(len(table.headings))
        ]
        columns = [
            Column(heading, kind=str if text else float, digits=4)
            for heading, text in zip(table.headings, wordy, strict=True)
        ]
        self.show_rows(table.rows, columns, marked=table.marked)
        header = self.view.horizontalHeader()
        for index, heading in enumerate(table.headings):
            if "[" not in heading and len(heading) > 10:
                header.setSectionResizeMode(index, QHeaderView.ResizeMode.ResizeToContents)
        if wordy and all(wordy):
            header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)


def stay(_: object) -> None:
    """What follows an import from one of these pages: the window stays on that page."""
