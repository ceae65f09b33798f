"""The moments that a fatigue test must reach."""

from solver.blade.modes import Direction
from solver.core.arrays import FloatArray
from solver.core.fields import setting
from solver.core.model import Model


class TargetTable(Model):
    """Moment amplitudes (N m) by station that do the design damage in `cycles` cycles."""

    position: FloatArray
    amplitude: FloatArray
    mean: FloatArray | None = None
    cycles: float = setting(2e6, "Cycles", ge=1, le=1e12)
    exponent: float = setting(10.0, "S-N slope m", ge=1, le=30)
    source: str = ""


class Targets(Model):
    flap: TargetTable | None = None
    edge: TargetTable | None = None

    def for_test(self, direction: Direction) -> TargetTable | None:
        """The table that the rig must meet: at the test's cycle count, with its load factors."""
        return self.flap if direction == "flap" else self.edge
