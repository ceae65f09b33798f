"""Static targets from time series, from the storm and from the reliability result."""

from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.core.provenance import Origin
from solver.core.units import format_quantity
from solver.fatigue.spectrum import LoadChannel
from solver.formats.series.channel_map import check_distinct, recognised_channels
from solver.formats.series.reader import open_series_file
from solver.formats.series.series_file import SeriesFile
from solver.project.project import Project
from solver.project.slots.reliability import RELIABILITY
from solver.project.slots.storm import STORM_SWEEP
from solver.static.targets import StaticTargets
from solver.studies.response.rainflow import count_channels
from solver.studies.rig.design_moments import as_recorded, design_moments
from solver.studies.rig.series_import import SeriesImport

_ANGLES = np.radians(np.arange(0, 360, 2.5))
"""The extreme in a direction between two of these is at most 0.03 % above what is kept."""
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])
_ROWS_AT_ONCE = 20_000


def with_design_loads(project: Project, targets: StaticTargets) -> Project:
    """As the chosen test's targets, with the load factors that turn them into test loads."""
    test = project.static.test
    targets.toward(test.angle)
    test = test.replace(
        targets=targets.replace(is_characteristic=True), factors=test.factors.replace(enabled=True)
    )
    return project.replace(static=project.static.with_test(test))


def with_series_targets(
    project: Project, job: SeriesImport, progress: Progress = SILENT
) -> Project:
    project = with_design_loads(project, extremes_of_series(project, job, progress))
    name, files = f"static.tests:{project.static.test.title}", [Path(each) for each in job.paths]
    origins = {f"{name}, {file.name}": Origin(kind="file", file=str(file)) for file in files}
    return project.with_origins(origins, files)


def with_storm_targets(project: Project, progress: Progress = SILENT) -> Project:
    return with_design_loads(project, extremes_of_storm(project, progress))


def with_reliability_targets(project: Project) -> Project:
    return with_design_loads(project, extremes_of_reliability(project))


def extremes_of_series(
    project: Project, job: SeriesImport, progress: Progress = SILENT
) -> StaticTargets:
    """At each station, the two moments of each instant that is extreme in some direction."""
    # The static test's moments are about the untwisted axes, whatever the fatigue rig's are.
    project = project.updated({"rig.moment_axes": "root"})
    first = open_series_file(job.paths[0], job.options, job.rate)
    channels = job.channels or recognised_channels(first, "root")
    if not channels:
        cause = "no channel's name gives a direction and a station; give --flap, --edge or --map"
        raise InputError(cause, file=job.paths[0])
    channels, notes = _paired(tuple(as_recorded(first, each) for each in channels))
    extremes: dict[float, Floats] = {}
    for at, path in enumerate(job.paths):
        part = progress.part(at / len(job.paths), (at + 1) / len(job.paths))
        series = open_series_file(path, job.options, job.rate)
        moments = design_moments(project, series, channels, None, job.options)
        _add_extremes(extremes, moments, channels, job.skip, part)
        notes += moments.warnings
    rows = {station: np.unique(pairs, axis=0) for station, pairs in extremes.items()}
    flap, edge = np.vstack(list(rows.values())).T
    given = {each.direction for each in channels}
    names = Path(job.paths[0]).name if len(job.paths) == 1 else f"{len(job.paths)} time series"
    return StaticTargets(
        position=np.repeat(list(rows), [len(each) for each in rows.values()]),
        flap=flap if "flap" in given else None,
        edge=edge if "edge" in given else None,
        source=f"the extremes of {names}",
        notes=tuple(dict.fromkeys(notes)),
    )


def _paired(channels: tuple[LoadChannel, ...]) -> tuple[tuple[LoadChannel, ...], list[str]]:
    check_distinct(channels)
    flap, edge = ({c.position for c in channels if c.direction == d} for d in ("flap", "edge"))
    if not (flap and edge) or flap == edge:
        return channels, []
    if not flap & edge:
        raise InputError("no station has both a flap and an edge channel; map one direction only")
    lone = ", ".join(f"{each:g}" for each in sorted(flap ^ edge))
    note = f"The stations at {lone} m have only one of their two moments, and are left out."
    return tuple(each for each in channels if each.position in flap & edge), [note]


def _add_extremes(
    extremes: dict[float, Floats],
    moments: SeriesFile,
    channels: tuple[LoadChannel, ...],
    skip: float,
    progress: Progress,
) -> None:
    counted = count_channels(moments, list(moments.names), 10, (skip, np.inf), progress)
    if fault := next((each.divergence for each in counted if each.divergence), None):
        cause = f"{fault}, as in a run that diverged, so it is not a design load"
        raise InputError(cause, file=moments.path)
    start = None
    for block in moments.blocks(moments.names):
        values = block.values
        if block.time is not None and skip:
            start = block.time[0] if start is None else start
            values = values[block.time >= start + skip]
        for station in {each.position for each in channels}:
            pairs = np.zeros((len(values), 2))
            for at, each in enumerate(channels):
                if each.position == station:
                    pairs[:, int(each.direction == "edge")] = values[:, at]
            pairs = pairs[np.isfinite(pairs).all(axis=1)]
            for first in range(0, len(pairs), _ROWS_AT_ONCE):
                known = extremes.get(station, np.empty((0, 2)))
                some = np.vstack([known, pairs[first : first + _ROWS_AT_ONCE]])
                extremes[station] = some[(some @ _DIRECTIONS).argmax(axis=0)]


def extremes_of_storm(project: Project, progress: Progress = SILENT) -> StaticTargets:
    """The worst case of an up-to-date sweep, or else the storm's own case."""
    from solver.studies.response.storm import storm_case  # Tables need none of the simulator.

    sweep = project.fresh_result(STORM_SWEEP)
    swept = sweep is not None and sweep.worst is not None
    case = sweep.worst if sweep and sweep.worst else storm_case(project, progress)
    if case.unstable:
        raise InputError("the blade is unstable in this storm, so its extremes are no design load")
    flap, edge = (case.exposed.moment[name] for name in ("flapwise", "edgewise"))
    corners = [(f, e) for f in (flap.min, flap.max) for e in (edge.min, edge.max)]
    notes = [
        "The storm's flap and edge extremes are taken to occur together, which overstates the "
        "targets between those directions.",
        "The targets cover one parked position only: "
        + ("the worst of the sweep, by its own measure." if swept else "the storm's own."),
    ]
    return StaticTargets(
        position=np.tile(case.exposed.position, len(corners)),
        flap=np.concatenate([each[0] for each in corners]),
        edge=np.concatenate([each[1] for each in corners]),
        source=f"the storm of {format_quantity(case.storm.speed, 'm/s')}",
        notes=(*notes, *case.record.warnings),
    )


def extremes_of_reliability(project: Project) -> StaticTargets:
    result = project.result(RELIABILITY)
    if result is None or result.loads is None:
        raise InputError(
            "there is no reliability result with moments along the span: run it for the root "
            "moment first, on the Reliability tab or with `spanwise reliability --save`"
        )
    if project.is_stale(RELIABILITY) or not result.finished or result.answer.is_bound:
        raise InputError("the reliability result is stale or unfinished: run it again first")
    note = (
        "The reliability result gives out-of-plane moments, which are taken as flap moments. That "
        "holds only where the pitch is small."
    )
    return StaticTargets(
        position=result.loads.position,
        flap=result.loads.extreme,
        source=f"the moments of probability {result.answer.probability:.2g} ({result.conditions})",
        notes=(note, *result.warnings),
    )
