"""Full fields by harmonic superposition: factor the coherence, mix the harmonics, and take an FFT.

Two things make it fast. Harmonics within a narrow band share one factor, so mixing them is a
matrix product. And the grid's mirror symmetry splits each factor into two of half the size.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft
from scipy.linalg import cholesky

from solver.core.arrays import Floats, Singles
from solver.core.normals import fill_normals
from solver.core.parallel import map_in_order
from solver.core.progress import SILENT, Progress
from solver.wind.atmosphere import Atmosphere
from solver.wind.field import HubSeries, WindField, check_size

BAND_WIDTH = 0.02
"""As a fraction of the frequency. The coherence error is then at most 0.004, at a band's edge."""

_NEGLIGIBLE = 1e-4
_WELL_CONDITIONED = 0.9
_KEPT_BYTES = 100e6
_SERIES_ROWS = 31

Factors = tuple[Singles, Singles] | None
"""Of the parts that are even and odd in y; None where the points are independent."""


@dataclass(frozen=True)
class WindGrid:
    """A square of points across the wind, centred on the hub."""

    points: int
    half_width: float
    hub_height: float

    @property
    def spacing(self) -> float:
        return 2 * self.half_width / (self.points - 1)

    @property
    def heights(self) -> Floats:
        return self.hub_height + np.linspace(-self.half_width, self.half_width, self.points)


class Synthesiser:
    """Turns standard normals into periodic fields. It may be shared between threads.

    The normals have `shape`: (point, harmonic, component, cosine or sine), with harmonics by rising
    frequency. On an odd grid, those of the first point alone set the wind at the hub.
    """

    def __init__(self, atmosphere: Atmosphere, half_width: float):
        wind = atmosphere.wind
        check_size(wind.steps, wind.grid_points**2)
        self.atmosphere = atmosphere
        self.grid = WindGrid(wind.grid_points, half_width, atmosphere.hub_height)
        self.period = wind.steps * wind.time_step
        lines = (wind.steps - 1) // 2
        self.shape = (wind.grid_points**2, lines, 3, 2)
        self._bands = [slice(*ends) for ends in pairwise(_band_edges(lines))]
        self._keeps_factors = 2 * len(self._bands) * self.shape[0] ** 2 < _KEPT_BYTES
        self._factors: dict[int, Factors] = {}
        variances = atmosphere.line_variances(self.period, lines, self.grid.heights)
        self._amplitudes = (np.sqrt(variances).transpose(1, 2, 0) / 2).astype(np.float32)

    def draw(self, key: int) -> Singles:
        """The normals of a key, such as `key_of(seed, purpose, index)`."""
        normals = np.empty(self.shape, np.float32)
        fill_normals(key, normals.reshape(-1))
        return normals

    def field(
        self, normals: np.ndarray, progress: Progress = SILENT, workers: int | None = 1
    ) -> WindField:
        """The field for standard normals (a, b), given in `shape` or flat, by Shinozuka's method.

        At point j, each component is its mean plus the sum over the harmonics k of
        s_jk Re((L_k (a_k + i b_k))_j exp(2 pi i k t / period)).
        s_jk^2 is the harmonic's variance and L_k L_k^T the coherence matrix of its band
        (docs/theory/wind.md). The velocity is (time, height, y, component) in m/s.
        """
        normals = np.asarray(normals, dtype=np.float32).reshape(self.shape)
        side, wind = self.grid.points, self.atmosphere.wind
        harmonics = np.zeros((side, side, wind.steps // 2 + 1, 3), np.complex64)

        def mix(band: slice) -> None:
            harmonics[:, :, band.start + 1 : band.stop + 1] = self._mixed(normals, band)

        mixing = map(mix, self._bands) if workers == 1 else map_in_order(mix, self._bands, workers)
        for done, _ in enumerate(mixing, 1):
            progress.report(0.9 * done / len(self._bands), "Synthesising the wind")
        velocity = np.empty((wind.steps, side, side, 3), np.float32)
        for row, mean in enumerate(self.atmosphere.mean_speed(self.grid.heights)):
            progress.report(0.9 + 0.1 * row / side, "Synthesising the wind")
            spectrum = harmonics[:, row]
            spectrum[:, 1 : self.shape[1] + 1] *= self._amplitudes[row]
            spectrum[:, 0, 0] = mean
            by_line = spectrum.transpose(1, 0, 2)
            velocity[:, row] = fft.irfft(by_line, wind.steps, axis=0, norm="forward")
        return _field(velocity, wind.time_step, wind.speed, self.grid)

    def _mixed(self, normals: Singles, band: slice) -> np.ndarray:
        """(column, row, harmonic, component): coefficients with the coherence of a band."""
        source = normals[:, band]
        if self.atmosphere.wind.coefficients == "phases":
            source = _unit_amplitudes(source)
        coherent, factors = self.atmosphere.coherent_components, self._band_factors(band)
        if coherent == 3 or factors is None:
            return _mix(source, factors)
        parts = _mix(source[:, :, :coherent], factors), _mix(source[:, :, coherent:], None)
        return np.concatenate(parts, axis=-1)

    def _band_factors(self, band: slice) -> Factors:
        if band.start in self._factors:
            return self._factors[band.start]
        frequency = (band.start + 1 + band.stop) / 2 / self.period
        factors = _mirror_factors(self.atmosphere, self.grid, frequency)
        if self._keeps_factors:
            self._factors[band.start] = factors
        return factors


def steady_field(atmosphere: Atmosphere, half_width: float) -> WindField:
    """The mean profile alone."""
    wind = atmosphere.wind
    grid = WindGrid(2 * _SERIES_ROWS + 1, half_width, atmosphere.hub_height)
    velocity = np.zeros((2, grid.points, 2, 3), np.float32)
    velocity[..., 0] = atmosphere.mean_speed(grid.heights)[:, None]
    return _field(velocity, 1.0, wind.speed, grid)


def series_field(series: HubSeries, atmosphere: Atmosphere, half_width: float) -> WindField:
    """A hub series' gusts, the same at every point, on top of the mean profile."""
    grid = WindGrid(_SERIES_ROWS, half_width, atmosphere.hub_height)
    steps = min(len(series.velocity), math.ceil(atmosphere.wind.duration / series.time_step) + 2)
    check_size(steps, 2 * grid.points)
    shape = atmosphere.mean_speed(grid.heights) / atmosphere.wind.speed
    velocity = np.empty((steps, grid.points, 2, 3), np.float32)
    velocity[:] = series.velocity[:steps, None, None]
    velocity[..., 0] += (series.mean_speed * (shape - 1)).astype(np.float32)[:, None]
    field = _field(velocity, series.time_step, series.mean_speed, grid)
    return field.replace(name=series.name, periodic=False)


def _field(velocity: Singles, time_step: float, speed: float, grid: WindGrid) -> WindField:
    velocity.flags.writeable = False
    return WindField(
        velocity=velocity,
        time_step=time_step,
        lateral_spacing=2 * grid.half_width / (velocity.shape[2] - 1),
        vertical_spacing=grid.spacing,
        bottom=grid.hub_height - grid.half_width,
        hub_height=grid.hub_height,
        mean_speed=speed,
    )


def _mix(normals: Singles, factors: Factors) -> np.ndarray:
    """(column, row, harmonic, component), from (point, harmonic, component, cosine or sine)."""
    side = math.isqrt(len(normals))
    pairs, half = side // 2, (side + 1) // 2
    source = normals.reshape(side * side, -1)
    even, odd = source[: half * side], source[half * side :]
    if factors is None:
        even, odd = even[_hub_first(side)], odd * np.float32(math.sqrt(0.5))
        even[: pairs * side] *= np.float32(math.sqrt(0.5))
    else:
        even, odd = factors[0] @ even, factors[1] @ odd
    even, odd = even.reshape(half, -1), odd.reshape(pairs, -1)
    mixed = np.concatenate([even[:pairs] + odd, even[pairs:], (even[:pairs] - odd)[::-1]])
    return mixed.view(np.complex64).reshape(side, side, *normals.shape[1:3])


def _band_edges(lines: int) -> Iterator[int]:
    edge = 0
    while edge < lines:
        yield edge
        edge += 1 + int(BAND_WIDTH * (edge + 1))
    yield lines


def _unit_amplitudes(normals: Singles) -> Singles:
    """Keeps each pair's phase, which is uniform, and gives it the mean square of a normal pair."""
    phase = np.arctan2(normals[..., 1], normals[..., 0])
    return np.float32(math.sqrt(2)) * np.stack([np.cos(phase), np.sin(phase)], axis=-1)


def _hub_first(side: int) -> np.ndarray:
    """The order of the even part's points that swaps the hub with the first."""
    order = np.arange((side + 1) // 2 * side)
    hub = order.size - (side + 1) // 2
    order[[0, hub]] = hub, 0
    return order


def _mirror_factors(atmosphere: Atmosphere, grid: WindGrid, frequency: float) -> Factors:
    """Factors of the half sums and half differences of the points that mirror each other in y.

    With C the coherence matrix of one half of the grid at `frequency` (Hz), and C' that between it
    and its mirror image, these are the Cholesky factors of (C + C') / 2 and (C - C') / 2.
    """
    side, heights = grid.points, grid.heights
    gaps = grid.spacing * np.arange(side)[:, None, None]
    table = atmosphere.coherence(frequency, gaps, heights[:, None], heights)
    closest = max(table[1].max(), np.diagonal(table[0], 1).max())
    if closest < _NEGLIGIBLE:
        return None
    # A negligible floor keeps the factors free of subnormal numbers, which are very slow.
    table = 0.5 * table + 1e-9 * np.exp(-gaps / grid.half_width)
    if closest < _WELL_CONDITIONED:
        table = table.astype(np.float32)
    columns = np.arange((side + 1) // 2)
    near = table[np.abs(columns[:, None] - columns)].transpose(0, 2, 1, 3)
    far = table[side - 1 - columns[:, None] - columns].transpose(0, 2, 1, 3)
    order, pairs = _hub_first(side), side // 2
    even = (near + far).reshape(order.size, -1)
    odd = (near[:pairs, :, :pairs] - far[:pairs, :, :pairs]).reshape(pairs * side, -1)
    swap = [0, order[0]]
    even[swap] = even[swap[::-1]]
    even[:, swap] = even[:, swap[::-1]]
    return _covariance_factor(even)[order], _covariance_factor(odd)


def _covariance_factor(covariance: np.ndarray) -> Singles:
    try:
        root = cholesky(covariance.T, check_finite=False).T
    except np.linalg.LinAlgError:
        # Davenport's coherence in strong shear can have slightly negative eigenvalues.
        values, vectors = np.linalg.eigh(covariance)
        root = vectors * np.sqrt(np.maximum(values, 0))
        root *= np.sqrt(np.diag(covariance) / (root**2).sum(axis=1))[:, None]
    return np.asarray(root, dtype=np.float32)
