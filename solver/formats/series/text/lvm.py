"""LabVIEW measurement files, .lvm: a file header, then segments with or without their own."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.numbers import DecimalMark
from solver.formats.options import ImportOptions
from solver.formats.series.blocks import SampleBlock, in_blocks, sample_step
from solver.formats.series.clocks import LABVIEW_EPOCH, seconds_per
from solver.formats.series.series_file import SeriesFile, distinct, listing
from solver.formats.series.stamps import stamp_seconds
from solver.formats.series.text.rows import LongText, RowFormat
from solver.formats.tables.numbers import to_number

LVM = re.compile(r"LabVIEW Measurement")
_TAG_LINE = re.compile(r"^[^\W\d].*\n?|^\*.*\n?", re.MULTILINE)
_ESCAPE = re.compile(r"\\([0-9A-F]{2})")
_ABSOLUTE = 2.7e9  # Seconds since 1904, if X is as large.
_LATE = 0.25  # Seconds by which the computer's clock may stamp an unbroken segment late.


class _Channel(NamedTuple):
    """`first` and `step` are of its X values, which are in the column `x` if they were saved."""

    column: int
    x: int | None
    unit: str
    scale: float
    first: float
    step: float
    stamp: float


def open_lvm(text: LongText, options: ImportOptions, growing: bool = False) -> SeriesFile:
    separator = re.search(r"^Separator(.)", text.head, re.MULTILINE)
    delimiter = separator[1] if separator else "\t"
    cut = not text.excerpt(text.size - 8, 8).endswith("\n") and _last_row_is_short(text, delimiter)
    listed, rows = next(_segments(text, delimiter, False), ({}, ""))[:2]
    if not listed:
        raise InputError("is a LabVIEW measurement file with no samples", file=text.path)
    has_commas = delimiter != "," and re.search(r"\d,\d", rows[:4000])
    decimal: DecimalMark = options.decimal or ("comma" if has_commas else "point")
    names, lead = list(listed), next(iter(listed.values()))
    steps = list(dict.fromkeys(each.step for each in listed.values()))

    def pieces(wanted: list[str]) -> Iterator[SampleBlock]:
        timeline = _Timeline(lead.stamp)
        for channels, rows, done in _segments(text, delimiter, growing or cut):
            if strangers := [name for name in channels if name not in listed]:
                series.warn(
                    f"{listing(strangers)} appear only in later segments, and are not read."
                )
            present = [channels[name] for name in wanted if name in channels]
            if not present:
                continue
            own = present[0]
            columns = [each.column for each in present] + ([] if own.x is None else [own.x])
            cells = RowFormat(max(columns) + 1, delimiter, decimal).parse(rows, columns)
            if own.x is not None or len(steps) > 1:  # Below a channel's end, its cells are blank.
                cells = cells[np.isfinite(cells[:, -1 if own.x is not None else 0])]
            if len(cells):
                values = np.full((len(cells), len(wanted)), np.nan)
                values[:, [name in channels for name in wanted]] = cells[:, : len(present)]
                x = cells[:, -1] if own.x is not None else None
                yield SampleBlock(timeline.times(own, x, len(cells)), values, done)

    def read(channels: Sequence[int]) -> Iterator[SampleBlock]:
        return in_blocks(pieces([names[at] for at in channels]))

    series = SeriesFile(
        text.path,
        tuple(names),
        tuple(each.unit for each in listed.values()),
        read,
        epoch=lead.stamp if np.isfinite(lead.stamp) else None,
        clocks=tuple(steps.index(each.step) for each in listed.values()),
    )
    if cut and not growing:
        series.warnings.append(f"{text.path.name} is cut off in its last row, which was left out.")
    return series


def _last_row_is_short(text: LongText, delimiter: str) -> bool:
    *_, before, last = ["", *text.excerpt(text.size - 2**16, 2**16).split("\n")]
    shapes = [re.sub(r"-?\d+(?=[.,])|\d", "0", line).split(delimiter) for line in (before, last)]
    return shapes[1] != shapes[0][: len(shapes[1])] or len(shapes[1]) < len(shapes[0]) - 1


class _Timeline:
    """Places the segments of one channel. X either runs on through the file, or starts again."""

    def __init__(self, epoch: float) -> None:
        self.epoch, self.shift, self.last = epoch, 0.0, np.nan
        self.header: _Channel | None = None
        self.count, self.began = 0, 0.0

    def times(self, channel: _Channel, x: Floats | None, rows: int) -> Floats:
        before, is_new = self.header, channel is not self.header
        self.header, self.count = channel, 0 if is_new else self.count
        if x is None:
            x = channel.first + channel.step * np.arange(self.count, self.count + rows)
        x, self.count = x * channel.scale, self.count + rows
        step = channel.step * channel.scale
        if before is None:
            late = np.nan_to_num(channel.stamp - self.epoch)
            self.shift = late - x[0] if np.isfinite(self.epoch) else 0.0
        elif is_new and x[0] + self.shift < self.last + step / 2:
            stamped = self.began + channel.stamp - before.stamp
            unbroken = not stamped > self.last + step + max(_LATE, step)
            self.shift = (self.last + step if unbroken else stamped) - x[0]
        time = x + self.shift
        steps = np.diff(time, prepend=time[0] if is_new else self.last)
        if (steps < 0).any():  # Packets under one header, each with its own X.
            added = np.cumsum(np.where(steps < 0, (sample_step(time) or step) - steps, 0))
            time, self.shift = time + added, self.shift + added[-1]
        self.began, self.last = time[0] if is_new else self.began, time[-1]
        return time


def _segments(
    text: LongText, delimiter: str, whole: bool
) -> Iterator[tuple[dict[str, _Channel], str, float]]:
    """Each run of rows, with the channels of the header above it."""
    tags: dict[str, list[str]] = {}
    channels: dict[str, _Channel] = {}
    special, in_header = False, True
    for piece, done in text.pieces(whole):
        end = 0
        for line in (*_TAG_LINE.finditer(piece), None):
            rows = piece[end : line.start() if line else None]
            if not (special or in_header) and rows.strip(f"\n {delimiter}"):
                yield channels, rows, done
            if line is None:
                break
            end, cells = line.end(), line[0].rstrip("\n").split(delimiter)
            if cells[0].endswith("_Special***"):
                special = cells[0].startswith("***Start")
            elif special:
                continue
            elif cells[0] == "X_Value":
                channels, in_header = _channels(cells, tags, text), False
            else:
                tags[cells[0]], in_header = cells, in_header or cells[0] == "Channels"


def _channels(
    headings: list[str], tags: dict[str, list[str]], text: LongText
) -> dict[str, _Channel]:
    def tag(name: str, column: int) -> str:
        cells = tags.get(name, [])
        return _unescaped(cells[column]) if column < len(cells) else ""

    def number(name: str, column: int, default: float) -> float:
        return to_number((tag(name, column) or tag(name, 1)).replace(",", ".")) or default

    while headings and headings[-1].strip() in ("", "Comment"):
        headings = headings[:-1]
    saved = tag("X_Columns", 1) or "One"
    columns = [at for at, name in enumerate(headings) if name != "X_Value"]
    filled = [at for at in columns if tag("Samples", at) != "0"] or columns
    longest = max(filled, key=lambda at: number("Samples", at, 0), default=0)
    channels = []
    for at in filled:
        if (kind := tag("X_Dimension", at)) not in ("", "Time"):
            cause = f'"{headings[at]}" is given against {kind.lower()}, not against time'
            raise InputError(cause, file=text.path)
        x = max(each for each in range(at) if headings[each] == "X_Value")
        step = number("Delta_X", at, 1.0)
        own = saved == "Multi" or (saved == "One" and step == number("Delta_X", longest, 1.0))
        stamp = stamp_seconds(f"{tag('Date', at)} {tag('Time', at)}", "ymd")
        first, scale = number("X0", at, 0.0), seconds_per(tag("X_Unit_Label", at)) or 1.0
        if not stamp > 0:  # LabVIEW writes its own epoch where it has no stamp.
            stamp = first + LABVIEW_EPOCH if first > _ABSOLUTE else np.nan
        unit = tag("Y_Unit_Label", at)
        channels.append(_Channel(at, x if own else None, unit, scale, first, step, stamp))
    names = distinct([_unescaped(headings[at]) or f"column {at + 1}" for at in filled])
    return dict(zip(names, channels, strict=True))


def _unescaped(cell: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), cell).strip()
