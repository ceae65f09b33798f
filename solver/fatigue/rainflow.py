"""Rainflow counting to ASTM E1049, section 5.4.4, on a signal that may arrive in pieces."""

import numpy as np
from numpy.typing import ArrayLike

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.jit import kernel
from solver.fatigue.cycles import NO_CYCLES, Cycles, join_cycles

_BLOCK = 4096  # Samples whose reversals stay in the fastest cache between the two passes.


class RainflowCounter:
    """Any split of a signal into pieces gives the same cycles, in the same order."""

    def __init__(self) -> None:
        self._open = np.empty(0)  # Reversals whose cycles have not closed.
        self._last: float | None = None
        self._slope = 0

    def feed(self, samples: ArrayLike) -> Cycles:
        """The cycles that these samples close."""
        values = np.require(samples, np.float64, ["C", "W"]).ravel()
        if values.size == 0:
            return NO_CYCLES
        last = float(values[0]) if self._last is None else self._last
        cycles, self._open, self._slope = _advance(values, self._open, last, self._slope)
        self._last = float(values[-1])
        return cycles

    def residue(self) -> Cycles:
        """What remains to be counted if the signal ends here. More samples may still follow."""
        if self._last is None or self._slope == 0:
            return NO_CYCLES
        # A step back from the last sample makes it a reversal.
        step_back = np.array([np.nextafter(self._last, -self._slope * np.inf)])
        closed, points, _ = _advance(step_back, self._open, self._last, self._slope)
        halves = Cycles(
            np.abs(np.diff(points)), (points[1:] + points[:-1]) / 2, np.full(points.size - 1, 0.5)
        )
        return join_cycles([closed, halves])


def count_cycles(signal: ArrayLike) -> Cycles:
    """Every cycle of a whole signal, with the residue as half cycles."""
    counter = RainflowCounter()
    return join_cycles([counter.feed(signal), counter.residue()])


def equivalent_range(signal: ArrayLike, exponent: float, cycles: float) -> float:
    """The damage-equivalent range. With `cycles` the duration in seconds, it is the 1 Hz one."""
    return count_cycles(signal).equivalent_range(exponent, cycles)


def _advance(values: Floats, held: Floats, last: float, slope: int) -> tuple[Cycles, Floats, int]:
    if not np.isfinite(values).all():
        raise SolveError("the signal holds a value that is not a finite number")
    # Room for the worst case costs nothing: pages that are never written are never taken.
    stack = np.empty(held.size + values.size + 1)
    stack[: held.size] = held
    found = np.empty((3, stack.size))
    closed, depth, slope = _count(values, last, slope, stack, held.size, found, np.empty(_BLOCK))
    return Cycles(*found[:, :closed]), stack[:depth].copy(), slope


@kernel
def _count(
    values: Floats, last: float, slope: int, stack: Floats, depth: int, found: Floats, turns: Floats
) -> tuple[int, int, int]:
    closed = 0
    for start in range(0, values.size, _BLOCK):
        size = 0
        # No branches here: on a noisy signal the processor would guess half of them wrong.
        for value in values[start : start + _BLOCK]:
            step = np.int64(value > last) - np.int64(value < last)
            turns[size] = last
            size += (step != 0) & (step != slope)
            slope = int(step) if step != 0 else slope
            last = value
        for point in turns[:size]:
            while depth >= 2:
                first, second = stack[depth - 2], stack[depth - 1]
                span = abs(second - first)
                if abs(point - second) < span:
                    break
                found[0, closed] = span
                found[1, closed] = 0.5 * (first + second)
                if depth == 2:  # The range holds the starting point.
                    found[2, closed] = 0.5
                    stack[0] = second
                    depth = 1
                else:
                    found[2, closed] = 1.0
                    depth -= 2
                closed += 1
            stack[depth] = point
            depth += 1
    return closed, depth, slope
