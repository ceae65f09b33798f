"""Decide whether importance sampling can be trusted.

Its own samples cannot show a way of failing that the gust never visits. The scout's failures can:
they are drawn from all the ways, in proportion.
"""

import numpy as np

from solver.reliability.exceedance import Exceedance
from solver.reliability.mixture import Mixture
from solver.reliability.state import SubsetRun
from solver.reliability.subset import Subset

_INSPECTED = 40
_LEVELS_INSPECTED = 3
# A failure this many times rarer in the mixture than among failures would go unseen in a run.
_UNSEEN = 1000.0
_MOST_UNSEEN = 0.1
# The variance of one weighted sample over the probability squared, beyond which the weights'
# tail is too heavy for an honest error bar.
_WORST_VARIANCE = 120.0
_DISAGREEMENT = 2.0


def covers_scout(mixture: Mixture, subset: Subset, scout: SubsetRun) -> bool:
    """Whether the mixture would draw the samples of the scout's deepest levels often enough."""
    unseen = []
    for depth in range(1, len(scout.levels))[-_LEVELS_INSPECTED:]:
        level = scout.levels[depth]
        for index in np.argsort(-level.response)[:_INSPECTED]:
            subset.sampling.progress.check()
            probability = level.reach * _INSPECTED / level.response.size
            weight = mixture.weight(subset.normals(scout, depth, int(index)))
            unseen.append(weight > _UNSEEN * probability)
    return not unseen or bool(np.mean(unseen) <= _MOST_UNSEEN)


def has_degenerated(weighted: Exceedance, samples: int, scouted: Exceedance) -> bool:
    """Whether a few weights dominate, or the estimate is far from the scout's."""
    return bool(
        weighted.variance * samples >= _WORST_VARIANCE * weighted.probability**2
        or weighted.upper * _DISAGREEMENT < scouted.lower
        or weighted.lower > scouted.upper * _DISAGREEMENT
    )
