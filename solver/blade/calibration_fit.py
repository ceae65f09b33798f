"""Finding the factors on a blade's columns, and its root's stiffness, that match measurements."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import InputError

_TOLERANCE = 1e-8
_LARGEST_LOG_FACTOR = np.log(10.0)
_STEP = 1e-4
_UNIFORM_WEIGHT = 0.05
"""A like change of all stiffness counts this much against a change of its distribution."""
_RIGID = 1e-6

Measure = Callable[[Blade, float | None], dict[str, float]]
"""The model's value of each measurement, for a blade and its root's stiffness."""


class Measurement(NamedTuple):
    """One measurement, and the term of exp(a + b (x/L - 1/2)) on a column that it sets."""

    name: str
    column: str
    power: int
    value: float


class Fit(NamedTuple):
    factors: dict[str, Floats]
    root_stiffness: float | None


def fit(
    blade: Blade, goals: list[Measurement], measure: Measure, root: float | None, fit_root: bool
) -> Fit:
    """Newton's method on logarithms, in which the problem is nearly linear.

    With `fit_root` there is one unknown more than there are measurements: the root's flexibility.
    It is the one that leaves the least change to the distribution of the blade's stiffness.
    """
    count = len(goals)
    usual = float(np.trapezoid(blade.flap_stiffness, blade.position)) / blade.length**2

    def result(unknowns: Floats) -> Fit:
        factors = _factors(blade, goals, unknowns[:count])
        if not fit_root:
            return Fit(factors, root)
        return Fit(factors, usual / float(unknowns[count]) if unknowns[count] else None)

    def misfit(unknowns: Floats) -> Floats:
        factors, root_stiffness = result(unknowns)
        model = measure(scaled(blade, factors), root_stiffness)
        for goal in goals:
            if goal.name not in model:
                raise _out_of_reach(goal)
        return np.log([model[goal.name] / goal.value for goal in goals])

    unknowns, slopes, before = np.zeros(count + fit_root), np.zeros(0), 0.0
    start = errors = misfit(unknowns)
    for _ in range(40):
        if (size := np.abs(errors).max()) < _TOLERANCE:
            return result(unknowns)
        if size > before / 8:  # Slopes are dear, and are kept for as long as they serve.
            steps = _STEP * np.eye(unknowns.size)
            slopes = np.transpose([(misfit(unknowns + step) - errors) / _STEP for step in steps])
        change = np.asarray(np.linalg.lstsq(slopes[:, :count], -errors)[0], float)
        if fit_root:
            change = _with_root(goals, unknowns, change, slopes)
        unknowns, before = unknowns + change / max(1.0, np.abs(change).max()), size
        factors = result(unknowns).factors.values()
        if max(np.abs(np.log(factor)).max() for factor in factors) > _LARGEST_LOG_FACTOR:
            break
        errors = misfit(unknowns)
    raise _out_of_reach(goals[np.argmax(np.abs(start))])


def _with_root(
    goals: list[Measurement], unknowns: Floats, change: Floats, slopes: Floats
) -> Floats:
    """Extend the terms' Newton `change` by that of the root's flexibility, which is at least 0."""
    stiffness = np.array([goal.column != "mass" for goal in goals])
    uniform = stiffness * np.array([goal.power == 0 for goal in goals])
    # Rows: the mean square of each term along the span, less most of what flap and edge share.
    weights = np.diag(np.where(uniform, 1, stiffness / np.sqrt(12)))
    weights -= (1 - _UNIFORM_WEIGHT) * np.outer(uniform, uniform) / uniform.sum()
    trade = np.linalg.lstsq(slopes[:, :-1], -slopes[:, -1])[0]
    along = weights @ trade
    flexibility = unknowns[-1] - along @ weights @ (unknowns[:-1] + change) / (along @ along)
    more = (flexibility if flexibility > _RIGID else 0.0) - unknowns[-1]
    return np.append(change + more * trade, more)


def _out_of_reach(goal: Measurement) -> InputError:
    return InputError(
        f"the measured {goal.name.replace('_', ' ')} ({goal.value:g}) cannot be matched by scaling "
        "the table by a factor of up to 10; check the value and the table's units",
        place="Calibration",
    )


def _factors(blade: Blade, goals: list[Measurement], terms: Floats) -> dict[str, Floats]:
    span = blade.position / blade.length - 0.5
    factors: dict[str, Floats] = {}
    for goal, term in zip(goals, terms, strict=True):
        factors[goal.column] = factors.get(goal.column, 1.0) * np.exp(term * span**goal.power)
    return factors


def scaled(blade: Blade, factors: dict[str, Floats]) -> Blade:
    return blade.replace(**{name: getattr(blade, name) * by for name, by in factors.items()})
