"""The rows behind a `Table`, and the reading of what is typed or pasted into them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QWidget

from gui.theme import RED, series_colour
from gui.widgets.basics import as_sentence, tooltip
from gui.widgets.numbers import (
    SPREADSHEET_DIGITS,
    block_mark,
    number_text,
    parse_number,
    parse_whole_number,
)
from solver.core.errors import InputError
from solver.core.numbers import DecimalMark
from solver.formats.table_writer import escape_formula

Rows = list[list[Any]]
MAX_PASTED_ROWS = 100_000
_Role = Qt.ItemDataRole
_YES, _NO = ("yes", "true", "1", "x"), ("no", "false", "0", "")


@dataclass(frozen=True)
class Column:
    """`kind` is float, int, str or bool. `choices` labels the values that a str may take."""

    label: str
    unit: str = ""
    kind: type = float
    digits: int = 5
    editable: bool = True
    optional: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)
    help: str = ""

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else self.label

    def text(self, value: Any, digits: int, *, spaced: bool = False) -> str:
        if value is None or isinstance(value, str):
            return self.choices.get(value or "", value or "")
        if self.kind is bool:
            return "yes" if value else "no"
        number = int(value) if self.kind is int else float(value)
        return number_text(number, self.unit, digits, spaced=spaced)

    def copied(self, value: Any) -> str:
        """As a spreadsheet reads it. A subclass's own text, such as 1/3, could become a date."""
        text = " ".join(Column.text(self, value, SPREADSHEET_DIGITS).split())
        return escape_formula(text) if isinstance(value, str) else text

    def parse(self, text: str, mark: DecimalMark | None = None) -> Any:
        typed = text.strip().lower()
        if self.optional and not typed:
            return None
        if self.kind is bool:
            if typed not in _YES + _NO:
                raise InputError("must be yes or no")
            return typed in _YES
        if self.choices:
            for value, name in self.choices.items():
                if typed in (value.lower(), name.lower()):
                    return value
            raise InputError(f"must be one of {', '.join(self.choices.values())}")
        if self.kind is str:
            return text.strip()
        if self.kind is int:
            return parse_whole_number(text, mark)
        return parse_number(text, self.unit, mark)


class TableModel(QAbstractTableModel):
    refused = Signal(str)
    """Why the last edit was refused; empty once one is taken."""

    def __init__(
        self, columns: Sequence[Column], on_edit: Callable[[Rows], object] | None, parent: QObject
    ):
        super().__init__(parent)
        self.columns = list(columns)
        self.rows: Rows = []
        self._on_edit = on_edit
        self._names: Sequence[str] = ()
        self._marked: set[tuple[int, int]] = set()

    @property
    def editable(self) -> bool:
        return self._on_edit is not None

    def show(
        self,
        rows: Iterable[Iterable[Any]],
        columns: Sequence[Column] | None,
        names: Sequence[str],
        marked: Iterable[tuple[int, int]],
    ) -> None:
        new = [list(row) for row in rows]
        kept = self.columns if columns is None else list(columns)
        # A reset would lose the selection and any cell that is being typed in.
        reshaped = len(new) != len(self.rows) or kept != self.columns or names != self._names
        if reshaped:
            self.beginResetModel()
        if reshaped or new != self.rows:
            self.refused.emit("")
        self.rows, self.columns, self._names, self._marked = new, kept, names, set(marked)
        if reshaped:
            self.endResetModel()
        elif new:
            self.dataChanged.emit(self.index(0, 0), self.index(len(new) - 1, len(kept) - 1))

    def enter(
        self,
        cells: list[list[str]],
        top: int,
        left: int,
        new_row: Callable[[Rows, int], Sequence[Any]] | None = None,
    ) -> bool:
        """Put a block of typed text into the table, all of it or none."""
        headings = [column.heading for column in self.columns]
        if cells and cells[0][-len(headings) :] == headings:
            cells = [line[-len(headings) :] for line in cells[1:]]
        rows = [list(row) for row in self.rows]
        room = MAX_PASTED_ROWS if new_row else len(rows)
        if top + len(cells) > room or any(left + len(line) > len(headings) for line in cells):
            return self._refuse("the pasted block is larger than the table")
        try:
            mark = block_mark(
                (self._place(row, index), text)
                for row, line in enumerate(cells, top)
                for index, text in enumerate(line, left)
                if self.columns[index].kind in (int, float)
            )
        except InputError as error:
            return self._refuse(f"{error.place}: {error.cause}")
        for row, line in enumerate(cells, top):
            if row == len(rows) and new_row:
                rows.append(list(new_row(rows, row)))
            for index, text in enumerate(line, left):
                column = self.columns[index]
                try:
                    if column.editable:
                        rows[row][index] = column.parse(text, mark)
                except InputError as error:
                    return self._refuse(f"{self._place(row, index)}: {error.cause}")
        return self.offer(rows)

    def offer(self, rows: Rows) -> bool:
        try:
            if self._on_edit:
                self._on_edit(rows)
        except InputError as error:
            return self._refuse(str(error))
        self.refused.emit("")
        return True

    def as_text(self, rows: Iterable[int], columns: Sequence[int], *, headings: bool) -> str:
        named = headings and bool(self._names)
        lines = [
            [""] * named + [escape_formula(self.columns[i].heading) for i in columns]
        ] * headings
        for row in rows:
            cells = [escape_formula(self._names[row])] if named else []
            lines.append(cells + [self.columns[i].copied(self.rows[row][i]) for i in columns])
        return "".join("\t".join(line) + "\n" for line in lines)

    def rowCount(self, parent: Any = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self._names[section] if role == _Role.DisplayRole and self._names else None
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _Role.DisplayRole:
            return column.heading.replace(" [", "\n[")
        if role == _Role.TextAlignmentRole and column.kind is bool:  # Over its tick boxes.
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        return tooltip(column.help or column.heading) if role == _Role.ToolTipRole else None

    def data(self, index: Any, role: int = 0) -> Any:
        column, value = self.columns[index.column()], self.rows[index.row()][index.column()]
        if role == _Role.DisplayRole and column.kind is not bool:
            return column.text(value, column.digits, spaced=True)
        if role == _Role.EditRole and column.kind is not bool:
            return column.text(value, 10)
        if role == _Role.CheckStateRole and column.kind is bool and value is not None:
            return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
        if role == _Role.TextAlignmentRole and column.kind is not str:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.BackgroundRole and (index.row(), index.column()) in self._marked:
            return series_colour(RED, 70)
        return None

    def flags(self, index: Any) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if self.editable and index.isValid() and (column := self.columns[index.column()]).editable:
            ticked = column.kind is bool
            flags |= Qt.ItemFlag.ItemIsUserCheckable if ticked else Qt.ItemFlag.ItemIsEditable
        return flags

    def setData(self, index: Any, value: Any, role: int = _Role.EditRole) -> bool:
        if role == _Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        elif value == self.data(index, _Role.EditRole):
            return True
        return self.enter([[str(value)]], index.row(), index.column())

    def _place(self, row: int, column: int) -> str:
        return f"row {row + 1}, {self.columns[column].label}"

    def _refuse(self, reason: str) -> bool:
        self.refused.emit(as_sentence(reason))
        return False


class ChoiceDelegate(QStyledItemDelegate):
    """Edits a column that has choices with a drop-down list."""

    def createEditor(self, parent: QWidget, option: Any, index: Any) -> QWidget:
        choices = index.model().columns[index.column()].choices
        if not choices:
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(list(choices.values()))
        box.activated.connect(lambda: self.commitData.emit(box))
        return box
