"""Miner's sum on a Basquin line, and the shifted Goodman diagram for the mean load."""

from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.cycles import Cycles

# The fraction of the diagram's height that remains at and beyond the static strength. It is above
# zero, so that the optimiser gets a very poor objective value there and not a division by zero.
_LEAST_CAPACITY = 1e-3


def damage_ratio(amplitude: Floats, target: Floats, exponent: float) -> Floats:
    """The damage of a cycle at `amplitude` over that of a cycle at `target`."""
    return np.asarray((amplitude / target) ** exponent)


def cycles_to_target(amplitude: Floats, target: Floats, exponent: float, cycles: float) -> Floats:
    """The cycles at `amplitude` that do the damage of `cycles` cycles at `target`."""
    return cycles * damage_ratio(target, amplitude, exponent)


class GoodmanDiagram(NamedTuple):
    """Static strengths as moments (N m, both positive), for one station or for each."""

    positive: Floats
    negative: Floats
    mean_factor: float = 1.0
    amplitude_factor: float = 1.0

    def capacity(self, mean: Floats) -> Floats:
        """The amplitude C (N m) that causes failure in one cycle, so that N = (C / amplitude)^m.

        C = (Xt + Xc - |2 γa S - Xt + Xc|) / (2 γb), the shifted Goodman diagram of
        docs/theory/fatigue.md. S is `mean` in N m, and broadcasts against the strengths Xt and Xc.
        """
        height = self.positive + self.negative
        shifted = np.abs(2 * self.mean_factor * mean - self.positive + self.negative)
        return np.maximum(height - shifted, _LEAST_CAPACITY * height) / (2 * self.amplitude_factor)

    def holds(self, mean: Floats) -> np.ndarray:
        """Where the mean alone is within the static strength."""
        return (self.mean_factor * mean < self.positive) & (
            -self.mean_factor * mean < self.negative
        )

    def station(self, index: int) -> "GoodmanDiagram":
        return self._replace(positive=self.positive[index], negative=self.negative[index])

    def usage(self, cycles: Cycles, exponent: float) -> float:
        """The m-th root of Miner's sum at one station: (sum n (A / C(S))^m)^(1/m), A = R / 2."""
        relative = cycles._replace(ranges=cycles.ranges / self.capacity(cycles.means))
        return relative.equivalent_range(exponent, 1.0) / 2


class MeanCorrection(NamedTuple):
    """The target at any mean. `share` is the target amplitude over the diagram's capacity."""

    diagram: GoodmanDiagram
    share: Floats

    def required(self, mean: Floats) -> Floats:
        """The amplitude that does the target's damage about `mean`; the last axis is station."""
        return self.share * self.diagram.capacity(mean)
