"""One editor for each kind of model field."""

from collections.abc import Callable
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from gui.widgets.numbers import number_text, parse_number, parse_whole_number
from solver.core.fields import Setting

Commit = Callable[[], None]


class TextField(QLineEdit):
    def __init__(self, commit: Commit):
        super().__init__()
        self._shown = ""
        self.editingFinished.connect(lambda: commit() if self._needs_commit() else None)

    def _needs_commit(self) -> bool:
        # Committing untouched text would round the value to the digits shown.
        return self.text() != self._shown or bool(self.property("invalid"))

    def value(self) -> Any:
        return self.text()

    def show_value(self, value: Any) -> None:
        self._shown = "" if value is None else str(value)
        self.setText(self._shown)
        self.setCursorPosition(0)


class NumberField(TextField):
    def __init__(self, commit: Commit, shown: Setting, *, whole: bool, optional: bool):
        super().__init__(commit)
        self._unit, self._whole, self._optional = shown.unit, whole, optional
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setPlaceholderText(shown.blank if optional else "")

    def value(self) -> float | None:
        if self._optional and not self.text().strip():
            return None
        if self._whole:
            return parse_whole_number(self.text())
        return parse_number(self.text(), self._unit)

    def show_value(self, value: Any) -> None:
        super().show_value(None if value is None else number_text(value, self._unit, digits=7))


class SwitchField(QCheckBox):
    def __init__(self, commit: Commit, text: str):
        super().__init__(text)
        self.clicked.connect(lambda: commit())

    def value(self) -> bool:
        return self.isChecked()

    def show_value(self, value: Any) -> None:
        self.setChecked(bool(value))


class ChoiceField(QComboBox):
    def __init__(self, commit: Commit, choices: dict[Any, str]):
        super().__init__()
        self._values: list[Any] = []
        self._showing = False
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.set_choices(choices)
        self.currentIndexChanged.connect(lambda: None if self._showing else commit())

    def set_choices(self, choices: dict[Any, str]) -> None:
        """Offer other values, by label, keeping the present one if it is among them."""
        present = self.value()
        self._showing = True
        self._values = list(choices)
        self.clear()
        self.addItems(list(choices.values()))
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self._showing = False
        if present in choices:
            self.show_value(present)

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def show_value(self, value: Any) -> None:
        self._showing = True
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)
        self._showing = False

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling the column of inputs must not change one.


Field = TextField | SwitchField | ChoiceField


def field_for(info: FieldInfo, shown: Setting, commit: Commit) -> Field:
    kind, optional = without_none(info.annotation)
    if get_origin(kind) is Literal:
        choices = {value: shown.choices.get(value, str(value)) for value in get_args(kind)}
        return ChoiceField(commit, ({None: shown.blank} if optional else {}) | choices)
    if kind is bool:
        return SwitchField(commit, shown.label)
    if kind in (int, float):
        return NumberField(commit, shown, whole=kind is int, optional=optional)
    return TextField(commit)


def without_none(annotation: Any) -> tuple[Any, bool]:
    """The type inside `X | None`, and whether None was allowed."""
    if get_origin(annotation) in (Union, UnionType):
        kinds = [kind for kind in get_args(annotation) if kind is not NoneType]
        return kinds[0], NoneType in get_args(annotation)
    return annotation, False
