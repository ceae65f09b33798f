"""Amplitude, damage, frequency and stiffness over the whole of a test in one direction."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.fatigue.running.models import OVERLOAD, CountedLog, Place
from solver.fatigue.running.records import History, lower_median

_REFERENCE, _PRESENT = 1800.0, 300.0  # Seconds of running.
_STEADY = 0.2
_SAME_GAUGE = (0.7, 1.4)  # A recalibration outside this is of another gauge or unit.


class Trend(NamedTuple):
    """By interval, at its end: `clock` is the log's time, and `running` and `cycles` are totals.

    `amplitude` and `peak` (N m), `damage` (of the target's) and `stiffness` (of the reference) are
    (interval, gauge). Whatever was not measured is NaN. `weight` is an interval's running time, and
    `log` the number of its log.
    """

    direction: Direction
    positions: Floats
    log: np.ndarray
    clock: Floats
    weight: Floats
    running: Floats
    cycles: Floats
    frequency: Floats
    reference_frequency: float | None
    amplitude: Floats
    peak: Floats
    counted: Floats
    sound: Floats
    damage: Floats
    stiffness: Floats

    def present(self, values: Floats) -> float | None:
        """The median of the last minutes of running."""
        last = values[_last(self.weight * np.isfinite(values), _PRESENT)]
        return float(np.median(last)) if last.size else None

    def latest(self, values: Floats) -> Floats:
        """Each column's median in the last half minute, if that is steady running; or else NaN."""
        last = values[-3:]
        steady = np.ptp(last, axis=0) < 0.05 * last.max(axis=0)
        return np.where(steady & (len(last) == 3), np.median(last, axis=0), np.nan)

    def present_amplitude(self, at: int, exponent: float) -> float | None:
        """Equivalent over the latest log's last minutes, without ramps and overloads."""
        ran = self.weight > 0
        latest = self.log == self.log[ran][-1] if ran.any() else ran
        latest |= self.weight[latest].sum() < 30
        recent = _last(self.weight * latest, _PRESENT)
        amplitude, counted, peak = (
            a[recent, at] for a in (self.amplitude, self.counted, self.peak)
        )
        if not counted[-3:].any():
            return None
        amplitude, counted, peak = (each[counted > 0] for each in (amplitude, counted, peak))
        middle = np.argsort(amplitude)[(amplitude.size - 1) // 2]
        usual = amplitude[middle]
        counted = counted * (np.abs(amplitude / usual - 1) < 0.1) * (peak < OVERLOAD * peak[middle])
        return float(
            usual * np.average((amplitude / usual) ** exponent, 0, counted) ** (1 / exponent)
        )


def history_of(log: CountedLog) -> History:
    """A log of format 1 kept only amplitudes, so its cycles are spread over them evenly."""
    if log.intervals:
        return History.of(log)
    amplitude = np.column_stack([each.history for each in log.counts]).astype(float)
    duration = np.diff(log.time, append=log.duration)
    moving = duration * (amplitude > amplitude.max(axis=0) / 2).any(axis=1)
    share = moving / (moving.sum() or 1)
    running, cycles = np.zeros((2, duration.size, 2))
    for at, each in enumerate(log.counts):
        axis, exponent = DIRECTIONS.index(each.gauge.direction), each.exponent or 10.0
        if each.frequency and each.test_cycles:
            running[:, axis], cycles[:, axis] = np.outer([1, each.frequency], share * log.running)
            amplitude[:, at] = each.cycles.equivalent_range(exponent, each.test_cycles) / 2
    counted = np.outer(share, [each.test_cycles for each in log.counts])
    return History(log.time, amplitude, duration, running, cycles, counted, 0 * counted, amplitude)


def trend_of(
    logs: Sequence[CountedLog],
    damage: Mapping[Place, Sequence[float]],
    exponent: float,
    reference_from: float,
) -> Trend:
    """`damage` is each log's at each gauge of one direction, from the root outward."""
    places = list(damage)
    axis, parts = DIRECTIONS.index(places[0][0]), []
    for at, log in enumerate(logs):
        if not set(places).isdisjoint(log.places):
            shares = [damage[place][at] for place in places]
            parts.append(_part(log, at, places, axis, shares, exponent))
    columns = [np.concatenate(each) for each in zip(*parts, strict=True)]
    order, adds = _in_order(logs, *columns[:2])
    number, clock, weight, cycles, amplitude, peak, counted, sound, added, gain = (
        each[order] for each in columns
    )
    running, total = (np.cumsum(each * adds[order]) for each in (weight, cycles))
    with np.errstate(divide="ignore", invalid="ignore"):
        frequency = np.where(weight > 0, cycles / weight, np.nan)
        gain = gain / gain[np.isfinite(gain).argmax(axis=0), np.arange(len(places))]
        gain[(gain < _SAME_GAUGE[0]) | (gain > _SAME_GAUGE[1])] = 1
        strain = np.where((sound > 0) & (sound > 0.95 * cycles[:, None]), amplitude / gain, np.nan)
    candidates = weight * (running > reference_from)
    span = min(_REFERENCE, candidates.sum() / 4)
    # A blade's frequency depends a little on its amplitude, so ramps are left out.
    level = _common(strain / lower_median(strain.T))
    frequency[np.abs(level - 1) > _STEADY] = np.nan
    strain[np.abs(level - 1) > _STEADY] = np.nan
    first = _last((candidates * np.isfinite(frequency))[::-1], span)[::-1]
    return Trend(
        direction=places[0][0],
        positions=np.array([position for _, position in places]),
        log=number,
        clock=clock,
        weight=weight,
        running=running,
        cycles=total,
        frequency=frequency,
        reference_frequency=float(np.median(frequency[first])) if first.any() else None,
        amplitude=np.where(counted > 0, amplitude, np.nan),
        peak=peak,
        counted=counted,
        sound=sound,
        damage=np.cumsum(added, axis=0),
        stiffness=_stiffness(strain / lower_median(strain[first].T)),
    )


def _part(
    log: CountedLog,
    number: int,
    places: Sequence[Place],
    axis: int,
    damage: Sequence[float],
    exponent: float,
) -> tuple[np.ndarray, ...]:
    history, own = history_of(log), {place: at for at, place in enumerate(log.places)}
    held = np.array([place in own for place in places])
    columns = [own.get(place, 0) for place in places]
    amplitude, peak, counted, sound = (
        each[:, columns] * held
        for each in (history.amplitude, history.peak, history.counted, history.sound)
    )
    share = counted * (amplitude / np.maximum(amplitude.max(axis=0), 1e-30)) ** exponent
    share[-1] += share.sum(axis=0) == 0
    gain = np.where(held, [abs(log.counts[at].gauge.weights[0]) for at in columns], np.nan)
    return (
        np.full(history.time.size, number),
        history.time + history.duration,
        history.running[:, axis],
        history.cycles[:, axis],
        *(amplitude, peak, counted, sound),
        share / share.sum(axis=0) * damage,
        np.tile(gain, (history.time.size, 1)),
    )


def _in_order(
    logs: Sequence[CountedLog], number: np.ndarray, clock: Floats
) -> tuple[np.ndarray, np.ndarray]:
    """The intervals in the order of time, and which add to the totals.

    Those of a second logger, with other gauges over the same time, do not.
    """
    group, adds = number.copy(), np.ones(number.size, bool)
    time, earlier = clock.copy(), list[int]()
    for at in np.unique(number).tolist():
        rows, log = np.flatnonzero(number == at), logs[at]
        time[rows] = np.maximum.accumulate(clock[rows])
        for other in earlier[-20:]:
            beside = logs[other]
            if beside.dated == log.dated and set(log.places).isdisjoint(beside.places):
                during = (
                    adds[rows] & (clock[rows] > beside.start + 1) & (clock[rows] < beside.end + 1)
                )
                if during.any() and adds[number == other].any():
                    adds[rows[during]], group[rows] = False, other
        earlier.append(at)
    return np.lexsort((time, group * (not all(log.dated for log in logs)))), adds


def _stiffness(strain: Floats) -> Floats:
    """The moment is what most gauges show. One that shows more strain for it has lost stiffness."""
    enough = np.isfinite(strain).sum(axis=1) > 1
    return np.where(enough[:, None], _common(strain)[:, None] / strain, np.nan)


def _common(ratios: Floats) -> Floats:
    """Each row's median. Of two middle values, the one that has changed less."""
    low, high = lower_median(ratios), -lower_median(-ratios)
    return np.where(np.abs(high - 1) < np.abs(low - 1), high, low)


def _last(weight: Floats, total: float) -> np.ndarray:
    """The last intervals whose weights add up to `total`, and at least three."""
    used = weight > 0
    after = np.cumsum(weight[::-1])[::-1] - weight
    return np.asarray(used & ((after < total) | (np.cumsum(used[::-1])[::-1] <= 3)))
