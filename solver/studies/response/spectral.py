"""The response in the frequency domain."""

import math

import numpy as np

from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.response.results import SpectralResponse
from solver.response.single_blade.frequency_domain import spectral_response
from solver.response.single_blade.linear import Linearised, mode_damping, stability_warnings
from solver.response.single_blade.model import BladeModel
from solver.response.single_blade.sampled_wind import alignment_warnings, sampled_wind
from solver.response.validity import bending_warnings
from solver.studies.response.rotor import blade_model, linearised, settling_time, without_record
from solver.studies.wind.field import project_synthesiser, wind_warnings

MAX_FREQUENCY = 50.0

_PERIOD = 660.0
_LOSS = 5e-3
"""The share of the sampled wind that is left out. No standard deviation changes by over 0.3 %."""
_NONLINEAR = 0.1
"""A share of the variance, and so 5 % of the standard deviation."""


def spectral(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> SpectralResponse:
    """Compute the response of the linearised blade to turbulence in the frequency domain.

    The rotor speed and pitch are constant, even in controlled operation. The turbulence is that
    of the wind settings, not that of an imported wind. No random numbers are used.

    Parameters
    ----------
    project : Project
        Reads `blade`, `calibration`, `aero`, `turbine`, `wind`, `operation` and `response`. The
        usual paths to change are `wind.speed` [m/s], `operation.rotor_speed` [rad/s],
        `operation.pitch` [rad] and `response.peak_factor` (None for Davenport's). Extremes refer
        to `wind.duration` minus `response.settling_time` [s].
    progress : Progress, optional
        For progress reports and cancellation.
    workers : int, optional
        Not used: this study runs on one thread.

    Returns
    -------
    SpectralResponse
        - `channels[name]`: `mean`, `std` (turbulent and periodic parts together), `periodic_std`,
          `peak_factor`, `extreme` and `least` (expected maximum and minimum), and `spectrum`
          (one-sided density of the turbulent part, in the squared unit per Hz) at each
          `frequency` [Hz]. Values are SI; a channel's `unit` is only its display unit. The names
          include "root_out_of_plane", "root_in_plane" [N m] and "tip_out_of_plane" [m];
        - `moment[direction]` [N m], `deflection[direction]` [m]: `mean`, `std`, `max` and `min`
          at each `position` [m from the root], with the same directions as in `simulate`;
        - `modes`: `label`, `frequency` [Hz] and `damping` (fraction of critical) of each mode;
        - `rotor_speed` [rad/s], `pitch` [rad] and `warnings`.

    Raises
    ------
    InputError
        If the blade or its chord is missing, or frequencies above 50 Hz would be needed.
    SolveError
        If there is no steady deflected shape, or a mode has no positive damping.
    """
    progress.report(0, "Linearising the blade")
    model = blade_model(project)
    linear = linearised(model, True)
    modes = mode_damping(model, linearised(model, False))
    _check_stable(model, linear)
    progress.report(0.3, "Sampling the wind")
    lines = math.ceil(_highest_frequency(model) * _PERIOD)
    grid = project_synthesiser(project).grid
    wind = sampled_wind(model, linear, grid, _PERIOD, lines, _LOSS)
    progress.report(0.7, "Summing the spectra")
    exposure = project.wind.duration - settling_time(project)[0]
    result = spectral_response(model, linear, wind, modes, exposure, project.response.peak_factor)
    warnings = stability_warnings(modes) + _scope_warnings(project, linear) + model.warnings
    tips = [(span.max[-1], span.min[-1]) for span in result.deflection.values()]
    warnings += alignment_warnings(model) + bending_warnings(np.array(tips), model.length)
    return result.replace(warnings=warnings + wind_warnings(without_record(project)))


def _highest_frequency(model: BladeModel) -> float:
    """Enough for the lowest modes and the rotor's harmonics, as far as the wind reaches."""
    turning = model.rotor_speed / (2 * math.pi)
    in_wind = 0.5 / model.atmosphere.wind.time_step + 10 * turning
    if min(1.25 * model.fundamental, in_wind) > MAX_FREQUENCY or 3 * turning > MAX_FREQUENCY:
        raise InputError(
            f"the frequency domain is limited to {MAX_FREQUENCY:g} Hz, which is too low for this "
            "blade and rotor speed: simulate it in the time domain"
        )
    needed = max(1.5 * float(model.structure.modes.frequency[:3].max()), 10 * turning)
    return min(needed, in_wind, MAX_FREQUENCY)


def _check_stable(model: BladeModel, linear: Linearised) -> None:
    worst = min(mode_damping(model, linear), key=lambda mode: mode.damping)
    if worst.damping <= 0:
        raise SolveError(
            f"instability: the {worst.label} mode has {100 * worst.damping:.2g} % damping, since "
            f"its aerodynamic damping is negative ({100 * worst.aerodynamic_damping:.2g} %). The "
            "vibration is self-excited and has no spectrum: change the pitch or the yaw, or "
            "simulate it in the time domain"
        )


def _scope_warnings(project: Project, linear: Linearised) -> tuple[str, ...]:
    warnings = []
    if linear.nonlinear > _NONLINEAR and project.wind.turbulence != "steady":
        warnings.append(
            f"The load is strongly nonlinear in the gusts, as in stall: {linear.nonlinear:.0%} of "
            "its variance is left out. Simulate this case in the time domain."
        )
    if project.operation.mode == "controlled":
        warnings.append(
            "The frequency domain holds the rotor speed and the pitch at the schedule's values. "
            "A controller changes the low-frequency response, so simulate the controlled turbine "
            "in the time domain."
        )
    if project.wind.imported is not None:
        warnings.append(
            "The frequency domain takes only the mean speed of the imported wind. Its shear and "
            "turbulence are those of the wind settings."
        )
    return tuple(warnings)
