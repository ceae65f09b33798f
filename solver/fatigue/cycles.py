"""Counted load cycles, and the damage that they do on a Basquin S-N line."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats

RANGE_CELLS = 128
MEAN_CELLS = 32


class Cycles(NamedTuple):
    """Ranges (peak to valley, not amplitudes), means and counts, each of shape (cycle,).

    Ranges and means are in the unit of the counted signal. A half cycle has a count of 0.5.
    """

    ranges: Floats
    means: Floats
    counts: Floats

    def equivalent_range(self, exponent: float, cycles: float) -> float:
        """The damage-equivalent range (sum n R^m / N)^(1/m), by Miner's rule on a Basquin line.

        n are the counts, R the ranges, m is `exponent` and N is `cycles`.
        """
        largest = float(self.ranges.max(initial=0.0))
        if largest == 0:
            return 0.0
        # Relative to the largest, since R^m overflows at steep slopes.
        relative = float(self.counts @ (self.ranges / largest) ** exponent)
        return float(largest * (relative / cycles) ** (1 / exponent))

    def damaging_mean(self, exponent: float) -> float:
        """The damage-weighted mean, sum(n R^m S) / sum(n R^m), where S are the cycle means."""
        weights = self.counts * (self.ranges / (self.ranges.max(initial=0.0) or 1)) ** exponent
        return float(weights @ self.means / weights.sum()) if weights.any() else 0.0

    def repeated(self, times: float) -> "Cycles":
        return Cycles(self.ranges, self.means, self.counts * times)

    def condensed(self, exponent: float) -> "Cycles":
        """At most one entry for each cell of a range-mean grid, with the count and damage kept.

        An entry's range is the equivalent range of its cycles and not the cell's centre, so the
        damage is exact at `exponent` and close at any other.
        """
        ranges, means, counts = (part[(self.ranges > 0) & (self.counts > 0)] for part in self)
        if ranges.size <= RANGE_CELLS * MEAN_CELLS // 4:
            return Cycles(ranges, means, counts)
        row = np.ceil(ranges / ranges.max() * RANGE_CELLS).astype(np.int64).clip(1)
        column = (means - means.min()) / (np.ptp(means) or 1) * (MEAN_CELLS - 1)
        cell = row * MEAN_CELLS + np.rint(column).astype(np.int64)
        width = ranges.max() / RANGE_CELLS
        damage = counts * (ranges / (row * width)) ** exponent
        total, damage_sum, moment = (
            np.bincount(cell, by) for by in (counts, damage, damage * means)
        )
        used = np.flatnonzero(damage_sum)
        merged = used // MEAN_CELLS * width * (damage_sum[used] / total[used]) ** (1 / exponent)
        return Cycles(merged, moment[used] / damage_sum[used], total[used].astype(float))


NO_CYCLES = Cycles(np.empty(0), np.empty(0), np.empty(0))


def join_cycles(parts: Iterable[Cycles]) -> Cycles:
    return Cycles(*(np.concatenate(column) for column in zip(NO_CYCLES, *parts, strict=True)))
