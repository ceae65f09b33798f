"""Plots that are stacked on one axis along the blade, and redraw fast enough for dragging."""

from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF, QTransform

from gui.guard import reported
from gui.theme import series_colour
from gui.widgets.plot import Plot
from gui.widgets.plot_header import Swatch
from gui.widgets.plot_series import Axis
from solver.core.arrays import Floats
from solver.core.units import si_per

POSITION = ("Position from the root", "m")
_LEFT_AXIS = 62

Shape = Literal["band", "dashes", "line", "marked line", "dots"]


class PixelItem(pg.GraphicsObject):
    """Fills its plot and paints in pixels, so that pens and symbols keep their size."""

    to_pixels = QTransform()

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def dataBounds(self, *_: Any, **__: Any) -> None:
        """It has none: the plot's range is set from outside."""

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        self.to_pixels = painter.transform()
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        with reported():
            self.draw(painter)

    def draw(self, painter: QPainter) -> None:
        """Paint the content."""

    def polygon(self, x: Floats, y: Floats) -> QPolygonF:
        if not x.size:
            return QPolygonF()
        return self.to_pixels.map(pg.functions.arrayToQPolygonF(x, y))


class _Traces(PixelItem):
    """Every series of a plot as one item: pyqtgraph's own take a millisecond each to update."""

    def __init__(self, series: dict[str, Any]):
        super().__init__()
        self._series = series

    def draw(self, painter: QPainter) -> None:
        traces = [each for each in self._series.values() if each.kind[0] == "trace"]
        for each in sorted(traces, key=lambda each: each.kind[3]):
            shape, ink = each.kind[1], series_colour(each.kind[2])
            points = self.polygon(each.x, each.ys[0])
            if shape == "band":
                around = np.append(each.x, each.x[::-1]), np.append(each.ys[0], each.ys[1][::-1])
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(series_colour(each.kind[2], 50))
                painter.drawPolygon(self.polygon(*around))
            elif shape != "dots":
                dashed = shape == "dashes"
                painter.setPen(QPen(ink, 1, Qt.PenStyle.DashLine) if dashed else QPen(ink, 2))
                painter.drawPolyline(points)
            if shape in ("dots", "marked line"):
                painter.setPen(QPen(ink, 7 if shape == "dots" else 5, c=Qt.PenCapStyle.RoundCap))
                painter.drawPoints(points)


class SpanPlot(Plot):
    """Its ticks carry the unit, so that only the lowest of a stack needs an axis title."""

    def __init__(self, title: str, y: Axis, *, lowest: bool = False):
        self._lowest, self._range = lowest, (0.0, 0.0)
        super().__init__(title, POSITION, y)
        self._traces = _Traces(self.series)
        self.item.addItem(self._traces)  # As data, or the axes would show no numbers.
        self.item.getAxis("left").setWidth(_LEFT_AXIS)
        self.item.hideButtons()
        self.item.disableAutoRange()
        self.item.setMouseEnabled(y=False)
        if not lowest:
            bottom = self.item.getAxis("bottom")
            bottom.tickStrings = lambda values, *_: [f"{value:g} m" for value in values]
        # Fit to data returns to the whole blade, since these items report no bounds.
        self.item.enableAutoRange = self.fit
        self.whole = (0.0, 1.0)

    def set_axes(self, x: Axis | None = None, y: Axis | None = None) -> None:
        super().set_axes(x, y)
        self.item.showLabel("bottom", self._lowest)

    def trace(
        self, name: str, shape: Shape, colour: str, x: ArrayLike, *ys: ArrayLike, layer: int = 0
    ) -> str:
        """Draw or update a series, and return its name. A band has two `ys`."""
        kind = ("trace", shape, colour, -1 if shape == "band" else layer)
        if not self._reuse_items(name, kind):
            ink = series_colour(colour, 80 if shape == "band" else 255)
            style = Qt.PenStyle.DashLine if shape == "dashes" else Qt.PenStyle.SolidLine
            look = {"band": "block", "dots": "dot"}.get(shape, "line")
            self._add(name, kind, [], Swatch(look, ink, style))
        self._store(name, x, *ys)
        self._traces.update()
        return name

    def remove(self, name: str) -> None:
        super().remove(name)
        self._traces.update()

    def fit(self) -> None:
        self.item.setXRange(*self.whole, padding=0)

    def follow(self, _: object, span: tuple[float, float]) -> None:
        if list(span) != self.item.vb.viewRange()[0]:
            self.item.setXRange(*span, padding=0)

    def hold(self, low: float, high: float, steady: bool) -> None:
        """Show this range of SI values. While `steady` it only grows, so a drag does not jitter."""
        if steady:
            if self._range[0] <= low and high <= self._range[1]:
                return
            spare = 0.25 * (high - low)
            low = self._range[0] if low >= self._range[0] else low - spare
            high = self._range[1] if high <= self._range[1] else high + spare
        self._range, unit = (low, high), si_per(self._y[1])
        self.item.setYRange(low / unit, high / unit, padding=0.06)
