import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

from gui.importing.frame import ImportDialog
from solver.blade.table import Blade
from solver.fatigue.targets import TargetTable
from solver.project.project import Project
from solver.project.storage import save_project
from solver.rig.layout import Fixture


@pytest.fixture
def page(user, tmp_path):
    stiffness = dict.fromkeys(("flap_stiffness", "edge_stiffness"), (2e9, 2e9))
    table = TargetTable(position=[0, 5, 20], amplitude=[2e6, 1.6e6, 5e5])
    fixtures = [
        Fixture(kind="exciter", position=15, mass=100, direction=d) for d in ("flap", "edge")
    ]
    rig = {"planar": True, "direction": "both", "ratio": "1:1"}
    rig["layout"] = {"fixtures": fixtures, "phase": 0.5}
    blade = Blade(position=[0, 40], mass=[200, 200], **stiffness)
    project = Project(blade=blade, rig=rig, targets={"flap": table, "edge": table})
    save_project(project, tmp_path / "p.spanwise")
    user.open(tmp_path / "p.spanwise")
    return user.page("Fatigue rig", "Coverage")


def test_a_station_is_picked_and_a_better_phase_is_chosen_used_and_undone(user, page):
    assert "least tested at 0 m and 135 deg (ratio 0.35" in page.answer.sentence.text()
    assert any("uncorrelated" in each for each in page.answer.warnings)
    at = page.map.mapFromScene(page.map.item.vb.mapViewToScene(QPointF(18, 90)))
    user.qtbot.mouseClick(page.map.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert page.polar.header.title == "Ratio at 20 m"
    assert page.polar.describe(1, -1).startswith("20 m,  135 deg")
    user.click(page.choose.run_button)
    user.click(page.use)
    assert page.answer.figures["Least ratio"] == "1.00"
    assert not page.use.isEnabled()
    user.window.document.undo_stack.undo()
    user.settle()
    assert page.answer.figures["Least ratio"] == "0.35"


def test_outlines_give_strain_and_an_error_clears_the_plots(user, page, tmp_path):
    (tmp_path / "o.csv").write_text("position [m],x [m],y [m]\n0,1,0\n0,0,0.5\n0,-2,0\n0,0,-0.5\n")
    user.paths.append(tmp_path / "o.csv")
    user.click(page.open_button)
    user.accept_preview()
    assert page.strain.series["Needed"].ys[0][:3] == pytest.approx([1000, 500, 2000])
    user.window.document.edit("Remove", {"targets.edge": None})
    user.settle()
    assert "no edge targets" in page.answer.sentence.text()
    assert not page.map.values.size
    assert not page.polar.series


def test_imported_series_leave_the_targets_as_they_are(user, page, tmp_path):
    time, before = np.arange(400) / 10, user.project.targets.flap
    rows = np.column_stack([time, 10 + 0 * time, 900 * np.cos(time), 500 * np.sin(time)])
    header = "Time [s],Wind [m/s],flap 0 m [kNm],edge 0 m [kNm]"
    np.savetxt(tmp_path / "s.csv", rows, "%.6f", ",", header=header, comments="")
    user.paths.append([tmp_path / "s.csv"])
    user.click(page.loads.import_button)
    (asked,) = (each for each in user.window.findChildren(ImportDialog) if each.isVisible())
    user.click(asked.go)
    user.settle()
    assert page.answer.figures["Service loads by direction"] == "Imported"
    assert user.project.targets.flap == before
