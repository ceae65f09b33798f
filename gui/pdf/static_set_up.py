"""The bent blade of a static test, to scale, with its cables and anchors."""

import numpy as np
from numpy.typing import ArrayLike

from gui.pdf.canvas import INK, NOTE, QUIET, RULE, SHADE, WHITE, Canvas, Style
from gui.pdf.flow import LEFT, WIDTH
from gui.theme import GREEN, ORANGE
from solver.core.arrays import Floats
from solver.presentation.static_drawing import StaticDrawing

_TAG, _FIGURE = Style(7.5, bold=True), Style(7)
_MARGIN, _TALLEST, _LABELS, _KEY = 24.0, 210.0, 34.0, 12.0


class StaticSketch:
    """Saddles are labelled on the side away from the pull, and anchors on the side of it."""

    def __init__(self, drawing: StaticDrawing):
        self._drawing = drawing
        self._low, self._high = drawing.bounds
        across, up = self._high - self._low
        self._scale = min((WIDTH - 2 * _MARGIN) / across, _TALLEST / up)
        self._top = 0.0
        self.height = up * self._scale + 2 * _LABELS + _KEY

    def _x(self, metres: ArrayLike) -> Floats:
        return LEFT + _MARGIN + (np.asarray(metres) - self._low[0]) * self._scale

    def _y(self, metres: ArrayLike) -> Floats:
        return self._top + _LABELS + (self._high[1] - np.asarray(metres)) * self._scale

    def draw(self, canvas: Canvas, top: float) -> None:
        drawing, self._top = self._drawing, top
        if drawing.wall is not None:
            wall = float(self._y(drawing.wall))
            canvas.box((LEFT, wall - 4 * (drawing.wall > 0), WIDTH, 4), SHADE)
            canvas.line([LEFT, LEFT + WIDTH], wall, INK, 0.8)
        root, half = float(self._y(0)), float(np.abs(drawing.outline[0, 1])) * self._scale + 5
        canvas.box((float(self._x(0)) - 10, root - half, 10, 2 * half), RULE, INK)
        canvas.shape(self._x(drawing.outline[:, 0]), self._y(drawing.outline[:, 1]), WHITE, INK)
        unloaded = self._x(drawing.unloaded[:, 0]), self._y(drawing.unloaded[:, 1])
        canvas.line(*unloaded, QUIET, 0.3, dash=True)
        for cable in drawing.cables:
            (x, end_x), (y, end_y) = (
                place([cable.saddle[axis], cable.end[axis]]).tolist()
                for axis, place in enumerate((self._x, self._y))
            )
            is_down = end_y > y
            canvas.line([x, end_x], [y, end_y], GREEN, 0.9)
            label = top if is_down else top + self.height - _KEY - 29
            canvas.line(x, [label + 28 * is_down, y], QUIET, 0.3)
            canvas.dot(x, y, 3, ORANGE, INK)
            for line, text in enumerate((cable.tag, f"{cable.position:.2f} m", cable.text)):
                canvas.text(x, label + 9 * line, text, _FIGURE if line else _TAG, 0.5)
            if cable.anchored:
                canvas.box((end_x - 2.5, end_y - 2.5, 5, 5), GREEN, INK)
                place = end_y + 6 if is_down else end_y - 15
                canvas.text(end_x, place, f"{cable.end[0]:.2f} m", _FIGURE, 0.5)
        distances = {f"{abs(each.end[1]):.2f} m" for each in drawing.cables if each.anchored}
        if distances:
            text = f"Anchors: {', '.join(sorted(distances))} from the root's axis"
            canvas.text(LEFT, top + self.height - _KEY + 2, text, _FIGURE)
        note = "To scale; blade depth is schematic. Positions are from the root face."
        canvas.text(LEFT + WIDTH, top + self.height - _KEY + 2, note, NOTE, 1)
