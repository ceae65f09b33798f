"""Applied against target damage at each gauge, and what is left of the test."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.fatigue.cycles import Cycles
from solver.fatigue.running.limits import (
    BrokenLimit,
    LimitName,
    StiffnessLoss,
    broken_limits,
    stiffness_losses,
)
from solver.fatigue.running.models import CountedLog, Place
from solver.fatigue.running.settings import StopLimits
from solver.fatigue.running.timeline import LoggedEvent, timeline
from solver.fatigue.running.trends import Trend, trend_of

_FADING = 0.9  # Of the reading that the other gauges imply.


class StationTarget(NamedTuple):
    """A station's target: `cycles` cycles at `amplitude`, on an S-N line of this slope."""

    amplitude: float
    cycles: float
    exponent: float

    def damage(self, applied: Cycles) -> float:
        """Miner's sum relative to the target's: D = sum n A^m / (N A_target^m), with A = R / 2."""
        size = applied.equivalent_range(self.exponent, self.cycles) / (2 * self.amplitude)
        return float(min(size, 1e9) ** self.exponent)


@dataclass(frozen=True)
class StationProgress:
    """`amplitude` and the forecast are None for a gauge that has stopped working.

    `uncounted` is the estimated damage that the gauge did not record, in `missed` cycles or by
    reading low, and `overstated` what it recorded only because its section had softened.
    `calibration_doubt` is the relative doubt that its gain puts on the damage.
    """

    direction: Direction
    position: float
    goal: StationTarget
    damage: float
    cycles: float
    missed: float
    uncounted: float
    overstated: float
    calibration_doubt: float | None
    highest: float
    noise: float
    hum: float
    stiffness: float | None
    amplitude: float | None = None
    cycles_left: float | None = None
    time_left: float | None = None
    fault: Literal["clipped", "fading"] | None = None
    """It now reads too little, so its forecast is too long."""

    @property
    def place(self) -> Place:
        return self.direction, self.position

    @property
    def has_reached(self) -> bool:
        return self.damage - self.overstated >= 1

    @property
    def target(self) -> float:
        return self.goal.amplitude


@dataclass(frozen=True)
class Tracking:
    """`logs` are in the order in which they were run."""

    stations: tuple[StationProgress, ...]
    logs: tuple[CountedLog, ...]
    trends: tuple[Trend, ...]
    events: tuple[LoggedEvent, ...]
    losses: tuple[StiffnessLoss, ...]
    limits: StopLimits
    broken: tuple[BrokenLimit, ...]
    basis: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def governing(self) -> StationProgress | None:
        """The last to reach its target, of the sound gauges if there are any."""
        known = [station for station in self.stations if station.time_left is not None]
        known = [station for station in known if not station.fault] or known
        return max(known, key=lambda each: (each.time_left, -each.damage), default=None)

    @property
    def running(self) -> float:
        return max(float(trend.running.max()) for trend in self.trends)

    @property
    def unchecked(self) -> bool:
        """Whether stop limits are set that the latest readings are of no use to check."""
        if all(getattr(self.limits, name) is None for name in get_args(LimitName)):
            return False
        last = max(self.logs, key=lambda log: log.end) if self.period else self.logs[-1]
        blind = (e for e in last.events if e.kind in ("out of range", "no signal", "gap"))
        return not self.running or any(e.end > last.end - 1 and e.duration >= 30 for e in blind)

    @property
    def simulated(self) -> bool:
        return any(log.simulated for log in self.logs)

    @property
    def period(self) -> tuple[float, float] | None:
        """The first and last moments, if the latest log is dated."""
        dated = [log for log in self.logs if log.dated]
        if not self.logs[-1].dated:
            return None
        return min(log.start for log in dated), max(log.end for log in dated)

    @property
    def availability(self) -> float | None:
        """The share of the calendar time in which the test is known to have run."""
        if self.period is None or not all(log.dated for log in self.logs):
            return None
        return min(self.running / (self.period[1] - self.period[0]), 1.0)

    def end(self, availability: float | None = 1.0) -> float | None:
        """The forecast moment, if the test runs for this share of the time from the last log on."""
        last = self.governing
        if not (last and last.time_left and self.period and availability):
            return None
        return self.period[1] + last.time_left / availability


def track(
    logs: Sequence[CountedLog], goals: Mapping[Place, StationTarget], limits: StopLimits
) -> Tracking:
    if all(log.dated for log in logs):
        logs = sorted(logs, key=lambda log: log.start)
    continued = {log.continues for log in logs}
    trends, stations, broken = [], [], list[BrokenLimit]()
    for direction in DIRECTIONS:
        if own := {place: goals[place] for place in sorted(goals) if place[0] == direction}:
            damage = {place: _damage(logs, place, goal, continued) for place, goal in own.items()}
            exponent = next(iter(own.values())).exponent
            trends.append(trend := trend_of(logs, damage, exponent, limits.reference_from))
            stations += [
                _progress(trend, at, goal, logs, limits.flagged_loss)
                for at, goal in enumerate(own.values())
            ]
            targets = np.array([goal.amplitude for goal in own.values()])
            broken += broken_limits(trend, targets, exponent, limits)
    losses = [loss for each in trends for loss in stiffness_losses(each, limits.flagged_loss)]
    return Tracking(
        stations=tuple(stations),
        logs=tuple(logs),
        trends=tuple(trends),
        events=tuple(timeline(logs, trends, goals.keys(), losses)),
        losses=tuple(losses),
        limits=limits,
        broken=tuple(broken),
    )


def _damage(
    logs: Sequence[CountedLog], place: Place, goal: StationTarget, continued: set[str]
) -> list[float]:
    counts = ((log.count_at(place), log.identity in continued) for log in logs)
    return [
        goal.damage(count.closed_cycles if handed_on else count.cycles) if count else 0.0
        for count, handed_on in counts
    ]


def _progress(
    trend: Trend, at: int, goal: StationTarget, logs: Sequence[CountedLog], flagged: float
) -> StationProgress:
    """Cycles left = (1 - D) N (A_target / A)^m, and time left (s) = cycles left / f."""
    place = trend.direction, float(trend.positions[at])
    counts = [count for log in logs if (count := log.count_at(place))]
    damage, cycles = float(trend.damage[-1, at]), float(trend.counted[:, at].sum())
    missed = max(float(trend.cycles.max()) - cycles, 0.0)
    clipped = sum(
        each.doubt
        for log in logs
        for each in log.events
        if (each.kind, each.place) == ("clipping", place)
    )
    doubt = max((each.gauge.doubt for each in counts if each.gauge.doubt is not None), default=None)
    stiffness = np.where(trend.stiffness[:, at] <= 1 - flagged, trend.stiffness[:, at], 1.0)
    added = np.diff(trend.damage[:, at], prepend=0)
    faded = np.where(trend.stiffness[:, at] * _FADING > 1, trend.stiffness[:, at], 1.0)
    too_low = clipped / goal.cycles + float(added @ (faded**goal.exponent - 1))
    so_far = StationProgress(
        *place,
        goal=goal,
        damage=damage,
        cycles=cycles,
        missed=missed,
        uncounted=missed * (damage / cycles if cycles else 1 / goal.cycles) + too_low,
        overstated=float(added @ (1 - stiffness**goal.exponent)),
        calibration_doubt=None if doubt is None else (1 + doubt) ** goal.exponent - 1,
        noise=max(each.noise for each in counts),
        hum=max(each.hum for each in counts),
        highest=float(trend.peak[:, at].max()),
        stiffness=trend.present(trend.stiffness[:, at]),
    )
    seen = _seen_by(trend, logs, place)
    amplitude, frequency = seen.present_amplitude(at, goal.exponent), trend.present(trend.frequency)
    works = counts[-1].working or not counts[-1].frequency
    if not (amplitude and frequency and works):
        return replace(so_far, stiffness=None)
    needed = goal.cycles * np.float64(goal.amplitude / amplitude) ** goal.exponent
    left = max(1 - damage, 0.0) * float(needed)
    with np.errstate(invalid="ignore"):
        sound = seen.present(trend.sound[:, at] / trend.counted[:, at])
    if clipped and sound is not None and sound < 0.5:
        so_far = replace(so_far, fault="clipped")
    elif (so_far.stiffness or 1) * _FADING > 1:
        so_far = replace(so_far, fault="fading")
    return replace(so_far, amplitude=amplitude, cycles_left=left, time_left=left / frequency)


def _seen_by(trend: Trend, logs: Sequence[CountedLog], place: Place) -> Trend:
    """Without the logs that do not hold the gauge, as those of a second logger do not."""
    holding = [at for at, log in enumerate(logs) if place in log.places]
    return trend._replace(weight=trend.weight * np.isin(trend.log, holding))
