"""A file of channels against time, read a block at a time so that its size does not matter."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files import open_input
from solver.core.units import grouped
from solver.formats.options import NeedsChoice
from solver.formats.series.blocks import SampleBlock, from_sample, on_one_clock, sample_step
from solver.formats.series.markers import find_markers

MAX_CHANNELS = 20_000


@dataclass
class SeriesFile:
    """Take samples from `blocks`. Reading adds to `warnings` what it had to leave out.

    A format gives `read`, which takes the numbers of channels that share a clock, and `seek` if it
    can start at a given sample without reading those before. `clocks` numbers each channel's
    clock, where they differ. `epoch` is the moment at which `time` is zero, in seconds since
    1970, if the file is dated; a date with no time zone is taken as UTC.
    """

    path: Path
    names: tuple[str, ...]
    units: tuple[str, ...]
    read: Callable[[Sequence[int]], Iterator[SampleBlock]]
    warnings: list[str] = field(default_factory=list)
    has_time: bool = True
    epoch: float | None = None
    seek: Callable[[Sequence[int], int], Iterator[SampleBlock]] | None = None
    clocks: tuple[int, ...] = ()
    date_doubt: NeedsChoice | None = None
    """Set if the day and the month may be the other way round. Only `epoch` depends on that."""
    own_marker: float | None = None
    """The format's own overflow marker, which is one even where the signal comes near it."""
    checked: bool = False
    """Whether `read` gives values from which the markers have been taken already."""
    markers: Counter[str] = field(default_factory=Counter)
    """By channel, how many overflow markers the latest reading turned into NaN."""

    def __post_init__(self) -> None:
        if not self.names:
            raise InputError("contains no channel other than its time", file=self.path)
        if len(self.names) > MAX_CHANNELS:
            raise InputError(
                f"exceeds the limit of {grouped(MAX_CHANNELS)} channels", file=self.path
            )

    def index(self, name: str) -> int:
        return channel_index(self.names, name, self.path)

    def unit(self, name: str) -> str:
        return self.units[self.index(name)]

    @property
    def start(self) -> float | None:
        """The moment of the first sample, in seconds since 1970, if the file is dated."""
        if self.epoch is None or not (time := self._first_times(0)).size:
            return None
        return self.epoch + float(time[0])

    def rate(self, name: str | None = None) -> float | None:
        """Samples per second at the start of a channel, or of the first one."""
        step = sample_step(self._first_times(self.index(name) if name else 0))
        return 1 / step if step else None

    def by_clock(self, names: Sequence[str]) -> list[list[str]]:
        """The names in groups that were sampled together."""
        groups: dict[int, list[str]] = {}
        for name in names:
            groups.setdefault(self.clocks[self.index(name)] if self.clocks else 0, []).append(name)
        return list(groups.values())

    def blocks(self, names: Sequence[str], first: int = 0) -> Iterator[SampleBlock]:
        """The channels from the sample `first` on, with NaN in place of overflow markers.

        Channels of different rates are interpolated to the times of the fastest.
        """
        groups = self.by_clock(names)
        if len(groups) < 2:
            return self._without_markers([self.index(name) for name in names], first)
        rates = [self.rate(group[0]) or 0.0 for group in groups]
        if not all(rates):
            untimed = listing(groups[rates.index(0.0)])
            cause = f"{untimed} cannot be read beside the other channels: it has no time"
            raise InputError(cause, file=self.path)
        lead = groups.pop(rates.index(max(rates)))
        slower = [name for group in groups for name in group]
        self.warn(f'{listing(slower)}: interpolated to the sample times of "{lead[0]}".')
        order = [[*lead, *slower].index(name) for name in names]
        others = [(self.blocks(group), len(group)) for group in groups]
        joined = on_one_clock(self.blocks(lead, first), others)
        return (block._replace(values=block.values[:, order]) for block in joined)

    def warn(self, text: str) -> None:
        if (warning := f"{self.path.name}: {text}") not in self.warnings:
            self.warnings.append(warning)

    def timed(self, rate: float) -> "SeriesFile":
        """With even steps at `rate` Hz, in place of any time that the file has."""
        if not 1e-6 <= rate <= 1e9:
            raise InputError(f"must be from 1e-6 to 1e9 Hz, not {rate:g}", place="Sample rate")

        def seek(channels: Sequence[int], first: int = 0) -> Iterator[SampleBlock]:
            if self.has_time and len(self.by_clock([self.names[at] for at in channels])) > 1:
                cause = (
                    "one sample rate cannot be given for channels that were not sampled together"
                )
                raise InputError(cause, file=self.path)
            for block in self._raw(channels, first):
                steps = np.arange(first, first := first + len(block.values))
                yield block._replace(time=steps / rate)

        return replace(self, read=seek, seek=seek, has_time=True, epoch=self.start)

    def _raw(self, channels: Sequence[int], first: int) -> Iterator[SampleBlock]:
        return self.seek(channels, first) if self.seek else from_sample(self.read(channels), first)

    def _first_times(self, channel: int) -> Floats:
        block = next(self._raw([channel], 0), None)
        if block is None or block.time is None:
            return np.empty(0)
        return block.time[np.isfinite(block.time)]

    def _without_markers(self, channels: list[int], first: int) -> Iterator[SampleBlock]:
        counts, examples = Counter[str](), dict[str, float]()
        for block in self._raw(channels, first):
            if found := [] if self.checked else list(find_markers(block.values, self.own_marker)):
                block = block._replace(values=block.values.astype(float))
            for at, rows in found:
                name = self.names[channels[at]]
                counts[name] += rows.size * (channels.index(channels[at]) == at)
                self.markers[name] = counts[name]
                examples.setdefault(name, block.values[rows[0], at])
                block.values[rows, at] = np.nan
            yield block
        for name, count in counts.items():
            self.warn(
                f'"{name}" has the overflow marker {examples[name]:.10g} in place of '
                f"{grouped(count)} sample{'s' * (count > 1)}, which "
                f"{'were' if count > 1 else 'was'} left out."
            )


def channel_index(names: Sequence[str], name: str, file: Path | None = None) -> int:
    """Where a channel is: by its name, in any case or without its unit, or by words from it."""
    if name in names:
        return names.index(name)
    folded = [each.casefold() for each in names]
    for spelling in (name, name.partition("[")[0], name.partition("(")[0]):
        if folded.count(spelling.strip().casefold()) == 1:
            return folded.index(spelling.strip().casefold())
    words = f" {' '.join(name.casefold().split())} "
    holding = [at for at, each in enumerate(folded) if words in f" {each} "] or [
        at
        for at, each in enumerate(folded)
        if _words(name).strip() and _words(name) in _words(each)
    ]
    if len(holding) == 1:
        return holding[0]
    if holding:
        several = listing([names[at] for at in holding])
        raise InputError(f'has several channels named like "{name}": {several}', file=file)
    near = [] if len(names) <= 12 else difflib.get_close_matches(name, names, 6, 0.5)
    raise InputError(f'has no channel named "{name}"; it has {listing(near or names)}', file=file)


def _words(name: str) -> str:
    """Without brackets and dashes, so that `20.2m Blade 1 My` is in `20.2m-Blade 1 My (Root)`."""
    return f" {' '.join(re.sub(r'[()]|(?<=[a-z])-', ' ', name.casefold()).split())} "


def listing(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names[:40]) + (" and more" if len(names) > 40 else "")


def distinct(names: Sequence[str]) -> tuple[str, ...]:
    """The names, with a number after each one that is repeated."""
    seen, counts = Counter[str](), Counter(names)
    numbered = []
    for name in names:
        seen[name] += 1
        numbered.append(f"{name} #{seen[name]}" if counts[name] > 1 else name)
    return tuple(numbered)


def read_array(path: Path, kind: DTypeLike, count: int, offset: int) -> np.ndarray:
    """`count` values of a binary file, from the byte `offset`."""
    with open_input(path) as stream:
        return np.fromfile(stream, kind, count, offset=offset)
