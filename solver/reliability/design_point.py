"""Estimate the design point, the gust most likely to cause failure, from training records.

Stall makes the response nonlinear well below failure, so the linearised model is a first guess.
A record is much longer than the response's memory, so each can contain many gusts that are strong
enough to cause failure. A regression on the wind before each peak gives the gradient there, and
each stage is one step of the Hasofer-Lind iteration. See docs/theory/reliability.md.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats, Ints, Singles
from solver.reliability.checkpoint import Gust
from solver.reliability.mixture import time_shares
from solver.reliability.problem import Sampling, finite
from solver.reliability.process import Complexes, Process

_STAGE_RECORDS = (16, 32, 32, 48, 64, 128)
LEARNING_EVALUATIONS = sum(_STAGE_RECORDS)

_INPUT_MODES = 12
_MIN_MODE_VARIANCE = 1e-6
_GUSTS_PER_RECORD = 20
_STRONGEST_GUST = 9.0
_CYCLE_HARMONICS = 3
_PLAIN_POINTS = 200
_DAMPING = 0.4
_LARGEST_TILT = 1.5
# Steps before the peak, finer near it. A filter is linear between the knots.
_KNOTS = np.array([-2, -1, 0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 31, 39, 50, 70, 100])
_LAGS = np.arange(_KNOTS[0], _KNOTS[-1] + 1)
_HATS = np.array([np.interp(_LAGS, _KNOTS, unit) for unit in np.eye(_KNOTS.size)[1:-1]])


class _TrainingData(NamedTuple):
    """A row for each instant that is fitted."""

    features: Floats
    response: Floats


def learn_gust(sampling: Sampling, process: Process, threshold: float) -> Gust | None:
    """The design-point gust, or None if the history does not depend on the inputs."""
    learner = _Learner(process, sampling.problem.dimension)
    gust = None
    for stage, records in enumerate(_STAGE_RECORDS):
        training = learner.simulate_stage(sampling.branch(f"pilot {stage}"), records, gust)
        gust = learner.fit(training, threshold, gust)
        if gust is None:
            break
    return gust


class _Learner:
    def __init__(self, process: Process, dimension: int):
        self.process, self.constants = process, dimension - process.paired
        linear = process.linear / (np.linalg.norm(process.linear) or 1)
        # The linear history in phase and in quadrature, then the inputs, which are lagged.
        self.filters = np.vstack([linear, 1j * linear, _input_modes(process.inputs)])
        self.filters = self.filters.astype(np.complex64)
        self.cycle = _cycle_terms(process)
        self.counted = np.flatnonzero(process.counted)

    def simulate_stage(self, sampling: Sampling, records: int, gust: Gust | None) -> _TrainingData:
        """Simulate one stage's records."""

        def work(numbers: range) -> list[_TrainingData]:
            normals = sampling.draw(numbers)
            steps = [
                self._embed_gusts(row, gust, np.random.default_rng(sampling.key("times", number)))
                for row, number in zip(normals, numbers, strict=True)
            ]
            histories = finite(self.process.histories(normals))
            sampling.on_evaluated(len(numbers))
            return [
                _TrainingData(self._features(row, fitted), history[fitted])
                for row, fitted, history in zip(normals, steps, histories, strict=True)
            ]

        simulated = [
            record for batch in sampling.in_batches(work, range(records)) for record in batch
        ]
        return _TrainingData(*map(np.concatenate, zip(*simulated, strict=True)))

    def fit(self, training: _TrainingData, threshold: float, earlier: Gust | None) -> Gust | None:
        """One damped Hasofer-Lind step on the plane g(t) = c(t) + G . u fitted to the records.

        a = G / |G| and d(t) = (threshold - c(t)) / |G|, where c(t) is the mean and periodic part.
        a is (dimension,) and is blended with the earlier direction. d is (steps,), in standard
        deviations. `threshold` has the unit of the response. Returns None if G is negligible.
        """
        slopes = _ridge(*training, np.ones(len(training.response)))
        gradient = self._gradient(slopes)
        if not np.linalg.norm(gradient) > 1e-9 * abs(training.response).max():
            return None
        if earlier is not None:
            # Failures mostly have positive residuals, so such points get more weight.
            residual = training.response - training.features @ slopes
            tilt = earlier.distance[self.counted].min() / np.linalg.norm(gradient)
            tilt = min(tilt, _LARGEST_TILT / (residual.std() or 1))
            slopes = _ridge(*training, np.exp(np.minimum(tilt * residual, 2 * _LARGEST_TILT)))
            gradient = self._gradient(slopes)
        steepness = np.linalg.norm(gradient)
        direction = gradient / steepness
        distance = (threshold - self.cycle @ slopes[: self.cycle.shape[1]]) / steepness
        if earlier is not None:
            direction = (1 - _DAMPING) * direction + _DAMPING * earlier.direction
            direction /= np.linalg.norm(direction)
            distance /= max(direction @ gradient / steepness, 0.5)
        distance -= max(distance[self.counted].min() - _STRONGEST_GUST, 0)
        return Gust(direction=direction, distance=distance.clip(0, _STRONGEST_GUST + 3))

    def _gradient(self, slopes: Floats) -> Floats:
        """The gradient (dimension,) of the fitted response at time 0 in the standard normals."""
        process = self.process
        ends = np.cumsum([self.cycle.shape[1], self.constants, 2])
        _, constants, linear, lagged = np.split(slopes, ends)
        taps = np.zeros((len(self.filters), process.steps))
        taps[:2, 0] = linear
        np.add.at(taps[2:].T, _LAGS % process.steps, _HATS.T @ lagged.reshape(-1, len(_HATS)).T)
        shape = np.zeros(process.harmonic.size, complex)
        for spectrum, row in zip(np.fft.rfft(taps), self.filters, strict=True):
            shape += spectrum[process.harmonic] * row
        return np.append(shape.conj().view(float), constants)

    def _embed_gusts(
        self, normals: Singles, gust: Gust | None, random: np.random.Generator
    ) -> Ints:
        """Add well-spaced gusts at the failure level to a sample; return the steps to fit."""
        process = self.process
        if gust is None:
            return random.choice(self.counted, _PLAIN_POINTS)
        peaks = np.array(list(_peak_steps(self.counted, gust.distance, random)))
        shape = process.coefficients(gust.direction)
        # Neighbouring gusts overlap, so solve for the sizes that give each its own score.
        (correlation,) = process.series(process.spectra(shape.conj()[None], gust.direction))
        overlap = correlation[peaks[:, None] - peaks] / correlation[0] + 1e-2 * np.eye(peaks.size)
        pulses = np.zeros(process.steps)
        pulses[peaks] = np.linalg.solve(overlap, gust.distance[peaks])
        process.add_filtered(normals, shape, np.fft.rfft(pulses))
        normals[process.paired :] += gust.distance[peaks].mean() * gust.direction[process.paired :]
        return peaks

    def _features(self, normals: Singles, steps: Ints) -> Floats:
        process = self.process
        series = process.series(process.spectra(self.filters, normals))
        windows = series[2:, (steps[:, None] - _LAGS) % process.steps]
        lagged = (windows @ _HATS.T).transpose(1, 0, 2).reshape(steps.size, -1)
        constants = np.tile(normals[process.paired :], (steps.size, 1))
        return np.hstack([self.cycle[steps], constants, series[:2, steps].T, lagged])


def _peak_steps(counted: Ints, distance: Floats, random: np.random.Generator) -> Iterator[int]:
    """One step in each segment of the record, favouring those where failure is likely."""
    gusts = int(np.clip((counted[-1] - counted[0]) // (2 * _KNOTS[-1]), 1, _GUSTS_PER_RECORD))
    for stretch in np.array_split(counted, min(gusts, counted.size)):
        late = stretch[stretch.size // 2 :]
        yield int(random.choice(late, p=time_shares(distance[late])))


def _input_modes(inputs: NDArray[np.inexact]) -> Complexes:
    """The filters (modes, pairs) of the inputs' leading principal components, of unit variance."""
    variances, shapes = np.linalg.eigh((inputs @ inputs.conj().T).real.astype(float))
    kept = np.flatnonzero(variances > _MIN_MODE_VARIANCE * variances[-1])[-_INPUT_MODES:]
    return (shapes[:, kept] / np.sqrt(variances[kept])).T.astype(np.float32) @ inputs


def _cycle_terms(process: Process) -> Floats:
    """The regressors (steps, terms): a constant, and the first harmonics of the period."""
    if process.period is None:
        return np.ones((process.steps, 1))
    turns = np.arange(process.steps)[:, None] / process.period
    angles = 2 * np.pi * turns * np.arange(1, _CYCLE_HARMONICS + 1)
    return np.hstack([np.ones_like(turns), np.cos(angles), np.sin(angles)])


def _ridge(design: Floats, observed: Floats, weights: Floats) -> Floats:
    """Weighted ridge regression: (X' W X + 1e-4 I) b = X' W y, with the weights summing to 1.

    `design` is (points, terms), and its first column is the constant. X is the other columns,
    standardised. `observed` and `weights` are (points,). Returns (terms,) unscaled coefficients.
    """
    weights = weights / weights.sum()
    mean, scale = weights @ design[:, 1:], design[:, 1:].std(0) + 1e-9
    scaled = (design[:, 1:] - mean) / scale
    normal = (scaled.T * weights) @ scaled + 1e-4 * np.eye(mean.size)
    slopes = np.linalg.solve(normal, (scaled.T * weights) @ observed) / scale
    return np.append(weights @ observed - mean @ slopes, slopes)
