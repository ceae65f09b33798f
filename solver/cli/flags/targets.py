"""Flags that settle what a file of loads leaves in doubt."""

from argparse import ArgumentParser, Namespace
from typing import Any

from solver.blade.calibration import DIRECTIONS
from solver.cli.flags.overrides import field_options
from solver.core.errors import InputError
from solver.core.fields import unit_at
from solver.core.units import si_per
from solver.formats.options import flag_of
from solver.formats.target_options import TargetOptions
from solver.project.project import Project
from solver.rig.layout import directions_of
from solver.studies.rig.targets import restated

_READ_LOADS = ("targets", "rig", "plan", "inspect", "track", "report")
_NUMBERS = ("table_cycles", "exponent", "life", "station", "occurrences")
_NAME_THE_FILE_S_DIRECTION = ("inspect", "track")
"""The other verbs pass their own `--direction` to the reader, file by file."""


def add_target_flags(parser: ArgumentParser) -> None:
    """A verb's own flag of the same name, such as `targets --life`, serves both purposes."""
    add = parser.add_argument_group("reading loads").add_argument
    add("--moments", choices=("range", "amplitude"), help="what an unlabelled moment column holds")
    if parser.get_default("verb") not in _READ_LOADS:
        return
    flags = {flag_of(name): field_options(TargetOptions, name) for name in _NUMBERS}
    flags["--direction"] = {"choices": DIRECTIONS, "help": "for moments that name no direction"}
    flags["--transitions"] = {
        "choices": ("half", "whole"),
        "help": "whether each count of a from-to matrix is half a cycle or a closed one",
    }
    flags["--repeats"] = {
        "metavar": "ROWS",
        "help": "for several rows a station: add, largest, or the label of the rows to use",
    }
    for flag, options in flags.items():
        if flag not in parser._option_string_actions:
            add(flag, **options)


def target_options(args: Namespace) -> dict[str, Any]:
    """The fields of `ImportOptions` that these flags set."""
    found: dict[str, Any] = {"moments": args.moments}
    if args.verb not in _READ_LOADS:
        return found
    for name in _NUMBERS:
        if (value := getattr(args, name)) is not None:
            found[name] = value * si_per(unit_at(TargetOptions, name))
            try:
                TargetOptions(**{name: found[name]})
            except InputError as error:
                raise InputError(error.cause, place=flag_of(name)) from error
    if args.verb in _NAME_THE_FILE_S_DIRECTION and args.direction in DIRECTIONS:
        found["direction"] = args.direction
    return found | {"transitions": args.transitions, "repeats": args.repeats}


def stated_basis(args: Namespace) -> dict[str, float]:
    """The `cycles` and the `exponent` that the flags state for a table."""
    given = {"cycles": args.table_cycles, "exponent": args.exponent}
    return {name: value for name, value in given.items() if value is not None}


def with_stated_basis(project: Project, args: Namespace) -> Project:
    """For a verb that reads no table: the flags then describe the tested ones of the project."""
    if args.verb in _READ_LOADS[1:] and not getattr(args, "targets", None):
        for direction in directions_of(project.rig.direction):
            project = restated(project, direction, stated_basis(args))
    return project
