"""Settings for the waves, the current and the water depth."""

from typing import Literal, Self

from pydantic import model_validator

from solver.core.arrays import FloatArray
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE, grouped

MAX_RECORD_SAMPLES = 2_000_000
MAX_ELEVATION = 40.0
FULL_CIRCLE = 360 * DEGREE


class WaveRecord(Model):
    """The water's elevation at the platform's rest position, at equal steps from time 0."""

    name: str = ""
    time_step: float = setting(..., "Time step of the wave record", "s", ge=1e-3, le=2)
    elevation: FloatArray

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.elevation.ndim != 1 or not 8 <= self.elevation.size <= MAX_RECORD_SAMPLES:
            cause = f"needs from 8 to {grouped(MAX_RECORD_SAMPLES)} samples"
            raise InputError(cause, place="Wave record")
        reach = abs(self.elevation - self.elevation.mean()).max()
        if reach > MAX_ELEVATION:
            cause = (
                f"deviates by {reach:.4g} m from its mean, but the limit is {MAX_ELEVATION:g} m: "
                "check the unit"
            )
            raise InputError(cause, place="Wave record")
        return self

    @property
    def duration(self) -> float:
        return self.time_step * (self.elevation.size - 1)


class Sea(Model):
    """Headings are the direction of travel: 0 is downwind, 90 degrees is to its left."""

    waves: Literal["jonswap", "regular", "recorded", "still"] = setting(
        "jonswap",
        "Waves",
        choices={
            "jonswap": "JONSWAP",
            "regular": "Regular",
            "recorded": "Recorded",
            "still": "Still water",
        },
    )
    height: float = setting(
        6.0,
        "Wave height",
        "m",
        ge=0,
        le=35,
        help="The significant wave height (four standard deviations of the elevation) of a "
        "JONSWAP sea, or the crest-to-trough height of a regular wave.",
    )
    period: float = setting(
        10.0,
        "Wave period",
        "s",
        ge=2,
        le=40,
        help="The peak period of the spectrum, or the period of the regular wave.",
    )
    peak_shape: float | None = setting(
        None,
        "Peak shape",
        ge=1,
        le=7,
        help="The JONSWAP gamma: 1 is a fully developed sea, and 3.3 is the North Sea mean. "
        "If left blank, it is calculated from the height and the period.",
    )
    heading: float = setting(
        0.0,
        "Wave heading",
        "deg",
        ge=-FULL_CIRCLE,
        le=FULL_CIRCLE,
        help="The direction of travel: 0 is downwind, 90 is to the left looking downwind.",
    )
    current: float = setting(
        0.0, "Current", "m/s", ge=0, le=6, help="Surface speed. It loads the hull and lines."
    )
    current_heading: float = setting(
        0.0,
        "Current heading",
        "deg",
        ge=-FULL_CIRCLE,
        le=FULL_CIRCLE,
        help="Flow direction; 0 is downwind.",
    )
    current_exponent: float = setting(
        1 / 7,
        "Current exponent",
        ge=0,
        le=1,
        advanced=True,
        help="The power-law exponent of speed against height above the seabed; 0 is uniform.",
    )
    depth: float = setting(320.0, "Water depth", "m", ge=5, le=6000)
    density: float = setting(1025.0, "Water density", "kg/m³", ge=950, le=1300, advanced=True)
    record: WaveRecord | None = None

    @property
    def words(self) -> str:
        """Such as `JONSWAP waves of 6 m and 10 s`."""
        size = f"waves of {self.height:.4g} m and {self.period:.4g} s"
        waves = {"jonswap": f"JONSWAP {size}", "regular": f"regular {size}", "still": "no waves"}
        flow = f" in a current of {self.current:.4g} m/s" if self.current else ""
        return waves.get(self.waves, "recorded waves") + flow
