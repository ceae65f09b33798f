import pytest

from solver.project.project import Project
from solver.project.slots.fatigue import SIMULATED_LOADS
from solver.project.slots.response import TIME_RESPONSE
from solver.rig.layout import Layout
from solver.studies.examples.catalogue import load_example
from solver.studies.report.plan import assemble_plan
from solver.studies.response.simulate import simulate
from solver.studies.rig.evaluate import evaluate_rig
from solver.studies.rig.lifetime_loads import simulate_lifetime
from solver.studies.rig.targets import with_lifetime


@pytest.fixture(scope="module")
def project():
    return load_example("nrel-5mw")


def tables(project):
    return {table.title: table for table in assemble_plan(project).tables()}


def test_the_plan_holds_the_layout_s_own_figures(project):
    found, (swing,) = tables(project), evaluate_rig(project).swings
    assert {"Calibration", "Flap targets", "Fixtures", "Exciter settings"} <= found.keys()
    amplitudes = [row[1] for row in found["Flap stations"].rows]
    assert amplitudes == pytest.approx([each.amplitude / 1e3 for each in swing.stations])
    assert "m = 10, N = 2\u202f000\u202f000" in found["Flap stations"].note
    assert dict(found["Reproduction"].rows)["Seed"] == str(project.seed)
    assert not assemble_plan(project).objections


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"rig.layout": Layout()}, "no exciter"),
        ({"targets.flap": None}, "no flap targets"),
        ({"rig.limits.zone_end": 20.0}, "A limit is not met"),
        ({"blade": None}, "no blade"),
    ],
)
def test_what_is_no_plan_is_a_draft_that_says_why(project, change, reason):
    document = assemble_plan(project.updated(change))
    assert reason in " ".join(document.objections)
    summary = next(document.tables())
    assert document.status in dict(summary.rows)
    assert "reaches every target" not in str(summary.rows)


def test_an_empty_project_still_gives_a_draft():
    assert assemble_plan(Project()).objections


def test_a_stale_result_is_named_and_left_out(project):
    held = project.with_result(TIME_RESPONSE, simulate(project))
    assert "Response in time" in tables(held)
    stale = tables(held.updated({"wind.speed": 9.0}))
    assert "Response in time" not in stale
    assert "Left out: Response in time" in str(stale["Warnings and assumptions"].rows)


def test_stale_targets_make_a_draft(project):
    few = project.updated({"targets.life.runs": 1, "targets.life.bin_width": 10.0})
    held = with_lifetime(few, SIMULATED_LOADS, simulate_lifetime(few))
    assert "Wind bins" in tables(held)
    stale = assemble_plan(held.updated({"wind.climate.scale": 12.0}))
    assert "targets are stale" in stale.objections[0]
    reseeded = tables(held.replace(seed=7))
    assert dict(reseeded["Reproduction"].rows)["Seed of the simulated targets"] == "1"
    cautions = str(reseeded["Warnings and assumptions"].rows)
    assert "stale" not in cautions
    assert cautions.count("power production only") == 1


def test_an_assessment_is_printed_only_where_the_project_has_one(project):
    assert "Scores" not in tables(project)
    compared = load_example("turbine-comparison").updated({"assessment.scores": "entered"})
    assert tables(compared)["Scores"].rows[-1][0] == "Grade"


def test_the_goodman_strengths_are_stated(project):
    found = tables(project.updated({"rig.match": "mean-corrected"}))
    assert found["Flap targets"].headings[-2:] == ["Strength + [kN m]", "Strength − [kN m]"]


def test_what_a_certifier_would_query_is_among_the_warnings(project):
    document = assemble_plan(project.updated({"rig.tolerance": 0.01}))
    warnings = " ".join(document.warnings)
    assert "above the tolerance of 1.0 %" in warnings
    assert "flap targets are placeholders" in warnings
    assert "in clamp zones" in dict(next(document.tables()).rows)["Flap stations"]
