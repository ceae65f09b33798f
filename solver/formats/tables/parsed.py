"""A table that has been read: its values, where each came from, and what was left over."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.provenance import Origin
from solver.formats.tables.account import Region, used_remark
from solver.formats.tables.columns import Heading
from solver.formats.tables.concerns import Concerns, concerns_of_heading, concerns_of_text
from solver.formats.tables.grid import SPACES, Remark
from solver.formats.tables.mapping import MappingDraft
from solver.formats.tables.numbers import Cell, is_value, to_number
from solver.formats.tables.quantities import TEXT
from solver.formats.tables.rows import SUMMARY
from solver.formats.tables.values import NO_VALUE

_CELLS_JUDGED = 200


class ColumnUse(NamedTuple):
    """A column of the file, counted from 0 in its table. `key` is None if it is not used."""

    number: int
    heading: Heading
    key: str | None
    unit: str | None
    concerns: Concerns


@dataclass(frozen=True)
class ParsedTable:
    """`table[key]` is a column in SI. `notes` say what was assumed; `rows` index the grid."""

    draft: MappingDraft
    rows: Sequence[int]
    numbers: Mapping[str, Floats]
    texts: Mapping[str, tuple[str, ...]]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def __getitem__(self, key: str) -> Floats:
        return self.numbers[key]

    def __contains__(self, key: str) -> bool:
        return key in self.draft.indices

    def __len__(self) -> int:
        return len(self.rows)

    def get(self, key: str) -> Floats | None:
        return self.numbers.get(key)

    def heading(self, key: str) -> Heading:
        return self.draft.header.headings[self.draft.indices[key]]

    def cells(self, number: int) -> list[Cell]:
        """Any column as it is written, in the order of the values."""
        return [self.draft.grid.cell(row, number) for row in self.rows]

    def place(self, row: int, key: str) -> str:
        return self.draft.grid.place(self.rows[row], self.draft.indices[key])

    def error(self, row: int, key: str, cause: str) -> InputError:
        """An error that names the file, line and column of one value."""
        return InputError(cause, file=self.draft.grid.file, place=self.place(row, key))

    def origin(self, key: str) -> Origin:
        """The file and the cells of a column."""
        grid = self.draft.grid
        place = grid.place_in_file(*grid.in_file(self.rows, [self.draft.indices[key]]))
        return Origin(kind="file", file=grid.file, place=place)

    @cached_property
    def other_rows(self) -> list[int]:
        """The grid's rows that hold neither headings nor values."""
        kept = {*self.rows, *self._heading_rows}
        return [row for row in range(len(self.draft.grid.rows)) if row not in kept]

    @cached_property
    def titles(self) -> list[Remark]:
        """Every title and note in full: the table's own from the top, then the shared ones."""
        grid = self.draft.grid
        return [*map(grid.remark, self.other_rows), *grid.shared]

    @property
    def remarks(self) -> list[str]:
        return [title.text for title in self.titles]

    @cached_property
    def columns(self) -> list[ColumnUse]:
        """Every column that has a heading or a value."""
        draft, uses = self.draft, []
        specs = {draft.indices[column.key]: column for column in draft.columns}
        headings = draft.header.headings
        width = max(len(headings), *(len(draft.grid.rows[row]) for row in self.rows))
        for at in range(width):
            heading = headings[at] if at < len(headings) else Heading("", "")
            if (spec := specs.get(at)) is not None:
                unit = None if spec.quantity is TEXT else draft.unit_text(spec)
                uses.append(ColumnUse(at, heading, spec.key, unit, frozenset()))
            elif heading.text or any(cell != "" for cell in self.cells(at)):
                uses.append(ColumnUse(at, heading, None, heading.unit, self._concerns(at, heading)))
        return uses

    @property
    def unused_columns(self) -> list[ColumnUse]:
        return [column for column in self.columns if column.key is None]

    @property
    def regions(self) -> list[Region]:
        """For `account_for`, which itself finds the titles and notes."""
        grid, regions = self.draft.grid, []
        for use in self.columns:
            heads, rows = self._heading_rows, sorted(self.rows)
            if use.key is None:
                regions.append(self.column_region(use.number, use.concerns))
                continue
            label = use.key.replace("_", " ") + f" [{use.unit}]" * (use.unit not in (None, "-"))
            where = grid.in_file(rows, [use.number])
            regions.append(Region(grid.sheet, *where, "used", label, grid.place_in_file(*where)))
            if heads:
                where = grid.in_file(heads, [use.number])
                regions.append(Region(grid.sheet, *where, "heading", label))
        if grid.delimiter == SPACES:  # There, a heading of several words is several cells.
            for row in self._heading_rows:
                where = grid.in_file([row], range(len(grid.rows[row])))
                regions.append(Region(grid.sheet, *where, "heading"))
        regions += [used_remark(remark, "units") for remark in self.draft.unit_remarks]
        return [*regions, *self._rows_left_out()]

    def column_region(self, number: int, concerns: Concerns = frozenset()) -> Region:
        """Of a column that is not used."""
        grid, headings = self.draft.grid, self.draft.header.headings
        where = grid.in_file([*self._heading_rows, *sorted(self.rows)], [number])
        label = "".join(each.text for each in headings[number : number + 1]) or "no heading"
        place = grid.place_in_file(*where)
        cells = (c for c in self.cells(number) if isinstance(c, str) and c and not is_value(c))
        comments = tuple(dict.fromkeys(cells))[:_CELLS_JUDGED]
        return Region(grid.sheet, *where, "unused", label, place, "column", concerns, comments)

    @cached_property
    def _heading_rows(self) -> list[int]:
        grid, header = self.draft.grid, self.draft.header
        heads = [grid.rows[row] for row in header.rows]
        below = set(range(header.start, len(grid.rows))) - set(self.rows)
        return [*header.rows, *(row for row in sorted(below) if grid.rows[row] in heads)]

    def _concerns(self, number: int, heading: Heading) -> Concerns:
        cells = [cell for cell in self.cells(number)[:_CELLS_JUDGED] if cell != ""]
        told = {*self.draft.options.columns} & {*self.draft.rivals(number)}
        empty = all(to_number(cell) == 0 or NO_VALUE.fullmatch(str(cell)) for cell in cells)
        if empty or told or heading.says(*self.draft.spec.harmless):
            return frozenset()
        found = set(concerns_of_heading(heading))
        if self._repeats_another(number, heading):
            return frozenset()
        if "position" in self:
            found.discard("position")
        for text in {cell for cell in cells if isinstance(cell, str) and not is_value(cell)}:
            found |= concerns_of_text(text)
        return frozenset(found)

    def _repeats_another(self, number: int, heading: Heading) -> bool:
        """Whether a column gives the values of a used one again, as in another unit."""
        values = np.array([to_number(cell) for cell in self.cells(number)], dtype=float)
        for column in self.draft.columns:
            unit = column.key in self.numbers and column.quantity.parse(heading.unit or "")
            if unit and np.allclose(values * unit[1], self[column.key], rtol=0.01):
                return True
        return False

    def _rows_left_out(self) -> Iterator[Region]:
        """Rows with values that are commented out, or that stand under the table."""
        draft, grid = self.draft, self.draft.grid
        numeric = [draft.indices[key] for key in self.numbers]
        for row in self.other_rows:
            values = sum(is_value(str(grid.cell(row, at)).lstrip("#!%/ ")) for at in numeric)
            remark = grid.remark(row)
            if values == len(numeric) > 1 and not SUMMARY.match(remark.text):
                where = grid.in_file([row], range(len(grid.rows[row])))
                concerns: Concerns = frozenset({"position"})
                yield Region(
                    grid.sheet, *where, "unused", remark.text, remark.place, "row", concerns
                )
