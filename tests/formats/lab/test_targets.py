import pytest
from openpyxl import Workbook

from solver.core.errors import InputError
from solver.fatigue.targets import Targets
from solver.formats.lab.targets import read_targets
from solver.formats.options import Ambiguous, ImportOptions
from solver.formats.table_writer import write_tables
from solver.formats.tables.text import Pasted
from solver.presentation.targets import target_file_table

# 1,000 cycles of 400 kN m range about 100, and 10 of 800 about 300.
EQUIVALENT = 1e3 * ((1000 * 200.0**10 + 10 * 400.0**10) / 2e6) ** 0.1


def flap(text, **options):
    return read_targets(Pasted(text), options=ImportOptions(**options)).tables["flap"]


def test_a_range_is_halved_and_a_bare_moment_is_asked_about():
    assert flap("position [m],range [kN m]\n0,800\n5,400").amplitude.tolist() == [4e5, 2e5]
    with pytest.raises(Ambiguous, match="range or an amplitude"):
        flap("position [m],moment [kN m]\n0,800\n5,400")
    assert flap("position [m],DEL [kN m]\n0,800", moments="range").amplitude == 4e5


@pytest.mark.parametrize(
    ("title", "cycles", "exponent"),
    [
        ("# N = 1e7, m = 14", 1e7, 14),
        ("# for 1,000,000 cycles with slope = 9.5", 1e6, 9.5),
        ("# Neq = 10^7", 1e7, 10),
        ("# N=2.5 x 10^6", 2.5e6, 10),
        ("Target moments for 5 million Cycles", 5e6, 10),
        ("# N = 2.5 Mio., m = 9", 2.5e6, 9),
        ("# 3M cycles", 3e6, 10),
        ("# from the customer", 2e6, 10),
    ],
)
def test_cycles_and_slope_come_from_the_title(title, cycles, exponent):
    table = flap(f"{title}\nposition [m],amplitude [kN m]\n0,800\n5,400")
    assert (table.cycles, table.exponent) == (cycles, exponent)


def test_both_directions_in_one_table_and_back(tmp_path):
    text = "position [m];flap range [MN m];flap mean [MN m];edge amplitude [kN m];N;m\n"
    tables = read_targets(Pasted(text + "9;1;0,5;300;1e6;12\n0;4;2;900;1e6;12")).tables
    assert tables["flap"].amplitude.tolist() == [2e6, 5e5]
    assert (tables["edge"].mean, tables["edge"].cycles, tables["edge"].exponent) == (None, 1e6, 12)
    for name in ("out.csv", "out.xlsx"):
        write_tables([target_file_table({"flap": tables["flap"]})], tmp_path / name)
        again = read_targets(tmp_path / name, "edge").tables
        assert again == {"flap": tables["flap"].replace(source=name)}


@pytest.mark.parametrize(
    "text",
    [
        "position [m],range [kN m],mean [kN m],count\n3,400,100,1000\n9,1,0,1\n3,800,300,10",
        "station 3 m\nrange [kN m] \\ mean [kN m],100,300\n400,1000,\n800,0,10\n\n"
        "position [m],9\nrange [kN m] \\ mean [kN m],0\n1,1",
        "flap 3000 mm\nmean / amplitude [kN m],200,400\n100,1000,0\n300,0,10",
        "3 m\nfrom \\ to [kN m],-100,300,700\n-100,0,1000,10\n300,1000,0,0\n700,10,0,0",
    ],
)
def test_lists_and_matrices_give_the_same_target(text):
    table = flap(text)
    assert table.position[0] == 3
    assert table.amplitude[0] == pytest.approx(EQUIVALENT)
    assert table.mean[0] == pytest.approx((1000 * 1e5 + 10240 * 3e5) / 11240)


def test_a_sheet_or_a_file_for_each_station(tmp_path):
    book = Workbook()
    for name in ("edge 0 m", "edge 12.5 m"):
        rows = [["range [kN m]", "mean [kN m]", "cycles"], [400, 100, 1000], [800, 300, 10]]
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        (tmp_path / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    book.save(tmp_path / "loads.xlsx")
    for source in (tmp_path / "loads.xlsx", sorted(tmp_path.glob("*.csv"))):
        table = read_targets(source).tables["edge"]
        assert table.position.tolist() == [0, 12.5]
        assert table.amplitude == pytest.approx([EQUIVALENT] * 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("position [m],amplitude [kN m]\n0,8\n0,7", "line 3.*listed twice"),
        ("position [m],amplitude [kN m]\n0,8\n2,-7", "line 3.*negative"),
        ("position [m],amplitude [kN m],m\n0,8,10\n2,7,12", "line 3.*same at every"),
        ("range [kN m] \\ mean [kN m],100\n400,5", "no station"),
        ("3 m\nrange \\ mean [kN m],,100\n400,5,5", "line 2, column 2"),
        ("3 m\nrange \\ mean [kN m],100\n400,5\nmore,5\n600,5", "line 4"),
        ("3 m\nrange \\ mean,100\n400,5", "no unit"),
        ("3 m\nload \\ mean [kN m],100\n400,5", "ranges or amplitudes"),
        ("3 m\nrange \\ mean [kN m],100\n400,-5", "line 3, column 2.*negative"),
        ("3 m\nrange \\ mean [kN m],100\n400,5\n5OO,5\n600,5", "line 4"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        flap(text)


def test_a_blank_strength_is_guessed_at_that_station_alone():
    head = "position [m],amplitude [kN m],mean [kN m],positive strength [kN m]\n0,800,100,9000\n"
    partly, none = (
        Targets(flap=flap(text))
        for text in (head + "5,400,50,", head.replace("9000", "") + "5,400,50,")
    )
    guessed = none.mean_correction("flap").diagram.positive
    assert partly.mean_correction("flap").diagram.positive.tolist() == [9e6, guessed[1]]
