"""Time responses in the Universal File Format: data set 58 as text, and 58b in binary."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files import open_input
from solver.core.units import grouped
from solver.formats.series.blocks import SampleBlock, block_rows, rows_of
from solver.formats.series.clocks import seconds_per
from solver.formats.series.series_file import SeriesFile, distinct, read_array
from solver.formats.tables.numbers import to_number

UFF = re.compile(r"\s*-1[ \t]*\r?\n +\d{2,4}(b.*|[ \t]*)\r?\n")
_DELIMITER = re.compile(rb"(?m)^ {0,4}-1[ \t]*\r?$")
_AFTER_BINARY = re.compile(rb"(?m) {4}-1 *\r?$")
_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|(?i:nan|inf(?:inity)?)|\*+")
_TIME_FUNCTIONS, _TIME_AXES, _REAL = (0, 1), (0, 1, 17), {2: "f4", 4: "f8"}
_DIRECTIONS = ("", "X", "Y", "Z", "RX", "RY", "RZ")
_PIECE_BYTES = 2**16


class _Function(NamedTuple):
    """`step` is None where each value follows its own time. `kind` is None for text."""

    title: str
    point: str
    unit: str
    length: int
    first: float
    step: float | None
    scale: float
    kind: np.dtype | None
    place: int
    end: int


def open_uff(path: Path) -> SeriesFile:
    with open_input(path) as stream:
        try:
            found = list(_functions(stream, path.stat().st_size))
        except (ValueError, IndexError):
            raise InputError("is a UFF file with a damaged data set 58", file=path) from None
    listed = [each for each in found if each is not None]
    if not listed:
        held = "only spectra or other functions" if found else "no data set 58"
        cause = f"is a UFF file with {held}; export the time responses as data set 58 or 58b"
        raise InputError(cause, file=path)
    # Uneven functions each have their own time.
    keys = [(f.length, f.first, f.step or -at, f.scale) for at, f in enumerate(listed)]

    def read(chosen: Sequence[int]) -> Iterator[SampleBlock]:
        lead, rows, done = listed[chosen[0]], block_rows(2 * len(chosen)), 0
        for parts in zip(*(_rows(path, listed[at], rows) for at in chosen), strict=False):
            count = min(min(map(len, parts)), lead.length - done)
            time = parts[0][:count, 0]
            if lead.step is not None:
                time = lead.first + lead.step * np.arange(done, done + count, dtype=float)
            done += count
            values = np.transpose([part[:count, -1] for part in parts])
            if count:
                yield SampleBlock(time * lead.scale, values, done / lead.length)
        if done < lead.length:
            series.warn(f"it is cut off after {grouped(done)} of {grouped(lead.length)} samples.")

    series = SeriesFile(
        path,
        _names(listed),
        tuple(each.unit for each in listed),
        read,
        clocks=tuple(map(keys.index, keys)),
    )
    if others := len(found) - len(listed):
        series.warn(f"functions that are not time responses were left out ({others} in all).")
    return series


def _names(listed: list[_Function]) -> tuple[str, ...]:
    """The first ID line, with the response point where that line does not tell them apart."""
    titles = [each.title for each in listed]
    return distinct(
        [
            each.title
            if each.title and titles.count(each.title) == 1
            else f"{each.title} {each.point}".strip() or f"function {at}"
            for at, each in enumerate(listed, 1)
        ]
    )


def _functions(stream: BinaryIO, size: int) -> Iterator[_Function | None]:
    """Each data set 58; None for one that is not a real function of time."""
    while line := stream.readline(200):
        if line.strip() != b"-1" or not (opening := stream.readline(200)).strip():
            continue
        number, lines = opening.split()[0].lower(), []
        if number in (b"58", b"58b"):
            lines = [_decoded(stream.readline(200)) for _ in range(11)]
        place = stream.tell()
        if number == b"58b":
            # Some writers miscount the bytes, but a value has at least four.
            stream.seek(min(place + 4 * int(lines[6].split()[1]), size))
        end = _pass_delimiter(stream, _AFTER_BINARY if number == b"58b" else _DELIMITER)
        if lines:
            yield _function(lines, opening if number == b"58b" else None, place, end)


def _pass_delimiter(stream: BinaryIO, delimiter: re.Pattern[bytes]) -> int:
    """Move beyond the next `-1` line, and return where it began or else where the file ends."""
    text = b""
    while more := stream.read(_PIECE_BYTES) + stream.readline(200):
        text = text[-16:] + more
        if found := delimiter.search(text):
            start = stream.tell() - len(text)
            stream.seek(start + found.end())
            return start + found.start()
    return stream.tell()


def _decoded(line: bytes) -> str:
    try:
        return line.decode().rstrip("\r\n")
    except UnicodeError:
        return line.decode("latin-1").rstrip("\r\n")


def _function(lines: list[str], binary: bytes | None, place: int, end: int) -> _Function | None:
    def label(text: str) -> str:
        return "" if text.strip().upper() == "NONE" else " ".join(text.split())

    point, form, across, up = lines[5:9]
    precision, length, even, first, step = map(
        float, _NUMBER.findall(form.replace("D", "E").encode())[:5]
    )
    scale = seconds_per(label(across[47:]) or "s")
    if int(point[:5]) not in _TIME_FUNCTIONS or int(across[:10]) not in _TIME_AXES:
        return None
    if precision not in _REAL or scale is None or length < 1 or (even and step <= 0):
        return None
    kind = None
    if binary:
        order, floats = binary.split()[1:3]
        if floats != b"2":  # Not IEEE 754.
            raise ValueError
        kind = np.dtype(("<" if order == b"1" else ">") + _REAL[int(precision)])
        if not even:  # The time may be single beside a double value.
            narrow = 0 <= end - place - 12 * length < 4
            kind = np.dtype([("time", f"{kind.str[0]}f4" if narrow else kind), ("value", kind)])
    node, way = (int(to_number(point[a:b].strip()) or 0) for a, b in ((41, 51), (51, 55)))
    axis = f"{'-' if way < 0 else '+'}{_DIRECTIONS[abs(way)]}" if 0 < abs(way) < 7 else ""
    where = " ".join(filter(None, (label(point[30:41]), f"{node or ''}{axis}")))
    spacing = step if even else None
    return _Function(
        label(lines[0]), where, label(up[47:]), int(length), first, spacing, scale, kind, place, end
    )


def _rows(path: Path, function: _Function, rows: int) -> Iterator[Floats]:
    """`rows` at a time, of the value alone or of the time and the value."""
    if (kind := function.kind) is None:
        yield from rows_of(_text_numbers(path, function), 1 if function.step else 2, rows)
        return
    length = min(function.length, (function.end - function.place) // kind.itemsize)
    for first in range(0, length, rows):
        data = read_array(
            path, kind, min(rows, length - first), function.place + first * kind.itemsize
        )
        yield np.column_stack([data[name] for name in kind.names] if kind.names else [data]).astype(
            float
        )


def _text_numbers(path: Path, function: _Function) -> Iterator[Floats]:
    """A negative number that fills its field touches the one before it."""
    place = function.place
    while place < function.end:
        with open_input(path) as stream:
            stream.seek(place)
            text = stream.read(min(_PIECE_BYTES, function.end - place))
        if not (text := text[: text.rfind(b"\n") + 1]):
            return
        place += len(text)
        cells = _NUMBER.findall(text.replace(b"D", b"E").replace(b"d", b"e"))
        yield np.array([b"nan" if cell[:1] == b"*" else cell for cell in cells], dtype=float)
