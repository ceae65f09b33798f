import numpy as np
import pytest

from solver.core.errors import Cancelled, InputError, SolveError
from solver.core.progress import Progress
from solver.offshore.body import weight_load
from solver.offshore.decay import period_and_damping
from solver.offshore.hull_loads import current_load, hydrodynamic_load, initial_hydrodynamics
from solver.offshore.hydrodynamics import excitation, memory_weights
from solver.offshore.integration import integrate_floating
from solver.offshore.platform import Extras
from solver.offshore.waves import wave_train
from solver.response.coupled.run import CoupledRun, Floating, Start
from solver.studies.examples.catalogue import load_example
from solver.studies.floating.motions import floating_body
from solver.studies.response.controlled import turbine_model


def run(body, duration, start=None, **options):
    """The platform's motion every 0.05 s, under the rigid turbine in still air."""
    floating = Floating(body.inertia, body.rest_position if start is None else start, 1.0)
    model = turbine_model(load_example("floating-5mw"))
    coupled = CoupledRun(model, None, Start(), duration, 0.05, floating)
    train = wave_train(body.sea, duration, np.random.default_rng(1))
    integrate_floating(coupled, body, train, duration / 4, **options)
    return coupled.history().platform


def afloat(settings):
    return floating_body(load_example("floating-5mw").replace(offshore=settings))


def without_drag(settings):
    members = tuple(member.replace(drag=0) for member in settings.platform.members)
    return settings.updated({"platform.members": members, "mooring.model": "catenary"})


def test_the_published_spar_floats_at_its_draft(oc3):
    body = afloat(oc3)
    assert body.rest_position[2:] == pytest.approx(0, abs=0.02)
    assert not body.warnings
    assert afloat(oc3.updated({"platform.mass": None})).mass == pytest.approx(7_466_330, rel=1e-4)


def test_a_scaled_platform_ballasts_itself(oc3):
    assert afloat(oc3.scaled(1.2)).rest_position[2] == pytest.approx(0, abs=1e-4)
    with pytest.raises(InputError, match="turbine alone weighs 599 t"):
        afloat(oc3.scaled(0.3))


def test_a_regular_wave_gives_the_response_of_the_frequency_domain(oc3):
    frequency, tables = 0.7, oc3.platform.potential
    damping = np.diag([2e6, 2e6, 1e6, 8e9, 8e9, 1e7])
    changes = {"sea.waves": "regular", "sea.height": 0.2, "sea.period": 2 * np.pi / frequency}
    changes |= {"platform.extras.damping": damping, "platform.mass": None, "mooring.lines": ()}
    changes |= {"platform.extras.stiffness": np.diag([4e5, 4e5, 0, 0, 0, 1e8])}
    body = afloat(without_drag(oc3).updated(changes))
    path = run(body, 500)[-1000:] - body.rest_position
    row = np.argmin(abs(tables.frequency - frequency))
    mass = body.inertia + body.rigid_turbine.matrix
    mass += 1025 * (tables.added_mass[row] - tables.infinite_added_mass)
    impedance = body.stiffness + weight_load(body.rigid_turbine.mass, body.rigid_turbine.centre)[1]
    impedance = impedance + 1j * frequency * (damping + 1025 * tables.damping[row])
    load = excitation(body.platform, body.sea, np.array([frequency]))[:, 0]
    response = np.linalg.solve(impedance - frequency**2 * mass, load)
    response *= 0.1
    expected = (np.exp(1j * frequency * (500 - 0.05 * np.arange(1000)[::-1, None])) * response).real
    for freedom in (0, 2, 4):
        assert path[:, freedom] == pytest.approx(
            expected[:, freedom], abs=0.0065 * abs(response[freedom])
        )


def test_the_strided_memory_is_the_plain_convolution(oc3):
    body = afloat(without_drag(oc3).updated({"platform.extras": Extras(), "sea.waves": "still"}))
    step, time = 0.025, 0.025 * np.arange(4000)
    velocity = np.sin(np.outer(time, [0.6, 0.9, 0.5, 1.2, 0.7, 1])) * [1, 1, 1, 0.01, 0.01, 0.01]
    water = initial_hydrodynamics(
        body, wave_train(body.sea, 100, np.random.default_rng()), 100, step, 0
    )
    fast = np.zeros((time.size, 6))
    for index in range(time.size):
        hydrodynamic_load(water, index, step, np.zeros(6), velocity[index], fast[index])
    weights = 1025 * memory_weights(body.platform.potential, step)
    for i in range(5):
        plain = -sum(np.convolve(velocity[:, j], weights[:, i, j])[: time.size] for j in range(6))
        assert fast[:, i] - body.rest[i] == pytest.approx(plain, abs=0.01 * abs(plain).max())


def test_a_current_drags_the_hull_and_holds_it_at_the_balance(oc3):
    changes = {"sea.current": 1.0, "sea.current_exponent": 0.0, "sea.waves": "still"}
    body = afloat(oc3.updated(changes | {"mooring.model": "catenary"}))
    load = current_load(body)
    assert load[0] == pytest.approx(0.5 * 1025 * 0.6 * (108 * 9.4 + 8 * 7.95 + 4 * 6.5))
    equilibrium = body.equilibrium(load)
    assert equilibrium[0] > 5
    assert run(body, 40, equilibrium)[-1] == pytest.approx(equilibrium, abs=1e-3)


def test_heave_decays_as_a_damped_oscillator(oc3):
    body = afloat(without_drag(oc3).updated({"sea.waves": "still"}))
    heave = run(body, 130, body.rest_position + np.eye(6)[2])[:, 2] - body.rest_position[2]
    period, damping = period_and_damping(0.05 * np.arange(heave.size), heave)
    mass = body.mass + body.rigid_turbine.mass + 1025 * 245
    assert period == pytest.approx(2 * np.pi / body.frequencies[2], rel=0.003)
    assert damping == pytest.approx(130_000 / (2 * mass * body.frequencies[2]), rel=0.01)


@pytest.mark.parametrize("ratio", [0.0, 0.03, 0.25])
def test_period_and_damping_of_a_known_decay_with_an_offset(ratio):
    time = np.arange(0, 45, 0.05)
    phase = 2 * np.pi * time / 10
    motion = np.exp(-ratio / np.sqrt(1 - ratio**2) * phase) * np.cos(phase - np.arcsin(ratio))
    assert period_and_damping(time, motion + 1e-4) == pytest.approx(
        (10, ratio), rel=0.005, abs=1e-4
    )
    assert period_and_damping(time, np.exp(-time)) is None


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"platform.centre_up": -55.0}, r"capsized at \d+\.\d s: its pitch.*centre of mass"),
        ({"platform.mass": 8.5e6}, r"sank at \d+\.\d s.*1\s03\d t too heavy"),
    ],
)
def test_a_platform_that_cannot_float_stops_with_the_cause_and_the_time(oc3, changes, message):
    body = afloat(oc3.updated(changes))
    assert body.rest_position is None
    with pytest.raises(SolveError, match=message):
        run(body, 200, np.zeros(6))


def test_a_run_that_blows_up_says_when(oc3):
    body = afloat(oc3.updated({"platform.extras.drag": np.diag([0, 0, 0, 0, 0, -1e12])}))
    with pytest.raises(SolveError, match=r"diverged at \d+\.\d+ s"):
        run(body, 50, body.rest_position + 0.1 * np.eye(6)[5])


def test_lines_too_stiff_to_march_are_refused_and_a_march_can_be_cancelled(oc3):
    lines = tuple(line.replace(stiffness=1e11, mass=7.0, damping=2.0) for line in oc3.mooring.lines)
    with pytest.raises(InputError, match="fewer segments"):
        run(afloat(oc3.updated({"mooring.lines": lines, "mooring.segments": 100})), 9, np.zeros(6))
    with pytest.raises(Cancelled):
        run(afloat(oc3), 100, progress=Progress(is_cancelled=lambda: True))
