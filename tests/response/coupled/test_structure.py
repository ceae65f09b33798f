"""The structure in vacuum, against closed forms and conservation laws."""

import math

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

from solver.blade.modes import natural_modes
from solver.core.errors import InputError, SolveError
from solver.core.units import GRAVITY
from solver.response.coupled.campbell import crossings, frequencies
from solver.response.coupled.integration import NO_FAULT, integrate_turbine
from solver.response.coupled.model import new_state
from solver.response.coupled.run import STILL_AIR, Floating
from solver.response.coupled.state_record import ROW
from solver.response.coupled.support import FORE_AFT, SIDE, build_support
from solver.response.turbine import Nacelle, Tower
from solver.studies.response.campbell import campbell
from solver.studies.response.controlled import start_run, turbine_model
from tests.response.coupled.stepping import advance

HEIGHT, MASS, RIGIDITY = 80.0, 3000.0, 2e11


def uniform_tower(rigidity=RIGIDITY):
    return Tower(
        height=[0, HEIGHT],
        mass=[MASS] * 2,
        fore_aft_stiffness=[rigidity] * 2,
        side_stiffness=[2 * rigidity] * 2,
    )


def tower_frequencies(tower, top_mass, block=FORE_AFT):
    support = build_support(tower, Nacelle(mass=top_mass), np.array([0, 0, HEIGHT]), 0.0)
    return np.sqrt(eigh(support.stiffness[block, block], support.mass[block, block])[0])


def weightless(project, step, **options):
    machine = new_state(turbine_model(project), step, **options)
    m = machine[0]
    m["gravity"] = m["support_weight"] = m["support_stiffness"][:6] = 0.0
    m["support_stiffness"][:, :6] = 0.0
    return machine


def take(machine, steps):
    rows = np.zeros(steps, ROW)
    machine["step"] = 0
    assert integrate_turbine(machine, STILL_AIR, rows, steps) == NO_FAULT
    return rows


def test_a_stiff_tower_with_a_top_mass_has_the_cantilever_frequencies():
    ratio, stiff = 1.5, 1e4 * RIGIDITY

    def characteristic(x):
        crossed = math.cos(x) * math.sinh(x) - math.sin(x) * math.cosh(x)
        return 1 + math.cos(x) * math.cosh(x) + ratio * x * crossed

    roots = np.array([brentq(characteristic, 0.5, 2), brentq(characteristic, 3.5, 4.6)])
    exact = roots**2 * math.sqrt(stiff / (MASS * HEIGHT**4))
    top = ratio * MASS * HEIGHT
    assert tower_frequencies(uniform_tower(stiff), top) == pytest.approx(exact, rel=2.2e-5)
    assert tower_frequencies(uniform_tower(stiff), top, SIDE) == pytest.approx(
        exact * math.sqrt(2), rel=2.2e-5
    )


def test_gravity_softens_the_tower_until_it_buckles_at_eulers_load():
    light = uniform_tower().replace(mass=[1.0, 1.0])
    critical = math.pi**2 * RIGIDITY / (4 * HEIGHT**2) / GRAVITY
    turn = math.pi / 2 * math.sqrt(0.5)
    stiffness = RIGIDITY / HEIGHT**3 * turn**3 / (math.tan(turn) - turn)
    assert tower_frequencies(light, critical / 2)[0] == pytest.approx(
        math.sqrt(stiffness / (critical / 2)), rel=1.2e-5
    )
    assert tower_frequencies(light, 0.999 * critical)[0] > 0
    with pytest.raises(SolveError, match="buckles"):
        tower_frequencies(light, 1.001 * critical)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"height": [10, 5]}, "must rise"),
        ({"mass": [1, 0]}, "tower mass"),
        ({"diameter": [1, 2, 3]}, "tower diameter"),
    ],
)
def test_a_bad_tower_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        uniform_tower().replace(**change)


def test_mass_and_centre_are_the_published_ones(turbine):
    whole = turbine_model(turbine).mass_properties
    assert whole.mass == pytest.approx(697_460, rel=2e-3)
    assert whole.centre == pytest.approx([-0.2, 0.0, 64.0], abs=0.06)


def test_the_rigid_turbine_accelerates_as_its_mass_matrix_says(turbine):
    own = np.diag([7e6, 7e6, 7e6, 6e10, 6e10, 2e8])
    load = np.random.default_rng(0).normal(size=6) * np.diag(own)
    run = start_run(turbine, None, 1.0, Floating(own, np.zeros(6), 0.2))
    advance(run, load)
    whole = turbine_model(turbine).mass_properties
    weight = np.array([0, 0, -GRAVITY * whole.mass])
    load += np.concatenate([weight, np.cross(whole.centre, weight)])
    expected = np.linalg.solve(own + whole.matrix, load)
    assert run.position / run.time_step**2 == pytest.approx(expected, rel=1e-9)


def test_a_tilted_platform_feels_the_turbines_overturning_weight(turbine):
    own, whole = 1e15 * np.eye(6), turbine_model(turbine).mass_properties
    moments = []
    for tilt in (0.0, 0.02):
        run = start_run(turbine, None, 1.0, Floating(own, np.array([0, 0, 0, 0, tilt, 0]), 0.2))
        advance(run)
        moments.append(run.history().tower_base_moment[0, 0])
    expected = 0.02 * GRAVITY * whole.mass * whole.centre[2]
    assert moments[1] - moments[0] == pytest.approx(expected, rel=2e-3)


def test_a_turning_rotor_that_is_pitched_yaws_like_a_gyroscope(turbine):
    level = turbine.updated({"turbine.tilt": 0.0, "turbine.nacelle.hub_inertia": 0.0})
    machine = weightless(level, 1e-3, platform_mass=1e15 * np.eye(6), rigid=True, held=True)
    m, speed, rate = machine[0], 1.2, 0.01
    m["speed"], m["velocity"][4] = speed, rate
    expected = turbine_model(level).rotor_inertia * speed * rate
    assert take(machine, 1)["base_load"][0, 5] == pytest.approx(expected, rel=1e-6)


def test_whirling_blades_do_not_move_a_free_turbines_centre_of_mass(turbine):
    # So much rotary inertia leaves the platform free to travel and nothing else.
    own = np.diag([1e5, 1e5, 1e5, 1e18, 1e18, 1e18])
    stiff_tower = turbine.updated({"turbine.dynamics.flexible_tower": False})
    machine = weightless(stiff_tower, 2e-3, platform_mass=own, held=True)
    m = machine[0]
    m["speed"] = m["half_speed"] = 1.2
    m["pitch"], m["blade"]["bend"][0, :2] = 0.3, 40.0
    centres, shifts = [], []
    for _ in range(40):
        position, bend = m["position"][:3].copy(), m["blade"]["bend"][:3].copy()
        take(machine, 1)
        flap, edge = (bend @ m["shape_mass"]).T
        bent = flap @ m["blade"]["flap"][:3] + edge @ m["blade"]["edge"][:3]
        centres.append((1e5 + turbine_model(turbine).mass_properties.mass) * position + bent)
        shifts.append(bent)
        take(machine, 49)
    steps = np.arange(40)
    drift = np.polynomial.polynomial.polyvander(steps, 1)
    wobble = centres - drift @ np.linalg.lstsq(drift, centres)[0]
    assert np.abs(wobble).max() < 2e-3 * np.abs(shifts).max()


def test_the_march_converges_at_second_order(turbine):
    def tower_top(step):
        machine = weightless(turbine.updated({"turbine.cone": 0.0}), step)
        m = machine[0]
        m["speed"] = m["half_speed"] = 1.2
        m["air_load"][6] = 1e5
        # A sudden load acts for half of the first step.
        m["air_load"] /= 2
        take(machine, 1)
        m["air_load"] *= 2
        return take(machine, round(2 / step))["position"][-1, 6]

    coarse, middle, fine = (tower_top(step) for step in (0.01, 0.005, 0.0025))
    assert math.log2((coarse - middle) / (middle - fine)) == pytest.approx(2, abs=0.25)


def test_no_stiffness_makes_a_long_step_unstable(turbine):
    stiff = turbine.updated(
        {
            "blade.flap_stiffness": 1e4 * turbine.blade.flap_stiffness,
            "blade.edge_stiffness": 1e4 * turbine.blade.edge_stiffness,
            "turbine.drivetrain.stiffness": 1e14,
            "turbine.drivetrain.damping": 0.0,
        }
    )
    machine = weightless(stiff, 0.1)
    machine[0]["half_velocity"][6:], machine[0]["twist_rate"] = 0.1, 1e-4
    sway = np.abs(take(machine, 3000)["position"][:, 6])
    assert sway[-500:].max() < sway[:500].max()


def test_the_drivetrain_of_a_stiff_rotor_rings_as_two_masses_on_a_spring(bare_rotor):
    blade = bare_rotor.blade
    stiff = blade.replace(
        flap_stiffness=1e4 * blade.flap_stiffness, edge_stiffness=1e4 * blade.edge_stiffness
    )
    model = turbine_model(bare_rotor.replace(blade=stiff))
    mobility = 1 / model.rotor_inertia + 1 / model.generator_inertia
    exact = math.sqrt(model.turbine.drivetrain.stiffness * mobility) / (2 * math.pi)
    assert frequencies(model, np.zeros(1))["drivetrain"] == pytest.approx(exact, rel=3e-5)


@pytest.mark.parametrize("blades", [3, 5])
def test_on_a_rigid_support_the_whirls_are_the_blades_frequency_and_the_speed(bare_rotor, blades):
    project = bare_rotor.updated({"turbine.blades": blades})
    lines = frequencies(turbine_model(project), np.array([0.9]))
    modes = natural_modes(project.blade, rotor_speed=0.9, hub_radius=1.5)
    for label, alone in zip(modes.labels[:3], modes.frequency, strict=False):
        turn = 0.9 / (2 * math.pi)
        assert lines[f"{label} backward"] == pytest.approx(alone - turn, rel=1e-3)
        assert lines[f"{label} forward"] == pytest.approx(alone + turn, rel=1e-3)
    assert not any(label.startswith("tower") for label in lines)


def test_the_whole_turbine_at_rest_has_the_published_frequencies(turbine):
    """NREL/TP-500-38060, table 9-1, from FAST. The rotor there is braked, and free here."""
    diagram = campbell(turbine)
    at_rest = dict(zip(diagram.labels, diagram.frequency[:, 0], strict=True))
    published = {
        "tower fore-aft 1": 0.3240,
        "tower side 1": 0.3120,
        "flap 1 collective": 0.6993,
        "edge 1 forward": 1.0793,
        "flap 2 collective": 2.0205,
        "tower fore-aft 2": 2.9003,
        "tower side 2": 2.9361,
    }
    assert {label: at_rest[label] for label in published} == pytest.approx(published, rel=0.05)
    assert diagram.crossings
    for crossing in diagram.crossings:
        assert diagram.least_speed <= crossing.rotor_speed <= diagram.rated_speed


def test_a_crossing_is_found_between_speeds():
    (found,) = crossings(np.linspace(0, 2, 5), {"tower": np.full(5, 0.3)}, (1, 3))[:1]
    assert (found.harmonic, found.rotor_speed) == (3, pytest.approx(0.2 * math.pi))


def test_two_blades_have_no_campbell_diagram(turbine):
    with pytest.raises(InputError, match="fewer than three"):
        campbell(turbine.updated({"turbine.blades": 2}))
