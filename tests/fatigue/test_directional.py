import numpy as np
import pytest
import rainflow

from solver.fatigue.directional import ANGLES, DirectionalLoads
from solver.fatigue.directional_counting import (
    DirectionalCounter,
    count_directions,
    periodic_amplitude,
)


def plain_amplitude(signal, exponent, cycles):
    damage = sum(n * (size / 2) ** exponent for size, n in rainflow.count_cycles(signal))
    return (damage / cycles) ** (1 / exponent)


@pytest.fixture(scope="module")
def moments():
    noise = np.random.default_rng(3).normal(size=(2, 3000))
    smooth = [np.convolve(each, np.hanning(15), "same") for each in noise]
    return 1e6 * np.array([smooth[0] + 9, 0.4 * smooth[0] + 0.6 * smooth[1]])


@pytest.fixture(scope="module")
def loads(moments):
    return DirectionalLoads(position=[0], ranges=count_directions(moments[:, None]))


@pytest.mark.parametrize(
    ("exponent", "tolerance"), [(1, 1e-6), (10, 1e-6), (30, 1e-6), (3.5, 1e-3), (12.3, 1e-4)]
)
def test_each_direction_equals_another_rainflow_counter(moments, loads, exponent, tolerance):
    signals = np.outer(np.cos(ANGLES), moments[0]) + np.outer(np.sin(ANGLES), moments[1])
    expected = [plain_amplitude(each, exponent, 500) for each in signals]
    found = loads.equivalent_amplitude(ANGLES, np.full(12, exponent), 500)
    assert found[0] == pytest.approx(expected, rel=tolerance)


def test_between_the_counted_directions_it_is_within_two_per_cent(moments, loads):
    """A record this short is the hard case: a few cycles do the damage, each its own way."""
    angles = ANGLES + np.radians(7.5)
    signals = np.outer(np.cos(angles), moments[0]) + np.outer(np.sin(angles), moments[1])
    found = loads.equivalent_amplitude(angles, np.full(12, 10), 500)
    assert found[0] == pytest.approx([plain_amplitude(s, 10, 500) for s in signals], rel=0.02)


def test_pieces_count_as_the_whole(moments, loads):
    counter = DirectionalCounter()
    for piece in np.split(moments, [1, 1, 700, 701, 2999], axis=1):
        counter.feed(piece)
    assert counter.ranges() == pytest.approx(loads.ranges[0], rel=1e-6)


def test_damage_adds_up(loads):
    still = loads.replace(ranges=0 * loads.ranges)
    total = DirectionalLoads.summed([loads, still, loads], [1000, 5, 24])
    assert total.ranges[..., 9] == pytest.approx(2 * loads.ranges[..., 9], rel=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_a_period_does_the_damage_of_its_share_of_a_long_run(seed):
    first, second, phase = np.random.default_rng(seed).uniform(0.2, 3, 3)
    time = np.arange(90) / 90 * 2 * np.pi
    period = first * np.cos(time) + second * np.cos(2 * time + phase)
    expected = plain_amplitude(np.tile(period, 200), 4, 200)
    assert periodic_amplitude(period, 4) == pytest.approx(expected, rel=2e-3)
