import numpy as np
import pytest

from solver.blade.exact.rod import build_rod
from solver.blade.exact.rod_modes import coupled_modes, rod_modes
from solver.blade.full_modes import full_modes
from solver.project.project import Project
from solver.studies.blade.modes import blade_campbell, blade_modes
from solver.studies.examples.nrel_5mw import land_turbine
from tests.blade.cases import coupled_blade, shaft


def test_torsion_of_a_uniform_shaft():
    modes = blade_modes(Project(blade=shaft()), count=None).modes
    index = modes.first("torsion")
    assert modes.frequency[index] == pytest.approx(np.sqrt(2e8 / 60) / 160, rel=1e-4)
    shape = np.sin(np.pi * modes.nodes / 80) / np.sqrt(60 * 20)
    assert modes.twist[index] == pytest.approx(shape, abs=2e-5)


@pytest.mark.parametrize(
    "state",
    [{}, {"rotor_speed": 1.3, "hub_radius": 1.5}, {"root_stiffness": 5e9}, {"air_density": 1.2}],
)
def test_the_rod_is_the_finite_element_beam_on_a_blade_that_only_bends(state):
    blade = land_turbine().blade
    rod, elements = coupled_modes(blade, count=4, **state), full_modes(blade, count=4, **state)
    assert rod.labels == elements.labels
    assert rod.frequency[:2] == pytest.approx(elements.frequency[:2], rel=4e-4)
    assert rod.frequency == pytest.approx(elements.frequency, rel=2e-3)
    places = np.array([20.0, 45.0, 61.5])
    assert rod.deflection(places)[:2] == pytest.approx(elements.deflection(places)[:2], abs=1e-4)


def test_frequencies_converge_at_second_order():
    coarse, middle, fine = (
        rod_modes(build_rod(coupled_blade(), None, count)).omega[:2] for count in (16, 32, 64)
    )
    assert np.log2((coarse - middle) / (middle - fine)) == pytest.approx(2, abs=0.2)


def test_the_choice_of_reference_axis_changes_nothing():
    here, there = (full_modes(shaft(elastic=d, shear=d + 0.3, mass=d - 0.4)) for d in (0.0, 1.0))
    assert here.frequency == pytest.approx(there.frequency, rel=1e-8)


def test_a_mass_behind_the_shear_centre_twists_the_first_flap_mode_toward_feather():
    modes = full_modes(shaft(mass=-0.4))
    assert modes.twist[0, -1] > 0
    assert modes.frequency[0] < full_modes(shaft()).frequency[0]


def test_planar_modes_ignore_the_sections_and_the_campbell_diagram_does_not():
    full, plain = (Project(blade=coupled_blade().replace(**c)) for c in ({}, {"sections": None}))
    assert blade_modes(full, planar=True).modes == blade_modes(plain, planar=True).modes
    at_rest = blade_modes(full).modes.frequency[1]
    assert blade_campbell(full).frequency["edge 1"][0] == pytest.approx(at_rest)
