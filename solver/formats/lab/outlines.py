"""Outlines of sections as a table: a row for each point, in order round each section."""

from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import errors_in_file
from solver.core.units import format_quantity
from solver.fatigue.coverage.outline import Outlines
from solver.formats.imported import Imported
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.account import account_for
from solver.formats.tables.columns import ColumnSpec, TableSpec
from solver.formats.tables.positions import from_root
from solver.formats.tables.quantities import LENGTH, SPAN
from solver.formats.tables.reader import ParsedTable, choose_grid, read_grids, table_from

OUTLINE_TABLE = TableSpec(
    "table of section outlines",
    (
        ColumnSpec(
            "position",
            SPAN,
            ("span", "span position", "station"),
            sign="non-negative",
            weak_names=("r", "z", "section"),
        ),
        ColumnSpec("x", LENGTH, ("chordwise",)),
        ColumnSpec("y", LENGTH, ("thicknesswise",)),
    ),
    min_rows=3,
)
_LEAST_INSIDE = 0.02
"""The elastic centre lies further inside a section than this share of its width and depth."""
_CHORDS = (0.005, 0.3)
"""Of the blade's length: the range in which its widest outline is likely."""


def import_outlines(
    path: Path,
    options: ImportOptions = NO_OPTIONS,
    length: float | None = None,
    hub_radius: float | None = None,
) -> Imported:
    """x and y are from the elastic centre, toward the leading edge and the suction side."""
    sheets = read_grids(path, options)
    table = table_from(choose_grid(sheets, OUTLINE_TABLE, options), OUTLINE_TABLE, options, length)
    stations = from_root(table, length, hub_radius)
    found = Imported("Section outlines", str(path), page="Fatigue rig")
    found.add_table(table)
    found.assumed += stations.notes
    found.warnings += stations.warnings
    position = np.unique(stations.position)
    sections = [_section(table, np.flatnonzero(stations.position == at), at) for at in position]
    with errors_in_file(path):
        found.changes["coverage.outlines"] = Outlines.of(position, sections, source=path.name)
    for at, points in zip(position, sections, strict=True):
        width, depth = (format_quantity(size, "m") for size in np.ptp(points, axis=0))
        found.read.append(f"At {at:g} m: {len(points)} points, {width} wide and {depth} deep.")
    found.warnings += _doubts(position, sections, length)
    found.add_account(account_for(sheets, [*found.regions, *stations.regions], {"position"}))
    return found


def _section(table: ParsedTable, rows: np.ndarray, position: float) -> Floats:
    if rows.size < 3:
        cause = f"the outline at {position:g} m needs three or more points"
        raise table.error(int(rows[0]), "position", cause)
    for key in ("x", "y"):
        values = table[key][rows]
        if min(values.max(), -values.min()) <= _LEAST_INSIDE * np.ptp(values):
            cause = (
                f"at {position:g} m, {key} runs from {values.min():g} to {values.max():g} m, but "
                "must be measured from the elastic centre, which lies inside the outline"
            )
            raise table.error(int(rows[np.abs(values).argmin()]), key, cause)
    return np.column_stack([table["x"][rows], table["y"][rows]])


def _doubts(position: Floats, sections: list[Floats], length: float | None) -> list[str]:
    doubts, sizes = [], np.array([np.ptp(points, axis=0) for points in sections])
    if length and not _CHORDS[0] < sizes.max() / length < _CHORDS[1]:
        doubts.append(
            f"The widest outline is {format_quantity(sizes.max(), 'm')}, which is unusual on a "
            f"{length:g} m blade. Check the unit of x and y."
        )
    for at in position[sizes[:, 1] > 1.2 * sizes[:, 0]][:1]:
        doubts.append(f"The outline at {at:g} m is deeper than it is wide: x runs along the chord.")
    for at, points in zip(position, sections, strict=True):
        around = np.hypot(*(points - np.roll(points, 1, axis=0)).T).sum()
        if around > 2.4 * np.ptp(points, axis=0).sum():  # A convex outline has at most 2.
            doubts.append(
                f"The points at {at:g} m are not in order round the section, so the strain "
                "between this outline and its neighbours is wrong."
            )
        elif points[:, 0].max() > -1.5 * points[:, 0].min():
            doubts.append(
                f"At {at:g} m the elastic centre is near the trailing edge. Check that x is "
                "positive toward the leading edge."
            )
    return doubts
