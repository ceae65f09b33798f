"""The one number parser, for files, titles, file names, flags, fields and pasted cells.

`1.200` is 1.2 with a decimal point and 1200 with a decimal comma. So text has a reading under each
mark, and whoever knows the context (a column's other cells, the user's locale) chooses among them.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

from solver.core.errors import InputError

DecimalMark = Literal["point", "comma"]
Readings = dict[DecimalMark, float]

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_RAISED = re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans("−–’´`′", "--''''")
_POWERS = {
    **dict.fromkeys(("k", "K", "thousand", "tsd", "tausend", "tusind", "千"), 3),
    **dict.fromkeys(("万", "萬"), 4),
    "十万": 5,
    **dict.fromkeys(("M", "mio", "mill", "million", "millions", "millionen", "millioner"), 6),
    **dict.fromkeys(("百万", "百萬"), 6),
    **dict.fromkeys(("千万", "千萬"), 7),
    **dict.fromkeys(("亿", "億"), 8),
    **dict.fromkeys(("mrd", "mia", "billion", "milliarden"), 9),
}
_LATIN_WORDS = "|".join(
    sorted((w for w in _POWERS if w.isascii() and len(w) > 1), key=len, reverse=True)
)
_SCALE = rf" ?(?:(?i:{_LATIN_WORDS})(?![A-Za-z])\.?|[kKM](?![A-Za-z])|[十百千]?[万萬]|[千亿億])"
_EXPONENT = r"(?:[eEdD]| ?[x×X*·⋅∙] ?10 ?(?:\^|\*\*|[eE]) ?)[({]?[-+]?\d{1,3}[)}]?"


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    groups = "|".join(rf"[1-9]\d{{0,2}}(?:[{each}]\d{{3}})+" for each in (group, " ", "'", "_"))
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    digits = rf"(?:\d+|{groups}{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+|\d+p\d+"
    return re.compile(
        rf"(?P<sign>[-+]?)(?:10 ?(?:\^|\*\*) ?(?P<power>[-+]?\d{{1,3}})"
        rf"|(?P<digits>{digits})(?P<exponent>{_EXPONENT})?)(?P<scale>{_SCALE})?",
        re.ASCII,
    )


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}
_PLAIN = {"point": str.maketrans("p", ".", ", '_"), "comma": str.maketrans(",p", "..", ". '_")}
_OTHER_MARK = {"point": ",", "comma": "."}
_SIMPLE = re.compile(r"[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?", re.ASCII)
_DIGIT_RUN = re.compile(r"(?<![\d.,])\d|(?<=[^\d][.,])\d", re.ASCII)
_CONTINUES = re.compile(r"[.,']?\d|\^", re.ASCII)
_LONGEST = 48


class FoundNumber(NamedTuple):
    """A number in a longer text. `start` and `end` index the text as `normalised` gives it."""

    start: int
    end: int
    readings: Readings

    @property
    def value(self) -> float | None:
        """None if it reads in two ways."""
        return _settled(self.readings)


def normalised(text: str) -> str:
    """With ASCII digits, signs and spaces, and `^` before a superscript."""
    if text.isascii():
        return text
    text = _RAISED.sub(lambda raised: f"^{raised[0].translate(SUPERSCRIPTS)}", text)
    return unicodedata.normalize("NFKC", text.translate(_SIGNS))


def read_number(text: str, decimal: DecimalMark) -> float | None:
    """The number that the whole text is, with this decimal mark; None if it is none."""
    if decimal == "point" and _SIMPLE.fullmatch(text):
        return float(text)
    found = _PATTERNS[decimal].fullmatch(normalised(text).strip())
    if found is None:
        return None
    power = int(found["power"] or 0)
    if exponent := found["exponent"]:
        if exponent[0] in "eEdD" and _OTHER_MARK[decimal] in found["digits"]:
            return None  # No program groups a mantissa, so 1.234e9 has a decimal point.
        power = int(re.findall(r"[-+]?\d+", exponent)[-1])
    if scale := (found["scale"] or "").strip(" ."):
        power += _POWERS.get(scale) or _POWERS[scale.lower()]
    # Through text, so that 2,5 Mio. is exactly 2500000.
    return float(f"{found['sign']}{(found['digits'] or '1').translate(_PLAIN[decimal])}e{power}")


def readings(text: str) -> Readings:
    """What the whole text is under each decimal mark with which it is a number."""
    return {mark: value for mark in _PATTERNS if (value := read_number(text, mark)) is not None}


def parse_number(text: str, decimal: DecimalMark | None = None, grouping: bool = False) -> float:
    """A finite number, or an `InputError` that says why the text is none.

    `decimal` is the writer's own decimal mark, and `grouping` says that they group thousands with
    the other mark. Those settle `1.200` and `1,200`; what they leave open is refused.
    """
    text = text.strip()
    found = readings(text)
    if not found or not all(map(math.isfinite, found.values())):
        raise InputError(f"“{text[:30]}” is not a number" if text else "enter a number")
    if (value := _settled(found)) is not None:
        return value
    # Of two readings, the smaller is the one in which the mark is a decimal mark.
    if decimal and (grouping or abs(found[decimal]) == min(map(abs, found.values()))):
        return found[decimal]
    small, large = sorted(found.values(), key=abs)
    written = f"{small:.4f}".replace(".", "," if decimal == "comma" else ".")
    raise InputError(f"{text} is ambiguous: write {large:.0f} or {written}")


def parse_whole_number(
    text: str, decimal: DecimalMark | None = None, grouping: bool = False
) -> int:
    """As `parse_number`, so that the same text means the same in every field."""
    if text.strip().isdecimal():
        with suppress(ValueError):
            return int(text)  # Exact beyond the 53 bits of a float, as a seed must be.
    if not (value := parse_number(text, decimal, grouping)).is_integer():
        raise InputError(f"“{text.strip()[:30]}” is not a whole number")
    return int(value)


def find_numbers(text: str) -> Iterator[FoundNumber]:
    """Each number in a title or a name, at its full length and without its sign.

    Digits that are no number as a whole, such as a date `21.12.2026`, give nothing: a part of a
    number is never taken for the number.
    """
    text, end = normalised(text), 0
    for digit in _DIGIT_RUN.finditer(text):
        if (start := digit.start()) < end:
            continue
        for stop in range(min(len(text), start + _LONGEST), start, -1):
            if _ends_a_number(text, stop) and (found := readings(text[start:stop])):
                yield FoundNumber(start, stop, found)
                end = stop
                break


def _ends_a_number(text: str, stop: int) -> bool:
    last, after = text[stop - 1], text[stop : stop + 1]
    if last.isspace() or (last in ".," and text[stop - 2 : stop - 1].isdigit()):
        return False
    if last.isascii() and last.isalpha():  # The `k` of `5 kN` is no thousand.
        return not (after.isascii() and (after.isalnum() or after == "_"))
    return not (last.isdigit() and _CONTINUES.match(text, stop))


def _settled(found: Readings) -> float | None:
    values = set(found.values())
    return values.pop() if len(values) == 1 else None
