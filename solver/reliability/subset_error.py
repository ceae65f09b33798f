"""The exceedance curve of a subset run, with an error that counts all its correlations.

First-level samples are independent, so the failures' shares by first-level ancestor give the
variance (Chan and Lai, 2013), between levels as well as along chains. The textbook sum over
levels, which reads low, is kept as a floor for when few ancestors are left.
"""

from weakref import WeakKeyDictionary

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.reliability.checkpoint import Level, SubsetRun
from solver.reliability.exceedance import (
    Exceedance,
    binomial_interval,
    log_normal_interval,
    ratio,
)

# With one ancestor left the shares say only that the variance is large.
_LARGEST_CONCENTRATION = 0.8

_TABLES: WeakKeyDictionary[Level, tuple[Floats, Floats]] = WeakKeyDictionary()


def chain_starts(samples: int, chains: int) -> Ints:
    """Where each chain starts, and where the last one ends."""
    numbers = np.arange(chains + 1)
    return numbers * (samples // chains) + np.minimum(numbers, samples % chains)


def level_spread(level: Level, hits: Ints) -> Floats:
    """The variance of the log of the share of a level in its top `hits`, given its seeds."""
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


def _by_hits(level: Level) -> Exceedance:
    """For every number of a level's samples that could lie beyond a threshold."""
    size = level.response.size
    hits = np.arange(size + 1)
    probability = level.reach * hits / size
    if level.floor is None:
        variance = probability * (1 - probability) / size
        count = hits.astype(float)
        return Exceedance(probability, variance, count, *binomial_interval(count, size))
    concentration = _concentration(level, level.ancestor, hits)
    by_ancestor = -np.log1p(-np.clip(concentration - 1 / size, 0, _LARGEST_CONCENTRATION))
    spread = np.maximum(by_ancestor, level.reach_spread + level_spread(level, hits))
    freedom = ratio(np.ones(hits.size), concentration)
    lower, upper = log_normal_interval(probability, spread, freedom)
    # The whole level's interval caps that of a few samples, and stands in when there are none.
    unseen = binomial_interval(np.zeros(1), float(level.seeds.size))[1]
    ceiling = upper[-1] * np.minimum(np.maximum(unseen, 3 * hits / size), 1)
    upper = np.where(hits > 0, np.minimum(upper, ceiling), ceiling)
    return Exceedance(probability, probability**2 * np.expm1(spread), freedom, lower, upper)


def _concentration(level: Level, family: Ints, hits: Ints) -> Floats:
    """The sum of the families' squared shares among a level's `hits` highest samples."""
    ranked = family[np.argsort(-level.response, kind="stable")]
    grouped = np.argsort(ranked, kind="stable")
    earlier = np.empty(ranked.size)
    earlier[grouped] = np.arange(ranked.size) - np.searchsorted(ranked[grouped], ranked[grouped])
    squares = np.concatenate([[0], np.cumsum(2 * earlier + 1)])
    return ratio(squares[hits], hits.astype(float) ** 2)
