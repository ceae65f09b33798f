"""Decaying modes fitted to a stretch of a complex envelope, by variable projection.

A mode's amplitude obeys A' = -(rate + drag A / A0) A, and it turns at turn + shift A / A0. Time is
in samples of the envelope from the start of the stretch (docs/theory/identification.md).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.modal.bands import Band

TURN, RATE, DRAG, SHIFT = range(4)
_TINY = 1.234e-9  # Keeps a rate or a drag of zero out of a divisor.
_FASTEST = 1.0


def _terms(poles: Floats, time: Floats) -> tuple[np.ndarray, Floats, Floats]:
    """Each mode's shape, and the integral of A / A0 with and without drag: (sample, mode)."""
    turn, rate, drag, shift = poles.T
    rate, drag = rate + _TINY, drag + _TINY
    exponent = np.minimum(time[:, None] * -rate, 4.0)
    spent = np.expm1(exponent) / -rate
    logarithm = np.log1p(np.maximum(drag * spent, -0.95))
    travel = logarithm / drag
    shape = np.exp(exponent - logarithm + 1j * (time[:, None] * turn + shift * travel))
    return shape, travel, spent


def _slopes(poles: Floats, time: Floats, travel: Floats, spent: Floats) -> np.ndarray:
    """The derivatives of the logarithm of each shape: (sample, mode, parameter)."""
    rate, drag, shift, time = (
        poles[:, RATE] + _TINY,
        poles[:, DRAG] + _TINY,
        poles[:, SHIFT],
        time[:, None],
    )
    divisor = np.maximum(1 + drag * spent, 0.05)
    slopes = np.empty((*travel.shape, 4), dtype=complex)
    slopes[..., TURN] = 1j * time
    by_rate = (time * (1 - rate * spent) - spent) / (rate * divisor)
    slopes[..., RATE] = -time - (drag - 1j * shift) * by_rate
    slopes[..., DRAG] = 1j * shift / drag * (spent / divisor - travel) - spent / divisor
    slopes[..., SHIFT] = 1j * travel
    return slopes


class _Solution(NamedTuple):
    """The amplitudes that fit best. `residual` and `white`, the shapes, are whitened."""

    amplitudes: np.ndarray
    residual: np.ndarray
    shape: np.ndarray
    white: np.ndarray
    spent: Floats
    travel: Floats
    inverse: np.ndarray


@dataclass(frozen=True)
class DecayFit:
    """`poles` is (mode, 4): turn, rate, drag and shift. The last two are free if `nonlinear`."""

    band: Band
    start: int
    end: int
    poles: Floats
    nonlinear: np.ndarray

    @property
    def length(self) -> int:
        return self.end - self.start

    @cached_property
    def time(self) -> Floats:
        return np.flatnonzero(self.band.valid[self.start : self.end]).astype(float)

    @cached_property
    def _solution(self) -> _Solution:
        data = self.band.envelope[self.start : self.end][self.band.valid[self.start : self.end]]
        shape, travel, spent = _terms(self.poles, self.time)
        data, white = self._whitened(data), self._whitened(shape)
        gram = white.conj().T @ white
        gram.flat[:: len(gram) + 1] = gram.diagonal() * (1 + 1e-11) + 1e-200
        inverse = np.linalg.inv(gram)
        amplitudes = inverse @ (white.conj().T @ data)
        return _Solution(
            amplitudes, data - white @ amplitudes, shape, white, spent, travel, inverse
        )

    def _whitened(self, values: np.ndarray) -> np.ndarray:
        """Of values at the valid samples."""
        if self.band.whitening is None or self.time.size == self.length:
            return self.band.whitened(values)
        whole = np.zeros((self.length, *values.shape[1:]), dtype=complex)
        whole[self.time.astype(int)] = values
        return np.asarray(self.band.whitened(whole)[self.time.astype(int)])

    def _jacobian(self, free: np.ndarray) -> np.ndarray:
        found = self._solution
        slopes = _slopes(self.poles, self.time, found.travel, found.spent)
        return self._whitened((slopes * (found.shape * found.amplitudes)[..., None])[:, free])

    @property
    def amplitudes(self) -> np.ndarray:
        return self._solution.amplitudes

    @cached_property
    def residual(self) -> np.ndarray:
        """Whitened, at every sample of the stretch, and zero where that is not valid."""
        whole = np.zeros(self.length, dtype=complex)
        whole[self.time.astype(int)] = self._solution.residual
        return whole

    @cached_property
    def misfit(self) -> np.ndarray:
        """The residual before whitening."""
        part, model = slice(self.start, self.end), self.shapes(self.start, self.end).sum(axis=1)
        return np.asarray((self.band.envelope[part] - model) * self.band.valid[part])

    @cached_property
    def cost(self) -> float:
        return float(np.vdot(self._solution.residual, self._solution.residual).real)

    @cached_property
    def energies(self) -> Floats:
        return np.asarray((np.abs(self._solution.shape * self.amplitudes) ** 2).sum(axis=0))

    @cached_property
    def mean_level(self) -> Floats:
        """The A / A0 at which each mode has the rate and turn that a linear fit would find."""
        weight = np.abs(self._solution.shape) ** 2 + 1e-200
        centred = self.time[:, None] - self.time @ weight / weight.sum(axis=0)
        moment = weight * centred
        return np.asarray(
            (moment * self._solution.travel).sum(axis=0) / ((moment * centred).sum(axis=0) + 1e-300)
        )

    @property
    def turns(self) -> Floats:
        return np.asarray(self.poles[:, TURN] + self.poles[:, SHIFT] * self.mean_level)

    @property
    def rates(self) -> Floats:
        return np.asarray(self.poles[:, RATE] + self.poles[:, DRAG] * self.mean_level)

    @property
    def free(self) -> np.ndarray:
        always = np.ones_like(self.nonlinear)
        return np.column_stack([always, always, self.nonlinear, self.nonlinear])

    @property
    def unknowns(self) -> int:
        """Complex ones: each mode's amplitude and pole, and its drag with its shift."""
        return 2 * len(self.poles) + int(self.nonlinear.sum())

    def shapes(self, start: int, end: int) -> np.ndarray:
        """Each mode from `start` to `end`, which may lie outside the stretch: (sample, mode)."""
        time = np.arange(start - self.start, end - self.start, dtype=float)
        return np.asarray(_terms(self.poles, time)[0] * self.amplitudes)

    def normal_equations(self, free: np.ndarray) -> tuple[Floats, Floats]:
        """J^T J and J^T r of the `free` parameters, with the amplitudes projected out."""
        found, jacobian = self._solution, self._jacobian(free)
        jacobian = jacobian - found.white @ (found.inverse @ (found.white.conj().T @ jacobian))
        return (jacobian.conj().T @ jacobian).real, (jacobian.conj().T @ found.residual).real

    def with_poles(self, poles: Floats, nonlinear: np.ndarray | None = None) -> "DecayFit":
        flags = self.nonlinear if nonlinear is None else nonlinear
        return DecayFit(self.band, self.start, self.end, poles, flags)

    def over(self, start: int, end: int) -> "DecayFit":
        """The same modes, fitted to another stretch."""
        poles = self.poles.copy()
        if start != self.start:
            level = np.abs(_terms(poles, np.array([float(start - self.start)]))[0][0])
            poles[:, [DRAG, SHIFT]] *= level[:, None]
        return DecayFit(self.band, start, end, poles, self.nonlinear).optimised()

    def with_mode(self, least_gain: float = 0.0) -> "DecayFit":
        """With one more mode, started at the decaying tone that explains most of the residual.

        Unchanged if that tone takes less than `least_gain` from the cost.
        """
        time, lines = np.arange(self.length), 4 * self.length
        rates = np.minimum(np.array([0.3, 3.0, 12.0]) / self.length, 0.3)
        tapers = np.exp(-np.outer(rates, time))
        power = np.abs(np.fft.fft(self.residual * tapers, lines)) ** 2
        power /= (tapers**2).sum(axis=1)[:, None]
        if power.max() < least_gain:
            return self
        which, line = divmod(int(power.argmax()), lines)
        pole = [2 * np.pi * np.fft.fftfreq(lines)[line], rates[which], 0, 0]
        grown = self.with_poles(np.vstack([self.poles, pole]), np.append(self.nonlinear, False))
        return grown.optimised()

    def without_mode(self, mode: int) -> "DecayFit":
        kept = np.arange(len(self.poles)) != mode
        return self.with_poles(self.poles[kept], self.nonlinear[kept]).optimised()

    def nonlinear_gain(self, mode: int) -> float:
        """About what freeing a linear mode's drag and shift would take from the cost."""
        free = self.free
        free[mode] = True
        matrix, gradient = self.normal_equations(free)
        return float(gradient @ inverse_of(matrix) @ gradient)

    def braking(self, mode: int) -> tuple[int, float]:
        """The sample from which a mode most clearly falls faster, and what that would gain."""
        found, onsets = self._solution, np.linspace(0.25, 0.95, 15) * self.length
        late = np.maximum(self.time[:, None] - onsets, 0) / self.length
        losses = np.hstack([np.expm1(-rate * late) for rate in (1, 10, 40)])
        losses = self._whitened(losses * found.shape[:, [mode]] * found.amplitudes[mode])
        fitted = np.hstack([found.white, 1j * found.white, self._jacobian(self.free)])
        known, trials, wanted = (
            np.concatenate([each.real, each.imag]) for each in (fitted, losses, found.residual)
        )
        basis = np.linalg.qr(known)[0]
        trials -= basis @ (basis.T @ trials)
        gains = np.maximum(wanted @ trials, 0) ** 2 / ((trials**2).sum(axis=0) + 1e-300)
        return self.start + int(onsets[gains.argmax() % onsets.size]), float(gains.max())

    def with_nonlinear(self, mode: int, nonlinear: bool) -> "DecayFit":
        poles, flags = self.poles.copy(), self.nonlinear.copy()
        poles[mode], flags[mode] = [self.turns[mode], self.rates[mode], 0, 0], nonlinear
        return self.with_poles(poles, flags).optimised()

    def optimised(self) -> "DecayFit":
        """By the Levenberg-Marquardt method, until a step gains much less than the noise."""
        best, free, damping = self, self.free, 1e-4
        for _ in range(15 if len(self.poles) else 0):
            matrix, gradient = best.normal_equations(free)
            scale = np.diag(matrix.diagonal() + 1e-200)
            while True:
                step = np.linalg.solve(matrix + damping * scale, gradient)
                if step @ gradient < 0.01 * self.band.noise + 1e-3 * best.cost or damping > 100:
                    return best
                poles = best.poles.copy()
                poles[free] += step
                poles[:, TURN] = (poles[:, TURN] + np.pi) % (2 * np.pi) - np.pi
                poles[:, RATE] = np.clip(poles[:, RATE], -0.5 / self.length, _FASTEST)
                poles[:, DRAG] = np.clip(poles[:, DRAG], -_FASTEST, _FASTEST)
                trial = best.with_poles(poles)
                if trial.cost < best.cost:
                    break
                damping = max(10 * damping, 1e-3)
            if trial.cost > 0.995 * best.cost and damping > 1e-4:
                return trial
            best, damping = trial, damping / 10
        return best


def first_fit(band: Band, start: int, end: int) -> DecayFit:
    """With the one strongest mode."""
    return DecayFit(band, start, end, np.empty((0, 4)), np.empty(0, dtype=bool)).with_mode()


def inverse_of(matrix: Floats) -> Floats:
    """Of normal equations. What they do not determine gets a huge variance, and never none."""
    scale = np.sqrt(matrix.diagonal()) + 1e-100
    scaled = matrix / np.outer(scale, scale) + 1e-12 * np.eye(len(matrix))
    return np.asarray(np.linalg.inv(scaled) / np.outer(scale, scale))
