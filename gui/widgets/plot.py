"""The one plot widget: units on the axes, a legend, a cursor read-out, and exports."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QResizeEvent, QTextOption
from PySide6.QtWidgets import QApplication, QMenu, QSizePolicy, QToolButton

from gui import dialogs
from gui.theme import series_colour
from gui.widgets.plot_export import picture, save_columns, save_picture
from gui.widgets.plot_header import ThemedText
from gui.widgets.plot_series import Axis, SeriesView
from solver.core.units import format_number


class Plot(SeriesView):
    """Series are given in SI and by name: drawing a name again updates it in place.

    A name that starts with `_` stays out of the legend. `item` is the PlotItem, for custom
    graphics, which are in display units (their logarithms on a log axis).
    """

    def __init__(self, title: str, x: Axis, y: Axis, *, log_x: bool = False, log_y: bool = False):
        self._ready = False
        super().__init__(title, x, y, (log_x, log_y))
        self._categories: Sequence[str] = ()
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
        """Plain text at a point in display units, in the text colour. `item.clear` removes it."""
        made = ThemedText(text, quiet=quiet, anchor=anchor)
        made.setPos(x, y)
        self.item.addItem(made, ignoreBounds=True)
        return made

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
            self, "Save data", name, dialogs.SHEET_FILES, lambda to: save_columns(columns, to)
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

    def _named(self, x: float) -> float | str:
        return self._categories[round(x)] if 0 <= round(x) < len(self._categories) else x


def _heading(axis: Axis) -> str:
    return f"{axis[0]} [{axis[1]}]" if axis[1] else axis[0]


def _reading(value: float | str, axis: Axis) -> str:
    return value if isinstance(value, str) else f"{format_number(value)} {axis[1]}".strip()
