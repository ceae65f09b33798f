"""Positions that the user gives for gauges and loads."""

from solver.core.errors import InputError
from solver.project.project import Project


def is_on_blade(project: Project, position: float) -> bool:
    """True also if the project has no blade to compare with."""
    return project.blade is None or 0 <= position <= project.blade.length * (1 + 1e-6)


def check_on_blade(project: Project, position: float, place: str) -> None:
    if project.blade is not None and not is_on_blade(project, position):
        cause = (
            f"{position:g} m is not on the blade of {project.blade.length:g} m; positions are "
            "metres from the root"
        )
        raise InputError(cause, place=place)
