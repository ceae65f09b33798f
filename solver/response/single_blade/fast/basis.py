"""A reduced basis: the fewest normal variables that reproduce the blade's response to the wind."""

from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.response.single_blade.linear import Linearised
from solver.response.single_blade.model import BladeModel
from solver.response.single_blade.sampled_wind import SampledWind
from solver.response.single_blade.transfer import linear_response, periodic_response

LOSS = 3e-3
"""The variances left out, as shares of their own totals, add up to this."""

_OUTPUT_STATIONS = np.array([0.0, 0.5, 0.8, 1.0])
_WIND_WEIGHT = 0.05


@dataclass(frozen=True)
class Basis:
    """A complex normal c adds Re(`weights` c exp(i w t)) to the amplitudes of the wind's shapes.

    Its real and imaginary parts are standard normals, and w is that of its `harmonic`.
    """

    harmonic: Ints
    weights: Floats


def reduced_basis(model: BladeModel, linear: Linearised, wind: SampledWind) -> Basis:
    """Factor each harmonic's covariance S along the directions that affect the response most.

    With S = L Lᵀ, the weights are L v for the eigenvectors v of Re(Lᵀ Gᴴ G L) + 0.05 Lᵀ D L. G
    holds the transfer functions of six moments and two tip deflections, each divided by its
    standard deviation. D holds the shapes' shares of the wind itself, which drives the nonlinear
    response. The smallest eigenvalues are dropped, up to a sum of `LOSS`. See docs/theory/loads.md,
    "Fast samples".
    """
    stations = _OUTPUT_STATIONS * model.length
    response = linear_response(model, linear, wind.shapes, stations)
    periodic = periodic_response(model, linear, stations).var(axis=-1)
    outputs = np.vstack([*response.outputs[0, :, :-1], response.outputs[1, :, -1]])
    periodic = np.hstack([*periodic[0, :, :-1], periodic[1, :, -1]])
    root = _factor(wind.covariance)
    gains = response.gains(outputs, wind.frequency) @ root
    gains /= np.sqrt((np.abs(gains) ** 2).sum(axis=(0, 2)) + periodic)[:, None]
    gusts = np.sqrt(wind.shares)[:, None] * root
    sensitivity = (gains.conj().mT @ gains).real + _WIND_WEIGHT * gusts.mT @ gusts
    values, vectors = np.linalg.eigh(sensitivity)
    rising = np.sort(values, axis=None)
    least = rising[np.searchsorted(np.cumsum(rising[:-1]), LOSS)]
    line, rank = np.nonzero(values[:, ::-1] >= least)
    weights = (root @ vectors[..., ::-1])[line, :, rank]
    # An eigenvector's sign is arbitrary, and may differ between computers.
    leading = np.take_along_axis(weights, np.abs(weights).argmax(axis=1)[:, None], axis=1)
    return Basis(harmonic=line.astype(np.int64) + 1, weights=weights * np.sign(leading))


def _factor(covariance: Floats) -> Floats:
    """Interpolation can leave a covariance slightly indefinite."""
    floor = 1e-9 * np.trace(covariance, axis1=1, axis2=2)[:, None, None] + 1e-30
    try:
        return np.asarray(np.linalg.cholesky(covariance + floor * np.eye(covariance.shape[1])))
    except np.linalg.LinAlgError:
        values, vectors = np.linalg.eigh(covariance)
        return np.asarray(vectors * np.sqrt(np.maximum(values, 0))[:, None])
