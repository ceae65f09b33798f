"""National Instruments TDMS logs, through npTDMS."""

import logging
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from nptdms import TdmsChannel, TdmsFile
from nptdms.log import log_manager

from solver.core.arrays import Floats
from solver.core.errors import InputError, SpanwiseError
from solver.core.files import open_input
from solver.core.units import grouped
from solver.formats.series.blocks import SampleBlock, block_rows
from solver.formats.series.series_file import SeriesFile, distinct, is_time
from solver.formats.tables.quantities import TIME

_LEAD_IN = 28
_BIG_ENDIAN = 1 << 6

log_manager.set_level(logging.ERROR)  # What it would print is reported as warnings here.


def open_tdms(path: Path) -> SeriesFile:
    with _opened(path) as file:
        listed = _signals(file)
        names = [channel.name for channel in listed]
        if len(set(names)) < len(names):
            names = [f"{channel.group_name}/{channel.name}" for channel in listed]
        units = tuple(str(channel.properties.get("unit_string", "")) for channel in listed)
        timed = any(_step(channel) or _clock(file, channel) is not None for channel in listed)
    cut = f"{path.name} is cut off: it was not closed, and its last segment is incomplete."
    warnings = [cut] if _is_unfinished(path) else []

    def read(channels: Sequence[int]) -> Iterator[SampleBlock]:
        with _opened(path) as file:
            signals = _signals(file)
            yield from _blocks(file, [signals[at] for at in channels], path, warnings)

    return SeriesFile(path, distinct(names), units, read, warnings, timed)


@contextmanager
def _opened(path: Path) -> Iterator[TdmsFile]:
    try:
        # From a stream, so that a stale .tdms_index beside the file is not used.
        with open_input(path) as stream, TdmsFile.open(stream) as file:
            yield file
    except (SpanwiseError, MemoryError):
        raise
    except Exception as error:  # npTDMS raises every kind, the base class too, on a damaged file.
        raise InputError(f"is not a readable TDMS file ({error})", file=path) from error


def _signals(file: TdmsFile) -> list[TdmsChannel]:
    every = (channel for group in file.groups() for channel in group.channels())
    return [c for c in every if len(c) and c.dtype.kind in "fiub" and not is_time(c.name)]


def _step(channel: TdmsChannel) -> float:
    """Zero if it is not known. LabVIEW writes an increment of 1 where it knows none."""
    step = float(channel.properties.get("wf_increment", 0))
    return step if step > 0 and step != 1 else 0.0


def _clock(file: TdmsFile, channel: TdmsChannel) -> TdmsChannel | None:
    beside = file[channel.group_name].channels()
    clocks = [c for c in beside if c.dtype.kind == "M" or is_time(c.name)]
    return next((c for c in clocks if c.dtype.kind in "Mfiu" and 2 * len(c) > len(channel)), None)


def _blocks(
    file: TdmsFile, channels: list[TdmsChannel], path: Path, warnings: list[str]
) -> Iterator[SampleBlock]:
    steps = set(map(_step, channels)) - {0.0}
    if len(steps) > 1:
        raise InputError("the chosen channels were sampled at different rates", file=path)
    length = max(map(len, channels))
    warnings += [
        f"{path.name}: channel {channel.name} ends after {grouped(len(channel))} of "
        f"{grouped(length)} samples."
        for channel in channels
        if len(channel) < length
    ]
    clock, step = _clock(file, channels[0]), next(iter(steps), 0.0)
    for first in range(0, length, block_rows(len(channels))):
        rows = min(block_rows(len(channels)), length - first)
        values = np.column_stack([_piece(channel, first, rows) for channel in channels])
        time = np.arange(first, first + rows).astype(float) * step if step > 0 else None
        if clock is not None:
            unit = TIME.parse(str(clock.properties.get("unit_string", "s")))
            time = _piece(clock, first, rows) * (unit[1] if unit else 1.0)
        yield SampleBlock(time, values, (first + rows) / length)


def _piece(channel: TdmsChannel, first: int, rows: int) -> Floats:
    piece = np.full(rows, np.nan)
    if first < len(channel):
        data = channel.read_data(first, rows)
        if data.dtype.kind == "M":
            data = (data - np.datetime64(0, "s")) / np.timedelta64(1, "s")
        piece[: data.size] = data
    return piece


def _is_unfinished(path: Path) -> bool:
    """Whether the segments fail to end where the file does; npTDMS passes over a cut lead-in."""
    size, place = path.stat().st_size, 0
    with open_input(path) as stream:
        while place + _LEAD_IN <= size:
            stream.seek(place)
            lead = stream.read(_LEAD_IN)
            order = ">" if lead[4] & _BIG_ENDIAN else "<"
            place += _LEAD_IN + struct.unpack_from(f"{order}Q", lead, 12)[0]
    return place != size
