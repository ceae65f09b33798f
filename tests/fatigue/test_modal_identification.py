import numpy as np
import pytest
from scipy.signal import lsim

from solver.core.errors import InputError
from solver.fatigue.gauges import calibrate_gauges
from solver.fatigue.modal_identification import (
    decay_peaks,
    free_decay,
    sweep_peaks,
    zero_amplitude_damping,
)


def decay(time, frequency, damping, phase=0.0):
    turn = 2 * np.pi * frequency * time
    return np.exp(-damping * turn) * np.cos(turn * np.sqrt(1 - damping**2) + phase)


def test_noisy_decays_with_drift_and_a_second_mode():
    rng, errors = np.random.default_rng(0), []
    for _ in range(40):
        frequency, damping = rng.uniform(0.3, 1.5), np.exp(rng.uniform(np.log(0.002), np.log(0.03)))
        step = 1 / rng.choice([20, 50, 200])
        time = np.arange(0, rng.uniform(60, 240), step)
        values = decay(time, frequency, damping, rng.uniform(0, 6)) + 3 + 5e-4 * time
        values += 0.5 * decay(time, frequency * rng.uniform(1.25, 2), 0.01)
        values += rng.normal(0, 0.05, time.size)
        peaks = free_decay(values, step, 20, 4)[1]
        assert len(peaks) <= 2
        errors.append([peaks[0].frequency / frequency - 1, peaks[0].damping / damping - 1])
    print(np.abs(errors).max(axis=0))
    # The largest errors over ten seeds are 0.11 % and 3.9 %.
    assert (np.abs(errors) < [0.0014, 0.055]).all()


@pytest.mark.parametrize("before", ["hold", "drive"])
def test_the_decay_starts_after_the_blade_is_let_go(before):
    time = np.arange(-40, 120, 0.02)
    held = np.ones_like(time) if before == "hold" else np.cos(2 * np.pi * 0.8 * time)
    values = np.where(time < 0, held * np.clip(time / 10 + 3, 0, 1), decay(time, 0.8, 0.008))
    values += np.random.default_rng(1).normal(0, 0.02, time.size)
    start, (peak,) = free_decay(values, 0.02, 20, 4)
    assert 0 < time[start] < 10
    assert peak.frequency == pytest.approx(0.8, rel=2e-4)
    assert peak.damping == pytest.approx(0.008, rel=0.02)


def test_noise_drift_and_hum_are_not_modes():
    noise = np.random.default_rng(2).normal(size=5000)
    for values in (noise, np.cumsum(noise), np.sin(np.arange(5000) * 0.0802) + noise / 100):
        assert decay_peaks(values, 0.02, 20, 4) == []
        assert sweep_peaks(values, None, 0.02, 20, 4) == []


@pytest.mark.parametrize("drag", [0.0, 0.012])
def test_air_drag_is_told_from_structural_damping(drag):
    time, turn = np.arange(0, 200, 0.02), 2 * np.pi * 0.7
    fade = np.exp(-0.004 * turn * time)
    values = fade / (1 + drag / 0.004 * (1 - fade)) * np.cos(turn * time)
    values += np.random.default_rng(3).normal(0, 0.005, time.size)
    peaks = decay_peaks(values, 0.02, 20, 4)
    found = zero_amplitude_damping(values, 0.02, peaks[0], peaks)
    assert found == (pytest.approx(0.004, rel=0.05) if drag else None)


@pytest.mark.parametrize("logged", [False, True])
def test_a_rotating_mass_sweep_through_two_modes(logged):
    time = np.arange(0, 450, 0.05)
    rate = 0.4 + time / 300
    drive = np.sin(2 * np.pi * np.cumsum(rate) * 0.05) * rate**2 * (time < 300)
    values = np.random.default_rng(4).normal(0, 0.1, time.size)
    for turn, share in ((2 * np.pi * 0.7, 1.0), (2 * np.pi * 1.1, 0.3)):
        values += share * lsim(([1, 0, 0], [1, 0.02 * turn, turn**2]), drive, time)[1]
    peaks = sweep_peaks(values, drive if logged else None, 0.05, 5, 4)
    assert [peak.frequency for peak in peaks] == pytest.approx([0.7, 1.1], rel=1e-4)
    assert [peak.damping for peak in peaks] == pytest.approx([0.01, 0.01], rel=0.025)


def test_a_pull_in_two_directions_removes_cross_talk():
    steps = np.linspace(0, 1e6, 6)
    moments = np.array([[*steps, *0 * steps], [*0 * steps, *steps]]).T
    readings = moments @ np.array([[2e-3, 2e-4], [-1e-4, 1e-3]]).T + [50, -20]
    flap, edge = calibrate_gauges(["flap", "edge"], ["a", "b"], readings, moments, 5).gauges
    assert (flap.cross_talk, edge.cross_talk) == pytest.approx((0.1, -0.1))
    assert edge.moment(readings[:, ::-1]) == pytest.approx(moments[:, 1], abs=1e-6)
    with pytest.raises(InputError, match="loads are proportional"):
        calibrate_gauges(["flap", "edge"], ["a", "b"], readings, moments[:, [0, 0]], 5)
    with pytest.raises(InputError, match="b: the gauge has no signal"):
        calibrate_gauges(["flap", "edge"], ["a", "b"], readings * [1, 0], moments, 5)
