"""The whole turbine in time, on a fixed base or a floating one."""

from functools import lru_cache

import numpy as np

from solver.aero.geometry import BladeAero
from solver.aero.sections import blade_sections, polar_warnings, with_unloaded_tip
from solver.blade.table import Blade
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.response.coupled import estimates
from solver.response.coupled.checks import control_warnings
from solver.response.coupled.history import History
from solver.response.coupled.model import TurbineModel
from solver.response.coupled.run import CoupledRun, Floating, Start
from solver.response.coupled.state_record import MODES, ControlLaw
from solver.response.coupled.tables import thinned
from solver.response.coupled.tuning import tuned_law
from solver.response.modal_blade import modal_blade
from solver.response.run import Run
from solver.response.turbine import Turbine
from solver.response.validity import bending_warnings
from solver.studies.blade.working import working_blade
from solver.studies.response.rotor import has_polars, settling_time, speed_and_pitch
from solver.studies.response.schedule import project_schedule
from solver.studies.wind.field import project_atmosphere
from solver.wind.field import WindField
from solver.wind.sampling import field_sampler, sample_path

MAX_ADDED_MASS_RATIO = 0.5
"""The air's apparent mass is a load, not part of the mass matrix: more would be unstable."""


def turbine_model(project: Project) -> TurbineModel:
    """The project's turbine, with estimates for what it lacks. Recent models are cached."""
    return _model(
        working_blade(project, coupled=False),
        project.aero if has_polars(project) else None,
        project.turbine,
        project_atmosphere(project).hub_height,
        project.wind.air_density,
        project.response.tip_node == "unloaded",
    )


def control_law(
    project: Project, model: TurbineModel, floating: Floating | None = None
) -> ControlLaw:
    return tuned_law(
        project_schedule(project)[0],
        model.rotor_inertia + model.generator_inertia,
        model.blade.edge_frequency,
        None if floating is None else floating.pitch_frequency,
    )


def start_run(
    project: Project, field: WindField | None, duration: float, floating: Floating | None = None
) -> CoupledRun:
    """A run at its start, in the project's mode of operation. No field means a free decay."""
    model, wind, operation = turbine_model(project), project.wind, project.operation
    if field is None:
        return CoupledRun(model, None, Start(), duration, wind.time_step, floating, model.warnings)
    if model.sections is None or project.response.load_model != "bem":
        raise InputError(
            "the whole-turbine model needs the blade's polars and blade-element momentum as the "
            "load model"
        )
    if project.turbine.dynamics.dynamic_stall and model.added_mass_ratio > MAX_ADDED_MASS_RATIO:
        raise InputError(
            f"the added mass of the air is {model.added_mass_ratio:.0%} of the blade's modal mass. "
            "Check the units of the mass and the chord, or switch dynamic stall off"
        )
    speed, pitch, warnings = speed_and_pitch(project)
    law = control_law(project, model, floating) if operation.mode == "controlled" else None
    start = Start(speed, pitch, operation.azimuth, law)
    sampler = field_sampler(field, wind.yaw_error, wind.upflow)
    warnings = tuple(dict.fromkeys(model.warnings + warnings))
    return CoupledRun(model, sampler, start, duration, wind.time_step, floating, warnings)


def controlled_history(project: Project, field: WindField, progress: Progress = SILENT) -> History:
    """A run on a fixed base, after the settling time."""
    history = start_run(project, field, project.wind.duration).finish(progress)
    return history.after(settling_time(project)[0])


def controlled_run(project: Project, field: WindField, progress: Progress = SILENT) -> Run:
    """Blade 1 along its span, with the rotor's and the tower's channels."""
    return blade_run(project, field, controlled_history(project, field, progress))


def blade_run(project: Project, field: WindField, history: History) -> Run:
    """A history in the form that the response's statistics take."""
    model, wind = history.model, project.wind
    hub = np.tile([0.0, 0.0, model.hub_height], (history.time.size, 1))
    at_hub = sample_path(field_sampler(field, wind.yaw_error, wind.upflow), history.time, hub)
    names = ("thrust", "aerodynamic_power", "power", "rotor_speed", "pitch", "shaft_torque")
    others = {"wind": at_hub[:, 0]} | {name: getattr(history, name) for name in names}
    if model.tower_bends:
        others["tower_top_fore_aft"], others["tower_top_side"] = history.tower_top.T
    if model.tower is not None:
        others["tower_base_fore_aft"], others["tower_base_side"] = history.tower_base_moment.T
    deflection = history.deflection()
    warnings = bending_warnings(deflection[:, -1], model.length)
    if project.operation.mode == "controlled":
        warnings += control_warnings(history)
    return Run(
        time=history.time,
        azimuth=history.azimuth,
        rotor_speed=others["rotor_speed"],
        pitch=others["pitch"],
        position=model.influence.position,
        moment=history.moment(),
        deflection=deflection,
        others=others,
        warnings=history.warnings + warnings,
    )


@lru_cache(maxsize=8)
def _model(
    blade: Blade,
    aero: BladeAero | None,
    turbine: Turbine,
    hub_height: float,
    air_density: float,
    unloaded_tip: bool,
) -> TurbineModel:
    speed, power, warnings = estimates.ratings(turbine, turbine.hub_radius + blade.length)
    tower, tower_warnings = estimates.fitted_tower(turbine.tower, hub_height)
    nacelle, nacelle_warnings = estimates.nacelle_or_estimate(turbine, power)
    warnings += tower_warnings + nacelle_warnings + estimates.drivetrain_warnings(turbine)
    sections = None
    if aero is not None:
        sections = thinned(blade_sections(aero, blade.length, turbine.hub_radius, turbine.blades))
        warnings += polar_warnings(aero)
        if unloaded_tip:
            sections = with_unloaded_tip(sections)
    modal = modal_blade(blade, turbine.hub_radius, speed, MODES)
    return TurbineModel(turbine, modal, sections, tower, nacelle, hub_height, air_density, warnings)
