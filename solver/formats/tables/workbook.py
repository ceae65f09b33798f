"""The sheets of Excel and OpenDocument workbooks. Formulas give their saved values."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

from solver.core.errors import InputError
from solver.core.units import grouped
from solver.formats.limits import MAX_CELLS, MAX_UNZIPPED_BYTES, MAX_ZIP_MEMBERS
from solver.formats.options import NeedsChoice
from solver.formats.tables.grid import CellGrid, Hidden, filled_grid
from solver.formats.tables.numbers import Cell, is_number
from solver.formats.tables.quantities import is_unit
from solver.formats.tables.sheet_marks import SheetMarks, sheet_marks
from solver.formats.tables.text import Pasted, Source, read_bytes

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, ParseError, EOFError, RuntimeError)


def is_workbook(source: Source) -> bool:
    return not isinstance(source, Pasted) and read_bytes(source, 4) in _SIGNATURES


def read_sheets(path: str | Path, sheet: str | None = None) -> list[CellGrid]:
    """Every sheet that is not empty, or only the one with the name or number `sheet`."""
    from python_calamine import CalamineError, CalamineWorkbook

    data = read_bytes(path)
    marks = _archive_marks(data, path) if data.startswith(b"PK") else {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else [_named(book.sheet_names, sheet, path)]
        grids = [_grid(str(path), book, name, marks.get(name)) for name in names]
    except BaseException as error:
        # The Rust reader's panics derive from BaseException and cannot be imported.
        if not isinstance(error, CalamineError | OSError) and "Panic" not in type(error).__name__:
            raise
        raise InputError(f"is not a workbook that can be read: {error}", file=path) from error
    if not any(grid.rows for grid in grids):
        raise InputError("is empty", file=path, place=sheet and f'sheet "{sheet}"')
    return [grid for grid in grids if grid.rows]


def _named(names: list[str], wanted: str, path: str | Path) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    known = by_number | {name.strip().casefold(): name for name in names}
    if wanted.strip().casefold() not in known:
        raise NeedsChoice(f'there is no sheet "{wanted}"', "sheet", {n: n for n in names}, path)
    return known[wanted.strip().casefold()]


def _grid(file: str, book: Any, name: str, marks: SheetMarks | None) -> CellGrid:
    from python_calamine import SheetVisibleEnum

    known, marks = marks is not None, marks or SheetMarks()
    visible = next(each.visible for each in book.sheets_metadata if each.name == name)
    hidden = Hidden(
        visible != SheetVisibleEnum.Visible,
        frozenset(row + 1 for row in marks.hidden_rows),
        frozenset(marks.hidden_columns),
        error_values=not known,
    )
    grid = filled_grid(file, _records(book.get_sheet_by_name(name), marks), sheet=name)
    return replace(grid, hidden=hidden)


def _records(sheet: Any, marks: SheetMarks) -> Iterator[tuple[int, list[Cell]]]:
    rows: list[list[Cell]] = [
        [float(v) if type(v) in (int, float) else str(v).strip() for v in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    for (row, column), text in marks.cells.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for (top, left), (bottom, right) in marks.merged or sheet.merged_cell_ranges or ():
        merged = rows[top][left : right + 1] if top < len(rows) else []
        if merged and isinstance(merged[0], str) and is_unit(merged[0].strip("[]()（） ")):
            rows[top][left : right + 1] = merged[:1] * len(merged)
        # A cell that is merged down through rows of values holds for each of them.
        spanned = rows[top : bottom + 1] if merged and left == right else []
        if all(len(row) > left and any(map(is_number, row)) for row in spanned):
            for each in spanned:
                each[left] = merged[0]
    return enumerate(rows, 1)


def _archive_marks(data: bytes, path: str | Path) -> dict[str, SheetMarks]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if len(members) > MAX_ZIP_MEMBERS:
                limit = grouped(MAX_ZIP_MEMBERS)
                raise InputError(f"exceeds the limit of {limit} parts", file=path)
            if sum(member.file_size for member in members) > MAX_UNZIPPED_BYTES:
                limit = f"{MAX_UNZIPPED_BYTES >> 20} MB"
                raise InputError(f"unpacks to more than the limit of {limit}", file=path)
            # Reading proves each stated size: a member that is really longer fails its checksum.
            parts = {}
            for member in members:
                with archive.open(member) as stream:
                    name = member.filename.lower().replace("\\", "/")
                    parts[name] = stream.read(member.file_size + 1)
        marks = sheet_marks(parts)
    except (*_DAMAGE, LookupError, ValueError, OSError) as error:
        raise InputError(f"is a damaged or cut-off workbook: {error}", file=path) from error
    if marks is None:
        cause = "is an archive, but not a workbook; unpack it, or save it as .xlsx"
        raise InputError(cause, file=path)
    # The reader takes memory for every cell from A1 to the farthest filled one.
    if sum(sheet.height * sheet.width for sheet in marks.values()) > MAX_CELLS:
        cause = f"its sheets span more than the limit of {grouped(MAX_CELLS)} cells"
        raise InputError(cause, file=path)
    return marks
