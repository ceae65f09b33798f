"""Comparing two floating turbines in the window, from start to finish."""

import re
import shutil

import pytest

from solver.project.slots.assessment import GEARBOX, SIMULATED
from solver.project.storage import load_project


def shorten_the_runs(user):
    user.window.document.edit("Duration", {"wind.duration": 40.0, "response.settling_time": 15.0})


def indicator(page, code):
    return page.simulated.values.rows[page.project.assessment.codes.index(code)]


def test_the_published_pair_is_simulated_and_one_is_improved(user, tmp_path):
    user.open("example:turbine-comparison")
    shorten_the_runs(user)
    page = user.page("Assessment", "Comparison")
    assert page.answer.sentence.text().startswith("5 MW leads with 79.93")
    user.click(page.run_bar.run_button)
    assert user.project.assessment.scores == "simulated"
    assert indicator(page, "D12") == pytest.approx([61.5, 61.5 * 152 / 126])
    assert any("6.2 MW: This machine is a placeholder" in text for text in page.answer.warnings)
    assert page.simulated.curves
    assert all(set(plot.series) == {"5 MW", "6.2 MW"} for plot in page.simulated.curves)
    five, six = user.project.result(SIMULATED).turbines
    assert user.project.fresh_result(GEARBOX) is five

    gearbox = user.page("Assessment", "Gearbox")
    user.type(gearbox.forms["low_speed"].field("pin_error"), "0")
    user.page("Assessment", "Comparison")
    assert page.answer.stale.isVisible()
    assert page.scored.radar.isVisible()
    user.click(page.run_bar.run_button)
    assert not page.answer.stale.isVisible()
    assert indicator(page, "D31")[0] == 1
    assert user.project.result(SIMULATED).turbines[1] is six

    page.turbines.view.selectRow(1)
    user.paths.append(tmp_path / "six.spanwise")
    user.click(page.save_button)
    assert load_project(tmp_path / "six.spanwise").turbine.rated_power == 6.2e6
    assert not user.errors


def test_a_deck_is_compared_with_a_changed_copy_and_saved(user, shared_data, tmp_path):
    source, case = shared_data / "openfast", "cases/D_floating_15mps"
    for folder in (case, "5MW_Baseline"):
        shutil.copytree(source / folder, tmp_path / folder, copy_function=shutil.copyfile)
    structure = tmp_path / case / "ElastoDyn.dat"
    structure.write_text(re.sub(r"\S+(\s+NacMass)", r"300000\1", structure.read_text()))
    user.open(source / case / "D_floating_15mps.fst")
    user.accept_preview()
    shorten_the_runs(user)

    page = user.page("Assessment", "Comparison")
    user.paths.append(tmp_path / case / "D_floating_15mps.fst")
    user.click(page.add_button)
    page.turbines.model.setData(page.turbines.model.index(1, 0), "Heavy")
    assert page.machines.isVisible()
    assert page.machines.table.rows[-1] == ["", "turbine"]
    user.click(page.run_bar.run_button)
    assert page.scored.radar.isVisible()
    light, heavy = indicator(page, "D51")
    assert heavy / light == pytest.approx(599.3 / 659.3, rel=2e-3)
    assert any("No rated power" in text for text in page.answer.warnings)

    user.click(page.copy_button)
    user.click(page.run_bar.run_button)
    assert indicator(page, "D51") == [light, heavy, light]

    said = page.answer.sentence.text()
    user.paths.append(tmp_path / "pair.spanwise")
    assert user.window.files.save()
    user.open("example:nrel-5mw")
    user.open(tmp_path / "pair.spanwise")
    assert user.page("Assessment", "Comparison").answer.sentence.text() == said
    assert not page.answer.stale.isVisible()
    assert not user.errors
