"""HAWC2 results: a .sel file that lists the channels, beside a .dat file in ASCII or binary."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files_read import note_read
from solver.core.units import grouped
from solver.formats.series.blocks import SampleBlock, block_rows
from solver.formats.series.clocks import is_time
from solver.formats.series.series_file import (
    SeriesFile,
    distinct,
    read_array,
)
from solver.formats.series.text.rows import LongText, number_rows
from solver.formats.tables.text import read_lines

_SIZES = re.compile(r"\s*(\d{1,12})\s+(\d{1,6})\s+(\d+\.?\d*)\s+(ASCII|BINARY)\s*", re.IGNORECASE)
_NAME, _UNIT, _NOTE = slice(12, 43), slice(43, 54), slice(54, None)


def sibling(path: Path, suffix: str) -> Path | None:
    """The file of the same name with another suffix, in either case."""
    found = (path.with_suffix(each) for each in (suffix, suffix.upper()))
    return next((each for each in found if each.is_file()), None)


def open_hawc2_results(path: Path) -> SeriesFile:
    index = sibling(path, ".sel") or path
    lines = read_lines(index)
    sizes = next(filter(None, map(_SIZES.fullmatch, lines)), None)
    rows = [line for line in lines if re.match(r"\s*\d+\s", line) and not _SIZES.fullmatch(line)]
    if sizes is None or not 0 < int(sizes[2]) == len(rows) or int(sizes[1]) == 0:
        raise InputError("is not a HAWC2 .sel file, or its channel list is cut off", file=index)
    data = sibling(index, ".dat")
    if data is None:
        raise InputError(f"its data file {index.stem}.dat is not in the same folder", file=index)
    note_read(data)
    scans, step = int(sizes[1]), float(sizes[3]) / int(sizes[1])
    warnings: list[str] = []
    if sizes[4].upper() == "ASCII":
        source = partial(number_rows, LongText(data), len(rows))
    else:
        source = partial(_binary_rows, data, scans, _scales(index, lines, len(rows)))
    listed = [at for at, row in enumerate(rows) if not is_time(row[_NAME].strip())]

    def read(channels: Sequence[int]) -> Iterator[SampleBlock]:
        # The packed time channel is too coarse to use, and the steps are even.
        first = 0
        for values in source([listed[at] for at in channels]):
            time = np.arange(first + 1, first + 1 + len(values)).astype(float) * step
            first += len(values)
            yield SampleBlock(time, values, first / scans)
        if first < scans:
            warnings.append(
                f"{data.name} is cut off: it has {grouped(first)} of {grouped(scans)} time steps."
            )

    names = distinct([" ".join(f"{rows[at][_NAME]} {rows[at][_NOTE]}".split()) for at in listed])
    units = tuple(rows[at][_UNIT].strip() for at in listed)
    return SeriesFile(index, names, units, read, warnings)


def _scales(index: Path, lines: list[str], count: int) -> Floats:
    try:
        start = next(at for at, line in enumerate(lines) if "scale factors" in line.lower())
        return np.array(lines[start + 1 : start + 1 + count], dtype=float).reshape(count)
    except (StopIteration, ValueError):
        raise InputError(f"does not list {count} scale factors", file=index) from None


def _binary_rows(data: Path, scans: int, scales: Floats, columns: list[int]) -> Iterator[Floats]:
    """The file holds one whole channel after another."""
    if data.stat().st_size < 2 * scans * (max(columns) + 1):
        whole = data.stat().st_size // (2 * scans)
        raise InputError(f"is cut off after channel {whole} of {scales.size}", file=data)
    for first in range(0, scans, block_rows(len(columns))):
        rows = min(block_rows(len(columns)), scans - first)
        packed = [read_array(data, "<i2", rows, 2 * (at * scans + first)) for at in columns]
        yield np.transpose(packed) * scales[columns]
