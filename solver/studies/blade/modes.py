"""The blade's modes, and its frequencies against rotor speed."""

import numpy as np

from solver.blade.campbell import frequency_curves
from solver.blade.modes import Modes, natural_modes
from solver.blade.table import Blade
from solver.core.arrays import FloatArray
from solver.core.errors import InputError
from solver.core.model import Result
from solver.core.units import RPM, grouped
from solver.project.project import Project
from solver.studies.blade.working import calibrated_blade, working_blade

MAX_ROTOR_SPEED = 1000 * RPM
MAX_MODES = 20


class BladeModes(Result):
    blade: Blade
    modes: Modes


def blade_modes(
    project: Project, rotor_speed: float = 0.0, planar: bool = False, count: int = 6
) -> BladeModes:
    """Compute the natural frequencies and mode shapes of the blade, in vacuum at zero pitch.

    Parameters
    ----------
    project : Project
        Reads `blade`, `calibration` and `turbine.hub_radius`.
    rotor_speed : float, default 0
        Rotor speed [rad/s], up to 104.7 (1,000 rpm). `operation.rotor_speed` is not used.
    planar : bool, default False
        If True, use a planar Euler-Bernoulli beam: no twist coupling and no shear deformation.
    count : int, default 6
        Number of modes, from 1 to 20.

    Returns
    -------
    BladeModes
        `blade` is the calibrated blade, and `warnings` is a tuple of sentences. `modes` has:

        - `frequency` [Hz], in ascending order;
        - `direction` ("flap" or "edge") and `labels` (such as "flap 1"), one per mode;
        - `deflection(positions)`: the mode shapes at distances from the root [m], normalised to
          unit modal mass, as an array of shape (mode, position, flap or edge).

    Raises
    ------
    InputError
        If the project has no blade, the calibration cannot be applied, or an argument is out of
        range.
    SolveError
        If the blade has no stable modes at this rotor speed, or they cannot be resolved.
    """
    if not 0 <= rotor_speed <= MAX_ROTOR_SPEED:
        raise InputError(
            f"must be from 0 to {grouped(round(MAX_ROTOR_SPEED / RPM))} rpm", place="Rotor speed"
        )
    if not 1 <= count <= MAX_MODES:
        raise InputError(f"must be from 1 to {MAX_MODES}", place="Number of modes")
    calibrated = calibrated_blade(project)
    hub_radius = project.turbine.hub_radius
    modes = natural_modes(
        calibrated.blade, rotor_speed=rotor_speed, hub_radius=hub_radius, planar=planar, count=count
    )
    warnings = calibrated.warnings
    if rotor_speed and not hub_radius:
        warnings += ("The hub radius is 0 m, which understates the centrifugal stiffening.",)
    return BladeModes(blade=calibrated.blade, modes=modes, warnings=warnings)


class BladeCampbell(Result):
    rotor_speed: FloatArray
    rated_speed: float | None
    frequency: dict[str, FloatArray]


def blade_campbell(project: Project) -> BladeCampbell:
    """From rest to a quarter above the rated speed, or to a tip speed of 100 m/s without one."""
    blade, turbine = working_blade(project), project.turbine
    rated = turbine.rated_speed
    speeds = np.linspace(
        0, 1.25 * rated if rated else 100 / (blade.length + turbine.hub_radius), 12
    )
    curves = frequency_curves(blade, turbine.hub_radius, speeds)
    return BladeCampbell(rotor_speed=speeds, rated_speed=rated, frequency=curves)
