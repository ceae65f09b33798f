"""What the floating pages share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from gui import dialogs, studies
from gui.page import Page
from gui.widgets.basics import button, label
from gui.widgets.form import ModelForm
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.errors import InputError, SpanwiseError
from solver.core.fields import setting_of
from solver.core.model import Model
from solver.offshore.results import RestState
from solver.project.project import Project
from solver.project.slots.offshore import still_water_inputs
from solver.response.channels import CHANNELS

Entry = TypeVar("Entry", bound=Model)

_QUANTITIES = {"m": "Offset", "deg": "Angle", "m/s²": "Acceleration", "rpm": "Speed", "kW": "Power"}
NO_PLATFORM = (
    "This turbine has no platform. Put it on the OC3 spar, or open the floating example or a "
    "floating OpenFAST deck."
)
_WAITING = "Use the button at the bottom left to add a spar and mooring lines to this turbine."


def axis_of(channel: str) -> tuple[str, str]:
    """A name short enough for a low plot, whose title says the rest."""
    unit = CHANNELS[channel].unit
    return _QUANTITIES[unit], unit


class FloatingPage(Page):
    """Offers a platform while the project has none."""

    def build(self) -> None:
        help = "The published spar and its lines, scaled and ballasted for this turbine."
        self.spar_button = button(
            "Put the turbine on the OC3 spar", self._use_spar, help, primary=True
        )
        self.add_footer(self.spar_button)
        self._platform_stack = QStackedWidget()

    def refresh(self, project: Project) -> None:
        self.spar_button.setVisible(project.offshore.platform is None)
        self._platform_stack.setCurrentIndex(int(project.offshore.platform is None))

    def add_platform_view(self, view: QWidget) -> None:
        """A view that needs a platform. Until there is one, a note takes its place."""
        note = label(_WAITING, "quiet")
        note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._platform_stack.addWidget(view)
        self._platform_stack.addWidget(note)
        self.add_view(self._platform_stack)

    def watch_rest_state(self, show: Callable[[RestState | None], None]) -> None:
        """Give `show` the platform at rest whenever that changes, or None if there is none."""
        project, study = self.project, studies.rest_state
        if project.offshore.platform is None:
            self.live("rest", None, lambda *_: None, show)
        else:
            self.live("rest", still_water_inputs(project), study, show)

    def change(self, name: str, work: Callable[[], dict[str, Any]]) -> None:
        """An undoable edit whose values are calculated in a background job."""

        def failed(error: SpanwiseError) -> None:
            dialogs.show_error(self, name, f"{error}\n\nNothing was changed.")

        def done(changes: dict[str, Any]) -> None:
            try:
                self.document.edit(name, changes)
            except InputError as error:
                failed(error)

        self.document.jobs.start(f"floating.{name}", lambda _: work(), done, failed)

    def _use_spar(self) -> None:
        project = self.project

        def work() -> dict[str, Any]:
            return {"offshore": studies.on_spar(project).offshore}

        self.change("Use the OC3 spar", work)


class Options(ModelForm):
    """Values that only a button uses, and that the project does not keep."""

    def __init__(self, values: Model):
        super().__init__(type(values), self._set)
        self.values: Any = values
        self.show_model(values)

    def _set(self, name: str, value: Any) -> None:
        self.values = self.values.replace(**{name: value})
        self.show_model(self.values)


class EntryTable(TableWidget):
    """A tuple of models, one per row. A new row copies its neighbour, or else `first`."""

    def __init__(self, noun: str, first: Entry, on_edit: Callable[[tuple[Entry, ...]], object]):
        fields = type(first).model_fields
        self._names = list(fields)
        settings = filter(None, map(setting_of, fields.values()))
        self._noun = noun

        def edited(rows: Rows) -> None:
            on_edit(tuple(self._entry(first, row, number) for number, row in enumerate(rows, 1)))

        super().__init__(
            [Column(each.label, each.unit, help=each.help) for each in settings],
            edited,
            lambda rows, index: rows[max(index - 1, 0)] if rows else self._row(first),
        )
        self.add_button = button(f"Add a {noun.lower()}", self.insert_row)
        self.delete_button = button("Delete", self.delete_rows, "Delete the selected rows.")

    def under(self, view: QWidget) -> QWidget:
        """`view`, with this table and its buttons beneath."""
        self.fit_rows(4)
        whole, bar = QWidget(), QHBoxLayout()
        bar.addWidget(label(f"{self._noun}s", "heading"), 1)
        bar.addWidget(self.add_button)
        bar.addWidget(self.delete_button)
        layout = QVBoxLayout(whole)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(view, 1)
        layout.addLayout(bar)
        layout.addWidget(self)
        return whole

    def show_entries(self, entries: Sequence[Model]) -> None:
        numbers = [str(number) for number in range(1, len(entries) + 1)]
        self.show_rows(map(self._row, entries), names=numbers)

    def _row(self, entry: Model) -> list[Any]:
        return [getattr(entry, name) for name in self._names]

    def _entry(self, like: Entry, row: list[Any], number: int) -> Entry:
        try:
            return like.replace(**dict(zip(self._names, row, strict=True)))
        except InputError as error:
            raise InputError(str(error), place=f"{self._noun} {number}") from error
