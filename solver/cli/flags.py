"""Flags that override the values in the source."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from solver.core.errors import InputError
from solver.core.units import si_per
from solver.project.project import Project


def number(text: str) -> float:
    """An argparse type that refuses `nan` and `inf`."""
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a finite number")


def whole_number(text: str) -> int:
    """An argparse type that also takes `1e5`."""
    if text.isascii() and text.isdigit():
        return int(text)
    if not (value := number(text)).is_integer():
        raise ArgumentTypeError(f"{text!r} is not a whole number")
    return int(value)


def override(parser: ArgumentParser, flag: str, path: str, unit: str = "", **options: Any) -> None:
    """Add a flag, given in `unit`, that sets the project's value at a dotted path.

    `options` go to argparse. Without `type`, `choices` or `action`, the flag takes a number.
    """
    if not options.keys() & {"type", "choices", "action"}:
        options["type"] = number
        options.setdefault("metavar", unit.upper().replace(" ", "").replace("%", "PERCENT") or "X")
    action = parser.add_argument(flag, default=None, **options)
    known = parser.get_default("overrides") or ()
    parser.set_defaults(overrides=(*known, (flag, action.dest, path, unit)))


def apply_flags(project: Project, args: Namespace) -> Project:
    given = {
        flag: {path: value * si_per(unit) if isinstance(value, float) else value}
        for flag, name, path, unit in args.overrides
        if (value := getattr(args, name)) is not None
    }
    try:
        return project.updated({k: v for change in given.values() for k, v in change.items()})
    except InputError as error:
        culprits = [flag for flag, change in given.items() if _refused(project, change, error)]
        place = ", ".join(culprits or given)
        raise InputError(error.cause, place=place) from error


def _refused(project: Project, change: dict[str, Any], seen: InputError) -> bool:
    try:
        project.updated(change)
    except InputError as error:
        return str(error) == str(seen)
    return False
