"""The separate tables on one sheet or in one text: one under another, or side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, pairwise

from solver.formats.tables.columns import ANY_POSITION, EXACT, match_score, parse_heading
from solver.formats.tables.grid import SPACES, CellGrid, Remark, cell_range
from solver.formats.tables.header import is_comment
from solver.formats.tables.numbers import Cell, is_value, shown, to_number
from solver.formats.tables.quantities import is_scale, is_unit
from solver.formats.tables.vocabulary import words_of

_HEADING_ROWS = 5
_ROWS_JUDGED = 500
_MAX_TABLES = 500


def tables_in(grid: CellGrid) -> list[CellGrid]:
    """Each table with its own titles and notes; or the grid itself, if it holds only one."""
    tables = [
        table
        for band in _stacked(grid, across=True)
        for strip in _side_by_side(band)
        for part in _stacked(strip)
        for table in ([part] if part is strip else _side_by_side(part))
    ]
    return [group for table in tables for group in _by_direction(table)]


def table_title(table: CellGrid) -> str:
    """The text nearest above the table's headings, which is all that tells two tables apart."""
    above = range(next(iter(heading_rows(table)), (0, 0))[0])
    return table.remark(above[-1]).text.lstrip("#!% ") if above else ""


def table_cells(table: CellGrid) -> str:
    """The range of the headings and what is below them, such as `F2:G6`."""
    rows = range(next(iter(heading_rows(table)), (0, 0))[0], len(table.rows))
    filled = {at for row in rows[:_ROWS_JUDGED] for at in _filled(table.rows[row])}
    return cell_range(*table.in_file([rows[0], rows[-1]], filled))


def heading_rows(grid: CellGrid) -> list[tuple[int, int]]:
    """For each table, the row of its headings and its first row of values."""
    found: list[tuple[int, int]] = []
    words: list[int] = []
    wordy = [row for row in grid.rows_of_words if not _has_values(grid, grid.rows[row])]
    for row, following in pairwise([*wordy, len(grid.rows)]):
        words.append(row)
        if following == (start := row + 1):
            continue
        if sum(map(is_value, grid.rows[start])) > 1 and len(found) < _MAX_TABLES:
            ranks = {at: _heading_rank(grid, at, start) for at in words[-_HEADING_ROWS:]}
            best = max(ranks, key=lambda at: (ranks[at], at))
            # Amid a table, unknown words with no blank line above are a faulty row.
            apart = not found or any(_follows_blank(grid, at) for at in words)
            if ranks[best] > (0 if apart else 1):
                found.append((best, start))
        words = []
    return found


def _has_values(grid: CellGrid, cells: Sequence[Cell]) -> bool:
    if is_comment(cells):
        return False
    if grid.delimiter == SPACES:
        return 2 * sum(map(is_value, cells)) >= len(cells)
    if not any(map(is_value, cells)):
        return False
    if "" in cells and any(
        _is_headings(list(run)) for _, run in groupby(cells[:200], lambda c: c == "")
    ):
        return False  # The values are notes beside the headings.
    filled = (cell for cell in cells if cell != "")
    return len(cells) == 1 or not all(is_unit(str(c)) or is_scale(str(c)) for c in filled)


def _is_headings(cells: Sequence[Cell]) -> bool:
    return len(cells) > 1 and not any(map(is_value, cells)) and any(map(_names_position, cells))


@lru_cache(maxsize=4096)
def _names_position(cell: Cell) -> bool:
    return isinstance(cell, str) and match_score(ANY_POSITION, parse_heading(cell)) >= EXACT


def _heading_rank(grid: CellGrid, row: int, start: int) -> int:
    """Above zero for a row that names the values of the row `start`."""
    cells = [str(cell) for cell in grid.rows[row][:200]]
    over = [cell for at, cell in enumerate(cells) if cell and is_value(grid.cell(start, at))]
    if len(over) < 2:
        return 0
    named = [cell for cell in cells if not is_unit(cell.strip("[]()"))]
    if any(map(_names_position, named)):
        return 3
    if sum(parse_heading(cell).unit is not None for cell in named) > 1:
        return 2
    below = grid.rows[start : start + 2]
    plain = len(below) == 2 and all(is_value(each[at]) for each in below for at in _filled(each))
    digits = any(cell[0].isdigit() for cell in over)
    return int(plain and grid.delimiter != SPACES and len(set(over)) == len(over) and not digits)


def _filled(cells: Sequence[Cell]) -> list[int]:
    return [at for at, cell in enumerate(cells) if cell != ""]


def _part(
    grid: CellGrid, rows: Iterable[int], columns: range | None = None, shared: Sequence[Remark] = ()
) -> CellGrid:
    kept = {}
    for row in rows:
        cells = list(grid.rows[row][columns.start : columns.stop] if columns else grid.rows[row])
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept[grid.lines[row]] = cells
    return replace(
        grid,
        rows=list(kept.values()),
        lines=list(kept),
        first_column=grid.first_column + (columns.start if columns else 0),
        shared=[*(replace(each, shared=True) for each in shared), *grid.shared],
    )


def _stacked(grid: CellGrid, across: bool = False) -> list[CellGrid]:
    """With `across`, only at blank lines, which no table beside these can run through."""
    found = heading_rows(grid)
    tops, titles = [0], 0
    for before, after in pairwise(found):
        top = _top_of(grid, before[1], after[0])
        if (_follows_blank(grid, top) or not across) and not _continues(grid, before, after, top):
            tops.append(top)
            titles = titles or after[0] - top
    if len(tops) == 1:
        return [grid]
    # The first table has as many title lines of its own as the next; those above are for all.
    tops[0] = max(found[0][0] - titles, 0)
    end = len(grid.rows)
    while not _has_values(grid, grid.rows[end - 1]):
        end -= 1
    while end < len(grid.rows) and not _follows_blank(grid, end):
        end += 1
    shared = [grid.remark(row) for row in (*range(tops[0]), *range(end, len(grid.rows)))]
    return [_part(grid, range(*ends), shared=shared) for ends in pairwise([*tops, end])]


def _follows_blank(grid: CellGrid, row: int) -> bool:
    return grid.lines[row] > grid.lines[row - 1] + 1


def _top_of(grid: CellGrid, start: int, heading: int) -> int:
    """The first title row of the table at `heading`, which is under the values from `start`."""
    leading = next(at for at, cell in enumerate(grid.rows[start]) if is_value(cell))
    last = max(
        row
        for row in range(start, heading)
        if is_value(grid.cell(row, leading)) and sum(map(is_value, grid.rows[row])) > 1
    )
    between = range(last + 1, heading + 1)
    words = (row for row in between if not _has_values(grid, grid.rows[row]))
    return next((row for row in between if _follows_blank(grid, row)), None) or next(words)


def _continues(grid: CellGrid, before: tuple[int, int], after: tuple[int, int], top: int) -> bool:
    """Whether the headings are only repeated, as at the top of a new page."""
    if top != after[0] or grid.rows[before[0]] != grid.rows[after[0]]:
        return False
    at = next((at for at, cell in enumerate(grid.rows[top]) if _names_position(cell)), 0)
    cells = (grid.cell(row, at) for row in (before[1], top - 1, after[1]))
    first, last, following = (to_number(cell) or to_number(cell, "comma") or 0.0 for cell in cells)
    return (following - last) * (last - first) >= 0


def _side_by_side(grid: CellGrid) -> list[CellGrid]:
    if grid.delimiter == SPACES or not (found := heading_rows(grid)):
        return [grid]
    top = found[0][0]
    judged = [cells for cells in map(_filled, grid.rows[top : top + _ROWS_JUDGED]) if cells[1:]]
    filled = {at for cells in judged for at in cells}
    width = max(map(len, grid.rows))
    runs = [list(run) for used, run in groupby(range(width), filled.__contains__) if used]
    pieces = [piece for run in runs for piece in _at_repeats(grid, top, range(run[0], run[-1] + 1))]
    if len(pieces) < 2:
        return [grid]
    tables, notes = _grouped_pieces(grid, found[0], pieces)
    if not tables or (len(tables) == 1 and not notes):
        return [grid]
    starts = sorted(each.start for each in (*tables, *notes))
    strips = {a: range(0 if a == starts[0] else a, b) for a, b in pairwise([*starts, width])}
    # A line with text over the first table alone is the sheet's title.
    second = tables[1].start if len(tables) > 1 else width
    above = [row for row in range(top) if len(grid.rows[row]) <= second and len(tables) > 1]
    rows = [row for row in range(len(grid.rows)) if row not in above]
    shared = [grid.remark(row) for row in above]
    for piece in notes:
        beside = _part(grid, rows, strips[piece.start])
        shared += [beside.remark(row) for row in range(min(len(beside.rows), _ROWS_JUDGED))]
    return [_part(grid, rows, strips[each.start], shared) for each in tables]


def _at_repeats(grid: CellGrid, top: int, columns: range) -> list[range]:
    """Tables that touch, as in `z, flap, z, edge`, part where the first heading comes again."""
    names = [shown(grid.cell(top, at)).casefold() for at in columns]
    starts = [at for at, name in zip(columns, names, strict=True) if name == names[0]]
    pieces = [range(*ends) for ends in pairwise([*starts, columns.stop])]
    whole = all(len(each) > 1 and _has_position(grid, top, each) for each in pieces)
    return pieces if names[0] and whole else [columns]


def _has_position(grid: CellGrid, row: int, columns: range) -> bool:
    return any(_names_position(grid.cell(row, at)) for at in columns)


def _grouped_pieces(
    grid: CellGrid, first: tuple[int, int], pieces: list[range]
) -> tuple[list[range], list[range]]:
    """The columns of each table, and those of notes. A blank column may lie within a table."""
    top, start = first
    tables: list[range] = []
    notes: list[range] = []
    open_table = placed = False
    for piece in pieces:
        part = _part(grid, range(min(len(grid.rows), top + _ROWS_JUDGED)), piece)
        own = heading_rows(part)
        has_position = bool(own) and _has_position(part, own[0][0], range(len(piece)))
        heads = [grid.cell(row, at) for row in range(top, start) for at in piece]
        in_line = any(heads) and not any(map(is_value, heads)) and not _lists_settings(part)
        if in_line and open_table and not (has_position and placed):
            tables[-1] = range(tables[-1].start, piece.stop)
            placed = placed or has_position or _has_position(grid, top, piece)
        elif own or in_line:
            tables.append(piece)
            open_table, placed = in_line, has_position or _has_position(grid, top, piece)
        else:
            notes.append(piece)
            open_table = False
    return tables, notes


def _lists_settings(part: CellGrid) -> bool:
    """Whether each value stands beside its name, under headings such as `Parameter, Value`."""
    words = {word for row in part.rows[:3] for cell in row for word in words_of(str(cell))}
    return "value" in words and all(sum(map(is_value, row)) < 2 for row in part.rows)


def _by_direction(grid: CellGrid) -> list[CellGrid]:
    """Rows that are grouped under the lines `Flap` and `Edge` are tables that share headings."""
    found = heading_rows(grid)
    if len(found) != 1 or len(grid.rows) > _ROWS_JUDGED:
        return [grid]
    top, start = found[0]
    labels = [
        row
        for row in range(top + 1, len(grid.rows) - 1)
        if len(_filled(grid.rows[row])) == 1
        and len(words_of(grid.remark(row).text) & {"flap", "edge"}) == 1
        and sum(map(is_value, grid.rows[row + 1])) > 1
    ]
    if len(labels) < 2 or labels[0] != start - 1:
        return [grid]
    shared = [grid.remark(row) for row in range(top)]
    return [
        _part(grid, [label, *range(top, labels[0]), *range(label + 1, end)], shared=shared)
        for label, end in pairwise([*labels, len(grid.rows)])
    ]
