"""Given targets, the saddles' places, forces and anchors, for one test or for several."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.core.arrays import Floats
from solver.core.progress import SILENT, Progress
from solver.core.units import format_quantity
from solver.static.forces import fitted
from solver.static.mechanics import BentBlade
from solver.static.places import Allowed, Demand, allowed_places, cost, cost_of, improved, starts
from solver.static.problem import StaticProblem
from solver.static.results import REACHED, StaticResult
from solver.static.settings import Pull

_TRIES = 10
_WORTH_A_SADDLE = 1e-3


def find_pulls(
    problems: Sequence[StaticProblem], seed: int, progress: Progress = SILENT
) -> list[tuple[Pull, ...]]:
    """For each test its pulls, all on the same saddles: the best found, even if they fall short."""
    limits, length = problems[0].settings.limits, min(each.length for each in problems)
    allowed = allowed_places(problems, length)
    problems = [_within_reach(each, allowed.stretches[-1, 1] * length) for each in problems]
    unit = max(each.demands()[1].max() for each in problems) / length
    rating = limits.max_force and limits.max_force / unit
    demands = [_demand(each, BentBlade(each.mounted, ()), length, unit) for each in problems]
    last = max(each.stations[-1] for each in demands)
    found = []
    for turn, start in enumerate(starts(allowed, limits.saddles, last, _TRIES, seed)):
        progress.report(0.7 * turn / _TRIES, "Placing the saddles")
        found.append(improved(demands, start, allowed, rating))
    places = min(found, key=lambda each: cost(demands, each, rating))
    places = _fewest(demands, places, allowed, rating)
    first = [_fitted(each, places * length) for each in problems]
    progress.report(0.85, "Finishing on the bent blade")
    demands = [_demand(*pair, length, unit) for pair in zip(problems, first, strict=True)]
    moved = improved(demands, places, allowed, rating)
    second = [_fitted(each, moved * length) for each in problems]
    best = min(first, second, key=lambda bents: _exact_cost(problems, bents))
    return [tuple(bent.pulls) for bent in best]


def _within_reach(problem: StaticProblem, last_place: float) -> StaticProblem:
    """Without the stations that no saddle can load, so that they do not cost the others theirs."""
    stations = problem.demands()[0]
    reached = stations[stations < last_place]
    if reached.size in (0, stations.size):
        return problem
    test = problem.test.replace(span_end=float(reached[-1]))
    return replace(problem, mounted=replace(problem.mounted, test=test))


def _fewest(
    demands: Sequence[Demand], places: Floats, allowed: Allowed, rating: float | None
) -> Floats:
    """Without the saddles that gain next to nothing."""
    bound = cost(demands, places, rating) + _WORTH_A_SADDLE
    while places.size > 1:
        fewer = [np.delete(places, at) for at in range(places.size)]
        best = min(fewer, key=lambda each: cost(demands, each, rating))
        tried = best, improved(demands, best, allowed, rating)
        best = min(tried, key=lambda each: cost(demands, each, rating))
        if cost(demands, best, rating) >= bound:
            break
        places = best
    return places


def _fitted(problem: StaticProblem, places: Floats) -> BentBlade:
    limits = problem.settings.limits
    slack = Pull(
        position=1, force=0, saddle_mass=limits.saddle_mass, anchor_distance=limits.anchor_distance
    )
    pulls = [slack.replace(position=round(at, 9)) for at in places.tolist()]
    return fitted(problem, pulls, place_anchors=True)


def _exact_cost(problems: Sequence[StaticProblem], bents: Sequence[BentBlade]) -> float:
    ratios = []
    for problem, bent in zip(problems, bents, strict=True):
        stations, targets = problem.demands()
        ratios.append(bent.moments(stations)[:, 0] / targets)
    return cost_of(np.concatenate(ratios))


def _demand(problem: StaticProblem, bent: BentBlade, length: float, unit: float) -> Demand:
    """The straight beam, with what the bent one adds to it held fixed."""
    (stations, targets), mounted = problem.demands(), problem.mounted
    saddle = problem.settings.limits.saddle_mass * float(mounted.gravity @ mounted.axes[0])
    forces = np.array([each.force + saddle for each in bent.pulls])
    straight = np.maximum(bent.position - stations[:, None], 0) @ forces
    rest = (bent.moments(stations)[:, 0] - straight) / targets
    return Demand(stations / length, rest, unit * length / targets, saddle / unit)


def binding_limits(problem: StaticProblem, result: StaticResult) -> Iterator[str]:
    """Why the pulls that were found fall short of a target."""
    if not result.ratios.size or result.ratios.min() > REACHED:
        return
    at = problem.demands()[0][result.ratios.argmin()]
    outboard = [each.pull for each in result.pulls if each.pull.position > at]
    rating = problem.settings.limits.max_force
    if not outboard:
        end = allowed_places([problem], problem.length).stretches[-1, 1] * problem.length
        yield (
            f"No saddle is allowed beyond {end:.4g} m, and none pulls outboard of {at:g} m. Widen "
            "the zone, or test a shorter span."
        )
    elif rating:
        yield (
            f"The limit is the winch rating of {format_quantity(rating, 'kN')}, with "
            f"{len(outboard)} saddle{'s' * (len(outboard) > 1)} beyond {at:g} m."
        )
