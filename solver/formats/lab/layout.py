"""Layouts as tables: a row for each fixture, and one of kind `cut` for a sawn-off tip."""

import math
from pathlib import Path
from typing import cast

from solver.core.errors import InputError
from solver.formats.lab.markov import direction_in
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.table_writer import write_tables
from solver.formats.tables.columns import (
    POSITION,
    ColumnSpec,
    TableSpec,
    match_columns,
    parse_heading,
)
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.quantities import MASS, TEXT, Quantity
from solver.formats.tables.reader import ParsedTable, choose_grid, read_grids, table_from
from solver.formats.tables.text import Source
from solver.presentation.table import Cell, Table
from solver.rig.kinds import KINDS, Kind
from solver.rig.layout import MAX_FIXTURES, Fixture, Layout

_SPRING_RATE = Quantity(
    "spring rate", {"N/m": 1.0, "kN/m": 1e3, "MN/m": 1e6, "N/mm": 1e3, "kN/mm": 1e6}
)
_BLANK = math.nan
LAYOUT_TABLE = TableSpec(
    "layout",
    (
        ColumnSpec("kind", TEXT, ("fixture", "fixture kind")),
        POSITION,
        ColumnSpec("mass", MASS, sign="non-negative", blank=_BLANK),
        ColumnSpec(
            "stiffness", _SPRING_RATE, ("spring stiffness",), False, "non-negative", blank=0.0
        ),
        ColumnSpec("clamp", MASS, ("clamp mass",), False, "non-negative", blank=_BLANK),
        ColumnSpec("direction", TEXT, ("acts",), False),
        ColumnSpec("pinned", TEXT, (), False),
        ColumnSpec("name", TEXT, (), False),
    ),
)

_WORDS = {kind: f"{each.label}, {each.synonyms}" for kind, each in KINDS.items()} | {
    "cut": "tip cut, schnitt, 切割"
}
_KIND_OF = {
    word.lower().replace("-", " "): kind
    for kind, words in _WORDS.items()
    for word in (kind, *words.split(", "))
}
_PINNED = dict.fromkeys(("yes", "true", "1", "x", "ja", "是"), True)
_PINNED |= dict.fromkeys(("no", "false", "0", "", "nein", "否"), False)


def read_layout(
    source: Source, options: ImportOptions = NO_OPTIONS, length: float | None = None
) -> Layout:
    """`length` is the blade's: it turns span fractions into metres, and bounds the positions."""
    grid = choose_grid(read_grids(source, options), LAYOUT_TABLE)
    if _is_only_headings(grid):
        return Layout()
    return layout_from(table_from(grid, LAYOUT_TABLE, options, length), length)


def _is_only_headings(grid: CellGrid) -> bool:
    """The bare blade's layout has no rows."""
    if len(grid.rows) != 1:
        return False
    headings = [parse_heading(str(cell)) for cell in grid.rows[0]]
    return {"kind", "position"} <= match_columns(LAYOUT_TABLE, headings).keys()


def layout_from(table: ParsedTable, length: float | None) -> Layout:
    fixtures: list[Fixture] = []
    cut = None
    for row, word in enumerate(table.texts["kind"]):
        kind = _KIND_OF.get(" ".join(word.lower().replace("-", " ").replace("_", " ").split()))
        position = float(table["position"][row])
        if kind is None:
            raise table.error(row, "kind", f'"{word}" is not one of {", ".join(_WORDS)}')
        if not 0 < position <= (length or 1000) * (1 + 1e-9):
            cause = f"{position:g} m is not on the blade" + (f" of {length:g} m" if length else "")
            raise table.error(row, "position", cause)
        if kind == "cut":
            if cut is not None:
                raise table.error(row, "kind", "the blade is already cut in an earlier row")
            cut = position
        elif len(fixtures) == MAX_FIXTURES:
            raise table.error(row, "kind", f"a layout can have at most {MAX_FIXTURES} fixtures")
        else:
            fixtures.append(_fixture(table, row, cast(Kind, kind)))
    return Layout(fixtures=tuple(fixtures), cut=cut)


def _fixture(table: ParsedTable, row: int, kind: Kind) -> Fixture:
    number = {key: float(values[row]) for key, values in table.numbers.items()}
    given = {key: value for key, value in number.items() if not math.isnan(value)}
    text = {key: values[row] for key, values in table.texts.items()}
    traits = KINDS[kind]
    if traits.is_spring and not given.get("stiffness"):
        raise table.error(row, "kind", "a spring needs a value under `stiffness [kN/m]`")
    if (traits.rides or traits.is_ballast) and "mass" not in given:
        raise table.error(row, "mass", "is empty")
    direction = direction_in(text.get("direction", ""))
    if text.get("direction") and direction is None:
        raise table.error(row, "direction", "must be flap, edge or empty")
    if (pinned := _PINNED.get(text.get("pinned", "").lower())) is None:
        raise table.error(row, "pinned", "must be yes or no")
    try:
        return Fixture(
            kind=kind,
            position=given["position"],
            mass=given.get("mass", 0.0),
            stiffness=given.get("stiffness", 0.0),
            clamp_mass=given.get("clamp"),
            direction=direction,
            pinned=pinned,
            name=text.get("name", ""),
        )
    except InputError as error:
        raise table.error(row, "kind", str(error)) from error


def write_layout(layout: Layout, path: str | Path) -> None:
    """As CSV or XLSX, with only the columns that are in use."""
    headings = ["kind", "position [m]", "mass [kg]", "stiffness [kN/m]", "clamp mass [kg]"]
    headings += ["direction", "pinned", "name"]
    rows: list[list[Cell]] = []
    for each in layout.fixtures:
        sizes = each.position, each.mass, each.stiffness / 1e3 or None, each.clamp_mass
        rows.append(
            [each.kind, *sizes, each.direction, "yes" if each.pinned else None, each.name or None]
        )
    if layout.cut is not None:
        rows.append(["cut", layout.cut, 0.0, *[None] * 5])
    used = [i for i in range(len(headings)) if i < 3 or any(row[i] is not None for row in rows)]
    kept = [[row[index] for index in used] for row in rows]
    write_tables([Table("Layout", [headings[index] for index in used], kept)], path)
