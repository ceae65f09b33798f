"""Leaving out the rows of a log that have been counted before, in it or in another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.running.frames import clock_of
from solver.fatigue.running.models import CountedLog, Event, Place, Span
from solver.fatigue.running.records import joined_spans, thinned

_PROBED_GAUGES = 4
_SAME_READING, _SAME_MOTION = 5e-4, 0.15  # Of the target amplitude.
_UNSET_CLOCK = datetime(2002, 1, 1, tzinfo=UTC).timestamp()

SpanKey = tuple[int, int, int]
"""The number of a new span, and that of an earlier log (-1 for the same one) and its span."""


class NotARepeat(Exception):
    """Rows were left out that turn out to be new. The log must be read again with `key`."""

    def __init__(self, key: SpanKey) -> None:
        self.key = key


class PartlyCounted(Exception):
    """Only these gauges were counted before, so the others need a pass of their own."""

    def __init__(self, places: set[Place]) -> None:
        self.places = places


@dataclass
class _Known:
    """`columns` number our gauges for the span's readings; `gains` are its weights over ours."""

    key: tuple[int, int]
    name: str
    span: Span
    readings: Floats
    columns: list[int]
    gains: Floats
    places: set[Place]
    skipped: list[float] = field(default_factory=list)
    matched: bool = False


class NewRows:
    """Rows are repeats if their times were covered before and their readings agree.

    Dated rows are left out even if the readings differ, unless the clock may have been set back.
    `distinct` holds the pairs of spans that are known not to be repeats.
    """

    def __init__(
        self,
        logs: Sequence[CountedLog],
        gauges: Sequence[Gauge],
        targets: Floats,
        dated: bool,
        distinct: set[SpanKey],
    ) -> None:
        self._gauges, self._dated, self._distinct = gauges, dated, distinct
        channels = list(dict.fromkeys(name for gauge in gauges for name in gauge.channels))
        self._own = np.array([channels.index(gauge.channels[0]) for gauge in gauges])
        self._scales = np.abs([gauge.weights[0] for gauge in gauges]) / targets
        spread = np.linspace(0, len(gauges) - 1, min(len(gauges), _PROBED_GAUGES))
        self._probed = tuple(np.rint(spread).astype(int).tolist())
        self._known = [
            known
            for number, log in enumerate(logs)
            if log.dated == dated
            for known in self._spans_of(number, log)
        ]
        self.spans: list[Span] = []
        self.events: list[Event] = []
        self.notes: list[str] = []
        self.repeated: list[str] = []
        self._run, self._pieces, self._first = 0, list[Span](), np.nan
        self._last, self._step, self._tick = np.nan, 0.0, 0.0

    def select(self, time: Floats, values: Floats) -> Iterator[slice | np.ndarray]:
        """The rows to count. `values` is (sample, channel), as `LogCounter` takes it."""
        if not self._step and (np.diff(time[:2048]) > 0).any():
            self._step, self._tick, _ = clock_of(time[:2048])
        back = np.flatnonzero(np.diff(time, prepend=self._last) < -self._step * 0.5 - self._jitter)
        self._last = time[-1]
        for first, end in zip([0, *back], [*back, time.size], strict=True):
            if first == end:
                continue
            if first in back:
                self.finish()
            self._first = time[first] if np.isnan(self._first) else self._first
            new = self._new(time[first:end], values[first:end])
            rows = slice(first, end) if new.all() else first + np.flatnonzero(new)
            if new.any():
                self._record(time[rows], values[rows])
                yield rows

    @property
    def _jitter(self) -> float:
        return self._tick if self._tick > 2 * self._step else 0.0

    def finish(self) -> None:
        """End the stretch in which time has been rising."""
        for known in self._known:
            if known.skipped and not (known.matched or self._dated):
                raise NotARepeat((self._run, *known.key))
            if known.skipped:
                start, end = known.skipped[0], known.skipped[-1] + self._step
                self.repeated.append(known.name)
                self.events.append(
                    Event(kind="overlap", start=start, end=end, duration=end - start)
                )
            known.skipped, known.matched = [], False
        places, columns = {gauge.place for gauge in self._gauges}, list(self._probed)
        for span in self._pieces:
            key, gains = (-1, len(self.spans)), np.ones(len(columns))
            readings = span.readings.astype(float)
            self._known.append(_Known(key, "its own rows", span, readings, columns, gains, places))
            self.spans.append(span)
        self._run, self._pieces, self._first = self._run + 1, [], np.nan

    def _spans_of(self, number: int, log: CountedLog) -> Iterator[_Known]:
        ours = {gauge.place: at for at, gauge in enumerate(self._gauges)}
        if shared := ours.keys() & set(log.places):
            for at, span in enumerate(log.spans):
                theirs = [log.counts[each].gauge for each in span.gauges]
                used = [i for i, gauge in enumerate(theirs) if gauge.place in ours]
                columns = [ours[theirs[i].place] for i in used]
                pairs = zip(used, columns, strict=True)
                gains = np.array([span.weights[i] / self._gauges[c].weights[0] for i, c in pairs])
                readings = span.readings[:, used].astype(float)
                yield _Known((number, at), log.name, span, readings, columns, gains, shared)

    def _new(self, time: Floats, values: Floats) -> np.ndarray:
        new, low, high = np.ones(time.size, bool), time.min(), time.max()
        for known in self._known:
            span, key = known.span, (self._run, *known.key)
            margin = span.step / 2
            if high < span.start - margin or low > span.end + margin or key in self._distinct:
                continue
            covered = new & (time > span.start - margin) & (time < span.end + margin)
            if not covered.any():
                continue
            agrees = self._agrees(known, time, values)
            if agrees is False and not known.matched and not self._is_repeat_anyway(known, low):
                if known.skipped:
                    raise NotARepeat(key)
                self._distinct.add(key)
                continue
            if len(known.places) < len(self._gauges):
                raise PartlyCounted(known.places)
            known.matched |= bool(agrees)
            known.skipped = [*known.skipped[:1], *time[covered][[0, -1]]]
            new &= ~covered
        return new

    def _agrees(self, known: _Known, time: Floats, values: Floats) -> bool | None:
        """None if there are no readings to compare, or the blade stood still in them."""
        slack = known.span.step / 4
        within = (known.span.time >= time[0] - slack) & (known.span.time <= time[-1] + slack)
        if not (within.any() and known.columns):
            return None
        theirs, scales = known.readings[within], self._scales[known.columns]
        at = known.span.time[within]
        ours = np.column_stack(
            [np.interp(at, time, values[:, c]) for c in self._own[known.columns]]
        )
        tolerance = _SAME_MOTION if self._dated and not self._restarts(known) else _SAME_READING
        # A copy may be in another unit, or be counted on another calibration.
        errors = [np.abs(np.nan_to_num(ours) - theirs * gain) * scales for gain in (1, known.gains)]
        if not any((error <= tolerance).mean(axis=0).min() >= 0.8 for error in errors):
            return False
        moved = (np.ptp(known.readings, axis=0) * scales).max() > _SAME_MOTION
        differ = (np.abs(theirs - known.readings[:1]) * scales).max() > _SAME_MOTION
        return True if differ or not moved else None

    def _restarts(self, known: _Known) -> bool:
        """Some loggers put the start of the job in every file, and count the time from zero."""
        return bool(abs(self._first - known.span.start) < known.span.step / 2)

    def _is_repeat_anyway(self, known: _Known, time: float) -> bool:
        if not self._dated:
            return False
        both = f"covers the same time as {known.name}, with other readings"
        if self._restarts(known) or _may_have_been_set_back(time):
            self._note(f"{both}. The clock is taken to have been set back, and both are counted.")
            return False
        self._note(f"{both}. That time is counted once; check the logger's clock.")
        return True

    def _note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _record(self, time: Floats, values: Floats) -> None:
        breaks = np.flatnonzero(np.diff(time) > max(self._tick, 1.0)) + 1
        for first, end in zip([0, *breaks], [*breaks, time.size], strict=True):
            rows = first + thinned(end - first)
            span = Span(
                start=time[first],
                end=time[end - 1],
                step=self._step,
                gauges=self._probed,
                weights=tuple(self._gauges[at].weights[0] for at in self._probed),
                time=time[rows],
                readings=np.nan_to_num(values[np.ix_(rows, self._own[[*self._probed]])]).clip(
                    -1e30, 1e30
                ),
            )
            self._pieces[-1:] = joined_spans([*self._pieces[-1:], span])


def _may_have_been_set_back(time: float) -> bool:
    """Summer time ends on a weekend night in autumn, and an unset clock starts again each time."""
    if time < _UNSET_CLOCK:
        return True
    when = datetime.fromtimestamp(time, UTC)
    return when.month in (3, 4, 10, 11) and when.weekday() == 6 and when.hour < 4
