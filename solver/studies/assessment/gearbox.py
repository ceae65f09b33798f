"""The project's gearbox under given load cases, or at steady rated torque."""

from collections.abc import Sequence

import numpy as np

from solver.core.progress import SILENT, Progress
from solver.offshore.gearbox.rating import ShaftLoadCase, rate_gearbox
from solver.offshore.gearbox.results import GearboxResult
from solver.project.project import Project
from solver.response.coupled.estimates import ratings
from solver.studies.blade.working import working_blade

_RATIO_TOLERANCE = 0.02
_STEADY_SAMPLES, _STEADY_INTERVAL = 30, 0.1


def rated_point(project: Project) -> tuple[float, float, float]:
    """Rotor speed, electrical power and shaft torque, estimated where the turbine gives none."""
    turbine = project.turbine
    speed, power, _ = ratings(turbine, turbine.hub_radius + working_blade(project).length)
    return speed, power, power / turbine.drivetrain.efficiency / speed


def driven_gearbox(
    project: Project, drives: Sequence[ShaftLoadCase], progress: Progress = SILENT
) -> GearboxResult:
    gearbox, ratio = project.gearbox, project.turbine.drivetrain.gear_ratio
    scale, warnings = gearbox.scale_for(rated_point(project)[2]), []
    if gearbox.stand_in:
        scaled = f", scaled by {scale:g} to the rated torque" * (scale != 1)
        warnings.append(f"The gearbox is a placeholder{scaled}.")
    if abs(gearbox.ratio / ratio - 1) > _RATIO_TOLERANCE:
        warnings.append(
            f"The gearbox ratio is {gearbox.ratio:.4g}, but the drivetrain ratio is {ratio:.4g}. "
            "The reliabilities and load sharing do not apply to this turbine until you enter its "
            "numbers of teeth."
        )
    result = rate_gearbox(gearbox.scaled(scale), drives, progress)
    return result.replace(warnings=(*result.warnings, *warnings))


def steady_gearbox(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> GearboxResult:
    """The rating at steady rated torque, fast enough to update after each edit."""
    speed, _, torque = rated_point(project)
    steady, share = np.ones(_STEADY_SAMPLES), project.gearbox.durability.running_share
    drive = ShaftLoadCase(torque * steady, speed * steady, _STEADY_INTERVAL, share)
    return driven_gearbox(project, [drive], progress)
