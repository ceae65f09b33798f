from itertools import combinations

import numpy as np
import pytest

from solver import InputError, SolveError, evaluate_static, plan_static
from solver.rig.limits import Zone
from solver.static.forces import least_overload
from solver.static.targets import StaticTargets
from solver.studies.static.evaluate import why_unreached
from tests.static.cases import project_of, smooth_targets, tapered, uniform


def planned(project):
    project = project.replace(static=plan_static(project))
    return project, evaluate_static(project)


@pytest.mark.parametrize("pull", ["down", "sideways"])
def test_six_saddles_cover_a_100_m_blade_within_3_per_cent(pull):
    limits = {"saddles": 6, "anchor_distance": 25, "saddle_mass": 800}
    _, found = planned(project_of(tapered(), limits, pull=pull, targets=smooth_targets()))
    assert found.ratios.min() >= 1 and found.overload < 0.03 and not found.violations
    assert max(each.cable_angle for each in found.pulls) < np.radians(0.5)


def test_the_search_is_as_good_as_trying_every_place():
    targets = smooth_targets(40, 4e6, stations=12)
    limits = {"saddles": 3, "zone_start": 4, "zone_end": 36, "spacing": 1}
    stiff = uniform(flap=2e13)
    _, found = planned(project_of(stiff, limits, True, pull="sideways", targets=targets))
    best = np.inf
    for places in combinations(range(6, 37, 3), 3):
        arms = np.maximum(np.array(places) - targets.position[:, None], 0) / targets.moment[:, None]
        ratios = arms @ least_overload(arms, np.zeros(12), None)
        best = min(best, ratios.max() - 1 if ratios.min() >= 1 else np.inf)
    assert found.ratios.min() >= 1 and found.overload <= best < 0.1


def test_a_target_of_two_forces_gets_just_those():
    x = np.arange(0, 30.0)
    targets = StaticTargets(position=x, moment=9e4 * np.maximum(14 - x, 0) + 4e4 * (33 - x))
    stiff = uniform(flap=2e13)
    _, found = planned(project_of(stiff, {"saddles": 5}, True, pull="sideways", targets=targets))
    pulls = [(each.pull.position, each.pull.force) for each in found.pulls]
    assert np.array(pulls) == pytest.approx(np.array([[14, 9e4], [33, 4e4]]), rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_keeps_every_limit(seed):
    rng = np.random.default_rng(seed)
    start = rng.uniform(30, 55)
    limits = {
        "saddles": 6,
        "max_force": rng.uniform(2.4e5, 4e5),
        "spacing": rng.uniform(3, 8),
        "zone_start": 15,
        "zone_end": 88,
        "forbidden": [Zone(start=start, end=start + 7)],
        "anchor_distance": 30,
        "anchor_end": 75,
    }
    project = project_of(tapered(), limits, angle=rng.uniform(0, 6), targets=smooth_targets())
    _, found = planned(project.updated({"rig.limits.critical": (25.0,)}))
    places = np.array([each.pull.position for each in found.pulls])
    assert found.ratios.min() >= 1 and not found.violations
    assert np.diff(places).min() >= limits["spacing"] and places[0] >= 15 and places[-1] <= 88
    assert not ((start < places) & (places < start + 7)).any() and np.abs(places - 25).min() > 5
    assert all(p.pull.force <= limits["max_force"] and p.anchor[0] <= 75 for p in found.pulls)


def test_one_set_of_saddles_serves_all_directions():
    project = project_of(tapered(), {"saddles": 5}, targets=smooth_targets())
    edge = project.static.test.turned_to(90).replace(targets=smooth_targets(root=3e7, power=2.9))
    static = project.static.with_added(edge).replace(shared_saddles=True)
    project, _ = planned(project.replace(static=static))
    flap, edge = ([p.position for p in test.pulls] for test in project.static.tests)
    assert flap == edge
    for at in (0, 1):
        found = evaluate_static(project.updated({"static.chosen": at}))
        assert found.ratios.min() >= 1 and found.overload < 0.05
    static = project.static
    run = static.test.replace(readings=(static.test.reading(1, "Deflection, tip", 3.0),))
    third = run.turned_to(180).replace(targets=smooth_targets(root=2e7, power=2))
    later, found = planned(project.replace(static=static.with_test(run).with_added(third)))
    assert later.static.tests[:2] == (static.tests[0], run) and found.ratios.min() >= 1
    assert [each.pull.position for each in found.pulls] == flap
    fewer = later.static.with_test(later.static.test.replace(pulls=later.static.test.pulls[1:]))
    assert "are elsewhere" in str(evaluate_static(later.replace(static=fewer)).warnings)


def test_an_overload_that_the_weight_causes_says_so():
    targets = smooth_targets(40, 1e6, power=2)
    found = planned(project_of(uniform(), {"saddles": 1}, targets=targets))[1]
    assert found.weight[0] == pytest.approx(200 * 9.80665 * 40**2 / 2, rel=1e-3)
    assert "The weight alone gives" in found.warnings[0]


@pytest.mark.parametrize(
    ("limits", "words"),
    [({"max_force": 5e4}, "winch rating of 50 kN"), ({"zone_end": 60}, "No saddle is allowed")],
)
def test_an_unreachable_target_names_the_limit_and_the_station(limits, words):
    project, found = planned(
        project_of(tapered(), limits, pull="sideways", targets=smooth_targets())
    )
    worst = found.stations.position[found.ratios.argmin()]
    assert f"of the target at {worst:g} m" in found.violations[0]
    assert words in why_unreached(project, found)[0]
    assert "max_force" in limits or found.ratios[found.stations.position < 60].min() >= 1


def test_a_hall_that_is_too_small_is_named():
    def project(distance):
        return project_of(tapered(), {"anchor_distance": distance}, targets=smooth_targets())

    tip = planned(project(30))[1].tip_deflection
    assert "the hall has room for" in planned(project(0.95 * tip))[1].violations[0]
    with pytest.raises(SolveError, match=r"anchors at a distance of 2 m: it takes S\d at"):
        plan_static(project(2))
    with pytest.raises(InputError, match="has no targets"):
        plan_static(project_of(tapered()))
