"""Which of the rows under a table's headings hold its values, and which are notes."""

import math
import re

from solver.formats.tables.grid import SPACES
from solver.formats.tables.header import is_comment
from solver.formats.tables.mapping import MappingDraft
from solver.formats.tables.numbers import Cell, is_number, is_value, to_number
from solver.formats.tables.quantities import TEXT
from solver.formats.tables.vocabulary import words_of

SUMMARY = re.compile(
    r"\W*(?:(?:(?:grand |sub)?totals?|totalt|sum|summe|max|maximum|min|minimum|mean|average"
    r"|mittelwert|i alt|insgesamt)\b|total\w*|gesamt|samlet|[Σ∑]|合计|总|小计|共计|最大|最小|平均)",
    re.IGNORECASE,
)
_NOTE = re.compile(r"(?:notes?|source|quelle|kilde)\b|anmerk|hinweis|bemærk|注|备注|说明", re.I)


def data_rows(draft: MappingDraft) -> list[int]:
    """A row that is left out here is listed in the table's account."""
    grid, header = draft.grid, draft.header
    repeated = [] if header.row is None else grid.rows[header.row : header.start]
    rows = [
        row
        for row in range(header.start, len(grid.rows))
        if not _is_commented_out(draft, row) and grid.rows[row] not in repeated
    ]
    rows = _before_appendix(draft, rows)
    while len(rows) > 1 and (_is_note(draft, rows[-1]) or _is_bare_total(draft, rows)):
        rows.pop()
    if draft.spec.ordered_by:  # The order of the rows shows that a label starts no new table.
        rows = [row for row in rows if row == rows[-1] or not _is_label(draft, row)]
    width = len(header.headings)
    for row in rows:
        extra = grid.rows[row][width:]
        if extra and grid.delimiter in (",", SPACES) and is_number(extra[0]):
            cause = f"has {len(grid.rows[row])} values under {width} headings"
            raise grid.error(f"{cause}; is a number split by a comma or a space?", row, width)
    if len(rows) < draft.spec.min_rows:
        cause = f"a {draft.spec.name} needs at least {draft.spec.min_rows} rows"
        raise grid.error(cause, header.start)
    return rows


def _numeric(draft: MappingDraft) -> list[int]:
    return [draft.indices[c.key] for c in draft.columns if c.quantity is not TEXT]


def _first_cell(draft: MappingDraft, row: int) -> tuple[int, Cell]:
    return next((at, cell) for at, cell in enumerate(draft.grid.rows[row]) if cell != "")


def _is_commented_out(draft: MappingDraft, row: int) -> bool:
    """`#3` is a row's number, except in a column of values."""
    cells = draft.grid.rows[row]
    if not (isinstance(cells[0], str) and cells[0].startswith(("#", "!", "//", "%"))):
        return False
    return is_comment(cells) or (0 in _numeric(draft) and not is_number(cells[0]))


def _is_label(draft: MappingDraft, row: int) -> bool:
    cells = draft.grid.rows[row]
    if len(cells) - cells.count("") > 1:
        return False
    return str(cells[-1])[0].isalpha() and not is_value(cells[-1])


def _before_appendix(draft: MappingDraft, rows: list[int]) -> list[int]:
    """Without what follows a blank line and a word, provided that none of it could be a row."""
    grid, numeric = draft.grid, [c for c in draft.columns if c.quantity is not TEXT]
    needed = [draft.indices[c.key] for c in numeric if c.required and c.blank is None]
    end = len(rows)
    while end and not all(is_value(grid.cell(rows[end - 1], index)) for index in needed):
        end -= 1
    if not 0 < end < len(rows) or grid.lines[rows[end]] == grid.lines[rows[end] - 1] + 1:
        return rows
    at, first = _first_cell(draft, rows[end])
    in_text_column = any(draft.indices[c.key] == at for c in draft.columns if c not in numeric)
    is_words = str(first)[0].isalpha() and not _is_all_but_placed(draft, rows[end])
    return rows[:end] if is_words and not in_text_column else rows


def _is_all_but_placed(draft: MappingDraft, row: int) -> bool:
    """Whether a row such as `Tip, 8, 2.5e5, 1.5e6` has a value for everything but its position."""
    first = str(_first_cell(draft, row)[1])
    others = [at for at in _numeric(draft) if at != draft.indices.get("position")]
    if SUMMARY.match(first) or not all(is_value(draft.grid.cell(row, at)) for at in others):
        return False
    return len(others) > 1 or words_of(first) - {"blade"} in ({"tip"}, {"root"})


def _is_note(draft: MappingDraft, row: int) -> bool:
    """Words after the table, as against a last row with a fault in it."""
    grid, indices = draft.grid, _numeric(draft)
    numbers = sum(is_value(grid.cell(row, index)) for index in indices)
    at, first = _first_cell(draft, row)
    if is_value(first):
        words = sum(not is_number(cell) for cell in grid.rows[row])
        return not numbers or (grid.delimiter == SPACES and numbers < len(indices) and words > 2)
    if SUMMARY.match(str(first)) or _NOTE.match(str(first)):
        # `Max chord` may be the name of a station.
        return numbers < len(indices) or bool(SUMMARY.fullmatch(str(first).strip(" :：")))
    apart = grid.lines[row] > grid.lines[row - 1] + 1 or not any(map(is_value, grid.rows[row - 1]))
    if not numbers:
        cut_off = at not in indices and at in draft.indices.values() and str(first).isalnum()
        garbled = re.fullmatch(r"[-+.,\deE]*", str(first)) and re.search(r"\d", str(first))
        mistyped = sum(str(grid.cell(row, index))[:1].isdigit() for index in indices) > 1
        return not (garbled or mistyped or (cut_off and not apart))
    if grid.delimiter != SPACES and _is_all_but_placed(draft, row):
        return False
    wordy = str(first).endswith((":", "：")) or len(grid.rows[row]) > len(draft.header.headings)
    return at in indices and not str(first)[0].isdigit() and (apart or wordy)


def _is_bare_total(draft: MappingDraft, rows: list[int]) -> bool:
    """A last row with no position, whose every value is the sum of its column."""
    grid, at = draft.grid, draft.indices.get("position")
    if at is None or grid.cell(rows[-1], at) != "":
        return False

    def value(row: int, column: int) -> float:
        cell = grid.cell(row, column)
        return to_number(cell) or to_number(cell, "comma") or 0.0

    filled = [column for column, cell in enumerate(grid.rows[rows[-1]]) if cell != ""]
    sums = ((value(rows[-1], c), sum(value(row, c) for row in rows[:-1])) for c in filled)
    return all(total and math.isclose(total, summed, rel_tol=1e-3) for total, summed in sums)
