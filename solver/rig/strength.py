"""The static strengths that the user has given, against which the test's peaks are checked."""

from typing import NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.fatigue.targets import Targets

_SIDES = ("positive", "negative")


class GivenStrength(NamedTuple):
    """`moment` is (positive or negative side, station) [N m], and infinite where not given."""

    position: Floats
    moment: Floats

    @property
    def sides(self) -> int:
        """For how many of the two signs of the moment a strength is given."""
        return int(np.isfinite(self.moment).any(axis=1).sum())


def given_strength(targets: Targets, direction: Direction) -> GivenStrength:
    """From the table's columns, or else from the first station's value, scaled with the loads."""
    table = targets.for_test(direction)
    if table is None:
        return GivenStrength(np.zeros(0), np.zeros((2, 0)))
    moment = np.full((2, table.position.size), np.inf)
    for row, side in enumerate(_SIDES):
        if (column := getattr(table, f"{side}_strength")) is not None:
            moment[row] = column
        elif (first := getattr(targets.goodman, f"{direction}_{side}")) is not None:
            loaded = table.amplitude > 0
            moment[row, loaded] = first * _relative_strength(targets, direction)[loaded]
    return GivenStrength(table.position, moment)


def _relative_strength(targets: Targets, direction: Direction) -> Floats:
    """The strength that the design loads need, over that of the first station."""
    blank = {f"goodman.{direction}_{side}": None for side in _SIDES}
    blank |= {f"{direction}.{side}_strength": None for side in _SIDES}
    correction = targets.updated(blank).mean_correction(direction)
    assert correction is not None
    least = correction.diagram.positive
    return np.asarray(least / least[0])
