"""The one table reader: text, pasted text or a worksheet, to named columns in SI."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.numbers import DecimalMark
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.choosing import shown_first, split_tables, which_table
from solver.formats.tables.columns import EXACT, ColumnSpec, TableSpec, match_columns, match_score
from solver.formats.tables.grid import CellGrid, column_letters, text_grid, transposed
from solver.formats.tables.header import find_header
from solver.formats.tables.mapping import MappingDraft, draft_mapping
from solver.formats.tables.numbers import Written, shown
from solver.formats.tables.parsed import ParsedTable as ParsedTable
from solver.formats.tables.quantities import FRACTIONS, SPAN, TEXT, scale_of
from solver.formats.tables.rows import data_rows
from solver.formats.tables.text import Source
from solver.formats.tables.values import NO_VALUE, column_values, decimal_marks, written_cells
from solver.formats.tables.workbook import is_workbook, read_sheets

_CELLS_QUOTED = 5


def read_table(
    source: Source,
    spec: TableSpec,
    options: ImportOptions = NO_OPTIONS,
    length: float | None = None,
) -> ParsedTable:
    """`length`, or else `options.length`, turns span fractions into metres."""
    grid = choose_grid(read_grids(source, options), spec, options)
    return table_from(grid, spec, options, length)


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
    return spec.is_met_by(columns_named(grid, spec))


def fitting_tables(
    sheets: Sequence[CellGrid], spec: TableSpec, options: ImportOptions = NO_OPTIONS
) -> list[CellGrid]:
    """The tables that name every column that the spec needs; failing those, transposed ones."""
    tables = split_tables(sheets, options)
    ways = (tables, sheets if options.table is None else (), map(transposed, tables))
    fitting = ([grid for grid in way if matches_spec(grid, spec)] for way in ways)
    return shown_first(next(filter(None, fitting), []))


def choose_grid(
    sheets: Sequence[CellGrid],
    spec: TableSpec,
    options: ImportOptions = NO_OPTIONS,
    prefer: Callable[[CellGrid], bool] | None = None,
) -> CellGrid:
    """The only such table; or, if none has all the headings, the only one that comes near."""
    fitting = fitting_tables(sheets, spec, options)
    fitting = list(filter(prefer, fitting)) or fitting
    tables = fitting or shown_first(split_tables(sheets, options))
    if not fitting:
        tables = [table for table in tables if len(columns_named(table, spec)) > 1] or tables
    if len(tables) > 1:
        raise which_table(tables, f"a {spec.name}", bool(fitting))
    return tables[0]


def table_from(
    grid: CellGrid,
    spec: TableSpec,
    options: ImportOptions = NO_OPTIONS,
    length: float | None = None,
) -> ParsedTable:
    draft = draft_mapping(grid, find_header(grid, spec), spec, options)
    draft.check_complete()
    rows = data_rows(draft)
    cells = {key: [grid.cell(row, index) for row in rows] for key, index in draft.indices.items()}
    optional = (column.key for column in draft.columns if not column.required)
    if empty := [key for key in optional if all(NO_VALUE.fullmatch(str(c)) for c in cells[key])]:
        blanked = options.replace(columns=options.columns | dict.fromkeys(empty, "none"))
        return table_from(grid, spec, blanked, length)
    numeric = [column for column in draft.columns if column.quantity is not TEXT]
    written = {column.key: written_cells(draft, column, rows) for column in numeric}
    marks = decimal_marks(draft, rows, written)
    length = length or options.length
    numbers = {
        c.key: column_values(draft, c, rows, written[c.key], marks[c.key], length) for c in numeric
    }
    notes = _notes(draft, rows, marks) + _marked_cells(draft, rows, written)
    step = _direction(draft, rows, numbers[spec.ordered_by]) if spec.ordered_by else 1
    if step < 0:
        notes.append("The rows were in descending order, and were reversed.")
    texts = {key: tuple(map(shown, cells[key][::step])) for key in cells if key not in numbers}
    numbers = {key: values[::step].copy() for key, values in numbers.items()}
    scaled = filter(None, map(draft.scale_in_title, numeric))
    warnings = (
        *{f'The stiffness is multiplied by {scale_of(s):g}, for "{t.text}".' for s, t in scaled},
        *_hidden_cells(draft, rows),
    )
    return ParsedTable(draft, rows[::step], numbers, texts, tuple(notes), warnings)


def read_column(table: ParsedTable, column: ColumnSpec, number: int) -> Floats:
    """One more column of a table, in SI, in the unit of its own heading."""
    draft = table.draft
    if number >= len(draft.header.headings):
        raise draft.grid.error("the column has no heading", table.rows[0], number)
    spec = replace(draft.spec, columns=(*(c for c in draft.columns if c.key != column.key), column))
    units = {key: unit for key, unit in draft.options.units.items() if key not in table}
    options = draft.options.replace(units=units)
    draft = replace(
        draft, spec=spec, options=options, indices={**draft.indices, column.key: number}
    )
    numeric = (each for each in draft.columns if each.quantity is not TEXT)
    written = {each.key: written_cells(draft, each, table.rows) for each in numeric}
    mark = decimal_marks(draft, table.rows, written)[column.key]
    return column_values(draft, column, table.rows, written[column.key], mark, None)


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
    name = name[0].upper() + name[1:]
    if match_score(column, heading) < EXACT and column.key not in draft.options.columns:
        yield f"{name} is taken as the {column.label}."
    if column.cyclic and draft.measure(column) == "range":
        yield f"{name} contains ranges, which are halved to give amplitudes."
    if heading.unit and column.key in draft.options.units:
        yield f"{name} is read in {draft.options.units[column.key]}, as specified."
    if column.quantity is SPAN and draft.unit(column)[0] in FRACTIONS:
        yield f"{name} contains fractions, which are turned into metres."


def _may_be_cut(grid: CellGrid, rows: Sequence[int]) -> bool:
    last = grid.rows[rows[-1]]
    if len(grid.raw) != grid.lines[rows[-1]] or len(rows) < 3:
        return False
    return len(str(last[-1])) < min(len(str(grid.cell(row, len(last) - 1))) for row in rows[-3:-1])


def _notes(draft: MappingDraft, rows: Sequence[int], marks: Mapping[str, DecimalMark]) -> list[str]:
    notes = [note for column in draft.columns for note in _column_notes(draft, column)]
    if "comma" in marks.values():
        notes.append("The decimal mark is a comma.")
    if _may_be_cut(draft.grid, rows):
        notes.append("The last value is short and ends the file; check that it is not cut off.")
    return notes


def _marked_cells(
    draft: MappingDraft, rows: Sequence[int], written: Mapping[str, Sequence[Written]]
) -> list[str]:
    places = [
        (row, draft.indices[key], f"{shown(cell.number)} {cell.unit}".strip())
        for key, cells in written.items()
        for row, cell in zip(rows, cells, strict=True)
        if cell.remark
    ]
    notes = [
        f'"{draft.grid.cell(row, at)}" ({draft.grid.place(row, at)}) is read as {number}.'
        for row, at, number in places[:_CELLS_QUOTED]
    ]
    more = len(places) - _CELLS_QUOTED
    return notes + [f"{more} more values are read without their marks."] * (more > 0)


def _hidden_cells(draft: MappingDraft, rows: Sequence[int]) -> Iterator[str]:
    grid = draft.grid
    lines, columns = grid.in_file(rows, draft.indices.values())
    if grid.hidden.sheet and not draft.options.sheet:
        yield f'The sheet "{grid.sheet}" is hidden in the workbook, but is read.'
    gaps = sorted(set(range(min(lines), max(lines))) - {*lines, *grid.lines})
    if grid.hidden.error_values and gaps:
        yield (
            f'Row {gaps[0]} of the sheet "{grid.sheet}" is empty or holds error values, which an '
            ".xls file does not tell apart. Check it, or save the file as .xlsx."
        )
    for kind, names in (
        ("rows", [str(line) for line in lines if line in grid.hidden.lines]),
        ("columns", [column_letters(at) for at in columns if at in grid.hidden.columns]),
    ):
        if names:
            yield f'Hidden {kind} of the sheet "{grid.sheet}" are read too: {", ".join(names)}.'
