"""From a file's time column to seconds: its unit, its origin, midnight and coarse stamps."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import DAY
from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.series.blocks import BLOCK_VALUES, SampleBlock, joined, sample_step
from solver.formats.tables.quantities import TIME
from solver.formats.tables.vocabulary import words_of

LABVIEW_EPOCH = -2_082_844_800.0
"""1 January 1904."""
SERIAL_EPOCH = -25_569 * DAY
"""Day 0 of the serial dates of spreadsheets and of catman."""
_MATLAB_EPOCH = -719_529 * DAY
_EARLIEST, _LATEST = 6.3e8, 2.6e9  # 1990 and 2052
_TYPED_ROWS = 32  # A shorter series was typed, and no logger counted its milliseconds.

_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "sek", "second", "sekunden", "sekunder"), 1.0),
    **dict.fromkeys(("msec", "msecs", "millis", "millisecond", "millisekunden"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "μsec", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("mins", "minute", "minutes", "minuten", "分钟"), 60.0),
    **dict.fromkeys(("hr", "hrs", "hour", "hours", "std", "stunden", "小时"), 3600.0),
    **dict.fromkeys(("d", "day", "days", "tage", "天"), DAY),
}
_TIME_WORDS = {"time", "timestamp", "datetime", "zeitstempel", "uhrzeit", "messzeit", "epoch"}
_TIME_WORDS |= {
    "tid",
    "tijd",
    "temps",
    "tiempo",
    "tempo",
    "czas",
    "aika",
    "время",
    "時間",
    "时间戳",
}
_BESIDE_TIME = {"elapsed", "fraction", "stamp", "test", "simulation", "sim", "date", "datum", "戳"}
_BESIDE_TIME |= {"absolute", "abs", "unix", "utc", "local", "system", "run", "log", "sample", "ms"}
_BESIDE_TIME |= {"seconds", "section", "since", "start", "of", "epoch", "excel", "serial", *_UNITS}
_CATMAN_TIME = re.compile(
    r"(time|zeit)\s+\d+\s+-|.*\b(hardware[ -]?(time|zeit)|ntp[ -](time|zeit))\b", re.IGNORECASE
)
_UNIT_CHOICES = {"ms": "Milliseconds", "s": "Seconds", "us": "Microseconds", "min": "Minutes"}


def seconds_per(unit: str) -> float | None:
    """None if it is not a unit of time."""
    plain = unit.strip(" []()").casefold()
    found = TIME.parse(plain)
    return _UNITS.get(plain, found[1] if found else None)


def is_time(name: str, unit: str = "") -> bool:
    """`T [degC]` is a temperature."""
    if _stated(unit) and seconds_per(unit) is None:
        return False
    words = words_of(name) - _BESIDE_TIME
    return (
        (len(words) == 1 and words <= {*_TIME_WORDS, "t"})
        or name.casefold() in ("seconds", "elapsed", "epoch", "x_value", "milliseconds", "millis")
        or bool(_CATMAN_TIME.match(name))
    )


def _stated(unit: str) -> str:
    """The unit, unless it is blank or names only an origin."""
    return "" if re.fullmatch(r"(?i)\W*|unix|epoch|posix|utc|serial|excel|ole", unit) else unit


def rises(values: Floats) -> bool:
    """As a clock does, though it may be coarse or be set back now and then."""
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps < 0).sum() <= (steps > 0).sum() / 10 and (steps > 0).any())


@dataclass(frozen=True)
class Clock:
    """A time column is (reading - `origin`) * `scale` seconds after the moment `epoch`.

    The readings start again after `period` seconds. `tick` and `step` are set where several
    samples share each reading. `note` says what was assumed.
    """

    scale: float = 1.0
    origin: float = 0.0
    epoch: float | None = None
    period: float = DAY
    tick: float = 0.0
    step: float = 0.0
    note: str = ""

    @property
    def is_plain(self) -> bool:
        """Whether a sample's time follows from its own reading alone."""
        return not self.tick and self.epoch is not None

    def applied(self, blocks: Iterable[SampleBlock]) -> Iterator[SampleBlock]:
        """Blocks with readings in place of time, with seconds."""
        timed = self._in_seconds(blocks)
        return _spread(timed, self.tick, self.step) if self.tick else timed

    def _in_seconds(self, blocks: Iterable[SampleBlock]) -> Iterator[SampleBlock]:
        passed, before = 0, None
        for block in blocks:
            assert block.time is not None
            time = (block.time - self.origin) * self.scale
            if self.origin:
                time = np.round(time, 6)  # What is left of a large reading is no finer.
            elif time.size:
                steps = np.diff(time, prepend=time[0] if before is None else before)
                periods = passed + np.cumsum(np.abs(steps + self.period) < self.period / 4)
                passed, before, time = periods[-1], time[-1], time + periods * self.period
            yield block._replace(time=time)

    def fitted(self, readings: Floats) -> "Clock":
        """With the tick and the step that the first readings show, if the clock is coarse."""
        steps = np.diff(readings[np.isfinite(readings)]) * self.scale
        moves = np.flatnonzero(steps > 0)
        if moves.size < 2 or (steps == 0).mean() < 0.02:
            return self
        tick = float(np.median(steps[moves]))
        moves = np.flatnonzero(steps)
        usual = (steps[moves] > 0) & (steps[moves] <= 1.5 * tick)
        whole = usual[:-1] & usual[1:]  # Ticks that no gap cuts short.
        if not whole.any():
            return self
        step = steps[moves[1:]][whole].sum() / np.diff(moves)[whole].sum()
        return replace(self, tick=tick, step=float(step))


def stamp_clock(seconds: Floats, period: float = DAY) -> Clock:
    """For a column of dates or clock times, from its first values."""
    first = float(seconds[np.isfinite(seconds)][0])
    dated = first > _EARLIEST / 2
    return (Clock(origin=first, epoch=first) if dated else Clock(period=period)).fitted(seconds)


def numeric_clock(
    name: str, unit: str, readings: Floats, options: ImportOptions, path: Path
) -> Clock:
    """For a column of numbers, from its heading and its first values."""
    readings = readings[np.isfinite(readings)]
    first = float(readings[0]) if readings.size else 0.0
    stated = options.time_unit or options.units.get("time") or _stated(unit)
    scale, note = seconds_per(stated or re.split(r"[\W_]", name)[-1]), ""
    if scale is None and stated:
        cause = f'"{stated}" is not a unit of time'
        raise NeedsChoice(cause, "time_unit", _UNIT_CHOICES, path)
    if scale is None:
        scale, note = _implied_scale(name, first, readings, path)
    epoch = _moment(first * scale, scale)
    return Clock(scale, 0.0 if epoch is None else first, epoch, note=note).fitted(readings)


def _moment(seconds: float, scale: float) -> float | None:
    """What a reading is in seconds since 1970, if it is large enough to be a date."""
    epochs = (SERIAL_EPOCH, _MATLAB_EPOCH) if scale == DAY else (0.0, LABVIEW_EPOCH)
    return next((seconds + each for each in epochs if _EARLIEST < seconds + each < _LATEST), None)


def _implied_scale(name: str, first: float, readings: Floats, path: Path) -> tuple[float, str]:
    """The unit of a column that states none, and a note unless it is plainly seconds."""
    unsaid, step = f'"{name}" has no unit, and is read as', sample_step(readings) or 0.0
    for scale, words in ((1e-3, "milli"), (1e-6, "micro"), (1e-9, "nano")):
        if _EARLIEST < first * scale < _LATEST:
            return scale, f"{unsaid} {words}seconds since 1970."
    if step and _moment(first * DAY, DAY) is not None:
        # The seconds since midnight can be as large, but their step is a round number.
        per_step = step * DAY
        whole_minutes = _is_whole(per_step / 60) and not _is_whole(1000 * step)
        if step < 4.5e-4 or whole_minutes:
            return DAY, f"{unsaid} a serial date, in days."
    if step and step < 2 / DAY and _is_whole(1 / (step * DAY)) and readings.size >= _TYPED_ROWS:
        return DAY, f"{unsaid} days, as a spreadsheet keeps it."
    if step < 1 - 1e-6 or readings.size < _TYPED_ROWS or _moment(first, 1.0) is not None:
        return 1.0, ""
    if step < 1 + 1e-6:
        return 1.0, f"{unsaid} seconds. If it is not, give --time-unit or --rate."
    question = f'"{name}" has no unit, and its steps of {step:.4g} may be seconds or milliseconds'
    raise NeedsChoice(question, "time_unit", _UNIT_CHOICES, path)


def _is_whole(value: float) -> bool:
    return round(value) > 0 and abs(value - round(value)) < 1e-3


def _spread(blocks: Iterable[SampleBlock], tick: float, step: float) -> Iterator[SampleBlock]:
    """Even steps between the samples at which a coarse clock ticks."""
    held, before = None, np.nan
    for block in blocks:
        block = block if held is None else joined([held, block])
        assert block.time is not None
        moves = np.flatnonzero(np.diff(block.time))
        if moves.size or block.time.size > BLOCK_VALUES:
            cut = moves[-1] + 1 if moves.size else block.time.size - 1
            yield block._replace(time=_even(block.time, before, tick, step)).rows(slice(cut))
            before, block = block.time[cut - 1], block.rows(slice(cut, None))
        held = block
    if held is not None and held.time is not None and held.time.size:
        yield held._replace(time=_even(held.time, before, tick, step))


def _even(stamps: Floats, before: float, tick: float, step: float) -> Floats:
    steps, time = np.diff(stamps, prepend=before), stamps.copy()
    running = (steps >= 0) & (steps <= 1.5 * tick)
    edges = np.union1d(np.flatnonzero(~running), [0, stamps.size])
    for start, end in pairwise(edges):
        rows = np.arange(start, end)
        ticks = rows[running[rows] & (steps[rows] > 0)]
        ticks = ticks if ticks.size else rows[:1]
        ends = ticks[[0, -1]]
        if np.abs(np.interp(ticks, ends, stamps[ends]) - stamps[ticks]).max() <= tick:
            ticks = ends  # The rate is steady, so the jitter of single ticks is left out.
        outside = rows - np.clip(rows, ticks[0], ticks[-1])
        time[rows] = np.interp(rows, ticks, stamps[ticks]) + step * outside
    return time
