"""Samples of a modal test that are not measurements: gaps, spikes and clipped peaks."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import binary_dilation, maximum_filter1d, median_filter

from solver.core.arrays import Floats, Ints

_SPIKE_MARGIN = 12.0
_LONGEST_SPLINE = 3


def runs_of(flags: np.ndarray) -> Ints:
    """The first sample of each run of true flags, and the one after its last: (run, 2)."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def flags_of(runs: np.ndarray, size: int) -> np.ndarray:
    edges, runs = np.zeros(size + 1, dtype=int), np.minimum(runs, size)
    np.add.at(edges, runs[:, 0], 1)
    np.add.at(edges, runs[:, 1], -1)
    return np.cumsum(edges[:-1]) > 0


def bridged(values: Floats, missing: np.ndarray) -> Floats:
    """With short gaps filled by a spline, and long ones, where that would swing, by a line."""
    if not missing.any() or (~missing).sum() < 2:
        return values
    known, filled = np.flatnonzero(~missing), values.copy()
    filled[missing] = np.interp(np.flatnonzero(missing), known, values[known])
    runs = runs_of(missing)
    inside = (runs[:, 0] > 0) & (runs[:, 1] < values.size)
    short = flags_of(runs[inside & (np.diff(runs)[:, 0] <= _LONGEST_SPLINE)], values.size)
    if short.any():
        near = np.flatnonzero(binary_dilation(short, iterations=4) & ~short)
        filled[short] = CubicSpline(near, filled[near])(np.flatnonzero(short))
    return filled


def spikes_in(values: Floats) -> np.ndarray:
    """Single samples far from the cubic through their neighbours. A step is not a spike."""
    error = np.zeros_like(values)
    error[2:-2] = np.abs(np.convolve(values, np.array([1, -4, 6, -4, 1]) / 6, "valid"))
    floor = 0.01 * np.ptp(np.quantile(values, [0.005, 0.995]))
    usual = np.maximum(_SPIKE_MARGIN * median_filter(error, 41), floor)
    returns = np.abs(np.roll(values, 1) - np.roll(values, -1)) < error
    return np.asarray((error > usual) & (error == maximum_filter1d(error, 5)) & returns)


def clipped_in(values: Floats, period: float) -> np.ndarray:
    """Samples at a limit that several peaks share. `period` is that of the vibration, in samples.

    A run longer than a period is a hold before a release, and does not show a limit.
    """
    found, span = np.zeros(values.size, dtype=bool), np.ptp(values)
    for side in (values, -values):
        # An interpolated sample may overshoot the limit, so the top few levels are tried.
        levels, counts = np.unique(side[side > side.max() - 0.1 * span], return_counts=True)
        limit = levels[counts.argmax()]
        runs = runs_of(side == limit)
        peaks = runs[np.diff(runs)[:, 0] < period]
        count = int(np.diff(peaks).sum())
        below = side[side < limit]
        beside = 5 * counts[levels > limit].sum() + (below == below.max(initial=-np.inf)).sum()
        if len(peaks) >= 2 and count >= 4 and count > 2.5 * beside:
            found |= side >= limit
    return found
