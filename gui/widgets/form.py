"""Forms built from a model's `setting` fields."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QToolButton, QVBoxLayout, QWidget

from gui.document import Document
from gui.widgets.basics import as_sentence, label, restyle, show_text, tooltip
from gui.widgets.fields import (
    ChoiceField,
    Field,
    NumberField,
    SwitchField,
    TextField,
    field_for,
    without_none,
)
from solver.core.errors import InputError
from solver.core.fields import Setting, setting_of
from solver.core.model import Model
from solver.presentation.assumptions import field_note
from solver.project.assumptions import Assumption
from solver.project.project import Project

_NOTHING = object()
_NUMBER_WIDTH, _UNIT_WIDTH = 96, 44


class Collapsible(QWidget):
    """A section that starts closed."""

    def __init__(self, title: str, content: QWidget):
        super().__init__()
        self.toggle = QToolButton()
        self.toggle.setText(title)
        self.toggle.setCheckable(True)
        self.toggle.setStyleSheet("QToolButton { border: none; color: palette(link); }")
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.toggled.connect(self._open)
        self._content = content
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.toggle)
        layout.addWidget(content)
        self._open(False)

    def _open(self, opened: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self._content.setVisible(opened)


@dataclass
class _FormRow:
    shown: Setting
    field: Field
    widgets: list[QWidget]
    problem: QLabel
    value: Any = _NOTHING
    note: str = ""


class ModelForm(QWidget):
    """Calls `apply(name, value)` for each edit, and flags the field if that raises `InputError`."""

    def __init__(
        self,
        kind: type[Model],
        apply: Callable[[str, Any], object],
        fields: Sequence[str] | None = None,
    ):
        super().__init__()
        self._apply = apply
        self._rows: dict[str, _FormRow] = {}
        usual, rare = _grid(), _grid()
        for name in kind.model_fields if fields is None else fields:
            info = kind.model_fields[name]
            if shown := setting_of(info):
                field = field_for(info, shown, partial(self._commit, name))
                field.setObjectName(name)
                self._rows[name] = _add_row(rare if shown.advanced else usual, shown, field)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(usual)
        self._more: Collapsible | None = None
        if rare.count():
            content = QWidget()
            content.setLayout(rare)
            self._more = Collapsible("More", content)
            layout.addWidget(self._more)

    def field(self, name: str) -> Field:
        return self._rows[name].field

    def problem(self, name: str) -> str:
        return self._rows[name].problem.text()

    def show_model(self, model: Model | None) -> None:
        """Show a model's values, leaving alone each field whose value has not changed."""
        self.setEnabled(model is not None)
        for name, row in self._rows.items():
            value = None if model is None else getattr(model, name)
            if value != row.value:
                row.value = value
                row.field.show_value(value)
                _flag(row, "")

    def forget_typing(self) -> None:
        for row in self._rows.values():
            row.value = _NOTHING

    def show_fields(self, **visible: bool) -> None:
        """Hide the fields that the present choices do not use."""
        for name, wanted in visible.items():
            for widget in self._rows[name].widgets:
                widget.setVisible(wanted)
            if not wanted:
                _flag(self._rows[name], "")
        if self._more:
            rare = [row for row in self._rows.values() if row.shown.advanced]
            self._more.setVisible(not all(row.field.isHidden() for row in rare))

    def _commit(self, name: str) -> None:
        row = self._rows[name]
        try:
            self._apply(name, row.field.value())
        except InputError as error:
            own = error.place in (None, row.shown.label)
            _flag(row, as_sentence(error.cause if own else str(error)))
            if not isinstance(row.field, TextField):
                row.field.show_value(row.value)
        else:
            _flag(row, "")


class Form(ModelForm):
    """The settings at a dotted path in the document's project, kept in step with it."""

    def __init__(self, document: Document, path: str, fields: Sequence[str] | None = None):
        self._document, self._names = document, path.split(".") if path else []
        kind: type[Model] = Project
        for name in self._names:
            kind = without_none(kind.model_fields[name].annotation)[0]
        super().__init__(kind, self._edit, fields)
        document.replaced.connect(self.forget_typing)
        document.changed.connect(self._follow)
        self._follow()

    def _edit(self, name: str, value: Any) -> None:
        edited = self._document.project.stated({self._path(name): value})
        self._document.apply(self._rows[name].shown.label, edited)

    def _path(self, name: str) -> str:
        return ".".join([*self._names, name])

    def _follow(self) -> None:
        model: Any = self._document.project
        for name in self._names:
            model = getattr(model, name, None)
        self.show_model(model)
        for name, row in self._rows.items():
            assumption, note = self._document.assumptions.get(self._path(name)), ""
            if model is not None:
                note = field_note(self._document.project.origin(self._path(name)), assumption)
            _mark(row, note, assumption)


def _grid() -> QGridLayout:
    grid = QGridLayout()
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(5)
    grid.setVerticalSpacing(3)
    grid.setColumnStretch(0, 1)
    grid.setColumnMinimumWidth(1, _NUMBER_WIDTH)
    grid.setColumnMinimumWidth(2, _UNIT_WIDTH)
    return grid


def _add_row(grid: QGridLayout, shown: Setting, field: Field) -> _FormRow:
    line = grid.rowCount()
    widgets: list[QWidget] = [field]
    if isinstance(field, SwitchField):
        grid.addWidget(field, line, 0, 1, 3)
    else:
        widgets.append(label(shown.label))
        grid.addWidget(widgets[-1], line, 0)
        if isinstance(field, NumberField):
            field.setFixedWidth(_NUMBER_WIDTH)
            widgets.append(label(shown.unit, "quiet", wrap=False))
            grid.addWidget(field, line, 1)
            grid.addWidget(widgets[-1], line, 2)
        elif isinstance(field, ChoiceField) and _needs_own_line(field):
            line += 1
            grid.addWidget(field, line, 0, 1, 3)
        else:
            grid.addWidget(field, line, 1, 1, 2)
    for widget in widgets:
        widget.setToolTip(tooltip(shown.help))
    field.setAccessibleName(shown.label)
    problem = label(role="error")
    problem.hide()
    grid.addWidget(problem, line + 1, 0, 1, 3)
    return _FormRow(shown, field, widgets, problem)


def _needs_own_line(field: ChoiceField) -> bool:
    widths = (
        field.fontMetrics().horizontalAdvance(field.itemText(i)) for i in range(field.count())
    )
    return max(widths) > _NUMBER_WIDTH + _UNIT_WIDTH - 22


def _mark(row: _FormRow, note: str, assumption: Assumption | None) -> None:
    """Say where the value came from, and shade the field while it is an open assumption."""
    if note != row.note:
        row.note = note
        for widget in row.widgets:
            widget.setToolTip(tooltip(f"{note}\n\n{row.shown.help}".strip()))
    state = ""
    if assumption and not assumption.confirmed:
        state = "load" if assumption.sets_load else "open"
    if state or row.field.property("assumed"):
        restyle(row.field, "assumed", state)


def _flag(row: _FormRow, problem: str) -> None:
    show_text(row.problem, problem)
    restyle(row.field, "invalid", bool(problem))
