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
    )
    rotor_speed: float | None = setting(None, "Rotor speed", "rpm", ge=0, le=1000 * RPM)
    pitch: float | None = setting(None, "Pitch", "deg", ge=-180 * DEGREE, le=180 * DEGREE)
    azimuth: float = setting(
        0.0, "Azimuth", "deg", ge=-360 * DEGREE, le=360 * DEGREE, help="Of blade 1; 0 is up."
    )


class ResponseSettings(Model):
    load_model: Literal["bem", "drag"] = setting(
        "bem", "Load model", choices={"bem": "Blade-element momentum", "drag": "Drag coefficient"}
    )
    runs: int = setting(1, "Runs", ge=1, le=1000)
    settling_time: float = setting(60.0, "Start left out", "s", ge=0, le=600)
