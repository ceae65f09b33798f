import numpy as np
import pytest

from solver.blade.calibration import Calibration, calibrate, measurable
from solver.core.errors import InputError
from solver.project.project import Project
from solver.studies.blade.calibration import check_calibration
from solver.studies.blade.working import root_stiffness, root_warnings, working_blade
from solver.studies.examples.nrel_5mw import land_turbine
from solver.studies.rig.evaluate import evaluate_rig
from solver.studies.sources import open_source
from tests.blade.cases import coupled_blade

BLADE = land_turbine().blade


@pytest.mark.parametrize("seed", range(3))
def test_the_model_meets_every_measurement_with_smooth_factors(seed):
    rng = np.random.default_rng(seed)
    measured = {name: v * rng.uniform(0.97, 1.03) for name, v in measurable(BLADE).items()}
    calibrated = calibrate(BLADE, Calibration(**measured))
    assert measurable(calibrated.blade) == pytest.approx(measured, rel=1e-6)
    assert set(calibrated.factors) == {"mass", "flap_stiffness", "edge_stiffness"}
    for factor in calibrated.factors.values():
        slope = np.diff(np.log(factor)) / np.diff(BLADE.position)
        assert slope == pytest.approx(slope[0])


def test_a_weighing_alone_lowers_the_frequencies_as_its_root():
    blade = calibrate(BLADE, Calibration(mass=1.1 * BLADE.total_mass)).blade
    assert blade.mass == pytest.approx(1.1 * BLADE.mass)
    expected = measurable(BLADE)["flap_frequency"] / np.sqrt(1.1)
    assert measurable(blade)["flap_frequency"] == pytest.approx(expected)


def test_switching_it_off_gives_back_the_table():
    assert calibrate(BLADE, Calibration(mass=1e4, enabled=False)).blade is BLADE


def test_measured_damping_replaces_the_table_s():
    blade = calibrate(BLADE, Calibration(edge_damping=0.012)).blade
    assert (blade.flap_damping, blade.edge_damping) == (BLADE.flap_damping, 0.012)


def test_a_large_adjustment_warns_and_an_absurd_one_is_refused():
    assert "flap stiffness" in calibrate(BLADE, Calibration(flap_frequency=0.5)).warnings[0]
    with pytest.raises(InputError, match=r"measured mass \(17.6\) cannot be matched"):
        calibrate(BLADE, Calibration(mass=17.6))
    with pytest.raises(InputError, match="centre of gravity"):
        calibrate(BLADE, Calibration(centre_of_gravity=70))


def test_a_frequency_rung_in_air_is_what_the_rig_shows_for_the_bare_blade():
    in_air_test = Calibration(flap_frequency=0.65, edge_frequency=1.05, in_air=True)
    project = Project(blade=BLADE, calibration=in_air_test)
    for direction, measured in (("flap", 0.65), ("edge", 1.05)):
        (swing,) = evaluate_rig(project.updated({"rig.direction": direction})).swings
        assert swing.frequency == pytest.approx(measured, rel=2e-3)  # The rig's blade sags.
    assert measurable(calibrate(BLADE, in_air_test).blade)["flap_frequency"] > 1.02 * 0.65


@pytest.mark.parametrize("blade", [BLADE, coupled_blade()], ids=["bending", "coupled"])
@pytest.mark.parametrize("softer", [1.0, 0.94])
def test_a_flexible_root_is_found_and_the_blade_is_not_blamed(blade, softer):
    root = 70 * blade.flap_stiffness.mean() / blade.length
    real = blade.replace(
        flap_stiffness=softer * blade.flap_stiffness, edge_stiffness=softer * blade.edge_stiffness
    )
    measured = measurable(real, True, root)
    firsts = {name: measured[name] for name in ("flap_frequency", "edge_frequency")}
    fitted = calibrate(blade, Calibration(**firsts, in_air=True, fit_root=True))
    assert fitted.root_stiffness == pytest.approx(root, rel=1e-4)
    assert np.hstack(list(fitted.factors.values())) == pytest.approx(softer, abs=1e-5)
    assert measurable(fitted.blade, True, fitted.root_stiffness) | firsts == pytest.approx(
        measurable(fitted.blade, True, fitted.root_stiffness), rel=1e-7
    )
    assert ["is rough" in each for each in fitted.warnings] == [True]
    known = calibrate(blade, Calibration(**measured, in_air=True, root_stiffness=root))
    assert known.factors["edge_stiffness"] == pytest.approx(softer, abs=1e-5)
    assert (
        calibrate(blade, Calibration(**firsts, in_air=True)).factors["edge_stiffness"][0]
        < softer - 0.05
    )


def test_a_fit_of_the_root_says_when_it_cannot_tell():
    rigid = measurable(BLADE)
    stiffer = Calibration(
        flap_frequency=rigid["flap_frequency"],
        edge_frequency=1.02 * rigid["edge_frequency"],
        fit_root=True,
    )
    found = calibrate(BLADE, stiffer)
    assert (found.root_stiffness, "no flexibility" in found.warnings[0]) == (None, True)
    one = calibrate(BLADE, Calibration(flap_frequency=0.66, fit_root=True))
    assert one.factors["flap_stiffness"] == pytest.approx(1, abs=1e-6)
    assert "cannot tell" in one.warnings[0]
    soft = calibrate(BLADE, Calibration(flap_frequency=0.5, fit_root=True))
    assert "more than a usual stand" in soft.warnings[-1]
    assert "no frequency" in calibrate(BLADE, Calibration(fit_root=True)).warnings[0]


def test_the_root_is_saved_and_reaches_the_stand_once(spanwise, tmp_path):
    flags = "--measured-flap", 0.66, "--measured-edge", 1.03, "--fit-root"
    answer = spanwise.json("modes", "example:nrel-5mw", *flags, "--save", tmp_path / "a.spanwise")
    project = open_source(tmp_path / "a.spanwise").project
    assert root_stiffness(project) == pytest.approx(1e6 * answer["root_stiffness_mnm_per_rad"])
    rows = {row.label: row.in_use for row in check_calibration(project).rows}
    assert rows["First edge frequency"] == pytest.approx(1.03)
    assert answer["modes"][1]["frequency_hz"] > 1.06
    assert answer["modes"][1]["as_tested_hz"] == pytest.approx(1.03)
    own = project.updated({"rig.stand.root_stiffness": 9e9})
    assert (root_stiffness(own), root_warnings(own)) == (9e9, ())
    assert "counted twice" in root_warnings(own.updated({"calibration.fit_root": False}))[0]


def test_a_model_that_only_bends_has_the_measured_frequencies_too():
    project = Project(blade=coupled_blade(), calibration=Calibration(edge_frequency=1.3))
    for coupled in (True, False):
        blade = working_blade(project, coupled)
        assert measurable(blade)["edge_frequency"] == pytest.approx(1.3)
        assert blade.has_torsion == coupled


def test_the_range_of_a_fitted_root_is_what_an_error_in_the_frequencies_gives():
    def fitted(error, **more):
        firsts = {"flap_frequency": 0.66 * (1 + error), "edge_frequency": 1.03 * (1 - error)}
        return calibrate(BLADE, Calibration(**firsts, fit_root=True, **more))

    limits = [fitted(error).root_stiffness for error in (0.005, -0.005)]
    assert fitted(0).root_range == pytest.approx(limits, rel=0.05)
    assert fitted(0, second_flap_frequency=1.93).root_stiffness == fitted(0).root_stiffness


@pytest.mark.parametrize("blade", [BLADE, coupled_blade()], ids=["bending", "coupled"])
def test_swapped_frequencies_are_named(blade):
    model = measurable(blade)
    swapped = {"flap_frequency": model["edge_frequency"], "edge_frequency": model["flap_frequency"]}
    try:
        said = calibrate(blade, Calibration(**swapped)).warnings
    except InputError as error:
        said = [str(error)]
    assert any("swapped" in each for each in said)
