"""The record that holds a turbine's constants and state, and the row that it writes at each output.

One record of fixed size lets the compiler see that no two arrays overlap, so the loops over a
blade's strips run in vector lanes. Copying it starts a new run.
"""

from typing import Any, NamedTuple

import numpy as np

Machine = Any
"""One record of type `MACHINE`."""

STRIPS = 24
"""Room for the aerodynamic nodes of one blade. Spare ones have no area."""
MODES = 4
MAX_BLADES = 6
TOWER_STRIPS = 4

# The support's freedoms are the platform's six and the tower's four; the rotor's spin comes last.
PLATFORM = 6
SUPPORT = 10
SPIN = 10
FREEDOMS = 11

ANGLES = 721
PITCHES = 40
PITCH_SPACING = np.radians(1.25)
INFLOWS = 48
LEAST_INFLOW, MOST_INFLOW = 0.15, 0.97


class ControlLaw(NamedTuple):
    """Speeds and torques are on the slow shaft. The pitch loop asks for a torque to be shed, and
    `sensitivity` (at fine pitch) with its slope turns that into an angle."""

    rated_speed: float
    rated_torque: float
    holds_power: float
    optimal_gain: float
    minimum_speed: float
    start_slope: float
    fine_pitch: float
    maximum_pitch: float
    pitch_rate: float
    filter_corner: float = 0.0
    proportional: float = 0.0
    integral: float = 0.0
    sensitivity: float = 0.0
    sensitivity_slope: float = 0.0


_SWITCHES = "first_free controlled in_air induced dynamic_wake dynamic_stall"
_COUNTERS = "blades strips step output_every"
_CONSTANTS = (
    "time_step gravity radius cos_cone sin_cone cos_tilt sin_tilt hub_inertia first_pitch "
    "generator_inertia shaft_stiffness shaft_damping shaft_share "
    "tower_top shadow_radius shadow_taper tower_drag tip_limit speed_limit sway_limit"
)
_STATE = (
    "azimuth speed half_speed twist twist_rate twist_acceleration "
    "pitch cos_pitch sin_pitch generator_torque filtered_speed speed_integral "
    "wake_rate thrust aerodynamic_torque"
)
_ARRAYS: dict[str, tuple[int, ...]] = {
    # The blade, in axes that pitch with it. Distances are from the rotor's apex.
    "distance area half_chord section_twist design_ratio wake_lag": (STRIPS,),
    "shape slope": (MODES, 2, STRIPS),
    "mass_moments": (3,),
    "shape_mass shape_moment tip_shape": (MODES, 2),
    "elastic tension weight_tension flap_mass cross_mass edge_mass stiffness": (MODES, MODES),
    "modal_damping modal_mobility": (MODES,),
    "blade_offset": (MAX_BLADES, 2),
    # The support.
    "apex_at_rest apex apex_velocity turn_rate mean_wind skew": (3,),
    "apex_motion": (6, SUPPORT),
    "top_motion": (2, SUPPORT),
    "support_mass support_damping support_stiffness": (SUPPORT, SUPPORT),
    "support_weight position velocity half_velocity air_load": (SUPPORT,),
    "drag_height drag_area": (TOWER_STRIPS,),
    "drag_motion": (TOWER_STRIPS, 2, SUPPORT),
    "free acceleration": (FREEDOMS,),
    "platform_load hub_load hub_acceleration": (6,),
    "top_shift": (2,),
    # The blades' state.
    "bend bend_rate half_bend_rate bend_load bend_acceleration": (MAX_BLADES, MODES),
    "wake": (MAX_BLADES, 4, STRIPS),
    "last_angle fast_lag slow_lag attachment": (MAX_BLADES, STRIPS),
    # Working space.
    "shaft": (3,),
    "blade_axes": (MAX_BLADES, 3, 3),
    "whirl": (MAX_BLADES, 3),
    "coupling": (MAX_BLADES, MODES, 6),
    "point wind": (MAX_BLADES, 3, STRIPS),
    "flex_velocity steady_wake force": (MAX_BLADES, 2, STRIPS),
    "lean axial tangential place scale airspeed deficit fade": (MAX_BLADES, STRIPS),
    "section": (MAX_BLADES, 4, STRIPS),
    "air_sums": (MAX_BLADES, 5),
    "hub_mass": (6, 6),
    "hub_motion hub_product": (6, FREEDOMS),
    "system": (FREEDOMS, FREEDOMS),
}

MACHINE = np.dtype(
    [(name, np.float64, shape) for names, shape in _ARRAYS.items() for name in names.split()]
    + [(name, np.float64) for name in f"{_CONSTANTS} {_STATE}".split()]
    + [(name, np.int64) for name in f"{_SWITCHES} {_COUNTERS}".split()]
    + [
        ("control", [(name, np.float64) for name in ControlLaw._fields]),
        ("polars", np.float32, (STRIPS, ANGLES, 4)),
        ("induction", np.float32, (PITCHES, STRIPS, INFLOWS, 2)),
    ],
    align=True,
)

ROW = np.dtype(
    [
        (name, np.float64)
        for name in (
            "azimuth",
            "speed",
            "generator_speed",
            "pitch",
            "generator_torque",
            "shaft_torque",
            "thrust",
            "aerodynamic_torque",
        )
    ]
    + [
        ("position", np.float64, (SUPPORT,)),
        ("acceleration", np.float64, (SUPPORT,)),
        ("base_load", np.float64, (6,)),
        # Blade 1, out of plane, in plane and along the span.
        ("apex_acceleration", np.float64, (3,)),
        ("span_acceleration", np.float64, (3,)),
        ("bend", np.float64, (MODES,)),
        ("bend_acceleration", np.float64, (MODES,)),
        ("force", np.float32, (2, STRIPS)),
    ]
)
