"""The one plot widget: units on the axes, a legend, a cursor read-out, and exports."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QResizeEvent, QTextOption
from PySide6.QtWidgets import QApplication, QMenu, QSizePolicy, QToolButton

from gui import dialogs
from gui.theme import GREY, series_colour
from gui.widgets.plot_axis import PlotAxis
from gui.widgets.plot_export import picture, save_columns, save_picture
from gui.widgets.plot_header import PlotHeader, Swatch, ThemedText
from solver.core.arrays import Floats
from solver.core.units import format_number, si_per

Axis = tuple[str, str]
"""A name and a display unit."""
Colour = int | str

_STYLES = {"solid": Qt.PenStyle.SolidLine, "dash": Qt.PenStyle.DashLine, "dot": Qt.PenStyle.DotLine}
_LONG = 1500


@dataclass
class _Series:
    kind: tuple[Any, ...]
    items: list[Any]
    x: Floats = field(default_factory=lambda: np.empty(0))
    ys: tuple[Floats, ...] = ()


class Plot(pg.GraphicsLayoutWidget):
    """Series are given in SI and by name: drawing a name again updates it in place.

    A name that starts with `_` stays out of the legend. `item` is the PlotItem, for custom
    graphics, which are in display units (their logarithms on a log axis).
    """

    def __init__(self, title: str, x: Axis, y: Axis, *, log_x: bool = False, log_y: bool = False):
        self._ready = False
        super().__init__()
        self.series: dict[str, _Series] = {}
        self._x, self._y, self._logs = x, y, (log_x, log_y)
        self._categories: Sequence[str] = ()
        self.header = PlotHeader(title)
        self.addItem(self.header, row=0, col=0)
        axes = {side: PlotAxis(side, self._has_data) for side in ("left", "bottom")}
        self.item = self.addPlot(row=1, col=0, enableMenu=False, axisItems=axes)
        self.item.setLogMode(log_x, log_y)
        self.item.showGrid(x=True, y=True, alpha=0.12)
        self.ci.setContentsMargins(4, 4, 10, 2)
        self.ci.setSpacing(2)
        self.readout = pg.TextItem(anchor=(1, 0))
        self.readout.setParentItem(self.item)
        self.readout.setZValue(1000)
        self.readout.hide()
        self._menu_button = QToolButton(self, autoRaise=True)
        self._menu_button.setText("⋯")
        self._menu_button.setToolTip("Export the picture or the data")
        self._menu_button.setFixedSize(22, 18)
        self._menu_button.clicked.connect(lambda: self._open_menu(self._menu_button.pos()))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(160, 110)
        self.item.vb.sigResized.connect(self._wrap_y_label)
        self._ready = True
        self._follow_theme()

    def set_title(self, title: str) -> None:
        self.header.title = title
        self.header.arrange()

    def set_axes(self, x: Axis | None = None, y: Axis | None = None) -> None:
        """Change an axis's name or unit; draw the series again afterwards."""
        self._x, self._y = x or self._x, y or self._y
        for side, axis in (("bottom", self._x), ("left", self._y)):
            self.item.getAxis(side).setLabel(html.escape(_heading(axis)))
        self._wrap_y_label()

    def set_categories(self, names: Sequence[str]) -> None:
        """Label x = 0, 1, 2, ... with names."""
        self._categories = names
        self.item.getAxis("bottom").setTicks([list(enumerate(names))])
        self.item.showGrid(x=False)

    def use_as_canvas(self) -> None:
        """No axes and no panning, for a diagram."""
        for side in ("left", "bottom"):
            self.item.hideAxis(side)
        self.item.setMouseEnabled(False, False)
        self.item.hideButtons()

    def add_text(
        self,
        text: str,
        x: float,
        y: float,
        *,
        anchor: tuple[float, float] = (0.5, 0.5),
        quiet: bool = False,
    ) -> Any:
        """Plain text at a point in display units, in the theme's ink. `item.clear` removes it."""
        made = ThemedText(text, quiet=quiet, anchor=anchor)
        made.setPos(x, y)
        self.item.addItem(made, ignoreBounds=True)
        return made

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
        if not self._holds(name, kind):
            ink = series_colour(colour)
            pen = pg.mkPen(ink, width=1 if long else width, style=_STYLES[style])
            curve = pg.PlotDataItem(pen=pen, antialias=not long, connect="finite")
            if markers:
                _dress_symbols(curve, colour, "o", 5)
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
        if not self._holds(name, kind):
            dots = pg.PlotDataItem(pen=None, antialias=True)
            _dress_symbols(dots, colour, symbol, size)
            self._add(name, kind, [dots], Swatch("dot", series_colour(colour)))
        series = self._store(name, x, y)
        series.items[0].setData(series.x, series.ys[0])

    def band(
        self, name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: Colour = 0
    ) -> None:
        if not self._holds(name, ("band", colour)):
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
        self.remove(name)
        if np.size(x):
            ink = series_colour(colour)
            blocks = pg.BarGraphItem(x=[0], height=[0], width=width, brush=ink, pen=pg.mkPen(None))
            self._add(name, ("bars",), [blocks], Swatch("block", ink))
            series = self._store(name, x, height)
            blocks.setOpts(x=series.x, height=series.ys[0])

    def rule(
        self, name: str, *, x: float | None = None, y: float | None = None, colour: Colour = GREY
    ) -> None:
        """A dashed line across the plot at an x or a y."""
        kind = ("rule", colour, x is None)
        if not self._holds(name, kind):
            pen = pg.mkPen(series_colour(colour), width=1.5, style=_STYLES["dash"])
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
                self.item.removeItem(item)
            self._redraw_axes()
            self.header.entries.pop(name, None)
            self.header.arrange()

    def keep_only(self, names: Iterable[str] = ()) -> None:
        """Remove every other series; with no names, all of them."""
        for name in set(self.series) - set(names):
            self.remove(name)

    def data_columns(self) -> list[tuple[str, Iterable[object]]]:
        """What Save data writes, in display units."""
        columns: list[tuple[str, Iterable[object]]] = []
        last_x = np.empty(0)
        for name, series in self.series.items():
            if series.ys and not np.array_equal(series.x, last_x):
                last_x = series.x
                columns.append((_heading(self._x), [self._named(x) for x in series.x.tolist()]))
            suffixes = ("",) if len(series.ys) == 1 else (", low", ", high")
            for suffix, y in zip(suffixes, series.ys, strict=False):
                columns.append((_heading((name.lstrip("_") + suffix, self._y[1])), y.tolist()))
        return columns

    def describe(self, x: float, y: float) -> str:
        """The read-out at (x, y) in display units: the nearest point of each series."""
        place = self._named(x)
        lines = [f"{_reading(place, self._x)},  {_reading(y, self._y)}"]
        for name, series in self.series.items():
            if len(series.ys) == 1 and series.x.size and name in self.header.entries:
                nearest = np.argmin(np.nan_to_num(np.abs(series.x - x), nan=np.inf))
                at = _reading(self._named(series.x[nearest]), self._x)
                lines.append(f"{name}: {_reading(series.ys[0][nearest], self._y)} at {at}")
        return "\n".join(lines[:9])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at, area = self.mapToScene(event.position().toPoint()), self.item.vb.sceneBoundingRect()
        self.readout.setVisible(area.contains(at) and not event.buttons())
        if self.readout.isVisible():
            point = self.item.vb.mapSceneToView(at)
            pair = zip((point.x(), point.y()), self._logs, strict=True)
            x, y = (10 ** min(value, 300) if log else value for value, log in pair)
            self.readout.setText(self.describe(x, y))
            on_left = at.x() > area.center().x()
            self.readout.setAnchor((0 if on_left else 1, 0))
            corner = QPointF(area.left() + 4 if on_left else area.right() - 4, area.top() + 2)
            self.readout.setPos(self.item.mapFromScene(corner))

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.readout.hide()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._open_menu(event.pos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._ready:
            self._menu_button.move(self.width() - self._menu_button.width() - 2, 2)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._ready and event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._follow_theme()

    def export_picture(self) -> None:
        filters = "Picture (*.png);;Drawing (*.svg)"
        name = f"{self.header.title}.png"
        dialogs.save_as(self, "Save picture", name, filters, lambda to: save_picture(self, to))

    def export_data(self) -> None:
        columns, name = self.data_columns(), f"{self.header.title}.csv"
        dialogs.save_as(
            self, "Save data", name, "CSV (*.csv)", lambda to: save_columns(columns, to)
        )

    def _open_menu(self, at: QPoint) -> None:
        self.readout.hide()
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Fit to data", self.item.enableAutoRange)
        menu.addAction("Copy picture", lambda: QApplication.clipboard().setImage(picture(self)))
        menu.addAction("Save picture…", self.export_picture)
        menu.addAction("Save data…", self.export_data)
        menu.popup(self.mapToGlobal(at))

    def _wrap_y_label(self) -> None:
        """On a low plot the label takes two lines, or it would run into the title."""
        axis = self.item.getAxis("left")
        room = max(self.item.vb.height() + 16, 70)
        needed = self.fontMetrics().horizontalAdvance(_heading(self._y)) + 8
        width = room if needed > room else -1
        if width != axis.label.textWidth():
            axis.label.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignHCenter))
            axis.label.setTextWidth(width)
            axis.setWidth(axis.fixedWidth)
            axis.resizeEvent()

    def _follow_theme(self) -> None:
        palette = QApplication.palette()
        paper, ink = palette.base().color(), palette.text().color()
        self.setBackground(paper)
        for side in ("left", "bottom"):
            self.item.getAxis(side).setPen(palette.placeholderText().color())
            self.item.getAxis(side).setTextPen(ink)
        self.readout.setColor(ink)
        self.readout.fill = pg.mkBrush(series_colour(paper.name(), 225))
        for text in self.item.items:
            if isinstance(text, ThemedText):
                text.follow_theme()
        self.set_axes()

    def _has_data(self) -> bool:
        return self._ready and bool(self.item.items)

    def _redraw_axes(self) -> None:
        for side in ("left", "bottom"):
            self.item.getAxis(side).picture = None

    def _holds(self, name: str, kind: tuple[Any, ...]) -> bool:
        if name in self.series and self.series[name].kind != kind:
            self.remove(name)
        return name in self.series

    def _add(self, name: str, kind: tuple[Any, ...], items: list[Any], swatch: Swatch) -> None:
        self.series[name] = _Series(kind, items)
        for item in items:
            self.item.addItem(item)
        self._redraw_axes()
        if not name.startswith("_"):
            self.header.entries[name] = swatch
            self.header.arrange()

    def _store(self, name: str, x: ArrayLike, *ys: ArrayLike) -> _Series:
        series = self.series[name]
        series.x = np.asarray(x, dtype=float) / si_per(self._x[1])
        series.ys = tuple(np.asarray(y, dtype=float) / si_per(self._y[1]) for y in ys)
        return series

    def _named(self, x: float) -> float | str:
        return self._categories[round(x)] if 0 <= round(x) < len(self._categories) else x


def _dress_symbols(item: Any, colour: Colour, symbol: str, size: float) -> None:
    item.setSymbol(symbol)
    item.setSymbolSize(size)
    item.setSymbolBrush(series_colour(colour))
    item.setSymbolPen(pg.mkPen(None))


def _heading(axis: Axis) -> str:
    return f"{axis[0]} [{axis[1]}]" if axis[1] else axis[0]


def _reading(value: float | str, axis: Axis) -> str:
    return value if isinstance(value, str) else f"{format_number(value)} {axis[1]}".strip()
