import math

import numpy as np
import pytest

from solver.core.errors import Cancelled, InputError, SolveError
from solver.core.progress import Progress
from solver.core.units import GRAVITY
from solver.project.slots.response import SPECTRAL_RESPONSE, TIME_RESPONSE
from solver.response.run import summarise
from solver.response.single_blade.motion import integrate_rk4
from solver.response.single_blade.time_domain import choose_time_grid, field_inflow
from solver.studies.response.rotor import blade_model, linearised, on_schedule
from solver.studies.response.simulate import blade_damping, simulate, simulate_run
from solver.studies.response.steady import steady
from solver.studies.wind.field import project_field
from tests.response.blades import (
    GALLOPING,
    LENGTH,
    LINE_LOAD,
    MASS,
    STIFFNESS,
    WIND,
    nrel,
    plank,
)
from tests.response.single_blade.reference import reference_run

SHORT = {"wind.duration": 40.0, "response.settling_time": 10.0}


def test_a_cantilever_under_drag_and_weight_bends_as_in_the_textbook():
    run = simulate_run(plank({"response.modes": 6}))
    outboard = (LENGTH - run.position) ** 2 / 2
    assert run.moment[0, :, -1] == pytest.approx(LINE_LOAD * outboard, rel=1e-5, abs=1)
    assert run.moment[1, :, -1] == pytest.approx(MASS * GRAVITY * outboard, rel=1e-5, abs=1)
    tip = np.array([LINE_LOAD, MASS * GRAVITY / 2]) * LENGTH**4 / (8 * STIFFNESS)
    assert run.deflection[:, -1, -1] == pytest.approx(tip, rel=2.2e-4)
    assert run.moment[0, 0].std() < 1e-4 * run.moment[0, 0].mean()


def test_drag_damps_the_cantilever_as_in_the_textbook():
    flap = blade_damping(plank())[0]
    angular = 1.8751**2 * math.sqrt(STIFFNESS / MASS) / LENGTH**2
    assert flap.frequency == pytest.approx(angular / (2 * math.pi), rel=1.2e-5)
    assert flap.aerodynamic_damping == pytest.approx(LINE_LOAD / (WIND * MASS * angular), rel=1e-4)


def test_weight_along_the_span_softens_an_upright_blade_and_stiffens_a_hanging_one():
    up, down = (
        simulate_run(plank({"operation.azimuth": azimuth})).deflection[0, -1, -1]
        for azimuth in (0, math.pi)
    )
    buckling_share = MASS * GRAVITY * LENGTH**3 / (7.837 * STIFFNESS)
    assert (up - down) / (up + down) == pytest.approx(buckling_share, rel=0.03)


def test_a_turning_blade_under_drag_adds_its_own_speed_and_the_pull_on_its_cone():
    speed, cone = 2.0, 0.05
    turning = {"operation.mode": "fixed", "operation.rotor_speed": speed}
    ratio = speed * LENGTH / WIND
    moment = LINE_LOAD * LENGTH**2 * ((1 + ratio**2) ** 1.5 - 1) / (3 * ratio**2)
    assert steady(plank(turning)).root_out_of_plane == pytest.approx(moment, rel=2e-3)
    stiff = {"blade.flap_stiffness": [1e10] * 2, "blade.edge_stiffness": [1e10] * 2}
    coned = plank(turning | stiff | {"turbine.cone": cone, "wind.duration": 4 * math.pi})
    pull = MASS * speed**2 * LENGTH**3 / 3 * math.sin(cone) * math.cos(cone)
    result = simulate(coned)
    assert result.channels["root_out_of_plane"].mean == pytest.approx(moment + pull, rel=5e-3)
    assert "leaves out lift" in " ".join(result.warnings)


def test_the_march_is_of_fourth_order():
    blade = blade_model(plank()).arrays

    def final(steps):
        wind = np.zeros((2 * steps + 1, blade.radius.size, 3))
        start = np.array([[1.0, 1.0, 0.0], [0.0, 0.0, 0.0]])
        still = blade._replace(table=np.zeros_like(blade.table))
        return integrate_rk4(still, wind, np.zeros((len(wind), 3)), start, 1 / steps)[-1]

    errors = [np.abs(final(steps) - final(2000)).max() for steps in (100, 200)]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(4, abs=0.2)


def test_the_tabulated_march_follows_the_plain_reference():
    project = nrel({"wind.duration": 30.0, "response.settling_time": 0.0, "wind.yaw_error": 0.2})
    model, field = blade_model(project), project_field(project)
    linear = linearised(model, False)
    clock = choose_time_grid(model, linear)
    wind = field_inflow(model, linear, field)(np.arange(8 * clock.outputs + 1) * 0.1 / 8)
    plain, run = reference_run(model, wind, 0.1, 4), simulate_run(project, field=field)
    for exact, found in ((plain.moment, run.moment), (plain.deflection, run.deflection)):
        assert np.abs(found[..., :-1] - exact).max() < 3e-3 * np.abs(exact).max()


def test_runs_are_averaged_and_do_not_depend_on_the_workers():
    project, partials = nrel(SHORT | {"response.runs": 3}), []
    result = simulate(project, Progress(on_partial=partials.append), workers=2)
    assert result == simulate(project, workers=1) == partials[-1]
    runs = [summarise(simulate_run(project, run)) for run in range(3)]
    peaks = [run.channels["root_out_of_plane"].max for run in runs]
    assert len(set(peaks)) == 3
    assert result.channels["root_out_of_plane"].max == pytest.approx(np.mean(peaks))
    assert result.moment["out_of_plane"].max[0] == pytest.approx(np.mean(peaks))
    assert (result.time[0], result.time[-1]) == pytest.approx((10, 40))


def test_blade_axes_turn_with_the_pitch():
    run = simulate_run(nrel(SHORT | {"operation.mode": "parked", "operation.pitch": None}))
    assert run.pitch == pytest.approx(math.pi / 2)
    assert run.blade_moment == pytest.approx(np.stack([run.moment[1], -run.moment[0]]), abs=1e-6)


def test_negative_damping_is_reported_and_the_motion_grows():
    steady_wind = {"wind.turbulence": "intensity", "wind.intensity": 0.002}
    result = simulate(nrel(GALLOPING | steady_wind | SHORT | {"response.settling_time": 0.0}))
    assert min(mode.damping for mode in result.modes) < 0
    assert result.warnings[0].startswith("Instability")
    tip = result.channels["tip_in_plane"].history
    assert tip[-50:].std() > 10 * tip[:50].std()
    assert simulate(nrel(SHORT)).warnings == ()


def test_a_blade_too_soft_or_too_stiff_for_the_model_is_refused():
    with pytest.raises(SolveError, match="too flexible"):
        simulate(plank({"blade.flap_stiffness": [4e4] * 2}))
    rigid = {"blade.flap_stiffness": [1e15] * 2, "blade.edge_stiffness": [1e15] * 2}
    with pytest.raises(InputError, match="Duration: this blade needs a step"):
        simulate(plank(rigid | {"wind.duration": 600.0}))


def test_a_short_run_keeps_its_start_and_a_steady_wind_is_run_once():
    result = simulate(plank({"response.settling_time": 60.0, "response.runs": 5}))
    assert (result.runs, result.time[0], len(result.warnings)) == (1, 0, 2)


def test_cancel_stops_the_runs():
    with pytest.raises(Cancelled):
        seen = []
        progress = Progress(on_partial=seen.append, is_cancelled=lambda: bool(seen))
        simulate(nrel(SHORT | {"response.runs": 500}), progress)
    assert len(seen) == 1


def test_another_wind_takes_its_operating_point_from_the_schedule():
    assert math.degrees(steady(on_schedule(nrel(), 25.0)).pitch) == pytest.approx(23.3, abs=0.5)
    assert on_schedule(nrel(GALLOPING), 40.0).operation == nrel(GALLOPING).operation


def test_a_result_goes_stale_only_with_its_own_inputs():
    project, factor, seed = plank(), {"response.peak_factor": 3.0}, {"seed": 2}
    for slot, own, other in ((TIME_RESPONSE, seed, factor), (SPECTRAL_RESPONSE, factor, seed)):
        assert slot.stamp(project.updated(other)) == slot.stamp(project)
        assert slot.stamp(project.updated(own)) != slot.stamp(project)
