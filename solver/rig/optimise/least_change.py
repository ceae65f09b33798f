"""The smallest change of ballast, in whole steps, that brings the overload under a ceiling."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.core.arrays import Floats
from solver.rig.optimise.design_space import ROUNDING_MARGIN, DesignSpace

_STEPS = 10
_PROBE = 1e-5
_FIRM, _SOFT = 1e3, 10.0
"""The blade masses of ballast that 100 % of overload is worth: to reach the ceiling, to near it."""

_BROKEN_LIMIT = 10.0


class Change(NamedTuple):
    """`miss` is the overload above the ceiling, plus a larger weight on any broken limit."""

    vector: Floats
    ballast: float
    miss: float


def least_change(space: DesignSpace, start: Floats, step: float, ceiling: float) -> Change:
    """Only the sizes of `start` change. If the ceiling is out of reach, this comes near it."""
    reaching = _search(space, start, step, ceiling, _FIRM)
    return _search(space, start, step, ceiling, _SOFT) if reaching.miss else reaching


def cost(change: Change, blade_mass: float) -> tuple[bool, float]:
    return change.miss > 0, change.ballast / blade_mass + _SOFT * change.miss


def _search(
    space: DesignSpace, start: Floats, step: float, ceiling: float, weight: float
) -> Change:
    """Sequential mixed-integer linear programming, with a move limit that shrinks on failure."""
    mass = space.discretised.problem.blade.total_mass

    def judged(counts: Floats) -> Change:
        vector = start.copy()
        vector[space.sizes] += step * counts
        found = space.evaluate_batch(vector[None])
        miss = max(found.ratio.max() - 1 - ceiling, 0) + _BROKEN_LIMIT * found.violation[0]
        return Change(vector, step * float(np.abs(counts).sum()), np.nan_to_num(miss, nan=np.inf))

    def merit(change: Change) -> float:
        return change.ballast / mass + weight * change.miss

    low = np.ceil((space.low - start)[space.sizes] / step - 1e-9)
    high = np.floor((space.high - start)[space.sizes] / step + 1e-9)
    counts, reach = np.clip(0, low, high), max(np.ceil(0.3 * mass / step), 2)
    tried = [judged(counts)]
    for _ in range(_STEPS if space.count and tried[0].miss else 0):
        bounds = np.maximum(low, counts - reach), np.minimum(high, counts + reach)
        after = _linear_step(space, tried[-1].vector, counts, bounds, step, ceiling, weight)
        if np.array_equal(after, counts):
            break
        tried.append(judged(after))
        if merit(tried[-1]) >= merit(tried[-2]):
            reach = max(np.abs(after - counts).max() // 2, 1)
        counts = after
    return min(tried, key=lambda each: (each.miss > 0, merit(each)))


def _linear_step(
    space: DesignSpace,
    vector: Floats,
    counts: Floats,
    bounds: tuple[Floats, Floats],
    step: float,
    ceiling: float,
    weight: float,
) -> Floats:
    """The steps n from the start that are best on the model linearised at `counts`.

    Minimises sum |n| and the slacks s and t, with 0 <= ln(ratio) + a <= ln(1 + ceiling) + s at each
    station and margin + t >= 0 for each limit. a is the change in each axis's log amplitude.
    """
    discretised, size = space.discretised, space.count
    mass = discretised.problem.blade.total_mass
    probed = np.tile(vector, (size + 1, 1))
    probed[1:, space.sizes] += _PROBE * mass * np.eye(size)
    found = space.evaluate_batch(probed)
    rows = np.hstack([np.log(found.ratio), found.margins])
    slopes = (rows[1:] - rows[0]).T * step / (_PROBE * mass)
    at_start, stations = rows[0] - slopes @ counts, found.ratio.shape[1]
    # The unknowns are n, the bounds on |n|, a for each axis, s and t.
    model = np.zeros((len(slopes), 2 * size + 4))
    model[:, :size] = slopes
    model[np.arange(stations), 2 * size + np.nonzero(discretised.tested)[0]] = 1
    model[stations:, -1] = 1
    at_start[stations:] -= ROUNDING_MARGIN
    capped = model[:stations].copy()
    capped[:, -2] = -1
    absolute = np.hstack([np.kron([[1, 1], [-1, 1]], np.eye(size)), np.zeros((2 * size, 4))])
    answer = milp(
        np.array([*[0] * size, *[step / mass] * size, 0, 0, weight, _BROKEN_LIMIT * weight]),
        integrality=np.arange(2 * size + 4) < size,
        bounds=Bounds(
            [*bounds[0], *[0] * size, -1, -1, 0, 0], [*bounds[1], *[np.inf] * (size + 4)]
        ),
        constraints=[
            LinearConstraint(model, lb=-at_start),
            LinearConstraint(capped, ub=np.log1p(ceiling) - 1e-4 - at_start[:stations]),
            LinearConstraint(absolute, lb=0),
        ],
        options={"node_limit": 2000},
    )
    return counts if answer.x is None else np.asarray(np.round(answer.x[:size]))
