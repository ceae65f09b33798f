"""Importance sampling from a mixture of one gust, shifted over every time step.

A component is the standard normal distribution moved along the gust of one step, so its density
ratio needs only the sample's score along that gust, and one FFT gives the scores of all steps.
The weights are exact for any gust: a poor one increases the variance but causes no bias.
"""

import numpy as np
from scipy.special import log_ndtr, softmax

from solver.core.arrays import Floats, Singles
from solver.reliability.checkpoint import Gust, WeightedHistogram
from solver.reliability.histogram import add_samples
from solver.reliability.problem import Sampling
from solver.reliability.process import Process, Spectra

# Plain samples bound the weights; weaker gusts fill in the curve below the threshold.
_PLAIN_SHARE = 0.05
_WEAKER_SHARE = 0.3
_SHIFT_STEP = 0.8
_WEAKEST = 2.6


class Mixture:
    def __init__(self, sampling: Sampling, process: Process, gust: Gust):
        self._sampling, self.process = sampling, process
        self._shape = process.coefficients(gust.direction)
        self._kernel = self._shape.conj()[None]
        self._constants = gust.direction[process.paired :]
        self._roots = np.exp(-2j * np.pi * np.arange(process.steps) / process.steps)
        self._steps = np.flatnonzero(process.counted)
        distance = gust.distance[self._steps]
        weaker = max(int((distance.min() - _WEAKEST) / _SHIFT_STEP), 0)
        self._shift = distance - _SHIFT_STEP * np.arange(weaker + 1)[:, None]
        strength_shares = np.array([1 - _WEAKER_SHARE, *[_WEAKER_SHARE / max(weaker, 1)] * weaker])
        shares = (
            (1 - _PLAIN_SHARE)
            * strength_shares[:, None]
            / strength_shares.sum()
            * time_shares(distance)
        )
        self._cumulative = np.cumsum(shares)
        self._offset = np.log(shares) - self._shift**2 / 2

    def normals(self, numbers: range) -> Singles:
        """The samples with these numbers, one a row."""
        normals = self._sampling.draw(numbers)
        for row, number in zip(normals, numbers, strict=True):
            pick = np.searchsorted(self._cumulative, self._sampling.key("pick", number) / 2**63)
            if pick < self._cumulative.size:
                step, shift = self._steps[pick % self._steps.size], self._shift.flat[pick]
                self.process.add_filtered(row, self._shape, shift * self._delay(step))
                row[self.process.paired :] += shift * self._constants
        return normals

    def scores(self, normals: Singles) -> Floats:
        """s(t) = a(t) . u: the projection of a sample on the gust that peaks at each step t.

        `normals` is u, (dimension,). The result is (counted steps,), in standard deviations.
        """
        process = self.process
        varying = process.series(process.spectra(self._kernel, normals))[0, self._steps]
        return varying + self._constants @ normals[process.paired :]

    def weight(self, normals: Singles) -> float:
        """The importance weight w of one sample (dimension,): normal density / mixture density.

        1 / w = 0.05 + sum over t, r of p(t, r) exp(d(t, r) s(t) - d(t, r)^2 / 2), where p is the
        probability and d the shift of the component at step t and gust strength r.
        See docs/theory/reliability.md, "The automatic method".
        """
        ratios = np.exp(self._shift * self.scores(normals) + self._offset)
        return float(1 / (_PLAIN_SHARE + ratios.sum()))

    def add_round(self, histogram: WeightedHistogram, count: int) -> WeightedHistogram:
        def work(numbers: range) -> Floats:
            normals = self.normals(numbers)
            weights = [self.weight(row) for row in normals]
            return np.stack([self._sampling.evaluate(normals), weights])

        batches = self._sampling.in_batches(
            work, range(histogram.samples, histogram.samples + count)
        )
        return add_samples(histogram, *np.concatenate(list(batches), axis=1))

    def _delay(self, step: int) -> Spectra:
        return self._roots[np.arange(self._roots.size // 2 + 1) * step % self._roots.size]


def time_shares(distance: Floats) -> Floats:
    """The probability of placing the gust at each step, flattened to allow for errors in d.

    p = 0.97 Phi(-d)^0.75 / sum(Phi(-d)^0.75) + 0.03 / n. `distance` is d, (n,), in standard
    deviations.
    """
    return 0.97 * softmax(0.75 * log_ndtr(-distance)) + 0.03 / distance.size
