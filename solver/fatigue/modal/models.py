"""The record of a modal test, its settings, and the modes identified in it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from solver.core.arrays import FloatArray, SingleArray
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
