"""Keeping a log's cycles, history and events small, however long the test runs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.cycles import Cycles, join_cycles
from solver.fatigue.running.models import CountedLog, Event, GaugeCount, Intervals, Span

MOST_INTERVALS = 300
MOST_PROBES = 400
_CELLS_PER_OCTAVE = 64
_EVENTS_OF_A_GAUGE, _EVENTS_OF_THE_TEST = 12, 100


def in_cells(cycles: Cycles, exponent: float) -> Cycles:
    """In cells 1 % wide, each at its equivalent range, so that the damage at `exponent` is kept."""
    ranges, _, counts = (each[cycles.ranges > 0] for each in cycles)
    cells, cell = np.unique(np.rint(np.log2(ranges) * _CELLS_PER_OCTAVE), return_inverse=True)
    sizes, total = 2 ** (cells / _CELLS_PER_OCTAVE), np.bincount(cell, counts)
    damage = np.bincount(cell, counts * (ranges / sizes[cell]) ** exponent)
    return Cycles(sizes * (damage / total) ** (1 / exponent), 0 * sizes, total.astype(float))


def lower_median(values: Floats) -> Floats:
    """Of each row's finite values, or NaN if it has none."""
    if not values.shape[1]:
        return np.full(len(values), np.nan)
    middle = np.maximum(np.isfinite(values).sum(axis=1) - 1, 0) // 2
    return np.sort(values, axis=1)[np.arange(len(values)), middle]


class History(NamedTuple):
    """A log's `Intervals`, with their times and each gauge's equivalent amplitude."""

    time: Floats
    amplitude: Floats
    duration: Floats
    running: Floats
    cycles: Floats
    counted: Floats
    sound: Floats
    peak: Floats

    @classmethod
    def of(cls, log: CountedLog) -> "History":
        assert log.intervals is not None
        amplitude = np.column_stack([each.history for each in log.counts])
        parts = (getattr(log.intervals, name) for name in cls._fields[2:])
        return cls(log.start + log.time, *(np.asarray(each, float) for each in (amplitude, *parts)))

    @property
    def intervals(self) -> Intervals:
        return Intervals(**{name: getattr(self, name) for name in self._fields[2:]})


def joined_history(parts: Sequence[History], exponents: Floats) -> History:
    """One after another, with intervals merged if there are too many.

    The last few stay as they are, since the present state is read from them.
    """
    whole = History(*(np.concatenate(each) for each in zip(*parts, strict=True)))
    if whole.time.size <= MOST_INTERVALS:
        return whole
    elapsed = np.cumsum(whole.duration) - whole.duration
    # Widths double, so that intervals that were merged before line up with the new ones.
    width = 2.0 ** np.ceil(np.log2(elapsed[-1] / (0.7 * MOST_INTERVALS)))
    opens = np.diff(np.floor(elapsed / width), prepend=-1) > 0
    opens[-30:] = True
    starts = np.flatnonzero(opens)
    sums = [np.add.reduceat(each, starts) for each in whole[2:-1]]
    scale = np.maximum(whole.amplitude.max(axis=0), 1e-30)
    damage = np.add.reduceat(whole.counted * (whole.amplitude / scale) ** exponents, starts)
    amplitude = scale * (damage / np.maximum(sums[3], 1e-30)) ** (1 / exponents)
    return History._make(
        [whole.time[starts], amplitude, *sums, np.maximum.reduceat(whole.peak, starts)]
    )


def merged_events(events: Iterable[Event]) -> tuple[Event, ...]:
    """Events that touch become one. Of a kind that is frequent, the nearest are grouped."""
    kinds = defaultdict(list)
    for event in events:
        kinds[event.kind, None if event.kind == "overload" else event.place].append(event)
    merged = []
    for (kind, place), group in kinds.items():
        group.sort(key=lambda event: event.start)
        between = np.array([b.start - a.end for a, b in pairwise(group)])
        touches = (between < 1.0) & (kind not in ("spike", "missing", "zero jump"))
        apart = ~touches
        most = _EVENTS_OF_A_GAUGE if place else _EVENTS_OF_THE_TEST
        apart[np.argsort(-between, kind="stable")[most - 1 :]] = False
        starts = [0, *(np.flatnonzero(apart) + 1), len(group)]
        for first, end in pairwise(starts):
            merged.append(as_one(group[first:end], int(touches[first : end - 1].sum())))
    return tuple(sorted(merged, key=lambda event: event.start))


def as_one(events: Sequence[Event], touching: int = 0) -> Event:
    if len(events) == 1:
        return events[0]
    return events[0].replace(
        end=max(each.end for each in events),
        place=max(events, key=lambda each: each.size).place,
        count=sum(each.count for each in events) - touching,
        size=max(each.size for each in events),
        **{key: sum(getattr(e, key) for e in events) for key in ("duration", "cycles", "doubt")},
    )


@lru_cache(maxsize=16)
def thinned(count: int) -> np.ndarray:
    """Which of a span's readings to keep: most near its ends, where logs overlap."""
    if count <= MOST_PROBES:
        return np.arange(count)
    near = np.geomspace(1, count / 2, MOST_PROBES // 4).astype(np.int64) - 1
    even = np.linspace(0, count - 1, MOST_PROBES // 2).astype(np.int64)
    return np.unique(np.concatenate([near, even, count - 1 - near]))


def joined_spans(spans: Sequence[Span]) -> tuple[Span, ...]:
    """Spans that follow without a gap become one."""
    joined: list[Span] = []
    for span in spans:
        last = joined[-1] if joined else None
        if last and last.weights == span.weights and 0 < span.start - last.end < 1.6 * span.step:
            time = np.concatenate([last.time, span.time])
            kept = _spread(time)
            readings = np.vstack([last.readings, span.readings])[kept]
            joined[-1] = last.replace(end=span.end, time=time[kept], readings=readings)
        else:
            joined.append(span)
    return tuple(joined)


def _spread(time: Floats) -> np.ndarray:
    """As `thinned`, for readings at uneven times."""
    if time.size <= MOST_PROBES:
        return np.arange(time.size)
    slots = 10**6
    wanted = time[0] + np.ptp(time) * thinned(slots) / (slots - 1)
    return np.unique(time.searchsorted(wanted).clip(0, time.size - 1))


def joined_logs(log: CountedLog, later: CountedLog) -> CountedLog:
    """`later` must have the same gauges. A file that is in both keeps its later state."""
    exponents = np.array([each.exponent for each in later.counts], dtype=float)
    history = joined_history([History.of(log), History.of(later)], exponents)
    pairs = zip(log.counts, later.counts, history.amplitude.T, strict=True)
    lost = later.start - log.end
    gaps = [Event(kind="gap", start=log.end, end=later.start, duration=lost)] * (lost > 1)
    files = tuple({each.path: each for each in (*log.files, *later.files)}.values())
    return log.replace(
        name=files[0].name if len(files) == 1 else f"{files[0].name} to {files[-1].name}",
        duration=log.duration + later.duration,
        running=log.running + later.running,
        time=history.time - log.start,
        counts=tuple(_joined_counts(*each, later.continues == log.identity) for each in pairs),
        warnings=tuple(dict.fromkeys((*log.warnings, *later.warnings))),
        end=later.end,
        intervals=history.intervals,
        events=merged_events((*log.events, *gaps, *later.events)),
        spans=joined_spans((*log.spans, *later.spans)),
        files=files,
    )


def _joined_counts(
    count: GaugeCount, later: GaugeCount, history: Floats, continued: bool
) -> GaugeCount:
    assert later.exponent is not None
    earlier = count.closed_cycles if continued else count.cycles
    closed = in_cells(join_cycles([earlier, later.closed_cycles]), later.exponent)
    cycles = with_residue(closed, later.residue)
    means = [each for each in (count.means, later.means) if each]
    loudest = max(count, later, key=lambda each: each.hum)
    return later.replace(
        ranges=cycles.ranges,
        counts=cycles.counts,
        test_cycles=count.test_cycles + later.test_cycles,
        frequency=later.frequency or count.frequency,
        working=later.working if later.frequency else count.working,
        history=history,
        noise=max(count.noise, later.noise),
        hum=loudest.hum,
        hum_frequency=loudest.hum_frequency,
        means=(min(m[0] for m in means), max(m[1] for m in means), means[-1][2]) if means else None,
    )


def with_residue(closed: Cycles, residue: Sequence[float]) -> Cycles:
    halves = np.abs(np.diff(residue))
    return join_cycles([closed, Cycles(halves, 0 * halves, np.full(halves.size, 0.5))])
