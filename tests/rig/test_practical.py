"""The practical objective and the trade-off."""

from itertools import product

import numpy as np
import pytest

from solver.rig.layout import Fixture
from solver.rig.limits import Exciter, Zone
from solver.studies.examples.catalogue import load_example
from solver.studies.rig.evaluate import evaluate_rig, rig_sensitivity
from solver.studies.rig.plan import plan_rig, rig_trade_off


@pytest.fixture(scope="module")
def planar():
    return load_example("nrel-5mw").updated({"rig.planar": True})


def masses(result):
    return [each.mass for each in result.layout.fixtures if each.kind == "mass"]


def test_the_example_is_practical_on_the_exact_beam_under_every_error():
    project = load_example("nrel-5mw")
    assert not rig_sensitivity(project).spreads[-1].broken
    plan = plan_rig(project)
    assert (plan.objective, plan.meets_objective, plan.best.beam) == ("practical", True, "exact")
    assert plan.best.overload <= 0.1 and plan.best.ballast < 7000
    assert all(mass % 50 == 0 and mass >= 177 for mass in masses(plan.best))
    # Build it wrongly, on a blade that is 5 % softer and 30 % more damped, and solve it exactly.
    blade = project.blade
    worse = {"rig.air.flap_drag": 1.3 * 2.7, "blade.flap_damping": 1.3 * blade.flap_damping}
    worse["blade.flap_stiffness"] = 0.95 * blade.flap_stiffness
    for sign in (1, -1):
        built = [
            f.replace(position=f.position + sign * (-1) ** i / 10, mass=f.mass * 1.02)
            for i, f in enumerate(plan.best.layout.fixtures)
        ]
        assert evaluate_rig(project.updated(worse | {"rig.layout.fixtures": built})).feasible


def test_no_lighter_or_simpler_layout_on_a_grid_is_within_the_tolerance(planar):
    best = plan_rig(planar).best
    assert len(best.layout.fixtures) == 2
    lighter = best.ballast - 100
    for at, exciter, mass in product(range(20, 42, 3), range(24, 46, 3), (0, lighter)):
        fixtures = (
            Fixture(position=at, mass=mass),
            Fixture(kind="exciter", position=exciter, mass=1400),
        )
        if mass or at == 20:
            rival = evaluate_rig(planar.updated({"rig.layout.fixtures": fixtures}))
            assert rival.overload > 0.1 or not rival.feasible


def test_a_wide_tolerance_needs_only_the_exciter(planar):
    (only,) = plan_rig(planar.updated({"rig.tolerance": 0.4})).best.layout.fixtures
    assert only.drives


@pytest.mark.parametrize("seed", range(3))
def test_random_limits_hold_under_errors_in_the_labs_plates(planar, seed):
    rng = np.random.default_rng(seed)
    plate, start = float(rng.choice([25, 120, 400])), rng.uniform(20, 35)
    changes = {
        "rig.limits.plate": plate,
        "rig.limits.forbidden": (Zone(start=start, end=start + 2),),
        "rig.limits.critical": (rng.uniform(10, 18),),
        "rig.limits.clamp_load": rng.uniform(55e3, 80e3),
        "rig.exciters": (Exciter(mass=1400, max_force=rng.uniform(2200, 3000)),),
        "rig.tolerance": rng.uniform(0.09, 0.14),
    }
    plan = plan_rig(planar.updated(changes))
    assert plan.meets_objective and not plan.sensitivity.spreads[-1].broken
    assert plan.best.overload <= changes["rig.tolerance"]
    assert all(mass % plate == 0 and mass >= 177 for mass in masses(plan.best))


def test_a_tolerance_out_of_reach_is_said_to_be(planar):
    plan = plan_rig(planar.updated({"rig.tolerance": 0.01, "rig.limits.masses": 1}))
    assert plan.feasible and not plan.meets_objective
    assert "no layout within the overload tolerance of 1.0 %" in plan.warnings[0]


def test_a_limit_that_no_layout_keeps_under_errors_is_named(planar):
    pinned = Fixture(position=12, mass=1000, pinned=True)
    plan = plan_rig(planar.updated({"rig.layout.fixtures": (pinned,), "rig.limits.masses": 2}))
    assert plan.feasible and not plan.meets_objective and plan.best.overload <= 0.1
    assert plan.warnings[0].endswith("may not meet: fixtures from.")


def test_an_impossible_limit_leaves_no_plan(planar):
    plan = plan_rig(planar.updated({"rig.limits.tip_travel": 1.0, "rig.limits.masses": 1}))
    assert not plan.feasible and not plan.meets_objective


def test_the_trade_off_buys_less_overload_with_ballast_or_time(planar):
    plans = rig_trade_off(planar.updated({"rig.search.effort": 0.4})).plans
    ballast, overload, days = np.transpose([(p.ballast, p.overload, p.duration) for p in plans])
    assert len(plans) > 7 and all(each.feasible for each in plans)
    assert ballast[0] == 0 and overload.min() < 0.045 < 0.12 < overload[0]
    for index in range(len(plans)):
        better = (ballast < ballast[index]) & (overload < overload[index]) & (days < days[index])
        assert not better.any()
    used = planar.replace(rig=planar.rig.using(plans[3].layout))
    assert evaluate_rig(used).overload == plans[3].overload


def test_a_strength_that_even_the_lightest_layout_exceeds_is_named(planar):
    changes = {"targets.goodman.flap_positive": 9.3e6, "rig.limits.masses": 1}
    plan = plan_rig(planar.updated(changes | {"rig.search.effort": 0.3}))
    assert [check.name for check in plan.best.broken] == ["Peak flap moment over strength"]
