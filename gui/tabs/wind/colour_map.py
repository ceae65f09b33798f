"""A quantity in colour over a regular grid."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QApplication

from gui.widgets.plot import Plot
from gui.widgets.plot_series import Axis
from solver.core.arrays import Floats
from solver.core.units import format_number, si_per


class ColourMap(Plot):
    """Values are SI, as (row, column), at the middles of the cells. NaN leaves a cell empty."""

    def __init__(self, title: str, x: Axis, y: Axis):
        self._bar = pg.ColorBarItem(colorMap="viridis", interactive=False, width=14)
        self._quantity: Axis = ("", "")
        super().__init__(title, x, y)
        self._columns, self._rows, self.values = np.empty(0), np.empty(0), np.empty((0, 0))
        self._image = pg.ImageItem(axisOrder="row-major")
        self._image.setZValue(-20)
        self.item.addItem(self._image)
        self.item.showGrid(x=False, y=False)
        self._bar.setImageItem(self._image, insert_in=self.item)
        self._bar.getAxis("left").setWidth(8)
        self._bar.axis.setWidth(64)
        self._bar.axis.enableAutoSIPrefix(False)

    def show_values(
        self, quantity: Axis, x: Floats, y: Floats, values: np.ndarray, limits: tuple[float, float]
    ) -> None:
        self._quantity, scale = quantity, si_per(quantity[1])
        self._columns, self._rows = x / si_per(self._x[1]), y / si_per(self._y[1])
        self.values = values / scale
        self._image.setImage(self.values, autoLevels=False)
        (left, width), (bottom, height) = _extent(self._columns), _extent(self._rows)
        self._image.setRect(QRectF(left, bottom, width, height))
        low, high = limits[0] / scale, limits[1] / scale
        self._bar.setLevels((low, high if high > low else low + 1))
        self._bar.axis.setLabel(self._heading)
        self._bar.show()

    def show_nothing(self) -> None:
        self.keep_only()
        self._image.clear()
        self._bar.hide()
        self.values = np.empty((0, 0))

    def describe(self, x: float, y: float) -> str:
        if not self.values.size:
            return ""
        column, row = np.abs(self._columns - x).argmin(), np.abs(self._rows - y).argmin()
        value = self.values[row, column]
        shown = "none" if np.isnan(value) else f"{format_number(value)} {self._quantity[1]}"
        return (
            f"{format_number(self._columns[column])} {self._x[1]},  "
            f"{format_number(self._rows[row])} {self._y[1]}\n{self._quantity[0]}: {shown}"
        )

    def data_columns(self) -> list[tuple[str, Iterable[object]]]:
        if not self.values.size:
            return []
        x, y = np.meshgrid(self._columns, self._rows)
        return [
            ("{} [{}]".format(*self._x), x.ravel().tolist()),
            ("{} [{}]".format(*self._y), y.ravel().tolist()),
            (self._heading, self.values.ravel().tolist()),
        ]

    @property
    def _heading(self) -> str:
        return "{} [{}]".format(*self._quantity)

    def _follow_theme(self) -> None:
        super()._follow_theme()
        self._bar.axis.setTextPen(QApplication.palette().text().color())


def _extent(middles: Floats) -> tuple[float, float]:
    step = float(middles[1] - middles[0]) if middles.size > 1 else 10.0
    return float(middles[0]) - step / 2, step * middles.size
