"""The exceedance curve of a subset run, with an error estimate that includes all correlations.

First-level samples are independent, so the failures' shares by first-level ancestor give the
variance (Chan and Lai, 2013), between levels as well as along chains. The textbook sum over
levels underestimates it, and is kept as a lower limit for when few ancestors are left.
"""

from weakref import WeakKeyDictionary

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.reliability.checkpoint import SubsetLevel, SubsetRun
from solver.reliability.exceedance import (
    Exceedance,
    binomial_interval,
    log_normal_interval,
    ratio,
)

# With one ancestor left the shares say only that the variance is large.
_LARGEST_CONCENTRATION = 0.8

_TABLES: WeakKeyDictionary[SubsetLevel, tuple[Floats, Floats]] = WeakKeyDictionary()


def chain_starts(samples: int, chains: int) -> Ints:
    """Where each chain starts, and where the last one ends."""
    numbers = np.arange(chains + 1)
    return numbers * (samples // chains) + np.minimum(numbers, samples % chains)


def level_log_variance(level: SubsetLevel, hits: Ints) -> Floats:
    """The variance of the log of the share of a level in its top `hits`, given its seeds.

    It is ln(1 + max(sum(s_c^2) - 1 / C, 0)), where s_c is the fraction of those samples in chain c
    of C. The result is dimensionless, with the shape of `hits`.
    """
    chains = level.seeds.size or level.response.size
    chain = np.repeat(np.arange(chains), np.diff(chain_starts(level.response.size, chains)))
    return np.log1p(np.maximum(_concentration(level, chain, hits) - 1 / chains, 0))


def subset_exceedance(run: SubsetRun, thresholds: Floats) -> Exceedance:
    depths = np.searchsorted([level.floor or 0.0 for level in run.levels[1:]], thresholds)
    columns = np.empty((len(Exceedance._fields), thresholds.size))
    for depth in range(depths.min(), depths.max() + 1):
        level, chosen = run.levels[depth], depths == depth
        if (known := _TABLES.get(level)) is None:
            known = _TABLES[level] = np.sort(level.response), np.array(_by_hits(level))[:, ::-1]
        rising, table = known
        columns[:, chosen] = table[:, np.searchsorted(rising, thresholds[chosen])]
    return Exceedance(*columns)


def _by_hits(level: SubsetLevel) -> Exceedance:
    """The exceedance when h of a level's N samples exceed the threshold, as (N + 1,) arrays.

    P = P(level) h / N. The first level is binomial. In later levels cov^2 = S / (1 - S), with
    S = sum(s^2) - 1 / N and s the fraction of the h samples from each first-level ancestor
    (Chan and Lai, 2013), but not less than the sum over levels.
    """
    size = level.response.size
    hits = np.arange(size + 1)
    probability = level.reach * hits / size
    if level.floor is None:
        variance = probability * (1 - probability) / size
        count = hits.astype(float)
        return Exceedance(probability, variance, count, *binomial_interval(count, size))
    concentration = _concentration(level, level.ancestor, hits)
    by_ancestor = -np.log1p(-np.clip(concentration - 1 / size, 0, _LARGEST_CONCENTRATION))
    spread = np.maximum(by_ancestor, level.reach_spread + level_log_variance(level, hits))
    freedom = ratio(np.ones(hits.size), concentration)
    lower, upper = log_normal_interval(probability, spread, freedom)
    # The whole level's interval limits that of a few samples, and is used if there are none.
    unseen = binomial_interval(np.zeros(1), float(level.seeds.size))[1]
    ceiling = upper[-1] * np.minimum(np.maximum(unseen, 3 * hits / size), 1)
    upper = np.where(hits > 0, np.minimum(upper, ceiling), ceiling)
    return Exceedance(probability, probability**2 * np.expm1(spread), freedom, lower, upper)


def _concentration(level: SubsetLevel, family: Ints, hits: Ints) -> Floats:
    """The sum of the families' squared shares among a level's `hits` highest samples."""
    ranked = family[np.argsort(-level.response, kind="stable")]
    grouped = np.argsort(ranked, kind="stable")
    earlier = np.empty(ranked.size)
    earlier[grouped] = np.arange(ranked.size) - np.searchsorted(ranked[grouped], ranked[grouped])
    squares = np.concatenate([[0], np.cumsum(2 * earlier + 1)])
    return ratio(squares[hits], hits.astype(float) ** 2)
