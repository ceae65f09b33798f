"""The controlled turbine's steady schedule, its power and thrust curves, and its frequencies."""

import math

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.core.units import YEAR, format_quantity
from solver.project.project import Project
from solver.response.coupled.results import Curves, Gains
from solver.response.coupled.schedule import Schedule
from solver.response.turbine import Turbine
from solver.studies.response.controlled import control_law, turbine_model
from solver.studies.response.schedule import (
    project_schedule,
)

WIND_SPACING = 0.5


def curves(project: Project, progress: Progress = SILENT, workers: int | None = None) -> Curves:
    """Power, thrust, rotor speed and pitch from cut-in to cut-out."""
    schedule, warnings = project_schedule(project)
    progress.report(0, "Finding the steady schedule")
    wind = _winds(project.turbine, schedule.rated_wind)
    parts = []
    for done, some in enumerate(np.array_split(wind, 4)):
        parts.append(schedule.points(some))
        progress.report((done + 1) / 5)
    speed, pitch = np.concatenate(parts, axis=1)
    loads = schedule.loads(wind, speed, pitch)
    power = project.turbine.drivetrain.efficiency * np.maximum(loads.power, 0.0)
    dynamic_force = 0.5 * schedule.air_density * math.pi * schedule.radius**2 * wind**2
    gains, gain_warnings = _gains(project, schedule)
    return Curves(
        wind=wind,
        rotor_speed=speed,
        pitch=pitch,
        power=power,
        thrust=loads.thrust,
        torque=loads.torque,
        root_out_of_plane=loads.root_out_of_plane,
        power_coefficient=loads.power / (dynamic_force * wind),
        thrust_coefficient=loads.thrust / dynamic_force,
        rated_wind=schedule.rated_wind,
        rated_speed=schedule.rated_speed,
        rated_power=schedule.rated_power,
        best_tip_speed_ratio=schedule.best[0],
        best_power_coefficient=schedule.best[1],
        yearly_energy=YEAR * float(np.trapezoid(power * project.wind.climate.density(wind), wind)),
        gains=gains,
        warnings=warnings + gain_warnings + _rating_warnings(schedule),
    )


def _winds(turbine: Turbine, rated: float | None) -> Floats:
    if turbine.cut_out <= turbine.cut_in:
        raise InputError(f"must be above cut-in, {turbine.cut_in:g} m/s", place="Cut-out wind")
    even = WIND_SPACING * np.arange(math.ceil(turbine.cut_out / WIND_SPACING))
    winds = np.union1d(even, [turbine.cut_in, turbine.cut_out, rated or turbine.cut_in])
    return np.asarray(winds[(winds >= turbine.cut_in) & (winds <= turbine.cut_out)], float)


def _gains(project: Project, schedule: Schedule) -> tuple[Gains | None, tuple[str, ...]]:
    if project.blade is None or schedule.rated_wind is None:
        return None, ()
    model = turbine_model(project)
    law = control_law(project, model)
    inertia = model.rotor_inertia + model.generator_inertia
    slope = law.sensitivity_slope
    warnings: tuple[str, ...] = ()
    if not model.generator_inertia:
        warnings = ("No generator inertia is given: the gains use the rotor's inertia only.",)
    return Gains(
        torque_gain=law.optimal_gain,
        frequency=math.sqrt(law.integral / inertia),
        proportional=law.proportional / law.sensitivity,
        integral=law.integral / law.sensitivity,
        halving_pitch=law.sensitivity / slope if slope else None,
    ), warnings


def _rating_warnings(schedule: Schedule) -> tuple[str, ...]:
    if schedule.rated_wind is not None and schedule.rated_wind <= schedule.turbine.cut_out:
        return ()
    return (
        f"The rotor does not reach {format_quantity(schedule.rated_power, 'kW')} at "
        f"{format_quantity(schedule.rated_speed, 'rpm')} before cut-out. Check both ratings.",
    )
