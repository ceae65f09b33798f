import pytest
from PySide6.QtCore import QPoint, Qt

from gui.tabs.rig.fatigue_tests import FatigueTestChooser
from solver.project import campaign
from tests.cli.test_static import MOMENTS, table
from tests.static.cases import project_of, uniform

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def page(user, tmp_path):
    blade = project_of(uniform(), {"saddles": 3, "anchor_distance": 9})
    user.window.document.open(blade)
    page = user.page("Static test", "Pulls")
    assert not page.find_button.isEnabled() and "targets" in page.answer.sentence.text()
    user.paths.append(table(tmp_path / "t.csv", "position [m],moment [kN m]", MOMENTS))
    page.sources.open_targets()
    user.settle()
    user.accept_preview()
    user.click(page.find_button)
    user.settle()
    return page


def test_a_saddle_is_dragged_and_its_forces_follow_in_one_undo_step(user, page):
    before, view = user.project, page.hall.viewport()
    assert "reaches every target" in page.answer.sentence.text()
    start = page.hall.place_of(0).toPoint()
    user.qtbot.mousePress(view, LEFT, pos=start)
    user.qtbot.mouseMove(view, start - QPoint(40, 0))
    user.settle()
    assert page.result.pulls[0].pull.position < before.static.test.pulls[0].position - 1
    assert page.result.violations
    user.qtbot.mouseRelease(view, LEFT, pos=start - QPoint(40, 0))
    user.settle()
    assert not page.result.violations and page.result.pulls[0].cable_angle < 0.01
    user.window.document.undo_stack.undo()
    assert user.project.static == before.static


def test_a_second_direction_is_a_test_of_its_own(user, page):
    first = user.project.static.test
    user.click(page.chooser.add)
    assert (user.project.static.test.degrees, user.project.static.test.targets) == (180, None)
    page.chooser.field.setCurrentIndex(0)
    user.settle()
    assert user.project.static.test == first and page.result.overload < 0.1


def test_a_measured_value_is_typed_beside_the_expected_one(user, page):
    steps = user.page("Static test", "Load steps")
    line = steps.result.lines[0]
    steps.sheet.model.enter([[f"{1.25 * line.expected / 1e3:.6g}"]], 0, 4)
    user.settle()
    assert steps.sheet.rows[0][5] == pytest.approx(25) and steps.answer.warnings
    steps.sheet.model.enter([[""]], 0, 4)
    assert user.project.static.test.readings == ()


def test_fatigue_tests_are_added_opened_and_put_in_order(user):
    user.open("example:nrel-5mw")
    flap = user.project.rig.layout
    chooser = user.page("Fatigue rig", "Plan").findChild(FatigueTestChooser).chooser
    user.click(chooser.add)
    assert (user.project.rig.direction, user.project.rig.layout.fixtures) == ("edge", ())
    user.window.document.edit("Layout", {"rig.layout": flap})
    page = user.page("Fatigue rig", "Campaign")
    page.table.view.selectRow(2)
    user.click(page.earlier)
    titles = [each.title for each in page.schedule.tests]
    assert titles[1:] == ["Edge fatigue", "Flap fatigue"]
    user.page("Fatigue rig", "Plan")
    user.click(chooser.remove)
    assert campaign.titles(user.project) == ["Flap fatigue"] and user.project.rig.layout == flap
