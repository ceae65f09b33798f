"""A table of section matrices (M_11 ... K_66), and the workbook that WISDEM writes around one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE, RPM, format_quantity
from solver.formats.imported import Imported
from solver.formats.models.blade_columns import (
    BLADE_TABLE,
    GEOMETRY_TABLE,
    HARMLESS,
    MASS_COLUMN,
    ROTARY_INERTIA,
    whole_mass,
)
from solver.formats.models.blade_span import from_blade_root
from solver.formats.models.blade_statements import Statements
from solver.formats.models.matrix_order import beamdyn_order
from solver.formats.models.polars import POLAR_TABLE, blended, polar_from_table
from solver.formats.models.section_matrix import UPPER_TERMS, beam_columns, from_upper
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.account import title_region, used_cells
from solver.formats.tables.columns import ANY_POSITION, ColumnSpec, TableSpec
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.quantities import FORCE, LINE_MASS, MASS, MOMENT, STIFFNESS
from solver.formats.tables.reader import ParsedTable, columns_named, matches_spec, table_from
from solver.formats.tables.titles import lines_around

_SI_UNITS = ((FORCE, "N"), (MOMENT, "N m"), (STIFFNESS, "N m²"))
_SI_MASS_UNITS = ((LINE_MASS, "kg/m"), (MASS, "kg"), (ROTARY_INERTIA, "kg m"))
_NEEDED = ("44", "55")
_SHAPE = tuple(c for c in BLADE_TABLE.columns if c.key in ("chord", "twist", "prebend"))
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


def _mass_term(term: str) -> ColumnSpec:
    quantity, unit = _SI_MASS_UNITS[sum(digit > "3" for digit in term)]
    return ColumnSpec(f"m{term}", quantity, required=False, implied={f"m{term}": unit})


_MASS = replace(MASS_COLUMN, key="m11", names=("mass", *MASS_COLUMN.names), implied={"m11": "kg/m"})
_TERMS = TableSpec(
    "table of section matrices",
    (_MASS, *map(_term, UPPER_TERMS), *map(_mass_term, UPPER_TERMS[1:])),
    harmless=HARMLESS,
)
MATRIX_TABLE = replace(
    _TERMS, columns=(ANY_POSITION, *_TERMS.columns, *_SHAPE), ordered_by="position", min_rows=2
)


def holds_matrices(grid: CellGrid) -> bool:
    cells = (str(cell) for row in grid.rows[:50] for cell in row)
    return any("55" in cell and cell[0] in "kK" for cell in cells) and matches_spec(grid, _TERMS)


def read_matrix_table(
    grid: CellGrid, sheets: Sequence[CellGrid], options: ImportOptions
) -> Imported:
    """`sheets` are the workbook's others, which may give the geometry and the turbine."""
    found = Imported("Table of section matrices", grid.file)
    shape = _read_geometry(found, sheets)
    stated = Statements.around(grid, lines_around(grid), (s for s in sheets if not _is_overview(s)))
    length = found.length or options.length or stated.length
    if "position" not in columns_named(grid, MATRIX_TABLE) | set(options.columns):
        columns, units = {"position": "1"} | options.columns, {"position": "-"} | options.units
        options = options.replace(columns=columns, units=units)
        found.assumed.append("The first column, which has no heading, is the span fraction.")
    table = table_from(grid, MATRIX_TABLE, options, length)
    found.add_table(table)
    found.assumed.append("Matrix terms with no unit are taken to be in SI units.")
    given = {**table.numbers, "m11": whole_mass(found, table, "m11")}
    given["row"] = np.arange(len(table), dtype=float)
    hub = stated.hub_radius if options.hub_radius is None else options.hub_radius
    given = from_blade_root(found, table, given, length, hub, table["k55"])
    position = given["position"]
    if found.aero is None and "twist" not in given:
        found.warn_missing("The twist is not given, and is taken as zero.")
    twist = given.get("twist", found.twist_at(position))
    stiffness, inertia = _matrices(given, "k"), _inertia(given)
    order = beamdyn_order(found, stiffness, options.matrix_order)

    def make_error(row: int, freedom: int, cause: str) -> InputError:
        key = f"k{order.freedoms[freedom] + 1}{order.freedoms[freedom] + 1}"
        cause = cause.replace(f"K{freedom + 1}{freedom + 1}", key.upper())
        return table.error(int(given["row"][row]), key if key in table else "k55", cause)

    inertia = None if inertia is None else order.applied(inertia)
    beam = beam_columns(found, order.applied(stiffness), twist, make_error, inertia)
    shapes = {key: given[key] for key in ("chord", "prebend") if key in given}
    found.set_blade(grid.file, position=position, mass=given["m11"], **beam, **shapes)
    flap, edge = (f"k{order.freedoms[at] + 1}{order.freedoms[at] + 1}" for at in (4, 3))
    keys = {"position": "position", "mass": "m11", "flap_stiffness": flap, "edge_stiffness": edge}
    found.origins |= {f"blade.{name}": table.origin(k) for name, k in keys.items() if k in table}
    stated.check(found, table, "m11")
    if grid.sheet:
        found.read.append(f'The sections are on the sheet "{grid.sheet}".')
    _apply_overview(found, _overview(found, sheets), shape)
    return found


def _matrices(given: dict[str, Floats], letter: str) -> Floats:
    zero = np.zeros(given["position"].size)
    return from_upper(np.array([given.get(f"{letter}{term}", zero) for term in UPPER_TERMS]).T)


def _inertia(given: dict[str, Floats]) -> Floats | None:
    if not {"m44", "m55", "m66"} <= given.keys():
        return None
    return _matrices(given | {"m22": given["m11"], "m33": given["m11"]}, "m")


def _is_overview(grid: CellGrid) -> bool:
    return str(grid.sheet).lower() == "overview"


def _overview(found: Imported, sheets: Sequence[CellGrid]) -> dict[str, float]:
    known = {name for name, _ in _OVERVIEW.values()} | {"blade pre-bend [m]", "blade mass [t]"}
    values = {}
    for grid in filter(_is_overview, sheets):
        for row in range(len(grid.rows)):
            name, value = str(grid.cell(row, 0)).lower(), grid.cell(row, 1)
            if name in known and isinstance(value, float):
                values[name] = value
                found.regions.append(used_cells(grid, [row], [0, 1], name))
            else:  # The rest is about the turbine, and not about its blade.
                found.regions.append(title_region(grid.remark(row), frozenset()))
    return values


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
    found.regions += table.regions
    position = table["position"] - table["position"][0]
    found.set_aero(
        found.file,
        position=position,
        chord=table["chord"],
        twist=table.numbers.get("twist", np.zeros(len(table))),
        **_polars(found, table, sheets, position / position[-1]),
    )
    return table


def _polars(
    found: Imported, shape: ParsedTable, sheets: Sequence[CellGrid], nodes: Floats
) -> dict[str, Any]:
    """Rows of a span fraction and a name stand above the geometry; each airfoil has a sheet."""
    above = shape.draft.grid.rows[: shape.draft.header.row]
    at_rows = [at for at, row in enumerate(above) if len(row) == 2 and isinstance(row[0], float)]
    placed = [above[at] for at in at_rows]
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
        table = table_from(part, POLAR_TABLE, NO_OPTIONS)
        polars[name] = polar_from_table(table, name)
        found.regions += (replace(region, concerns=frozenset()) for region in table.regions)
    found.assumed.append("Each airfoil's first polar is used, blended linearly along the span.")
    found.regions.append(used_cells(shape.draft.grid, at_rows, [0, 1], "airfoils"))
    span = np.array([row[0] for row in placed], dtype=float)
    return blended([polars[str(name)] for _, name in placed], span, nodes)
