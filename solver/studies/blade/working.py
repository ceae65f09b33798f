"""The blade that every other study works on: the project's own, calibrated."""

from functools import lru_cache

import numpy as np

from solver.aero.geometry import BladeAero
from solver.blade.calibration import Calibrated, calibrate
from solver.blade.table import Blade
from solver.core.errors import InputError
from solver.project.project import Project

_COUNTED_TWICE = (
    "The rig's stand has a root stiffness, but the calibration takes the measured frequencies as "
    "those of a rigid root. If they were measured on that stand, its flexibility is counted twice: "
    "enter the stiffness in the calibration too."
)


def calibrated_blade(project: Project, coupled: bool = True) -> Calibrated:
    """Without `coupled`, it is a model that only bends which has the measured frequencies."""
    blade, calibration = project.blade, project.calibration
    if blade is None:
        raise InputError(
            "the project has no mass and stiffness table: open a blade file that contains one"
        )
    if not coupled and blade.sections is not None and calibration.has_frequency:
        root = calibrate(blade, calibration).root_stiffness if calibration.fits_root else None
        known = {"root_stiffness": root or calibration.root_stiffness, "fit_root": False}
        return calibrate(blade.replace(sections=None), calibration.replace(**known))
    return calibrate(blade, calibration)


def working_blade(project: Project, coupled: bool = True) -> Blade:
    """The project's blade, with its calibration applied."""
    return calibrated_blade(project, coupled).blade


def root_stiffness(project: Project) -> float | None:
    """Of the rig's stand [N m/rad]: its own, or else the calibration's. None is a rigid root."""
    return project.rig.stand.root_stiffness or calibrated_blade(project).root_stiffness


def root_warnings(project: Project) -> tuple[str, ...]:
    calibration, rig = project.calibration, project.rig
    as_rigid = calibration.root_stiffness is None and not calibration.fit_root
    flexible = rig.stand.root_stiffness is not None and not rig.planar
    return (_COUNTED_TWICE,) if calibration.has_frequency and as_rigid and flexible else ()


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
