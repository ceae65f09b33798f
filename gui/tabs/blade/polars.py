"""Lift and drag of each aerofoil."""

import numpy as np
from PySide6.QtWidgets import QGridLayout, QListWidget, QWidget

from gui.widgets.plot import Plot
from solver.aero.geometry import BladeAero


class PolarsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._aero: BladeAero | None = None
        self.names = QListWidget()
        self.names.setFixedWidth(220)
        self.names.currentRowChanged.connect(self._draw)
        self.plot = Plot("No polars given", ("Angle of attack", "deg"), ("Coefficient", ""))
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.names, 0, 0)
        layout.addWidget(self.plot, 0, 1)
        layout.setColumnStretch(1, 1)

    def show_aero(self, aero: BladeAero | None) -> None:
        if aero != self._aero:
            self.names.clear()
            self._aero = aero
            self.names.addItems([polar.name for polar in aero.polars] if aero else [])
            self.names.setCurrentRow(self.names.count() - 1)

    def _draw(self, index: int) -> None:
        if index < 0 or self._aero is None:
            self.plot.keep_only()
            self.plot.set_title("No polars given")
            return
        polar = self._aero.polars[index]
        used = self._aero.position[np.asarray(self._aero.polar_index) == index]
        where = f", from {used[0]:.4g} to {used[-1]:.4g} m" if used.size else ", not used"
        self.plot.set_title(polar.name + where)
        self.plot.line("Lift", polar.angle, polar.lift, 0, markers=polar.angle.size < 5)
        self.plot.line("Drag", polar.angle, polar.drag, 1, markers=polar.angle.size < 5)
