"""Polars: from tables, blended between airfoils, and put on a blade."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.aero.geometry import BladeAero, Polar
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE, grouped
from solver.formats.imported import Imported
from solver.formats.limits import MAX_CELLS, MAX_POLARS
from solver.formats.models.keywords import NumberBlock
from solver.formats.tables.columns import ColumnSpec, TableSpec
from solver.formats.tables.quantities import ANGLE, NUMBER
from solver.formats.tables.reader import ParsedTable
from solver.project.project import Project

POLAR_TABLE = TableSpec(
    "polar",
    (
        ColumnSpec("angle", ANGLE, ("alpha", "angle of attack")),
        ColumnSpec("lift", NUMBER, ("c l",)),
        ColumnSpec("drag", NUMBER, ("c d",)),
    ),
    ordered_by="angle",
)


def polar_from_table(table: ParsedTable, name: str) -> Polar:
    if (beyond := np.flatnonzero(abs(table["angle"]) > 361 * DEGREE)).size:
        raise table.error(beyond[0], "angle", "the angle is over a full turn; is it in degrees?")
    return Polar(name=name, angle=table["angle"], lift=table["lift"], drag=table["drag"])


def polar_from_block(block: NumberBlock, name: str, columns: Sequence[int] = (0, 1, 2)) -> Polar:
    """`columns` are those of the angle in degrees, the lift and the drag."""
    angle, lift, drag = columns
    return Polar(name=name, angle=block.rising(angle) * DEGREE, lift=block[lift], drag=block[drag])


def blended(polars: Sequence[Polar], keys: Floats, node_keys: Floats) -> dict[str, Any]:
    """`polars` and `polar_index` of nodes that lie between airfoils, by thickness or by span."""
    order = np.argsort(keys, kind="stable")
    places = np.round(np.interp(node_keys, keys[order], np.arange(len(order))), 3)
    distinct, index = np.unique(places, return_inverse=True)
    if distinct.size > MAX_POLARS or distinct.size * max(p.angle.size for p in polars) > MAX_CELLS:
        raise InputError(
            f"the blade needs over {grouped(MAX_POLARS)} polars or "
            f"{grouped(MAX_CELLS)} rows of them"
        )
    mixed = [
        _mix(polars[order[int(place)]], polars[order[int(np.ceil(place))]], place % 1)
        for place in distinct
    ]
    return {"polars": tuple(mixed), "polar_index": index}


def _mix(first: Polar, second: Polar, share: float) -> Polar:
    if first is second:
        return first
    angle = np.union1d(first.angle, second.angle)
    columns = {
        name: (1 - share) * np.interp(angle, first.angle, getattr(first, name))
        + share * np.interp(angle, second.angle, getattr(second, name))
        for name in ("lift", "drag")
    }
    return Polar(name=f"{first.name}, {share:.0%} to {second.name}", angle=angle, **columns)


def import_polar(polar: Polar, file: str, project: Project | None) -> Imported:
    """A lone polar replaces the project's polar of the same name, or else is used at every node."""
    found = Imported("Polar", file)
    low, high = polar.angle[[0, -1]] / DEGREE
    found.read.append(f"Lift and drag at {polar.angle.size} angles from {low:g} to {high:g} deg.")
    aero = (project.aero or _outline(project)) if project else None
    if aero is None:
        found.warn_missing("The polar needs a blade with chord data. Open such a blade first.")
    elif any(old.name == polar.name for old in aero.polars):
        polars = tuple(polar if old.name == polar.name else old for old in aero.polars)
        found.changes["aero"] = aero.replace(polars=polars)
        found.assumed.append(f'It replaces the polar "{polar.name}".')
    else:
        index = np.zeros(aero.position.size, dtype=int)
        found.changes["aero"] = aero.replace(polars=(polar,), polar_index=index)
        found.warnings.append(
            f'No polar of the blade is named "{polar.name}", so this one is used at every node.'
        )
    return found


def _outline(project: Project) -> BladeAero | None:
    blade = project.blade
    if blade is None or blade.chord is None:
        return None
    twist = blade.at("twist", blade.position)
    return BladeAero(position=blade.position, chord=blade.chord, twist=twist)
