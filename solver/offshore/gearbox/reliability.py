"""The chance that a bearing or a tooth survives, over the years."""

import math

import numpy as np

from solver.core.arrays import Floats

# The membership of "safe" falls from 1 at the strength to 0 this far above it.
FUZZY_WIDTH = 0.1


def bearing_reliability(time: Floats, life: float, least_share: float, slope: float) -> Floats:
    """Three-parameter Weibull, through 90 % at the rating life L10."""
    least = least_share * life
    return np.asarray(0.9 ** (np.maximum(time - least, 0) / (life - least)) ** slope)


def fuzzy_reliability(strength: float, stress: float, deviation: float) -> float:
    """The expectation of the membership over a normal stress."""
    if strength <= 0:
        return 0.0
    upper = ((1 + FUZZY_WIDTH) * strength - stress) / deviation
    lower = (strength - stress) / deviation
    # Written for the chance of failure, which keeps its digits when the tooth is safe.
    failure = deviation * (_excess(lower) - _excess(upper)) / (FUZZY_WIDTH * strength)
    return min(max(1 - failure, 0.0), 1.0)


def residual_strength(strength: float, stress: float, damage: Floats, exponent: float) -> Floats:
    """It falls from the new strength, and meets the stress when Miner's sum is 1."""
    return np.asarray(strength - abs(strength - stress) * damage**exponent)


def _excess(level: float) -> float:
    """E[max(Z - level, 0)] for a standard normal Z."""
    density = math.exp(-level * level / 2) / math.sqrt(2 * math.pi)
    return density - level * math.erfc(level / math.sqrt(2)) / 2
