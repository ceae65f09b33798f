import numpy as np
import pytest

from solver.core.errors import InputError
from solver.core.units import GRAVITY
from solver.offshore.sea import Sea, WaveRecord
from solver.offshore.waves import (
    current,
    jonswap,
    kinematics,
    peak_shape,
    wave_number,
    wave_train,
    wave_warnings,
)


def elevation(sea, duration, seed=1):
    train = wave_train(sea, duration, np.random.default_rng(seed))
    history = train.history(1.0, duration)
    return train.time_step * np.arange(history.size), history


@pytest.mark.parametrize("depth", [5, 50, 6000])
def test_wave_numbers_solve_the_dispersion_relation(depth):
    frequency = np.geomspace(1e-3, 13, 200)
    k = wave_number(frequency, depth)
    assert GRAVITY * k * np.tanh(k * depth) == pytest.approx(frequency**2, rel=1e-10)


@pytest.mark.parametrize("gamma", [1, 3.3, 7])
def test_the_spectrum_has_the_height_and_the_peak_asked_for(gamma):
    frequency = np.linspace(0.05, 12, 24_000)
    spectrum = jonswap(frequency, Sea(height=4, period=8, peak_shape=gamma))
    assert 4 * np.sqrt(np.trapezoid(spectrum, frequency)) == pytest.approx(4, rel=0.01)
    assert 2 * np.pi / frequency[spectrum.argmax()] == pytest.approx(8, rel=1e-3)


def test_the_peak_shape_follows_the_steepness():
    assert peak_shape(Sea(height=6, period=10)) == pytest.approx(2.87, abs=0.005)
    assert peak_shape(Sea(height=9, period=10)) == 5
    assert peak_shape(Sea(height=0, period=10)) == 1


def test_an_irregular_sea_has_its_height_and_follows_the_seed():
    sea = Sea(height=5, period=9)
    _, first = elevation(sea, 600)
    assert 4 * first[:6000].std() == pytest.approx(5, rel=1e-9)
    assert np.array_equal(first, elevation(sea, 600)[1])
    assert abs(np.corrcoef(first, elevation(sea, 600, seed=2)[1])[0, 1]) < 0.4


def test_a_regular_wave_is_a_cosine_of_any_period():
    time, history = elevation(Sea(waves="regular", height=3, period=7.33), 100)
    assert time[-1] > 100
    assert history == pytest.approx(1.5 * np.cos(2 * np.pi * time / 7.33), abs=1e-9)


def test_still_water_is_flat():
    assert not elevation(Sea(waves="still"), 50)[1].any()


@pytest.mark.parametrize("step", [0.02, 0.1, 0.5])
def test_a_record_that_does_not_repeat_is_reproduced_with_its_slope(step):
    time = np.arange(0, 200 + step / 2, step)
    record = WaveRecord(time_step=step, elevation=np.sin(0.61 * time + 1))
    train = wave_train(Sea(waves="recorded", record=record), 200, np.random.default_rng())
    time = train.time_step * np.arange(train.count(200) - 3)
    expected = np.sin(0.61 * time + 1) - record.elevation.mean()
    assert train.history(1.0, 200)[:-3] == pytest.approx(expected, abs=0.01)
    slope = train.history(1j * train.frequency, 200)[:-3]
    # At its first sample a record has a slope on one side only.
    assert slope[1:] == pytest.approx(0.61 * np.cos(0.61 * time[1:] + 1), abs=0.02)


def test_a_missing_short_or_misscaled_record_is_refused():
    with pytest.raises(InputError, match="no record"):
        elevation(Sea(waves="recorded"), 100)
    record = WaveRecord(name="buoy.csv", time_step=0.5, elevation=np.zeros(101))
    with pytest.raises(InputError, match=r"buoy.csv.*lasts 50 s, but the run lasts 100 s"):
        elevation(Sea(waves="recorded", record=record), 100)
    with pytest.raises(InputError, match="check the unit"):
        WaveRecord(time_step=0.5, elevation=300 * np.sin(np.arange(100)))


def test_the_flow_meets_the_surface_the_seabed_and_eulers_equation():
    sea, frequency, nudge = Sea(depth=40, heading=0.7), np.array([0.3, 0.9]), 1e-4
    velocity, pressure = kinematics(frequency, np.array([[0, 0, 0], [3, 4, -40.0]]), sea)
    assert velocity[0, 2] == pytest.approx(1j * frequency)
    assert pressure[0] == pytest.approx(sea.density * GRAVITY)
    assert velocity[1, 2] == pytest.approx(0, abs=1e-12)
    point = np.array([[12.0, -5.0, -9.0]])
    ahead, behind = (kinematics(frequency, point + way * nudge * np.eye(3), sea) for way in (1, -1))
    acceleration = 1j * frequency * kinematics(frequency, point, sea)[0][0]
    assert -(ahead[1] - behind[1]) / (2 * nudge * sea.density) == pytest.approx(acceleration)


def test_the_current_follows_its_profile_and_heading():
    flow = current(np.array([0.0, -160, -320]), Sea(current=2, current_heading=np.pi / 2))
    assert flow[:, 1] == pytest.approx([2, 2 * 0.5 ** (1 / 7), 0])
    assert flow[:, 0] == pytest.approx(0, abs=1e-12)


def test_breaking_waves_are_warned_of():
    assert not wave_warnings(Sea(height=6, period=10))
    assert "break" in wave_warnings(Sea(waves="regular", height=6, period=4))[0]
