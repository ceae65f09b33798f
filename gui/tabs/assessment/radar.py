"""A radar chart of the turbines' scores."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg

from gui.theme import GREY, series_colour
from gui.widgets.plot import Plot
from solver.assessment.results import Assessment
from solver.core.arrays import Floats


class Radar(Plot):
    def __init__(self) -> None:
        super().__init__("Scores, 0 to 100", ("", ""), ("", ""))
        self.use_as_canvas()
        self.item.setAspectLocked(True)
        self.item.setRange(xRange=(-118, 118), yRange=(-112, 112), padding=0.02)
        self._assessment: Assessment | None = None

    def show_assessment(self, assessment: Assessment) -> None:
        self.keep_only()
        angle = np.linspace(0, 2 * np.pi, len(assessment.codes) + 1)
        x, y = np.sin(angle), np.cos(angle)
        if self._assessment is None or self._assessment.codes != assessment.codes:
            self._draw_web(assessment.codes, x, y)
        self._assessment = assessment
        for index, turbine in enumerate(assessment.turbines):
            closed = np.append(turbine.scores, turbine.scores[0])
            self.line(turbine.name, closed * x, closed * y, index, markers=True)

    def _draw_web(self, codes: tuple[str, ...], x: Floats, y: Floats) -> None:
        self.item.clear()
        rings = range(20, 101, 20)
        corners = x + 1j * y
        strokes = [*np.outer(rings, corners), *np.outer(corners, [0, 100])]
        path = np.concatenate([np.append(stroke, np.nan) for stroke in strokes])
        pen = pg.mkPen(series_colour(GREY, 90), width=self.pixels(1))
        self.item.plot(path.real, path.imag, pen=pen, antialias=True, connect="finite")
        for radius in rings:
            self.add_text(str(radius), 0, radius, anchor=(0, 0), quiet=True)
        for code, across, up in zip(codes, x, y, strict=False):
            self.add_text(code, 103 * across, 103 * up, anchor=((1 - across) / 2, (1 + up) / 2))

    def describe(self, x: float, y: float) -> str:
        if (shown := self._assessment) is None:
            return ""
        index = round(np.arctan2(x, y) / (2 * np.pi) * len(shown.codes)) % len(shown.codes)
        scores = (f"{turbine.name}: {turbine.scores[index]:.1f}" for turbine in shown.turbines)
        return "\n".join([f"{shown.codes[index]} {shown.names[index]}", *scores])

    def data_columns(self) -> list[tuple[str, Iterable[object]]]:
        if (shown := self._assessment) is None:
            return []
        return [("Indicator", shown.codes), *((t.name, t.scores.tolist()) for t in shown.turbines)]
