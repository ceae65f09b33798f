"""The turbine: its geometry, ratings, tower, nacelle, drivetrain and controller."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from solver.core.arrays import FloatArray
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE, RPM, grouped

MAX_TOWER_SECTIONS = 10_000


class Tower(Model):
    """Sections by height above the ground or still water, from the base to the yaw bearing."""

    height: FloatArray
    mass: FloatArray
    fore_aft_stiffness: FloatArray
    side_stiffness: FloatArray
    diameter: FloatArray | None = None
    damping: float = setting(
        0.01,
        "Tower damping",
        "%",
        ge=0,
        le=0.3,
        help="Structural damping, as a fraction of critical, of the tower without its top mass.",
    )
    drag: float = setting(
        1.0, "Tower drag coefficient", ge=0, le=3, advanced=True, help="Based on the diameter."
    )

    @model_validator(mode="after")
    def _check_sections(self) -> Self:
        height = self.height
        if height.ndim != 1 or not 2 <= height.size <= MAX_TOWER_SECTIONS:
            raise InputError(
                f"needs from 2 to {grouped(MAX_TOWER_SECTIONS)} sections", place="tower"
            )
        if (np.diff(height) < 0).any() or height[-1] <= max(height[0], 0):
            raise InputError("the heights must rise from the base to the top", place="tower")
        for name in ("mass", "fore_aft_stiffness", "side_stiffness", "diameter"):
            values, place = getattr(self, name), f"tower {name.replace('_', ' ')}"
            if values is not None and (values.shape != height.shape or (values <= 0).any()):
                raise InputError("needs a value above zero at each height", place=place)
        return self


class Nacelle(Model):
    """Masses on the tower top. Offsets are from the yaw bearing, downwind and up."""

    mass: float = setting(..., "Nacelle mass", "t", ge=0, le=1e7)
    centre_downwind: float = setting(0.0, "Nacelle centre, downwind", "m", ge=-50, le=50)
    centre_up: float = setting(0.0, "Nacelle centre, up", "m", ge=-50, le=50)
    yaw_inertia: float = setting(
        0.0, "Nacelle yaw inertia", "kg m²", ge=0, le=1e11, help="About the tower's axis."
    )
    hub_mass: float = setting(0.0, "Hub mass", "t", ge=0, le=1e7)
    hub_inertia: float = setting(0.0, "Hub inertia", "kg m²", ge=0, le=1e10)


class Drivetrain(Model):
    """The inertia is on the high-speed shaft; stiffness and damping are on the low-speed shaft."""

    gear_ratio: float = setting(1.0, "Gear ratio", ge=1, le=500)
    generator_inertia: float = setting(0.0, "Generator inertia", "kg m²", ge=0, le=1e10)
    stiffness: float | None = setting(None, "Shaft stiffness", "MN m/rad", gt=0, blank="rigid")
    damping: float = setting(0.0, "Shaft damping", "N m s/rad", ge=0)
    efficiency: float = setting(
        0.944, "Efficiency", "%", ge=0.5, le=1, help="Electrical power divided by shaft power."
    )


class Controller(Model):
    """The torque law and the pitch gains are tuned to the rotor from these few choices."""

    frequency: float | None = setting(
        None,
        "Pitch loop frequency",
        "rad/s",
        ge=0.01,
        le=20,
        help="The natural frequency of the speed control loop. Automatic uses 0.47 times the rated "
        "rotor speed, and stays just below the pitch frequency of a floating platform.",
    )
    damping: float = setting(
        0.7, "Pitch loop damping", "%", ge=0.1, le=5, help="The speed loop's damping ratio."
    )
    above_rated: Literal["auto", "power", "torque"] = setting(
        "auto",
        "Above rated, hold",
        choices={"auto": "Automatic", "power": "Power", "torque": "Torque"},
        help="Automatic keeps the power constant on a fixed base. On a floating platform it keeps "
        "the torque constant, which adds damping.",
    )
    minimum_speed: float = setting(
        0.0,
        "Minimum rotor speed",
        "rpm",
        ge=0,
        le=1000 * RPM,
        help="The generator applies no torque below this speed, so the rotor avoids a resonance.",
    )
    pitch_rate: float | None = setting(
        None,
        "Pitch rate limit",
        "deg/s",
        ge=0.1 * DEGREE,
        le=720 * DEGREE,
        advanced=True,
        help="Automatic uses 8 deg/s, increased in proportion to a rated speed above 12.1 rpm.",
    )
    maximum_pitch: float = setting(
        90 * DEGREE, "Maximum pitch", "deg", ge=25 * DEGREE, le=90 * DEGREE, advanced=True
    )


class Dynamics(Model):
    """What the controlled turbine's model includes. Switch a part off to see what it does."""

    dynamic_wake: bool = setting(
        True, "Dynamic wake", help="The induced velocity lags a change of load by some seconds."
    )
    dynamic_stall: bool = setting(
        True, "Dynamic stall", help="Lift and separation lag behind the angle of attack."
    )
    tower_shadow: bool = setting(
        True, "Tower shadow", help="The tower slows the wind that each blade passes through."
    )
    flexible_tower: bool = setting(
        True, "Flexible tower", help="Two fore-aft and two side-to-side bending shapes."
    )
    time_step: float | None = setting(
        None,
        "Maximum time step",
        "s",
        ge=1e-3,
        le=0.1,
        advanced=True,
        help="The automatic step resolves the blade's lowest modes and its passage past the tower.",
    )


class Turbine(Model):
    """A field is None if the source did not give it."""

    blades: int = setting(3, "Blades", ge=1, le=6, advanced=True)
    hub_radius: float = setting(
        0.0, "Hub radius", "m", ge=0, le=50, help="From the rotor axis to the blade root."
    )
    hub_height: float | None = setting(
        None,
        "Hub height",
        "m",
        gt=0,
        le=1000,
        help="Above the ground or still water. It sets the shear across the rotor.",
    )
    tilt: float = setting(
        0.0, "Tilt", "deg", ge=-30 * DEGREE, le=30 * DEGREE, help="Positive raises the hub."
    )
    cone: float = setting(
        0.0, "Cone", "deg", ge=-30 * DEGREE, le=30 * DEGREE, help="Positive leans the tips upwind."
    )
    overhang: float = setting(
        0.0, "Overhang", "m", ge=-50, le=50, help="From the yaw axis upwind to the rotor's apex."
    )
    rated_speed: float | None = setting(
        None,
        "Rated rotor speed",
        "rpm",
        gt=0,
        le=1000 * RPM,
        blank="estimated",
        help="If blank, it is the speed at which the tip moves at 80 m/s.",
    )
    rated_power: float | None = setting(
        None,
        "Rated power",
        "kW",
        gt=0,
        le=1e8,
        blank="estimated",
        help="The electrical power. If blank, it is 400 W per square metre of swept area.",
    )
    fine_pitch: float = setting(
        0.0, "Fine pitch", "deg", ge=-20 * DEGREE, le=20 * DEGREE, help="Used below rated wind."
    )
    cut_in: float = setting(3.0, "Cut-in wind", "m/s", gt=0, le=20, advanced=True)
    cut_out: float = setting(25.0, "Cut-out wind", "m/s", gt=5, le=60, advanced=True)
    tower: Tower | None = None
    nacelle: Nacelle | None = None
    drivetrain: Drivetrain = Drivetrain()
    controller: Controller = Controller()
    dynamics: Dynamics = Dynamics()
