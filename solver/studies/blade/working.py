"""The blade that every other study works on: the project's own, calibrated."""

from functools import lru_cache

import numpy as np

from solver.aero.geometry import BladeAero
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


@lru_cache(maxsize=8)
def with_chord(blade: Blade, aero: BladeAero | None) -> Blade:
    """With the aerodynamic table's chord at each of its nodes, unless the blade has another.

    Most of the air's drag acts near the tip, where the structure's rows are too few for the chord.
    """
    if aero is None:
        return blade
    shared = np.interp(blade.position, aero.position, aero.chord)
    if blade.chord is not None and not np.allclose(blade.chord, shared):
        return blade
    blade = blade.with_rows(aero.position)
    return blade.replace(chord=np.interp(blade.position, aero.position, aero.chord))
