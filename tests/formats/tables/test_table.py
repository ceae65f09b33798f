"""Every way of writing a table gives the same numbers, or a question, or a placed error."""

import random
import zipfile

import numpy as np
import openpyxl
import pytest

from solver.core.errors import InputError
from solver.formats import limits
from solver.formats.options import ImportOptions, NeedsChoice, NeedsLength
from solver.formats.sources import read_source
from solver.formats.tables.columns import POSITION, ColumnSpec, TableSpec
from solver.formats.tables.mapping import NeedsMapping
from solver.formats.tables.quantities import MOMENT, STIFFNESS
from solver.formats.tables.reader import read_table
from solver.formats.tables.text import Pasted
from tests.formats import samples
from tests.formats.samples import COLUMNS, HEADINGS, assert_is_sample, table

MOMENTS = TableSpec(
    "target table",
    (POSITION, ColumnSpec("amplitude", MOMENT, ("moment",), cyclic=True)),
    "position",
)
NAMES = {
    "english": ["Distance from root", "Mass per unit length", "Flapwise EI", "Edgewise EI"],
    "capitals": ["SPAN", "MASS", "FLAP STIFFNESS", "EDGE STIFFNESS"],
    "code": ["z", "BMassDen", "FlpStff", "EI_edge"],
    "german": ["Abstand", "Längenmasse", "Schlagsteifigkeit", "Schwenkbiegesteifigkeit"],
    "chinese": ["位置", "线密度", "挥舞刚度", "摆振刚度"],
}
UNITS = [
    (["m", "kg/m", "N·m²", "N m2"], [1, 1, 1, 1]),
    (["mm", "kg/m", "kN·m^2", "MNm2"], [1e3, 1, 1e-3, 1e-6]),
    (["m", "t/m", "N*mm^2", "10^6 N m2"], [1, 1e-3, 1e6, 1e-6]),
]


def blade_of(text, **options):
    return read_source(Pasted(text), ImportOptions(**options)).blade


def refusal(text, kind=InputError, **options):
    with pytest.raises(kind) as caught:
        blade_of(text, **options)
    return str(caught.value)


def resaved(rng):
    """The sample table with every habit of spelling chosen at random."""
    language, (units, scales) = rng.choice(list(NAMES)), rng.choice(UNITS)
    gap, comma, grouped = rng.choice([",", ";", "\t", "  "]), rng.random() < 0.5, rng.random() < 0.5
    marks = str.maketrans(",.", ".,") if comma else {}
    quote = '"{}"' if gap == "," or rng.random() < 0.2 else "{}"
    form = "{:,.8f}" if grouped else "{:.9e}"
    scaled = np.array(COLUMNS).T * scales
    body = [[quote.format(form.format(v).translate(marks)) for v in row] for row in scaled]
    body = body[:: rng.choice([1, -1])]
    style = rng.choice(["{} [{}]", "{} ({})", "{}/{}", None])
    head = (
        [NAMES[language], units]
        if style is None
        else [[*map(style.format, NAMES[language], units)]]
    )
    order, margin = rng.sample(range(4), 4), [""] * rng.randrange(3) * (gap != "  ")
    lines = [gap.join([*margin, *(row[at] for at in order), *margin]) for row in head + body]
    lines.insert(rng.randrange(1, len(lines)), rng.choice(["", gap * 3]))
    above = rng.choice([[], ["Blade LZ 40, revision 3", ""], ["Date: 2026-01-05", "Length 40 m"]])
    below = rng.choice([[], ["", "Note: values from test 12, see page 3"], ["Checked by QA"]])
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gb18030"]
    encodings += ["cp1252"] * (language != "chinese")
    return (
        rng.choice(["\n", "\r\n", "\r"]).join(above + lines + below).encode(rng.choice(encodings))
    )


def test_any_resaving_gives_the_same_blade(tmp_path):
    rng, path = random.Random(5), tmp_path / "blade.txt"
    for _ in range(250):
        path.write_bytes(content := resaved(rng))
        try:
            found = read_source(path)
            assert_is_sample(found.blade)
            assert not found.warnings
        except (InputError, AssertionError) as error:
            pytest.fail(f"{error}\n{content!r}")


@pytest.mark.parametrize(
    "text",
    [
        table(gap=" "),
        table(gap=" ").replace(".", ","),
        table(gap=" | "),
        "Position,Mass,Stiffness [N m2],\n[m],[kg/m],Flap,Edge\n" + samples.rows(*COLUMNS, gap=","),
        "Span;Mass;Stiffness\n;;Flap;Edge\nm;kg/m;Nm2;Nm2\n" + samples.rows(*COLUMNS, gap=";"),
        table(gap="\t").replace("\n5\t", "\n5\t\t"),
        table(["span fraction [-]", "x [m]", *HEADINGS], [samples.FRACTION, samples.ONE, *COLUMNS]),
        "sep=;\n" + table(gap=";"),
        "# " + table(gap="\t") + "# end\n",
        table(["position_m", "mass_kg_per_m", "flap_stiffness_Nm2", "edge_stiffness_n_m2"]),
        table(['"position\n[m]"', *HEADINGS[1:]]),
        table(["位置（米）", "线密度（千克/米）", "挥舞刚度（牛·米²）", "摆振刚度【N·m2】"]),
        table(["No.", *HEADINGS, "mass centre offset [m]"], [range(5), *COLUMNS, samples.ZERO]),
        table() + "Total,9876.5\n",
        "position mass flap stiffness edge stiffness\nm kg/m N m2 N m2\n" + samples.rows(*COLUMNS),
    ],
)
def test_spellings(text):
    assert_is_sample(blade_of(text))


@pytest.mark.parametrize("unit", ["N·m²", "N.m2", "Nm^2", "N-m2", "n m**2", "N⋅m²", "Nm²", "Pa m4"])
def test_spellings_of_a_unit(unit):
    assert STIFFNESS.parse(unit)[1] == 1


@pytest.mark.parametrize(
    ("heading", "scale"), [("span fraction", 1), ("position [%]", 100), ("r/L", 1)]
)
def test_span_fractions_need_the_length(heading, scale):
    text = table([heading, *HEADINGS[1:]], [samples.FRACTION * scale, *COLUMNS[1:]])
    assert "--length" in refusal(text, NeedsLength)
    assert_is_sample(blade_of(text, length=40))


@pytest.mark.parametrize("direction", [1, -1])
def test_a_repeated_position_is_a_step(direction):
    columns = np.array([[0, 10, 10, 20], [4, 4, 2, 2], [9e6] * 4, [9e6] * 4])[:, ::direction]
    blade = blade_of(table(columns=columns))
    assert blade.mass.tolist() == [4, 4, 2, 2]
    assert blade.total_mass == 60


@pytest.mark.parametrize(("heading", "unit"), [("radius [m]", 1), ("r/R [-]", 41.5)])
def test_radii_start_at_the_hub(heading, unit):
    text = table([heading, *HEADINGS[1:]], [(samples.POSITION + 1.5) / unit, *COLUMNS[1:]])
    project = read_source(Pasted(text), ImportOptions(length=40)).as_project()
    assert_is_sample(project.blade)
    assert project.turbine.hub_radius == pytest.approx(1.5)


def test_each_doubt_names_the_flag_that_settles_it():
    no_unit = table(["position", *HEADINGS[1:]])
    assert "line 1, column 1" in (message := refusal(no_unit, NeedsMapping))
    assert "--unit position=" in message
    assert_is_sample(blade_of(no_unit, units={"position": "m"}))
    unknown = table([*HEADINGS[:3], "EIyy [N m2]"])
    assert "--column edge_stiffness=" in refusal(unknown, NeedsMapping)
    assert_is_sample(blade_of(unknown, columns={"edge_stiffness": "eiyy"}))
    twice = table([*HEADINGS, HEADINGS[1]], [*COLUMNS, samples.ONE])
    assert "columns 2 and 5" in refusal(twice, NeedsMapping)
    assert_is_sample(blade_of(twice, columns={"mass": "2"}))
    assert '"kg" is not a unit' in refusal(table().replace("kg/m", "kg"), NeedsMapping)


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)]
)
def test_a_number_that_reads_both_ways_is_asked_about(cell, point, comma):
    source = Pasted(f"position [m];amplitude [N m]\n0;{cell}\n2;500\n")
    with pytest.raises(NeedsMapping, match=r"line 2, column 2.*--decimal"):
        read_table(source, MOMENTS)
    for mark, value in (("point", point), ("comma", comma)):
        assert read_table(source, MOMENTS, ImportOptions(decimal=mark))["amplitude"][0] == value


def test_range_or_amplitude_is_never_guessed():
    def first(heading, **options):
        source = Pasted(f"位置 [m],{heading}\n0,100\n")
        return read_table(source, MOMENTS, ImportOptions(**options))["amplitude"][0]

    for heading in ("弯矩 [kN·m]", "Moment [kNm]", "range or amplitude [kNm]"):
        with pytest.raises(NeedsMapping, match="--moments"):
            first(heading)
    assert first("弯矩 [kN·m]", moments="range") == 50e3
    assert first("Moment (peak-to-peak) [MN m]") == 50e6
    assert first("Schwingbreite [Nm]") == 50
    assert first("弯矩幅值 [N m]", moments="range") == 100


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("410.25", "nan", 'line 3, column 2: the mass "nan" is not a finite number'),
        ("410.25", "1e999", "line 3, column 2"),
        ("410.25", "", "line 3, column 2: the mass is missing"),
        ("410.25", "-4", "line 3, column 2: the mass must not be negative"),
        ("410.25", "410,25", "line 3, column 5: has 5 values under 4 headings"),
        ("250000,", "0,", "line 6, column 3: the flap stiffness must be above zero"),
        ("\n16,", "\n3,", "line 4, column 1: the position 3 is out of order"),
        ("\n40,", "\n4O,", "line 6, column 1"),
        ("\n40,", "\nforty,", "line 6, column 1"),
        ("\n16,", "\nsecond,part\n16,", "line 4, column 1"),
        (",250000,1500000\n", "", "line 6, column 3"),
        ("410.25", "41\0", "line 3, column 5: contains binary data"),
    ],
)
def test_faults_are_placed(old, new, expected):
    assert f"pasted text, {expected}" in refusal(table().replace(old, new))


def test_a_row_cut_off_after_its_first_word_is_not_a_note():
    assert "line 3, column 2" in refusal("kind,position [m],mass [kg]\nmass,10,500\nexciter")


def test_a_cut_within_the_last_value_is_pointed_out():
    assert any("cut off" in line for line in read_source(Pasted(table()[:-4])).assumed)
    assert not any("cut off" in line for line in read_source(Pasted(table())).assumed)


@pytest.mark.parametrize("content", [b"", b" \r\n", bytes(range(256)), b"PK\x03\x04cut", b"words"])
def test_files_with_no_table(tmp_path, content):
    (path := tmp_path / "blade.csv").write_bytes(content)
    with pytest.raises(InputError, match=r"blade\.csv"):
        read_source(path)


@pytest.mark.parametrize(
    ("scales", "expected"),
    [
        ([1, 1, 1e-3, 1], "flap stiffness gives a first frequency"),
        ([1, 1, 1, 1e3], "edge stiffness gives a first frequency"),
        ([1, 1e-3, 1e-3, 1e-3], "The mass is"),
        ([1e-3, 1, 1, 1], "length"),
        ([1, 1, 4, 0.25], "swapped"),
        ([1, [1, 1, 1e3, 1, 1], 1, 1], "The mass at 16 m"),
    ],
)
def test_implausible_values_draw_a_warning(scales, expected):
    text = table(columns=[column * scale for column, scale in zip(COLUMNS, scales, strict=True)])
    assert any(expected in warning for warning in read_source(Pasted(text)).warnings)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Cover page"])
    for name, scale in sheets.items():
        sheet = book.create_sheet(name)
        for row in (["Blade data"], [], [None, *HEADINGS]):
            sheet.append(row)
        for position, mass, flap, edge in zip(*COLUMNS, strict=True):
            sheet.append([None, position, mass * scale, str(flap), edge])
    book.save(path)
    return path


def test_the_only_fitting_sheet_is_found_and_others_are_a_choice(tmp_path):
    assert_is_sample(read_source(workbook(tmp_path / "no suffix", A=1)).blade)
    path = workbook(tmp_path / "two.xlsx", Heavy=-2, Light=1)
    with pytest.raises(NeedsChoice, match='--sheet with one of "Heavy", "Light"'):
        read_source(path)
    for sheet in ("light", "3"):
        assert_is_sample(read_source(path, ImportOptions(sheet=sheet)).blade)
    with pytest.raises(InputError, match='sheet "Heavy", row 4, column 3'):
        read_source(path, ImportOptions(sheet="Heavy"))


def test_limits_on_workbooks(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(path := tmp_path / "sparse.xlsx")
    with pytest.raises(InputError, match="limit of 10\u202f000\u202f000 cells"):
        read_source(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/workbook.xml", "x")
        archive.infolist()[0].file_size = limits.MAX_UNZIPPED_BYTES + 1
    with pytest.raises(InputError, match="unpacks to more than"):
        read_source(path)


def test_limits_on_text(tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as stream:
        stream.write(table().encode() * 500)
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 64 MB"):
        read_source(path)
    assert "1\u202f000\u202f000 lines" in refusal("1\n" * (limits.MAX_ROWS + 1))
    assert "100\u202f000 characters" in refusal("1" * (limits.MAX_LINE_CHARACTERS + 1))
    assert "2\u202f000 columns" in refusal("1," * (limits.MAX_COLUMNS + 1))
