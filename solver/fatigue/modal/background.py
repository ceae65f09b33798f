"""The background vibration that draughts or machines keep up during a free decay.

It adds a slow random walk to the envelope, which a fit would take for damping or for more modes.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.fatigue.modal.bands import Band
from solver.fatigue.modal.decay_fit import DecayFit

_LEAST_GAIN = 3.0
_LEAST_SHARE = 5e-4
_MOST_LINES = 60


def with_background(band: Band, fits: Sequence[DecayFit]) -> Band | None:
    """The band with the Kalman filter that whitens these fits' residuals, if they need one.

    Their spectrum is fitted with S + q / |1 - p z|^2 by the Whittle likelihood, where p is the
    mode's pole. That equals S' |1 - t z|^2 / |1 - p z|^2, so (1 - p z) / (1 - t z) leaves S'.
    """
    if not fits:
        return None
    main = max(fits, key=lambda fit: fit.energies.max())
    turn, rate = (float(each[main.energies.argmax()]) for each in (main.turns, main.rates))
    pole = np.exp(-max(rate, 1e-4))
    power, offsets = np.hstack([_spectrum(fit, turn) for fit in fits])
    shape = 1 / np.abs(1 - pole * np.exp(-1j * offsets)) ** 2
    if (count := _quiet_start(band, fits[0].start)) >= 6:
        # The mode's own amplitude before the first pull shows the background most clearly.
        lag = np.arange(count)
        line = band.envelope[:count] @ np.exp(-1j * turn * lag)
        power = np.append(power, abs(line) ** 2 / count)
        shape = np.append(shape, (2 * (1 - lag / count) @ pole**lag - 1) / (1 - pole**2))
    if power.size < 8 or not power.any():
        return None
    ratios = np.append(0, np.geomspace(1e-6, 30, 60))
    models = 1 + np.outer(ratios, shape)
    noises = (power / models).mean(axis=1)
    costs = np.log(models).sum(axis=1) + power.size * np.log(noises)
    # The fits have absorbed some of the walk, so the ratio is taken high in its likely range.
    best = np.flatnonzero(costs < costs.min() + 0.5)[-1]
    ratio, noise = ratios[best], noises[best]
    level = np.sqrt(ratio * noise / (1 - pole**2))
    if costs[0] - costs.min() < _LEAST_GAIN or level < _LEAST_SHARE * band.size.max():
        return None
    half = (1 + pole**2 + ratio) / (2 * pole)
    zero, rotation = half - np.sqrt(half**2 - 1), np.exp(1j * turn)
    whitening = complex(pole * rotation), complex(zero * rotation)
    return replace(band, noise=float(noise * pole / zero), whitening=whitening, background=level)


def _quiet_start(band: Band, first: int) -> int:
    """How many samples at the start of the record lie well before any pull."""
    quiet = (band.size[:first] < 0.15 * band.size.max()) & band.valid[:first]
    return int(min(0.4 * np.append(~quiet, True).argmax(), 200))


def _spectrum(fit: DecayFit, turn: float) -> np.ndarray:
    """The residual's power and offset from the mode, at the lines that the fit leaves alone."""
    residual = fit.misfit * np.exp(-1j * turn * np.arange(fit.length))
    lines = np.fft.fftfreq(fit.length, 1 / fit.length)
    offsets, coarse = 2 * np.pi * lines / fit.length, np.linspace(-np.pi, np.pi, 33)
    passed = np.interp(offsets, coarse, fit.band.gain(turn + coarse)) ** 2
    kept = (passed > 0.4) & (np.abs(lines) <= _MOST_LINES)
    for other in fit.turns:
        kept &= np.abs(turn + offsets - other) * fit.length > 3 * np.pi
    power = np.abs(np.fft.fft(residual)) ** 2 / fit.time.size
    return np.array([power[kept] / passed[kept], offsets[kept]])
