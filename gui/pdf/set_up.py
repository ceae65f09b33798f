"""The dimensioned side view of the blade on its stand."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from gui.pdf.canvas import INK, NOTE, QUIET, RULE, SHADE, SMALL, WHITE, Canvas, Style, tint
from gui.pdf.flow import LEFT, WIDTH
from gui.theme import BLUE, GREEN, GREY, ORANGE, RED
from solver.core.arrays import Floats

if TYPE_CHECKING:  # The window must not wait for the rig's kernels.
    from solver.presentation.rig.drawing import RigDrawing

_TAG, _FIGURE = Style(7.5, bold=True), Style(7)
_MARGIN, _TALLEST, _LINE, _KEY = 34.0, 210.0, 13.0, 18.0


class SetUpSketch:
    """One scale for lengths and heights. Every position is dimensioned from the root face."""

    def __init__(self, drawing: "RigDrawing"):
        self._drawing = drawing
        parts = [drawing.outline, drawing.envelope, drawing.stand]
        points = np.vstack(parts if drawing.offcut is None else [*parts, drawing.offcut])
        self._low, self._high = points.min(axis=0), points.max(axis=0)
        across, up = self._high - self._low
        self._scale = min((WIDTH - 2 * _MARGIN) / across, _TALLEST / up)
        self._tiers = self._label_tiers()
        self._labels = 8 + 22 * (max(self._tiers, default=-1) + 1)
        ends = [("cut at" if drawing.offcut is not None else "tip", drawing.axis[-1, 0])]
        ends += [] if drawing.offcut is None else [("whole blade", self._high[0])]
        self._lengths = [*((mark.tag, mark.x) for mark in sorted(drawing.marks)), *ends]
        self._base = 0.0
        self.height = self._labels + up * self._scale + 16 + _LINE * len(self._lengths) + _KEY

    def draw(self, canvas: Canvas, top: float) -> None:
        drawing = self._drawing
        self._base = top + self._labels + self._high[1] * self._scale
        self._ground(canvas)
        self._shape(canvas, drawing.envelope, tint(BLUE, 0.16))
        self._shape(canvas, drawing.stand, RULE, INK)
        self._shape(canvas, drawing.outline, WHITE, INK)
        if drawing.offcut is not None:
            canvas.line(
                self._x(drawing.offcut[:, 0]), self._y(drawing.offcut[:, 1]), QUIET, dash=True
            )
        canvas.line(self._x(drawing.axis[:, 0]), self._y(drawing.axis[:, 1]), QUIET, 0.3, dash=True)
        self._dimensions(canvas)
        self._fixtures(canvas, top)
        self._key(canvas, top + self.height - 11)

    def _x(self, metres: ArrayLike) -> Floats:
        return LEFT + _MARGIN + (np.asarray(metres) - self._low[0]) * self._scale

    def _y(self, metres: ArrayLike) -> Floats:
        return self._base - np.asarray(metres) * self._scale

    def _at(self, x: float, y: float) -> tuple[float, float]:
        return float(self._x(x)), float(self._y(y))

    def _shape(self, canvas: Canvas, points: Floats, fill: str, edge: str | None = None) -> None:
        canvas.shape(self._x(points[:, 0]), self._y(points[:, 1]), fill, edge)

    def _label_tiers(self) -> list[int]:
        """For each fixture, the lowest row in which its label touches no other."""
        placed: list[tuple[int, float, float]] = []
        for mark in self._drawing.marks:
            x, half = float(self._x(mark.x)), _FIGURE.width(mark.text) / 2 + 3
            taken = {tier for tier, at, reach in placed if abs(at - x) < half + reach}
            placed.append((min(set(range(len(placed) + 1)) - taken), x, half))
        return [tier for tier, _, _ in placed]

    def _ground(self, canvas: Canvas) -> None:
        floor, (left, right) = self._base, (LEFT, LEFT + WIDTH)
        canvas.box((left, floor, WIDTH, 4), SHADE)
        for zones, colour, drop in (
            (self._drawing.forbidden, RED, 0),
            (self._drawing.untested, GREY, 4),
        ):
            for start, end in self._x(np.reshape(zones, (-1, 2))):
                canvas.box((start, floor + drop, end - start, 4), tint(colour, 0.55))
        canvas.line([left, right], floor, INK, 0.8)

    def _dimensions(self, canvas: Canvas) -> None:
        drawing, root = self._drawing, float(self._x(0))
        first = float(self._y(self._low[1])) + 10 + _LINE
        canvas.line(root, [self._base, first + _LINE * (len(self._lengths) - 1) + 3], QUIET, 0.3)
        for row, (name, metres) in enumerate(self._lengths):
            x, above = self._at(metres, float(np.interp(metres, *drawing.axis.T)))
            y, text = first + row * _LINE, f"{name}  {metres:.2f} m"
            canvas.line(x, [above, y + 3], QUIET, 0.3)
            _arrow(canvas, (root, y), (x, y))
            canvas.text(root + 8, y - 9.5, text, _FIGURE)
        side, axis = self._at(self._low[0], drawing.root_height)
        canvas.line([side - 14, root], axis, QUIET, 0.3)
        _arrow(canvas, (side - 10, self._base), (side - 10, axis))
        self._height_text(
            canvas, side - 22, (self._base + axis) / 2, f"{drawing.root_height:.2f} m"
        )
        tip, rest = drawing.axis[-1]
        swing = drawing.envelope[len(drawing.axis) - 1, 1] - rest
        if swing * self._scale > 4:
            x = float(self._x(self._high[0])) + 8
            canvas.line([float(self._x(tip)), x + 3], self._y(rest + swing), QUIET, 0.3)
            canvas.line([float(self._x(tip)), x + 3], self._y(rest - swing), QUIET, 0.3)
            _arrow(canvas, (x, float(self._y(rest - swing))), (x, float(self._y(rest + swing))))
            self._height_text(canvas, x + 4, float(self._y(rest)), f"± {swing:.2f} m vertical")

    def _height_text(self, canvas: Canvas, left: float, middle: float, text: str) -> None:
        clear_of_floor = self._base - _FIGURE.width(text) / 2 - 3
        canvas.upright_text(left, min(middle, clear_of_floor), text, _FIGURE)

    def _fixtures(self, canvas: Canvas, top: float) -> None:
        labels = []
        for mark, tier in zip(self._drawing.marks, self._tiers, strict=True):
            (x, y), half = self._at(mark.x, mark.y), mark.depth * self._scale / 2 + 1.5
            label = top + self._labels - 30 - 22 * tier
            canvas.line(x, [label + 20, y], QUIET, 0.3)
            if not mark.traits.rides:
                canvas.line(x, [y, self._base], INK, 1.4)
            canvas.box((x - 1.2, y - half, 2.4, 2 * half), INK)
            _symbol(canvas, mark.tag, x, y - half - 4)
            labels.append((mark, x, label))
        for mark, x, label in labels:
            width = _FIGURE.width(mark.text) + 2
            canvas.box((x - width / 2, label + 10, width, 9), WHITE)
            canvas.text(x, label, mark.tag, _TAG, 0.5)
            canvas.text(x, label + 9.5, mark.text, _FIGURE, 0.5)

    def _key(self, canvas: Canvas, top: float) -> None:
        left, drawing = LEFT, self._drawing
        for shown, name, colour in (
            (True, "Swept envelope", tint(BLUE, 0.16)),
            (drawing.forbidden, "No fixture allowed", tint(RED, 0.55)),
            (drawing.untested, "Clamp zone, not tested", tint(GREY, 0.55)),
        ):
            if shown:
                canvas.box((left, top + 2, 14, 6), colour)
                canvas.text(left + 18, top, name, SMALL)
                left += 30 + SMALL.width(name)
        canvas.text(LEFT + WIDTH, top, "To scale; blade depth is schematic", NOTE, 1)


def _symbol(canvas: Canvas, tag: str, x: float, y: float) -> None:
    if tag.startswith("E"):
        canvas.dot(x, y, 4.5, ORANGE, INK)
    else:
        canvas.box((x - 4.5, y - 3, 9, 7), BLUE if tag.startswith("M") else GREEN, INK)


def _arrow(canvas: Canvas, start: tuple[float, float], end: tuple[float, float]) -> None:
    """A dimension line, with a head at each end."""
    ends = np.array([start, end])
    canvas.line(ends[:, 0], ends[:, 1], INK, 0.4)
    along = (ends[1] - ends[0]) / (np.linalg.norm(ends[1] - ends[0]) or 1)
    across = 1.2 * np.array([-along[1], along[0]])
    for tip, back in ((ends[0], 4.5 * along), (ends[1], -4.5 * along)):
        x, y = np.transpose([tip, tip + back + across, tip + back - across])
        canvas.shape(x, y, INK)
