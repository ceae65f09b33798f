"""Worksheets of Excel workbooks. Formulas give their saved values."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from solver.core.errors import InputError
from solver.core.units import grouped
from solver.formats.limits import MAX_CELLS, MAX_UNZIPPED_BYTES, MAX_ZIP_MEMBERS
from solver.formats.options import NeedsChoice
from solver.formats.tables.grid import CellGrid, filled_grid
from solver.formats.tables.numbers import Cell
from solver.formats.tables.quantities import is_unit
from solver.formats.tables.text import Pasted, Source, read_bytes

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ADDRESS = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Za-z]+)(\d+)[\"'][^<>]*(?<!/)>")


def is_workbook(source: Source) -> bool:
    return not isinstance(source, Pasted) and read_bytes(source, 4) in _SIGNATURES


def read_sheets(path: str | Path, sheet: str | None = None) -> list[CellGrid]:
    """Every sheet that is not empty, or only the one with the name or number `sheet`."""
    from python_calamine import CalamineError, CalamineWorkbook

    data = read_bytes(path)
    if data.startswith(b"PK"):
        _check_archive(data, path)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else [_named(book.sheet_names, sheet, path)]
        grids = [
            filled_grid(str(path), _records(book.get_sheet_by_name(name)), sheet=name)
            for name in names
        ]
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


def _records(sheet: Any) -> Iterator[tuple[int, list[Cell]]]:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (_, right) in sheet.merged_cell_ranges or ():
        merged = rows[top][left : right + 1] if top < len(rows) else []
        if merged and isinstance(merged[0], str) and is_unit(merged[0].strip("[]()（） ")):
            rows[top][left : right + 1] = merged[:1] * len(merged)
    for line, row in enumerate(rows, 1):
        yield line, [float(v) if type(v) in (int, float) else str(v).strip() for v in row]


def _check_archive(data: bytes, path: str | Path) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if not any(member.filename.lower() == "xl/workbook.xml" for member in members):
                cause = "is an archive, but not an Excel workbook; unpack it, or save it as .xlsx"
                raise InputError(cause, file=path)
            if len(members) > MAX_ZIP_MEMBERS:
                raise InputError(
                    f"exceeds the limit of {grouped(MAX_ZIP_MEMBERS)} parts", file=path
                )
            if sum(member.file_size for member in members) > MAX_UNZIPPED_BYTES:
                limit = MAX_UNZIPPED_BYTES >> 20
                raise InputError(f"unpacks to more than the limit of {limit} MB", file=path)
            # Reading proves each stated size: a member that is really longer fails its checksum.
            cells = 0
            for member in members:
                with archive.open(member) as stream:
                    cells += _extent(stream.read(member.file_size + 1))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise InputError(f"is a damaged or cut-off workbook: {error}", file=path) from error
    if cells > MAX_CELLS:
        raise InputError(
            f"its sheets span more than the limit of {grouped(MAX_CELLS)} cells", file=path
        )


def _extent(xml: bytes) -> int:
    """The cells from A1 to the farthest filled one, for which the reader would take memory."""
    rows, letters = 0, b""
    for match in _ADDRESS.finditer(xml):
        rows = max(rows, int(match[2][:12]))
        if (len(match[1]), match[1]) > (len(letters), letters):
            letters = match[1]
    return rows * sum((c - 64) * 26**i for i, c in enumerate(reversed(letters[:8].upper())))
