"""The turbulence at one blade, as a few shapes along its span and their cross-spectra.

It is the wind of a synthesised field, interpolated between grid points as in the time domain. Each
harmonic m of the blade's path round the grid moves the fixed spectrum by m times the rotor's
frequency, and their sum is the rotationally sampled spectrum.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from solver.core.arrays import Floats
from solver.response.single_blade.linear import Linearised
from solver.response.single_blade.model import BladeModel
from solver.wind.synthesis import WindGrid

FINEST_GRID = 31
"""A finer grid changes the loads by too little to justify its cost."""

_SECTORS = 64
_HARMONICS = 20
_KNOTS = 18
_MAX_SHAPES = 16
_INCOHERENT = 1e-4
_VARIANCE_FLOOR = 1e-18
"""A floor under the variances, so that a steady wind still has shapes."""


@dataclass(frozen=True)
class SampledWind:
    """The turbulence at the nodes is `shapes` (direction, node, shape) times their amplitudes.

    `shares` are the shapes' parts of the variance, with each node weighted by its effect.
    `covariance` is (line, shape, shape), of the amplitudes' harmonics at `frequency`, over a whole
    revolution. `by_azimuth` is their total covariance at each of the model's `turn`s.
    """

    period: float
    frequency: Floats
    shapes: Floats
    shares: Floats
    covariance: Floats
    by_azimuth: Floats

    def shapes_by_azimuth(self, sectors: int) -> Floats:
        """(azimuth, direction, node, shape), which give the wind its covariance at each azimuth.

        It differs between the top and the bottom of the rotor, and with the blade upright or level.
        """
        harmonics = np.fft.rfft(self.by_azimuth, axis=0, norm="forward")[:3]
        if len(harmonics) == 1:
            return self.shapes[None]
        smooth = np.fft.irfft(harmonics, sectors, axis=0, norm="forward")
        root = _matrix_root(harmonics[0].real)
        inverse = np.linalg.inv(root)
        # The optimal-transport map between the two covariances, which changes the samples least.
        stretch = inverse @ _matrix_root(root @ smooth @ root) @ inverse
        return np.asarray(self.shapes @ stretch[:, None])


def sampled_wind(
    model: BladeModel, linear: Linearised, grid: WindGrid, period: float, lines: int, loss: float
) -> SampledWind:
    """The rotationally sampled turbulence at the first `lines` harmonics of `period` seconds.

        S_blade(f) = Σ_m C_m S(f - m Ω / 2π) C_mᴴ,    |m| ≤ 20

    S is the grid's cross-spectrum, and C_m are the Fourier coefficients over a revolution of the
    weights that give the shapes' amplitudes (docs/theory/loads.md). The shapes are principal
    components, and leave out a share `loss` of the weighted variance.
    """
    grid = WindGrid(min(grid.points, FINEST_GRID), grid.half_width, grid.hub_height)
    azimuth = model.turn(_SECTORS)
    field = _GridField(model, grid, azimuth, period)
    directions = _section_directions(model, linear, azimuth)
    slow, importance = field.slow_covariances()[:, None], _importance(model, linear)
    at_nodes = _node_covariance(slow, field.weights[::4], directions[:, ::4])
    shapes, amplitudes = _principal_shapes(at_nodes, importance, loss)
    variances = importance**2 @ shapes**2
    by_direction = amplitudes.reshape(-1, *directions.shape[2:])
    readings = np.einsum("sdn,cadn->casn", by_direction, directions) @ field.weights
    return SampledWind(
        period=period,
        frequency=np.arange(1, lines + 1) / period,
        shapes=shapes.reshape(*directions.shape[2:], -1),
        shares=variances / variances.sum(),
        covariance=field.shifted(field.cross_spectra(readings), lines),
        by_azimuth=(readings @ slow @ readings.mT).sum(axis=0),
    )


def alignment_warnings(model: BladeModel) -> tuple[str, ...]:
    """The sampled wind leaves out the time that a gust takes to travel from one node to another."""
    downwind = model.axes(model.turn(_SECTORS))[:, 2] @ model.atmosphere.rotation[:, 0]
    if np.abs(downwind).max() < math.sqrt(0.5):
        return ()
    return (
        "The blade's axis is within 45 deg of the wind direction. Each gust is assumed to reach "
        "the whole blade at once, which overstates the vibration. Simulate this case in the time "
        "domain.",
    )


class _GridField:
    """The grid points that the blade passes, with their statistics at a few harmonics, the knots.

    Over the mean spectrum, a cross-spectrum is smooth enough to interpolate between the knots.
    """

    def __init__(self, model: BladeModel, grid: WindGrid, azimuth: Floats, period: float):
        self._model, self._period = model, period
        atmosphere, step = model.atmosphere, model.atmosphere.wind.time_step
        weights = _interpolation(model, grid, azimuth)
        used = np.flatnonzero(weights.any(axis=(0, 1)))
        self.weights = weights[..., used]
        rows, columns = np.divmod(used, grid.points)
        apart = np.abs(columns[:, None] - columns)
        self._rows, self._pairs = rows, (apart * grid.points + rows[:, None]) * grid.points + rows

        lines = (round(period / step) - 1) // 2
        knots = np.unique(np.geomspace(1, lines, _KNOTS).round().astype(int))
        variances = atmosphere.line_variances(period, lines, grid.heights) + _VARIANCE_FLOOR
        mean = variances.mean(axis=(0, 1))
        self._scales = np.sqrt(variances[..., knots - 1] / mean[knots - 1]).transpose(2, 0, 1)
        read_linearly_in_time = np.sinc(np.arange(1, lines + 1) * step / period) ** 4
        self._from_knots = _spline_weights(knots, lines) * (mean * read_linearly_in_time)[:, None]
        gaps, heights = grid.spacing * np.arange(grid.points)[:, None, None], grid.heights
        frequency = knots[:, None, None, None] / period
        # (knot, columns apart, row, row)
        self._coherence = atmosphere.coherence(frequency, gaps, heights[:, None], heights)
        self._coherence[self._coherence < _INCOHERENT] = 0.0

    def slow_covariances(self) -> Floats:
        """(component, point, point) of the turbulence that is slower than the blade's modes."""
        reach = max(round(self._model.fundamental * self._period), 1)
        shares, scales = self._from_knots[:reach].sum(axis=0), self._scales
        table = np.einsum("k,kci,kcj,kaij->caij", shares, scales, scales, self._coherence)
        independent = table[self._model.atmosphere.coherent_components :]
        independent[:, 0] *= np.eye(table.shape[-1])
        independent[:, 1:] = 0.0
        return np.asarray(table.reshape(3, -1).take(self._pairs, axis=1))

    def cross_spectra(self, readings: Floats) -> Floats:
        """(harmonic of the path, knot, shape, shape), from (component, azimuth, shape, point)."""
        path = np.fft.rfft(readings, axis=1, norm="forward")[:, : _HARMONICS + 1]
        # (harmonic, shape, real or imaginary, component, point)
        parts = np.stack([path.real, path.imag]).transpose(2, 3, 0, 1, 4).astype(np.float32, "C")
        spectra, flat = [], (*parts.shape[:2], -1)
        coherent = self._model.atmosphere.coherent_components
        for scales, table in zip(self._scales, self._coherence.astype(np.float32), strict=True):
            mixed = scaled = parts * scales[:, self._rows].astype(np.float32)
            if np.count_nonzero(table) > len(table):
                mixed = np.tensordot(scaled, table.take(self._pairs), 1)
                mixed[..., coherent:, :] = scaled[..., coherent:, :]
            spectra.append(mixed.reshape(flat) @ scaled.reshape(flat).mT)
        return np.stack(spectra, axis=1).astype(float)

    def shifted(self, fixed: Floats, lines: int) -> Floats:
        """(line, shape, shape) in the blade's frame."""
        turns = self._model.rotor_speed * self._period / (2 * math.pi)
        line = np.arange(1, lines + 1)
        # Row 0 stands for the mean, and the last for all beyond the field's highest harmonic.
        from_knots = np.pad(self._from_knots, ((1, 1), (0, 0)))
        weights = np.zeros((len(fixed), lines, fixed.shape[1]))
        for harmonic in range(1 - len(fixed), len(fixed)):
            source = np.minimum(np.abs(line - round(harmonic * turns)), len(from_knots) - 1)
            weights[abs(harmonic)] += from_knots[source]
        return np.tensordot(weights, fixed, ((0, 2), (0, 1)))


def _node_covariance(grid_covariance: Floats, weights: Floats, directions: Floats) -> Floats:
    """Of the wind in both directions at every node, averaged over the azimuths."""
    by_component = weights @ grid_covariance @ weights.mT
    parts = np.moveaxis(directions, 2, 0)
    blocks = [
        [np.einsum("can,canm->nm", row, by_component * column[:, :, None]) for column in parts]
        for row in parts
    ]
    return np.asarray(np.block(blocks) / len(weights))


def _section_directions(model: BladeModel, linear: Linearised, azimuth: Floats) -> Floats:
    """(component, azimuth, direction, node): each of u, v and w's share in a section's wind.

    Turbulence along the span counts as wind through the rotor, by the blade's mean slope.
    """
    axes = (model.axes(azimuth) @ model.atmosphere.rotation).transpose(2, 0, 1)[..., None]
    slope = model.arrays.motion[..., 2] @ linear.q
    return np.asarray(axes[:, :, :2] - axes[:, :, 2:] * np.stack([slope, np.zeros_like(slope)]))


def _interpolation(model: BladeModel, grid: WindGrid, azimuth: Floats) -> Floats:
    """(azimuth, node, grid point): the bilinear weights."""
    points, yaw = model.points(azimuth), model.atmosphere.wind.yaw_error
    across = math.sin(yaw) * points[..., 0] + math.cos(yaw) * points[..., 1]

    def tents(offset: Floats) -> Floats:
        place = np.clip((offset + grid.half_width) / grid.spacing, 0, grid.points - 1)
        return np.maximum(1 - np.abs(place[..., None] - np.arange(grid.points)), 0)

    weights = tents(points[..., 2] - grid.hub_height)[..., None] * tents(across)[..., None, :]
    return weights.reshape(*across.shape, -1)


def _importance(model: BladeModel, linear: Linearised) -> Floats:
    """How much the wind in each direction at each node matters to the blade's bending."""
    sections = model.sections
    slope = np.hypot(*linear.by_wind).T
    # A stalled section has no slope, and yet its mean load depends on the turbulence.
    slope += 0.05 * slope.max(axis=1, keepdims=True)
    reach = np.gradient(sections.position) * (0.1 + sections.position / model.length)
    return np.asarray((slope * np.sqrt(reach + 1e-3 * reach.max())).ravel() + 1e-12)


def _principal_shapes(covariance: Floats, weights: Floats, loss: float) -> tuple[Floats, Floats]:
    """Principal components (freedom, shape), and the rows that give their amplitudes.

    They are the leading eigenvectors of W `covariance` W, with W = diag(`weights`), scaled so that
    each amplitude has unit variance.
    """
    values, vectors = np.linalg.eigh(weights[:, None] * covariance * weights)
    left_out = int(np.searchsorted(np.cumsum(values), loss * values.sum()))
    count = min(max(values.size - left_out, 1), _MAX_SHAPES)
    size, vectors = np.sqrt(values[::-1][:count]), vectors[:, ::-1][:, :count]
    return vectors * size / weights[:, None], (vectors * weights[:, None] / size).T


def _spline_weights(knots: np.ndarray, lines: int) -> Floats:
    """(line, knot)."""
    if knots.size == 1:
        return np.ones((lines, 1))
    spline = CubicSpline(np.log(knots), np.eye(knots.size), bc_type="natural")
    return np.asarray(spline(np.log(np.arange(1, lines + 1))))


def _matrix_root(covariance: Floats) -> Floats:
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0))[..., None, :] @ vectors.mT)
