"""What a user can say about a file of loads that the file does not say."""

from typing import Literal

from solver.core.model import Model

CycleMeasure = Literal["range", "amplitude"]


class TargetOptions(Model):
    """The fields of `ImportOptions` that concern targets and cycle counts."""

    moments: CycleMeasure | None = None
    direction: Literal["flap", "edge"] | None = None
    """For target moments whose table names no direction."""
