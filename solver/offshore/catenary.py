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
def _lift(
    pull: float, height: float, length: float, weight: float, stiffness: float
) -> tuple[float, float]:
    """V and Va, in N, that solve the height equation for H = `pull`.

    height = (T - Ta) / w + (V^2 - Va^2) / (2 w EA)
    """
    # With line on the seabed, the height is quadratic in T - H.
    middle = 1 + pull / stiffness
    excess = 2 * weight * height / (middle + math.sqrt(middle**2 + 2 * weight * height / stiffness))
    top, whole = math.sqrt(excess * (excess + 2 * pull)), weight * length
    if top <= whole:
        return top, 0.0
    # The height is concave in V, so Newton's steps rise to the root without passing it.
    top = whole
    for _ in range(200):
        foot = top - whole
        upper, lower = math.hypot(pull, top), math.hypot(pull, foot)
        rise = length * (top + foot) * (1 / (upper + lower) + 0.5 / stiffness)
        change = (height - rise) / ((top / upper - foot / lower) / weight + length / stiffness)
        top += change
        if change < _TOLERANCE * top:
            break
    return top, top - whole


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
    top, _ = _lift(low, height, length, weight, stiffness)
    if span <= max(length - top / weight, 1e-6 * length):
        return 0.0, top
    high = stiffness * span / length + low
    pull = guess if low < guess < high else math.sqrt(low * high)
    for _ in range(200):
        top, foot = _lift(pull, height, length, weight, stiffness)
        upper, lower = math.hypot(pull, top), math.hypot(pull, foot)
        arc = math.log((top + upper) / (foot + lower)) / weight
        miss = length - (top - foot) / weight + pull * (arc + length / stiffness) - span
        if abs(miss) < _TOLERANCE * length:
            break
        if miss > 0:
            high = pull
        else:
            low = pull
        turn = (top / upper - foot / lower) / weight
        cross = pull * (1 / upper - 1 / lower) / weight
        lifting = turn + (top - foot) / (weight * stiffness)
        slope = arc - turn + length / stiffness - (cross**2 / lifting if lifting > 0 else 0.0)
        pull -= miss / slope
        if not low < pull < high:
            pull = math.sqrt(low * high)
    return pull, top


def catenary_shape(
    span: float, height: float, length: float, weight: float, stiffness: float, points: int
) -> tuple[Floats, Floats]:
    """Distance from the anchor and height above it, each (points,) in m.

    The points are equally spaced along the unstretched line.
    """
    pull, top = catenary(span, height, length, weight, stiffness, 0.0)
    along = np.linspace(0, length, points)
    foot = max(top - weight * length, 0.0)
    lift = np.maximum(top - weight * (length - along), 0.0)
    rise = (np.hypot(pull, lift) - math.hypot(pull, foot)) / weight
    rise += (lift**2 - foot**2) / (2 * weight * stiffness)
    lying = along - (lift - foot) / weight
    if pull == 0:
        return span * (lying / lying[-1] if lying[-1] > 1e-6 else along / length), rise
    arc = (np.arcsinh(lift / pull) - math.asinh(foot / pull)) / weight
    return lying + pull * (arc + along / stiffness), rise
