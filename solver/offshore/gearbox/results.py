"""Results of the gearbox model."""

from solver.core.arrays import FloatArray, SingleArray
from solver.core.model import Model, Result
from solver.core.units import format_quantity


class StageLoads(Model):
    """`sun_force` and `ring_force` are (interval, planet): the peak in each interval."""

    name: str
    load_sharing: float
    sun_force: SingleArray
    ring_force: SingleArray


class GearRating(Model):
    """Damage-equivalent stresses, and reliabilities at the design life."""

    name: str
    bending_stress: float
    contact_stress: float
    bending_reliability: float
    contact_reliability: float


class BearingRating(Model):
    """`life` is L10 in calendar time."""

    name: str
    load: float
    life: float
    reliability: float


class GearboxResult(Result):
    """The three reliabilities are curves over `age`, each of all its parts in series."""

    time: FloatArray
    stages: tuple[StageLoads, ...]
    gears: tuple[GearRating, ...]
    bearings: tuple[BearingRating, ...]
    age: FloatArray
    bearing_reliability: FloatArray
    bending_reliability: FloatArray
    contact_reliability: FloatArray

    @property
    def curves(self) -> dict[str, FloatArray]:
        return {
            "Bearings": self.bearing_reliability,
            "Tooth bending": self.bending_reliability,
            "Tooth contact": self.contact_reliability,
        }

    @property
    def summary(self) -> str:
        name, curve = min(self.curves.items(), key=lambda pair: pair[1][-1])
        return (
            f"After {format_quantity(self.age[-1], 'years')} the lowest reliability is "
            f"{curve[-1]:.3f}, for {name.lower()}."
        )
