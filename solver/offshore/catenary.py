"""The elastic catenary from a fairlead to an anchor on a level, frictionless seabed.

H and V are the horizontal and vertical tension at the fairlead (N), L is the unstretched `length`
(m), w the submerged `weight` per unstretched metre (N/m) and EA the axial `stiffness` (N). At the
anchor Va = max(V - w L, 0). T = hypot(H, V) and Ta = hypot(H, Va). See docs/theory/floating.md.
"""

import math

import numpy as np

from solver.core.arrays import Floats
from solver.core.jit import kernel

_TOLERANCE = 1e-11


@kernel
def _vertical_tension(
    horizontal: float, height: float, length: float, weight: float, stiffness: float
) -> tuple[float, float]:
    """V and Va, in N, that solve the height equation for H = `horizontal`.

    height = (T - Ta) / w + (V^2 - Va^2) / (2 w EA)
    """
    # With line on the seabed, the height is quadratic in T - H.
    middle = 1 + horizontal / stiffness
    excess = 2 * weight * height / (middle + math.sqrt(middle**2 + 2 * weight * height / stiffness))
    vertical, total_weight = math.sqrt(excess * (excess + 2 * horizontal)), weight * length
    if vertical <= total_weight:
        return vertical, 0.0
    # The height is concave in V, so Newton's steps rise to the root without passing it.
    vertical = total_weight
    for _ in range(200):
        anchor_vertical = vertical - total_weight
        top_tension, anchor_tension = (
            math.hypot(horizontal, vertical),
            math.hypot(horizontal, anchor_vertical),
        )
        rise = (
            length
            * (vertical + anchor_vertical)
            * (1 / (top_tension + anchor_tension) + 0.5 / stiffness)
        )
        change = (height - rise) / (
            (vertical / top_tension - anchor_vertical / anchor_tension) / weight
            + length / stiffness
        )
        vertical += change
        if change < _TOLERANCE * vertical:
            break
    return vertical, vertical - total_weight


@kernel
def catenary(
    span: float, height: float, length: float, weight: float, stiffness: float, guess: float
) -> tuple[float, float]:
    """H and V, in N, for a fairlead `span` metres from the anchor and `height` metres above it.

        span = L - (V - Va) / w + (H / w) ln((V + T) / (Va + Ta)) + H L / EA

    V comes from the height equation. The span increases with H, so a bracketed Newton iteration
    from H = `guess` always converges. A slack line has H = 0.
    """
    height = max(height, 0.0)
    low = 1e-9 * weight * length
    vertical, _ = _vertical_tension(low, height, length, weight, stiffness)
    if span <= max(length - vertical / weight, 1e-6 * length):
        return 0.0, vertical
    high = stiffness * span / length + low
    horizontal = guess if low < guess < high else math.sqrt(low * high)
    for _ in range(200):
        vertical, anchor_vertical = _vertical_tension(horizontal, height, length, weight, stiffness)
        top_tension, anchor_tension = (
            math.hypot(horizontal, vertical),
            math.hypot(horizontal, anchor_vertical),
        )
        arc = math.log((vertical + top_tension) / (anchor_vertical + anchor_tension)) / weight
        residual = (
            length
            - (vertical - anchor_vertical) / weight
            + horizontal * (arc + length / stiffness)
            - span
        )
        if abs(residual) < _TOLERANCE * length:
            break
        if residual > 0:
            high = horizontal
        else:
            low = horizontal
        turn = (vertical / top_tension - anchor_vertical / anchor_tension) / weight
        cross = horizontal * (1 / top_tension - 1 / anchor_tension) / weight
        lifting = turn + (vertical - anchor_vertical) / (weight * stiffness)
        slope = arc - turn + length / stiffness - (cross**2 / lifting if lifting > 0 else 0.0)
        horizontal -= residual / slope
        if not low < horizontal < high:
            horizontal = math.sqrt(low * high)
    return horizontal, vertical


def catenary_shape(
    span: float, height: float, length: float, weight: float, stiffness: float, points: int
) -> tuple[Floats, Floats]:
    """Distance from the anchor and height above it, each (points,) in m.

    The points are equally spaced along the unstretched line.
    """
    horizontal, vertical = catenary(span, height, length, weight, stiffness, 0.0)
    along = np.linspace(0, length, points)
    anchor_vertical = max(vertical - weight * length, 0.0)
    lift = np.maximum(vertical - weight * (length - along), 0.0)
    rise = (np.hypot(horizontal, lift) - math.hypot(horizontal, anchor_vertical)) / weight
    rise += (lift**2 - anchor_vertical**2) / (2 * weight * stiffness)
    lying = along - (lift - anchor_vertical) / weight
    if horizontal == 0:
        return span * (lying / lying[-1] if lying[-1] > 1e-6 else along / length), rise
    arc = (np.arcsinh(lift / horizontal) - math.asinh(anchor_vertical / horizontal)) / weight
    return lying + horizontal * (arc + along / stiffness), rise
