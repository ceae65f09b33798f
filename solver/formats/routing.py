"""Recognising the kind of table in a text or a workbook, and importing it into a project."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path

from solver.core.errors import InputError
from solver.core.units import format_quantity
from solver.formats.imported import Choice, Imported
from solver.formats.lab import static_tests
from solver.formats.lab.layout import LAYOUT_TABLE, holds_layout, layout_in
from solver.formats.lab.static_targets import STATIC_TARGETS
from solver.formats.lab.target_import import import_targets
from solver.formats.lab.targets import TARGET_TABLE, holds_targets
from solver.formats.models.blade_columns import AREA_TABLE, TORSION_COLUMNS, holds_unnamed_bending
from solver.formats.models.blade_table import (
    BLADE_TABLE,
    GEOMETRY_TABLE,
    blade_parts,
    read_blade_table,
    read_geometry_table,
)
from solver.formats.models.matrix_table import MATRIX_TABLE, holds_matrices, read_matrix_table
from solver.formats.models.plausibility import torsion_warnings
from solver.formats.models.polars import POLAR_TABLE, import_polar, polar_from_table
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.series.channel_map import CHANNEL_MAP
from solver.formats.series.wind_files import read_wind_file
from solver.formats.tables.account import account_for
from solver.formats.tables.blocks import tables_in
from solver.formats.tables.choosing import shown_first, split_tables, table_choices, which_table
from solver.formats.tables.columns import EXACT, ColumnSpec, TableSpec, match_score
from solver.formats.tables.concerns import Concerns
from solver.formats.tables.grid import CellGrid, transposed
from solver.formats.tables.header import find_header
from solver.formats.tables.numbers import is_number
from solver.formats.tables.quantities import SPEED, TIME
from solver.formats.tables.reader import columns_named, matches_spec, read_grids, table_from
from solver.formats.tables.text import Pasted, Source
from solver.project.project import Project

BLADE, MATRICES, TARGETS = "blade table", "section matrices", "targets"
LAYOUT, POLAR, GEOMETRY, SERIES = "layout", "polar", "geometry", "time series"
BLADE_PARTS, WIND = "blade in several tables", "wind record"
UNNAMED_BLADE = "table of mass and stiffness"

_WIND_NAMES = ("u", "wind", "wind speed", "speed", "ws")
_TIME = ColumnSpec("time", TIME, ("t", "timestamp", "date time"))
_WIND = TableSpec("wind", (_TIME, ColumnSpec("wind_speed", SPEED, _WIND_NAMES)))
_SAMPLE_ROWS = 200
_FORMATS = "OpenFAST, windIO, HAWC2, QBlade or BModes"
_STIFFNESS = {"flap_stiffness", "edge_stiffness"}

_SUBJECTS = {
    None: "a blade, targets or a layout",
    MATRICES: "a table of section matrices",
    GEOMETRY: "a geometry table",
}
_OF_BLADE: Concerns = frozenset({"mass", "stiffness", "position", "scale", "validity"})
_MATTER: dict[str, Concerns] = {
    BLADE: _OF_BLADE | {"load"},
    MATRICES: _OF_BLADE,
    GEOMETRY: _OF_BLADE,
    POLAR: frozenset({"direction", "position", "scale", "validity"}),
}
"""What a leftover must look as if it sets, to draw a warning."""

_TESTS: dict[str, Callable[[CellGrid], bool]] = {
    BLADE: lambda grid: matches_spec(grid, BLADE_TABLE),
    MATRICES: holds_matrices,
    UNNAMED_BLADE: holds_unnamed_bending,
    LAYOUT: lambda grid: holds_layout(grid) and not _has_structure(grid),
    TARGETS: lambda grid: holds_targets(grid) and not _has_structure(grid),
    POLAR: lambda grid: matches_spec(grid, POLAR_TABLE),
    GEOMETRY: lambda grid: matches_spec(grid, GEOMETRY_TABLE) and not _has_structure(grid),
    SERIES: lambda grid: _is_timed(grid),
}


def check_flag_names(options: ImportOptions) -> None:
    """A misspelt name would otherwise do nothing, and say nothing."""
    specs = (
        AREA_TABLE,
        BLADE_TABLE,
        TARGET_TABLE,
        LAYOUT_TABLE,
        POLAR_TABLE,
        CHANNEL_MAP,
        MATRIX_TABLE,
    )
    columns = [_TIME, *TORSION_COLUMNS]
    columns += [
        column for spec in (*specs, STATIC_TARGETS, *static_tests.SPECS) for column in spec.columns
    ]
    known = {column.key for column in columns} | {column.quantity.name for column in columns}
    for flag, names in (("--column", options.columns), ("--unit", options.units)):
        for name in sorted(names.keys() - known):
            near = "".join(f"; did you mean {key}?" for key in get_close_matches(name, known, 1))
            raise InputError(f'no table has a quantity "{name}"{near}', place=flag)


def _has_structure(grid: CellGrid) -> bool:
    named = columns_named(grid, BLADE_TABLE)
    return "mass" in named and bool(named & _STIFFNESS or "chord" in named)


def _is_timed(grid: CellGrid) -> bool:
    try:
        return any(match_score(_TIME, heading) >= EXACT for heading in find_header(grid).headings)
    except InputError:
        return False


def not_a_model(file: str | Path) -> InputError:
    return InputError(
        "is a time series, not a blade. Open it under Fatigue rig, on the Targets page, or on the "
        "Measurements tab, or give it to `spanwise rainflow` or `spanwise targets`",
        file=file,
    )


def is_series(grid: CellGrid) -> bool:
    """Whether the start of a text is that of a time series other than a wind record."""
    timed = _is_timed(grid) and not matches_spec(grid, _WIND)
    return timed and not any(holds(grid) for kind, holds in _TESTS.items() if kind != SERIES)


def read_tables(source: Source, options: ImportOptions, project: Project | None) -> Imported:
    sheets = read_grids(source, options.replace(sheet=None))
    named = read_grids(source, options) if options.sheet and sheets[0].sheet else sheets
    grids, kind = _choose(named, options)
    grid = grids[0]
    if kind == TARGETS:
        found = import_targets(source, options, project)
    elif kind == LAYOUT:
        length = project.blade.length if project and project.blade else None
        hub_radius = project.turbine.hub_radius if project else None
        found = layout_in(grid, sheets, options, length, hub_radius)
    elif kind == SERIES:
        if isinstance(source, Pasted) or grid.sheet or not matches_spec(grid, _WIND):
            raise not_a_model(grid.file)
        found = import_wind(Path(source), project)
    else:
        found = _read_model(kind, grids, sheets, options, project)
        found.warnings += torsion_warnings(found.blade) if found.blade else []
        found.add_account(account_for(sheets, found.regions, _MATTER[kind]))
        found.note_columns(options.columns, options.units)
    found.choices[:0] = _other_tables(grid, sheets)
    return found


def _read_model(
    kind: str,
    grids: Sequence[CellGrid],
    sheets: Sequence[CellGrid],
    options: ImportOptions,
    project: Project | None,
) -> Imported:
    grid = grids[0]
    if kind == MATRICES:
        return read_matrix_table(grid, [s for s in sheets if s.sheet != grid.sheet], options)
    if kind == GEOMETRY:
        return read_geometry_table(grid, options, sheets)
    if kind == BLADE:
        tables = shown_first(split_tables(sheets, NO_OPTIONS))
        return read_blade_table(grids, options, sheets, list(filter(_TESTS[GEOMETRY], tables)))
    table = table_from(grid, POLAR_TABLE, options)
    polar = polar_from_table(table, grid.sheet or Path(grid.file).stem)
    found = import_polar(polar, grid.file, project)
    found.add_table(table)
    return found


def _other_tables(grid: CellGrid, sheets: Sequence[CellGrid]) -> list[Choice]:
    choices = []
    if len(sheets) > 1:
        names = {str(sheet.sheet): str(sheet.sheet) for sheet in sheets}
        choices.append(Choice("sheet", names, str(grid.sheet)))
    tables = tables_in(next(sheet for sheet in sheets if sheet.sheet == grid.sheet))
    if len(tables) > 1 and grid in tables:
        names = table_choices(tables)
        choices.append(Choice("table", names, list(names)[tables.index(grid)]))
    return choices


def table_kind(source: Source) -> str | None:
    """What a file of tables would be imported as; None if that needs a question."""
    grids, kind = _fitting(read_grids(source), NO_OPTIONS)
    return WIND if kind == SERIES and matches_spec(grids[0], _WIND) else kind


def _fitting(
    sheets: Sequence[CellGrid], options: ImportOptions
) -> tuple[list[CellGrid], str | None]:
    """The tables of the first kind that the file holds. Hidden sheets come last."""
    tables = split_tables(sheets, options)
    whole = [sheet for sheet in sheets if options.table is None and sheet not in tables]
    shown = shown_first(tables)
    for grids in (shown, whole, [g for g in tables if g not in shown], map(transposed, tables)):
        candidates = list(grids)
        for kind, holds in _TESTS.items():
            if fitting := [grid for grid in candidates if holds(grid)]:
                return fitting, kind
            if kind == BLADE and (parts := blade_parts(candidates)):
                return parts, BLADE_PARTS
    return shown, None


def _choose(sheets: Sequence[CellGrid], options: ImportOptions) -> tuple[list[CellGrid], str]:
    """What to read, and as what; a lone table of no known kind is to be mapped."""
    grids, kind = _fitting(sheets, options)
    if kind == BLADE_PARTS:
        return grids, BLADE
    if kind is None:
        grids = [grid for grid in grids if len(columns_named(grid, BLADE_TABLE)) > 1] or grids
    if len(grids) > 1 and kind not in (TARGETS, SERIES):
        raise which_table(grids, _SUBJECTS.get(kind, f"a {kind}"), kind is not None)
    return grids[:1], BLADE if kind == UNNAMED_BLADE else kind or _likeliest_kind(grids[0])


def _likeliest_kind(grid: CellGrid) -> str:
    header, named = find_header(grid), columns_named(grid, BLADE_TABLE)
    if len(named) > 1 and named & {"mass", *_STIFFNESS}:
        return BLADE
    sample = grid.rows[:_SAMPLE_ROWS]
    numeric = sum(sum(map(is_number, row)) >= max(len(row) / 2, 2) for row in sample)
    if numeric < len(sample) / 2 and "position" not in named:
        cause = f"is neither a table nor a blade from {_FORMATS}"
        raise InputError(cause, file=grid.file, place=grid.sheet and f'sheet "{grid.sheet}"')
    return TARGETS if len(header.headings) < 4 else BLADE


def import_wind(path: Path, project: Project | None) -> Imported:
    record, notes = read_wind_file(path)
    found = Imported("Wind record", str(path), page="Wind")
    found.changes["wind"] = (project or Project()).wind.with_record(record)
    speed = format_quantity(record.mean_speed, "m/s")
    found.read.append(f"{record.duration:g} s of wind, with a mean of {speed} at the hub.")
    found.assumed += notes
    return found
