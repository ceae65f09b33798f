"""The blade that every other study works on: the project's own, calibrated."""

from solver.blade.calibration import Calibrated, calibrate
from solver.blade.table import Blade
from solver.core.errors import InputError
from solver.project.project import Project


def calibrated_blade(project: Project) -> Calibrated:
    if project.blade is None:
        raise InputError(
            "the project has no mass and stiffness table: open a blade file that contains one"
        )
    return calibrate(project.blade, project.calibration)


def working_blade(project: Project) -> Blade:
    """The project's blade, with its calibration applied."""
    return calibrated_blade(project).blade
