"""Modes that the wind or other random forces keep moving, by the debiased Whittle likelihood."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from solver.core.arrays import Floats
from solver.fatigue.modal.bands import Band
from solver.fatigue.modal.decay_fit import inverse_of
from solver.fatigue.modal.models import IdentifiedMode

_LEAST_SAMPLES = 40
_LONGEST_FRAME = 16_384
_LONG_RECORD = 500
_REACH = 0.3
_MODE_GAIN = 12.0
_MOST_DAMPING = 0.12


class _Fit(NamedTuple):
    """`terms` is the log noise and a tilt, then each mode's turn, log rate and log variance.

    The tilt across the band stands for the kind of sensor and the spectrum of the forces.
    """

    terms: Floats
    cost: float
    information: Floats


class _Periodogram:
    """Of a band's envelope near its centre, and what a model expects of it.

    The expected periodogram is the transform of the autocovariance times that of the sampling
    window. So neither a short record nor a gap widens a peak.
    """

    def __init__(self, band: Band):
        self.frames = -(-band.envelope.size // _LONGEST_FRAME)
        size = band.envelope.size // self.frames
        valid, data = (
            each[: self.frames * size].reshape(self.frames, size)
            for each in (band.valid, band.envelope * band.valid)
        )
        turns = 2 * np.pi * np.fft.fftfreq(size)
        near = np.flatnonzero(np.abs(turns) < _REACH * 2 * np.pi * band.centre * band.step)
        self.lines = near[np.argsort(turns[near])]
        self.turns, self.lag = turns[self.lines], np.arange(size)
        coarse = np.linspace(self.turns[0], self.turns[-1], 33)
        self.gain = np.interp(self.turns, coarse, band.gain(coarse)) ** 2
        self.power = (np.abs(np.fft.fft(data)) ** 2).sum(axis=0)[self.lines] / valid.sum()
        overlap = np.fft.irfft(np.abs(np.fft.rfft(valid, 2 * size)) ** 2).sum(axis=0)[:size]
        self.window = overlap / overlap[0] * np.append(0.5, np.ones(size - 1))
        self.weight = self.frames * float(valid.mean())

    def expected(self, terms: Floats) -> tuple[Floats, Floats]:
        """The periodogram, and its derivatives: (term, line)."""
        noise, gain = np.exp(terms[0]) * self.gain, self.gain * np.exp(terms[1] * self.turns)
        slopes, modes = [], np.zeros_like(noise)
        for turn, log_rate, log_variance in terms[2:].reshape(-1, 3):
            rate = np.exp(log_rate)
            covariance = self.window * np.exp(log_variance + (1j * turn - rate) * self.lag)
            plain, lagged = 2 * np.fft.fft([covariance, self.lag * covariance])[:, self.lines]
            slopes += [-lagged.imag * gain, -rate * lagged.real * gain, np.abs(plain.real) * gain]
            modes += slopes[-1]
        return noise + modes + 1e-300, np.array([noise, self.turns * modes, *slopes])

    def fit(self, terms: Floats) -> _Fit:
        """By Fisher scoring."""
        best, step = None, np.zeros_like(terms)
        for _ in range(60):
            model, slopes = self.expected(terms + step)
            cost = self.weight * float((np.log(model) + self.power / model).sum())
            if best is not None and cost >= best.cost:
                step /= 3
                continue
            terms, slopes = terms + step, slopes / model
            best = _Fit(terms, cost, self.weight * slopes @ slopes.T)
            gradient = self.weight * slopes @ (self.power / model - 1)
            step = inverse_of(best.information + 0.05 * np.eye(terms.size)) @ gradient
            if step @ gradient < 1e-3:
                break
            step /= max(np.abs(step).max(), 1)
        assert best is not None
        return best

    def with_mode(self, fit: _Fit) -> _Fit:
        model = self.expected(fit.terms)[0]
        width = max(self.lines.size // 100, 3)
        line = int(uniform_filter1d(self.power / model, width).argmax())
        rate = width * np.pi / self.lag.size
        height = uniform_filter1d(self.power, width)[line] / self.gain[line]
        start = [self.turns[line], np.log(rate), np.log(height * rate / 2 + 1e-300)]
        return self.fit(np.append(fit.terms, start))


def ambient_modes(band: Band) -> list[IdentifiedMode]:
    """Each has its r.m.s. envelope as its amplitude."""
    if band.valid.sum() < _LEAST_SAMPLES:
        return []
    periodogram = _Periodogram(band)
    level = np.median(periodogram.power / periodogram.gain) + 1e-300
    noise = np.array([np.log(level), 0.0])
    fit = periodogram.fit(noise)
    for count in range(3):
        richer = periodogram.with_mode(fit if count else fit._replace(terms=noise))
        if richer.cost > fit.cost - _MODE_GAIN:
            break
        fit = richer
    errors = np.sqrt(np.abs(inverse_of(fit.information).diagonal()))
    found = []
    for (turn, log_rate, log_variance), (turn_error, spread, _) in zip(
        fit.terms[2:].reshape(-1, 3), errors[2:].reshape(-1, 3), strict=True
    ):
        rate = float(np.exp(log_rate)) / band.step / (2 * np.pi)
        frequency = float(np.hypot(band.frequency(turn), rate))
        damping = rate / frequency
        # No record tells a damping better than its count of independent decay times allows.
        spread = max(spread, 1 / np.sqrt(np.exp(log_rate) * band.valid.sum()))
        is_tone = spread > 3 and band.valid.sum() > _LONG_RECORD
        spread = min(spread, 3.0)
        if damping < _MOST_DAMPING and not is_tone:
            found.append(
                IdentifiedMode(
                    label=None,
                    frequency=frequency,
                    frequency_error=turn_error / band.step / (2 * np.pi),
                    damping=damping,
                    damping_error=damping * spread,
                    structural=damping,
                    structural_error=damping * spread,
                    amplitude=float(np.exp(log_variance / 2)),
                )
            )
    return found
