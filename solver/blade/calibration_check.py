"""The measured and the modelled mass, centre of gravity and frequencies, side by side."""

from solver.core.arrays import FloatArray
from solver.core.model import Model, Result


class CalibrationRow(Model):
    label: str
    unit: str
    measured: float | None
    given: float
    in_use: float

    @property
    def difference(self) -> float | None:
        return None if self.measured is None else self.given / self.measured - 1


class CalibrationCheck(Result):
    rows: tuple[CalibrationRow, ...]
    position: FloatArray
    factors: dict[str, FloatArray]
    root_stiffness: float | None = None
    """Given or fitted [N m/rad]. The frequencies in use are on that root; those given are not."""
    root_range: tuple[float, float | None] | None = None
    """Of a fitted stiffness. None for its top is a rigid root."""
