"""Flags that override the values in the source."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic.fields import FieldInfo

from solver.core.errors import InputError
from solver.core.fields import Setting, field_at, setting_of
from solver.core.model import LIMIT_WORDS, Model
from solver.core.numbers import DecimalMark, parse_number, parse_whole_number
from solver.core.units import format_number, format_quantity, si_per
from solver.project.project import Project

Number = TypeVar("Number", int, float)

_NO_PRACTICAL_LIMIT = 1e15


def number(text: str) -> float:
    """An argparse type. A point is a decimal point in every locale, as scripts expect."""
    return _argument(parse_number, text)


def whole_number(text: str) -> int:
    """An argparse type that also takes `1e5`."""
    return _argument(parse_whole_number, text)


def _argument(parse: Callable[[str, DecimalMark], Number], text: str) -> Number:
    try:
        return parse(text, "point")
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None


def override(
    parser: ArgumentParser, flag: str, path: str, *, unit: str | None = None, **options: Any
) -> None:
    """Add a flag that sets the project's value at a dotted path.

    The field gives its type, unit, choices, range and help. `const` makes it a switch that sets
    that value, `unit` replaces the field's own, and other `options` go to argparse.
    """
    info = field_at(Project, path)
    unit = _shown(info).unit if unit is None else unit
    described: dict[str, Any]
    if "const" in options:
        described = {"action": "store_const", "help": _help(info, unit, options["const"])}
    elif "action" in options:
        described = {"help": _help(info, unit)}
    else:
        described = field_options(Project, path, unit)
    action = parser.add_argument(flag, default=None, **described | options)
    known = parser.get_default("overrides") or ()
    parser.set_defaults(overrides=(*known, (flag, action.dest, path, unit)))


def field_options(model: type[Model], path: str, unit: str | None = None) -> dict[str, Any]:
    """argparse's options for a value of this field, given in the field's display unit."""
    info = field_at(model, path)
    unit = _shown(info).unit if unit is None else unit
    kinds = (info.annotation, *get_args(info.annotation))
    options: dict[str, Any] = {"help": _help(info, unit)}
    if literal := next((kind for kind in kinds if get_origin(kind) is Literal), None):
        return options | {"choices": get_args(literal)}
    if int in kinds:
        return options | {"type": whole_number, "metavar": "N"}
    if str in kinds:
        return options | {"metavar": "TEXT"}
    metavar = unit.replace("µ", "u").replace(" ", "").replace("%", "percent").upper()
    return options | {"type": number, "metavar": metavar or "X"}


def _shown(info: FieldInfo) -> Setting:
    shown = setting_of(info)
    assert shown is not None, "a flag sets a field that users edit"
    return shown


def _help(info: FieldInfo, unit: str, chosen: object = None) -> str:
    shown = _shown(info)
    label = f"{shown.label}: {shown.choices[chosen]}" if isinstance(chosen, str) else shown.label
    limits = _range_text(info, unit)
    text = f"{label}{f' ({limits})' if limits else ''}. {shown.help}"
    return text.strip().replace("%", "%%")


def _range_text(info: FieldInfo, unit: str) -> str:
    limits = {
        key: getattr(limit, key)
        for key in LIMIT_WORDS
        for limit in info.metadata
        if hasattr(limit, key) and abs(getattr(limit, key)) < _NO_PRACTICAL_LIMIT
    }
    if limits.keys() == {"ge", "le"}:
        return (
            f"{format_number(limits['ge'] / si_per(unit))} to {format_quantity(limits['le'], unit)}"
        )
    return ", ".join(f"{LIMIT_WORDS[k]} {format_quantity(v, unit)}" for k, v in limits.items())


def apply_flags(project: Project, args: Namespace) -> Project:
    given = {
        flag: {path: value * si_per(unit) if isinstance(value, float) else value}
        for flag, name, path, unit in args.overrides
        if (value := getattr(args, name)) is not None
    }
    try:
        return project.stated({k: v for change in given.values() for k, v in change.items()})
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
