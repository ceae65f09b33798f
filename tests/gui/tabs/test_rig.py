import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from gui.tabs.rig.scene import spread
from solver.project.slots.rig import PLAN, TRADE_OFF

LEFT = Qt.MouseButton.LeftButton
QUICK = {"rig.planar": True, "rig.search.effort": 0.3, "rig.search.iterations": 5}
QUICK["rig.search.objective"] = "overload"


@pytest.fixture
def plan(user):
    user.open("example:nrel-5mw")
    return user.page("Fatigue rig", "Plan")


def fixtures(user):
    return user.project.rig.layout.fixtures


def drag(user, view, index, pixels, grip=0):
    """Yields after each step, with the button still down."""
    start = view.place_of(index).toPoint() + QPoint(grip, 0)
    user.qtbot.mousePress(view.viewport(), LEFT, pos=start)
    for step in pixels:
        user.qtbot.mouseMove(view.viewport(), start + QPoint(step, 0))
        user.settle()
        yield
    user.qtbot.mouseRelease(view.viewport(), LEFT, pos=start + QPoint(pixels[-1], 0))
    user.settle()


def test_dragging_a_mass_is_live_and_undoes_as_one_step(user, plan):
    before, figures = user.project.rig.layout, dict(plan.answer.figures)
    assert not plan.error.series["Out of tolerance"].x.size
    assert not plan.grab().isNull()
    seen = [
        (plan.answer.figures["Worst overload"], plan.moment.series["Test"].ys[0][40])
        for _ in drag(user, plan.stand, 1, [20, 50, 90])
    ]
    assert len({overload for overload, _ in seen}) == len({moment for _, moment in seen}) == 3
    assert fixtures(user)[1].position > before.fixtures[1].position + 4
    assert plan.brief.rows[1][0] == plan.full.rows[1][1] == fixtures(user)[1].position
    assert plan.answer.figures["Duration"] != figures["Duration"]
    user.window.document.undo_stack.undo()
    user.settle()
    assert (user.project.rig.layout, plan.answer.figures) == (before, figures)


def test_a_drag_into_a_forbidden_zone_is_flagged_and_the_tip_can_be_cut(user, plan):
    list(drag(user, plan.stand, 0, [-200]))
    assert "but the innermost allowed position is" in plan.answer.sentence.text()
    assert plan.stand.picture.faulty == {0}
    list(drag(user, plan.stand, -1, [-100]))
    assert 50 < user.project.rig.layout.cut < 58
    assert plan.stand.picture.drawing.offcut is not None
    list(drag(user, plan.stand, -1, [-400]))
    assert user.project.rig.layout.cut == 38
    list(drag(user, plan.stand, -1, [450], grip=4))
    assert user.project.rig.layout.cut is None
    assert not plan.grab().isNull()


def test_delete_during_a_drag_does_not_hand_it_to_the_next_fixture(user, plan):
    others = fixtures(user)[1:]
    for _ in drag(user, plan.stand, 0, [-20, -40]):
        user.qtbot.keyClick(plan.stand, Qt.Key.Key_Delete)
    assert fixtures(user)[1:] == others


def test_the_axes_are_numbered(plan):
    for plot in (plan.stand, plan.moment, plan.error):
        assert all(plot.item.getAxis(side).tickValues(0, 60, 500) for side in ("left", "bottom"))


def test_wheel_keys_and_double_click(user, plan):
    view, at = plan.stand, plan.stand.place_of(0)
    none = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    turn = QWheelEvent(at, QPointF(), QPoint(), QPoint(0, 240), *none, False)
    QApplication.sendEvent(view.viewport(), turn)
    assert fixtures(user)[0].mass == 4200
    user.qtbot.keyClick(view, Qt.Key.Key_Right)
    assert fixtures(user)[0].position == 19.1
    user.settle()
    user.qtbot.mouseDClick(view.viewport(), LEFT, pos=view.place_of(0).toPoint())
    assert fixtures(user)[0].pinned
    user.qtbot.keyClick(view, Qt.Key.Key_Delete)
    assert len(fixtures(user)) == 2


def test_typing_adding_saving_and_opening_a_layout(user, plan, tmp_path):
    assert not plan.brief.model.enter([["99"]], 0, 0)
    assert "beyond the blade's end" in plan.brief.problem.text()
    assert plan.brief.model.enter([["17,5", "3000", "yes"]], 0, 0)
    for kind in ("spring", "decoupled", "actuator", "inertial"):
        plan.buttons.add_fixture(kind)
    user.settle()
    layout = user.project.rig.layout
    assert (layout.fixtures[0].position, layout.fixtures[0].pinned) == (17.5, True)
    for index in range(plan.views.count()):
        plan.views.setCurrentIndex(index)
        assert not plan.grab().isNull()
    assert (len(plan.exciters.rows), len(plan.stations.rows)) == (3, 15)
    user.paths += [tmp_path / "layout.csv"] * 2
    plan.buttons.save()
    user.click(plan.buttons.remove)
    assert len(fixtures(user)) == 6
    plan.buttons.open()
    user.settle()
    user.accept_preview()
    assert user.project.rig.layout == layout


def test_targets_to_plan_to_alternative_and_back_from_disk(user, plan, shared_data, tmp_path):
    user.window.document.edit("Quick", QUICK)
    user.paths.append(shared_data / "rig" / "nrel5mw-edge.csv")
    user.click(plan.load_button)
    user.accept_preview()
    assert "Assumed: m and N." in plan.targets.text()
    assert (user.project.rig.direction, user.project.targets.edge.amplitude[0]) == ("edge", 6e6)
    user.click(plan.bar.run_button)
    found = user.project.fresh_result(PLAN)
    assert user.project.rig.layout == found.best.layout
    assert plan.answer.figures["Worst overload"] == f"{100 * found.best.overload:.1f} %"
    assert len(plan.convergence.plot.series) == 3
    plan.views.setCurrentWidget(plan.alternatives)
    view = plan.alternatives.table.view
    user.qtbot.mouseClick(
        view.viewport(), LEFT, pos=view.visualRect(view.model().index(1, 0)).center()
    )
    assert user.project.rig.layout == found.alternatives[0].evaluation.layout
    user.paths.append(tmp_path / "test.spanwise")
    user.window.files.save()
    user.open(tmp_path / "test.spanwise")
    plan = user.page("Fatigue rig", "Plan")
    assert user.project.fresh_result(PLAN) == found
    user.type(plan.limits.field("spacing"), "4")
    assert plan.alternatives.note.text().startswith("Stale")


def test_an_impossible_test_shows_the_nearest_layout_as_no_plan(user, plan):
    user.window.document.edit("Quick", QUICK | {"rig.limits.tip_travel": 1, "rig.limits.masses": 0})
    user.click(plan.bar.run_button)
    assert plan.answer.sentence.text().startswith("The search found no layout")
    assert "the tip amplitude is" in plan.answer.sentence.text()


def test_lab_page_edits_exciters_and_zones(user, plan):
    lab = user.page("Fatigue rig", "Lab")
    assert lab.exciters.table.model.enter([["Big one", "exciter", "2000"]], 0, 0)
    assert (fixtures(user)[2].name, fixtures(user)[2].mass) == ("Big one", 2000)
    user.click(lab.exciters.add)
    user.click(lab.critical.add)
    user.click(lab.zones.add)
    assert lab.zones.table.model.enter([["35"]], 0, 0)
    user.settle()
    assert len(user.project.rig.exciters) == 2
    assert user.project.rig.limits.forbidden[0].end > 36
    assert "forbidden zone" in lab.answer.sentence.text()


def test_compare_run_up_and_sensitivity_follow_the_layout(user, plan):
    user.click(plan.buttons.keep)
    compare = user.page("Fatigue rig", "Compare")
    assert [row[0] for row in compare.table.rows] == ["Lone exciter at 70 %", "Layout 1"]
    assert "“Layout 1” has the lowest" in compare.answer.sentence.text()
    compare.kept.view.selectRow(0)
    user.click(compare.use)
    assert len(fixtures(user)) == 1
    assert user.page("Fatigue rig", "Sensitivity").answer.figures["Overload as planned"] == "31.2 %"
    run_up = user.page("Fatigue rig", "Run-up")
    assert run_up.answer.figures["Steady tip amplitude"] == "3.37 m"
    user.window.document.edit("Clear", {"rig.layout.fixtures": ()})
    user.settle()
    assert "needs an exciter" in run_up.answer.sentence.text()
    assert not run_up.sweep.series


def test_crowded_labels_are_spread_about_their_fixtures():
    assert spread([100, 102, 104, 300], 50, 0, 400) == [52, 102, 152, 300]
    assert spread([0, 1, 400], 50, 25, 375) == [25, 75, 375]


def test_a_drag_is_linear_and_letting_go_is_exact(user, plan):
    beams = [plan.shown[0].beam for _ in drag(user, plan.stand, 1, [10, 20])]
    assert (beams, plan.shown[0].beam) == (["linear", "linear"], "exact")


def test_a_click_on_the_trade_off_takes_that_plan(user, plan):
    user.window.document.edit("Quick", QUICK | {"rig.limits.masses": 1})
    page = user.page("Fatigue rig", "Trade-off")
    user.click(page.bar.run_button)
    plans = user.project.fresh_result(TRADE_OFF).plans
    for plot, index in ((page.ballast, len(plans) - 1), (page.duration, 1)):
        plot.grab()
        user.qtbot.mouseClick(plot.viewport(), LEFT, pos=plot.place_of(index).toPoint())
        assert user.project.rig.layout == plans[index].layout
    assert not user.project.is_stale(TRADE_OFF)


def test_a_lab_is_saved_and_opened_in_another_project(user, plan, tmp_path):
    exciters = user.project.rig.exciters
    user.paths += [path := tmp_path / "hall.toml"] * 2
    user.click(user.page("Fatigue rig", "Lab").save)
    path.write_text(path.read_text().replace('name = ""', 'name = "A"') + '[[stands]]\nname = "B"')
    user.open("example:lz40-rig")
    lab = user.page("Fatigue rig", "Lab")
    user.choices.append("B")
    user.click(lab.open)
    assert (user.project.rig.exciters, user.project.rig.stand.name) == (exciters, "B")
    assert "Copied from hall.toml" in lab.source.text()
    lab.stands.textActivated.emit("A")
    assert user.project.rig.stand.tilt > 0


def test_measured_moments_give_a_correction_that_goes_on_the_blade(user, plan):
    stations, before = plan.shown[0].swings[0].stations[::2], user.project.rig.layout
    page = user.page("Fatigue rig", "First run")
    assert not page.use.isEnabled()
    rows = [[f"{s.position}", f"{s.amplitude * (1 + s.position / 1400) / 1e3}"] for s in stations]
    QApplication.clipboard().setText("\n".join(map("\t".join, rows)))
    page.gauges.table.paste()
    user.settle()
    assert "That takes the overload from" in page.answer.sentence.text()
    user.click(page.use)
    assert user.project.rig.layout == page.found.after.layout != before
    assert user.project.rig.first_run.ran.layout == before
