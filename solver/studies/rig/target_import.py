"""Reading a target file for the test that is set up."""

from pathlib import Path
from typing import Any

from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.formats.lab.markov import direction_in
from solver.formats.lab.targets import read_targets
from solver.formats.options import ImportOptions
from solver.project.project import Project
from solver.rig.layout import directions_of


def target_changes(
    project: Project, path: Path, options: ImportOptions, told: Direction | None = None
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The changes to the project by dotted path, and the reader's warnings and assumptions.

    Moments that name no direction are as `told`, or as the file's name says, or else those that
    the test still lacks. Without `told`, the test direction changes to that of the file.
    """
    tested = directions_of(project.rig.direction)
    lacking = [each for each in tested if project.targets.given(each) is None]
    direction = told or direction_in(path.stem) or (lacking or tested)[0]
    length = project.blade.length if project.blade else None
    found = read_targets(path, direction, options, length)
    last = max(table.position[-1] for table in found.tables.values())
    if length is not None and last > 1.02 * length:
        raise InputError(f"a station at {last:g} m is not on the {length:g} m blade", file=path)
    changes: dict[str, Any] = {f"targets.{each}": table for each, table in found.tables.items()}
    if not found.tables.keys() & set(tested):
        if told:
            raise InputError(f"contains no {told} targets", file=path)
        changes["rig.direction"] = next(iter(found.tables))
    return changes, (*found.warnings, *found.notes)
