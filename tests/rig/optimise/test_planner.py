from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

from solver.core.errors import Cancelled, InputError
from solver.core.progress import Progress
from solver.presentation.rig.text import plan_summary
from solver.project.slots.rig import PLAN
from solver.rig.layout import Fixture, Layout
from solver.rig.limits import Exciter, Zone
from solver.rig.optimise.allowed_positions import AllowedPositions
from solver.rig.optimise.simplex import least_cost_steps
from solver.rig.optimise.swarm import swarm
from solver.rig.placement import placement_checks
from solver.studies.examples.catalogue import load_example
from solver.studies.rig.evaluate import compare_layouts, evaluate_rig, rig_problem
from solver.studies.rig.plan import plan_rig
from tests.rig.cases import QUICK, with_every_limit


@pytest.fixture(scope="module")
def small():
    return load_example("nrel-5mw").updated(QUICK | {"rig.planar": True, "rig.limits.masses": 1})


@pytest.fixture(scope="module")
def small_plan(small):
    return plan_rig(small)


def test_simplex_equals_scipy():
    rng = np.random.default_rng(0)
    slopes, inside = rng.normal(size=(12, 20, 6)), rng.uniform(-1, 1, (12, 6))
    values, cost = rng.random((12, 20)) - np.matvec(slopes, inside), rng.uniform(0.1, 2, 6)
    steps = least_cost_steps(values, slopes, np.ones((12, 6)), np.ones((12, 6)), cost)
    for step, value, slope in zip(steps, values, slopes, strict=True):
        best = linprog(np.tile(cost, 2), np.hstack([-slope, slope]), value, bounds=(0, 1))
        assert np.abs(step) @ cost == pytest.approx(best.fun)
        assert (value + slope @ step).min() > -1e-9


@pytest.mark.parametrize("mutate", [False, True])
def test_swarms_find_the_bottom_of_a_bowl(mutate):
    def cost(points):
        return ((points - [0.2, 0.9, 0.5]) ** 2).sum(axis=1)

    found = swarm(cost, 3, 50, 100, mutate, np.random.default_rng(0))
    assert found == pytest.approx([0.2, 0.9, 0.5], abs=0.01)


def test_settled_clamps_are_always_legal(small):
    rng = np.random.default_rng(1)
    for _ in range(20):
        zones = tuple(Zone(start=at, end=at + rng.uniform(0.1, 8)) for at in rng.uniform(5, 55, 3))
        pinned = Fixture(position=rng.uniform(12, 55), pinned=True)
        changes = {"rig.limits.forbidden": zones, "rig.layout.fixtures": (pinned,)}
        problem = rig_problem(small.updated(changes))
        allowed = AllowedPositions.of(problem, 61.5)
        position = rng.uniform(0, 61.5, (5, allowed.capacity(rng.integers(1, 14))))
        assert not allowed.repair(position, np.full(5, 61.5)).any()
        for row in position:
            layout = Layout.in_order([pinned, *(Fixture(position=at) for at in row)])
            broken = [c for c in placement_checks(problem, layout) if c.margin < 0]
            assert all(check.subject == pinned.label for check in broken)


def test_no_layout_on_a_grid_beats_the_plan(small, small_plan):
    for mass, exciter in ((16, 30), (20, 36), (22, 38), (24, 34), (28, 42)):
        fixtures = (
            Fixture(position=mass, mass=5000),
            Fixture(kind="exciter", position=exciter, mass=1400),
        )
        rival = evaluate_rig(small.updated({"rig.layout.fixtures": fixtures}))
        assert small_plan.best.overload < rival.overload


def test_a_plan_is_reproduced_by_its_layout_and_by_its_seed(small, small_plan):
    assert (
        evaluate_rig(small.replace(rig=small.rig.using(small_plan.best.layout))) == small_plan.best
    )
    assert plan_rig(small, workers=2) == small_plan


def test_a_plan_stays_fresh_until_something_it_depends_on_changes(small, small_plan):
    kept = small.with_result(PLAN, small_plan)
    used = kept.replace(rig=kept.rig.using(small_plan.best.layout))
    assert not used.is_stale(PLAN)
    pinned = used.rig.layout.with_fixture(0, used.rig.layout.fixtures[0].replace(pinned=True))
    for changes in ({"rig.layout": pinned}, {"rig.limits.spacing": 3}, {"targets.cycles": 1e6}):
        assert used.updated(changes).is_stale(PLAN)


def test_every_limit_is_kept():
    project = with_every_limit().updated(QUICK)
    plan = plan_rig(project)
    assert plan.feasible
    assert plan.alternatives
    assert any("is at its limit" in warning for warning in plan.warnings)
    for result in (plan.best, *(each.evaluation for each in plan.alternatives)):
        fixtures = result.layout.fixtures
        ballast = [each.mass for each in fixtures if each.kind == "mass"]
        assert all(mass % 50 == 0 and mass <= 5000 for mass in ballast)
        assert sum(ballast) <= 12_000
        assert all(12 <= f.position <= 55 and not 20 < f.position < 23 for f in fixtures)
        assert all(abs(a.position - b.position) > 2 - 1e-9 for a, b in combinations(fixtures, 2))
        assert all(load.clamp_load <= 60e3 for load in result.loads)
        assert all(load.duty.eccentric <= 1200 for load in result.loads if load.duty)
        assert all(
            abs(f.position - 11) >= load.untested
            for f, load in zip(fixtures, result.loads, strict=True)
        )
        assert result.swings[0].tip_amplitude <= 2.6
        assert result.envelope.clearance >= 1
        assert result.duration <= 35 * 86_400
        assert result.untested <= 0.45
        assert 50 <= result.layout.cut < 61.5
    for other in (each.evaluation for each in plan.alternatives):
        fewer = len(other.layout.fixtures) < len(plan.best.layout.fixtures)
        assert fewer or other.duration < plan.best.duration


def test_pinned_fixtures_stay_and_count_among_the_masses(small):
    pinned = Fixture(position=30.25, mass=777, pinned=True)
    plan = plan_rig(small.updated({"rig.layout.fixtures": (pinned,)}))
    assert plan.feasible
    assert [each for each in plan.best.layout.fixtures if each.kind == "mass"] == [pinned]


def test_with_everything_pinned_the_plan_is_the_layout(small):
    layout = Layout.in_order(f.replace(pinned=True) for f in small.rig.layout.fixtures)
    with pytest.raises(InputError, match="is 1, but 2 are pinned"):
        plan_rig(small.updated({"rig.layout": layout}))
    assert (
        plan_rig(small.updated({"rig.layout": layout, "rig.limits.masses": 2})).best.layout
        == layout
    )


def test_a_second_exciter_is_used_when_one_is_too_weak(small):
    inventory = tuple(Exciter(name=name, mass=700, max_force=700) for name in "ab")
    plan = plan_rig(small.updated({"rig.exciters": inventory, "rig.limits.zone_end": 47}))
    assert plan.feasible
    assert sorted(f.name for f in plan.best.layout.fixtures if f.drives) == ["a", "b"]


def test_masses_that_do_not_fit_are_left_out(small):
    zone = {"rig.limits.zone_start": 36, "rig.limits.zone_end": 37}
    plan = plan_rig(small.updated(zone))
    assert plan.feasible
    assert [each.kind for each in plan.best.layout.fixtures] == ["exciter"]


@pytest.mark.parametrize(
    ("changes", "binding", "words"),
    [
        ({"rig.limits.tip_travel": 1.0}, "Tip amplitude", "the tip amplitude is"),
        ({"rig.stand.height": 1.0}, "Floor clearance", "the floor clearance is"),
        (
            {"rig.limits.forbidden": (Zone(start=5, end=60),)},
            "Distance to a forbidden zone",
            "m inside the forbidden zone from 5 to 60 m",
        ),
    ],
)
def test_an_impossible_test_names_the_governing_limit(small, changes, binding, words):
    plan = plan_rig(small.updated(changes))
    assert not plan.feasible
    assert plan.best.broken[0].name == binding
    sentence = plan_summary(plan, changes.get("rig.limits.forbidden", ()))
    assert sentence.startswith("The search found no layout that meets all limits. In the closest")
    assert words in sentence.partition(" Also, ")[0]
    assert not plan.alternatives


def test_the_mean_square_fitness_wins_on_its_own_measure(small):
    edge = small.updated({"rig.direction": "edge"})
    plan, usual = plan_rig(edge.updated({"rig.search.objective": "mean-square"})), plan_rig(edge)
    assert plan.best.mean_square < usual.best.mean_square
    assert plan.best.overload > usual.best.overload
    assert plan.best.swings[0].shortfall == 0


def test_a_chosen_swarm_gives_its_own_answer(small):
    plan = plan_rig(small.updated({"rig.search.optimiser": "apso"}))
    curves = {each.optimiser: each for each in plan.convergence}
    assert set(curves) == {"auto", "apso", "de-apso"}
    assert plan.best.overload == pytest.approx(curves["apso"].best[-1], abs=2e-3)
    assert all((np.diff(each.best) <= 0).all() for each in curves.values())


@pytest.mark.parametrize("ratio", [1, 2])
def test_a_biaxial_plan_is_tuned_to_its_ratio(small, ratio):
    changes = {"rig.direction": "both", "rig.ratio": f"1:{ratio}", "rig.limits.decoupled": 1}
    plan = plan_rig(small.updated(changes))
    flap, edge = plan.best.swings
    assert plan.feasible
    assert edge.natural_frequency / flap.natural_frequency == pytest.approx(ratio, rel=0.01)
    assert flap.shortfall == edge.shortfall == 0
    assert plan.best.overload < 0.15


def test_a_biaxial_plan_spends_the_whole_tolerance_rather_than_break_a_rating():
    changes = {"rig.direction": "both", "rig.ratio": "1:1", "rig.limits.masses": 0}
    plan = plan_rig(load_example("lz40-rig").updated(QUICK | changes))
    flap, edge = plan.best.swings
    assert plan.feasible
    assert 0.002 < abs(edge.natural_frequency / flap.natural_frequency - 1) <= 0.01
    assert plan.best.overload < 0.4
    assert not any("hardly moves" in warning for warning in plan.warnings)


def test_a_spring_that_stills_the_tip_at_one_to_one_is_warned_of():
    fixtures = (
        Fixture(kind="decoupled", position=26.66, mass=2101, direction="edge"),
        Fixture(kind="exciter", position=30, mass=720, direction="edge"),
        Fixture(kind="exciter", position=31.5, mass=1896, direction="flap"),
        Fixture(kind="exciter", position=33, mass=800, direction="edge"),
        Fixture(kind="decoupled", position=34.5, mass=147, direction="edge"),
        Fixture(kind="spring", position=36, stiffness=67_840, direction="flap"),
    )
    changes = {"rig.direction": "both", "rig.ratio": "1:1", "rig.layout.fixtures": fixtures}
    result = evaluate_rig(load_example("lz40-rig").updated(changes))
    assert result.swings[0].tip_amplitude < 0.2 * result.envelope.vertical.max()
    assert any("hardly moves" in warning for warning in result.warnings)


def test_a_search_stops_when_cancelled_and_needs_targets(small):
    with pytest.raises(Cancelled):
        plan_rig(small, Progress(is_cancelled=lambda: True))
    with pytest.raises(InputError, match="no flap targets"):
        plan_rig(small.updated({"targets.flap": None}))


def test_lz40_example_holds_the_published_layouts_beside_ours():
    project = load_example("lz40-rig")
    found = {each.name: each.evaluation for each in compare_layouts(project).layouts}
    assert all(each.feasible for each in found.values())
    for direction in ("flap", "edge"):
        ours, published = found[f"Spanwise, {direction}"], found[f"Published, {direction}"]
        assert ours.swings[0].stations[-1].position == 20
        assert ours.overload < 0.03 < published.overload
        assert ours.overload < found[f"Lone exciter at 70 %, {direction}"].overload
    planned = plan_rig(project.updated(QUICK)).best
    assert planned.overload == pytest.approx(found["Spanwise, flap"].overload, abs=0.002)


def test_a_biaxial_search_that_fails_admits_that_it_may_have_missed(small):
    plan = plan_rig(small.updated({"rig.direction": "both", "rig.limits.tip_travel": 0.1}))
    assert not plan.feasible
    assert any("try other seeds" in warning for warning in plan.warnings)
