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
FREQUENCY_ERROR = 0.005
"""Of a measured frequency against the model's, for the range of a fitted root stiffness."""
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
    root_range: tuple[float, float | None] | None = None  # None for its top is a rigid root.


def fit(
    blade: Blade, goals: list[Measurement], measure: Measure, root: float | None, fit_root: bool
) -> Fit:
    """Newton's method on logarithms, in which the problem is nearly linear.

    With `fit_root`, the root's flexibility is fitted first. Second frequencies take no part in
    that, because they say more of the stiffness's distribution than of the root.
    """
    firsts = [goal for goal in goals if goal.column == "mass" or goal.power == 0]
    if fit_root and len(firsts) < len(goals):
        found = fit(blade, firsts, measure, None, fit_root=True)
        whole = fit(blade, goals, measure, found.root_stiffness, fit_root=False)
        return found._replace(factors=whole.factors)
    count = len(goals)
    usual = float(np.trapezoid(blade.flap_stiffness, blade.position)) / blade.length**2

    def result(unknowns: Floats) -> Fit:
        factors = _factors(blade, goals, unknowns[:count])
        if not fit_root:
            return Fit(factors, root)
        return Fit(factors, usual / float(unknowns[count]) if unknowns[count] else None)

    def misfit(unknowns: Floats) -> Floats:
        factors, root_stiffness, _ = result(unknowns)
        model = measure(scaled(blade, factors), root_stiffness)
        for goal in goals:
            if goal.name not in model:
                raise _out_of_reach(goal)
        return np.log([model[goal.name] / goal.value for goal in goals])

    unknowns, slopes, before = np.zeros(count + fit_root), np.zeros(0), 0.0
    start = errors = misfit(unknowns)
    for _ in range(40):
        if (size := np.abs(errors).max()) < _TOLERANCE:
            if not (fit_root and unknowns[-1]):
                return result(unknowns)
            most, least = unknowns[-1] + _root_spread(goals, slopes) * np.array([1, -1])
            limits = float(usual / most), float(usual / least) if least > 0 else None
            return result(unknowns)._replace(root_range=limits)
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


def _root_rule(goals: list[Measurement], slopes: Floats) -> tuple[Floats, Floats]:
    """The terms' change that makes up for a unit of flexibility, and a row r over the terms.

    The fitted flexibility is that for which r . terms = 0: flap and edge are scaled alike, or the
    one direction that was measured is not scaled. A unit of flexibility changes r . terms by 1.
    """
    trade = np.linalg.lstsq(slopes[:, :-1], -slopes[:, -1])[0]
    row = np.array(
        [{"flap_stiffness": -1.0, "edge_stiffness": 1.0}.get(g.column, 0) for g in goals]
    )
    return np.asarray(trade, float), row / (row @ trade)


def _with_root(
    goals: list[Measurement], unknowns: Floats, change: Floats, slopes: Floats
) -> Floats:
    """Extend the terms' Newton `change` by that of the root's flexibility, which is at least 0."""
    trade, row = _root_rule(goals, slopes)
    flexibility = unknowns[-1] - row @ (unknowns[:-1] + change)
    more = (flexibility if flexibility > _RIGID else 0.0) - unknowns[-1]
    return np.append(change + more * trade, more)


def _root_spread(goals: list[Measurement], slopes: Floats) -> float:
    """The most that the flexibility changes by, if each frequency is off by `FREQUENCY_ERROR`."""
    per_goal = np.linalg.lstsq(slopes[:, :-1].T, _root_rule(goals, slopes)[1])[0]
    return FREQUENCY_ERROR * float(np.abs(per_goal) @ [goal.column != "mass" for goal in goals])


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
