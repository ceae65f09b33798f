"""A table of the moments that a static test must reach."""

import re
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, errors_in_file
from solver.core.units import DEGREE, format_quantity
from solver.formats.imported import Imported
from solver.formats.lab.names import direction_in
from solver.formats.lab.static_tests import TableImport
from solver.formats.options import ImportOptions
from solver.formats.tables.columns import ANY_POSITION, ColumnSpec, TableSpec
from solver.formats.tables.concerns import Concern
from solver.formats.tables.parsed import ParsedTable
from solver.formats.tables.quantities import MOMENT
from solver.formats.tables.text import Source
from solver.project.project import Project
from solver.static.settings import StaticTest
from solver.static.targets import StaticTargets

_NOT_BENDING = ("torsion", "torque")
_LEAST = ("min", "minimum")
_PARTS = ("flap", "edge")
_FAR_SIDE = re.compile(
    r"trailing|pressure|hinterkante|druckseite|bagkant|后缘|压力面", re.IGNORECASE
)
_ENVELOPE = (
    "The table's greatest and least flap and edge moments are taken to occur together, which "
    "overstates the targets between those directions."
)

STATIC_TARGETS = TableSpec(
    "static target table",
    (
        ANY_POSITION,
        ColumnSpec(
            "moment",
            MOMENT,
            ("target", "target moment", "bending moment", "test moment", "static moment"),
            False,
            weak_names=("m", "load"),
            excluded=(*_PARTS, *_NOT_BENDING),
        ),
        *(
            ColumnSpec(f"{part}_moment", MOMENT, (part,), False, excluded=(*_NOT_BENDING, *_LEAST))
            for part in _PARTS
        ),
        *(
            ColumnSpec(
                f"min_{part}_moment",
                MOMENT,
                tuple(f"{word} {part}{tail}" for word in _LEAST for tail in ("", " moment")),
                False,
                excluded=_NOT_BENDING,
            )
            for part in _PARTS
        ),
    ),
    one_of=("moment", "flap_moment", "edge_moment", "min_flap_moment", "min_edge_moment"),
    harmless=("shear", "case"),
)


def import_static_targets(source: Source, options: ImportOptions, project: Project) -> Imported:
    """Into the chosen test. Unless its direction was given, the file may set it."""
    reading = TableImport(source, STATIC_TARGETS, options, project)
    table, test = reading.table, project.static.test
    is_directed = bool(project.static.tests) and not test.angle_assumed
    for key in table.numbers:
        if key != "position" and table.heading(key).measure:
            cause = "holds fatigue ranges or amplitudes, and not the moments of a static test"
            raise table.error(0, key, f"{table.draft.describe(key)} {cause}")
    if "moment" in table and len(table.numbers) > 2:
        question = "the table has both a moment and its flap or edge part"
        raise table.draft.ask(question, "--column moment=none, or flap_moment and edge_moment")
    if "moment" in table:
        test = (
            _checked(test, table, reading.found.warnings) if is_directed else _directed(test, table)
        )
        columns: dict[str, Any] = {"position": reading.position, "moment": _sizes(table)}
        columns["given_for"] = None if test.angle_assumed else test.degrees
    else:
        columns = _load_cases(table, reading.position)
        test = test if is_directed else _toward_parts(test, columns["flap"], columns["edge"])
    with errors_in_file(reading.found.file):
        targets = StaticTargets(source=Path(reading.found.file).name, **columns)
        required = targets.toward(test.angle)
    has_cases = targets.position.size > required.position.size
    reading.found.read.append(
        f'Targets of "{test.title}" at {required.position.size} stations, up to '
        f"{format_quantity(required.moment.max(), 'kN m')}"
        + (", each the largest that its station has." if has_cases else ".")
    )
    matter: tuple[Concern, ...] = ("load", "position", "scale", "validity")
    stated = {"angle": test.angle, "angle_assumed": test.angle_assumed}
    return reading.finish(matter, "targets", targets=targets, **stated)


def _load_cases(table: ParsedTable, position: Floats) -> dict[str, Any]:
    """A row for each pair of a flap and an edge column."""
    flap, edge = (
        [table[key] for key in (f"{part}_moment", f"min_{part}_moment") if key in table]
        for part in _PARTS
    )
    pairs = list(product(flap or [position], edge or [position]))
    return {
        "position": np.tile(position, len(pairs)),
        "flap": np.concatenate([pair[0] for pair in pairs]) if flap else None,
        "edge": np.concatenate([pair[1] for pair in pairs]) if edge else None,
        "notes": (_ENVELOPE,) * bool(flap and edge and len(pairs) > 1),
    }


def _labels(table: ParsedTable) -> list[str]:
    """What may name the direction, the most telling first."""
    grid = table.draft.grid
    return [" ".join(table.remarks), grid.sheet or "", Path(grid.file).stem]


def _named_axis(table: ParsedTable) -> float | None:
    named = next(filter(None, map(direction_in, _labels(table))), None)
    return None if named is None else 90.0 * (named == "edge")


def _is_far_side(table: ParsedTable) -> bool:
    return bool(table["moment"].min() < 0 or _FAR_SIDE.search(" ".join(_labels(table))))


def _directed(test: StaticTest, table: ParsedTable) -> StaticTest:
    """A sign or the name of a side is only a hint, as tables differ in their conventions."""
    axis, is_far = _named_axis(table), _is_far_side(table)
    degrees = (axis or 0.0) + 180 * is_far
    return test.replace(angle=degrees * DEGREE, angle_assumed=axis is None or is_far)


def _checked(test: StaticTest, table: ParsedTable, warnings: list[str]) -> StaticTest:
    if (axis := _named_axis(table)) is not None and test.degrees % 180 == 90 - axis:
        raise InputError(
            f'is named as {"edge" if axis else "flap"} loads, but "{test.title}" pulls in the '
            f"{test.direction} direction. Change the direction, or the file's name or title",
            file=table.draft.grid.file,
        )
    if _is_far_side(table) and not 135 <= test.degrees < 315:
        warnings.append(
            "The moments' sign or title suggests the opposite side, but they are used in the "
            f"{test.direction} direction. To change sides, add 180 degrees to the direction."
        )
    return test


def _toward_parts(test: StaticTest, flap: Floats | None, edge: Floats | None) -> StaticTest:
    if flap is not None and edge is not None:
        return test.replace(angle_assumed=True)
    values, degrees = (edge, 90) if flap is None else (flap, 0)
    assert values is not None
    turned = 180 * bool(values.max() <= 0)
    both_signs = bool(values.min() < 0 < values.max())
    return test.replace(angle=(degrees + turned) * DEGREE, angle_assumed=both_signs)


def _sizes(table: ParsedTable) -> Floats:
    moment = table["moment"]
    if moment.min() < 0 < moment.max():
        row = int(np.argmax(moment * moment[np.abs(moment).argmax()] < 0))
        cause = 'has the other sign. Head signed moments "flap moment" or "edge moment"'
        raise table.error(row, "moment", cause)
    return np.abs(moment)
