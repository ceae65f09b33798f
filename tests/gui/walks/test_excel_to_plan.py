"""From a customer's untidy workbook to a PDF test plan."""

import numpy as np
import openpyxl
import pytest

from solver.project.slots.rig import PLAN
from tests.gui.tabs.test_rig import QUICK

SPAN = np.linspace(0, 1, 16)
MASS = 320 * (1 - SPAN) + 10
STATIONS = np.arange(0, 32, 3.5)
FLAP_RANGE = np.round(5400 * (1 - STATIONS / 45) ** 2)


def write_workbook(path):
    """A cover sheet, a merged title, a blank column, a row of units, remarks, mm and ranges."""
    book = openpyxl.Workbook()
    book.active["B2"] = "Blade CB45, revision C"
    blade = book.create_sheet("Struct. props")
    blade["B1"] = "CB45 structural properties"
    blade.merge_cells("B1:G1")
    blade.append([])
    blade.append([None, "Dist. from root", "Mass/length", "EI flapwise", "EI edgewise", "Chord"])
    blade.append([None, "[mm]", "[kg/m]", "[kNm^2]", "[kNm^2]", "[mm]"])
    for share, mass in zip(SPAN, MASS, strict=True):
        stiffness = 4e6 * (1.05 - share) ** 4
        remark = "root bolts left out" if share == 0 else None
        blade.append(
            [None, 45e3 * share, mass, stiffness, 2 * stiffness, 3200 - 2400 * share, remark]
        )
    blade.append([])
    blade.append([None, "Note: as designed, not as built"])
    loads = book.create_sheet("Test loads")
    loads.append(["Target bending moments, N = 3\u202f000\u202f000, m = 9"])
    loads.append([])
    loads.append(["Station (m)", "Flap range (kNm)", "Edge range (kNm)", "Remarks"])
    for station, moment in zip(STATIONS, FLAP_RANGE, strict=True):
        loads.append([station, moment, 0.8 * moment])
    book.save(path)


def printed_text(monkeypatch):
    """Fills with every piece of text that is painted on a page."""
    from gui.pdf.canvas import Canvas

    pieces, paint = [], Canvas.text

    def record(canvas, x, top, text, *more, **named):
        pieces.append(text)
        return paint(canvas, x, top, text, *more, **named)

    monkeypatch.setattr(Canvas, "text", record)
    return pieces


def test_a_workbook_becomes_a_test_plan(user, tmp_path, monkeypatch):
    write_workbook(workbook := tmp_path / "CB45 rev C.xlsx")
    blade = user.page("Blade", "Model")
    user.paths += [workbook, workbook, tmp_path / "plan.pdf"]
    user.click(blade.open_button)
    user.accept_preview()
    assert blade.answer.figures["Length"] == "45 m"
    assert blade.answer.figures["Mass"] == f"{45 * MASS.mean():,.0f} kg".replace(",", "\u202f")
    assert user.project.blade.flap_stiffness[0] == pytest.approx(4e9 * 1.05**4)

    rig = user.page("Fatigue rig", "Plan")
    user.click(rig.load_button)
    user.accept_preview()
    targets = user.project.targets.flap
    assert targets.amplitude == pytest.approx(FLAP_RANGE * 1e3 / 2)
    assert (targets.cycles, targets.exponent) == (3e6, 9)
    bare = rig.shown[0].overload
    user.window.document.edit("Quick", QUICK)
    user.click(rig.bar.run_button)
    plan = user.project.fresh_result(PLAN)
    assert plan.feasible and plan.best.overload < min(bare / 2, 0.1)
    figures = rig.answer.figures
    hertz, days = (float(figures[name].split()[0]) for name in ("Frequency", "Duration"))
    assert days == pytest.approx(3e6 / hertz / 86_400, rel=5e-3)

    report = user.page("Fatigue rig", "Report")
    user.type(report.form.field("customer"), "Smith & <Sons>")
    pieces = printed_text(monkeypatch)
    user.click(report.pdf_button)
    written = (tmp_path / "plan.pdf").read_bytes()
    assert written.startswith(b"%PDF")
    assert written.count(b"/Type /Page\n") == len(report.preview.pages) > 3
    wanted = [
        "Smith & <Sons>",
        "CB45 rev C.xlsx",
        "2\u202f700",
        "5\u202f400",
        "3\u202f000\u202f000",
    ]
    wanted += [figures[name] for name in ("Frequency", "Duration", "Worst overload")]
    assert [text for text in wanted if text not in pieces] == []
    assert not user.errors
