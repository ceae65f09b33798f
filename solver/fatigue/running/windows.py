"""Judging the test in windows of about 10 s: is it running, and which gauges can be believed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.fatigue.rainflow import count_cycles
from solver.fatigue.running.conditioning import MOVING, OUT_OF_RANGE, Conditioned, Peaks
from solver.fatigue.running.models import OVERLOAD
from solver.fatigue.running.records import lower_median

_ABOVE_TARGET = 1.05
_NO_SIGNAL = 0.02
_FADED = 0.3  # Of what the neighbours lead one to expect.
_CONFIRMING = 0.3  # Of a gauge's excess, which a neighbour must show too.
_REMEMBERED, _FIRST_WINDOWS, _LASTING_WINDOWS = 60, 9, 6


@dataclass
class Windows:
    """Arrays are (window, gauge), but `running` (s) and `cycles` are (window, direction).

    Amplitudes are over the target's: `size` the largest, `amplitude` the damage-equivalent one.
    `counted` are the cycles that the gauge recorded, and `high` those that were overloads.
    `replaced` is the damage that was left out as a disturbance, in cycles at the target.
    """

    running: Floats
    cycles: Floats
    size: Floats
    amplitude: Floats
    counted: Floats
    failed: np.ndarray
    high: Floats
    replaced: Floats
    reversals: list[Floats]


class Judge:
    """`usual` is each gauge's amplitude so far, over its target, or NaN.

    `risen` is the number of windows for which it has just stood above its neighbours.
    """

    def __init__(
        self, axes: Ints, positions: Floats, exponents: Floats, usual: Floats, risen: Floats
    ) -> None:
        self._risen = risen
        self._axes, self._positions, self._exponents = axes, positions, exponents
        self._earlier = np.tile(usual, (2, _REMEMBERED // 2, 1))
        self._seen = np.isfinite(usual)
        self._voted = np.full(2, np.nan)
        self._last: list[Peaks | None] = [None] * axes.size

    def judge(self, frames: Sequence[Conditioned]) -> Windows:
        duration = np.concatenate([each.duration for each in frames])
        sizes = [each.duration.size for each in frames]
        frequency = np.repeat([each.frequency for each in frames], sizes, axis=0)
        clipped = np.repeat([each.clipped_cycles > 0 for each in frames], sizes, axis=0)
        lost = np.vstack([each.lost for each in frames])
        peaks = [self._reversals(frames, sizes, at) for at in range(self._axes.size)]
        size, reach, swings = np.stack([_extent(each, duration.size) for each in peaks], axis=-1)
        plausible = (size > MOVING) & (size < OUT_OF_RANGE)
        share = self._running(plausible, swings * plausible, frequency, duration)
        running = share[:, self._axes] > 0
        alive = (size > _NO_SIGNAL) & (size < OUT_OF_RANGE)
        usual, usual_reach, first_reach = self._usual(size, reach, running & alive)
        ratio = reach / usual_reach
        witness = np.where(alive & ~clipped & (lost == 0), ratio, np.nan)
        least, most = self._neighbours(witness)
        full = share[:, self._axes] == 1
        failed = running & ((full & ~alive) | (size >= OUT_OF_RANGE) | (ratio < _FADED * least))
        # A peak near a window's edge can fall on either side of it at different gauges.
        padded = np.pad(most, ((1, 1), (0, 0)), "edge")
        most = np.maximum(most, np.fmax(most, np.fmax(padded[:-2], padded[2:])))
        disturbed = (ratio > OVERLOAD) & (most - 1 < _CONFIRMING * (ratio - 1)) & ~failed
        disturbed &= reach > 2 * MOVING
        # Nor has a gauge risen if it is only where it began, before it faded.
        since = reach / first_reach
        others = self._neighbours(np.where(np.isfinite(witness), since, np.nan))[1]
        unrisen = disturbed & (since < np.sqrt(OVERLOAD) * others)
        explained = unrisen | self._lasting(disturbed & ~unrisen)
        disturbed &= ~explained
        level = np.where(disturbed, usual_reach * np.minimum(most, OVERLOAD), np.inf)
        overloaded = (
            (size > OVERLOAD * usual) & (size > _ABOVE_TARGET) & ~(disturbed | explained | failed)
        )
        cycles = share * duration[:, None] * frequency
        result = Windows(
            running=share * duration[:, None],
            cycles=cycles,
            size=size,
            amplitude=np.zeros_like(size),
            counted=cycles[:, self._axes] * (1 - lost) * (alive & ~failed),
            failed=failed | (running & (lost == 1)),
            high=np.zeros_like(size),
            replaced=np.zeros_like(size),
            reversals=[],
        )
        for at, each in enumerate(peaks):
            threshold = np.where(overloaded[:, at], OVERLOAD * usual[at], np.inf)
            self._measure(result, at, each, level[:, at], threshold)
        return result

    def _reversals(self, frames: Sequence[Conditioned], sizes: list[int], at: int) -> Peaks:
        """Led by the reversal before them, so that each half cycle is seen once."""
        offsets = np.cumsum([0, *sizes])
        parts = [
            each.peaks[at]._replace(window=each.peaks[at].window + offset)
            for each, offset in zip(frames, offsets, strict=False)
        ]
        lead = self._last[at] or Peaks(np.empty(0), np.empty(0, np.int64), np.empty(0, bool))
        value, window, is_end = (np.concatenate(each) for each in zip(lead, *parts, strict=True))
        if value.size < 3:
            return Peaks(value, window, is_end)
        rises = np.diff(value) > 0
        turns = np.r_[True, rises[1:] != rises[:-1], True]
        value, window, is_end = value[turns], window[turns], is_end[turns]
        is_end[-1] = True
        self._last[at] = Peaks(value[-1:], np.zeros(1, np.int64), is_end[-1:])
        return Peaks(value, window, is_end)

    def _running(
        self, plausible: np.ndarray, swings: Floats, frequency: Floats, duration: Floats
    ) -> Floats:
        """The share of each (window, direction) in which the blade was driven."""
        self._seen |= plausible.any(axis=0)
        share = np.zeros_like(frequency)
        for axis in np.unique(self._axes):
            own, drive = self._axes == axis, frequency[:, axis]
            votes = plausible[:, own].sum(axis=1)
            agreed = 2 * votes >= max(self._seen[own].sum() - 1, 1)
            if agreed.any():
                self._voted[axis] = np.median(drive[agreed])
            # Most gauges may fail together, while the rest still show the same drive.
            moving = agreed | ((votes > 0) & (np.abs(drive / self._voted[axis] - 1) < 0.05))
            seen, expected = swings[:, own].max(axis=1), 2 * drive * duration
            inside = np.r_[True, moving[:-1]] & np.r_[moving[1:], True]
            whole = seen >= np.where(inside, 0.5 * expected, expected - 1.5)
            share[:, axis] = moving * np.where(whole, 1.0, seen / expected)
        return share

    def _usual(self, size: Floats, reach: Floats, sound: np.ndarray) -> Floats:
        """Each gauge's median size and reach in the latest sound windows, and its reach before."""

        def medians(windows: Floats) -> Floats:
            return np.array([lower_median(each.T) for each in windows])

        now = np.where(sound, [size, reach], np.nan)[:, sound.any(axis=1)]
        before = medians(self._earlier)
        before = np.where(np.isfinite(before), before, medians(now[:, :_FIRST_WINDOWS]))
        # A gauge that has faded must not come to be judged by its faded self.
        faded = now[1] / before[1] < _FADED * self._neighbours(now[1] / before[1])[0]
        windows = np.hstack([self._earlier, np.where(faded, before[:, None], now)])
        self._earlier = windows[:, -_REMEMBERED:]
        return np.vstack([medians(windows), before[1]])

    def _lasting(self, risen: np.ndarray) -> np.ndarray:
        """Where a rise goes on for a minute. That may be a crack, so it must not be erased."""
        length = np.zeros(risen.shape)
        for at, row in enumerate(risen):
            length[at] = self._risen = (self._risen + 1) * row
        for at in range(len(risen) - 2, -1, -1):
            length[at] = np.maximum(length[at], length[at + 1]) * risen[at]
        return length >= _LASTING_WINDOWS

    def _neighbours(self, witness: Floats) -> tuple[Floats, Floats]:
        """The lower and higher ratio of the two nearest sound gauges of each one's direction."""
        least, most = np.full((2, *witness.shape), np.nan)
        for at, (axis, position) in enumerate(zip(self._axes, self._positions, strict=True)):
            others = np.flatnonzero((self._axes == axis) & (np.arange(self._axes.size) != at))
            if others.size:
                near = witness[:, others[np.argsort(np.abs(self._positions[others] - position))]]
                near = np.where(np.cumsum(np.isfinite(near), axis=1) <= 2, near, np.nan)
                least[:, at], most[:, at] = np.fmin.reduce(near, 1), np.fmax.reduce(near, 1)
        return least, most

    def _measure(
        self, result: Windows, at: int, peaks: Peaks, level: Floats, threshold: Floats
    ) -> None:
        """Fill in one gauge, with its peaks cut down to `level` where it was disturbed."""
        exponent, count = self._exponents[at], level.size
        raw, window, is_end = (each[~result.failed[peaks.window, at]] for each in peaks)
        value = np.clip(raw, -level[window], level[window])
        result.reversals.append(value)
        half, window = np.abs(np.diff(value)) / 2, window[1:]
        damage = half**exponent
        if np.isfinite(level).any():
            left_out = np.bincount(window, (np.abs(np.diff(raw)) / 2) ** exponent - damage, count)
            result.replaced[:, at] = np.maximum(left_out / 2, 1e-9 * np.isfinite(level))
        result.size[:, at] = size = _largest(half, window, count)
        whole = (half > size[window] / 2) & ~is_end[1:] & ~is_end[:-1]
        halves = np.maximum(np.bincount(window, whole, count), 1)
        mean = np.bincount(window, damage * whole, count) / halves
        result.high[:, at] = np.bincount(window, half > threshold[window], count) / 2
        if damage.any() and not result.high[:, at].any():
            # Where two frequencies beat, rainflow pairs peaks that are not adjacent.
            paired = count_cycles(value)
            mean *= 2 * (paired.counts @ (paired.ranges / 2) ** exponent) / damage.sum()
        result.amplitude[:, at] = np.where(mean > 0, mean ** (1 / exponent), size)


def _largest(values: Floats, window: Ints, count: int) -> Floats:
    largest = np.zeros(count)
    np.maximum.at(largest, window, values)
    return largest


def _extent(peaks: Peaks, count: int) -> Floats:
    """By window: the largest amplitude, the farthest peak, and the number of half cycles."""
    half, window = np.abs(np.diff(peaks.value)) / 2, peaks.window[1:]
    swings = np.bincount(window, half > MOVING, count)
    reach = _largest(np.abs(peaks.value), peaks.window, count)
    return np.stack([_largest(half, window, count), reach, swings])
