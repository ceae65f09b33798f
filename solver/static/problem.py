"""One static test with all that it depends on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.static.mechanics import MountedBlade
from solver.static.settings import StaticSettings, StaticTest
from solver.static.targets import Required

_STATIONS_WITHOUT_TARGETS = 11


@dataclass(frozen=True, eq=False)
class StaticProblem:
    """`chord` is the blade's own or a typical one, at the rising `chord_position`s.

    A saddle stiffens the blade for `reach` chords either side, and must keep that far from the
    `critical` stretches.
    """

    mounted: MountedBlade
    settings: StaticSettings
    chord_position: Floats
    chord: Floats
    reach: float
    critical: tuple[tuple[float, float], ...]

    @property
    def test(self) -> StaticTest:
        return self.mounted.test

    @property
    def length(self) -> float:
        return self.mounted.blade.length

    @property
    def room(self) -> float | None:
        limits = self.settings.limits
        if limits.room is not None or self.test.pull != "down":
            return limits.room
        distances = [each.anchor_distance for each in self.test.pulls if each.anchor_distance]
        return max(distances, default=limits.anchor_distance)

    def stiffened(self, positions: Floats) -> Floats:
        return np.asarray(self.reach * np.interp(positions, self.chord_position, self.chord))

    @cached_property
    def targets(self) -> Required | None:
        """With the load factor, and without the stations beyond a cut."""
        if (given := self.test.targets) is None:
            return None
        found, factor = given.toward(self.test.angle), self.test.factors.total
        on_blade = found.position <= self.length * (1 + 1e-3)
        if not on_blade.all() and (self.test.cut is None or not on_blade.any()):
            raise InputError(
                f"the target at {found.position[-1]:g} m is not on the blade of {self.length:g} m"
            )
        return Required(
            np.minimum(found.position[on_blade], self.length),
            factor * found.moment[on_blade],
            None if found.cross is None else factor * found.cross[on_blade],
        )

    @cached_property
    def stations(self) -> Floats:
        if self.targets is None:
            return np.linspace(0, self.length, _STATIONS_WITHOUT_TARGETS)
        return self.targets.position

    @cached_property
    def required(self) -> NDArray[np.bool_]:
        """No moment can be put on the very tip."""
        if self.targets is None:
            return np.zeros(self.stations.size, bool)
        inside = np.array([self.test.covers(each) for each in self.stations])
        found = inside & (self.targets.moment > 0) & (self.stations < self.length * (1 - 1e-3))
        if not found.any():
            raise InputError("no station with a target lies in the tested span")
        return np.asarray(found)

    def demands(self) -> tuple[Floats, Floats]:
        """The required stations and their targets."""
        if self.targets is None:
            raise InputError(
                f'"{self.test.title}" has no targets: open a table of position and moment, or '
                "take them from time series, the storm or the reliability result"
            )
        return self.stations[self.required], self.targets.moment[self.required]
