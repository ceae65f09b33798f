"""Calibrating gauges from the logs of a static pull, and keeping each calibration."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError, errors_in_file
from solver.core.progress import SILENT, Progress
from solver.core.provenance import Origin, SourceFile
from solver.core.units import DEGREE, GRAVITY
from solver.fatigue.gauge_models import NO_POSITION, Gauge, PullFit
from solver.fatigue.gauge_response import PullRecord
from solver.fatigue.gauges import calibrate_gauges
from solver.formats.lab.names import position_in
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.series.channel_map import channel_scale
from solver.formats.series.reader import read_series
from solver.formats.series.series_file import SeriesFile, listing
from solver.formats.tables.quantities import ANGLE, FORCE, MASS, MOMENT
from solver.project.project import Project
from solver.studies.measurements.gauge_checks import checked
from solver.studies.measurements.gauge_units import conversion
from solver.studies.measurements.positions import check_on_blade
from solver.studies.measurements.pull_channels import (
    Pull,
    detect_angle,
    detect_pull_channels,
    detect_temperature,
    named_positions,
    thermometers,
)

_AT_THE_ROOT = "No gauge position was given, so the gauges are taken to be at the root."
_GAUGES = "measurements.gauges"


def fit_pulls(
    project: Project,
    files: Sequence[SeriesFile],
    pull: Pull,
    options: ImportOptions = NO_OPTIONS,
    progress: Progress = SILENT,
) -> list[PullFit]:
    """One fit for each station. What `pull` leaves open is taken from the channels' names.

    With neither a position nor channels, every station that the gauges' names give is calibrated.
    """
    positions = [pull.position]
    if pull.position is None and not pull.channels:
        positions = [*named_positions(*files)] or positions
    elif pull.position is None:
        named = {position_in(gauge) for gauge, _ in pull.channels.values()} - {None}
        positions = [*named] if len(named) == 1 else positions
    beyond = [p for p in positions if p and pull.pulled_at is not None and p >= pull.pulled_at]
    if len(beyond) < len(positions):
        positions = [position for position in positions if position not in beyond]
    fits = []
    for at, position in enumerate(positions):
        station = replace(
            pull,
            position=position,
            channels=pull.channels or detect_pull_channels(*files, position=position),
            angle=pull.angle or detect_angle(*files),
            temperature=detect_temperature(*files, position=position)
            if pull.temperature is None
            else pull.temperature,
        )
        if len(positions) > 1:
            _check_own_moments(station)
        part = progress.part(at / len(positions), (at + 1) / len(positions))
        fit = fit_pull(project, files, station, options, part)
        notes = [
            f"The gauges at {p:g} m are outboard of the pull, and are not calibrated."
            for p in beyond
        ]
        if station.temperature is None and (unused := thermometers(*files)):
            notes.append(f"No temperature term was fitted; choose one of {listing(unused)} for it.")
        fits.append(fit.replace(warnings=(*fit.warnings, *notes)))
    return fits


def _check_own_moments(pull: Pull) -> None:
    for _, load in pull.channels.values():
        if pull.pulled_at is None and position_in(load) != pull.position:
            raise InputError(
                f'the log has gauges at several stations, and "{load}" cannot be the moment at '
                "all of them; give the position of one station, or where the force was applied"
            )


def fit_pull(
    project: Project,
    logs: SeriesFile | Sequence[SeriesFile],
    pull: Pull,
    options: ImportOptions = NO_OPTIONS,
    progress: Progress = SILENT,
) -> PullFit:
    """One station's gauges, from one log or from one for each direction of pull."""
    files = [logs] if isinstance(logs, SeriesFile) else list(logs)
    if not pull.channels:
        cause = (
            "the channel names do not identify the gauges and loads; give --flap GAUGE LOAD or "
            f"--edge GAUGE LOAD. The channels are {listing(files[0].names)}"
        )
        raise InputError(cause, file=files[0].path)
    position = pull.position or 0.0
    _check_pull(project, pull, len(files))
    names = [gauge for gauge, _ in pull.channels.values()]
    names += [pull.temperature] if pull.temperature else []
    names = [files[0].names[files[0].index(name)] for name in names]
    units, count = [files[0].unit(name) for name in names], len(pull.channels)
    for _, load in pull.channels.values():
        if not any(_holds(each, load) for each in files):
            files[0].index(load)
    parts = [
        _read(each, at, pull, names, units, options, progress) for at, each in enumerate(files)
    ]
    values, moments, time = (np.concatenate(column) for column in zip(*parts, strict=True))
    log = np.repeat(np.arange(len(parts)), [len(part[0]) for part in parts])
    has_temperature = pull.temperature and np.isfinite(values[:, -1]).mean() > 0.5
    record = PullRecord(moments, time, values[:, -1] if has_temperature else None, log)
    notes = [warning for each in files for warning in each.warnings]
    if pull.temperature and not has_temperature:
        notes.append(f'"{names[-1]}" has too few readings for a temperature term.')
    with errors_in_file(files[0].path):
        fit = calibrate_gauges(
            list(pull.channels),
            names[:count],
            values[:, :count],
            record,
            position,
            units,
            names[-1],
        )
    about = {
        "source": f"static pull in {', '.join(each.path.name for each in files)}",
        "files": tuple(SourceFile.of(each.path) for each in files),
        "date": pull.date or _date_of(files, notes),
    }
    fit = fit.replace(
        gauges=tuple(gauge.replace(**about) for gauge in fit.gauges),
        warnings=(*notes, *fit.warnings),
    )
    fit = checked(project, fit, pull.pulled_at)
    if pull.position is not None:
        return fit
    note = _AT_THE_ROOT
    if pull.pulled_at is not None:
        note += " If they are not, the lever arm and so the gains are wrong."
    gauges = tuple(gauge.replace(faults=(NO_POSITION, *gauge.faults)) for gauge in fit.gauges)
    return fit.replace(gauges=gauges, warnings=(note, *fit.warnings))


def _check_pull(project: Project, pull: Pull, logs: int) -> None:
    check_on_blade(project, pull.position or 0.0, "Gauge position")
    if pull.pulled_at is not None:
        check_on_blade(project, pull.pulled_at, "Pulled at")
        if pull.pulled_at <= (pull.position or 0.0):
            cause = (
                f"the pull at {pull.pulled_at:g} m must act outboard of the gauges at "
                f"{pull.position or 0:g} m, or it does not bend them"
            )
            raise InputError(cause, place="Pulled at")
    gauges, loads = zip(*pull.channels.values(), strict=True)
    if twice := next((name for name in gauges if [*gauges, *loads].count(name) > 1), None):
        raise InputError(f'"{twice}" is given twice; each gauge needs a channel of its own')
    if len(set(loads)) < len(loads) and not pull.angle:
        raise InputError(
            f'"{loads[0]}" is the load of both directions; give the angle of the pull (--angle), '
            "which is 0 for flap and 90 for edge"
        )
    if isinstance(pull.angle, tuple) and len(pull.angle) != logs:
        raise InputError(
            f"give one for each log, which is {logs} in all", place="Angle of the pull"
        )


def _holds(series_file: SeriesFile, name: str) -> bool:
    try:
        series_file.index(name)
    except InputError:
        return False
    return True


def _read(
    series_file: SeriesFile,
    number: int,
    pull: Pull,
    names: list[str],
    units: list[str],
    options: ImportOptions,
    progress: Progress,
) -> tuple[Floats, Floats, Floats]:
    """A log's channels in `units`, its moments and its time. A load that it lacks is zero."""
    loads = {way: load for way, (_, load) in pull.channels.items() if _holds(series_file, load)}
    if not loads:
        series_file.index(next(iter(pull.channels.values()))[1])
    for name in names[: len(pull.channels)]:
        if series_file.index(name) in map(series_file.index, loads.values()):
            raise InputError(f'"{name}" is given as a gauge and as a load', file=series_file.path)
    scales = {
        way: _moment_per_unit(series_file, load, pull, options) for way, load in loads.items()
    }
    turned = [pull.angle] if isinstance(pull.angle, str) else []
    wanted = list(dict.fromkeys([*names, *loads.values(), *turned]))
    series = read_series(series_file, wanted, progress)
    column = dict(zip(wanted, series.values.T, strict=True))
    empty = [name for name in wanted if not np.isfinite(column[name]).any()]
    if needed := [name for name in empty if name not in names]:
        cause = "holds no numbers; its cells must be plain numbers, with the unit in the heading"
        raise InputError(cause, file=series_file.path, place=f'"{needed[0]}"')
    values = np.column_stack([column[name] for name in names])
    for at, (name, unit) in enumerate(zip(names, units, strict=True)):
        own = series_file.unit(name)
        if (change := conversion(own, unit) if own and unit else (1.0, 0.0)) is None:
            cause = f'"{name}" is in {own} here, but in {unit} in the first log'
            raise InputError(cause, file=series_file.path)
        values[:, at] = values[:, at] * change[0] + change[1]
    shares: dict[Direction, Floats | float] = {"flap": 1.0, "edge": 1.0}
    if pull.angle and len({load for _, load in pull.channels.values()}) == 1:
        if isinstance(pull.angle, str):
            unit_size = ANGLE.parse(series_file.unit(pull.angle))
            if unit_size is None:
                series_file.warn(f'"{pull.angle}" has no unit of angle; degrees are assumed.')
            angle = column[pull.angle] * (unit_size[1] if unit_size else DEGREE)
        else:
            angle = np.full(len(values), pull.angle[number])
        shares = {"flap": np.cos(angle), "edge": np.sin(angle)}
        if len(pull.channels) == 1 and np.nanmax(np.abs(np.sin(2 * angle))) > 0.05:
            series_file.warn("the pull was oblique, so one gauge's gain includes its cross-talk.")
    moments = [
        column[loads[way]] * scales[way] * shares[way] if way in loads else np.zeros(len(values))
        for way in pull.channels
    ]
    time = np.arange(len(values), dtype=float) if series.clock is None else series.clock
    return values, np.column_stack(moments), time


def _moment_per_unit(
    series_file: SeriesFile, load: str, pull: Pull, options: ImportOptions
) -> float:
    unit = series_file.unit(load)
    if pull.pulled_at is None:
        if FORCE.parse(unit) or MASS.parse(unit):
            cause = f'"{load}" is a force in {unit}; give the position where it acts (--pulled-at)'
            raise InputError(cause, file=series_file.path)
        return channel_scale(series_file, load, MOMENT, options)
    if MOMENT.parse(unit):
        cause = f'"{load}" is a moment in {unit}, so it needs no position; leave out --pulled-at'
        raise InputError(cause, file=series_file.path)
    arm = pull.pulled_at - (pull.position or 0.0)
    if not FORCE.parse(unit) and (mass := MASS.parse(unit)):
        series_file.warn(f'"{load}" is in {unit}, and is taken as a weight.')
        return arm * mass[1] * GRAVITY
    return arm * channel_scale(series_file, load, FORCE, options)


def _date_of(files: Sequence[SeriesFile], notes: list[str]) -> datetime | None:
    starts = [start for each in files if (start := each.start) is not None and 0 < start < 1e11]
    if not starts:
        return None
    if any(each.date_doubt for each in files):
        notes.append("The log's day and month may be the other way round; check the pull's date.")
    return datetime(1970, 1, 1) + timedelta(seconds=int(max(starts)))


def with_pull(project: Project, fit: PullFit) -> Project:
    """With the fit's calibrations beside the earlier ones. A pull read again is replaced."""
    measured = project.measurements

    def is_redone(old: Gauge) -> bool:
        return any(
            _checksums(old) == _checksums(new) != []
            and old.channels[0] == new.channels[0]
            and (old.date == new.date or None in (old.date, new.date))
            for new in fit.gauges
        )

    kept = [gauge for gauge in measured.calibrations if not is_redone(gauge)]
    places = {gauge.place for gauge in fit.gauges}
    dates = [gauge.date for gauge in kept if gauge.place in places and gauge.date]
    assumed: dict[str, str] = {}
    where = f"{fit.gauges[0].position:g} m"
    if dates and fit.gauges[0].date is None:
        # Undated, it would count as older than the calibrations that it is meant to follow.
        date = max(datetime.now().replace(microsecond=0), *dates)
        fit = fit.replace(gauges=tuple(gauge.replace(date=date) for gauge in fit.gauges))
        assumed["date"] = f"The pull at {where} has no date, so {date:%Y-%m-%d} is assumed."
    fit = fit.replace(warnings=(*fit.warnings, *assumed.values()))
    if NO_POSITION in fit.gauges[0].faults:
        assumed["position"] = _AT_THE_ROOT
    after = measured.with_calibrations((*kept, *fit.gauges), (*measured.pulls, fit))
    project = _with_sources(project.replace(measurements=after))
    notes = {f"{_GAUGES}:{key}": Origin(kind="default", note=note) for key, note in assumed.items()}
    return project.with_origins(notes) if notes else project


def _checksums(gauge: Gauge) -> list[str]:
    return [file.checksum for file in gauge.files]


def _with_sources(project: Project) -> Project:
    for path in (_GAUGES, "measurements.earlier_gauges"):
        if files := [file for gauge in project.value_at(path) for file in gauge.files]:
            project = project.with_source(path, *dict.fromkeys(reversed(files)))
    return project


def with_edits(project: Project, edits: Mapping[int, Gauge | None]) -> Project:
    """With some of `measurements.calibrations` changed, or removed where the edit is None."""
    measured = project.measurements
    new = {old: edits.get(at, old) for at, old in enumerate(measured.calibrations)}
    pulls = [
        pull.replace(gauges=tuple(new.get(gauge) or gauge for gauge in pull.gauges))
        for pull in measured.pulls
    ]
    after = measured.with_calibrations(tuple(filter(None, new.values())), pulls)
    return _with_sources(project.replace(measurements=after))
