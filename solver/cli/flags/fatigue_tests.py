"""Which of a project's fatigue tests a verb works on."""

from argparse import Namespace

from solver.core.errors import InputError
from solver.project import campaign
from solver.project.project import Project

_VERBS = ("rig", "plan", "correct", "report")


def with_test_opened(project: Project, args: Namespace) -> Project:
    """By `--test`, or else by `--direction`. A new layout in another direction is a new test."""
    if args.verb not in _VERBS:
        return project
    direction, name = getattr(args, "direction", None), getattr(args, "test", None)
    adds = args.verb == "plan" or any(getattr(args, flag, None) for flag in ("layout", "kept"))
    if name:
        try:
            new = (direction or project.rig.direction) if adds else None
            return campaign.opened_by_name(project, name, new)
        except InputError as error:
            raise InputError(error.cause, place="--test") from error
    known = {each.rig.direction for each in campaign.listed_tests(project)[0]}
    if direction and (adds or direction in known):
        return campaign.opened_for(project, direction)
    return project
