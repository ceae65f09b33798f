"""Guessed and given strengths, clamp zones and critical areas."""

import numpy as np
import pytest

from solver.core.errors import InputError
from solver.presentation.rig.text import summary
from solver.rig.layout import Fixture
from solver.rig.limits import Zone
from solver.studies.examples.catalogue import load_example
from solver.studies.rig.evaluate import evaluate_rig, rig_dynamics
from solver.studies.rig.plan import plan_rig
from tests.rig.cases import QUICK


@pytest.fixture(scope="module")
def example():
    changes = {"rig.planar": True, "rig.limits.masses": 1}
    return load_example("nrel-5mw").updated(QUICK | changes)


def column(result, name):
    return np.array([getattr(each, name) for each in result.swings[0].stations])


@pytest.mark.parametrize("direction", ["flap", "edge"])
@pytest.mark.parametrize("given", [(), ("positive",), ("negative",)])
def test_a_guessed_strength_lowers_no_target(example, direction, given):
    strengths = {f"targets.goodman.{direction}_{side}": 40e6 for side in given}
    project = example.updated({"rig.direction": direction, "rig.match": "mean-corrected"})
    zero = {f"targets.{direction}.mean": np.zeros(15)}
    result = evaluate_rig(project.updated(strengths | zero))
    assert (column(result, "target") >= project.targets.given(direction).amplitude).all()
    assert any("does not lower" in warning for warning in result.warnings)
    assert any("unchecked" in warning for warning in result.warnings)


@pytest.mark.parametrize("match", ["mean-corrected", "peak"])
def test_a_target_is_lowered_only_if_the_design_mean_is_given(example, match):
    strengths = {f"targets.goodman.flap_{side}": 40e6 for side in ("positive", "negative")}
    project, plain = (
        example.updated(strengths | {"rig.match": match}),
        example.targets.flap.amplitude,
    )
    assert (column(evaluate_rig(project), "target") >= plain * (1 - 1e-12)).all()
    result = evaluate_rig(project.updated({"targets.flap.mean": 0 * plain}))
    root = result.swings[0].stations[0]
    lowered = 5.6e6 * (1 - root.mean / 40e6) if match == "mean-corrected" else 5.6e6 - root.mean
    assert root.target == pytest.approx(max(lowered, 0))
    assert match == "peak" or (column(result, "target")[1:] >= plain[1:]).all()
    for words in ("scaled in proportion", "lowers the flap amplitude by up to"):
        assert any(words in warning for warning in result.warnings)
    assert not any("unchecked" in warning for warning in result.warnings)


@pytest.mark.parametrize("match", ["amplitude", "peak"])
@pytest.mark.parametrize(("side", "sign"), [("pressure", "positive"), ("suction", "negative")])
def test_a_peak_beyond_the_strength_is_infeasible(example, match, side, sign):
    changes = {"rig.match": match, "rig.stand.side_up": side, "rig.limits.span_start": 10}
    project = example.updated(changes | {"targets.flap.mean": example.targets.flap.amplitude})
    strength = 1.01 * column(evaluate_rig(project), "peak")
    assert evaluate_rig(project.updated({f"targets.flap.{sign}_strength": strength})).feasible
    strength[1] /= 1.01 * 1.34  # Outside the tested span, where the blade breaks all the same.
    result = evaluate_rig(project.updated({f"targets.flap.{sign}_strength": strength}))
    assert [(c.subject, round(c.value, 6)) for c in result.broken] == [("3.075 m", 1.34)]
    assert "at 3.075 m is 134 % of the strength" in summary(result)


def test_the_weight_is_checked_in_the_direction_that_is_not_tested(example):
    changes = {"rig.stand.side_up": "trailing", "targets.goodman.edge_positive": 3e6}
    (broken,) = evaluate_rig(example.updated(changes)).broken
    assert broken.name == "Peak edge moment over strength"


def test_the_plan_keeps_within_the_strength(example):
    free = plan_rig(example).best
    strength = np.full(15, 1e9)
    strength[0] = 0.97 * free.swings[0].stations[0].peak
    plan = plan_rig(example.updated({"targets.flap.positive_strength": strength}))
    assert plan.feasible
    assert plan.best.swings[0].stations[0].peak <= strength[0]


@pytest.mark.parametrize("chord", [True, False])
def test_clamps_stay_off_critical_areas(example, chord):
    project = example if chord else example.updated({"blade.chord": None, "aero": None})
    at = plan_rig(project).best.layout.fixtures[0].position
    area = Zone(start=at - 1, end=at + 2)
    plan = plan_rig(project.updated({"rig.limits.critical_areas": (area,)}))
    assert plan.feasible
    assert all(not at - 4 < each.position < at + 5 for each in plan.best.layout.fixtures)
    on_it = {"rig.limits.critical_areas": (area,), "rig.layout.fixtures": (Fixture(position=at),)}
    assert "M1 is 1 m inside a critical area" in summary(evaluate_rig(project.updated(on_it)))


def test_stations_under_a_clamp_are_not_validly_tested_even_without_a_chord(example):
    bare = example.updated({"blade.chord": None, "aero": None, "rig.planar": False})
    result = evaluate_rig(bare.updated({"rig.layout.fixtures": (Fixture(position=21.5),)}))
    assert column(result, "status")[7] == "clamped"
    assert "3 of 15 stations are under a clamp and not validly tested" in summary(result)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("critical", (100.0,)),
        ("critical_areas", (Zone(start=70, end=80),)),
        ("forbidden", (Zone(start=70, end=80),)),
        ("shortest_cut", 70),
    ],
)
def test_limits_off_the_blade_are_refused(example, name, value):
    for study in (evaluate_rig, plan_rig):
        with pytest.raises(InputError, match=r"is not on the blade of 61\.5 m"):
            study(example.updated({f"rig.limits.{name}": value}))


@pytest.mark.filterwarnings("error")
def test_a_run_up_without_damping_is_refused(example):
    undamped = {"blade.flap_damping": 0, "blade.edge_damping": 0, "rig.air.enabled": False}
    project = example.updated(undamped | {"rig.planar": False})
    with pytest.raises(InputError, match="damping"):
        rig_dynamics(project)
