import numpy as np
import pytest

from solver.blade.beam import build_beam
from solver.blade.campbell import frequency_curves
from solver.blade.modes import beam_modes, natural_modes
from solver.blade.table import Blade
from solver.core.errors import InputError

LENGTH, MASS, FLAP, EDGE = 10.0, 50.0, 2e7, 9e7
UNIT_FREQUENCY = np.sqrt(FLAP / (MASS * LENGTH**4))


def uniform(**changes):
    columns = {"mass": MASS, "flap_stiffness": FLAP, "edge_stiffness": EDGE} | changes
    return Blade(position=[0, LENGTH], **{name: [v, v] for name, v in columns.items()})


def random_blade(rng):
    position = np.append(0, np.sort(rng.uniform(0, 60, 12)))
    taper = np.exp(-3 * position / 60) * rng.uniform(0.7, 1.3, (3, 13))
    return Blade(
        position=position,
        mass=500 * taper[0],
        flap_stiffness=5e9 * taper[1] ** 2,
        edge_stiffness=2e10 * taper[2] ** 2,
        twist=rng.uniform(0, 0.3, 13),
    )


def flap_tip_compliance(beam):
    return np.linalg.inv(beam.elastic)[-4, -4]


def test_uniform_cantilever_matches_the_closed_form():
    modes = natural_modes(uniform())
    flap = modes.frequency[np.array(modes.direction) == "flap"][:3]
    roots = np.array([1.87510407, 4.69409113, 7.85475744])
    assert flap == pytest.approx(roots**2 * UNIT_FREQUENCY / (2 * np.pi), rel=7.5e-7)
    assert modes.labels[:3] == ("flap 1", "edge 1", "flap 2")
    assert modes.deflection(np.array([LENGTH]))[0, 0, 0] == pytest.approx(2 / np.sqrt(500))


@pytest.mark.parametrize(("speed", "exact"), [(3, 4.7973), (6, 7.3604), (12, 13.1702)])
def test_rotating_beam_matches_the_series_solution(speed, exact):
    """Wright, Smith, Thresher and Wang (1982); in the plane, less the spin softening."""
    modes = natural_modes(uniform(edge_stiffness=FLAP), rotor_speed=speed * UNIT_FREQUENCY)
    found = 2 * np.pi * modes.frequency / UNIT_FREQUENCY
    assert found[modes.first("flap")] == pytest.approx(exact, rel=7e-6)
    assert found[modes.first("edge")] == pytest.approx(np.sqrt(exact**2 - speed**2), rel=3e-5)


def test_frequency_converges_at_fourth_order():
    exact = 4.69409113297**2 * UNIT_FREQUENCY / (2 * np.pi)
    errors = [
        beam_modes(build_beam(uniform(), elements=count)).frequency[2] - exact for count in (8, 16)
    ]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(4, abs=0.045)


def test_a_step_and_shear_are_exact_on_any_mesh():
    blade = Blade(
        position=[0, 3.3, 3.3, 10],
        mass=[1] * 4,
        flap_stiffness=[4e6, 4e6, 1e6, 1e6],
        edge_stiffness=[9e6] * 4,
        flap_shear=[2e5] * 4,
    )
    bending = (10**3 - 6.7**3) / (3 * 4e6) + 6.7**3 / (3 * 1e6)
    assert flap_tip_compliance(build_beam(blade, elements=2)) == pytest.approx(bending + 10 / 2e5)
    assert flap_tip_compliance(build_beam(blade, planar=True)) == pytest.approx(bending)


def test_constant_twist_turns_the_modes_and_keeps_the_frequencies():
    turned = natural_modes(uniform(twist=0.3))
    assert turned.frequency == pytest.approx(natural_modes(uniform()).frequency)
    flap, edge = turned.shapes[0, -1, :, 0]
    assert np.arctan2(edge, flap) == pytest.approx(0.3)


@pytest.mark.parametrize("seed", range(5))
def test_modes_are_orthonormal_and_scale_with_stiffness_over_mass(seed):
    blade = random_blade(np.random.default_rng(seed))
    modes = natural_modes(blade)
    points, weights = blade.quadrature(modes.nodes)
    shapes = modes.deflection(points)
    products = np.einsum("apd,p,bpd->ab", shapes, weights * blade.at("mass", points), shapes)
    assert products == pytest.approx(np.eye(6), abs=1e-7)
    heavier = natural_modes(blade.replace(mass=4 * blade.mass))
    assert heavier.frequency == pytest.approx(modes.frequency / 2)


def test_campbell_curves_keep_their_labels_through_a_crossing():
    speeds = np.linspace(0, 12 * UNIT_FREQUENCY, 5)
    curves = frequency_curves(uniform(), 0.0, speeds)
    assert curves["flap 1"][0] < curves["edge 1"][0]
    assert curves["flap 1"][-1] > curves["edge 1"][-1]


def test_mass_and_centre_of_a_linear_taper_are_exact():
    blade = uniform().replace(mass=[90, 0])
    assert (blade.total_mass, blade.centre_of_gravity) == pytest.approx((450, LENGTH / 3))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mass": [1, -1]}, "section 2, mass: must not be negative"),
        ({"flap_stiffness": [0, 1]}, "section 1, flap stiffness: must be above zero"),
        ({"position": [1, 2]}, "must be 0, the root"),
        ({"position": [0, -2]}, "section 2, position: is less than"),
        ({"mass": [1, np.nan]}, "not a finite number"),
        ({"mass": [0, 0]}, "no mass"),
        ({"chord": [1, 2, 3]}, "one value for each position"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(change, message):
    with pytest.raises(InputError, match=message):
        uniform().replace(**change)
