"""What a response study returns. Everything is SI; `CHANNELS` gives the units for display."""

from typing import NamedTuple

from solver.core.arrays import FloatArray, SingleArray
from solver.core.model import Model, Result
from solver.offshore.mooring import MAX_LINES
from solver.offshore.platform import FREEDOMS

BLADE_EXPONENT = 10.0
STEEL_EXPONENT = 4.0


class ChannelKind(NamedTuple):
    label: str
    unit: str
    exponent: float = STEEL_EXPONENT
    """The slope m of the S-N curve in the channel's damage-equivalent range."""


CHANNELS = {
    "root_out_of_plane": ChannelKind("Root moment, out of plane", "kN m", BLADE_EXPONENT),
    "root_in_plane": ChannelKind("Root moment, in plane", "kN m", BLADE_EXPONENT),
    "root_flapwise": ChannelKind("Root moment, flapwise", "kN m", BLADE_EXPONENT),
    "root_edgewise": ChannelKind("Root moment, edgewise", "kN m", BLADE_EXPONENT),
    "tip_out_of_plane": ChannelKind("Tip deflection, out of plane", "m", BLADE_EXPONENT),
    "tip_in_plane": ChannelKind("Tip deflection, in plane", "m", BLADE_EXPONENT),
    "wind": ChannelKind("Wind at the hub", "m/s"),
    "thrust": ChannelKind("Aerodynamic thrust", "kN"),
    "aerodynamic_power": ChannelKind("Aerodynamic power", "kW"),
    "power": ChannelKind("Electrical power", "kW"),
    "rotor_speed": ChannelKind("Rotor speed", "rpm"),
    "pitch": ChannelKind("Pitch", "deg"),
    "shaft_torque": ChannelKind("Shaft torque", "kN m"),
    "tower_top_fore_aft": ChannelKind("Tower top, fore and aft", "m"),
    "tower_top_side": ChannelKind("Tower top, side to side", "m"),
    "tower_base_fore_aft": ChannelKind("Tower base moment, fore and aft", "kN m"),
    "tower_base_side": ChannelKind("Tower base moment, side to side", "kN m"),
    **{
        f"nacelle_acceleration_{x}": ChannelKind(f"Nacelle acceleration, {x}", "m/s²")
        for x in "xyz"
    },
    **{f"platform_{name}": ChannelKind(f"Platform {name}", "m") for name in FREEDOMS[:3]},
    **{f"platform_{name}": ChannelKind(f"Platform {name}", "deg") for name in FREEDOMS[3:]},
    **{
        f"fairlead_tension_{line}": ChannelKind(f"Fairlead tension, line {line}", "kN")
        for line in range(1, MAX_LINES + 1)
    },
    "wave_elevation": ChannelKind("Wave elevation", "m"),
}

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
    """`std` holds the turbulent part and `periodic_std`, which shear, tilt and gravity drive.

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

    The wind spectra are of the wind through the rotor: at the hub, and as met by the section at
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
