"""Painting the side view of a test."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QApplication

from gui.tabs.rig.axis import PixelItem
from gui.theme import BLUE, GREEN, GREY, OLIVE, ORANGE, PINK, RED, series_colour
from solver.core.arrays import Floats
from solver.rig.kinds import (
    FloorLink,
    Traits,
)

if TYPE_CHECKING:
    from solver.presentation.rig.drawing import Mark, RigDrawing

_HALF_WIDTH = 8.0
_NO_PEN = Qt.PenStyle.NoPen


class Scene(PixelItem):
    """Shapes are in metres; symbols and lettering keep their size in pixels."""

    def __init__(self) -> None:
        super().__init__()
        self.drawing: RigDrawing | None = None
        self.chosen: int | None = None
        self.faulty: set[int] = set()

    def draw(self, painter: QPainter) -> None:
        if (drawing := self.drawing) is None:
            return
        area = self.to_pixels.mapRect(self.boundingRect())
        self._hall(painter, drawing, area)
        self._blade(painter, drawing)
        for index, mark in enumerate(drawing.marks):
            self._fixture(painter, mark, index)
        self._labels(painter, drawing, area)

    def _at(self, x: float, y: float) -> QPointF:
        return self.to_pixels.map(QPointF(x, y))

    def _polygon(self, points: Floats) -> QPolygonF:
        return self.polygon(*points.T)

    def _hall(self, painter: QPainter, drawing: "RigDrawing", area: QRectF) -> None:
        floor = self._at(0, 0).y()
        for start, end in drawing.forbidden:
            zone = QRectF(QPointF(self._at(start, 0).x(), area.top()), self._at(end, 0))
            painter.fillRect(zone, series_colour(RED, 24))
        ground = QRectF(QPointF(area.left(), floor), area.bottomRight())
        painter.fillRect(ground, QBrush(series_colour(GREY), Qt.BrushStyle.BDiagPattern))
        painter.setPen(QPen(_ink(), 1.2))
        painter.drawLine(QLineF(area.left(), floor, area.right(), floor))
        painter.setPen(_NO_PEN)
        painter.setBrush(series_colour(GREY, 190))
        painter.drawPolygon(self._polygon(drawing.stand))

    def _blade(self, painter: QPainter, drawing: "RigDrawing") -> None:
        painter.setBrush(series_colour(BLUE, 48))
        painter.drawPolygon(self._polygon(drawing.envelope))
        outline = self._polygon(drawing.outline)
        painter.setBrush(QApplication.palette().button())
        painter.drawPolygon(outline)
        x = drawing.outline[:, 0]
        for zones, colour in ((drawing.untested, GREY), (drawing.critical, OLIVE)):
            painter.setBrush(series_colour(colour, 80))
            for start, end in zones:
                inside = drawing.outline[(x >= start - x[1] / 2) & (x <= end + x[1] / 2)]
                painter.drawPolygon(self._polygon(inside))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(_ink(), 1))
        painter.drawPolygon(outline)
        if drawing.offcut is not None:
            painter.setPen(QPen(series_colour(GREY), 1, Qt.PenStyle.DashLine))
            painter.drawPolygon(self._polygon(drawing.offcut))
        tip = self._at(*drawing.axis[-1])
        painter.setPen(QPen(series_colour(GREY), 3, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(tip - QPointF(0, 7), tip + QPointF(0, 7))

    def _half_height(self, mark: "Mark") -> float:
        return abs(self.to_pixels.m22()) * mark.depth / 2 + 6

    def _fixture(self, painter: QPainter, mark: "Mark", index: int) -> None:
        centre, half = self._at(mark.x, mark.y), self._half_height(mark)
        colour = series_colour(colour_of(mark.traits))
        painter.setPen(QPen(colour, 2))
        painter.setBrush(colour)
        if link := mark.traits.floor_link:
            _to_floor(painter, link, centre + QPointF(0, half), self._at(mark.x, 0).y())
        body = QRectF(centre - QPointF(_HALF_WIDTH, half), centre + QPointF(_HALF_WIDTH, half))
        rim = series_colour(RED) if index in self.faulty else _ink()
        stands_out = index == self.chosen or index in self.faulty
        painter.setPen(QPen(rim, 2.5) if stands_out else QPen(colour.darker(140), 1))
        painter.drawRoundedRect(body, 3, 3)
        painter.setPen(QPen(QColor("white"), 1.5))
        if mark.traits.drive == "rotating mass":
            painter.drawEllipse(centre, 5, 5)
            painter.drawLine(centre, centre + QPointF(3.5, -3.5))
        elif mark.traits.drives:
            painter.drawRect(QRectF(centre.x() - 3.5, centre.y() - 1, 7, 6))
            painter.drawLine(centre, centre - QPointF(0, 6))
        else:
            for dx in (-2.5, 2.5):
                painter.drawLine(centre + QPointF(dx, -4), centre + QPointF(dx, 4))
        if mark.pinned:
            head = centre + QPointF(0, -half - 7)
            painter.setPen(QPen(_ink(), 1.5))
            painter.setBrush(_ink())
            painter.drawLine(head, head + QPointF(0, 7))
            painter.drawEllipse(head, 2.5, 2.5)

    def _labels(self, painter: QPainter, drawing: "RigDrawing", area: QRectF) -> None:
        """In a row along the top, pushed apart where fixtures crowd, each on a leader."""
        font = QApplication.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        metrics, marks = QFontMetricsF(font), sorted(drawing.marks)
        texts = [f"{mark.tag}  {mark.x:g} m\n{mark.text}" for mark in marks]
        width = max((metrics.size(0, text).width() + 10 for text in texts), default=0.0)
        if width * len(marks) > area.width():
            texts, width = [mark.tag for mark in marks], area.width() / len(marks)
        wanted = [self._at(mark.x, 0).x() for mark in marks]
        places = spread(wanted, width, area.left() + width / 2, area.right() - width / 2)
        painter.setFont(font)
        for mark, text, x in zip(marks, texts, places, strict=True):
            box = QRectF(x - width / 2, area.top() + 1, width, metrics.size(0, text).height())
            top = self._at(mark.x, mark.y) - QPointF(0, self._half_height(mark))
            painter.setPen(QPen(series_colour(GREY, 170), 1))
            if top.y() > box.bottom():
                painter.drawLine(QPointF(x, box.bottom()), top)
            painter.setPen(_ink())
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def spread(wanted: list[float], gap: float, first: float, last: float) -> list[float]:
    """Ascending positions at least `gap` apart; each cluster is centred on its wanted positions."""
    crowds: list[list[float]] = []
    for index, place in enumerate(wanted):
        crowds.append([place - index * gap])
        while len(crowds) > 1 and _mean(crowds[-2]) > _mean(crowds[-1]):
            crowds[-2:] = [crowds[-2] + crowds[-1]]
    highest = last - (len(wanted) - 1) * gap
    starts = [max(first, min(_mean(crowd), highest)) for crowd in crowds for _ in crowd]
    return [start + index * gap for index, start in enumerate(starts)]


def _mean(values: list[float]) -> float:
    return sum(values) / len(values)


def _ink() -> QColor:
    return QApplication.palette().text().color()


def colour_of(kind: Traits) -> str:
    return GREEN if kind.drives else ORANGE if kind.rides else PINK


def _to_floor(painter: QPainter, link: FloorLink, top: QPointF, floor: float) -> None:
    x, drop = top.x(), floor - top.y()
    if link == "spring":
        sways = (0, 0, *(5, -5) * 4, 0, 0)
        turns = [QPointF(x + dx, top.y() + drop * i / 11) for i, dx in enumerate(sways)]
        painter.drawPolyline(QPolygonF(turns))
    elif link == "cylinder":
        painter.drawLine(top, QPointF(x, floor))
        painter.drawRect(QRectF(x - 3, floor - drop / 2, 6, drop / 2))
    else:
        painter.drawLine(top, QPointF(x, floor - 8))
        painter.drawLine(QLineF(x, floor - 8, x + 24, floor - 8))
        pivot = QPointF(x + 11, floor - 8), QPointF(x + 8, floor), QPointF(x + 14, floor)
        painter.drawPolygon(QPolygonF(list(pivot)))
        painter.drawRect(QRectF(x + 19, floor - 16, 7, 7))
