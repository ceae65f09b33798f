"""Where a running test's logs arrive, and when the test should be stopped."""

from typing import Any

from pydantic import Field

from solver.core.fields import setting
from solver.core.model import Model


class StopLimits(Model):
    max_amplitude: float | None = setting(
        None,
        "Highest amplitude",
        "%",
        gt=0,
        le=4,
        blank="no limit",
        help="Of the target, for any one cycle at any gauge. Spikes do not break it.",
    )
    min_amplitude: float | None = setting(
        None,
        "Lowest amplitude",
        "%",
        gt=0,
        le=4,
        blank="no limit",
        help="Of the target, for the present amplitude at any working gauge.",
    )
    max_frequency_drop: float | None = setting(
        None,
        "Drop in frequency",
        "%",
        gt=0,
        le=0.5,
        blank="no limit",
        help="From the reference. A uniform stiffness loss of 2 % lowers the frequency by 1 %.",
    )
    max_stiffness_loss: float | None = setting(
        None,
        "Loss of stiffness",
        "%",
        gt=0,
        le=0.9,
        blank="no limit",
        help="From the reference, at any gauge or over the whole blade.",
    )
    flagged_loss: float = setting(
        0.02,
        "Warn of a stiffness loss of",
        "%",
        gt=0,
        le=0.9,
        help="A warning only. The hall's temperature can change the stiffness by about 1 %.",
        advanced=True,
    )
    reference_from: float = setting(
        0.0,
        "Reference from",
        "h",
        ge=0,
        le=1e9,
        help="The running time at which the reference frequency and stiffness are taken. Move it "
        "on after a change to the rig.",
        advanced=True,
    )
    acknowledged: float = setting(
        0.0,
        "Acknowledged up to",
        "h",
        ge=0,
        le=1e9,
        help="Overloads before this running time stay in the record, but break no limit.",
        advanced=True,
    )


class LogFolder(Model):
    """`rate` and `options` (the fields of `ImportOptions`) say how its files are read."""

    path: str | None = None
    pattern: str = setting(
        "*", "File names", help="Only files whose names match are read, such as flap-*.tdms."
    )
    live: bool = setting(
        False, "Follow it live", help="Reads what is new for as long as the project is open."
    )
    interval: float = setting(
        60.0,
        "Look for new data every",
        "s",
        ge=1,
        le=86_400,
        help="While the folder is followed in the window.",
    )
    rate: float | None = Field(default=None, ge=1e-6, le=1e9)
    options: dict[str, Any] = Field(default_factory=dict)
