"""The structure that importance sampling uses: a history driven by stationary Gaussian inputs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats, Ints, Singles
from solver.core.jit import fast_kernel

Complexes = NDArray[np.complex64]
Spectra = NDArray[np.complex128]


@dataclass(frozen=True)
class Process:
    """The response is the peak of the history over the counted steps.

    The leading normals are Fourier coefficients c, in (real, imaginary) pairs. A filter h makes
    the series Re sum(h c exp(2 pi i harmonic n / steps)) of them. Any normals after the pairs
    are constant in time.
    """

    histories: Callable[[Singles], Singles]  # (samples, dimension) -> (samples, steps)
    harmonic: Ints  # Of each pair, from 0 to steps // 2.
    inputs: NDArray[np.inexact]  # (inputs, pairs): the filters of what drives the history.
    linear: NDArray[np.inexact]  # (pairs,): the filter of the linearised history, to start from.
    counted: NDArray[np.bool_]
    period: float | None = None  # Of the periodic part of the history, in steps.

    @property
    def steps(self) -> int:
        return self.counted.size

    @property
    def paired(self) -> int:
        """How many of the normals are Fourier coefficients."""
        return 2 * self.harmonic.size

    def coefficients(self, normals: Singles) -> Complexes:
        """A view of one sample's Fourier coefficients."""
        return normals[: self.paired].view(np.complex64)

    def spectra(self, filters: Complexes, normals: Singles) -> Spectra:
        """One sample through each of some filters, summed by harmonic."""
        spectra = np.zeros((len(filters), self.steps // 2 + 1), complex)
        _gather(filters, self.coefficients(normals), self.harmonic, spectra)
        return spectra

    def add_filtered(self, normals: Singles, shape: Complexes, spectrum: Spectra) -> None:
        """Add `shape` to a sample, convolved in time with the series of `spectrum`."""
        _scatter(shape, spectrum, self.harmonic, self.coefficients(normals))

    def series(self, spectra: Spectra) -> Floats:
        """Re sum(spectrum exp(2 pi i k n / steps)) at every step n."""
        halved = spectra.copy()
        halved[..., 1 : (self.steps + 1) // 2] /= 2
        return np.fft.irfft(halved, self.steps, norm="forward")


@fast_kernel
def _gather(filters: Complexes, coefficients: Complexes, harmonic: Ints, out: Spectra) -> None:
    """Filter in the frequency domain: out[f, harmonic[p]] += filters[f, p] coefficients[p].

    `filters` is (filters, pairs); `coefficients` (dimensionless) and `harmonic` are (pairs,). `out`
    is (filters, steps // 2 + 1), in the unit of the filters. See docs/theory/reliability.md.
    """
    for row in range(filters.shape[0]):
        for pair in range(harmonic.size):
            out[row, harmonic[pair]] += filters[row, pair] * coefficients[pair]


@fast_kernel
def _scatter(shape: Complexes, spectrum: Spectra, harmonic: Ints, out: Complexes) -> None:
    """Circular convolution in the frequency domain: out[p] += shape[p] spectrum[harmonic[p]].

    `shape`, `harmonic` and `out` are (pairs,), and `spectrum` is (steps // 2 + 1,). All are
    dimensionless. See docs/theory/reliability.md.
    """
    for pair in range(harmonic.size):
        out[pair] += shape[pair] * spectrum[harmonic[pair]]
