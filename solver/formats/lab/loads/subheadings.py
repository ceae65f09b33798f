"""A row of headings such as `m=4, m=10, m=14`, under or over the names of the moments."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from solver.formats.lab.loads.bounds import Rewritten
from solver.formats.lab.loads.statements import statements_in
from solver.formats.tables.account import Region
from solver.formats.tables.columns import ANY_POSITION, EXACT, match_score, parse_heading
from solver.formats.tables.grid import SPACES, CellGrid
from solver.formats.tables.numbers import Cell, is_value, shown
from solver.formats.tables.quantities import MOMENT
from solver.formats.tables.titles import units_given

_ROWS_SEARCHED = 100
_LONGEST_CELL = 30


def with_subheadings(sheet: CellGrid) -> Rewritten:
    """With each such N or m in the heading of its own column, and without their row."""
    rows, dropped = list(sheet.rows), []
    for row, cells in enumerate(sheet.rows[: _ROWS_SEARCHED * (sheet.delimiter != SPACES)]):
        if not (columns := _differing(cells)) or _names_position(cells):
            continue
        near = (at for at in (row - 1, row + 1) if 0 <= at < len(rows))
        if (names := next((at for at in near if _names_position(rows[at])), None)) is None:
            continue
        others = (shown(cell) for at, cell in enumerate(cells) if at not in columns)
        below = max(map(len, sheet.rows[max(row, names) + 1 :][:3]), default=0)
        if max(columns) >= below or any(map(statements_in, others)):
            continue  # A title that its commas have cut into cells.
        width = max(len(cells), len(rows[names]))
        own = [shown(sheet.cell(row, at)) for at in range(width)]
        named = [shown(rows[names][at]) if at < len(rows[names]) else "" for at in range(width)]
        # The upper of the two rows has merged cells, which hold their text only in the first.
        if names < row:
            named = _merged(named)
        else:
            own = _merged([text * (at in columns) for at, text in enumerate(own)])
        unit = _unit_above(sheet, min(row, names))
        rows[names] = [_joined(*pair, unit) for pair in zip(own, named, strict=True)]
        dropped.append(row)
    if not dropped:
        return Rewritten(sheet, [], [])
    kept = [row for row in range(len(rows)) if row not in dropped]
    places = (sheet.in_file([row], range(len(sheet.rows[row]))) for row in dropped)
    regions = [Region(sheet.sheet, *place, "heading") for place in places]
    lines = [sheet.lines[row] for row in kept]
    return Rewritten(replace(sheet, rows=[rows[row] for row in kept], lines=lines), [], regions)


def _differing(cells: Sequence[Cell]) -> list[int]:
    """The cells that each state N, or each state m, if their values are not all the same."""
    short = {
        at: c
        for at, c in enumerate(cells[:200])
        if isinstance(c, str) and 1 < len(c) < _LONGEST_CELL
    }
    if len(short) < 2 or any(map(is_value, cells)):
        return []
    for key in ("exponent", "cycles"):
        said = {at: [s for s in statements_in(text) if s.key == key] for at, text in short.items()}
        values = {at: each[0].value for at, each in said.items() if each and not each[0].direction}
        if len(set(values.values())) > 1 and 0 not in values:
            return list(values)
    return []


def _names_position(cells: Sequence[Cell]) -> bool:
    headings = (parse_heading(cell) for cell in cells[:200] if isinstance(cell, str))
    return any(match_score(ANY_POSITION, heading) >= EXACT for heading in headings)


def _merged(texts: Sequence[str]) -> list[str]:
    filled: Iterator[str] = accumulate(texts, lambda last, text: text or last)
    return list(filled)


def _unit_above(sheet: CellGrid, row: int) -> str:
    texts = (sheet.remark(at).text for at in range(row))
    units = {MOMENT.parse(unit): unit for text in texts for unit in units_given(text)}
    units.pop(None, None)
    return next(iter(units.values())) if len(units) == 1 else ""


def _joined(own: str, name: str, unit: str) -> str:
    """A heading with further words is only recognised with its unit."""
    if not statements_in(own):
        return f"{name} {own}".strip()
    text = f"{name} {own}" if parse_heading(own).unit else f"{own} {name}"
    return text if parse_heading(text).unit or not unit else f"{text} [{unit}]"
