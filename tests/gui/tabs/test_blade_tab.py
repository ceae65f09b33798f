import pytest

from tests.blade.cases import coupled_blade


@pytest.fixture
def model(user):
    user.open("example:nrel-5mw")
    return user.page("Blade", "Model")


def test_the_example_shows_its_mass_modes_and_plots(user, model):
    assert model.answer.figures["Mass"] == "17\u202f609 kg"
    assert model.modes.table.rows[0] == ["Flap 1", pytest.approx(0.6777, abs=1e-4)]
    assert set(model.properties.stiffness.series) == {"Flap", "Edge"}
    assert set(model.polars.plot.series) == {"Lift", "Drag"}
    model.views.setCurrentWidget(model.campbell)
    user.settle()
    assert {"Flap 1", "Edge 1", "Rated speed"} <= set(model.campbell.series)


def test_editing_a_section_updates_the_answer_and_undoes(user, model):
    cells = model.sections.model
    assert cells.setData(cells.index(20, 1), "900,5")
    user.settle()
    assert user.project.blade.mass[20] == 900.5
    assert model.answer.figures["Mass"] != "17\u202f609 kg"
    user.window.document.undo_stack.undo()
    user.settle()
    assert model.answer.figures["Mass"] == "17\u202f609 kg"
    assert not user.window.document.modified


def test_a_bad_section_is_refused_where_it_was_typed(user, model):
    cells = model.sections.model
    assert not cells.setData(cells.index(3, 2), "-1")
    assert model.sections.problem.text() == "Section 4, flap stiffness: must be above zero."
    assert not user.window.document.modified


def test_a_bad_value_is_flagged_until_it_is_mended(user, model):
    form = model.blade_form
    user.type(form.field("flap_damping"), "80")
    assert form.problem("flap_damping") == "Must be at most 30 %, not 80 %."
    user.type(form.field("flap_damping"), "1,5")
    assert (form.problem("flap_damping"), user.project.blade.flap_damping) == ("", 0.015)


def test_a_name_stays_text(user, model):
    user.type(model.blade_form.field("name"), "<b>B</b> & co")
    assert model.answer.sentence.text().startswith("<b>B</b> & co")
    assert model.answer.sentence.textFormat().name == "PlainText"


def test_calibration_reaches_the_model_and_is_reversible(user, model):
    page = user.page("Blade", "Calibration")
    user.type(page.form.field("flap_frequency"), "0.65")
    assert "Flap stiffness" in page.plot.series
    assert user.page("Blade", "Model").answer.figures["First flap mode"] == "0.65 Hz"
    page.form.field("enabled").click()
    user.settle()
    assert model.answer.figures["First flap mode"] == "0.6777 Hz"


def test_an_empty_project_says_what_to_do(user):
    assert "Open or drop a blade" in user.page("Blade", "Model").answer.sentence.text()


def test_full_sections_show_torsion_and_other_blades_say_what_they_lack(user, model):
    assert model.answer.figures["Torsion"] == "no data"
    assert "no torsional stiffness" in model.modes.note.text()
    user.window.document.edit("Blade", {"blade": coupled_blade()})
    model.views.setCurrentWidget(model.offsets)
    user.settle()
    assert "First torsion mode" in model.answer.figures
    assert "Torsion 1" in [row[0] for row in model.modes.table.rows]
    assert "Twist × 2 m" in model.modes.plot.series
    assert "Torsion" in model.properties.stiffness.series
    assert set(model.offsets.centres.series) == {"Elastic centre", "Shear centre", "Mass centre"}


def test_the_root_s_stiffness_is_fitted(user, model):
    page = user.page("Blade", "Calibration")
    user.type(page.form.field("flap_frequency"), "0.66")
    user.type(page.form.field("edge_frequency"), "1.03")
    page.form.field("fit_root").click()
    user.settle()
    assert page.answer.figures["Root stiffness, fitted"] == "5\u202f600 MN m/rad"
    assert "on a rigid root" in user.page("Blade", "Model").answer.sentence.text()
    assert model.modes.table.rows[1][2] == pytest.approx(1.03)
