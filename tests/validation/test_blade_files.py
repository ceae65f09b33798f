"""The published blades, read from each format that they come in."""

import json
from functools import cache

import numpy as np
import pytest

from solver.blade.centres import centres
from solver.blade.full_modes import full_modes
from solver.blade.modes import natural_modes
from solver.formats.models import section_matrix
from solver.formats.sources import read_source

# Stations, length in m and mass in kg, as published with the files.
BLADES = {
    "windpact_1p5mw/fast_v7/Test13.fst": (21, 33.25, 4355.9),
    "windpact_1p5mw/fast_v7/Baseline_Blade.dat": (21, 33.25, 4355.9),
    "windpact_1p5mw/fast_v8/Test13_ElastoDyn.dat": (21, 33.25, 4355.9),
    "windpact_1p5mw/fast_v8/*AeroDyn_blade.dat": (21, 33.25, 4355.9),
    "iea_3p4mw/openfast/*ElastoDyn_blade.dat": (30, 62.909, 14556),
    "iea_3p4mw/openfast/*BeamDyn.dat": (21, 63, 14402),
    "iea_15mw/openfast/*/*ElastoDyn.dat": (50, 117, 68516),
    "iea_15mw/openfast/*/*BeamDyn_blade.dat": (26, 117, 66912),
    "iea_15mw/windio_v1/*.yaml": (26, 117, 66912),
    "iea_15mw/windio_v2/*.yaml": (26, 117, 66912),
    "iea_15mw/hawc2/*_FPM.st": (26, 117.179, 66994),
    "iea_15mw/hawc2/*aero.htc": (26, 117.179, 66994),
    "iea_15mw/qblade/*/*.str": (30, 117, 68141),
    "dtu_10mw/*.htc": (51, 86.366, 41722),
}
ELASTODYN, BEAMDYN, WINDIO_1, WINDIO_2, HAWC2_FULL, HAWC2, QBLADE = list(BLADES)[6:13]
WORKBOOK = "iea_15mw/*.xlsx"


@pytest.fixture(scope="module")
def opened(shared_data):
    return cache(lambda pattern: read_source(next((shared_data / "blades").glob(pattern))))


def frequencies(blade, planar=True):
    return natural_modes(blade, planar=planar, count=2).frequency


@pytest.mark.parametrize("pattern", BLADES)
def test_mass_and_length(opened, pattern):
    found, (stations, length, mass) = opened(pattern), BLADES[pattern]
    assert found.blade.position.size == stations
    assert (found.blade.length, found.blade.total_mass) == pytest.approx((length, mass), rel=3.5e-5)
    assert found.aero.polars
    assert not [each for each in found.warnings if "of the same name" not in each]


def test_the_workbook_states_a_mass_that_its_sections_do_not_add_up_to(opened):
    found = opened(WORKBOOK)
    assert found.blade.total_mass == pytest.approx(66912, rel=7e-6)
    assert "67\u202f893 kg" in found.warnings[0]


def test_a_layup_opens_for_its_geometry(opened):
    found = opened("iea_3p4mw/windio_v1/*.yaml")
    assert (found.blade, found.length, found.aero.chord[0]) == (None, 63, 2.6)
    assert "only its geometry" in found.warnings[0]


@pytest.mark.parametrize(
    ("pattern", "case"),
    [(ELASTODYN, "iea_15mw")]
    + [(p, "iea_15mw_windio_v2_elastic_centre") for p in (BEAMDYN, WINDIO_1, WINDIO_2, WORKBOOK)],
)
def test_iea_15_frequencies_against_opensees(opened, shared_data, pattern, case):
    reference = json.loads((shared_data / "blades/reference.json").read_text())["blades"][case]
    blade = opened(pattern).blade.replace(flap_shear=None, edge_shear=None)
    at_rest = [each for each in reference["modes"] if each["rpm"] == 0]
    assert len(at_rest) == 2
    for modes in at_rest:
        found = frequencies(blade, planar=not modes["twist_coupling"])
        assert found == pytest.approx(modes["opensees_hz"][:2], rel=7e-6)


def test_hawc2_is_the_beamdyn_blade_in_principal_axes_along_its_curve(opened, monkeypatch):
    monkeypatch.setattr(section_matrix, "_WEAK_COUPLING", 0.0)
    hawc2 = opened(HAWC2).blade
    turned = read_source(opened(BEAMDYN).file).blade.replace(position=hawc2.position)
    assert np.degrees(turned.twist) == pytest.approx(np.degrees(hawc2.twist), abs=0.1)
    assert frequencies(turned) == pytest.approx(frequencies(hawc2), rel=5e-4)
    full = frequencies(opened(HAWC2_FULL).blade, planar=False)
    assert full == pytest.approx(frequencies(hawc2, planar=False), rel=7e-5)


def test_qblade_columns_are_the_files_own(opened):
    found = opened(QBLADE)
    raw, blade = np.loadtxt(found.file, skiprows=14), found.blade
    np.testing.assert_allclose([blade.flap_stiffness, blade.edge_stiffness], raw[:, 2:4].T)
    np.testing.assert_allclose(np.degrees(blade.twist), -raw[:, 7])


@pytest.mark.parametrize("pattern", [WINDIO_1, WINDIO_2, WORKBOOK, HAWC2, QBLADE])
def test_iea_15_has_one_shape_in_every_format(opened, pattern):
    def at_mid_span(found):
        aero = found.aero
        polar = aero.polars[aero.polar_index[np.argmin(abs(aero.position - 60))]]
        chord, twist = (np.interp(60, aero.position, each) for each in (aero.chord, aero.twist))
        return chord, twist, np.interp(0.1, polar.angle, polar.lift), found.blade.prebend[-1]

    assert at_mid_span(opened(pattern)) == pytest.approx(at_mid_span(opened(ELASTODYN)), rel=0.02)
    assert opened(pattern).as_project().turbine.hub_radius == 3.97


@pytest.mark.parametrize("pattern", [WINDIO_1, WINDIO_2, HAWC2_FULL, HAWC2])
def test_iea_15_has_the_same_coupled_modes_in_every_format(opened, pattern):
    """HAWC2's files have other axes, another origin and other signs than BeamDyn's."""
    found, beamdyn = (full_modes(opened(each).blade, count=7) for each in (pattern, BEAMDYN))
    assert found.labels == beamdyn.labels
    assert found.frequency[:5] == pytest.approx(beamdyn.frequency[:5], rel=3e-3)
    assert found.frequency[5] == pytest.approx(beamdyn.frequency[5], rel=0.04)
    assert found.shapes[:2, -1, :, 0] == pytest.approx(beamdyn.shapes[:2, -1, :, 0], abs=2e-4)
    assert found.twist[1, -1] == pytest.approx(beamdyn.twist[1, -1], rel=0.1)
    assert found.twist[0, -1] == pytest.approx(beamdyn.twist[0, -1], rel=0.05)


@pytest.mark.parametrize("pattern", [BEAMDYN, HAWC2, QBLADE])
def test_the_mass_of_iea_15_lies_behind_its_elastic_centre_in_every_format(opened, pattern):
    blade = opened(pattern).blade
    found = centres(blade)
    assert -0.8 < np.interp(47, blade.position, found["mass"] - found["elastic"]) < -0.4
