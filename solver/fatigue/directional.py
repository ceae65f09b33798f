"""Service loads by direction: the cycles of M_flap cos a + M_edge sin a, kept as Miner sums."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from solver.core.arrays import FloatArray, Floats, SingleArray
from solver.core.errors import InputError
from solver.core.model import Model

ANGLES = np.radians(np.arange(0.0, 180.0, 15.0))
"""From flap toward edge. The opposite direction has the same ranges."""
EXPONENTS = np.arange(1.0, 31.0)

SectionAxes = Literal["root", "section"]


class DirectionalLoads(Model):
    """`ranges` [N m] is (station, angle, exponent): (sum n R^m)^(1/m) at `ANGLES` and `EXPONENTS`.

    That is the range of one cycle that does all of the damage. `axes` is None if the time series
    did not state theirs.
    """

    position: FloatArray
    ranges: SingleArray
    axes: SectionAxes | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        shape = (self.position.size, ANGLES.size, EXPONENTS.size)
        if self.position.ndim != 1 or self.ranges.shape != shape or (self.ranges < 0).any():
            raise InputError("loads by direction need a range for each station, angle and slope")
        return self

    @classmethod
    def summed(cls, parts: Sequence[Self], repeats: Sequence[float]) -> Self:
        """The damage of each part, so many times over. The parts have the same stations."""
        largest = np.full(parts[0].ranges.shape, 1e-300)
        for part in parts:
            np.maximum(largest, part.ranges, out=largest)
        pairs = zip(parts, repeats, strict=True)
        damage = sum(times * (part.ranges / largest) ** EXPONENTS for part, times in pairs)
        return parts[0].replace(ranges=largest * damage ** (1 / EXPONENTS))

    def equivalent_amplitude(self, angles: Floats, exponents: Floats, cycles: float) -> Floats:
        """(station, direction) [N m], for `angles` [rad] and S-N slopes of shape (direction,).

        Between whole slopes, the logarithm of the damage is a cubic. Between the counted angles,
        the square of the amplitude is a Fourier series, which is exact for loads of one frequency.
        """
        logs = EXPONENTS * np.log(np.maximum(self.ranges.astype(float), 1e-30))
        at_slope = np.exp((logs @ _cubic_weights(exponents) - np.log(cycles)) / exponents) / 2
        squares = (at_slope**2 * _fourier_weights(angles)).sum(axis=1)
        return np.asarray(np.sqrt(np.maximum(squares, 0.0)))


def _cubic_weights(exponents: Floats) -> Floats:
    """(stored exponent, wanted one): Lagrange's weights on the four nearest."""
    weights = np.zeros((EXPONENTS.size, exponents.size))
    first = np.clip(np.floor(exponents).astype(int) - 2, 0, EXPONENTS.size - 4)
    offset = exponents - EXPONENTS[first]
    for k in range(4):
        factors = [(offset - j) / (k - j) for j in range(4) if j != k]
        weights[first + k, np.arange(exponents.size)] = np.prod(factors, axis=0)
    return weights


def _fourier_weights(angles: Floats) -> Floats:
    """(stored angle, wanted one): trigonometric interpolation with a period of half a turn."""
    apart, half = 2 * (angles - ANGLES[:, None]), ANGLES.size // 2
    waves = sum(2 * np.cos(order * apart) for order in range(1, half))
    return np.asarray((1 + waves + np.cos(half * apart)) / ANGLES.size)
