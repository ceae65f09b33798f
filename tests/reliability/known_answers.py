"""Problems whose probability of failure is known exactly, shared with the benchmark."""

from collections import deque
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri, i0, i1, ndtr, ndtri

from solver.reliability.estimator import Estimator
from solver.reliability.exceedance import at
from solver.reliability.problem import ReliabilityProblem, Sampling
from solver.reliability.process import Process
from solver.reliability.settings import ReliabilitySettings
from solver.reliability.speed_estimates import ReliabilityGoal, total_estimate


class Known(NamedTuple):
    problem: ReliabilityProblem
    threshold: float
    probability: float


def plane(probability, dimension=1000):
    problem = ReliabilityProblem(dimension, lambda u: u.sum(1) / np.sqrt(dimension), batch=1000)
    return Known(problem, -ndtri(probability), probability)


def two_planes(probability, dimension=100):
    """Two separate failure regions, on opposite sides of the origin, with 70 % and 30 %."""
    near, far = -ndtri(0.7 * probability), -ndtri(0.3 * probability)

    def response(u):
        score = u.sum(1) / np.sqrt(dimension)
        return np.maximum(score / near, -score / far)

    return Known(ReliabilityProblem(dimension, response, batch=1000), 1.0, probability)


def sphere(probability, dimension=10):
    problem = ReliabilityProblem(dimension, lambda u: (u.astype(float) ** 2).sum(1), batch=1000)
    return Known(problem, chdtri(dimension, probability), probability)


def phase_sum(probability, phases=200, both_signs=False):
    """A sum of cosines of random phases; its tail is Lugannani and Rice's saddle point."""

    def tail(slope):
        mean = i1(slope) / i0(slope)
        root = np.sqrt(2 * phases * (slope * mean - np.log(i0(slope))))
        scaled = slope * np.sqrt(phases * (1 - mean / slope - mean**2))
        density = np.exp(-(root**2) / 2) / np.sqrt(2 * np.pi)
        return ndtr(-root) + density * (1 / scaled - 1 / root)

    def response(u):
        total = (u[:, ::2] / np.hypot(u[:, ::2], u[:, 1::2])).sum(1)
        return abs(total) if both_signs else total

    slope = brentq(lambda s: (1 + both_signs) * tail(s) - probability, 0.01, 3)
    problem = ReliabilityProblem(2 * phases, response, batch=1000, phases=phases)
    return Known(problem, phases * i1(slope) / i0(slope), probability)


def peak_of_noise(probability, shape="saturating", steps=765):
    """The peak of two independent white noises, bent so that its distribution stays exact.

    `saturating`: one way of failing, through a response that flattens like a stalling blade's.
    `two-sided`: a large negative value fails too, in about 30 % of failures.
    The linear guess knows only the first noise, so the rest must be learnt.
    """
    harmonics = steps // 2 + 1
    scale = np.full(harmonics, np.sqrt(2 / steps))
    scale[0] = np.sqrt(1 / steps)
    filters = np.kron(np.eye(2), scale)
    cycle = 0.4 * np.cos(2 * np.pi * np.arange(steps) / 17)
    flipped = 0.955 if shape == "two-sided" else 0.0

    def histories(u):
        inputs = process.series(u.view(np.complex64).reshape(len(u), 2, -1) * scale)
        load = 0.8 * inputs[:, 0] + 0.6 * np.roll(inputs[:, 1], 3, axis=1)
        return 6 * np.tanh((np.maximum(load, -flipped * load) + cycle) / 6)

    def exceedance(level):
        below = ndtr((cycle - level) / flipped) if flipped else 0
        return -np.expm1(np.log1p(-ndtr(cycle - level) - below).sum())

    harmonic = np.tile(np.arange(harmonics), 2)
    process = Process(histories, harmonic, filters, filters[0], np.ones(steps, bool), period=17)
    problem = ReliabilityProblem(
        4 * harmonics, lambda u: histories(u).max(1), batch=256, process=process
    )
    level = brentq(lambda x: exceedance(x) - probability, 1, 10)
    return Known(problem, 6 * np.tanh(level / 6), probability)


def estimator_for(known, seed, goal=None, workers=1, **settings):
    sampling = Sampling(known.problem, str(seed), workers)
    return Estimator(
        ReliabilitySettings(**settings), goal or ReliabilityGoal(known.threshold), [sampling]
    )


def finish(estimator, speed_states=()):
    last = deque(estimator.steps(speed_states), maxlen=1)
    return last[0] if last else speed_states


class Repeats(NamedTuple):
    """Estimates over the truth, and how often the stated interval held it."""

    mean: float
    standard_error: float
    spread: float
    stated_cov: float
    coverage: float
    evaluations: float
    used_gust: float


def repeat(known, count, **settings):
    rows = []
    for seed in range(count):
        (speed_state,) = finish(estimator_for(known, seed, **settings))
        found = at(total_estimate([speed_state], [1]), known.threshold)
        holds = found.lower <= known.probability <= found.upper
        rows.append(
            (found.probability, found.cov, holds, speed_state.evaluations, bool(speed_state.gust))
        )
    ratios, stated, *rest = np.array(rows, float).T / [[known.probability], [1], [1], [1], [1]]
    spread = ratios.std(ddof=1)
    return Repeats(
        ratios.mean(), spread / np.sqrt(count), spread, np.median(stated), *np.mean(rest, axis=1)
    )
