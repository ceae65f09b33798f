import pytest
from PySide6.QtCore import Qt


@pytest.fixture(autouse=True)
def example(user):
    user.open("example:turbine-comparison")


def enter(table, row, column, text):
    return table.model.setData(table.model.index(row, column), text)


def test_an_entered_score_moves_the_total(user):
    page = user.page("Assessment", "Comparison")
    assert page.answer.figures == {
        "5 MW, good": "79.93",
        "6.2 MW, good": "74.80",
        "Largest advantage: Bearing reliability": "+1.29",
    }
    assert "weight of D51" in page.answer.sentence.text()
    assert enter(page.entered, 1, 0, "100")
    assert page.answer.figures["5 MW, excellent"] == "83.29"
    assert not enter(page.entered, 1, 0, "101")
    assert "from 0 to 100" in page.entered.problem.text()


def test_turbines_are_added_and_removed(user):
    page = user.page("Assessment", "Comparison")
    user.click(page.blank_button)
    assert "has no score for D11" in page.answer.sentence.text()
    page.entered.model.enter([["90"]] * 11, 0, 2)
    assert page.answer.sentence.text().startswith("Turbine leads")
    assert len(page.scored.radar.series) == 3
    page.turbines.view.selectRow(2)
    user.click(page.remove_button)
    assert page.answer.sentence.text().startswith("5 MW leads")


def test_a_judgement_fills_its_reciprocal_and_the_one_at_odds_is_named(user):
    page = user.page("Assessment", "Weights")
    assert page.answer.figures["Consistency ratio, limit 0.1"] == "0.0255"
    assert enter(page.matrix, 1, 3, "1/7")
    assert page.matrix.rows[3][1] == pytest.approx(7)
    said = page.answer.sentence.text()
    pair = "D2 Reliability against D4 Nacelle vibration"
    assert f"inconsistent; the least consistent is {pair}" in said
    assert not enter(page.matrix, 0, 1, "12")
    assert not enter(page.matrix, 0, 0, "2")


def test_a_tick_in_the_influence_matrix_changes_the_levels(user):
    page = user.page("Assessment", "Indicators")
    assert page.answer.figures["Levels"] == "5"
    cells = page.influence.model
    cells.setData(cells.index(2, 1), Qt.CheckState.Checked.value, Qt.ItemDataRole.CheckStateRole)
    assert page.answer.figures["Levels"] == "3"
    assert "D21 Bearing reliability" in page.diagram.describe(*page.diagram._places[2])


def test_the_tree_grows_and_a_repeated_code_is_refused(user):
    page = user.page("Assessment", "Indicators")
    user.click(page.add_button)
    assert user.project.assessment.codes[-1] == "N1"
    assert not enter(page.tree, 11, 1, "D11")
    assert "used twice" in page.tree.problem.text()


def test_the_gearbox_runs_and_goes_stale(user):
    user.window.document.edit("Duration", {"wind.duration": 70.0})
    page = user.page("Assessment", "Gearbox")
    assert "at steady rated torque" in page.answer.sentence.text()
    assert len(page.reliability.series) == 3
    user.click(page.run_bar.run_button)
    assert "steady" not in page.answer.sentence.text()
    assert float(page.answer.figures["Low-speed load sharing"]) > 1
    assert set(page.reliability.series) == {"Bearings", "Tooth bending", "Tooth contact"}
    user.type(page.forms["low_speed"].field("pin_error"), "0")
    assert page.answer.stale.isVisible()
    user.click(page.run_bar.run_button)
    assert page.answer.figures["Low-speed load sharing"] == "1.000"
    assert not page.answer.stale.isVisible()


def test_a_turbine_with_no_scores_opens_on_guidance_and_not_on_empty_axes(user):
    user.open("example:nrel-5mw")
    assert not user.page("Assessment", "Platform").side.isVisible()
    page = user.page("Assessment", "Comparison")
    assert page.machines.isVisible()
    assert not page.views.isTabVisible(0)
    user.click(page.machines.example_button)
    assert page.scored.radar.isVisible()
