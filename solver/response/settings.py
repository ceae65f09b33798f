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
        "the whole turbine under torque and pitch control. Parked stands still, with no induction.",
    )
    rotor_speed: float | None = setting(
        None,
        "Rotor speed",
        "rpm",
        ge=0,
        le=1000 * RPM,
        help="Left blank, it follows the steady schedule at the mean wind. 0 is parked.",
    )
    pitch: float | None = setting(
        None,
        "Pitch",
        "deg",
        ge=-180 * DEGREE,
        le=180 * DEGREE,
        help="0 is flat to the wind and 90 is feathered. Left blank, a turning blade follows the "
        "steady schedule and a parked one is feathered.",
    )
    azimuth: float = setting(
        0.0,
        "Azimuth",
        "deg",
        ge=-360 * DEGREE,
        le=360 * DEGREE,
        help="Of blade 1, when parked or at the start of a run. 0 is up.",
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
        "a parked blade flat to the wind, and leaves out the lift of a turning one.",
    )
    drag_coefficient: float = setting(
        1.3,
        "Drag coefficient",
        gt=0,
        le=5,
        advanced=True,
        help="Of the drag model, on the planform area. About 1.3 for a blade flat to the wind, "
        "and 2 for an endless plate.",
    )
    runs: int = setting(
        1, "Runs", ge=1, le=1000, help="Each has its own wind. The statistics are averaged."
    )
    settling_time: float = setting(
        60.0,
        "Start left out",
        "s",
        ge=0,
        le=600,
        help="The statistics begin after this time, when the start has died away.",
    )
    peak_factor: float | None = setting(
        None,
        "Peak factor",
        gt=0,
        le=10,
        blank="Davenport's",
        help="The frequency-domain extreme is the mean plus this many deviations. 3 bounds an "
        "instant; Davenport's factor gives the largest value expected in the whole record.",
    )
    modes: int = setting(
        3,
        "Blade modes",
        ge=2,
        le=8,
        advanced=True,
        help="Of a fixed-speed or parked blade. Moments are summed from the forces, so they "
        "change little with more than three.",
    )
    tip_node: Literal["loaded", "unloaded"] = setting(
        "loaded",
        "Tip node",
        choices={"loaded": "Loaded, as in AeroDyn", "unloaded": "Unloaded, as in CCBlade"},
        advanced=True,
        help="Momentum theory has no answer at the very tip. AeroDyn stops the wind through it "
        "and keeps the load of its own motion; CCBlade gives it none. On a coarse table this moves "
        "the mean root moment by a few percent.",
    )
