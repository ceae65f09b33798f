"""The march's aerodynamics, against the plain routines and against closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from solver.aero.bem import solve_sections
from solver.aero.polars import ANGLES as POLAR_ANGLES
from solver.aero.sections import blade_sections
from solver.core.units import DEGREE
from solver.response.coupled.blade import strip_widths
from solver.response.coupled.state_record import ANGLES, STRIPS
from solver.response.coupled.tables import stall_table, thinned
from solver.studies.response.controlled import controlled_run, start_run, turbine_model
from solver.studies.response.simulate import simulate_run
from solver.studies.wind.field import project_field
from solver.wind.sampling import field_sampler, sample_path
from tests.response.coupled.stepping import advance


def stiffened(project):
    blade = project.blade
    return project.replace(
        blade=blade.replace(
            flap_stiffness=1e6 * blade.flap_stiffness, edge_stiffness=1e6 * blade.edge_stiffness
        )
    )


def started(project):
    run = start_run(project, project_field(project), project.wind.duration)
    return run, run.machine[0], run.machine[0]["blade"][0]


@pytest.mark.parametrize("periodic", [True, False])
def test_the_strips_meet_the_wind_that_the_plain_sampler_gives(turbine, periodic):
    project = turbine.updated(
        {
            "wind.turbulence": "normal",
            "wind.duration": 6.0,
            "wind.grid_points": 5,
            "wind.yaw_error": 0.4,
            "wind.upflow": 0.1,
            "turbine.dynamics.tower_shadow": False,
        }
    )
    field = project_field(project).replace(periodic=periodic)
    run, sampler = start_run(project, field, 12.0), field_sampler(field, 0.4, 0.1)
    m = run.machine[0]
    for _ in range(run.steps):
        time = np.full(m["strips"], run.time)
        advance(run)
        points, wind = (m["blade"][1][name][:, : time.size].T for name in ("point", "wind"))
        assert np.abs(wind - sample_path(sampler, time, points.copy())).max() < 1e-4


@pytest.mark.parametrize(
    ("wind", "speed", "pitch"), [(6, 0.8, 0), (11, 1.27, 0), (18, 1.27, 15), (30, 0, 60)]
)
def test_steady_strip_forces_are_those_of_the_solved_momentum_balance(
    bare_rotor, wind, speed, pitch
):
    changes = {
        "wind.speed": wind,
        "operation.rotor_speed": speed,
        "operation.pitch": pitch * DEGREE,
    }
    project = stiffened(bare_rotor).updated(changes)
    run, m, blade = started(project)
    advance(run)
    sections = turbine_model(project).sections._replace(induction=speed > 0)
    _, force = solve_sections(sections, pitch * DEGREE, wind, speed * sections.radius)
    expected = project.wind.air_density * force * strip_widths(sections.position)
    assert np.abs(blade["force"][:, : m["strips"]] - expected).max() < 5e-3 * expected.max()


def test_at_fixed_speed_the_loads_along_the_span_are_the_one_blade_models(bare_rotor):
    project = bare_rotor.updated(
        {"wind.turbulence": "normal", "wind.shear": 0.2, "wind.grid_points": 5}
        | {"turbine.tilt": 5 * DEGREE, "turbine.cone": 2.5 * DEGREE}
    )
    field = project_field(project)
    whole, alone = controlled_run(project, field), simulate_run(project, field=field)
    for name in ("moment", "deflection"):
        ours, theirs = getattr(whole, name), getattr(alone, name)
        for statistic in (np.mean, np.std):
            expected = statistic(theirs, axis=-1)
            error = np.abs(statistic(ours, axis=-1) - expected)
            assert (error.max(axis=1) < 0.06 * np.abs(expected).max(axis=1)).all(), name


def test_after_a_pitch_step_the_wake_follows_oyes_equations(bare_rotor):
    project = stiffened(bare_rotor).updated(
        {"turbine.dynamics.dynamic_wake": True, "wind.speed": 12.0, "operation.pitch": 4 * DEGREE}
    )
    run, m, blade = started(project)
    node, induced = 12, []
    advance(run)
    before = blade["wake"][0, node]
    mean_induction = m["mean_induced"] / 12.0
    m["pitch"] += 0.2 * DEGREE
    for _ in range(run.steps - 1):
        advance(run)
        induced.append(blade["wake"][0, node])
    slow = 1.1 / (1 - 1.3 * mean_induction) * 63 / 12.0
    fast = (0.39 - 0.26 * (blade["distance"][node] / 63) ** 2) * slow
    time = run.time_step * np.arange(1, len(induced) + 1)
    exact = solve_ivp(
        lambda _, y: [(1 - y[0]) / slow, (y[0] - y[1]) / fast],
        (0, time[-1]),
        [0.6, 0.0],
        t_eval=time,
        rtol=1e-6,
    ).y[1]
    assert np.abs((np.array(induced) - before) / (induced[-1] - before) - exact).max() < 0.0017


def test_after_a_step_in_attached_flow_lift_builds_as_the_indicial_function(bare_rotor):
    project = stiffened(bare_rotor).updated(
        {
            "turbine.dynamics.dynamic_stall": True,
            "turbine.dynamics.time_step": 0.002,
            "operation.mode": "parked",
            "operation.pitch": 89 * DEGREE,
        }
    )
    run, m, blade = started(project)
    node, lift, m["modal_mobility"] = 13, [], 0.0
    advance(run)
    before = blade["force"][1, node]
    m["pitch"] -= 0.5 * DEGREE
    for _ in range(3000):
        advance(run)
        lift.append(blade["force"][1, node] - before)
    travel = (np.arange(3000) + 0.5) * run.time_step * 15 / blade["half_chord"][node]
    indicial = 1 - 0.3 * np.exp(-0.14 * travel) - 0.7 * np.exp(-0.53 * travel)
    assert np.abs(np.array(lift) / lift[-1] - indicial)[1:].max() < 0.007


def test_a_section_pitching_through_stall_overshoots_and_loops(bare_rotor):
    def loop(dynamic):
        changes = {"turbine.dynamics.dynamic_stall": dynamic, "operation.mode": "parked"}
        run, m, blade = started(stiffened(bare_rotor).updated(changes))
        angle, lift = [], []
        for step in range(240):
            angle.append((14 + 10 * math.sin(step * math.pi / 60)) * DEGREE)
            m["pitch"] = math.pi / 2 - blade["section_twist"][13] - angle[-1]
            advance(run)
            lift.append(blade["force"][1, 13] / (blade["area"][13] * 15**2))
        return max(lift[120:]), np.trapezoid(lift[119:], angle[119:])

    (steady_peak, steady_area), (peak, area) = loop(False), loop(True)
    assert peak > 1.1 * steady_peak
    assert abs(steady_area) < 1e-6 < 0.01 < area


def test_the_stall_table_recovers_the_separation_that_made_a_polar():
    def attached(angle):
        return 1 / (1 + np.exp((np.abs(angle + 0.05) - 0.3) / 0.03))

    lift = 6.5 * (POLAR_ANGLES + 0.05) * ((1 + np.sqrt(attached(POLAR_ANGLES))) / 2) ** 2
    table = stall_table(np.column_stack([lift, np.zeros_like(lift)]))
    angle = np.linspace(-math.pi, math.pi, ANGLES)
    assert np.abs(table[:, 2] - attached(angle)).max() < 1e-3
    fully_attached = table[:, 0] + (1 - table[:, 2]) * table[:, 3]
    assert np.abs(fully_attached - 6.5 * (angle + 0.05)).max() < 1e-2


def test_a_cylinder_has_no_dynamic_stall():
    assert not stall_table(np.tile([0.0, 0.5], (POLAR_ANGLES.size, 1)))[:, 2:].any()


@pytest.mark.parametrize("overhang", [8.0, -8.0])
def test_the_tower_slows_the_wind_ahead_of_it_and_sheds_a_wake_behind(turbine, overhang):
    tower = turbine.turbine.tower
    project = stiffened(turbine).updated(
        {
            "operation.mode": "parked",
            "operation.azimuth": math.pi,
            "turbine.tilt": 0.0,
            "turbine.cone": 0.0,
            "turbine.overhang": overhang,
            "turbine.tower": tower.replace(diameter=np.full(tower.height.size, 4.0), drag=0.5),
            "turbine.dynamics.flexible_tower": False,
        }
    )
    run, _, blade = started(project)
    advance(run)
    wake = 0.5 / math.sqrt(8 / 2) if overhang < 0 else 0.0
    assert blade["wind"][0, 10] == pytest.approx(15 * (1 - (2 / 8) ** 2 - wake), rel=1e-4)
    drag = 0.5 * 1.225 * 0.5 * 4.0 * tower.height[-1] * 15**2
    assert run.machine[0]["air_load"][0] == pytest.approx(drag, rel=1e-5)


def test_a_fine_table_is_thinned_without_changing_the_rotors_torque(turbine):
    aero = turbine.aero
    position = np.linspace(0, aero.position[-1], 55)
    fine = aero.replace(
        position=position,
        chord=np.interp(position, aero.position, aero.chord),
        twist=np.interp(position, aero.position, aero.twist),
        polar_index=aero.polar_index[np.abs(aero.position - position[:, None]).argmin(axis=1)],
    )
    every = blade_sections(fine, 61.5, 1.5, 3)
    some = thinned(every)
    torque = []
    for part in (every, some):
        _, force = solve_sections(part, 0.0, 9.0, 1.1 * part.radius)
        torque.append(np.trapezoid(force[1] * part.radius, part.position))
    assert some.position.size <= STRIPS
    assert torque[1] == pytest.approx(torque[0], rel=0.01)
