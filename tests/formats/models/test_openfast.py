import shutil

import numpy as np
import pytest

from solver.core.errors import InputError
from solver.core.units import DEGREE, RPM
from solver.formats.options import ImportOptions
from solver.formats.sources import read_source


def deck(shared_data, case):
    return read_source(shared_data / "openfast/cases" / case / f"{case}.fst").as_project()


@pytest.fixture
def copy(shared_data, tmp_path):
    """Case A with its baseline files, to be edited."""
    for folder in ("cases/A_fixed_15mps", "5MW_Baseline"):
        skipped = shutil.ignore_patterns("HydroData", "*.outb")
        source = shared_data / "openfast" / folder
        shutil.copytree(source, tmp_path / folder, ignore=skipped, copy_function=shutil.copyfile)
    return tmp_path / "cases/A_fixed_15mps/A_fixed_15mps.fst"


def edit(path, old, new):
    text = path.read_text("latin-1")
    assert old in text
    path.write_text(text.replace(old, new), "latin-1")


def test_the_whole_turbine_in_our_signs(shared_data):
    project = deck(shared_data, "B_controlled_15mps")
    turbine, tower = project.turbine, project.turbine.tower
    assert project.blade.total_mass == pytest.approx(17608.8, rel=1e-5)
    assert project.blade.flap_damping == pytest.approx(0.00477465)
    assert (turbine.tilt / DEGREE, turbine.cone / DEGREE) == pytest.approx((5, 2.5))
    assert (turbine.overhang, turbine.hub_height) == pytest.approx((5.0191, 90), rel=1e-4)
    assert np.trapezoid(tower.mass, tower.height) == pytest.approx(347_460, rel=1e-3)
    assert (tower.diameter[0], turbine.nacelle.mass) == (6, 240e3)
    assert (turbine.drivetrain.gear_ratio, turbine.drivetrain.efficiency) == (
        97,
        pytest.approx(0.944),
    )
    assert (project.operation.mode, turbine.rated_speed) == (
        "controlled",
        pytest.approx(12.1 * RPM),
    )
    assert (project.aero.position.size, project.aero.polar_index[-1]) == (19, 7)


@pytest.mark.parametrize(
    ("case", "mode", "pitch", "wind"),
    [
        ("A_fixed_15mps", "fixed", 10.45, (15, 0.2, "B")),
        ("C_parked_30mps_pitch90", "parked", 90, (30, 0.2, "B")),
        ("D_floating_15mps", "controlled", 10.45, (15, 0.14, "A")),
    ],
)
def test_operation_and_wind(shared_data, case, mode, pitch, wind):
    project = deck(shared_data, case)
    assert (project.operation.mode, project.operation.pitch) == (
        mode,
        pytest.approx(pitch * DEGREE),
    )
    assert (project.wind.speed, project.wind.shear, project.wind.turbulence_class) == wind


def test_wind_is_measured_from_the_field_when_its_recipe_is_absent(shared_data, copy):
    shutil.copyfile(shared_data / "openfast/Wind/kaimal_30mps_classB.bts", copy.with_name("w.bts"))
    edit(copy.with_name("InflowWind.dat"), "kaimal_15mps_classB.bts", "w.bts")
    wind = read_source(copy).as_project().wind
    assert (wind.speed, wind.shear) == pytest.approx((30, 0.2), rel=0.01)


def test_a_deck_made_on_windows(copy):
    for name in ("ElastoDyn.dat", "AeroDyn.dat"):
        edit(copy.with_name(name), "../../5MW_Baseline/", "..\\..\\5mw_BASELINE\\")
    edit(copy.with_name("AeroDyn.dat"), "Airfoils/DU", "AIRFOILS\\du")
    edit(copy, '"ElastoDyn.dat"', '"C:\\Users\\lab\\My Runs\\elastodyn.DAT"')
    found = read_source(copy)
    assert (found.blade.length, len(found.aero.polars)) == (61.5, 8)


def test_a_deck_with_beamdyn_blades(copy):
    edit(copy, "1   CompElast", "2   CompElast")
    blade = read_source(copy).blade
    assert (blade.total_mass, blade.flap_shear[0]) == pytest.approx((16845, 9.72948e8), rel=1e-4)


def test_ratings_come_from_a_rosco_file(shared_data, copy):
    servo = copy.with_name("ServoDyn.dat")
    shutil.copyfile(shared_data / "openfast/cases/B_controlled_15mps/ServoDyn.dat", servo)
    edit(copy, "0   CompServo", "1   CompServo")
    edit(copy, '"unused"   ServoFile', '"ServoDyn.dat"   ServoFile')
    edit(servo, "SIMULATION CONTROL", '\n"rosco.in" DLL_InFile\n')
    copy.with_name("rosco.in").write_text("122.9 ! PC_RefSpd - rad/s\n5e6 ! VS_RtPwr - W\n")
    turbine = read_source(copy).as_project().turbine
    assert (turbine.rated_speed, turbine.rated_power) == pytest.approx((122.9 / 97, 5e6))


def test_a_lost_blade_file_is_named_and_a_lost_polar_is_noted(copy):
    (copy.parents[2] / "5MW_Baseline/Airfoils/DU25_A17.dat").unlink()
    assert any("DU25_A17.dat" in line for line in read_source(copy).missing)
    (copy.parents[2] / "5MW_Baseline/NRELOffshrBsline5MW_Blade.dat").unlink()
    with pytest.raises(
        InputError, match=r"ElastoDyn\.dat, line \d+: .*5MW_Blade\.dat\" is not found"
    ):
        read_source(copy)


def test_fast_7_is_the_same_turbine_as_fast_8(shared_data):
    folder = shared_data / "blades/windpact_1p5mw"
    old = read_source(folder / "fast_v7/Test13.fst").as_project()
    new = read_source(folder / "fast_v8/Test13_ElastoDyn.dat").as_project()
    assert (old.turbine.nacelle, old.turbine.tilt) == (new.turbine.nacelle, new.turbine.tilt)
    assert old.turbine.rated_speed / RPM == pytest.approx(1800 / 87.965)
    assert old.turbine.rated_power == pytest.approx(1.5e6, rel=1e-4)
    assert old.aero.position[[0, -1]] == pytest.approx([0, 33.25])
    inner = old.aero.position[1:-1]
    assert old.aero.chord[1:-1] == pytest.approx(
        np.interp(inner, new.aero.position, new.aero.chord), rel=0.03
    )
    np.testing.assert_allclose(old.aero.polars[1].lift, new.aero.polars[1].lift)


def test_a_given_length_sets_a_blade_file_apart_from_its_neighbours(shared_data):
    path = shared_data / "blades/windpact_1p5mw/fast_v8/Baseline_Blade.dat"
    found = read_source(path, ImportOptions(length=30, hub_radius=1))
    assert (found.length, found.aero, found.as_project().turbine.hub_radius) == (30, None, 1)


def test_modules_that_hold_no_blade(copy):
    (copy.parent / "AeroDyn.dat").write_text('-- AeroDisk --\n"TSR,Pitch" InColNames - headers\n')
    found = read_source(copy)
    assert (found.length, found.aero) == (61.5, None)
    edit(copy, "1   CompElast", "3   CompElast")
    with pytest.raises(InputError, match="line 13, column 1: Simplified ElastoDyn"):
        read_source(copy)
