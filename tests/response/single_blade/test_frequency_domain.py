import math

import numpy as np
import pytest

from solver.core.errors import SolveError
from solver.response.single_blade.frequency_domain import expected_maximum
from solver.studies.reliability.sampler import response_sampler
from solver.studies.response.simulate import simulate, simulate_run
from solver.studies.response.spectral import spectral
from solver.studies.wind.field import project_atmosphere
from tests.response.blades import GALLOPING, LENGTH, LINE_LOAD, WIND, nrel, plank

PUBLISHED_WIND = {
    "wind.profile": "log",
    "wind.turbulence": "roughness",
    "wind.spectrum": "kaimal-simiu",
    "wind.coherence": "davenport",
}


def test_a_stiff_blade_in_coherent_gusts_follows_them():
    gusts = {"wind.turbulence": "intensity", "wind.intensity": 0.05, "wind.duration": 660.0}
    coherent = {"wind.coherence": "davenport", "wind.lateral_decay": 0.1}
    stiff = {"blade.flap_stiffness": [4e10] * 2, "blade.edge_stiffness": [8e10] * 2}
    project = plank(gusts | coherent | stiff)
    root = spectral(project).channels["root_out_of_plane"]
    moment, atmosphere = LINE_LOAD * LENGTH**2 / 2, project_atmosphere(project)
    resolved = math.sqrt((0.05 * WIND) ** 2 - atmosphere.variance_above(2.5, 50.0)[0])
    assert root.std == pytest.approx(2 * moment * resolved / WIND, rel=5e-3)
    assert root.mean == pytest.approx(moment * (1 + 0.05**2), rel=1e-3)


def test_a_steady_wind_leaves_the_periodic_response_of_the_time_march():
    project = nrel({"wind.turbulence": "steady", "wind.duration": 100 + 8 * 60 / 12.1})
    marched = simulate(project.updated({"response.settling_time": 100.0}))
    channels = spectral(project).channels
    assert len(channels) == 6
    for name, channel in channels.items():
        other = marched.channels[name]
        assert channel.periodic_std == pytest.approx(channel.std)
        assert channel.std == pytest.approx(other.std, rel=0.02), name
        found, expected = (channel.mean, channel.extreme), (other.mean, other.max)
        assert found == pytest.approx(expected, abs=0.04 * other.std), name


@pytest.mark.parametrize("wind", [{}, PUBLISHED_WIND], ids=["iec", "kaimal-simiu"])
def test_spectra_fields_and_samples_agree(wind):
    # Fixed amplitudes spare the hundreds of runs that Gaussian ones need to settle the variance.
    project = nrel(wind | {"wind.coefficients": "phases", "response.runs": 16})
    runs = [simulate_run(project, run) for run in range(16)]
    result, sampler = spectral(project), response_sampler(project, "moment")
    for name, histories in (("moment", result.moment), ("deflection", result.deflection)):
        marched = np.mean([getattr(run, name).std(axis=-1) for run in runs], axis=0)
        for direction, std in zip(("out_of_plane", "in_plane"), marched, strict=True):
            assert histories[direction].std[1:-2] == pytest.approx(std[1:-2], rel=0.03)
    root = np.array([run.moment[0, 0] for run in runs])
    normals = np.random.default_rng(0).standard_normal((64, sampler.dimension), np.float32)
    sampled = sampler.histories(normals)[:, sampler.time >= 60].astype(float)
    assert result.channels["root_out_of_plane"].std == pytest.approx(root.std(1).mean(), rel=0.03)
    assert sampled.mean() == pytest.approx(root.mean(), rel=0.01)
    assert sampled.std() == pytest.approx(root.std(), rel=0.04)
    assert band_deviations(sampled) == pytest.approx(band_deviations(root), rel=0.04)


def band_deviations(histories):
    """Round 1P, 2P, and the first modes, from ten-minute histories."""
    power = (np.abs(np.fft.rfft(histories, norm="forward")) ** 2).mean(axis=0)
    return np.sqrt(np.add.reduceat(power, [60, 180, 300, 900])[:3])


def test_turning_moves_the_winds_variance_to_1p_and_2p():
    result = spectral(nrel({"wind.grid_points": 15}))
    turns = result.frequency / (12.1 / 60)

    def at(spectrum, harmonic):
        return spectrum[np.abs(turns - harmonic) < 0.05].mean()

    for harmonic in (1, 2):
        for spectrum in result.sampled_wind_spectrum, result.channels["root_out_of_plane"].spectrum:
            assert at(spectrum, harmonic) > 4 * at(spectrum, harmonic - 0.5)
    assert at(result.sampled_wind_spectrum, 0.2) < at(result.hub_wind_spectrum, 0.2)
    total = result.sampled_wind_spectrum.sum() / result.hub_wind_spectrum.sum()
    assert 0.85 < total < 1.1


def test_the_modal_covariance_with_its_cross_terms_gives_the_deflection():
    project = nrel()
    result, model = spectral(project), response_sampler(project, "tip").model
    tip = model.structure.deflections(np.array([61.5]))[0, 0]
    channel = result.channels["tip_out_of_plane"]
    variance = channel.std**2 - channel.periodic_std**2
    assert tip @ result.modal_covariance @ tip == pytest.approx(variance)
    assert channel.spectrum.sum() * result.frequency[0] == pytest.approx(variance, rel=1e-4)
    assert abs(tip**2 @ np.diag(result.modal_covariance) / variance - 1) > 0.03


def test_extremes_by_davenports_factor_or_a_fixed_one():
    root = math.sqrt(2 * math.log(200))
    found = expected_maximum(np.array([[5.0]]), np.array([2.0]), np.array([200.0]))
    assert found == pytest.approx(5 + 2 * (root + 0.5772157 / root))
    fixed = spectral(nrel({"response.peak_factor": 3.0})).channels["root_out_of_plane"]
    assert fixed.extreme == pytest.approx(fixed.mean + 3 * fixed.std)
    parked = {"operation.mode": "parked", "operation.pitch": 0.0, "response.settling_time": 0.0}
    brief, long = (
        spectral(nrel(parked | {"wind.duration": duration})).channels["root_out_of_plane"]
        for duration in (3.0, 600.0)
    )
    assert brief.std == long.std
    assert 0 < brief.peak_factor < 1 < 3 < long.peak_factor < 3.6


def test_the_expected_maximum_over_a_periodic_mean_matches_simulated_noise():
    time = np.arange(6000) / 10
    coefficients = np.zeros((300, 3001), complex)
    coefficients[:, 1:601] = np.random.default_rng(3).normal(size=(300, 600, 2)) @ [1, 1j]
    noise = np.fft.irfft(coefficients)
    peaks = (noise / noise.std() + 2 * np.cos(1.267 * time)).max(axis=1)
    mean = 2 * np.cos(np.arange(72) * math.pi / 36)
    found = expected_maximum(mean[None], np.ones(1), np.array([600 / math.sqrt(3)]))
    assert found == pytest.approx(peaks.mean(), rel=0.02)


def test_an_unstable_blade_has_no_spectrum():
    with pytest.raises(SolveError, match=r"instability: the flap 1 mode .* negative"):
        spectral(nrel(GALLOPING))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"operation.mode": "controlled"}, "holds the rotor speed"),
        ({"operation.rotor_speed": 0.05, "operation.pitch": 1.5}, "strongly nonlinear"),
        (GALLOPING | {"wind.yaw_error": 1.57, "operation.azimuth": 1.57}, "of the wind direction"),
    ],
)
def test_cases_outside_its_scope_are_flagged(changes, words):
    assert words in " ".join(spectral(nrel(changes)).warnings)
