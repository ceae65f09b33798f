"""From an OpenFAST deck to a probability of failure and a rig layout, saved and reopened."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from solver.project.slots.reliability import RELIABILITY
from solver.project.slots.rig import PLAN
from tests.gui.tabs.test_rig import QUICK, drag
from tests.gui.test_importing import choose


def see_the_blade(user, deck):
    page = user.page("Blade", "Model")
    user.paths.append(deck)
    user.click(page.open_button)
    user.accept_preview()
    assert user.project.targets.flap is None, "the example's targets must not carry over"
    assert page.answer.figures["Mass"] == "17\u202f609 kg"
    page.views.setCurrentWidget(page.modes)
    assert page.modes.table.rows[:2] == [
        ["Flap 1", pytest.approx(0.678, rel=5e-3)],
        ["Edge 1", pytest.approx(1.086, rel=5e-3)],
    ]


def set_up_the_wind(user):
    page = user.page("Wind")
    user.type(page.form.field("duration"), "40")
    user.type(page.mean_form.field("speed"), "15,5")
    assert "15.5 m/s at the hub" in page.answer.sentence.text()
    user.window.document.edit("Shorten", {"response.settling_time": 10.0})


def run_subset_simulation(user):
    page = user.page("Reliability")
    choose(page.question.field("given"), "Threshold")
    choose(page.estimator.field("method"), "Subset simulation")
    user.type(page.question.field("moment_threshold"), "10000")
    user.type(page.estimator.field("level_samples"), "200")
    user.click(page.bar.run_button)
    result = user.project.fresh_result(RELIABILITY)
    assert result.finished and 1e-5 < result.answer.probability < 0.1
    assert len(page.exceedance.levels.series) == len(result.levels) > 1
    assert page.sample.peak.series["Root moment"].ys[0].max() >= 10_000
    return page.answer.sentence.text()


def find_a_layout(user, targets):
    page = user.page("Fatigue rig", "Plan")
    user.paths.append(targets)
    user.click(page.load_button)
    user.accept_preview()
    user.window.document.edit("Quick", QUICK)
    user.click(page.bar.run_button)
    plan = user.project.fresh_result(PLAN)
    assert plan.feasible and plan.best.overload < 0.05
    drawn = page.moment.series["Test"]
    position, target = np.loadtxt(targets, delimiter=",", skiprows=1, unpack=True)
    assert np.interp(position, drawn.x, drawn.ys[0]) == pytest.approx(1.025 * target, rel=0.03)
    return page


def test_a_deck_gives_a_probability_and_a_layout_that_survive_a_restart(
    user, shared_data, tmp_path
):
    user.open("example:nrel-5mw")
    see_the_blade(user, shared_data / "openfast/cases/A_fixed_15mps/A_fixed_15mps.fst")
    set_up_the_wind(user)
    probability = run_subset_simulation(user)
    page = find_a_layout(user, shared_data / "rig/nrel5mw-flap.csv")

    layout, figures = user.project.rig.layout, page.answer.figures
    list(drag(user, page.stand, 1, [30, 60]))
    assert page.answer.figures["Worst overload"] != figures["Worst overload"]
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    user.qtbot.keyClick(page.stand, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    user.settle()
    assert user.project.rig.layout == layout

    user.paths.append(tmp_path / "job.spanwise")
    user.qtbot.keyClick(page.stand, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    user.quit()
    user.start()
    user.open(tmp_path / "job.spanwise")
    page = user.page("Reliability")
    assert page.answer.sentence.text() == probability
    assert page.answer.stale.isHidden()
    assert user.page("Fatigue rig", "Plan").answer.figures == figures
    assert user.project.fresh_result(PLAN).best.layout == layout
    assert not (user.errors or user.questions or user.window.document.modified)
