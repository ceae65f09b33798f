"""A file of channels against time, read a block at a time so that its size does not matter."""

import difflib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files import open_input
from solver.core.units import grouped
from solver.formats.tables.vocabulary import words_of

BLOCK_VALUES = 500_000
MAX_CHANNELS = 20_000
_BESIDE_TIME = {"elapsed", "fraction", "stamp", "seconds", "s", "test", "simulation"}


class SampleBlock(NamedTuple):
    """`values` is (sample, channel) in the file's units, with NaN where a sample is missing.

    `time` is seconds, or None if the file has none. `done` is the share of the file read so far.
    """

    time: Floats | None
    values: Floats
    done: float


@dataclass
class SeriesFile:
    """`read` takes channel numbers. Reading adds to `warnings` what it had to leave out."""

    path: Path
    names: tuple[str, ...]
    units: tuple[str, ...]
    read: Callable[[Sequence[int]], Iterator[SampleBlock]]
    warnings: list[str] = field(default_factory=list)
    has_time: bool = True

    def __post_init__(self) -> None:
        if not 1 <= len(self.names) <= MAX_CHANNELS:
            raise InputError(
                f"must contain from 1 to {grouped(MAX_CHANNELS)} channels", file=self.path
            )

    def index(self, name: str) -> int:
        return channel_index(self.names, name, self.path)

    def blocks(self, names: Sequence[str]) -> Iterator[SampleBlock]:
        return self.read([self.index(name) for name in names])

    def timed(self, rate: float) -> "SeriesFile":
        """With even steps at `rate` Hz, in place of any time that the file has."""
        if not 1e-6 <= rate <= 1e9:
            raise InputError(f"must be from 1e-6 to 1e9 Hz, not {rate:g}", place="Sample rate")

        def read(channels: Sequence[int]) -> Iterator[SampleBlock]:
            first = 0
            for block in self.read(channels):
                steps = np.arange(first, first := first + len(block.values))
                yield block._replace(time=steps / rate)

        return replace(self, read=read, has_time=True)


def channel_index(names: Sequence[str], name: str, file: Path | None = None) -> int:
    """Where a channel is: by its name, in any case or without its unit, or by words from it."""
    if name in names:
        return names.index(name)
    folded = [each.casefold() for each in names]
    for spelling in (name, name.partition("[")[0], name.partition("(")[0]):
        if folded.count(spelling.strip().casefold()) == 1:
            return folded.index(spelling.strip().casefold())
    words = f" {' '.join(name.casefold().split())} "
    holding = [at for at, each in enumerate(folded) if words in f" {each} "]
    if len(holding) == 1:
        return holding[0]
    if holding:
        several = listing([names[at] for at in holding])
        raise InputError(f'has several channels named like "{name}": {several}', file=file)
    near = [] if len(names) <= 12 else difflib.get_close_matches(name, names, 6, 0.5)
    raise InputError(f'has no channel named "{name}"; it has {listing(near or names)}', file=file)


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


def is_time(name: str) -> bool:
    return words_of(name) - _BESIDE_TIME in ({"time"}, {"t"}, {"timestamp"}) or (
        name.casefold() in ("seconds", "elapsed")
    )


def block_rows(channels: int) -> int:
    return max(1, BLOCK_VALUES // max(channels, 1))


def read_array(path: Path, kind: DTypeLike, count: int, offset: int) -> np.ndarray:
    """`count` values of a binary file, from the byte `offset`."""
    with open_input(path) as stream:
        return np.fromfile(stream, kind, count, offset=offset)
