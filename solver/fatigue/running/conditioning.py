"""From one frame of raw moments to the blade's own peaks, and what was wrong with the signal."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import fft

from solver.core.arrays import Floats, Ints, Singles
from solver.fatigue.running.clipping import clipping
from solver.fatigue.running.filtering import Filtered, filtered, spectrum_of, strongest_line
from solver.fatigue.running.frames import FRAME_WINDOWS, Frame
from solver.fatigue.running.spikes import GOOD, JUMP, LOST, MISSING, SPIKE, mark_stuck, repair

MOVING, OUT_OF_RANGE = 0.1, 4.0  # Times the target amplitude.
_LOWEST_DRIVE, _HIGHEST_DRIVE = 0.1, 15.0  # Hz
_FEWEST_CYCLES = 3.0
_NOISIEST = 0.3


class Peaks(NamedTuple):
    """One gauge's points, the window of each, and whether it is only where a record breaks off."""

    value: Floats
    window: Ints
    is_end: np.ndarray


class Conditioned(NamedTuple):
    """Moments are in target amplitudes. `frequency` is by direction, flap first.

    `lost` is the share of each (window, gauge) that has no usable samples, and `flaws` counts its
    missing samples, spikes and jumps. The others are by gauge.
    """

    edges: Floats
    closes: bool
    duration: Floats
    frequency: Floats
    peaks: list[Peaks]
    lost: Floats
    mean: Floats
    flaws: Ints
    noise: Floats
    hum: Floats
    hum_frequency: Floats
    raw_size: Floats
    clip_factor: Floats
    clipped_cycles: Floats


class Conditioner:
    """`axes` is 0 for each flap gauge and 1 for each edge gauge.

    `frequency` (by direction) and `centre` (by gauge) are the last known, or NaN.
    """

    def __init__(self, axes: Ints, frequency: Floats, centre: Floats) -> None:
        self._axes, self._frequency, self._centre = axes, frequency.copy(), centre.copy()
        self._was_moving, self._is_known = np.zeros(2, bool), np.isfinite(centre)

    def condition(self, frame: Frame) -> Conditioned:
        """The first rows of the frame are moments, and the last the gauges' own readings."""
        gauges, counted = self._axes.size, frame.counted
        values, marks = self._in_range(frame.values[:gauges], frame.window)
        spectrum = spectrum_of(values)
        frequency = self._drive(values, spectrum, frame)
        omega = 2 * np.pi * frame.step * frequency[self._axes]
        for each in zip(values, marks, omega.tolist(), strict=True):
            mark_stuck(*each)
        missing = marks[:, counted] == MISSING
        changed = [repair(*each) for each in zip(values, marks, omega.tolist(), strict=True)]
        result, at = self._filter(frame, values, spectrum, np.flatnonzero(changed), frequency)
        starts = frame.window * np.arange(frame.edges.size - 1)
        samples = np.diff(starts, append=counted.stop - counted.start)
        every_mark = marks
        marks, usable = marks[:, counted], result.driven & (result.noise < _NOISIEST)
        lost, flaws = _tally(marks, missing, starts)
        span = np.ptp(values[:, counted], axis=1)
        readings = frame.values[-gauges:, counted]
        factor, cycles = clipping(readings, omega, result.noise / np.maximum(span, 1e-9))
        level = _level(values) * (values.shape[1] * omega.min() >= 2 * np.pi * _FEWEST_CYCLES)
        self._centre = self._centre + level
        for row in np.flatnonzero(cycles):  # The filter would round a flat top off, and higher.
            recorded = values[row, every_mark[row] == GOOD] - level[row]
            result.values[row] = result.values[row].clip(
                recorded.min(initial=0), recorded.max(initial=0)
            )
        return Conditioned(
            edges=frame.edges,
            closes=frame.closes,
            duration=samples * frame.step,
            frequency=frequency,
            peaks=_peaks(result.values, at, usable, marks, frame),
            lost=lost / samples[:, None],
            mean=self._centre,
            flaws=flaws,
            noise=result.noise,
            hum=result.hum,
            hum_frequency=result.hum_frequency,
            raw_size=_raw_size(frame.values[:gauges, counted], span, lost),
            clip_factor=factor,
            clipped_cycles=cycles * (usable & (span > 2 * MOVING)),
        )

    def _in_range(self, moments: Singles, window: int) -> tuple[Singles, np.ndarray]:
        """About their centre, with zero and a mark for each sample that is missing or absurd."""
        self._recentre(moments[:, :: max(moments.shape[1] // 199, 1)])
        with np.errstate(over="ignore", invalid="ignore"):
            values = moments - self._centre[:, None].astype(np.float32)
        marks = np.zeros(values.shape, np.uint8)
        within = (values.max(axis=1) <= OUT_OF_RANGE) & (values.min(axis=1) >= -OUT_OF_RANGE)
        for row in np.flatnonzero(~within):
            wild = np.abs(values[row]) > OUT_OF_RANGE
            marks[row, wild], marks[row, np.isnan(values[row])] = SPIKE, MISSING
            # A signal far out of range still passes through the range now and then.
            starts = np.arange(0, wild.size, max(window // 5, 16))
            sizes = np.diff(starts, append=wild.size)
            marks[row, np.repeat(np.add.reduceat(wild, starts, dtype=int) > 0.4 * sizes, sizes)] = (
                SPIKE
            )
            values[row, marks[row] > 0] = 0
        return values, marks

    def _recentre(self, some: Singles) -> None:
        """The median of the samples near the last centre, or of all if few are near it."""
        near = np.abs(some - self._centre[:, None]) <= OUT_OF_RANGE
        chosen = np.where((near.mean(axis=1) >= 0.1)[:, None], near, np.isfinite(some))
        ordered = np.sort(np.where(chosen, some, np.inf), axis=1)
        median = ordered[np.arange(len(some)), np.maximum(chosen.sum(axis=1) - 1, 0) // 2]
        moved = np.isfinite(median) & ~(np.abs(median - self._centre) < 1)
        self._centre = np.where(moved, median, self._centre)
        self._is_known = np.isfinite(self._centre) & ~moved
        self._centre = np.nan_to_num(self._centre)

    def _drive(self, values: Singles, spectrum: np.ndarray, frame: Frame) -> Floats:
        """Each direction's strongest line, with every gauge given the same weight."""
        duration = values.shape[1] * frame.step
        sizes = np.abs(spectrum[:, : int(_HIGHEST_DRIVE * duration) + 2])
        first = max(int(_LOWEST_DRIVE * duration), 1)
        highest = sizes[:, first:].max(axis=1, initial=0)
        found = self._frequency.copy()
        for axis in np.unique(self._axes):
            own = self._axes == axis
            weights = 1 / np.maximum(highest[own], MOVING)
            line = strongest_line(np.sqrt((weights**2) @ sizes[own] ** 2), first)
            if line < _FEWEST_CYCLES + 1 and not (frame.opens and frame.closes):
                line = 0.0
            elif line < _FEWEST_CYCLES + 1:
                line = _cycles_in(values[own][highest[own].argmax()])
            known, moving = self._frequency[axis], highest[own].max() > MOVING / 2
            # A blade cannot jump to a higher frequency, but a broken lead can pick one up.
            jumped = self._was_moving[axis] and not frame.opens and line > 1.5 * known * duration
            too_short = np.isfinite(known) and known * duration < _FEWEST_CYCLES + 1
            if moving and not (jumped or too_short) and line >= 0.7:
                found[axis] = self._frequency[axis] = line / duration
            self._was_moving[axis] = moving
        fallback = np.nanmax(found) if np.isfinite(found).any() else 1.0
        return np.minimum(np.nan_to_num(found, nan=fallback), 0.45 / frame.step)

    def _filter(
        self, frame: Frame, values: Singles, spectrum: np.ndarray, changed: Ints, frequency: Floats
    ) -> tuple[Filtered, Floats]:
        """The filtered frame, and where each of its points lies among the counted samples."""
        size, counted = FRAME_WINDOWS * frame.window, frame.counted
        drives = frequency[np.unique(self._axes)].tolist()
        cycle, lead = 1 / (min(drives) * frame.step), counted.start
        if values.shape[1] < _FEWEST_CYCLES * cycle:
            return self._smoothed(values, cycle), np.arange(values.shape[1], dtype=float) - lead
        if values.shape[1] < size:
            lead = (size - (counted.stop - counted.start)) // 2
            before = lead - counted.start
            longer = _continued(values[:, ::-1], before, cycle)[:, ::-1]
            spectrum = spectrum_of(
                np.hstack([longer[:, :before], _continued(values, size - longer.shape[1], cycle)])
            )
        elif changed.size:
            spectrum[changed] = spectrum_of(values[changed])
        result = filtered(spectrum, size, frame.step, drives)
        points = result.values.shape[1]
        return result, np.arange(points) * (size / points) - lead

    def _smoothed(self, values: Singles, cycle: float) -> Filtered:
        """A record too short for a spectrum gets a moving average, corrected for its gain."""
        reach = min(int(cycle / 24), (values.shape[1] - 1) // 2)
        gain = np.cos(2 * np.pi / cycle * np.arange(-reach, reach + 1)).sum()
        padded = np.pad(values, ((0, 0), (reach, reach)), "edge")
        sums = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1, axis=1).sum(axis=2)
        if values.shape[1] >= cycle or not self._is_known.all():
            sums -= (sums.max(axis=1, keepdims=True) + sums.min(axis=1, keepdims=True)) / 2
        none = np.zeros(len(values))
        return Filtered(sums / np.float32(gain), none, none, none, none == 0)


def _cycles_in(values: Singles) -> float:
    """Of the sine that best fits a record too short for a spectrum."""
    values = values[:: max(values.size // 200, 1)].astype(float)
    trials = np.arange(0.3, min(_FEWEST_CYCLES + 2, values.size / 3), 0.01)
    if not trials.size:
        return 0.0
    turns = 2 * np.pi * np.outer(trials, np.arange(values.size) / values.size)
    shapes = np.linalg.qr(np.stack([np.ones_like(turns), np.cos(turns), np.sin(turns)], axis=-1))[0]
    return float(trials[((values @ shapes) ** 2).sum(axis=1).argmax()])


def _raw_size(moments: Singles, span: Singles, lost: Ints) -> Floats:
    """Each gauge's amplitude before filtering, even if that is out of range."""
    size = span.astype(float) / 2
    for row in np.flatnonzero(lost.any(axis=0)):
        if (known := moments[row, np.abs(moments[row]) < 1e30]).size:
            size[row] = np.ptp(np.quantile(known, [0.02, 0.98])) / 2
    return size


def _level(values: Singles) -> Floats:
    """The mean under a Hann window, which a part of a cycle does not bias."""
    window = np.hanning(values.shape[1] + 2)[1:-1].astype(np.float32)
    return np.asarray(values @ window / window.sum(), dtype=float)


def _continued(values: Singles, more: int, cycle: float) -> Singles:
    """Each row with `more` samples after it, copied from where it was most like its end."""
    size = values.shape[1]
    if more <= 0:
        return values
    width = int(min(2 * cycle, size / 3))
    length = fft.next_fast_len(size + width, real=True)
    products = fft.rfft(values, length) * np.conj(fft.rfft(values[:, -width:], length))
    energy = np.cumsum(np.pad(values.astype(float) ** 2, ((0, 0), (1, 0))), axis=1)
    starts = size - width - max(int(0.9 * cycle), size // 4) + 1
    misfit = energy[:, width : width + starts] - energy[:, :starts]
    misfit -= 2 * fft.irfft(products, length)[:, :starts]
    first = width + misfit.argmin(axis=1)[:, None]
    copied = np.take_along_axis(values, first + np.arange(more) % (size - first), axis=1)
    return np.hstack([values, copied])


def _tally(marks: np.ndarray, missing: np.ndarray, starts: Ints) -> tuple[Ints, Ints]:
    """By window and gauge: the samples lost; and the missing samples, spikes and jumps."""
    lost = np.zeros((starts.size, len(marks)), np.int64)
    flaws = np.zeros((3, *lost.shape), np.int64)
    for row in np.flatnonzero(marks.any(axis=1)):
        wild = (marks[row] == SPIKE) | ((marks[row] == LOST) & ~missing[row])
        spikes = np.diff(wild.astype(np.int8), prepend=0) > 0
        kinds = (marks[row] == LOST, missing[row], spikes, marks[row] == JUMP)
        lost[:, row], *flaws[:, :, row] = (np.add.reduceat(k, starts, dtype=int) for k in kinds)
    return lost, flaws


def _peaks(
    values: Singles, at: Floats, usable: np.ndarray, marks: np.ndarray, frame: Frame
) -> list[Peaks]:
    """The turning points, found between the samples by a parabola, and the frame's two ends."""
    count = marks.shape[1]
    first, end = at.searchsorted([0, count - 1 if frame.closes else count])
    first, end = min(first, at.size - 1), max(end, first + 1)
    inner = np.pad(values[:, max(first - 1, 0) : end + 1], ((0, 0), (int(first == 0), 1)), "edge")
    slope = np.diff(inner[:, : end - first + 2], axis=1)
    is_end = np.zeros(end - first, bool)
    is_end[0], is_end[-1] = frame.opens, frame.closes
    turns = (slope[:, :-1] > 0) != (slope[:, 1:] > 0)
    chosen = turns.copy()
    chosen[:, [0, -1]] = True
    row, point = np.nonzero(chosen & usable[:, None])
    sample = np.clip(at[first + point].astype(np.int64), 0, count - 1)
    row, point, sample = (each[marks[row, sample] != LOST] for each in (row, point, sample))
    rise, fall, value = slope[row, point], slope[row, point + 1], inner[row, point + 1]
    bend = np.where(rise * fall < 0, fall - rise, np.inf)
    value = (value - (rise + fall) ** 2 / (8 * bend)).astype(float)
    window = np.minimum(sample // frame.window, frame.edges.size - 2)
    ends, bounds = is_end[point], row.searchsorted(np.arange(len(values) + 1))
    return [
        Peaks(value[low:high], window[low:high], ends[low:high]) for low, high in pairwise(bounds)
    ]
