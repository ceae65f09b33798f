"""A text table of channels against time: a CSV log, or OpenFAST's .out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.files import open_input
from solver.core.progress import Progress
from solver.core.units import DAY
from solver.formats import registry
from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.series.series_file import SampleBlock, SeriesFile, distinct, is_time
from solver.formats.series.text_rows import LogLayout, read_row_blocks, sniff_log
from solver.formats.tables.grid import SPACES
from solver.formats.tables.quantities import TIME
from solver.formats.tables.text import read_bytes

_TAIL_BYTES = 2**16


def open_text_log(path: Path, options: ImportOptions, growing: bool = False) -> SeriesFile:
    layout = _sniff(path, options)
    if registry.OPENFAST_TEXT.matches(path) and layout.delimiter == "\t":
        layout = replace(layout, delimiter=SPACES)
    clocks, scale = _clock(layout)
    cut, warnings = _ends_in_mid_row(layout), []
    if growing:
        with open_input(path) as stream:
            stream.seek(max(path.stat().st_size - 4, 0))
            cut = not stream.read().rstrip(b"\0").endswith((b"\n", b"\r"))
    elif cut:
        warnings.append(f"{path.name} is cut off in its last row, which was left out.")
    if not clocks and _starts_with_even_steps(layout):
        clocks = [0]
        warnings.append(
            f"{path.name} has no headings. Its first column increases in equal steps, and is "
            "taken as time in seconds."
        )
    columns = [at for at in range(len(layout.headings)) if at not in (*clocks, *layout.stamps)]

    def read(channels: Sequence[int]) -> Iterator[SampleBlock]:
        days, before = 0, None
        for rows, done in _whole_rows(layout, [*clocks, *(columns[at] for at in channels)], cut):
            time = rows[:, 0] * scale if clocks else None
            if time is not None and layout.stamps and np.nanmax(time, initial=0) < DAY:
                # A clock with no date starts again at midnight.
                passed = days + np.cumsum(np.diff(time, prepend=before or time[0]) < -DAY / 2)
                days, before, time = passed[-1], time[-1], time + passed * DAY
            yield SampleBlock(time, rows[:, len(clocks) :], done)

    first = next(read_row_blocks(layout, clocks), np.zeros((1, 1))) if layout.stamps else None
    return SeriesFile(
        path,
        distinct([layout.headings[at].name for at in columns]),
        tuple((layout.headings[at].unit or "").strip("()[]") for at in columns),
        read,
        warnings,
        bool(clocks),
        0.0 if first is not None and first[0, 0] > 1e8 else None,
    )


def has_clock(path: Path, options: ImportOptions) -> bool:
    return bool(_clock(sniff_log(path, options.replace(decimal=options.decimal or "point")))[0])


def _sniff(path: Path, options: ImportOptions) -> LogLayout:
    """A logger does not group thousands, so where there is no comma 1.250 is a decimal."""
    try:
        return sniff_log(path, options)
    except NeedsChoice as doubt:
        if doubt.option != "decimal" or b"," in read_bytes(path, _TAIL_BYTES):
            raise
        return sniff_log(path, options.replace(decimal="point"))


def _starts_with_even_steps(layout: LogLayout) -> bool:
    """Whether two columns with no headings are a clock and a channel."""
    if len(layout.headings) != 2 or layout.headings[0].name != "column 1":
        return False
    steps = np.diff(next(read_row_blocks(layout, [0]), np.empty((0, 1)))[:, 0])
    usual = np.median(steps) if steps.size else 0.0
    return bool(usual > 0 and np.allclose(steps, usual, rtol=0.1, atol=0))


def _clock(layout: LogLayout) -> tuple[list[int], float]:
    """The time column, if there is one, and its unit in seconds."""
    for at, heading in enumerate(layout.headings):
        unit = TIME.parse(heading.unit or "s")
        if at not in layout.stamps and unit and is_time(heading.name):
            return [at], unit[1]
    return list(layout.stamps[:1]), 1.0


def _whole_rows(layout: LogLayout, columns: list[int], cut: bool) -> Iterator[tuple[Floats, float]]:
    done = [0.0]
    position = Progress(on_report=lambda share, _: done.__setitem__(0, share))
    held = None
    for rows in read_row_blocks(layout, columns, position):
        if held is not None:
            yield held, done[0]
        held = rows
    if held is not None and len(held) > cut:
        yield held[: len(held) - cut], 1.0


def _ends_in_mid_row(layout: LogLayout) -> bool:
    """Whether the last line has no line end and is shaped unlike the two before it."""
    with open_input(layout.path) as stream:
        stream.seek(max(layout.path.stat().st_size - _TAIL_BYTES, 0) // 4 * 4)
        lines = stream.read().replace(b"\0", b"").split(b"\n")[-9:]
    if len(lines) < 3 or not re.match(rb'\s*"?[-+]?\d', lines[-1]):
        return False
    mark = None if layout.delimiter == SPACES else layout.delimiter.encode()
    *before, last = (line.strip().split(mark) for line in lines)
    if len(last) != len(before[-1]):
        return len(last) < len(before[-1])
    # Only a file of fixed decimals shows a cut within the last number.
    *tails, tail = (len(re.sub(rb"^[-+\s]*\d*", b"", row[-1])) for row in (*before, last) if row)
    return len(tails) >= 8 and len(set(tails)) == 1 and tail < tails[0]
