"""A blade as a table of sections, in text or on a worksheet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.blade.sections import interpolated
from solver.blade.table import MAX_SECTIONS
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import grouped
from solver.formats.imported import Imported, same_length
from solver.formats.models.blade_columns import (
    AREA_TABLE,
    gives_area_moments,
    torsion_columns,
    whole_mass,
    with_chosen_columns,
)
from solver.formats.models.blade_columns import BLADE_TABLE as BLADE_TABLE
from solver.formats.models.blade_columns import GEOMETRY_TABLE as GEOMETRY_TABLE
from solver.formats.models.blade_span import from_blade_root
from solver.formats.models.blade_statements import Statements
from solver.formats.models.section_matrix import PrincipalAxes, with_sections
from solver.formats.options import ImportOptions
from solver.formats.tables.account import used_remark
from solver.formats.tables.columns import TableSpec
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.positions import is_fraction, is_radius
from solver.formats.tables.reader import ParsedTable, columns_named, matches_spec, table_from
from solver.formats.tables.titles import lines_around

_TITLE_ROWS = 300
_STRUCTURE = frozenset({"mass", "flap_stiffness", "edge_stiffness"})
_PART = replace(
    BLADE_TABLE,
    columns=tuple(replace(c, required=c.key == "position") for c in BLADE_TABLE.columns),
)

Columns = dict[str, Floats]


def blade_parts(tables: Sequence[CellGrid]) -> list[CellGrid]:
    """Tables that each give some of the mass and the stiffness, and together give each once."""
    named = [(grid, columns_named(grid, _PART)) for grid in tables]
    parts = [(grid, keys & _STRUCTURE) for grid, keys in named if "position" in keys]
    parts = [(grid, keys) for grid, keys in parts if keys]
    given = sorted(key for _, keys in parts for key in keys)
    return [grid for grid, _ in parts] if len(parts) > 1 and given == sorted(_STRUCTURE) else []


def read_blade_table(
    grids: Sequence[CellGrid],
    options: ImportOptions,
    sheets: Sequence[CellGrid] = (),
    others: Sequence[CellGrid] = (),
) -> Imported:
    """`grids` is one table, or the `blade_parts`. One of the `others` may give the chord."""
    found, spec = Imported("Blade table", grids[0].file), _PART if grids[1:] else BLADE_TABLE
    spec = AREA_TABLE if not grids[1:] and gives_area_moments(grids[0]) else spec
    stated = Statements.around(grids[0], lines_around(grids[0]), sheets)
    parts = [_read_part(found, grid, spec, options, stated) for grid in grids]
    columns = _joined(found, [columns for _, columns in parts])
    found.set_blade(found.file, **_with_torsion(found, columns))
    for table, _ in parts:
        found.origins |= {
            f"blade.{key}": table.origin(key) for key in table.numbers if key != "modulus"
        }
    if added := [region.place for region in found.regions if region.label.startswith("added mass")]:
        mass = found.origins["blade.mass"]
        found.origins["blade.mass"] = mass.replace(place=" plus ".join([mass.place, *added]))
    stated.check(found, next(table for table, _ in parts if "mass" in table))
    _add_geometry(found, others, options)
    return found


def read_geometry_table(
    grid: CellGrid, options: ImportOptions, sheets: Sequence[CellGrid] = ()
) -> Imported:
    found = Imported("Geometry table", grid.file)
    stated = Statements.around(grid, lines_around(grid), sheets)
    table, columns = _read_part(found, grid, GEOMETRY_TABLE, options, stated)
    position, chord = columns["position"], columns["chord"]
    twist = columns.get("twist", np.zeros_like(position))
    found.set_aero(grid.file, position=position, chord=chord, twist=twist)
    found.origins |= {f"aero.{key}": table.origin(key) for key in table.numbers if key != "prebend"}
    stated.check(found, table)
    if "twist" not in table:
        found.warn_missing("The table has no twist, which is taken as zero.")
    if "prebend" in table:
        found.unused.append("The prebend, which is kept only with a blade's mass and stiffness.")
    return found


def _read_part(
    found: Imported, grid: CellGrid, spec: TableSpec, options: ImportOptions, stated: Statements
) -> tuple[ParsedTable, Columns]:
    if len(grid.rows) > MAX_SECTIONS + _TITLE_ROWS:
        raise grid.error(f"a blade has at most {grouped(MAX_SECTIONS)} sections", MAX_SECTIONS)
    length = options.length or stated.length
    hub = stated.hub_radius if options.hub_radius is None else options.hub_radius
    options = with_chosen_columns(found, grid, spec, options)
    if length is None and stated.rotor_radius:
        radii = table_from(grid, spec, options, stated.rotor_radius)
        if is_fraction(radii) and is_radius(radii.heading("position")):
            length = stated.rotor_radius - float(radii["position"][0])
            found.regions += [used_remark(s.remark, "rotor radius") for s in stated.rotor_radii]
    table = table_from(grid, spec, options, length)
    found.add_table(table)
    columns = dict(table.numbers)
    if spec is AREA_TABLE:
        modulus = columns.pop("modulus") if "modulus" in table else _modulus(found, table, stated)
        columns |= {key: modulus * table[key] for key in ("flap_stiffness", "edge_stiffness")}
        found.read.append("The bending stiffness is the modulus times the second moment of area.")
    if "mass" in table:
        columns["mass"] = whole_mass(found, table, "mass")
    if "flap_stiffness" in table:
        columns |= torsion_columns(found, table)
    _note_repeats(found, table)
    return table, from_blade_root(found, table, columns, length, hub, table.get("flap_stiffness"))


def _modulus(found: Imported, table: ParsedTable, stated: Statements) -> Floats:
    """The one that a title gives for the whole blade."""
    values = {value for each in stated.moduli for value in each.values if 1e9 < value < 1e12}
    if len(values) != 1:
        question = "the table gives second moments of area, but no modulus to multiply them by"
        raise table.draft.ask(
            question, "--column modulus=NUMBER, or add a title such as E = 20 GPa"
        )
    found.regions += [used_remark(each.remark, "modulus") for each in stated.moduli]
    return np.full(len(table), values.pop())


def _note_repeats(found: Imported, table: ParsedTable) -> None:
    position = table["position"]
    steps = np.flatnonzero(np.diff(position) == 0)
    for row in steps[:-1][np.diff(steps) == 1][:1]:
        found.warnings.append(
            f"The position {position[row]:g} m is in more than two rows. A step has two sides, "
            f"so the row between them ({table.place(row + 1, 'position')}) has no effect."
        )
    if steps.size:
        first = f"{position[steps[0]]:g} m ({table.place(steps[0] + 1, 'position')})"
        found.assumed.append(f"A repeated position is a step in the properties, as at {first}.")


def _joined(found: Imported, parts: Sequence[Columns]) -> Columns:
    """On the stations of all the parts."""
    if len(parts) == 1:
        return parts[0]
    ends = [float(part["position"][-1]) for part in parts]
    if not same_length(min(ends), max(ends)):
        cause = f"its tables of mass and stiffness end at {min(ends):g} m and {max(ends):g} m"
        raise InputError(cause, file=found.file)
    steps = (part["position"][1:][np.diff(part["position"]) == 0] for part in parts)
    stations = np.unique(np.concatenate([part["position"] for part in parts]))
    position = np.sort(np.append(stations, np.unique(np.concatenate(list(steps)))))
    inboard = np.append(np.diff(position) == 0, False)
    found.read.append(f"The blade is put together from {len(parts)} tables.")
    return {
        key: interpolated(part["position"], values, position, inboard)
        for part in reversed(parts)
        for key, values in part.items()
    } | {"position": position}


def _with_torsion(found: Imported, given: Columns) -> dict[str, Any]:
    columns = dict(given)
    torsion, extension, polar = (
        columns.pop(key, None) for key in ("torsion", "extension", "polar_inertia")
    )
    if torsion is None:
        return columns
    zero, centre = np.zeros_like(torsion), np.zeros((torsion.size, 2))
    axes, mass = PrincipalAxes(centre, zero), columns["mass"]
    shear = (columns.get(key, zero) for key in ("flap_shear", "edge_shear"))
    bending = columns["edge_stiffness"], columns["flap_stiffness"]
    terms = np.column_stack([*shear, zero if extension is None else extension, *bending, torsion])
    inertia = None
    if polar is not None and mass.all():
        inertia = axes.inertia(mass, centre, np.column_stack([zero, np.sqrt(polar / mass)]))
    twist = columns.setdefault("twist", zero)
    found.assumed.append("The centres of mass, tension and shear are taken to be on one axis.")
    return with_sections(found, columns, axes.stiffness(terms, centre), inertia, twist)


def _add_geometry(found: Imported, others: Sequence[CellGrid], options: ImportOptions) -> None:
    """The file's only table of chords, if it is of the same blade. Otherwise it is left over."""
    assert found.blade is not None
    fitting = [grid for grid in others if matches_spec(grid, GEOMETRY_TABLE)]
    if found.blade.chord is not None or len(fitting) != 1:
        return
    trial, given = Imported(found.kind, found.file), ImportOptions(decimal=options.decimal)
    try:
        given = given.replace(length=found.blade.length, hub_radius=options.hub_radius)
        table, columns = _read_part(trial, fitting[0], GEOMETRY_TABLE, given, Statements(()))
    except InputError as error:
        found.warnings.append(f"The table of chords is not used: {error.cause}.")
        return
    if same_length(float(columns["position"][-1]), found.blade.length):
        found.add_table(table)
        for key in table.numbers.keys() - {"position"}:
            if getattr(found.blade, key) is None or not getattr(found.blade, key).any():
                values = np.interp(found.blade.position, columns["position"], columns[key])
                found.blade = found.blade.replace(**{key: values})
                found.origins[f"blade.{key}"] = table.origin(key)
        found.read.append(f"The chord is from the table at {table.origin('chord').place}.")
