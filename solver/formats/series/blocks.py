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
    return float(steps[(steps >= 0) & (steps <= 1.5 * np.median(steps[steps > 0]))].mean())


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
