"""The wind that a project asks for."""

from typing import Literal

from solver.core.fields import setting
from solver.core.model import Model


class Climate(Model):
    """The Weibull distribution of ten-minute mean speeds at the hub."""

    shape: float = setting(2.0, "Weibull shape", ge=1, le=5)
    scale: float = setting(9.59, "Weibull scale", "m/s", ge=1, le=30)


class WindSettings(Model):
    speed: float = setting(15.0, "Mean wind at the hub", "m/s", ge=0.5, le=100)
    shear: float = setting(0.2, "Shear exponent", ge=-0.5, le=1)
    turbulence_class: Literal["A+", "A", "B", "C"] = setting("B", "Turbulence class")
    air_density: float = setting(1.225, "Air density", "kg/m³", ge=0.5, le=2, advanced=True)
    duration: float = setting(660.0, "Duration", "s", ge=1, le=7200, advanced=True)
    time_step: float = setting(0.1, "Time step", "s", ge=0.005, le=1, advanced=True)
    climate: Climate = Climate()
