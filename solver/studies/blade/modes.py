"""The blade's modes, and its frequencies against rotor speed."""

from functools import partial

import numpy as np

from solver.blade.calibration import measured_modes
from solver.blade.campbell import frequency_curves
from solver.blade.full_modes import full_modes, lacking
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
_USUAL_MODES = 6


class BladeModes(Result):
    blade: Blade
    modes: Modes
    lacks: str = ""
    root_stiffness: float | None = None
    as_tested: tuple[float | None, ...] = ()
    in_air: bool = False


def blade_modes(
    project: Project, rotor_speed: float = 0.0, planar: bool = False, count: int | None = 6
) -> BladeModes:
    """Compute the natural frequencies and mode shapes of the blade, in vacuum at zero pitch.

    Parameters
    ----------
    project : Project
        Reads `blade`, `calibration` and `turbine.hub_radius`.
    rotor_speed : float, default 0
        Rotor speed [rad/s], up to 104.7 (1,000 rpm). `operation.rotor_speed` is not used.
    planar : bool, default False
        If True, use a planar Euler-Bernoulli beam: no twist coupling, shear or torsion.
    count : int or None, default 6
        Number of modes, from 1 to 20. None gives six, or as many as reach the first torsion mode.

    Returns
    -------
    BladeModes
        `blade` is the calibrated blade, and `warnings` is a tuple of sentences. `lacks` says which
        section data the blade lacks, if any. `root_stiffness` [N m/rad] is that of the
        calibration's stand; the modes are those of the blade alone, on a rigid root. If the
        calibration has a root or is `in_air`, `as_tested` [Hz] has each mode's frequency in that
        state, for a blade at rest that is not planar. `modes` has:

        - `frequency` [Hz], in ascending order;
        - `direction` ("flap", "edge", "torsion" or "axial") and `labels` (such as "flap 1"), one
          per mode. The last two kinds need a blade with full sections;
        - `twist` [rad] at the `nodes`, as (mode, node); None without full sections;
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
    if count is not None and not 1 <= count <= MAX_MODES:
        raise InputError(f"must be from 1 to {MAX_MODES}", place="Number of modes")
    calibrated = calibrated_blade(project, coupled=not planar)
    blade, hub_radius = calibrated.blade, project.turbine.hub_radius
    most = count or (MAX_MODES if blade.has_torsion and not planar else _USUAL_MODES)
    solve = partial(natural_modes, planar=True) if planar else full_modes
    modes = solve(blade, rotor_speed=rotor_speed, hub_radius=hub_radius, count=most)
    if count is None:
        torsion = modes.first("torsion") + 1 if "torsion" in modes.direction else 0
        modes = modes.lowest(max(_USUAL_MODES, torsion))
    root, in_air = (
        calibrated.root_stiffness,
        project.calibration.in_air and project.calibration.active,
    )
    as_tested: tuple[float | None, ...] = ()
    if (root or in_air) and not (planar or rotor_speed):
        tested = measured_modes(blade, in_air, root, len(modes.labels) + 4)
        by_label = dict(zip(tested.labels, tested.frequency.tolist(), strict=True))
        as_tested = tuple(map(by_label.get, modes.labels))
    warnings = calibrated.warnings
    if rotor_speed and not hub_radius:
        warnings += ("The hub radius is 0 m, which understates the centrifugal stiffening.",)
    return BladeModes(
        blade=blade,
        modes=modes,
        lacks="" if planar else lacking(blade),
        root_stiffness=root,
        as_tested=as_tested,
        in_air=in_air,
        warnings=warnings,
    )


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
