"""Tower clearance under the mean and the extreme deflections of both domains."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.project.slots.response import TIME_RESPONSE
from solver.response.clearance import Clearance, assess_clearance
from solver.response.storm import AlongSpan
from solver.studies.simulate import simulate
from solver.studies.spectral import spectral
from solver.studies.storm import storm_case
from solver.studies.tower_passage import tower_passage

MOST_RUNS = 6
"""Of its own. A kept time response is used with however many it has."""


@dataclass(frozen=True)
class Deflections:
    """Downwind deflections by the name of their case. They do not depend on the margin."""

    position: Floats
    shapes: Mapping[str, Floats]
    warnings: tuple[str, ...]


def clearance(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> Clearance:
    return clearance_under(project, extreme_deflections(project, progress, workers))


def clearance_under(project: Project, deflections: Deflections) -> Clearance:
    passage, warnings = tower_passage(project, deflections.position)
    warnings += deflections.warnings
    return assess_clearance(passage, deflections.shapes, project.clearance, warnings)


def extreme_deflections(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> Deflections:
    """A turning blade's extremes are those of the whole revolution, which is on the safe side."""
    share = 0.5 if project.clearance.include_storm else 1.0
    if project.operation.is_parked:
        project = project.updated({"operation.azimuth": math.pi})
    timed = project.fresh_result(TIME_RESPONSE) or simulate(
        project.updated({"response.runs": min(project.response.runs, MOST_RUNS)}),
        progress.part(0, share),
        workers,
    )
    extremes: dict[str, AlongSpan | None] = {"Time-domain maximum": timed}
    warnings = timed.warnings
    # The frequency domain holds the pitch still, and so misses what a controller does.
    if project.operation.mode != "controlled":
        try:
            extremes["Frequency-domain extreme"] = frequency = spectral(project)
            warnings += frequency.warnings
        except SolveError as error:
            warnings += (f"There is no frequency-domain answer: {error}.",)
    if project.clearance.include_storm:
        before_tower = project.updated({"storm.azimuth": math.pi})
        storm = storm_case(before_tower, progress.part(share, 1), workers)
        extremes["Storm, time domain"] = storm.exposed
        extremes["Storm, frequency domain"] = storm.spectral
        warnings += storm.warnings
    shapes = {"Mean": timed.deflection["out_of_plane"].mean} | {
        name: np.interp(timed.position, found.position, found.deflection["out_of_plane"].max)
        for name, found in extremes.items()
        if found is not None
    }
    return Deflections(timed.position, shapes, tuple(dict.fromkeys(warnings)))
