"""Layouts as tables: a row for each fixture, and one of kind `cut` for a sawn-off tip."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from solver.core.errors import InputError
from solver.core.provenance import Origin
from solver.core.units import DEGREE, format_quantity
from solver.formats.imported import Imported
from solver.formats.lab.fixture_names import CUT, KIND_NAMES, kind_named
from solver.formats.lab.layout_checks import (
    check_total,
    guessed_columns,
    layout_doubts,
    row_totals,
    unnamed_counts,
)
from solver.formats.lab.names import direction_in
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.table_writer import unescape_formula, write_tables
from solver.formats.tables.account import account_for, used_cells
from solver.formats.tables.columns import (
    ANY_POSITION,
    ColumnSpec,
    TableSpec,
    match_columns,
    parse_heading,
)
from solver.formats.tables.concerns import Concerns, concerns_of_text
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.header import find_header
from solver.formats.tables.numbers import shown
from solver.formats.tables.positions import from_root
from solver.formats.tables.quantities import ANGLE, LENGTH, MASS, PIECES, TEXT, Quantity
from solver.formats.tables.reader import (
    ParsedTable,
    choose_grid,
    read_grids,
    table_from,
)
from solver.formats.tables.text import Pasted, Source
from solver.formats.tables.values import NO_VALUE
from solver.presentation.table import Cell, Table
from solver.rig.kinds import KINDS, Kind
from solver.rig.layout import MAX_FIXTURES, Fixture, Layout

_SPRING_RATE = Quantity(
    "spring rate",
    {"N/m": 1.0, "kN/m": 1e3, "MN/m": 1e6, "N/mm": 1e3, "kN/mm": 1e6}
    | {"lb/in": 175.126835, "lb/ft": 14.5939029, "kip/in": 175_126.835},
)
_PIECES = Quantity("number", dict.fromkeys(("-", *PIECES), 1.0), implied="-")
_BLANK = math.nan
LAYOUT_TABLE = TableSpec(
    "layout",
    (
        ColumnSpec("kind", TEXT, ("fixture kind",), False, weak_names=("fixture",)),
        ANY_POSITION,
        ColumnSpec(
            "mass",
            MASS,
            ("mass each", "each", "m", "ballast", "ballast mass", "配重", "配重质量"),
            sign="non-negative",
            blank=_BLANK,
            weak_names=("total mass",),
            doubtful=dict.fromkeys(("side", "half"), "only a part of each fixture's mass"),
            by_unit=True,
        ),
        ColumnSpec(
            "stiffness", _SPRING_RATE, ("spring stiffness",), False, "non-negative", blank=0.0
        ),
        ColumnSpec(
            "clamp",
            MASS,
            ("clamp mass",),
            False,
            "non-negative",
            blank=_BLANK,
            excluded=("including", "not", "excl", "without", "ohne"),
        ),
        ColumnSpec(
            "quantity",
            _PIECES,
            ("count", "count plate", "count mass", "count quantity", "plate", "n"),
            False,
            "non-negative",
            blank=1.0,
        ),
        ColumnSpec("offset", LENGTH, (), False, blank=0.0),
        ColumnSpec("phase", ANGLE, (), False, blank=_BLANK),
        ColumnSpec("direction", TEXT, ("acts",), False),
        ColumnSpec("pinned", TEXT, (), False),
        ColumnSpec("name", TEXT, (), False),
    ),
)
_MATTER: Concerns = frozenset({"mass", "stiffness", "position", "count", "scale", "validity"})
_CONDITIONAL = re.compile(
    r"(?i)option|\b(only|spare|if|nur|bei bedarf|reserve|kun|evt)\b|可选|备用|仅"
)
_PINNED = dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "wahr", "sand", "是"), True)
_PINNED |= dict.fromkeys(("no", "n", "false", "0", "", "nein", "nej", "falsch", "否"), False)


def holds_layout(grid: CellGrid) -> bool:
    """Positions with kinds of fixture, or with masses that are not per length."""
    try:
        headings = find_header(grid, LAYOUT_TABLE).headings
    except InputError:
        return _is_only_headings(grid)
    named = match_columns(LAYOUT_TABLE, headings)
    if not LAYOUT_TABLE.is_met_by(named.keys()):
        return False
    return "kind" in named or bool(MASS.parse(headings[named["mass"][0]].unit or ""))


def read_layout(
    source: Source, options: ImportOptions = NO_OPTIONS, length: float | None = None
) -> Layout:
    """The layout alone, without the account of its file."""
    return cast(Layout, import_layout(source, options, length).changes["rig.layout"])


def import_layout(
    source: Source,
    options: ImportOptions = NO_OPTIONS,
    length: float | None = None,
    hub_radius: float | None = None,
) -> Imported:
    """`length` is the blade's: it turns span fractions into metres, and bounds the positions."""
    sheets = read_grids(source, options.replace(sheet=None))
    named = read_grids(source, options) if options.sheet and sheets[0].sheet else sheets
    grid = choose_grid(named, LAYOUT_TABLE, options, holds_layout)
    found = layout_in(grid, sheets, options, length, hub_radius)
    found.note_files(() if isinstance(source, Pasted) else [Path(source)])
    return found


def layout_in(
    grid: CellGrid,
    sheets: Sequence[CellGrid],
    options: ImportOptions,
    length: float | None,
    hub_radius: float | None,
) -> Imported:
    """`grid` is one table of the file's `sheets`."""
    found = Imported("Rig layout", grid.file, page="Fatigue rig")
    if _is_only_headings(grid):
        found.changes["rig.layout"] = Layout()
        found.read.append("A layout with no fixtures.")
        return found
    table = table_from(grid, LAYOUT_TABLE, options, length)
    stations = from_root(table, length, hub_radius)
    found.add_table(table)
    found.assumed += stations.notes
    found.warnings += stations.warnings
    found.changes["rig.layout"] = layout = _layout(found, table, list(stations.position))
    for fixture in layout.fixtures:
        size = format_quantity(fixture.size, "kN/m" if fixture.traits.is_spring else "kg")
        found.read.append(f"{fixture.traits.label} of {size} at {fixture.position:g} m.")
    if layout.cut is not None:
        found.read.append(f"The tip is cut at {layout.cut:g} m.")
    place = grid.place_in_file(*grid.in_file(table.rows, table.draft.indices.values()))
    found.origins["rig.layout"] = Origin(kind="file", file=grid.file, place=place)
    check_total(found, table, layout)
    found.regions += map(table.column_region, row_totals(table))
    found.warnings += unnamed_counts(table) + guessed_columns(table) + layout_doubts(layout, length)
    found.add_account(account_for(sheets, [*found.regions, *stations.regions], _MATTER))
    found.note_columns(options.columns, options.units)
    return found


def _is_only_headings(grid: CellGrid) -> bool:
    """The bare blade's layout has no rows."""
    if len(grid.rows) != 1:
        return False
    headings = [parse_heading(str(cell)) for cell in grid.rows[0]]
    return {"kind", "position"} <= match_columns(LAYOUT_TABLE, headings).keys()


def _layout(found: Imported, table: ParsedTable, positions: list[float]) -> Layout:
    fixtures: list[Fixture] = []
    cut = None
    for row, (kind, position) in enumerate(zip(_kinds(found, table), positions, strict=True)):
        if not 0 < position <= 1000:
            raise table.error(row, "position", f"{position:g} m is not on the blade")
        if kind != CUT:
            fixture = _fixture(table, row, cast(Kind, kind), position)
            fixtures += _counted(found, table, row, fixture)
        elif cut is not None:
            raise table.error(row, "position", "the blade is already cut in an earlier row")
        else:
            cut = position
        if len(fixtures) > MAX_FIXTURES:
            raise table.error(row, "position", f"a layout can have at most {MAX_FIXTURES} fixtures")
    phases = {row: v for row, v in enumerate(table.numbers.get("phase", ())) if not math.isnan(v)}
    if len(set(phases.values())) > 1:
        raise table.error(max(phases), "phase", "a layout has one phase, but the rows differ")
    return Layout(fixtures=tuple(fixtures), cut=cut, phase=next(iter(phases.values()), None))


def _kinds(found: Imported, table: ParsedTable) -> list[str]:
    """From the column of kinds; without one, from the first column whose text names any."""
    at = table.draft.indices.get("kind")
    if at is None:
        texts = (use for use in table.columns if use.key in (None, "name"))
        naming = (u for u in texts if any(kind_named(shown(c)) for c in table.cells(u.number)))
        if (use := next(naming, None)) is None:
            found.warnings.append(
                "The table gives no kinds, so each row is taken as a tuning mass."
            )
            return ["mass"] * len(table)
        at, rows = use.number, [*table.draft.header.rows, *table.rows]
        found.regions.append(used_cells(table.draft.grid, rows, [at], "kind"))
    kinds = []
    for row, cell in zip(table.rows, table.cells(at), strict=True):
        if (kind := kind_named(shown(cell))) is None:
            cause = f'"{shown(cell)}" is not one of {", ".join(KIND_NAMES)}'
            raise table.draft.grid.error(cause, row, at)
        kinds.append(kind)
        text = shown(cell)
        sided = direction_in(text) and "direction" not in table
        if sided or _CONDITIONAL.search(text) or "validity" in concerns_of_text(text):
            place = table.draft.grid.place(row, at)
            found.warnings.append(
                f'"{text}" ({place}) is used in every test, whatever its name says. Remove the row '
                "if it does not belong to this one."
            )
    return kinds


def _fixture(table: ParsedTable, row: int, kind: Kind, position: float) -> Fixture:
    number = {key: float(values[row]) for key, values in table.numbers.items()}
    given = {key: value for key, value in number.items() if not math.isnan(value)}
    cells = {key: values[row] for key, values in table.texts.items()}
    text = {key: cell for key, cell in cells.items() if not NO_VALUE.fullmatch(cell)}
    traits = KINDS[kind]
    if traits.is_spring and not given.get("stiffness"):
        raise table.error(row, "position", "a spring needs a value under `stiffness [kN/m]`")
    if (traits.rides or traits.is_ballast) and "mass" not in given:
        raise table.error(row, "mass", "is empty")
    direction = direction_in(text.get("direction", ""))
    if text.get("direction") and direction is None and traits.is_directional:
        raise table.error(row, "direction", "must be flap, edge or empty")
    if (pinned := _PINNED.get(text.get("pinned", "").lower())) is None:
        raise table.error(row, "pinned", "must be yes or no")
    name = cells.get("name", "")
    try:
        return Fixture(
            kind=kind,
            position=position,
            mass=given.get("mass", 0.0),
            stiffness=given.get("stiffness", 0.0),
            clamp_mass=0.0 if _includes_clamp(table) else given.get("clamp"),
            offset=given.get("offset", 0.0),
            direction=direction,
            pinned=pinned,
            name=name if table.draft.grid.sheet else unescape_formula(name),
        )
    except InputError as error:
        raise table.error(row, "position", str(error)) from error


def _includes_clamp(table: ParsedTable) -> bool:
    heading = table.heading("mass")
    return heading.says("including clamp") and not heading.says("not")


def _counted(found: Imported, table: ParsedTable, row: int, fixture: Fixture) -> list[Fixture]:
    """Several masses or springs in a row share a clamp; several exciters stay separate."""
    count = float(table["quantity"][row]) if "quantity" in table else 1.0
    if not count.is_integer() or count > 1000:
        raise table.error(row, "quantity", f"the quantity {count:g} is not a count of pieces")
    if count == 0:
        found.warnings.append(f"{fixture.label} has a quantity of 0, and is left out.")
        return []
    if count == 1:
        return [fixture]
    heading = table.heading("mass")
    each = fixture.mass / count if heading.says("total") else fixture.mass
    sentence = f"{fixture.label} is read as {count:g} × {format_quantity(each, 'kg')}."
    if heading.says("total", "each", "unit", "plate") or list(row_totals(table)):
        found.read.append(sentence)
    else:
        found.warnings.append(
            f'{sentence} If its mass is the total, head the column "total mass", or on the '
            "command line give --column quantity=none."
        )
    if fixture.drives:
        return [fixture.replace(mass=each)] * int(count)
    return [fixture.replace(mass=count * each, stiffness=count * fixture.stiffness)]


def write_layout(layout: Layout, path: str | Path) -> None:
    """As CSV or XLSX, with only the columns that are in use."""
    headings = ["kind", "position [m]", "mass [kg]", "stiffness [kN/m]", "clamp mass [kg]"]
    headings += ["direction", "pinned", "name", "offset [m]", "phase [deg]"]
    rows: list[list[Cell]] = []
    for each in layout.fixtures:
        sizes = each.position, each.mass, each.stiffness / 1e3 or None, each.clamp_mass
        words = each.direction, "yes" if each.pinned else None, each.name or None
        rows.append([each.kind, *sizes, *words, each.offset or None, None])
    if layout.phase is not None and rows:
        first = next((at for at, each in enumerate(layout.fixtures) if each.drives), 0)
        rows[first][-1] = layout.phase / DEGREE
    if layout.cut is not None:
        rows.append(["cut", layout.cut, 0.0, *[None] * 7])
    used = [i for i in range(len(headings)) if i < 3 or any(row[i] is not None for row in rows)]
    kept = [[row[index] for index in used] for row in rows]
    write_tables([Table("Layout", [headings[index] for index in used], kept)], path)
