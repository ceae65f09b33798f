"""Independent samples, plain or weighted, counted in fixed bins so that memory does not grow."""

import numpy as np

from solver.core.arrays import Floats
from solver.reliability.checkpoint import WeightedHistogram
from solver.reliability.exceedance import Exceedance, binomial_interval, ratio
from solver.reliability.problem import Sampling

_BINS = 4000


def empty_histogram(responses: Floats, threshold: float | None) -> WeightedHistogram:
    """Bins that reach well past some first responses, with an edge exactly at the threshold."""
    low, high = responses.min(), responses.max()
    width = high - low or max(abs(high), 1.0) * 1e-6
    # The bins widen geometrically, so that they also cover a heavy tail.
    edges = low + width * np.sinh(np.linspace(-1, 5.5, _BINS))
    edges = np.union1d(
        edges, [np.finfo(np.float32).min, *([] if threshold is None else [threshold])]
    )
    zeros, none = np.zeros(edges.size), np.full(edges.size, -1)
    return WeightedHistogram(
        samples=0, edges=edges, weight=zeros, weight_squared=zeros, example=none
    )


def add_samples(
    histogram: WeightedHistogram, response: Floats, weight: Floats
) -> WeightedHistogram:
    bins = np.searchsorted(histogram.edges, response, side="right") - 1
    example = histogram.example.copy()
    np.maximum.at(example, bins, histogram.samples + np.arange(response.size))
    return histogram.replace(
        samples=histogram.samples + response.size,
        weight=histogram.weight + np.bincount(bins, weight, example.size),
        weight_squared=histogram.weight_squared + np.bincount(bins, weight**2, example.size),
        example=example,
    )


def add_plain_samples(
    sampling: Sampling, histogram: WeightedHistogram | None, count: int, threshold: float | None
) -> WeightedHistogram:
    """A round of Monte Carlo."""
    first = histogram.samples if histogram else 0
    batches = sampling.in_batches(
        lambda numbers: sampling.evaluate(sampling.draw(numbers)), range(first, first + count)
    )
    response = np.concatenate(list(batches))
    return add_samples(histogram or empty_histogram(response, threshold), response, np.ones(count))


def histogram_span(histogram: WeightedHistogram) -> tuple[float, float]:
    filled = np.flatnonzero(histogram.example >= 0)
    return float(histogram.edges[max(filled[0], 1)]), float(histogram.edges[max(filled[-1], 1)])


def histogram_exceedance(
    histogram: WeightedHistogram, thresholds: Floats, weighted: bool
) -> Exceedance:
    """P = sum(w) / n and Var = (sum(w^2) / n - P^2) / n, over the bins above each threshold.

    n is the number of samples and w their weights. The interval is Clopper-Pearson, for the
    effective number of failures sum(w)^2 / sum(w^2). `thresholds` is (thresholds,), in the unit
    of the response, and the results have the same shape.
    """
    highest = np.flatnonzero(histogram.example >= 0)[-1]
    bins = np.searchsorted(histogram.edges, thresholds)
    reached = bins <= highest
    bins = np.minimum(bins, highest)
    mean, mean_square = (
        np.cumsum(sums[::-1])[::-1][bins] / histogram.samples
        for sums in (histogram.weight, histogram.weight_squared)
    )
    variance = np.maximum(mean_square - mean**2, 0) / histogram.samples
    hits = histogram.samples * ratio(mean**2, mean_square)
    if weighted:
        mean = np.minimum(mean, 1)
        lower, upper = binomial_interval(hits, hits / mean)
    else:
        lower, upper = binomial_interval(np.rint(hits) * reached, histogram.samples)
    return Exceedance(mean * reached, variance * reached, hits * reached, lower * reached, upper)
