from datetime import datetime

import numpy as np
import pytest

from solver.core.errors import InputError
from solver.fatigue.gauge_models import UNCHECKED, Gauge, GaugeCalibrations
from solver.fatigue.gauge_response import PullRecord
from solver.fatigue.gauges import calibrate_gauges

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RESPONSE = np.array([[1e-3, 1e-4], [-1e-4, 8e-4]])
WEIGHTS = np.linalg.inv(RESPONSE)


def pull(rows_a_step=1, seed=0, noise=0.3):
    """Up and down in flap, then in edge: the moments, the readings and the share of the time."""
    steps = np.repeat([0, 0.25, 0.5, 0.75, 1, 0.75, 0.5, 0.25, 0], rows_a_step) * 1e6
    moments = np.array([[*steps, *0 * steps], [*0 * steps, *steps]]).T
    scatter = np.random.default_rng(seed).normal(0, noise, moments.shape)
    return moments, moments @ RESPONSE.T + [50, -20] + scatter, np.linspace(0, 1, len(moments))


def fitted(moments, readings, **others):
    record = PullRecord(moments, **others)
    return calibrate_gauges(["flap", "edge"], ["a", "b"], readings, record, 5, thermometer="T")


def gains(fit):
    return [gauge.weights[0] for gauge in fit.gauges]


def test_a_pull_in_two_directions_removes_cross_talk():
    moments, readings, _ = pull(noise=0)
    fit = fitted(moments, readings)
    flap, edge = fit.gauges
    assert (flap.cross_talk, edge.cross_talk) == pytest.approx((0.1, -0.125))
    assert edge.moment(readings[:, ::-1]) == pytest.approx(moments[:, 1], abs=1e-3)
    assert fit.warnings == ()
    with pytest.raises(InputError, match="loads are proportional"):
        fitted(moments[:, [0, 0]], readings)


def test_sound_pulls_have_no_findings_and_an_honest_doubt():
    within = []
    for seed in range(40):
        fit = fitted(*pull(1 + 9 * (seed % 2), seed)[:2])
        assert [gauge.faults for gauge in fit.gauges] == [(), ()]
        errors = np.abs(gains(fit) / WEIGHTS.diagonal() - 1)
        within += list(errors < [gauge.doubt for gauge in fit.gauges])
    assert np.mean(within) > 0.88


@pytest.mark.parametrize("rows_a_step", [1, 30])
@pytest.mark.parametrize(
    "fault", ["drift", "warm-up", "clipped", "clipped low", "stray readings", "zero shift"]
)
def test_a_fault_is_named_and_leaves_the_gain_right(fault, rows_a_step):
    for seed in range(4):
        moments, readings, time = pull(rows_a_step, seed)
        if fault == "drift":
            readings[:, 1] -= 80 * time
        elif fault == "warm-up":
            readings[:, 1] += 60 * (1 - np.exp(-2 * time))
        elif fault == "zero shift":
            readings[(9 + seed) * rows_a_step :, 1] += 30
        elif fault == "clipped":
            readings[:, 1] = np.minimum(readings[:, 1], 700 - 50 * seed)
        elif fault == "clipped low":
            readings[:, 1] = np.maximum(-readings[:, 1], -700)
        else:
            readings[(11 + seed) * rows_a_step, 1] += 300 * rows_a_step
        fit = fitted(moments, readings)
        assert np.abs(gains(fit)) == pytest.approx(WEIGHTS.diagonal(), rel=0.005)
        name = {"warm-up": "drift", "clipped low": "clipped"}.get(fault, fault)
        assert [gauge.faults for gauge in fit.gauges] == [(), (name,)]
        assert "put its gain off by" in fit.warnings[0]


@pytest.mark.parametrize("rows_a_step", [1, 30])
@pytest.mark.parametrize("fault", ["nonlinear", "hysteresis"])
def test_a_fault_that_a_gain_cannot_correct_is_in_the_doubt(fault, rows_a_step):
    moments, readings, time = pull(rows_a_step)
    load = moments[:, 0] / 1e6
    lag = 15 * np.sign(time - 0.25) * np.sin(np.pi * load)
    readings[:, 0] += 40 * load**2 if fault == "nonlinear" else lag
    flap = fitted(moments, readings).gauges[0]
    assert flap.faults == (fault,)
    assert flap.doubt == pytest.approx(0.04 if fault == "nonlinear" else 0.03, rel=0.2)


@pytest.mark.parametrize("noise", [0, 1.0])
def test_a_dead_gauge_is_named_and_the_other_is_calibrated(noise):
    moments, readings, time = pull()
    readings[:, 1] = 7 + noise * (np.random.default_rng(1).normal(size=time.size) + 20 * time)
    fit = fitted(moments, readings)
    assert gains(fit) == pytest.approx([1e3], rel=0.002)
    assert '"b" is dead' in fit.warnings[0]
    assert "cannot be corrected without the other gauge" in fit.warnings[1]
    with pytest.raises(InputError, match="a: the gauge has no signal"):
        fitted(moments, readings[:, [1, 1]])


def test_temperature_is_fitted_beside_drift_and_corrects_later_readings():
    moments, readings, time = pull(5)
    temperature = 18 + 4 * np.sin(9 * time)
    readings += np.outer(temperature - 18, [12, -7]) + 20 * time[:, None]
    flap, edge = fitted(moments, readings, temperature=temperature).gauges
    assert (flap.thermal, edge.thermal, flap.drift) == pytest.approx((12, -7, 20), rel=0.03)
    later = np.array([*RESPONSE @ [5e5, 2e5] + [50 + 120, -20 - 70], 28])
    assert flap.moment(later) == pytest.approx(5e5, rel=0.002)
    assert flap.without_temperature().channels == ("a", "b")


def test_what_the_data_cannot_separate_is_said():
    moments, readings, time = pull()
    warming = fitted(moments, readings + 30 * time[:, None], temperature=20 + 3 * time)
    assert gains(warming) == pytest.approx(WEIGHTS.diagonal(), rel=0.002)
    assert any("drift cannot be separated from it" in each for each in warming.warnings)
    with_load = fitted(moments, readings, temperature=20 + moments[:, 0] / 1e6)
    assert any("temperature changed with the load" in each for each in with_load.warnings)
    ramp = calibrate_gauges(["flap"], ["a"], readings[:5, :1], PullRecord(moments[:5, :1]), 5)
    assert ramp.gauges[0].faults == (UNCHECKED,)
    assert any("Drift cannot be separated from the load" in each for each in ramp.warnings)


def test_no_table_of_numbers_ends_in_a_traceback():
    rng = np.random.default_rng(0)
    for _ in range(80):
        rows = rng.integers(1, 14)
        moments, readings = rng.integers(-1, 3, (2, rows, 2)) * rng.choice([1e-9, 1.0, 1e9])
        readings = readings * rng.choice([0, 0.01, 1]) + moments * rng.choice([0, 1])
        readings[rng.integers(rows), 0] *= rng.choice([1, np.nan])
        try:
            assert fitted(moments, readings, temperature=rng.integers(0, 2, rows) * 1.0).gauges
        except InputError as error:
            assert error.cause


def test_the_calibration_in_force_is_the_last_before_a_date():
    may, june = (
        Gauge(direction="flap", position=5, channels=["a"], weights=[month], zero=[0], date=date)
        for month, date in ((5, datetime(2026, 5, 1)), (6, datetime(2026, 6, 1)))
    )
    kept = GaugeCalibrations().with_calibrations([june, may], [])
    assert (kept.gauges, kept.earlier_gauges) == ((june,), (may,))
    dates = [datetime(2026, month, 15) for month in (4, 5, 6)]
    assert [kept.gauges_at(date) for date in (*dates, None)] == [(may,), (may,), (june,), (june,)]
