"""Rainflow counting to ASTM E1049, section 5.4.4, on a signal that may arrive in pieces."""

import numpy as np
from numpy.typing import ArrayLike

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.jit import kernel
from solver.fatigue.cycles import NO_CYCLES, Cycles

_BLOCK = 2048  # Samples whose reversals stay in the fastest cache between the two passes.


class RainflowCounter:
    """Any split of a signal into pieces gives the same cycles, in the same order."""

    def __init__(self) -> None:
        self._open = np.empty(0)  # Reversals whose cycles have not closed.
        self._last: float | None = None
        self._slope = 0

    def feed(self, samples: ArrayLike) -> Cycles:
        """The cycles that these samples close."""
        values = _flat(samples)
        if values.size == 0:
            return NO_CYCLES
        last = float(values[0]) if self._last is None else self._last
        cycles, self._open, self._slope = _advance(values, self._open, last, self._slope, False)
        self._last = float(values[-1])
        return cycles

    def open_reversals(self) -> tuple[float, ...]:
        """The reversals of the residue. A new counter that is fed these goes on from here."""
        return (*self._open.tolist(), *([] if self._last is None else [self._last]))

    def residue(self) -> Cycles:
        """What remains to be counted if the signal ends here. More samples may still follow."""
        return _advance(np.empty(0), self._open, self._last or 0.0, self._slope, True)[0]


def count_cycles(signal: ArrayLike) -> Cycles:
    """Count the cycles of a signal by the rainflow method (ASTM E1049, section 5.4.4).

    The residue is counted as half cycles. The cycles are not binned, sorted or filtered.

    Parameters
    ----------
    signal : array_like
        Samples in time order, in any unit. An array of several dimensions is flattened.

    Returns
    -------
    Cycles
        A named tuple of three arrays with one entry per cycle: `ranges` (peak to valley, twice
        the amplitude) and `means` in the unit of the signal, and `counts` (1 or 0.5). They are
        empty for an empty or constant signal. Its method `equivalent_range(m, N)` gives the
        damage-equivalent range (sum(counts * ranges**m) / N)**(1 / m).

    Raises
    ------
    SolveError
        If a sample is NaN or infinite.

    Examples
    --------
    >>> count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2]).ranges
    array([3., 4., 4., 8., 9., 8., 6.])
    """
    values = _flat(signal)
    return _advance(values, np.empty(0), values[0], 0, True)[0] if values.size else NO_CYCLES


def equivalent_range(signal: ArrayLike, exponent: float, cycles: float) -> float:
    """The damage-equivalent range. With `cycles` the duration in seconds, it is the 1 Hz one."""
    return count_cycles(signal).equivalent_range(exponent, cycles)


def _flat(samples: ArrayLike) -> Floats:
    return np.require(samples, np.float64, ["C", "W"]).ravel()


def _advance(
    values: Floats, held: Floats, last: float, slope: int, ends: bool
) -> tuple[Cycles, Floats, int]:
    # Allocating for the worst case is free: memory pages are committed only when written.
    stack = np.empty(held.size + values.size + 2)
    stack[: held.size] = held
    found = np.empty((3, stack.size))
    closed, depth, slope = _count(values, last, slope, ends, stack, held.size, found)
    if closed < 0:
        raise SolveError("the signal contains a value that is not a finite number")
    return Cycles(*found[:, :closed]), stack[:depth].copy(), slope


@kernel
def _count(
    values: Floats, last: float, slope: int, ends: bool, stack: Floats, depth: int, found: Floats
) -> tuple[int, int, int]:
    """Rainflow-count `values` (sample,), continuing from an earlier state (ASTM E1049, 5.4.4).

    The state is the `last` sample, its `slope` (1, -1, or 0 if the signal has not yet changed) and
    the open reversals `stack[:depth]`. `found` is (3, cycle) and receives range, mean and count, in
    the signal's unit. With `ends`, the residue is added as half cycles. Returns the number of
    cycles (-1 if a value is not finite), and the new depth and slope.
    """
    turns, closed = np.empty(_BLOCK), 0
    for start in range(0, values.size, _BLOCK):
        block = values[start : start + _BLOCK]
        if not _all_finite(block):
            return -1, 0, 0
        size, slope = _reversals(block, last, slope, turns)
        last = block[-1]
        closed, depth = _close(turns[:size], stack, depth, found, closed)
    if ends and slope != 0:
        turns[0] = last
        closed, depth = _close(turns[:1], stack, depth, found, closed)
        for at in range(1, depth):
            found[0, closed] = abs(stack[at] - stack[at - 1])
            found[1, closed] = 0.5 * (stack[at] + stack[at - 1])
            found[2, closed] = 0.5
            closed += 1
    return closed, depth, slope


@kernel
def _all_finite(block: Floats) -> bool:
    bad = 0
    for at in range(block.size):
        bad += not abs(block[at]) < np.inf
    return bad == 0


@kernel
def _reversals(block: Floats, last: float, slope: int, turns: Floats) -> tuple[int, int]:
    """Write the peaks and valleys of `block` (sample,) to `turns`; return their number and slope.

    A flat stretch counts as one point. The main loop has no branch, because on a noisy signal the
    processor would mispredict half of them.
    """
    if slope == 0:  # Until the signal first moves; its first sample then counts as a reversal.
        for value in block:
            if value != last:
                slope = -1 if value > last else 1
                break
        if slope == 0:
            return 0, 0
    size, rising = np.uint64(0), slope > 0
    for at in range(block.size):
        value = block[at]
        rises = (value > last) | (rising & (value >= last))
        turns[size] = last
        size += np.uint64(rises != rising)
        rising, last = rises, value
    return int(np.int64(size)), 1 if rising else -1


@kernel
def _close(turns: Floats, stack: Floats, depth: int, found: Floats, closed: int) -> tuple[int, int]:
    """Apply the three-point rule of ASTM E1049, 5.4.4, to the reversals `turns` (reversal,).

    With X the latest range and Y the one before it, Y is counted once X >= Y: as a half cycle if it
    contains the starting point, otherwise as a whole one. `stack` and `found` are as in `_count`.
    Returns the new `closed` and `depth`. Unsigned indices avoid the check for negative ones.
    """
    first, second = stack[max(depth - 2, 0)], stack[max(depth - 1, 0)]
    for at in range(turns.size):
        point = turns[at]
        while depth >= 2:
            span = abs(second - first)
            if abs(point - second) < span:
                break
            slot = np.uint64(closed)
            found[0, slot], found[1, slot] = span, 0.5 * (first + second)
            closed += 1
            if depth == 2:  # The range contains the starting point.
                found[2, slot], stack[0], depth = 0.5, second, 1
            else:
                found[2, slot], depth = 1.0, depth - 2
                first, second = stack[np.uint64(max(depth - 2, 0))], stack[np.uint64(depth - 1)]
        stack[np.uint64(depth)] = point
        first, second, depth = second, point, depth + 1
    return closed, depth
