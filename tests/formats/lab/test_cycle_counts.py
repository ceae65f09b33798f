"""Cycle lists and matrices: their counts, classes and stations, and rows that repeat a station."""

import pytest

from solver.core.errors import InputError
from solver.core.units import YEAR
from solver.formats.lab.targets import read_targets
from solver.formats.tables.text import Pasted
from tests.formats.lab.test_target_meaning import asked, drafted, read, warnings, workbook

# 4e7 cycles of 2,000 kN m range about 1,000, and 2e5 of 6,000 about 3,000.
EQUIVALENT = 1e3 * ((4e7 * 1000.0**10 + 2e5 * 3000.0**10) / 2e6) ** 0.1
MATRIX = "range [kN m] \\ mean [kN m],1000,3000\n2000,4e7,0\n6000,0,2e5\n"
FROM_TO = "flap 0 m\nfrom \\ to [kN m],-1000,1000,3000\n-1000,0,0,1e6\n1000,0,0,0\n3000,1e6,0,0\n"


def amplitudes(text, **options):
    return (read(text, **options).tables["flap"].amplitude / 1e3).tolist()


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        'range\\mean [kNm],"(0, 2000]","(2000, 4000]"\n"(1000, 3000]",4e7,0\n"(5000, 7000]",0,2e5',
        "range \\ mean [kNm],(0, 2000],(2000, 4000]\n(1000, 3000],4e7,0\n(5000, 7000],0,2e5",
        "Schwingbreite \\ Mittelwert [kNm];0-2000;2000-4000\n1000-3000;4e7;\n5000-7000;;2e5",
        "幅值\\均值 [kNm],0~2000,2000~4000\n500~1500,4e7,0\n2500~3500,0,2e5",
        "range \\ mean [kNm],1000,3000,Total\n2000,4e7,0,4e7\n6000,0,2e5,2e5\nTotal,4e7,2e5,4.02e7",
        ",mean [kNm]\nrange [kNm],1000,3000\n2000,4e7,0\n6000,0,2e5",
        "All moments in MNm\nrange \\ mean,1,3\n2,4e7,0\n6,0,2e5",
        'range [kNm],mean [kNm],count\n"[1000, 3000)",1000,4e7\n"[5000, 7000)",3000,2e5',
        "range [kNm],count,occurrences\n2000,40,1e6\n6000,0.5,4e5",
        "from [kNm],to [kNm],count\n0,2000,4e7\n6000,0,2e5",
        "range from [kNm],range to [kNm],count\n1000,3000,4e7\n5000,7000,2e5",
        "Direction,flap\nrange [kNm],count\n2000,4e7\n6000,2e5",
        "range [kNm],count x1000\n2000,4e4\n6000,200",
        "range,count\nkNm,x1000\n2000,4e4\n6000,200",
        "range [kNm],cycles [10^6]\n2000,40\n6000,0.2",
        "Rows: range [kNm], columns: mean [kNm]\n,1000,3000\n2000,4e7,0\n6000,0,2e5",
        ",,Mean [kNm]\n,,1000,3000\nRange [kNm],2000,4e7,0\n,6000,0,2e5",
        "range [kNm],flap count\n2000,4e7\n6000,2e5",
        "From 10-minute simulations\n" + MATRIX,
        "# rows: range [kNm], columns: mean [kNm]\n     1000 3000\n2000 4e7 0\n6000 0 2e5",
        "range [kNm],occurrences\n2000,4e7\n6000,2e5",
        "Schwingbreite [kNm];Anzahl;Wiederholungen\n2000;40;1e6\n6000;0,5;4e5",
        "range [kNm],half cycles\n2000,8e7\n6000,4e5",
        "range [kNm],cumulative cycles\n2000,4.02e7\n6000,2e5",
        "range [kNm],cycles (millions)\n2000,40\n6000,0.2",
        "变程 [kNm],循环次数（万次）\n2000,4000\n6000,20",
        "Design life 20 years\nrange [kNm],cycles per year\n2000,2e6\n6000,1e4",
    ],
)
def test_every_form_of_one_spectrum_gives_one_target(text):
    found = read(f"flap 12.5 m, m = 10\n{text}")
    table = found.tables["flap"]
    assert (table.position.tolist(), table.amplitude[0]) == ([12.5], pytest.approx(EQUIVALENT))
    assert (drafted(found), warnings(found)) == (set(), [])


@pytest.mark.parametrize(
    ("title", "amplitude"),
    [
        ("Rainflow matrix of closed cycles", 2000),
        ("Rainflow-Matrix, geschlossene Hysteresen", 2000),
        ("Rainflow matrix of half cycles", 2000 * 0.5**0.1),
        ("Markov transitions", 2000 * 0.5**0.1),
    ],
)
def test_a_from_to_matrix_holds_what_its_title_says(title, amplitude):
    assert amplitudes(f"{title}\n{FROM_TO}") == pytest.approx([amplitude])


def test_a_from_to_matrix_that_does_not_say_is_asked_about_or_assumed():
    assert asked(f"Rainflow matrix\n{FROM_TO}") == "--transitions"
    assert amplitudes(f"Rainflow matrix\n{FROM_TO}", transitions="whole") == pytest.approx([2000])
    assert "flap:transitions" in drafted(read(FROM_TO))


def test_counts_that_are_no_life_are_queried():
    record = "position [m],range [kNm],count\n0,4000,2\n0,1000,0.5\n"
    assert "flap:life" in drafted(read(record))
    assert amplitudes(record, occurrences=1e6) == pytest.approx([2000])
    yearly = record.replace("count", "count per year")
    assert asked(yearly) == "--life"
    assert read(yearly, life=20 * YEAR).tables["flap"].spectrum.counts.sum() == pytest.approx(50)
    assert asked(record.replace("count", "cycles per seed")) == "--occurrences"
    for title in ("one 10-minute simulation", "T = 600 s", "十分钟仿真"):
        assert asked(f"{title}\n{record}") == "--life"
        counts = read(f"{title}\n{record}", life=20 * YEAR).tables["flap"].spectrum.counts
        assert counts.sum() == pytest.approx(2.5 * 20 * YEAR / 600)
    assert asked("flap 0 m, counts in thousands\n" + MATRIX) == "--occurrences"
    assert "flap:classes" in drafted(read("flap 0 m, labels are lower bounds\n" + MATRIX))
    weighted = "position [m],range [kNm],count,hours\n0,4000,2e6,9\n0,1000,5e6,80\n"
    assert "flap:weights" in drafted(read(weighted))


@pytest.mark.parametrize("name", ["flap_12_5m.csv", "flap_12p5m.csv", "B61.5m_flap_12.5m.csv"])
def test_a_file_s_name_gives_the_station(name):
    assert read(MATRIX, name).tables["flap"].position.tolist() == [12.5]


def test_a_station_in_doubt_is_asked_for():
    assert asked(MATRIX) == asked(MATRIX, "flap_2_10m.csv") == "--station"
    assert read(MATRIX, "flap_2_10m.csv", station=10).tables["flap"].position == 10
    assert asked("Distance from root: 12.5\n" + MATRIX) == "--station"
    assert read("Moments in root axes\n" + MATRIX, "flap 9 m.csv").tables["flap"].position == 9
    assert asked("radius 14 m\n" + MATRIX) == "--positions-from"
    found = read("radius 14 m\n" + MATRIX, positions_from="hub", hub_radius=1.5)
    assert found.tables["flap"].position == 12.5
    assert read("25 % span\n" + MATRIX, length=50).tables["flap"].position == 12.5
    with pytest.raises(InputError, match="not on the 40 m blade"):
        read_targets(Pasted("45 m\n" + MATRIX), length=40)


def test_matrices_side_by_side_keep_their_own_titles(tmp_path):
    rows = [["flap 0 m, m = 9"], ["range \\ mean [kNm]", 0], [2000, 2e6]]
    beside = [["edge 5 m, m = 14"], ["range \\ mean [kNm]", 0], [600, 2e6]]
    sheet = [
        [None, *left, *[None] * (3 - len(left)), *right]
        for left, right in zip(rows, beside, strict=True)
    ]
    tables = read_targets(workbook(tmp_path / "a.xlsx", Loads=sheet)).tables
    found = {d: (t.position[0], t.amplitude[0], t.exponent) for d, t in tables.items()}
    assert found == {"flap": (0, 1e6, 9), "edge": (5, 3e5, 14)}


@pytest.mark.parametrize(
    "text",
    [
        "range [kNm],0 m,12.5 m\n2000,9e7,4e7\n6000,8e5,2e5\n",
        "range [kNm],cycles at 0 m,cycles at 12.5 m\n2000,9e7,4e7\n6000,8e5,2e5\n",
        "cycles,range at 0 m [kNm],range at 12.5 m [kNm]\n4e7,3000,2000\n2e5,9000,6000\n",
        "Ranges in kNm\ncycles,root,12.5 m\n4e7,3000,2000\n2e5,9000,6000\n",
    ],
)
def test_a_spectrum_may_have_a_column_for_each_station(text):
    found = read("Edge; m = 10\n" + text)
    table = found.tables["edge"]
    assert (table.position.tolist(), table.amplitude[1]) == ([0, 12.5], pytest.approx(EQUIVALENT))
    assert (drafted(found), warnings(found)) == (set(), [])


def test_each_direction_may_have_its_own_counts():
    tables = read("root\nrange [kNm],flap count,edge count\n2000,4e7,2e6\n6000,2e5,0\n").tables
    assert [each.amplitude[0] for each in tables.values()] == pytest.approx([EQUIVALENT, 1e6])


def test_the_same_matrix_twice_is_not_summed_unasked():
    twice = f"flap 3 m\n{MATRIX}\nflap 3 m\n{MATRIX}"
    assert asked(twice) == "--repeats"
    assert amplitudes(twice, repeats="largest") == pytest.approx([EQUIVALENT / 1e3])


def test_one_target_at_two_n_is_not_a_spectrum():
    text = "position [m],N,amplitude [kNm]\n0,1e6,2400\n10,1e6,1400\n0,1e7,1906\n10,1e7,1112\n"
    assert asked(text) == "--repeats"
    for options in ({"repeats": "1000000"}, {"table_cycles": 1e7}):
        table = read(text, **options).tables["flap"]
        assert table.converted(2e6).amplitude[0] == pytest.approx(2.239e6, rel=1e-3)


@pytest.mark.parametrize("label", ["angle [deg]", "Winkel", "load case", "m"])
def test_rows_for_several_angles_or_slopes_are_alternatives(label):
    rows = "0,4,1e7,2400\n10,4,1e7,1400\n0,12,1e7,2300\n10,12,1e7,1450\n"
    text = f"position [m],{label},N,amplitude [kNm]\n{rows}"
    assert asked(text) == "--repeats"
    assert amplitudes(text, repeats="12") == [2300, 1450]
    if label != "m":
        assert amplitudes(text, repeats="largest") == [2400, 1450]


def test_a_row_typed_twice_is_read_once():
    found = read("position [m],amplitude [kNm],cycles\n0,2400,1e7\n10,1400,1e7\n10,1400,1e7\n")
    assert found.tables["flap"].converted(2e6).amplitude[1] == pytest.approx(1.644e6, rel=1e-3)
    assert "line 4 repeats another" in found.warnings[0]
    assert asked("position [m],amplitude [kNm],N\n0,9,1e7\n5,4,1e7\n5,3,1e7\n") == "--repeats"


def test_a_block_spectrum_is_added_and_says_so():
    found = read("position [m],range [kNm],cycles\n0,2000,4e7\n0,6000,2e5\n9,900,3e7\n9,2000,1e5\n")
    assert found.tables["flap"].amplitude[0] == pytest.approx(EQUIVALENT)
    assert "added as a load spectrum" in found.warnings[0]
