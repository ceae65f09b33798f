"""Targets from time series: our own simulations across the wind bins, or imported ones."""

import math
from collections.abc import Sequence

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.parallel import map_in_order
from solver.core.progress import SILENT, Progress
from solver.core.units import grouped
from solver.fatigue.cycles import Cycles
from solver.fatigue.directional import DirectionalLoads
from solver.fatigue.directional_counting import count_directions
from solver.fatigue.lifetime import LifetimeLoads, weight_records
from solver.fatigue.rainflow import count_cycles
from solver.fatigue.spectrum import MAX_RECORDS, LoadChannel, LoadRecord, Spectrum
from solver.formats.series.channel_map import (
    check_distinct,
    recognised_channels,
    wind_channel,
)
from solver.formats.series.reader import no_time, open_series_file
from solver.formats.series.series_file import SeriesFile
from solver.project.project import Project
from solver.studies.response.rainflow import count_channels
from solver.studies.rig.design_moments import AXES_TEXT, as_recorded, design_moments
from solver.studies.rig.directional_series import DirectionalPass
from solver.studies.rig.series_import import ImportedSeries, SeriesImport
from solver.studies.rig.targets import exponents

MAX_RUNS = 2000
MAX_STORED_CYCLES = 10_000_000

_ROUNDING = 1e-9
_PRODUCTION_ONLY = (
    "The simulated loads cover power production only, with no start, stop, fault or idling."
)
_UNTWISTED_ONLY = (
    f"Simulated moments are about {AXES_TEXT['root']}, but the rig is planned about "
    f"{AXES_TEXT['section']}. Change the rig's setting Moments about."
)
_FIXED_SPEED = (
    "Each wind bin ran at a fixed speed and pitch, so the load cycles that the controller adds or "
    "removes are not in the targets."
)


def simulate_lifetime(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> LifetimeLoads:
    """Run the turbine in every wind bin from cut-in to cut-out, each run with its own wind."""
    from solver.studies.response.rotor import (
        on_schedule,  # Importing files needs none of the simulator.
    )
    from solver.studies.response.simulate import simulate_run

    life, slopes = project.targets.life, exponents(project)
    jobs = list(enumerate(np.repeat(_bin_speeds(project), life.runs).tolist()))
    base, quiet = _in_production(project), Progress(is_cancelled=progress.is_cancelled)

    def count(job: tuple[int, float]) -> LoadRecord:
        run = simulate_run(on_schedule(base, job[1]), job[0], progress=quiet)
        kept = run.position <= (life.span + 1e-9) * run.position[-1]
        moments = run.blade_moment[:, kept]
        spectra = {
            direction: Spectrum.of(
                run.position[kept],
                [count_cycles(history).condensed(slopes[direction]) for history in moment],
            )
            for direction, moment in zip(DIRECTIONS, moments, strict=True)
        }
        values = {"name": f"run {job[0] + 1}", "wind_speed": job[1], "duration": np.ptp(run.time)}
        values["directional"] = DirectionalLoads(
            position=run.position[kept],
            ranges=count_directions(moments).astype(np.float32),
            axes="root",
        )
        return LoadRecord.model_validate(values | spectra | {"warnings": run.warnings})

    records, notes = [], [_PRODUCTION_ONLY] + [_FIXED_SPEED] * (not life.controlled)
    for record in map_in_order(count, jobs, workers, progress):
        records.append(record)
        progress.report(0.95 * len(records) / len(jobs), f"{record.wind_speed:.3g} m/s")
    if project.rig.moment_axes != "root":
        notes.append(_UNTWISTED_ONLY)
    loads = _weighted(project, records, "simulated")
    source, warnings = f"{loads.source}; seed {project.seed}", (*notes, *loads.warnings)
    return loads.replace(source=source, seed=project.seed, warnings=warnings)


def _bin_speeds(project: Project) -> np.ndarray:
    life, low, high = project.targets.life, project.turbine.cut_in, project.turbine.cut_out
    if high <= low:
        raise InputError("must be above the cut-in wind", place="Cut-out wind")
    bins = math.ceil((high - low) / life.bin_width - 1e-9)
    if bins * life.runs > MAX_RUNS:
        raise InputError(
            f"{bins} wind bins of {life.runs} runs exceed the limit of {grouped(MAX_RUNS)}"
        )
    return low + (high - low) * (np.arange(bins) + 0.5) / bins


def _in_production(project: Project) -> Project:
    """The project in normal power production, whatever load case it was last set up for."""
    everyday = project.wind.turbulence in ("normal", "roughness", "intensity")
    return project.updated(
        {
            "wind.imported": None,
            "wind.turbulence": project.wind.turbulence if everyday else "normal",
            "operation.mode": "controlled" if project.targets.life.controlled else "fixed",
        }
    )


def weight_imported(project: Project) -> LifetimeLoads:
    if not project.targets.records:
        raise InputError("no time series have been imported")
    loads, wanted = _weighted(project, project.targets.records, "imported"), project.rig.moment_axes
    notes = [
        f"The time series were counted about {AXES_TEXT[axes]}, but the rig is now planned about "
        f"{AXES_TEXT[wanted]}. Import them again."
        for axes in {record.axes for record in project.targets.records}
        if axes and axes != wanted
    ]
    return loads.replace(warnings=(*notes, *loads.warnings))


def _weighted(project: Project, records: Sequence[LoadRecord], origin: str) -> LifetimeLoads:
    operating = project.turbine.cut_in, project.turbine.cut_out
    climate, life = project.wind.climate, project.targets.life
    return weight_records(records, climate, life, exponents(project), operating, origin)


def count_series(
    project: Project, job: SeriesImport, progress: Progress = SILENT, workers: int | None = None
) -> ImportedSeries:
    if len(job.paths) > MAX_RECORDS:
        raise InputError(f"at most {grouped(MAX_RECORDS)} time series can be imported")
    if len(job.speeds) not in (0, 1, len(job.paths)):
        raise InputError(f"{len(job.speeds)} wind speeds are given for {len(job.paths)} files")
    first = open_series_file(job.paths[0], job.options, job.rate)
    channels = job.channels or recognised_channels(first, project.rig.moment_axes)
    if not channels:
        cause = "no channel's name gives a direction and a station; give --flap, --edge or --map"
        raise InputError(cause, file=job.paths[0])
    channels = tuple(as_recorded(first, each) for each in channels)
    check_distinct(channels)

    def count(at: int) -> LoadRecord:
        part = progress.part(at / len(job.paths), (at + 1) / len(job.paths))
        speed = job.speeds[at % len(job.speeds)] if job.speeds else None
        series_file = open_series_file(job.paths[at], job.options, job.rate)
        return _record(project, series_file, channels, speed, job, part)

    records, stored = [], 0
    for record in map_in_order(count, range(len(job.paths)), workers, progress):
        records.append(record)
        stored += sum(part.ranges.size for part in (record.flap, record.edge) if part)
        if stored > MAX_STORED_CYCLES:
            raise InputError(
                f"the series contain over {grouped(MAX_STORED_CYCLES)} cycles; map fewer stations"
            )
    return ImportedSeries(channels, tuple(records))


def _record(
    project: Project,
    series_file: SeriesFile,
    channels: Sequence[LoadChannel],
    speed: float | None,
    job: SeriesImport,
    progress: Progress,
) -> LoadRecord:
    wind = wind_channel(series_file) if speed is None else None
    if speed is None and wind is None:
        raise InputError("has no hub wind channel; give its mean wind speed", file=series_file.path)
    moments = design_moments(project, series_file, channels, wind, job.options)
    slopes, window = exponents(project), (job.skip, math.inf)
    directions, steepest = DirectionalPass(moments, channels, job.skip), max(slopes.values())
    counted = count_channels(directions.watched, list(moments.names), steepest, window, progress)
    if counted[0].duration is None:
        raise no_time(series_file.path)
    if fault := next(
        (each.divergence for each in counted[: len(channels)] if each.divergence), None
    ):
        cause = f"{fault}, as in a run that diverged, so it is not a design load; run it again"
        raise InputError(f"{cause} or leave it out", file=series_file.path)
    if wind:
        speed = abs(counted[-1].mean)
    stations: dict[Direction, dict[float, Cycles]] = {}
    largest = max(each.cycles.ranges.max(initial=0) for each in counted[: len(channels)])
    for channel, each in zip(channels, counted, strict=False):
        ranges, means, counts = each.cycles.condensed(slopes[channel.direction])
        if ranges.max(initial=0) < _ROUNDING * largest:  # The tip, where there is no moment.
            ranges, means = 0 * ranges, 0 * means
        # Channels with clocks of their own may cover different times.
        counts = counts * counted[0].duration / (each.duration or counted[0].duration)
        stations.setdefault(channel.direction, {})[channel.position] = Cycles(ranges, means, counts)
    spectra = {key: Spectrum.of(list(part), list(part.values())) for key, part in stations.items()}
    values: dict[str, object] = {
        "name": series_file.path.name,
        "wind_speed": speed,
        "duration": counted[0].duration,
    }
    stated = any(each.axes in ("root", "section") for each in channels)
    values["axes"] = axes = project.rig.moment_axes if stated else None
    values["directional"] = directions.loads([each.duration for each in counted], axes)
    warnings = list(dict.fromkeys(warning for each in counted for warning in each.warnings))
    return LoadRecord.model_validate(values | spectra | {"warnings": warnings})
