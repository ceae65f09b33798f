"""Writing CSV and XLSX tables. Text stays text: a name that starts with = is never a formula."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from solver.core.errors import InputError
from solver.core.files import atomic_write
from solver.presentation.table import Cell, Table

SHEET_SUFFIXES = (".csv", ".xlsx")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_SHEET_NAME = 31


def escape_formula(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def check_suffix(path: str | Path, suffixes: Sequence[str] = SHEET_SUFFIXES) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"the name must end in {' or '.join(suffixes)}", file=path)
    return suffix


def write_tables(
    tables: Sequence[Table],
    path: str | Path,
    *,
    any_suffix: bool = False,
    number_format: str = ".12g",
) -> None:
    """A sheet for each table; or, in CSV, one under another. A lone table has no title there.

    With `any_suffix`, a name that does not end in .xlsx gets CSV and is not refused.
    """
    suffix = Path(path).suffix.lower() if any_suffix else check_suffix(path)
    content = _workbook(tables) if suffix == ".xlsx" else _csv(tables, number_format)
    with atomic_write(path) as stream:
        stream.write(content)


def _csv(tables: Sequence[Table], number_format: str) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for table in tables:
        if len(tables) > 1:
            writer.writerow([_csv_cell(table.title, number_format)])
        text.writelines(f"# {' '.join(line.split())}\r\n" for line in table.comments)
        for row in [table.headings, *table.rows, *([[table.note]] if table.note else [])]:
            writer.writerow(_csv_cell(cell, number_format) for cell in row)
        if len(tables) > 1:
            writer.writerow([])
    # Excel needs the byte-order mark to read anything beyond ASCII.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _csv_cell(cell: Cell, number_format: str) -> Cell:
    if isinstance(cell, str):
        return escape_formula(_NOT_IN_XML.sub("", cell))
    return None if cell is None else format(cell, number_format)


def _workbook(tables: Sequence[Table]) -> bytes:
    from openpyxl import Workbook  # Slow to load, and needed for little else.

    book = Workbook()
    book.remove(book.worksheets[0])
    for table in tables:
        name = re.sub(r"[\[\]:*?/\\']", " ", _NOT_IN_XML.sub("", table.title))
        _fill(book.create_sheet(name[: _LONGEST_SHEET_NAME - 2].strip()), table)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    rows = [table.headings, *table.rows]
    for line, row in enumerate(
        [*rows, [], [table.note or None], *([text] for text in table.comments)], 1
    ):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(line, column)
            cell.value = _NOT_IN_XML.sub("", value) if isinstance(value, str) else value
            if isinstance(value, str):
                cell.data_type, cell.quotePrefix = "s", escape_formula(value) != value
                cell.alignment = Alignment(wrap_text=line <= len(rows), vertical="top")
    for heading, values in zip(sheet[1], zip(*rows, strict=True), strict=False):
        heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="E4EBF2")
        longest = max(len(value) if isinstance(value, str) else 12 for value in values)
        sheet.column_dimensions[heading.column_letter].width = min(longest + 2, 100)
    sheet.freeze_panes = "A2"
