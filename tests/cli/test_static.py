import csv
from pathlib import Path

import numpy as np
import pytest

from solver.project.storage import load_project

BLADE = """position [m],mass [kg/m],flap stiffness [N m2],edge stiffness [N m2]
0,500,5e9,6e9
20,200,6e8,1.5e9
40,20,1e7,6e7
"""
MOMENTS = [(0, 4000), (6, 2800), (12, 1800), (18, 1000), (24, 470), (28, 240)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("blade.csv").write_text(BLADE)
    table("t.csv", "position [m],moment [kN m]", MOMENTS)


def table(name, heading, rows):
    Path(name).write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]))
    return name


def targets_of(answer):
    return [each["target_knm"] for each in answer["stations"]]


def test_found_pulls_are_written_saved_and_evaluate_the_same(spanwise):
    given = ("blade.csv", "--direction", "flap", "--targets", "t.csv")
    files = ("--out", "pulls.xlsx", "--save", "p.spanwise")
    found = spanwise.json("static", *given, "--saddles", 3, "--anchor-distance", 9, *files)
    assert targets_of(found) == [moment for _, moment in MOMENTS]
    assert all(each["test_knm"] >= each["target_knm"] for each in found["stations"])
    for again in (
        spanwise.json("static", *given, "--pulls", "pulls.xlsx"),
        spanwise.json("static", "p.spanwise"),
    ):
        assert again["overload"] == pytest.approx(found["overload"], abs=1e-8)
        assert again["pulls"][-1] == pytest.approx(found["pulls"][-1])
    assert "t.csv" in [each.name for each in load_project("p.spanwise").provenance.sources]


def test_a_search_that_fails_saves_no_pulls(spanwise):
    flags = ("--targets", "t.csv", "--max-force", 5, "--out", "o.csv", "--save", "p.spanwise")
    status, out, _ = spanwise("static", "blade.csv", *flags)
    assert status == 3 and "winch rating of 5 kN" in out and not Path("o.csv").exists()
    static = load_project("p.spanwise").static
    assert (static.test.pulls, static.limits.max_force) == ((), None)


def test_german_pulls_are_read_with_their_anchors_and_saddles(spanwise):
    heading = "Position [m];Kraft [kN];Sattelmasse [kg];Ankerposition [m];Ankerabstand [m]"
    Path("zug.csv").write_text(f"{heading}\n20;48,5;300;19,5;9\n")
    (pull,) = spanwise.json("static", "blade.csv", "--pulls", "zug.csv")["pulls"]
    assert list(pull.values())[:5] == [20, 48.5, 19.5, 9, 300]


def test_tests_with_different_load_factors_say_so(spanwise):
    given = ("--targets", "t.csv", "--saddles", 1, "--save", "p.spanwise")
    spanwise.json("static", "blade.csv", "--direction", 0, "--pull", "up", *given)
    found = spanwise.json("static", "p.spanwise", "--direction", 180, "--factors", *given)
    assert "different load factors" in str(found["warnings"]) and found["pull"] == "down"


def test_load_factors_are_applied_only_when_asked_for_and_are_printed(spanwise):
    given = ("static", "blade.csv", "--targets", "t.csv")
    assert "no load factor is applied" in str(spanwise.json(*given)["assumptions"])
    assert targets_of(spanwise.json(*given, "--consequence", 1.2))[0] == pytest.approx(5280)
    assert "1.1 (blade-to-blade variation)" in spanwise(*given, "--factors")[1]


def test_a_direction_that_nothing_states_makes_the_plan_a_draft(spanwise):
    spanwise.json("static", "blade.csv", "--targets", "t.csv", "--save", "p.spanwise")
    assert not spanwise.json("report", "p.spanwise")["valid"]
    spanwise.json("static", "p.spanwise", "--confirm", "--save", "p.spanwise")
    spanwise.json("static", "p.spanwise", "--saddles", 2, "--save", "p.spanwise")
    assert spanwise.json("report", "p.spanwise")["valid"]


@pytest.mark.parametrize(
    ("name", "heading", "sign", "degrees"),
    [
        ("edgewise.csv", "position [m],moment [kN m]", 1, 90),
        ("t.csv", "# Schwenkrichtung\nposition [m],moment [kN m]", 1, 90),
        ("t.csv", "position [m],edge moment [kN m]", -1, 270),
        ("t.csv", "position [m],flap moment [kN m]", -1, 180),
    ],
)
def test_a_table_gives_its_own_direction_and_is_never_used_in_another(
    spanwise, name, heading, sign, degrees
):
    table(name, heading, [(at, sign * moment) for at, moment in MOMENTS])
    found = spanwise.json("static", "blade.csv", "--targets", name)
    assert (found["direction_deg"], targets_of(found)[0]) == (degrees, 4000)
    assert name in spanwise.refusal("static", "blade.csv", "--targets", name, "--direction", "flap")


@pytest.mark.parametrize(
    ("heading", "rows", "words"),
    [
        ("position [m],moment range [kN m]", MOMENTS, "fatigue ranges"),
        ("position [m],moment [kN m]", [(0, 900), (10, -400)], "line 3, column 2"),
        ("position [m],moment [kN m]", [(0, 900), (55, 4)], "55 m is not on the blade"),
    ],
)
def test_a_table_that_is_no_static_target_is_refused(spanwise, heading, rows, words):
    assert words in spanwise.refusal(
        "static", "blade.csv", "--targets", table("x.csv", heading, rows)
    )


def test_time_series_give_the_extreme_of_any_direction_with_its_cross_moment(spanwise):
    time = np.arange(0, 20, 0.01)
    flap, edge = 1500 + 900 * np.sin(time), 700 * np.sin(2.3 * time)
    heading = "time [s],a [kN m],b [kN m],c [kN m],d [kN m]"
    table("run.csv", heading, zip(time.round(2), flap, edge, flap / 3, edge / 4, strict=True))
    channels = ("--flap", "a", 0, "--edge", "b", 0, "--flap", "c", 18, "--edge", "d", 18)
    spanwise.json("static", "blade.csv", "--loads", "run.csv", *channels, "--save", "p.spanwise")
    for degrees in (37, 90, 301):
        found = spanwise.json(
            "static", "p.spanwise", "--direction", degrees, "--save", "p.spanwise"
        )
        angle = np.radians(degrees)
        extreme = (flap * np.cos(angle) + edge * np.sin(angle)).max()
        assert targets_of(found)[0] == pytest.approx(1.1 * extreme, rel=3e-4)
    static = load_project("p.spanwise").static
    assert [test.degrees for test in static.tests] == [0, 37, 90, 301]
    assert static.test.targets.toward(0.0).cross[0] == pytest.approx(1e3 * edge[flap.argmax()])


def test_the_storm_gives_targets_along_the_span(spanwise):
    flags = ("--from", "storm", "--direction", "flap", "--factors", "off", "--span", "0:25")
    found = spanwise.json("static", "example:nh1500-storm", *flags)
    assert targets_of(found)[0] > targets_of(found)[3] > 0
    assert "partial safety" not in str(found["assumptions"])
    assert "run it" in spanwise.refusal("static", "blade.csv", "--from", "reliability")


def test_a_filled_in_sheet_comes_back_beside_the_expected_values(spanwise):
    table("g.csv", "name,position [m],to suction [mm]", [("=G1", 6, 700)])
    flags = ("--targets", "t.csv", "--gauges", "g.csv", "--steps", 50, 100, "--save", "p.spanwise")
    spanwise.json("static", "blade.csv", *flags, "--out-sheet", "sheet.csv")
    with open("sheet.csv", encoding="utf-8-sig") as stream:
        rows = [row for row in csv.reader(stream) if len(row) == 7]
    for row in rows[1:]:
        row[4] = f"{float(row[3]) * 1.2:.6g}" if row[1].startswith("Strain") else ""
    with open("filled.csv", "w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)
    found = spanwise.json(
        "static", "p.spanwise", "--measured", "filled.csv", "--save", "p.spanwise"
    )
    measured = [line for line in found["load_steps"] if line["measured"] is not None]
    assert [line["difference"] for line in measured] == pytest.approx([0.2, 0.2], abs=1e-4)
    assert measured[1]["expected"] < -100 and "differ from the expected" in str(found["warnings"])
    assert len(load_project("p.spanwise").static.test.readings) == 2
    again = spanwise.json("static", "p.spanwise", "--factors", "--fit-forces")
    assert "measured with other forces" in str(again["warnings"])


@pytest.mark.parametrize(
    ("title", "sign", "degrees"), [("Edgewise", -1, 270), ("Edgewise, trailing edge", 1, 270)]
)
def test_a_sign_or_a_side_turns_the_test_round_and_is_marked(spanwise, title, sign, degrees):
    rows = [(at, sign * moment) for at, moment in MOMENTS]
    table("x.csv", f"# {title}\nposition [m],moment [kN m]", rows)
    found = spanwise.json("static", "blade.csv", "--targets", "x.csv", "--saddles", 1)
    assert found["direction_deg"] == degrees and "No direction is given" in str(
        found["assumptions"]
    )


def test_an_envelope_serves_both_sides_and_a_winch_may_be_in_tonnes(spanwise):
    heading = "position [m],min flap moment [kN m],max flap moment [kN m]"
    table("x.csv", heading, [(at, -moment / 2, moment) for at, moment in MOMENTS])
    given = ("--targets", "x.csv", "--pulls", table("f.csv", "position [m],force [t]", [(30, 10)]))
    for degrees, root in ((0, 4000), (180, 2000)):
        found = spanwise.json("static", "blade.csv", *given, "--direction", degrees)
        assert targets_of(found)[0] == root and found["pulls"][0]["force_kn"] == pytest.approx(
            98.0665
        )
