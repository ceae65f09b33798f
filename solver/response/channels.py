"""The channels that a simulation can give, with their labels and display units."""

from typing import NamedTuple

PLATFORM_MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
MAX_MOORING_LINES = 16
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
    **{f"platform_{name}": ChannelKind(f"Platform {name}", "m") for name in PLATFORM_MOTIONS[:3]},
    **{f"platform_{name}": ChannelKind(f"Platform {name}", "deg") for name in PLATFORM_MOTIONS[3:]},
    **{
        f"fairlead_tension_{line}": ChannelKind(f"Fairlead tension, line {line}", "kN")
        for line in range(1, MAX_MOORING_LINES + 1)
    },
    "wave_elevation": ChannelKind("Wave elevation", "m"),
}
