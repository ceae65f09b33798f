"""The ISM diagram: indicators by level, with the links that the others do not imply."""

import textwrap
from collections.abc import Iterable, Sequence

import numpy as np
import pyqtgraph as pg

from gui.theme import GREY, series_colour
from gui.widgets.plot import Plot
from solver.assessment.indicators import Indicator
from solver.assessment.ism import IsmStructure

_NODE_PIXELS = 38
_SWEEPS = 4
_BOWS = (0, 25, -25, 50, -50, 75, -75, 100)


class IsmDiagram(Plot):
    """Causes are on the left and effects on the right."""

    def __init__(self) -> None:
        super().__init__("Structure", ("", ""), ("", ""))
        self.use_as_canvas()
        self._indicators: Sequence[Indicator] = ()
        self._found: IsmStructure | None = None
        self._places = np.zeros((0, 2))
        self.item.vb.sigResized.connect(self._draw)

    def show_structure(self, indicators: Sequence[Indicator], found: IsmStructure) -> None:
        self._indicators, self._found, self._places = indicators, found, _arrange(found)
        self._draw()

    def describe(self, x: float, y: float) -> str:
        if self._found is None:
            return ""
        index = int(np.argmin(np.hypot(*(self._places - (x, y)).T)))
        nearest, reach = self._indicators[index], self._found.reachability
        return (
            f"{nearest.code} {nearest.name}\ninfluences {reach[index].sum() - 1} others and is "
            f"influenced by {reach[:, index].sum() - 1}, directly or indirectly"
        )

    def data_columns(self) -> list[tuple[str, Iterable[object]]]:
        codes = [indicator.code for indicator in self._indicators]
        links = np.argwhere(self._found.skeleton if self._found else False).tolist()
        return [
            ("Indicator", codes),
            ("Level", (-self._places[:, 0]).astype(int).tolist()),
            ("Link from", [codes[start] for start, _ in links]),
            ("Link to", [codes[end] for _, end in links]),
        ]

    def _draw(self) -> None:
        self.keep_only()
        self.item.clear()
        if self._found is None:
            return
        count = len(self._found.levels)
        self.item.setRange(xRange=(-count - 0.5, -0.5), yRange=(-0.02, 1.06), padding=0)
        pixels = np.maximum([self.item.vb.width() / count, self.item.vb.height() / 1.08], 1)
        for start, end in np.argwhere(self._found.skeleton):
            self._draw_link(self._places[start], self._places[end], pixels)
        for level in range(1, count + 1):
            self.add_text(f"Level {level}", -level, 1.06, anchor=(0.5, 0), quiet=True)
        groups = [indicator.group for indicator in self._indicators]
        for colour, group in enumerate(dict.fromkeys(groups)):
            members = self._places[[each == group for each in groups]]
            self.add_legend(group, colour, "dot")
            look = {
                "brush": series_colour(colour, 70),
                "pen": pg.mkPen(series_colour(colour), width=2),
            }
            self.item.addItem(
                pg.ScatterPlotItem(pos=members, size=_NODE_PIXELS, antialias=True, **look)
            )
        for indicator, (x, y) in zip(self._indicators, self._places, strict=True):
            self.add_text(indicator.code, x, y)
            below = y - _NODE_PIXELS / 2 / pixels[1]
            self.add_text(textwrap.shorten(indicator.name, 28), x, below, anchor=(0.5, 0))

    def _draw_link(self, start: np.ndarray, end: np.ndarray, pixels: np.ndarray) -> None:
        """A link is curved just enough to avoid the other nodes."""
        span = (end - start) * pixels
        sideways = np.array([-span[1], span[0]]) / np.hypot(*span)
        share = np.linspace(0, 1, 120)[:, None]
        others = self._places[
            (self._places != start).any(axis=1) & (self._places != end).any(axis=1)
        ]
        for bow in _BOWS[1:] if start[0] == end[0] else _BOWS:
            path = share * span + 4 * share * (1 - share) * bow * sideways
            gaps = np.linalg.norm(path[:, None] - (others - start) * pixels, axis=-1)
            if (gaps > 0.9 * _NODE_PIXELS).all():
                break
        clear = np.minimum(np.hypot(*path.T), np.hypot(*(path - span).T)) > _NODE_PIXELS / 2
        if clear.sum() < 2:
            return
        path = path[clear]
        self.item.plot(
            *(start + path / pixels).T, pen=pg.mkPen(GREY, width=self.pixels(1.3)), antialias=True
        )
        across, up = path[-1] - path[-2]
        angle = 180 - np.degrees(np.arctan2(up, across))
        head = pg.ArrowItem(angle=angle, headLen=10, tipAngle=35, brush=GREY, pen=None)
        head.setPos(*(start + path[-1] / pixels))
        self.item.addItem(head)


def _arrange(found: IsmStructure) -> np.ndarray:
    """Each node at the mean height of its neighbours, then evenly spaced, so few links cross."""
    linked = found.skeleton | found.skeleton.T | np.eye(len(found.skeleton), dtype=bool)
    places = np.full((len(linked), 2), 0.5)
    for _ in range(_SWEEPS):
        for level, members in enumerate(found.levels, 1):
            ordered = sorted(members, key=lambda index: -places[linked[index], 1].mean())
            for rank, index in enumerate(ordered):
                places[index] = -level, 1 - (rank + 0.5) / len(ordered)
    return places
