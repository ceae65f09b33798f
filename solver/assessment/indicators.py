"""The indicator tree, and the eleven quantities that a simulation can supply to it."""

from dataclasses import dataclass
from typing import Self

from pydantic import model_validator

from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model


@dataclass(frozen=True)
class Measure:
    label: str
    unit: str

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else self.label


MEASURES = {
    "tip_deflection": Measure("Tip deflection", "m"),
    "blade_length": Measure("Blade length", "m"),
    "bearing_reliability": Measure("Bearing reliability", ""),
    "bending_reliability": Measure("Gear bending reliability", ""),
    "contact_reliability": Measure("Gear contact reliability", ""),
    "low_speed_sharing": Measure("Low-speed load sharing", ""),
    "intermediate_sharing": Measure("Intermediate load sharing", ""),
    "nacelle_x": Measure("Nacelle vibration x", "m/s²"),
    "nacelle_y": Measure("Nacelle vibration y", "m/s²"),
    "nacelle_z": Measure("Nacelle vibration z", "m/s²"),
    "power_to_mass": Measure("Power to mass", "W/kg"),
}


class Indicator(Model):
    """A leaf of the tree. Its simulated `measure` scores 100 at `best` and 0 at `worst`."""

    code: str
    name: str
    group: str
    weight: float = setting(0.0, "Weight", ge=0, le=1000)
    measure: str | None = None
    best: float = 1.0
    worst: float = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.code or not self.group:
            raise InputError("an indicator needs a code and a group")
        if self.measure is not None and self.measure not in MEASURES:
            raise InputError(f"“{self.measure}” is not a simulated quantity", place=self.code)
        if self.best == self.worst:
            raise InputError("the best and the worst value must differ", place=self.code)
        return self

    def score(self, value: float) -> float:
        return 100 * min(max((value - self.worst) / (self.best - self.worst), 0.0), 1.0)
