"""PreComp's general output (.out_gen): section properties under a stated blade length.

Its x points to the suction side and its y to the trailing edge, as in BeamDyn. The stiffness is
about the shear centre, in the axes of the chord.
"""

import re
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.formats.imported import Imported
from solver.formats.models.blade_columns import ROTARY_INERTIA
from solver.formats.models.blade_span import from_blade_root
from solver.formats.models.blade_statements import Statements
from solver.formats.models.section_matrix import PrincipalAxes, with_sections
from solver.formats.options import ImportOptions
from solver.formats.tables.account import account_for
from solver.formats.tables.columns import ColumnSpec, TableSpec
from solver.formats.tables.grid import SPACES, filled_grid, split_line
from solver.formats.tables.numbers import Cell
from solver.formats.tables.quantities import (
    ANGLE,
    FORCE,
    LENGTH,
    LINE_MASS,
    SPAN,
    STIFFNESS,
)
from solver.formats.tables.reader import ParsedTable, read_column, table_from
from solver.formats.tables.text import read_lines
from solver.formats.tables.titles import lines_around

KIND = "PreComp output"

_HEADINGS = re.compile(r"^[ \t]*span_loc\s+chord\s+tw_aero\s+ei_flap\s+ei_lag\s", re.I | re.M)
_NAMED = {
    "span_loc": ColumnSpec("position", SPAN, sign="non-negative"),
    "chord": ColumnSpec("chord", LENGTH, sign="non-negative"),
    "tw_aero": ColumnSpec("twist", ANGLE),
    "ei_flap": ColumnSpec("flap_stiffness", STIFFNESS, sign="positive"),
    "ei_lag": ColumnSpec("edge_stiffness", STIFFNESS, sign="positive"),
    "mass": ColumnSpec("mass", LINE_MASS, sign="positive"),
    "gj": ColumnSpec("torsion", STIFFNESS, sign="non-negative"),
    "ea": ColumnSpec("extension", FORCE, sign="non-negative"),
    **{n: ColumnSpec(n, ROTARY_INERTIA, sign="non-negative") for n in ("flap_iner", "lag_iner")},
    **{n: ColumnSpec(n, LENGTH) for n in ("x_sc", "y_sc", "x_tc", "y_tc", "x_cm", "y_cm")},
}
_BLADE_COLUMNS = [column.key for column in _NAMED.values()][:6]
_SPEC = TableSpec(KIND, tuple(_NAMED.values()), "position", min_rows=2)
_COUPLINGS = {
    "s_fl": ("flap_stiffness", "edge_stiffness"),
    "s_ft": ("flap_stiffness", "torsion"),
    "s_lt": ("edge_stiffness", "torsion"),
}
_WEAK_COUPLING = 0.03


def precomp_kind(text: str) -> str | None:
    return KIND if _HEADINGS.search(text) else None


def read_precomp(path: Path, kind: str, options: ImportOptions) -> Imported:
    found, lines = Imported(kind, str(path)), read_lines(path)
    records = enumerate((list[Cell](split_line(line, SPACES)) for line in lines), 1)
    grid = filled_grid(str(path), records, SPACES, raw=lines)
    names = next(row for row in grid.rows if str(row[0]).lower() == "span_loc")
    columns = {column.key: name for name, column in _NAMED.items()}
    stated = Statements(lines_around(grid))
    length = stated.length or options.length
    table = table_from(grid, _SPEC, ImportOptions(columns=columns), length)
    found.add_table(table)
    given = from_blade_root(found, table, table.numbers, length, None)
    found.set_blade(path, **_with_sections(found, given))
    found.origins |= {f"blade.{key}": table.origin(key) for key in _BLADE_COLUMNS}
    stated.check(found, table)
    _note_couplings(found, table, [str(name).lower() for name in names])
    found.add_account(account_for([grid], found.regions, ()))
    return found


def _with_sections(found: Imported, given: dict[str, Floats]) -> dict[str, object]:
    def point(name: str) -> Floats:
        return np.column_stack([-given[f"y_{name}"], given[f"x_{name}"]])

    zero, mass = np.zeros_like(given["mass"]), given["mass"]
    keys = ("extension", "edge_stiffness", "flap_stiffness", "torsion")
    terms = np.column_stack([zero, zero, *(given[key] for key in keys)])
    stiffness = PrincipalAxes(point("tc"), zero).stiffness(terms, point("sc"))
    radii = np.sqrt(np.column_stack([given["flap_iner"], given["lag_iner"]]) / mass[:, None])
    inertia = PrincipalAxes(point("cm"), zero).inertia(mass, point("cm"), radii)
    columns = {key: given[key] for key in _BLADE_COLUMNS}
    return with_sections(found, columns, stiffness, inertia, given["twist"])


def _note_couplings(found: Imported, table: ParsedTable, names: list[str]) -> None:
    found.assumed.append("The principal axes are taken as the chord's, and couplings are left out.")
    for name, (one, other) in _COUPLINGS.items():
        if name in names and table[other].all():
            cross = read_column(table, ColumnSpec(name, STIFFNESS), names.index(name))
            if (share := np.mean(cross**2 / (table[one] * table[other]))) > _WEAK_COUPLING:
                found.warnings.append(
                    f"The coupling {name} is left out, though it would lower the stiffness by "
                    f"about {100 * share:.0f} %. A BeamDyn file of this blade would keep it."
                )
