import numpy as np
import pytest
from scipy.integrate import quad

from solver.core.errors import InputError
from solver.core.units import DEGREE
from solver.wind.atmosphere import Atmosphere
from solver.wind.settings import Climate, WindSettings

SIMIU = {"profile": "log", "turbulence": "roughness", "spectrum": "kaimal-simiu"}


def air(hub_height=90.0, **settings):
    return Atmosphere(WindSettings(**settings), hub_height)


@pytest.mark.parametrize(
    ("settings", "deviation"),
    [
        ({"turbulence_class": "B"}, 2.359),
        ({"turbulence_class": "A", "speed": 25}, 3.896),
        ({"turbulence": "extreme", "turbulence_class": "A"}, 0.32 * (0.072 * 8 * 3.5 + 10)),
        ({"turbulence": "extreme", "speed_class": "III"}, 0.28 * (0.072 * 6.75 * 3.5 + 10)),
        ({"turbulence": "storm", "speed": 50}, 5.5),
        ({"turbulence": "intensity", "intensity": 0.2}, 3.0),
        ({"turbulence": "steady"}, 0.0),
    ],
)
def test_turbulence_levels(settings, deviation):
    assert air(**settings).deviations == pytest.approx(deviation * np.array([1, 0.8, 0.5]))


def test_profiles_pass_through_the_hub_speed_and_stay_positive_at_the_ground():
    assert air(shear=0.14).mean_speed([90, 180]) == pytest.approx([15, 15 * 2**0.14])
    logarithmic = air(profile="log", roughness=0.9)
    assert logarithmic.mean_speed([90, 9]) == pytest.approx([15, 7.5])
    assert 0 < logarithmic.mean_speed(0) < 7.5
    assert np.isfinite(air(shear=-0.5).mean_speed(0))


def test_iec_spectra_are_the_standard_formula():
    frequency = np.geomspace(1e-3, 5, 9)
    ratio = np.array([[8.1], [2.7], [0.66]]) * 42 / 15
    sigma = 2.359 * np.array([[1], [0.8], [0.5]])
    expected = 4 * sigma**2 * ratio / (1 + 6 * frequency * ratio) ** (5 / 3)
    assert air().spectra(frequency, 40.0) == pytest.approx(expected)


def test_kaimal_simiu_and_panofsky_spectra_are_the_published_formulas():
    frequency, height = np.geomspace(1e-3, 5, 9), 30.0
    friction = 0.4 * 10 / np.log(65 / 0.02)
    reduced = frequency * height / (friction / 0.4 * np.log(height / 0.02))
    spectra = air(65.0, speed=10, roughness=0.02, **SIMIU).spectra(frequency, height)
    scaled = frequency * spectra / friction**2
    assert scaled[0] == pytest.approx(200 * reduced / (1 + 50 * reduced) ** (5 / 3))
    assert scaled[2] == pytest.approx(6 * reduced / (1 + 4 * reduced) ** 2)


@pytest.mark.parametrize("settings", [{}, SIMIU])
def test_line_variances_are_integrals_of_the_spectrum(settings):
    atmosphere = air(**settings)
    lines = atmosphere.line_variances(1000.0, 20, np.array([50.0]))[:, 0]
    for component in range(3):

        def density(frequency, component=component):
            return atmosphere.spectra(frequency, 50.0)[component]

        assert lines[component, 0] == pytest.approx(quad(density, 0, 0.0015)[0])
        assert lines[component, 9] == pytest.approx(quad(density, 0.0095, 0.0105)[0])
        rest = quad(density, 0.0205, np.inf)[0]
        assert lines[component].sum() + rest == pytest.approx(atmosphere.deviations[component] ** 2)


def test_a_short_record_does_not_take_slow_gusts_for_fast_ones():
    first = air().line_variances(3.0, 1, np.array([90.0]))[0, 0, 0]
    assert first == pytest.approx(quad(lambda f: air().spectra(f, 90)[0], 1 / 6, 0.5)[0], rel=0.01)


def test_coherences_are_the_published_formulas():
    expected = np.exp(-12 * np.hypot(0.1 * 5 / 15, 0.12 * 5 / 340.2))
    assert air().coherence(0.1, 3.0, 90.0, 94.0) == pytest.approx(expected)
    davenport = air(coherence="davenport")
    speeds = davenport.mean_speed([60, 90]).sum()
    assert davenport.coherence(0.05, 0, 60, 90) == pytest.approx(np.exp(-0.1 * 10 * 30 / speeds))
    assert davenport.coherence(0.05, 30, 90, 90) == pytest.approx(np.exp(-0.05 * 16 * 30 / 15))


def test_yaw_turns_the_wind_clockwise_and_upflow_raises_it():
    assert air(yaw_error=90 * DEGREE).rotation[:, 0] == pytest.approx([0, -1, 0])
    assert air(upflow=30 * DEGREE).rotation[:, 0] == pytest.approx([0.75**0.5, 0, 0.5])


def test_weibull_climate():
    climate = Climate(shape=1.708, scale=8.426)
    assert climate.mean == pytest.approx(7.5, abs=0.02)
    assert quad(climate.density, 12, 100)[0] == pytest.approx(climate.exceedance(12.0))


def test_impossible_settings_are_refused():
    with pytest.raises(InputError, match="Roughness length"):
        air(10.0, profile="log", roughness=3)
    with pytest.raises(InputError, match="200\u202f000 time steps"):
        WindSettings(duration=7200, time_step=0.005)
