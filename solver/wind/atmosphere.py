"""The wind's statistics: mean profile, spectra and coherence. Frequencies are in Hz."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.wind.settings import WindSettings

KARMAN = 0.4
REFERENCE_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
REFERENCE_SPEED = {"I": 50.0, "II": 42.5, "III": 37.5}
STORM_INTENSITY = 0.11
AVERAGING_TIME = 600.0

# Every spectrum has the form S = sigma^2 (p - 1) T / (1 + T f)^p. For u, v and w:
_IEC_DEVIATION = np.array([1.0, 0.8, 0.5])
_IEC_LENGTH = np.array([8.1, 2.7, 0.66])  # In turbulence scales; T = 6 L / U at the hub.
_IEC_POWER = np.full(3, 5 / 3)
_SIMIU_NUMERATOR = np.array([200.0, 15.0, 6.0])  # f S / u*^2 = A n / (1 + B n)^p, n = f z / U
_SIMIU_DENOMINATOR = np.array([50.0, 9.5, 4.0])
_SIMIU_POWER = np.array([5 / 3, 5 / 3, 2.0])
_SIMIU_DEVIATION = np.sqrt(_SIMIU_NUMERATOR / _SIMIU_DENOMINATOR / (_SIMIU_POWER - 1))


@dataclass(frozen=True)
class Atmosphere:
    """The wind model for given settings and hub height (m). Array arguments broadcast."""

    wind: WindSettings
    hub_height: float

    def __post_init__(self) -> None:
        uses_roughness = self.wind.profile == "log" or self.wind.turbulence == "roughness"
        if uses_roughness and self.hub_height < 5 * self.wind.roughness:
            raise InputError(
                f"must be under a fifth of the hub height, {self.hub_height:g} m",
                place="Roughness length",
            )

    @property
    def friction_velocity(self) -> float:
        return KARMAN * self.wind.speed / math.log(self.hub_height / self.wind.roughness)

    @property
    def turbulence_scale(self) -> float:
        """Lambda of IEC 61400-1."""
        return 0.7 * min(self.hub_height, 60.0)

    @property
    def deviations(self) -> Floats:
        """The standard deviations of u, v and w, which are the same at every height."""
        shares = _IEC_DEVIATION if self.wind.spectrum == "iec-kaimal" else _SIMIU_DEVIATION
        return np.asarray(self._along_wind_deviation() * shares / shares[0])

    @property
    def coherent_components(self) -> int:
        """How many of u, v and w have the `coherence`. The rest have none between grid points."""
        return 3 if self.wind.coherent == "all" else 1

    @property
    def rotation(self) -> Floats:
        """The matrix that turns (u, v, w) into the turbine's axes, by upflow and yaw error."""
        cos_yaw, sin_yaw = math.cos(self.wind.yaw_error), math.sin(self.wind.yaw_error)
        cos_up, sin_up = math.cos(self.wind.upflow), math.sin(self.wind.upflow)
        yaw = np.array([[cos_yaw, sin_yaw, 0], [-sin_yaw, cos_yaw, 0], [0, 0, 1]])
        upflow = np.array([[cos_up, 0, -sin_up], [0, 1, 0], [sin_up, 0, cos_up]])
        return np.asarray(yaw @ upflow)

    def mean_speed(self, height: ArrayLike) -> Floats:
        """The mean speed in m/s at heights z in m: U (z / H)^alpha, or (u* / 0.4) ln(z / z0)."""
        height = self._above_ground(height)
        if self.wind.profile == "log":
            roughness = self.wind.roughness
            return np.asarray(self.friction_velocity / KARMAN * np.log(height / roughness))
        return np.asarray(self.wind.speed * (height / self.hub_height) ** self.wind.shear)

    def spectra(self, frequency: ArrayLike, height: ArrayLike) -> Floats:
        """One-sided densities in (m/s)^2/Hz, with u, v and w along a new first axis.

        S = sigma^2 (p - 1) T / (1 + T f)^p, with f in Hz and the height in m. T and p give the
        Kaimal spectrum of IEC 61400-1, or Kaimal-Simiu with Panofsky's for w (docs/theory/wind.md).
        """
        frequency, height = np.broadcast_arrays(frequency, height)
        variance, period, power = self._spectral_form(height)
        return np.asarray(variance * (power - 1) * period / (1 + period * frequency) ** power)

    def variance_above(self, frequency: ArrayLike, height: ArrayLike) -> Floats:
        """The integral of `spectra` from f upward: sigma^2 (1 + T f)^(1 - p), in (m/s)^2."""
        frequency, height = np.broadcast_arrays(frequency, height)
        variance, period, power = self._spectral_form(height)
        return np.asarray(variance * (1 + period * frequency) ** (1 - power))

    def line_variances(self, period: float, lines: int, heights: Floats) -> Floats:
        """(component, height, line): the variance, (m/s)^2, of harmonics k / period, from k = 1.

        Each is the integral of the spectrum over its band. For a period of ten minutes or more, the
        first also includes all lower frequencies, so that the standard deviation about the record's
        own mean is the specified one. A shorter record has less, as a part of a longer one would.
        """
        edges = (np.arange(lines + 1) + 0.5) / period
        edges[0] = max(edges[0] - 0.5 / AVERAGING_TIME, 0.0)
        return -np.diff(self.variance_above(edges, np.asarray(heights)[:, None]), axis=-1)

    def coherence(
        self, frequency: ArrayLike, lateral_gap: ArrayLike, height: ArrayLike, other: ArrayLike
    ) -> Floats:
        """The root coherence of a coherent component between two points across the wind.

        IEC 61400-1: exp(-12 r sqrt((f / U)^2 + (0.12 / (8.1 Lambda))^2)), at a distance r.
        Davenport: exp(-2 f sqrt((Cy dy)^2 + (Cz dz)^2) / (U(z1) + U(z2))). f is in Hz and lengths
        are in m. It is real: the cross-spectrum is this times sqrt(S1 S2).
        """
        frequency, lateral_gap = np.asarray(frequency), np.asarray(lateral_gap)
        vertical_gap = np.subtract(height, other)
        wind = self.wind
        if wind.coherence == "iec":
            length = _IEC_LENGTH[0] * self.turbulence_scale
            rate = 12 * np.hypot(frequency / wind.speed, 0.12 / length)
            return np.asarray(np.exp(-rate * np.hypot(lateral_gap, vertical_gap)))
        gap = np.hypot(wind.lateral_decay * lateral_gap, wind.vertical_decay * vertical_gap)
        speeds = self.mean_speed(height) + self.mean_speed(other)
        return np.asarray(np.exp(-2 * frequency * gap / speeds))

    def _along_wind_deviation(self) -> float:
        wind = self.wind
        reference = REFERENCE_INTENSITY[wind.turbulence_class]
        match wind.turbulence:
            case "normal":
                return reference * (0.75 * wind.speed + 5.6)
            case "extreme":
                annual_mean = 0.2 * REFERENCE_SPEED[wind.speed_class]
                return 2 * reference * (0.072 * (annual_mean / 2 + 3) * (wind.speed / 2 - 4) + 10)
            case "storm":
                return STORM_INTENSITY * wind.speed
            case "roughness":
                return float(_SIMIU_DEVIATION[0] * self.friction_velocity)
            case "intensity":
                return wind.intensity * wind.speed
            case "steady":
                return 0.0

    def _spectral_form(self, height: Floats) -> tuple[Floats, Floats, Floats]:
        """Sigma squared, T and p."""
        shape = (3,) + (1,) * height.ndim
        variance = self.deviations.reshape(shape) ** 2
        if self.wind.spectrum == "iec-kaimal":
            period = 6 * _IEC_LENGTH * self.turbulence_scale / self.wind.speed
            return variance, period.reshape(shape), _IEC_POWER.reshape(shape)
        passage = self._above_ground(height) / self.mean_speed(height)
        return variance, _SIMIU_DENOMINATOR.reshape(shape) * passage, _SIMIU_POWER.reshape(shape)

    def _above_ground(self, height: ArrayLike) -> Floats:
        """Both profiles fail at the ground, so the wind is held constant just above it."""
        lowest = 0.01 * self.hub_height
        if self.wind.profile == "log":
            lowest = max(lowest, 2 * self.wind.roughness)
        return np.asarray(np.maximum(height, lowest), dtype=float)
