"""Where the headings and the rows of a text log are: Campbell's TOA5, catman's, or any table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, tee
from typing import NamedTuple

import numpy as np

from solver.core.errors import InputError
from solver.core.numbers import DecimalMark
from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.series.clocks import is_time, seconds_per
from solver.formats.series.stamps import DATE, DATE_ORDERS, DateOrder, date_orders, stamp_seconds
from solver.formats.series.text.rows import NO_READING, LongText, RowFormat
from solver.formats.tables.columns import parse_heading
from solver.formats.tables.grid import SPACES, CellGrid, split_line, text_grid
from solver.formats.tables.header import Header, find_header
from solver.formats.tables.numbers import Cell, decimal_evidence, is_number, to_number
from solver.formats.tables.quantities import is_unit
from solver.formats.tables.text import Pasted

TOA5 = re.compile(r'"?TOA5"?([,;\t])')
CATMAN_TEXT = re.compile(r"HBM_CATMAN_DATAFILE")
_HEADER_ROWS, _EXCERPTS, _EXCERPT_BYTES = 700, 24, 2**13
_SAMPLE_ROWS, _ROWS_BELOW_NAMES = 80, 12
_SPACED_STAMP = re.compile(rf"\s*(?:{DATE.pattern}) +\d\d?:\d\d\S*( [AP]M)? ", re.IGNORECASE)
_NOT_CHANNELS = ("RECORD", "RN")


class Column(NamedTuple):
    """A column with no name is not a channel. `step` and `start` are those that a header gives."""

    name: str
    unit: str = ""
    step: float | None = None
    start: str = ""


@dataclass(frozen=True)
class LogLayout:
    """`skip` lines precede the first row. `date_doubt` is set if the dates read in two ways."""

    columns: tuple[Column, ...]
    rows: RowFormat
    skip: int
    date_doubt: NeedsChoice | None = None


def sniff_log(text: LongText, options: ImportOptions) -> LogLayout:
    """Reads only the start of the text, and excerpts for the order of its dates."""
    lines = text.head.split("\n")
    if found := TOA5.match(lines[0]):
        columns, delimiter, skip = _toa5(lines, found[1])
    elif CATMAN_TEXT.match(lines[0]):
        columns, delimiter, skip = _catman(lines, text)
    else:
        columns, delimiter, skip = _any_table(text)
    rows = [split_line(line, delimiter) for line in islice(filter(str.strip, lines[skip:]), 1)]
    if not rows:
        raise InputError("contains no samples", file=text.path)
    stamps = tuple(at for at, cell in enumerate(rows[0][: len(columns)]) if _is_stamp(cell))
    decimal = options.decimal or _decimal(lines[skip:], delimiter, stamps, text)
    dated = [at for at in stamps if DATE.search(rows[0][at])]
    if dated:
        dates = _dates(text, rows[0][dated[0]], dated[0], delimiter)
    else:
        dates = [found[0] for each in columns if (found := DATE.search(each.start))][:1]
    order, doubt = settled_order(dates, text, options)
    form = RowFormat(len(columns), delimiter, decimal, stamps, order)
    return LogLayout(tuple(columns), form, skip, doubt)


def settled_order(
    dates: list[str], text: LongText, options: ImportOptions
) -> tuple[DateOrder, NeedsChoice | None]:
    orders = [options.date_order] if options.date_order else date_orders(dates, text.path.name)
    if len(orders) == 1:
        return orders[0], None
    days = {each: np.datetime64(int(stamp_seconds(dates[0], each)), "s") for each in orders}
    choices = {str(k): f"{DATE_ORDERS[k]}: {day.item():%d %B %Y}" for k, day in days.items()}
    question = f"the date {dates[0]} can be read in more than one way"
    return orders[0], NeedsChoice(question, "date_order", choices, text.path)


def _is_stamp(cell: Cell) -> bool:
    return isinstance(cell, str) and any(
        np.isfinite(stamp_seconds(cell, order)) for order in DATE_ORDERS
    )


def _decimal(
    lines: list[str], delimiter: str, stamps: tuple[int, ...], text: LongText
) -> DecimalMark:
    """A logger does not group thousands, so 1.250 is a decimal. A spreadsheet may write 1,250."""
    lines = (
        lines
        + text.excerpt(text.size - _EXCERPT_BYTES, _EXCERPT_BYTES).split("\n")[1:-1][-len(lines) :][
            1:
        ]
    )
    rows = (split_line(line, delimiter) for line in lines if not line.startswith("#"))
    cells = (
        cell
        for row in rows
        for at, cell in enumerate(row)
        if at not in stamps and ("," in cell or "." in cell)
    )
    seen, judged = tee(cells)
    mark, doubtful = decimal_evidence(judged)
    commas = [] if doubtful is None else [cell for cell in seen if "," in cell and is_number(cell)]
    if not commas:
        return mark or "point"
    choices = {"point": "A point: 1,234.5", "comma": "A comma: 1.234,5"}
    raise NeedsChoice(
        f'the decimal mark of "{commas[0]}" is not clear', "decimal", choices, text.path
    )


def _dates(text: LongText, first: str, column: int, delimiter: str) -> list[str]:
    """The first date, and those of lines spread through the rest of the text."""
    cells = [first]
    if not re.search(r"^\W*\d{4}|[^\W\dT]{3}.*:", first):  # These show their order.
        places = np.linspace(0, text.size, _EXCERPTS + 1)[1:]
        count = min(_EXCERPT_BYTES * 4, text.size - int(places[-2]))
        for place in places:
            lines = text.excerpt(int(place) - max(count, 200), max(count, 200)).split("\n")[1:]
            rows = [split_line(line, delimiter) for line in lines[-2:]]
            cells += [
                row[column]
                for row in rows
                if len(row) > column + 1 or (row is not rows[-1] and len(row) > column)
            ]
    return [found[0] for cell in cells if _is_stamp(cell) and (found := DATE.search(cell))]


def _toa5(lines: list[str], delimiter: str) -> tuple[list[Column], str, int]:
    """A line on the logger, then lines of names, of units and of processing."""
    names, units = (split_line(line, delimiter) for line in [*lines, "", ""][1:3])
    pairs = zip(names, [*units, *[""] * len(names)], strict=False)
    return [Column("") if pair == _NOT_CHANNELS else Column(*pair) for pair in pairs], delimiter, 4


def _catman(lines: list[str], text: LongText) -> tuple[list[Column], str, int]:
    """Three parts with blank lines between: the file's facts, each channel's, and the rows."""
    code = re.search(r"^SEPARATOR: *(\d{1,3})", text.head, re.MULTILINE)
    delimiter = chr(int(code[1])) if code else "\t"
    facts = [
        at for at, line in enumerate(lines[:40]) if re.match("(CHANNELS|SEPARATOR|MAXLINES):", line)
    ]
    blank = [not line.strip(f" {delimiter}") for line in lines[:_HEADER_ROWS]]
    try:
        top = blank.index(False, max(facts) + 1)
        end = next(at for at in range(top + 2, len(blank)) if _starts_rows(lines, at, delimiter))
    except (ValueError, StopIteration):
        raise InputError("is a catman text file with no rows of samples", file=text.path) from None
    table = [split_line(line, delimiter) for line in lines[top:end]]
    columns = []
    for at, name in enumerate(table[0]):
        cells = [row[at] if at < len(row) else "" for row in table]
        step = next(
            filter(None, (re.match(r"dt *= *([\d.,]+) *(\S+)", each) for each in cells)), None
        )
        size = step and (to_number(step[1].replace(",", ".")) or 0) * (seconds_per(step[2]) or 0)
        starts = [each.removeprefix("T0").lstrip(" =") for each in cells[2:]]
        start = next((each for each in starts if DATE.search(each) and _is_stamp(each)), "")
        columns.append(Column(name, cells[1], size or None, start))
    return columns, delimiter, end


def _starts_rows(lines: list[str], at: int, delimiter: str) -> bool:
    """A channel's facts can be bare numbers, so the rows follow a blank line if there is one."""
    cells = [cell for cell in split_line(lines[at], delimiter) if cell]
    numeric = cells and all(to_number(cell.replace(",", ".")) is not None for cell in cells)
    later = (line.strip(f" {delimiter}") for line in lines[at : min(at + 60, len(lines) - 2)])
    return bool(numeric) and (not lines[at - 1].strip(f" {delimiter}") or all(later))


def _any_table(text: LongText) -> tuple[list[Column], str, int]:
    """Columns with no heading are named `column N`."""
    grid = _grid(text)
    masked = replace(grid, rows=list(map(_masked, grid.rows)))
    header = find_header(masked)
    named = [parse_heading(str(cell)) for cell in grid.rows[header.start]]
    if any(is_time(each.name) for each in named) and header.start + 1 < len(grid.rows):
        # Channels that are named by numbers, as in `time,101,102`.
        header = Header(tuple(named), header.start, header.start + 1)
    first = grid.rows[header.start]
    columns = _below_time(grid, header.start, header.row) or [
        _column(each.name, each.unit) for each in header.headings
    ]
    if grid.delimiter == SPACES and (stamp := _SPACED_STAMP.match(" ".join(map(str, first)))):
        if stamp[1] or any(letter.isalpha() for letter in str(first[0])[-2:]):
            cause = (
                "its dates hold spaces, as do the gaps between columns; save it with tabs or commas"
            )
            raise InputError(cause, file=text.path)
        if len(columns) == len(first) - 1:
            columns.insert(0, Column("date"))
    columns += [Column("")] * (len(first) - len(columns))
    labelled = [c if c.name else c._replace(name=f"column {n}") for n, c in enumerate(columns, 1)]
    return labelled, str(grid.delimiter), grid.lines[header.start] - 1


def _masked(row: Sequence[Cell]) -> Sequence[Cell]:
    """Beside a number, stamps and markers count as numbers, as do the words of a stamped row."""
    words = [at for at, cell in enumerate(row) if not is_number(cell)]
    cells = list(row)
    stamped = ":" in " ".join(map(str, row[:2])) and _is_stamp(row[0])
    for at in words if len(words) < len(row) else ():
        if stamped or NO_READING.fullmatch(str(row[at])) or _is_stamp(row[at]):
            cells[at] = 0.0
    return cells


def _column(name: str, unit: str | None) -> Column:
    if not unit and (found := re.fullmatch(r"(.+?) *\((.+)\)", name)) and seconds_per(found[2]):
        return Column(found[1], found[2])
    return Column(name, (unit or "").strip("()[]"))


def _below_time(grid: CellGrid, start: int, found: int | None) -> list[Column]:
    """The row that names the time, if it is not the one `found`; several rows may lie below it."""
    width = len(grid.rows[start])
    for row in range(start - 1, max(start - _ROWS_BELOW_NAMES, -1), -1):
        named = [parse_heading(str(cell)) for cell in grid.rows[row]]
        if len(named) < width or not any(len(c.name) > 1 and is_time(c.name) for c in named):
            continue
        cells = [cell for cell in grid.rows[row] if is_number(cell) or _is_stamp(cell)]
        if row == found or len(named) > width + 1 or 2 * len(cells) >= width:
            return []
        below = ([str(cell).strip("()[]") for cell in each] for each in grid.rows[row + 1 : start])
        units = max(
            below, key=lambda each: sum(is_unit(u) and u not in "-1" for u in each), default=[]
        )
        units = [*(units if any(map(is_unit, units)) else ()), *[""] * len(named)]
        return [
            _column(each.name, each.unit or unit) for each, unit in zip(named, units, strict=False)
        ]
    return []


def _top(lines: list[str]) -> list[str]:
    """The header, and enough rows to tell how they are written."""
    run = 0
    for count, line in enumerate(lines[:_HEADER_ROWS], 1):
        run = run + 1 if re.match(r'[\s",;]*[-+]?[.,]?\d', line) else 0
        if run > _SAMPLE_ROWS:
            return lines[:count]
    return lines[:_HEADER_ROWS]


def _grid(text: LongText) -> CellGrid:
    lines = _top(text.head.split("\n"))
    body = lines[-3] if len(lines) > 3 else ""
    if "\t" in body and re.search(r"(?m)^Time *\t.*\n\(s\) *\t", text.head[:20_000]):
        delimiter = SPACES  # OpenFAST pads its cells, and leaves out tabs in some versions.
    elif (
        (stamp := _SPACED_STAMP.match(body))
        and all(map(is_number, body[stamp.end() :].split(" ")[-1:]))
        and not re.search(r"[;\t|]|, |M,", body)
    ):
        delimiter = SPACES
    else:
        return text_grid(Pasted("\n".join(lines), str(text.path)))
    filled = [(n, line) for n, line in enumerate(lines, 1) if line.strip()]
    rows = [split_line(line, delimiter) for _, line in filled]
    return CellGrid(str(text.path), rows, [n for n, _ in filled], delimiter, raw=lines)
