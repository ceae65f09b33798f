"""A static test at full load, and its load steps. All values are SI."""

import numpy as np

from solver.core.arrays import FloatArray, Floats
from solver.core.model import Model, Result
from solver.static.settings import Pull

REACHED = 1 - 5e-4
"""The least share of its target that a station may have, which allows for rounded forces."""


class LoadedPull(Model):
    """`cable_angle` is from the normal to the bent blade. `travel` is the cable wound in.

    `place` and `anchor` are (along the root's axis, along the pull). The saddle stiffens the blade
    for `reach` either side.
    """

    pull: Pull
    cable_angle: float
    travel: float
    deflection: float
    place: tuple[float, float]
    anchor: tuple[float, float] | None
    reach: float


class SpanValues(Model):
    """`moment` is in the test's direction, and `cross` in that direction plus 90 degrees.

    `deflection` is from the unloaded blade, along the pull. `curvature` is the strain for each
    metre from the neutral axis.
    """

    position: FloatArray
    moment: FloatArray
    cross: FloatArray
    torsion: FloatArray
    shear: FloatArray
    deflection: FloatArray
    curvature: FloatArray


class StaticResult(Result):
    """`target` is at the `stations`, with its load factor. Only `required` stations must reach it.

    `target_cross` is the cross moment of the load case that set each target, where that is known.
    `weight` is the stations' moment with slack cables.
    `shape` is (point, along the root's axis or along the pull), and so is `unloaded`.
    `root_force` is along the pull, across it and along the span. `violations` are sentences.
    """

    title: str
    stations: SpanValues
    curve: SpanValues
    target: FloatArray | None
    target_cross: FloatArray | None
    weight: FloatArray
    required: tuple[bool, ...]
    under_saddle: tuple[bool, ...]
    factor: float
    pulls: tuple[LoadedPull, ...]
    shape: FloatArray
    unloaded: FloatArray
    tip_twist: float
    root_force: tuple[float, float, float]
    room: float | None
    violations: tuple[str, ...] = ()

    @property
    def tip_deflection(self) -> float:
        return float(self.curve.deflection[-1])

    @property
    def ratios(self) -> Floats:
        """Test over target moment at the required stations."""
        if self.target is None:
            return np.empty(0)
        required = np.array(self.required)
        return np.asarray(self.stations.moment[required] / self.target[required])

    @property
    def overload(self) -> float | None:
        return float(self.ratios.max()) - 1 if self.ratios.size else None


class SheetLine(Model):
    """One channel at one load step. `unit` is for display, and `is_off` flags the measurement."""

    step: float
    channel: str
    unit: str
    expected: float
    measured: float | None = None
    is_off: bool = False

    @property
    def difference(self) -> float | None:
        """Measured over expected, less one."""
        if self.measured is None or abs(self.expected) < 1e-12:
            return None
        return self.measured / self.expected - 1


class LoadSteps(Result):
    lines: tuple[SheetLine, ...]
