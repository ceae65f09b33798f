"""From the IEA 15 MW's OpenFAST files to its 50-year root moment and its fatigue targets."""

import math

import numpy as np
import pytest

from gui.importing.preview import PreviewDialog
from solver.core.units import RPM, YEAR
from solver.project.slots.reliability import RELIABILITY
from tests.gui.test_importing import choose, shown

FILE = "blades/iea_15mw/openfast/IEA-15-240-RWT-Monopile/IEA-15-240-RWT-Monopile_ElastoDyn.dat"
SHORT = {
    "wind.duration": 60.0,
    "response.settling_time": 20.0,
    "reliability.speed_step": 8.0,
    "targets.life.runs": 1,
    "targets.life.bin_width": 6.0,
}
# An ideal rotor at the rated 10.6 m/s: a third of its thrust, at two thirds of its 120 m radius.
IDEAL_ROOT_MOMENT = 8 / 9 * 0.5 * 1.225 * math.pi * 120**2 * 10.6**2 / 3 * (80 - 4)


def open_with_ratings(user, path):
    user.open(path)
    preview = shown(user, PreviewDialog)
    form = preview.ratings.form
    assert set(preview.ratings.values) == {"rated_power", "rated_speed"}
    user.type(form.field("rated_power"), "-15")
    user.click(preview.go)
    assert preview.isVisible() and form.problem("rated_power")
    user.type(form.field("rated_power"), "15000")
    user.type(form.field("rated_speed"), "7,56")
    user.click(preview.go)
    turbine = user.project.turbine
    assert (turbine.rated_power, turbine.rated_speed) == pytest.approx((15e6, 7.56 * RPM))
    assert user.page("Blade", "Model").answer.figures["Length"] == "117 m"


def fifty_year_moment(user):
    page = user.page("Reliability")
    choose(page.question.field("given"), "Return period")
    user.type(page.question.field("return_period"), "50")
    choose(page.winds.field("winds"), "Lifetime (Weibull)")
    user.type(page.estimator.field("target_cov"), "60")
    user.type(page.estimator.field("level_samples"), "200")
    user.click(page.bar.run_button)
    result = user.project.fresh_result(RELIABILITY)
    assert result.finished and not result.answer.is_bound
    assert result.return_period == pytest.approx(50 * YEAR, rel=1e-3)
    assert not any("No rated" in warning for warning in page.answer.warnings)
    return result.answer.threshold


def test_the_15_mw_files_give_an_extreme_load_and_fatigue_targets(user, shared_data):
    open_with_ratings(user, shared_data / FILE)
    user.window.document.edit("Shorten", SHORT)
    extreme = fifty_year_moment(user)
    assert IDEAL_ROOT_MOMENT < extreme < 2 * IDEAL_ROOT_MOMENT

    page = user.page("Fatigue rig", "Targets")
    user.click(page.simulate_button)
    blade, flap, edge = user.project.blade, user.project.targets.flap, user.project.targets.edge
    assert (np.diff(flap.amplitude) < 0).all()
    assert 0.1 * extreme < flap.amplitude[0] < 0.5 * extreme
    # The blade's weight, which reverses once a turn, makes most of the edge's damage.
    weight = 9.81 * blade.total_mass * blade.centre_of_gravity
    turns = 6.5 * RPM / math.tau * 20 * YEAR
    by_weight = weight * (turns / edge.cycles) ** (1 / edge.exponent)
    assert edge.amplitude[0] == pytest.approx(by_weight, rel=0.2)
    assert user.project.fresh_result(RELIABILITY)
    assert "Worst overload" in user.page("Fatigue rig", "Plan").answer.figures
    assert not user.errors
