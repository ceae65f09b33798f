"""The assumptions and the source files of all of a project's tests, and not only the open one."""

from collections.abc import Iterable

from solver.core.provenance import SourceFile
from solver.project import campaign
from solver.project.assumptions import Assumption, assumptions_of, confirm
from solver.project.project import Project


def campaign_assumptions(project: Project) -> list[Assumption]:
    """With those that set a load first."""
    found = {each.name: each for each in assumptions_of(project)}
    for test in campaign.fatigue_tests(project).values() if project.campaign.others else ():
        for each in assumptions_of(test):
            if each.name not in found or each.holds_up_plan:
                found[each.name] = each
    return sorted(found.values(), key=lambda each: not each.sets_load)


def confirm_in_campaign(project: Project, names: Iterable[str]) -> Project:
    names, (tests, present) = list(names), campaign.listed_tests(project)
    for at in (*range(len(tests)), present):
        project = confirm(campaign.opened(project, at), names)
    return project


def campaign_sources(project: Project) -> list[SourceFile]:
    records = [project.provenance, *(each.provenance for each in project.campaign.others)]
    files = {(each.path, each.checksum): each for record in records for each in record.sources}
    return list(files.values())
