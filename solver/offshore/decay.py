"""Free decay: how far to displace the platform, and what its swings then say."""

import math
from itertools import pairwise

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import DEGREE
from solver.offshore.body import Body

CYCLES = 4
LONGEST_DECAY = 3600.0
# Smaller swings are lost in the motion of the other freedoms.
SMALLEST_SWING = 0.03


def release(body: Body, rest: Floats, freedom: int) -> float:
    """The customary displacement, cut down until it is small for this hull and these lines."""
    sideways = min(10.0, body.sea.depth / 30)
    upward = min(2.0, body.draft / 10, body.freeboard / 4)
    size = (sideways, sideways, upward, 3 * DEGREE, 3 * DEGREE, 5 * DEGREE)[freedom]
    _, tension = body.mooring_load(rest)
    for _ in range(12):
        _, moved = body.mooring_load(rest + size * np.eye(6)[freedom])
        if (abs(moved - tension) <= 0.5 * tension).all():
            break
        size /= 2
    return size


def period_and_damping(time: Floats, motion: Floats) -> tuple[float, float] | None:
    """From a motion about zero that starts at an extreme; None if it does not swing a full cycle.

    Whole cycles and crest-to-trough swings are used, so that a small offset changes neither.
    """
    crossed = np.flatnonzero(np.diff(np.signbit(motion)))
    peaks = [abs(motion[start : end + 1]).max() for start, end in pairwise([0, *crossed])]
    faint = [index for index, peak in enumerate(peaks) if peak < SMALLEST_SWING * peaks[0]]
    cycles = (min(faint, default=len(peaks)) - 1) // 2
    if cycles < 1:
        return None
    ends = crossed[[0, 2 * cycles]]
    share = motion[ends] / (motion[ends] - motion[ends + 1])
    first, last = time[ends] + share * (time[ends + 1] - time[ends])
    shrinkage = (peaks[0] + peaks[1]) / (peaks[2 * cycles - 1] + peaks[2 * cycles])
    decrement = math.log(shrinkage) / (2 * cycles - 1)
    return float(last - first) / cycles, decrement / math.hypot(math.pi, decrement)
