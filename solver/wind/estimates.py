"""Estimates of a record's spectrum and coherence, averaged over logarithmic frequency bands."""

from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats


@dataclass(frozen=True)
class Harmonics:
    """The Fourier coefficients of series whose first axis is time, without their means."""

    coefficients: np.ndarray
    period: float
    bands: int

    @classmethod
    def of(
        cls, series: np.ndarray, time_step: float, periodic: bool = True, bands: int = 28
    ) -> "Harmonics":
        steps = len(series)
        if not periodic:  # The jump from the end back to the start would leak into every band.
            series = series - np.linspace(series[0], series[-1], steps)
        coefficients = np.fft.rfft(series, axis=0, norm="forward")[1 : (steps + 1) // 2]
        return cls(coefficients, steps * time_step, bands)

    @property
    def frequency(self) -> Floats:
        """The middle of each band."""
        return self._band_means(np.arange(1, len(self.coefficients) + 1) / self.period)

    def density(self) -> Floats:
        """The one-sided periodogram 2 T |c|^2 averaged by band: (band, ...), in unit^2/Hz."""
        return self._band_means(2 * self.period * np.abs(self.coefficients) ** 2)

    def coherence(self, other: "Harmonics") -> Floats:
        """The co-coherence Re(S12) / sqrt(S11 S22), of shape (band,).

        Each spectrum is averaged over the band and summed over all pairs of series.
        """

        def pooled(first: np.ndarray, second: np.ndarray) -> Floats:
            products = (first * second.conj()).real
            return self._band_means(products.reshape(len(products), -1).sum(axis=1, dtype=float))

        ours, theirs = self.coefficients, other.coefficients
        power = np.sqrt(pooled(ours, ours) * pooled(theirs, theirs))
        return np.divide(pooled(ours, theirs), power, out=np.ones_like(power), where=power > 0)

    def _band_means(self, values: np.ndarray) -> Floats:
        lines = len(values)
        edges = np.unique(np.rint(np.geomspace(3, lines + 3, self.bands + 1)).astype(int)) - 3
        sums = np.add.reduceat(values, edges[:-1], axis=0)
        return np.asarray((sums.T / np.diff(edges)).T)
