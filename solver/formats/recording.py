"""A file of channels against time, read a block at a time so that its size does not matter."""

import difflib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from solver.core.arrays import Floats
from solver.core.errors import InputError

BLOCK_VALUES = 500_000
MAX_CHANNELS = 20_000


class Block(NamedTuple):
    """`values` is (sample, channel) in the file's units, with NaN where a sample is missing.

    `time` is seconds, or None if the file has none. `done` is the share of the file read so far.
    """

    time: Floats | None
    values: Floats
    done: float


@dataclass
class Recording:
    """`read` takes channel numbers. Reading adds to `warnings` what it had to leave out."""

    path: Path
    names: tuple[str, ...]
    units: tuple[str, ...]
    read: Callable[[Sequence[int]], Iterator[Block]]
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not 1 <= len(self.names) <= MAX_CHANNELS:
            raise InputError(f"must hold from 1 to {MAX_CHANNELS:,} channels", file=self.path)

    def index(self, name: str) -> int:
        return channel_index(self.names, name, self.path)

    def blocks(self, names: Sequence[str]) -> Iterator[Block]:
        return self.read([self.index(name) for name in names])


def channel_index(names: Sequence[str], name: str, file: Path | None = None) -> int:
    """Where a channel is: by its exact name, or else in any case and without its unit."""
    if name in names:
        return names.index(name)
    folded = [each.casefold() for each in names]
    for spelling in (name, name.partition("[")[0], name.partition("(")[0]):
        if folded.count(spelling.strip().casefold()) == 1:
            return folded.index(spelling.strip().casefold())
    near = [] if len(names) <= 12 else difflib.get_close_matches(name, names, 6, 0.5)
    listed = ", ".join(near or names[:12]) + (", ..." if len(names) > 12 else "")
    raise InputError(f"has no channel named '{name}'; it has {listed}", file=file)


def block_rows(channels: int) -> int:
    return max(1, BLOCK_VALUES // max(channels, 1))
