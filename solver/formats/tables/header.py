"""Where a table's headings, units and rows lie among its titles and notes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, islice, zip_longest

from solver.core.errors import InputError
from solver.formats.tables.columns import (
    EXACT,
    Heading,
    TableSpec,
    match_columns,
    match_score,
    parse_heading,
)
from solver.formats.tables.grid import SPACES, CellGrid, split_line
from solver.formats.tables.numbers import Cell, is_number, is_value, shown
from solver.formats.tables.quantities import SCALE, differ, is_scale, is_unit

_MAX_TITLE_ROWS, _MAX_TITLE_CELLS = 300, 4000
_CELLS_JUDGED = 64
_SUBSCRIPTED = re.compile(r"[a-z]_[a-z]+")
"""Over a row of units, `x_cm` is a centre of mass and not in centimetres."""
_STAMP = re.compile(r"\d+[-:/.]\d+[-:/.]\d")


@dataclass(frozen=True)
class Header:
    """`row` is None for a table with no headings. Data begins at the grid's row `start`.

    `rows` are all those that the headings were read from.
    """

    headings: tuple[Heading, ...]
    row: int | None
    start: int
    rows: tuple[int, ...] = ()


def is_comment(cells: Sequence[Cell]) -> bool:
    first = cells[0]
    if not isinstance(first, str) or not first.startswith(("#", "!", "//", "%")):
        return False
    numbered = len(cells) > 1 and first[0] == "#" and first[1:].isdigit()
    return not (numbered or is_number(first))


def _numeric_share(cells: Sequence[Cell]) -> float:
    filled = list(islice((cell for cell in cells if cell != ""), _CELLS_JUDGED))
    return sum(is_number(cell) or bool(_STAMP.match(str(cell))) for cell in filled) / len(filled)


def find_header(grid: CellGrid, spec: TableSpec | None = None) -> Header:
    """The row that names most of the spec's columns, or else the words above the numbers."""
    start = _first_numbers(grid)
    row = _best_named_row(grid, spec, start) if spec else None
    if row is None and spec and start is not None:
        row = _row_above(grid, start, max(map(len, grid.rows[start : start + 3])))
    if row is not None:
        following = range(row + 1, min(len(grid.rows), row + _MAX_TITLE_ROWS))
        start = next((index for index in following if _holds_data(grid, index)), None)
    if start is None:
        place = grid.sheet and f'sheet "{grid.sheet}"'
        raise InputError("contains no rows of numbers", file=grid.file, place=place)
    width = max(map(len, grid.rows[start : start + 3]))
    if row is None and spec is None:
        row = _row_above(grid, start, width)
    if row is None:
        width = max(map(len, grid.rows[start : start + _MAX_TITLE_ROWS]))
        return Header((Heading("", ""),) * width, None, start)
    width = len(grid.rows[start]) if grid.delimiter == SPACES else width
    headings, rows = _stacked(grid, row, start, width, spec)
    # Upward, since a row of symbols such as `s` and `m` may stand above the units.
    for index in reversed(range(rows[-1] + 1, start)):
        cells = _heading_cells(grid, index, width, None)
        merged = _with_row_below(headings, cells)
        if merged != headings or _are_units(cells) or _numbers_the_columns(grid, index):
            rows.append(index)
        headings = merged
    if spec and grid.delimiter not in (",", SPACES):  # There, a further cell is a split number.
        headings += [Heading("", "")] * (width - len(headings))
    return Header(tuple(headings), row, start, tuple(sorted(rows)))


def _stacked(
    grid: CellGrid, row: int, start: int, width: int, spec: TableSpec | None
) -> tuple[list[Heading], list[int]]:
    """The headings, and the rows of them; `Stiffness` merged over `Flap` and `Edge` is two."""
    ways = [([parse_heading(text) for text in _heading_cells(grid, row, width, spec)], [row])]
    if spec is None or grid.delimiter == SPACES:
        return ways[0]
    for top in (row, row - 1):
        if top >= 0 and top + 1 < start and len(grid.rows[top]) > 1:
            upper, lower = (_heading_cells(grid, at, width, None) for at in (top, top + 1))
            groups: Iterator[str] = accumulate(
                upper + [""] * len(lower), lambda last, cell: cell or last
            )
            if _are_units(lower):  # After a name, a bare `in` would not read as inches.
                lower = [f"[{cell}]" if cell == "in" else cell for cell in lower]
            pairs = zip_longest(upper, lower, fillvalue="")
            texts = [
                f"{group} {low}" if low else up
                for group, (up, low) in zip(groups, pairs, strict=False)
            ]
            ways.append(([parse_heading(text.strip()) for text in texts], [top, top + 1]))
    return max(ways, key=lambda way: _clearly_named(spec, way[0]))


def _clearly_named(spec: TableSpec, headings: Sequence[Heading]) -> int:
    return sum(len(found) == 1 for found in match_columns(spec, headings).values())


def _holds_data(grid: CellGrid, row: int) -> bool:
    cells = [cell for cell in grid.rows[row] if cell != ""]
    if is_comment(grid.rows[row]) or _numbers_the_columns(grid, row):
        return False
    if _gives_scales(grid, row):
        return False
    if _numeric_share(cells) == 1:
        return True
    if all(is_unit(str(cell).strip("[]()")) for cell in cells):
        return False
    # A value that is mistyped still makes a row, which is then refused by its line.
    texts = [text for cell in cells if not (is_unit(text := shown(cell)) or is_scale(text))]
    mistyped = sum(text[0].isdigit() and not text.startswith("10^") for text in texts)
    return any(map(is_number, cells)) or any(map(is_value, texts)) or mistyped > 1


def _gives_scales(grid: CellGrid, row: int) -> bool:
    """A row of `1e6` alone could be values, unless it leaves the first column empty."""
    cells = [f"{cell:g}" if isinstance(cell, float) else cell for cell in grid.rows[row]]
    if not all(is_scale(cell) or cell in ("", "-", "1") for cell in cells):
        return False
    below = grid.rows[row + 1] if row + 1 < len(grid.rows) else []
    first = next((at for at, cell in enumerate(below) if is_number(cell)), 0)
    return grid.cell(row, first) == "" or any(cell and not is_number(cell) for cell in cells)


def _numbers_the_columns(grid: CellGrid, row: int) -> bool:
    cells = [shown(cell).strip("()（）") for cell in grid.rows[row] if cell != ""]
    counting = cells == [str(number) for number in range(1, len(cells) + 1)]
    return counting and len(cells) > 3 and row + 1 < len(grid.rows)


def _first_numbers(grid: CellGrid) -> int | None:
    """The start of the first long run of rows of numbers, or else of the longest one."""
    runs: list[list[int]] = [[]]
    for index, cells in enumerate(grid.rows[: 2 * _MAX_TITLE_ROWS]):
        if is_comment(cells):
            continue
        if _numeric_share(cells) < 0.5:
            runs.append([])
        elif len(runs[-1]) < 3 and runs[-1] and len(cells) > len(grid.rows[runs[-1][-1]]):
            runs.append([index])
        else:
            runs[-1].append(index)
        if len(runs[-1]) >= 30:
            break
    longest = max(runs, key=len)
    if not longest:
        return None
    start = longest[0]
    while start and (_numeric_share(grid.rows[start - 1]) == 1 or _is_like_next(grid, start - 1)):
        start -= 1
    return start


def _is_like_next(grid: CellGrid, row: int) -> bool:
    """Whether a row has values where the next has, whatever words stand beside them."""
    below = [at for at, cell in enumerate(grid.rows[row + 1][:_CELLS_JUDGED]) if is_number(cell)]
    alike = len(below) > 1 and all(is_value(grid.cell(row, at)) for at in below)
    return alike and _holds_data(grid, row)


def _best_named_row(grid: CellGrid, spec: TableSpec, numbers: int | None) -> int | None:
    best, most = None, min(2, len(spec.columns)) - 1
    width = 0 if numbers is None else len(grid.rows[numbers])
    examined = 0
    for index, cells in enumerate(grid.rows[:_MAX_TITLE_ROWS]):
        if examined < _MAX_TITLE_CELLS and _numeric_share(cells) < 0.5:
            examined += len(cells)
            headings = [parse_heading(text) for text in _heading_cells(grid, index, width, spec)]
            if index + 1 < len(grid.rows) and not _holds_data(grid, index + 1):
                below = _heading_cells(grid, index + 1, width, None)
                if _are_units(below) and all(
                    grid.cell(index, at) for at, c in enumerate(below) if c
                ):
                    headings = _with_row_below(headings, below)
            named = match_columns(spec, headings).keys()
            # A row of settings, such as `direction, N, m`, may name as many but not those needed.
            count = len(named) + len(spec.columns) * (len(named) > 1 and spec.is_met_by(named))
            if count > most:
                best, most = index, count
    return best


def _row_above(grid: CellGrid, start: int, width: int) -> int | None:
    filled = sum(cell != "" for cell in grid.rows[start])
    for row in range(start - 1, max(start - 4, -1), -1):
        cells = [cell for cell in _heading_cells(grid, row, width, None) if cell]
        if cells and row and _are_units(cells) and len(grid.rows[row - 1]) >= len(cells) / 2:
            continue
        if len(cells) > filled / 2:
            return row
    return None


def _are_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    count = sum(is_unit(cell.strip("[]()（）")) or cell[0] in "[(" for cell in filled)
    return count > len(filled) / 2 or (count > 0 and len(filled) == 2)


def _with_row_below(headings: list[Heading], cells: list[str]) -> list[Heading]:
    """Adds a row of units, or the units and the range or amplitude of a second heading row."""
    units, merged = _are_units(cells), list(headings)
    for index, (heading, cell) in enumerate(zip(headings, cells, strict=False)):
        below = Heading(cell, "", cell) if is_unit(cell) else parse_heading(cell)
        text = f"{heading.text} {cell}".strip()
        if is_scale(cell):
            merged[index] = replace(heading, text=text).scaled(re.findall(SCALE, cell)[0])
        elif cell and heading.unit is None and (below.unit or units):
            unit = below.unit or cell.strip("[]()（）")
            whole = parse_heading(f"{heading.name} [{unit}]")  # A unit shows what a power scales.
            whole = whole if is_unit(unit) else replace(heading, unit=unit or None)
            merged[index] = replace(whole, text=text).scaled(heading.scale)
        elif units and below.unit and heading.unit and _SUBSCRIPTED.fullmatch(heading.text):
            merged[index] = Heading(text, heading.text, below.unit)
        elif units and below.unit and heading.unit and differ(heading.unit, below.unit):
            # No quantity has such a unit, so the user is asked.
            merged[index] = replace(heading, text=text, unit=f"{heading.unit} or {below.unit}")
        if below.measure and not heading.measure:
            merged[index] = replace(merged[index], text=text, name=f"{heading.name} {below.name}")
    return merged


def _heading_cells(grid: CellGrid, row: int, width: int, spec: TableSpec | None) -> list[str]:
    cells = [f"{cell:g}" if isinstance(cell, float) else cell for cell in grid.rows[row]]
    if grid.delimiter != SPACES or (len(cells) == width and not is_comment(cells)):
        return cells
    line = grid.raw[grid.lines[row] - 1].lstrip("#!% \t").rstrip()
    words = split_line(line, SPACES)
    ways = (
        re.split(r"\s*\t\s*|\s{2,}", line),
        re.split(r"(?<=[\])）])\s+(?![\[(])", line),
        _grouped(line, spec),
        words,
    )
    return next((way for way in ways if len(way) == width), words)


def _grouped(line: str, spec: TableSpec | None) -> list[str]:
    """Joins the words that together are one unit or one known heading."""
    words, groups = re.findall(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?|\S+", line[:2000]), []
    while words:
        size = next((n for n in (4, 3, 2) if _is_whole(" ".join(words[:n]), spec)), 1)
        groups.append(" ".join(words[:size]))
        words = words[size:]
    return groups


def _is_whole(text: str, spec: TableSpec | None) -> bool:
    if spec is None:
        return is_unit(text)
    heading = parse_heading(text)
    if heading.unit and not text.rstrip("])").endswith(heading.unit):
        return False
    return any(match_score(column, heading) >= EXACT for column in spec.columns)
