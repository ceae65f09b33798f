"""The gauges that a running test's log is counted on, and the target of each."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.running.models import Place
from solver.fatigue.running.tracking import StationTarget
from solver.fatigue.spectrum import LoadChannel
from solver.formats.options import ImportOptions
from solver.formats.series.channel_map import channel_scale, check_distinct, recognised_channels
from solver.formats.series.series_file import SeriesFile, listing
from solver.formats.tables.quantities import MOMENT
from solver.project.project import Project
from solver.studies.measurements.gauge_units import gauge_for_log
from solver.studies.measurements.positions import is_on_blade
from solver.studies.rig.targets import corrected_targets, required_targets

AS_MOMENT = "logged as a moment"


class LogGauge(NamedTuple):
    """`calibration` is as the project has it, and `counted` in the units of the log."""

    calibration: Gauge
    counted: Gauge
    goal: StationTarget


def tested_directions(project: Project) -> tuple[Direction, ...]:
    chosen = project.measurements.tested or project.rig.direction
    return DIRECTIONS if chosen == "both" else (chosen,)


class StationTargets:
    """The targets of the directions under test, linear between their stations."""

    def __init__(self, project: Project) -> None:
        self._tables = {
            each: required_targets(project, each) for each in tested_directions(project)
        }
        self._amplitudes = {
            direction: _about_gravity_mean(project, direction)
            if project.rig.match == "mean-corrected"
            else table.amplitude
            for direction, table in self._tables.items()
        }

    def at(self, place: Place) -> StationTarget | None:
        direction, position = place
        if (table := self._tables.get(direction)) is None:
            return None
        target = float(np.interp(position, table.position, self._amplitudes[direction], 0, 0))
        return StationTarget(target, table.cycles, table.exponent) if target > 0 else None


def _about_gravity_mean(project: Project, direction: Direction) -> np.ndarray:
    from solver.studies.rig.evaluate import evaluate_rig  # Only this match needs the rig's model.

    axes = "both" if project.rig.direction == "both" else direction
    evaluation = evaluate_rig(project.updated({"rig.direction": axes}))
    swing = next(each for each in evaluation.swings if each.direction == direction)
    table = required_targets(project, direction)
    correction = project.targets.mean_correction(direction)
    mean = np.interp(table.position, evaluation.position, swing.mean)
    return corrected_targets(project, direction, mean) if correction else table.amplitude


def date_of(moment: float | None) -> datetime | None:
    """As a calibration is dated."""
    return None if moment is None else datetime.fromtimestamp(moment, UTC).replace(tzinfo=None)


def next_calibration(project: Project, moment: float | None) -> float:
    """When another calibration comes into force after this moment; infinity if none does."""
    measured, date = project.measurements, date_of(moment)
    dates = sorted(
        {each.date for each in measured.calibrations if each.date and date and each.date > date}
    )
    changes = (each for each in dates if measured.gauges_at(each) != measured.gauges_at(date))
    return next((each.replace(tzinfo=UTC).timestamp() for each in changes), np.inf)


def gauges_for(
    project: Project,
    targets: StationTargets,
    series_file: SeriesFile,
    moment: float | None,
    channels: Sequence[LoadChannel],
    options: ImportOptions,
) -> list[LogGauge]:
    """The calibrations in force at `moment`, and the channels that hold moments already.

    Those are `channels`, or any that is named like `flap 12 m [kN m]` and has no gauge.
    """
    told = _moment_gauges(series_file, channels, options)
    known = project.measurements.gauges_at(date_of(moment))
    absent = {gauge: error for gauge in known if (error := _lacks(series_file, gauge))}
    held = [_as_now_logged(gauge, series_file) for gauge in known if gauge not in absent]
    used = {series_file.index(n) for g in (*held, *told) for n in g.without_temperature().channels}
    named = _moment_gauges(series_file, recognised_channels(series_file), options)
    evident = [gauge for gauge in named if series_file.index(gauge.channels[0]) not in used]
    for gauge in evident:
        if not is_on_blade(project, gauge.position):
            series_file.warn(f'"{gauge.channels[0]}" lies beyond the blade, and is not tracked.')
    remapped = {series_file.index(gauge.channels[0]) for gauge in told}
    held = [g for g in held if series_file.index(g.channels[0]) not in remapped]
    by_place = {gauge.place: gauge for gauge in (*evident, *held, *told)}
    wanted = {gauge: error for gauge, error in absent.items() if targets.at(gauge.place)}
    found = []
    for place in sorted(by_place):
        if goal := targets.at(place):
            counted, notes = gauge_for_log(by_place[place].without_temperature(), series_file)
            series_file.warnings.extend(notes * (counted.source != AS_MOMENT))
            found.append(LogGauge(by_place[place], counted, goal))
    if not found:
        raise next(iter(wanted.values()), None) or _no_gauge(project, series_file, list(by_place))
    if lacking := [gauge.label for gauge in wanted if gauge.place not in by_place]:
        series_file.warn(f"has no gauge for {', '.join(lacking)}.")
    own = [each.counted.channels[0] for each in found]
    if twice := next((name for name in own if own.count(name) > 1), None):
        raise InputError(f'"{twice}" is the channel of two gauges; rename or remove one')
    return found


def _moment_gauges(
    series_file: SeriesFile, channels: Sequence[LoadChannel], options: ImportOptions
) -> list[Gauge]:
    check_distinct(channels)
    return [
        Gauge(
            direction=each.direction,
            position=each.position,
            channels=(each.name,),
            weights=(each.sign * channel_scale(series_file, each.name, MOMENT, options),),
            zero=(0.0,),
            units=(series_file.unit(each.name) or options.units.get(MOMENT.name, ""),),
            source=AS_MOMENT,
        )
        for each in channels
    ]


def _as_now_logged(gauge: Gauge, series_file: SeriesFile) -> Gauge:
    """A moment channel of format 1 did not keep its unit, which may have changed since."""
    unit = series_file.unit(gauge.channels[0])
    if gauge.source != AS_MOMENT or gauge.units or not (found := MOMENT.parse(unit)):
        return gauge
    return gauge.replace(weights=(np.sign(gauge.weights[0]) * found[1],), units=(unit,))


def _lacks(series_file: SeriesFile, gauge: Gauge) -> InputError | None:
    try:
        for name in gauge.without_temperature().channels:
            series_file.index(name)
    except InputError as error:
        return error
    return None


def _no_gauge(project: Project, series_file: SeriesFile, places: Sequence[Place]) -> InputError:
    tested = " and ".join(tested_directions(project))
    if not places:
        return InputError(
            f"no gauge is known among its channels, {listing(series_file.names)}: calibrate the "
            "gauges, or say which channels hold moments, as in --flap CHANNEL METRES"
        )
    where = ", ".join(f"{direction} at {position:g} m" for direction, position in places[:8])
    return InputError(
        f"no gauge lies within the {tested} target stations; it has {where}. Check the positions "
        "and the direction under test"
    )
