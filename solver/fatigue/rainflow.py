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

    def residue(self) -> Cycles:
        """What remains to be counted if the signal ends here. More samples may still follow."""
        return _advance(np.empty(0), self._open, self._last or 0.0, self._slope, True)[0]


def count_cycles(signal: ArrayLike) -> Cycles:
    """Every cycle of a whole signal, with the residue as half cycles."""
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
    # Room for the worst case costs nothing: pages that are never written are never taken.
    stack = np.empty(held.size + values.size + 2)
    stack[: held.size] = held
    found = np.empty((3, stack.size))
    closed, depth, slope = _count(values, last, slope, ends, stack, held.size, found)
    if closed < 0:
        raise SolveError("the signal holds a value that is not a finite number")
    return Cycles(*found[:, :closed]), stack[:depth].copy(), slope


@kernel
def _count(
    values: Floats, last: float, slope: int, ends: bool, stack: Floats, depth: int, found: Floats
) -> tuple[int, int, int]:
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
    """With no branch: on a noisy signal the processor would guess half of them wrong."""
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
    """The standard's rule. Unsigned indices spare the check for negative ones."""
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
            if depth == 2:  # The range holds the starting point.
                found[2, slot], stack[0], depth = 0.5, second, 1
            else:
                found[2, slot], depth = 1.0, depth - 2
                first, second = stack[np.uint64(max(depth - 2, 0))], stack[np.uint64(depth - 1)]
        stack[np.uint64(depth)] = point
        first, second, depth = second, point, depth + 1
    return closed, depth
