"""Decide whether importance sampling can be trusted.

Its own samples cannot reveal a failure mode that the mixture never samples. Those of the pilot run
can, because they are drawn from all failure modes in proportion to their probability.
"""

import numpy as np

from solver.core.arrays import Floats
from solver.reliability.checkpoint import SubsetRun
from solver.reliability.exceedance import Point
from solver.reliability.mixture import Mixture
from solver.reliability.problem import finite
from solver.reliability.subset import Subset, next_floor

# A peak with less than this share of its level's usual score has some other cause.
_ASTRAY = 0.4
_MOST_ASTRAY = 0.04
# A failure this many times rarer in the mixture than among failures would be missed in a run.
_UNSEEN = 3000.0
_MOST_UNSEEN = 0.15
_DEEPEST_LEVELS = 3
# One sample's variance over the probability squared is about 20 (log10 P)^2 in subset simulation.
# Weighted samples must do clearly better, since their variance tends to be underestimated.
_WORST_VARIANCE = 10.0
_DISAGREEMENT = 2.0

INSPECTED_A_LEVEL = 24


def covers_scout(mixture: Mixture, subset: Subset, scout: SubsetRun) -> bool:
    """Whether the gust explains each level's highest samples, and the mixture would draw them."""
    astray, unseen = [], []
    for depth, level in enumerate(scout.levels):
        scores, weights = _inspect(mixture, subset, scout, depth)
        astray.append(np.mean(scores < _ASTRAY * np.median(scores)))
        probability = level.reach * INSPECTED_A_LEVEL / level.response.size
        unseen.append(np.mean(weights > _UNSEEN * probability))
    is_one_cause = np.mean(astray) <= _MOST_ASTRAY
    return bool(is_one_cause and np.mean(unseen[-_DEEPEST_LEVELS:]) <= _MOST_UNSEEN)


def _inspect(mixture: Mixture, subset: Subset, scout: SubsetRun, depth: int) -> Floats:
    """For a level's highest samples: the gust's score at the peak, and the weight."""
    sampling, process, level = subset.sampling, mixture.process, scout.levels[depth]
    _, highest = next_floor(level, INSPECTED_A_LEVEL / level.response.size)

    def work(numbers: range) -> list[tuple[float, float]]:
        normals = np.array([subset.normals(scout, depth, int(i)) for i in highest[numbers]])
        peaks = finite(process.histories(normals))[:, process.counted].argmax(axis=1)
        sampling.on_evaluated(len(numbers))
        return [
            (mixture.scores(row)[peak], mixture.weight(row))
            for row, peak in zip(normals, peaks, strict=True)
        ]

    return np.concatenate(list(sampling.in_batches(work, range(highest.size)))).T


def has_degenerated(weighted: Point, samples: int, scouted: Point) -> bool:
    """Whether a few weights dominate, or the estimate is far from that of the pilot run."""
    if weighted.probability == 0:
        return True
    worst = _WORST_VARIANCE * max(np.log10(weighted.probability) ** 2, 9)
    return bool(
        (samples > 3 * worst and weighted.variance * samples > worst * weighted.probability**2)
        or weighted.upper * _DISAGREEMENT < scouted.lower
        or weighted.lower > scouted.upper * _DISAGREEMENT
    )
