"""Repairing what a blade cannot do: spikes, jumps of the zero, and missing samples.

Signals are in units of the target amplitude, and `omega` is the drive in radians a sample.
"""

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats, Singles
from solver.core.jit import fast_kernel, kernel

Marks = NDArray[np.uint8]
GOOD, MISSING, SPIKE, JUMP, LOST = range(5)

_SMALLEST = 0.05
_SMALLEST_JUMP = 0.2
_ROUGH = 0.5
_TIMES_USUAL = 7.0  # Of the trimmed mean of the residual: about five standard deviations of noise.
_LONGEST_SPIKE = 0.3  # Cycles.


def repair(values: Singles, marks: Marks, omega: float) -> bool:
    """Repair one gauge's samples in place, and say whether any has changed.

    On entry `marks` is MISSING or SPIKE for samples that are not to be used. Runs of them that
    are too long to bridge become LOST.
    """
    if changed := bool(marks.any()):
        _bridge(values, marks, omega)
    # A spike of several samples hides in the noise of adjacent ones, but not at a longer lag.
    for lag in sorted({1, max(round(np.pi / 8 / omega), 1)}):
        residual = np.empty(values.size, np.float32)
        if _residual(values, omega, lag, residual):
            changed |= _mend(values, marks, omega, lag, residual)
    return changed


@kernel
def mark_stuck(values: Singles, marks: Marks, omega: float) -> None:
    """A reading that stands still off the centre, or after a leap, is missing."""
    first = 0
    for n in range(1, values.size + 1):
        if n < values.size and values[n] == values[first]:
            continue
        if n - first >= 3:
            leap = abs(values[first] - values[max(first - 1, 0)]) > 1 + 2 * omega
            if leap or ((n - first) * omega > np.pi and abs(values[first]) > _SMALLEST_JUMP):
                for at in range(first, n):
                    marks[at] = max(marks[at], MISSING)
        first = n


@fast_kernel
def _residual(values: Singles, omega: float, lag: int, residual: Singles) -> bool:
    """|x[n + d] - 2 cos(d omega) x[n] + x[n - d]|, which is zero for the drive's sine.

    It is left at zero where it is usual for its part of the signal. Returns whether any is not.
    """
    size, gain = values.size, np.float32(2 * np.cos(lag * omega))
    residual[:] = 0
    before, at, after, out = values, values[lag:], values[2 * lag :], residual[lag:]
    for n in range(after.size):
        out[n] = after[n] - gain * at[n] + before[n]
    if omega > 0.45:  # With few samples a cycle, a step in the mean would hide itself.
        for n in range(after.size - 1):
            out[n] = (out[n + 1] - out[n]) / 2
        out[max(after.size - 1, 0) :] = 0
    width = max(int(6 * np.pi / omega), 48)
    parts = max(size // width, 1)
    limits = np.zeros(parts, np.float32)
    for part in range(parts):
        piece = residual[part * size // parts : (part + 1) * size // parts]
        total, kept, count = np.float32(0), np.float32(0), 0
        mean = np.float32(0)
        for n in range(piece.size):
            mean += piece[n]
        mean = np.float32(mean / piece.size)
        for n in range(piece.size):
            piece[n] = abs(piece[n] - mean)
            total += piece[n]
        cut = np.float32(3 * total / piece.size)
        for n in range(piece.size):
            kept += piece[n] * np.float32(piece[n] <= cut)
            count += piece[n] <= cut
        limits[part] = max(_TIMES_USUAL * float(kept) / max(count, 1), _SMALLEST)
    found = 0
    for part in range(parts):
        piece = residual[part * size // parts : (part + 1) * size // parts]
        # The median of five parts, so that a burst of noise does not set its own limit.
        first, end, limit = max(part - 2, 0), min(part + 3, parts), np.float32(0)
        for one in range(first, end):
            below = 0
            for other in range(first, end):
                below += limits[other] < limits[one]
            if below <= (end - first) // 2:
                limit = max(limit, limits[one])
        for n in range(piece.size):
            found += piece[n] > limit
            piece[n] *= np.float32(piece[n] > limit)
    return found > 0


@kernel
def _mend(values: Singles, marks: Marks, omega: float, lag: int, residual: Singles) -> bool:
    """Explain each cluster of unusual residuals as a spike, a burst or a jump, if it is one."""
    cycle, changed, n = 2 * np.pi / omega, False, 0
    reach, before, after = max(int(0.25 * cycle), 2), np.zeros(4), np.zeros(4)
    while n < values.size:
        if residual[n] == 0:
            n += 1
            continue
        first, last, total = n, n, 0.0
        while n < min(last + reach + 1, values.size):
            if residual[n] > 0:
                last, total = n, total + residual[n]
            n += 1
        end, inset = last + 1, min(lag, (last - first) // 2)
        span = int(2 * cycle)
        both = _fit_sine(values, marks, omega, first - span, first, first, first, before)
        both &= _fit_sine(values, marks, omega, end, end + span, end, end, after)
        jump = (after[0] - before[0]) * both
        change = np.hypot(after[1] - before[1], after[2] - before[2]) * both
        scatter, unexplained = max(before[3], after[3]), min(3 * change, change + 0.5)
        # The edge of an overload or a jump is sharp too, but there the two sides differ.
        smallest = max(abs(jump) + change, _SMALLEST)
        if _mend_spike(values, marks, omega, first + inset, end - inset, smallest):
            changed = True
        elif lag == 1 and last - first > 3 and total > _ROUGH * (last - first):
            marks[first:end] = SPIKE
            _fill(values, marks, omega, first, end)
            changed = True
        elif end - first < cycle and abs(jump) > max(_SMALLEST_JUMP, unexplained, 2 * scatter):
            for at in range(first, values.size):
                values[at] = _sine(before, omega, at) if at < end else values[at] - jump
            marks[first], changed = JUMP, True
    return changed


@kernel
def _mend_spike(
    values: Singles, marks: Marks, omega: float, first: int, end: int, smallest: float
) -> bool:
    """Whether a sine through the samples on both sides passes far from those between them."""
    cycle, fit, margin = 2 * np.pi / omega, np.empty(4), 0
    while end - first + 2 * margin <= max(_LONGEST_SPIKE * cycle, 3.0):
        low, high = max(first - margin, 0), min(end + margin, values.size)
        ring = max(high - low, int(cycle / 10), 3)
        if _fit_sine(values, marks, omega, low - ring, high + ring, low, high, fit):
            worst, at = 0.0, low
            for n in range(low, high):
                error = abs(values[n] - _sine(fit, omega, n))
                if error > worst:
                    worst, at = error, n
            flat = values[at] == values[max(at - 1, 0)] and at > 0
            clipped = flat and 1 < _sine(fit, omega, at) / values[at] < 2
            if worst > max(8 * fit[3], smallest) and not clipped:
                for n in range(low, high):
                    values[n], marks[n] = _sine(fit, omega, n), SPIKE
                return True
        margin = max(2 * margin, 1)
    return False


@kernel
def _bridge(values: Singles, marks: Marks, omega: float) -> None:
    n = 0
    while n < values.size:
        first = n
        while n < values.size and marks[n] != GOOD:
            n += 1
        if n > first:
            _fill(values, marks, omega, first, n)
        n += 1


@kernel
def _fill(values: Singles, marks: Marks, omega: float, first: int, end: int) -> None:
    """A short hole is bridged. Into a long one, the sine fades from each side for the filter."""
    cycle, before, after = 2 * np.pi / omega, np.zeros(4), np.zeros(4)
    ring = max(end - first, int(cycle / 8), 3)
    if end - first <= max(_LONGEST_SPIKE * cycle, 3.0) and _fit_sine(
        values, marks, omega, first - ring, end + ring, first, end, before
    ):
        for n in range(first, end):
            values[n] = _sine(before, omega, n)
        return
    _fit_sine(values, marks, omega, first - int(cycle) - 3, first, first, first, before)
    _fit_sine(values, marks, omega, end, end + int(cycle) + 3, end, end, after)
    fade = min(end - first, 3 * cycle)
    for n in range(first, end):
        left, right = max(1 - (n - first) / fade, 0.0), max(1 - (end - n) / fade, 0.0)
        value = 0.0
        if left + right > 0:
            value = left * _sine(before, omega, n) + right * _sine(after, omega, n)
        values[n], marks[n] = min(max(value, -4.0), 4.0), LOST


@kernel
def _sine(fit: Floats, omega: float, n: int) -> float:
    return float(fit[0] + fit[1] * np.cos(omega * n) + fit[2] * np.sin(omega * n))


@kernel
def _fit_sine(
    values: Singles,
    marks: Marks,
    omega: float,
    first: int,
    end: int,
    skip: int,
    resume: int,
    fit: Floats,
) -> bool:
    """Least squares to the good samples of `first:end` that are outside `skip:resume`.

    `fit` receives the mean, the cosine and sine terms, and the r.m.s. residual.
    """
    count = c = s = x = cc = cs = ss = cx = sx = xx = 0.0
    for n in range(max(first, 0), min(end, values.size)):
        if marks[n] == GOOD and not skip <= n < resume:
            cos, sin, value = np.cos(omega * n), np.sin(omega * n), float(values[n])
            count, c, s, x = count + 1, c + cos, s + sin, x + value
            cc, cs, ss = cc + cos * cos, cs + cos * sin, ss + sin * sin
            cx, sx, xx = cx + cos * value, sx + sin * value, xx + value * value
    if count < max(4.0, 0.4 * (end - first - (resume - skip))):
        return False
    cc, cs, ss = cc - c * c / count, cs - c * s / count, ss - s * s / count
    cx, sx, xx = cx - c * x / count, sx - s * x / count, xx - x * x / count
    determinant = cc * ss - cs * cs
    if not determinant > 1e-9 * count * count:
        return False
    fit[1], fit[2] = (cx * ss - sx * cs) / determinant, (sx * cc - cx * cs) / determinant
    fit[0] = (x - fit[1] * c - fit[2] * s) / count
    fit[3] = np.sqrt(max(xx - fit[1] * cx - fit[2] * sx, 0.0) / (count - 3))
    return True
