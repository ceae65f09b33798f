"""A table file as it is written, with each cell coloured by what it was read as."""

from collections.abc import Sequence
from typing import Any

from openpyxl.utils import get_column_letter
from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QHBoxLayout, QLabel, QTableView, QTabWidget, QVBoxLayout, QWidget

from gui.theme import BLUE, GREY, ORANGE, series_colour
from gui.widgets.basics import label, tooltip
from solver.formats.tables.account import Region, SheetView
from solver.formats.tables.numbers import is_number, shown

_Role = Qt.ItemDataRole
_MAX_ROWS, _MAX_COLUMNS, _MAX_SHEETS = 2000, 200, 30
_WIDEST_COLUMN = 170
_READ, _LEFT = series_colour(BLUE, 45), series_colour(GREY, 45)
_DOUBTFUL = series_colour(ORANGE, 90)
_LEGEND = (("Read", _READ), ("Not used", _LEFT), ("Not used, but may matter", _DOUBTFUL))


class FileView(QWidget):
    def __init__(self, views: Sequence[SheetView]):
        super().__init__()
        self.sheets = QTabWidget()
        self.sheets.setTabBarAutoHide(True)
        self.sheets.setTabPosition(QTabWidget.TabPosition.South)
        used = next((view for view in views if view.is_used), views[0])
        for at, view in enumerate(views):
            if at < _MAX_SHEETS or view.is_used:
                index = self.sheets.addTab(_table(view), (view.grid.sheet or "").replace("&", "&&"))
                if view is used:
                    self.sheets.setCurrentIndex(index)
        top = QHBoxLayout()
        top.addWidget(label("In the file", "heading", wrap=False), 1)
        if used.regions:
            for text, colour in _LEGEND:
                top.addWidget(_swatch(text, colour))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.sheets, 1)
        if len(used.grid.rows) > _MAX_ROWS:
            layout.addWidget(label(f"Only the first {_MAX_ROWS} rows are shown.", "quiet"))


def _swatch(text: str, colour: QColor) -> QLabel:
    made = label(text, wrap=False)
    made.setStyleSheet(f"background: rgba{colour.getRgb()}; border-radius: 3px; padding: 1px 6px;")
    return made


def _table(view: SheetView) -> QTableView:
    table = QTableView()
    table.setAccessibleName("The file's cells")
    table.setModel(model := SheetModel(view, table))
    table.setWordWrap(False)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 5)
    table.horizontalHeader().setResizeContentsPrecision(60)
    table.horizontalHeader().setStretchLastSection(True)
    # As in a spreadsheet, a title runs on over the empty cells to its right.
    for row, cells in enumerate(view.grid.rows[:_MAX_ROWS]):
        start = len(cells) - 1
        if start < model.columnCount() - 1 and not any(cells[:start]) and not is_number(cells[-1]):
            table.setSpan(row, start, 1, model.columnCount() - start)
    table.resizeColumnsToContents()
    for column in range(model.columnCount()):
        table.setColumnWidth(column, min(table.columnWidth(column), _WIDEST_COLUMN))
    return table


class SheetModel(QAbstractTableModel):
    def __init__(self, view: SheetView, parent: QObject):
        super().__init__(parent)
        self._view, self._grid = view, view.grid
        self._columns = min(max(map(len, view.grid.rows[:_MAX_ROWS]), default=0), _MAX_COLUMNS)

    def rowCount(self, parent: Any = None) -> int:
        return min(len(self._grid.rows), _MAX_ROWS)

    def columnCount(self, parent: Any = None) -> int:
        return self._columns

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != _Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(self._grid.lines[section])
        column = section + self._grid.first_column
        name = str(column + 1) if self._grid.sheet is None else get_column_letter(column + 1)
        uses = dict.fromkeys(
            region.label
            for region in self._view.regions
            if region.role == "used"
            and region.part == "column"
            and list(region.columns) == [column]
        )
        return "\n".join([name, *(use.replace(" [", "\n[") for use in list(uses)[:1])])

    def data(self, index: Any, role: int = 0) -> Any:
        cell = self._grid.cell(index.row(), index.column())
        if role == _Role.DisplayRole:
            return shown(cell)
        if role == _Role.TextAlignmentRole and is_number(cell):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if cell == "" or role not in (_Role.BackgroundRole, _Role.FontRole, _Role.ToolTipRole):
            return None
        line, column = self._grid.lines[index.row()], index.column() + self._grid.first_column
        region = self._view.region_at(line, column)
        if role == _Role.ToolTipRole:
            return tooltip(f"{shown(cell)}\n{_use(region)}".strip())
        if region is None:
            return None
        if role == _Role.FontRole:
            font = QFont()
            font.setBold(region.role == "heading")
            return font
        if region.role in ("used", "heading"):
            return _READ
        return _DOUBTFUL if region.concerns else _LEFT


def _use(region: Region | None) -> str:
    if region is None or region.role == "heading":
        return ""
    return f"Read as {region.label}." if region.role == "used" else "Not used."
