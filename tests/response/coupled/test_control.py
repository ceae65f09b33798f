"""The schedule, the controller and whole runs. Published values are from NREL/TP-500-38060."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solver.core.errors import Cancelled, InputError, SolveError
from solver.core.progress import Progress
from solver.core.units import DEGREE, RPM
from solver.response.coupled.control import demanded_torque
from solver.response.coupled.run import Floating
from solver.response.turbine import Turbine
from solver.studies.response.controlled import (
    control_law,
    controlled_history,
    controlled_run,
    start_run,
    turbine_model,
)
from solver.studies.response.curves import curves
from solver.studies.response.schedule import operating_point
from solver.studies.wind.field import project_field
from tests.response.coupled.stepping import advance

RATIO = 97


def history(project):
    return controlled_history(project, project_field(project))


def with_step_in_wind(project, before, after):
    steady = project_field(project.updated({"wind.speed": before}))
    velocity = np.repeat(steady.velocity[:1], 1300, axis=0)
    velocity[200:] *= after / before
    return project.updated({"wind.speed": before, "response.settling_time": 0.0}), steady.replace(
        velocity=velocity, time_step=0.1, periodic=False
    )


def test_the_curves_are_the_published_ones(turbine):
    result = curves(turbine)
    assert result.rated_wind == pytest.approx(11.4, abs=0.075)
    assert result.best_tip_speed_ratio == pytest.approx(7.55, abs=0.12)
    assert result.best_power_coefficient == pytest.approx(0.482, abs=0.003)
    pitch = np.interp([13, 15, 20, 25], result.wind, result.pitch) / DEGREE
    assert pitch == pytest.approx([6.60, 10.45, 17.47, 23.47], abs=0.4)
    assert result.power[result.wind >= result.rated_wind] == pytest.approx(5e6, rel=1e-5)
    assert (np.diff(result.rotor_speed) >= 0).all()
    assert result.wind[result.thrust.argmax()] == result.rated_wind
    assert not result.warnings


def test_the_tuned_gains_are_near_the_published_ones(turbine):
    gains = curves(turbine).gains
    assert gains.torque_gain == pytest.approx(2.332287 * RATIO**3, rel=0.05)
    for pitch in (5 * DEGREE, 10 * DEGREE, 20 * DEGREE):
        ours, published = 1 + pitch / gains.halving_pitch, 1 + pitch / 0.1099965
        assert gains.proportional / ours == pytest.approx(0.01882681 * RATIO / published, rel=0.035)
        assert gains.integral / ours == pytest.approx(0.008068634 * RATIO / published, rel=0.035)


def test_afloat_the_loop_is_slower_than_the_platform_and_holds_torque(turbine):
    model = turbine_model(turbine)
    ashore = control_law(turbine, model)
    afloat = control_law(turbine, model, Floating(np.eye(6), np.zeros(6), 0.21))
    assert math.sqrt(afloat.integral / ashore.integral) == pytest.approx(0.95 * 0.21 / 0.6)
    assert (ashore.holds_power, afloat.holds_power) == (1, 0)
    chosen = turbine.updated({"turbine.controller.frequency": 0.3})
    own = control_law(chosen, model, Floating(np.eye(6), np.zeros(6), 0.21))
    assert own.proportional == pytest.approx(ashore.proportional / 2)


@pytest.mark.parametrize("seed", range(4))
def test_the_torque_law_is_continuous_and_never_asks_for_more_than_rated_power(turbine, seed):
    random = np.random.default_rng(seed)
    project = turbine.updated(
        {
            "turbine.rated_power": random.uniform(2e6, 7e6),
            "turbine.rated_speed": random.uniform(1.1, 1.6),
            "turbine.controller.minimum_speed": random.uniform(0, 0.9) * (seed % 2),
        }
    )
    law = control_law(project, turbine_model(project))
    speeds = np.linspace(0, 1.2, 600) * law.rated_speed
    share = np.array([demanded_torque(law, speed, 0.0) for speed in speeds]) / law.rated_torque
    assert np.abs(np.diff(share)).max() < 0.05
    assert (share * speeds <= law.rated_speed * (1 + 1e-12)).all()
    assert demanded_torque(law, law.rated_speed, 0.0) == pytest.approx(law.rated_torque)


@pytest.mark.parametrize(("before", "after"), [(6, 9), (9, 16), (18, 8), (14, 24)])
def test_after_a_step_in_wind_the_turbine_settles_on_its_schedule(turbine, before, after):
    project, field = with_step_in_wind(turbine, before, after)
    run = controlled_history(project.updated({"response.tip_node": "unloaded"}), field)
    point, end = operating_point(turbine, after), run.after(105)
    assert end.rotor_speed.mean() == pytest.approx(point.rotor_speed, rel=0.01)
    assert end.pitch.mean() == pytest.approx(point.pitch, abs=0.2 * DEGREE)
    assert end.power.mean() == pytest.approx(point.power, rel=0.03)
    assert end.thrust.mean() == pytest.approx(point.thrust, rel=0.02)
    assert run.pitch.min() >= 0
    assert np.abs(np.diff(run.pitch)).max() <= 0.1 * 8 * DEGREE * (1 + 1e-9)


def test_the_pitch_keeps_to_its_rate_and_its_stop(turbine):
    limits = {"pitch_rate": 1 * DEGREE, "maximum_pitch": 25 * DEGREE}
    slow = turbine.updated({f"turbine.controller.{name}": value for name, value in limits.items()})
    project, field = with_step_in_wind(slow, 20, 34)
    run = controlled_run(project, field)
    assert np.diff(run.pitch).max() == pytest.approx(0.1 * DEGREE)
    assert run.pitch.max() == pytest.approx(25 * DEGREE)
    assert any("overspeeds" in warning for warning in run.warnings)


def test_a_run_starts_without_ringing_and_its_loads_balance(turbine):
    run = history(turbine.updated({"response.settling_time": 0.0}))
    sway = run.tower_top[:, 0]
    assert np.ptp(sway[:100]) < 0.15 * sway.mean()
    late = run.after(60)
    assert late.shaft_torque.mean() == pytest.approx(5e6 / 0.944 / (12.1 * RPM), rel=1e-3)
    assert late.aerodynamic_power.mean() == pytest.approx(5e6 / 0.944, rel=2e-3)
    rough = late.thrust.mean() * 90
    assert rough < late.tower_base_moment[:, 0].mean() < 1.1 * rough


def test_a_platform_too_heavy_to_move_is_a_fixed_base(turbine):
    project = turbine.updated(
        {
            "wind.turbulence": "normal",
            "wind.grid_points": 3,
            "wind.duration": 20.0,
            "turbine.controller.above_rated": "power",
        }
    )
    field = project_field(project)
    fixed = start_run(project, field, 20).finish()
    held = start_run(project, field, 20, Floating(1e22 * np.eye(6), np.zeros(6), 10.0)).finish()
    assert held.moment()[0, 0] == pytest.approx(fixed.moment()[0, 0], rel=1e-5)
    assert held.nacelle_acceleration == pytest.approx(fixed.nacelle_acceleration, abs=1e-5)


@pytest.mark.parametrize("blades", [1, 2, 6])
def test_any_number_of_blades_is_held_at_rated_power(turbine, blades):
    # One blade has no counterweight, which only a rigid tower bears.
    changes = {"turbine.blades": blades, "turbine.dynamics.flexible_tower": blades > 1}
    run = history(turbine.updated(changes | {"wind.speed": 20.0, "turbine.rated_power": 3e6}))
    assert run.power.mean() == pytest.approx(3e6, rel=0.02)


def test_runs_on_several_threads_give_the_same_answer(turbine):
    project = turbine.updated({"wind.turbulence": "normal", "wind.grid_points": 3})
    fields = [project_field(project, run) for run in range(4)]

    def moment(field):
        return controlled_history(project, field).moment()[0, 0]

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(moment, fields))
    assert np.array_equal(together, [moment(field) for field in fields])


def test_a_runaway_stops_with_its_cause_and_time(turbine):
    jammed = turbine.updated(
        {"turbine.controller.pitch_rate": 0.1 * DEGREE, "turbine.rated_power": 1e6}
    )
    with pytest.raises(SolveError, match=r"diverged at \d\d\.\d\d s: the rotor speed exceeded"):
        controlled_run(*with_step_in_wind(jammed, 6, 25))


def test_a_blade_that_folds_stops_the_run(turbine):
    soft = {"blade.flap_stiffness": turbine.blade.flap_stiffness / 30}
    parked = {"operation.mode": "parked", "operation.pitch": 0.0, "wind.speed": 50.0}
    with pytest.raises(SolveError, match="a blade's tip deflected"):
        history(turbine.updated(soft | parked))


def test_a_load_that_is_not_a_number_stops_the_run(turbine):
    run = start_run(turbine, project_field(turbine), 5, Floating(np.eye(6), np.zeros(6), 0.2))
    with pytest.raises(SolveError, match="grew without bound"):
        advance(run, np.full(6, np.nan))


def test_a_run_can_be_cancelled_and_its_size_is_limited(turbine):
    field = project_field(turbine)
    with pytest.raises(Cancelled):
        controlled_run(turbine, field, Progress(is_cancelled=lambda: True))
    with pytest.raises(InputError, match="limits are"):
        start_run(turbine, field, 1e6)


def test_what_an_imported_rotor_lacks_is_estimated_aloud(turbine):
    project = turbine.replace(turbine=Turbine(hub_radius=1.5))
    run = controlled_run(project, project_field(project))
    for missing in ("rated rotor speed", "rated power", "tower", "nacelle", "generator inertia"):
        assert sum(f"No {missing} is given" in warning for warning in run.warnings) == 1
    assert np.mean(run.rotor_speed) == pytest.approx(80 / 63, rel=1e-3)
    assert run.others["power"].mean() == pytest.approx(400 * math.pi * 63**2, rel=1e-3)
    assert "tower_top_fore_aft" not in run.others


def test_a_tower_is_stretched_to_a_raised_hub(turbine):
    model = turbine_model(turbine.updated({"turbine.hub_height": 140.0}))
    assert model.tower.height[-1] == pytest.approx(0.97 * 140)
    assert any("does not match the hub height" in warning for warning in model.warnings)


def test_a_rating_out_of_reach_gives_curves_but_no_controller(turbine):
    project = turbine.updated({"turbine.rated_power": 9e7})
    result = curves(project)
    assert (result.rated_wind, result.gains) == (None, None)
    assert "does not reach" in result.warnings[0]
    with pytest.raises(InputError, match="cannot be tuned"):
        history(project)


def test_a_wind_outside_the_operating_range_is_flagged(turbine):
    assert "outside the range" in operating_point(turbine, 30.0).warnings[0]
    idle = operating_point(turbine, 1.0)
    assert idle.power == pytest.approx(0, abs=1) and idle.rotor_speed < 6.9 * RPM


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"aero": None}, "needs the blade's polars"),
        ({"turbine.controller.minimum_speed": 12 * RPM}, "Minimum rotor speed"),
        ({"turbine.cut_in": 15.0, "turbine.cut_out": 10.0}, "Cut-out"),
    ],
)
def test_settings_that_make_no_turbine_are_refused(turbine, changes, message):
    with pytest.raises(InputError, match=message):
        curves(turbine.updated(changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"turbine.controller.frequency": 4.0}, "may be oscillating"),
        ({"wind.yaw_error": 60 * DEGREE}, "yaw error is beyond"),
        ({"turbine.tower.diameter": None}, "no drag and no shadow"),
        ({"turbine.rated_power": 12e6}, "The tip bends by"),
    ],
)
def test_a_run_outside_the_models_range_says_so(turbine, changes, message):
    soft = {"blade.flap_stiffness": 0.5 * turbine.blade.flap_stiffness}
    project = turbine.updated(soft | changes)
    warnings = controlled_run(project, project_field(project)).warnings
    assert any(message in warning for warning in warnings)


def test_a_blade_nearly_as_light_as_the_air_around_it_is_refused(turbine):
    with pytest.raises(InputError, match="Check the units of the mass"):
        history(turbine.updated({"blade.mass": turbine.blade.mass / 20}))
