"""Markov matrices: cycle counts on a grid of range against mean, or of from against to.

A file or sheet holds one matrix or several. Each has a corner cell such as
`range [kN m] \\ mean [kN m]` (rows, then columns), under a line that gives its station.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.numbers import DecimalMark
from solver.fatigue.cycles import Cycles
from solver.formats.options import Ambiguous, ImportOptions, NeedsChoice
from solver.formats.tables.columns import parse_heading
from solver.formats.tables.grid import CellGrid, decimal_mark
from solver.formats.tables.numbers import Cell, is_number, to_number
from solver.formats.tables.quantities import LENGTH, MOMENT
from solver.formats.tables.vocabulary import words_of

_DIVIDER = re.compile(r"\\|/|\||\bvs\b\.?")
_LENGTH = r"(?<![\d.,])(\d+(?:[.,]\d+)?)[\s_]*(mm|m)(?![^\W_]|\s*=|/)"


class Matrix(NamedTuple):
    direction: Direction | None
    position: float
    cycles: Cycles


def direction_in(text: str) -> Direction | None:
    """The one direction that a name or a title mentions."""
    said = words_of(text) & {"flap", "edge"}
    return None if len(said) != 1 else "flap" if "flap" in said else "edge"


def position_in(text: str) -> float | None:
    """The metres from the root in a name such as `flap 12.5 m` or `root edge`."""
    if found := re.search(_LENGTH, text):
        return float(found[1].replace(",", ".")) * LENGTH.units[found[2]]
    return 0.0 if "root" in words_of(text) else None


def corner_rows(grid: CellGrid) -> list[int]:
    """The first row of each matrix."""
    return [
        row
        for row, (corner, *edges) in enumerate(grid.rows)
        if isinstance(corner, str) and _axes(corner) and any(map(is_number, edges))
    ]


def read_matrices(grid: CellGrid, options: ImportOptions) -> Iterator[Matrix]:
    names = [grid.sheet or "", Path(grid.file).stem]
    end, direction = 0, next(filter(None, map(direction_in, names)), None)
    corners = corner_rows(grid)
    for corner, limit in zip(corners, [*corners[1:], len(grid.rows)], strict=True):
        titles = [_title(grid, row) for row in reversed(range(end, corner))]
        end = 1 + max((r for r in range(corner, limit) if _is_counts(grid.rows[r])), default=corner)
        places = (position_in(text) for text in (*titles, *names))
        position = next((place for place in places if place is not None), None)
        if position is None:
            cause = 'the matrix has no station: put a line such as "position 12.5 m" above it'
            raise grid.error(cause, corner)
        direction = next(filter(None, map(direction_in, titles)), direction)
        yield Matrix(direction, position, _cycles(grid, corner, end, options))


def _is_counts(cells: Sequence[Cell]) -> bool:
    """A row of a matrix, though its own edge may be mistyped; not a title, a total or a corner."""
    first = str(cells[0])
    if first == "" or is_number(cells[0]):
        return True
    mistyped = any(map(str.isdigit, first)) and any(map(is_number, cells[1:]))
    return mistyped and position_in(first) is None and not _axes(first)


def _title(grid: CellGrid, row: int) -> str:
    """A row as one text, with `position [m], 12.5` turned into `position 12.5 m`."""
    text = " ".join(f"{cell:g}" if isinstance(cell, float) else cell for cell in grid.rows[row])
    return re.sub(r"[\[(](mm|m)[\])][\s:=]*(\d+(?:[.,]\d+)?)", r"\2 \1 ", text)


def _axes(corner: str) -> tuple[str, str] | None:
    """What the rows and the columns hold; `moment` may be a range or an amplitude."""
    parts = _DIVIDER.split(corner.casefold())
    if len(parts) != 2:
        return None
    if re.search(r"\b(from|to)\b", parts[0]) and re.search(r"\b(from|to)\b", parts[1]):
        return "level", "level"
    first, second = (
        "mean" if "mean" in words_of(part) else parse_heading(part).measure or "moment"
        for part in parts
    )
    return (first, second) if (first == "mean") != (second == "mean") else None


def _cycles(grid: CellGrid, corner: int, end: int, options: ImportOptions) -> Cycles:
    mark = decimal_mark(grid, corner, options)
    if end == corner + 1:
        raise grid.error("the matrix has no rows", corner)
    cells = np.array([_numbers(grid, row, corner, mark) for row in range(corner, end)])
    counts, axes = cells[1:, 1:], _axes(str(grid.rows[corner][0])) or ("", "")
    if (counts < 0).any():
        row, column = np.argwhere(counts < 0)[0]
        raise grid.error("a count must not be negative", corner + 1 + row, 1 + column)
    scales = _scales(grid, corner, options)
    down, across = np.meshgrid(cells[1:, 0] * scales[0], cells[0, 1:] * scales[1], indexing="ij")
    if "level" in axes:  # Each transition is half a cycle.
        ranges, means, counts = np.abs(across - down), (across + down) / 2, counts / 2
    else:
        ranges, means = (across, down) if axes[0] == "mean" else (down, across)
        ranges = ranges * _range_factor(grid, axes, options)
    if (ranges < 0).any():
        raise grid.error("a range must not be negative; are ranges and means swapped?", corner)
    return Cycles(ranges[counts > 0], means[counts > 0], counts[counts > 0])


def _numbers(grid: CellGrid, row: int, corner: int, mark: DecimalMark) -> Floats:
    width = len(grid.rows[corner])
    if len(grid.rows[row]) > width:
        raise grid.error("has more counts than the matrix has columns", row, width)
    values = np.zeros(width)
    for column, cell in enumerate(grid.rows[row]):
        is_edge = (row == corner) != (column == 0)
        if is_edge or (column and cell != ""):
            value = to_number(cell, mark)
            if value is None or not abs(value) < 1e100:
                raise grid.error(f'"{str(cell)[:40]}" is not a finite number', row, column)
            values[column] = value
    return values


def _scales(grid: CellGrid, corner: int, options: ImportOptions) -> list[float]:
    """The unit of each axis; one that is written once serves both."""
    units = [parse_heading(part.strip()).unit for part in _DIVIDER.split(str(grid.rows[corner][0]))]
    shared = options.units.get("amplitude") or next(filter(None, units), "")
    found = [MOMENT.parse(unit or shared) for unit in units]
    if None in found:
        question = "the matrix's corner cell gives no unit of moment"
        raise Ambiguous(question, "--unit amplitude=UNIT", grid.file, grid.place(corner, 0))
    return [unit[1] for unit in found if unit]


def _range_factor(grid: CellGrid, axes: tuple[str, ...], options: ImportOptions) -> float:
    measure = next((axis for axis in axes if axis in ("range", "amplitude")), options.moments)
    if measure is None:
        choices = {"range": "Ranges, peak to valley", "amplitude": "Amplitudes, half the range"}
        question = "the matrix does not state whether it contains ranges or amplitudes"
        raise NeedsChoice(question, "moments", choices, grid.file)
    return 2.0 if measure == "amplitude" else 1.0
