import numpy as np
import pytest

from solver.blade.exact.periodic import Drive, HarmonicBalance, harmonics_of, sampled
from solver.core.errors import SolveError
from solver.core.units import GRAVITY
from solver.rig.mechanics import mounted_rod as mounting
from solver.rig.mechanics.exact import exact_mean
from solver.rig.settings import Air
from solver.studies.examples.nrel_5mw import land_turbine
from tests.blade.cases import coupled_blade, shaft
from tests.rig.cases import uniform_blade
from tests.rig.mechanics.exact_cases import Stand
from tests.rig.mechanics.plain_rod import plain_joint_loads, rate

BOTH = ("flap", "edge")
STATIONS = np.linspace(0, 28, 8)


def exciter(position, direction="flap", mass=200):
    return {"kind": "exciter", "position_m": position, "mass_kg": mass, "direction": direction}


def test_a_solved_cycle_obeys_the_plain_equations_of_motion():
    blade = coupled_blade().replace(flap_damping=0.01, edge_damping=0.01)
    stand = Stand(blade, [exciter(27, mass=400) | {"offset_m": 0.5}], ("flap",), STATIONS, tilt=0.2)
    mounted = mounting.mounted_rod(blade, stand.mounting, stand.down, stand.tilt, stand.batch)
    (mode,), along = mounted.tested_modes({0: 5.0}, 0).values(), np.array([1.0, 0, 0])
    balance = HarmonicBalance(
        mounted.sagged, mode.omega, [Drive(1, along, along[None], mode.shape)], 7
    )
    cycle, points = balance.solve(np.array([4.0 + 0j])), mounted.sagged.rest.points
    gravity = GRAVITY * np.array([np.cos(0.2), 0, -np.sin(0.2)])

    def on_clamp(path):
        drive = sampled(np.outer([0, cycle.force[0]], along), len(path))
        return drive + 400 * (gravity - rate(rate(path, mode.omega), mode.omega))

    deformation, forces = (
        sampled(cycle.deformation, 45),
        [(points.segment[0], points.arm[0, :3], on_clamp)],
    )
    loads = plain_joint_loads(mounted.rod, deformation, mode.omega, gravity, Air(), forces)
    damped = deformation + 0.02 / mode.omega * rate(deformation, mode.omega)
    misfit = harmonics_of(np.matvec(mounted.rod.flexibility, loads) - damped)[:8]
    assert np.abs(misfit).max() < 2e-4 * np.abs(cycle.deformation).max()


@pytest.mark.parametrize("seed", range(8))
def test_a_small_weightless_motion_is_the_linear_model_s(seed, monkeypatch):
    monkeypatch.setattr(mounting, "GRAVITY", 0.0)
    rng = np.random.default_rng(seed)
    blade = (coupled_blade(), land_turbine().blade)[seed // 4]
    directions, ratio = [(("flap",), 0), (("edge",), 0), (BOTH, 1), (BOTH, 2)][seed % 4]
    cut, heavy = blade.length * rng.uniform(0.8, 1), 0.1 * blade.total_mass
    layout = [exciter(rng.uniform(0.5, 0.8) * cut, each) for each in directions]
    for kind in ("mass", "decoupled"):
        layout.append({"kind": kind, "position_m": rng.uniform(0.3, 0.9) * cut, "mass_kg": heavy})
    layout.append(
        {"kind": "spring", "position_m": cut / 2, "stiffness_kn_per_m": 50, "direction": "edge"}
    )
    more = {"pitch": rng.uniform(-0.2, 0.2), "phase": rng.uniform(-3, 3), "twisted": seed % 3 == 0}
    root = 60 * blade.flap_stiffness[0] / blade.length if seed % 2 else None
    stand = Stand(
        blade, layout, directions, STATIONS, cut=cut, ratio=ratio, root_stiffness=root, **more
    )
    exact, linear = stand.exact(tip=1e-3).motions, stand.linear(tip=1e-3)
    for axis, motion in exact.items():
        assert motion.natural == pytest.approx(linear[axis].natural, rel=2 / 48**2)  # The mesh.
        size = linear[axis].moment.max()
        assert motion.moment == pytest.approx(linear[axis].moment, abs=6e-3 * size)
        assert abs(motion.force) == pytest.approx(abs(linear[axis].force), rel=0.01)
        assert abs(motion.travel) == pytest.approx(abs(linear[axis].travel), abs=3e-6)
        assert motion.modal_mass == pytest.approx(linear[axis].modal_mass, rel=5e-3)
        assert motion.structural_power == pytest.approx(linear[axis].structural_power, rel=0.03)


def test_the_amplitude_is_the_lowest_that_reaches_a_moment_or_that_of_a_force():
    stand = Stand(coupled_blade(), [exciter(25)], ("flap",), STATIONS)
    (motion,) = stand.exact(root=3e6).motions.values()
    assert motion.moment[0, 0, 0] == pytest.approx(3e6, rel=1e-9)
    (again,) = stand.exact(tip=0.5, force=abs(motion.force[0])).motions.values()
    assert again.tip == pytest.approx(motion.tip, rel=1e-4)
    drive = motion.omega * (motion.force * motion.travel[:, 0, 0].conj()).imag / 2
    assert motion.structural_power + motion.air_power == pytest.approx(drive, rel=1e-4)


def test_a_fixture_off_the_axis_causes_torsion():
    layout = [exciter(20), {"kind": "mass", "position_m": 30, "mass_kg": 500, "offset_m": 1.5}]
    found = Stand(shaft(), layout, ("flap",), STATIONS, air=None).exact(tip=0.2)
    inertia = abs(found.motions[0].load[0, 1, 0])
    assert found.torsion[-1] == pytest.approx(1.5 * inertia, rel=0.01)
    assert found.mean_torsion[-1] == pytest.approx(-1.5 * 500 * GRAVITY, rel=2e-3)
    assert found.tip_twist == pytest.approx(1.5 * inertia * 30 / 2e8, rel=0.02)


def test_the_history_has_the_phase_the_mean_and_the_peak():
    layout = [exciter(25), exciter(30, "edge")]
    blade = uniform_blade(edge_stiffness=[4e9, 4e9])
    stand = Stand(blade, layout, BOTH, STATIONS, ratio=2, phase=1.0, air=None)
    found = stand.exact(tip=0.3)
    flap, edge = (harmonics_of(each) for each in found.history[:, 0])
    assert np.angle([flap[1], edge[2]]) == pytest.approx([0, 1], abs=0.02)
    weight = GRAVITY * (6000 * 20 + 200 * 55)
    assert found.mean[:, 0] == pytest.approx([weight, 0], abs=2e-4 * weight)
    set_up = blade, stand.mounting, stand.down, 0.0, stand.batch, STATIONS
    assert exact_mean(*set_up) == pytest.approx(found.mean)
    assert found.peak[0, 0] == pytest.approx(weight + abs(flap[1]), rel=2e-3)
    assert found.tip_twist is None
    assert [kind for _, kind in found.higher_modes] == ["flap"]


def test_without_both_exciters_each_motion_is_its_own_free_mode():
    stand = Stand(coupled_blade(), [exciter(25)], BOTH, STATIONS, ratio=2)
    flap, edge = stand.exact(tip=0.5).motions.values()
    assert edge.omega == edge.natural != 2 * flap.omega
    assert edge.moment[0, 1] == pytest.approx(stand.linear(tip=0.5)[1].moment[0, 1], rel=0.01)


def test_an_impossible_amplitude_is_an_error():
    stand = Stand(coupled_blade(), [exciter(25)], ("flap",), STATIONS)
    with pytest.raises(SolveError, match="no steady motion"):
        stand.exact(tip=60)
