"""Exceedance probabilities with their 95 % intervals, and weighted sums of them."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, stdtrit

from solver.core.arrays import Floats

TAIL = 0.025


class Exceedance(NamedTuple):
    """P(response >= threshold) at some thresholds. It is 0 where no sample reaches one."""

    probability: Floats
    variance: Floats
    freedom: Floats  # Degrees of freedom behind the variance.
    lower: Floats
    upper: Floats


class ExceedancePoint(NamedTuple):
    """The exceedance of one threshold."""

    probability: float
    variance: float
    lower: float
    upper: float

    @property
    def cov(self) -> float | None:
        return math.sqrt(self.variance) / self.probability if self.probability else None


# Thresholds -> their exceedance.
Estimate = Callable[[Floats], Exceedance]


def ratio(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, or 0 where the denominator is not positive."""
    return np.divide(top, bottom, out=np.zeros(np.shape(bottom)), where=bottom > 0)


def binomial_interval(hits: Floats, trials: Floats | float) -> tuple[Floats, Floats]:
    """The 95 % Clopper-Pearson interval for k hits in n trials, which need not be integers.

    lower = B^-1(0.025; k, n - k + 1), upper = B^-1(0.975; k + 1, n - k), with B the regularised
    incomplete beta function. Both bounds are probabilities with the shape of `hits`.
    """
    misses = trials - hits
    lower = betaincinv(np.maximum(hits, 1e-9), misses + 1, TAIL)
    upper = betaincinv(hits + 1, np.maximum(misses, 1e-9), 1 - TAIL)
    return np.where(hits > 0, lower, 0.0), np.where(misses > 0, upper, 1.0)


def log_normal_interval(mean: Floats, spread: Floats, freedom: Floats) -> tuple[Floats, Floats]:
    """The 95 % interval of an unbiased, log-normally distributed estimate P of a probability.

    The bounds are P exp(s / 2 -+ t sqrt(s)), with the lower at most P and the upper at most 1.
    s = `spread` is the estimated variance of ln P, and t is Student's quantile for `freedom`
    degrees of freedom, at least 3. All arrays are (thresholds,) and dimensionless.
    """
    half = stdtrit(np.maximum(freedom, 3.0), 1 - TAIL) * np.sqrt(spread)
    lower = mean * np.exp(np.minimum(spread / 2 - half, 0))
    return lower, np.minimum(mean * np.exp(spread / 2 + half), 1.0)


def weighted_sum(estimates: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """The weighted sum of independent estimates: P = sum(w_i P_i), Var = sum(w_i^2 Var_i).

    The interval is log-normal, with Welch-Satterthwaite degrees of freedom. Estimates with no
    failing sample widen it upward by their weighted upper bounds, added in quadrature.
    """
    if len(estimates) == 1 and weights[0] == 1:
        return estimates[0]
    weight = np.asarray(weights, float)[:, None]

    def total(thresholds: Floats) -> Exceedance:
        parts = Exceedance(*np.stack([estimate(thresholds) for estimate in estimates], axis=1))
        probability = (weight * parts.probability).sum(0)
        variances = weight**2 * parts.variance
        variance = variances.sum(0)
        shares = ratio(variances, np.broadcast_to(variance, variances.shape))
        freedom = ratio(np.ones_like(variance), ratio(shares**2, parts.freedom).sum(0))
        spread = np.log1p(ratio(variance, probability**2))
        lower, upper = log_normal_interval(probability, spread, freedom)
        unseen = np.linalg.norm(weight * parts.upper * (parts.probability == 0), axis=0)
        upper = np.minimum(probability + np.hypot(upper - probability, unseen), 1.0)
        upper = np.minimum(upper, (weight * parts.upper).sum(0))
        return Exceedance(probability, variance, freedom, lower, np.maximum(upper, probability))

    return total


def mean_of(estimates: Sequence[Estimate]) -> Estimate:
    return weighted_sum(estimates, [1 / len(estimates)] * len(estimates))


def at(estimate: Estimate, threshold: float) -> ExceedancePoint:
    found = estimate(np.array([threshold]))
    return ExceedancePoint(*(float(getattr(found, name)[0]) for name in ExceedancePoint._fields))


def crossing(curve: Callable[[Floats], Floats], level: float, span: tuple[float, float]) -> float:
    """The highest threshold in `span` where a falling curve is still at or above `level`."""
    low, high = span
    for _ in range(4):
        grid = np.linspace(low, high, 33)
        above = np.flatnonzero(curve(grid) >= level * (1 - 1e-9))
        if above.size == 0 or above[-1] == grid.size - 1:
            return float(grid[-1] if above.size else grid[0])
        low, high = grid[above[-1]], grid[above[-1] + 1]
    return float(low)
