"""Named lines, points, bands and bars on a pair of axes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt

from gui.theme import GREY, series_colour
from gui.widgets.plot_axis import PlotAxis
from gui.widgets.plot_header import PlotHeader, Swatch
from solver.core.arrays import Floats
from solver.core.units import si_per

Axis = tuple[str, str]
"""A name and a display unit."""
Colour = int | str

_STYLES = {"solid": Qt.PenStyle.SolidLine, "dash": Qt.PenStyle.DashLine, "dot": Qt.PenStyle.DotLine}
_LONG = 1500
_MOST_SPARE = 24


@dataclass
class _PlotSeries:
    kind: tuple[Any, ...]
    items: list[Any]
    swatch: Swatch
    x: Floats = field(default_factory=lambda: np.empty(0))
    ys: tuple[Floats, ...] = ()


class SeriesView(pg.GraphicsLayoutWidget):
    """A removed series is hidden and reused, since making pyqtgraph's items is what is slow."""

    def __init__(self, title: str, x: Axis, y: Axis, logs: tuple[bool, bool]):
        super().__init__()
        self.series: dict[str, _PlotSeries] = {}
        self._spare: list[tuple[str, _PlotSeries]] = []
        self._x, self._y, self._logs = x, y, logs
        self.header = PlotHeader(title)
        self.addItem(self.header, row=0, col=0)
        axes = {side: PlotAxis(side) for side in ("left", "bottom")}
        self.item = self.addPlot(row=1, col=0, enableMenu=False, axisItems=axes)
        self.item.setLogMode(*logs)

    def pixels(self, width: float) -> float:
        """A pen width for pyqtgraph, which counts the screen's own pixels."""
        return float(width * self.devicePixelRatioF())

    def line(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour = 0,
        *,
        style: str = "solid",
        width: float = 2,
        markers: bool = False,
    ) -> None:
        """`style` is solid, dash or dot. NaN leaves a gap. A long series needs rising x."""
        long = np.size(x) > _LONG
        kind = ("line", colour, style, width, markers, long)
        if not self._reuse_items(name, kind):
            ink = series_colour(colour)
            pen = pg.mkPen(ink, width=1 if long else self.pixels(width), style=_STYLES[style])
            curve = pg.PlotDataItem(pen=pen, antialias=not long, connect="finite")
            if markers:
                _style_symbols(curve, colour, "o", 5)
            self._add(name, kind, [curve], Swatch("line", ink, _STYLES[style]))
            if long and not self._logs[0]:
                curve.setDownsampling(auto=True, method="peak")
                curve.setClipToView(True)
        series = self._store(name, x, y)
        series.items[0].setData(series.x, series.ys[0])

    def points(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour = 0,
        *,
        symbol: str = "o",
        size: float = 7,
    ) -> None:
        kind = ("points", colour, symbol, size)
        if not self._reuse_items(name, kind):
            dots = pg.PlotDataItem(pen=None, antialias=True)
            _style_symbols(dots, colour, symbol, size)
            self._add(name, kind, [dots], Swatch("dot", series_colour(colour)))
        series = self._store(name, x, y)
        series.items[0].setData(series.x, series.ys[0])

    def band(
        self, name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: Colour = 0
    ) -> None:
        if not self._reuse_items(name, ("band", colour)):
            edges = [pg.PlotDataItem(pen=pg.mkPen(None)) for _ in range(2)]
            fill = pg.FillBetweenItem(*edges, brush=series_colour(colour, 55))
            fill.setZValue(-10)
            swatch = Swatch("block", series_colour(colour, 80))
            self._add(name, ("band", colour), [*edges, fill], swatch)
        series = self._store(name, x, low, high)
        for edge, y in zip(series.items, series.ys, strict=False):
            edge.setData(series.x, y)

    def bars(
        self, name: str, x: ArrayLike, height: ArrayLike, colour: Colour = 0, *, width: float = 0.8
    ) -> None:
        """`width` is in the x axis's display unit."""
        if not np.size(x):
            self.remove(name)
            return
        if not self._reuse_items(name, ("bars", colour)):
            ink = series_colour(colour)
            blocks = pg.BarGraphItem(x=[0], height=[0], width=width, brush=ink, pen=pg.mkPen(None))
            self._add(name, ("bars", colour), [blocks], Swatch("block", ink))
        series = self._store(name, x, height)
        series.items[0].setOpts(x=series.x, height=series.ys[0], width=width)

    def rule(
        self, name: str, *, x: float | None = None, y: float | None = None, colour: Colour = GREY
    ) -> None:
        """A dashed line across the plot at an x or a y."""
        kind = ("rule", colour, x is None)
        if not self._reuse_items(name, kind):
            pen = pg.mkPen(series_colour(colour), width=self.pixels(1.5), style=_STYLES["dash"])
            across = pg.InfiniteLine(angle=0 if x is None else 90, pen=pen)
            self._add(name, kind, [across], Swatch("line", pen.color(), _STYLES["dash"]))
        value, axis, log = (y, self._y, self._logs[1]) if x is None else (x, self._x, self._logs[0])
        shown = (value or 0.0) / si_per(axis[1])
        self.series[name].items[0].setValue(np.log10(shown) if log else shown)

    def add_legend(self, name: str, colour: Colour, shape: str = "block") -> None:
        """A legend entry for custom graphics. `shape` is line, dot or block."""
        self.remove(name)
        self._add(name, ("legend",), [], Swatch(shape, series_colour(colour)))

    def remove(self, name: str) -> None:
        if series := self.series.pop(name, None):
            for item in series.items:
                item.hide()
            self._spare.append((name, series))
            if len(self._spare) > _MOST_SPARE:
                for item in self._spare.pop(0)[1].items:
                    self.item.removeItem(item)
            self.header.entries.pop(name, None)
            self._follow_series()

    def keep_only(self, names: Iterable[str] = ()) -> None:
        """Remove every other series; with no names, all of them."""
        for name in set(self.series) - set(names):
            self.remove(name)

    def _reuse_items(self, name: str, kind: tuple[Any, ...]) -> bool:
        """Whether the series has its items, once a spare set has been brought back."""
        if name in self.series and self.series[name].kind == kind:
            return True
        self.remove(name)
        for index, (spare_name, spare) in enumerate(self._spare):
            same = (spare_name, spare.kind) == (name, kind)
            if same and all(item in self.item.items for item in spare.items):
                del self._spare[index]
                for item in spare.items:
                    item.show()
                self._enter(name, spare)
                return True
        return False

    def _add(self, name: str, kind: tuple[Any, ...], items: list[Any], swatch: Swatch) -> None:
        for item in items:
            self.item.addItem(item)
        self._enter(name, _PlotSeries(kind, items, swatch))

    def _enter(self, name: str, series: _PlotSeries) -> None:
        self.series[name] = series
        if not name.startswith("_"):
            self.header.entries[name] = series.swatch
        self._follow_series()

    def _follow_series(self) -> None:
        self.header.arrange()
        if any(self.item.vb.autoRangeEnabled()):
            self.item.vb.queueUpdateAutoRange()
        for side in ("left", "bottom"):
            self.item.getAxis(side).picture = None

    def _store(self, name: str, x: ArrayLike, *ys: ArrayLike) -> _PlotSeries:
        series = self.series[name]
        series.x = np.asarray(x, dtype=float) / si_per(self._x[1])
        series.ys = tuple(np.asarray(y, dtype=float) / si_per(self._y[1]) for y in ys)
        return series


def _style_symbols(item: Any, colour: Colour, symbol: str, size: float) -> None:
    item.setSymbol(symbol)
    item.setSymbolSize(size)
    item.setSymbolBrush(series_colour(colour))
    item.setSymbolPen(pg.mkPen(None))
