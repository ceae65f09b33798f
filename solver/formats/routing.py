"""Recognising the kind of table in a text or a workbook, and importing it into a project."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path

from solver.core.errors import InputError
from solver.core.units import format_quantity
from solver.formats.imported import Choice, Imported
from solver.formats.lab.layout import LAYOUT_TABLE, layout_from
from solver.formats.lab.target_import import import_targets
from solver.formats.lab.targets import TARGET_TABLE, holds_targets
from solver.formats.models.blade_table import (
    BLADE_TABLE,
    GEOMETRY_TABLE,
    read_blade_table,
    read_geometry_table,
)
from solver.formats.models.matrix_table import MATRIX_TABLE, holds_matrices, read_matrix_table
from solver.formats.models.polars import POLAR_TABLE, import_polar, polar_from_table
from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.series.channel_map import CHANNEL_MAP
from solver.formats.series.wind_files import read_wind_file
from solver.formats.tables.columns import EXACT, ColumnSpec, TableSpec, match_score
from solver.formats.tables.grid import CellGrid, transposed
from solver.formats.tables.header import find_header
from solver.formats.tables.numbers import is_number
from solver.formats.tables.quantities import SPEED, TIME
from solver.formats.tables.reader import columns_named, matches_spec, read_grids, table_from
from solver.formats.tables.text import Pasted, Source
from solver.project.project import Project

BLADE, MATRICES, TARGETS = "blade table", "section matrices", "targets"
LAYOUT, POLAR, GEOMETRY, SERIES = "layout", "polar", "geometry", "time series"

_WIND_NAMES = ("u", "wind", "wind speed", "speed", "ws")
_TIME = ColumnSpec("time", TIME, ("t", "timestamp", "date time"))
_WIND = TableSpec("wind", (_TIME, ColumnSpec("wind_speed", SPEED, _WIND_NAMES)))
_SAMPLE_ROWS = 200
_FORMATS = "OpenFAST, windIO, HAWC2, QBlade or BModes"
_STIFFNESS = {"flap_stiffness", "edge_stiffness"}

_TESTS: dict[str, Callable[[CellGrid], bool]] = {
    BLADE: lambda grid: matches_spec(grid, BLADE_TABLE),
    MATRICES: holds_matrices,
    LAYOUT: lambda grid: matches_spec(grid, LAYOUT_TABLE) and not _has_structure(grid),
    TARGETS: lambda grid: holds_targets(grid) and not _has_structure(grid),
    POLAR: lambda grid: matches_spec(grid, POLAR_TABLE),
    GEOMETRY: lambda grid: matches_spec(grid, GEOMETRY_TABLE) and not _has_structure(grid),
    SERIES: lambda grid: _is_timed(grid),
}


def check_flag_names(options: ImportOptions) -> None:
    """A misspelt name would otherwise do nothing, and say nothing."""
    specs = (BLADE_TABLE, TARGET_TABLE, LAYOUT_TABLE, POLAR_TABLE, CHANNEL_MAP, MATRIX_TABLE)
    columns = [_TIME, *(column for spec in specs for column in spec.columns)]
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
        "is a time series, not a blade. Open it under Fatigue rig, on the Targets or the "
        "Measurements page, or give it to `spanwise rainflow` or `spanwise targets`",
        file=file,
    )


def is_series(grid: CellGrid) -> bool:
    """Whether the start of a text is that of a time series other than a wind record."""
    timed = _is_timed(grid) and not matches_spec(grid, _WIND)
    return timed and not any(holds(grid) for kind, holds in _TESTS.items() if kind != SERIES)


def read_tables(source: Source, options: ImportOptions, project: Project | None) -> Imported:
    sheets = read_grids(source, options.replace(sheet=None))
    grids = read_grids(source, options) if options.sheet and sheets[0].sheet else sheets
    grid, kind = _choose(grids)
    length = project.blade.length if project and project.blade else None
    if kind == MATRICES:
        found = read_matrix_table(grid, [s for s in sheets if s.sheet != grid.sheet], options)
    elif kind == TARGETS:
        found = import_targets(source, options, length)
    elif kind == LAYOUT:
        found = _import_layout(grid, options, length)
    elif kind == POLAR:
        name = grid.sheet or Path(grid.file).stem
        polar = polar_from_table(table_from(grid, POLAR_TABLE, options), name)
        found = import_polar(polar, grid.file, project)
    elif kind == SERIES:
        if isinstance(source, Pasted) or grid.sheet or not matches_spec(grid, _WIND):
            raise not_a_model(grid.file)
        found = import_wind(Path(source), project)
    else:
        found = (read_geometry_table if kind == GEOMETRY else read_blade_table)(grid, options)
    if len(sheets) > 1:
        names = {str(sheet.sheet): str(sheet.sheet) for sheet in sheets}
        found.choices.insert(0, Choice("sheet", names, str(grid.sheet)))
    return found


def _choose(grids: Sequence[CellGrid]) -> tuple[CellGrid, str]:
    """The one sheet of the first matching kind; a lone table of no known kind is to be mapped."""
    for kind, holds in _TESTS.items():
        fitting = [grid for grid in grids if holds(grid)]
        if len(fitting) == 1 or (fitting and kind == TARGETS):
            return fitting[0], kind
        if fitting:
            grids = fitting
            break
    else:
        blades = [grid for grid in map(transposed, grids) if matches_spec(grid, BLADE_TABLE)]
        if len(blades) == 1:
            return blades[0], BLADE
    if len(grids) > 1:
        names = {str(grid.sheet): str(grid.sheet) for grid in grids}
        raise NeedsChoice("it is not clear which sheet to read", "sheet", names, grids[0].file)
    return grids[0], _likeliest_kind(grids[0])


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


def _import_layout(grid: CellGrid, options: ImportOptions, length: float | None) -> Imported:
    table = table_from(grid, LAYOUT_TABLE, options, length)
    found = Imported("Rig layout", grid.file, page="Fatigue rig")
    found.changes["rig.layout"] = layout = layout_from(table, length)
    for fixture in layout.fixtures:
        mass = format_quantity(fixture.mass, "kg")
        found.read.append(f"{fixture.traits.label} of {mass} at {fixture.position:g} m.")
    if layout.cut is not None:
        found.read.append(f"The tip is cut at {layout.cut:g} m.")
    found.assumed += table.notes
    return found


def import_wind(path: Path, project: Project | None) -> Imported:
    record, notes = read_wind_file(path)
    found = Imported("Wind record", str(path), page="Wind")
    found.changes["wind"] = (project or Project()).wind.with_record(record)
    speed = format_quantity(record.mean_speed, "m/s")
    found.read.append(f"{record.duration:g} s of wind, with a mean of {speed} at the hub.")
    found.assumed += notes
    return found
