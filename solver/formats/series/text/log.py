"""A text table of channels against time: a CSV log, TOA5, catman's export or OpenFAST's .out."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DAY, grouped
from solver.formats.options import ImportOptions
from solver.formats.series.blocks import SampleBlock, at_even_steps, from_sample, sample_step
from solver.formats.series.clocks import (
    Clock,
    is_time,
    numeric_clock,
    rises,
    seconds_per,
    stamp_clock,
)
from solver.formats.series.series_file import SeriesFile, channel_index, distinct
from solver.formats.series.stamps import stamp_seconds
from solver.formats.series.text.layout import LogLayout, sniff_log
from solver.formats.series.text.rows import LongText
from solver.formats.tables.grid import SPACES, split_line

_TAIL_BYTES = 2**16
_FIRST_TICKS, _MOST_ROWS = 12, 200_000
_DATED = 1e8  # Seconds: no time of day is this large, and no date this small.


class _TimeColumn(NamedTuple):
    """The sum of `columns`, a date and a time of day if there are two; or else even steps."""

    columns: tuple[int, ...]
    clock: Clock
    step: float | None = None


def open_text_log(
    text: LongText, options: ImportOptions, growing: bool = False, timed: bool = True
) -> SeriesFile:
    """Unless it is to be `timed` by its own time column, that need not be readable."""
    layout, path = sniff_log(text, options), text.path
    cut = not growing and _ends_in_mid_row(text, layout.rows.delimiter)
    head = _first_rows(text, layout, growing or cut)
    named = _time_columns(layout, head, options, text)
    try:
        times = _clocks(text, layout, named, head, options)
    except InputError:
        if timed:
            raise
        times = []
    unused = {*named, *layout.rows.stamps}
    columns = [at for at, each in enumerate(layout.columns) if each.name and at not in unused]
    own = [_clock_of(at, layout, times, head) for at in columns]
    distinct_clocks = list(dict.fromkeys(own))

    def seek(channels: Sequence[int], first: int = 0) -> Iterator[SampleBlock]:
        time, wanted = own[channels[0]], [columns[at] for at in channels]
        blocks = rows(time.columns if time else (), wanted, first)
        if time is not None:
            blocks = at_even_steps(blocks, time.step) if time.step else time.clock.applied(blocks)
        return from_sample(blocks, first)

    def rows(clock: tuple[int, ...], wanted: list[int], first: int) -> Iterator[SampleBlock]:
        untimed = 0
        for piece, done in text.pieces(growing or cut, layout.skip):
            if clock and piece.count("\n") < first:  # Of rows that are skipped, only time counts.
                times = layout.rows.parse_leading(piece, clock).sum(axis=1)
                if count := np.isfinite(times).sum():
                    unread, first = np.broadcast_to(np.nan, (count, len(wanted))), first - count
                    yield SampleBlock(times[np.isfinite(times)], unread, done)
                continue
            first, cells = 0, layout.rows.parse(piece, [*clock, *wanted])
            time = cells[:, : len(clock)].sum(axis=1) if clock else None
            block = SampleBlock(time, cells[:, len(clock) :], done)
            if time is not None and not (known := np.isfinite(time)).all():
                untimed += np.isfinite(block.values[~known]).any(axis=1).sum()
                block = block.rows(known)
            if len(block.values):
                yield block
        if untimed:
            series.warn(f"rows with no readable time were left out ({grouped(untimed)} in all).")

    series = SeriesFile(
        path,
        distinct([layout.columns[at].name for at in columns]),
        tuple(layout.columns[at].unit for at in columns),
        seek,
        seek=seek,
        has_time=any(own),
        epoch=_epoch(layout, times, head),
        clocks=tuple(map(distinct_clocks.index, own)),
        date_doubt=layout.date_doubt,
    )
    if cut:
        series.warnings.append(f"{path.name} is cut off in its last row, which was left out.")
    if (
        timed
        and named
        and layout.columns[named[0]].name == "column 1"
        and not options.columns
        and not times[0].clock.note
    ):
        unit = options.time_unit or "seconds"
        series.warn(f"it has no headings. Its first column is taken as time in {unit}.")
    for time in times:
        if timed and time.clock.note:
            series.warn(time.clock.note)
    return series


def has_clock(text: LongText, options: ImportOptions) -> bool:
    """Whether a heading or a column of stamps says so."""
    layout = sniff_log(text, options.replace(decimal=options.decimal or "point"))
    if layout.rows.stamps or "time" in options.columns:
        return True
    head = _first_rows(text, layout, False)
    return any(
        layout.columns[at].name != "column 1" for at in _time_columns(layout, head, options, text)
    )


def _first_rows(text: LongText, layout: LogLayout, whole: bool) -> Floats:
    """Enough rows to show the rate, even under a clock that ticks once a minute."""
    form = layout.rows
    found = [np.empty((0, form.width))]
    for piece, _ in text.pieces(whole, layout.skip):
        found.append(form.parse(piece, range(form.width)))
        rows = np.concatenate(found)
        clock = rows[:, list(form.stamps or [0])].sum(axis=1)
        if not form.stamps or len(rows) > _MOST_ROWS or np.unique(clock).size > _FIRST_TICKS:
            break
    return np.concatenate(found)


def _time_columns(
    layout: LogLayout, head: Floats, options: ImportOptions, text: LongText
) -> list[int]:
    """The columns of numbers that hold time."""
    names = [each.name for each in layout.columns]
    if told := options.columns.get("time"):
        if told.casefold() == "none":
            return []
        if told.isdecimal() and not 1 <= int(told) <= len(names):
            raise InputError(f"has no column {told}; it has {len(names)}", file=text.path)
        return [int(told) - 1 if told.isdecimal() else channel_index(names, told, text.path)]
    numeric = [at for at in range(len(names)) if at not in layout.rows.stamps]
    named = [
        at
        for at in numeric
        if is_time(*layout.columns[at][:2])
        and (len(names[at]) > 1 or len(head) < 3 or rises(head[:, at]))
    ]
    if named or layout.rows.stamps:
        return named
    if seconds_per(layout.columns[0].unit) and rises(head[:, 0]) and len(names) > 1:
        return [0]
    steps = np.diff(head[:, 0])
    even = steps.size and np.median(steps) > 0 and np.allclose(steps, np.median(steps), 0.1, 0)
    return [0] if names == ["column 1", "column 2"] and even else []


def _clocks(
    text: LongText, layout: LogLayout, named: list[int], head: Floats, options: ImportOptions
) -> list[_TimeColumn]:
    stamps = layout.rows.stamps
    if options.columns.get("time", "").casefold() == "none":
        return []
    numeric = [at for at in named if at not in stamps]
    # Beside stamps, a `Time` may be no more than the milliseconds within each second.
    numeric = [at for at in numeric if not stamps or _outlasts_stamps(head, at, stamps)]
    times = []
    for at in numeric:
        _check_readable(text, layout, (at,), head)
        name, unit = layout.columns[at][:2]
        times.append(_TimeColumn((at,), numeric_clock(name, unit, head[:, at], options, text.path)))
    if times or not stamps or not len(head):
        return times
    columns = _date_and_time(head, stamps, named)
    _check_readable(text, layout, columns, head)
    cell = _first_cells(text, layout)[columns[-1]]
    period = 3600.0 if re.fullmatch(r"\d\d:\d\d[.,]\d+", cell) else DAY
    return [_TimeColumn(columns, stamp_clock(head[:, list(columns)].sum(axis=1), period))]


def _outlasts_stamps(head: Floats, at: int, stamps: tuple[int, ...]) -> bool:
    falls = (np.diff(head[:, at]) < 0).sum()
    ticks = (np.diff(head[:, list(stamps)].sum(axis=1)) > 0).sum()
    return rises(head[:, at]) and not (falls and falls >= ticks / 2)


def _date_and_time(head: Floats, stamps: tuple[int, ...], told: list[int]) -> tuple[int, ...]:
    """One column of stamps, or a column of dates and one of times."""
    dates = [at for at in stamps if head[0, at] > _DATED and not np.nansum(head[:, at] % DAY)]
    clock = next((at for at in (*told, *stamps) if at in stamps and at not in dates), stamps[0])
    return (dates[0], clock) if dates and head[0, clock] < _DATED else (clock,)


def _first_cells(text: LongText, layout: LogLayout) -> list[str]:
    line = next(filter(str.strip, text.head.split("\n")[layout.skip :]))
    return split_line(line, layout.rows.delimiter) + [""] * layout.rows.width


def _check_readable(
    text: LongText, layout: LogLayout, columns: tuple[int, ...], head: Floats
) -> None:
    """A slower channel's time column ends early, so only the rows up to its end are judged."""
    known = np.isfinite(head[:, list(columns)].sum(axis=1))
    if not len(head) or (known.any() and known[: np.flatnonzero(known)[-1] + 1].mean() > 0.6):
        return
    name, cell = layout.columns[columns[-1]].name, _first_cells(text, layout)[columns[-1]]
    fault = (
        "is missing in many rows" if known.any() else f'holds "{cell[:40]}", which is not a time'
    )
    cause = f'"{name}" {fault}; write times as 2026-03-04 10:00:00.1, or give the sample rate'
    raise InputError(cause, file=text.path, place=f"line {layout.skip + 1}")


def _clock_of(
    at: int, layout: LogLayout, times: list[_TimeColumn], head: Floats
) -> _TimeColumn | None:
    """A time column that has the step in the channel's header, or the nearest one on its left."""
    step = layout.columns[at].step

    def fits(time: _TimeColumn) -> bool:
        own = time.clock.step or time.clock.scale * (sample_step(head[:, time.columns[-1]]) or 0)
        return (
            step is None
            or not own
            or (len(times) == 1 and len({c.step for c in layout.columns} - {None}) == 1)
            or abs(own - step) < 0.1 * step
        )

    fitting = list(filter(fits, times))
    if not fitting:
        return _TimeColumn((), Clock(), step) if step else None
    if step is None:  # Another column of time is a clock of its own only if it is headed alike.
        headed = [layout.columns[time.columns[0]] for time in fitting]
        kinds = [(re.sub(r"[\W\d_].*", "", each.name), each.unit) for each in headed]
        fitting = [time for time, kind in zip(fitting, kinds, strict=True) if kind == kinds[0]]
    before = [time for time in fitting if time.columns[0] < at] or fitting[:1]
    same = (
        t
        for t in fitting
        if np.array_equal(head[:, t.columns[0]], head[:, before[-1].columns[0]], equal_nan=True)
    )
    return next(same)


def _epoch(layout: LogLayout, times: list[_TimeColumn], head: Floats) -> float | None:
    if times and times[0].clock.epoch is not None:
        return times[0].clock.epoch
    if times and len(head) and (stamps := layout.rows.stamps):
        first = head[0, list(_date_and_time(head, stamps, []))].sum()
        # A date alone does not say when on that day the log began.
        if first > _DATED and np.nansum(head[:, list(stamps)] % DAY):
            return float(first - head[0, times[0].columns[0]] * times[0].clock.scale)
    starts = (stamp_seconds(each.start, layout.rows.date_order) for each in layout.columns)
    return next(filter(np.isfinite, starts), None)


def _ends_in_mid_row(text: LongText, delimiter: str) -> bool:
    """Whether the last line has no line end and is shaped unlike those before it."""
    lines = text.excerpt(text.size - _TAIL_BYTES, _TAIL_BYTES).split("\n")[-9:]
    if len(lines) < 3 or not re.match(r'\s*"?[-+]?\d', lines[-1]):
        return False
    *before, last = (
        line.strip().split(None if delimiter == SPACES else delimiter) for line in lines
    )
    if len(last) != len(before[-1]):
        return len(last) < len(before[-1])
    # Only a file of fixed decimals shows a cut within the last number.
    *tails, tail = (len(re.sub(r"^[-+\s]*\d*", "", row[-1])) for row in (*before, last) if row)
    return len(tails) >= 8 and len(set(tails)) == 1 and tail < tails[0]
