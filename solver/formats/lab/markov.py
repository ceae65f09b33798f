"""Markov matrices: cycle counts on a grid of range against mean, or of from against to.

A file or sheet holds one matrix or several. Each has a corner cell such as
`range [kN m] \\ mean [kN m]` (rows, then columns), under a line that gives its station.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.numbers import DecimalMark
from solver.core.provenance import Origin, Origins
from solver.fatigue.cycles import Cycles
from solver.formats.lab.loads import meaning
from solver.formats.lab.loads.counts import count_factor, entry_share
from solver.formats.lab.loads.intervals import MIDPOINTS, midpoint
from solver.formats.lab.loads.notes import (
    CLASS_BOUNDS,
    Note,
    first_saying,
    measures_in,
    names_of,
    notes_of,
)
from solver.formats.lab.loads.reading import Context, Loads, Reading, guessed_from
from solver.formats.lab.names import stations_in
from solver.formats.options import Ambiguous
from solver.formats.tables.account import Region, used_cells
from solver.formats.tables.columns import parse_heading
from solver.formats.tables.grid import SPACES, CellGrid, decimal_mark
from solver.formats.tables.numbers import Cell, is_number, to_number
from solver.formats.tables.quantities import MOMENT
from solver.formats.tables.rows import SUMMARY
from solver.formats.tables.vocabulary import words_of

_DIVIDERS = (re.compile(r"\\|＼|\||\bvs\b\.?|\bversus\b"), re.compile(r"/|／|\s[x×]\s"))
_LEVEL = re.compile(
    r"(?i)\b(from|to|start|end|von|nach|bis|ziel|fra|til)\b|从|到|至|起点|终点|起始|终止"
)
_MEAN = re.compile(r"(?i)mean|mittel|middel|均值|平均")
_MOMENT_UNIT = re.compile(
    r"(?<![A-Za-z])(?:[kM]?N[\s·.*-]?m|kip[\s·-]?ft|lbf?[\s·-]?ft)(?![A-Za-z])"
)
_AXIS_IN_TITLE = [
    re.compile(rf"(?i)(?:{words})\s*(?:[:=：为]|are)\s*([^,;，；]+)")
    for words in ("rows?|zeilen?|rækker|行", "columns?|cols|spalten?|kolonner|søjler|列")
]
_COLUMNS_SEARCHED = 400


class Corner(NamedTuple):
    """`down` and `across` label the axes. The label across may have a line of its own, at `top`."""

    row: int
    column: int
    down: str
    across: str
    top: int

    @property
    def is_from_to(self) -> bool:
        return bool(_LEVEL.search(self.down) and _LEVEL.search(self.across)) and not any(
            _MEAN.search(label) for label in (self.down, self.across)
        )


def with_corner_cells(sheet: CellGrid) -> CellGrid:
    """With the empty corner that a matrix loses where spaces separate its cells."""
    rows = list(sheet.rows)
    for row in range(1, len(rows) - 1 if sheet.delimiter == SPACES else 0):
        is_short = len(rows[row]) + 1 == len(rows[row + 1]) and not is_number(rows[row - 1][0])
        if is_short and all(map(_is_class, rows[row])) and _axes_above(sheet, row):
            rows[row] = ["", *rows[row]]
    return sheet if rows == sheet.rows else replace(sheet, rows=rows)


def _axes_above(grid: CellGrid, row: int) -> tuple[str, str] | None:
    """What a title such as `rows: range, columns: mean` says of the rows and the columns."""
    titles = "; ".join(grid.remark(at).text for at in range(max(row - 4, 0), row))
    down, across = (pattern.search(titles) for pattern in _AXIS_IN_TITLE)
    return (down[1].strip(), across[1].strip()) if down and across else None


def corners(grid: CellGrid) -> list[Corner]:
    """The corner of each matrix, row by row."""
    found = (
        _corner(grid, row, column)
        for row, cells in enumerate(grid.rows)
        for column, cell in enumerate(cells[:_COLUMNS_SEARCHED][:-1])
        if isinstance(cell, str) and any(map(str.isalpha, cell[:8])) and not is_number(cell)
        if any(map(_is_class, cells[column + 1 : column + 3]))
    )
    return list(filter(None, found)) or list(filter(None, _blank_corners(grid)))


def _blank_corners(grid: CellGrid) -> Iterator[Corner | None]:
    """Where the axes are named beside the classes, or in a title such as `rows: range`."""
    for row, cells in enumerate(grid.rows[1:-1], 1):
        if cells[0] != "" and not (len(cells) > 3 and cells[1] == "" and not is_number(cells[0])):
            continue
        first = next((at for at, cell in enumerate(cells) if _is_class(cell)), 0)
        below = grid.cell(row + 1, first - 1) if first and cells[first - 1] == "" else ""
        if not (_is_class(below) and all(map(_is_class, cells[first : first + 2]))):
            continue
        lefts = (grid.cell(at, first - 2) for at in range(row, min(row + 70, len(grid.rows))))
        down = next((cell for cell in lefts if cell != ""), "") if first > 1 else ""
        above = next((cell for cell in grid.rows[row - 1][first - 1 :] if cell != ""), "")
        corner = Corner(row, first - 1, str(down), str(above), row - 1)
        if axes := _axes_above(grid, row):
            corner = Corner(row, first - 1, *axes, row)
        yield corner if corner.down and corner.across and _are_axes(corner) else None


def _is_class(cell: Cell) -> bool:
    return is_number(cell) or midpoint(cell) is not None


def _corner(grid: CellGrid, row: int, column: int) -> Corner | None:
    text = str(grid.cell(row, column))
    for divider in _DIVIDERS:
        if len(parts := divider.split(text)) == 2:
            corner = Corner(row, column, parts[0].strip(), parts[1].strip(), row)
            return corner if _are_axes(corner) else None
    # As in a worksheet, where the label of the columns stands above them.
    above = [cell for cell in grid.rows[row - 1][column:] if cell != ""] if row else []
    first = grid.cell(row - 1, column)
    if above and first == "" and _is_class(grid.cell(row, column + 2)) and len(text) < 60:
        corner = Corner(row, column, text, str(above[0]), row - 1)
        named = corner.is_from_to or any(measures_in(label) for label in corner[2:4])
        return corner if named and _are_axes(corner) and not is_number(above[0]) else None
    return None


def _are_axes(corner: Corner) -> bool:
    return corner.is_from_to or bool(_MEAN.search(corner.down)) != bool(_MEAN.search(corner.across))


def read_matrices(sheet: CellGrid, general: Sequence[Note], reading: Reading) -> Iterator[Loads]:
    """`general` are the notes on other sheets."""
    found = corners(sheet)
    lefts = sorted({corner.column for corner in found})
    heading: list[Note] = []
    for left, right in pairwise([*lefts, max(map(len, sheet.rows))]):
        strip = _strip(sheet, left, right)
        stack = [corner for corner in found if corner.column == left]
        limits = [*(corner.top for corner in stack[1:]), len(sheet.rows)]
        ends = [_end(strip, corner, limit) for corner, limit in zip(stack, limits, strict=True)]
        columns = range(0 if left == lefts[0] else left, right)
        below = _notes(sheet, range(ends[-1], len(sheet.rows)), columns)
        carried: list[Note] = []
        for corner, start, end in zip(stack, [0, *ends], ends, strict=False):
            titles = _notes(sheet, range(start, corner.top), columns)[::-1]
            # A direction holds until another is named, and the first titles hold for all.
            carried = [note for note in titles if note.directions][:1] or carried
            if carried and carried[0] not in titles:
                titles.append(replace(carried[0], text=" ".join(carried[0].directions)))
            label = Note(
                f"{corner.down} \\ {corner.across}", sheet.file, strip.place(corner.row, 0)
            )
            around = (*heading, *(n for n in below if not stations_in(n.text)), *general)
            context = Context(sheet.file, (label,), tuple(titles), around, tuple(names_of(sheet)))
            yield _matrix(strip, corner, end, context, reading)
            heading = heading or [note for note in titles if not stations_in(note.text)]


def _strip(sheet: CellGrid, left: int, right: int) -> CellGrid:
    rows = [list(cells[left:right]) for cells in sheet.rows]
    for cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
    return replace(sheet, rows=rows, first_column=left)


def _notes(sheet: CellGrid, rows: range, columns: range) -> list[Note]:
    filled = (row for row in rows if any(sheet.cell(row, at) != "" for at in columns))
    return list(notes_of(sheet, (sheet.remark(row, columns) for row in filled)))


def _end(grid: CellGrid, corner: Corner, limit: int) -> int:
    rows = (row for row in range(corner.row + 1, limit) if _is_counts(grid.rows[row]))
    return 1 + max(rows, default=corner.row)


def _is_counts(cells: Sequence[Cell]) -> bool:
    """A row of a matrix, though its own edge may be mistyped; not a title or a total."""
    if not cells:
        return False
    first, counted = str(cells[0]), any(map(is_number, cells[1:]))
    if _is_class(cells[0]) or (first == "" and counted):
        return True
    is_title = stations_in(first) or sum(map(str.isalpha, first)) > 3 or "=" in first[1:]
    return counted and (first.startswith("#") or (any(map(str.isdigit, first)) and not is_title))


def _matrix(grid: CellGrid, corner: Corner, end: int, context: Context, reading: Reading) -> Loads:
    position, origins = meaning.position_of(context, reading, "the matrix")
    cells = _cells(grid, corner, end, reading)
    counts, scales = cells[1:, 1:], _scales(corner, context, reading)
    down, across = np.meshgrid(cells[1:, 0] * scales[0], cells[0, 1:] * scales[1], indexing="ij")
    if corner.is_from_to:
        ranges, means = np.abs(across - down), (across + down) / 2
    else:
        ranges, means = (across, down) if _MEAN.search(corner.down) else (down, across)
        ranges = ranges * _range_factor(corner, context, reading, origins)
    if (ranges < 0).any():
        raise grid.error("a range must not be negative; are ranges and means swapped?", corner.row)
    share, of_share = entry_share(context, reading, corner.is_from_to)
    times, of_times = count_factor(context, context.own[0], counts.sum(), reading)
    direction, origins[":direction"] = meaning.direction_of(context, reading)
    rows, columns = range(corner.row + 1, end), range(1, cells.shape[1])
    counted = used_cells(grid, rows, columns, f"{direction} counts at {position:g} m")
    left = [max(corner.column - 1, 0)]  # The label of the rows may stand there.
    reading.regions += [
        counted,
        Region(grid.sheet, grid.in_file(range(corner.row, end), [])[0], left, "heading"),
        Region(grid.sheet, *grid.in_file(rows, [0]), "heading", corner.down),
        Region(grid.sheet, *grid.in_file({corner.top, corner.row}, [0, *columns]), "heading"),
    ]
    origins[".amplitude"] = Origin(kind="file", file=grid.file, place=counted.place)
    held = counts > 0
    cycles = Cycles(ranges[held], means[held], counts[held] * share * times)
    origins |= of_share | of_times
    if note := first_saying(CLASS_BOUNDS, context.content):
        sentence = f"The labels of the classes are taken as their loads despite {note.quoted}."
        origins[":classes"] = guessed_from(note, sentence)
    return Loads(direction, context, np.array([position]), origins, cycles=[cycles])


def _cells(grid: CellGrid, corner: Corner, end: int, reading: Reading) -> Floats:
    """The counts with the classes around them, and without a last column of totals."""
    if end == corner.row + 1:
        raise grid.error("the matrix has no rows", corner.row)
    rows, edges = range(corner.row, end), grid.rows[corner.row]
    block = replace(grid, rows=grid.rows[corner.row : end])
    mark = decimal_mark(block, 0, reading.options)
    width = len(edges) - bool(SUMMARY.match(str(edges[-1])))
    if any(midpoint(cell) is not None for cell in (edges[1], grid.cell(corner.row + 1, 0))):
        reading.notes.append(MIDPOINTS)
    for row in rows:
        if len(grid.rows[row]) > len(edges):
            raise grid.error("has more counts than the matrix has columns", row, len(edges))
    return np.array([_numbers(grid, row, row == corner.row, width, mark) for row in rows])


def _numbers(grid: CellGrid, row: int, is_top: bool, width: int, mark: DecimalMark) -> Floats:
    values = np.zeros(width)
    for column, cell in enumerate(grid.rows[row][:width]):
        is_edge = is_top != (column == 0)
        if not is_edge and (column == 0 or cell in ("", "-", "–")):
            continue
        value = to_number(cell, mark)
        value = midpoint(cell) if value is None and is_edge else value
        if value is None or not abs(value) < 1e100:
            mixed = value is None and to_number(cell, "comma" if mark == "point" else "point")
            cause = (
                "has a different decimal mark from the others"
                if mixed
                else "is not a finite number"
            )
            raise grid.error(f'"{str(cell)[:40]}" {cause}', row, column)
        if value < 0 and not is_edge:
            raise grid.error("a count must not be negative", row, column)
        values[column] = value
    return values


def _scales(corner: Corner, context: Context, reading: Reading) -> list[float]:
    """The unit of each axis. One that is written once, or only in a title, serves both."""
    units = [parse_heading(label).unit for label in (corner.down, corner.across)]
    notes = (*context.titles, *context.general)
    titled = {
        MOMENT.parse(unit): unit for note in notes for unit in _MOMENT_UNIT.findall(note.text)
    }
    in_title = next(iter(titled.values())) if len(titled) == 1 else ""
    shared = reading.options.units.get("amplitude") or next(filter(None, units), in_title)
    found = [MOMENT.parse(unit or shared) for unit in units]
    if None in found:
        question = "the matrix's corner cell gives no unit of moment"
        raise Ambiguous(question, "--unit amplitude=UNIT", context.file, context.own[0].place)
    return [unit[1] for unit in found if unit]


def _range_factor(corner: Corner, context: Context, reading: Reading, origins: Origins) -> float:
    label = corner.across if _MEAN.search(corner.down) else corner.down
    said = words_of(label) & {"range", "amplitude"}
    headed = parse_heading(label).measure if said else None
    if (found := meaning.measure_of(headed, context, reading)) is None:
        raise meaning.ask_measure("the matrix", context.file)
    measure, origins[":measure"] = found
    return 2.0 if measure == "amplitude" else 1.0
