"""What was measured on the blade in the lab: a decay or sweep, gauges, and the test's logs."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.blade.modes import Direction
from solver.core.arrays import FloatArray, Floats, SingleArray
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model, Result
from solver.core.units import grouped
from solver.fatigue.cycles import Cycles

MAX_MODAL_SAMPLES = 4_000_000
MAX_GAUGES = 200
CALIBRATION_FIELDS = {
    "flap 1": "flap_frequency",
    "edge 1": "edge_frequency",
    "flap 2": "second_flap_frequency",
    "edge 2": "second_edge_frequency",
}


class ModalTestLog(Model):
    """One channel of a decay or sweep at even steps, with the drive's signal if it was logged.

    `marks` are the frequencies of peaks with the mode that the user says each is, or None.
    """

    name: str
    channel: str
    unit: str = ""
    step: float = Field(gt=0)
    values: SingleArray
    drive: SingleArray | None = None
    marks: tuple[tuple[float, str | None], ...] = ()
    warnings: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.values.ndim != 1 or not 32 <= self.values.size <= MAX_MODAL_SAMPLES:
            raise InputError(
                f"a decay or sweep needs from 32 to {grouped(MAX_MODAL_SAMPLES)} samples"
            )
        if self.drive is not None and self.drive.shape != self.values.shape:
            raise InputError("the drive and the response differ in length")
        labels = [label for _, label in self.marks if label]
        if len(set(labels)) < len(labels):
            raise InputError("two peaks cannot be the same mode; first mark one of them as other")
        if not set(labels) <= CALIBRATION_FIELDS.keys():
            raise InputError(f"a peak can be marked as {', '.join(CALIBRATION_FIELDS)} only")
        return self


class ModalTestSettings(Model):
    kind: Literal["decay", "sweep"] = setting(
        "decay",
        "Kind",
        choices={"decay": "Free decay", "sweep": "Frequency sweep"},
        help="For a sweep, continue logging until the blade has nearly stopped.",
    )
    start: float | None = setting(
        None,
        "From",
        "s",
        ge=0,
        le=1e7,
        help="Time from the start of the log. If blank, a decay is fitted from just after release.",
    )
    end: float | None = setting(None, "To", "s", gt=0, le=1e7, blank="the end")
    highest: float = setting(
        20.0,
        "Highest frequency",
        "Hz",
        gt=0,
        le=1e5,
        help="Peaks above this, such as mains hum, are left out.",
        advanced=True,
    )
    modes: int = setting(4, "Maximum modes", ge=1, le=8, advanced=True)


class IdentifiedMode(Model):
    """`label` is, for example, `flap 1`. `structural` is the damping ratio at zero amplitude."""

    label: str | None
    frequency: float
    damping: float
    damping_error: float
    structural: float
    amplitude: float


class ModalTestResult(Result):
    """`start` and `end` are the seconds that were fitted; the spectrum is of amplitudes."""

    modes: tuple[IdentifiedMode, ...]
    start: float
    end: float
    frequency: FloatArray
    spectrum: FloatArray


class Gauge(Model):
    """A bending moment (N m) at a station, as `weights @ (channels - zero)`.

    The first channel is the direction's own; the others correct for cross-talk. `scatter` is the
    r.m.s. residual of the static pull, over its largest moment.
    """

    direction: Direction
    position: float = Field(ge=0, le=1000)
    channels: tuple[str, ...] = Field(min_length=1)
    weights: tuple[float, ...]
    zero: tuple[float, ...]
    cross_talk: float | None = None
    scatter: float | None = None
    source: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not len(self.channels) == len(self.weights) == len(self.zero) or not any(self.weights):
            raise InputError("a gauge needs a gain and a zero for each channel")
        return self

    @property
    def place(self) -> tuple[Direction, float]:
        return self.direction, self.position

    @property
    def label(self) -> str:
        return f"{self.direction} at {self.position:g} m ({self.channels[0]})"

    def moment(self, readings: Floats) -> Floats:
        """From (sample, channel) readings."""
        return (readings - np.array(self.zero)) @ np.array(self.weights)


class PullFit(Model):
    """Applied and recovered moments of the latest static pull, (sample, gauge)."""

    gauges: tuple[Gauge, ...]
    applied: SingleArray
    recovered: SingleArray
    warnings: tuple[str, ...] = ()


class GaugeCount(Model):
    """One gauge's cycles in one log. `history` is its amplitude at the log's `time`."""

    gauge: Gauge
    ranges: FloatArray
    counts: FloatArray
    test_cycles: float
    frequency: float | None
    working: bool
    history: SingleArray

    @property
    def cycles(self) -> Cycles:
        return Cycles(self.ranges, np.zeros_like(self.ranges), self.counts)


class CountedLog(Model):
    """A running test's log, reduced to cycles. `identity` detects a file that is added twice."""

    name: str
    identity: str
    duration: float
    running: float
    time: FloatArray
    counts: tuple[GaugeCount, ...]
    warnings: tuple[str, ...] = ()


class Measurements(Model):
    ring_log: ModalTestLog | None = None
    ring: ModalTestSettings = Field(default_factory=ModalTestSettings)
    gauges: tuple[Gauge, ...] = Field(default=(), max_length=MAX_GAUGES)
    pull: PullFit | None = None
    tested: Literal["flap", "edge", "both"] | None = setting(
        None,
        "Direction under test",
        choices={"flap": "Flap", "edge": "Edge", "both": "Flap and edge"},
        blank="same as the rig",
        help="The gauges of this direction are used to count cycles and forecast the time left.",
    )
    logs: tuple[CountedLog, ...] = ()

    def with_gauges(self, gauges: tuple[Gauge, ...]) -> Self:
        """These gauges added, each in place of any other at its station and direction."""
        by_place = {gauge.place: gauge for gauge in (*self.gauges, *gauges)}
        return self.replace(gauges=tuple(by_place[place] for place in sorted(by_place)))
