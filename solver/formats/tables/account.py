"""The account of a file: what each cell was read as, and all that was left over."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Literal

from solver.formats.tables.blocks import heading_rows, tables_in
from solver.formats.tables.columns import parse_heading
from solver.formats.tables.concerns import (
    EVERY_CONCERN,
    Concern,
    Concerns,
    concerns_of_heading,
    concerns_of_text,
    is_of_another_part,
    worded,
)
from solver.formats.tables.grid import CellGrid, Remark
from solver.formats.tables.numbers import is_value, shown

Role = Literal["used", "heading", "title", "unused"]
"""A `title` is text around a table from which nothing was read."""
Part = Literal["column", "row", "text", "table", "sheet"]

_LINES_QUOTED, _LISTED_APART = 40, 5


@dataclass(frozen=True)
class Region:
    """The cells of a sheet at `lines`, from 1, and `columns`, from 0.

    `label` says what used cells were read as, such as `mass [kg/m]`. For others it is their text
    or their heading, and `concerns` are what they look as if they set.
    """

    sheet: str | None
    lines: Sequence[int]
    columns: Sequence[int]
    role: Role
    label: str = ""
    place: str = ""
    part: Part = "column"
    concerns: Concerns = frozenset()
    comments: tuple[str, ...] = ()
    """The words in the cells of a column that is not used."""
    used_for: str = ""
    """What was read from a text whose rest is left over."""

    @property
    def quoted(self) -> str:
        comments = ", ".join(f'"{each}"' for each in self.comments)
        return f'"{self.label}"' + f" with {comments}" * bool(comments)

    @property
    def listing(self) -> str:
        return _capital(self.subject) + f", except for {self.used_for}" * bool(self.used_for) + "."

    def warning(self, matter: Concerns) -> str:
        state = f"is used only for {self.used_for}" if self.used_for else "is not used"
        return f"{_capital(self.subject)} {state}, but may give {worded(self.concerns & matter)}."

    @property
    def subject(self) -> str:
        if self.part == "sheet":
            return f'the sheet "{self.sheet}" ({self.label})'
        if self.part == "table":
            return f"the table at {self.place} ({self.label})"
        return f"the {self.part} {self.quoted} ({self.place})"


def used_cells(grid: CellGrid, rows: Iterable[int], columns: Iterable[int], label: str) -> Region:
    lines, places = grid.in_file(rows, columns)
    return Region(grid.sheet, lines, places, "used", label, grid.place_in_file(lines, places))


def used_remark(remark: Remark, label: str) -> Region:
    """A title or a note from which `label` was read."""
    return Region(remark.sheet, [remark.line], remark.columns, "used", label, remark.place, "text")


@dataclass(frozen=True)
class SheetView:
    """A sheet or a text as it is written, and the region that each of its cells belongs to."""

    grid: CellGrid
    regions: tuple[Region, ...]

    @cached_property
    def _extents(self) -> list[tuple[frozenset[int], frozenset[int], Region]]:
        return [(frozenset(r.lines), frozenset(r.columns), r) for r in self.regions]

    def region_at(self, line: int, column: int) -> Region | None:
        """None only for an empty cell."""
        fitting = (r for lines, columns, r in self._extents if line in lines and column in columns)
        return next(fitting, None)

    @property
    def leftovers(self) -> list[Region]:
        regions = (region for region in self.regions if region.role in ("unused", "title"))
        return sorted(regions, key=lambda region: (region.lines[0], region.columns[0]))

    @property
    def is_used(self) -> bool:
        return any(region.role == "used" for region in self.regions)


@dataclass(frozen=True)
class FileAccount:
    """Of `leftovers`, those with one of the concerns that `matter` draw a warning."""

    views: tuple[SheetView, ...]
    matter: Concerns = EVERY_CONCERN

    @property
    def leftovers(self) -> list[Region]:
        return [region for view in self.views for region in view.leftovers]

    @property
    def unused(self) -> list[str]:
        """Everything that was not used, in full."""
        labels = (each.quoted for each in self.leftovers if each.part == "column")
        columns = list(dict.fromkeys(labels))
        sentences = [f"The column{'s' * (len(columns) > 1)} {'; '.join(columns)}."] * bool(columns)
        for view in self.views:
            others = [each for each in view.leftovers if each.part != "column"]
            others = [each for each in others if any(map(str.isalnum, each.label))]
            if len(others) > _LISTED_APART and view.grid.sheet is not None:
                labels = (each.label for each in others)
                sentences.append(
                    f'The rest of the sheet "{view.grid.sheet}" ({"; ".join(labels)}).'
                )
            else:
                sentences += [each.listing for each in others]
        return sentences

    @property
    def warnings(self) -> list[str]:
        doubtful = [each for each in self.leftovers if each.concerns & self.matter]
        warnings = [each.warning(self.matter) for each in doubtful if each.part != "sheet"]
        if sheets := [each for each in doubtful if each.part == "sheet"]:
            names = ", ".join(f'"{each.sheet}"' for each in sheets)
            said = self.matter & frozenset().union(*(each.concerns for each in sheets))
            subject = f"sheets {names} are" if sheets[1:] else f"sheet {names} is"
            warnings.append(f"The {subject} not used, but may give {worded(said)}.")
        return warnings


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def account_for(
    sheets: Sequence[CellGrid], regions: Iterable[Region], matter: Iterable[Concern] = EVERY_CONCERN
) -> FileAccount:
    """Every cell of `sheets` that is in none of `regions` is a leftover.

    A region that is left over is dropped if it is also used, or is also given without concerns.
    """
    regions = sorted(regions, key=_precedence)
    views = (_view(grid, [r for r in regions if r.sheet == grid.sheet]) for grid in sheets)
    return FileAccount(tuple(views), frozenset(matter))


def _precedence(region: Region) -> tuple[bool, bool, bool]:
    """A row of values that was left out stays one, though a reader also took it for a note."""
    return region.role not in ("used", "heading"), region.part != "row", bool(region.concerns)


class _Coverage:
    """For each line, the columns that some region holds, as bits."""

    def __init__(self) -> None:
        self._bits: dict[int, int] = {}

    def add(self, region: Region) -> None:
        bits = sum(1 << column for column in set(region.columns))
        for line in region.lines:
            self._bits[line] = self._bits.get(line, 0) | bits

    def holds(self, line: int, column: int) -> bool:
        return bool(self._bits.get(line, 0) >> column & 1)

    def free(self, grid: CellGrid, row: int) -> list[int]:
        bits = self._bits.get(grid.lines[row], 0) >> grid.first_column
        return [at for at, cell in enumerate(grid.rows[row]) if cell != "" and not bits >> at & 1]


def _view(grid: CellGrid, given: list[Region]) -> SheetView:
    covered, regions = _Coverage(), []
    for region in given:
        last = region.lines[-1], region.columns[-1]
        if region.role in ("used", "heading") or not covered.holds(*last):
            covered.add(region)
            regions.append(region)
    if any(covered.free(grid, row) for row in range(len(grid.rows))):
        for part in (*tables_in(grid), grid):
            for region in list(_left_over(part, covered, whole=part is grid)):
                covered.add(region)
                regions.append(region)
    if given or grid.sheet is None:
        return SheetView(grid, tuple(regions))
    return SheetView(grid, (_whole_sheet(grid, regions),))


def _left_over(grid: CellGrid, covered: _Coverage, whole: bool) -> Iterator[Region]:
    free = {row: columns for row in range(len(grid.rows)) if (columns := covered.free(grid, row))}
    found = heading_rows(grid)
    if found and all(row in free for row in found[0]) and _is_untouched(grid, free, found[0][1]):
        top = found[0][0]
        end = 1 + max(row for row in free if any(map(is_value, grid.rows[row])))
        yield _table(grid, {row: free.pop(row) for row in range(top, end) if row in free})
        # Its titles are about that table, whose warning stands for them.
        texts = (title_region(grid.remark(row, columns)) for row, columns in free.items())
        yield from (each if whole else replace(each, concerns=frozenset()) for each in texts)
        return

    def is_numbers(row: int) -> bool:
        return sum(is_value(grid.cell(row, at)) for at in free[row][:8]) > 2

    for numbers, run in groupby(free, is_numbers):
        rows = list(run)
        if numbers and len(rows) > 3:
            yield _table(grid, {row: free[row] for row in rows})
        else:
            yield from (title_region(grid.remark(row, free[row])) for row in rows)


def _is_untouched(grid: CellGrid, free: dict[int, list[int]], row: int) -> bool:
    return len(free[row]) == len(grid.rows[row]) - grid.rows[row].count("")


def title_region(remark: Remark, concerns: Concerns | None = None) -> Region:
    """Text that is not used. A reader that has judged it gives its `concerns`."""
    where = remark.sheet, [remark.line], remark.columns
    concerns = concerns_of_text(remark.text) if concerns is None else concerns
    return Region(*where, "title", remark.text, remark.place, "text", concerns)


def _table(grid: CellGrid, cells: dict[int, list[int]]) -> Region:
    rows = list(cells)
    lines, columns = grid.in_file(rows, sorted({at for each in cells.values() for at in each}))
    heads = [shown(grid.cell(rows[0], at)) for at in cells[rows[0]]]
    words = [c for row in rows[:_LINES_QUOTED] for c in grid.rows[row] if c and not is_value(c)]
    concerns = {each for c in set(words) for each in concerns_of_heading(parse_heading(str(c)))}
    # A position alone sets nothing; bare numbers could set anything.
    concerns = concerns - {"position"} if words else {"mass", "stiffness", "load"}
    label = f'"{", ".join(heads)}" and {len(rows) - 1} more row{"s" * (len(rows) != 2)}'
    place = grid.place_in_file(lines, columns)
    return Region(grid.sheet, lines, columns, "unused", label, place, "table", frozenset(concerns))


def _whole_sheet(grid: CellGrid, parts: list[Region]) -> Region:
    parts = sorted(parts, key=lambda part: part.lines[0])
    labels = ["hidden"] * grid.hidden.sheet + [part.label for part in parts[:_LINES_QUOTED]]
    labels += [f"and {len(parts) - _LINES_QUOTED} more lines"] * (len(parts) > _LINES_QUOTED)
    concerns: Concerns = frozenset().union(*(part.concerns for part in parts))
    concerns = frozenset() if is_of_another_part(str(grid.sheet)) else concerns
    where = grid.sheet, grid.lines, range(max(map(len, grid.rows)))
    return Region(*where, "unused", "; ".join(labels), f'sheet "{grid.sheet}"', "sheet", concerns)
