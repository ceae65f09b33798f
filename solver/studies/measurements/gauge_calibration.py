"""Calibrating one station's gauges from the log of a static pull."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.fatigue.gauge_models import PullFit
from solver.fatigue.gauges import calibrate_gauges
from solver.formats.lab.markov import direction_in
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.series.channel_map import channel_scale
from solver.formats.series.reader import read_series
from solver.formats.series.series_file import SeriesFile
from solver.formats.tables.quantities import FORCE, MOMENT
from solver.project.project import Project
from solver.studies.measurements.positions import check_on_blade


@dataclass(frozen=True)
class Pull:
    """`channels` gives each direction's gauge and its load.

    The loads are moments at the station, or forces that act at `pulled_at`.
    """

    position: float
    channels: Mapping[Direction, tuple[str, str]]
    pulled_at: float | None = None


def detect_pull_channels(series_file: SeriesFile) -> dict[Direction, tuple[str, str]]:
    """Each direction's gauge and load, where the names and units leave no doubt.

    Four unnamed columns are the flap and edge gauges, then the flap and edge loads.
    """
    names = series_file.names
    if names == tuple(f"column {number}" for number in range(1, 5)):
        return {"flap": (names[0], names[2]), "edge": (names[1], names[3])}
    roles: dict[tuple[Direction | None, bool], list[str]] = {}
    for name, unit in zip(names, series_file.units, strict=True):
        is_load = bool(MOMENT.parse(unit) or FORCE.parse(unit))
        roles.setdefault((direction_in(name), is_load), []).append(name)
    return {
        direction: (gauges[0], loads[0])
        for (direction, is_load), gauges in sorted(
            roles.items(), key=lambda role: role[0][0] != "flap"
        )
        if direction
        and not is_load
        and len(gauges) == len(loads := roles.get((direction, True), [])) == 1
    }


def fit_pull(
    project: Project,
    series_file: SeriesFile,
    pull: Pull,
    options: ImportOptions = NO_OPTIONS,
    progress: Progress = SILENT,
) -> PullFit:
    if not pull.channels:
        cause = "the channel names do not identify the gauges and loads; give --flap GAUGE LOAD"
        raise InputError(cause, file=series_file.path)
    check_on_blade(project, pull.position, "Gauge position")
    if pull.pulled_at is not None:
        check_on_blade(project, pull.pulled_at, "Pulled at")
        if pull.pulled_at <= pull.position:
            raise InputError("the pull must act outboard of the gauges", place="Pulled at")
    arm = 1.0 if pull.pulled_at is None else pull.pulled_at - pull.position
    quantity = MOMENT if pull.pulled_at is None else FORCE
    gauges, loads = zip(*pull.channels.values(), strict=True)
    scales = np.array([arm * channel_scale(series_file, name, quantity, options) for name in loads])
    series = read_series(series_file, [*gauges, *loads], progress)
    readings, applied = np.hsplit(series.values, 2)
    names, source = series.names[: len(gauges)], f"static pull in {series_file.path.name}"
    try:
        fit = calibrate_gauges(
            list(pull.channels), names, readings, applied * scales, pull.position, source
        )
    except InputError as error:
        raise InputError(error.cause, file=series_file.path, place=error.place) from None
    return fit.replace(warnings=(*series.warnings, *fit.warnings))


def with_pull(project: Project, fit: PullFit) -> Project:
    measurements = project.measurements.with_gauges(fit.gauges).replace(pull=fit)
    return project.replace(measurements=measurements)
