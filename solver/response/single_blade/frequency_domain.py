"""Standard deviations and extremes from spectra, with every cross term between modes."""

import math
from typing import Any

import numpy as np

from solver.core.arrays import Floats
from solver.response.channels import CHANNELS
from solver.response.results import (
    DIRECTIONS,
    ModeDamping,
    SpanStatistics,
    SpectralChannel,
    SpectralResponse,
)
from solver.response.run import STATIONS, in_blade_axes
from solver.response.single_blade.linear import Linearised
from solver.response.single_blade.model import BladeModel
from solver.response.single_blade.sampled_wind import SampledWind
from solver.response.single_blade.transfer import linear_response, periodic_response

_FINE_SECTORS = 72


def spectral_response(
    model: BladeModel,
    linear: Linearised,
    wind: SampledWind,
    modes: tuple[ModeDamping, ...],
    exposure: float,
    peak_factor: float | None,
) -> SpectralResponse:
    """The statistics of the moments and deflections (docs/theory/loads.md, "In frequency").

    An output with the coefficients c has the variance cᵀ Σ c, where Σ is the covariance of the
    wind's amplitudes, q, q' and q''. Without a fixed `peak_factor`, the extremes are those expected
    in `exposure` seconds.
    """
    stations = np.linspace(0, model.length, STATIONS)
    response = linear_response(model, linear, wind.shapes, stations)
    outputs = _with_blade_axes(response.outputs, model.pitch)
    periodic = _with_blade_axes(periodic_response(model, linear, stations), model.pitch)
    covariances = response.covariances(wind.frequency, wind.covariance, _weights(wind, exposure))
    variances = [np.maximum(((outputs @ each) * outputs).sum(axis=-1), 0) for each in covariances]
    span = _statistics(periodic, variances, exposure, peak_factor)
    places = {f"root_{name}": (0, index, 0) for index, name in enumerate(DIRECTIONS)}
    places |= {f"tip_{name}": (1, index, -1) for index, name in enumerate(DIRECTIONS[:2])}
    rows = np.stack([outputs[place] for place in places.values()])
    spectra = _spectra(response.gains(rows, wind.frequency), wind)
    modal = slice(wind.shapes.shape[-1], wind.shapes.shape[-1] + linear.q.size)
    return SpectralResponse(
        rotor_speed=model.rotor_speed,
        pitch=model.pitch,
        frequency=wind.frequency,
        channels={
            name: _channel(name, {key: at[place] for key, at in span.items()}, periodic[place], psd)
            for (name, place), psd in zip(places.items(), spectra, strict=True)
        },
        position=stations,
        moment=_by_direction(span, 0),
        deflection=_by_direction(span, 1),
        modes=modes,
        modal_covariance=covariances[0, modal, modal],
        **_wind_spectra(model, wind),
    )


def expected_maximum(periodic: Floats, deviation: Floats, crossings: Floats) -> Floats:
    """The expected maximum of a Gaussian process that is added to a periodic mean.

    `periodic` is (..., azimuth). The standard `deviation` σ and the number N of upward `crossings`
    of the mean are (...). With b = (max(periodic) - periodic) / σ, Newton's method finds the level
    x that is crossed once:

        N mean(exp(-(x + b)² / 2)) = 1        maximum = max(periodic) + σ (x + 0.5772 / k)

    k is the mean of x + b, weighted by the crossing rates. With a constant mean, this is
    Davenport's peak factor.
    """
    highest = periodic.max(axis=-1)
    below = (highest[..., None] - periodic) / np.maximum(deviation, 1e-150)[..., None]
    below = np.minimum(below, 1e3)
    # Davenport's factor has its least value, 1.52, at this count; fewer would raise it again.
    least = math.sqrt(np.euler_gamma)
    count = np.maximum(crossings, math.exp(least**2 / 2))
    level = np.sqrt(2 * np.log(count))
    for _ in range(8):
        gaps = level[..., None] + below
        rates = np.exp(-(gaps**2) / 2)
        steepness = (rates * gaps).sum(axis=-1) / rates.sum(axis=-1)
        level = np.maximum(level + np.log(count * rates.mean(axis=-1)) / steepness, least)
    return np.asarray(highest + deviation * (level + np.euler_gamma / steepness))


def _weights(wind: SampledWind, exposure: float) -> Floats:
    """For the whole variance, the part about an exposure's own mean, and the rate's variance.

    Gusts slower than the exposure move its mean up as often as down, and so add nothing to the
    expected maximum.
    """
    frequency = wind.frequency
    return np.stack([np.ones_like(frequency), 1 - np.sinc(frequency * exposure) ** 2, frequency**2])


def _spectra(gains: np.ndarray, wind: SampledWind) -> Floats:
    """(row, frequency), per Hz, from gains (frequency, row, shape)."""
    parts = np.concatenate([gains.real, gains.imag], axis=1)
    squares = np.einsum("frs,frs->rf", parts @ wind.covariance, parts)
    return np.asarray(wind.period * squares.reshape(2, -1, len(gains)).sum(axis=0))


def _with_blade_axes(values: Floats, pitch: float) -> Floats:
    """Extend the second axis from the rotor plane's two directions to all of `DIRECTIONS`."""
    return np.concatenate([values, in_blade_axes(values.swapaxes(0, 1), pitch).swapaxes(0, 1)], 1)


def _statistics(
    periodic: Floats, variances: list[Floats], exposure: float, peak_factor: float | None
) -> dict[str, Floats]:
    variance, within_exposure, of_rate = variances
    mean, std = periodic.mean(axis=-1), np.sqrt(variance + periodic.var(axis=-1))
    if peak_factor is not None:
        most, least = mean + peak_factor * std, mean - peak_factor * std
    else:
        if periodic.shape[-1] > 1:
            harmonics = np.fft.rfft(periodic, norm="forward")[..., :-1]
            periodic = np.fft.irfft(harmonics, _FINE_SECTORS, norm="forward")
        crossings = exposure * np.sqrt(of_rate / (within_exposure + 1e-300))
        most = expected_maximum(periodic, np.sqrt(within_exposure), crossings)
        least = -expected_maximum(-periodic, np.sqrt(within_exposure), crossings)
    return {"mean": mean, "std": std, "max": most, "min": least}


def _by_direction(span: dict[str, Floats], kind: int) -> dict[str, SpanStatistics]:
    return {
        direction: SpanStatistics(**{name: values[kind, index] for name, values in span.items()})
        for index, direction in enumerate(DIRECTIONS)
    }


def _channel(
    name: str, figures: dict[str, float], periodic: Floats, spectrum: Floats
) -> SpectralChannel:
    mean, std = figures["mean"], figures["std"]
    return SpectralChannel(
        label=CHANNELS[name].label,
        unit=CHANNELS[name].unit,
        mean=mean,
        std=std,
        periodic_std=float(periodic.std()),
        peak_factor=(figures["max"] - mean) / std if std > 0 else 0.0,
        extreme=figures["max"],
        least=figures["min"],
        spectrum=np.maximum(spectrum, 0),
    )


def _wind_spectra(model: BladeModel, wind: SampledWind) -> dict[str, Any]:
    node = model.probe_node
    shape, atmosphere = wind.shapes[0, node], model.atmosphere
    through_rotor = (model.axes(model.turn(4))[:, 0] @ atmosphere.rotation) ** 2
    at_hub = atmosphere.spectra(wind.frequency, atmosphere.hub_height)
    return {
        "wind_position": float(model.sections.position[node]),
        "hub_wind_spectrum": through_rotor.mean(axis=0) @ at_hub,
        "sampled_wind_spectrum": wind.period * np.maximum(wind.covariance @ shape @ shape, 0),
    }
