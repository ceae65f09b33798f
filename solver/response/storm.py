"""The storm load case of a parked rotor: its settings and its results."""

import math
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from solver.core.arrays import FloatArray, Floats, IntArray
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model, Result
from solver.core.units import DEGREE, grouped
from solver.response.results import ModeDamping, SpanStatistics, SpectralResponse, TimeResponse

MAX_POSES = 5000
RECORD = 600.0
"""The length of storm that is simulated, in seconds."""

Measure = Literal["flapwise", "edgewise", "tip"]
MEASURES: dict[Measure, tuple[str, str]] = {
    "flapwise": ("Flapwise root moment", "kN m"),
    "edgewise": ("Edgewise root moment", "kN m"),
    "tip": ("Flapwise tip deflection", "m"),
}


class ParkedPosition(NamedTuple):
    """The parked position of blade 1 and the wind direction, in rad."""

    pitch: float
    azimuth: float
    direction: float

    def __str__(self) -> str:
        pitch, azimuth, direction = (round(angle / DEGREE, 2) + 0.0 for angle in self)
        return f"pitch {pitch:g}°, azimuth {azimuth:g}° and wind direction {direction:g}°"


def _angle(default: float, label: str, limit: float, help: str) -> float:
    field: float = setting(
        default * DEGREE, label, "deg", ge=-limit * DEGREE, le=limit * DEGREE, help=help
    )
    return field


def _step(default: float, label: str) -> float:
    field: float = setting(default * DEGREE, label, "deg", ge=DEGREE, le=math.pi, advanced=True)
    return field


class Sweep(Model):
    """An angle that is not swept keeps its value from the storm's settings."""

    measure: Measure = setting(
        "flapwise",
        "Rank by",
        choices={name: label for name, (label, _) in MEASURES.items()},
        help="The cases are ranked by the largest absolute value of this quantity.",
    )
    directions: bool = setting(True, "Every wind direction", help="Covers a yaw drive failure.")
    azimuths: bool = setting(True, "Every azimuth", help="Covers all parked rotor positions.")
    pitches: bool = setting(False, "Every pitch", help="Covers a pitch fault, 0 to 90 deg.")
    direction_range: float = setting(
        math.pi,
        "Directions within ±",
        "deg",
        ge=DEGREE,
        le=math.pi,
        help="180 covers all directions. A working yaw drive stays within about 8 to 15 deg.",
    )
    direction_step: float = _step(15, "Direction step")
    azimuth_step: float = _step(30, "Azimuth step")
    pitch_step: float = _step(15, "Pitch step")

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        count = math.prod(axis.size for axis in self.axes(ParkedPosition(0.0, 0.0, 0.0)))
        if count > MAX_POSES:
            raise InputError(
                f"the sweep has {grouped(count)} cases, and the limit is {grouped(MAX_POSES)}"
            )
        return self

    def axes(self, pose: ParkedPosition) -> tuple[Floats, Floats, Floats]:
        """The pitches, azimuths and directions, evenly spaced by no more than their steps."""
        pitches = _spaced(math.pi / 2, self.pitch_step)
        azimuths = _spaced(2 * math.pi, self.azimuth_step)[:-1]
        half = _spaced(self.direction_range, self.direction_step)
        directions = np.concatenate([-half[:0:-1], half])
        if math.isclose(self.direction_range, math.pi):
            directions = directions[1:]
        return (
            pitches if self.pitches else np.array([pose.pitch]),
            azimuths if self.azimuths else np.array([pose.azimuth]),
            directions if self.directions else np.array([pose.direction]),
        )


class StormSettings(Model):
    speed: float = setting(
        50.0,
        "Storm wind at the hub",
        "m/s",
        ge=0.5,
        le=100,
        help="The ten-minute mean. The 50-year values of IEC classes I, II and III are 50, 42.5 "
        "and 37.5 m/s.",
    )
    model: Literal["iec", "site"] = setting(
        "iec",
        "Profile and gusts",
        choices={"iec": "IEC storm", "site": "As on the Wind tab"},
        help="The IEC storm has a shear exponent of 0.11 and 11 % turbulence.",
    )
    exposure: float = setting(
        RECORD,
        "Exposure",
        "s",
        ge=1,
        le=RECORD,
        help="The time spent in this position: 600 s for the whole storm, or about 3 s until "
        "the yaw drive reacts. The extreme is the largest value expected in that time.",
    )
    pitch: float = _angle(90, "Pitch", 180, "0 is flat to the wind and 90 is feathered.")
    azimuth: float = _angle(0, "Azimuth", 360, "The azimuth of the blade. 0 is up.")
    direction: float = _angle(
        0, "Wind direction", 180, "Measured from the rotor axis, clockwise as seen from above."
    )
    runs: int = setting(
        4,
        "Runs",
        ge=1,
        le=100,
        advanced=True,
        help="The number of ten-minute records to average. A sweep ranks its cases on the first.",
    )
    sweep: Sweep = Field(default_factory=Sweep)

    @property
    def pose(self) -> ParkedPosition:
        return ParkedPosition(self.pitch, self.azimuth, self.direction)

    def at(self, pose: ParkedPosition) -> Self:
        return self.replace(**pose._asdict())


class SpanEnvelope(Model):
    """Statistics along the span, by direction."""

    position: FloatArray
    moment: dict[str, SpanStatistics]
    deflection: dict[str, SpanStatistics]


AlongSpan = SpanEnvelope | TimeResponse | SpectralResponse


def peak_magnitude(measure: Measure, response: AlongSpan, *, mean: bool = False) -> float:
    """A measure's largest absolute value, or the absolute value of its mean."""
    span, station = (response.deflection, -1) if measure == "tip" else (response.moment, 0)
    found = span["flapwise" if measure == "tip" else measure]
    return float(abs(found.mean[station]) if mean else max(found.max[station], -found.min[station]))


class StormCase(Result):
    """One case. `record` covers ten minutes; `exposed` and `spectral` cover the exposure.

    An unstable blade has no frequency-domain result.
    """

    storm: StormSettings
    record: TimeResponse
    exposed: SpanEnvelope
    spectral: SpectralResponse | None
    modes: tuple[ModeDamping, ...]

    @property
    def least_damped(self) -> ModeDamping:
        return min(self.modes, key=lambda mode: mode.damping)

    @property
    def unstable(self) -> bool:
        return self.least_damped.damping < 0


def case_magnitudes(case: StormCase, measure: Measure) -> tuple[float, float | None, float, float]:
    """The mean; the extreme in frequency and in time; and the extreme of the whole ten minutes."""
    return (
        peak_magnitude(measure, case.record, mean=True),
        peak_magnitude(measure, case.spectral) if case.spectral else None,
        peak_magnitude(measure, case.exposed),
        peak_magnitude(measure, case.record),
    )


class StormSweep(Result):
    """Arrays are (pitch, azimuth, direction); `sizes` are time-domain extremes in the exposure.

    Only cells that are `solved` hold a size. `damping` is that of the least damped mode, in the
    cells that are `done`. `worst` is the worst stable case, run in full, if any case is stable.
    """

    pitch: FloatArray
    azimuth: FloatArray
    direction: FloatArray
    measure: Measure
    sizes: dict[Measure, FloatArray]
    damping: FloatArray
    done: IntArray
    solved: IntArray
    worst: StormCase | None = None

    @property
    def unstable(self) -> np.ndarray:
        """Negatively damped, or diverging in the turbulent wind."""
        return np.asarray((self.done == 1) & ((self.damping < 0) | (self.solved == 0)))

    def pose(self, cell: int) -> ParkedPosition:
        pitch, azimuth, direction = np.unravel_index(cell, self.damping.shape)
        angles = self.pitch[pitch], self.azimuth[azimuth], self.direction[direction]
        return ParkedPosition(*map(float, angles))

    def worst_stable_pose(self) -> ParkedPosition | None:
        ranked = np.where((self.solved == 1) & ~self.unstable, self.sizes[self.measure], -1.0)
        return self.pose(int(ranked.argmax())) if ranked.max() >= 0 else None

    def over_pitches(self, shown: Measure | Literal["damping"]) -> Floats:
        """(azimuth, direction): the worst of the pitches, or NaN where nothing is known."""
        if shown == "damping":
            return np.asarray(np.fmin.reduce(np.where(self.done == 1, self.damping, np.nan)))
        stable = (self.solved == 1) & ~self.unstable
        return np.asarray(np.fmax.reduce(np.where(stable, self.sizes[shown], np.nan)))


def exposure_statistics(histories: Floats, steps: int) -> SpanStatistics:
    """Of (station, time): the extremes are averaged over consecutive windows of `steps` steps."""
    steps = min(max(steps, 1), histories.shape[-1] - 1)
    windows = np.lib.stride_tricks.sliding_window_view(histories, steps + 1, axis=-1)[:, ::steps]
    return SpanStatistics(
        mean=histories.mean(axis=-1),
        std=histories.std(axis=-1),
        max=windows.max(axis=-1).mean(axis=-1),
        min=windows.min(axis=-1).mean(axis=-1),
    )


def _spaced(end: float, step: float) -> Floats:
    return np.linspace(0, end, math.ceil(end / step - 1e-9) + 1)
