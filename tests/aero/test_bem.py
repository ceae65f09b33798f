import math

import numpy as np
import pytest

from solver.aero.bem import solve_sections
from solver.aero.force_table import force_table, tabulated_force
from solver.aero.geometry import BladeAero, Polar
from solver.aero.polars import ANGLES, extrapolated_polar
from solver.aero.sections import MAX_NODES, blade_sections, polar_warnings
from solver.aero.steady import steady_loads
from solver.core.errors import InputError, SolveError
from solver.studies.examples.nrel_5mw import land_turbine

THIN = Polar(name="thin", angle=[-0.3, 0.3], lift=[-0.6 * math.pi, 0.6 * math.pi], drag=[0, 0])


@pytest.fixture(scope="module")
def nrel():
    return blade_sections(land_turbine().aero, 61.5, 1.5, 3)


def one_polar(position, chord, twist, polar=THIN):
    chord, twist = np.full(len(position), chord), np.full(len(position), twist)
    index = np.zeros(len(position), int)
    return BladeAero(
        position=position, chord=chord, twist=twist, polars=(polar,), polar_index=index
    )


@pytest.mark.parametrize(("wind", "pitch"), [(4.0, 0.0), (11.4, 0.0), (15.0, 0.18), (6.0, 0.2)])
def test_lift_balances_the_momentum_of_each_annulus(nrel, wind, pitch):
    inner = slice(4, -1)
    own_speed = 1.267 * nrel.radius
    flow, _ = solve_sections(nrel, pitch, wind, own_speed)
    (through, ahead), radius = flow[:, inner], nrel.radius[inner]
    inflow, axial = np.arctan2(through, ahead), 1 - through / wind
    attack = inflow - nrel.twist[inner] - pitch
    lift = [np.interp(a, ANGLES, p[:, 0]) for a, p in zip(attack, nrel.polars[inner], strict=True)]
    loading = 3 * nrel.chord[inner] / (2 * math.pi * radius) * lift * (through**2 + ahead**2)
    exponents = 1.5 * np.stack([(63 - radius) / radius, (radius - 1.5) / 1.5]) / abs(np.sin(inflow))
    loss = (2 / math.pi * np.arccos(np.exp(-exponents))).prod(axis=0)
    buhl = 8 / 9 + (4 * loss - 40 / 9) * axial + (50 / 9 - 4 * loss) * axial**2
    thrust = np.where(axial <= 0.4, 4 * loss * axial * (1 - axial), buhl)
    assert loading * np.cos(inflow) / wind**2 == pytest.approx(thrust, abs=1e-7)
    swirl = 4 * loss * through * (ahead - own_speed[inner])
    assert loading * np.sin(inflow) == pytest.approx(swirl, abs=1e-5)


def test_a_rotor_designed_for_betz_reaches_his_limit():
    radius, ratio, blades, attack = np.linspace(0.02, 1, MAX_NODES), 40, 6, 0.1
    inflow = 2 / 3 * np.arctan2(1, ratio * radius)
    chord = 8 * math.pi * radius * (1 - np.cos(inflow)) / (blades * 2 * math.pi * attack)
    sections = blade_sections(one_polar(radius - 0.02, chord, inflow - attack), 0.98, 0.02, blades)
    loads = steady_loads(sections, 1.0, ratio, 0.0, blades=blades, air_density=1.0)
    assert loads.flow[0, 20:50] == pytest.approx(2 / 3, abs=2e-4)
    assert 0.975 * 16 / 27 < loads.power / (math.pi / 2) < 16 / 27


def test_any_wind_at_any_pitch_has_a_solution_that_scales_with_its_square(nrel):
    random = np.random.default_rng(1)
    pitch, direction = random.uniform(-math.pi, math.pi, (2, 1500, 1))
    normal, tangential = np.sin(direction), np.cos(direction)
    normal[:20], tangential[10:30] = 0.0, 0.0
    flow, force = solve_sections(nrel, pitch, normal, tangential)
    assert np.hypot(*flow).max() < 3
    faster = solve_sections(nrel, pitch, 8 * normal, 8 * tangential)[1]
    assert faster == pytest.approx(64 * force, rel=1e-6, abs=1e-6)


def test_wind_from_behind_is_the_mirror_image():
    sections = blade_sections(one_polar(np.linspace(0, 10, 8), 0.5, 0.0), 10, 1, 3)
    ahead = solve_sections(sections, 0.05, 8.0, 60.0)[1]
    behind = solve_sections(sections, -0.05, -8.0, 60.0)[1]
    assert behind == pytest.approx(ahead * [[-1], [1]], abs=1e-6)


def test_a_polar_whose_lift_never_vanishes_is_an_error_and_not_a_zero():
    polar = Polar(name="odd", angle=[-math.pi, math.pi], lift=[-50, -50], drag=[0, 0])
    sections = blade_sections(one_polar(np.linspace(0, 10, 5), 20.0, 0.0, polar), 10, 1, 3)
    with pytest.raises(SolveError, match=r"no solution at .* m from the root"):
        solve_sections(sections, 0.0, 1.0, 0.0)


def test_the_table_gives_the_solved_forces(nrel):
    random = np.random.default_rng(2)
    normal, tangential = random.uniform(3, 25, (200, 1)), 1.267 * nrel.radius
    solved = 1.2 * solve_sections(nrel, 0.18, normal, tangential)[1]
    table = force_table(nrel, 0.18, 1.2)
    looked_up = [
        [tabulated_force(table, node, wind, speed) for node, speed in enumerate(tangential)]
        for wind in normal[:, 0]
    ]
    error = np.transpose(looked_up, (2, 0, 1)) - solved
    assert np.sqrt((error**2).mean() / (solved**2).mean()) < 1e-3


def test_cone_scales_the_power_by_its_cosine_cubed_and_tilt_lowers_it(nrel):
    def power(wind=9.0, **angles):
        return steady_loads(nrel, wind, 1.08, 0.0, blades=3, air_density=1.2, **angles).power

    assert power(cone=0.2) == pytest.approx(power() * math.cos(0.2) ** 3, rel=1e-9)
    assert power(tilt=0.1) == pytest.approx(power(9 * math.cos(0.1)), rel=3e-3)


def test_a_short_polar_keeps_its_rows_and_goes_on_as_a_plate():
    table = extrapolated_polar(THIN)
    assert np.interp(0.2, ANGLES, table[:, 0]) == pytest.approx(0.4 * math.pi)
    assert np.interp(math.pi / 2, ANGLES, table[:, 1]) == pytest.approx(1.3)
    assert np.abs(np.diff(table, axis=0)).max() < 0.03
    assert table[0] == pytest.approx(table[-1], abs=1e-12)
    assert "thin" in polar_warnings(one_polar([0, 1], 1.0, 0.0))[0]


def test_a_cylinder_needs_one_row_and_a_polar_may_run_from_0_to_360_degrees():
    cylinder = Polar(name="round", angle=[0], lift=[0], drag=[0.5])
    assert (extrapolated_polar(cylinder) == [0, 0.5]).all()
    angle = np.linspace(0, 2 * math.pi, 361)
    wrapped = Polar(name="wrapped", angle=angle, lift=np.sin(2 * angle), drag=np.ones(361))
    assert extrapolated_polar(wrapped)[:, 0] == pytest.approx(np.sin(2 * ANGLES), abs=1e-3)


def test_nodes_span_the_blade_and_are_thinned():
    centres = blade_sections(one_polar([1, 3, 5, 7, 9], 1.0, 0.0), 10, 0, 3)
    assert centres.position.tolist() == [0, 1, 3, 5, 7, 9, 10]
    fine = blade_sections(one_polar(np.linspace(0, 10, 500), 1.0, 0.0), 10, 0, 3)
    assert (fine.position.size, fine.position[-1]) == (MAX_NODES, 10)
    with pytest.raises(InputError, match="not describe the same blade"):
        blade_sections(one_polar([0, 5], 1.0, 0.0), 10, 0, 3)
