"""The bent blade to scale, where saddles are dragged."""

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from gui.guard import reported
from gui.theme import BLUE, GREEN, GREY, ORANGE
from gui.widgets.plot import Plot
from gui.widgets.plot_header import ThemedText
from solver.core.arrays import Floats
from solver.presentation.static_drawing import StaticDrawing

HINT = "Drag a saddle along the blade, or select it and use the arrow keys."
_GRAB = 14.0


def _columns(points: ArrayLike) -> tuple[Floats, Floats]:
    x, y = np.reshape(points, (-1, 2)).T
    return x, y


class HallView(Plot):
    """A drag asks for its next move once the last is on show, so none is superseded unseen."""

    moved = Signal(int, float)
    """A saddle's number from the root, and its new position."""
    released = Signal()

    def __init__(self) -> None:
        super().__init__("", ("Along the root's axis", "m"), ("Across", "m"))
        self.drawing: StaticDrawing | None = None
        self.gesture: object = None
        self._held: int | None = None
        self._chosen: int | None = None
        self._offset, self._waiting = 0.0, False
        self._pointer: float | None = None
        self._labels: list[ThemedText] = []
        self.item.setAspectLocked(True)
        self.item.setMouseEnabled(x=False, y=False)
        self.item.showGrid(x=False, y=False)
        self.item.vb.sigResized.connect(self._frame)
        self.setAccessibleName("The bent blade with its saddles")
        self.setAccessibleDescription(HINT)

    @property
    def dragging(self) -> bool:
        return self._held is not None

    def show_drawing(self, drawing: StaticDrawing | None) -> None:
        self.drawing, self._waiting = drawing, False
        cables = drawing.cables if drawing else ()
        while len(self._labels) < len(cables):
            self._labels.append(self.add_text("", 0, 0))
        for at, text in enumerate(self._labels):
            text.setVisible(at < len(cables))
        if drawing is None:
            self.keep_only()
            return
        self.set_title(f"{drawing.view}, to scale")
        self.line("Unloaded", *_columns(drawing.unloaded), GREY, style="dash", width=1)
        self.line("At full load", *_columns(drawing.outline), BLUE, width=1.5)
        lines = [point for c in cables for point in (c.saddle, c.end, (np.nan, np.nan))]
        self.line("Cable", *_columns(lines), GREEN, width=1.5)
        self.points("Saddle", *_columns([c.saddle for c in cables]), ORANGE, size=12)
        anchors = [c.end for c in cables if c.anchored]
        self.points("Anchor", *_columns(anchors), GREEN, symbol="s", size=8)
        if drawing.wall is None:
            self.remove("Floor or wall")
        else:
            self.line("Floor or wall", drawing.bounds[:, 0], [drawing.wall] * 2, GREY, width=3)
        for text, cable in zip(self._labels, cables, strict=False):
            is_above = cable.end[1] < cable.saddle[1]
            text.setText(f"{cable.tag}\n{cable.text}")
            text.setAnchor((0.5, 1.35 if is_above else -0.35))
            text.setPos(*cable.saddle)
        self._frame()
        self._follow_pointer()

    def _frame(self) -> None:
        if self.drawing is not None and not self.dragging:
            low, high = self.drawing.bounds
            margin = (high[0] - low[0]) * np.array([0.01, 0.05])
            (left, bottom), (right, top) = low - margin, high + margin
            self.item.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)

    def place_of(self, index: int) -> QPointF:
        assert self.drawing is not None
        point = QPointF(*self.drawing.cables[index].saddle)
        return QPointF(self.mapFromScene(self.item.vb.mapViewToScene(point)))

    def _under(self, at: QPointF) -> int | None:
        count = len(self.drawing.cables) if self.drawing else 0
        ways = {index: (self.place_of(index) - at).manhattanLength() for index in range(count)}
        return min((i for i in ways if ways[i] <= _GRAB), key=ways.__getitem__, default=None)

    def _along(self, at: QPointF) -> float:
        return float(self.item.vb.mapSceneToView(self.mapToScene(at.toPoint())).x())

    def _follow_pointer(self) -> None:
        if self._held is not None and self._pointer is not None and not self._waiting:
            position, self._pointer = self._pointer, None
            self.moved.emit(self._held, position)

    def await_drawing(self) -> None:
        """A move has changed the project, so a new drawing will come."""
        self._waiting = True

    def cancel_drag(self) -> None:
        self._held = self._chosen = self._pointer = None

    @reported()
    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        self._held = self._chosen = self._under(event.position()) if is_left else None
        if self._held is None or self.drawing is None:
            super().mousePressEvent(event)
            return
        self.setFocus()
        self.readout.hide()
        self.gesture, self._waiting = object(), False
        self._offset = self.drawing.cables[self._held].position - self._along(event.position())

    @reported()
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.dragging:
            self._pointer = self._along(event.position()) + self._offset
            self._follow_pointer()
            return
        super().mouseMoveEvent(event)
        over = self._under(event.position()) is not None
        shape = Qt.CursorShape.SizeHorCursor if over else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)

    @reported()
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self.dragging:
            super().mouseReleaseEvent(event)
            return
        self._waiting = False
        self._follow_pointer()
        self._held = None
        self._frame()
        self.released.emit()

    @reported()
    def keyPressEvent(self, event: QKeyEvent) -> None:
        way = {Qt.Key.Key_Left.value: -1, Qt.Key.Key_Right.value: 1}.get(event.key())
        drawing, index = self.drawing, self._chosen
        if way is None or drawing is None or index is None or index >= len(drawing.cables):
            event.ignore()
            return
        step = float(f"{np.ptp(drawing.unloaded[:, 0]) / 500:.0e}")
        self.moved.emit(index, drawing.cables[index].position + way * step)
        self.released.emit()
