from gui.widgets.form import Form
from solver.core.provenance import Origin
from solver.studies.examples.catalogue import load_example

NOTE = "The file gives no <b>wind</b>; 10 m/s is assumed."


def test_an_assumption_is_confirmed_from_any_tab_and_undone(user, window):
    window.document.open(load_example("lz40-rig").updated({"rig.match": "mean-corrected"}))
    report = user.page("Fatigue rig", "Report")
    assert report.preview.pages.document.objections and "⚠" in window.assumptions.text()
    user.click(window.assumptions)
    user.click(window.assumptions.dialog.buttons["targets.flap:strength"])
    assert not report.preview.pages.document.objections and "⚠" not in window.assumptions.text()
    assert "targets.flap:strength" not in window.assumptions.dialog.buttons
    window.document.undo_stack.undo()
    user.settle()
    assert report.preview.pages.document.objections
    assert "targets.flap:strength" in window.assumptions.dialog.buttons


def test_a_form_marks_an_assumed_field_until_it_is_typed(user, window):
    assumed = {"wind.speed": Origin(kind="guessed", note=NOTE, sets_load=True)}
    window.document.open(load_example("nrel-5mw").with_origins(assumed))
    form = Form(window.document, "wind", ["speed", "shear"])
    user.qtbot.addWidget(form)
    field = form.field("speed")
    assert field.property("assumed") == "load" and "&lt;b&gt;wind" in field.toolTip()
    user.type(field, "12")
    assert not field.property("assumed") and "Origin: typed." in field.toolTip()
    window.document.undo_stack.undo()
    assert field.property("assumed") == "load"
    window.document.undo_stack.redo()
    assert user.project.origin("wind.speed").kind == "typed"
