"""Line charts, drawn as vectors."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gui.pdf.canvas import INK, RULE, SMALL, Canvas, tint
from gui.pdf.flow import LEFT, WIDTH
from gui.theme import SERIES
from solver.core.arrays import Floats
from solver.core.units import format_number
from solver.presentation.report import Chart, ChartCurve

CHART_HEIGHT = 180.0
_MOST_POINTS = 3000


def round_ticks(low: float, high: float, most: int) -> Floats:
    """At most about so many round numbers, from at or below `low` to at or above `high`."""
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        low, high = low - (abs(low) or 1) / 10, high + (abs(high) or 1) / 10
    rough = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(rough))
    step = decade * next(size for size in (1, 2, 5, 10, 20) if decade * size >= rough)
    first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
    return np.asarray(step * np.arange(first, last + 1), dtype=float)


@dataclass(frozen=True)
class _Axis:
    ticks: Floats
    start: float
    end: float
    log: bool = False

    @classmethod
    def covering(
        cls, values: Floats, ends: tuple[float, float], most: int, log: bool = False
    ) -> "_Axis":
        values = values[np.isfinite(values) & ((values > 0) | (not log))]
        low, high = (values.min(), values.max()) if values.size else (1.0, 1.0)
        if not log:
            return cls(round_ticks(low, high, most), *ends)
        first, last = math.floor(math.log10(low)), math.ceil(math.log10(high) - 1e-9)
        step = (last - first - 1) // most + 1 or 1
        return cls(
            np.arange(last, min(first, last - 1) - step, -step, dtype=float)[::-1], *ends, log
        )

    def place(self, values: ArrayLike) -> Floats:
        numbers = np.asarray(values, dtype=float)
        numbers = np.log10(np.maximum(numbers, 1e-300)) if self.log else numbers
        return self.start + (numbers - self.ticks[0]) / np.ptp(self.ticks) * (self.end - self.start)

    def marks(self) -> list[tuple[float, str]]:
        texts = (
            f"1e{t:.0f}" if self.log and t else format_number(10**t if self.log else t + 0.0, 6)
            for t in self.ticks
        )
        return list(zip(np.linspace(self.start, self.end, self.ticks.size), texts, strict=True))


def draw_chart(canvas: Canvas, chart: Chart, top: float) -> None:
    left, right, ceiling, floor = LEFT + 52, LEFT + WIDTH - 8, top + 17, top + CHART_HEIGHT - 26
    xs = np.hstack([curve.x for curve in chart.curves]).astype(float)
    ys = np.hstack([part for c in chart.curves for part in (c.y, c.upper) if part is not None])
    across = _Axis.covering(xs, (left, right), 14)
    up = _Axis.covering(ys.astype(float), (floor, ceiling), 7, chart.log_y)
    area = (left, ceiling, right - left, floor - ceiling)
    with canvas.clipped(area):
        for curve in chart.curves:
            if curve.style == "band":
                _draw_curve(canvas, curve, across, up)
    for x, text in across.marks():
        canvas.line(x, [ceiling, floor], RULE, 0.25)
        canvas.text(x, floor + 2, text, SMALL, 0.5)
    for y, text in up.marks():
        canvas.line([left, right], y, RULE, 0.25)
        canvas.text(left - 4, y - 5, text, SMALL, 1)
    canvas.box(area, None, INK)
    canvas.text((left + right) / 2, floor + 13, chart.x_label, SMALL, 0.5)
    canvas.upright_text(LEFT, (ceiling + floor) / 2, chart.y_label, SMALL)
    with canvas.clipped((left - 3, ceiling - 3, area[2] + 6, area[3] + 6)):
        for curve in chart.curves:
            if curve.style != "band":
                _draw_curve(canvas, curve, across, up)
    _draw_legend(canvas, chart, left, top + 2)


def _draw_curve(canvas: Canvas, curve: ChartCurve, across: _Axis, up: _Axis) -> None:
    x, y = across.place(curve.x), up.place(curve.y)
    if curve.upper is not None:
        x, y = np.append(x, x[::-1]), np.append(y, up.place(curve.upper)[::-1])
    elif x.size > _MOST_POINTS:
        starts = np.arange(0, x.size, 2 * x.size // _MOST_POINTS)
        extremes = [np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)]
        x, y = np.repeat(x[starts], 2), np.column_stack(extremes).ravel()
    _stroke(canvas, curve, x[np.isfinite(y)], y[np.isfinite(y)])


def _stroke(canvas: Canvas, curve: ChartCurve, x: Floats, y: Floats) -> None:
    colour = SERIES[curve.colour % len(SERIES)]
    if curve.style == "band":
        canvas.shape(x, y, tint(colour))
    elif curve.style == "points":
        for centre in zip(x, y, strict=True):
            canvas.dot(*centre, 2.0, colour)
    else:
        canvas.line(x, y, colour, 1.2 if x.size < 1000 else 0.5, curve.style == "dash")


def _draw_legend(canvas: Canvas, chart: Chart, left: float, top: float) -> None:
    swatches = {"band": ([0, 14, 14, 0], [2, 2, 8, 8]), "points": ([7], [5])}
    for curve in chart.curves:
        if curve.name:
            x, y = np.array(swatches.get(curve.style, ([0, 14], [5, 5])), dtype=float)
            _stroke(canvas, curve, left + x, top + y)
            canvas.text(left + 18, top, curve.name, SMALL)
            left += 30 + SMALL.width(curve.name)
