"""What the exact beam adds to a plan, and how closely the search's model follows it."""

import numpy as np
import pytest

from solver.core.units import GRAVITY
from solver.rig.discretised import ModelRatios
from solver.rig.evaluation import describe
from solver.rig.layout import Fixture, Layout
from solver.rig.solution import solve
from solver.studies.examples.catalogue import load_example
from solver.studies.rig.evaluate import evaluate_rig, preview_rig, rig_problem
from solver.studies.rig.plan import plan_rig
from tests.rig.cases import QUICK


@pytest.fixture(scope="module")
def example():
    return load_example("nrel-5mw")


def test_the_linear_model_follows_the_exact_beam_through_the_third_harmonic(example):
    problem, missed = rig_problem(example), []
    for at in (36, 43, 46):
        layout = Layout(fixtures=(Fixture(kind="exciter", position=at, mass=1400),))
        exact = evaluate_rig(example.updated({"rig.layout": layout}))
        both = (describe(solve(problem, layout, each)) for each in (None, ModelRatios.of_one()))
        missed.append([abs(each.overload - exact.overload) for each in both])
        assert any("3 times the drive" in each for each in exact.warnings) or at == 36
    without, with_it = np.max(missed, axis=0)
    assert with_it < 0.02 and without > 0.05


def test_a_drag_starts_from_the_exact_result(example):
    exact, preview = evaluate_rig(example), preview_rig(example, example.rig.layout)
    assert preview.swings[0].amplitude[:150] == pytest.approx(exact.swings[0].amplitude[:150], 1e-4)
    assert preview.swings[0].frequency == pytest.approx(exact.swings[0].frequency)
    assert preview.loads[2].duty.force == pytest.approx(exact.loads[2].duty.force, rel=1e-4)


def test_a_plan_and_its_alternatives_are_exact_and_ignore_the_present_amplitude(example):
    project = example.updated(QUICK | {"rig.limits.masses": 1})
    plan = plan_rig(project.updated({"rig.tip_amplitude": 0.5}))
    assert plan.feasible and plan.alternatives
    for each in plan.feasible_layouts:
        assert each.beam == "exact"
        assert each == evaluate_rig(project.updated({"rig.layout": each.layout}))


def test_an_off_axis_mass_twists_the_blade_by_its_load_times_its_offset(example):
    def root_torque(offset):
        fixtures = (Fixture(position=20, mass=3800, offset=offset),)
        result = evaluate_rig(example.updated({"rig.layout.fixtures": fixtures}))
        root = result.swings[0].stations[0]
        return result.loads[0], root.mean_torsion

    (load, ahead), (_, behind) = root_torque(0.5), root_torque(-0.5)
    assert abs(ahead - behind) == pytest.approx(4000 * GRAVITY, rel=0.02)
    assert load.torque == pytest.approx(0.5 * load.clamp_load, rel=0.01)


def test_an_exciter_that_brakes_is_shown_to(example):
    fixtures = (
        Fixture(kind="exciter", position=36, mass=1400, direction="flap"),
        Fixture(kind="exciter", position=30, mass=1000, direction="edge"),
        Fixture(kind="decoupled", position=45, mass=9000, direction="edge"),
    )
    changes = {"rig.direction": "both", "rig.ratio": "1:1", "rig.layout.fixtures": fixtures}
    braking = []
    for phase in (np.pi / 2, -np.pi / 2):
        result = evaluate_rig(example.updated(changes | {"rig.phase": phase}))
        powers = [each.duty.power for each in result.loads[:2]]
        assert sum(powers) == pytest.approx(sum(each.power for each in result.swings), rel=0.02)
        braking.append(min(powers) < 0)
        assert any("brakes the blade" in each for each in result.warnings) == braking[-1]
    assert any(braking)
