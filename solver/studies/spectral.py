"""The response in the frequency domain."""

import math

from solver.core.errors import SolveError
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.response.frequency_domain import spectral_response
from solver.response.linear import Linearised, mode_damping, stability_warnings
from solver.response.model import BladeModel
from solver.response.results import SpectralResponse
from solver.response.sampled_wind import sampled_wind
from solver.studies.rotor import blade_model, linearised, settling_time
from solver.studies.wind_field import project_synthesiser, wind_warnings

MAX_LINES = 20_000

_PERIOD = 660.0
_LOSS = 1e-3
_NONLINEAR = 0.25


def spectral(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> SpectralResponse:
    """The blade at a fixed speed or parked, in the wind that the settings describe."""
    progress.report(0, "Linearising the blade")
    model = blade_model(project)
    linear = linearised(model, True)
    modes = mode_damping(model, linearised(model, False))
    _check_stable(model, linear)
    progress.report(0.3, "Sampling the wind")
    highest = min(0.5 / project.wind.time_step, 1.5 * model.structure.modes.frequency[:3].max())
    lines = min(math.ceil(highest * _PERIOD), MAX_LINES)
    grid = project_synthesiser(project).grid
    wind = sampled_wind(model, linear, grid, _PERIOD, lines, _LOSS)
    progress.report(0.7, "Summing the spectra")
    exposure = project.wind.duration - settling_time(project)[0]
    result = spectral_response(model, linear, wind, modes, exposure, project.response.peak_factor)
    warnings = stability_warnings(modes) + _scope_warnings(project) + model.warnings
    synthesised = project.updated({"wind.imported": None})
    return result.replace(warnings=warnings + wind_warnings(synthesised))


def _check_stable(model: BladeModel, linear: Linearised) -> None:
    worst = min(mode_damping(model, linear), key=lambda mode: mode.damping)
    if worst.damping <= 0:
        raise SolveError(
            f"instability: the {worst.label} mode has {100 * worst.damping:.2g} % damping, since "
            f"its aerodynamic damping is negative ({100 * worst.aerodynamic_damping:.2g} %). The "
            "vibration grows by itself and has no spectrum: change the pitch or the yaw, or "
            "simulate it in time"
        )


def _scope_warnings(project: Project) -> tuple[str, ...]:
    warnings = []
    if project.operation.mode == "controlled":
        warnings.append(
            "The frequency domain holds the rotor speed and the pitch at the schedule's values. "
            "A controller changes the slow response, so simulate the controlled turbine in time."
        )
    if project.wind.imported is not None:
        warnings.append(
            "The frequency domain takes only the mean speed of the imported wind. Its shear and "
            "turbulence are those of the wind settings."
        )
    return tuple(warnings)
