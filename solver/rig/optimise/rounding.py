"""From the optimum to a layout that can be built: whole plates, and rounded positions."""

import numpy as np

from solver.core.arrays import Floats
from solver.rig.optimise.descent import Descent
from solver.rig.optimise.design_space import DesignSpace

_TRIES = 24


def in_whole_plates(space: DesignSpace, vector: Floats, breach: float) -> Floats:
    """Round the ballast up or down, and move the clamps to make up for it."""
    shift = np.random.default_rng(0).uniform(-0.5, 0.5, (8 * _TRIES, space.count))
    shift[:2] = [[0.0], [-0.499]]
    tried = np.tile(vector, (len(shift), 1))
    tried[:, space.sizes] = space.whole_sizes(vector[space.sizes] + shift * space.size_step)
    tried = np.unique(tried, axis=0)
    few = tried[np.argsort(space.cost(tried))[:6]]
    moved = Descent(space, few, breach, 0.02, hold_sizes=True).run(8)
    return space.best_of(np.vstack([moved.best(3), few]))


def in_round_figures(space: DesignSpace, vector: Floats) -> Floats:
    """The nearest layout on the grid; or, if that violates a limit, the best of its neighbours."""
    shift = np.random.default_rng(0).uniform(-1.5, 1.5, (_TRIES, 2, space.count))
    shift[0] = 0
    tried, step = np.tile(vector, (_TRIES, 1)), space.allowed.step
    tried[:, space.positions] = np.round(vector[space.positions] / step + shift[:, 0]) * step
    sizes, most = vector[space.sizes], space.high[space.sizes]
    sizes = np.where(most - sizes < 1e-3 * most, most, sizes) + shift[:, 1] * space.size_step
    tried[:, space.sizes] = space.whole_sizes(sizes)
    if not space.repair(tried)[0] and not space.evaluate_batch(tried[:1]).violation[0]:
        return np.asarray(tried[0])
    return space.best_of(tried)
