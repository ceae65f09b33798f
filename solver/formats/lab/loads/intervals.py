"""The labels of a histogram's classes, such as `(100, 200]` or `100-200`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from solver.core.numbers import normalised, readings
from solver.formats.tables.grid import SPACES, CellGrid
from solver.formats.tables.numbers import Cell, is_number

MIDPOINTS = "Classes that are labelled as intervals are taken at their midpoints."

_BRACKETED = re.compile(r"[\[(\]]\s*(.+?)\s*[\])\[]")
_BOUND = r"[-+]?\d[\d.,' ]*(?:[eE][-+]?\d+)?"
_DIVIDERS = (
    r"\.{2,3}|;|~|—|to|bis|til|至|到|<=?\s*\w\s*<=?|≤\s*\w\s*<|<\s*\w\s*≤",
    r",\s",
    "-",
    ",",
)
_INTERVALS = [re.compile(rf">?\s*({_BOUND}?)\s*(?:{each})\s*({_BOUND})") for each in _DIVIDERS]
_OPENS, _CLOSES = re.compile(r"[\[(]\s*-?\d[^\[\]()]*"), re.compile(r"-?\d[^\[\]()]*[\])]")


def midpoint(cell: Cell) -> float | None:
    """None for a cell that is no interval, or whose bounds could be read in two ways."""
    if not isinstance(cell, str) or len(cell) > 60 or is_number(cell):
        return None
    text = normalised(cell).strip()
    bracketed = _BRACKETED.fullmatch(text)
    for pattern in _INTERVALS if bracketed else (_INTERVALS[0], _INTERVALS[2]):
        if found := pattern.fullmatch(bracketed[1] if bracketed else text):
            low, high = (readings(bound.strip()) for bound in found.groups())
            marks = ["point"] if pattern in _INTERVALS[1::2] else ["point", "comma"]
            middles = {
                (low[m] + high[m]) / 2 for m in low if m in high and m in marks and low[m] < high[m]
            }
            return middles.pop() if len(middles) == 1 else None
    return None


def rejoined(grid: CellGrid) -> CellGrid:
    """With each `(100, 200]` that a delimiter cut in two as one cell again."""
    if grid.delimiter not in (",", ";", SPACES):
        return grid
    opens = (row for row in grid.rows[:400] for cell in row[:3] if _OPENS.fullmatch(str(cell)))
    if not any(opens):
        return grid
    glue = {",": ", ", ";": "; ", SPACES: " "}[grid.delimiter]
    return replace(grid, rows=[_rejoined(row, glue) for row in grid.rows])


def _rejoined(cells: Sequence[Cell], glue: str) -> list[Cell]:
    joined: list[Cell] = []
    for cell in cells:
        if joined and _OPENS.fullmatch(str(joined[-1])) and _CLOSES.fullmatch(str(cell)):
            joined[-1] = f"{joined[-1]}{glue}{cell}"
        else:
            joined.append(cell)
    return joined


def with_midpoints(grid: CellGrid, columns: Sequence[int], start: int) -> CellGrid:
    """The same grid, if these columns hold no intervals from the row `start` on."""
    if not any(midpoint(grid.cell(start, at)) is not None for at in columns):
        return grid

    def centred(at: int, cell: Cell) -> Cell:
        middle = midpoint(cell) if at in columns else None
        return cell if middle is None else middle

    rows = [[centred(at, cell) for at, cell in enumerate(row)] for row in grid.rows[start:]]
    return replace(grid, rows=[*grid.rows[:start], *rows])
