"""Tracking a running fatigue test from its gauge logs."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.log_counter import LogCounter
from solver.fatigue.measurements import CountedLog
from solver.fatigue.spectrum import LoadChannel
from solver.fatigue.tracking import StationTarget, Tracking, station_progress
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.series.channel_map import channel_scale, check_distinct, recognised_channels
from solver.formats.series.reader import no_time, open_series_file
from solver.formats.series.series_file import SeriesFile
from solver.formats.tables.quantities import MOMENT
from solver.project.project import Project
from solver.studies.measurements.positions import check_on_blade, is_on_blade
from solver.studies.rig.targets import required_targets

_IDENTIFYING_SAMPLES = 256


def tested_directions(project: Project) -> tuple[Direction, ...]:
    chosen = project.measurements.tested or project.rig.direction
    return DIRECTIONS if chosen == "both" else (chosen,)


def _moment_gauges(
    series_file: SeriesFile, channels: Sequence[LoadChannel], options: ImportOptions = NO_OPTIONS
) -> tuple[Gauge, ...]:
    """Gauges for channels that were logged as moments, and so need no calibration."""
    check_distinct(channels)
    return tuple(
        Gauge(
            direction=each.direction,
            position=each.position,
            channels=(each.name,),
            weights=(each.sign * channel_scale(series_file, each.name, MOMENT, options),),
            zero=(0.0,),
            source="logged as a moment",
        )
        for each in channels
    )


def _goals(project: Project, gauges: Sequence[Gauge]) -> dict[Gauge, StationTarget]:
    """The gauges that are under test and have a target, which is linear between stations."""
    goals = {}
    for direction in tested_directions(project):
        table = required_targets(project, direction)
        amplitude = table.amplitude
        if project.rig.match == "mean-corrected":
            amplitude = _about_gravity_mean(project, direction)
        for gauge in gauges:
            target = float(np.interp(gauge.position, table.position, amplitude, 0, 0))
            if gauge.direction == direction and target > 0:
                goals[gauge] = StationTarget(target, table.cycles, table.exponent)
    return goals


def _about_gravity_mean(project: Project, direction: Direction) -> np.ndarray:
    from solver.studies.rig.evaluate import evaluate_rig  # Only this match needs the rig's model.

    axes = "both" if project.rig.direction == "both" else direction
    evaluation = evaluate_rig(project.updated({"rig.direction": axes}))
    swing = next(each for each in evaluation.swings if each.direction == direction)
    table, correction = (
        required_targets(project, direction),
        project.targets.mean_correction(direction),
    )
    mean = np.interp(table.position, evaluation.position, swing.mean)
    return correction.required(mean) if correction else table.amplitude


def count_logs(
    project: Project,
    paths: Sequence[str | Path],
    progress: Progress = SILENT,
    options: ImportOptions = NO_OPTIONS,
    rate: float | None = None,
    channels: Sequence[LoadChannel] = (),
) -> tuple[CountedLog, ...]:
    """Count on the project's gauges, and on channels that hold moments already.

    Those are `channels`, or any that is named like `flap 12 m [kN m]` and has no gauge.
    """
    for channel in channels:
        check_on_blade(project, channel.position, f'Position of "{channel.name}"')
    logs = []
    for at, path in enumerate(paths):
        series_file = open_series_file(path, options, rate)
        calibrated = project.measurements.gauges
        found = _moment_gauges(series_file, recognised_channels(series_file), options)
        told = _moment_gauges(series_file, channels, options)
        used = {name for gauge in (*calibrated, *told) for name in gauge.channels}
        evident = [gauge for gauge in found if gauge.channels[0] not in used]
        series_file.warnings.extend(
            f'The channel "{gauge.channels[0]}" is named for a position beyond the blade, and is '
            "not tracked."
            for gauge in evident
            if not is_on_blade(project, gauge.position)
        )
        gauges = list({gauge.place: gauge for gauge in (*evident, *calibrated, *told)}.values())
        part = progress.part(at / len(paths), (at + 1) / len(paths))
        goals = _goals(project, gauges)
        try:
            logs.append(_count_log(series_file, goals, part))
        except InputError as error:
            raise InputError(error.cause, file=error.file or path, place=error.place) from None
    return tuple(logs)


def _count_log(
    series_file: SeriesFile, goals: dict[Gauge, StationTarget], progress: Progress
) -> CountedLog:
    gauges, notes = _present(series_file, list(goals))
    names = list(dict.fromkeys(name for gauge in gauges for name in gauge.channels))
    columns = [[names.index(name) for name in gauge.channels] for gauge in gauges]
    targets, _, slopes = np.transpose([goals[gauge] for gauge in gauges])
    counter, identity = LogCounter(gauges, targets, slopes), ""
    for time, values, done in series_file.blocks(names):
        if time is None:
            raise no_time(series_file.path)
        identity = identity or _identity(time, values)
        moments = [gauge.moment(values[:, at]) for gauge, at in zip(gauges, columns, strict=True)]
        counter.feed(time, np.column_stack(moments))
        progress.report(done, f"Counting {series_file.path.name}")
    log = counter.finish(series_file.path.name, identity or series_file.path.name)
    return log.replace(warnings=(*series_file.warnings, *notes, *log.warnings))


def _identity(time: np.ndarray, values: np.ndarray) -> str:
    """A digest of the first channel that changes, from that point. Constant ones all match."""
    for channel in np.nan_to_num(values).T:
        if (moves := np.flatnonzero(np.diff(channel))).size:
            start = np.column_stack([time, channel])[moves[0] : moves[0] + _IDENTIFYING_SAMPLES]
            return hashlib.sha256(start.tobytes()).hexdigest()[:16]
    return ""


def _present(series_file: SeriesFile, gauges: list[Gauge]) -> tuple[list[Gauge], list[str]]:
    """The gauges whose channels the log holds, and a note on each of the others."""
    if not gauges:
        raise InputError(
            "no gauge of the direction under test lies within the target stations: calibrate the "
            "gauges, or specify which channels contain moments"
        )
    present, absent = [], []
    for gauge in gauges:
        try:
            for name in gauge.channels:
                series_file.index(name)
            present.append(gauge)
        except InputError as error:
            absent.append((gauge, error))
    own = [gauge.channels[0] for gauge in present]
    if twice := next((name for name in own if own.count(name) > 1), None):
        raise InputError(f'"{twice}" is the channel of two gauges; rename or remove one')
    if not present:
        raise absent[0][1]
    return present, [
        f"{series_file.path.name} has no gauge for {gauge.label}." for gauge, _ in absent
    ]


def with_logs(project: Project, logs: Sequence[CountedLog]) -> tuple[Project, list[str]]:
    """With these logs and their gauges. Of two with the same start, the longer is kept."""
    kept, notes = {log.identity: log for log in project.measurements.logs}, []
    for log in logs:
        before = kept.get(log.identity)
        if before:
            notes.append(
                f"{log.name} starts with the same data as {before.name}; only the longer log is "
                "counted."
            )
        if before is None or log.duration >= before.duration * (1 - 1e-9):
            kept[log.identity] = log
    used = [each.gauge for log in logs for each in log.counts]
    measured = project.measurements.with_gauges(tuple(used)).replace(logs=tuple(kept.values()))
    return project.replace(measurements=measured), notes


def track_test(project: Project) -> Tracking:
    """The counted logs against the targets as they are now."""
    logs, current = project.measurements.logs, project.measurements.gauges
    counted = {each.gauge.place: each.gauge for log in logs for each in log.counts}
    goals = _goals(project, [counted[place] for place in sorted(counted)])
    if not goals:
        raise InputError("no log of the direction under test has been counted")
    stations = tuple(station_progress(gauge, goal, logs) for gauge, goal in goals.items())
    notes = [
        f"The {each.direction} gauge at {each.position:g} m is not working, and is left out of the "
        "forecast. Its damage includes only the cycles that it recorded."
        for each in stations
        if each.time_left is None
    ]
    notes += [
        f"The gauge for {gauge.label} was recalibrated; earlier logs keep the old calibration."
        for gauge in current
        if any(
            e.gauge.place == gauge.place and e.gauge.weights != gauge.weights
            for log in logs
            for e in log.counts
        )
    ]
    notes += [
        f"The gauge for {gauge.label} lies outside the target stations, and is not tracked."
        for gauge in current
        if gauge.direction in tested_directions(project) and not _goals(project, [gauge])
    ]
    bases = (required_targets(project, each).basis for each in tested_directions(project))
    corrected = ", corrected to the gravity mean" * (project.rig.match == "mean-corrected")
    return Tracking(
        stations=stations,
        running=sum(log.running for log in logs),
        basis="; ".join(dict.fromkeys(bases)) + corrected,
        warnings=(*notes, *(warning for log in logs for warning in log.warnings)),
    )
