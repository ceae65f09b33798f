import numpy as np
import pytest
from scipy.optimize import brentq

from solver.core.errors import InputError
from solver.core.progress import SILENT
from solver.core.units import GRAVITY
from solver.fatigue.targets import Targets, TargetTable
from solver.presentation.rig.text import key_figures, summary
from solver.project.project import Project
from solver.rig.discretised import FixtureArrays
from solver.rig.layout import Fixture, Layout
from solver.rig.limits import Exciter
from solver.rig.run_up import dynamics
from solver.rig.settings import RigSettings
from solver.rig.solution import solve
from solver.studies.examples.catalogue import load_example
from solver.studies.rig.evaluate import (
    evaluate_rig,
    preview_rig,
    rig_drawing,
    rig_dynamics,
    rig_problem,
    rig_sensitivity,
)
from tests.rig.cases import uniform_blade
from tests.rig.mechanics.plain import PlainRig


@pytest.fixture(scope="module")
def example():
    return load_example("nrel-5mw")


def linear(project):
    return preview_rig(project, None)


def uniform(*fixtures, **settings):
    rig = RigSettings(layout=Layout(fixtures=fixtures), tip_amplitude=1, **settings)
    return linear(Project(blade=uniform_blade(), rig=rig))


def steady_forces(project):
    """Each fixture's complex drive force, as the fast model has it."""
    problem = rig_problem(project)
    motions = solve(problem, project.rig.layout).response.motions
    share = FixtureArrays.of(project.rig.layout.fixtures, problem).share
    return {axis: share[:, axis] * motion.force[0] for axis, motion in motions.items()}


@pytest.mark.parametrize(
    ("fixture", "mass", "spring"),
    [
        (Fixture(position=40, mass=3000), 3000, 0),
        (Fixture(kind="decoupled", position=40, mass=3000), 3000, 0),
        (Fixture(kind="spring", position=40, stiffness=1e5), 0, 1e5),
    ],
)
def test_frequency_equation_of_a_uniform_beam_with_an_end_load(fixture, mass, spring):
    def residue(b):
        end = mass / 6000 * b - spring * 40**3 / 1e9 / b**3
        return 1 + np.cos(b) * np.cosh(b) + end * (np.cos(b) * np.sinh(b) - np.sin(b) * np.cosh(b))

    omega = brentq(residue, 0.5, 3.5) ** 2 * np.sqrt(1e9 / 150 / 40**4)
    (swing,) = uniform(fixture).swings
    assert swing.frequency == pytest.approx(omega / (2 * np.pi), rel=2.2e-5)
    weight = 6000 * 20 + (mass * 40 if fixture.rides else 0)
    assert swing.mean[0] == pytest.approx(GRAVITY * weight, rel=1e-6)


def test_sag_and_clearance_on_a_tilted_flexible_stand():
    tilt, stiffness = 0.1, 2e8
    result = uniform(stand={"height": 3, "tilt": tilt, "root_stiffness": stiffness})
    load = 150 * GRAVITY * np.cos(tilt)
    sag = load * 40**4 / 8e9 + load * 40**2 / 2 / stiffness * 40
    assert result.envelope.sag == pytest.approx(sag, rel=1e-4)
    tip = 3 + 40 * np.sin(tilt) - (sag + 1) * np.cos(tilt)
    assert 3 + result.envelope.rest[-1] - result.envelope.vertical[-1] == pytest.approx(
        tip, rel=1e-4
    )
    assert result.envelope.clearance == pytest.approx(3 - 0.055 * 40 / 2)  # A usual root's radius.


@pytest.mark.parametrize("direction", ["flap", "edge"])
def test_the_height_needed_clears_the_underside_that_is_drawn(direction):
    project = load_example("lz40-rig").updated(
        {"rig.direction": direction, "rig.stand.height": None, "rig.stand.tilt": 0.0}
    )
    result = evaluate_rig(project)
    drawing = rig_drawing(project, result)
    assert drawing.root_height == result.envelope.stand_needed
    assert drawing.lowest[1] == pytest.approx(0.5, abs=0.01)
    assert drawing.outline[:, 1].min() > 0.49
    if direction == "edge":
        assert drawing.root_height > 0.5 + project.blade.chord.max() / 2


def test_the_summary_counts_the_targets_that_are_not_tested():
    project = load_example("lz40-rig")
    assert "reaches every target" in summary(evaluate_rig(project))
    assert dict(key_figures(evaluate_rig(project)))["In clamp zones"] == "4 of 11"
    narrow = evaluate_rig(project.updated({"rig.limits.span_end": 16}))
    assert "every target of the tested span (2 left outside)" in summary(narrow)


@pytest.mark.parametrize(
    ("direction", "side", "sign"),
    [("flap", "suction", -1), ("flap", "leading", 0), ("edge", "pressure", 0), ("edge", "auto", 1)],
)
def test_the_side_that_faces_up_sets_the_mean(direction, side, sign):
    (swing,) = uniform(direction=direction, stand={"side_up": side}).swings
    assert swing.mean[0] == pytest.approx(sign * GRAVITY * 6000 * 20, abs=1)


def test_a_round_tube_has_the_same_mode_in_both_directions():
    blade = uniform_blade(edge_stiffness=[1e9, 1e9])
    layout = Layout.in_order([Fixture(kind="exciter", position=30, mass=500)])
    flap, edge = (
        linear(Project(blade=blade, rig=RigSettings(direction=each, layout=layout))).swings[0]
        for each in ("flap", "edge")
    )
    assert flap.amplitude == pytest.approx(edge.amplitude, rel=1e-4, abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_fast_model_equals_the_plain_one_on_random_set_ups(example, seed):
    rng = np.random.default_rng(seed)
    direction, axis = ("flap", "edge")[seed % 2], seed % 2
    kinds = ("exciter", "mass", "decoupled", ("actuator", "inertial", "mass")[seed % 3])
    fixtures = [
        Fixture(kind=k, position=rng.uniform(20, 48), mass=rng.uniform(0, 4000)) for k in kinds
    ]
    fixtures.append(
        Fixture(kind="spring", position=rng.uniform(20, 48), stiffness=rng.uniform(0, 3e4))
    )
    layout = Layout.in_order(fixtures, rng.uniform(50, 61.5))
    stand = {"pitch": rng.uniform(-0.3, 0.3), "root_stiffness": 10 ** rng.uniform(9.5, 11)}
    project = example.updated(
        {"rig.direction": direction, "rig.layout": layout, "rig.stand": stand, "aero": None}
    )
    (swing,) = linear(project).swings
    plain, omega = PlainRig(rig_problem(project).blade, project.rig), 2 * np.pi * swing.frequency
    assert np.abs(plain.modes()[0] / omega - 1).min() < 2e-5
    stations = [each.position for each in swing.stations]
    tip, moment = plain.steady(omega, steady_forces(project)[axis], stations)
    assert abs(tip[axis]) == pytest.approx(swing.tip_amplitude, rel=3.5e-4)
    assert moment[axis] == pytest.approx([each.amplitude for each in swing.stations], rel=3e-4)
    cross = [each.cross for each in swing.stations]
    assert moment[1 - axis] == pytest.approx(cross, abs=5e-5 * moment.max())


@pytest.mark.parametrize("ratio", ["1:1", "1:2"])
def test_biaxial_drive_equals_the_plain_model(example, ratio):
    tuner, size = ("edge", 9000) if ratio == "1:1" else ("flap", 3000)
    fixtures = [
        Fixture(kind="exciter", position=36, mass=1400, direction="flap"),
        Fixture(kind="exciter", position=30, mass=1000, direction="edge"),
        Fixture(kind="decoupled", position=45, mass=size, direction=tuner),
    ]
    changes = {"rig.direction": "both", "rig.ratio": ratio, "rig.layout": Layout.in_order(fixtures)}
    project = example.updated(changes)
    flap, edge = swings = linear(project).swings
    assert edge.frequency == pytest.approx(int(ratio[-1]) * flap.frequency)
    assert edge.cycles == int(ratio[-1]) * flap.cycles
    plain, forces = PlainRig(rig_problem(project).blade, project.rig), steady_forces(project)
    for axis, swing in enumerate(swings):
        drive = forces[0] + forces[1] if ratio == "1:1" else forces[axis]
        stations = [each.position for each in swing.stations]
        _, moment = plain.steady(2 * np.pi * swing.frequency, drive, stations)
        assert moment[axis] == pytest.approx([s.amplitude for s in swing.stations], rel=7e-4)
        assert min(each.ratio for each in swing.stations) == pytest.approx(1)


def test_drag_damping_agrees_with_direct_time_integration(example):
    result = linear(example)
    found = dynamics(solve(rig_problem(example), example.rig.layout), "flap", SILENT)
    (swing,) = result.swings
    assert swing.air_damping > 4 * swing.structural_damping
    forces = [load.duty.force if load.duty else 0 for load in result.loads]
    run = found.run_ups[1]
    tip = PlainRig(rig_problem(example).blade, example.rig).run_up(
        2 * np.pi * run.frequency, forces, run.time
    )
    last = slice(-4 * 48, None)
    # Damping goes as the amplitude, and force as its square: 0.1 % here is 0.2 % of the force.
    assert np.sqrt(2 * np.mean(tip[last] ** 2)) == pytest.approx(swing.tip_amplitude, rel=1e-3)
    assert run.tip == pytest.approx(tip, abs=0.0023 * swing.tip_amplitude)
    assert found.tip_amplitude == pytest.approx(swing.tip_amplitude, rel=1.8e-4)


def test_run_ups_settle_on_the_sweep_and_the_phase_turns_through_resonance(example):
    (found,) = rig_dynamics(example)
    assert len(found.run_ups) == 3
    assert found.run_ups[1].frequency == pytest.approx(evaluate_rig(example).swings[0].frequency)
    for run in found.run_ups:
        assert np.abs(run.tip[-96:]).max() == pytest.approx(found.steady(run.frequency), rel=0.04)
    lag = np.degrees(found.sweep_lag)
    assert lag[0] < 10 < 170 < lag[-1]
    assert lag[lag.size // 2] == pytest.approx(90, abs=2)
    assert 0 < found.bandwidth < 0.05


def test_exciter_duties_follow_from_the_force(example):
    inventory = (
        Exciter(name="a", mass=500, max_eccentric=10, share=2),
        Exciter(name="b", kind="inertial", mass=900, moving_mass=600),
        Exciter(name="c", kind="actuator", mass=100),
    )
    fixtures = [
        Fixture(kind=each.kind, name=each.name, mass=each.mass, position=30 + 4 * index)
        for index, each in enumerate(inventory)
    ]
    result = evaluate_rig(
        example.updated({"rig.exciters": inventory, "rig.layout.fixtures": fixtures})
    )
    rotating, inertial, actuator = (load.duty for load in result.loads)
    (swing,), square = result.swings, (2 * np.pi * result.swings[0].frequency) ** 2
    assert rotating.force == pytest.approx(2 * actuator.force)
    assert rotating.eccentric * square == pytest.approx(rotating.force)
    assert inertial.stroke * 600 * square == pytest.approx(actuator.force)
    assert actuator.stroke == pytest.approx(result.loads[2].travel)
    assert rotating.power + inertial.power + actuator.power == pytest.approx(swing.power, rel=1e-6)
    assert result.energy == pytest.approx(swing.power * swing.cycles / swing.frequency)
    assert [check.name for check in result.broken] == ["Eccentric moment"]
    assert rotating.usage == pytest.approx(rotating.eccentric / 10)


def test_clamp_load_is_weight_and_inertia():
    result = uniform(Fixture(position=40, mass=900), clamps={"mass": 100})
    omega = 2 * np.pi * result.swings[0].frequency
    assert result.loads[0].clamp_load == pytest.approx(1000 * (GRAVITY + omega**2))


@pytest.mark.parametrize("match", ["amplitude", "mean-corrected", "peak"])
def test_each_match_just_reaches_its_target(example, match):
    table = example.targets.flap
    project = example.updated({"rig.match": match, "targets.flap.mean": 1.2 * table.amplitude})
    (swing,) = evaluate_rig(project).swings
    amplitude, mean, ratio, damage, cycles = np.transpose(
        [(s.amplitude, s.mean, s.ratio, s.damage_ratio, s.cycles_to_target) for s in swing.stations]
    )
    expected = {
        "amplitude": amplitude / table.amplitude,
        "mean-corrected": amplitude
        / np.maximum(project.targets.mean_correction("flap").required(mean), table.amplitude),
        "peak": (amplitude + mean) / (2.2 * table.amplitude),
    }
    assert ratio == pytest.approx(expected[match])
    assert (ratio.min(), ratio.max() - 1) == pytest.approx((1, swing.overload))
    assert cycles * damage == pytest.approx(table.cycles)
    # Damage depends on the amplitude, so a matched peak is compared by the amplitude it needs.
    amplitude_ratio = amplitude / (2.2 * table.amplitude - mean) if match == "peak" else ratio
    assert damage == pytest.approx(amplitude_ratio**10)


def test_stations_are_marked_by_clamp_zone_span_and_cut(example):
    layout = Layout.in_order([Fixture(kind="exciter", position=21.5, mass=1400)], cut=42)
    result = evaluate_rig(example.updated({"rig.layout": layout, "rig.limits.span_start": 3}))
    status = {round(each.position): each.status for each in result.swings[0].stations}
    assert [status[at] for at in (0, 3, 18, 25, 28, 43)] == [
        *("outside", "tested", "clamped", "clamped", "tested", "outside")
    ]
    assert any("not tested" in warning for warning in result.warnings)


def test_a_zero_target_at_the_tip_is_not_tested():
    table = TargetTable(position=[0, 20, 40], amplitude=[1e6, 3e5, 0])
    result = evaluate_rig(Project(blade=uniform_blade(), targets=Targets(flap=table)))
    assert result.swings[0].stations[-1].ratio is None
    assert result.overload < 0.2
    assert not result.driven


def test_too_small_an_amplitude_is_not_legal(example):
    result = evaluate_rig(example.updated({"rig.tip_amplitude": 1.0}))
    assert result.broken[0].name == "Least flap test over target"
    assert result.swings[0].shortfall > 0.5


def test_sensitivity_bounds_a_layout_built_wrongly(example):
    placement, _, stiffness, damping, together = rig_sensitivity(example).spreads
    fixtures = example.rig.layout.fixtures
    planned = evaluate_rig(example).overload
    for signs in ((1, 1, 1), (-1, -1, 1), (1, -1, -1)):
        moved = [
            f.replace(position=f.position + 0.1 * s) for f, s in zip(fixtures, signs, strict=True)
        ]
        built = example.updated({"rig.layout.fixtures": moved})
        assert preview_rig(built, example.rig.layout).overload <= placement.overload + 1e-6
        assert evaluate_rig(built).overload <= placement.overload + 1e-4
    assert planned < placement.overload < together.overload
    assert stiffness.frequency == pytest.approx(1 - np.sqrt(0.95), rel=1e-3)
    assert damping.force == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rig.layout.cut": 30}, "beyond the blade's end"),
        ({"rig.layout.cut": 70}, "Cut"),
        ({"rig.limits.span_start": 50}, "tested span"),
        ({"rig.layout.fixtures": (), "rig.force": 1e3}, "needs an exciter"),
    ],
)
def test_impossible_set_ups_are_refused(example, changes, words):
    with pytest.raises(InputError, match=words):
        evaluate_rig(example.updated(changes))
