from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logsumexp

from solver.reliability.checkpoint import Gust
from solver.reliability.design_point import learn_gust
from solver.reliability.mixture import Mixture
from solver.reliability.problem import ReliabilityProblem, Sampling
from tests.reliability.known_answers import peak_of_noise, repeat


def test_the_learnt_gust_is_the_most_likely_failure():
    known = peak_of_noise(1e-6)
    process = known.problem.process
    gust = learn_gust(Sampling(known.problem, "learn", 1), process, known.threshold)
    delay = np.exp(-2j * np.pi * 3 * process.harmonic / process.steps)
    exact = (0.8 * process.inputs[0] + 0.6 * delay * process.inputs[1]).conj().view(float)
    assert gust.direction @ exact > 0.995
    level = 6 * np.arctanh(known.threshold / 6)
    assert gust.distance[[0, 8]] == pytest.approx([level - 0.4, level + 0.39], abs=0.2)


@pytest.mark.parametrize("steps", [30, 31])
def test_weights_by_fft_equal_the_density_summed_over_every_shifted_gust(steps):
    process = peak_of_noise(1e-3, steps=31).problem.process
    counted = np.arange(steps) >= 4
    process = replace(process, counted=counted)
    random = np.random.default_rng(2)
    direction = random.normal(size=process.paired + 2)
    direction /= np.linalg.norm(direction)
    problem = ReliabilityProblem(direction.size, np.sum, process=process)
    gust = Gust(direction=direction, distance=np.full(steps, 2.0))
    mixture = Mixture(Sampling(problem, "weights"), process, gust)
    turns = np.outer(np.flatnonzero(counted), process.harmonic) / steps
    shifted = (direction[:-2].view(complex) * np.exp(-2j * np.pi * turns)).view(float)
    means = 2 * np.hstack([shifted, np.tile(direction[-2:], (len(shifted), 1))])
    samples = mixture.normals(range(4000))
    log_ratio = logsumexp(samples @ means.T - 2, axis=1) - np.log(len(means))
    weights = np.array([mixture.weight(row) for row in samples])
    assert weights == pytest.approx(1 / (0.05 + 0.95 * np.exp(log_ratio)), rel=3e-6)
    assert abs(weights.mean() - 1) < 4 * weights.std() / np.sqrt(weights.size)


def test_auto_reaches_the_fifty_year_probability_with_a_true_error_bar():
    repeats = repeat(peak_of_noise(3.8e-7, steps=425), 10)
    assert repeats.used_gust == 1 and repeats.evaluations < 5000
    assert repeats.stated_cov <= 0.1 and repeats.coverage >= 0.9
    assert abs(repeats.mean - 1) < 3 * 0.1 / np.sqrt(10)


def test_auto_gives_up_a_gust_that_covers_only_one_of_two_regions():
    known = peak_of_noise(3e-4, "two-sided", steps=85)
    repeats = repeat(known, 10, target_cov=0.2)
    assert repeats.used_gust == 0
    assert repeats.coverage >= 0.9 and abs(repeats.mean - 1) < 3 * 0.2 / np.sqrt(10)
