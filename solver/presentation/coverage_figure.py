"""The coverage map and its polar plot, as the window and the report both draw them."""

from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.coverage.results import Coverage

SIDES = {
    0: "0° suction side",
    45: "45°",
    90: "90°\nleading\nedge",
    135: "135°",
    180: "pressure side",
    270: "trailing\nedge",
}
MARKS = {"Clamp zone": ("clamped",), "Outside the tested span": ("outside", "cut")}
"""The kinds of station that are marked under the map."""


@dataclass(frozen=True)
class CoverageFigure:
    """The map, beside the polar plot of the least-tested station."""

    title: str
    coverage: Coverage


def cell_edges(position: Floats) -> Floats:
    """Each station reaches halfway to its neighbours, and the map ends at the outermost ones."""
    if position.size == 1:
        return np.array([max(position[0] - 0.5, 0), position[0] + 0.5])
    return np.hstack([position[0], (position[1:] + position[:-1]) / 2, position[-1]])


def colour_range(found: Coverage) -> tuple[float, float]:
    """Ratios about 1. A very large one may not wash out the shortfalls."""
    short, over = 1 - found.least.ratio, found.most.ratio - 1
    reach = float(np.clip(max(short, min(over, 0.5)), 0.1, 1))
    return 1 - reach, 1 + reach


def rings(ratio: Floats) -> Floats:
    """The radii of a polar plot's rings: at most four, of which the last holds every ratio."""
    greatest = max(float(np.nanmax(ratio)), 1.0)
    step = 0.5 * 2 ** max(np.ceil(np.log2(greatest / 2)), 0)
    return np.asarray(step * np.arange(1, np.ceil(greatest / step - 0.02) + 1))


def polar_curve(half: Floats) -> tuple[Floats, Floats]:
    """The closed curve of radii over half a turn: suction side up, leading edge to the right."""
    radius = np.resize(half, 2 * half.size + 1)
    angle = np.linspace(0, 2 * np.pi, radius.size)
    return radius * np.sin(angle), radius * np.cos(angle)
