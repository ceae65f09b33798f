"""National Instruments TDMS logs: their channels, units, scales and time."""

import re
import struct
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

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
    seconds_per,
    stamp_clock,
)
from solver.formats.series.logs.tdms_samples import Samples, Waveform
from solver.formats.series.logs.tdms_segments import Layout, Metadata, Segments
from solver.formats.series.series_file import SeriesFile, distinct

_PATH = re.compile(r"(/'((?:[^']|'')*)')/'((?:[^']|'')*)'")
_DECISIVE = re.compile(r"wf_increment|unit_string|NI_Scale\[")
_SCALE_TYPE = re.compile(r"NI_Scale\[(\d+)\]_Scale_Type")
_SCALES = {"Linear", "Polynomial", "Table", "Strain", "RTD", "Thermistor", "Thermocouple", "Add"}
_SCALES |= {"Subtract", "AdvancedAPI", "Reciprocal"}
_FIRST_SAMPLES = 20_000


@dataclass(eq=False)
class _Channel:
    """Channels of one `cohort` have always been written together. `tail` is the last write."""

    path: str
    group: str
    name: str
    properties: dict[str, Any] = field(default_factory=dict)
    changed: str = ""
    length: int = 0
    tail: int = 0
    cohort: int = 0
    is_stamps: bool = False

    @property
    def unit(self) -> str:
        given = self.properties.get("unit_string") or self.properties.get("NI_UnitDescription")
        return str(given or "")

    @property
    def start(self) -> float | None:
        """Seconds since 1970. LabVIEW writes its own epoch where it knows no start."""
        stamp = self._number("wf_start_time") + LABVIEW_EPOCH
        return stamp if stamp > 0 else None

    @property
    def offset(self) -> float:
        return self._number("wf_start_offset") * self._scale

    @property
    def step(self) -> float:
        """Zero if it is not known."""
        return max(self._number("wf_increment"), 0.0) * self._scale

    @property
    def _scale(self) -> float:
        return seconds_per(str(self.properties.get("wf_xunit_string") or "s")) or 0.0

    def _number(self, name: str) -> float:
        value = self.properties.get(name)
        return float(value) if isinstance(value, int | float) and np.isfinite(value) else 0.0


class _File:
    def __init__(self, path: Path, growing: bool) -> None:
        self.path, self.growing, self.size = path, growing, path.stat().st_size
        with self.segments() as segments:
            self.channels = _survey(segments)
            self.end = segments.end
        _drop_default_increments(self.channels)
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
        self, channels: list[_Channel], first: int, length: int, waveform: Waveform | None = None
    ) -> Iterator[SampleBlock]:
        """Scaled values up to the sample `length`, with NaN beyond a channel's end."""
        listed = sorted(dict.fromkeys(channels), key=lambda each: each.cohort)
        scales = [
            (at, scale) for at, each in enumerate(listed) if (scale := _scale(each, self.path))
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

    def first_values(self, channel: _Channel) -> Floats:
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


def _survey(segments: Segments) -> list[_Channel]:
    """Every channel that has numbers, with its group's and the file's properties."""
    properties: dict[str, dict[str, Any]] = {}
    channels: dict[str, _Channel] = {}
    changed: dict[str, str] = {}
    chunks, tails, seen = Counter[Layout](), dict[Layout, int](), set[Metadata]()

    def settle() -> None:
        cohorts: dict[tuple, int] = {}
        for layout, count in chunks.items():
            for path, slot in layout.slots.items():
                if path not in channels and (parts := _PATH.fullmatch(path)):
                    names = (part.replace("''", "'") for part in parts.groups()[1:])
                    channels[path] = _Channel(path, next(names), next(names))
                each = channels[path]
                each.length, each.tail = (
                    each.length + count * slot.samples,
                    tails[layout] * slot.samples,
                )
                each.is_stamps = bool(slot.kind.names)
                each.cohort = hash((each.cohort, id(layout), slot.kind, slot.stride, slot.samples))
        for each in channels.values():
            each.cohort = cohorts.setdefault((each.cohort,), len(cohorts))
        chunks.clear()
        tails.clear()
        seen.clear()

    for run in segments:
        if run.metadata not in seen:
            seen.add(run.metadata)
            for path, given in run.metadata.properties.items():
                own = properties.setdefault(path, {})
                for name, value in given.items():
                    if (
                        name in own
                        and own[name] != value
                        and _DECISIVE.match(name)
                        and value == value
                        and _has_data(path, channels, chunks)
                    ):
                        changed[path] = name
                    if (
                        name not in own
                        or not name.startswith("wf_start")
                        or not _has_data(path, channels, chunks)
                    ):
                        own[name] = value
        if run.chunks:
            chunks[run.layout] += run.chunks * len(run.headers)
            tails[run.layout] = run.chunks
        if len(chunks) + len(seen) > 2000:
            settle()
    settle()
    for path, each in channels.items():
        group = path[: path.rindex(f"/'{each.name.replace(chr(39), chr(39) * 2)}'")]
        own = properties.get(path, {})
        shared = properties.get("/", {}) | properties.get(group, {})
        if any(name.startswith("NI_Scal") for name in own):
            shared = {name: value for name, value in shared.items() if not name.startswith("NI_")}
        each.properties, each.changed = shared | own, changed.get(path, "")
    return [channels[path] for path in properties if path in channels]


def _drop_default_increments(channels: list[_Channel]) -> None:
    """LabVIEW writes an increment of 1 where it knows none, so a step of 1 s needs support."""
    spans = {each.step * each.length for each in channels if each.step not in (0, 1)}
    for each in channels:
        agrees = any(abs(span - each.length) <= 1 + 0.05 * span for span in spans)
        if each.step == 1 and not (agrees or each.properties.get("wf_xunit_string")):
            each.properties["wf_increment"] = 0


def _has_data(path: str, channels: dict[str, _Channel], chunks: Counter[Layout]) -> bool:
    return path in channels or any(path in layout.slots for layout in chunks)


def _holds_time(channel: _Channel, file: _File, told: str) -> bool:
    if told:
        return told in (channel.name.casefold(), f"{channel.group}/{channel.name}".casefold())
    if channel.is_stamps or not is_time(channel.name, channel.unit):
        return channel.is_stamps
    return len(channel.name) > 1 or rises(file.first_values(channel))


def _clock(channel: _Channel, file: _File, options: ImportOptions) -> Clock:
    values = file.first_values(channel)
    if not channel.is_stamps:
        clock = numeric_clock(channel.name, channel.unit, values, options, file.path)
        return clock if clock.epoch or not channel.start else replace(clock, epoch=channel.start)
    clock = stamp_clock(values + LABVIEW_EPOCH)
    return replace(clock, origin=float(values[0]))


def _timer(channel: _Channel, times: list[_Channel], listed: list[_Channel]) -> _Channel | None:
    """The time channel that goes with a channel, or else the channel whose waveform it shares."""

    def unlike(other: _Channel) -> int:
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


def _waveform_key(channel: _Channel, epoch: float | None) -> tuple[float, int]:
    start = (channel.start or epoch or 0.0) - (epoch or 0.0) + channel.offset
    return float(f"{channel.step:.9g}"), round(start / channel.step)


def _length(channels: list[_Channel], series: SeriesFile, growing: bool) -> int:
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


def _scale(channel: _Channel, path: Path) -> Callable[[Floats], Floats] | None:
    """The channel's chain of NI scales, through npTDMS, which lacks only the reciprocal."""
    properties = channel.properties
    types = {key: str(kind) for key, kind in properties.items() if _SCALE_TYPE.fullmatch(key)}
    if not types or properties.get("NI_Scaling_Status") == "scaled":
        return None
    from nptdms.scaling import get_scaling  # Slow to load, and seldom needed.

    place = f'channel "{channel.name}"'
    if unknown := set(types.values()) - _SCALES:
        cause = f"its {min(unknown)} scale cannot be applied; save the log with scaled values"
        raise InputError(cause, file=path, place=place)
    reciprocals = [key for key, kind in types.items() if kind == "Reciprocal"]
    try:
        chain = get_scaling(properties | dict.fromkeys(reciprocals, "AdvancedAPI"), {}, {})
    except (KeyError, ValueError, TypeError) as error:
        raise InputError(f"its scale is incomplete: {error}", file=path, place=place) from None
    if chain is None:
        return None
    for key in reciprocals:
        source = properties.get(key.replace("Scale_Type", "Reciprocal_Input_Source"), 0xFFFFFFFF)
        number = int(re.findall(r"\d+", key)[0])
        chain.scalings[number] = SimpleNamespace(input_source=source, scale=np.reciprocal)

    def scale(raw: Floats) -> Floats:
        scalers = dict.fromkeys(range(len(chain.scalings)), raw)
        try:
            return np.asarray(chain.scale(SimpleNamespace(data=raw, scaler_data=scalers)))
        except Exception as error:  # npTDMS raises the base class too.
            raise InputError(
                f"its scale cannot be applied: {error}", file=path, place=place
            ) from None

    return scale
