"""What is kept of a running test's logs.

Times are seconds on a log's clock, which counts from 1970 if the log is dated.
"""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from solver.blade.modes import Direction
from solver.core.arrays import FloatArray, SingleArray
from solver.core.errors import InputError
from solver.core.model import Model
from solver.fatigue.cycles import Cycles
from solver.fatigue.gauge_models import Gauge

OVERLOAD = 1.15  # Times a gauge's usual amplitude.
Place = tuple[Direction, float]
EventKind = Literal[
    "pause",
    "gap",
    "overlap",
    "overload",
    "spike",
    "zero jump",
    "disturbance",
    "clipping",
    "missing",
    "failure",
    "out of range",
    "no signal",
    "fading",
    "stiffness loss",
]


class Event(Model):
    """`count` occurrences between `start` and `end`, which last `duration` in all.

    `place` is the gauge, if it concerns one. `cycles` are those affected, and `size` is the largest
    amplitude over the target's. `doubt` is the damage at stake, in cycles at the target amplitude.
    """

    kind: EventKind
    start: float
    end: float
    place: Place | None = None
    count: int = 1
    duration: float = 0.0
    cycles: float = 0.0
    size: float = 0.0
    doubt: float = 0.0


class GaugeCount(Model):
    """One gauge's cycles in one log. `history` is its amplitude at the log's `time`.

    `ranges` and `counts` end with the half cycles between the reversals of `residue`, which a log
    that follows without a break goes on to close. `noise` (r.m.s.) and `hum` (amplitude) are what
    the filter removed, and `means` the lowest, highest and last mean. All are in N m.
    """

    gauge: Gauge
    ranges: FloatArray
    counts: FloatArray
    test_cycles: float
    frequency: float | None
    working: bool
    history: SingleArray
    exponent: float | None = None
    residue: tuple[float, ...] = ()
    noise: float = 0.0
    hum: float = 0.0
    hum_frequency: float | None = None
    means: tuple[float, float, float] | None = None

    @property
    def cycles(self) -> Cycles:
        return Cycles(self.ranges, np.zeros_like(self.ranges), self.counts)

    @property
    def closed_cycles(self) -> Cycles:
        closed = self.ranges.size - max(len(self.residue) - 1, 0)
        return Cycles(*(column[:closed] for column in self.cycles))


class Intervals(Model):
    """The intervals that begin at a log's `time`.

    `running` (s) and `cycles` are (interval, direction), flap first. `counted` cycles and the
    `peak` amplitude (N m) are (interval, gauge), as is `sound`: the cycles of which none was
    clipped or replaced.
    """

    duration: FloatArray
    running: FloatArray
    cycles: FloatArray
    counted: SingleArray
    sound: SingleArray
    peak: SingleArray


class Span(Model):
    """A stretch in which a log's time rises, with a few readings to recognise it by.

    `readings` is (time, gauge), of the own channels of the log's gauges numbered in `gauges`.
    `weights` turn them into N m.
    """

    start: float
    end: float
    step: float
    gauges: tuple[int, ...]
    weights: tuple[float, ...]
    time: FloatArray
    readings: SingleArray


class LogFile(Model):
    """How far a file has been read. `last_row` is a digest of the last of its `samples`.

    `checksum` is that of its first `size` bytes. That of a large file waits until it has `settled`.
    """

    name: str
    path: str
    size: int
    modified: float
    samples: int
    last_row: str = ""
    checksum: str = ""
    settled: bool = True


class LeftOutFile(Model):
    """A file that added nothing. `reason` is a sentence. One that `failed` is tried again."""

    file: LogFile
    reason: str
    failed: bool = False


class CountedLog(Model):
    """One or more consecutive files, reduced to cycles. `time` is counted from `start`.

    `continues` is the `identity` of the log whose open cycles this one took over. A log that was
    counted before format 2 has only the fields up to `warnings`.
    """

    name: str
    identity: str
    duration: float
    running: float
    time: FloatArray
    counts: tuple[GaugeCount, ...]
    warnings: tuple[str, ...] = ()
    start: float = 0.0
    end: float = 0.0
    dated: bool = False
    intervals: Intervals | None = None
    events: tuple[Event, ...] = ()
    spans: tuple[Span, ...] = ()
    files: tuple[LogFile, ...] = ()
    continues: str = ""
    simulated: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        held = self.intervals
        if held and held.counted.shape != (self.time.size, len(self.counts)):
            raise InputError("a log's history does not match its gauges")
        return self

    @property
    def places(self) -> tuple[Place, ...]:
        return tuple(each.gauge.place for each in self.counts)

    def count_at(self, place: Place) -> GaugeCount | None:
        return next((each for each in self.counts if each.gauge.place == place), None)
