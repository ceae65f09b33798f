"""The reliability of bearings and gear teeth against time in service."""

import math

import numpy as np

from solver.core.arrays import Floats

# The membership of "safe" falls from 1 at the strength to 0 this far above it.
FUZZY_WIDTH = 0.1


def bearing_reliability(
    time: Floats, life: float, minimum_life_ratio: float, slope: float
) -> Floats:
    """The three-parameter Weibull reliability R = 0.9^((max(t - t0, 0) / (L10 - t0))^slope).

    L10 is the rating `life`, and t0 = `minimum_life_ratio` x L10. `time` t is (age,), in the
    unit of L10.
    """
    least = minimum_life_ratio * life
    return np.asarray(0.9 ** (np.maximum(time - least, 0) / (life - least)) ** slope)


def fuzzy_reliability(strength: float, stress: float, deviation: float) -> float:
    """The expected membership of "safe" for a normal stress of mean s and standard deviation S.

        R = S [a Phi(a) - b Phi(b) + phi(a) - phi(b)] / (0.1 r)

    with `strength` r, a = (1.1 r - s) / S and b = (r - s) / S, all stresses in Pa. See
    docs/theory/assessment.md, "Stress and life".
    """
    if strength <= 0:
        return 0.0
    upper = ((1 + FUZZY_WIDTH) * strength - stress) / deviation
    lower = (strength - stress) / deviation
    # Evaluated as the failure probability, which avoids cancellation when R is close to 1.
    failure = deviation * (_excess(lower) - _excess(upper)) / (FUZZY_WIDTH * strength)
    return min(max(1 - failure, 0.0), 1.0)


def residual_strength(strength: float, stress: float, damage: Floats, exponent: float) -> Floats:
    """r = r0 - |r0 - s| D^exponent in Pa, for `strength` r0, `stress` s and Miner's sums D."""
    return np.asarray(strength - abs(strength - stress) * damage**exponent)


def _excess(level: float) -> float:
    """E[max(Z - level, 0)] for a standard normal Z."""
    density = math.exp(-level * level / 2) / math.sqrt(2 * math.pi)
    return density - level * math.erfc(level / math.sqrt(2)) / 2
