"""FLEX results, .int and .res: 16-bit values, named by a file `sensor` in the same folder."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from solver.core.errors import InputError
from solver.core.files import open_input
from solver.formats.series.blocks import SampleBlock, block_rows
from solver.formats.series.clocks import is_time
from solver.formats.series.series_file import MAX_CHANNELS, SeriesFile, distinct, read_array
from solver.formats.tables.numbers import to_number
from solver.formats.tables.text import read_lines

_COUNT_PLACE, _BY_CHANNEL, _VERSIONS = 76, 3, (0, 2, 3)


def is_flex(head: bytes) -> bool:
    """It has no signature, but a title and then a list of sensor numbers."""
    count = int.from_bytes(head[_COUNT_PLACE : _COUNT_PLACE + 4], "little")
    numbers = np.frombuffer(head[80 : 80 + 4 * count][: max(len(head) - 80, 0) // 4 * 4], "<i4")
    has_title = len(head) > 84 and min(head[28:68]) >= 32 and head[1:4] == b"\0\0\0"
    return has_title and 0 < count <= MAX_CHANNELS and bool(((numbers > 0) & (numbers < 1e5)).all())


def open_flex(path: Path) -> SeriesFile:
    with open_input(path) as stream:
        try:
            (count,) = struct.unpack_from("<i", stream.read(_COUNT_PLACE + 4), _COUNT_PLACE)
            if not 0 < count <= MAX_CHANNELS:
                raise ValueError
            *numbers, _, version = struct.unpack(f"<{count + 2}i", stream.read(4 * count + 8))
            start, step, *scales = struct.unpack(f"<{count + 2}f", stream.read(4 * count + 8))
        except (struct.error, ValueError):
            raise InputError("is not a FLEX result file, or is damaged", file=path) from None
        place = stream.tell()
    if version not in _VERSIONS or not step > 0:
        cause = f"is FLEX output of version {version}, which is not read; convert it to text"
        raise InputError(cause if version else "is not a FLEX result file", file=path)
    steps, rest = divmod(path.stat().st_size - place, 2 * count)
    if rest and version == _BY_CHANNEL:
        raise InputError("is cut off, so its channels cannot be told apart", file=path)
    start, step = (float(f"{each:.7g}") for each in (start, step))
    sensors = _sensors(path)
    labels = [sensors.get(number, (f"S{number:04}", "")) for number in numbers]
    listed = [
        at
        for at, (name, unit) in enumerate(labels)
        if not (unit and is_time(name.split()[0], unit))
    ]

    def seek(chosen: Sequence[int], first: int = 0) -> Iterator[SampleBlock]:
        columns = [listed[at] for at in chosen]
        for row in range(first, steps, block_rows(count)):
            rows = min(block_rows(count), steps - row)
            if version == _BY_CHANNEL:
                places = (place + 2 * (at * steps + row) for at in columns)
                packed = np.transpose([read_array(path, "<i2", rows, each) for each in places])
            else:
                every = read_array(path, "<i2", rows * count, place + 2 * row * count)
                packed = every.reshape(rows, count)[:, columns]
            time = start + step * np.arange(row, row + rows, dtype=float)
            yield SampleBlock(time, packed * np.take(scales, columns), (row + rows) / steps)

    names, units = distinct([labels[at][0] for at in listed]), tuple(labels[at][1] for at in listed)
    series = SeriesFile(path, names, units, seek, seek=seek)
    if rest:
        series.warnings.append(f"{path.name} is cut off in its last time step, which was left out.")
    if unnamed := sum(number not in sensors for number in numbers):
        series.warn(
            f'{unnamed} channels are in no "sensor" file beside it, and have no name or unit.'
        )
    return series


def _sensors(path: Path) -> dict[int, tuple[str, str]]:
    """Each line is a number, four constants of the transducer, the unit, and the name."""
    found = [each for each in path.parent.iterdir() if each.name.lower() == "sensor"]
    rows = [line.split() for each in found[:1] if each.is_file() for line in read_lines(each)[2:]]
    return {
        int(row[0]): (" ".join(row[6:]), row[5].strip("[]()"))
        for row in rows
        if len(row) > 6 and row[0].isdecimal() and to_number(row[1]) is not None
    }
