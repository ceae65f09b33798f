"""Test against target along the blade."""

import numpy as np

from gui.tabs.rig.axis import SpanPlot
from gui.theme import BLUE, GREEN, GREY, OLIVE, ORANGE, PINK, RED, SKY
from solver.rig.results import Evaluation, Station, Swing

_MOMENT = ("Moment", "kN m")


def _named(name: str, swing: Swing, result: Evaluation) -> str:
    return f"{name}, {swing.direction}" if len(result.swings) > 1 else name


def errors(stations: list[Station]) -> tuple[list[float], list[float]]:
    """Positions, and test over target less one."""
    known = [(each.position, each.ratio - 1) for each in stations if each.ratio is not None]
    return [position for position, _ in known], [error for _, error in known]


class MomentPlot(SpanPlot):
    def __init__(self) -> None:
        super().__init__("Moment amplitude", _MOMENT)

    def show_result(self, result: Evaluation | None, steady: bool = False) -> None:
        names, top = [], 0.0
        for swing, (ink, mark, cross) in zip(
            result.swings if result else (),
            ((BLUE, ORANGE, GREY), (PINK, GREEN, SKY)),
            strict=False,
        ):
            assert result is not None
            names.append(_named("Test", swing, result))
            self.line(names[-1], result.position, swing.amplitude, ink)
            targets = [(s.position, s.target) for s in swing.stations if s.target is not None]
            if targets:
                names.append(_named("Target", swing, result))
                self.points(names[-1], *np.transpose(targets), mark, size=7)
            if swing.cross.max() > 1e-4 * swing.amplitude.max():
                names.append(_named("Cross moment", swing, result))
                self.line(names[-1], result.position, swing.cross, cross, style="dash", width=1)
            top = max(top, swing.amplitude.max(), *(target for _, target in targets))
        self.keep_only(names)
        if top:
            self.hold(0.0, top, steady)


class ErrorPlot(SpanPlot):
    def __init__(self) -> None:
        super().__init__("Test over target", ("Error", "%"), lowest=True)

    def show_result(
        self, result: Evaluation | None, tolerance: float, steady: bool = False
    ) -> None:
        names, held = [], []
        for swing, ink in zip(result.swings if result else (), (BLUE, PINK), strict=False):
            assert result is not None
            x, y = errors([each for each in swing.stations if each.status != "outside"])
            if x:
                names.append(_named("Error", swing, result))
                self.line(names[-1], x, y, ink, markers=True)
                held += zip(x, y, strict=True)
        if result and held:
            x, y = np.transpose(held)
            self.band("Tolerance", [x.min(), x.max()], [0, 0], [tolerance] * 2, GREEN)
            stations = [station for swing in result.swings for station in swing.stations]
            bad = (y > tolerance) | (y < -1e-6)
            self.points("Out of tolerance", x[bad], y[bad], RED, size=8)
            self.series["Out of tolerance"].items[0].setZValue(5)
            names += ["Tolerance", "Out of tolerance"]
            for name, status, ink in (
                ("In a clamp zone", "clamped", GREY),
                ("Outside the span", "outside", OLIVE),
            ):
                if (marked := errors([each for each in stations if each.status == status]))[0]:
                    names.append(name)
                    self.points(name, *marked, ink, size=7)
            top = max(tolerance, y.max(), 0.01)
            self.hold(min(-0.06 * top, y.min()), 1.03 * top, steady)
        self.keep_only(names)


class MeanPlot(SpanPlot):
    def __init__(self) -> None:
        super().__init__("Mean and extremes", _MOMENT, lowest=True)

    def show_result(self, result: Evaluation | None) -> None:
        names = []
        for swing, ink in zip(result.swings if result else (), (BLUE, PINK), strict=False):
            assert result is not None
            names += [_named(name, swing, result) for name in ("Gravity mean", "Least to greatest")]
            self.line(names[-2], result.position, swing.mean, ink)
            ends = swing.mean - swing.amplitude, swing.mean + swing.amplitude
            self.band(names[-1], result.position, *ends, ink)
        self.keep_only(names)
