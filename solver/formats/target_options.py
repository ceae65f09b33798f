"""What a user can say about a file of loads that the file does not say."""

from typing import Literal

from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DAY, YEAR

CycleMeasure = Literal["range", "amplitude"]


class TargetOptions(Model):
    """The fields of `ImportOptions` that concern targets and cycle counts."""

    moments: CycleMeasure | None = None
    direction: Literal["flap", "edge"] | None = None
    """For target moments whose table names no direction."""
    table_cycles: float | None = setting(
        None,
        "Cycles N",
        ge=1,
        le=1e12,
        help="The number of cycles that the table's amplitudes refer to.",
    )
    exponent: float | None = setting(
        None, "S-N slope m", ge=1, le=30, help="The slope that the table's amplitudes refer to."
    )
    life: float | None = setting(
        None,
        "Design life",
        "years",
        ge=DAY,
        le=200 * YEAR,
        help="The time that a 1 Hz equivalent load, or a count of cycles a year, lasts for.",
    )
    station: float | None = setting(
        None,
        "Station",
        "m",
        ge=0,
        le=1000,
        help="The distance from the root of a matrix or a cycle list that gives none.",
    )
    occurrences: float | None = setting(
        None,
        "Occurrences",
        gt=0,
        le=1e12,
        help="How many times the counted cycles occur in the design life.",
    )
    transitions: Literal["half", "whole"] | None = None
    """Whether each entry of a from-to matrix is half a cycle or a closed cycle."""
    repeats: str | None = None
    """For a station with several rows: `add`, `largest`, or the label of the rows to keep."""
