"""The assumptions behind a verb's answer."""

from argparse import ArgumentParser, Namespace

from solver.project.project import Project


def add_assumption_flags(parser: ArgumentParser) -> None:
    pass


def with_confirmations(project: Project, args: Namespace) -> Project:
    return project


def assumption_sentences(project: Project, verb: str) -> list[str]:
    return [each.note for each in project.provenance.origins.values() if each.is_assumed]
