"""What a file says about its blade beside the table: the length, the mass and the hub radius."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.core.units import format_quantity
from solver.formats.imported import Imported, same_length
from solver.formats.tables.account import used_cells, used_remark
from solver.formats.tables.blocks import heading_rows
from solver.formats.tables.grid import CellGrid, Remark
from solver.formats.tables.numbers import as_written, to_number
from solver.formats.tables.quantities import LENGTH, MASS, MODULUS, Quantity
from solver.formats.tables.reader import ParsedTable
from solver.formats.tables.titles import Stated, stated_values
from solver.formats.tables.vocabulary import words_of

_SAME_MASS = 0.02
_LONGEST_BLADE = 300.0
_NOTE_ROWS = 300
_LENGTHS = ({"length"}, {"l"}, {"span"}, {"span", "length"}, {"length", "l"})


@dataclass(frozen=True)
class Statements:
    remarks: Sequence[Remark]

    @classmethod
    def around(
        cls, grid: CellGrid, titles: Iterable[Remark], sheets: Iterable[CellGrid]
    ) -> "Statements":
        """A table's titles and notes, and the other sheets that hold no table."""
        others = (s for s in sheets if s.sheet != grid.sheet and len(s.rows) < _NOTE_ROWS)
        notes = (s.remark(row) for s in others if not heading_rows(s) for row in range(len(s.rows)))
        return cls([*titles, *notes])

    def _named(self, quantity: Quantity, names: Callable[[frozenset[str]], bool]) -> list[Stated]:
        return [each for each in stated_values(self.remarks, quantity) if names(each.words)]

    @cached_property
    def lengths(self) -> list[Stated]:
        return self._named(LENGTH, lambda words: words - {"total"} in _LENGTHS)

    @cached_property
    def masses(self) -> list[Stated]:
        return self._named(MASS, lambda words: words - {"total", "measured", "m"} == {"mass"})

    @cached_property
    def hub_radii(self) -> list[Stated]:
        return self._radii("hub")

    @cached_property
    def rotor_radius(self) -> float | None:
        return _only(self.rotor_radii, _LONGEST_BLADE)

    @cached_property
    def rotor_radii(self) -> list[Stated]:
        bare = self._named(LENGTH, lambda words: words == {"r"})
        return bare + self._radii("rotor") + self._radii("tip")

    def _radii(self, part: str) -> list[Stated]:
        radii = self._named(LENGTH, lambda words: words - {"r"} == {part, "radius"})
        across = self._named(LENGTH, lambda words: words - {"d"} == {part, "diameter"})
        return radii + [s._replace(values=tuple(v / 2 for v in s.values)) for s in across]

    @cached_property
    def moduli(self) -> list[Stated]:
        return self._named(MODULUS, lambda words: words == {"e"} or "modulus" in words)

    @cached_property
    def length(self) -> float | None:
        return _only(self.lengths, _LONGEST_BLADE)

    @cached_property
    def hub_radius(self) -> float | None:
        return _only(self.hub_radii, 50.0)

    def check(self, found: Imported, table: ParsedTable, mass_key: str = "mass") -> None:
        """Compares what was read with what is stated."""
        length = found.length or 0.0
        for each in self.lengths:
            found.regions.append(used_remark(each.remark, "blade length"))
            if not any(same_length(value, length) for value in each.values):
                found.warn_gravely(
                    f'The file says "{each.remark.text}" ({each.remark.place}), but its table is '
                    f"{length:g} m long, which is used. Check that no row is missing."
                )
        if (hub := self.hub_radius) is not None:
            found.regions += [used_remark(each.remark, "hub radius") for each in self.hub_radii]
            if not math.isclose(
                found.changes.setdefault("turbine.hub_radius", hub), hub, abs_tol=1e-3
            ):
                found.warnings.append(
                    f"The file states a hub radius of {hub:g} m, which is not used."
                )
        if found.blade is not None:
            for each in self.masses:
                found.regions.append(used_remark(each.remark, "check of the mass"))
                _check_mass(found, each.values, each.remark)
            if mass_key in table:
                _check_total_rows(found, table, mass_key)


def _only(stated: Sequence[Stated], limit: float) -> float | None:
    values = {round(value, 6) for each in stated for value in each.values if 0 < value < limit}
    return values.pop() if len(values) == 1 else None


def _check_mass(found: Imported, values: Iterable[float], remark: Remark) -> None:
    assert found.blade is not None
    total = found.blade.total_mass
    if not any(abs(value - total) <= _SAME_MASS * total for value in values):
        found.warn_gravely(
            f'The file says "{remark.text}" ({remark.place}), but its sections add up to '
            f"{format_quantity(total, 'kg')}, which is used. To use the stated mass, "
            "calibrate to it."
        )


def _check_total_rows(found: Imported, table: ParsedTable, key: str) -> None:
    """A total under the mass is the blade's in kg, t or lb, or is only the sum of the column."""
    grid, at = table.draft.grid, table.draft.indices[key]
    scale = table.draft.unit(next(c for c in table.draft.columns if c.key == key))[1]
    for row in table.other_rows:
        remark, cell = grid.remark(row), as_written(grid.cell(row, at))
        if row < max(table.rows) or not cell or cell.unit or "total" not in words_of(remark.text):
            continue
        numbers = filter(None, (to_number(cell.number, mark) for mark in ("point", "comma")))
        values = list(numbers)
        found.regions.append(
            used_cells(grid, [row], range(len(grid.rows[row])), "check of the mass")
        )
        if not any(math.isclose(v * scale, table[key].sum(), rel_tol=1e-3) for v in values):
            _check_mass(found, (v * size for v in values for size in MASS.units.values()), remark)
