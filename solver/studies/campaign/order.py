"""The order of a campaign's tests."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from solver.core.errors import InputError
from solver.project.campaign import fatigue_tests
from solver.project.project import Project


class Step(NamedTuple):
    """`project` has this test open. A static test after the fatigue tests is a `repeat`."""

    title: str
    kind: Literal["static", "fatigue", "repeat"]
    cut: float | None
    project: Project


def steps_of(project: Project) -> list[Step]:
    """Static, fatigue, and static again, for each length of the blade; then the user's order."""
    steps = []
    for at, test in enumerate(project.static.tests):
        if test.pulls or test.targets:
            chosen = project.updated({"static.chosen": at})
            steps.append(Step(test.title, "static", test.cut, chosen))
            if test.repeated:
                steps.append(Step(f"{test.title}, after fatigue", "repeat", test.cut, chosen))
    for title, each in fatigue_tests(project).items():
        steps.append(Step(title, "fatigue", each.rig.layout.cut, each))
    kinds = ("static", "fatigue", "repeat")
    steps.sort(key=lambda step: (-(step.cut or math.inf), kinds.index(step.kind)))
    wanted = project.campaign.order
    moved = iter(
        sorted((s for s in steps if s.title in wanted), key=lambda s: wanted.index(s.title))
    )
    return [next(moved) if step.title in wanted else step for step in steps]


def in_order(project: Project, titles: Sequence[str]) -> Project:
    known = {step.title.casefold(): step.title for step in steps_of(project)}
    if unknown := [each for each in titles if each.casefold() not in known]:
        listed = ", ".join(f'"{each}"' for each in known.values()) or "none"
        raise InputError(f'no test is named "{unknown[0]}"; the campaign has {listed}')
    order = tuple(dict.fromkeys([*(known[each.casefold()] for each in titles), *known.values()]))
    return project.updated({"campaign.order": order})


def conflicts(steps: Sequence[Step]) -> Iterator[str]:
    for before, after in pairwise(steps):
        if (after.cut or math.inf) > (before.cut or math.inf):
            yield (
                f'"{after.title}" needs more of the blade than "{before.title}" leaves, which cuts '
                f"it at {before.cut:g} m."
            )
