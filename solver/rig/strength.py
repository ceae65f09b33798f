"""The static strengths that the user has given, against which the test's peaks are checked."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.fatigue.targets import NO_STRENGTH, Targets

_SIDES = ("positive", "negative")


class GivenStrength(NamedTuple):
    """`moment` is (positive or negative side, station) [N m], and infinite where not given.

    `stated` marks the stations at which both sides are the user's own figures, not scaled, and the
    design mean is known too. Only there may a mean correction lower the target.
    """

    position: Floats
    moment: Floats
    stated: NDArray[np.bool_]
    scaled: bool = False

    @property
    def sides(self) -> int:
        """For how many of the two signs of the moment a strength is given."""
        return int(np.isfinite(self.moment).any(axis=1).sum())


def given_strength(targets: Targets, direction: Direction) -> GivenStrength:
    """From the table's columns, or else from the first station's value, scaled with the loads."""
    table = targets.for_test(direction)
    if table is None:
        return GivenStrength(np.zeros(0), np.zeros((2, 0)), np.zeros(0, bool))
    moment = np.full((2, table.position.size), np.inf)
    scaled = False
    for row, side in enumerate(_SIDES):
        if (column := getattr(table, f"{side}_strength")) is not None:
            moment[row] = np.where(column < NO_STRENGTH, column, np.inf)
        elif (first := getattr(targets.goodman, f"{direction}_{side}")) is not None:
            loaded, scaled = table.amplitude > 0, True
            moment[row, loaded] = first * _relative_strength(targets, direction)[loaded]
    stated = np.isfinite(moment).all(axis=0)
    stated[1:] &= not scaled
    stated &= table.mean is not None
    return GivenStrength(table.position, moment, stated, scaled and stated.size > 1)


def _relative_strength(targets: Targets, direction: Direction) -> Floats:
    """The strength that the design loads need, over that of the first station."""
    blank = {f"goodman.{direction}_{side}": None for side in _SIDES}
    blank |= {f"{direction}.{side}_strength": None for side in _SIDES}
    correction = targets.updated(blank).mean_correction(direction)
    assert correction is not None
    least = correction.diagram.positive
    return np.asarray(least / least[0])
