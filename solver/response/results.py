"""What a response study returns. Everything is SI; `CHANNELS` gives the units for display."""

from solver.core.arrays import FloatArray, SingleArray
from solver.core.model import Model, Result

DIRECTIONS = ("out_of_plane", "in_plane", "flapwise", "edgewise")
"""The first two are fixed to the rotor plane. The last two turn with the pitch, not the twist."""


class Channel(Model):
    """Statistics averaged over the runs, and the first run's history.

    `equivalent_range` is the 1 Hz damage-equivalent range for the slope `exponent`.
    """

    label: str
    unit: str
    exponent: float
    mean: float
    std: float
    max: float
    min: float
    equivalent_range: float
    history: SingleArray


class SpanStatistics(Model):
    """At each station, averaged over the runs."""

    mean: FloatArray
    std: FloatArray
    max: FloatArray
    min: FloatArray


class ModeDamping(Model):
    """A mode in the mean wind. Damping is a share of critical; below zero the motion grows."""

    label: str
    frequency: float
    damping: float
    aerodynamic_damping: float


class TimeResponse(Result):
    """Blade 1 after the settling time. `moment` and `deflection` are keyed by `DIRECTIONS`.

    `rotor_speed` and `pitch` are means; `azimuth` is the first run's, from 0 to 2 pi.
    """

    runs: int
    rotor_speed: float
    pitch: float
    time: FloatArray
    azimuth: SingleArray
    channels: dict[str, Channel]
    position: FloatArray
    moment: dict[str, SpanStatistics]
    deflection: dict[str, SpanStatistics]
    modes: tuple[ModeDamping, ...] = ()


class SpectralChannel(Model):
    """`std` includes the turbulent part and `periodic_std`, due to shear, tilt and gravity.

    `extreme` is the largest value expected and `least` the smallest. `spectrum` is the one-sided
    density of the turbulent part, per Hz.
    """

    label: str
    unit: str
    mean: float
    std: float
    periodic_std: float
    peak_factor: float
    extreme: float
    least: float
    spectrum: SingleArray


class SpectralResponse(Result):
    """Along the span, `max` and `min` are the extremes by the peak factor.

    The wind spectra are of the wind through the rotor: at the hub, and as sampled by the section at
    `wind_position`. `modal_covariance` is that of the modes of unit mass in `modes`.
    """

    rotor_speed: float
    pitch: float
    frequency: FloatArray
    channels: dict[str, SpectralChannel]
    position: FloatArray
    moment: dict[str, SpanStatistics]
    deflection: dict[str, SpanStatistics]
    wind_position: float
    hub_wind_spectrum: SingleArray
    sampled_wind_spectrum: SingleArray
    modes: tuple[ModeDamping, ...]
    modal_covariance: FloatArray


class SteadyResponse(Result):
    """A rigid rotor in uniform wind. The arrays are at the aerodynamic nodes, `position`."""

    wind: float
    rotor_speed: float
    pitch: float
    power: float
    thrust: float
    torque: float
    root_out_of_plane: float
    root_in_plane: float
    power_coefficient: float
    thrust_coefficient: float
    position: FloatArray
    out_of_plane_force: FloatArray
    in_plane_force: FloatArray
