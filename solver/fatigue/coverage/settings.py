"""What the user chooses about coverage."""

from typing import Literal

from solver.core.fields import setting
from solver.core.model import Model
from solver.fatigue.coverage.outline import Outlines

ServiceSource = Literal["simulated", "imported", "targets"]


class CoverageSettings(Model):
    service: Literal["auto", "simulated", "imported", "targets"] = setting(
        "auto",
        "Service loads",
        choices={
            "auto": "Time series if any",
            "simulated": "Simulated series",
            "imported": "Imported series",
            "targets": "Targets alone",
        },
        help="Only time series show how flap and edge act together. With targets alone, the two "
        "are assumed to be uncorrelated.",
    )
    rise: float = setting(
        0.1,
        "Amplitudes may rise by",
        "%",
        ge=0,
        le=1,
        help="How far a biaxial test's amplitudes may exceed the lowest that reach its targets, "
        "to raise the worst coverage. The greatest ratio rises by no more than this either.",
    )
    outlines: Outlines | None = None
