import numpy as np
import pytest

from solver.core.errors import InputError, SolveError
from solver.core.progress import Progress
from solver.offshore.platform import Member
from solver.project.slots.offshore import DECAY, FLOATING
from solver.studies.examples.catalogue import load_example
from solver.studies.examples.floating_5mw import on_spar
from solver.studies.floating.motions import (
    floating_body,
    free_decay,
    mean_wind_load,
    simulate_floating,
)
from solver.studies.floating.survey import rest_state, sea_sample
from solver.studies.response.simulate import simulate


@pytest.fixture(scope="module")
def short():
    changes = {"wind.duration": 90.0, "response.settling_time": 30.0, "wind.grid_points": 5}
    return load_example("floating-5mw").updated(changes)


def calm(project, **changes):
    return project.updated({"wind.turbulence": "steady", "offshore.sea.waves": "still"} | changes)


def test_a_locked_platform_is_the_fixed_turbine(short):
    locked, fixed = simulate_floating(short.updated({"offshore.base": "locked"})), simulate(short)
    assert locked.platform_mass is None
    assert locked.channel("root_out_of_plane") == fixed.channels["root_out_of_plane"]
    assert locked.channel("nacelle_acceleration_x").std > 0


def test_in_steady_wind_the_lines_hold_the_thrust_from_the_start(short):
    project = calm(short)
    result = simulate_floating(project)
    offset = [result.channel(f"platform_{name}").mean for name in ("surge", "sway", "heave")]
    offset += [result.channel(f"platform_{name}").mean for name in ("roll", "pitch", "yaw")]
    load, tension = floating_body(project).mooring_load(np.array(offset))
    wind = mean_wind_load(project)[0]
    assert -load[0] == pytest.approx(wind, rel=0.03)
    assert 1 < wind / result.channel("thrust").mean < 1.15  # The tower has drag too.
    assert [line.mean for line in result.tensions] == pytest.approx(tension, rel=0.01)
    assert result.channel("platform_surge").std < 0.5


def test_the_detuned_controller_damps_the_pitching_that_a_land_one_drives(short):
    def swing(frequency):
        changes = {"wind.speed": 13.0, "wind.duration": 400.0, "response.settling_time": 300.0}
        changes |= {"turbine.controller.frequency": frequency, "offshore.mooring.model": "catenary"}
        return simulate_floating(calm(short, **changes)).channel("platform_pitch").std

    assert swing(0.6) > 10 * swing(None)


def test_the_seed_decides_the_answer_and_the_workers_do_not(short):
    project, partials = short.updated({"response.runs": 2}), []
    alone = simulate_floating(project, Progress(on_partial=partials.append), workers=1)
    assert alone == simulate_floating(project, workers=2)
    assert [alone.runs, partials[0].runs] == [2, 1]
    assert alone.channel("wave_elevation").max != partials[0].channel("wave_elevation").max
    sample = sea_sample(project)
    assert alone.history("wave_elevation")[:-1] == pytest.approx(sample.elevation[300:], abs=1e-5)
    assert 4 * np.sqrt(np.trapezoid(sample.spectrum, sample.frequency)) == pytest.approx(
        6, rel=0.01
    )


def test_waves_from_the_side_roll_the_platform(short):
    changes = {"offshore.sea.waves": "regular", "offshore.sea.heading": np.pi / 2}
    result = simulate_floating(calm(short, **changes))
    assert result.channel("platform_roll").std > 3 * result.channel("platform_pitch").std


def test_the_wind_capsizes_a_tender_platform(short):
    with pytest.raises(SolveError, match=r"capsized at \d+\.\d s: its pitch.*righting moment"):
        simulate_floating(short.updated({"offshore.platform.centre_up": -73.5}))


def test_an_unstable_or_missing_platform_has_no_decay(short):
    with pytest.raises(SolveError, match="no stable rest position"):
        free_decay(short.updated({"offshore.platform.centre_up": -50.0}))
    with pytest.raises(InputError, match="no platform"):
        free_decay(load_example("nrel-5mw"))


def test_a_platform_without_lines_has_no_surge_period(short):
    result = free_decay(
        short.updated({"offshore.mooring.lines": (), "offshore.platform.mass": None})
    )
    assert [decay.period is None for decay in result.decays] == [True, True] + [False] * 4
    assert "There is no restoring force in surge or sway" in result.warnings[0]


def test_a_three_column_platform_heaves_as_its_waterplane_says(short):
    columns = tuple(
        Member(x1=x, y1=y, z1=-20, x2=x, y2=y, z2=12, diameter1=14, diameter2=14)
        for x, y in ((40, 0), (-20, 34.641), (-20, -34.641))
    )
    changes = {"members": columns, "hydrodynamics": "strip", "mass": None, "centre_up": -14.0}
    changes |= {"roll_inertia": 6e9, "pitch_inertia": 6e9, "yaw_inertia": 1e10}
    platform = short.offshore.platform.replace(**changes)
    project = short.updated({"offshore.platform": platform, "offshore.mooring.lines": ()})
    heave = free_decay(project).decays[2]
    assert heave.period == pytest.approx(2 * np.pi * np.sqrt((20 + 14 / 3) / 9.80665), rel=0.003)


def test_the_rest_state_has_the_published_mooring_figures(short):
    rest = rest_state(short)
    assert rest.surge_stiffness == pytest.approx(41_180, rel=0.005)
    assert rest.displacement - rest.platform_mass - rest.turbine_mass == pytest.approx(
        1_607_000 / 9.80665, rel=0.005
    )


def test_the_spar_is_scaled_to_another_rotor():
    land = load_example("nrel-5mw")
    assert on_spar(land).offshore.platform.uses_potential_flow
    wider = on_spar(land.updated({"turbine.hub_radius": 15.0}))
    assert wider.offshore.sea.depth == pytest.approx(320 * 1.16)
    assert rest_state(wider).stable


def test_results_go_stale_with_their_own_inputs_only(short):
    stormier = short.updated({"offshore.sea.height": 9.0})
    heavier = short.updated({"offshore.platform.mass": 7.5e6})
    assert FLOATING.stamp(short) != FLOATING.stamp(stormier)
    assert DECAY.stamp(stormier) == DECAY.stamp(short) != DECAY.stamp(heavier)
