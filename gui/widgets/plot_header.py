"""A plot's title and legend, placed above the axes so that they hide no curve."""

from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QApplication

_SWATCH, _GAP, _MARGIN, _MENU_ROOM = 18.0, 12.0, 6.0, 26.0


@dataclass(frozen=True)
class Swatch:
    """`shape` is line, dot or block."""

    shape: str
    colour: QColor
    style: Qt.PenStyle = Qt.PenStyle.SolidLine


class PlotHeader(pg.GraphicsWidget):
    def __init__(self, title: str):
        super().__init__()
        self.title = title
        self.entries: dict[str, Swatch] = {}
        self._places: list[QPointF] = []
        self._font, self._bold = QFont(QApplication.font()), QFont(QApplication.font())
        self._bold.setBold(True)
        self.arrange()

    def resizeEvent(self, event: Any) -> None:
        self.arrange()

    def arrange(self) -> None:
        """Flow the entries after the title, on as many lines as they need."""
        metrics = QFontMetricsF(self._font)
        line = metrics.height() + 2
        x = _MARGIN + QFontMetricsF(self._bold).horizontalAdvance(self.title)
        x, y = x + (1.5 * _GAP if self.title else 0), line / 2
        self._places = []
        for name in self.entries:
            width = _SWATCH + 4 + metrics.horizontalAdvance(name)
            if x > _MARGIN and x + width > max(self.width(), 200) - _MENU_ROOM:
                x, y = _MARGIN, y + line
            self._places.append(QPointF(x, y))
            x += width + _GAP
        if self.maximumHeight() != y + line / 2 + 3:
            self.setFixedHeight(y + line / 2 + 3)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        ink = QApplication.palette().text().color()
        metrics = QFontMetricsF(self._font)
        drop = (metrics.ascent() - metrics.descent()) / 2
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._bold)
        painter.setPen(ink)
        painter.drawText(QPointF(_MARGIN, metrics.height() / 2 + 1 + drop), self.title)
        painter.setFont(self._font)
        for (name, swatch), at in zip(self.entries.items(), self._places, strict=False):
            _draw_swatch(painter, swatch, at)
            painter.setPen(ink)
            painter.drawText(at + QPointF(_SWATCH + 4, drop), name)


class ThemedText(pg.TextItem):
    def __init__(self, text: str, *, quiet: bool, anchor: tuple[float, float]):
        super().__init__(text, anchor=anchor)
        self._quiet = quiet
        self.follow_theme()

    def follow_theme(self) -> None:
        palette = QApplication.palette()
        self.setColor((palette.placeholderText() if self._quiet else palette.text()).color())


def _draw_swatch(painter: QPainter, swatch: Swatch, at: QPointF) -> None:
    if swatch.shape == "line":
        painter.setPen(QPen(swatch.colour, 2, swatch.style))
        painter.drawLine(at, at + QPointF(_SWATCH, 0))
        return
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(swatch.colour)
    if swatch.shape == "dot":
        painter.drawEllipse(at + QPointF(_SWATCH - 6, 0), 4, 4)
    else:
        painter.drawRect(QRectF(at.x() + 3, at.y() - 5, _SWATCH - 3, 10))
