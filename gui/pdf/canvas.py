"""Drawing in points on a page, whether it goes to a PDF file or to the screen."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPainter,
    QPen,
    QPolygonF,
    QTextLayout,
    QTextOption,
)

DOTS = 10
"""Device units to the point. Fonts are sized in whole units, so these must be small."""

INK, QUIET, RULE, SHADE = "#1c232b", "#5b6571", "#c3cad2", "#eef2f6"
ACCENT, ALARM, WHITE = "#14507a", "#b3400a", "#ffffff"
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(m|kN|Hz|kg|%|days)(?!\w))|(?<=kN) (?=m\b)")
_PLAIN = str.maketrans({"\u00a0": " ", "\u2060": ""})
_FAMILIES = ["Segoe UI", "Helvetica Neue", "Liberation Sans", "Arial", "DejaVu Sans"]


@dataclass(frozen=True)
class Style:
    size: float
    bold: bool = False
    colour: str = INK

    @property
    def leading(self) -> float:
        return 1.38 * self.size

    def font(self) -> QFont:
        font = QFont(_FAMILIES)
        font.setPixelSize(round(self.size * DOTS))
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)  # Else a search of the PDF for "flap" finds nothing.
        return font

    def width(self, text: str) -> float:
        return QFontMetricsF(self.font()).horizontalAdvance(text) / DOTS

    def elided(self, text: str, width: float) -> str:
        metrics, line = QFontMetricsF(self.font()), " ".join(text.split())
        return metrics.elidedText(line, Qt.TextElideMode.ElideRight, width * DOTS)

    def wrap(self, text: str, width: float) -> list[str]:
        """Lines no wider than `width`. A number stays with its unit."""
        parts = _BEFORE_UNIT.sub("\u00a0", text).splitlines() or [""]
        return [line.translate(_PLAIN) for part in parts for line in self._lines(part, width)]

    def _lines(self, text: str, width: float) -> Iterator[str]:
        layout, option = QTextLayout(text, self.font()), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        units = text.encode("utf-16-le", "replace")  # Qt counts in these.
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width * DOTS + 1)
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            yield units[start:end].decode("utf-16-le", "replace").rstrip()
        layout.endLayout()


BODY, SMALL, NOTE = Style(8.5), Style(7.5), Style(7.5, colour=QUIET)
CAPTION = Style(8.5, bold=True)


class Canvas:
    def __init__(self, painter: QPainter):
        self._painter = painter
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )

    def text(self, x: float, top: float, text: str, style: Style, align: float = 0.0) -> None:
        """One line. `align` is 0 to start at `x`, 0.5 to centre on it and 1 to end there."""
        self._painter.setFont(style.font())
        self._painter.setPen(QColor(style.colour))
        left = x - align * style.width(text) if align else x
        self._painter.drawText(QPointF(left * DOTS, (top + style.size) * DOTS), text)

    def upright_text(self, left: float, middle: float, text: str, style: Style) -> None:
        self._painter.save()
        self._painter.translate(left * DOTS, middle * DOTS)
        self._painter.rotate(-90)
        self.text(0, 0, text, style, 0.5)
        self._painter.restore()

    def line(
        self, x: ArrayLike, y: ArrayLike, colour: str = INK, width: float = 0.5, dash: bool = False
    ) -> None:
        pen = QPen(QColor(colour), width * DOTS)
        pen.setStyle(Qt.PenStyle.DashLine if dash else Qt.PenStyle.SolidLine)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        self._painter.setPen(pen)
        self._painter.drawPolyline(_polygon(x, y))

    def shape(self, x: ArrayLike, y: ArrayLike, fill: str | None, edge: str | None = None) -> None:
        self._dress(fill, edge)
        self._painter.drawPolygon(_polygon(x, y))

    def box(self, area: Sequence[float], fill: str | None, edge: str | None = None) -> None:
        """`area` is left, top, width and height."""
        self._dress(fill, edge)
        self._painter.drawRect(_rectangle(area))

    def dot(self, x: float, y: float, radius: float, fill: str, edge: str | None = None) -> None:
        self._dress(fill, edge)
        self._painter.drawEllipse(QPointF(x * DOTS, y * DOTS), radius * DOTS, radius * DOTS)

    def image(self, area: Sequence[float], image: QImage) -> None:
        self._painter.drawImage(_rectangle(area), image)

    @contextmanager
    def clipped(self, area: Sequence[float]) -> Iterator[None]:
        self._painter.save()
        self._painter.setClipRect(_rectangle(area), Qt.ClipOperation.IntersectClip)
        yield
        self._painter.restore()

    def _dress(self, fill: str | None, edge: str | None) -> None:
        self._painter.setPen(QPen(QColor(edge), 0.5 * DOTS) if edge else Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)


def tint(colour: str, strength: float = 0.2) -> str:
    """The colour as it would look at this opacity on white paper."""
    parts = (QColor(colour).redF(), QColor(colour).greenF(), QColor(colour).blueF())
    return QColor.fromRgbF(*(1 - strength * (1 - part) for part in parts)).name()


def _rectangle(area: Sequence[float]) -> QRectF:
    return QRectF(*(side * DOTS for side in area))


def _polygon(x: ArrayLike, y: ArrayLike) -> QPolygonF:
    points = np.column_stack(np.broadcast_arrays(x, y)).clip(-1e5, 1e5) * DOTS
    return QPolygonF([QPointF(*point) for point in points.tolist()])
