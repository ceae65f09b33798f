"""Blocks of samples, and what is done to a stream of them whatever file it comes from."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats

BLOCK_VALUES = 500_000
_GAP_STEPS = 5


class SampleBlock(NamedTuple):
    """`values` is (sample, channel) in the file's units, with NaN where a sample is missing.

    `time` is seconds, or None if the file has none. `done` is the share of the file read so far.
    """

    time: Floats | None
    values: Floats
    done: float

    def rows(self, chosen: slice | np.ndarray) -> "SampleBlock":
        time = None if self.time is None else self.time[chosen]
        return SampleBlock(time, self.values[chosen], self.done)


def block_rows(channels: int) -> int:
    return max(1, BLOCK_VALUES // max(channels, 1))


def from_sample(blocks: Iterable[SampleBlock], first: int) -> Iterator[SampleBlock]:
    for block in blocks:
        if first < len(block.values):
            yield block.rows(slice(max(first, 0), None))
        first -= len(block.values)


def sample_step(time: Floats) -> float | None:
    """The mean step, leaving out gaps and jumps back."""
    steps = np.diff(time[np.isfinite(time)])
    if not (steps > 0).any():
        return None
    ratio = steps / np.median(steps[steps > 0])
    # Times that are rounded to near their step show double steps often; lost samples seldom do.
    longest = 2.1 if ((ratio > 1.5) & (ratio < 2.1)).mean() > 0.03 else 1.5
    return float(steps[(ratio >= 0) & (ratio <= longest)].mean())


def joined(blocks: Sequence[SampleBlock]) -> SampleBlock:
    times = [block.time for block in blocks if block.time is not None]
    values = np.concatenate([block.values for block in blocks])
    return SampleBlock(np.concatenate(times) if times else None, values, blocks[-1].done)


def in_blocks(pieces: Iterable[SampleBlock]) -> Iterator[SampleBlock]:
    """Short segments, joined until they are worth handling."""
    held, size = [], 0
    for piece in pieces:
        held.append(piece)
        if (size := size + piece.values.size) >= BLOCK_VALUES // 4:
            yield joined(held)
            held, size = [], 0
    if held:
        yield joined(held)


def at_even_steps(blocks: Iterable[SampleBlock], step: float) -> Iterator[SampleBlock]:
    first = 0
    for block in blocks:
        steps = np.arange(first, first := first + len(block.values), dtype=float)
        yield block._replace(time=steps * step)


def rows_of(numbers: Iterable[Floats], width: int, rows: int) -> Iterator[Floats]:
    """A stream of numbers as arrays of `rows` by `width`. Only the last may have fewer rows."""
    held = np.empty(0)
    for more in numbers:
        held = np.concatenate([held, more])
        while held.size >= rows * width:
            yield held[: rows * width].reshape(rows, width)
            held = held[rows * width :]
    if held.size >= width:
        yield held[: held.size // width * width].reshape(-1, width)


def on_one_clock(
    lead: Iterable[SampleBlock], others: Sequence[tuple[Iterator[SampleBlock], int]]
) -> Iterator[SampleBlock]:
    """`lead`, with the channels of other streams, of the given widths, interpolated beside it."""
    followers = [_Interpolator(*other) for other in others]
    for time, values, done in lead:
        assert time is not None
        yield SampleBlock(time, np.hstack([values, *(each.at(time) for each in followers)]), done)


class _Interpolator:
    def __init__(self, blocks: Iterator[SampleBlock], width: int) -> None:
        self.blocks, self.time, self.values = blocks, np.empty(0), np.empty((0, width))
        self.step = 0.0

    def at(self, time: Floats) -> Floats:
        """NaN in the stream's gaps, and more than one step beyond its ends."""
        while not self.time.size or self.time[-1] < time[-1]:
            if (block := next(self.blocks, None)) is None or block.time is None:
                break
            kept = max(int(self.time.searchsorted(time[0])) - 1, 0)
            self.time = np.concatenate([self.time[kept:], block.time])
            self.values = np.concatenate([self.values[kept:], block.values])
            self.step = self.step or sample_step(self.time) or 0.0
        if not self.time.size:
            return np.full((time.size, self.values.shape[1]), np.nan)
        values = np.column_stack([np.interp(time, self.time, each) for each in self.values.T])
        after = self.time.searchsorted(time)
        earlier, later = (self.time.take(at, mode="clip") for at in (after - 1, after))
        distance = np.minimum(np.abs(time - earlier), np.abs(later - time))
        bridged = (later > earlier) & (later - earlier <= _GAP_STEPS * self.step)
        values[~bridged & (distance > self.step)] = np.nan
        return values
