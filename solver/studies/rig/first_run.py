"""Correcting the ballast from what a first run on the stand measured."""

from pathlib import Path

from solver.core.errors import errors_in_file
from solver.core.progress import SILENT, Progress
from solver.formats.imported import Imported
from solver.formats.lab.targets import read_targets
from solver.formats.options import ImportOptions
from solver.project.project import Project
from solver.rig.editing import with_run_recorded
from solver.rig.first_run import GaugeMoment
from solver.rig.layout import directions_of
from solver.rig.planning.ballast_correction import ballast_correction
from solver.rig.results import BallastCorrection
from solver.studies.rig.evaluate import rig_problem


def correct_ballast(project: Project, progress: Progress = SILENT) -> BallastCorrection:
    """The smallest change of ballast that brings the run in `rig.first_run` within its overload."""
    return ballast_correction(rig_problem(project), progress)


def read_gauge_moments(project: Project, path: Path, options: ImportOptions) -> Imported:
    """Measured moments, from a table in any form that targets can have."""
    tested = directions_of(project.rig.direction)
    length = project.blade.length if project.blade else None
    tables = read_targets(path, tested[0], options, length).tables
    with errors_in_file(path):
        moments = tuple(
            GaugeMoment(position=position, amplitude=amplitude, direction=direction)
            for direction, table in tables.items()
            for position, amplitude in zip(table.position, table.amplitude, strict=True)
            if direction in tested
        )
    found = Imported("Gauge moments", str(path), page="Fatigue rig")
    found.changes["rig.first_run.moments"] = moments
    found.changes["rig.first_run.ran"] = with_run_recorded(project.rig).first_run.ran
    found.read.append(f"Measured amplitudes at {len(moments)} gauges.")
    return found
