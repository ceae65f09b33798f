"""`project.spanwise` was saved by the release 34c3bb5. Never save it again."""

from pathlib import Path

import pytest

import solver
from solver.project.slots.assessment import GEARBOX
from solver.project.slots.reliability import resumable
from solver.project.slots.rig import PLAN
from tests.project.test_samples import leaves

SAVED = Path(__file__).with_name("project.spanwise")


@pytest.fixture(scope="module")
def project():
    return solver.open_source(str(SAVED)).project


def test_every_value_survives_opening_and_saving(project, tmp_path):
    solver.save_project(project, tmp_path / "again.spanwise")
    after = leaves(tmp_path / "again.spanwise")
    assert [place for place, value in leaves(SAVED).items() if after.get(place, ...) != value] == []


def test_its_results_are_up_to_date_and_its_layout_evaluates_as_planned(project):
    assert all(kept.stamp for kept in project.results.values())
    planned = project.fresh_result(PLAN).best
    # The stored plan is of the linear beam, and an evaluation is now finished on the exact one.
    assert solver.evaluate_rig(project).overload == pytest.approx(planned.overload, abs=1.5e-3)


def test_its_sampling_resumes_and_its_indicators_are_reused(project):
    assert resumable(project) is not None
    assert project.result(GEARBOX).inputs == GEARBOX.stamp(project)
