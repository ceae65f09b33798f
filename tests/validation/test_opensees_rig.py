"""The rig against OpenSeesPy, and the planner against the best layouts known."""

import json

import pytest

from solver.core.progress import SILENT
from solver.project.project import Project
from solver.rig.layout import Fixture, Layout
from solver.rig.run_up import dynamics
from solver.rig.settings import RigSettings
from solver.rig.solution import solve
from solver.studies.rig.evaluate import evaluate_rig, preview_rig, rig_problem
from solver.studies.rig.plan import plan_rig
from tests.rig.cases import BLADES, REFERENCE_CASES, reference_blade, reference_case


def reference(shared_data, name):
    return json.loads((shared_data / "blades" / "reference.json").read_text())["blades"][name]


@pytest.mark.parametrize("name", BLADES)
def test_frequencies_moments_and_sag(shared_data, name):
    blade = reference_blade(shared_data, name)
    for case in reference(shared_data, name)["rig"]:
        masses = [
            Fixture(position=m["at"] * blade.length, mass=m["kg"]) for m in case["added_masses"]
        ]
        layout = Layout.in_order(masses, case["cut_at"] * blade.length)
        rig = RigSettings(planar=True, direction=case["direction"], layout=layout, tip_amplitude=1)
        result = evaluate_rig(Project(blade=blade, rig=rig))
        (swing,) = result.swings
        stations = swing.stations[:17:2]
        assert swing.frequency == pytest.approx(case["f1_hz"], rel=9e-5)
        moments = case["moment_amplitude_Nm_per_m"]
        assert [each.amplitude for each in stations] == pytest.approx(moments, rel=1.6e-4)
        assert [s.mean for s in stations] == pytest.approx(case["gravity_moment_Nm"], rel=9e-5)
        assert result.envelope.sag == pytest.approx(case["end_sag_m"], rel=1.8e-4)


@pytest.mark.parametrize("planar", [True, False])
def test_forced_response(shared_data, planar):
    case = reference(shared_data, "nrel_5mw")["forced"]
    blade = reference_blade(shared_data, "nrel_5mw")
    blade = blade.replace(twist=None, chord=None, flap_damping=case["damping_ratio"])
    drive = Fixture(kind="actuator", position=case["force_at"] * blade.length)
    rig = RigSettings(
        planar=planar, layout=Layout.in_order([drive]), force=case["force_amplitude_N"]
    )
    project = Project(blade=blade, rig=rig)
    # The reference is a linear beam, so this is the model that the search runs on.
    result = preview_rig(project, None)
    found = dynamics(solve(rig_problem(project), rig.layout), "flap", SILENT)
    (swing,) = result.swings
    assert swing.tip_amplitude == pytest.approx(case["end_amplitude_m"], rel=3e-4)
    assert swing.stations[0].amplitude == pytest.approx(case["root_moment_amplitude_Nm"], rel=8e-4)
    assert result.loads[0].duty.stroke == pytest.approx(case["amplitude_at_force_m"], rel=5e-4)
    assert found.run_ups[1].tip.max() == pytest.approx(case["end_amplitude_m"], rel=5e-3)


@pytest.mark.parametrize("name", REFERENCE_CASES)
def test_planning_cases(shared_data, name):
    project, (*_, lone, best) = reference_case(shared_data, name), REFERENCE_CASES[name]
    exciter = Fixture(
        kind="exciter", position=0.7 * project.blade.length, mass=REFERENCE_CASES[name][1]
    )
    customary = evaluate_rig(project.updated({"rig.layout.fixtures": (exciter,)}))
    assert customary.overload == pytest.approx(lone, abs=1e-3)
    plan = plan_rig(project)
    assert plan.feasible
    assert plan.best.overload <= best + 0.0005
    final = {each.optimiser: each.best[-1] for each in plan.convergence}
    assert final["auto"] <= final["de-apso"] + 1e-5
