"""The cells of a table's columns as numbers in SI."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from solver.core.arrays import Floats
from solver.core.numbers import DecimalMark
from solver.formats.limits import LARGEST_VALUE
from solver.formats.options import NeedsLength
from solver.formats.tables.columns import ColumnSpec
from solver.formats.tables.grid import SPACES, cell_range
from solver.formats.tables.mapping import MappingDraft, NeedsMapping
from solver.formats.tables.numbers import (
    ERROR_VALUE,
    Cell,
    Written,
    as_written,
    decimal_evidence,
    is_number,
    to_number,
)
from solver.formats.tables.quantities import FRACTIONS, SPAN
from solver.formats.tables.vocabulary import words_of

NO_VALUE = re.compile(r"[-–—/]*|n[./]?a\.?|none|无", re.IGNORECASE)
_US_UNIT = re.compile(r"(?<![a-z])(?:ft|feet|in|inch|lb[fms]?|kips?|slugs?)(?![a-z ])", re.I)
_MILLIONS = re.compile(r"(?<![\d.,])\d{1,3}([.,])\d00\1(?:000)(?![\d.,]\d)")
_THOUSANDS = re.compile(r"[1-9]([.,])\d{3}")
_ROUNDING = 1e-12
"""How far below zero a computed zero may come out."""


def written_cells(draft: MappingDraft, column: ColumnSpec, rows: Sequence[int]) -> list[Written]:
    """A cell that is no value is kept whole, to be refused when it is converted."""

    heading = draft.header.headings[draft.indices[column.key]]
    elsewhere = heading.says("tip", "hub", "axis", "rotor", "radius", "r")
    from_root = column.quantity is SPAN and not elsewhere

    def parts(cell: Cell) -> Written:
        if (written := as_written(cell)) is not None:
            return written
        words = words_of(str(cell)) - {"blade"}
        if from_root and words in ({"root"}, {"tip"}):
            return (
                Written(0.0, "", str(cell)) if "root" in words else Written(100.0, "%", str(cell))
            )
        return Written(cell, "")

    return [parts(draft.grid.cell(row, draft.indices[column.key])) for row in rows]


def decimal_marks(
    draft: MappingDraft, rows: Sequence[int], cells: Mapping[str, Sequence[Written]]
) -> dict[str, DecimalMark]:
    """Each column's mark: its own evidence, or else that of the others."""
    if draft.options.decimal:
        return dict.fromkeys(cells, draft.options.decimal)
    evidence = {key: decimal_evidence(c.number for c in column) for key, column in cells.items()}
    proved = {mark for mark, _ in evidence.values() if mark}
    if not proved and any(doubtful is not None for _, doubtful in evidence.values()):
        others = (c for row in rows[:200] for c in draft.grid.rows[row] if _is_fraction(c))
        proved = {mark for mark in decimal_evidence(others)[:1] if mark}
    if not proved and any(doubtful is not None for _, doubtful in evidence.values()):
        proved = _likely_marks(draft, cells)
    usual: DecimalMark = next(iter(proved)) if len(proved) == 1 else "point"
    for key, (_, doubtful) in evidence.items():
        if doubtful is None or len(proved) == 1:
            continue
        cell = str(cells[key][doubtful].number)
        if proved or "," in cell or draft.grid.delimiter not in (",", SPACES):
            readings = (f"{to_number(cell, mark):g}" for mark in ("point", "comma"))
            question = f'"{cell}" could be {" or ".join(readings)}'
            place = draft.grid.place(rows[doubtful], draft.indices[key])
            raise NeedsMapping(question, "--decimal point or --decimal comma", draft, place)
    return {key: mark or usual for key, (mark, _) in evidence.items()}


def _likely_marks(draft: MappingDraft, cells: Mapping[str, Sequence[Written]]) -> set[DecimalMark]:
    """From US units, from `2.000.000` in a title, and from `1,950` in a column with `900`."""
    units = (draft.unit_text(column) or "" for column in draft.columns)
    marks: set[DecimalMark] = {"point"} if any(map(_US_UNIT.search, units)) else set()
    groups = [mark for each in draft.titles for mark in _MILLIONS.findall(each.text)]
    for column in cells.values():
        texts = [str(each.number) for each in column]
        thousands = [found[1] for found in map(_THOUSANDS.fullmatch, texts) if found]
        if len(thousands) > 1 and any(re.fullmatch(r"[1-9]\d\d", text) for text in texts):
            groups += thousands
    return marks | {"point" if mark == "," else "comma" for mark in groups}


def _is_fraction(cell: Cell) -> bool:
    """In a column that is not used, `1.2` may be a section's number, but `1,2` is a value."""
    return isinstance(cell, str) and bool(re.fullmatch(r"-?\d+,\d+|-?0\.\d+", cell))


def column_values(
    draft: MappingDraft,
    column: ColumnSpec,
    rows: Sequence[int],
    cells: Sequence[Written],
    mark: DecimalMark,
    length: float | None,
) -> Floats:
    grid, index = draft.grid, draft.indices[column.key]
    # A worksheet's cell that shows 50 % holds 0.5.
    stored = grid.sheet is not None and all(
        isinstance(each.number, float) and each.number <= 1 for each in cells
    )
    scales = {"": _scale(draft, column, draft.unit(column), length, stored)}
    values = np.empty(len(rows))
    for at, (row, cell) in enumerate(zip(rows, cells, strict=True)):
        if column.blank is not None and NO_VALUE.fullmatch(str(cell.number)):
            values[at] = column.blank
            continue
        if cell.unit not in scales:
            if (unit := column.quantity.parse(cell.unit)) is None:
                cause = f'"{cell.unit}" is not a unit of {column.quantity.name}'
                raise grid.error(cause, row, index)
            scales[cell.unit] = _scale(draft, column, unit, length, False)
        scale, limit = scales[cell.unit]
        value = to_number(cell.number, mark)
        if value is None or not abs(value * scale) < LARGEST_VALUE:
            name = cell_range(*grid.in_file([row], [index])) if grid.sheet else None
            cause = _why_not_a_number(cell.number, column.label, name)
            if not column.required and NO_VALUE.fullmatch(str(cell.number)):
                flag = f"--column {column.key}=none to read the table without that column"
                raise NeedsMapping(cause, flag, draft, grid.place(row, index))
            raise grid.error(cause, row, index)
        if column.sign == "non-negative" and -_ROUNDING < value * scale < 0:
            value = 0.0
        if (value < 0 and column.sign != "any") or (value == 0 and column.sign == "positive"):
            rule = "be above zero" if column.sign == "positive" else "not be negative"
            raise grid.error(f"the {column.label} must {rule}, but is {value:g}", row, index)
        if value * scale > limit:
            raise grid.error(f"the span fraction {value:g} lies beyond the tip", row, index)
        values[at] = value * scale
    return values


def _scale(
    draft: MappingDraft,
    column: ColumnSpec,
    unit: tuple[str, float],
    length: float | None,
    stored: bool,
) -> tuple[float, float]:
    """The factor to SI, and the largest value that is possible."""
    name, scale = unit
    if column.cyclic and draft.measure(column) == "range":
        scale /= 2
    if column.quantity is not SPAN or name not in FRACTIONS:
        return scale, math.inf
    if length is None:
        raise NeedsLength(draft.grid.file)
    return (length if stored and name == "%" else scale * length), 1.001 * length


def _why_not_a_number(cell: Cell, label: str, name: str | None) -> str:
    if cell == "":
        return f"the {label} is missing; the row is incomplete or cut off"
    if ERROR_VALUE.fullmatch(text := str(cell)):
        label += f" in cell {name}" if name else ""
        if text.startswith("="):
            return (
                f"the {label} is the formula {text[:40]}, whose value is not saved; open the "
                "file in a spreadsheet program and save it again"
            )
        return f"the {label} is the error value {text}; correct the cell in the spreadsheet"
    size = to_number(cell) or to_number(cell, "comma") or math.inf
    if is_number(cell) and size < LARGEST_VALUE:
        return f'the {label} "{cell}" has a different decimal mark from the other values'
    if re.fullmatch(r"\d+ ?[x×*] ?[\d.,]+ ?\w*", text):
        return f'the {label} "{text}" is not one number; write the total, or use a quantity column'
    return f'the {label} "{text[:40]}" is not a finite number'
