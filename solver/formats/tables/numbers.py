"""The numbers in a table's cells, and the evidence for their decimal mark."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from solver.core.numbers import DecimalMark, normalised, read_number
from solver.formats.tables.quantities import PIECES, is_unit

Cell = str | float


ERROR_VALUE = re.compile(
    r"#(?:N/A|NV|I/T|DIV/0!|DIVISION/0!|[A-ZÆØÅÄÖÜ_]{3,12}[!?]|#{2,})|Err:\d+|=[A-Z($\d+-].*",
    re.IGNORECASE,
)
"""What a spreadsheet shows for a formula that failed, or the formula if it has no value."""
_NOT_FINITE = re.compile(rf"[-+]?(nan|inf|infinity|∞)|{ERROR_VALUE.pattern}", re.IGNORECASE)
_ABOUT = re.compile(r"(?:[~≈]|ca\.?|approx\.?|about|约)\s*", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"\s*(?:[*†‡]+\)?|[¹²³⁴-⁹]⁾|(?<!10)(?<=\d)[¹²³⁴-⁹]|\[\d\]|\s\(?[a-z\d]\)|[(（][^()（）\d]+[)）])$"
)
_UNIT_START = re.compile(r"(?<=[\d.])\s*(?=[^\W\d_]|[%°])")


class Written(NamedTuple):
    """A cell such as `1200 kg*` or `0 (root)`: its number, its own unit and any remark on it."""

    number: Cell
    unit: str = ""
    remark: str = ""


def _unquoted(cell: str) -> str:
    """Without the marks with which spreadsheets keep a number as text."""
    return cell[1:].strip('"') if cell.startswith('="') else cell.removeprefix("'")


def to_number(cell: Cell, decimal: DecimalMark = "point") -> float | None:
    """Beneath a unit, `5k` or `5 M` may repeat its prefix, so a cell takes no such letter."""
    if isinstance(cell, float):
        return cell
    cell = _unquoted(cell)
    return None if cell.endswith(("k", "K", "M")) else read_number(cell, decimal)


@lru_cache(maxsize=2**14)
def is_number(cell: Cell) -> bool:
    """Whether the cell is meant as a number, though it may not be a finite one."""
    if isinstance(cell, str) and normalised(cell).startswith("10^"):
        return False  # More often the start of a unit, as in `10^6 N m2`.
    if to_number(cell) is not None or to_number(cell, "comma") is not None:
        return True
    return bool(_NOT_FINITE.fullmatch(normalised(_unquoted(str(cell)))))


@lru_cache(maxsize=2**14)
def as_written(cell: Cell) -> Written | None:
    """The parts of a cell that holds one value; None for any other cell."""
    if is_number(cell):
        return Written(cell)
    text, remark = _unquoted(str(cell)), ""
    if about := _ABOUT.match(text):
        text, remark = text[about.end() :], about[0].strip()
    if len(text) > 60 or not re.match(r"[-+−]?[.,]?\d", text):
        return None
    if note := _FOOTNOTE.search(text):
        text, inner = text[: note.start()], note[0].strip(" ()（）")
        if is_unit(inner) and not inner.isdigit() and is_number(text):
            return Written(text, inner, remark)
        remark = f"{remark} {note[0].strip()}".strip()
    if is_number(text):
        return Written(text, "", remark)
    for gap in _UNIT_START.finditer(text):
        if is_number(text[: gap.start()]) and (
            is_unit(unit := text[gap.end() :]) or unit.rstrip(".") in PIECES
        ):
            return Written(text[: gap.start()], text[gap.end() :], remark)
    return None


def is_value(cell: Cell) -> bool:
    """Whether the cell is meant as a number, perhaps with a unit or a footnote mark."""
    return cell != "" and as_written(cell) is not None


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
