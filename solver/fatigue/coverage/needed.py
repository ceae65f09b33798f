"""The amplitudes that the service loads need in each direction."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.directional import DirectionalLoads
from solver.fatigue.targets import TargetTable

_SAME_PLACE = 1e-6


def blended(flap: float, edge: float, angles: Floats) -> Floats:
    """A value that is flap's at 0 and edge's at 90 degrees."""
    return flap + (edge - flap) * np.sin(angles) ** 2


@dataclass(frozen=True)
class ServiceLoads:
    """`counted` loads where there are any, and elsewhere the flap and edge `tables`.

    `exponents` and `factors` are the S-N slopes and the load factors of flap and edge.
    """

    counted: DirectionalLoads | None
    tables: tuple[TargetTable, TargetTable] | None
    exponents: tuple[float, float]
    factors: tuple[float, float]

    @cached_property
    def position(self) -> Floats:
        """The counted stations, and those of either table that lie within both tables."""
        found = [] if self.counted is None else self.counted.position.tolist()
        if self.tables:
            first = max(table.position[0] for table in self.tables) - _SAME_PLACE
            last = min(table.position[-1] for table in self.tables) + _SAME_PLACE
            for position in np.concatenate([table.position for table in self.tables]).tolist():
                is_new = all(abs(position - other) > _SAME_PLACE for other in found)
                found += [position] * bool(first <= position <= last and is_new)
        return np.sort(found)

    def is_counted(self, position: float) -> bool:
        return self.counted is not None and position in self.counted.position

    def amplitudes(self, position: float, angles: Floats, cycles: float) -> Floats:
        """(angle,) [N m]: the equivalent amplitudes at `cycles` cycles, with the load factor."""
        exponents, factor = blended(*self.exponents, angles), blended(*self.factors, angles)
        if self.counted is not None and self.is_counted(position):
            at = self.counted.position == position
            here = self.counted.replace(position=[position], ranges=self.counted.ranges[at])
            return np.asarray(factor * here.equivalent_amplitude(angles, exponents, cycles)[0])
        assert self.tables is not None
        flap, edge = (_of_table(table, position, exponents, cycles) for table in self.tables)
        return np.asarray(factor * np.hypot(flap * np.cos(angles), edge * np.sin(angles)))


def _of_table(table: TargetTable, position: float, exponents: Floats, cycles: float) -> Floats:
    """At each S-N slope, without the load factor, and linear between the table's stations."""
    place = float(np.interp(position, table.position, np.arange(table.position.size)))
    stations, found = table.design_cycles(), np.zeros(exponents.size)
    slopes, which = np.unique(exponents, return_inverse=True)
    for at in {int(np.floor(place)), int(np.ceil(place))}:
        ranges = np.array([stations[at].equivalent_range(m, cycles) for m in slopes])
        found += (1 - abs(place - at)) * ranges[which] / 2
    return found
