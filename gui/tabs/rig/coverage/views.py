"""Coverage as a span-by-angle map, and round one section."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent

from gui.tabs.rig.axis import POSITION
from gui.tabs.wind.colour_map import ColourMap
from gui.theme import BLUE, GREEN, GREY, OLIVE, ORANGE, PINK, RED, series_colour
from gui.widgets.plot import Plot
from solver.core.arrays import Floats
from solver.fatigue.coverage.results import Coverage, SectionStrain, ratio_of
from solver.presentation import coverage as shown
from solver.presentation import coverage_figure as figure
from solver.presentation.table import Table

_COLUMNS = 600
_LEAST = "#7b4fd0"
_OF_TESTS = (ORANGE, GREEN, PINK, OLIVE)


def _columns(table: Table) -> list[tuple[str, Iterable[object]]]:
    return list(zip(table.headings, zip(*table.rows, strict=True), strict=True))


def _reading(found: Coverage, station: int, angle: float) -> str:
    k = round(angle / np.pi * found.angle.size) % found.angle.size
    where = f"{found.position[station]:.4g} m,  {np.degrees(found.angle[k]):.0f} deg"
    ratio, damage = found.ratio[station, k], found.damage_ratio[station, k]
    lines = [f"Ratio: {ratio:.3f}", f"{shown.damage_text(damage)} the service damage"]
    lines = ["No service load"] if np.isnan(ratio) else lines
    return "\n".join(filter(None, (where, *lines, shown.STATUS[found.status[station]])))


class CoverageMap(ColourMap):
    """Each station is a column that reaches halfway to its neighbours. A click picks one."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__(shown.RATIO, POSITION, ("Direction: 0 is flap, 90 is edge", "deg"))
        self._bar.setColorMap(pg.ColorMap([0, 0.5, 1], [RED, "#f1f1ee", BLUE]))
        self.item.getAxis("left").setTickSpacing(45, 15)
        self._found: Coverage | None = None

    def show_coverage(self, found: Coverage | None) -> None:
        self._found = found
        self.show_nothing()
        if found is None:
            return
        edges = figure.cell_edges(found.position)
        x = np.linspace(edges[0], edges[-1], 2 * _COLUMNS + 1)[1::2]
        values = found.ratio[np.searchsorted(edges[1:-1], x)].T
        self.show_values(("Ratio", "-"), x, found.angle, values, figure.colour_range(found))
        self.item.setYRange(-14, 173, padding=0)
        for name, place, fill in (
            ("Least", found.least, _LEAST),
            ("Most", found.most, GREEN),
        ):
            self.points(name, [place.position], [place.angle], fill, size=12)
            self.series[name].items[0].setSymbolPen(pg.mkPen("w", width=self.pixels(2)))
        for (name, kinds), colour in zip(figure.MARKS.items(), (ORANGE, GREY), strict=True):
            if (at := found.position[np.isin(found.status, kinds)]).size:
                self.points(name, at, np.full(at.size, np.radians(-11)), colour)

    def mark(self, station: int) -> None:
        if self._found:
            self.rule("_Station", x=float(self._found.position[station]))

    def describe(self, x: float, y: float) -> str:
        return _reading(self._found, self._station(x), np.radians(y)) if self._found else ""

    def data_columns(self) -> list[tuple[str, Iterable[object]]]:
        return _columns(shown.ratio_table(self._found)) if self._found else []

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        at = self.mapToScene(event.position().toPoint())
        is_inside = self.item.vb.sceneBoundingRect().contains(at)
        if self._found and is_inside and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(self._station(self.item.vb.mapSceneToView(at).x()))

    def _station(self, x: float) -> int:
        assert self._found is not None
        return int(np.abs(self._found.position - x).argmin())


class PolarPlot(Plot):
    """The ratio as a radius, with the suction side up and the leading edge to the right."""

    def __init__(self) -> None:
        super().__init__("Round the section", ("", ""), ("", ""))
        self.use_as_canvas()
        self.item.setAspectLocked(True)
        self._shown: tuple[Coverage, int] | None = None

    def show_station(self, found: Coverage | None, station: int) -> None:
        self.keep_only()
        self.item.clear()
        self._shown = (found, station) if found else None
        if found is None:
            return
        self.set_title(f"Ratio at {found.position[station]:.4g} m")
        self._draw_web(figure.rings(found.ratio[station]))
        self._draw("Needed", np.ones(60), GREY, style="dash")
        for at, test in enumerate(found.tests if len(found.tests) > 1 else ()):
            ratio = ratio_of(test.amplitude[station], found.needed[station])
            name = f" {test.title}"  # Apart from the other names, whatever it is.
            self._draw(name, ratio, _OF_TESTS[at % len(_OF_TESTS)], width=1.2)
        self._draw("All tests", found.ratio[station], BLUE, markers=True)

    def _draw(self, name: str, half: Floats, colour: str, **style: object) -> None:
        x, y = figure.polar_curve(half)
        self.line(name, x, y, colour, **style)  # type: ignore[arg-type]

    def _draw_web(self, rings: Floats) -> None:
        outer, circle = rings[-1], np.exp(2j * np.pi * np.arange(73) / 72)
        strokes = [*np.outer(rings, circle), *np.outer(circle[::9], [0, outer])]
        path = np.concatenate([np.append(stroke, np.nan) for stroke in strokes])
        pen = pg.mkPen(series_colour(GREY, 70), width=self.pixels(1))
        self.item.plot(path.real, path.imag, pen=pen, antialias=True, connect="finite")
        for radius in rings:
            self.add_text(f"{radius:g}", -0.38 * radius, -0.92 * radius, quiet=True)
        for degrees, text in figure.SIDES.items():
            across, up = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
            anchor = (1 - across) / 2, (1 + up) / 2
            self.add_text(text, outer * across, outer * up, anchor=anchor, quiet=True)
        self.item.setRange(xRange=(-1.4 * outer, 1.4 * outer), yRange=(-1.15 * outer, 1.15 * outer))

    def describe(self, x: float, y: float) -> str:
        return _reading(*self._shown, float(np.arctan2(x, y))) if self._shown else ""

    def data_columns(self) -> list[tuple[str, Iterable[object]]]:
        return _columns(shown.station_table(*self._shown)) if self._shown else []


class OutlinePlot(Plot):
    """The section to scale, with the points that get less than their service damage marked."""

    def __init__(self) -> None:
        super().__init__("Section", ("Toward the leading edge", "m"), ("Toward suction", "m"))
        self.item.setAspectLocked(True)
        self._strain: SectionStrain | None = None

    def show_strain(self, strain: SectionStrain | None) -> None:
        self.keep_only()
        self._strain = strain
        if strain is None:
            return
        self.line("_Outline", _closed(strain.x), _closed(strain.y), GREY, width=1)
        short = strain.ratio.round(3) < 1
        for name, at, colour in (
            ("Ratio below 1", short, RED),
            ("Ratio of 1 or more", ~short, BLUE),
        ):
            if at.any():
                self.points(name, strain.x[at], strain.y[at], colour)
        self.points("Elastic centre", [0], [0], GREY, symbol="+", size=10)

    def describe(self, x: float, y: float) -> str:
        if (strain := self._strain) is None:
            return ""
        k = int(np.hypot(strain.x - x, strain.y - y).argmin())
        return (
            f"x {strain.x[k]:.3f} m,  y {strain.y[k]:.3f} m\nRatio: {strain.ratio[k]:.3f}\n"
            f"All tests: {1e6 * strain.test[k]:.0f} µm/m\nNeeded: {1e6 * strain.needed[k]:.0f} µm/m"
        )


class StrainPlot(Plot):
    def __init__(self) -> None:
        x = ("Distance round the outline", "m")
        super().__init__("Equivalent strain amplitude", x, ("Strain", "µm/m"))

    def show_strain(self, strain: SectionStrain | None) -> None:
        self.keep_only()
        if strain is None:
            return
        steps = np.hypot(np.diff(_closed(strain.x)), np.diff(_closed(strain.y)))
        along = np.append(0, np.cumsum(steps))
        self.line("Needed", along, _closed(strain.needed), GREY, style="dash")
        self.line("All tests", along, _closed(strain.test), BLUE)
        self.item.setYRange(0, 1e6 * max(strain.needed.max(), strain.test.max()))
        self.rule("Leading edge", x=along[strain.x.argmax()], colour=GREEN)
        self.rule("Trailing edge", x=along[strain.x.argmin()], colour=PINK)
        self.rule("Suction side", x=along[strain.y.argmax()], colour=ORANGE)


def _closed(values: Floats) -> Floats:
    return np.append(values, values[0])
