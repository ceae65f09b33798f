"""The lab as a TOML file of its own: stands, floor, exciters, clamps and ballast plates."""

import json
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from solver.core.errors import InputError, errors_in_file
from solver.core.fields import field_at, unit_at
from solver.core.files import atomic_write, open_input
from solver.core.model import Model
from solver.core.suffixes import check_suffix
from solver.core.units import si_per
from solver.formats.imported import Imported
from solver.rig.lab import STAND_FIELDS, lab_stands, stand_named
from solver.rig.limits import Exciter
from solver.rig.settings import RigSettings, Stand

LAB_SUFFIX = ".toml"
_LARGEST_FILE = 1 << 20

# Each key of the file, and the field that it sets. The key ends in the field's display unit.
_SECTIONS = {
    "floor": {"clearance_m": "limits.clearance", "tip_amplitude_m": "limits.tip_travel"},
    "air": {"density_kg_per_m3": "air.density"},
    "clamps": {
        "mass_kg": "clamps.mass",
        "zone_chords": "clamps.reach",
        "load_kn": "limits.clamp_load",
        "spacing_m": "limits.spacing",
    },
    "ballast": {
        "plate_kg": "limits.plate",
        "total_kg": "limits.ballast",
        "heaviest_kg": "limits.mass_max",
        "lightest_kg": "limits.mass_min",
    },
    "springs": {"stiffest_kn_per_m": "limits.spring_max"},
}
_STAND = {
    "name": "name",
    "height_m": "height",
    "tilt_deg": "tilt",
    "root_stiffness_mnm_per_rad": "root_stiffness",
}
_EXCITER = {
    "name": "name",
    "kind": "kind",
    "mass_kg": "mass",
    "direction": "direction",
    "force_kn": "max_force",
    "eccentric_kgm": "max_eccentric",
    "stroke_m": "max_stroke",
    "power_kw": "max_power",
    "moving_mass_kg": "moving_mass",
    "ballast_kg": "ballast",
    "share": "share",
}
_TEXT = ("name", "kind", "direction")


class NeedsStand(InputError):
    """The lab has several stands, and nothing says which one the test uses."""

    def __init__(self, names: list[str], file: str | Path) -> None:
        listed = ", ".join(f'"{name}"' for name in names)
        super().__init__(f"has the stands {listed}; choose one with --stand", file=file)
        self.names = names


def read_lab(path: str | Path, rig: RigSettings, stand: str | None = None) -> Imported:
    """The changes that the lab makes to a project whose settings are `rig`.

    A section replaces that part of the project's lab, and a key that it leaves out takes its
    default. A section that is absent changes nothing.
    """
    with errors_in_file(path):
        document = _parsed(path)
        _check_keys(document, [*_SECTIONS, "stands", "exciters"], None)
        if not document:
            raise InputError("describes nothing: it needs a section such as [[stands]]")
        changes: dict[str, Any] = {}
        for section in (name for name in _SECTIONS if name in document):
            keys = _SECTIONS[section]
            changes |= {each: field_at(RigSettings, each).default for each in keys.values()}
            changes |= _values(RigSettings, keys, document[section], f"[{section}]")
        found = Imported("Lab file", str(path), page="Fatigue rig")
        if "exciters" in document:
            changes["exciters"] = exciters = tuple(_items(Exciter, _EXCITER, document, "exciters"))
            found.read.append(f"Exciters: {', '.join(e.name for e in exciters) or 'none'}.")
            found.warnings += _lost_exciters(rig, exciters)
        if stands := tuple(_items(Stand, _STAND, document, "stands")):
            used = _stand_in_use(stands, rig, stand, path)
            changes |= {f"stand.{name}": getattr(used, name) for name in STAND_FIELDS}
            changes["stands"] = stands
            found.read.append(f"Stand: {used.name or 'not named'}, of {len(stands)} in the lab.")
        elif stand is not None:
            raise InputError("has no [[stands]] to choose from")
        rig.updated(changes)
    if sections := [name for name in _SECTIONS if name in document]:
        found.read.append(f"Also read: {', '.join(sections)}.")
    if absent := [name for name in ("stands", "exciters", *_SECTIONS) if name not in document]:
        found.missing.append(f"Not in the file, and left as they were: {', '.join(absent)}.")
    found.changes = {f"rig.{name}": value for name, value in changes.items()}
    return found


def _parsed(path: str | Path) -> dict[str, Any]:
    with open_input(path) as stream:
        content = stream.read(_LARGEST_FILE + 1)
    if len(content) > _LARGEST_FILE:
        raise InputError("is too large to be a lab file")
    utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        return tomllib.loads(content.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError("is not a lab file, which is text in UTF-8") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"is not a lab file in TOML: {error}. Numbers take a decimal point, and names quotes"
        ) from None


def _check_keys(given: Mapping[str, Any], known: list[str], place: str | None) -> None:
    for key in given:
        if key not in known:
            raise InputError(f'"{key}" is not one of {", ".join(known)}', place=place)


def _values(
    model: type[Model], keys: Mapping[str, str], given: object, place: str
) -> dict[str, Any]:
    """In SI, by field."""
    if not isinstance(given, dict):
        raise InputError("must be one section of keys and values", place=place)
    _check_keys(given, list(keys), place)
    values = {}
    for key, value in given.items():
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if not (isinstance(value, str) if key in _TEXT else is_number and abs(value) < 1e300):
            wanted = "text in quotes" if key in _TEXT else "a number, without quotes or a unit"
            raise InputError(f"must be {wanted}", place=f"{place}, {key}")
        field = keys[key]
        values[field] = value if key in _TEXT else value * si_per(unit_at(model, field))
        if model is RigSettings:
            try:
                RigSettings().updated({field: values[field]})
            except InputError as error:
                raise InputError(error.cause, place=f"{place}, {key}") from error
    return values


def _items(
    model: type[Model], keys: Mapping[str, str], document: Mapping[str, Any], section: str
) -> Iterator[Any]:
    items = document.get(section, [])
    if not isinstance(items, list):
        raise InputError(f"must be written [[{section}]], once for each", place=f"[{section}]")
    for number, item in enumerate(items, 1):
        place = f"[[{section}]] number {number}"
        values = _values(model, keys, item, place)
        if model is Exciter and "mass" not in values:
            raise InputError("needs mass_kg", place=place)
        try:
            yield model(**values)
        except InputError as error:
            raise InputError(str(error), place=place) from error


def _stand_in_use(
    stands: tuple[Stand, ...], rig: RigSettings, name: str | None, path: str | Path
) -> Stand:
    names = [each.name for each in stands]
    if len(stands) > 1 and len({each.casefold() for each in names if each}) < len(stands):
        raise InputError("each needs a name of its own", place="[[stands]]")
    if name is None and len(stands) > 1 and rig.stand.name not in names:
        raise NeedsStand(names, path)
    if name is None and len(stands) == 1:
        return stands[0]
    return stand_named(stands, rig.stand.name if name is None else name)


def _lost_exciters(rig: RigSettings, exciters: tuple[Exciter, ...]) -> Iterator[str]:
    for fixture in rig.layout.fixtures:
        same = (e for e in exciters if (e.name, e.kind) == (fixture.name, fixture.kind))
        if fixture.drives and not any(e.mass <= fixture.mass <= e.mass + e.ballast for e in same):
            yield f"The project's layout has an exciter that is not this lab's: {fixture.label}."


def write_lab(rig: RigSettings, path: str | Path) -> None:
    """A value that is not set is written as a comment, to show its key."""
    check_suffix(path, (LAB_SUFFIX,))
    lines = ["# A lab for Spanwise. Each key ends in its unit. Forces and strokes are amplitudes."]
    if not rig.exciters:
        lines += ["", "exciters = []  # To add one, replace this by [[exciters]] and its mass_kg."]
    blocks: list[tuple[str, Model, Mapping[str, str]]] = []
    blocks += [("[[stands]]", stand, _STAND) for stand in lab_stands(rig)]
    blocks += [("[[exciters]]", exciter, _EXCITER) for exciter in rig.exciters]
    blocks += [(f"[{section}]", rig, keys) for section, keys in _SECTIONS.items()]
    for heading, part, keys in blocks:
        lines += ["", heading, *(_line(part, key, field) for key, field in keys.items())]
    with atomic_write(path) as stream:
        stream.write("\n".join([*lines, ""]).encode())


def _line(part: Model, key: str, field: str) -> str:
    value = part.value_at(field)
    if value is None:
        return f"# {key} ="
    if key in _TEXT:
        return f"{key} = " + json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    return f"{key} = {value / si_per(unit_at(type(part), field)):.15g}"
