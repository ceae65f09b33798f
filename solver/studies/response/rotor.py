"""The operating point of a project, and the model of its blade there."""

import math
from functools import lru_cache

import numpy as np

from solver.aero.force_table import force_table
from solver.aero.sections import (
    Sections,
    blade_sections,
    drag_sections,
    polar_warnings,
    with_unloaded_tip,
)
from solver.core.arrays import Floats
from solver.core.errors import InputError, SpanwiseError
from solver.core.units import DEGREE
from solver.project.project import Project
from solver.response.modal_blade import modal_blade
from solver.response.settings import Operation
from solver.response.single_blade.linear import Linearised, linearise
from solver.response.single_blade.model import BladeModel, RotorGeometry
from solver.response.single_blade.structure import BladeStructure
from solver.response.validity import tip_speed_warnings, yaw_warnings
from solver.studies.blade.working import working_blade
from solver.studies.response.schedule import operating_point
from solver.studies.wind.field import hub_height, project_atmosphere, rotor_radius
from solver.wind.field import WindField

FEATHERED = math.pi / 2

_NEAR_PITCH = 3 * DEGREE
_BLANK = Project()
"""Defaults for the inputs that the blade does not depend on, so editing them keeps the cache."""


def on_schedule(project: Project, wind_speed: float) -> Project:
    """The project in a synthesised wind of another mean speed, at that speed's operating point."""
    changes: dict[str, object] = {"wind.speed": wind_speed}
    if not project.operation.is_parked:
        changes |= {"operation.rotor_speed": None, "operation.pitch": None}
    return without_record(project).updated(changes)


def without_record(project: Project) -> Project:
    """The project in a synthesised wind of its imported one's mean speed and hub height."""
    if project.wind.imported is None:
        return project
    changes: dict[str, object] = {"wind.imported": None}
    if isinstance(project.wind.imported, WindField):
        changes["turbine.hub_height"] = hub_height(project)
    return project.updated(changes)


def speed_and_pitch(project: Project) -> tuple[float, float, tuple[str, ...]]:
    """The rotor speed and the pitch at the mean wind, with any warnings about them."""
    operation = project.operation
    speed, pitch = operation.rotor_speed, operation.pitch
    if operation.is_parked:
        return 0.0, FEATHERED if pitch is None else pitch, ()
    if operation.mode == "controlled":
        speed = pitch = None
    warnings: tuple[str, ...] = ()
    if (speed is None or pitch is None) and has_polars(project):
        point = operating_point(project, project.wind.speed)
        speed = point.rotor_speed if speed is None else speed
        pitch, warnings = point.pitch if pitch is None else pitch, point.warnings
    if speed is None:
        speed = project.turbine.rated_speed
    if speed is None:
        _planform(project)  # A missing chord is reported first.
        raise InputError("is needed: a blade without polars has no schedule", place="Rotor speed")
    warnings += tip_speed_warnings(speed, rotor_radius(project))
    return speed, pitch or 0.0, warnings + yaw_warnings(project.wind.yaw_error)


def has_polars(project: Project) -> bool:
    return project.aero is not None and bool(project.aero.polars)


def rotor_sections(project: Project, *, turning: bool) -> tuple[Sections, tuple[str, ...]]:
    """The sections of the load model. A blade without polars takes the drag model."""
    turbine = project.turbine
    position, chord, length = _planform(project)
    if project.aero is not None and not uses_drag_model(project):
        sections = blade_sections(
            project.aero, length, turbine.hub_radius, turbine.blades, induction=turning
        )
        return sections, polar_warnings(project.aero)
    drag = project.response.drag_coefficient
    sections = drag_sections(position, chord, length, turbine.hub_radius, drag, turning=turning)
    return sections, _drag_warnings(project, turning)


def uses_drag_model(project: Project) -> bool:
    return project.response.load_model == "drag" or not has_polars(project)


def section_pitch(project: Project, pitch: float) -> float:
    """The drag model's sections do not turn with the blade."""
    return 0.0 if uses_drag_model(project) else pitch


def blade_model(project: Project) -> BladeModel:
    """The blade at the project's operating point. Recent models are cached."""
    return _blade_model(
        _BLANK.replace(
            blade=working_blade(project, coupled=False),
            aero=project.aero,
            turbine=project.turbine.replace(hub_height=project_atmosphere(project).hub_height),
            wind=project.wind.replace(imported=None),
            operation=project.operation,
            response=project.response.replace(runs=1, settling_time=0, peak_factor=None),
        )
    )


@lru_cache(maxsize=32)
def linearised(model: BladeModel, gusty: bool) -> Linearised:
    return linearise(model, gusty=gusty)


def settling_time(project: Project) -> tuple[float, tuple[str, ...]]:
    """The settling time in s. It is 0, with a warning, if it would cover almost the whole run."""
    start, wind = project.response.settling_time, project.wind
    if start <= wind.duration - 2 * wind.time_step:
        return start, ()
    return 0.0, (
        f"The run lasts only {wind.duration:g} s, so its first {start:g} s are not left out.",
    )


@lru_cache(maxsize=16)
def _blade_model(project: Project) -> BladeModel:
    speed, pitch, warnings = speed_and_pitch(project)
    turbine, atmosphere = project.turbine, project_atmosphere(project)
    in_any_wind = project.replace(wind=_BLANK.wind, operation=Operation(pitch=pitch))
    structure, sections, table, load_warnings = _structure_and_forces(
        in_any_wind, speed, pitch, project.wind.air_density
    )
    return BladeModel(
        structure=structure,
        sections=sections,
        section_pitch=section_pitch(project, pitch),
        table=table,
        steady_force=motion_drag(project, sections, speed),
        pitch=pitch,
        start_azimuth=project.operation.azimuth,
        mounting=RotorGeometry(
            turbine.blades, atmosphere.hub_height, turbine.overhang, turbine.tilt, turbine.cone
        ),
        atmosphere=atmosphere,
        warnings=_held_pitch_warnings(project) + warnings + load_warnings,
    )


@lru_cache(maxsize=16)
def _structure_and_forces(
    project: Project, speed: float, pitch: float, air_density: float
) -> tuple[BladeStructure, Sections, Floats, tuple[str, ...]]:
    """The costly parts of a model, which a change of wind or azimuth leaves as they are."""
    sections, warnings = rotor_sections(project, turning=speed > 0)
    if sections.induction and project.response.tip_node == "unloaded":
        sections = with_unloaded_tip(sections)
    nodes, cone = sections.position, project.turbine.cone
    modal = modal_blade(
        working_blade(project, coupled=False),
        project.turbine.hub_radius,
        speed,
        project.response.modes,
        pitch=pitch,
        cone=cone,
        nodes=nodes,
    )
    structure = BladeStructure(modal, nodes, cone)
    table = force_table(sections, section_pitch(project, pitch), air_density)
    return structure, sections, table, warnings


def motion_drag(project: Project, sections: Sections, rotor_speed: float) -> Floats:
    """What a section's own speed adds to the drag model's mean downwind force, per metre."""
    if not uses_drag_model(project):
        return np.zeros_like(sections.chord)
    wind = project.wind
    through = wind.speed * math.cos(wind.yaw_error)
    gain = np.hypot(through, rotor_speed * sections.radius) - abs(through)
    pressure = 0.5 * wind.air_density * through * gain
    return np.asarray(project.response.drag_coefficient * sections.chord * pressure)


def _held_pitch_warnings(project: Project) -> tuple[str, ...]:
    """A fixed pitch that was entered for a stronger wind greatly understates the load."""
    held = project.operation.pitch
    if project.operation.mode != "fixed" or project.operation.is_parked:
        return ()
    if held is None or held <= project.turbine.fine_pitch + _NEAR_PITCH or uses_drag_model(project):
        return ()
    try:
        scheduled = operating_point(project, project.wind.speed).pitch
    except SpanwiseError:  # A rotor with no schedule can still be run at a given point.
        return ()
    if held <= scheduled + _NEAR_PITCH:
        return ()
    return (
        f"The pitch is held at {held / DEGREE:.3g} deg where the schedule gives "
        f"{scheduled / DEGREE:.3g} deg, so the deflection in normal operation is larger. Leave "
        "the pitch blank to use the schedule.",
    )


def _planform(project: Project) -> tuple[Floats, Floats, float]:
    """The positions with their chords, and the blade's length."""
    planform = project.aero or project.blade
    if planform is None:
        raise InputError("the project has no blade: open one first")
    if planform.chord is None:
        raise InputError("wind loads need the blade's chord: add that column, or open its polars")
    return planform.position, planform.chord, float((project.blade or planform).position[-1])


def _drag_warnings(project: Project, turning: bool) -> tuple[str, ...]:
    warnings = []
    if project.response.load_model == "bem":
        warnings.append(
            "The blade has no polars, so its load is the drag of its planform, with a coefficient "
            f"of {project.response.drag_coefficient:g}."
        )
    if turning:
        warnings.append(
            "The drag model leaves out lift, which is most of a rotating blade's load and damping. "
            "Do not use this result for design."
        )
    elif project.operation.pitch != 0:
        warnings.append(
            "The drag model loads the whole planform, whatever the pitch. Use it at pitch 0, with "
            "the blade flat to the wind."
        )
    return tuple(warnings)
