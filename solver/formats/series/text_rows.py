"""Long tables of channels, such as logs: the header is read once and the rows in blocks."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files import open_input
from solver.core.numbers import DecimalMark
from solver.core.progress import SILENT, Progress
from solver.core.units import grouped
from solver.formats.limits import MAX_LINE_CHARACTERS
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.columns import Heading
from solver.formats.tables.grid import SPACES, CellGrid, decimal_mark, split_line, text_grid
from solver.formats.tables.header import find_header
from solver.formats.tables.numbers import to_number
from solver.formats.tables.text import encoding_of, read_bytes

_HEAD_BYTES, _TAIL_BYTES = 2**18, 2**14
_BLOCK_CHARACTERS = 2**21
_YEAR_LAST = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d{4})\b")
_STAMP = re.compile(
    r"(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)[ T]+)?(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)? ?([AP]M)?(\S*)"
)


@dataclass(frozen=True)
class LogLayout:
    """How a long text table is written. `stamps` are the columns of dates and clock times."""

    path: Path
    headings: tuple[Heading, ...]
    encoding: str
    delimiter: str
    decimal: DecimalMark
    first_line: int
    stamps: tuple[int, ...]
    month_first: bool = False


def sniff_log(path: str | Path, options: ImportOptions = NO_OPTIONS) -> LogLayout:
    """Reads only the start of the file. Columns with no heading are named `column N`."""
    grid = text_grid(path, _HEAD_BYTES)
    header = find_header(grid)
    first = grid.rows[header.start]
    unnamed = (Heading("", ""),) * (len(first) - len(header.headings))
    headings = tuple(
        heading if heading.name else Heading(f"column {number}", f"column {number}", heading.unit)
        for number, heading in enumerate(header.headings + unnamed, 1)
    )
    month_first = _is_month_first(grid, header.start, path)
    seconds = (_seconds(str(cell), month_first) for cell in first)
    stamps = tuple(at for at, value in enumerate(seconds) if np.isfinite(value))
    encoding = encoding_of(read_bytes(path, _HEAD_BYTES))
    decimal, line = decimal_mark(grid, header.start, options), grid.lines[header.start]
    delimiter = str(grid.delimiter)
    return LogLayout(Path(path), headings, encoding, delimiter, decimal, line, stamps, month_first)


def _is_month_first(grid: CellGrid, start: int, path: str | Path) -> bool:
    """Of two readings of `01/02/2026`, the one in which the log's ends are valid and closest."""
    cells = (str(cell) for cell in grid.rows[start] if ":" in str(cell))
    first = next(filter(None, map(_YEAR_LAST.match, cells)), None)
    if first is None or first[2] == ".":
        return False
    with open_input(path) as stream:
        stream.seek(max(Path(path).stat().st_size - _TAIL_BYTES, 0))
        tail = stream.read().replace(b"\0", b"").decode("latin-1")
    last = [first, *_YEAR_LAST.finditer(tail)][-1]
    spans = [
        _seconds(f"{last[0]} 0:00", way) - _seconds(f"{first[0]} 0:00", way)
        for way in (False, True)
    ]
    return spans[1] >= 0 and not 0 <= spans[0] <= spans[1]


def read_row_blocks(
    layout: LogLayout, columns: Sequence[int] | None = None, progress: Progress = SILENT
) -> Iterator[Floats]:
    """Blocks of rows by `columns`, in the file's own units; dates and times become seconds.

    A cell that is missing or not a number is NaN, for the caller to report or refuse. Lines
    with no number at all, such as notes and repeated headings, are left out.
    """
    wanted = list(range(len(layout.headings)) if columns is None else columns)
    with (
        open_input(layout.path) as raw,
        io.TextIOWrapper(raw, layout.encoding, "replace") as stream,
    ):
        size = max(layout.path.stat().st_size, 1)
        for _ in range(layout.first_line - 1):
            stream.readline(MAX_LINE_CHARACTERS + 1)
        while text := stream.read(_BLOCK_CHARACTERS):
            rest = stream.readline(MAX_LINE_CHARACTERS)
            if len(rest) == MAX_LINE_CHARACTERS and rest.strip("\0"):
                cause = f"a line is over the limit of {grouped(MAX_LINE_CHARACTERS)} characters"
                raise InputError(cause, file=layout.path)
            block = _block((text + rest).rstrip("\0"), layout, wanted, progress)
            progress.report(raw.tell() / size, f"Reading {layout.path.name}")
            if len(block):
                yield block


def _block(text: str, layout: LogLayout, columns: list[int], progress: Progress) -> Floats:
    """NumPy parses clean text; around a fault, the text is halved down to a few lines."""
    progress.check()
    grouped = layout.decimal == "comma" and "." in text and not layout.stamps
    if not grouped:
        with suppress(ValueError):
            return _clean_block(text, layout, columns)
        if (filled := _gaps_filled(text, layout.delimiter)) != text:
            with suppress(ValueError):
                block = _clean_block(filled, layout, columns)
                if not np.isnan(block).all(axis=1).any():
                    return block
    middle = text.find("\n", len(text) // 2) + 1
    if len(text) > 20_000 and 0 < middle < len(text):
        halves = (text[:middle], text[middle:])
        return np.concatenate([_block(half, layout, columns, progress) for half in halves])
    rows = (_row(line, layout) for line in text.split("\n"))
    kept = [row[columns] for row in rows if not np.isnan(row).all()]
    return np.array(kept).reshape(-1, len(columns))


def _gaps_filled(text: str, mark: str) -> str:
    """A failed gauge leaves an empty cell in every row, which should not slow the whole log."""
    if mark == SPACES:
        return text
    for _ in range(2):
        text = text.replace(mark + mark, f"{mark}nan{mark}")
    return text.replace(f"{mark}\n", f"{mark}nan\n").replace(f"\n{mark}", f"\nnan{mark}")


def _clean_block(text: str, layout: LogLayout, columns: list[int]) -> Floats:
    seconds = partial(_seconds, month_first=layout.month_first)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # An empty block.
        block = np.loadtxt(
            io.StringIO(text.replace(",", ".") if layout.decimal == "comma" else text),
            delimiter=None if layout.delimiter == SPACES else layout.delimiter,
            usecols=columns,
            converters=dict.fromkeys(set(layout.stamps) & set(columns), seconds) or None,
            quotechar='"',
            ndmin=2,
        )
    block[np.isinf(block)] = np.nan
    return block.reshape(-1, len(columns))


def _row(line: str, layout: LogLayout) -> Floats:
    row = np.full(len(layout.headings), np.nan)
    if not line.lstrip().startswith("#"):
        for at, cell in enumerate(split_line(line, layout.delimiter)[: row.size]):
            stamp = at in layout.stamps
            value = _seconds(cell, layout.month_first) if stamp else to_number(cell, layout.decimal)
            if value is not None and np.isfinite(value):
                row[at] = value
    return row


def _seconds(stamp: str, month_first: bool) -> float:
    """A date and time as seconds since 1970; a time alone, since midnight."""
    stamp = stamp.strip().replace(",", ".")
    if date := _YEAR_LAST.match(stamp):
        month, day = (date[1], date[3]) if month_first else (date[3], date[1])
        stamp = f"{date[4]}-{month}-{day}{stamp[date.end() :]}"
    if (parts := _STAMP.fullmatch(stamp.upper())) is None:
        return np.nan
    year, month, day, hour, minute, second, half, zone = parts.groups("")
    hours = int(hour) % 12 + 12 * (half == "PM") if half else int(hour)
    calendar = f"{year}-{month:0>2}-{day:0>2}" if year else "1970-01-01"
    try:
        moment = datetime.fromisoformat(f"{calendar} {hours:02}:{minute}{second}{zone}")
    except ValueError:
        return np.nan
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
