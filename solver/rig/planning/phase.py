"""Choosing the phase between flap and edge in a biaxial test."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.units import DEGREE
from solver.rig.evaluation import evaluate
from solver.rig.optimise.design_space import DesignVariable
from solver.rig.optimise.search import LayoutSearch
from solver.rig.planning.selection import total_violation
from solver.rig.problem import RigProblem
from solver.rig.results import Evaluation

SKEW = 30
"""How far an ellipse may be from upright [deg]. A flatter one loads only one diagonal."""

_WORTH_SKEWING = 0.015


def best_ellipse(
    search: LayoutSearch, variables: Sequence[DesignVariable], vector: Floats, effort: float
) -> tuple[LayoutSearch, Floats]:
    """At 1:1: the search at its best phase, and the best vector. `vector` is the best at 90 deg."""

    def at(degrees: float, effort: float, seed: Floats) -> tuple[float, LayoutSearch, Floats]:
        turned = replace(search, problem=search.problem.updated({"phase": degrees * DEGREE}))
        space = turned.space(variables)
        found = turned.explore(space, effort, [seed]) if effort else seed
        return float(space.cost(found[None])[0]), turned, found

    upright = {90: at(90, 0, vector), 270: at(270, effort, vector)}
    degrees = min(upright, key=lambda each: upright[each][0])
    best = upright[degrees]
    skewed = (at(degrees + skew, 0.3 * effort, best[2]) for skew in (-SKEW, SKEW))
    other = min(skewed, key=lambda each: each[0])
    return other[1:] if other[0] < best[0] - _WORTH_SKEWING else best[1:]


def best_figure_of_eight(problem: RigProblem, planned: Evaluation) -> float:
    """At 1:2: the phase at which the whole range of the moments exceeds the targets least.

    Only the exact beam couples the two motions, so on the planar one the phase stays as it is.
    """
    tried = [planned]
    for degrees in () if problem.rig.planar else (0, 180, 270):
        with suppress(SolveError):
            tried.append(evaluate(problem, planned.layout.replace(phase=degrees * DEGREE)))
    best = min(tried, key=lambda each: total_violation(each) + (each.whole_overload or 0))
    assert best.phase is not None
    return best.phase
