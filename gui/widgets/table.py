"""The one table widget: units in the headings, and copy and paste with a spreadsheet."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QMenu, QTableView, QVBoxLayout, QWidget

from gui.widgets.basics import label, show_text
from gui.widgets.table_model import ChoiceDelegate, Column, Rows, TableModel


class TableWidget(QWidget):
    """Rows of SI values. With `on_edit` it is editable: each edit hands over all the rows.

    If `on_edit` raises `InputError`, the table keeps its rows and gives the reason beneath.
    `new_row(rows, index)` lets the user insert and delete rows, and paste past the end.
    `on_paste(text)` may take over a paste, such as a whole table with headings, by returning True.
    """

    def __init__(
        self,
        columns: Sequence[Column],
        on_edit: Callable[[Rows], object] | None = None,
        new_row: Callable[[Rows, int], Sequence[Any]] | None = None,
        on_paste: Callable[[str], bool] | None = None,
    ):
        super().__init__()
        self._new_row, self._on_paste = new_row, on_paste
        self.model = TableModel(columns, on_edit, self)
        self.problem = label(role="error")
        self.problem.hide()
        self.model.refused.connect(lambda reason: show_text(self.problem, reason))
        self.view = _TableView(self)
        self.view.setModel(self.model)
        self.view.setItemDelegate(ChoiceDelegate(self.view))
        self.view.setAlternatingRowColors(True)
        self.view.setWordWrap(False)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.view.horizontalHeader().setResizeContentsPrecision(50)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.view.verticalHeader().hide()
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._open_menu)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        layout.addWidget(self.problem)

    def hideEvent(self, event: QHideEvent) -> None:
        self.problem.hide()  # The refused edit is long past when the table is next seen.

    @property
    def rows(self) -> Rows:
        return [list(row) for row in self.model.rows]

    def show_rows(
        self,
        rows: Iterable[Iterable[Any]],
        columns: Sequence[Column] | None = None,
        *,
        names: Sequence[str] = (),
        marked: Iterable[tuple[int, int]] = (),
    ) -> None:
        """`names` head the rows, and the (row, column) cells in `marked` are tinted."""
        self.model.show(rows, columns, names, marked)
        self.view.verticalHeader().setVisible(bool(names))
        header = self.view.horizontalHeader()
        for index, column in enumerate(self.model.columns):
            fit_to_contents = column.kind is str and len(self.model.columns) > 2
            mode = QHeaderView.ResizeMode
            header.setSectionResizeMode(
                index, mode.ResizeToContents if fit_to_contents else mode.Stretch
            )

    def fit_rows(self, count: int) -> None:
        """Fix the height to show `count` rows, for a table among the inputs."""
        heading = self.view.horizontalHeader().sizeHint().height()
        self.view.setFixedHeight(
            heading + count * self.view.verticalHeader().defaultSectionSize() + 4
        )

    def copy(self) -> None:
        """The selection; or, with none or everything selected, the table with its headings."""
        chosen = self.view.selectedIndexes()
        whole = len(chosen) in (0, self.model.rowCount() * self.model.columnCount())
        rows = range(self.model.rowCount()) if whole else sorted({at.row() for at in chosen})
        columns = range(self.model.columnCount()) if whole else sorted({a.column() for a in chosen})
        QApplication.clipboard().setText(self.model.as_text(rows, columns, headings=whole))

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        if self._on_paste and self._on_paste(text):
            return
        chosen = self.view.selectedIndexes()
        top = min((at.row() for at in chosen), default=0)
        left = min((at.column() for at in chosen), default=0)
        self.model.enter([line.split("\t") for line in text.splitlines()], top, left, self._new_row)

    def insert_row(self) -> None:
        if self._new_row:
            rows = self.rows
            index = self.view.currentIndex().row() + 1 or len(rows)
            rows.insert(index, list(self._new_row(rows, index)))
            self.model.offer(rows)

    def delete_rows(self) -> None:
        selected = {at.row() for at in self.view.selectedIndexes()}
        if self._new_row and selected:
            self.model.offer([row for index, row in enumerate(self.rows) if index not in selected])

    def _open_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy", self.copy)
        if self.model.editable:
            menu.addAction("Paste", self.paste)
        if self._new_row:
            menu.addAction("Insert row", self.insert_row)
            menu.addAction("Delete rows", self.delete_rows)
        menu.popup(self.view.viewport().mapToGlobal(at))


class _TableView(QTableView):
    def __init__(self, table: TableWidget):
        super().__init__()
        self._table = table

    def event(self, event: Any) -> bool:
        # Claim the keys, or the window's own Paste would import the clipboard as a file.
        if event.type() == event.Type.ShortcutOverride and self._action(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if action := self._action(event):
            action()
        else:
            super().keyPressEvent(event)

    def _action(self, event: QKeyEvent) -> Callable[[], None] | None:
        if event.matches(QKeySequence.StandardKey.Copy):
            return self._table.copy
        if event.matches(QKeySequence.StandardKey.Paste) and self._table.model.editable:
            return self._table.paste
        return None
