import numpy as np
import pytest

from solver.core.errors import InputError
from solver.presentation.coverage import basis, choice_summary
from solver.project.biaxial_drive import with_drive
from solver.project.campaign import opened_by_name
from solver.project.slots.coverage import BIAXIAL_CHOICE
from solver.project.storage import load_project, save_project
from solver.studies.coverage.biaxial import choose_biaxial_drive
from solver.studies.coverage.coverage import section_coverage
from solver.studies.rig.evaluate import evaluate_rig


@pytest.fixture
def in_line(build):
    """At 1:1 and in phase, the blade has a direction with no load."""
    return build.with_test(build.blade(1), "both", ratio="1:1").updated({"rig.layout.phase": 0.0})


def test_uncorrelated_loads_are_covered_by_a_quarter_turn(in_line):
    choice = choose_biaxial_drive(in_line)
    assert choice.before.least < 0.15
    assert choice.after.least == pytest.approx(1, abs=2e-3)
    assert np.cos(choice.after.phase) == pytest.approx(0, abs=0.02)
    assert choice.at_targets


def test_amplitudes_rise_only_as_far_as_the_limits_allow(in_line):
    project = in_line.updated({"rig.phase": 1.0})
    lowest = evaluate_rig(project).swings[0].tip_amplitude
    free = choose_biaxial_drive(project)
    assert free.after.phase == 1.0
    assert free.after.least == pytest.approx(1.1 * free.before.least, rel=2e-3)
    limited = project.updated({"rig.limits.tip_travel": 1.04 * lowest})
    choice = choose_biaxial_drive(limited)
    assert 1.03 * lowest < choice.after.flap_tip <= 1.04 * lowest
    assert choice.limits == ("Tip amplitude",)
    assert evaluate_rig(with_drive(limited, choice)).feasible


def test_the_choice_is_saved_and_the_rig_runs_at_it(build, spanwise, tmp_path):
    path = tmp_path / "p.spanwise"
    project = build.with_test(build.blade(1), "both", ratio="1:1", phase=0.5)
    save_project(build.with_test(project, "flap", phase=None), path)
    choice = spanwise.json("coverage", path, "--choose", "--rise", 5, "--save", path)["choice"]
    assert choice["least_ratio"] > choice["before"]["least_ratio"]
    saved = load_project(path)
    assert saved.fresh_result(BIAXIAL_CHOICE)
    tips = [each.tip_amplitude for each in evaluate_rig(saved).swings]
    assert tips == pytest.approx([choice[f"{d}_tip_amplitude_m"] for d in ("flap", "edge")])
    assert section_coverage(saved).least.ratio == pytest.approx(choice["least_ratio"])


def test_it_needs_a_biaxial_test(build):
    with pytest.raises(InputError, match="only a biaxial test"):
        choose_biaxial_drive(build.separate(build.blade()))


def test_a_shortfall_beyond_the_biaxial_tests_reach_is_explained(build):
    flat = {f"targets.{each}.amplitude": [1e6, 9e5, 8e5] for each in ("flap", "edge")}
    project = build.separate(build.blade().updated(flat))
    project = build.with_test(project, "both", cut=18, phase=0.0)
    choice = choose_biaxial_drive(project)
    flap_open = opened_by_name(project, "Flap fatigue").with_result(BIAXIAL_CHOICE, choice)
    assert with_drive(flap_open, choice).fresh_result(BIAXIAL_CHOICE)
    assert choice_summary(choice).startswith("No better drive was found")
    assert "20 m" in choice.warnings[-1]
    assert "which this test hardly loads" in choice.warnings[-1]
    assert "in flap and 4\u202f000\u202f000 in edge" in basis(section_coverage(project))
