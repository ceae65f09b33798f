"""Section forces at one pitch, tabulated over the direction of the wind.

Steady forces grow with the square of the wind, so one direction covers every speed. It is measured
along the square |normal| + |tangential| = 1, which takes a division and no arctangent.
"""

import numpy as np

from solver.aero.bem import solve_sections
from solver.aero.sections import Sections
from solver.core.arrays import Floats
from solver.core.jit import inline_kernel

CELLS_PER_QUADRANT = 256
CELLS = 4 * CELLS_PER_QUADRANT


def force_table(sections: Sections, pitch: float, air_density: float) -> Floats:
    """(node, cell, 4): out-of-plane and in-plane force at a cell's start, then their increments.

    The forces are in N/m for |normal| + |tangential| = 1 m/s. `pitch` is in rad and `air_density`
    in kg/m^3.
    """
    place = np.linspace(-1, 3, CELLS + 1)[:, None]
    normal = np.where(place <= 1, place, 2 - place)
    tangential = np.where(place <= 1, 1, -1) * (1 - np.abs(normal))
    force = air_density * solve_sections(sections, pitch, normal, tangential)[1].T
    return np.ascontiguousarray(np.concatenate([force[:, :-1], np.diff(force, axis=1)], axis=-1))


@inline_kernel
def tabulated_force(
    table: Floats, node: int, normal: float, tangential: float
) -> tuple[float, float]:
    """The out-of-plane and in-plane force in N/m, for a wind (Vn, Vt) in m/s without induction.

    F = s^2 f(p), with s = |Vn| + |Vt| and f interpolated linearly in a `force_table`. The direction
    p, in quadrants from 0 to 4, is 1 + Vn / s if Vt >= 0, and otherwise 3 - Vn / s.
    """
    size = abs(normal) + abs(tangential) + 1e-12
    share = normal / size
    place = CELLS_PER_QUADRANT * (1 + share if tangential >= 0 else 3 - share)
    cell = np.uint64(min(max(int(place), 0), CELLS - 1))
    past = place - cell
    return (
        size * size * (table[node, cell, 0] + past * table[node, cell, 2]),
        size * size * (table[node, cell, 1] + past * table[node, cell, 3]),
    )
