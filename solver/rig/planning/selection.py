"""Choosing the plan and its alternatives among the evaluated layouts."""

from collections.abc import Iterator

import numpy as np

from solver.core.arrays import Floats
from solver.rig.results import Alternative, Evaluation
from solver.rig.settings import Search

_AS_GOOD = 1e-4
_MOST_ALTERNATIVES = 6


def total_violation(result: Evaluation) -> float:
    return -sum(check.margin for check in result.broken)


def score(result: Evaluation, settings: Search) -> float:
    squares = float(np.sqrt(result.mean_square or 0.0))
    return squares if settings.objective == "mean-square" else result.overload or 0.0


def best_candidate(
    candidates: list[Evaluation], swarm: Evaluation | None, settings: Search
) -> Evaluation:
    """The fewest fixtures among the layouts that are as good as the best."""
    feasible = [each for each in candidates if each.feasible]
    if not feasible:
        return min(candidates, key=lambda e: 0.01 * score(e, settings) + total_violation(e))
    enough = min(score(each, settings) for each in feasible) + _AS_GOOD
    if swarm and swarm.feasible:
        enough = min(enough, score(swarm, settings))
    good = [each for each in feasible if score(each, settings) <= enough]
    return min(good, key=lambda each: (len(each.layout.fixtures), score(each, settings)))


def alternatives(chosen: Evaluation, candidates: list[Evaluation]) -> Iterator[Alternative]:
    """Feasible layouts that are Pareto-optimal in overload, duration and number of fixtures."""

    def figures(each: Evaluation) -> Floats:
        days = np.log(each.duration or 1.0)
        return np.array([each.overload or 0.0, days, len(each.layout.fixtures)])

    noticeable = np.array([0.002, 0.015, 0])
    kept = [chosen] if chosen.feasible else []
    for each in sorted((e for e in candidates if e.feasible), key=lambda e: tuple(figures(e))):
        if not any((figures(other) <= figures(each) + noticeable).all() for other in kept):
            kept.append(each)
    for each in [each for each in kept if each is not chosen][:_MOST_ALTERNATIVES]:
        overload, days, count = figures(each) - figures(chosen)
        gains = [f"{-count:g} fixture{'s' * int(count < -1)} fewer"] if count < 0 else []
        gains += [f"{-np.expm1(days):.0%} shorter".replace("%", " %")] if days < -0.005 else []
        if overload < -0.002 and gains:
            gains.append("less overload")
        name = ", ".join(gains) or ("Less overload" if overload < 0 else "Within the limits")
        yield Alternative(name=name, evaluation=each)


def unbeaten(layouts: list[Evaluation]) -> list[Evaluation]:
    """Those that no other beats in overload, ballast, duration and fixtures; the lightest first."""

    def figures(each: Evaluation) -> tuple[float, ...]:
        return each.ballast, each.overload or 0.0, each.duration or 0.0, len(each.layout.fixtures)

    kept: list[Evaluation] = []
    for each in sorted(layouts, key=figures):
        about = np.multiply(figures(each), [1, 1, 1.002, 1]) + np.array([0, 0.001, 0, 0])
        if not any((np.array(figures(other)) <= about).all() for other in kept):
            kept.append(each)
    return kept
