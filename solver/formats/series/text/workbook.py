"""A log in a workbook, read as the text that its sheet would be saved as."""

from pathlib import Path

from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.series.text.rows import LongText
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.workbook import read_sheets

LONG_SHEET = 50
"""Rows. A shorter sheet beside a longer one holds notes or settings."""


def sheet_text(path: Path, options: ImportOptions) -> LongText:
    """The chosen sheet, or the only long one."""
    grids = read_sheets(path, options.sheet)
    longest = max(len(grid.rows) for grid in grids)
    long = [grid for grid in grids if len(grid.rows) >= min(LONG_SHEET, longest)]
    if len(long) > 1:
        names = {str(grid.sheet): str(grid.sheet) for grid in long}
        raise NeedsChoice("several sheets could hold the log", "sheet", names, path)
    return LongText(path, _as_text(long[0]).encode("utf-8-sig"))


def _as_text(grid: CellGrid) -> str:
    """Each row stays on the line of its number, so that messages name the right one."""
    lines = [""] * grid.lines[-1]
    for number, row in zip(grid.lines, grid.rows, strict=True):
        cells = (
            repr(c) if isinstance(c, float) else " ".join(c.replace('"', "").split()) for c in row
        )
        lines[number - 1] = "\t".join(cells)
    return "\n".join(lines) + "\n"
