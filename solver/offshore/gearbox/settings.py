"""The gearbox's gears, bearings and strengths. The defaults are a placeholder for 5 MW."""

from typing import Self

from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE, YEAR

PLACEHOLDER_TORQUE = 4.18e6
_SCALES = (0.1, 2.5)
# The power of the length scale in each size. Stresses and load sharing then stay the same.
_SIMILARITY = {
    "module": 1,
    "face_width": 1,
    "pin_error": 1,
    "bearing_stiffness": 1,
    "sun_support": 1,
    "backlash": 1,
    "bearing_rating": 2,
}
_RATING = "The basic dynamic load rating C of all the rows together."


class PlanetaryStage(Model):
    """The carrier drives, the ring is fixed and the sun is driven."""

    planets: int = setting(3, "Planets", ge=3, le=8)
    sun_teeth: int = setting(24, "Sun teeth", ge=12, le=200)
    planet_teeth: int = setting(24, "Planet teeth", ge=12, le=200)
    module: float = setting(0.036, "Module", "mm", ge=0.001, le=0.1)
    face_width: float = setting(0.42, "Face width", "mm", ge=0.01, le=2)
    pin_error: float = setting(
        1e-4,
        "Pin error",
        "µm",
        ge=-2e-3,
        le=2e-3,
        help="The tangential position error of the first planet's pin; positive is ahead.",
    )
    bearing_rating: float = setting(11e6, "Planet bearing", "kN", ge=1e3, le=1e9, help=_RATING)
    bearing_stiffness: float = setting(
        6e9, "Bearing and pin stiffness", "N/m", ge=1e7, le=1e11, advanced=True
    )
    sun_support: float | None = setting(
        2e9,
        "Sun support stiffness",
        "N/m",
        ge=1e5,
        le=1e11,
        blank="rigid",
        help="A floating sun gear reduces the unequal load sharing caused by a pin error.",
        advanced=True,
    )

    @property
    def ring_teeth(self) -> int:
        return self.sun_teeth + 2 * self.planet_teeth

    @property
    def ratio(self) -> float:
        return 1 + self.ring_teeth / self.sun_teeth


class ParallelStage(Model):
    wheel_teeth: int = setting(96, "Wheel teeth", ge=12, le=400)
    pinion_teeth: int = setting(24, "Pinion teeth", ge=12, le=200)
    module: float = setting(0.016, "Module", "mm", ge=0.001, le=0.1)
    face_width: float = setting(0.3, "Face width", "mm", ge=0.01, le=2)
    bearing_rating: float = setting(4.2e6, "Pinion bearings", "kN", ge=1e3, le=1e9, help=_RATING)

    @property
    def ratio(self) -> float:
        return self.wheel_teeth / self.pinion_teeth


class Teeth(Model):
    pressure_angle: float = setting(20 * DEGREE, "Pressure angle", "deg", ge=0.24, le=0.53)
    stiffness: float = setting(
        2e10,
        "Mesh stiffness per width",
        "N/m²",
        ge=1e9,
        le=5e10,
        help="The mean over a mesh cycle.",
    )
    variation: float = setting(
        0.1, "Stiffness variation", "%", ge=0, le=0.5, help="The amplitude over a mesh cycle."
    )
    damping: float = setting(0.07, "Mesh damping", "%", ge=0.01, le=0.2)
    backlash: float = setting(5e-4, "Backlash", "µm", ge=0, le=5e-3)
    face_load_factor: float = setting(
        1.2, "Face load factor", ge=1, le=3, help="Peak load along a tooth divided by the mean."
    )


class Durability(Model):
    design_life: float = setting(20 * YEAR, "Design life", "years", ge=YEAR, le=100 * YEAR)
    running_share: float = setting(
        0.4,
        "Time at this load",
        "%",
        ge=0.01,
        le=1,
        help="The fraction of the life spent in the simulated wind. The rest causes no damage.",
    )
    bending_strength: float = setting(
        480e6, "Bending strength", "MPa", ge=1e7, le=5e9, help="Tooth root, at 3e6 cycles."
    )
    contact_strength: float = setting(
        1500e6, "Contact strength", "MPa", ge=1e7, le=5e9, help="Tooth flank, at 5e7 cycles."
    )
    scatter: float = setting(
        0.12, "Stress scatter", "%", ge=0.005, le=0.5, help="The coefficient of variation."
    )
    bending_slope: float = setting(8.7, "Bending S-N slope", ge=3, le=30, advanced=True)
    contact_slope: float = setting(13.2, "Contact S-N slope", ge=3, le=30, advanced=True)
    degradation: float = setting(
        1.0,
        "Degradation exponent",
        ge=0.2,
        le=10,
        help="Above 1, the strength decreases slowly at first and faster later.",
        advanced=True,
    )
    weibull_slope: float = setting(1.5, "Bearing Weibull slope", ge=0.5, le=5, advanced=True)
    minimum_life: float = setting(
        0.05, "Minimum bearing life / L10", "%", ge=0, le=0.5, advanced=True
    )


class Gearbox(Model):
    stand_in: bool = setting(
        True,
        "Placeholder, scaled to the turbine",
        help="The sizes below are for 5 MW, and scale with the cube root of the rated torque. "
        "Clear this option after you have entered the actual sizes.",
    )
    low_speed: PlanetaryStage = PlanetaryStage()
    intermediate: PlanetaryStage = PlanetaryStage(
        sun_teeth=18,
        planet_teeth=36,
        module=0.0235,
        face_width=0.32,
        pin_error=5e-5,
        bearing_rating=5.5e6,
    )
    high_speed: ParallelStage = ParallelStage()
    teeth: Teeth = Teeth()
    durability: Durability = Durability()

    @property
    def ratio(self) -> float:
        return self.low_speed.ratio * self.intermediate.ratio * self.high_speed.ratio

    @property
    def planetary(self) -> dict[str, PlanetaryStage]:
        return {"Low-speed": self.low_speed, "Intermediate": self.intermediate}

    def scale_for(self, rated_torque: float) -> float:
        """The scale factor on the lengths of a placeholder gearbox."""
        factor = round(float((rated_torque / PLACEHOLDER_TORQUE) ** (1 / 3)), 2)
        return min(max(factor, _SCALES[0]), _SCALES[1]) if self.stand_in else 1.0

    def scaled(self, factor: float) -> Self:
        return self.updated(
            {
                f"{part}.{name}": value * factor ** _SIMILARITY[name]
                for part in ("low_speed", "intermediate", "high_speed", "teeth")
                for name, value in getattr(self, part)
                if name in _SIMILARITY and value is not None
            }
        )
