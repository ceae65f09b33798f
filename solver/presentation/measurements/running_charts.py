"""The running test's curves, as the window and the reports draw them. All are in SI."""

from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.running.limits import blade_stiffness
from solver.fatigue.running.tracking import StationProgress, Tracking
from solver.fatigue.running.trends import Trend
from solver.presentation.measurements.running_test import time_text
from solver.presentation.table import Table

_GAUGES_SHOWN = 6
_MOST_POINTS, _MOST_ROWS = 1200, 300
_GAUGE_COLOURS, _WHOLE_BLADE = (0, 1, 2, 4, 3, 5), 7  # Places in the palette.


class Curve(NamedTuple):
    name: str
    cycles: Floats
    values: Floats
    colour: int
    style: str = "solid"


class TrendChart(NamedTuple):
    """`levels` are horizontal lines by name. Those named as a stop limit are drawn as one."""

    title: str
    quantity: str
    unit: str
    curves: list[Curve]
    levels: dict[str, float]


def stations_of(tracking: Tracking, trend: Trend) -> list[StationProgress]:
    return [each for each in tracking.stations if each.direction == trend.direction]


def shows_target(tracking: Tracking) -> bool:
    """Early in a test, a line at the target would flatten the damage into the axis."""
    return max(each.damage for each in tracking.stations) > 0.05


def cycle_axis(trend: Trend) -> tuple[str, float]:
    """Its name, and the cycles in one of its units."""
    return ("Thousands of cycles", 1e3) if trend.cycles.max() >= 1e3 else ("Cycles", 1.0)


def shown_gauges(tracking: Tracking, trend: Trend) -> list[int]:
    """All, or else those that matter most and an even spread of the rest."""
    stations = stations_of(tracking, trend)
    numbers = range(len(stations))
    flagged = {
        p for loss in tracking.losses if loss.direction == trend.direction for p in loss.gauges
    }
    first = [at for at in numbers if stations[at] == tracking.governing]
    first += [at for at in numbers if stations[at].position in flagged]
    first += [extreme(numbers, key=lambda at: stations[at].damage) for extreme in (min, max)]
    spread = np.linspace(0, len(stations) - 1, _GAUGES_SHOWN).round().astype(int).tolist()
    return sorted(list(dict.fromkeys([*first, *spread]))[:_GAUGES_SHOWN])


def trend_charts(tracking: Tracking, trend: Trend) -> list[TrendChart]:
    """Damage, amplitude, frequency and stiffness against cycles."""
    stations, shown = stations_of(tracking, trend), shown_gauges(tracking, trend)
    limits, reference = tracking.limits, trend.reference_frequency
    targets = np.array([each.target for each in stations])

    def by_gauge(values: Floats) -> list[Curve]:
        return [
            Curve(f"{stations[at].position:g} m", *_thinned(trend, values[:, at]), colour)
            for colour, at in zip(_GAUGE_COLOURS, shown, strict=False)
            if np.isfinite(values[:, at]).any()
        ]

    def levels(**named: float | None) -> dict[str, float]:
        return {k.replace("_", " "): value for k, value in named.items() if value is not None}

    damage = [
        curve._replace(cycles=np.r_[0, curve.cycles], values=np.r_[0, curve.values])
        for curve in by_gauge(trend.damage)
    ]
    if (
        (last := tracking.governing) in stations
        and last
        and last.cycles_left
        and last.damage > 0.05
    ):
        ahead = trend.cycles.max() + np.array([0, last.cycles_left])
        damage.append(Curve("Forecast", ahead, np.array([last.damage, 1]), _WHOLE_BLADE, "dot"))
    highest = np.where(trend.weight > 0, (trend.peak / targets).max(axis=1), np.nan)
    amplitude = by_gauge(trend.amplitude / targets)
    amplitude.append(Curve("Highest cycle", *_thinned(trend, highest, True), _WHOLE_BLADE, "dot"))
    whole = Curve("From frequency", *_thinned(trend, blade_stiffness(trend)), _WHOLE_BLADE)
    drop, loss = limits.max_frequency_drop, limits.max_stiffness_loss
    return [
        TrendChart(
            "Damage",
            "Of the target",
            "%",
            damage,
            levels(Target=1.0 if shows_target(tracking) else None),
        ),
        TrendChart(
            *("Amplitude", "Of the target", "%", amplitude),
            levels(Stop_above=limits.max_amplitude, Stop_below=limits.min_amplitude),
        ),
        TrendChart(
            *("Frequency", "Frequency", "Hz"),
            [Curve("Measured", *_thinned(trend, trend.frequency), 0)],
            levels(Reference=reference, Stop_below=drop and reference and reference * (1 - drop)),
        ),
        TrendChart(
            *("Stiffness", "Of the reference", "%", [*by_gauge(trend.stiffness), whole]),
            levels(Stop_below=loss and 1 - loss),
        ),
    ]


def _thinned(trend: Trend, values: Floats, highest: bool = False) -> tuple[Floats, Floats]:
    """While the blade ran, in order of cycles: the last or the highest of every few intervals."""
    ran = np.flatnonzero(trend.weight > 0)
    ran = ran[np.argsort(trend.cycles[ran], kind="stable")]
    if ran.size <= _MOST_POINTS:
        return trend.cycles[ran], values[ran]
    cells = np.floor(trend.cycles[ran] / trend.cycles[ran[-1]] * _MOST_POINTS)
    starts = np.flatnonzero(np.diff(cells, prepend=-1))
    ends = ran[np.r_[starts[1:], ran.size] - 1]
    return trend.cycles[ends], np.fmax.reduceat(values[ran], starts) if highest else values[ends]


def history_table(tracking: Tracking, trend: Trend) -> Table:
    """The curves of every gauge, at no more than a few hundred points."""
    ran = np.flatnonzero(trend.weight > 0)
    rows = ran[np.unique(np.linspace(0, ran.size - 1, min(ran.size, _MOST_ROWS)).astype(int))]
    columns = {
        "Cycles": trend.cycles.round(),
        "Running [h]": trend.running / 3600,
        "Frequency [Hz]": trend.frequency,
    }
    for name, values in (
        ("Damage at {:g} m [%]", 100 * trend.damage),
        ("Amplitude at {:g} m [kN m]", trend.amplitude / 1e3),
        ("Stiffness at {:g} m [%]", 100 * trend.stiffness),
    ):
        columns |= dict(zip(map(name.format, trend.positions), values.T, strict=True))
    cells = np.column_stack(list(columns.values()))[rows].tolist()
    times = (time_text(tracking.logs[trend.log[at]], trend.clock[at]) for at in rows)
    table = [
        [time, *(x if np.isfinite(x) else None for x in row)]
        for time, row in zip(times, cells, strict=True)
    ]
    return Table(f"{trend.direction.capitalize()} history", ["Time", *columns], table)
