"""Where a blade's root and tip lie among the positions of its table."""

from collections.abc import Mapping

import numpy as np

from solver.core.arrays import Floats
from solver.formats.imported import Imported, same_length
from solver.formats.options import Datum
from solver.formats.tables.positions import (
    SAME_PLACE,
    is_fraction,
    is_radius,
    stated_datum,
    which_datum,
)
from solver.formats.tables.reader import ParsedTable

_TOO_SMALL_FOR_A_HUB = 0.01
"""As a share of the length."""


def from_blade_root(
    found: Imported,
    table: ParsedTable,
    columns: Mapping[str, Floats],
    length: float | None,
    hub: float | None,
    stiffness: Floats | None = None,
) -> dict[str, Floats]:
    """The columns from the root to the tip. `length` and `hub` are given, or stated in the file.

    Each column has a row on its first axis. `stiffness` shows which end is the root.
    """
    position, fraction = table["position"], is_fraction(table)
    if fraction and position[-1] < 0.995 * (length or 0):
        cause = "the span fractions end before the tip; is the table cut off?"
        raise table.error(len(table) - 1, "position", cause)
    datum = _datum(found, table, length, hub, stiffness)
    if datum == "tip":
        found.assumed.append("The positions were measured from the tip, and are reversed.")
        turned = {**columns, "position": position[-1] - position}
        return {key: values[::-1] for key, values in turned.items()}
    if datum == "hub" and fraction:  # Of the rotor's radius, not of the blade.
        position = position * position[-1] / (position[-1] - position[0])
    start = float(position[0])
    root = 0.0 if datum == "root" else start
    if datum == "hub" and not fraction and hub is not None and hub < start - SAME_PLACE:
        root = hub
    elif datum == "hub" and start > 0:
        found.set_turbine(hub_radius=start)
        found.assumed.append(f"The first radius, {start:g} m, is taken as the hub radius (root).")
    columns = {**columns, "position": position - root}
    if start > root:
        found.warnings.append(
            f"The table starts {start - root:g} m from the root. The first section is extended to "
            "the root."
        )
        columns = {key: np.concatenate([values[:1], values]) for key, values in columns.items()}
        columns["position"][0] = 0.0
    return columns


def _datum(
    found: Imported,
    table: ParsedTable,
    length: float | None,
    hub: float | None,
    stiffness: Floats | None,
) -> Datum:
    said, regions = stated_datum(table)
    found.regions += regions
    start, end = map(float, table["position"][[0, -1]])
    told, file = table.draft.options.positions_from, table.draft.grid.file
    taper = 1.0 if stiffness is None else stiffness[0] / stiffness[-1]
    # The flag may be meant for another file of the command, so it yields to plain evidence.
    if said or (told and not (told == "tip" and taper > 10)):
        return said or told or "root"
    if taper < 0.1:
        question = "the blade is far stiffer at its last position than at its first"
        raise which_datum(question, file, "tip", "root")
    if start == 0:
        return "root"
    fraction = is_fraction(table)
    if length and not fraction and same_length(end, length) != same_length(end - start, length):
        return "root" if same_length(end, length) else "hub"
    if is_radius(table.heading("position")) or abs(start - (hub or np.inf)) < SAME_PLACE:
        return "hub"
    if fraction or start < _TOO_SMALL_FOR_A_HUB * end:
        return "root"
    question = (
        f"the first position is {start:g} m, so either the positions are measured from the rotor "
        "axis or the table has no row at the root"
    )
    raise which_datum(question, file, "hub", "root")
