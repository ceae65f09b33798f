"""The correction of the ballast, against a blade that differs from its model."""

import numpy as np
import pytest

from solver.core.errors import InputError
from solver.presentation.rig.correction import summary
from solver.rig.first_run import FirstRun, GaugeMoment
from solver.rig.layout import Fixture
from solver.studies.examples.catalogue import load_example
from solver.studies.rig.evaluate import evaluate_rig
from solver.studies.rig.first_run import correct_ballast


def real(project, tip_mass=0.12):
    """The blade as built: softer, and heavier toward the tip."""
    blade = project.blade
    mass = blade.mass * (1 + tip_mass * (blade.position / blade.length) ** 2)
    changes = {"blade.mass": mass, "blade.flap_stiffness": 0.95 * blade.flap_stiffness}
    return project.updated(changes)


def measured(project, actual, level=0.6, **more):
    (swing,) = evaluate_rig(actual).swings
    moments = [
        GaugeMoment(position=each.position, amplitude=level * each.amplitude)
        for each in swing.stations[::2]
    ]
    run = FirstRun(frequency=swing.frequency, moments=moments, **more)
    return project.updated({"rig.first_run": run})


@pytest.fixture(scope="module")
def example():
    return load_example("nrel-5mw").updated({"rig.limits.mass_max": 8000, "rig.limits.plate": 100})


@pytest.mark.parametrize("planar", [True, False])
def test_the_change_corrects_the_real_blade_and_no_smaller_one_does(example, planar):
    project = example.updated({"rig.planar": planar, "rig.tolerance": 0.09 if planar else 0.1})
    actual = real(project)
    found = correct_ballast(measured(project, actual, overload=project.rig.tolerance))
    assert found.before.overload == pytest.approx(evaluate_rig(actual).overload, abs=0.003)
    assert found.reached and found.before.overload > found.ceiling
    assert all(change % 100 == 0 for change in found.changes)
    after = evaluate_rig(actual.updated({"rig.layout": found.after.layout}))
    assert after.overload == pytest.approx(found.after.overload, abs=0.003)
    assert after.swings[0].frequency == pytest.approx(found.after.swings[0].frequency, rel=2e-3)
    first, second, exciter = project.rig.layout.fixtures
    less = 0.8 * sum(map(abs, found.changes))
    for share in (0, 0.5, 1):
        pair = zip((first, second), (share * less, (1 - share) * less), strict=True)
        fixtures = (*(f.replace(mass=f.mass + more) for f, more in pair), exciter)
        rival = evaluate_rig(actual.updated({"rig.layout.fixtures": fixtures}))
        assert rival.overload > found.ceiling


def test_a_run_that_is_as_planned_needs_no_change(example):
    found = correct_ballast(measured(example, example))
    assert not any(found.changes) and "No change is needed" in summary(found)
    project = measured(example, example).updated({"rig.tolerance": found.before.overload - 0.003})
    found = correct_ballast(project)
    assert found.reached and not any(found.changes) and "cannot tell" in summary(found)
    assert [each.misfit for each in found.gauges] == pytest.approx([1] * 8, abs=1e-3)


def test_a_lone_exciter_gets_a_new_mass_unless_none_is_allowed(example):
    lone = Fixture(kind="exciter", position=33, mass=1400)
    project = example.updated({"rig.planar": True, "rig.layout.fixtures": (lone,)})
    project = measured(project, real(project), overload=0.12)
    found = correct_ballast(project)
    assert found.reached and len(found.after.layout.fixtures) == 2
    assert "on a new clamp" in summary(found)
    found = correct_ballast(project.updated({"rig.limits.masses": 0}))
    assert not found.reached and "did not reach 12.0 %" in summary(found)


def test_measurements_that_cannot_be_right_are_refused(example):
    project = measured(example.updated({"rig.planar": True}), example)
    first, *others = project.rig.first_run.moments
    for changes, words in (
        ({"frequency": 2 * np.pi * 0.63}, "Measured frequency: is far from the model's"),
        ({"moments": (first,)}, "two or more positions"),
        ({"moments": (first.replace(amplitude=2 * first.amplitude), *others)}, "Gauge at 0 m"),
        ({"moments": (first.replace(position=70), *others)}, "not on the loaded blade"),
        ({"moments": (first.replace(direction="edge"), *others)}, "must measure flap"),
    ):
        with pytest.raises(InputError, match=words):
            correct_ballast(project.updated({f"rig.first_run.{k}": v for k, v in changes.items()}))


def test_scatter_between_the_gauges_is_not_chased_and_a_blank_one_is_not_read(example):
    project = measured((planar := example.updated({"rig.planar": True})), planar)
    moments = [
        each.replace(amplitude=each.amplitude * (1 + 0.015 * (-1) ** index))
        for index, each in enumerate(project.rig.first_run.moments)
    ]
    noisy = project.updated({"rig.first_run.moments": (*moments, GaugeMoment(position=3))})
    found = correct_ballast(noisy)
    assert found.before.overload == pytest.approx(found.planned.overload, abs=0.012)
    assert len(found.gauges) == 8
    assert correct_ballast(noisy.updated({"rig.first_run.accuracy": 0})).before.overload > 0.11
