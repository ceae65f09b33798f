import numpy as np
import pytest

from solver.core.errors import SolveError
from solver.fatigue.cycles import Cycles, join_cycles
from solver.fatigue.rainflow import RainflowCounter, count_cycles, equivalent_range

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def in_pieces(signal, cuts):
    counter, parts = RainflowCounter(), []
    for piece in np.split(np.asarray(signal, dtype=float), cuts):
        parts.append(counter.feed(piece))
        counter.residue()  # Looking must not disturb the count.
    return join_cycles([*parts, counter.residue()])


def test_the_standard_s_example():
    cycles = count_cycles(ASTM)
    by_range = {size: cycles.counts[cycles.ranges == size].sum() for size in cycles.ranges}
    assert by_range == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}


@pytest.mark.parametrize("signal", [[], [3.0], [2.0] * 50])
def test_a_flat_signal_has_no_cycles(signal):
    assert count_cycles(signal).counts.size == 0
    assert equivalent_range(signal, 10, 600) == 0


def test_a_ramp_is_half_a_cycle():
    assert np.array_equal(count_cycles([1, 1, 2, 4, 4]), [[3], [2.5], [0.5]])


def test_every_split_gives_the_same_cycles():
    signal = np.random.default_rng(1).integers(-3, 4, 60)
    whole = count_cycles(signal)
    for first in range(signal.size + 1):
        assert np.array_equal(in_pieces(signal, [first, first + 1]), whole)
    assert np.array_equal(in_pieces(signal, np.arange(signal.size)), whole)


def test_random_splits_of_a_long_signal_give_the_same_cycles():
    rng = np.random.default_rng(2)
    signal = np.cumsum(rng.normal(size=30_000)).round(1)
    for _ in range(10):
        cuts = np.sort(rng.integers(0, signal.size, 12))
        assert np.array_equal(in_pieces(signal, cuts), count_cycles(signal))


def test_a_decaying_signal_is_all_residue():
    signal = (-1.0) ** np.arange(10_000) * np.arange(10_000, 0, -1)
    assert np.array_equal(count_cycles(signal).counts, np.full(9999, 0.5))


def test_a_steep_slope_on_large_loads_does_not_overflow():
    assert equivalent_range([0, 1e12, 0], 50, 1) == pytest.approx(1e12)


def test_a_value_that_is_not_finite_is_refused():
    with pytest.raises(SolveError):
        count_cycles([0, np.nan, 1])


def test_condensing_keeps_count_damage_and_mean():
    rng = np.random.default_rng(3)
    cycles = Cycles(rng.rayleigh(size=50_000), rng.normal(5, 1, 50_000), rng.random(50_000))
    few = cycles.condensed(10)
    assert few.ranges.size < 4200
    assert few.counts.sum() == pytest.approx(cycles.counts.sum())
    assert few.damaging_mean(10) == pytest.approx(cycles.damaging_mean(10), rel=1e-12)
    for exponent, tolerance in ((10, 1e-12), (4, 3e-4), (14, 3e-4)):
        exact = cycles.equivalent_range(exponent, 1e6)
        assert few.equivalent_range(exponent, 1e6) == pytest.approx(exact, rel=tolerance)
