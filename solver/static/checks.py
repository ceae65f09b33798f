"""The limits that a static test breaks, and what else its engineer should know."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solver.core.units import DEGREE, format_quantity, percent
from solver.static.problem import StaticProblem
from solver.static.results import REACHED, StaticResult

_SLACK = 1e-6
_HIGH_OVERLOAD, _STEEP_CABLE, _LARGE_CROSS, _DIP = 0.1, 15 * DEGREE, 0.1, 0.02
_LEAST_CLEARANCE = 0.01


def _metres(value: float) -> str:
    return format_quantity(value, "m")


def violations(problem: StaticProblem, result: StaticResult) -> Iterator[str]:
    if result.ratios.size and result.ratios.min() < REACHED:
        at = result.stations.position[problem.required][result.ratios.argmin()]
        share = np.floor(1000 * max(result.ratios.min(), 0)) / 10
        yield f"The test reaches only {share:g} % of the target at {_metres(at)}."
    yield from _of_places(problem, result)
    limits = problem.settings.limits
    for number, each in enumerate(result.pulls, 1):
        name, pull = f"S{number} at {_metres(each.pull.position)}", each.pull
        if limits.max_force and pull.force > limits.max_force * (1 + _SLACK):
            force, rating = (format_quantity(f, "kN") for f in (pull.force, limits.max_force))
            yield f"{name} needs {force}, and the winch rating is {rating}."
        if limits.max_travel and each.travel > limits.max_travel:
            most = _metres(limits.max_travel)
            yield f"{name} needs {_metres(each.travel)} of cable travel, and the limit is {most}."
        if each.anchor is None:
            continue
        if each.place[1] > each.anchor[1] - _LEAST_CLEARANCE * problem.length:
            yield f"{name} reaches its anchor's distance of {_metres(each.anchor[1])}."
        start = -np.inf if limits.anchor_start is None else limits.anchor_start
        end = np.inf if limits.anchor_end is None else limits.anchor_end
        if not start - _SLACK <= each.anchor[0] <= end + _SLACK:
            yield f"The anchor of {name} is at {_metres(each.anchor[0])}, off the strong floor."
    furthest = result.shape[:, 1].argmax()
    if result.room is not None and result.shape[furthest, 1] > result.room:
        yield (
            f"The blade at {_metres(result.curve.position[furthest])} ends "
            f"{_metres(result.shape[furthest, 1])} from the root's axis, and the hall has room for "
            f"{_metres(result.room)}."
        )


def _of_places(problem: StaticProblem, result: StaticResult) -> Iterator[str]:
    limits = problem.settings.limits
    places = np.array([each.pull.position for each in result.pulls])
    for number, (at, reach) in enumerate(zip(places, problem.stiffened(places), strict=True), 1):
        name = f"S{number} at {_metres(at)}"
        if not (limits.zone_start or 0) - _SLACK <= at <= (limits.zone_end or np.inf) + _SLACK:
            yield f"{name} is outside the zone in which saddles are allowed."
        for zone in limits.forbidden:
            if zone.start + _SLACK < at < zone.end - _SLACK:
                yield f"{name} is in the forbidden zone from {zone.start:g} to {zone.end:g} m."
        for start, end in problem.critical:
            if start - reach + _SLACK < at < end + reach - _SLACK:
                nearest = _metres(float(np.clip(at, start, end)))
                yield f"{name} stiffens the critical area at {nearest}."
    for number, (inner, outer) in enumerate(pairwise(places), 1):
        if limits.spacing and outer - inner < limits.spacing - _SLACK:
            yield (
                f"S{number} and S{number + 1} are {_metres(outer - inner)} apart, and the least "
                f"spacing is {_metres(limits.spacing)}."
            )


def warnings(problem: StaticProblem, result: StaticResult) -> Iterator[str]:
    test, stations = problem.test, result.stations.position
    if result.overload is not None and result.overload > _HIGH_OVERLOAD:
        worst = result.ratios.argmax()
        by_weight = result.weight[problem.required] / problem.demands()[1]
        remedy = "Fit the forces again, use more saddles, or test a shorter span."
        if by_weight.max() > 1:
            at = _metres(stations[problem.required][by_weight.argmax()])
            share = percent(by_weight.max())
            remedy = f"The weight alone gives {share} of the target at {at}: pull sideways or up."
        yield (
            f"The moment at {_metres(stations[problem.required][worst])} is "
            f"{percent(result.overload)} above its target, which may break the blade there. "
            + remedy
        )
    places = {each.position for each in test.pulls}
    others = [
        t for t in problem.settings.tests if t.pulls and {p.position for p in t.pulls} != places
    ]
    if problem.settings.shared_saddles and places and others:
        yield f'The saddles are to be shared, but those of "{others[0].title}" are elsewhere.'
    if covered := [f"{at:g}" for at in stations[problem.required & result.under_saddle]]:
        yield (
            f"A saddle stiffens the blade at {', '.join(covered)} m, so it is not validly tested "
            "there."
        )
    yield from _dips(problem, result)
    for number, each in enumerate(result.pulls, 1):
        if each.cable_angle > _STEEP_CABLE:
            yield (
                f"The cable of S{number} is {format_quantity(each.cable_angle, 'deg', 3)} from "
                "square to the blade, so the saddle must resist sliding."
            )
    cross, largest = np.abs(result.curve.cross).max(), np.abs(result.curve.moment).max()
    if result.pulls and cross > _LARGE_CROSS * largest:
        yield f"The cross moment reaches {format_quantity(cross, 'kN m')}, besides the test moment."
    if test.pull != "sideways" and not all(each.pull.saddle_mass for each in result.pulls):
        yield "A saddle has no mass, so its weight is not in the moments."
    factors = {each.title: each.factors.total for each in problem.settings.tests if each.targets}
    if len(set(factors.values())) > 1:
        listed = ", ".join(f'{factor:.4g} for "{title}"' for title, factor in factors.items())
        yield f"The static tests have different load factors: {listed}."
    if test.targets is not None:
        if test.targets.given_for not in (None, test.degrees):
            yield (
                f"The targets were read for the direction {test.targets.given_for:g} deg, and are "
                f"now used at {test.degrees:g} deg."
            )
        yield from test.targets.notes


def _dips(problem: StaticProblem, result: StaticResult) -> Iterator[str]:
    """Only stations are required, and the moment has a corner at each saddle."""
    from scipy.interpolate import PchipInterpolator

    if problem.required.sum() < 3 or result.ratios.min() < REACHED:
        return
    stations, targets = problem.demands()
    inside = (result.curve.position > stations[0]) & (result.curve.position < stations[-1])
    at = result.curve.position[inside]
    shares = result.curve.moment[inside] / PchipInterpolator(stations, targets)(at)
    if shares.size and shares.min() < 1 - _DIP:
        yield (
            f"Between two stations, at {_metres(at[shares.argmin()])}, the moment is "
            f"{percent(1 - shares.min())} below a smooth curve through the targets. Add a target "
            "there if that section matters."
        )
