"""Finding the few feasible layouts of a biaxial test whose limits are tight.

At 1:1 above all, the exciters must overcome the coupling of flap and edge, and few starts lead to
a layout within their ratings. Spare clamps only get in the way. So this search leaves out the
tuning masses, tries every choice of exciters, tuners and phase, and puts the limits first.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import DEGREE
from solver.rig.optimise.candidate_fixtures import exciter_sets, passive_fixtures
from solver.rig.optimise.design_space import DesignVariable
from solver.rig.optimise.search import LayoutSearch
from solver.rig.planning.phase import SKEW

_PENALTY = 40.0
_SCREENING, _KEPT, _GROWN = 0.12, 3, 24


class Lead(NamedTuple):
    """A layout and the search that found it, with its phase. Feasible ones cost less than 1."""

    cost: float
    search: LayoutSearch
    variables: list[DesignVariable]
    vector: Floats


def leads(search: LayoutSearch, effort: float, free_phase: bool) -> list[Lead]:
    """The most promising layouts, the best first, by successive halving."""
    search = replace(search, penalty=_PENALTY)
    turns = free_phase and search.problem.ratio == 1
    searches = [_at(search, each * DEGREE) for each in (90, 270)] if turns else [search]
    screened = [
        _explored(each, variables, _SCREENING * effort)
        for variables in _small_sets(search)
        for each in searches
    ]
    found = [
        _explored(each.search, each.variables, max(effort, 0.7), each.vector)
        for each in sorted(screened, key=_cost)[:_KEPT]
    ]
    if turns and found and (best := min(found, key=_cost)).cost >= 1:
        for skew in (-SKEW, SKEW):
            skewed = _at(search, best.search.problem.phase + skew * DEGREE)
            found.append(_explored(skewed, best.variables, 0.34 * effort, best.vector))
    return sorted(found, key=_cost)


def grown(lead: Lead, effort: float) -> Lead:
    """With the other fixtures added, to lower the overload or to meet the limits."""
    search, count = lead.search, len(lead.variables)
    more = passive_fixtures(search.problem)
    for variable in lead.variables:
        if variable in more:
            more.remove(variable)
    variables = [*lead.variables, *more][: search.allowed.capacity(count + len(more))]
    space = search.space(variables)
    seeds = search.rng.uniform(space.low, space.high, (_GROWN, space.low.size))
    seeds[::2, space.sizes] = space.low[space.sizes]
    seeds[:, :count], seeds[:, -1] = lead.vector[:count], lead.vector[-1]
    seeds[:, len(variables) : len(variables) + count] = lead.vector[count:-1]
    return _explored(search, variables, 0.7 * effort, *seeds)


def _cost(lead: Lead) -> float:
    return lead.cost


def _at(search: LayoutSearch, phase: float) -> LayoutSearch:
    return replace(search, problem=search.problem.updated({"phase": phase}))


def _explored(
    search: LayoutSearch, variables: list[DesignVariable], effort: float, *seeds: Floats
) -> Lead:
    space = search.space(variables)
    vector = search.explore(space, effort, seeds)
    found = space.evaluate_batch(vector[None])
    violation = float(np.nan_to_num(found.violation[0], nan=np.inf))
    return Lead(1 + violation if violation else float(found.cost[0]), search, variables, vector)


def _small_sets(search: LayoutSearch) -> Iterator[list[DesignVariable]]:
    passive = passive_fixtures(search.problem)
    springs = [each for each in passive if each.fixture.traits.is_spring]
    seesaws = [each for each in passive if each.fixture.kind == "decoupled"]
    choices = dict.fromkeys(map(tuple, (springs, seesaws, springs + seesaws)))
    for exciters in exciter_sets(search.problem):
        for tuners in choices:
            if search.allowed.capacity(count := len(exciters) + len(tuners)) == count:
                yield [*exciters, *tuners]
