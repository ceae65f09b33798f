"""What a table's titles, headings and names say about its moments."""

import pytest
from openpyxl import Workbook

from solver.core.errors import InputError
from solver.core.units import YEAR
from solver.formats.lab.targets import read_targets
from solver.formats.options import Ambiguous, ImportOptions
from solver.formats.tables.text import Pasted

TABLE = "position [m],amplitude [kNm]\n0,2400\n10,1400\n20,600\n"
BOTH = "position [m],flap amplitude [kNm],edge amplitude [kNm]\n0,2400,1800\n10,1400,1000\n"
BARE = TABLE.replace("amplitude", "moment")


def read(text, name="loads.csv", told=None, **options):
    return read_targets(Pasted(text, name), told, ImportOptions(**options))


def basis(found):
    return {name: (table.cycles, table.exponent) for name, table in found.tables.items()}


def drafted(found):
    return {name.replace("targets.", "") for name, each in found.origins.items() if each.sets_load}


def warnings(found):
    return [*found.warnings, *(each for account in found.accounts for each in account.warnings)]


def asked(text, name="loads.csv", **options):
    with pytest.raises(Ambiguous) as error:
        read(text, name, **options)
    return error.value.flag.split()[0]


def workbook(path, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "# Edgewise target moments N = 1e7, m = 12\n" + TABLE,
        "Zielmomente Schwenkrichtung\nLastspielzahl,10.000.000\nWöhlerexponent,12\n\n" + TABLE,
        "Kantvis udmattelse\n" + TABLE + "\nNote: 10 mio. cykler, m = 12\n",
        "摆振疲劳目标载荷（m=12，1000万次）\n" + TABLE,
        "位置(m),方向,弯矩幅值(kNm),循环次数(次),材料指数m\n0,摆振,2400,1e7,12\n9,摆振,900,1e7,12\n",
        "n=10.000.000 k=12\nBlade radius from root (m);Medge amplitude (kNm)\n0;2400\n9;900\n",
        "Direction,edge\nN,10,000,000\nm,12\n" + TABLE,
        "In-plane loads\nN,m\n1e7,12\n\n" + TABLE,
        "position [m],edge amplitude (N=1e7 m=12) [kNm]\n0,2400\n10,1400\n",
        "position [m],edge amplitude [kNm],N,m\n0,2400,1e7,12\n10,1400,,\n",
        "z [m],amplitude [kNm],component,Neq [10^6],Wöhlerexponent\n"
        "0,2400,edge,10,12\n9,800,edge,10,12\n",
        "z [m],edge amplitude [kNm],,,\n0,2400,,N =,1e7\n10,1400,,m =,12\n20,600\n",
    ],
)
def test_an_ordinary_table_opens_with_no_question_and_no_assumption(text):
    found = read(text)
    assert basis(found) == {"edge": (1e7, 12)}
    assert found.tables["edge"].amplitude[0] == 2.4e6
    assert (drafted(found), warnings(found)) == (set(), [])


@pytest.mark.parametrize(
    "text",
    [
        "# Flap: N=1e6 m=10; Edge: N=3e6 m=14\n" + BOTH,
        "# N = 1e6, m = 10\n# Edge: N = 3e6, m = 14\n" + BOTH,
        "z [m],flap range [kNm],N,m,edge range [kNm],N,m\n0,9,1e6,10,8,3e6,14\n5,4,1e6,10,3,3e6,14",
        "距叶根/m,挥舞方向,,,摆振方向\n,范围/kNm,循环次数,S-N斜率m,范围/kNm,循环次数,S-N斜率m\n"
        "0,9,1e6,10,8,3e6,14\n5,4,1e6,10,3,3e6,14\n",
        "z [m],Flap,,,Edge\n,Range [kNm],Cycles,Slope,Range [kNm],Cycles,Slope\n"
        "0,9,1e6,10,8,3e6,14\n5,4,,,3\n",
        ",flap,edge\nN,1e6,3e6\nm,10,14\n\n" + BOTH,
        "direction,N,m\nflap,1e6,10\nedge,3e6,14\n\n" + BOTH,
        BOTH + "\nN,1e6,3e6\nm,10,14\n",
        "z [m],flap range (N=1e6; m=10) [kNm],edge range (N=3e6; m=14) [kNm]\n0,9,8\n5,4,3\n",
        "z [m],flap range [kNm],N flap,m flap,edge range [kNm],N edge,m edge\n"
        "0,9,1e6,10,8,3e6,14\n5,4,1e6,10,3,3e6,14\n",
        "Flap, N = 1e6, m = 10\n" + TABLE + "\nEdge, N = 3e6, m = 14\n" + TABLE,
    ],
)
def test_each_direction_has_its_own_n_and_m(text):
    found = read(text)
    assert basis(found) == {"flap": (1e6, 10), "edge": (3e6, 14)}
    assert drafted(found) == set()


def test_a_cover_sheet_gives_n_and_m_with_their_cells(tmp_path):
    rows = [["z [m]", "amplitude [kNm]"], [0, 2400], [10, 1400]]
    info = [["Project", "X1"], ["Cycles", 1e7], ["S-N slope", 12]]
    found = read_targets(workbook(tmp_path / "a.xlsx", Info=info, Edge=rows))
    assert basis(found) == {"edge": (1e7, 12)}
    places = {name: origin.place for name, origin in found.origins.items()}
    assert places["targets.edge.amplitude"] == 'sheet "Edge", cells B2:B3'
    assert places["targets.edge.cycles"].startswith('sheet "Info", row 2')
    assert places["targets.edge:direction"] == 'the name of sheet "Edge"'


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("# N = 1e7\n# 2e6 cycles\n" + TABLE, "--table-cycles"),
        ("# m = 10 (glass), 14 (carbon)\n" + TABLE, "--exponent"),
        ("# m = 100\n" + TABLE, "--exponent"),
        ("# N = 2x106\n" + TABLE, "--table-cycles"),
        ("# N = 2.000.00\n" + TABLE, "--table-cycles"),
        ("# N = 2e6\nposition [m],amplitude [kNm],N\n0,9,1e7\n5,4,1e7\n", "--table-cycles"),
        ("# Flap: N=1e6; Edge: N=3e6\n" + TABLE, "--direction"),
        ("position [m],Mx amplitude [kNm]\n0,9\n5,4\n", "--direction"),
        ("# All values peak-to-peak\n" + TABLE, "--moments"),
        ("# Wind speed range 3 to 25 m/s\n" + BARE, "--moments"),
        ("# 1 Hz equivalent loads\n" + TABLE, "--life"),
        ("# Neq = 600\n" + TABLE, "--life"),
        ("# 1 Hz DEL, N = 2e6\n" + TABLE, "--table-cycles"),
    ],
)
def test_two_readings_are_a_question_that_its_flag_answers(text, flag):
    assert asked(text) == flag
    answers = {"table_cycles": 5e6, "exponent": 9, "direction": "edge", "moments": "range"}
    name = flag[2:].replace("-", "_")
    (table,) = read(text, **{name: answers.get(name, 20 * YEAR)}).tables.values()
    assert {
        "table_cycles": table.cycles == 5e6,
        "exponent": table.exponent == 9,
        "direction": table.amplitude[0] in (9e3, 2.4e6),
        "moments": table.amplitude[0] == 1.2e6,
        "life": table.cycles == 20 * YEAR,
    }[name]


def test_the_slope_that_is_asked_for_chooses_its_column():
    text = "position [m],DEL range m=10 [kNm],DEL range m=14 [kNm]\n0,2400,1800\n10,1400,1000\n"
    assert asked(text) == "--exponent"
    for options in ({"exponent": 14}, {"columns": {"amplitude": "3"}}):
        table = read(text, **options).tables["flap"]
        assert (table.amplitude[0], table.exponent) == (9e5, 14)


@pytest.mark.parametrize(
    "rows",
    [
        "等效载荷（峰峰值，kNm）\n距叶根/m,挥舞弯矩,,摆振弯矩\n,m=4,m=10,m=4,m=10\n0,6,8,7,5\n9,3,4,3,2\n",
        "z [m],Flap range [kNm],,Edge range [kNm]\n,m = 4,m = 10,m = 4,m = 10\n0,6,8,7,5\n",
        "Ranges\n,m=4,,m=10\nz [m],Flap [kNm],Edge [kNm],Flap [kNm],Edge [kNm]\n0,6,7,8,5\n",
        "z,Flap range,,Edge range\n,m=4,m=10,m=4,m=10\nm,kNm,kNm,kNm,kNm\n0,6,8,7,5\n9,3,4,3,2\n",
    ],
)
def test_a_row_of_slopes_belongs_to_the_headings(rows):
    assert asked(rows) == "--exponent"
    tables = read(rows, exponent=10).tables
    assert [each.amplitude[0] for each in tables.values()] == [4e3, 2.5e3]


def test_a_name_may_give_the_life():
    found = read("z_m,Mamp_edge_kNm\n0,2400\n9,900\n", "DEL_1Hz_25years_m10.csv")
    assert basis(found) == {"edge": (25 * YEAR, 10)}
    assert "edge.cycles" in drafted(found)


@pytest.mark.parametrize(
    ("text", "amplitude"),
    [
        ("All moments are ranges\n" + BARE, 1200),
        ("Amplitudes, not ranges\n" + BARE, 2400),
        ("Angaben als Schwingbreite\n" + BARE, 1200),
        ("Äquivalente Lasten (Doppelamplituden)\n" + BARE, 1200),
        ("Alle værdier er dobbeltamplituder\n" + BARE, 1200),
        ("Prüfmomentamplituden\n" + BARE, 2400),
        ("弯矩为峰峰值\n" + BARE, 1200),
        ("Amplitude = half range\n" + TABLE, 2400),
        (TABLE.replace("amplitude", "Amplitude crête à crête"), 1200),
        (TABLE.replace("amplitude", "amplitude (p-p)"), 1200),
        (TABLE.replace("2400", "±2400"), 2400),
        ("position [m],amplitude [kNm],range [kNm]\n0,2400,4800\n10,1400,2800\n", 2400),
    ],
)
def test_a_title_says_range_or_amplitude(text, amplitude):
    assert read(text).tables["flap"].amplitude[0] == 1e3 * amplitude


@pytest.mark.parametrize(
    "text",
    [
        "z [m],Mmax [kNm],Mmin [kNm]\n0,3200,-1600\n",
        "z [m];Moment min. [kNm];Moment max. [kNm]\n0;-1.600,0;3.200,0\n",
        "z [m];Ma [kNm];Mm [kNm]\n0;2400;800\n",
        "z [m],flap amplitude [kNm],mean [kNm],edge amplitude [kNm],mean [kNm]\n0,2400,800,9,7\n",
    ],
)
def test_other_ways_to_give_an_amplitude_and_its_mean(text):
    found = read("Flap, five million cycles, m = 10\n" + text)
    table = found.tables["flap"]
    assert (table.amplitude[0], table.mean[0], table.cycles) == (2.4e6, 8e5, 5e6)
    assert warnings(found) == []


def test_a_1_hz_load_lasts_for_the_seconds_of_the_life():
    table = read("position [m],1 Hz DEL range [kNm]\n0,2000\n", life=20 * YEAR).tables["flap"]
    assert table.converted(2e6).amplitude[0] == pytest.approx(1e6 / 0.5625, rel=1e-3)
    assert read("# 1Hz等效载荷，设计寿命25年\n" + TABLE).tables["flap"].cycles == 25 * YEAR
    assert read("# 1 Hz DEL, Neq = 6.3e8\n" + TABLE).tables["flap"].cycles == 6.3e8
    assert read("# N = 2e6, test frequency 1 Hz\n" + TABLE).tables["flap"].cycles == 2e6


def test_what_the_file_does_not_state_sets_the_load():
    assert drafted(read(TABLE)) == {"flap:direction", "flap.cycles", "flap.exponent"}
    assert drafted(read(TABLE, told="edge", table_cycles=1e6, exponent=9)) == set()
    named = read(TABLE, "edge_N5e6_m12.csv")
    assert basis(named) == {"edge": (5e6, 12)}
    assert drafted(named) == {"edge.cycles", "edge.exponent"}
    assert "flap:direction" in drafted(read(TABLE, "edge.csv", told="flap"))


def test_the_content_decides_the_direction():
    assert list(read("Edgewise\n" + TABLE, told="flap").tables) == ["edge"]
    assert list(read("Positive toward the leading edge\n" + TABLE, "flap.csv").tables) == ["flap"]
    assert list(read("Flap\nEdgewise targets follow in a separate file\n" + TABLE).tables) == [
        "flap"
    ]
    assert "flap:direction" in drafted(read("Edgewise loads are not included\n" + TABLE))
    assert asked("Edgewise\n" + TABLE, "flap.csv") == "--direction"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Apply a test load factor of 1.33\n" + TABLE, "factor"),
        ("Sicherheitsfaktor 1,35 nicht enthalten\n" + TABLE, "factor"),
        ("载荷未包含安全系数\n" + TABLE, "factor"),
        ("position [m],amplitude [kNm],load factor\n0,9,1.2\n5,4,1.3\n", "factor"),
        ("Add 10 % for temperature\n" + TABLE, "factor"),
        ("Vorläufige Werte\n" + TABLE, "provisional"),
        ("position [m],amplitude [kNm],,note\n0,9,12,a\n5,4,5,b\n", "column"),
        ("R = 0.1\n" + TABLE, "mean"),
        ("Extreme loads\nz [m],Mmax [kNm],Mmin [kNm]\n0,9,-5\n", "static"),
        ("position [m],amplitude [kNm],R\n0,9,0.1\n5,4,0.1\n", "mean"),
        ("position [m],amplitude [kNm],factored amplitude [kNm]\n0,9,12\n5,4,5\n", "column"),
    ],
)
def test_a_remark_that_would_change_the_load_holds_up_the_plan(text, name):
    assert drafted(read(text, told="flap", table_cycles=2e6, exponent=10)) == {f"flap:{name}"}


def test_a_factor_that_is_included_is_recorded():
    found = read("Flap, N = 2e6, m = 10, R = -1, incl. test load factor 1.33\n" + TABLE)
    assert (found.tables["flap"].factor, drafted(found), warnings(found)) == (1.33, set(), [])
    text = "z [m],design amplitude [kNm],test factor,test amplitude [kNm]\n0,900,1.2,1080"
    found = read(text, told="flap", table_cycles=2e6, exponent=10)
    assert (found.tables["flap"].amplitude[0], found.tables["flap"].factor) == (1.08e6, 1.2)
    assert drafted(found) == set()
    assert read("incl. partial safety factor 1.1\n" + TABLE).tables["flap"].factor == 1


def test_two_tables_of_one_direction_are_a_question():
    text = "Flap, design\n" + TABLE + "\nFlap, test\n" + TABLE.replace("2400", "3000")
    assert asked(text) == "--table"
    assert read(text, table="Flap, test").tables["flap"].amplitude[0] == 3e6
    with pytest.raises(InputError, match="second flap"):
        read_targets([Pasted(TABLE), Pasted(TABLE)])
