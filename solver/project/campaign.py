"""The named fatigue tests of a project, of which one is open in `Project.rig`."""

from collections.abc import Sequence

from solver.core.errors import InputError
from solver.core.provenance import is_within
from solver.project.campaign_settings import FatigueTest
from solver.project.origins import record_of
from solver.project.project import Project
from solver.rig.first_run import FirstRun
from solver.rig.layout import Axes, Layout
from solver.rig.results import PlanResult

_NAMES = {"flap": "Flap fatigue", "edge": "Edge fatigue", "both": "Biaxial fatigue"}
_OF_A_PLAN = ("rig.layout", "rig.first_run")
_OF_THE_LAB = ("exciters", "stands", "kept")


def listed_tests(project: Project) -> tuple[list[FatigueTest], int]:
    """Every fatigue test, and the place of the open one among them."""
    campaign = project.campaign
    at = min(campaign.open_at, len(campaign.others))
    record = project.provenance
    origins = {name: each for name, each in record.origins.items() if _is_own(name)}
    own = FatigueTest(
        name=campaign.name,
        rig=project.rig,
        cycles=project.targets.cycles,
        found=campaign.found,
        provenance=record_of(origins, record.sources, {}),
    )
    return [*campaign.others[:at], own, *campaign.others[at:]], at


def _is_own(name: str) -> bool:
    """Whether the value of this name belongs to one test, and not to the lab or the blade."""
    return is_within(name, "rig") and not any(is_within(name, f"rig.{n}") for n in _OF_THE_LAB)


def titles(project: Project) -> list[str]:
    """Of `listed_tests`. A title that is taken, by a static test too, gets a number."""
    taken, found = {each.title.casefold() for each in project.static.tests}, []
    for test in listed_tests(project)[0]:
        title = name = test.name.strip() or _NAMES[test.rig.direction]
        number = 1
        while title.casefold() in taken:
            title = f"{name} {(number := number + 1)}"
        taken.add(title.casefold())
        found.append(title)
    return found


def fatigue_tests(project: Project) -> dict[str, Project]:
    """By title, the project as it is with each test open. Tests with no layout are left out."""
    pairs = zip(titles(project), listed_tests(project)[0], strict=True)
    return {
        title: opened(project, at)
        for at, (title, test) in enumerate(pairs)
        if test.rig.layout.fixtures
    }


def opened(project: Project, at: int) -> Project:
    if at == listed_tests(project)[1]:
        return project
    return _holding(project, _tests_to_keep(project)[0], at)


def _tests_to_keep(project: Project) -> tuple[list[FatigueTest], int]:
    tests, at = listed_tests(project)
    for kept in project.results.values():
        if isinstance(plan := kept.result, PlanResult):
            found = [plan.best, *(each.evaluation for each in plan.alternatives)]
            if any(each.layout == project.rig.layout for each in found):
                tests[at] = tests[at].replace(found=project.rig.layout)
    return tests, at


def opened_by_name(project: Project, name: str, direction: Axes | None = None) -> Project:
    """With that test open. If there is none and `direction` is given, it is added."""
    known = titles(project)
    for at, title in enumerate(known):
        if title.casefold() == name.strip().casefold():
            return opened(project, at)
    if direction is None:
        listed = ", ".join(f'"{title}"' for title in known)
        raise InputError(f'no fatigue test is named "{name}"; the project has {listed}')
    return with_new_test(project, direction, name.strip())


def opened_for(project: Project, direction: Axes) -> Project:
    """With a test of that direction open. One that has a layout in another direction is kept."""
    if project.rig.direction == direction:
        return project
    for at, test in enumerate(listed_tests(project)[0]):
        if test.rig.direction == direction:
            return opened(project, at)
    return with_new_test(project, direction)


def with_new_test(project: Project, direction: Axes, name: str = "") -> Project:
    """It takes the place of an open test that has no layout yet.

    Otherwise it starts with the settings of the open test; or, if that is on a cut blade, of one
    that is not.
    """
    tests, at = _tests_to_keep(project)
    if all(each.pinned for each in project.rig.layout.fixtures) and not project.campaign.name:
        tests[at] = tests[at].replace(name=name, rig=project.rig.replace(direction=direction))
        return _holding(project, tests, at)
    like = next((each for each in (tests[at], *tests) if each.rig.layout.cut is None), tests[at])
    pinned = [each for each in like.rig.layout.fixtures if each.pinned]
    rig = like.rig.using(Layout.in_order(pinned, like.rig.layout.cut))
    origins = {k: v for k, v in like.provenance.origins.items() if not k.startswith(_OF_A_PLAN)}
    new = FatigueTest(
        name=name,
        rig=rig.replace(direction=direction, first_run=FirstRun()),
        cycles=like.cycles,
        provenance=record_of(origins, like.provenance.sources, {}),
    )
    return _holding(project, [*tests, new], len(tests))


def without_open_test(project: Project) -> Project:
    """The last test is only emptied, as a project always has one open."""
    tests, at = listed_tests(project)
    del tests[at]
    if not tests:
        return project.updated({"rig": project.rig.using(Layout()), "campaign.name": ""})
    return _holding(project, tests, max(at - 1, 0))


def _holding(project: Project, tests: Sequence[FatigueTest], at: int) -> Project:
    test, record = tests[at], project.provenance
    shared = {name: each for name, each in record.origins.items() if not _is_own(name)}
    files = (*record.sources, *test.provenance.sources)
    return project.updated(
        {
            "provenance": record_of(shared | test.provenance.origins, files, record.confirmed),
            "rig": test.rig.replace(**{name: getattr(project.rig, name) for name in _OF_THE_LAB}),
            "targets.cycles": test.cycles,
            "campaign.name": test.name,
            "campaign.found": test.found,
            "campaign.others": (*tests[:at], *tests[at + 1 :]),
            "campaign.open_at": at,
        }
    )
