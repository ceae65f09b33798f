"""HBM catman's binary files, after HBM's table of the format. Each channel is stored whole."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files import open_input
from solver.core.units import DAY
from solver.formats.series.blocks import SampleBlock, block_rows
from solver.formats.series.clocks import SERIAL_EPOCH, is_time, rises, seconds_per
from solver.formats.series.series_file import SeriesFile, distinct, read_array

_VERSIONS = range(5006, 5013)
_OVERFLOW = -1e6
_KINDS = {0: "<f8", 1: "<f4", 2: "<i2"}
_EXTENDED_HEADER, _EXPORT_FORMAT = 148, 140


class _Channel(NamedTuple):
    """`start` is a serial date, and `step` is seconds or 0. The data begin at the byte `place`."""

    name: str
    unit: str
    length: int
    kind: np.dtype | None
    start: float
    step: float
    place: int
    size: int

    def values(self, path: Path, first: int, rows: int) -> Floats:
        assert self.kind is not None
        packed = self.kind.kind == "i"
        place = self.place + 16 * packed + first * self.kind.itemsize
        values = read_array(path, self.kind, rows, place).astype(float)
        if packed:
            least, most = read_array(path, "<f8", 2, self.place)
            values = least + values * (most - least) / 32767
        return values


def is_catman(head: bytes) -> bool:
    return len(head) > 8 and int.from_bytes(head[:2], "little") in _VERSIONS and b"\0" in head[2:8]


def open_catman(path: Path) -> SeriesFile:
    with open_input(path) as stream:
        try:
            every = _read_header(stream)
        except (struct.error, ValueError):
            cause = "is a catman file whose header is damaged, cut off or from before catman 5"
            raise InputError(cause, file=path) from None
    size = path.stat().st_size
    numeric = [each for each in every if each.kind is not None and each.length]
    whole = [each for each in numeric if each.place + each.size <= size]
    times = [each for each in whole if _holds_time(each, path)]
    listed = [each for each in whole if each not in times]
    if not listed:
        raise InputError("is a catman file with no samples, or is cut off", file=path)
    axes = [_time_axis(each, times, path) for each in listed]
    keys = [(each.length, *axis) for each, axis in zip(listed, axes, strict=True)]

    def seek(chosen: Sequence[int], first: int = 0) -> Iterator[SampleBlock]:
        length, column, origin, step = keys[chosen[0]]
        for start in range(first, length, block_rows(len(chosen))):
            rows = min(block_rows(len(chosen)), length - start)
            values = np.transpose([listed[at].values(path, start, rows) for at in chosen])
            time = origin + step * np.arange(start, start + rows, dtype=float) if step else None
            if column:
                time = column.values(path, start, rows) * (seconds_per(column.unit) or 1) + origin
            yield SampleBlock(time, values, (start + rows) / length)

    start = listed[0].start * DAY + SERIAL_EPOCH
    series = SeriesFile(
        path,
        distinct([each.name for each in listed]),
        tuple(each.unit for each in listed),
        seek,
        has_time=any(column or step for column, _, step in axes),
        epoch=start if 0 < start < 1e10 else None,
        seek=seek,
        clocks=tuple(map(keys.index, keys)),
        own_marker=_OVERFLOW,
    )
    if lost := len(numeric) - len(whole):
        series.warnings.append(f"{path.name} is cut off: {lost} of its channels are incomplete.")
    return series


def _holds_time(channel: _Channel, path: Path) -> bool:
    if not seconds_per(channel.unit):
        return False
    return is_time(channel.name) or rises(channel.values(path, 0, min(channel.length, 2000)))


def _time_axis(
    channel: _Channel, times: list[_Channel], path: Path
) -> tuple[_Channel | None, float, float]:
    """A time channel and what to add to it, or else the first time and the step.

    A time channel of 2 or 4 bytes is too coarse for a long log, so even steps are used wherever
    they end where it does.
    """
    column = next((each for each in times if each.length == channel.length), None)
    if column is None:
        return None, 0.0, channel.step
    first, last = (
        float(column.values(path, at, 1)[0]) * (seconds_per(column.unit) or 1)
        for at in (0, column.length - 1)
    )
    is_date, step = first > 1e9, channel.step or column.step
    coarse = column.kind is not None and column.kind.itemsize < 8
    slack = step + (256 if is_date and coarse else 1e-4 * abs(last) * coarse)
    if step and abs(last - first - step * (column.length - 1)) <= slack:
        return None, 0.0 if is_date else first, step
    return column, -first if is_date else 0.0, 0.0


def _read_header(stream: BinaryIO) -> list[_Channel]:
    def take(code: str) -> tuple:
        if struct.calcsize(f"<{code}") > 2**20:
            raise ValueError
        return struct.unpack(f"<{code}", stream.read(struct.calcsize(f"<{code}")))

    def text(code: str = "h") -> bytes:
        return bytes(take(f"{take(code)[0]}s")[0])

    _, place = take("hi")
    for _ in range(33):  # The comment and the reserved strings.
        text()
    (count,) = take("h")
    take(f"{count + 2}i")
    channels = []
    for _ in range(count):
        _, length = take("hi")
        name, unit, _ = (_decoded(text()) for _ in range(3))
        form, width, created = take("hhd")
        extended = text("i")
        take(f"{take('3B')[2]}dh")  # The user's scale, which the stored values include.
        text()
        text("i")
        start, step = struct.unpack_from("<dd", extended)
        export = extended[_EXPORT_FORMAT] if len(extended) >= _EXTENDED_HEADER else 0
        if length < 0 or export not in _KINDS:
            raise ValueError
        kind = np.dtype(_KINDS[export or int(form == 4)]) if form in (0, 4) else None
        size = length * (kind.itemsize if kind else width) + 16 * (kind == "<i2" and length > 0)
        step = step / 1000 if 0 < step < 1e12 else 0.0
        channels.append(_Channel(name, unit, length, kind, start or created, step, place, size))
        place += size
    if channels and stream.tell() > channels[0].place:
        raise ValueError
    return channels


def _decoded(text: bytes) -> str:
    try:
        return " ".join(text.decode().replace("\0", "").split())
    except UnicodeError:
        return " ".join(text.decode("cp1252", "replace").replace("\0", "").split())
