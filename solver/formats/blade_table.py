"""A blade as a table of sections, in text or on a worksheet."""

from dataclasses import replace

import numpy as np

from solver.blade.table import MAX_SECTIONS
from solver.core.arrays import Floats
from solver.formats.columns import POSITION, Column, TableSpec
from solver.formats.grid import Grid
from solver.formats.imported import Imported
from solver.formats.options import ImportOptions
from solver.formats.quantities import ANGLE, FORCE, FRACTIONS, LENGTH, LINE_MASS, STIFFNESS
from solver.formats.table import Table, table_from
from solver.formats.vocabulary import words_of

_TITLE_ROWS = 300
_SPAN = replace(POSITION, names=(*POSITION.names, "s", "radius", "radius fraction"))
_MASS_NAMES = ("mass per length", "mass density", "linear density", "linear mass", "m", "mu")
_CHORD = Column("chord", LENGTH, ("chord length", "c"), required=False, sign="non-negative")
_TWIST = Column("twist", ANGLE, ("structural twist", "twist angle"), required=False)
_PREBEND = Column("prebend", LENGTH, required=False)

BLADE_TABLE = TableSpec(
    "blade table",
    (
        _SPAN,
        Column(
            "mass",
            LINE_MASS,
            (*_MASS_NAMES, "linear mass density", "density", "rho a"),
            sign="non-negative",
        ),
        Column("flap_stiffness", STIFFNESS, ("flap",), sign="positive"),
        Column("edge_stiffness", STIFFNESS, ("edge",), sign="positive"),
        _CHORD,
        _TWIST,
        Column("flap_shear", FORCE, ("flap shear stiffness",), required=False, sign="positive"),
        Column("edge_shear", FORCE, ("edge shear stiffness",), required=False, sign="positive"),
        _PREBEND,
    ),
    ordered_by="position",
    min_rows=2,
)
GEOMETRY_TABLE = TableSpec(
    "geometry table",
    (_SPAN, replace(_CHORD, required=True), _TWIST, _PREBEND),
    ordered_by="position",
    min_rows=2,
)


def read_blade_table(grid: Grid, options: ImportOptions) -> Imported:
    found = Imported("Blade table", grid.file)
    if len(grid.rows) > MAX_SECTIONS + _TITLE_ROWS:
        raise grid.error(f"a blade has at most {MAX_SECTIONS:,} sections", MAX_SECTIONS)
    table = table_from(grid, BLADE_TABLE, options)
    found.set_blade(grid.file, **{**table.numbers, "position": _from_root(found, table)})
    found.assumed += table.notes
    return found


def read_geometry_table(grid: Grid, options: ImportOptions) -> Imported:
    found = Imported("Geometry table", grid.file)
    table = table_from(grid, GEOMETRY_TABLE, options)
    twist = table["twist"] if "twist" in table else np.zeros(len(table))
    position = _from_root(found, table)
    found.set_aero(grid.file, position=position, chord=table["chord"], twist=twist)
    found.assumed += table.notes
    if "twist" not in table:
        found.warn_missing("The table has no twist, which is taken as zero.")
    return found


def _from_root(found: Imported, table: Table) -> Floats:
    """Positions from the root, where the table counts them from somewhere inboard of it."""
    position, draft = table["position"], table.draft
    if draft.unit(_SPAN)[0] in FRACTIONS and position[-1] < 0.995 * (draft.options.length or 0):
        cause = "the span fractions stop short of the tip; is the table cut off?"
        raise table.error(len(table) - 1, "position", cause)
    if (start := float(position[0])) > 0:
        heading = draft.header.headings[draft.indices["position"]]
        if words_of(heading.name) - {"fraction", "position"} in ({"radius"}, {"r"}):
            if draft.unit(_SPAN)[0] in FRACTIONS:  # Of the rotor's radius, not of the blade.
                position = position * position[-1] / (position[-1] - start)
                start = float(position[0])
            found.set_turbine(hub_radius=start)
            found.assumed.append(f"The first radius, {start:g} m, is the hub radius and the root.")
        else:
            found.warnings.append(
                f"The first position is {start:g} m, not 0. It is taken as the root, and positions "
                f"are counted from there; add a row at 0 if the blade starts further in."
            )
    return np.asarray(position - start)
