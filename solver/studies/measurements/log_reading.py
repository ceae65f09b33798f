"""Counting the rows of one file that have not been counted before."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.model import fingerprint
from solver.core.progress import Progress
from solver.fatigue.running.log_counter import LogCounter
from solver.fatigue.running.models import CountedLog, LogFile
from solver.fatigue.running.overlap import NewRows, NotARepeat, PartlyCounted, SpanKey
from solver.formats.series.reader import no_time
from solver.formats.series.series_file import SeriesFile
from solver.studies.measurements.log_gauges import LogGauge

_IDENTIFYING_SAMPLES = 256
_FEWEST_ROWS = 8
_LONGEST_JOIN = 2.6  # Steps from one log's end to the start of one that continues it.


class Part(NamedTuple):
    """The rows from `first` on, up to the moment `until`."""

    first: int = 0
    until: float = np.inf


@dataclass
class Reading:
    """`samples` is where the reading ended, and `stopped_at` the moment of the next row, if any."""

    samples: int
    last_row: str = ""
    stopped_at: float | None = None
    logs: list[CountedLog] = field(default_factory=list)
    repeats: list[str] = field(default_factory=list)


def row_digest(series_file: SeriesFile, time: float, reading: float) -> str:
    return fingerprint(round(float(time) + (series_file.epoch or 0), 0), float(reading))[:12]


def still_has(series_file: SeriesFile, gauges: Sequence[LogGauge], file: LogFile) -> bool:
    """Whether the file has only grown since it was read, and was not written afresh."""
    block = next(series_file.blocks(_channels(gauges), file.samples - 1), None)
    if block is None or block.time is None or not block.time.size:
        return False
    return row_digest(series_file, block.time[0], block.values[0, 0]) == file.last_row


def read_new_rows(
    series_file: SeriesFile,
    gauges: Sequence[LogGauge],
    known: Sequence[CountedLog],
    part: Part,
    progress: Progress,
) -> Reading:
    distinct: set[SpanKey] = set()
    while True:
        try:
            return _read(series_file, gauges, known, part, distinct, progress)
        except NotARepeat as found:
            distinct.add(found.key)
        except PartlyCounted as found:
            old = [each for each in gauges if each.counted.place in found.places]
            new = [each for each in gauges if each.counted.place not in found.places]
            one, other = (read_new_rows(series_file, g, known, part, progress) for g in (old, new))
            lead = one if gauges[0] in old else other
            return Reading(lead.samples, lead.last_row, lead.stopped_at, one.logs + other.logs)


def _channels(gauges: Sequence[LogGauge]) -> list[str]:
    return list(dict.fromkeys(name for each in gauges for name in each.counted.channels))


def _read(
    series_file: SeriesFile,
    gauges: Sequence[LogGauge],
    known: Sequence[CountedLog],
    part: Part,
    distinct: set[SpanKey],
    progress: Progress,
) -> Reading:
    counted, name = [each.counted for each in gauges], series_file.path.name
    targets, _, slopes = np.transpose([each.goal for each in gauges])
    dated, epoch = series_file.epoch is not None, series_file.epoch or 0.0
    rows = NewRows(known, counted, targets, dated, distinct)
    reading, counter, identity, taken = Reading(part.first), None, "", 0
    for block in series_file.blocks(_channels(gauges), part.first):
        if block.time is None:
            raise no_time(series_file.path)
        if (late := np.flatnonzero(block.time + epoch >= part.until)).size:
            reading.stopped_at = float(block.time[late[0]] + epoch)
            block = block.rows(slice(late[0]))
        assert block.time is not None
        if block.time.size:
            reading.samples += block.time.size
            reading.last_row = row_digest(series_file, block.time[-1], block.values[-1, 0])
        time, values = block.time + epoch, block.values
        if not (timed := np.isfinite(time)).all():
            time, values = time[timed], values[timed]
        for new in rows.select(time, values) if time.size else ():
            if counter is None:
                before = _continued(known, gauges, dated, time[new][0])
                counter = LogCounter(counted, targets, slopes, before)
            identity = identity or _identity(time[new], values[new])
            counter.feed(time[new], values[new])
            taken += time[new].size
        progress.report(block.done, f"Counting {name}")
        if reading.stopped_at is not None:
            break
    rows.finish()
    for note in rows.notes:
        series_file.warn(note)
    reading.repeats = rows.repeated
    if counter and taken >= _FEWEST_ROWS:
        log = counter.finish(name, identity or name)
        pairs = zip(log.counts, gauges, strict=True)
        reading.logs = [
            log.replace(
                counts=tuple(count.replace(gauge=each.calibration) for count, each in pairs),
                dated=dated,
                spans=tuple(rows.spans),
                events=(*rows.events, *log.events),
            )
        ]
    return reading


def _continued(
    known: Sequence[CountedLog], gauges: Sequence[LogGauge], dated: bool, time: float
) -> CountedLog | None:
    taken, calibrations = {log.continues for log in known}, [each.calibration for each in gauges]
    for log in reversed(known):
        if log.spans and log.dated == dated and log.identity not in taken:
            follows = 0 < time - log.spans[-1].end < _LONGEST_JOIN * log.spans[-1].step
            if follows and [each.gauge for each in log.counts] == calibrations:
                return log
    return None


def _identity(time: Floats, values: Floats) -> str:
    """A digest of the first channel that changes, from that point. Constant ones all match."""
    for channel in values.T:
        channel = np.nan_to_num(channel)
        if (moves := np.flatnonzero(np.diff(channel))).size:
            start = np.column_stack([time, channel])[moves[0] : moves[0] + _IDENTIFYING_SAMPLES]
            return hashlib.sha256(start.tobytes()).hexdigest()[:16]
    return ""
