"""A blade as a table of sections, in text or on a worksheet."""

from dataclasses import replace

import numpy as np

from solver.blade.table import MAX_SECTIONS
from solver.core.arrays import Floats
from solver.core.units import grouped
from solver.formats.imported import Imported
from solver.formats.options import ImportOptions
from solver.formats.tables.account import account_for
from solver.formats.tables.columns import POSITION, ROTOR_AXIS, ColumnSpec, TableSpec
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.quantities import ANGLE, FORCE, FRACTIONS, LENGTH, LINE_MASS, STIFFNESS
from solver.formats.tables.reader import ParsedTable, table_from
from solver.formats.tables.vocabulary import STOP_WORDS, words_of

_TITLE_ROWS = 300
_SAME_PLACE = 1e-3
_SPAN = replace(
    POSITION, weak_names=(*POSITION.weak_names, "s", "radius", "radius fraction"), excluded=()
)
_MASS_NAMES = ("mass per length", "mass density", "linear density", "linear mass", "m", "mu")
_MASS_SYMBOLS = ("μ", "dm", "rho a", "rhoa", "ρa")
_CHORD = ColumnSpec("chord", LENGTH, ("chord length", "c"), required=False, sign="non-negative")
_TWIST = ColumnSpec("twist", ANGLE, ("structural twist", "twist angle"), required=False)
_PREBEND = ColumnSpec("prebend", LENGTH, required=False)

BLADE_TABLE = TableSpec(
    "blade table",
    (
        _SPAN,
        ColumnSpec(
            "mass",
            LINE_MASS,
            (*_MASS_NAMES, "linear mass density", "density", *_MASS_SYMBOLS),
            sign="non-negative",
        ),
        ColumnSpec(
            "flap_stiffness",
            STIFFNESS,
            ("flap", "eif", "out of plane stiffness", "面外刚度"),
            sign="positive",
        ),
        ColumnSpec(
            "edge_stiffness",
            STIFFNESS,
            ("edge", "eie", "in plane stiffness", "面内刚度"),
            sign="positive",
        ),
        _CHORD,
        _TWIST,
        ColumnSpec("flap_shear", FORCE, ("flap shear stiffness",), required=False, sign="positive"),
        ColumnSpec("edge_shear", FORCE, ("edge shear stiffness",), required=False, sign="positive"),
        _PREBEND,
    ),
    ordered_by="position",
    min_rows=2,
    harmless=("centre", "torsion"),
)
GEOMETRY_TABLE = TableSpec(
    "geometry table",
    (_SPAN, replace(_CHORD, required=True), _TWIST, _PREBEND),
    ordered_by="position",
    min_rows=2,
)


def read_blade_table(grid: CellGrid, options: ImportOptions) -> Imported:
    found = Imported("Blade table", grid.file)
    if len(grid.rows) > MAX_SECTIONS + _TITLE_ROWS:
        raise grid.error(f"a blade has at most {grouped(MAX_SECTIONS)} sections", MAX_SECTIONS)
    table = table_from(grid, BLADE_TABLE, options)
    found.set_blade(grid.file, **_from_root(found, table))
    found.add_account(account_for([grid], table.regions, ("mass", "stiffness", "scale")))
    found.assumed += table.notes
    return found


def read_geometry_table(grid: CellGrid, options: ImportOptions) -> Imported:
    found = Imported("Geometry table", grid.file)
    table = table_from(grid, GEOMETRY_TABLE, options)
    columns = _from_root(found, table)
    position, chord = columns["position"], columns["chord"]
    twist = columns.get("twist", np.zeros_like(position))
    found.set_aero(grid.file, position=position, chord=chord, twist=twist)
    found.assumed += table.notes
    if "twist" not in table:
        found.warn_missing("The table has no twist, which is taken as zero.")
    return found


def _from_root(found: Imported, table: ParsedTable) -> dict[str, Floats]:
    """The columns, where the table counts its positions from the tip or the rotor's axis."""
    columns, draft = dict(table.numbers), table.draft
    position, hub = columns["position"], draft.options.hub_radius
    heading = draft.header.headings[draft.indices["position"]]
    words = words_of(heading.name) - STOP_WORDS - {"fraction", "position"}
    fraction = draft.unit(_SPAN)[0] in FRACTIONS
    if fraction and position[-1] < 0.995 * (draft.options.length or 0):
        cause = "the span fractions end before the tip; is the table cut off?"
        raise table.error(len(table) - 1, "position", cause)
    if words == {"tip"}:
        found.assumed.append("The positions were measured from the tip, and are reversed.")
        columns["position"] = position[-1] - position
        return {key: values[::-1] for key, values in columns.items()}
    radial = words in ({"radius"}, {"r"}) or heading.says(*ROTOR_AXIS) or "r/R" in heading.text
    if radial and fraction and position[0] > 0:  # Of the rotor's radius, not of the blade.
        position = position * position[-1] / (position[-1] - position[0])
    start = float(position[0])
    if radial and not fraction and hub is not None and hub < start - _SAME_PLACE:
        found.warnings.append(
            f"The first radius, {start:g} m, is greater than the hub radius. The first section "
            "is extended to the root."
        )
        columns = {key: np.insert(values, 0, values[0]) for key, values in columns.items()}
        position, start = np.insert(position, 0, hub), hub
    elif start > 0 and (radial or abs(start - (hub or np.inf)) < _SAME_PLACE):
        found.set_turbine(hub_radius=start)
        found.assumed.append(f"The first radius, {start:g} m, is taken as the hub radius (root).")
    elif start > 0:
        found.warnings.append(
            f"The first position is {start:g} m, not 0. It is taken as the root, and positions "
            f"are measured from there. Add a row at 0 if the blade starts further inboard."
        )
    return columns | {"position": position - start}
