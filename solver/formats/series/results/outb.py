"""OpenFAST's binary output, .outb, in its four layouts."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files import open_input
from solver.core.units import grouped
from solver.formats.series.blocks import SampleBlock, block_rows
from solver.formats.series.series_file import (
    MAX_CHANNELS,
    SeriesFile,
    read_array,
)

_PACKED_TIME, _UNPACKED, _NAME_LENGTH = 1, 3, 4


class _OutbHeader(NamedTuple):
    layout: int
    steps: int
    clock: tuple[float, float]  # Scale and offset of packed times, or else the start and the step.
    scale: Floats
    offset: Floats
    names: list[str]
    units: list[str]
    end: int


def open_outb(path: Path) -> SeriesFile:
    with open_input(path) as stream:
        size = path.stat().st_size
        try:
            header = _read_header(stream, size)
        except (struct.error, ValueError):
            raise InputError("is not an OpenFAST .outb file, or is damaged", file=path) from None
    width = len(header.names)
    kind = np.dtype("<f8" if header.layout == _UNPACKED else "<i2")
    start = header.end + (4 * header.steps if header.layout == _PACKED_TIME else 0)
    steps = min(header.steps, max(size - start, 0) // (kind.itemsize * width))

    def read(channels: Sequence[int]) -> Iterator[SampleBlock]:
        chosen = list(channels)
        for first in range(0, steps, block_rows(width)):
            rows = min(block_rows(width), steps - first)
            place = start + first * width * kind.itemsize
            packed = read_array(path, kind, rows * width, place).reshape(rows, width)
            with np.errstate(all="ignore"):
                values = (packed[:, chosen] - header.offset[chosen]) / header.scale[chosen]
                time = _times(path, header, first, rows)
            yield SampleBlock(time, values, (first + rows) / steps)

    cut = (
        f"{path.name} is cut off: it contains {grouped(steps)} of its "
        f"{grouped(header.steps)} time steps."
    )
    warnings = [cut] if steps < header.steps else []
    return SeriesFile(path, tuple(header.names), tuple(header.units), read, warnings)


def _times(path: Path, header: _OutbHeader, first: int, rows: int) -> Floats:
    if header.layout == _PACKED_TIME:
        packed = read_array(path, "<i4", rows, header.end + 4 * first)
        return (packed - header.clock[1]) / header.clock[0]
    return header.clock[0] + header.clock[1] * np.arange(first, first + rows, dtype=float)


def _read_header(stream: BinaryIO, size: int) -> _OutbHeader:
    def take(code: str) -> tuple:
        if not 0 <= struct.calcsize(code) <= size:
            raise ValueError
        return struct.unpack(code, stream.read(struct.calcsize(code)))

    (layout,) = take("<h")
    (length,) = take("<h") if layout == _NAME_LENGTH else (10,)
    channels, steps, *clock = take("<iidd")
    if not (1 <= layout <= 4 and 1 <= channels <= MAX_CHANNELS and steps >= 0 and length > 0):
        raise ValueError
    scale, offset = np.ones(channels), np.zeros(channels)
    if layout != _UNPACKED:
        scale, offset = np.array(take(f"<{2 * channels}f")).reshape(2, -1)
    take(f"{take('<i')[0]}s")
    labels = [text.decode("latin-1").strip() for text in take(f"{length}s" * 2 * (channels + 1))]
    names, units = labels[1 : channels + 1], [unit.strip("()") for unit in labels[channels + 2 :]]
    return _OutbHeader(
        layout, steps, (clock[0], clock[1]), scale, offset, names, units, stream.tell()
    )
