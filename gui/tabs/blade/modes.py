"""The modes, listed and animated."""

import time

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QTableView, QWidget

from gui.tabs.blade.properties import SPAN
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.blade.modes import Modes

_FRAME_MS = 33
_SECONDS_PER_CYCLE = 2.0


class ModesView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._modes: Modes | None = None
        self._shape = np.zeros((0, 2))
        self.table = TableWidget([Column("Mode", kind=str), Column("Frequency", "Hz", digits=4)])
        self.table.setFixedWidth(220)
        self.table.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.view.selectionModel().currentRowChanged.connect(self._show_chosen)
        self.animate = QCheckBox("Animate")
        self.animate.setChecked(True)
        self.animate.toggled.connect(self._start_or_stop)
        self.plot = Plot("Mode shape", SPAN, ("Normalised deflection", ""))
        self.plot.item.setYRange(-1, 1)
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._draw)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.table, 0, 0)
        layout.addWidget(self.animate, 1, 0)
        layout.addWidget(self.plot, 0, 1, 2, 1)
        layout.setColumnStretch(1, 1)

    def show_modes(self, modes: Modes | None) -> None:
        self._modes = modes
        rows = zip(map(str.capitalize, modes.labels), modes.frequency, strict=True) if modes else []
        self.table.show_rows(rows)
        if not self.table.view.currentIndex().isValid():
            self.table.view.selectRow(0)
        self._show_chosen()

    def showEvent(self, event: QShowEvent) -> None:
        self._start_or_stop()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def _start_or_stop(self) -> None:
        if self.animate.isChecked():
            self._timer.start()
        else:
            self._timer.stop()
            self._draw()

    def _show_chosen(self) -> None:
        self.plot.keep_only()
        if (modes := self._modes) is None:
            self.plot.set_title("Mode shape")
            return
        index = max(self.table.view.currentIndex().row(), 0)
        shape = modes.shapes[index, :, :, 0]
        self._shape = shape / np.abs(shape).max()
        self.plot.set_title(f"{modes.labels[index].capitalize()}, {modes.frequency[index]:.4g} Hz")
        for side, name in enumerate(("Flap", "Edge")):
            reach = self._shape[:, side]
            self.plot.band(f"_{name} envelope", modes.nodes, -reach, reach, side)
        self._draw()

    def _draw(self) -> None:
        if self._modes is not None:
            turn = 2 * np.pi * time.monotonic() / _SECONDS_PER_CYCLE
            scale = np.cos(turn) if self._timer.isActive() else 1.0
            for side, name in enumerate(("Flap", "Edge")):
                self.plot.line(name, self._modes.nodes, scale * self._shape[:, side], side, width=3)
