"""National Instruments TDMS logs: each channel with its time."""

import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files import open_input
from solver.core.units import grouped
from solver.formats.options import ImportOptions
from solver.formats.series.blocks import SampleBlock, block_rows, from_sample
from solver.formats.series.clocks import (
    LABVIEW_EPOCH,
    Clock,
    is_time,
    numeric_clock,
    rises,
    stamp_clock,
)
from solver.formats.series.logs.tdms_channels import Channel, scale_of, survey
from solver.formats.series.logs.tdms_samples import Samples, Waveform
from solver.formats.series.logs.tdms_segments import Segments
from solver.formats.series.series_file import SeriesFile, distinct

_FIRST_SAMPLES = 20_000


class _File:
    def __init__(self, path: Path, growing: bool) -> None:
        self.path, self.growing, self.size = path, growing, path.stat().st_size
        with self.segments() as segments:
            self.channels = survey(segments)
            self.end = segments.end
        if not self.channels:
            raise InputError("is not a readable TDMS file, or holds no samples", file=path)

    @contextmanager
    def segments(self) -> Iterator[Segments]:
        try:
            with open_input(self.path) as stream:
                yield Segments(stream, self.size, self.growing)
        except (
            struct.error,
            LookupError,
            ValueError,
            TypeError,
            ArithmeticError,
            StopIteration,
        ) as error:
            raise InputError(
                "is not a readable TDMS file: it is damaged", file=self.path
            ) from error

    def blocks(
        self, channels: list[Channel], first: int, length: int, waveform: Waveform | None = None
    ) -> Iterator[SampleBlock]:
        """Scaled values up to the sample `length`, with NaN beyond a channel's end."""
        listed = sorted(dict.fromkeys(channels), key=lambda each: each.cohort)
        scales = [
            (at, scale) for at, each in enumerate(listed) if (scale := scale_of(each, self.path))
        ]
        cohorts = [
            [c for c in listed if c.cohort == n] for n in dict.fromkeys(c.cohort for c in listed)
        ]
        order = [listed.index(each) for each in channels]
        with self.segments() as segments:
            samples = Samples(
                segments, [[c.path for c in each] for each in cohorts], first, waveform
            )
            for start in range(first, length, block_rows(len(listed))):
                rows, top = min(block_rows(len(listed)), length - start), 0
                values = np.empty((len(listed), rows))
                for at, cohort in enumerate(cohorts):
                    count, part = (
                        max(cohort[0].length - start, 0),
                        values[top : (top := top + len(cohort))],
                    )
                    samples.fill(at, part[:, :count])
                    part[:, count:] = np.nan
                with np.errstate(all="ignore"):
                    for at, scale in scales:
                        values[at] = scale(values[at])
                values = values if listed == channels else values[order]
                time = waveform.times(start, rows) if waveform else None
                yield SampleBlock(time, values.T, (start + rows) / length)

    def first_values(self, channel: Channel) -> Floats:
        return next(self.blocks([channel], 0, min(channel.length, _FIRST_SAMPLES))).values[:, 0]


def open_tdms(
    path: Path, options: ImportOptions, growing: bool = False, timed: bool = True
) -> SeriesFile:
    file = _File(path, growing)
    told = options.columns.get("time", "").casefold()
    times = [each for each in file.channels if _holds_time(each, file, told)]
    listed = [each for each in file.channels if each not in times and not each.is_stamps]
    clocks = {each: _clock(each, file, options) for each in times} if timed else {}
    timers = [_timer(each, list(clocks), listed) for each in listed]
    starts = {t: clocks[t].epoch if t in clocks else t.start for t in timers if t is not None}
    epoch = next(iter(starts.values()), None)

    def seek(chosen: Sequence[int], first: int = 0) -> Iterator[SampleBlock]:
        channels, timer = [listed[at] for at in chosen], timers[chosen[0]]
        length = _length(channels + [each for each in clocks if each is timer], series, growing)
        if timer is None:
            return file.blocks(channels, first, length)
        later = 0.0 if epoch is None else (starts[timer] or epoch) - epoch
        if timer not in clocks:
            waveform = Waveform(timer.path, timer.step, later + timer.offset)
            return file.blocks(channels, first, length, waveform)
        skipped = first if clocks[timer].is_plain else 0
        blocks = file.blocks([*channels, timer], skipped, min(length, timer.length))
        read = (SampleBlock(values[:, -1], values[:, :-1], done) for _, values, done in blocks)
        moved = (
            b._replace(time=b.time + later)
            for b in clocks[timer].applied(read)
            if b.time is not None
        )
        return from_sample(moved, first - skipped)

    names = [each.name for each in listed]
    if len(set(names)) < len(names):
        names = [f"{each.group}/{each.name}" for each in listed]
    keys = [t if t is None or t in clocks else _waveform_key(t, epoch) for t in timers]
    series = SeriesFile(
        path,
        distinct(names),
        tuple(each.unit for each in listed),
        seek,
        has_time=any(timers),
        epoch=epoch,
        seek=seek,
        clocks=tuple(map(keys.index, keys)),
    )
    if file.end < file.size and not growing:
        lost = "it was not closed, and its last segment is incomplete"
        if 0 < file.end < 0.9 * file.size - 2**16:
            lost = f"its segments are incomplete after {file.end / file.size:.0%} of its length"
        series.warnings.append(f"{path.name} is cut off: {lost}.")
    for clock in clocks.values():
        if clock.note:
            series.warn(clock.note)
    return series


def _holds_time(channel: Channel, file: _File, told: str) -> bool:
    if told:
        return told in (channel.name.casefold(), f"{channel.group}/{channel.name}".casefold())
    if channel.is_stamps or not is_time(channel.name, channel.unit):
        return channel.is_stamps
    return len(channel.name) > 1 or rises(file.first_values(channel))


def _clock(channel: Channel, file: _File, options: ImportOptions) -> Clock:
    values = file.first_values(channel)
    if not channel.is_stamps:
        clock = numeric_clock(channel.name, channel.unit, values, options, file.path)
        return clock if clock.epoch or not channel.start else replace(clock, epoch=channel.start)
    clock = stamp_clock(values + LABVIEW_EPOCH)
    return replace(clock, origin=float(values[0]))


def _timer(channel: Channel, times: list[Channel], listed: list[Channel]) -> Channel | None:
    """The time channel that goes with a channel, or else the channel whose waveform it shares."""

    def unlike(other: Channel) -> int:
        return abs(other.length - channel.length)

    beside = [each for each in times if each.group == channel.group]
    fitting = [
        each
        for each in beside
        if unlike(each) <= max(each.tail, channel.tail)
        and 2 * each.length > channel.length
        and (not channel.step or 10 * unlike(each) < each.length)
    ]
    if fitting or channel.step:
        return min(fitting, key=unlike, default=channel)
    others = [c for c in listed if c.step and c.group == channel.group and not unlike(c)]
    others += [each for each in times if not unlike(each)]
    return next(iter(others + [each for each in beside if each.length > channel.length]), None)


def _waveform_key(channel: Channel, epoch: float | None) -> tuple[float, int]:
    start = (channel.start or epoch or 0.0) - (epoch or 0.0) + channel.offset
    return float(f"{channel.step:.9g}"), round(start / channel.step)


def _length(channels: list[Channel], series: SeriesFile, growing: bool) -> int:
    """While the file grows, channels that are only one write behind are waited for."""
    length = max(each.length for each in channels)
    if growing:
        length = min(each.length for each in channels if each.length + each.tail >= length)
    for each in channels:
        if each.changed:
            cause = f'the property {each.changed} of "{each.name}" changes within the file'
            raise InputError(f"{cause}; save each part as a file of its own", file=series.path)
        if each.length < length:
            counts = f"{grouped(each.length)} of {grouped(length)}"
            series.warn(f"channel {each.name} ends after {counts} samples.")
    return length
