"""Free decay: the initial displacement, and the period and damping of the response."""

import math
from itertools import pairwise

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import DEGREE
from solver.offshore.body import FloatingBody

CYCLES = 4
LONGEST_DECAY = 3600.0
# Peaks below this fraction of the first are masked by the other degrees of freedom.
MIN_PEAK_RATIO = 0.03


def initial_displacement(body: FloatingBody, rest: Floats, freedom: int) -> float:
    """The initial displacement (m or rad), halved until no tension changes by over 50 %."""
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
    """The period (s) and damping ratio of a free decay, or None without one full cycle.

    `time` and `motion` are (sample,); the motion is about zero and starts at a peak. The period is
    the mean time between zero crossings in the same direction. The damping ratio is
    d / sqrt(pi^2 + d^2), with d the logarithmic decrement per half cycle of the peak-to-peak
    range. Whole cycles and ranges are used, so that a small offset changes neither result.
    """
    crossed = np.flatnonzero(np.diff(np.signbit(motion)))
    peaks = [abs(motion[start : end + 1]).max() for start, end in pairwise([0, *crossed])]
    small = [index for index, peak in enumerate(peaks) if peak < MIN_PEAK_RATIO * peaks[0]]
    cycles = (min(small, default=len(peaks)) - 1) // 2
    if cycles < 1:
        return None
    ends = crossed[[0, 2 * cycles]]
    share = motion[ends] / (motion[ends] - motion[ends + 1])
    first, last = time[ends] + share * (time[ends + 1] - time[ends])
    range_ratio = (peaks[0] + peaks[1]) / (peaks[2 * cycles - 1] + peaks[2 * cycles])
    decrement = math.log(range_ratio) / (2 * cycles - 1)
    return float(last - first) / cycles, decrement / math.hypot(math.pi, decrement)
