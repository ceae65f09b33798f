"""Columns that give a cycle by its two ends, or a class by its two bounds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from solver.formats.lab.names import direction_in
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.account import Region, used_cells
from solver.formats.tables.columns import Heading, parse_heading
from solver.formats.tables.grid import SPACES, CellGrid, decimal_mark
from solver.formats.tables.numbers import Cell, is_number, to_number
from solver.formats.tables.quantities import MOMENT
from solver.formats.tables.vocabulary import words_of

_ROWS_SEARCHED = 400
_WORD = r"(?i)(?<![a-z])m?(?:{})(?![a-z])|{}"
_LOW = re.compile(
    _WORD.format("min|minimum|lower|low|valley|from|von|fra|unter|untere", "最小|下限|谷值")
)
_HIGH = re.compile(
    _WORD.format("max|maks|maximum|upper|high|peak|to|bis|til|nach|ober|obere", "最大|上限|峰值")
)
_CLASSES = {"range", "amplitude", "mean"}


class Rewritten(NamedTuple):
    """`regions` are the cells of the file that were replaced, and `notes` say how."""

    sheet: CellGrid
    notes: list[str]
    regions: list[Region]


def without_bounds(sheet: CellGrid, options: ImportOptions = NO_OPTIONS) -> Rewritten:
    """With each pair of such columns as a range and a mean, or as the midpoints of the classes."""
    sheet = _without_signs(sheet)
    rows, notes, regions = list(sheet.rows), [], []
    for top, cells in enumerate(sheet.rows[: _ROWS_SEARCHED * (sheet.delimiter != SPACES)]):
        for pair in _pairs(cells):
            below = list(takewhile(partial(_has_numbers, sheet, pair), range(top + 1, len(rows))))
            if not below:
                continue
            block = replace(sheet, rows=[sheet.rows[row] for row in below])
            mark = decimal_mark(block, 0, options)
            low, high = (parse_heading(str(cells[at])) for at in pair)
            is_class = bool(words_of(low.name) & _CLASSES)
            rows[top] = _with(rows[top], pair, _headings(low, high, is_class))
            for row in below:
                first, second = (to_number(sheet.cell(row, at), mark) for at in pair)
                if first is None or second is None:
                    raise sheet.error("has a value that is not a finite number", row)
                middle = (first + second) / 2
                values = (middle, "") if is_class else (abs(second - first), middle)
                rows[row] = _with(rows[row], pair, values)
            meaning = "a class, which is taken at its midpoint" if is_class else "each cycle"
            notes.append(f'"{low.text}" and "{high.text}" are read as the ends of {meaning}.')
            regions.append(used_cells(sheet, [top, *below], sorted(pair), f"ends [{low.unit}]"))
    return Rewritten(replace(sheet, rows=rows) if notes else sheet, notes, regions)


def _without_signs(sheet: CellGrid) -> CellGrid:
    """`±2400` gives both ends of a cycle as one number."""

    def bare(cell: Cell) -> Cell:
        rest = cell.removeprefix("±").strip() if isinstance(cell, str) else cell
        return rest if rest != cell and is_number(rest) else cell

    if all(bare(cell) == cell for row in sheet.rows[:_ROWS_SEARCHED] for cell in row[:20]):
        return sheet
    return replace(sheet, rows=[list(map(bare, row)) for row in sheet.rows])


def _pairs(cells: Sequence[Cell]) -> Iterator[tuple[int, int]]:
    """Neighbouring moments whose headings differ only in `min` and `max`, or the like."""
    if is_number(cells[0]):
        return
    headings = [parse_heading(cell if isinstance(cell, str) else "") for cell in cells[:200]]
    for at, one in enumerate(headings[:-1]):
        other = headings[at + 1]
        if not (one.unit and one.unit == other.unit and MOMENT.parse(one.unit)):
            continue
        for low, high in ((at, at + 1), (at + 1, at)):
            rest, count = _LOW.subn("", headings[low].name)
            if count and _HIGH.subn("", headings[high].name) == (rest, 1):
                is_end = not words_of(rest) & _CLASSES
                same = (
                    h for h in headings if h.measure and direction_in(h.name) == direction_in(rest)
                )
                if not (
                    is_end and any(same)
                ):  # Beside a range or an amplitude, they only repeat it.
                    yield low, high


def _has_numbers(sheet: CellGrid, columns: Sequence[int], row: int) -> bool:
    return all(is_number(sheet.cell(row, at)) for at in columns)


def _headings(low: Heading, high: Heading, is_class: bool) -> tuple[str, str]:
    name = _LOW.sub("", low.name).strip(" _,")
    if is_class:
        return f"{name} [{low.unit}]", ""
    side = direction_in(name) or ""
    measured = "" if side else name
    return (
        f"{side} range {measured}".strip() + f" [{low.unit}]",
        f"{side} mean [{high.unit}]".strip(),
    )


def _with(cells: Sequence[Cell], columns: Sequence[int], values: Sequence[Cell]) -> list[Cell]:
    changes = dict(zip(columns, values, strict=True))
    changed = [changes.get(at, cell) for at, cell in enumerate(cells)]
    return changed[:-1] if changed[-1] == "" else changed
