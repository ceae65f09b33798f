"""The record of a modal test, its settings, and the modes identified in it."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.core.arrays import FloatArray, Floats, IntArray, SingleArray
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model, Result
from solver.core.units import grouped

MAX_MODAL_SAMPLES = 4_000_000
CALIBRATION_FIELDS = {
    "flap 1": "flap_frequency",
    "edge 1": "edge_frequency",
    "flap 2": "second_flap_frequency",
    "edge 2": "second_edge_frequency",
}
# The largest relative standard errors of what goes into the calibration.
MOST_DAMPING_ERROR = 0.05
MOST_FREQUENCY_ERROR = 0.005

RecordKind = Literal["decay", "ambient", "sweep", "steady", "none"]


class ModalTestLog(Model):
    """One channel of a modal test at even steps, with the drive's signal if it was logged.

    `marks` are the frequencies of peaks with the mode that the user says each is, or None.
    `gaps` is (gap, 2): the first sample that was interpolated, and the one after the last.
    """

    name: str
    channel: str
    unit: str = ""
    step: float = Field(gt=0)
    values: SingleArray
    drive: SingleArray | None = None
    marks: tuple[tuple[float, str | None], ...] = ()
    warnings: tuple[str, ...] = ()
    gaps: IntArray | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.values.ndim != 1 or not 32 <= self.values.size <= MAX_MODAL_SAMPLES:
            raise InputError(f"a modal test needs from 32 to {grouped(MAX_MODAL_SAMPLES)} samples")
        if self.gaps is not None and (self.gaps.shape[1:] != (2,) or (self.gaps < 0).any()):
            raise InputError("each gap needs its first and last sample")
        if self.drive is not None and self.drive.shape != self.values.shape:
            raise InputError("the drive and the response differ in length")
        labels = [label for _, label in self.marks if label]
        if len(set(labels)) < len(labels):
            raise InputError("two peaks cannot be the same mode; first mark one of them as other")
        if not set(labels) <= CALIBRATION_FIELDS.keys():
            raise InputError(f"a peak can be marked as {', '.join(CALIBRATION_FIELDS)} only")
        return self


class ModalTestSettings(Model):
    kind: Literal["auto", "decay", "ambient", "sweep"] = setting(
        "auto",
        "Kind",
        choices={
            "auto": "Automatic",
            "decay": "Free decays",
            "ambient": "Ambient vibration",
            "sweep": "Frequency sweep",
        },
        help="For a sweep, continue logging until the blade has nearly stopped.",
    )
    start: float | None = setting(
        None,
        "From",
        "s",
        ge=0,
        le=1e7,
        blank="the start",
        help="Time from the start of the log. Pulls are found between From and To.",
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


class PullResult(Model):
    """One mode in one free decay, from `start` to `end` s.

    `amplitude` is that at the start, and `level` that to which the damping belongs. `envelope` is
    the measured amplitude at `time`.
    """

    start: float
    end: float
    frequency: float
    damping: float
    damping_error: float
    amplitude: float
    level: float
    time: FloatArray
    envelope: FloatArray

    def local_damping(self) -> Floats:
        """The mean amplitude and the damping ratio in each of a few parts: (2, part)."""
        clear = self.envelope > 0.05 * self.amplitude
        time, size = self.time[clear], self.envelope[clear]
        parts = np.array_split(np.arange(time.size), max(min(time.size // 12, 8), 1))
        found = [
            (size[at].mean(), -np.polyfit(time[at] - time[0], np.log(size[at]), 1)[0])
            for at in parts
            if at.size > 2
        ]
        return (np.reshape(found, (-1, 2)) / [1, 2 * np.pi * self.frequency]).T


class IdentifiedMode(Model):
    """`label` is, for example, `flap 1`. Errors are standard errors.

    `damping` is the mean over the record, and `structural` the damping ratio at zero amplitude.
    `drag` is its rise per unit of amplitude, or None if the record cannot show one.
    """

    label: str | None
    frequency: float
    damping: float
    damping_error: float
    structural: float
    amplitude: float
    frequency_error: float = 0.0
    structural_error: float = 0.0
    drag: float | None = None
    pulls: tuple[PullResult, ...] = ()

    def damping_at(self, amplitude: Floats) -> Floats:
        drag = self.drag or 0.0
        if drag >= 0:
            return self.structural + drag * amplitude
        return self.damping + drag * (amplitude - float(np.mean([p.level for p in self.pulls])))

    @property
    def has_damping(self) -> bool:
        """Whether the structural damping is known well enough to be shown at all."""
        return self.structural_error < 4 * MOST_DAMPING_ERROR * self.structural

    @property
    def has_mean_damping(self) -> bool:
        return self.damping_error < 4 * MOST_DAMPING_ERROR * self.damping

    @property
    def has_sure_frequency(self) -> bool:
        return self.frequency_error <= MOST_FREQUENCY_ERROR * self.frequency

    @property
    def has_sure_damping(self) -> bool:
        """Whether the structural damping is certain enough to be stored."""
        return self.structural > 0 and self.structural_error <= MOST_DAMPING_ERROR * self.structural


class ModalTestResult(Result):
    """`start` and `end` are the seconds that were fitted; the spectrum is of amplitudes.

    `kind` is what the record was found to hold. A steady one has `steady_frequency` and no modes.
    """

    modes: tuple[IdentifiedMode, ...]
    start: float
    end: float
    frequency: FloatArray
    spectrum: FloatArray
    kind: RecordKind = "decay"
    steady_frequency: float | None = None

    @property
    def main_mode(self) -> IdentifiedMode | None:
        """The strongest first mode of the blade, or else the strongest of all."""
        return max(
            self.modes,
            key=lambda mode: (mode.label in ("flap 1", "edge 1"), bool(mode.label), mode.amplitude),
            default=None,
        )
