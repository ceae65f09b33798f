"""The machine that carries the blade."""

from solver.core.arrays import FloatArray
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE, RPM


class Tower(Model):
    """Sections by height above the ground or still water, from the base to the yaw bearing."""

    height: FloatArray
    mass: FloatArray
    fore_aft_stiffness: FloatArray
    side_stiffness: FloatArray
    diameter: FloatArray | None = None
    damping: float = setting(0.01, "Tower damping", "%", ge=0, le=0.3)


class Nacelle(Model):
    """Masses on the tower top. Offsets are from the yaw bearing, downwind and up."""

    mass: float = setting(..., "Nacelle mass", "t", ge=0, le=1e7)
    centre_downwind: float = setting(0.0, "Nacelle centre, downwind", "m", ge=-50, le=50)
    centre_up: float = setting(0.0, "Nacelle centre, up", "m", ge=-50, le=50)
    yaw_inertia: float = setting(0.0, "Nacelle yaw inertia", "kg m²", ge=0, le=1e11)
    hub_mass: float = setting(0.0, "Hub mass", "t", ge=0, le=1e7)
    hub_inertia: float = setting(0.0, "Hub inertia", "kg m²", ge=0, le=1e10)


class Drivetrain(Model):
    """The generator's inertia is on the fast shaft; stiffness and damping are on the slow one."""

    gear_ratio: float = setting(1.0, "Gear ratio", ge=1, le=500)
    generator_inertia: float = setting(0.0, "Generator inertia", "kg m²", ge=0, le=1e10)
    stiffness: float | None = setting(None, "Shaft stiffness", "MN m/rad", gt=0, blank="rigid")
    damping: float = setting(0.0, "Shaft damping", "N m s/rad", ge=0)
    efficiency: float = setting(0.944, "Efficiency", "%", ge=0.5, le=1)


class Turbine(Model):
    """None stands for what the source did not give."""

    blades: int = setting(3, "Blades", ge=1, le=6, advanced=True)
    hub_radius: float = setting(
        0.0, "Hub radius", "m", ge=0, le=50, help="From the rotor axis to the blade root."
    )
    hub_height: float | None = setting(None, "Hub height", "m", gt=0, le=1000)
    tilt: float = setting(
        0.0, "Tilt", "deg", ge=-30 * DEGREE, le=30 * DEGREE, help="Positive raises the hub."
    )
    cone: float = setting(
        0.0, "Cone", "deg", ge=-30 * DEGREE, le=30 * DEGREE, help="Positive leans the tips upwind."
    )
    overhang: float = setting(
        0.0, "Overhang", "m", ge=-50, le=50, help="From the yaw axis upwind to the rotor's apex."
    )
    rated_speed: float | None = setting(None, "Rated rotor speed", "rpm", gt=0, le=1000 * RPM)
    rated_power: float | None = setting(None, "Rated power", "kW", gt=0, le=1e8)
    fine_pitch: float = setting(0.0, "Fine pitch", "deg", ge=-20 * DEGREE, le=20 * DEGREE)
    cut_in: float = setting(3.0, "Cut-in wind", "m/s", gt=0, le=20, advanced=True)
    cut_out: float = setting(25.0, "Cut-out wind", "m/s", gt=5, le=60, advanced=True)
    tower: Tower | None = None
    nacelle: Nacelle | None = None
    drivetrain: Drivetrain = Drivetrain()
