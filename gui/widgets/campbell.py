"""Frequencies against rotor speed and its harmonics."""

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg

from gui.theme import GREY
from gui.widgets.plot import Plot
from solver.core.arrays import Floats
from solver.core.units import RPM

_TITLE = "Campbell diagram"
_HARMONICS = (1, 2, 3, 6, 9)


class CampbellPlot(Plot):
    def __init__(self) -> None:
        super().__init__(_TITLE, ("Rotor speed", "rpm"), ("Frequency", "Hz"))
        self._tags = {order: pg.TextItem(f"{order}P", GREY, anchor=(1, 1)) for order in _HARMONICS}
        for tag in self._tags.values():
            self.item.addItem(tag, ignoreBounds=True)
        self.show_nothing()

    def show_nothing(self, reason: str = _TITLE) -> None:
        self.set_title(reason)
        self.keep_only()
        for tag in self._tags.values():
            tag.hide()

    def show_curves(
        self, rotor_speed: Floats, frequency: Mapping[str, Floats], rated_speed: float | None
    ) -> None:
        self.set_title(_TITLE)
        self.keep_only()
        for index, (name, curve) in enumerate(frequency.items()):
            self.line(name.capitalize(), rotor_speed, curve, index)
        ends = rotor_speed[[0, -1]]
        for order, tag in self._tags.items():
            harmonic = order * ends / (2 * np.pi)
            self.line(f"_{order}P", ends, harmonic, GREY, style="dot", width=1.5)
            tag.setPos(ends[-1] / RPM, harmonic[-1])
            tag.show()
        if rated_speed:
            self.rule("Rated speed", x=rated_speed)
