"""Decide whether importance sampling can be trusted.

Its own samples cannot reveal a failure mode that the mixture never samples. Those of the pilot run
can, because they are drawn from all failure modes in proportion to their probability.
"""

import numpy as np

from solver.core.arrays import Floats
from solver.reliability.checkpoint import SubsetRun
from solver.reliability.exceedance import ExceedancePoint
from solver.reliability.mixture import Mixture
from solver.reliability.problem import finite
from solver.reliability.subset import SubsetSimulation, next_threshold

# A peak with less than this share of its level's usual score has some other cause.
_OTHER_MODE_SCORE = 0.4
_MAX_OTHER_MODE_SHARE = 0.04
# A failure this many times rarer in the mixture than among failures would be missed in a run.
_UNDERSAMPLED_RATIO = 3000.0
_MAX_UNDERSAMPLED_SHARE = 0.15
_DEEPEST_LEVELS = 3
# One sample's variance over the probability squared is about 20 (log10 P)^2 in subset simulation.
# Weighted samples must do clearly better, since their variance tends to be underestimated.
_WORST_VARIANCE = 10.0
_DISAGREEMENT = 2.0

INSPECTED_PER_LEVEL = 24


def covers_pilot_run(mixture: Mixture, subset: SubsetSimulation, pilot_run: SubsetRun) -> bool:
    """Whether the gust explains each level's highest samples, and the mixture would draw them."""
    other_mode, undersampled = [], []
    for depth, level in enumerate(pilot_run.levels):
        scores, weights = _inspect(mixture, subset, pilot_run, depth)
        other_mode.append(np.mean(scores < _OTHER_MODE_SCORE * np.median(scores)))
        probability = level.reach * INSPECTED_PER_LEVEL / level.response.size
        undersampled.append(np.mean(weights > _UNDERSAMPLED_RATIO * probability))
    is_one_cause = np.mean(other_mode) <= _MAX_OTHER_MODE_SHARE
    return bool(
        is_one_cause and np.mean(undersampled[-_DEEPEST_LEVELS:]) <= _MAX_UNDERSAMPLED_SHARE
    )


def _inspect(
    mixture: Mixture, subset: SubsetSimulation, pilot_run: SubsetRun, depth: int
) -> Floats:
    """For a level's highest samples: the gust's score at the peak, and the weight."""
    sampling, process, level = subset.sampling, mixture.process, pilot_run.levels[depth]
    _, highest = next_threshold(level, INSPECTED_PER_LEVEL / level.response.size)

    def work(numbers: range) -> list[tuple[float, float]]:
        normals = np.array([subset.normals(pilot_run, depth, int(i)) for i in highest[numbers]])
        peaks = finite(process.histories(normals))[:, process.counted].argmax(axis=1)
        sampling.on_evaluated(len(numbers))
        return [
            (mixture.scores(row)[peak], mixture.weight(row))
            for row, peak in zip(normals, peaks, strict=True)
        ]

    return np.concatenate(list(sampling.in_batches(work, range(highest.size)))).T


def has_degenerated(
    weighted: ExceedancePoint, samples: int, pilot_estimate: ExceedancePoint
) -> bool:
    """Whether a few weights dominate, or the estimate is far from that of the pilot run."""
    if weighted.probability == 0:
        return True
    worst = _WORST_VARIANCE * max(np.log10(weighted.probability) ** 2, 9)
    return bool(
        (samples > 3 * worst and weighted.variance * samples > worst * weighted.probability**2)
        or weighted.upper * _DISAGREEMENT < pilot_estimate.lower
        or weighted.lower > pilot_estimate.upper * _DISAGREEMENT
    )
