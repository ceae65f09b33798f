"""The one table reader: text, pasted text or a worksheet, to named columns in SI."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.numbers import DecimalMark
from solver.formats.limits import LARGEST_VALUE
from solver.formats.options import NO_OPTIONS, ImportOptions, NeedsChoice, NeedsLength
from solver.formats.tables.columns import EXACT, ColumnSpec, TableSpec, match_columns, match_score
from solver.formats.tables.grid import SPACES, CellGrid, text_grid
from solver.formats.tables.header import find_header, is_comment
from solver.formats.tables.mapping import MappingDraft, NeedsMapping, draft_mapping
from solver.formats.tables.numbers import Cell, decimal_evidence, is_number, shown, to_number
from solver.formats.tables.quantities import FRACTIONS, SPAN, TEXT
from solver.formats.tables.text import Source
from solver.formats.tables.workbook import is_workbook, read_sheets

_ROUNDING = 1e-12
"""How far below zero a computed zero may come out."""
_SUMMARY = re.compile(r"total|sum|note|source|gesamt|quelle|anmerk|hinweis|合计|总|注|备注", re.I)


@dataclass(frozen=True)
class ParsedTable:
    """`table[key]` is a column in SI. `notes` say what was assumed; `rows` index the grid."""

    draft: MappingDraft
    rows: Sequence[int]
    numbers: Mapping[str, Floats]
    texts: Mapping[str, tuple[str, ...]]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def __getitem__(self, key: str) -> Floats:
        return self.numbers[key]

    def __contains__(self, key: str) -> bool:
        return key in self.draft.indices

    def __len__(self) -> int:
        return len(self.rows)

    def get(self, key: str) -> Floats | None:
        return self.numbers.get(key)

    @property
    def remarks(self) -> list[str]:
        """The title and note rows around the table."""
        grid, header = self.draft.grid, self.draft.header
        around = [*grid.rows[: header.row or 0], *grid.rows[max(self.rows) + 1 :]]
        return [" ".join(str(cell) for cell in cells if cell != "") for cells in around]

    def error(self, row: int, key: str, cause: str) -> InputError:
        """An error that names the file, line and column of one value."""
        return self.draft.grid.error(cause, self.rows[row], self.draft.indices[key])


def read_table(
    source: Source,
    spec: TableSpec,
    options: ImportOptions = NO_OPTIONS,
    length: float | None = None,
) -> ParsedTable:
    """`length`, or else `options.length`, turns span fractions into metres."""
    return table_from(choose_grid(read_grids(source, options), spec), spec, options, length)


def read_grids(source: Source, options: ImportOptions = NO_OPTIONS) -> list[CellGrid]:
    """The one grid of a text, or a grid for each sheet of a workbook."""
    return read_sheets(str(source), options.sheet) if is_workbook(source) else [text_grid(source)]


def columns_named(grid: CellGrid, spec: TableSpec) -> set[str]:
    """The keys of the spec that the grid's headings name."""
    try:
        return set(match_columns(spec, find_header(grid, spec).headings))
    except InputError:
        return set()


def matches_spec(grid: CellGrid, spec: TableSpec) -> bool:
    """Whether the headings name every column that the spec needs."""
    named = columns_named(grid, spec)
    needed = {column.key for column in spec.columns if column.required}
    return bool(named) and needed <= named and bool(not spec.one_of or named & set(spec.one_of))


def choose_grid(grids: Sequence[CellGrid], spec: TableSpec) -> CellGrid:
    """The only sheet that holds such a table."""
    fitting = grids if len(grids) == 1 else [grid for grid in grids if matches_spec(grid, spec)]
    if len(fitting) == 1:
        return fitting[0]
    question = f"{'several sheets have' if fitting else 'no sheet clearly has'} a {spec.name}"
    names = {str(grid.sheet): str(grid.sheet) for grid in fitting or grids}
    raise NeedsChoice(question, "sheet", names, grids[0].file)


def table_from(
    grid: CellGrid,
    spec: TableSpec,
    options: ImportOptions = NO_OPTIONS,
    length: float | None = None,
) -> ParsedTable:
    draft = draft_mapping(grid, find_header(grid, spec), spec, options)
    draft.check_complete()
    rows = _data_rows(draft)
    cells = {key: [grid.cell(row, index) for row in rows] for key, index in draft.indices.items()}
    unused = [c.key for c in draft.columns if not c.required and set(cells[c.key]) == {""}]
    if unused:
        blanked = options.replace(columns=options.columns | dict.fromkeys(unused, "none"))
        return table_from(grid, spec, blanked, length)
    numeric = [column for column in draft.columns if column.quantity is not TEXT]
    marks = _decimal_marks(draft, rows, {column.key: cells[column.key] for column in numeric})
    length = length or options.length
    scales = {column.key: _scale(draft, column, cells[column.key], length) for column in numeric}
    numbers = {
        column.key: _values(draft, column, rows, marks[column.key], scales[column.key])
        for column in numeric
    }
    notes = _notes(draft, rows, marks)
    step = _direction(draft, rows, numbers[spec.ordered_by]) if spec.ordered_by else 1
    if step < 0:
        notes.append("The rows were in descending order, and were reversed.")
    texts = {key: tuple(map(shown, cells[key][::step])) for key in cells if key not in numbers}
    numbers = {key: values[::step].copy() for key, values in numbers.items()}
    return ParsedTable(draft, rows[::step], numbers, texts, tuple(notes))


def _data_rows(draft: MappingDraft) -> list[int]:
    grid, header = draft.grid, draft.header
    repeated = [] if header.row is None else grid.rows[header.row : header.start]
    rows = [
        row
        for row in range(header.start, len(grid.rows))
        if not is_comment(grid.rows[row]) and grid.rows[row] not in repeated
    ]
    rows = _before_appendix(draft, rows)
    while len(rows) > 1 and _is_note(draft, rows[-1]):
        rows.pop()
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


def _before_appendix(draft: MappingDraft, rows: list[int]) -> list[int]:
    """Without what follows a blank line and a word, provided that none of it could be a row."""
    grid, numeric = draft.grid, [c for c in draft.columns if c.quantity is not TEXT]
    needed = [draft.indices[c.key] for c in numeric if c.required and c.blank is None]
    end = len(rows)
    while end and not all(is_number(grid.cell(rows[end - 1], index)) for index in needed):
        end -= 1
    if not 0 < end < len(rows) or grid.lines[rows[end]] == grid.lines[rows[end] - 1] + 1:
        return rows
    at, first = next((at, cell) for at, cell in enumerate(grid.rows[rows[end]]) if cell != "")
    in_text_column = any(draft.indices[c.key] == at for c in draft.columns if c not in numeric)
    return rows[:end] if str(first)[0].isalpha() and not in_text_column else rows


def _is_note(draft: MappingDraft, row: int) -> bool:
    """Words after the table, as against a last row with a fault in it."""
    grid = draft.grid
    indices = [draft.indices[c.key] for c in draft.columns if c.quantity is not TEXT]
    numbers = sum(is_number(grid.cell(row, index)) for index in indices)
    at, first = next((at, cell) for at, cell in enumerate(grid.rows[row]) if cell != "")
    if is_number(first):
        words = sum(not is_number(cell) for cell in grid.rows[row])
        return not numbers or (grid.delimiter == SPACES and numbers < len(indices) and words > 2)
    if _SUMMARY.match(str(first)):
        return True
    apart = grid.lines[row] > grid.lines[row - 1] + 1 or not any(map(is_number, grid.rows[row - 1]))
    if not numbers:
        cut_off = at not in indices and at in draft.indices.values() and " " not in str(first)
        garbled = re.fullmatch(r"[-+.,\deE]*", str(first)) and re.search(r"\d", str(first))
        return not (garbled or (cut_off and not apart))
    wordy = str(first).endswith(":") or len(grid.rows[row]) > len(draft.header.headings)
    return at in indices and not str(first)[0].isdigit() and (apart or wordy)


def _decimal_marks(
    draft: MappingDraft, rows: Sequence[int], cells: Mapping[str, Sequence[Cell]]
) -> dict[str, DecimalMark]:
    """Each column's mark: its own evidence, or else that of the others."""
    if draft.options.decimal:
        return dict.fromkeys(cells, draft.options.decimal)
    evidence = {key: decimal_evidence(column) for key, column in cells.items()}
    proved = {mark for mark, _ in evidence.values() if mark}
    usual: DecimalMark = next(iter(proved)) if len(proved) == 1 else "point"
    for key, (_, doubtful) in evidence.items():
        if doubtful is None or len(proved) == 1:
            continue
        cell = str(cells[key][doubtful])
        if proved or "," in cell or draft.grid.delimiter not in (",", SPACES):
            readings = (f"{to_number(cell, mark):g}" for mark in ("point", "comma"))
            question = f'"{cell}" could be {" or ".join(readings)}'
            place = draft.grid.place(rows[doubtful], draft.indices[key])
            raise NeedsMapping(question, "--decimal point or --decimal comma", draft, place)
    return {key: mark or usual for key, (mark, _) in evidence.items()}


def _scale(
    draft: MappingDraft, column: ColumnSpec, cells: Sequence[Cell], length: float | None
) -> float:
    unit, scale = draft.unit(column)
    if column.cyclic and draft.measure(column) == "range":
        scale /= 2
    if column.quantity is SPAN and unit in FRACTIONS:
        if length is None:
            raise NeedsLength(draft.grid.file)
        # A worksheet's cell that shows 50 % holds 0.5.
        shown = unit == "%" and all(isinstance(cell, float) and cell <= 1 for cell in cells)
        scale = length if shown else scale * length
    return scale


def _values(
    draft: MappingDraft, column: ColumnSpec, rows: Sequence[int], mark: DecimalMark, scale: float
) -> Floats:
    grid, index = draft.grid, draft.indices[column.key]
    unit = draft.unit(column)[0]
    fraction = column.quantity is SPAN and unit in FRACTIONS
    values = np.empty(len(rows))
    for at, row in enumerate(rows):
        cell = grid.cell(row, index)
        if cell == "" and column.blank is not None:
            values[at] = column.blank
            continue
        value = to_number(cell, mark)
        if value is None:
            value = to_number(str(cell).removesuffix(unit).strip(), mark)
        if value is None or not abs(value * scale) < LARGEST_VALUE:
            raise grid.error(_why_not_a_number(cell, column.label), row, index)
        if column.sign == "non-negative" and -_ROUNDING < value * scale < 0:
            value = 0.0
        if (value < 0 and column.sign != "any") or (value == 0 and column.sign == "positive"):
            limit = "be above zero" if column.sign == "positive" else "not be negative"
            raise grid.error(f"the {column.label} must {limit}, but is {value:g}", row, index)
        if fraction and value * FRACTIONS[unit] > 1.001:
            raise grid.error(f"the span fraction {value:g} lies beyond the tip", row, index)
        values[at] = value * scale
    return values


def _why_not_a_number(cell: Cell, label: str) -> str:
    if cell == "":
        return f"the {label} is missing; the row is incomplete or cut off"
    if (
        is_number(cell)
        and (to_number(cell) or to_number(cell, "comma") or math.inf) < LARGEST_VALUE
    ):
        return f'the {label} "{cell}" has a different decimal mark from the other values'
    return f'the {label} "{str(cell)[:40]}" is not a finite number'


def _direction(draft: MappingDraft, rows: Sequence[int], values: Floats) -> int:
    steps = np.diff(values)
    direction = -1 if (steps < 0).sum() > (steps > 0).sum() else 1
    wrong = np.flatnonzero(steps * direction < 0)
    if wrong.size:
        key = str(draft.spec.ordered_by)
        before, after = (draft.grid.cell(rows[wrong[0] + n], draft.indices[key]) for n in (0, 1))
        cause = f"the {key.replace('_', ' ')} {after} is out of order after {before}"
        raise draft.grid.error(cause, rows[wrong[0] + 1], draft.indices[key])
    return direction


def _column_notes(draft: MappingDraft, column: ColumnSpec) -> Iterator[str]:
    heading, name = draft.header.headings[draft.indices[column.key]], draft.describe(column.key)
    if match_score(column, heading) < EXACT and column.key not in draft.options.columns:
        yield f"{name} is taken as the {column.label}."
    if column.cyclic and draft.measure(column) == "range":
        yield f"{name} contains ranges, which are halved to give amplitudes."
    if heading.unit and column.key in draft.options.units:
        yield f"{name} is read in {draft.options.units[column.key]}, as specified."
    if column.quantity is SPAN and draft.unit(column)[0] in FRACTIONS:
        yield f"{name} contains fractions of the blade length, measured from the root."


def _may_be_cut(grid: CellGrid, rows: Sequence[int]) -> bool:
    last = grid.rows[rows[-1]]
    if len(grid.raw) != grid.lines[rows[-1]] or len(rows) < 3:
        return False
    return len(str(last[-1])) < min(len(str(grid.cell(row, len(last) - 1))) for row in rows[-3:-1])


def _notes(draft: MappingDraft, rows: Sequence[int], marks: Mapping[str, DecimalMark]) -> list[str]:
    notes = [note for column in draft.columns for note in _column_notes(draft, column)]
    headings = draft.header.headings
    if "comma" in marks.values():
        notes.append("The decimal mark is a comma.")
    used = set(draft.indices.values())
    others = [f'"{h.text[:40]}"' for at, h in enumerate(headings) if h.text and at not in used]
    if others:
        notes.append(f"Columns not used: {', '.join(others[:12])}{' …' * (len(others) > 12)}.")
    if _may_be_cut(draft.grid, rows):
        notes.append("The last value is short and ends the file; check that it is not cut off.")
    if rows[-1] + 1 < len(draft.grid.rows):
        notes.append(f"The text from {draft.grid.place(rows[-1] + 1)} on is taken as notes.")
    return notes
