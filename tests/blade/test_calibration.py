import numpy as np
import pytest

from solver.blade.calibration import Calibration, calibrate, measurable
from solver.core.errors import InputError
from solver.project.project import Project
from solver.studies.examples.nrel_5mw import land_turbine
from solver.studies.rig.evaluate import evaluate_rig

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
        assert swing.frequency == pytest.approx(measured, rel=2e-4)
    assert measurable(calibrate(BLADE, in_air_test).blade)["flap_frequency"] > 1.02 * 0.65
