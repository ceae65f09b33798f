from importlib.resources import files

import numpy as np
import pytest

from solver.project.slots.offshore import DECAY, FLOATING

SHORT = {"wind.duration": 60.0, "response.settling_time": 20.0, "wind.grid_points": 5}


@pytest.fixture
def afloat(user):
    user.open("example:floating-5mw")
    user.window.document.edit("Shorten", SHORT)
    return user


def enter(user, table, row, column, text):
    table.model.setData(table.model.index(row, column), text)
    user.settle()


def test_a_run_shows_motions_and_goes_stale_with_the_sea(afloat):
    page = afloat.page("Assessment", "Floating")
    assert page.elevation.series and "JONSWAP waves of 6 m" in page.answer.sentence.text()
    afloat.click(page.bar.run_button)
    result = afloat.project.fresh_result(FLOATING)
    assert page.answer.figures["Mean pitch"].startswith(
        f"{np.degrees(result.channel('platform_pitch').mean):.3g}"
    )
    assert list(page.tensions.series) == ["Line 1", "Line 2", "Line 3"]
    afloat.type(page.sea.field("height"), "3")
    assert page.answer.stale.isVisible()
    afloat.window.document.edit("Lock", {"offshore.base": "locked"})
    afloat.click(page.bar.run_button)
    assert "locked base" in page.answer.sentence.text() and not page.tensions.series


def test_a_capsize_is_explained_beside_the_run_button(afloat):
    page = afloat.page("Assessment", "Platform")
    afloat.type(page.form.field("centre_up"), "-40")
    assert page.answer.sentence.text() == "The platform does not float upright."
    page = afloat.page("Assessment", "Floating")
    afloat.click(page.bar.run_button)
    assert "capsized at" in page.bar.problem.text()


def test_a_wave_record_is_imported_or_refused(afloat, tmp_path):
    afloat.window.document.edit("Waves", {"offshore.sea.waves": "recorded"})
    page, path = afloat.page("Assessment", "Floating"), tmp_path / "buoy.csv"
    assert "No record" in page.answer.sentence.text()
    path.write_text("time [s],a [m],b [m]\n" + "".join(f"{t},0,{np.sin(t)}\n" for t in range(70)))
    afloat.paths += [path, path]
    afloat.click(page.import_button)
    assert "which of a, b" in afloat.errors[0]
    afloat.type(page.record_options.field("channel"), "b")
    afloat.click(page.import_button)
    assert afloat.project.offshore.sea.record.duration == 69
    assert "recorded waves" in page.answer.sentence.text()


def test_the_platform_follows_edits_scaling_and_new_tables(afloat):
    page = afloat.page("Assessment", "Platform")
    assert page.answer.figures["Displacement"] == "8\u202f230 t" and "Hull" in page.side.series
    enter(afloat, page.members, 0, 3, "-1")
    assert "Member 1: Diameter 1: must be above 0 m" in page.members.problem.text()
    enter(afloat, page.extras["stiffness"], 5, 5, "4e8")
    assert page.answer.figures["Yaw period"].startswith("4.2")
    afloat.click(page.scale_button)
    assert page.answer.figures["Displacement"] == "10\u202f954 t"
    afloat.paths.append(files("resources") / "examples" / "oc3_spar" / "spar.hst")
    afloat.click(page.import_button)
    assert "tables disagree" in page.answer.warnings[0]


def test_lines_are_edited_added_and_deleted(afloat):
    page = afloat.page("Assessment", "Moorings")
    assert "911 kN per line" in page.answer.sentence.text()
    enter(afloat, page.lines, 0, 5, "500")
    assert "Line 1: is 500 m long" in page.answer.sentence.text() and not page.side.series
    enter(afloat, page.lines, 0, 5, "902.2")
    afloat.click(page.lines.add_button)
    assert "Line 4" in page.pull.series
    page.lines.view.selectAll()
    afloat.click(page.lines.delete_button)
    assert "no lines" in page.answer.sentence.text()


def test_a_land_turbine_is_put_on_the_spar_and_let_go(user):
    user.open("example:nrel-5mw")
    page = user.page("Assessment", "Free decay")
    assert "no platform" in page.answer.sentence.text()
    user.click(page.spar_button)
    assert not page.spar_button.isVisible()
    user.click(page.bar.run_button)
    periods = [decay.period for decay in user.project.fresh_result(DECAY).decays]
    assert [row[1] for row in page.table.rows] == periods
    assert [row[0] for row in page.table.rows] == pytest.approx(periods, rel=0.03)
