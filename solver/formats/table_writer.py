"""Writing tables as text or as a workbook. A name that starts with = is never a formula."""

import csv
import io
import re
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from solver.core.files import atomic_write
from solver.core.numbers import readings
from solver.core.suffixes import SHEET_SUFFIXES as SHEET_SUFFIXES
from solver.core.suffixes import check_suffix as check_suffix
from solver.core.suffixes import output_suffix
from solver.presentation.table import Cell, Table

if sys.platform == "win32":
    from pathlib import WindowsPath as _LocalPath
else:
    from pathlib import PosixPath as _LocalPath

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_SHEET_NAME = 31
_FORMULA_SIGNS = ("=", "+", "-", "@")


class DecimalCommaPath(_LocalPath):
    """A file for a spreadsheet that reads decimal commas, and semicolons between the cells.

    The save dialog returns one, so the form reaches `write_tables` through any page and thread.
    """


def escape_formula(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_SIGNS) else text


def unescape_formula(text: str) -> str:
    """The text that `escape_formula` was given."""
    return text[1:] if escape_formula(text[1:]) == text else text


def write_tables(tables: Sequence[Table], path: str | Path, *, number_format: str = ".12g") -> None:
    """A sheet for each table; or, in text, one under another. A lone table has no title there.

    The suffix decides: .xlsx is a workbook, .tsv has tabs, another format's is refused, and any
    other name gets CSV.
    """
    suffix, comma = output_suffix(path), isinstance(path, DecimalCommaPath)
    if suffix == ".xlsx":
        content = _workbook(tables)
    else:
        delimiter = "\t" if suffix == ".tsv" else ";" if comma else ","
        content = _text(tables, delimiter, "," if comma else ".", number_format)
    with atomic_write(path) as stream:
        stream.write(content)


def _text(tables: Sequence[Table], delimiter: str, mark: str, number_format: str) -> bytes:
    def cell_text(cell: Cell) -> str | None:
        if isinstance(cell, str):
            return escape_formula(_NOT_IN_XML.sub("", cell))
        if cell is None:
            return None
        number = format(cell, number_format).replace(".", mark)
        return number if delimiter == "," else _unambiguous(number)

    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    for table in tables:
        if len(tables) > 1:
            writer.writerow([cell_text(table.title)])
        text.writelines(f"# {' '.join(line.split())}\r\n" for line in table.comments)
        for row in [table.headings, *table.rows, *([[table.note]] if table.note else [])]:
            writer.writerow(map(cell_text, row))
        if len(tables) > 1:
            writer.writerow([])
    # Excel needs the byte-order mark to read anything beyond ASCII.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _unambiguous(number: str) -> str:
    """`1,234` becomes `1,2340`, whose mark cannot be taken for a thousands mark."""
    digits, e, exponent = number.partition("e")
    if digits[-4:-3] in (".", ",") and len(readings(digits)) > 1:
        return f"{digits}0{e}{exponent}"
    return number


def _workbook(tables: Sequence[Table]) -> bytes:
    from openpyxl import Workbook  # Slow to load, and needed for little else.

    book = Workbook()
    book.remove(book.worksheets[0])
    for table in tables:
        name = re.sub(r"[\[\]:*?/\\']", " ", _NOT_IN_XML.sub("", table.title))
        _fill(book.create_sheet(name[: _LONGEST_SHEET_NAME - 2].strip()), table)
    return _packed(book)


def _packed(book: Any) -> bytes:
    """In memory. `book.save` puts each sheet in a temporary file, which a full disk breaks."""
    from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
    from openpyxl.worksheet._writer import WorksheetWriter
    from openpyxl.writer.excel import ExcelWriter

    class MemoryWriter(ExcelWriter):
        def write_worksheet(self, ws: Any) -> None:
            writer: Any = WorksheetWriter(ws, io.BytesIO())
            writer.write()
            ws._drawing, ws._rels = SpreadsheetDrawing(), writer._rels
            archive.writestr(ws.path.lstrip("/"), writer.read())
            self.manifest.append(ws)

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        MemoryWriter(book, archive).write_data()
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
