"""What looks wrong about a target table, alone or beside its blade."""

from collections.abc import Iterator

import numpy as np

from solver.blade.modes import Direction
from solver.blade.table import Blade
from solver.core.units import format_number, format_quantity
from solver.fatigue.targets import FEWEST_CYCLES, TargetTable

# The curvature M / EI times the length is about 0.01 to 0.3 in fatigue tests of any size of blade.
# These limits lie between that and what a unit that is wrong by 1000 gives.
_LEAST_BENDING, _MOST_BENDING = 1e-3, 3.0
_LARGEST_MOMENT = 5e8
"""Several times the fatigue load of the largest blades, in N m."""


def target_doubts(table: TargetTable, direction: Direction, blade: Blade | None) -> Iterator[str]:
    if blade and table.position[-1] > blade.length:
        yield (
            f"The {direction} targets extend to {table.position[-1]:g} m, beyond the "
            f"{blade.length:g} m blade. Positions are from the root, not the rotor axis."
        )
    if table.spectrum is None and table.cycles < FEWEST_CYCLES:
        yield (
            f"The {direction} table refers to N = {format_number(table.cycles)} cycles, which is "
            "very few for a design life. Check N."
        )
    yield from _magnitude(table, direction, blade)
    if (rises := np.flatnonzero(table.amplitude[1:] > 1.05 * table.amplitude[:-1])).size:
        yield (
            f"The {direction} target rises toward the tip at {table.position[rises[0] + 1]:g} m, "
            "which is unusual for a blade moment. Check that row."
        )


def _magnitude(table: TargetTable, direction: Direction, blade: Blade | None) -> Iterator[str]:
    """Judged at a test's number of cycles, since one cycle needs a much larger moment."""
    amplitude = table.amplitude * (table.cycles / 2e6) ** (1 / table.exponent)
    subject = f"The {direction} target of {format_quantity(table.amplitude.max(), 'kN m')}"
    if blade is None:
        if amplitude.max() > _LARGEST_MOMENT:
            yield f"{subject} is more than any blade carries. Check its unit."
        return
    on = (table.position <= blade.length) & (amplitude > 0)
    stiffness = blade.at(f"{direction}_stiffness", table.position[on])
    bending = amplitude[on] / stiffness * blade.length
    if on.any() and np.median(bending) > _MOST_BENDING:
        yield (
            f"{subject} would bend this blade far more than a blade can bend. Check the units of "
            "the moments and of the stiffness."
        )
    elif on.any() and bending.max() < _LEAST_BENDING:
        yield (
            f"{subject} would hardly bend this blade. Check the units of the moments and of the "
            "stiffness."
        )
