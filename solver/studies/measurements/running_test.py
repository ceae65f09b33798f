"""Tracking a running fatigue test from its gauge logs."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.core.provenance import SourceFile
from solver.core.units import duration_text
from solver.fatigue.running.models import LeftOutFile, LogFile
from solver.fatigue.running.tracking import Tracking, track
from solver.fatigue.spectrum import LoadChannel
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.presentation.measurements.gauges import is_doubtful
from solver.presentation.measurements.running_warnings import tracking_warnings
from solver.project.project import Project
from solver.studies.measurements.following import read_folder
from solver.studies.measurements.log_book import LogBook, LogUpdate, without_simulated
from solver.studies.measurements.log_gauges import (
    AS_MOMENT,
    StationTargets,
    date_of,
    tested_directions,
)
from solver.studies.rig.targets import required_targets


def count_logs(
    project: Project,
    paths: Sequence[str | Path],
    progress: Progress = SILENT,
    options: ImportOptions = NO_OPTIONS,
    rate: float | None = None,
    channels: Sequence[LoadChannel] = (),
) -> LogUpdate:
    """Count on the project's gauges, and on channels that hold moments already.

    Those are `channels`, or any that is named like `flap 12 m [kN m]` and has no gauge.
    """
    book = LogBook(project, options, rate, channels, joins=False)
    for at, path in enumerate(paths):
        book.add(Path(path), progress.part(at / len(paths), (at + 1) / len(paths)))
    return book.update


def follow_folder(
    project: Project, progress: Progress = SILENT, channels: Sequence[LoadChannel] = ()
) -> LogUpdate:
    """Count what is new in the project's logger folder."""
    folder = project.measurements.folder
    book = LogBook(project, ImportOptions(**folder.options), folder.rate, channels, joins=True)
    read_folder(book, folder, progress)
    return book.update


def recount_logs(project: Project, progress: Progress = SILENT) -> LogUpdate:
    """Read the logs again, on the present calibrations. One whose files are gone is kept."""
    measured, folder = project.measurements, project.measurements.folder
    kept = [log for log in measured.logs if not (log.files and all(map(_is_there, log.files)))]
    shared = {file.path for log in kept for file in log.files}
    kept = [log for log in measured.logs if log in kept or any(f.path in shared for f in log.files)]
    paths = dict.fromkeys(f.path for log in measured.logs if log not in kept for f in log.files)
    emptied = project.updated({"measurements.logs": tuple(kept)})
    joins = any(len(log.files) > 1 for log in measured.logs)
    book = LogBook(emptied, ImportOptions(**folder.options), folder.rate, (), joins)
    for at, path in enumerate(paths):
        book.add(Path(path), progress.part(at / len(paths), (at + 1) / len(paths)))
    before, after = (sum(log.duration for log in each) for each in (measured.logs, book.logs))
    if after < 0.999 * before - 1:
        raise InputError(
            f"the files now give {duration_text(after)} of the {duration_text(before)} that were "
            "counted, so nothing is changed; remove the logs concerned and add their files again"
        )
    book.notes += [
        f"The log {log.name} keeps its count, as it rests on files that have been moved or "
        "changed. To count it again, put them back."
        for log in kept
    ]
    return replace(book.update, before=measured.logs)


def _is_there(file: LogFile) -> bool:
    try:
        size = Path(file.path).stat().st_size
        return size > file.size or file.checksum in ("", SourceFile.of(file.path).checksum)
    except (OSError, InputError):
        return False


def with_logs(project: Project, update: LogUpdate) -> tuple[Project, list[str]]:
    """The project with what was read, and notes on it."""
    if project.measurements.logs != update.before:
        raise InputError("the list of logs changed while the files were read; read them again")
    if not any(log.simulated for log in update.logs):
        project = without_simulated(project)
    measured = project.measurements
    calibrated = {gauge.place for gauge in measured.gauges if gauge.source != AS_MOMENT}
    mapped = tuple(gauge for gauge in update.gauges if gauge.place not in calibrated)
    measured = measured.with_gauges(mapped).replace(logs=update.logs, left_out=update.left_out)
    project, kept = project.replace(measurements=measured), {log.name for log in update.logs}
    if sources := [source for source in update.sources if source.name in kept]:
        project = project.with_source("measurements.logs", *sources)
    return project, list(dict.fromkeys(update.notes))


def with_reading(project: Project, options: ImportOptions, rate: float | None) -> Project:
    """Keep how the logs are read, for the files that arrive later."""
    given = options.model_dump(mode="json", exclude_defaults=True)
    folder = project.measurements.folder
    folder = folder.replace(options=folder.options | given, rate=rate or folder.rate)
    return project.updated({"measurements.folder": folder})


def without_logs(project: Project, numbers: Collection[int]) -> Project:
    """The files are remembered, so that following their folder does not add them again."""
    measured = project.measurements
    left_out = {each.file.path: each for each in measured.left_out} | {
        file.path: LeftOutFile(file=file, reason=f"{file.name} was removed by the user.")
        for at in numbers
        for file in measured.logs[at].files
    }
    kept = tuple(log for at, log in enumerate(measured.logs) if at not in numbers)
    return project.replace(measurements=measured.replace(logs=kept, left_out=(*left_out.values(),)))


def track_test(project: Project) -> Tracking:
    """The counted logs against the targets as they are now."""
    measured, targets = project.measurements, StationTargets(project)
    places = sorted({place for log in measured.logs for place in log.places})
    goals = {place: goal for place in places if (goal := targets.at(place))}
    failures = [each.reason for each in measured.left_out if each.failed]
    if not goals:
        cause = "no log of the direction under test has been counted"
        raise InputError(f"{cause}. {failures[0].rstrip('.')}" if failures else cause)
    logs = [log for log in measured.logs if not goals.keys().isdisjoint(log.places)]
    tracking = track(logs, goals, measured.limits)
    bases = (required_targets(project, each).basis for each in tested_directions(project))
    corrected = ", corrected to the gravity mean" * (project.rig.match == "mean-corrected")
    warnings = [
        *tracking_warnings(tracking),
        *_at_most(failures, "files are not counted"),
        *_calibration_notes(project, tracking, targets),
        *_at_most([note for log in logs for note in log.warnings], "notes concern single files"),
    ]
    return replace(
        tracking, basis="; ".join(dict.fromkeys(bases)) + corrected, warnings=(*warnings,)
    )


def _at_most(notes: Sequence[str], what: str, most: int = 10) -> list[str]:
    """The latest ones."""
    notes = list(dict.fromkeys(notes))
    more = [f"{len(notes) - most} more {what}; the report lists them."] * (len(notes) > most)
    return [*notes[-most:], *more]


def _calibration_notes(
    project: Project, tracking: Tracking, targets: StationTargets
) -> Iterator[str]:
    measured, outdated, undated = project.measurements, set(), False
    recalibrated = {gauge.place for gauge in measured.earlier_gauges}
    for log in tracking.logs:
        moments = (log.start, log.spans[-1].end if log.spans else log.end) if log.dated else (None,)
        used = {
            each.gauge.place: each.gauge for each in log.counts if each.gauge.source != AS_MOMENT
        }
        undated |= not (log.dated or recalibrated.isdisjoint(used))
        outdated |= {
            now.label
            for moment in moments
            for now in measured.gauges_at(date_of(moment))
            if used.get(now.place, now).weights != now.weights
        }
    for label in sorted(outdated):
        yield (
            f"The gauge for {label} was recalibrated; earlier logs keep the old calibration. If "
            "the new one applies to them, count them again."
        )
    if undated:
        yield "A log with no dates is counted on the newest calibration that there was at the time."
    for gauge in measured.gauges:
        if gauge.direction in tested_directions(project) and not targets.at(gauge.place):
            yield f"The gauge for {gauge.label} is outside the targets, and is not tracked."
        elif targets.at(gauge.place) and is_doubtful(gauge):
            faults = ", ".join(gauge.open_faults) or "its readings scatter"
            yield f"The calibration of the gauge for {gauge.label} is in doubt: {faults}."
