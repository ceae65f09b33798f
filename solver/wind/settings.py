"""The project's wind settings."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE, grouped
from solver.wind.field import HubSeries, WindField, WindRecord

MAX_DURATION = 7200.0
MAX_GRID_POINTS = 65
MIN_STEPS, MAX_STEPS = 4, 200_000


class Climate(Model):
    """The Weibull distribution of ten-minute mean speeds at the hub."""

    shape: float = setting(
        2.0, "Weibull shape", ge=1, le=5, help="2 is the Rayleigh distribution of the IEC classes."
    )
    scale: float = setting(
        9.59, "Weibull scale", "m/s", ge=1, le=30, help="The speed exceeded 37 % of the time."
    )

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    def exceedance(self, speed: Floats | float) -> Floats:
        """The share of the time that the mean wind is above `speed`."""
        return np.asarray(np.exp(-((np.maximum(speed, 0) / self.scale) ** self.shape)))

    def density(self, speed: Floats | float) -> Floats:
        ratio = np.asarray(speed) / self.scale
        return self.shape / self.scale * ratio ** (self.shape - 1) * self.exceedance(speed)


class WindSettings(Model):
    """An `imported` record takes the place of the synthesised wind."""

    speed: float = setting(
        15.0, "Mean wind at the hub", "m/s", ge=0.5, le=100, help="The mean over the whole record."
    )
    profile: Literal["power", "log"] = setting(
        "power",
        "Profile",
        choices={"power": "Power law", "log": "Logarithmic"},
        help="How the mean wind increases with height: by a shear exponent, or from the roughness.",
    )
    shear: float = setting(
        0.2,
        "Shear exponent",
        ge=-0.5,
        le=1,
        help="Usually 0.2 on land, 0.14 at sea and 0.11 in a storm. 0 is uniform wind.",
    )
    roughness: float = setting(
        0.03,
        "Roughness length",
        "m",
        ge=1e-5,
        le=3,
        help="About 0.0002 m at sea, 0.03 m over open fields and 0.5 m over forest.",
    )
    turbulence: Literal["normal", "extreme", "storm", "roughness", "intensity", "steady"] = setting(
        "normal",
        "Turbulence",
        choices={
            "normal": "IEC normal",
            "extreme": "IEC extreme",
            "storm": "IEC storm (11 %)",
            "roughness": "From roughness",
            "intensity": "Given intensity",
            "steady": "None (steady)",
        },
        help="What sets the standard deviation of the along-wind speed.",
    )
    turbulence_class: Literal["A+", "A", "B", "C"] = setting(
        "B", "Turbulence class", help="Reference intensities of 18, 16, 14 and 12 %."
    )
    speed_class: Literal["I", "II", "III"] = setting(
        "I",
        "Wind class",
        help="Reference speeds of 50, 42.5 and 37.5 m/s. Used by the extreme turbulence model.",
    )
    intensity: float = setting(
        0.12, "Intensity", "%", gt=0, le=1, help="Standard deviation over the mean, at the hub."
    )
    spectrum: Literal["iec-kaimal", "kaimal-simiu"] = setting(
        "iec-kaimal",
        "Spectrum",
        choices={"iec-kaimal": "IEC Kaimal", "kaimal-simiu": "Kaimal-Simiu"},
        help="How the variance is distributed over frequency. Kaimal-Simiu changes with height, "
        "and uses Panofsky's spectrum for the vertical component.",
    )
    coherence: Literal["iec", "davenport"] = setting(
        "iec",
        "Coherence",
        choices={"iec": "IEC", "davenport": "Davenport"},
        help="How the correlation between two points decreases with distance and frequency.",
    )
    coherent: Literal["all", "u"] = setting(
        "all",
        "Coherent gusts",
        choices={"all": "All three", "u": "Along-wind only"},
        help="TurbSim's IEC fields leave the lateral and vertical gusts independent from point to "
        "point. Choose Along-wind only to compare with loads from them. This has little effect on "
        "a rotating blade, and lowers the loads on a feathered blade by about a quarter.",
    )
    yaw_error: float = setting(
        0.0,
        "Yaw error",
        "deg",
        ge=-180 * DEGREE,
        le=180 * DEGREE,
        help="The wind's direction from the rotor axis, clockwise when seen from above.",
    )
    upflow: float = setting(
        0.0,
        "Upflow",
        "deg",
        ge=-45 * DEGREE,
        le=45 * DEGREE,
        help="The inclination of the wind, positive upward. It adds to the rotor's tilt.",
    )
    vertical_decay: float = setting(
        10.0, "Vertical decay", ge=0.1, le=100, advanced=True, help="Davenport's constant Cz."
    )
    lateral_decay: float = setting(
        16.0, "Lateral decay", ge=0.1, le=100, advanced=True, help="Davenport's constant Cy."
    )
    coefficients: Literal["gaussian", "phases"] = setting(
        "gaussian",
        "Harmonics",
        choices={"gaussian": "Gaussian", "phases": "Random phases"},
        advanced=True,
        help="Gaussian coefficients let the variance differ between records, as it does in "
        "nature. Fixed amplitudes with random phases make extreme values less frequent.",
    )
    grid_points: int = setting(
        15,
        "Grid points per side",
        ge=2,
        le=MAX_GRID_POINTS,
        advanced=True,
        help="Applies to a full field. Interpolation smooths the turbulence between points. "
        "An odd number puts a point at the hub.",
    )
    air_density: float = setting(1.225, "Air density", "kg/m³", ge=0.5, le=2, advanced=True)
    duration: float = setting(
        660.0,
        "Duration",
        "s",
        ge=1,
        le=MAX_DURATION,
        advanced=True,
        help="The length of one record, including the start-up time that the response excludes.",
    )
    time_step: float = setting(
        0.1,
        "Time step",
        "s",
        ge=0.005,
        le=1,
        advanced=True,
        help="The wind contains no frequency above half the sampling rate.",
    )
    climate: Climate = Climate()
    imported: WindRecord | None = None

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        if not MIN_STEPS <= self.steps <= MAX_STEPS:
            raise InputError(
                f"a record needs from {MIN_STEPS} to {grouped(MAX_STEPS)} time steps, and "
                f"{self.duration:g} s at {self.time_step:g} s gives {grouped(self.steps)}"
            )
        return self

    @property
    def steps(self) -> int:
        return round(self.duration / self.time_step)

    @property
    def is_steady(self) -> bool:
        return self.turbulence == "steady" and self.imported is None

    def with_record(self, record: WindField | HubSeries) -> Self:
        """Use an imported record, with its mean speed and as much of its length as is allowed."""
        duration = min(record.duration, MAX_DURATION, MAX_STEPS * self.time_step)
        return self.replace(imported=record, speed=record.mean_speed, duration=round(duration, 6))
