"""What was assumed reaches every verb's answer and the test plan."""

import hashlib
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook
from PySide6.QtGui import QPainter, QPicture

from gui.pdf.canvas import Canvas
from gui.pdf.pages import lay_out
from solver.cli.assumptions import unconfirmed_lines
from solver.project.storage import load_project
from solver.studies.examples.catalogue import load_example
from solver.studies.report.plan import assemble_plan

CORRECTED = ("--match", "mean-corrected")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("assumed"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def saved(spanwise, table, *flags):
    Path("t.csv").write_text(f"{table}\n0,2400\n10,1400\n20,600\n")
    files = ("--targets", "t.csv", "--layout", "layout.csv", "--save", "p.spanwise")
    return spanwise.json("rig", "blade.csv", *files, *flags)


def test_a_table_that_states_everything_needs_no_confirmation(spanwise):
    saved(spanwise, "# N = 1e7, m = 12\nposition [m],flap amplitude [kNm]")
    checksum = hashlib.sha256(Path("blade.csv").read_bytes()).hexdigest()
    Path("blade.csv").write_text("changed since")
    report = spanwise.json("report", "p.spanwise", "--out", "plan.xlsx")
    assert report["valid"]
    assert {"name": "blade.csv", "sha256": checksum} in report["sources"]
    assert report["origins"]["Mass per length"].startswith("blade.csv")
    assert ("blade.csv", checksum) in load_workbook("plan.xlsx")["Source files"].values
    assert str(Path.cwd()) not in spanwise("report", "p.spanwise")[1]


def test_assumed_n_and_m_make_a_draft_until_they_are_confirmed(spanwise):
    answer = saved(spanwise, "position [m],flap amplitude [kNm]")
    report = spanwise.json("report", "p.spanwise")
    waiting = {
        each["name"]: each["note"] for each in report["assumption_states"] if each["sets_load"]
    }
    assert not report["valid"] and waiting.keys() == {
        "targets.flap.cycles",
        "targets.flap.exponent",
    }
    assert set(waiting.values()) <= set(answer["assumptions"])
    assert "10 (assumed)" in spanwise("report", "p.spanwise")[1]
    one = ("--confirm", "targets.flap.cycles", "--save", "p.spanwise")
    assert not spanwise.json("report", "p.spanwise", *one)["valid"]
    report = spanwise.json("report", "p.spanwise", "--confirm", "targets.flap.exponent")
    assert report["valid"] and set(waiting.values()) <= set(report["assumptions"])


def test_n_and_m_in_a_title_are_read_and_not_assumed(spanwise):
    files = ("--targets", "targets.csv", "--layout", "layout.csv", "--save", "p.spanwise")
    spanwise.json("rig", "blade.csv", *files, "--direction", "flap")
    project = load_project("p.spanwise")
    assert (project.targets.flap.cycles, project.targets.flap.exponent) == (1e7, 12)
    assert project.origin("targets.flap.exponent").file == "targets.csv"


def test_a_verb_lists_and_confirms_only_what_bears_on_its_answer(spanwise):
    rig = spanwise.json("rig", "example:lz40-rig", *CORRECTED, "--save", "p.spanwise")
    assert "flap static strength" in str(rig["assumptions"]) and "edge targets" not in str(rig)
    modes = spanwise.json("modes", "p.spanwise", "--confirm", "--save", "p.spanwise")
    assert modes["assumptions"] == ["The blade's section table is a placeholder."]
    assert not spanwise.json("report", "p.spanwise")["valid"]
    spanwise.json("rig", "p.spanwise", "--confirm", "--save", "p.spanwise")
    assert spanwise.json("report", "p.spanwise")["valid"]
    assert "not the name of an assumption" in spanwise.refusal(
        "rig", "p.spanwise", "--confirm", "N"
    )


def test_a_flag_that_states_the_assumed_value_makes_it_typed(spanwise):
    table = "position [m],flap amplitude [kNm]"
    assert "damping" in str(saved(spanwise, table)["assumptions"])
    assert "damping" not in str(saved(spanwise, table, "--damping", "0.5")["assumptions"])


def test_the_terminal_does_not_repeat_a_warning():
    project = load_example("lz40-rig").updated({"rig.match": "mean-corrected"})
    note, remedy = unconfirmed_lines(project, "rig", [])
    assert "static strength" in note and remedy.endswith("--confirm targets.flap:strength")
    assert unconfirmed_lines(project, "rig", [note.removeprefix("assumed: ")]) == [remedy]


def test_every_page_of_a_draft_says_so_and_the_lab_is_named_in_full(qapp, monkeypatch):
    lab = "Fraunhofer-Institut für Windenergiesysteme IWES, Bremerhaven"
    project = load_example("lz40-rig").updated({"rig.match": "mean-corrected", "report.lab": lab})
    pages, texts = lay_out(assemble_plan(project)), []
    monkeypatch.setattr(Canvas, "text", lambda _, x, top, text, *style: texts[-1].append(text))
    picture = QPicture()
    with QPainter(picture) as painter:
        for index in range(len(pages)):
            texts.append([])
            pages.paint(index, painter)
    assert all("DRAFT" in " ".join(page) for page in texts)
    assert lab in " ".join(texts[0]) and "--confirm" in " ".join(texts[0])
