import numpy as np
from scipy.special import ndtr

from solver.core.normals import fill_normals, key_of


def normals(key, size):
    values = np.empty(size, np.float32)
    fill_normals(key, values)
    return values.astype(float)


def test_the_distribution_is_standard_normal_into_the_tails():
    values = np.sort(normals(key_of(1), 2_000_000))
    levels = np.linspace(-4.5, 4.5, 37)
    expected = ndtr(levels)
    error = np.searchsorted(values, levels) / values.size - expected
    assert np.all(abs(error) < 4 * np.sqrt(expected * (1 - expected) / values.size))


def test_neighbours_and_neighbouring_keys_are_unrelated():
    first, second = normals(7, 400_000), normals(8, 400_000)
    for a, b in ((first, second), (first[1:], first[:-1]), (first[2:], first[:-2])):
        assert abs(np.corrcoef(a, b)[0, 1]) < 4 / np.sqrt(a.size)
        assert abs(np.corrcoef(a**2, b**2)[0, 1]) < 4 / np.sqrt(a.size)


def test_the_series_match_box_muller_in_double_precision():
    bits = np.uint64(key_of(3)) + np.arange(5000, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    radius = np.sqrt(-2 * np.log(((bits >> np.uint64(33)) + 0.5) / 2**31))
    plain = radius * np.exp(2j * np.pi * (bits & np.uint64(2**32 - 1)) / 2**32)
    assert np.allclose(normals(key_of(3), 10_000), plain.view(float), atol=2e-5)


def test_a_shorter_draw_is_the_start_of_a_longer_one():
    assert np.allclose(normals(5, 101), normals(5, 200)[:101], atol=1e-6)
