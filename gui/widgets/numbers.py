"""Numbers as people type them."""

import math
import re

from PySide6.QtCore import QLocale

from solver.core.errors import InputError
from solver.core.units import si_per

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_ONE_GROUP = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{point}\d*)?"


def parse_number(text: str, unit: str = "") -> float:
    """The SI value of text in `unit`, with a decimal point or a decimal comma."""
    typed = re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))", "", text.strip()).replace("−", "-")
    if _ONE_GROUP.fullmatch(typed) and QLocale().decimalPoint() != ",":
        whole, decimal = typed.replace(",", ""), typed.replace(",", ".")
        raise InputError(f"{typed} is ambiguous: write {whole} or {decimal}")
    for group, point in (",.", ".,"):
        several_marks = typed.count(",") + typed.count(".") > 1
        if several_marks and re.fullmatch(_GROUPED.format(group=group, point=point), typed):
            typed = typed.replace(group, "")
    typed = typed.replace(",", ".")
    if not _NUMBER.fullmatch(typed) or not math.isfinite(value := float(typed) * si_per(unit)):
        raise InputError(f"“{text.strip()[:30]}” is not a number" if typed else "enter a number")
    return value


def parse_whole_number(text: str) -> int:
    if re.fullmatch(r"\d{1,30}", text.strip(), re.ASCII):
        return int(text)
    value = parse_number(text.replace(",", "") if _ONE_GROUP.fullmatch(text.strip()) else text)
    if not value.is_integer():
        raise InputError("must be a whole number")
    return int(value)


def number_text(value: float, unit: str = "", digits: int = 8) -> str:
    """An SI value in `unit`, as text that `parse_number` reads back."""
    if isinstance(value, int) and si_per(unit) == 1:
        return str(value)
    shown = value / si_per(unit) + 0.0
    if 10**digits <= abs(shown) < 1e7:
        return f"{shown:.0f}"
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", f"{shown:.{digits}g}")
