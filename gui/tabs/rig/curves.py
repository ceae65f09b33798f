"""Test against target along the blade."""

from collections.abc import Iterable, Iterator

import numpy as np

from gui.tabs.rig.axis import SpanPlot
from gui.theme import BLUE, GREEN, GREY, OLIVE, ORANGE, PINK, RED, SKY
from solver.core.arrays import Floats
from solver.rig.results import AxisResponse, Evaluation, Station

_MOMENT = ("Moment", "kN m")
_INKS = ((BLUE, ORANGE, GREY), (PINK, GREEN, SKY))
"""Test, target and cross moment; of the first direction, and of the second."""


def _axis_series(
    result: Evaluation | None,
) -> Iterator[tuple[AxisResponse, Floats, str, tuple[str, ...]]]:
    """For each direction: its response, curve positions, series name suffix and colours."""
    if result:
        for swing, inks in zip(result.swings, _INKS, strict=False):
            yield swing, result.position, f", {swing.direction}" * (len(result.swings) > 1), inks


def errors(stations: Iterable[Station], *statuses: str) -> Floats:
    """Positions, and test / target - 1, of the stations in the span or of some status."""
    wanted = statuses or ("tested", "clamped")
    known = [
        (s.position, s.ratio - 1) for s in stations if s.ratio is not None and s.status in wanted
    ]
    return np.reshape(known, (-1, 2)).T


class MomentPlot(SpanPlot):
    def __init__(self) -> None:
        super().__init__("Moment amplitude", _MOMENT)

    def show_result(self, result: Evaluation | None, steady: bool) -> None:
        names, top = [], 0.0
        for swing, x, end, (ink, mark, cross) in _axis_series(result):
            names.append(self.trace(f"Test{end}", "line", ink, x, swing.amplitude))
            targets = [(s.position, s.target) for s in swing.stations if s.target is not None]
            if targets:
                names.append(self.trace(f"Target{end}", "dots", mark, *np.transpose(targets)))
            if swing.cross.max() > 1e-4 * swing.amplitude.max():
                names.append(self.trace(f"Cross moment{end}", "dashes", cross, x, swing.cross))
            top = max(top, swing.amplitude.max(), *(target for _, target in targets))
        self.keep_only(names)
        if top:
            self.hold(0.0, top, steady)


class ErrorPlot(SpanPlot):
    def __init__(self) -> None:
        super().__init__("Test / target", ("Error", "%"), lowest=True)

    def show_result(self, result: Evaluation | None, tolerance: float, steady: bool) -> None:
        names, stations = [], list[Station]()
        for swing, _, end, inks in _axis_series(result):
            if swing.overload is not None:
                names.append(
                    self.trace(f"Error{end}", "marked line", inks[0], *errors(swing.stations))
                )
                stations += swing.stations
        if stations:
            x, y = errors(stations)
            span, bad = [x.min(), x.max()], (y > tolerance) | (y < -1e-6)
            names.append(self.trace("Tolerance", "band", GREEN, span, [0, 0], [tolerance] * 2))
            names.append(self.trace("Out of tolerance", "dots", RED, x[bad], y[bad], layer=2))
            others = ("In a clamp zone", "clamped", GREY), ("Outside the span", "outside", OLIVE)
            for name, status, ink in others:
                if (marked := errors(stations, status)).size:
                    names.append(self.trace(name, "dots", ink, *marked, layer=1))
            top = max(tolerance, y.max(), 0.01)
            self.hold(min(-0.06 * top, y.min()), 1.03 * top, steady)
        else:
            self.hold(0.0, max(tolerance, 0.01), steady)
        title = "Test / target" + ": no targets yet" * bool(result and not stations)
        if title != self.header.title:
            self.set_title(title)
        self.keep_only(names)


class MeanPlot(SpanPlot):
    def __init__(self) -> None:
        super().__init__("Mean and extremes", _MOMENT, lowest=True)

    def show_result(self, result: Evaluation | None, steady: bool) -> None:
        names, reach = [], []
        for swing, x, end, (ink, *_) in _axis_series(result):
            reach += [swing.mean - swing.amplitude, swing.mean + swing.amplitude]
            names.append(self.trace(f"Gravity mean{end}", "line", ink, x, swing.mean))
            names.append(self.trace(f"Min. to max.{end}", "band", ink, x, *reach[-2:]))
        self.keep_only(names)
        if reach:
            self.hold(float(np.min(reach)), float(np.max(reach)), steady)
