"""The record of which files have been counted, and how far, as files are added to it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from solver.core.errors import InputError, errors_in_file
from solver.core.files import open_input
from solver.core.model import fingerprint
from solver.core.progress import Progress
from solver.core.provenance import SourceFile
from solver.core.units import DAY
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.running.models import CountedLog, LeftOutFile, LogFile, Place
from solver.fatigue.running.records import joined_logs
from solver.fatigue.spectrum import LoadChannel
from solver.formats.options import ImportOptions
from solver.formats.series.reader import open_series_file
from solver.formats.series.series_file import SeriesFile
from solver.project.project import Project
from solver.studies.measurements.log_gauges import (
    AS_MOMENT,
    LogGauge,
    StationTargets,
    gauges_for,
    next_calibration,
)
from solver.studies.measurements.log_reading import Part, Reading, read_new_rows, still_has
from solver.studies.measurements.positions import check_on_blade

_MOST_WARNINGS = 20
_HASHED_WHILE_GROWING = 2**28
_CUT_OFF = "cut off"


@dataclass(frozen=True)
class LogUpdate:
    """The project's logs and left-out files after a reading, which began from the logs `before`.

    `gauges` are the channels that hold moments, and `sources` the files that the user named.
    """

    before: tuple[CountedLog, ...]
    logs: tuple[CountedLog, ...]
    left_out: tuple[LeftOutFile, ...]
    gauges: tuple[Gauge, ...] = ()
    sources: tuple[SourceFile, ...] = ()
    notes: tuple[str, ...] = ()


def without_simulated(project: Project) -> Project:
    """Real logs are never added to an example's simulated ones, or counted on its gauges."""
    measured = project.measurements
    made_up = {each.gauge for log in measured.logs if log.simulated for each in log.counts}
    if not made_up:
        return project
    sources = {gauge.source for gauge in made_up}
    real = tuple(gauge for gauge in measured.calibrations if gauge.source not in sources)
    logs = tuple(log for log in measured.logs if not log.simulated)
    measured = measured.with_calibrations(real, measured.pulls).replace(logs=logs)
    return project.replace(measurements=measured)


def file_state(path: Path) -> LogFile:
    """As it is now, with nothing read."""
    try:
        found = path.stat()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", file=path) from error
    whole = str(path.absolute())
    return LogFile(
        name=path.name, path=whole, size=found.st_size, modified=found.st_mtime, samples=0
    )


def _checksum(file: LogFile) -> str:
    """Of the bytes that it had, whatever the logger has added since."""
    digest, left = hashlib.sha256(), file.size
    with open_input(file.path) as stream:
        while left > 0 and (piece := stream.read(min(left, 2**20))):
            digest.update(piece)
            left -= len(piece)
    return digest.hexdigest()


class LogBook:
    """With `joins`, consecutive files share a log for up to a day, to keep the project small."""

    def __init__(
        self,
        project: Project,
        options: ImportOptions,
        rate: float | None,
        channels: Sequence[LoadChannel],
        joins: bool,
    ) -> None:
        for channel in channels:
            check_on_blade(project, channel.position, f'Position of "{channel.name}"')
        self._before, self._project = project.measurements.logs, without_simulated(project)
        self._options, self._rate, self._channels, self._joins = options, rate, channels, joins
        self._targets = StationTargets(project)
        self.logs = list(self._project.measurements.logs)
        self.left_out = {each.file.path: each for each in project.measurements.left_out}
        self.notes: list[str] = []
        self._gauges: dict[Place, Gauge] = {}
        self._sources: list[SourceFile] = []

    @property
    def update(self) -> LogUpdate:
        logs = tuple(self.logs) or self._before * any(log.simulated for log in self._before)
        return LogUpdate(
            *(self._before, logs, tuple(self.left_out.values())),
            *(tuple(self._gauges.values()), tuple(self._sources), tuple(self.notes)),
        )

    @property
    def files(self) -> dict[str, LogFile]:
        """The latest state of each file that has been read, by its path."""
        counted = [file for log in self.logs for file in log.files]
        passed = [each.file for each in self.left_out.values() if not each.failed]
        ordered = sorted((*counted, *passed), key=lambda file: (file.modified, file.samples))
        return {file.path: file for file in ordered}

    def open(self, path: Path, growing: bool) -> SeriesFile:
        return open_series_file(path, self._options, self._rate, growing=growing)

    def add(self, path: Path, progress: Progress, growing: bool = False) -> None:
        """Count what is new in a file. Nothing is changed if it cannot be read."""
        series_file, state = self.open(path, growing), file_state(path)
        if doubt := series_file.date_doubt:
            if self._joins:
                raise doubt
            series_file.warn(f"{doubt.question}. The day is taken to be first; give {doubt.flag}.")
        state = state.replace(settled=not growing)
        if not growing or state.size < _HASHED_WHILE_GROWING:
            state = state.replace(checksum=_checksum(state))
        if not self._joins:
            self._sources.append(
                SourceFile(name=state.name, path=state.path, checksum=state.checksum)
            )
        logs, gauges = list(self.logs), dict(self._gauges)
        try:
            with errors_in_file(path):
                self._add(series_file, state, progress)
        except InputError:
            self.logs, self._gauges = logs, gauges
            raise

    def seal(self, file: LogFile) -> None:
        """Take the checksum of a file that has stopped growing, and note if it is cut off."""
        sealed = file.replace(checksum=file.checksum or _checksum(file), settled=True)
        cut = [note for note in self.open(Path(file.path), False).warnings if _CUT_OFF in note]
        for at, log in enumerate(self.logs):
            if file in log.files:
                files = tuple(sealed if each == file else each for each in log.files)
                self.logs[at] = log.replace(files=files, warnings=(*log.warnings, *cut))

    def _add(self, series_file: SeriesFile, state: LogFile, progress: Progress) -> None:
        moment, earlier = series_file.start, self.files.get(state.path)
        gauges = self._gauges_at(series_file, moment)
        if copied := self._counted_as(state, gauges):
            self._leave_out(state, f"{state.name} is a copy of {copied}, and is counted once.")
            return
        first = 0
        grown = earlier and state.size > earlier.size and earlier.samples
        if earlier and grown and still_has(series_file, gauges, earlier):
            first, state = earlier.samples, state.replace(last_row=earlier.last_row)
            ends = (log.end for log in self.logs if log.dated and earlier in log.files)
            moment = max(ends, default=moment)
        if earlier:
            same = state.size == earlier.size and still_has(series_file, gauges, earlier)
            self._outdate(earlier, overwritten=not first and not same)
        readings: list[Reading] = []
        while not readings or moment is not None:
            gauges = self._gauges_at(series_file, moment)
            part = Part(
                readings[-1].samples if readings else first, next_calibration(self._project, moment)
            )
            readings.append(
                reading := read_new_rows(series_file, gauges, self.logs, part, progress)
            )
            read = state.replace(
                samples=reading.samples, last_row=reading.last_row or state.last_row
            )
            for log in reading.logs:
                self._enter(
                    log.replace(files=(read,), warnings=tuple(series_file.warnings)), first > 0
                )
            moment = reading.stopped_at
        if any(reading.logs for reading in readings):
            self.left_out.pop(state.path, None)
        elif repeats := [name for reading in readings for name in reading.repeats]:
            self.notes += series_file.warnings
            names = " and ".join(dict.fromkeys(repeats))
            self._leave_out(read, f"{state.name} adds nothing: its rows were counted in {names}.")
        elif not first:
            raise InputError("contains too few samples to count")

    def _outdate(self, file: LogFile, overwritten: bool) -> None:
        """The logs keep what they counted of a file that has changed, but not as that file."""
        for at, log in enumerate(self.logs):
            if any(each.path == file.path for each in log.files):
                gone = {"path": f"{file.path} ({file.modified})"} if overwritten else {}
                self.logs[at] = log.replace(
                    files=tuple(f.replace(**gone) if f.path == file.path else f for f in log.files),
                    warnings=tuple(
                        note
                        for note in log.warnings
                        if not (_CUT_OFF in note and file.name in note)
                    ),
                )

    def _gauges_at(self, series_file: SeriesFile, moment: float | None) -> list[LogGauge]:
        found = gauges_for(
            self._project, self._targets, series_file, moment, self._channels, self._options
        )
        self._gauges |= {g.place: g for g, _, _ in found if g.source == AS_MOMENT}
        return found

    def _counted_as(self, state: LogFile, gauges: Sequence[LogGauge]) -> str | None:
        """The name under which these very bytes were counted. The same file is counted afresh."""
        places = {each.calibration.place for each in gauges}
        same = [
            (log, file)
            for log in self.logs
            for file in log.files
            if state.checksum and file.checksum == state.checksum
        ]
        again = [
            log
            for log, file in same
            if len(log.files) == 1 and file.name == state.name and places >= set(log.places)
        ]
        if again and not self._joins:
            self.logs = [log for log in self.logs if not any(log is each for each in again)]
            self.notes.append(f"{state.name} was counted before; it is counted afresh, and once.")
            return None
        return next((file.name for log, file in same if places <= set(log.places)), None)

    def _leave_out(self, file: LogFile, reason: str) -> None:
        self.left_out[file.path] = LeftOutFile(file=file, reason=reason)
        self.notes.append(reason)

    def _enter(self, log: CountedLog, has_grown: bool) -> None:
        for at, old in enumerate(self.logs):
            if old.identity == log.identity and old.intervals is None:
                self.notes.append(
                    f"{log.name} starts with the same data as {old.name}; only the longer log is "
                    "counted."
                )
                self.logs[at] = log if log.duration >= old.duration * (1 - 1e-6) else old
                return
        if any(old.identity == log.identity for old in self.logs):
            log = log.replace(identity=fingerprint(log.identity, len(self.logs), log.places)[:16])
        if (place := self._joined_to(log, has_grown)) is None:
            self.logs.append(log)
        else:
            joined = joined_logs(self.logs[place], log)
            self.logs[place] = joined.replace(warnings=joined.warnings[-_MOST_WARNINGS:])

    def _joined_to(self, log: CountedLog, has_grown: bool) -> int | None:
        continued, basis = {each.continues for each in self.logs}, _basis(log)
        for at, old in reversed(list(enumerate(self.logs))):
            if not old.spans or old.identity in continued or _basis(old) != basis:
                continue
            if old.spans[-1].end >= log.start or log.continues not in ("", old.identity):
                return None
            same_file = has_grown and old.files[-1].path == log.files[0].path
            return at if same_file or (self._joins and log.end - old.start <= DAY) else None
        return None


def _basis(log: CountedLog) -> object:
    return log.dated, [(each.gauge, each.exponent) for each in log.counts]
