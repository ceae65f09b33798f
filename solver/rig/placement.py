"""The limits on where a fixture sits and how heavy it is."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solver.rig.layout import Fixture, Layout
from solver.rig.problem import RigProblem
from solver.rig.results import Check

_SLACK = 1e-9


def placement_checks(problem: RigProblem, layout: Layout) -> Iterator[Check]:
    limits = problem.rig.limits
    length = problem.blade.length
    for fixture in layout.fixtures:
        yield from _position_checks(problem, fixture)
        yield from _size_checks(problem, fixture)
    if limits.spacing:
        for inner, outer in pairwise(sorted(layout.fixtures, key=lambda each: each.position)):
            gap, subject = outer.position - inner.position, f"{inner.label} and {outer.label}"
            yield _check("Spacing", subject, gap, limits.spacing, "m", gap - limits.spacing, length)
    if layout.cut is not None and limits.shortest_cut is not None:
        spare = layout.cut - limits.shortest_cut
        yield _check("Cut", "", layout.cut, limits.shortest_cut, "m", spare, length)


def checks_with_errors(
    problem: RigProblem, layout: Layout, placement: float, mass: float
) -> dict[tuple[str, str], float]:
    """The least margin of each limit, with every clamp up to `placement` [m] from its place and
    every size out by the fraction `mass`.
    """
    length, least = problem.blade.length, dict[str, float]()
    for check in placement_checks(problem, layout):
        if check.name in ("Cut", "Whole plates", "Lightest mass"):
            continue  # No error of the set-up changes what was ordered.
        if check.unit == "m":
            lost = placement * (2 if check.name == "Spacing" else 1) / length
        else:
            lost = mass * (1 - check.margin)
        least[check.name] = min(least.get(check.name, np.inf), check.margin - lost)
    return {(name, ""): margin for name, margin in least.items()}


def plates_in(problem: RigProblem, fixture: Fixture) -> int | None:
    """The nearest whole number of ballast plates, where the fixture is made of them."""
    plate = problem.rig.limits.plate
    return round(fixture.mass / plate) if plate and fixture.traits.is_ballast else None


def _check(
    name: str, subject: str, value: float, limit: float, unit: str, spare: float, scale: float
) -> Check:
    margin = 0.0 if abs(spare) < _SLACK * scale else spare / scale
    return Check(name=name, subject=subject, value=value, limit=limit, unit=unit, margin=margin)


def _position_checks(problem: RigProblem, fixture: Fixture) -> Iterator[Check]:
    limits, length, at = problem.rig.limits, problem.blade.length, fixture.position
    for name, edge, sign in (("from", limits.zone_start, 1), ("to", limits.zone_end, -1)):
        if edge is not None and edge <= length:
            yield _check(
                f"Fixtures {name}", fixture.label, at, edge, "m", sign * (at - edge), length
            )
    if limits.forbidden:
        gap = min(max(zone.start - at, at - zone.end) for zone in limits.forbidden)
        yield _check("Distance to a forbidden zone", fixture.label, gap, 0, "m", gap, length)
    if spans := limits.critical_spans:
        gap = min(max(start - at, at - end) for start, end in spans)
        reach = float(problem.stiffened_reach(np.array(at)))
        name = "Distance to a critical section"
        yield _check(name, fixture.label, gap, reach, "m", gap - reach, length)


def _size_checks(problem: RigProblem, fixture: Fixture) -> Iterator[Check]:
    limits, label, mass = problem.rig.limits, fixture.label, fixture.mass
    if fixture.traits.is_ballast and (most := limits.mass_max) is not None:
        yield _check("Heaviest mass", label, mass, most, "kg", most - mass, max(most, 1.0))
    if fixture.traits.is_ballast and (least := limits.mass_min):
        yield _check("Lightest mass", label, mass, least, "kg", mass - least, least)
    if (plates := plates_in(problem, fixture)) is not None and limits.plate:
        whole = plates * limits.plate
        if (odd := abs(mass - whole)) > _SLACK * max(mass, 1.0):
            yield _check("Whole plates", label, mass, whole, "kg", -odd, max(mass, 1.0))
    if fixture.traits.is_spring and (most := limits.spring_max) is not None:
        spare = most - fixture.stiffness
        yield _check("Stiffest spring", label, fixture.stiffness, most, "kN/m", spare, most)
