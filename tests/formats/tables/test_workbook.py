"""Error values, unsaved formulas, hidden and merged cells, in each format of workbook."""

import struct
import zipfile

import openpyxl
import pytest

from solver.core.errors import InputError
from solver.formats.options import ImportOptions
from solver.formats.sources import read_source
from tests.formats.samples import COLUMNS, HEADINGS, assert_is_sample

ROWS = [HEADINGS, *([float(value) for value in row] for row in zip(*COLUMNS, strict=True))]
ODF = "urn:oasis:names:tc:opendocument:xmlns"


def xlsx(path, rows, hidden=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for row in hidden:
        book.active.row_dimensions[row + 1].hidden = True
    book.save(path := path / "blade.xlsx")
    return path


def archive(path, parts):
    with zipfile.ZipFile(path, "w") as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return path


def ods(path, rows, hidden=()):
    def cell(value):
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        error = 'table:formula="of:=NA()" office:string-value=""' * value.startswith("#")
        start = f'<table:table-cell office:value-type="string" {error}>'
        return f"{start}<text:p>{value}</text:p></table:table-cell>"

    collapsed = 'table:visibility="collapse"'
    lines = (
        f"<table:table-row {collapsed * (at in hidden)}>{''.join(map(cell, row))}</table:table-row>"
        for at, row in enumerate(rows)
    )
    names = " ".join(f'xmlns:{name}="{ODF}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f"<office:document-content {names}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet">{"".join(lines)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    return archive(path / "blade.ods", parts | {"META-INF/manifest.xml": "<manifest/>"})


def xlsb(path, rows, hidden=()):
    def record(kind, content=b""):
        start = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*start, len(content)]) + content

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        start = struct.pack("<II", column, 0)
        if isinstance(value, float):
            return record(5, start + struct.pack("<d", value))
        return record(3, start + b"\x2a") if value == "#N/A" else record(6, start + text(value))

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 3)) + record(145)
    for at, row in enumerate(rows):
        sheet += record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 16 * (at in hidden), 0, 0))
        sheet += b"".join(cell(*each) for each in enumerate(row))
    bundle = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Sheet"))
    link = '<Relationship Id="rId1" Type="worksheet" Target="worksheets/sheet1.bin"/>'
    parts = {
        "xl/workbook.bin": record(131) + record(143) + bundle + record(144) + record(132),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
        "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
    }
    return archive(path / "blade.xlsb", parts)


@pytest.mark.parametrize("write", [xlsx, ods, xlsb])
class TestEachFormat:
    def test_is_read(self, tmp_path, write):
        found = read_source(write(tmp_path, ROWS))
        assert_is_sample(found.blade)
        assert not found.warnings

    @pytest.mark.parametrize("row", [1, 3, 6])
    def test_a_row_of_error_values_is_named(self, tmp_path, write, row):
        path = write(tmp_path, [*ROWS[:row], ["#N/A"] * 4, *ROWS[row:]])
        with pytest.raises(InputError, match=f"cell A{row + 1} is the error value #N/A"):
            read_source(path)

    def test_hidden_rows_are_read_with_a_warning(self, tmp_path, write):
        found = read_source(write(tmp_path, ROWS, hidden=[2, 3]))
        assert_is_sample(found.blade)
        assert found.warnings == ['Hidden rows of the sheet "Sheet" are read too: 3, 4.']


def test_a_formula_with_no_saved_value_is_named(tmp_path):
    path = xlsx(tmp_path, [*ROWS, ["=A6+1", "=B6", "=C6", "=D6"]])
    with pytest.raises(InputError, match=r"cell A7 is the formula =A6\+1, whose value is not"):
        read_source(path)


def test_hidden_sheets_and_columns_yield_to_visible_ones(tmp_path):
    book = openpyxl.Workbook()
    old, new = book.active, book.create_sheet("New")
    for row in ROWS:
        old.append(row)
        new.append([row[1] if row is HEADINGS else 2 * row[1], *row])
    old.sheet_state, book.active, new.column_dimensions["A"].hidden = "hidden", new, True
    book.save(path := tmp_path / "blade.xlsx")
    found = read_source(path)
    assert_is_sample(found.blade)
    assert found.choices[0].chosen == "New"
    assert any('The sheet "Sheet" (hidden;' in line for line in found.unused)
    assert read_source(path, ImportOptions(sheet="Sheet")).choices[0].chosen == "Sheet"


def test_a_cell_that_is_merged_down_holds_for_each_row(tmp_path):
    book = openpyxl.Workbook()
    for row in (["kind", "z [m]", "mass [kg]"], ["mass", 10, 500], [None, 20, 300]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(path := tmp_path / "layout.xlsx")
    assert [each.mass for each in read_source(path).changes["rig.layout"].fixtures] == [500, 300]


def test_a_sheet_of_notes_gives_the_length(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Blade length [m]", 40], ["Blade mass", 20, "t"]):
        book.active.append(row)
    sheet = book.create_sheet("Sections")
    for row in ROWS:
        sheet.append(["span fraction" if row is HEADINGS else row[0] / 40, *row[1:]])
    book.save(path := tmp_path / "blade.xlsx")
    found = read_source(path)
    assert_is_sample(found.blade)
    assert ['"Blade mass 20 t"' in each for each in found.warnings] == [True]
