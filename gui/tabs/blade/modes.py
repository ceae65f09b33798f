"""The modes, listed and animated."""

import time
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QTableView, QWidget

from gui.tabs.blade.properties import SPAN
from gui.widgets.basics import label, show_text
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.blade.modes import Modes
from solver.core.units import format_quantity
from solver.presentation.blade import measured_sentence
from solver.studies.blade.modes import BladeModes

_COLUMNS = [
    Column("Mode", kind=str),
    Column("Frequency", "Hz", digits=4),
    Column("Model as tested", "Hz", digits=4),
]
_FRAME_MS = 33
_SECONDS_PER_CYCLE = 2.0


class ModesView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._modes: Modes | None = None
        self._curves: dict[str, np.ndarray] = {}
        self._twist_arm = 0.0
        self.note = label(role="quiet")
        self.table = TableWidget(_COLUMNS[:2])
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
        layout.addWidget(self.note, 2, 0, 1, 2)
        layout.setColumnStretch(1, 1)

    def show_modes(self, result: BladeModes | None) -> None:
        self._modes = result.modes if result else None
        notes: list[str] = []
        columns: list[Any] = [[], []]
        if result is not None:
            blade, root = result.blade, result.root_stiffness
            # Twist is drawn as the motion that it gives a point about one chord from the axis.
            self._twist_arm = float(f"{blade.length / 25:.1g}") * blade.has_torsion
            notes = [result.lacks]
            columns = [map(str.capitalize, result.modes.labels), result.modes.frequency]
            if result.as_tested:
                notes.append(measured_sentence(root is not None, result.in_air))
                columns.append(result.as_tested)
        show_text(self.note, " ".join(notes).strip())
        self.table.setFixedWidth(110 * len(columns))
        self.table.show_rows(zip(*columns, strict=True), _COLUMNS[: len(columns)])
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
        curves = dict(zip(("Flap", "Edge"), modes.shapes[index, :, :, 0].T, strict=True))
        if modes.twist is not None and self._twist_arm:
            arm = format_quantity(self._twist_arm, "m")
            curves[f"Twist × {arm}"] = self._twist_arm * modes.twist[index]
        largest = max(np.abs(list(curves.values())).max(), 1e-300)
        self._curves = {name: curve / largest for name, curve in curves.items()}
        self.plot.set_title(f"{modes.labels[index].capitalize()}, {modes.frequency[index]:.4g} Hz")
        for side, (name, reach) in enumerate(self._curves.items()):
            self.plot.band(f"_{name} envelope", modes.nodes, -reach, reach, side)
        self._draw()

    def _draw(self) -> None:
        if self._modes is not None:
            turn = 2 * np.pi * time.monotonic() / _SECONDS_PER_CYCLE
            scale = np.cos(turn) if self._timer.isActive() else 1.0
            for side, (name, reach) in enumerate(self._curves.items()):
                self.plot.line(name, self._modes.nodes, scale * reach, side, width=3)
