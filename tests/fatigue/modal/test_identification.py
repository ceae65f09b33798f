import numpy as np
import pytest
from scipy.signal import lsim

from solver.fatigue.modal.conditioning import bridged
from solver.fatigue.modal.identification import identify
from solver.fatigue.modal.models import ModalTestSettings
from tests.fatigue.modal.records import ambient_record, pulled_record, response

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def identified(record):
    return identify(bridged(record.values, record.gaps), record.step, gaps=record.gaps)


def nearest(found, frequency):
    return min(found.modes, key=lambda mode: abs(mode.frequency - frequency))


def decay(time, frequency, damping, phase=0.0):
    turn = 2 * np.pi * frequency * time
    return np.exp(-damping * turn) * np.cos(turn * np.sqrt(1 - damping**2) + phase)


def noise(size, level, seed=0):
    return np.random.default_rng(seed).normal(0, level, size)


def test_repeated_pulls_of_every_kind_with_what_loggers_add():
    usable, count = 0, 15
    for seed in range(count):
        record = pulled_record(seed)
        found, (frequency, damping) = identified(record), record.modes[0]
        mode = nearest(found, frequency)
        assert found.kind == "decay", record.story
        assert mode.frequency == pytest.approx(frequency, rel=0.005), record.story
        assert abs(mode.structural - damping) < 4 * mode.structural_error, record.story
        if mode.has_sure_damping:
            assert mode.structural == pytest.approx(damping, rel=0.1), record.story
        for each in found.modes:
            assert min(abs(each.frequency / true - 1) for true, _ in record.modes) < 0.01
        usable += mode.has_sure_damping
    assert usable >= 0.8 * count


def test_a_draught_is_not_taken_for_damping_or_for_more_modes():
    time = np.arange(0, 300, 0.05)
    pulls = sum(decay(time - start, 0.8, 0.005) * (time >= start) for start in (25, 115, 205))
    for seed in range(2):
        draught = response(noise(time.size, 1, seed), 0.05, 0.8, 0.005)
        values = pulls + 0.02 * draught / draught.std() + noise(time.size, 0.005)
        (mode,) = identify(values, 0.05).modes
        assert abs(mode.structural - 0.005) < 3 * mode.structural_error < 0.002


def test_pulls_that_all_start_clipped_are_all_found():
    time = np.arange(0, 200, 0.05)
    values = np.concatenate([size * decay(time, 0.8, 0.006) for size in (1, 0.6, 1.3)])
    (mode,) = identify(np.clip(values + noise(values.size, 0.005), -0.4, 0.4), 0.05).modes
    assert (len(mode.pulls), mode.structural) == (3, pytest.approx(0.006, rel=0.02))


def test_two_modes_that_beat_are_not_taken_for_pulls():
    time = np.arange(0, 150, 0.05)
    values = decay(time, 0.8, 0.005) + 0.9 * decay(time, 0.824, 0.004, 2) + noise(time.size, 0.02)
    low, high = identify(np.tile(values, 2), 0.05).modes
    assert (low.frequency, high.frequency) == pytest.approx((0.8, 0.824), rel=1e-3)
    assert (low.structural, high.structural) == pytest.approx((0.005, 0.004), rel=0.05)
    assert len(low.pulls) == len(high.pulls) == 2


@pytest.mark.parametrize("before", ["hold", "drive"])
def test_the_decay_starts_after_the_blade_is_let_go(before):
    time = np.arange(-140, 120, 0.02)
    held = np.ones_like(time) if before == "hold" else np.cos(2 * np.pi * 0.8 * time)
    values = np.where(time < 0, held * np.clip(time / 10 + 13, 0, 1), decay(time, 0.8, 0.008))
    (mode,) = identify(values + noise(time.size, 0.02), 0.02).modes
    (pull,) = mode.pulls
    assert -1 < pull.start - 140 < 10
    assert mode.frequency == pytest.approx(0.8, rel=2e-4)
    assert mode.structural == pytest.approx(0.008, rel=0.02)


@pytest.mark.parametrize("drag", [0.0, 0.012])
def test_air_drag_is_told_from_structural_damping(drag):
    force = np.zeros(10_000)
    force[100] = 1 / (2 * np.pi * 0.7 * 0.02)
    values = response(force, 0.02, 0.7, 0.004, drag) + noise(force.size, 0.005)
    (mode,) = identify(values, 0.02).modes
    assert mode.structural == pytest.approx(0.004, rel=0.03)
    assert mode.drag == pytest.approx(drag, rel=0.05)


@pytest.mark.parametrize("cycles", [7, 12])
def test_a_short_record_gives_its_mode_but_no_drag(cycles):
    time = np.arange(0, cycles / 0.8, 0.02)
    (mode,) = identify(decay(time, 0.8, 0.01) + noise(time.size, 0.005), 0.02).modes
    assert mode.frequency == pytest.approx(0.8, rel=0.002)
    assert mode.structural == pytest.approx(0.01, rel=0.05)
    assert not mode.drag


def test_ambient_vibration_is_never_a_decay_and_a_short_record_has_no_usable_damping():
    for seed in range(12):
        record = ambient_record(seed)
        found, (frequency, damping) = identified(record), record.modes[0]
        (mode,) = found.modes
        assert (found.kind, mode.has_sure_damping) == ("ambient", False)
        assert abs(mode.frequency - frequency) < 4 * mode.frequency_error
        assert abs(np.log(mode.damping / damping)) < 4 * mode.damping_error / mode.damping


def test_a_long_ambient_record_gives_a_usable_damping():
    record = ambient_record(1, cycles=8000, ratios=(1, 1.6))
    found = identified(record)
    for mode, (frequency, damping) in zip(found.modes, record.modes, strict=True):
        assert mode.has_sure_damping
        assert mode.frequency == pytest.approx(frequency, rel=0.005)
        assert mode.structural == pytest.approx(damping, rel=0.1)


def test_close_ambient_modes_are_within_their_errors_and_have_no_false_neighbours():
    for seed in (1, 4):
        record = ambient_record(seed, cycles=10_000, ratios=(1, 1.08))
        for mode, (_, damping) in zip(identified(record).modes, record.modes, strict=True):
            assert abs(mode.damping - damping) < 3 * mode.damping_error < 0.25 * damping


def test_noise_drift_and_a_steady_drive_are_not_modes():
    white, time = noise(3000, 1.0, 2), np.arange(3000) * 0.02
    for values in (white, np.cumsum(white), time, 1.0 * (time > 30), 1.0 * (time == 30)):
        assert identify(values, 0.02).modes == ()
        assert identify(values, 0.02, ModalTestSettings(kind="sweep")).modes == ()
    for run_up in (1, 1 - np.exp(-time / 5)):
        found = identify(run_up * np.sin(4 * time) + white / 100, 0.02)
        assert (found.kind, found.modes) == ("steady", ())
        assert found.steady_frequency == pytest.approx(2 / np.pi, rel=1e-3)


def test_no_mixture_of_odd_signals_ends_in_a_traceback():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        time, frequency = np.arange(rng.choice([32, 70, 400])), 10 ** rng.uniform(-1.7, -0.3)
        wave = np.cos(2 * np.pi * frequency * time)
        shapes = [decay(time, frequency, 0.02), wave, np.sign(wave), noise(time.size, 1, seed)]
        shapes += [time == 9, (-1.0) ** time, wave * time / 99, np.sin(frequency * time**2 / 99)]
        values = np.clip((rng.random(8) < 0.3) @ np.array(shapes), -1, 0.8) * 1e-9 ** (seed % 2)
        gaps = rng.random(time.size) < rng.choice([0, 0.05, 0.6])
        assert all(mode.frequency > 0 for mode in identify(values, 0.1, gaps=gaps).modes)


def test_hum_that_is_stronger_than_the_decay_is_left_out():
    time = np.arange(0, 100, 0.02)
    values = decay(time, 0.8, 0.008) + 3 * np.sin(2 * np.pi * 16.7 * time) + noise(time.size, 0.02)
    (mode,) = identify(values, 0.02).modes
    assert (mode.frequency, mode.structural) == pytest.approx((0.8, 0.008), rel=0.02)


@pytest.mark.parametrize("logged", [False, True])
def test_a_rotating_mass_sweep_through_two_modes_is_recognised(logged):
    time = np.arange(0, 450, 0.05)
    rate = 0.4 + time / 300
    drive = np.sin(2 * np.pi * np.cumsum(rate) * 0.05) * rate**2 * (time < 300)
    values = noise(time.size, 0.1, 4)
    for turn, share in ((2 * np.pi * 0.7, 1.0), (2 * np.pi * 1.1, 0.3)):
        values += share * lsim(([1, 0, 0], [1, 0.02 * turn, turn**2]), drive, time)[1]
    found = identify(values, 0.05, drive=drive if logged else None)
    assert found.kind == "sweep"
    assert [mode.frequency for mode in found.modes] == pytest.approx([0.7, 1.1], rel=1e-4)
    assert [mode.damping for mode in found.modes] == pytest.approx([0.01, 0.01], rel=0.025)
