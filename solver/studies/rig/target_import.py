"""Reading target files for the test that is set up."""

from collections.abc import Sequence
from pathlib import Path

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.formats.imported import Imported
from solver.formats.lab.target_import import import_targets
from solver.formats.options import ImportOptions
from solver.project.project import Project
from solver.rig.layout import directions_of


def import_test_targets(
    project: Project, path: Path, options: ImportOptions, told: Direction | None = None
) -> Imported:
    """One file, for the rig. Without `told`, the test direction changes to that of the file.

    Moments that name no direction are as `told`, or as the file's name says, or else they are
    assumed to be those that the test still lacks.
    """
    tested = directions_of(project.rig.direction)
    lacking = [each for each in tested if project.targets.given(each) is None]
    found = import_targets(path, options, project, told, (lacking or tested)[0])
    held = directions_in(found)
    if not set(held) & set(tested):
        if told:
            raise InputError(f"contains no {told} targets, only {held[0]} targets", file=path)
        found.changes["rig.direction"] = held[0]
        found.read.append(f"The test direction is {held[0]}, as that of the targets.")
    return found


def directions_in(found: Imported) -> Sequence[Direction]:
    return [each for each in DIRECTIONS if f"targets.{each}" in found.changes]
