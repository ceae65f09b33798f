"""Numbers in fields and cells: the solver's parser and formats, in the user's locale."""

import math
import re
from collections.abc import Iterable

from PySide6.QtCore import QLocale

from solver.core import numbers
from solver.core.errors import InputError
from solver.core.numbers import DecimalMark
from solver.core.units import grouped, si_per

SPREADSHEET_DIGITS = 15
"""All that a spreadsheet holds. More would show the rounding of a change of unit."""
_DECIMAL = re.compile(r'("[^"]*"|“[^”]*”)|(?<![\w./\\])\d+\.\d+(?=e[-+]?\d|[ %;:)]|[,.]?(?: |$))')


def locale_mark() -> DecimalMark:
    return "comma" if QLocale().decimalPoint() == "," else "point"


def _convention(mark: DecimalMark | None) -> tuple[DecimalMark, bool]:
    """The decimal mark, and whether the other mark is known to group thousands."""
    if mark:
        return mark, True
    locale = QLocale()
    groups = locale.language() != QLocale.Language.C and locale.groupSeparator() in (".", ",")
    return locale_mark(), groups


def parse_number(text: str, unit: str = "", mark: DecimalMark | None = None) -> float:
    """The SI value of text in `unit`. A `mark` that other cells prove overrides the locale."""
    value = numbers.parse_number(text, *_convention(mark)) * si_per(unit)
    if not math.isfinite(value):
        raise InputError(f"“{text.strip()[:30]}” is too large")
    return value


def parse_whole_number(text: str, mark: DecimalMark | None = None) -> int:
    return numbers.parse_whole_number(text, *_convention(mark))


def block_mark(cells: Iterable[tuple[str, str]]) -> DecimalMark | None:
    """The decimal mark that the (place, text) cells of a pasted block prove, if they prove one."""
    proofs: dict[DecimalMark, tuple[str, str]] = {}
    for place, text in cells:
        if ("." in text or "," in text) and len(found := numbers.readings(text)) == 1:
            proofs.setdefault(next(iter(found)), (place, text.strip()))
        if len(proofs) > 1:
            (first, (where, proof)), (second, _) = proofs.items()
            cause = (
                f"“{text.strip()}” needs a decimal {second}, but “{proof}” ({where}) needs a "
                f"decimal {first}"
            )
            raise InputError(cause, place=place)
    return next(iter(proofs), None)


def number_text(value: float, unit: str = "", digits: int = 8, *, spaced: bool = False) -> str:
    """An SI value in `unit`, as text that `parse_number` reads back.

    `spaced` puts a thin space between thousands, which is for reading and not for a spreadsheet.
    """
    if isinstance(value, int) and si_per(unit) == 1:
        return grouped(value) if spaced else str(value)
    shown = value / si_per(unit) + 0.0
    style = ".0f" if 10**digits <= abs(shown) < 1e7 else f".{digits}g"
    text = grouped(shown, style) if spaced else format(shown, style)
    text = re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", text)
    return text.replace(".", ",") if locale_mark() == "comma" else text


def localised(text: str) -> str:
    """A sentence of the solver's with the locale's decimal mark. Quoted text stays as it is."""
    if locale_mark() == "point":
        return text
    return _DECIMAL.sub(lambda found: found[1] or found[0].replace(".", ","), text)
