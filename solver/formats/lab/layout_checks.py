"""A layout against the totals in its own file, and against the size of the blade."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solver.core.errors import InputError
from solver.core.units import format_quantity
from solver.formats.imported import Imported
from solver.formats.tables.account import used_cells
from solver.formats.tables.columns import EXACT, match_score
from solver.formats.tables.numbers import as_written, to_number
from solver.formats.tables.quantities import MASS, PIECES
from solver.formats.tables.reader import (
    ParsedTable,
    read_column,
)
from solver.formats.tables.vocabulary import STOP_WORDS, words_of
from solver.rig.layout import Layout

_USUAL_WORDS = STOP_WORDS | words_of(
    "mass position span station root tip hub centre rotor axis radius total each per plate"
    " including not clamp fixture ballast extra measured nominal installed"
)
# Blades have about 1.2 kg x (length in m)^2.3, and carry from a hundredth of that to as much again.
_MASS_EXPONENT, _MASS_FACTOR = 2.3, (1e-3, 10.0)


def check_total(found: Imported, table: ParsedTable, layout: Layout) -> None:
    grid, at = table.draft.grid, table.draft.indices["mass"]
    scale = table.draft.unit(next(c for c in table.draft.columns if c.key == "mass"))[1]
    total = sum(fixture.mass for fixture in layout.fixtures)
    listed = sum(mass for mass in table["mass"] if not math.isnan(mass))
    for row in table.other_rows:
        remark, cell = grid.remark(row), as_written(grid.cell(row, at))
        if row > max(table.rows) and cell and "total" in words_of(remark.text):
            found.regions.append(used_cells(grid, [row], range(len(grid.rows[row])), "total"))
            size = (MASS.parse(cell.unit) or ("", scale))[1]
            values = [size * (to_number(cell.number, mark) or 0) for mark in ("point", "comma")]
            if not any(
                math.isclose(v, sum_, rel_tol=5e-3) for v in values for sum_ in (total, listed)
            ):
                found.warn_gravely(
                    f'The file says "{remark.text}" ({remark.place}), but its rows add up to '
                    f"{format_quantity(total, 'kg')}. Check that no row is missing."
                )


def row_totals(table: ParsedTable) -> Iterator[int]:
    """The columns that are each row's mass times its quantity, or plus its clamp."""
    column = next(each for each in table.draft.columns if each.key == "mass")
    mass = np.nan_to_num(table["mass"]) * table.numbers.get("quantity", 1.0)
    totals = mass, mass + np.nan_to_num(table.numbers.get("clamp", 0.0))
    for use in table.unused_columns:
        with suppress(InputError):
            values = np.nan_to_num(read_column(table, column, use.number))
            if any(np.allclose(values, total, rtol=5e-3) for total in totals):
                yield use.number


def guessed_columns(table: ParsedTable) -> list[str]:
    """The mass or the position, under a heading whose other words may change its meaning."""
    guessed = (c for c in table.draft.columns if c.key in ("mass", "position"))
    return [
        f'"{heading.text}" is taken as each fixture\'s {column.key}. Check that it is.'
        for column in guessed
        if column.key not in table.draft.options.columns
        for heading in [table.heading(column.key)]
        if 0 < match_score(column, heading) < EXACT
        if any(len(word) > 2 for word in words_of(heading.name) - _USUAL_WORDS)
    ]


def unnamed_counts(table: ParsedTable) -> list[str]:
    """Whole numbers with no unit may count pieces, unless they number the rows."""
    warnings = []
    for use in table.unused_columns:
        values = [to_number(cell) for cell in table.cells(use.number) if cell != ""]
        whole = [value for value in values if value is not None and value.is_integer()]
        first = use.number == table.columns[0].number or use.heading.says("no", "nr", "id")
        counts = whole == values and set(whole) - {0, 1} and use.unit in (None, "-", *PIECES)
        told = use.concerns or "quantity" in table.draft.options.columns
        if counts and not told and not (first and len(set(whole)) == len(whole)):
            warnings.append(
                f'Column {use.number + 1} ("{use.heading.text}") is not used. If it counts pieces, '
                'head it "quantity", or on the command line give '
                f"--column quantity={use.number + 1}."
            )
    return warnings


def layout_doubts(layout: Layout, length: float | None) -> list[str]:
    fixtures = layout.fixtures
    doubts = [
        f"{fixture.label} is listed {fixtures.count(fixture)} times, and each is used."
        for fixture in dict.fromkeys(fixtures)
        if fixtures.count(fixture) > 1 and not fixture.drives
    ]
    if length and fixtures:
        heaviest = max(fixture.mass for fixture in fixtures)
        if heaviest and not _MASS_FACTOR[0] < heaviest / length**_MASS_EXPONENT < _MASS_FACTOR[1]:
            doubts.append(
                f"The heaviest fixture has {format_quantity(heaviest, 'kg')}, which is unusual on "
                f"a {length:g} m blade. Check the unit of the masses."
            )
        if max(fixture.position for fixture in fixtures) < 0.05 * length:
            doubts.append("Every fixture is very near the root. Check the unit of the positions.")
    return doubts
