"""Tower clearance under the mean and the extreme deflections of both domains."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.model import fingerprint
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.project.slots.response import TIME_RESPONSE
from solver.project.slots.storm import deflection_inputs
from solver.response.clearance import Clearance, assess_clearance
from solver.response.settings import Operation
from solver.response.storm import RECORD, AlongSpan
from solver.studies.response.rotor import has_polars, on_schedule
from solver.studies.response.schedule import project_schedule
from solver.studies.response.simulate import simulate
from solver.studies.response.spectral import spectral
from solver.studies.response.storm import storm_case
from solver.studies.response.tower_passage import tower_passage

MAX_RUNS = 6
"""The most runs that this study makes. A stored time response is used with all its runs."""

_NEAR_RATED = 0.15


@dataclass(frozen=True)
class _Deflections:
    """Downwind deflections by the name of their case."""

    position: Floats
    shapes: Mapping[str, Floats]
    warnings: tuple[str, ...]


_latest: dict[str, _Deflections] = {}


def clearance(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> Clearance:
    """The last deflections are cached, so a new margin or tower radius needs no new runs."""
    tower_passage(project, np.zeros(1))  # Refuse a bad geometry before the runs are made.
    key = fingerprint(deflection_inputs(project))
    if (deflections := _latest.get(key)) is None:
        deflections = _extreme_deflections(project, progress, workers)
        _latest.clear()
        _latest[key] = deflections
    passage, warnings = tower_passage(project, deflections.position)
    warnings += _load_case_warnings(project) + deflections.warnings
    speed = project.wind.speed
    return assess_clearance(passage, deflections.shapes, project.clearance, speed, warnings)


def at_rated_wind(project: Project) -> Project:
    """The turning rotor on its schedule, where its thrust peaks."""
    rated = project_schedule(project)[0].rated_wind
    if rated is None:
        raise InputError("the rotor never reaches its rated power, so it has no rated wind")
    if project.operation.is_parked:
        project = project.replace(operation=Operation())
    return on_schedule(project, round(rated, 1))


def _load_case_warnings(project: Project) -> tuple[str, ...]:
    if project.operation.is_parked or not has_polars(project):
        return ()
    speed, rated = project.wind.speed, project_schedule(project)[0].rated_wind
    if rated is None or abs(speed / rated - 1) <= _NEAR_RATED:
        return ()
    return (
        f"The blade usually bends most near the rated wind, {rated:.3g} m/s. Check that case too.",
    )


def _extreme_deflections(project: Project, progress: Progress, workers: int | None) -> _Deflections:
    """A turning blade's extremes are those of the whole revolution, which is on the safe side."""
    share = 0.5 if project.clearance.include_storm else 1.0
    if project.operation.is_parked:
        project = project.updated({"operation.azimuth": math.pi})
    timed = project.fresh_result(TIME_RESPONSE) or simulate(
        project.updated({"response.runs": min(project.response.runs, MAX_RUNS)}),
        progress.part(0, share),
        workers,
    )
    extremes: dict[str, AlongSpan | None] = {"Time-domain maximum": timed}
    warnings = timed.warnings
    # The frequency domain assumes a constant pitch, and so omits the controller's effect.
    if project.operation.mode != "controlled":
        try:
            extremes["Frequency-domain extreme"] = frequency = spectral(project)
            warnings += frequency.warnings
        except SolveError as error:
            warnings += (f"There is no frequency-domain result: {error}.",)
    if project.clearance.include_storm:
        before_tower = project.updated({"storm.azimuth": math.pi})
        storm = storm_case(before_tower, progress.part(share, 1), workers)
        extremes["Storm, time domain"] = storm.exposed
        extremes["Storm, frequency domain"] = storm.spectral
        if project.storm.exposure < RECORD:
            extremes["Storm, strongest gust"] = storm.record
        warnings += storm.warnings
    shapes = {"Mean": timed.deflection["out_of_plane"].mean} | {
        name: np.interp(timed.position, found.position, found.deflection["out_of_plane"].max)
        for name, found in extremes.items()
        if found is not None
    }
    return _Deflections(timed.position, shapes, tuple(dict.fromkeys(warnings)))
