"""What the titles and notes around a table state: units, and values such as the blade's length."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.core.numbers import find_numbers, normalised
from solver.formats.tables.grid import CellGrid, Remark
from solver.formats.tables.numbers import is_number
from solver.formats.tables.quantities import SCALE, Quantity, is_unit, scale_of
from solver.formats.tables.vocabulary import words_of

_UNIT = r"[A-Za-z]+(?:[ ·*.-]?(?:mm|m|ft|in)(?![A-Za-z]))?(?:\^?2)?(?:/[a-z]+)?"
_GIVEN = re.compile(
    rf"(?:\b(?:in|i)\s+|[\[(:=,;、]\s*|为|单位\s*)(?=((?:{SCALE}\s*)?{_UNIT})(?![\w=/]| =))"
)
_SCALED = re.compile(rf"(?<!\d)(?<!\d )(?:\b[xX]|[×*]|\b(?:in|by|mit|med) |乘以)\s*({SCALE})")
_AFTER = re.compile(r"[\s,\[(]*([^\W\d_]+(?:/[a-z]+(?:\^?2)?)?)")
_BEFORE = re.compile(r"(?:[\[(/]|\bin )\s*([^\W\d_]+)\s*[\])]?[\s:=,]*$")
_NEAR_ROWS = 50
_FILLERS = frozenset({"of", "blade", "is", "ca", "approx", "nominal", "about", "为", "约", "er"})


class Stated(NamedTuple):
    """`values` in SI are the readings of one number; `11.969 kg` has two."""

    words: frozenset[str]
    values: tuple[float, ...]
    remark: Remark


def lines_around(grid: CellGrid, headings: Iterable[int] = ()) -> list[Remark]:
    """The lines of words near either end of a table, for use before its rows are known."""
    count = len(grid.rows)
    near = {*range(min(_NEAR_ROWS, count)), *range(max(count - _NEAR_ROWS, 0), count)}
    rows = sorted(near - set(headings))
    filled = {row: [cell for cell in grid.rows[row][:50] if cell != ""] for row in rows}
    wordy = (row for row in rows if 2 * sum(map(is_number, filled[row])) <= len(filled[row]))
    return [*map(grid.remark, wordy), *grid.shared]


def units_given(text: str) -> list[str]:
    """The units in a line such as `lengths in mm, stiffness in kN m2` or `单位：mm`."""
    text = normalised(text[:500])
    if "单位" in text:  # Chinese has no word between a quantity and its unit.
        text = re.sub(r"(?<=[一-鿿]) ?(?=[A-Za-z])", ":", text)
    found = (m for m in _GIVEN.finditer(text) if not text[: m.start()].rstrip()[-1:].isdigit())
    return [
        match[1]
        for match in found
        if is_unit(match[1]) and (match[1] != "in" or match[0][0] not in ",;")
    ]


def stiffness_scale(text: str) -> str | None:
    """The factor in a line such as `EI in millions` or `stiffness values x1000`."""
    found = _SCALED.search(text := normalised(text[:500]))
    if found is None or units_given(text) or "stiffness" not in words_of(text):
        return None
    return found[1] if scale_of(found[1]) >= 1000 else None


def stated_values(remarks: Iterable[Remark], quantity: Quantity) -> Iterator[Stated]:
    """Each value of this quantity with the words before it: `length 40 m`, `mass [t]: 12`."""
    for remark in remarks:
        text, end = normalised(remark.text[:500]), 0
        for number in find_numbers(text):
            label, after = text[end : number.start], _AFTER.match(text, number.end)
            unit, end = after and quantity.parse(after[1]), number.end
            if unit and after:
                end = after.end()
            elif before := _BEFORE.search(label):
                unit, label = quantity.parse(before[1]), label[: before.start()]
            if unit:
                label = re.split(r"[,;(|。] ?(?=[^\W\d])|\. | - ", label.strip(" ,;:="))[-1]
                values = tuple(sorted({value * unit[1] for value in number.readings.values()}))
                yield Stated(words_of(label) - _FILLERS, values, remark)
