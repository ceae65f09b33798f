"""Counting a running test's log block by block, for each gauge's cycles and any faults."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import duration_text, grouped
from solver.fatigue.cycles import Cycles
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.measurements import CountedLog, GaugeCount
from solver.fatigue.rainflow import RainflowCounter

_WINDOW = 10.0  # Seconds: a few cycles of the slowest blade.
_GAP_STEPS = 5
_MOVING = 0.1  # Shares of the target range.
_NO_SIGNAL = 0.02
_SUSPECT = 1.5
_OUT_OF_RANGE = 4.0
_SPIKE = 1.5  # Of the gauge's usual range, or of its target if that is more.
_CELLS_PER_OCTAVE, _OCTAVES = 64, 20
_HISTORY_POINTS = 500


class _Histogram:
    """Counts and damage in cells 1 % wide, so that memory does not grow with the log."""

    def __init__(self, target: float, exponent: float) -> None:
        self.target, self.exponent = target, exponent
        self.counts, self.damage = np.zeros((2, _CELLS_PER_OCTAVE * _OCTAVES + 1))
        self.sizes = 2.0 ** (np.arange(self.counts.size) / _CELLS_PER_OCTAVE - _OCTAVES / 2)

    def add(self, cycles: Cycles) -> None:
        relative = np.clip(cycles.ranges / self.target, self.sizes[0], self.sizes[-1])
        cell = np.rint((np.log2(relative) + _OCTAVES / 2) * _CELLS_PER_OCTAVE).astype(np.int64)
        damage = cycles.counts * (relative / self.sizes[cell]) ** self.exponent
        self.counts += np.bincount(cell, cycles.counts, self.counts.size)
        self.damage += np.bincount(cell, damage, self.counts.size)

    def cycles(self) -> tuple[Floats, Floats]:
        """Each filled cell's equivalent range, and its count."""
        used = self.counts > 0
        within = (self.damage[used] / self.counts[used]) ** (1 / self.exponent)
        return self.target * self.sizes[used] * within, self.counts[used]


class LogCounter:
    """`targets` are the gauges' target amplitudes (N m), used to detect pauses and faults."""

    def __init__(self, gauges: Sequence[Gauge], targets: Floats, exponents: Floats) -> None:
        self._gauges, self._targets = gauges, 2 * targets
        self._counters = [RainflowCounter() for _ in gauges]
        self._histograms = list(map(_Histogram, self._targets, exponents))
        self._step = self._clock = self._last = np.nan
        self._held = np.empty((0, len(gauges)))
        self._samples, self._missing = 0, np.zeros(len(gauges), dtype=np.int64)
        self._gaps, self._lost, self._backward = 0, 0.0, 0
        self._range_ratios: list[Floats] = []
        self._frequencies: list[list[float]] = [[] for _ in gauges]

    def feed(self, time: Floats, moments: Floats) -> None:
        """`time` is in s. `moments` is (sample, gauge) in N m; a missing reading is NaN."""
        self._time(time)
        known = np.abs(moments) < 1e30
        self._missing += len(moments) - known.sum(axis=0)
        for at, (counter, histogram) in enumerate(
            zip(self._counters, self._histograms, strict=True)
        ):
            histogram.add(counter.feed(moments[known[:, at], at]))
        rows = np.concatenate([self._held, np.where(known, moments, np.nan)])
        whole = len(rows) // self._window * self._window
        self._held = rows[whole:]
        if whole:
            self._add_windows(rows[:whole].reshape(-1, self._window, len(self._gauges)))

    @property
    def _window(self) -> int:
        return int(np.clip(round(_WINDOW / self._step), 8, 2**17))

    def _time(self, time: Floats) -> None:
        steps = np.diff(time, prepend=self._last)
        if np.isnan(self._step):
            self._step, self._clock = usual_step(time)
        gaps = steps[steps > _GAP_STEPS * self._clock]
        self._gaps, self._lost = self._gaps + gaps.size, self._lost + (gaps - self._step).sum()
        self._backward += int((steps < -_GAP_STEPS * self._clock).sum())
        self._last, self._samples = time[-1], self._samples + time.size

    def _add_windows(self, windows: Floats) -> None:
        ratio = np.fmax.reduce(windows, axis=1) - np.fmin.reduce(windows, axis=1)
        self._range_ratios.append(np.nan_to_num(ratio / self._targets))
        for at, found in enumerate(self._frequencies):
            moving = np.flatnonzero(self._range_ratios[-1][:, at] > _MOVING)
            for index in moving[:: len(moving) // 4 + 1]:
                if frequency := _frequency(windows[index, :, at]):
                    found.append(frequency / self._step)

    def finish(self, name: str, identity: str) -> CountedLog:
        if not self._range_ratios and len(self._held):
            self._add_windows(self._held[None])
        if not self._range_ratios:
            raise InputError("contains no samples")
        ratios = np.concatenate(self._range_ratios)
        duration = self._samples * self._step
        plausible = (ratios > _MOVING) & (ratios < _OUT_OF_RANGE)
        # The test is running if about half of the active gauges show it: one may record only noise.
        running = 2 * plausible.sum(axis=1) >= max(plausible.any(axis=0).sum() - 1, 1)
        notes = self._time_notes(running, self._window * self._step)
        starts = np.arange(0, len(ratios), -(-len(ratios) // _HISTORY_POINTS))
        counts = [
            self._count(at, ratio, running, starts, notes) for at, ratio in enumerate(ratios.T)
        ]
        return CountedLog(
            name=name,
            identity=identity,
            duration=duration,
            running=duration * running.mean(),
            time=starts * duration / len(ratios),
            counts=tuple(counts),
            warnings=tuple(f"{name}: {note}" for note in notes),
        )

    def _time_notes(self, running: np.ndarray, window: float) -> list[str]:
        notes = []
        pauses = [len(list(run)) * window for moving, run in groupby(running) if not moving]
        if not running.any():
            notes.append("no gauge shows the test running; check the calibration and its units.")
        elif pauses:
            notes.append(f"{_plural(len(pauses), 'pause')}, {duration_text(sum(pauses))} in total.")
        if self._gaps:
            lost = (
                f"{_plural(self._gaps, 'gap')} in the record, {duration_text(self._lost)} in total"
            )
            notes.append(f"{lost}; no damage is counted for that time.")
        if self._backward:
            times = _plural(self._backward, "time")
            notes.append(f"the time runs backward {times}; repeated rows are counted twice.")
        return notes

    def _count(
        self, at: int, ratio: Floats, running: np.ndarray, starts: np.ndarray, notes: list[str]
    ) -> GaugeCount:
        gauge, target = self._gauges[at], self._targets[at]
        self._histograms[at].add(self._counters[at].residue())
        ranges, counts = self._histograms[at].cycles()
        working = (ratio > _NO_SIGNAL) & (ratio < _OUT_OF_RANGE)
        usual = float(np.median(ratio[running & working])) if (running & working).any() else 0.0
        real = ranges <= _SPIKE * max(usual, 1.0) * target if usual else ranges < 0
        failed = running & ~working
        faults = [
            (
                failed.sum() > 1,
                "has no signal or is out of range for "
                f"{failed.sum() / max(running.sum(), 1):.0%} of the running time",
            ),
            (self._missing[at] > 0, f"is missing {_plural(self._missing[at], 'sample')}"),
            (usual and not real.all(), f"has spikes ({counts[~real].sum():g} cycles excluded)"),
            (usual > _SUSPECT, f"reads {usual:.1f} times its target; check its calibration"),
        ]
        notes += [f"the gauge for {gauge.label} {text}." for happens, text in faults if happens]
        history = np.add.reduceat(np.where(working, ratio, 0), starts)
        found = self._frequencies[at]
        return GaugeCount(
            gauge=gauge,
            ranges=ranges[real],
            counts=counts[real],
            test_cycles=counts[real & (ranges > usual * target / 2)].sum(),
            frequency=float(np.median(found)) if found and usual else None,
            working=bool(usual and working[running][-3:].any()),
            history=history / np.diff(starts, append=ratio.size) * target / 2,
        )


def usual_step(time: Floats) -> tuple[float, float]:
    """The time between samples, and between ticks of a clock that may be coarser than that."""
    steps = np.diff(time)
    if not (steps > 0).any():
        raise InputError("the time does not increase")
    tick = float(np.median(steps[steps > 0]))
    moved = np.flatnonzero(steps > 0)
    steps = steps[moved[0] + 1 : moved[-1] + 1] if moved.size > 1 else steps
    even = steps[(steps >= 0) & (steps <= 1.5 * tick)]
    return float(even.mean()) if even.any() else tick, tick


def _frequency(values: Floats) -> float | None:
    """The dominant frequency in cycles per sample, by parabolic interpolation of the FFT peak."""
    if not np.isfinite(values).all():
        return None
    size = np.abs(np.fft.rfft((values - values.mean()) * np.hanning(values.size), 4 * values.size))
    top = int(size.argmax())
    if not 4 < top < size.size - 1:
        return None
    below, at, above = size[top - 1 : top + 2]
    return float(top + (below - above) / (2 * (below - 2 * at + above))) / (4 * values.size)


def _plural(count: int, noun: str) -> str:
    return f"{grouped(count)} {noun}{'s' * (int(count) != 1)}"
