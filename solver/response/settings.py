"""How the rotor runs, and how its response is computed."""

from typing import Literal

from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE, RPM


class Operation(Model):
    """A blank rotor speed or pitch follows the turbine's steady schedule at the mean wind."""

    mode: Literal["fixed", "controlled", "parked"] = setting(
        "fixed",
        "Operation",
        choices={"fixed": "Fixed speed", "controlled": "Controlled", "parked": "Parked"},
        help="Fixed speed holds the rotor speed and the pitch on a rigid tower. Controlled runs "
        "the whole turbine under torque and pitch control. A parked rotor has no induction.",
    )
    rotor_speed: float | None = setting(
        None,
        "Rotor speed",
        "rpm",
        ge=0,
        le=1000 * RPM,
        help="If blank, it is taken from the steady schedule at the mean wind. 0 is parked.",
    )
    pitch: float | None = setting(
        None,
        "Pitch",
        "deg",
        ge=-180 * DEGREE,
        le=180 * DEGREE,
        help="0 is flat to the wind and 90 is feathered. If blank, a rotating blade uses the "
        "steady schedule and a parked blade is feathered.",
    )
    azimuth: float = setting(
        0.0,
        "Azimuth",
        "deg",
        ge=-360 * DEGREE,
        le=360 * DEGREE,
        help="The azimuth of blade 1 when parked or at the start of a run. 0 is up.",
    )

    @property
    def is_parked(self) -> bool:
        return self.mode == "parked" or (self.mode == "fixed" and self.rotor_speed == 0)


class ResponseSettings(Model):
    load_model: Literal["bem", "drag"] = setting(
        "bem",
        "Load model",
        choices={"bem": "Blade-element momentum", "drag": "Drag coefficient"},
        help="Blade-element momentum needs polars. The drag model needs only the chord: it suits "
        "a parked blade flat to the wind, and leaves out the lift of a rotating blade.",
    )
    drag_coefficient: float = setting(
        1.3,
        "Drag coefficient",
        gt=0,
        le=5,
        advanced=True,
        help="The drag model's coefficient, based on the planform area. It is about 1.3 for a "
        "blade flat to the wind, and 2 for an infinitely long plate.",
    )
    runs: int = setting(
        1, "Runs", ge=1, le=1000, help="Each run has its own wind. The statistics are averaged."
    )
    settling_time: float = setting(
        60.0,
        "Settling time",
        "s",
        ge=0,
        le=600,
        help="The statistics begin after this time, when the initial transient has decayed.",
    )
    peak_factor: float | None = setting(
        None,
        "Peak factor",
        gt=0,
        le=10,
        blank="Davenport's",
        help="The frequency-domain extreme is the mean plus this many standard deviations. A "
        "factor of 3 applies to a single instant. Davenport's factor gives the largest value "
        "expected in the whole record.",
    )
    modes: int = setting(
        3,
        "Blade modes",
        ge=2,
        le=8,
        advanced=True,
        help="The number of modes of a fixed-speed or parked blade. Moments are summed from the "
        "forces, so they change little with more than three modes.",
    )
    tip_node: Literal["loaded", "unloaded"] = setting(
        "loaded",
        "Tip node",
        choices={"loaded": "Loaded, as in AeroDyn", "unloaded": "Unloaded, as in CCBlade"},
        advanced=True,
        help="Momentum theory has no solution at the tip. AeroDyn sets the axial wind there to "
        "zero and keeps the load due to the blade's motion; CCBlade applies no load. With a coarse "
        "table, the choice changes the mean root moment by a few percent.",
    )
