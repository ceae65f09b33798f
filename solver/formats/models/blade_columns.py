"""The columns of a blade table, and the choice among columns that their headings leave open."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import format_quantity
from solver.formats.imported import Choice, Imported
from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.tables.account import used_cells
from solver.formats.tables.columns import ANY_POSITION, ColumnSpec, Heading, TableSpec
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.header import find_header
from solver.formats.tables.mapping import draft_mapping
from solver.formats.tables.quantities import (
    ANGLE,
    AREA_MOMENT,
    FORCE,
    LENGTH,
    LINE_MASS,
    LINE_WEIGHT,
    MODULUS,
    STIFFNESS,
    Quantity,
)
from solver.formats.tables.reader import ParsedTable, columns_named, read_column, table_from

_MASS_NAMES = ("mass per length", "mass density", "linear density", "linear mass", "m", "mu")
_MASS_SYMBOLS = ("μ", "dm", "rho a", "rhoa", "ρa")
_EXTRA_MASS = ("non structural", "extra")
_NOT_BENDING: tuple[str, ...]
_NOT_BENDING = ("torsion", "axial", "shear", "coupling", "flap edge", "xy", "eixy", "12")
_NOT_BENDING += ("ixy", "polar", "ip", "it", "j", "k")
_CLEARLY_STIFFER = 1.3
_EXTRA_CHOICES = {"add": "Add it to the mass", "ignore": "Leave it out"}

_CHORD = ColumnSpec("chord", LENGTH, ("chord length", "c"), required=False, sign="non-negative")
_TWIST = ColumnSpec(
    "twist", ANGLE, ("structural twist",), required=False, weak_names=("twist angle", "aero twist")
)
_PREBEND = ColumnSpec("prebend", LENGTH, required=False)
MASS_COLUMN = ColumnSpec(
    "mass",
    LINE_WEIGHT,
    (*_MASS_NAMES, "linear mass density", "density", *_MASS_SYMBOLS),
    sign="non-negative",
    weak_names=("structural mass", "total mass"),
    excluded=(*_EXTRA_MASS, "centre", "inertia", "stiffness"),
    by_unit=True,
)
HARMLESS = ("centre", "gravity", "torsion", "axial", "inertia", "thickness", "area", "cumulative")


def _bending(direction: str, symbol: str) -> ColumnSpec:
    names = (direction, symbol)
    return ColumnSpec(
        f"{direction}_stiffness", STIFFNESS, names, sign="positive", excluded=("shear", "inertia")
    )


BLADE_TABLE = TableSpec(
    "blade table",
    (
        ANY_POSITION,
        MASS_COLUMN,
        _bending("flap", "eif"),
        _bending("edge", "eie"),
        _CHORD,
        _TWIST,
        ColumnSpec("flap_shear", FORCE, ("flap shear stiffness",), required=False, sign="positive"),
        ColumnSpec("edge_shear", FORCE, ("edge shear stiffness",), required=False, sign="positive"),
        _PREBEND,
    ),
    ordered_by="position",
    min_rows=2,
    harmless=HARMLESS,
)
_MODULUS = ColumnSpec("modulus", MODULUS, ("e",), False, "positive", weak_names=("young modulus",))
AREA_TABLE = replace(
    BLADE_TABLE,
    columns=(
        *(
            replace(c, quantity=AREA_MOMENT, names=(c.names[0], f"i{c.names[0]}"), excluded=())
            if c.quantity is STIFFNESS
            else c
            for c in BLADE_TABLE.columns
        ),
        _MODULUS,
    ),
)
"""The stiffness columns hold I, which the modulus multiplies."""
GEOMETRY_TABLE = TableSpec(
    "geometry table",
    (ANY_POSITION, replace(_CHORD, required=True), _TWIST, _PREBEND),
    ordered_by="position",
    min_rows=2,
    harmless=HARMLESS,
)

ROTARY_INERTIA = Quantity("rotary inertia", {"kg m": 1.0, "kg m²/m": 1.0, "t m": 1e3})
TORSION_COLUMNS = (
    ColumnSpec("torsion", STIFFNESS, ("torsion stiffness",), sign="positive"),
    ColumnSpec("extension", FORCE, ("axial", "axial stiffness"), sign="positive"),
    ColumnSpec(
        "polar_inertia", ROTARY_INERTIA, ("torsion inertia", "polar mass inertia"), sign="positive"
    ),
)
"""Read where they are complete. A fault in one does not stop the blade from opening."""


def _unnamed_bending(headings: Sequence[Heading], quantity: Quantity) -> list[int]:
    """Columns such as `EI1` and `EIyy`, whose axes each program names in its own way."""
    bending = (at for at, h in enumerate(headings) if quantity.parse(h.unit or ""))
    return [at for at in bending if not headings[at].says(*_NOT_BENDING, "flap", "edge")]


def holds_unnamed_bending(grid: CellGrid) -> bool:
    if not {"position", "mass"} <= columns_named(grid, BLADE_TABLE):
        return False
    headings = find_header(grid, BLADE_TABLE).headings
    return len(_unnamed_bending(headings, STIFFNESS)) == 2 or gives_area_moments(grid)


def gives_area_moments(grid: CellGrid) -> bool:
    """Whether a table has E and I in place of EI."""
    units = [heading.unit or "" for heading in find_header(grid, BLADE_TABLE).headings]
    areas, stiffnesses = (sum(bool(q.parse(u)) for u in units) for q in (AREA_MOMENT, STIFFNESS))
    return areas > 1 and stiffnesses < 2


def with_chosen_columns(
    found: Imported, grid: CellGrid, spec: TableSpec, options: ImportOptions
) -> ImportOptions:
    """The options, with the columns that the values show and the headings do not."""
    header = find_header(grid, spec)
    draft = draft_mapping(grid, header, spec, options)
    headings, chosen = dict(enumerate(header.headings)), {}
    masses = [at for at, h in headings.items() if _is_line_mass(h)]
    totals = [at for at in masses if headings[at].says("total")]
    if len(totals) == 1 and "mass" not in options.columns:
        chosen["mass"] = str(totals[0] + 1)
    keys = [key for key in ("flap_stiffness", "edge_stiffness") if key in draft.lacking]
    bending = _unnamed_bending(header.headings, AREA_MOMENT if spec is AREA_TABLE else STIFFNESS)
    if len(keys) == len(bending) == 2 and not options.columns.keys() & keys:
        chosen |= {key: str(at + 1) for key, at in zip(keys, bending, strict=True)}
        table = table_from(grid, spec, options.replace(columns=options.columns | chosen), 1.0)
        ratio = float(np.median(table[keys[1]] / table[keys[0]]))
        flap, edge = bending if ratio > 1 else bending[::-1]
        if max(ratio, 1 / ratio) < _CLEARLY_STIFFER:
            draft.check_complete()
        chosen |= {keys[0]: str(flap + 1), keys[1]: str(edge + 1)}
        found.warnings.append(
            f'The headings do not say which stiffness is which. "{headings[edge].text}" is the '
            f'larger and is taken as edge, and "{headings[flap].text}" as flap. To swap them, '
            f"give --column flap_stiffness={edge + 1} --column edge_stiffness={flap + 1}."
        )
    return options.replace(columns=options.columns | chosen)


def torsion_columns(found: Imported, table: ParsedTable) -> dict[str, Floats]:
    """None of them is used without a torsional stiffness."""
    grid, header, options = table.draft.grid, table.draft.header, table.draft.options
    spec = replace(table.draft.spec, columns=TORSION_COLUMNS)
    indices, columns = draft_mapping(grid, header, spec, options).indices, {}
    for column in TORSION_COLUMNS:
        at = indices.get(column.key)
        if at is None or at in table.draft.indices.values():
            continue
        if column.key == "torsion" or "torsion" in columns:
            try:
                columns[column.key] = read_column(table, column, at)
            except InputError as error:
                name = header.headings[at].text
                found.warnings.append(f'"{name}" is not used: {error.cause} ({error.place}).')
            else:
                _mark_used(found, table, at, column.label)
    return columns


def _mark_used(found: Imported, table: ParsedTable, at: int, label: str) -> None:
    draft = table.draft
    label += f" [{draft.header.headings[at].unit}]"
    found.regions.append(used_cells(draft.grid, [*draft.header.rows, *table.rows], [at], label))


def whole_mass(found: Imported, table: ParsedTable, key: str) -> Floats:
    """The mass per length of the column `key`, with any further columns of mass that add to it."""
    mass, heading, options = table[key], table.heading(key), table.draft.options
    others = _other_masses(table)
    if not others:
        return mass
    summed = mass + sum(others.values())
    headings = table.draft.header.headings
    names = " and ".join(f'"{headings[at].text}"' for at in others)
    is_open = options.extra_mass != "ignore" and key not in options.columns
    for at, values in others.items():
        if is_open and len(others) > 1 and np.allclose(2 * values, summed, rtol=5e-3):
            found.assumed.append(f'"{headings[at].text}" is the sum of the masses, and is used.')
            _mark_used(found, table, at, "mass")
            _mark_parts(found, table, others)
            return values
    is_sum = np.allclose(2 * mass, summed, rtol=5e-3)
    is_whole = heading.says("total") or _includes_more(heading) or is_sum
    if options.extra_mass == "ignore":
        found.choices.append(Choice("extra_mass", _EXTRA_CHOICES, "ignore"))
    if options.extra_mass == "ignore" or (is_whole and options.extra_mass is None):
        found.assumed.append(
            f'"{heading.text}" is taken as the whole mass, without adding {names}.'
        )
        _mark_parts(found, table, others)
        return mass
    position = table["position"]
    added = format_quantity(float(np.trapezoid(summed - mass, position)), "kg")
    if options.extra_mass is None and not all(_is_extra(headings[at]) for at in others):
        if key in options.columns:
            return mass  # The user chose among the columns; the others draw their warning.
        choices = {"add": f"Add {names}, which is {added}", "ignore": f'Use only "{heading.text}"'}
        question = f'{names} may add to "{heading.text}", or be a part or another version of it'
        raise NeedsChoice(question, "extra_mass", choices, table.draft.grid.file)
    sentence = f'The mass is the sum of "{heading.text}" and {names}, which adds {added}.'
    if options.extra_mass or heading.says("structural"):
        found.read.append(sentence)
        found.answers += [sentence] * bool(options.extra_mass)
    else:
        found.warnings.append(f"{sentence} If that is included already, give --extra-mass ignore.")
    found.choices.append(Choice("extra_mass", _EXTRA_CHOICES, "add"))
    for at in others:
        _mark_used(found, table, at, "added mass")
    return np.asarray(summed)


def _is_line_mass(heading: Heading) -> bool:
    named = heading.says("mass") and not heading.says("inertia", "moment")
    return LINE_MASS.is_surely(heading.unit) or bool(named and LINE_MASS.parse(heading.unit or ""))


def _other_masses(table: ParsedTable) -> dict[int, Floats]:
    others = {}
    for use in table.unused_columns:
        shown = not table.draft.grid.in_hidden_column(use.number)
        if shown and "mass" in use.concerns and _is_line_mass(use.heading):
            # A column that cannot be read stays a leftover, which draws a warning.
            with suppress(InputError):
                others[use.number] = read_column(table, replace(MASS_COLUMN, blank=0.0), use.number)
    return others


def _mark_parts(found: Imported, table: ParsedTable, others: dict[int, Floats]) -> None:
    found.regions += [table.column_region(at) for at in others]


def _is_extra(heading: Heading) -> bool:
    return heading.says(*_EXTRA_MASS) and not _includes_more(heading)


def _includes_more(heading: Heading) -> bool:
    return heading.says("including") and not heading.says("not", "non")
