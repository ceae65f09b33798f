"""Polars on one uniform grid of angles of attack, from -180 to 180 deg."""

import math

import numpy as np

from solver.aero.geometry import Polar
from solver.core.arrays import Floats
from solver.core.jit import inline_kernel
from solver.core.units import DEGREE

CELLS = 1440
ANGLES = np.linspace(-math.pi, math.pi, CELLS + 1)

_PLATE_DRAG = 1.3
"""The drag coefficient of a flat plate as slender as a blade, normal to the flow."""

_BLEND = 30 * DEGREE


def needs_extrapolation(polar: Polar) -> bool:
    """Whether a lifting section's table leaves out deep stall or reversed flow."""
    return bool(polar.lift.any()) and float(np.ptp(polar.angle)) < 340 * DEGREE


def extrapolated_polar(polar: Polar) -> Floats:
    """(angle, lift or drag) at `ANGLES`. Past its ends, a short table blends into a flat plate.

    The plate has Cl = 1.3 sin(a) cos(a) and Cd = min(Cd) + 1.3 sin(a)^2. The table's difference
    from it at each end decreases linearly to zero over 30 deg.
    """
    given = np.column_stack([polar.lift, polar.drag])
    angles = np.where(ANGLES + 2 * math.pi <= polar.angle[-1], ANGLES + 2 * math.pi, ANGLES)
    table = np.column_stack([np.interp(angles, polar.angle, column) for column in given.T])
    if not needs_extrapolation(polar):
        return table
    least_drag = float(polar.drag.min())
    for end, side in ((0, -1), (-1, 1)):
        beyond = side * (angles - polar.angle[end])
        share = np.clip(1 - beyond / _BLEND, 0, 1)[:, None]
        blended = _plate(angles, least_drag) + share * (
            given[end] - _plate(polar.angle[[end]], least_drag)
        )
        table[beyond > 0] = blended[beyond > 0]
    table[:, 1] = np.maximum(table[:, 1], least_drag)
    return table


def _plate(angles: Floats, least_drag: float) -> Floats:
    normal = _PLATE_DRAG * np.sin(angles)
    return np.column_stack([normal * np.cos(angles), least_drag + normal * np.sin(angles)])


@inline_kernel
def lift_and_drag(polars: Floats, node: int, attack: float) -> tuple[float, float]:
    """Cl and Cd at any angle of attack (rad), by linear interpolation with a period of 2 pi.

    `polars` is (node, angle, lift or drag), tabulated at `ANGLES`.
    """
    turns = attack / (2 * math.pi) + 0.5
    place = (turns - np.floor(turns)) * CELLS
    cell = min(max(int(place), 0), CELLS - 1)
    share = place - cell
    lift, drag = polars[node, cell, 0], polars[node, cell, 1]
    return (
        lift + share * (polars[node, cell + 1, 0] - lift),
        drag + share * (polars[node, cell + 1, 1] - drag),
    )
