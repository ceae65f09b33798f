from pathlib import Path

import pytest
from openpyxl import load_workbook

from solver.project import campaign
from solver.project.storage import load_project
from tests.cli.test_static import BLADE, MOMENTS, table

SAVE = ("--save", "p.spanwise")
QUICK = ("--planar", "--masses", 1, "--exciter-mass", 400, "--effort", 0.2)


@pytest.fixture
def planned(spanwise, tmp_path, monkeypatch):
    """A flap test from a layout file and a planned edge test; gives their answers."""
    monkeypatch.chdir(tmp_path)
    Path("blade.csv").write_text(BLADE)
    for name in ("flap", "edge"):
        heading = f"# N = 1e6, m = 10\nposition [m],{name} amplitude [kN m]"
        table(f"{name}.csv", heading, [(at, moment / 3) for at, moment in MOMENTS])
    table("lay.csv", "kind,position [m],mass [kg]", [("exciter", 22, 900)])
    given = ("--targets", "flap.csv", "--layout", "lay.csv", "--planar", "--cycles", 2e6)
    flap = spanwise.json("rig", "blade.csv", *given, *SAVE)
    edge = ("--direction", "edge", "--targets", "edge.csv", "--cycles", 3e6)
    return flap, spanwise.json("plan", "p.spanwise", *edge, *QUICK, *SAVE)


def test_planning_one_direction_keeps_the_other(spanwise, planned):
    for direction, before in zip(("flap", "edge"), planned, strict=True):
        again = spanwise.json("rig", "p.spanwise", "--direction", direction, *SAVE)
        assert (again["layout"], again["stations"]) == (before["layout"], before["stations"])
    project = load_project("p.spanwise")
    assert campaign.titles(project) == ["Flap fatigue", "Edge fatigue"]
    assert campaign.opened(project, 0).origin("rig.layout.fixtures").file == "lay.csv"
    spanwise.json("rig", "p.spanwise", "--direction", "flap", *SAVE)
    text = " ".join(spanwise("report", "p.spanwise")[1].split())
    assert "Layout of Flap fatigue lay.csv" in text
    assert "Layout of Edge fatigue found by the search" in text


def test_the_schedule_adds_up_and_puts_cuts_last(spanwise, planned):
    table("t.csv", "position [m],flap moment [kN m]", MOMENTS)
    spanwise.json("static", "p.spanwise", "--targets", "t.csv", "--repeat", *SAVE)
    cut = ("--test", "After the cut", "--direction", "flap", "--cut", 33)
    spanwise.json("plan", "p.spanwise", *cut, *QUICK, *SAVE)
    assert campaign.with_new_test(load_project("p.spanwise"), "both").rig.layout.cut is None
    found = spanwise.json("campaign", "p.spanwise", "--start", "2027-03-01")
    names = [each["name"] for each in found["tests"][1:]]
    repeat = "Static flap, after fatigue"
    assert names == ["Static flap", "Flap fatigue", "Edge fatigue", repeat, "After the cut"]
    assert found["duration_days"] == pytest.approx(sum(t["duration_days"] for t in found["tests"]))
    flap = found["tests"][2]
    assert flap["duration_days"] == pytest.approx(5 + 2e6 / planned[0]["frequency_hz"] / 86400)
    assert flap["start"] == "2027-03-08" and found["tests"][-1]["length_m"] == 33
    wrong = spanwise.json(
        "campaign", "p.spanwise", "--order", "after the cut", "Edge fatigue", *SAVE
    )
    assert not wrong["possible"] and not spanwise.json("report", "p.spanwise")["valid"]
    left = spanwise.json("campaign", "p.spanwise", "--remove", "After the cut", *SAVE)
    assert left["possible"] and len(left["tests"]) == 5
    report = spanwise.json("report", "p.spanwise", "--out", "plan.xlsx")
    assert {"Schedule", *names[:3], "Coverage round the section"} <= set(report["sections"])
    assert len(load_workbook("plan.xlsx").sheetnames) > 15
    assert spanwise.json("report", "p.spanwise", "--out", "plan.pdf")["valid"]


def test_an_assumption_of_a_test_that_is_not_open_makes_a_draft(spanwise, planned):
    table("flap.csv", "position [m],flap amplitude [kN m]", MOMENTS)
    spanwise.json("rig", "p.spanwise", "--direction", "flap", "--targets", "flap.csv", *SAVE)
    spanwise.json("rig", "p.spanwise", "--test", "edge fatigue", *SAVE)
    assert not spanwise.json("report", "p.spanwise")["valid"]
    assert spanwise.json("report", "p.spanwise", "--confirm")["valid"]
    assert '"Flap fatigue"' in spanwise.refusal("rig", "p.spanwise", "--test", "flip")
