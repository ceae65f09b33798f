"""Rainflow counting of the bending moment in each direction round the section."""

import numpy as np

from solver.core.arrays import Floats
from solver.core.jit import kernel
from solver.fatigue.cycles import Cycles
from solver.fatigue.directional import ANGLES, EXPONENTS
from solver.fatigue.rainflow import RainflowCounter, count_cycles


def projections(angles: Floats) -> Floats:
    """(angle, flap or edge). Rounded, so that 90 degrees holds nothing of flap."""
    return np.column_stack([np.cos(angles), np.sin(angles)]).round(15)


_PROJECTIONS = projections(ANGLES)


class DirectionalCounter:
    """One station's moments, which may arrive in pieces. Its memory does not grow with them."""

    def __init__(self) -> None:
        self._counters = [RainflowCounter() for _ in ANGLES]
        self._ranges = np.zeros((ANGLES.size, EXPONENTS.size))

    def feed(self, moments: Floats) -> None:
        """`moments` is (flap or edge, sample)."""
        signals = _PROJECTIONS @ moments
        for counter, signal, ranges in zip(self._counters, signals, self._ranges, strict=True):
            _add(counter.feed(signal), ranges)

    def ranges(self) -> Floats:
        """(angle, exponent), as in `DirectionalLoads`, with the residue as half cycles."""
        found = self._ranges.copy()
        for counter, ranges in zip(self._counters, found, strict=True):
            _add(counter.residue(), ranges)
        return found


def count_directions(moments: Floats) -> Floats:
    """(station, angle, exponent), from whole histories of shape (flap or edge, station, sample)."""
    found = np.zeros((moments.shape[1], ANGLES.size, EXPONENTS.size))
    for pair, station in zip(moments.swapaxes(0, 1), found, strict=True):
        for signal, ranges in zip(_PROJECTIONS @ pair, station, strict=True):
            _add(count_cycles(signal), ranges)
    return found


def periodic_amplitude(period: Floats, exponent: float) -> float:
    """The amplitude of one cycle that does the damage of one `period` of a repeating signal.

    Counted from its highest peak to the same peak a period later, every cycle closes.
    """
    top = int(period.argmax())
    closed = np.concatenate([period[top:], period[: top + 1]])
    return count_cycles(closed).equivalent_range(exponent, 1.0) / 2


def _add(cycles: Cycles, ranges: Floats) -> None:
    if cycles.ranges.size:
        _add_damage(cycles.ranges, cycles.counts, ranges)


@kernel
def _add_damage(ranges: Floats, counts: Floats, equivalent: Floats) -> None:
    """Add cycles to `equivalent`, which holds (sum n R^m)^(1/m) for m = 1, 2, 3 and so on."""
    largest = equivalent[-1]
    for each in ranges:
        largest = max(largest, each)
    if largest == 0:
        return
    terms, shares = counts.copy(), ranges / largest
    size = ranges.size
    for k in range(equivalent.size):
        total, kept = (equivalent[k] / largest) ** (k + 1), 0
        for at in range(size):
            term = terms[at] * shares[at]
            total += term
            terms[kept], shares[kept] = term, shares[at]
            kept += term > 1e-18  # A smaller one can no longer change a sum of about 1.
        equivalent[k], size = largest * total ** (1 / (k + 1)), kept
