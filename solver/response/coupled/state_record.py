"""The record of a turbine's constants and state, and the row that is written at each output.

Records of fixed size let the compiler see that no two arrays overlap, so the loops over a
blade's strips are vectorised. Copying the record starts a new run. Units are SI, with angles in
rad. The kernels read and write these fields, whose shapes are listed here.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

TurbineState = Any
"""One record of type `TURBINE_STATE`."""
BladeState = Any
"""One of its `blade` records."""

STRIPS = 24
"""The most aerodynamic nodes that a blade can have. Unused ones have zero area."""
MODES = 4
MAX_BLADES = 6
TOWER_STRIPS = 4

# The support's freedoms are the platform's six and the tower's four; the rotor's spin comes last.
PLATFORM = 6
SUPPORT = 10
SPIN = 10
FREEDOMS = 11

_CACHE_LINE = 64

ANGLES = 721
PITCHES = 40
PITCH_SPACING = np.radians(1.25)
INFLOWS = 48
MIN_INFLOW, MAX_INFLOW = 0.15, 0.97


class ControlLaw(NamedTuple):
    """The controller's constants. Speeds (rad/s) and torques (N m) are on the low-speed shaft.

    The pitch loop demands a torque reduction. `sensitivity` (N m/rad, at fine pitch) and its slope
    convert that to a pitch angle.
    """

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


def _fields(kind: type, table: Mapping[str, tuple[int, ...]]) -> list[Any]:
    return [(name, kind, shape) for names, shape in table.items() for name in names.split()]


_ALONG_BLADE = {
    # Constants. Distances are from the rotor's apex, and shapes are in axes that pitch.
    "distance area half_chord section_twist design_ratio wake_lag disc_share": (STRIPS,),
    "shape slope": (MODES, 2, STRIPS),
    # State: the induced flow and its slow part, then the lags of lift and of separation.
    "wake": (4, STRIPS),
    "last_angle fast_lag slow_lag attachment": (STRIPS,),
    # Working space.
    "point wind": (3, STRIPS),
    "flex_velocity force": (2, STRIPS),
    "lean axial tangential scale angle airspeed deficit impulse fade": (STRIPS,),
    "row_share left_share": (STRIPS,),
    "corner_share": (4, STRIPS),
    "columns": (6, STRIPS),
    "steady_wake": (2, STRIPS),
    "section": (4, STRIPS),
}
_WHOLE_BLADE = {
    "bend bend_rate half_bend_rate bend_load bend_acceleration": (MODES,),
    "offset": (2,),
    "normal ahead span flap edge whirl air_force air_moment": (3,),
    "coupling": (MODES, 6),
}
# Every number has eight bytes: the compiler cannot tell arrays of different widths apart.
_BLADE = np.dtype(
    _fields(np.float64, _ALONG_BLADE)
    + _fields(np.int64, {"row now then": (STRIPS,)})
    + _fields(np.float64, _WHOLE_BLADE)
)

_CONSTANTS = {
    "time_step gravity radius cos_cone sin_cone cos_tilt sin_tilt hub_inertia first_pitch": (),
    "generator_inertia shaft_stiffness shaft_damping shaft_share": (),
    "tower_top shadow_radius shadow_taper tower_drag tip_limit speed_limit sway_limit": (),
    "mass_moments apex_at_rest": (3,),
    "shape_mass shape_moment tip_shape": (MODES, 2),
    "elastic tension weight_tension flap_mass cross_mass edge_mass": (MODES, MODES),
    "modal_damping modal_mobility": (MODES,),
    "apex_motion": (6, SUPPORT),
    "top_motion": (2, SUPPORT),
    "support_mass support_damping support_stiffness": (SUPPORT, SUPPORT),
    "support_weight": (SUPPORT,),
    "drag_height drag_area": (TOWER_STRIPS,),
    "drag_motion": (TOWER_STRIPS, 2, SUPPORT),
    "free": (FREEDOMS,),
}
_STATE = {
    "azimuth speed half_speed twist twist_rate twist_acceleration": (),
    "pitch generator_torque filtered_speed speed_integral": (),
    "position velocity half_velocity": (SUPPORT,),
    "acceleration": (FREEDOMS,),
    "platform_load": (6,),
    "tower_wind": (TOWER_STRIPS, 3),
}
_WORKING = {
    "cos_pitch sin_pitch wake_rate mean_induced": (),
    "top_shift": (2,),
    "apex apex_velocity turn_rate shaft mean_wind skew": (3,),
    "hub_load hub_acceleration": (6,),
    "air_load": (SUPPORT,),
    "stiffness": (MODES, MODES),
    "hub_mass": (6, 6),
    "hub_motion hub_product": (6, FREEDOMS),
    "system": (FREEDOMS, FREEDOMS),
}
_COUNTS = {
    "blades strips first_free step output_every": (),
    "controlled in_air induced dynamic_wake dynamic_stall": (),
}
TURBINE_STATE = np.dtype(
    [
        ("blade", _BLADE, (MAX_BLADES,)),
        *_fields(np.float64, _CONSTANTS | _STATE | _WORKING),
        *_fields(np.int64, _COUNTS),
        ("control", [(name, np.float64) for name in ControlLaw._fields]),
        ("polars", np.float32, (STRIPS, ANGLES, 4)),
        ("induction", np.float32, (PITCHES, STRIPS, INFLOWS, 2)),
    ],
    align=True,
)

_OUTPUTS = {
    "azimuth speed generator_speed pitch": (),
    "generator_torque shaft_torque thrust aerodynamic_torque": (),
    "position acceleration": (SUPPORT,),
    "base_load": (6,),
    # Of blade 1. The vectors are out of plane, in plane and along the span.
    "apex_acceleration span_acceleration": (3,),
    "bend bend_acceleration": (MODES,),
}
ROW = np.dtype([*_fields(np.float64, _OUTPUTS), ("force", np.float32, (2, STRIPS))])


def copy_of(machine: np.ndarray) -> np.ndarray:
    """Copied as bytes, which is much the quickest, and onto the start of a cache line."""
    space = np.empty(TURBINE_STATE.itemsize + _CACHE_LINE, np.uint8)
    start = -space.ctypes.data % _CACHE_LINE
    copy = space[start : start + TURBINE_STATE.itemsize]
    copy[:] = machine.view(np.uint8)
    return copy.view(TURBINE_STATE)
