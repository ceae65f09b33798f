"""The counted damage against that of the signal which the blade really saw."""

import numpy as np
import pytest

from solver.fatigue.gauge_models import Gauge
from solver.fatigue.rainflow import count_cycles
from solver.fatigue.running.log_counter import LogCounter

M = 10.0
CASES = [
    (10, 0.5),
    (10, 1.03),
    (16, 0.71),
    (25, 0.37),
    (48, 0.6),
    (64, 0.9),
    (100, 2.1),
    (200, 0.7),
]


def counted(time, *signals, directions=None, cuts=()):
    gauges = [
        Gauge(direction=way, position=5 * at, channels=(f"c{at}",), weights=(1,), zero=(0,))
        for at, way in enumerate(directions or ["flap"] * len(signals))
    ]
    counter = LogCounter(gauges, np.ones(len(gauges)), np.full(len(gauges), M))
    for part, values in zip(
        np.split(time, cuts), np.split(np.column_stack(signals), cuts), strict=True
    ):
        counter.feed(part, values)
    return counter.finish("log", "log")


def damage(log, at=0):
    """In cycles at the target."""
    return log.counts[at].counts @ (log.counts[at].ranges / 2) ** M


def true_damage(motion, duration):
    """By plain rainflow, on samples so close that no peak is missed."""
    cycles = count_cycles(motion(np.arange(0, duration, 0.002)))
    return cycles.counts @ (cycles.ranges / 2) ** M


def kinds(log):
    return {event.kind for event in log.events}


def motions(frequency, rng):
    phase = rng.uniform(0, 7)

    def sine(t):
        return np.sin(2 * np.pi * frequency * t + phase)

    def harmonics(t):
        turn = 2 * np.pi * frequency * t + phase
        return np.sin(turn) + 0.06 * np.sin(2 * turn + 1) + 0.05 * np.sin(3 * turn + phase)

    return {
        "steady": sine,
        "harmonics": harmonics,
        "ramps and a stop": lambda t: (
            sine(t) * np.interp(t, [0, 40, 170, 190, 250, 280], [0, 1, 1, 0, 0, 1])
        ),
        "hunting": lambda t: sine(t) * (1 + 0.06 * np.sin(2 * np.pi * t / 7)),
        "overload": lambda t: (
            sine(t) * np.interp((t - 150) * frequency, [0, 1, 25, 26], [1, 1.4, 1.4, 1])
        ),
    }


@pytest.mark.parametrize(("rate", "frequency"), CASES)
def test_noise_and_hum_change_the_damage_by_under_three_per_cent(rate, frequency):
    rng, time = np.random.default_rng(rate), np.arange(0, 400, 1 / rate)
    for name, motion in motions(frequency, rng).items():
        clean, truth = motion(time), true_damage(motion, 400)
        mains = rng.choice([50, 60]) + rng.uniform(-0.05, 0.05)
        hum = 0.04 * np.sin(2 * np.pi * mains * time + rng.uniform(0, 7))
        noise = rng.normal(0, 0.03, time.size)
        for added, tolerance in ((0, 0.01), (noise + hum, 0.03)):
            log = counted(time, clean + added + 3)
            assert damage(log) == pytest.approx(truth, rel=tolerance), name
            assert kinds(log) == {"overload": {"overload"}, "ramps and a stop": {"pause"}}.get(
                name, set()
            )
            assert log.counts[0].frequency == pytest.approx(frequency, rel=2e-3)


@pytest.mark.parametrize("tone", [0.07, 1.37, 1.65, 2.75, 7.3, 16.7, 25.0])
def test_a_weak_tone_of_any_frequency_is_hum(tone):
    time = np.arange(0, 200, 0.02)
    wave = np.sin(2 * np.pi * 0.6 * time)
    log = counted(time, wave + 0.04 * np.cos(2 * np.pi * tone * time))
    assert damage(log) == pytest.approx(119.5, rel=0.01)
    assert log.counts[0].hum == pytest.approx(0.04, rel=0.15)
    assert log.counts[0].hum_frequency == pytest.approx(tone, abs=0.02)


@pytest.mark.parametrize("ratio", [1.0, 1.63, 2.0])
@pytest.mark.parametrize("cross", [0.05, 0.3])
def test_a_biaxial_test_keeps_its_cross_moments(ratio, cross):
    def flap(t):
        return np.sin(np.pi * t) + cross * np.sin(np.pi * ratio * t + 1)

    def edge(t):
        return np.sin(np.pi * ratio * t + 1) - cross * np.sin(np.pi * t)

    time, rng = np.arange(0, 400, 0.04), np.random.default_rng(1)
    signals = (each(time) + rng.normal(0, 0.03, time.size) for each in (flap, edge))
    log = counted(time, *signals, directions=["flap", "edge"])
    assert [damage(log, 0), damage(log, 1)] == pytest.approx(
        [true_damage(m, 400) for m in (flap, edge)], rel=0.03
    )
    assert [each.test_cycles for each in log.counts] == pytest.approx([200, 200 * ratio], abs=0.5)
    assert kinds(log) == set()


@pytest.mark.parametrize(("rate", "frequency"), CASES)
def test_spikes_jumps_drift_and_dropped_rows_earn_no_damage(rate, frequency):
    rng, time = np.random.default_rng(rate), np.arange(0, 300, 1 / rate)
    signal = np.sin(2 * np.pi * frequency * time) + rng.normal(0, 0.01, time.size)
    for start in rng.permutation(np.arange(10, 290, 20))[:8] * rate + rng.integers(0, rate, 8):
        width = rng.integers(1, max(int(0.15 * rate / frequency), 1) + 1)
        signal[start : start + width] += rng.choice([-1, 1]) * rng.choice([0.7, 2, 6, 1e4])
    signal += 0.9 * (time > 121.3) + time / 200
    kept = rng.uniform(size=time.size) > 0.002
    log = counted(time[kept], signal[kept])
    assert damage(log) == pytest.approx(300 * frequency, rel=0.015)
    assert kinds(log) == {"spike", "zero jump", "missing"}
    assert np.ptp(log.counts[0].means) > 1.5


@pytest.mark.parametrize("cycles", [0.5, 1, 12])
def test_an_overload_is_real_only_if_the_neighbours_see_it(cycles):
    def motion(t):
        return np.sin(np.pi * t) * np.where((t > 100) & (t < 100 + 2 * cycles), 1.6, 1)

    time = np.arange(0, 300, 0.02)
    steady, overloaded = np.sin(np.pi * time), motion(time)
    for log in (counted(time, overloaded), counted(time, overloaded, overloaded, overloaded)):
        assert damage(log) == pytest.approx(true_damage(motion, 300), rel=0.03)
        assert kinds(log) == {"overload"}
    alone = counted(time, steady, overloaded, steady)
    assert damage(alone, 1) == pytest.approx(149.5, rel=0.01)
    (event,) = alone.events
    assert (event.kind, event.place) == ("disturbance", ("flap", 5))
    assert event.doubt == pytest.approx(true_damage(motion, 300) - 149.5, rel=0.05)


@pytest.mark.parametrize(("rate", "frequency"), CASES[1:])
@pytest.mark.parametrize(("low", "high"), [(-1, 1), (-9, 0.95)])
def test_clipping_is_named_with_the_true_amplitude(rate, frequency, low, high):
    time = np.arange(0, 200, 1 / rate)
    signal = 1.2 * np.sin(2 * np.pi * frequency * time) + np.random.default_rng(0).normal(
        0, 0.005, time.size
    )
    log = counted(time, signal.clip(low, high))
    (event,) = (each for each in log.events if each.kind == "clipping")
    assert event.size == pytest.approx(1.2, rel=0.03)
    assert damage(log) + event.doubt == pytest.approx(200 * frequency * 1.2**M, rel=0.25)


def test_clipping_is_found_under_the_converter_s_noise():
    time = np.arange(0, 200, 0.01)
    signal = (1.2 * np.sin(4 * time)).clip(-1, 1) + np.random.default_rng(0).normal(
        0, 0.005, time.size
    )
    assert kinds(counted(time, signal)) == {"clipping"}


@pytest.mark.parametrize("rate", [10, 20, 200])
def test_coarse_numbers_and_round_tops_are_not_clipping(rate):
    time = np.arange(0.5 / rate, 200, 1 / rate)
    wave, noise = np.cos(2 * np.pi * time), np.random.default_rng(0).normal(0, 0.01, time.size)
    for signal in (wave.round(2), wave - 0.05 * np.cos(6 * np.pi * time) + noise):
        assert kinds(counted(time, signal)) == set()


def test_blocks_of_any_size_count_alike():
    rng, time = np.random.default_rng(0), np.arange(0, 2500, 0.1)
    signal = np.sin(3.3 * time) * (np.abs(time - 900) > 50) + rng.normal(0, 0.03, time.size)
    whole = counted(time, signal)
    for cuts in ([1, 2, 333, 334, 9000], np.sort(rng.choice(time.size, 200, replace=False))):
        split = counted(time, signal, cuts=cuts)
        assert damage(split) == pytest.approx(damage(whole), rel=1e-6)
        assert split.counts[0].history == pytest.approx(whole.counts[0].history, rel=1e-5)


def test_a_change_of_sample_rate_is_no_gap():
    time = np.r_[np.arange(0, 200, 0.02), np.arange(200, 400, 0.1)]
    log = counted(time, np.sin(np.pi * time), cuts=[10_000])
    assert (damage(log), kinds(log)) == (pytest.approx(199.5, rel=0.005), set())


def test_a_burst_of_noise_and_a_dropout_earn_no_damage_but_a_blow_does():
    def struck(t):
        ringing = 0.6 * (t > 100) * np.exp(-np.abs(t - 100) / 3) * np.sin(21 * (t - 100))
        return np.sin(np.pi * t) + ringing

    time, rng = np.arange(0, 200, 0.04), np.random.default_rng(0)
    wave, during = np.sin(np.pi * time) + rng.normal(0, 0.01, time.size), np.abs(time - 99) < 1.3
    for faulty in (wave + during * rng.normal(0, 1, time.size), np.where(during, 0, wave + 3)):
        log = counted(time, faulty)
        assert damage(log) == pytest.approx(98.5, rel=0.02)
        assert kinds(log) <= {"spike", "missing"}
    assert damage(counted(time, struck(time))) == pytest.approx(true_damage(struck, 200), rel=0.03)


@pytest.mark.parametrize("seconds", [3, 10])
def test_a_logger_that_records_in_bursts_is_credited_with_those_alone(seconds):
    time = np.arange(0, 300, 0.04)
    time = time[time % 20 < seconds]
    log = counted(time, np.sin(2 * np.pi * 0.61 * time))
    assert log.counts[0].test_cycles == pytest.approx(15 * seconds * 0.61, rel=0.03)
    assert 0.7 < damage(log) / (15 * seconds * 0.61) < 1.03
