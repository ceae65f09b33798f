"""A text file, pasted text or worksheet as rows of cells, before it is interpreted."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

from solver.core.errors import InputError
from solver.core.numbers import DecimalMark
from solver.core.units import grouped
from solver.formats.limits import MAX_CELLS, MAX_COLUMNS
from solver.formats.options import NO_OPTIONS, ImportOptions, NeedsChoice
from solver.formats.tables.numbers import Cell, decimal_evidence, is_number, is_value, shown
from solver.formats.tables.text import Source, read_lines

SPACES = " "
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 400, 400_000
_MAX_TURNED_ROWS = 100
_QUOTED_PAIR = re.compile(r'\d"([,;])"[-+]?\d')
_PLAIN = re.compile(r"-?[\d.,]+(?:[eE][-+]?\d+)?")
_WIDE = re.compile("[\u2000-\u2003\u3000]")
_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t]+)')


@dataclass(frozen=True)
class Remark:
    """A title or a note: the text of one line, and the columns of the file that it stands in.

    A `shared` one stands above, below or beside several tables, and is not one table's own.
    """

    text: str
    place: str
    sheet: str | None
    line: int
    columns: range
    shared: bool = False


@dataclass(frozen=True)
class Hidden:
    """What a workbook does not show: the whole sheet, or lines from 1 and columns from 0.

    `error_values` says that they are read as empty cells, as they are from an .xls file.
    """

    sheet: bool = False
    lines: frozenset[int] = frozenset()
    columns: frozenset[int] = frozenset()
    error_values: bool = False


@dataclass(frozen=True)
class CellGrid:
    """Rows that are not blank, without their empty last cells, and the line that each is on.

    One of several tables on a sheet starts at the file's `first_column`, and has the sheet's
    other text as `shared`.
    """

    file: str
    rows: Sequence[Sequence[Cell]]
    lines: Sequence[int]
    delimiter: str | None = None
    sheet: str | None = None
    raw: Sequence[str] = ()
    first_column: int = 0
    shared: Sequence[Remark] = ()
    hidden: Hidden = Hidden()

    @cached_property
    def rows_of_words(self) -> list[int]:
        """The rows that may be titles or headings, since they do not start with two numbers."""
        return [row for row, cells in enumerate(self.rows) if not _starts_with_numbers(cells)]

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def in_file(self, rows: Iterable[int], columns: Iterable[int]) -> tuple[list[int], list[int]]:
        """The file's lines, from 1, and columns, from 0, of these rows and columns."""
        return [self.lines[row] for row in rows], [self.first_column + at for at in columns]

    def in_hidden_column(self, column: int) -> bool:
        return self.first_column + column in self.hidden.columns

    def place(self, row: int, column: int | None = None) -> str:
        lines, columns = self.in_file([row], [column or 0])
        return self.place_in_file(lines, None if column is None else columns)

    def place_in_file(self, lines: Sequence[int], columns: Sequence[int] | None = None) -> str:
        """Of a line, a cell or a block of cells."""
        top, bottom = min(lines), max(lines)
        where = _span("line" if self.sheet is None else "row", top, bottom)
        if columns:
            left, right = min(columns), max(columns)
            where += f", {_span('column', left + 1, right + 1)}"
            if self.sheet is not None and (top, left) != (bottom, right):
                where = f"cells {cell_range(lines, columns)}"
        return where if self.sheet is None else f'sheet "{self.sheet}", {where}'

    def error(self, cause: str, row: int, column: int | None = None) -> InputError:
        return InputError(cause, file=self.file, place=self.place(row, column))

    def remark(self, row: int, columns: Iterable[int] | None = None) -> Remark:
        """A row, or some of its cells, as one text."""
        cells = self.rows[row]
        filled = [at for at in columns or range(len(cells)) if self.cell(row, at) != ""]
        text = " ".join(shown(cells[at]) for at in filled)
        lines, places = self.in_file([row], filled)
        whole = len(filled) == len(cells) - cells.count("")
        if self.raw and whole and self.delimiter == ",":
            # As typed, since the comma of `1,5 m` may have split the text.
            typed = self.raw[lines[0] - 1].strip(" \t,")
            if "".join(typed.replace(",", "").split()) == "".join(text.split()):
                text = typed
        place = self.place_in_file(lines[:1], places[:1] if self.sheet is not None else None)
        return Remark(text, place, self.sheet, lines[0], range(places[0], places[-1] + 1))


def _starts_with_numbers(cells: Sequence[Cell]) -> bool:
    first = cells[:2] if cells[0] != "" else [cell for cell in cells if cell != ""][:2]
    if "" in cells[cells.index(first[0]) :]:  # Notes may stand beside headings.
        return False
    return len(first) == 2 and all(isinstance(c, float) or _PLAIN.fullmatch(c) for c in first)


def _span(word: str, first: int, last: int) -> str:
    return f"{word} {first}" if first == last else f"{word}s {first} to {last}"


def column_letters(column: int) -> str:
    """As a spreadsheet names a column that is counted from 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def cell_range(lines: Sequence[int], columns: Sequence[int]) -> str:
    corners = (f"{column_letters(end(columns))}{end(lines)}" for end in (min, max))
    return ":".join(dict.fromkeys(corners))


@dataclass(frozen=True)
class _TransposedGrid(CellGrid):
    file_lines: Sequence[int] = ()

    def in_file(self, rows: Iterable[int], columns: Iterable[int]) -> tuple[list[int], list[int]]:
        last = len(self.file_lines) - 1
        lines = [self.file_lines[min(at, last)] for at in columns]
        return lines, [self.first_column + self.lines[row] - 1 for row in rows]

    def in_hidden_column(self, column: int) -> bool:
        return self.in_file([], [column])[0][0] in self.hidden.lines

    def place(self, row: int, column: int | None = None) -> str:
        return self.place_in_file(*self.in_file([row], [column or 0]))


def transposed(grid: CellGrid) -> CellGrid:
    """A table with a quantity in each row, as one with a quantity in each column."""
    rows = range(min(len(grid.rows), _MAX_TURNED_ROWS))
    counts = [sum(map(is_value, grid.rows[row][:_MAX_TURNED_ROWS])) for row in rows]
    kept = [row for row in rows if counts[row] > max(max(counts) / 2, 1)] or list(rows)
    width = max(len(grid.rows[row]) for row in kept)
    as_wide = [row for row in rows if len(grid.rows[row]) == width > 2]  # Rows of names.
    span = range(min(kept + as_wide), max(kept + as_wide) + 1)
    kept = [row for row in span if counts[row] or len(grid.rows[row]) > 2] or kept
    notes = [grid.remark(row) for row in sorted(set(rows) - set(kept))]
    columns = zip_longest(*(grid.rows[row] for row in kept), fillvalue="")
    flat = filled_grid(grid.file, enumerate(map(list, columns), 1))
    return _TransposedGrid(
        grid.file,
        flat.rows,
        flat.lines,
        sheet=grid.sheet,
        first_column=grid.first_column,
        shared=[*notes, *grid.shared],
        hidden=grid.hidden,
        file_lines=[grid.lines[row] for row in kept],
    )


def text_grid(source: Source, head: int | None = None) -> CellGrid:
    """With `head`, the whole lines among the first so many bytes."""
    # Wide spaces part columns; the narrow and no-break ones may group a number's digits.
    lines = [line if line.isascii() else _WIDE.sub("  ", line) for line in read_lines(source, head)]
    if head and sum(map(len, lines)) > head // 5 and len(lines) > 1:
        lines.pop()
    declared = re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE)
    if declared and declared[1] in ",;\t|":
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter([line for line in lines[: 5 * _SAMPLE_LINES] if line.strip()])
    grid = filled_grid(str(source), _records(lines, delimiter), delimiter=delimiter, raw=lines)
    return _without_padding(grid) if delimiter == "\t" else grid


def _without_padding(grid: CellGrid) -> CellGrid:
    """Rows typed with as many tabs as line them up have equal cells, but at unequal places."""
    counts = {len(row) - row.count("") for row in grid.rows} - {1}
    if len(counts) > 1 or len({len(row) for row in grid.rows} - {1}) < 2:
        return grid
    return replace(grid, rows=[[cell for cell in row if cell != ""] for row in grid.rows])


def filled_grid(
    file: str,
    records: Iterable[tuple[int, list[Cell]]],
    delimiter: str | None = None,
    sheet: str | None = None,
    raw: Sequence[str] = (),
) -> CellGrid:
    rows: list[list[Cell]] = []
    lines: list[int] = []
    grid, total = CellGrid(file, rows, lines, delimiter, sheet, raw), 0
    for line, cells in records:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(cells)
            lines.append(line)
            total += len(cells)
            if len(cells) > MAX_COLUMNS or total > MAX_CELLS:
                limit = f"{grouped(MAX_COLUMNS)} columns or {grouped(MAX_CELLS)} cells"
                raise grid.error(f"the table exceeds the limit of {limit}", len(rows) - 1)
    return grid


def _records(lines: list[str], delimiter: str) -> Iterable[tuple[int, list[Cell]]]:
    index = 0
    while index < len(lines):
        line, span = lines[index], 1
        if line.count('"') % 2 and re.search(rf'(^|{re.escape(delimiter)})"[^"]*$', line):
            # A spreadsheet cell with line breaks in it; an unclosed quote swallows no rows.
            following = enumerate(lines[index + 1 : index + 4], 2)
            span = next((count for count, rest in following if rest.count('"') % 2), 1)
            line = " ".join(lines[index : index + span])
        yield index + 1, list(split_line(line, delimiter))
        index += span


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [quoted.strip() or bare for quoted, bare in _SPACED_CELL.findall(line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _delimiter(lines: list[str]) -> str:
    """The first delimiter that splits the rows of numbers about as well as any."""
    lines = [line for line in lines if not line.lstrip().startswith(("#", "!"))] or lines
    if quoted := next(filter(None, map(_QUOTED_PAIR.search, lines)), None):
        return quoted[1]
    with_digits = [index for index, line in enumerate(lines) if re.search(r"\d", line)]
    longest = max(map(len, lines), default=1)
    sample = with_digits[: min(_SAMPLE_LINES, max(20, _SAMPLE_CHARACTERS // longest))]
    fits = {mark: _rows_split(lines, sample, mark) for mark in ("\t", ";", "|", "，", ",", SPACES)}
    most = max(map(len, fits.values()))
    good = [mark for mark, rows in fits.items() if rows and len(rows) > 0.6 * most]
    if not good:
        return next((mark for mark in "\t;," if all(mark in line for line in lines[-2:])), ";")
    if good[0] == "," and _commas_are_decimal(lines, fits[","], SPACES in good):
        return SPACES if SPACES in good else ";"
    return good[0]


def _rows_split(lines: list[str], sample: list[int], delimiter: str) -> list[int]:
    """The sampled lines that `delimiter` cuts into several cells, with numbers among them."""
    widths = {}
    for index in sample:
        cells = [cell for cell in split_line(lines[index], delimiter) if cell]
        others = [cell for cell in cells if not is_number(cell)]
        if delimiter != SPACES:
            others = [cell for cell in others if not is_value(cell)]
        if delimiter == "\t" and any(all(map(is_number, cell.split())) for cell in others):
            continue
        if len(cells) > max(len(others), 1) and (
            delimiter != SPACES or len(others) <= len(cells) / 2
        ):
            widths[index] = len(cells)
    if delimiter != SPACES or not widths:
        return list(widths)
    usual = Counter(widths.values()).most_common(1)[0][0]
    return [index for index, width in widths.items() if width == usual]


def _commas_are_decimal(lines: list[str], rows: list[int], spaces_fit: bool) -> bool:
    """Commas that separate columns are in the headings too."""
    if any(re.search(r",\s|\s,|\.\d*,\d*\.", lines[index]) for index in rows):
        return False
    above = [line for line in lines[: rows[0]] if re.search(r"[^\W\d]{2}", line) or "[" in line]
    if above and "," in above[-1]:
        return False
    single = all(is_number(lines[index].strip()) for index in rows)
    return spaces_fit or (single and bool(above))


def decimal_mark(grid: CellGrid, start: int, options: ImportOptions = NO_OPTIONS) -> DecimalMark:
    """The decimal mark of the grid's rows from `start` on."""
    cells = [cell for row in grid.rows[start:] for cell in row]
    mark, doubtful = decimal_evidence(cells)
    if options.decimal or doubtful is None:
        return options.decimal or mark or "point"
    if "," not in str(cells[doubtful]) and grid.delimiter in (",", SPACES):
        return "point"
    choices = {"point": "A point: 1,234.5", "comma": "A comma: 1.234,5"}
    question = f'the decimal mark of "{cells[doubtful]}" is not clear'
    raise NeedsChoice(question, "decimal", choices, grid.file)
