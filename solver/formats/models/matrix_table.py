"""A table of section matrices (M_11 ... K_66), and the workbook that WISDEM writes around one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE, RPM, format_quantity
from solver.formats.imported import Imported
from solver.formats.models.blade_table import GEOMETRY_TABLE
from solver.formats.models.polars import POLAR_TABLE, blended, polar_from_table
from solver.formats.models.section_matrix import (
    UPPER_TERMS,
    beam_columns,
    from_upper,
    in_beamdyn_axes,
)
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.columns import POSITION, ColumnSpec, TableSpec
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.numbers import Cell
from solver.formats.tables.quantities import FORCE, LINE_MASS, MOMENT, STIFFNESS
from solver.formats.tables.reader import ParsedTable, columns_named, matches_spec, table_from

_SI_UNITS = ((FORCE, "N"), (MOMENT, "N m"), (STIFFNESS, "N m²"))
_NEEDED = ("33", "44", "55")
_OVERVIEW = {
    "hub_radius": ("hub diameter [m]", 0.5),
    "hub_height": ("hub height [m]", 1.0),
    "blades": ("number of blades", 1.0),
    "overhang": ("hub overhang [m]", -1.0),
    "tilt": ("shaft tilt angle [deg]", DEGREE),
    "cone": ("rotor cone angle [deg]", DEGREE),
    "rated_speed": ("maximum rotor speed [rpm]", RPM),
    "rated_power": ("power rating [mw]", 1e6),
    "cut_in": ("cut-in wind speed [m/s]", 1.0),
    "cut_out": ("cut-out wind speed [m/s]", 1.0),
}


def _term(term: str) -> ColumnSpec:
    quantity, unit = _SI_UNITS[sum(digit > "3" for digit in term)]
    return ColumnSpec(f"k{term}", quantity, required=term in _NEEDED, implied={f"k{term}": unit})


_MASS = ColumnSpec("m11", LINE_MASS, ("mass",), sign="non-negative", implied={"m11": "kg/m"})
_TERMS = TableSpec("table of section matrices", (_MASS, *map(_term, UPPER_TERMS)))
MATRIX_TABLE = replace(_TERMS, columns=(POSITION, *_TERMS.columns), ordered_by="position")


def holds_matrices(grid: CellGrid) -> bool:
    cells = (str(cell) for row in grid.rows[:50] for cell in row)
    return any("55" in cell and cell[0] in "kK" for cell in cells) and matches_spec(grid, _TERMS)


def read_matrix_table(
    grid: CellGrid, sheets: Sequence[CellGrid], options: ImportOptions
) -> Imported:
    """`sheets` are the workbook's others, which may give the geometry and the turbine."""
    found = Imported("Table of section matrices", grid.file)
    overview = _overview(sheets)
    shape = _read_geometry(found, sheets)
    if "position" not in columns_named(grid, MATRIX_TABLE) | set(options.columns):
        columns, units = {"position": "1"} | options.columns, {"position": "-"} | options.units
        options = options.replace(columns=columns, units=units)
        found.assumed.append("The first column, which has no heading, is the span fraction.")
    table = table_from(grid, MATRIX_TABLE, options, found.length)
    position = table["position"] - table["position"][0]
    if found.aero is None:
        found.warn_missing("The twist is not given, and is taken as zero.")
    twist = found.twist_at(position)

    def make_error(row: int, freedom: int, cause: str) -> InputError:
        return table.error(row, f"k{freedom + 1}{freedom + 1}", cause)

    terms = [table.numbers.get(f"k{term}", np.zeros(len(table))) for term in UPPER_TERMS]
    found.assumed.append("Matrix terms with no unit are taken to be in SI units.")
    beam = beam_columns(
        found, in_beamdyn_axes(found, from_upper(np.array(terms).T)), twist, make_error
    )
    found.set_blade(grid.file, position=position, mass=table["m11"], **beam)
    if grid.sheet:
        found.read.append(f'The sections are on the sheet "{grid.sheet}".')
    _apply_overview(found, overview, shape)
    return found


def _overview(sheets: Sequence[CellGrid]) -> dict[str, float]:
    rows = [row for grid in sheets if str(grid.sheet).lower() == "overview" for row in grid.rows]
    pairs = (row[:2] for row in rows if len(row) > 1)
    return {str(name).lower(): value for name, value in pairs if isinstance(value, float)}


def _apply_overview(found: Imported, overview: dict[str, float], shape: ParsedTable | None) -> None:
    given = {
        key: overview[name] * unit for key, (name, unit) in _OVERVIEW.items() if name in overview
    }
    if given:
        found.set_turbine(**given)
        found.read.append('The rotor\'s geometry and ratings, from the sheet "Overview".')
    if shape is not None and "prebend" in shape:
        # The geometry sheet counts prebend upwind; the overview has it downwind, as we do.
        sign = -1 if overview.get("blade pre-bend [m]", 0.0) * shape["prebend"][-1] < 0 else 1
        found.add_to_blade("prebend", shape["position"], sign * shape["prebend"])
    stated = overview.get("blade mass [t]", 0.0) * 1e3
    if stated > 0 and found.blade and abs(found.blade.total_mass / stated - 1) > 0.002:
        found.warnings.append(
            f"The overview states a blade mass of {format_quantity(stated, 'kg')}, but the "
            f"sections add up to {format_quantity(found.blade.total_mass, 'kg')}, which is used. "
            f"To use the stated mass, calibrate to it."
        )


def _read_geometry(found: Imported, sheets: Sequence[CellGrid]) -> ParsedTable | None:
    fitting = [
        grid
        for grid in sheets
        if "geom" in str(grid.sheet).lower() and matches_spec(grid, GEOMETRY_TABLE)
    ]
    if len(fitting) != 1:
        return None
    table = table_from(fitting[0], GEOMETRY_TABLE)
    position = table["position"] - table["position"][0]
    found.set_aero(
        found.file,
        position=position,
        chord=table["chord"],
        twist=table.numbers.get("twist", np.zeros(len(table))),
        **_polars(
            found, fitting[0].rows[: table.draft.header.row], sheets, position / position[-1]
        ),
    )
    return table


def _polars(
    found: Imported, above: Sequence[Sequence[Cell]], sheets: Sequence[CellGrid], nodes: Floats
) -> dict[str, Any]:
    """Rows of a span fraction and a name stand above the geometry; each airfoil has a sheet."""
    placed = [row for row in above if len(row) == 2 and isinstance(row[0], float)]
    by_name = {str(grid.sheet).removeprefix("Airfoil "): grid for grid in sheets}
    if not placed or any(name not in by_name for _, name in placed):
        return {}
    polars = {}
    for name in {str(name) for _, name in placed}:
        grid = by_name[name]
        starts = [at for at, row in enumerate(grid.rows) if str(row[0]).startswith("alpha")]
        ends = [at for at, row in enumerate(grid.rows) if isinstance(row[0], str)]
        if not starts:
            return {}
        rows = slice(starts[0], next((at for at in ends if at > starts[0]), None))
        part = replace(grid, rows=grid.rows[rows], lines=grid.lines[rows])
        polars[name] = polar_from_table(table_from(part, POLAR_TABLE, NO_OPTIONS), name)
    found.assumed.append("Each airfoil's first polar is used, blended linearly along the span.")
    span = np.array([row[0] for row in placed], dtype=float)
    return blended([polars[str(name)] for _, name in placed], span, nodes)
