"""Everything in a file is used or is listed, and what may matter draws a warning."""

import random

import pytest

from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.sources import read_source, source_kind
from solver.formats.tables.blocks import table_cells, table_title, tables_in
from solver.formats.tables.grid import text_grid
from solver.formats.tables.text import Pasted
from solver.project.assumptions import assumptions_of, confirm
from tests.formats.samples import COLUMNS, HEADINGS, MASS, ONE, assert_is_sample, table
from tests.formats.tables.typed import HEAD, assert_all_is_explained, body, read, with_column

TARGETS = "z [m],amplitude [kNm]\n0,2400\n10,1400\n"


def beside(*tables, gap=","):
    grids = [[line.split(",") for line in text.splitlines()] for text in tables]
    lines = []
    for row in range(max(map(len, grids))):
        parts = (
            ",".join(([*grid, []][min(row, len(grid))] + [""] * 9)[: max(map(len, grid))])
            for grid in grids
        )
        lines.append(f",{gap}".join(parts))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (HEAD + body() + "\nTip mass 35 kg not included\n", "Tip mass 35 kg not included"),
        (HEAD + body() + "注：不含螺栓质量\n", "不含螺栓质量"),
        ("Masse ohne Bolzen\n" + HEAD + body(), "ohne Bolzen"),
        ("Stiffness in MNm2\n" + HEAD + body(), "Stiffness in MNm2"),
        (HEAD + body() + "Note: multiply EI by 1.05\n", "multiply EI"),
        ("SUPERSEDED\n" + HEAD + body(), "SUPERSEDED"),
        (HEAD + body() + "#41,8,2e5,1e6\n", "#41,8,2e5,1e6"),
        (HEAD + body() + "\nposition [m],mass [kg]\n0.2,350\n39,20\n", "mass [kg]"),
        (beside(HEAD + body(), TARGETS), "amplitude [kNm]"),
        (with_column("mass factor", ONE * 1.05), "mass factor"),
        (with_column("point mass [kg]", [350, 0, 0, 0, 0]), "point mass [kg]"),
        (with_column("remark", ["plus 350 kg of bolts", *[""] * 4]), "remark"),
    ],
)
def test_a_leftover_that_may_matter_is_a_warning(text, named):
    found = read(text)
    assert_is_sample(found.blade)
    assert [named in warning for warning in found.warnings] == [True]
    assert named in " ".join(found.unused)
    assert_all_is_explained(found)


def test_harmless_leftovers_are_listed_in_full_without_a_warning():
    names = [
        f"thickness of layer {number} of the shell at the trailing edge [mm]"
        for number in range(20)
    ]
    title = "Mass and stiffness distribution, revision 3 of 2026-01-05, " + "long " * 40 + "title"
    found = read(f"{title}\n" + table([*HEADINGS, *names], [*COLUMNS, *[ONE] * 20]))
    assert not found.warnings
    assert all(each in " ".join(found.unused) for each in (title, *names))


def test_each_cell_has_its_role_and_each_column_its_origin(tmp_path):
    (path := tmp_path / "blade.csv").write_text("Blade B\n" + with_column("note", "abcde"))
    found = read_source(path)
    roles = [found.views[0].region_at(*cell) for cell in ((1, 0), (2, 1), (3, 1), (3, 4))]
    assert [region.role for region in roles] == ["title", "heading", "used", "unused"]
    assert roles[2].label == "mass [kg/m]"
    origin = found.as_project().origin("blade.edge_stiffness")
    assert (origin.file, origin.place) == ("blade.csv", "lines 3 to 7, column 4")


@pytest.mark.parametrize("join", ["\n".join, "".join, lambda tables: beside(*tables)])
def test_two_blades_are_a_question(join):
    heavy = table(columns=[COLUMNS[0], 2 * MASS, *COLUMNS[2:]])
    text = join(["Design\n" + heavy, "As built\n" + table()])
    with pytest.raises(NeedsChoice, match='--table with one of "Design", "As built"'):
        read(text)
    for name in ("2", "as built", "built"):
        found = read(text, table=name)
        assert_is_sample(found.blade)
        assert [(each.option, each.chosen) for each in found.choices] == [("table", "As built")]
        assert_all_is_explained(found)


def test_a_repeated_heading_over_new_stations_is_a_second_table():
    with pytest.raises(NeedsChoice, match='"A1:D6", "A7:D12"'):
        read(table() + table())


def test_tables_are_found_wherever_they_stand():
    rng = random.Random(3)
    for _ in range(40):
        sizes = [[rng.randint(2, 5) for _ in range(rng.randint(1, 3))] for _ in range(2)]
        gap, bands, wanted = rng.choice(["", ",", ",,"]), [], []
        for band in sizes[: rng.randint(1, 2)]:
            texts = []
            for size in band:
                wanted.append((f"Case {'ABCDEF'[len(wanted)]}", size))
                rows = "".join(f"{5 * row},{rng.randint(1, 999)}\n" for row in range(size))
                texts.append(f"{wanted[-1][0]}\nz [m],amplitude [kNm]\n{rows}")
            bands.append(beside(*texts, gap=gap))
        tables = tables_in(text_grid(Pasted("\n".join(bands))))
        assert sorted((table_title(t), len(t.rows) - 2) for t in tables) == wanted, bands


def test_a_blank_column_within_a_table_does_not_split_it():
    text = beside(table(HEADINGS[:2], COLUMNS[:2]), table(HEADINGS[2:], COLUMNS[2:]))
    assert [table_cells(each) for each in tables_in(text_grid(Pasted(text)))] == ["A1:E6"]


def test_the_side_by_side_case(shared_data):
    path = shared_data / "faults" / "tables" / "side-by-side" / "side2.xlsx"
    found = read_source(path)
    assert found.blade.position.tolist() == [0, 10, 20, 40]
    assert ["F2:G6" in found.warnings[0], "I2:J6" in found.warnings[1]] == [True, True]
    edge = read_source(path, ImportOptions(table="Edge targets")).changes["targets.edge"]
    assert edge.position.tolist() == [0, 12, 24, 30]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (table(), "blade"),
        (TARGETS, "targets"),
        ("kind,position [m],mass [kg]\nmass,10,500\n", "layout"),
        ("z [m],chord [m]\n0,2\n40,1\n", "geometry"),
        ("alpha [deg],cl,cd\n0,0,0.01\n10,1,0.02\n", "polar"),
        ("time [s],wind speed [m/s]\n0,9\n1,8\n", "wind"),
        ("time [s],SG1\n0,9\n1,8\n", "series"),
        ("\0\1", "unknown"),
    ],
)
def test_the_kind_of_a_file(tmp_path, text, kind):
    (path := tmp_path / "file.csv").write_text(text)
    assert source_kind(path) == kind


@pytest.mark.parametrize(
    ("line", "holds_up"),
    [("Root bolts 400 kg not included", False), ("Blade mass 20 t", True), ("作废", True)],
)
def test_a_warning_stays_with_the_table_as_an_assumption(line, holds_up):
    def kept(project):
        return [each.holds_up_plan for each in assumptions_of(project) if line in each.note]

    project = read(f"{line}\n{table()}").as_project()
    assert kept(project) == [holds_up]
    assert kept(confirm(project)) == [False]
    assert kept(read(table()).apply(project)) == []


def test_superseded_targets_are_listed_once_and_hold_up_the_plan():
    project = read(f"Flap, N = 2e6, m = 10\nSUPERSEDED\n{TARGETS}").as_project()
    assert [e.holds_up_plan for e in assumptions_of(project) if "SUPERSEDED" in e.note] == [True]


def test_answers_are_kept_as_confirmed_assumptions():
    def confirmed(found):
        return " ".join(each.note for each in assumptions_of(found.as_project()) if each.confirmed)

    found = read(with_column("paint [kg/m]", ONE), extra_mass="add")
    assert "paint [kg/m]" in confirmed(found)
    assert found.origins["blade.mass"].place.endswith("plus lines 1 to 6, column 5")
    found = read("z,moment [kNm]\n0,9\n5,4\n", moments="amplitude", units={"position": "m"})
    assert "read as amplitudes" in confirmed(found)
    assert "column 1, in m" in confirmed(found)
