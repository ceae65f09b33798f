"""Every slot, by the key that a project file names it with."""

from typing import Any

from solver.project.project import Slot
from solver.project.slots import (
    assessment,
    coverage,
    fatigue,
    offshore,
    reliability,
    response,
    rig,
    storm,
    turbine,
)

_AREAS: tuple[Any, ...] = (
    assessment,
    coverage,
    fatigue,
    offshore,
    reliability,
    response,
    rig,
    storm,
    turbine,
)
SLOTS: dict[str, Slot[Any]] = {slot.key: slot for area in _AREAS for slot in area.SLOTS}
