"""Cutting a stream of samples into evenly sampled, overlapping frames."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.fft import next_fast_len

from solver.core.arrays import Floats, Singles
from solver.core.errors import InputError

WINDOW = 10.0  # Seconds: a few cycles of the slowest blade.
FRAME_WINDOWS = 12
_GAP_TICKS = 5
_LONGEST_BRIDGED = 1.0  # Seconds of absent rows that are treated as missing samples.
_HIGHEST_RATE = 1000.0
_FEWEST_SAMPLES = 16


class Frame(NamedTuple):
    """`values` is (row, sample). The samples in `counted` are new; the others are context.

    `edges` are the times that divide `counted` into windows. A full frame has `FRAME_WINDOWS`
    windows of `window` samples. `opens` and `closes` mark the ends of an unbroken record.
    """

    values: Singles
    counted: slice
    edges: Floats
    step: float
    window: int
    opens: bool
    closes: bool


class Clock(NamedTuple):
    """The mean `step`, and the longest one that is not a gap."""

    step: float
    longest: float
    regular: bool


def clock_of(time: Floats) -> Clock:
    """A clock may be coarser than the samples, or jitter."""
    steps = np.diff(time)
    if not (steps > 0).any():
        raise InputError("the time does not increase")
    tick = float(np.median(steps[steps > 0]))
    if np.quantile(steps[steps >= 0], 0.05) > 0.7 * tick:
        return Clock(float(steps[(steps >= 0) & (steps < 1.6 * tick)].mean()), 1.6 * tick, True)
    moved = np.flatnonzero(steps > 0)
    steps = steps[moved[0] + 1 : moved[-1] + 1] if moved.size > 1 else steps
    even = steps[(steps >= 0) & (steps <= _GAP_TICKS * tick)]
    return Clock(float(even.mean()) if even.any() else tick, _GAP_TICKS * tick, False)


class Framer:
    """`gaps` collects the (start, end) of each break in time."""

    def __init__(self) -> None:
        self.gaps: list[tuple[float, float]] = []
        self._clock: Clock | None = None
        self._record: _Record | None = None
        self._last = np.nan
        self._early: list[tuple[Floats, Singles]] = []

    @property
    def step(self) -> float:
        return self._clock.step if self._clock else 0.0

    def feed(self, time: Floats, values: Singles) -> Iterator[Frame]:
        """`values` is (row, sample). A jump back in time starts a new record."""
        if self._clock is None:
            self._early.append((time, values))
            if sum(each.size for each, _ in self._early) >= 256:
                yield from self._start()
            return
        if time.size >= 256 and time[-1] > time[0]:
            now = clock_of(time)
            if abs(now.step / self._clock.step - 1) > 0.2:
                yield from self._change_rate(time, values, now)
                return
        yield from self._add(time, values)

    def finish(self) -> Iterator[Frame]:
        if self._early:
            yield from self._start()
        yield from self._close()

    def _start(self) -> Iterator[Frame]:
        time, values = (np.hstack(parts) for parts in zip(*self._early, strict=True))
        self._early, self._clock = [], clock_of(time[:2048])
        yield from self.feed(time, values)

    def _change_rate(self, time: Floats, values: Singles, now: Clock) -> Iterator[Frame]:
        typical = np.abs(np.diff(time) / now.step - 1) < 0.1
        first = int(typical.argmax()) if now.regular else 0
        if first:
            yield from self._add(time[:first], values[:, :first])
        yield from self._close()
        self._clock = now
        yield from self._add(time[first:], values[:, first:])

    def _add(self, time: Floats, values: Singles) -> Iterator[Frame]:
        assert self._clock is not None
        step, longest, regular = self._clock
        steps = np.diff(time, prepend=self._last)
        bridged = max(_LONGEST_BRIDGED, longest) if regular else longest
        breaks = np.flatnonzero((steps > bridged) | (steps < -longest))
        absent = np.where(steps > longest, np.rint(steps / step) - 1, 0).astype(np.int64)
        absent[breaks] = 0
        for first, last in zip([0, *breaks], [*breaks, time.size], strict=True):
            if first == last:
                continue
            if first in breaks:
                yield from self._close()
                if steps[first] > 0:
                    self.gaps.append((time[first] - steps[first] + step, time[first]))
            self._record = self._record or _Record(step)
            part = slice(first, last)
            yield from self._record.add(*_with_absent(time[part], values[:, part], absent[part]))
        self._last = time[-1]

    def _close(self) -> Iterator[Frame]:
        if self._record:
            yield from self._record.close()
        self._record = None


def _with_absent(time: Floats, values: Singles, absent: np.ndarray) -> tuple[Floats, Singles]:
    """With NaN for the rows that the logger dropped, so that the samples stay evenly spaced."""
    if not absent.any():
        return time, values
    slots = np.arange(time.size) + np.cumsum(absent)
    filled = np.full((len(values), slots[-1] + 1), np.nan, np.float32)
    filled[:, slots] = values
    return np.interp(np.arange(slots[-1] + 1), slots, time), filled


class _Record:
    """Samples with no break among them. Very fast ones are averaged, to bound a frame's size."""

    def __init__(self, step: float) -> None:
        self._average = max(int(1 / (step * _HIGHEST_RATE)), 1)
        self._step = step * self._average
        self._window = next_fast_len(max(round(WINDOW / self._step), _FEWEST_SAMPLES), real=True)
        self._time = np.empty(0)
        self._values: Singles | None = None
        self._spare: tuple[Floats, Singles] | None = None
        self._done, self._opens = 0, True

    def add(self, time: Floats, values: Singles) -> Iterator[Frame]:
        if self._average > 1:
            time, values = self._averaged(time, values)
        self._time = np.concatenate([self._time, time])
        self._values = values if self._values is None else np.hstack([self._values, values])
        while self._time.size - self._done >= 9 * self._window:
            yield self._frame(6 * self._window)

    def close(self) -> Iterator[Frame]:
        if self._time.size - self._done > 6 * self._window:
            yield self._frame(3 * self._window)
        if self._time.size > self._done:
            yield self._frame(self._time.size - self._done)

    def _averaged(self, time: Floats, values: Singles) -> tuple[Floats, Singles]:
        if self._spare:
            time, values = np.hstack([self._spare[0], time]), np.hstack([self._spare[1], values])
        whole = time.size // self._average * self._average
        self._spare = time[whole:], values[:, whole:]
        groups = values[:, :whole].reshape(len(values), -1, self._average)
        return time[: whole : self._average], groups.mean(axis=2)

    def _frame(self, count: int) -> Frame:
        assert self._values is not None
        window, done, size = self._window, self._done, FRAME_WINDOWS * self._window
        lead = done - (size - count) // 2
        first = max(lead, 0)
        starts = done + window * np.arange(max(round(count / window), 1))
        frame = Frame(
            values=self._values[:, first : lead + size],
            counted=slice(done - first, done - first + count),
            edges=np.append(self._time[starts], self._time[done + count - 1] + self._step),
            step=self._step,
            window=window,
            opens=self._opens,
            closes=done + count == self._time.size,
        )
        dropped = max(done + count - size // 2, 0)
        self._time, self._values = self._time[dropped:], self._values[:, dropped:]
        self._done, self._opens = done + count - dropped, False
        return frame
