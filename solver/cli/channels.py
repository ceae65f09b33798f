"""A response's channels as JSON and as text, in display units."""

from collections.abc import Mapping
from typing import Any

from solver.cli.text import text_table
from solver.core.units import DEGREE, RPM, si_per
from solver.response.results import (
    Channel,
    SpectralChannel,
    SpectralResponse,
    TimeResponse,
)

TIME_STATISTICS = {
    "mean": "mean",
    "std": "std",
    "max": "max",
    "min": "min",
    "del": "equivalent_range",
}

Channels = Mapping[str, Channel | SpectralChannel]


def channel_key(name: str, unit: str) -> str:
    """Such as `root_out_of_plane_knm`."""
    return f"{name}_{unit.replace(' ', '').replace('/', 'p').replace('²', '2').lower()}"


def channel_data(channels: Channels, statistics: Mapping[str, str]) -> dict[str, dict[str, float]]:
    """`statistics` maps each JSON key to a channel's field."""
    return {
        channel_key(name, channel.unit): {
            key: getattr(channel, field) / si_per(channel.unit) for key, field in statistics.items()
        }
        for name, channel in channels.items()
    }


def channel_table(channels: Channels, statistics: Mapping[str, str]) -> str:
    values = channel_data(channels, statistics).values()
    rows = [
        [f"{channel.label} [{channel.unit}]", *(round(value, 9) for value in row.values())]
        for channel, row in zip(channels.values(), values, strict=True)
    ]
    return text_table(["channel", *statistics], rows)


def blade_data(result: TimeResponse | SpectralResponse) -> dict[str, Any]:
    """The operating point, the modes' damping, and the out-of-plane response along the span."""
    moment, deflection = result.moment["out_of_plane"], result.deflection["out_of_plane"]
    names = ("mean", "std", "max", "min")
    return {
        "rpm": result.rotor_speed / RPM,
        "pitch_deg": result.pitch / DEGREE,
        "unstable": any(mode.damping < 0 for mode in result.modes),
        "modes": [
            {
                "label": mode.label,
                "frequency_hz": mode.frequency,
                "damping": mode.damping,
                "aerodynamic_damping": mode.aerodynamic_damping,
            }
            for mode in result.modes
        ],
        "stations": [
            {
                "position_m": position,
                "out_of_plane_knm": {name: getattr(moment, name)[index] / 1e3 for name in names},
                "out_of_plane_m": {name: getattr(deflection, name)[index] for name in names},
            }
            for index, position in enumerate(result.position)
        ],
    }
