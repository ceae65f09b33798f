"""The exact beam against another exact rod, OpenSeesPy's corotational beam, and a measured wing."""

import json

import numpy as np
import pytest

from solver.blade.exact.rod import build_rod
from solver.blade.exact.state import Points
from solver.blade.exact.static import SEGMENTS_FOR_SHAPE, PointLoad, StaticLoads, solve_static
from solver.blade.table import Blade
from solver.core.units import GRAVITY
from solver.formats.options import ImportOptions
from solver.rig.mechanics.reduced_blade import AXIS
from solver.studies.blade.working import with_chord
from solver.studies.sources import open_source
from tests.rig.mechanics.exact_cases import reference_stand

RESONANT = ("flap", "edge", "third harmonic", "1:2 at 0", "1:2 at 90")
STATIC = ("NREL 5 MW, flap, down", "NREL 5 MW, edge, sideways", "IEA 15 MW, flap, sideways")


@pytest.fixture(scope="module")
def iea_15(shared_data):
    project = open_source(next(shared_data.glob("blades/iea_15mw/openfast/*/*BeamDyn.dat"))).project
    reference = json.loads((shared_data / "rig/iea15-nonlinear.json").read_text())
    return with_chord(project.blade, project.aero), reference


@pytest.mark.parametrize("name", RESONANT)
def test_resonant_tests_of_the_iea_15_mw_blade(iea_15, name):
    blade, reference = iea_15
    stand, root = reference_stand(blade, reference, name)
    found, linear, result = stand.exact(root), stand.linear(root), reference[name]["result"]
    assert np.degrees(found.tip_twist) == pytest.approx(result["tip_twist_deg"], rel=0.15)
    for direction in stand.mounting.directions:
        axis, given = AXIS[direction], result.get(direction, result)
        motion, test = found.motions[axis], 1e3 * np.array(given["test_knm"])
        hertz = given.get("frequency_hz", given.get("natural_hz"))
        assert motion.natural[0] == pytest.approx(2 * np.pi * hertz, rel=5e-4)
        assert linear[axis].natural[0] == pytest.approx(2 * np.pi * hertz, rel=2.5e-3)
        assert motion.moment[0, axis] == pytest.approx(test, rel=5e-3)
        assert motion.tip[0] == pytest.approx(given["tip_amplitude_m"], rel=5e-3)
        if stand.ratio:
            whole = 1e3 * np.array(given["half_range_knm"])
            assert found.half_range[axis] == pytest.approx(whole, rel=6e-3)
            continue
        cross = 1e3 * np.array(given["cross_knm"])
        assert np.abs((motion.moment[0, 1 - axis] - cross) / test).max() < 2e-3
        assert np.abs((linear[axis].moment[0, 1 - axis] - cross) / test).max() < 0.02
        assert abs(motion.force[0]) == pytest.approx(1e3 * given["force_kn"], rel=6e-3)
        assert found.sag == pytest.approx(given["sag_m"], rel=1e-3)


@pytest.mark.parametrize("name", RESONANT[3:])
def test_forces_at_1_to_2_with_the_reference_s_damping(iea_15, name):
    """Its damping grows with frequency from 0.5 % at the flap drive, so edge has 1 %."""
    blade, reference = iea_15
    stand, root = reference_stand(blade.replace(edge_damping=0.01), reference, name)
    forces = [abs(motion.force[0]) / 1e3 for motion in stand.exact(root).motions.values()]
    given = [reference[name]["result"][direction]["force_kn"] for direction in AXIS]
    assert forces == pytest.approx(given, rel=0.03)


@pytest.mark.parametrize("name", STATIC)
def test_static_pulls_against_opensees(shared_data, name):
    case, given = json.loads((shared_data / "static/reference.json").read_text())[name].values()
    options = ImportOptions(length=case["length_m"])
    blade = open_source(shared_data / case["blade"], options).project.blade
    rod = build_rod(blade.replace(twist=None, prebend=None), None, SEGMENTS_FOR_SHAPE)
    axis = AXIS[case["direction"]]
    along, span = np.diag([1.0, -1, 1])[[axis, 2]]
    gravity = GRAVITY * along * (case["pull"] == "down")
    pulls = [
        PointLoad(
            pull["position_m"],
            force=pull["saddle_mass_kg"] * gravity,
            tension=1e3 * pull["force_kn"],
            anchor=pull["anchor_distance_m"] * along + pull["anchor_position_m"] * span,
        )
        for pull in case["pulls"]
    ]
    state = solve_static(StaticLoads(rod, gravity, pulls))
    at = np.append(given["stations_m"], blade.length)
    stations = Points.on(rod, at)
    moment = state.moments(stations, rod.axis.untwisted(at))[0, :-1, axis]
    assert moment / 1e3 == pytest.approx(given["test_knm"], rel=5e-4)
    deflection = [*given["deflection_m"], given["tip_deflection_m"]]
    # The reference is rounded to 0.1 mm.
    assert stations.places(state.poses)[0] @ along == pytest.approx(deflection, rel=3e-3, abs=5e-5)


def test_the_measured_sag_of_the_pazy_wing(shared_data):
    sections, measured = (
        np.loadtxt(shared_data / f"static/pazy-{name}.csv", delimiter=",", skiprows=1)
        for name in ("sections", "measured")
    )
    names = "position", "mass", "flap_stiffness", "edge_stiffness"
    rod = build_rod(wing := Blade(**dict(zip(names, sections.T, strict=True))))

    def drop(mass):
        weight = PointLoad(wing.length, force=(mass * GRAVITY, 0, 0))
        return solve_static(StaticLoads(rod, (GRAVITY, 0, 0), [weight])).places[0, 0, 0]

    found = [100 * (drop(mass) - drop(0)) / wing.length for mass in measured[:, 0]]
    assert found == pytest.approx(measured[:, 1], rel=0.08)
