"""The numbers in a table's cells, and the evidence for their decimal mark."""

import re
from collections.abc import Iterable

from solver.core.numbers import DecimalMark, normalised, read_number

Cell = str | float


_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞)|#[A-Z/0]+[!?]?", re.IGNORECASE)


def _unquoted(cell: str) -> str:
    """Without the marks with which spreadsheets keep a number as text."""
    return cell[1:].strip('"') if cell.startswith('="') else cell.removeprefix("'")


def to_number(cell: Cell, decimal: DecimalMark = "point") -> float | None:
    """Beneath a unit, `5k` or `5 M` may repeat its prefix, so a cell takes no such letter."""
    if isinstance(cell, float):
        return cell
    cell = _unquoted(cell)
    return None if cell.endswith(("k", "K", "M")) else read_number(cell, decimal)


def is_number(cell: Cell) -> bool:
    """Whether the cell is meant as a number, though it may not be a finite one."""
    if isinstance(cell, str) and normalised(cell).startswith("10^"):
        return False  # More often the start of a unit, as in `10^6 N m2`.
    if to_number(cell) is not None or to_number(cell, "comma") is not None:
        return True
    return bool(_NOT_FINITE.fullmatch(normalised(_unquoted(str(cell)))))


def shown(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def decimal_evidence(cells: Iterable[Cell]) -> tuple[DecimalMark | None, int | None]:
    """The mark that some cell proves; failing that, the index of one that reads both ways."""
    doubtful = None
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and ("." in cell or "," in cell):
            point, comma = to_number(cell, "point"), to_number(cell, "comma")
            if (point is None) != (comma is None):
                return ("comma" if point is None else "point"), None
            if point != comma and doubtful is None:
                doubtful = index
    return None, doubtful
