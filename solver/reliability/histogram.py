"""Independent samples, plain or weighted, counted in fixed bins so that memory does not grow."""

import numpy as np

from solver.core.arrays import Floats
from solver.reliability.checkpoint import Tally
from solver.reliability.exceedance import Exceedance, binomial_interval, ratio
from solver.reliability.problem import Sampling

_BINS = 4000


def empty_tally(responses: Floats, threshold: float | None) -> Tally:
    """Bins that reach well past some first responses, with an edge exactly at the threshold."""
    low, high = responses.min(), responses.max()
    width = high - low or max(abs(high), 1.0) * 1e-6
    # The bins widen geometrically, so that they also cover a heavy tail.
    edges = low + width * np.sinh(np.linspace(-1, 5.5, _BINS))
    edges = np.union1d(
        edges, [np.finfo(np.float32).min, *([] if threshold is None else [threshold])]
    )
    zeros, none = np.zeros(edges.size), np.full(edges.size, -1)
    return Tally(samples=0, edges=edges, weight=zeros, weight_squared=zeros, example=none)


def add_samples(tally: Tally, response: Floats, weight: Floats) -> Tally:
    bins = np.searchsorted(tally.edges, response, side="right") - 1
    example = tally.example.copy()
    np.maximum.at(example, bins, tally.samples + np.arange(response.size))
    return tally.replace(
        samples=tally.samples + response.size,
        weight=tally.weight + np.bincount(bins, weight, example.size),
        weight_squared=tally.weight_squared + np.bincount(bins, weight**2, example.size),
        example=example,
    )


def add_plain_samples(
    sampling: Sampling, tally: Tally | None, count: int, threshold: float | None
) -> Tally:
    """A round of Monte Carlo."""
    first = tally.samples if tally else 0
    batches = sampling.in_batches(
        lambda numbers: sampling.evaluate(sampling.draw(numbers)), range(first, first + count)
    )
    response = np.concatenate(list(batches))
    return add_samples(tally or empty_tally(response, threshold), response, np.ones(count))


def tally_span(tally: Tally) -> tuple[float, float]:
    filled = np.flatnonzero(tally.example >= 0)
    return float(tally.edges[max(filled[0], 1)]), float(tally.edges[max(filled[-1], 1)])


def tally_exceedance(tally: Tally, thresholds: Floats, weighted: bool) -> Exceedance:
    """P = sum(w) / n and Var = (sum(w^2) / n - P^2) / n, over the bins above each threshold.

    n is the number of samples and w their weights. The interval is Clopper-Pearson, for the
    effective number of failures sum(w)^2 / sum(w^2). `thresholds` is (thresholds,), in the unit
    of the response, and the results have the same shape.
    """
    highest = np.flatnonzero(tally.example >= 0)[-1]
    bins = np.searchsorted(tally.edges, thresholds)
    reached = bins <= highest
    bins = np.minimum(bins, highest)
    mean, mean_square = (
        np.cumsum(sums[::-1])[::-1][bins] / tally.samples
        for sums in (tally.weight, tally.weight_squared)
    )
    variance = np.maximum(mean_square - mean**2, 0) / tally.samples
    hits = tally.samples * ratio(mean**2, mean_square)
    if weighted:
        mean = np.minimum(mean, 1)
        lower, upper = binomial_interval(hits, hits / mean)
    else:
        lower, upper = binomial_interval(np.rint(hits) * reached, tally.samples)
    return Exceedance(mean * reached, variance * reached, hits * reached, lower * reached, upper)
