"""Counting a running test's log block by block, for each gauge's cycles and any faults."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.fatigue.cycles import NO_CYCLES, Cycles, join_cycles
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.rainflow import RainflowCounter
from solver.fatigue.running.conditioning import Conditioned, Conditioner
from solver.fatigue.running.events import events_in
from solver.fatigue.running.frames import WINDOW, Frame, Framer
from solver.fatigue.running.models import CountedLog, Event, GaugeCount
from solver.fatigue.running.records import (
    History,
    in_cells,
    joined_history,
    merged_events,
    with_residue,
)
from solver.fatigue.running.windows import Judge, Windows

_FRAMES_JUDGED_TOGETHER = 15
_VALUES_A_TASK = 2_000_000
_SMALLEST_CYCLE = 0.02  # Of the target range. At m = 3 it does 8e-6 of a target cycle's damage.


class LogCounter:
    """`targets` are the gauges' target amplitudes (N m), against which the signals are judged.

    `before` is a log of the same gauges that this one follows without a break.
    """

    def __init__(
        self,
        gauges: Sequence[Gauge],
        targets: Floats,
        exponents: Floats,
        before: CountedLog | None = None,
    ) -> None:
        self._gauges, self._targets, self._exponents = gauges, targets, exponents
        self.channels = list(dict.fromkeys(name for each in gauges for name in each.channels))
        self._columns = [[self.channels.index(name) for name in each.channels] for each in gauges]
        self._axes = np.array([DIRECTIONS.index(each.direction) for each in gauges])
        self._counters = [RainflowCounter() for _ in gauges]
        frequency, (usual, mean) = np.full(2, np.nan), np.full((2, len(gauges)), np.nan)
        for at, count in enumerate(before.counts if before else ()):
            self._counters[at].feed(count.residue)
            frequency[self._axes[at]] = count.frequency or frequency[self._axes[at]]
            if (moving := count.history[count.history > 0][-30:]).size >= 6:
                usual[at] = np.median(moving) / targets[at]
            mean[at] = count.means[2] / targets[at] if count.means else np.nan
        self._continues = before.identity if before else ""
        positions = np.array([each.position for each in gauges])
        self._framer, self._conditioner = Framer(), Conditioner(self._axes, frequency, mean)
        risen = np.zeros(len(gauges))
        for event in before.events if before else ():
            if (
                before
                and event.kind == "disturbance"
                and event.place
                and event.end > before.end - 1
            ):
                risen[before.places.index(event.place)] = event.duration / event.count / WINDOW
        self._judge = Judge(self._axes, positions, exponents, usual, risen)
        self._waiting: list[Frame] = []
        self._task: Future[list[Conditioned]] | None = None
        self._frames: list[Conditioned] = []
        self._closed = [NO_CYCLES] * len(gauges)
        self._history: list[History] = []
        self._events: list[Event] = []
        self._quality = _Quality(len(gauges))
        self._end = np.nan

    def feed(self, time: Floats, readings: Floats) -> None:
        """`time` is in s. `readings` is (sample, channel) of `channels`, NaN where missing."""
        if not time.size:
            return
        count = len(self._gauges)
        mixed = any(len(columns) > 1 for columns in self._columns)
        rows = np.empty((count * (1 + mixed), time.size), np.float32)
        with np.errstate(over="ignore", invalid="ignore"):
            for at, (gauge, columns) in enumerate(zip(self._gauges, self._columns, strict=True)):
                terms = zip(columns, gauge.weights, gauge.zero, strict=True)
                own, *others = ((readings[:, c] - z) * (w / self._targets[at]) for c, w, z in terms)
                rows[at] = sum(others, own)
                if mixed:  # Clipping is flat only in the channel as it was logged.
                    rows[count + at] = own
        self._take(self._framer.feed(time, rows))

    def finish(self, name: str, identity: str) -> CountedLog:
        self._take(self._framer.finish())
        for _ in range(2):  # Once for the waiting frames, and once for their results.
            self._hand_over()
        self._count_frames()
        if not self._history:
            raise InputError("contains no samples")
        history = self._history[0]
        return CountedLog(
            name=name,
            identity=identity,
            duration=history.duration.sum(),
            running=history.running.max(axis=1).sum(),
            time=history.time - history.time[0],
            counts=tuple(self._counts(history)),
            start=history.time[0],
            end=self._end,
            intervals=history.intervals,
            events=merged_events(self._events),
            continues=self._continues,
        )

    def _take(self, frames: Iterable[Frame]) -> None:
        for frame in frames:
            self._waiting.append(frame)
            self._end = frame.edges[-1]
            if sum(each.values.size for each in self._waiting) >= _VALUES_A_TASK:
                self._hand_over()

    def _hand_over(self) -> None:
        """Frames are conditioned in order on a thread, while this one reads on and judges."""
        frames, self._waiting = self._waiting, []
        done = self._task.result() if self._task else []
        pool = ThreadPoolExecutor(1, "spanwise-log")
        self._task = pool.submit(lambda: [self._conditioner.condition(each) for each in frames])
        pool.shutdown(wait=False)
        for frame in done:
            # The end of a record is not left to be judged on its own.
            if len(self._frames) >= _FRAMES_JUDGED_TOGETHER * (4 if frame.closes else 1):
                self._count_frames()
            self._frames.append(frame)

    def _count_frames(self) -> None:
        frames, self._frames = self._frames, []
        if not frames:
            return
        windows = self._judge.judge(frames)
        for at, (counter, target) in enumerate(zip(self._counters, self._targets, strict=True)):
            new = counter.feed(windows.reversals[at] * target)
            large = Cycles(*(each[new.ranges > 2 * _SMALLEST_CYCLE * target] for each in new))
            self._closed[at] = in_cells(join_cycles([self._closed[at], large]), self._exponents[at])
        sizes = [each.duration.size for each in frames]
        clipped = np.repeat([each.clipped_cycles > 0 for each in frames], sizes, axis=0)
        history = History(
            time=np.concatenate([each.edges[:-1] for each in frames]),
            amplitude=windows.amplitude * self._targets * (windows.counted > 0),
            duration=np.concatenate([each.duration for each in frames]),
            running=windows.running,
            cycles=windows.cycles,
            counted=windows.counted,
            sound=windows.counted * ~clipped * (windows.replaced == 0),
            peak=windows.size * self._targets,
        )
        self._history = [joined_history([*self._history, history], self._exponents)]
        self._quality.add(frames, windows, self._axes)
        places = [each.place for each in self._gauges]
        self._events += events_in(frames, windows, places, self._exponents)
        gaps, self._framer.gaps = self._framer.gaps, []
        self._events += [Event(kind="gap", start=a, end=b, duration=b - a) for a, b in gaps]
        self._events = list(merged_events(self._events))

    def _counts(self, history: History) -> Iterator[GaugeCount]:
        quality = self._quality
        for at, (gauge, target) in enumerate(zip(self._gauges, self._targets, strict=True)):
            residue, axis = self._counters[at].open_reversals(), self._axes[at]
            cycles, running = with_residue(self._closed[at], residue), history.running[:, axis]
            means = quality.means[:, at] * target
            yield GaugeCount(
                gauge=gauge,
                ranges=cycles.ranges,
                counts=cycles.counts,
                test_cycles=history.counted[:, at].sum(),
                frequency=history.cycles[:, axis].sum() / running.sum() if running.any() else None,
                working=bool(history.counted[running > 0, at][-3:].any()),
                history=history.amplitude[:, at].astype(np.float32),
                exponent=self._exponents[at],
                residue=residue,
                noise=np.sqrt(quality.noise[at] / max(quality.frames[at], 1)) * target,
                hum=quality.hum[at] * target,
                hum_frequency=quality.hum_frequency[at] if quality.hum[at] else None,
                means=tuple(means) if np.isfinite(means).all() else None,
            )


class _Quality:
    """Each gauge's noise, hum and mean, over the frames in which it followed the blade."""

    def __init__(self, gauges: int) -> None:
        self.frames, self.noise, self.hum, self.hum_frequency = np.zeros((4, gauges))
        self.means = np.full((3, gauges), np.nan)

    def add(self, frames: Sequence[Conditioned], windows: Windows, axes: np.ndarray) -> None:
        starts = np.cumsum([0, *(each.duration.size for each in frames[:-1])])
        whole = (windows.counted > 0) & (windows.counted >= 0.9 * windows.cycles[:, axes])
        for frame, sound in zip(frames, np.logical_and.reduceat(whole, starts), strict=True):
            self.frames += sound
            self.noise += sound * frame.noise**2
            louder = sound & (frame.hum > self.hum)
            self.hum[louder], self.hum_frequency[louder] = (
                frame.hum[louder],
                frame.hum_frequency[louder],
            )
            mean, (low, high, last) = np.where(sound, frame.mean, np.nan), self.means
            self.means[:] = np.fmin(low, mean), np.fmax(high, mean), np.where(sound, mean, last)
