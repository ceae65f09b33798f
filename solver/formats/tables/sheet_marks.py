"""What the workbook library does not pass on: error values, unsaved formulas and hidden cells.

It gives an error value as an empty cell, so a row of `#N/A` would vanish. The formats are
ECMA-376 (.xlsx), [MS-XLSB] (.xlsb) and OpenDocument (.ods).
"""

import html
import io
import posixpath
import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from xml.etree import ElementTree

from solver.formats.limits import MAX_COLUMNS, MAX_ROWS

Parts = Mapping[str, bytes]
"""The members of a workbook's archive, by their names in lower case."""

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb"\br=[\"']([A-Za-z]{1,8})(\d{1,12})[\"']")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^<>]*>([^<]+)")
_HIDDEN = re.compile(rb"<(?:\w+:)?(row|col)\s([^<>]*\bhidden=[\"'](?:1|true)[^<>]*)>")
_ATTRIBUTE = re.compile(rb"(\w+)=[\"']([^\"']*)")

_ROW, _ERRORS, _LAST_CELL, _COLUMNS, _SHEET = 0, (3, 11), 11, 60, 156
_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


@dataclass
class SheetMarks:
    """Rows and columns count from 0. `height` and `width` reach the farthest filled cell."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)


def sheet_marks(parts: Parts) -> dict[str, SheetMarks] | None:
    """By the sheet's name; None if the archive is no workbook."""
    if "xl/workbook.xml" in parts:
        sheets = (e for e in ElementTree.fromstring(parts["xl/workbook.xml"]).iter())
        named = [_plain_names(each) for each in sheets if each.tag.endswith("}sheet")]
        found = _related(parts, "xl/_rels/workbook.xml.rels")
        return {each["name"]: _xml_marks(found.get(each.get("id", ""), b"")) for each in named}
    if "xl/workbook.bin" in parts:
        found = _related(parts, "xl/_rels/workbook.bin.rels")
        ids = _binary_sheets(parts["xl/workbook.bin"])
        return {name: _binary_marks(found.get(key, b"")) for key, name in ids}
    if b"opendocument.spreadsheet" in parts.get("mimetype", b"") and "content.xml" in parts:
        return _open_document_marks(parts["content.xml"])
    return None


def _plain_names(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _related(parts: Parts, name: str) -> dict[str, bytes]:
    links = (each.attrib for each in ElementTree.fromstring(parts.get(name, b"<none/>")))
    paths = {each["Id"]: posixpath.join("/xl", each["Target"].lower()) for each in links}
    return {key: parts.get(posixpath.normpath(path)[1:], b"") for key, path in paths.items()}


def _xml_marks(xml: bytes) -> SheetMarks:
    marks = SheetMarks()
    for attributes, content in (cell.groups() for cell in _CELL.finditer(xml)):
        if (address := _ADDRESS.search(attributes)) is None:
            continue
        column = sum((c - 64) * 26**i for i, c in enumerate(reversed(address[1].upper()))) - 1
        marks.reach(row := int(address[2]) - 1, column)
        kind = dict(_ATTRIBUTE.findall(attributes)).get(b"t") if b"t=" in attributes else None
        if kind == b"e" and (value := _VALUE.search(content)):
            marks.cells[row, column] = value[1].decode(errors="replace")
        elif (
            kind != b"str" and (formula := _FORMULA.search(content)) and not _VALUE.search(content)
        ):
            text = html.unescape(formula[1].decode(errors="replace")).strip()
            marks.cells[row, column] = f"={text or '(shared)'}"
    for tag, attributes in _HIDDEN.findall(xml):
        given = dict(_ATTRIBUTE.findall(attributes))
        if tag == b"row":
            marks.hidden_rows.add(int(given.get(b"r", 0)) - 1)
        else:
            last = min(int(given[b"max"]), MAX_COLUMNS)
            marks.hidden_columns.update(range(int(given[b"min"]) - 1, last))
    return marks


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each starts with its type and its size, in seven bits a byte."""
    at = 0
    while at < len(data):
        numbers = []
        for _ in range(2):
            number = 0
            for shift in range(0, 28, 7):
                number, at = number | (data[at] & 0x7F) << shift, at + 1
                if data[at - 1] < 0x80:
                    break
            numbers.append(number)
        yield numbers[0], data[at : at + numbers[1]]
        at += numbers[1]


def _binary_sheets(workbook: bytes) -> Iterator[tuple[str, str]]:
    for kind, body in _records(workbook):
        if kind == _SHEET:
            end = 12 + 2 * max(struct.unpack_from("<i", body, 8)[0], 0)
            size = 2 * struct.unpack_from("<I", body, end)[0]
            yield body[12:end].decode("utf-16-le"), body[end + 4 :][:size].decode("utf-16-le")


def _binary_marks(sheet: bytes) -> SheetMarks:
    marks, row = SheetMarks(), 0
    for kind, body in _records(sheet):
        if kind == _ROW:
            row = struct.unpack_from("<I", body)[0]
            if body[11] & 0x10:
                marks.hidden_rows.add(row)
        elif 1 < kind <= _LAST_CELL:
            marks.reach(row, column := struct.unpack_from("<I", body)[0])
            if kind in _ERRORS:
                marks.cells[row, column] = _ERROR_CODES.get(body[8], "#N/A")
        elif kind == _COLUMNS and body[16] & 1:
            first, last = struct.unpack_from("<II", body)
            marks.hidden_columns.update(range(first, min(last + 1, MAX_COLUMNS)))
    return marks


def _open_document_marks(xml: bytes) -> dict[str, SheetMarks]:
    sheets: dict[str, SheetMarks] = {}
    marks, row, column = SheetMarks(), 0, 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag, given = element.tag.rpartition("}")[2], _plain_names(element)
        hidden = given.get("visibility") in ("collapse", "filter")
        if tag == "table-column":
            first, column = column, column + int(given.get("number-columns-repeated", 1))
            marks.hidden_columns.update(range(first, min(column, MAX_COLUMNS)) if hidden else ())
        elif tag == "table-row":
            first, row = row, row + int(given.get("number-rows-repeated", 1))
            marks.hidden_rows.update(range(first, min(row, MAX_ROWS)) if hidden else ())
            _open_document_row(element, first, row - 1, marks)
            element.clear()
        elif tag == "table":
            sheets[given.get("name", "")] = marks
            marks, row, column = SheetMarks(), 0, 0
    return sheets


def _open_document_row(row: ElementTree.Element, top: int, bottom: int, marks: SheetMarks) -> None:
    column = 0
    for cell in row:
        given, text = _plain_names(cell), "".join(cell.itertext()).strip()
        first, column = column, column + int(given.get("number-columns-repeated", 1))
        if text or "value-type" in given or "formula" in given:
            marks.reach(bottom, column - 1)
        if "error" in cell.attrib.values() or ("formula" in given and text.startswith("#")):
            repeats = range(first, min(column, MAX_COLUMNS))
            marks.cells |= {(top, at): text or "#VALUE!" for at in repeats}
        elif "formula" in given and "value-type" not in given and not len(cell):
            marks.cells[top, first] = f"=({given['formula'].partition('=')[2]})"
        down, across = (int(given.get(f"number-{w}-spanned", 1)) for w in ("rows", "columns"))
        if down * across > 1:
            marks.merged.append(((top, first), (top + down - 1, first + across - 1)))
