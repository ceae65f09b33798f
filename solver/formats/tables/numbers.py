"""Numbers as people and programs write them, with either decimal mark."""

import re
import unicodedata
from collections.abc import Iterable

from solver.formats.options import DecimalMark

Cell = str | float

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TIMES_TEN = re.compile(r"\s*[×·]\s*10(?:\^([-+]?\d+)|(⁻?[⁰¹²³⁴-⁹]+))$")
_EXPONENT = r"(?:[eEdD][-+]?\d+)?"


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_PLAIN = {
    "point": str.maketrans("dD", "ee", ", '’"),
    "comma": str.maketrans("dD,", "ee.", ". '’"),
}
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞)|#[A-Z/0]+[!?]?", re.IGNORECASE)


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = _TIMES_TEN.sub(lambda m: f"e{(m[1] or m[2]).translate(SUPERSCRIPTS)}", cell)
        cell = unicodedata.normalize("NFKC", re.sub("[²³¹⁰-⁹]", "?", cell))
        cell = cell.replace("−", "-").replace("–", "-")
    if cell.startswith('="'):  # How spreadsheets keep a number as text.
        return cell[1:].strip('"')
    return cell.removeprefix("'")


def to_number(cell: Cell, decimal: DecimalMark = "point") -> float | None:
    if isinstance(cell, float):
        return cell
    cell = _tidy(cell)
    if not _PATTERNS[decimal].fullmatch(cell):
        return None
    plain = cell.translate(_PLAIN[decimal])
    return float(plain) if plain.count(".") < 2 else None


def shown(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def is_number(cell: Cell) -> bool:
    """Whether the cell is meant as a number, though it may not be a finite one."""
    if isinstance(cell, float):
        return True
    cell = _tidy(cell)
    return any(pattern.fullmatch(cell) for pattern in (*_PATTERNS.values(), _NOT_FINITE))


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
