"""The project's assumptions in one place, where each can be confirmed."""

import time
from functools import partial

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui.document import Document
from gui.widgets.basics import button, label, restyle, tooltip
from solver.presentation.assumptions import grouped_by_state, summary
from solver.project.assumptions import Assumption


class AssumptionsDialog(QDialog):
    """It is not modal, so that a value can be entered while the list is on show."""

    def __init__(self, parent: QWidget, document: Document):
        super().__init__(parent)
        self.setWindowTitle("Assumptions")
        self.resize(700, 480)
        self._document = document
        self._shown: list[Assumption] | None = None
        self.buttons: dict[str, QPushButton] = {}
        self._clicked = QRect(), 0.0
        self.summary = label(role="sentence")
        self._list = QScrollArea(widgetResizable=True)
        self._list.setFrameShape(QFrame.Shape.NoFrame)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        advice = (
            "Enter the true value on its page, or confirm the assumption here. The test plan "
            "lists each one with its state. Undo takes a confirmation back."
        )
        layout = QVBoxLayout(self)
        for widget in (self.summary, label(advice, "quiet"), self._list, close):
            layout.addWidget(widget)
        self.addActions(parent.findChildren(QAction, "history"))
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        assumptions = list(self._document.assumptions.values())
        if assumptions == self._shown:
            return
        self._shown, self.buttons = assumptions, {}
        self.summary.setText(summary(assumptions))
        content = QWidget()
        grid = QGridLayout(content)
        grid.setContentsMargins(0, 0, 6, 0)
        grid.setColumnStretch(0, 1)
        for heading, group in grouped_by_state(assumptions).items():
            grid.addWidget(label(heading, "heading"), grid.rowCount(), 0)
            for each in group:
                self._add_row(grid, each)
        grid.setRowStretch(grid.rowCount(), 1)
        scrolled = self._list.verticalScrollBar().value()
        if old := self._list.takeWidget():
            old.deleteLater()  # Later, since one of its buttons may be the caller.
        self._list.setWidget(content)
        self._list.verticalScrollBar().setValue(scrolled)

    def _confirm(self, name: str) -> None:
        """The next row slides under the pointer, and a double click must not confirm it unread."""
        place, now = self.buttons[name].geometry(), time.monotonic()
        is_double = now - self._clicked[1] < QApplication.doubleClickInterval() / 1000
        if not (is_double and place.intersects(self._clicked[0])):
            self._clicked = place, now
            self._document.confirm(name)

    def _add_row(self, grid: QGridLayout, assumption: Assumption) -> None:
        line = grid.rowCount()
        note = label(assumption.note, "warning" if assumption.holds_up_plan else "")
        note.setToolTip(tooltip(assumption.name))
        grid.addWidget(note, line, 0)
        if not assumption.confirmed:
            confirm = button("Confirm", partial(self._confirm, assumption.name))
            confirm.setAutoDefault(False)
            self.buttons[assumption.name] = confirm
            grid.addWidget(confirm, line, 1, Qt.AlignmentFlag.AlignVCenter)


class AssumptionsButton(QToolButton):
    """Counts the open assumptions, and stands out while one of them sets the load."""

    def __init__(self, document: Document):
        super().__init__(autoRaise=True)
        self._document = document
        self.dialog: AssumptionsDialog | None = None
        self.clicked.connect(self.show_list)
        document.changed.connect(self._follow)
        self._follow()

    def show_list(self) -> None:
        self.dialog = self.dialog or AssumptionsDialog(self.window(), self._document)
        self.dialog.show()
        self.dialog.raise_()

    def _follow(self) -> None:
        assumptions = list(self._document.assumptions.values())
        count = sum(not each.confirmed for each in assumptions)
        urgent = any(each.holds_up_plan for each in assumptions)
        self.setText("⚠ " * urgent + "Assumptions" + f" ({count})" * bool(count))
        self.setToolTip(tooltip(summary(assumptions)))
        restyle(self, "assumed", "load" if urgent else "")
