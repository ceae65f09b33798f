"""The mooring lines, each from a fairlead to an anchor on a level seabed."""

import math
from typing import Literal, Self

from pydantic import model_validator

from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.offshore.platform import MAX_COORDINATE
from solver.response.channels import MAX_MOORING_LINES

MAX_SEGMENTS = 100
MAX_ANCHOR_DISTANCE = 20_000.0


class Line(Model):
    """One uniform line."""

    fairlead_x: float = setting(..., "Fairlead x", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    fairlead_y: float = setting(..., "Fairlead y", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    fairlead_z: float = setting(..., "Fairlead z", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    anchor_x: float = setting(..., "Anchor x", "m", ge=-MAX_ANCHOR_DISTANCE, le=MAX_ANCHOR_DISTANCE)
    anchor_y: float = setting(..., "Anchor y", "m", ge=-MAX_ANCHOR_DISTANCE, le=MAX_ANCHOR_DISTANCE)
    length: float = setting(
        ..., "Length", "m", ge=1, le=MAX_ANCHOR_DISTANCE, help="Unstretched length."
    )
    diameter: float = setting(
        ..., "Diameter", "m", gt=0, le=2, help="The volume-equivalent diameter."
    )
    mass: float = setting(..., "Mass", "kg/m", gt=0, le=1e4, help="Mass per metre in air.")
    stiffness: float = setting(..., "EA", "MN", ge=1e4, le=1e11, help="Axial stiffness.")
    drag: float = setting(1.6, "Cd", ge=0, le=10, help="Transverse drag, based on diameter.")
    axial_drag: float = setting(0.1, "Axial Cd", ge=0, le=10, help="Based on the surface area.")
    added_mass: float = setting(1.0, "Ca", ge=0, le=10, help="Transverse added-mass coefficient.")
    axial_added_mass: float = setting(0.0, "Axial Ca", ge=0, le=10)
    damping: float = setting(
        0.8, "Damping", "%", ge=0.01, le=2, help="Damping ratio of the highest axial mode."
    )

    @property
    def area(self) -> float:
        return math.pi / 4 * self.diameter**2


class Mooring(Model):
    model: Literal["lumped", "catenary"] = setting(
        "lumped",
        "Line model",
        choices={"lumped": "Lumped masses", "catenary": "Quasi-static catenary"},
        help="The lumped-mass model includes line inertia and drag, which increase the tension "
        "range. The catenary is faster and gives the same mean tension.",
    )
    segments: int = setting(
        20, "Segments per line", ge=4, le=MAX_SEGMENTS, help="Used by the lumped-mass model."
    )
    seabed_stiffness: float = setting(
        3e6,
        "Seabed stiffness",
        "Pa/m",
        ge=1e4,
        le=1e8,
        advanced=True,
        help="The contact pressure under a line per metre of penetration into the seabed.",
    )
    seabed_damping: float = setting(3e5, "Seabed damping", "Pa s/m", ge=0, le=1e8, advanced=True)
    lines: tuple[Line, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.lines) > MAX_MOORING_LINES:
            raise InputError(f"has more than {MAX_MOORING_LINES} lines", place="Mooring")
        return self
