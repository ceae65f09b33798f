"""The rigid rotor in a steady, uniform wind."""

import math

import numpy as np

from solver.aero.steady import steady_loads
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.response.results import SteadyResponse
from solver.studies.response.rotor import (
    motion_drag,
    rotor_sections,
    section_pitch,
    speed_and_pitch,
)


def steady(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> SteadyResponse:
    """Compute the aerodynamic loads on the rigid rotor in a steady, uniform wind.

    The loads are averaged over one revolution, in a horizontal wind that is aligned with the
    rotor. They do not include gravity or inertia.

    Parameters
    ----------
    project : Project
        Reads `aero` (or else the chord of `blade`), the length of `blade`, `turbine`,
        `wind.speed` [m/s], `wind.air_density` [kg/m^3], `operation.mode`,
        `operation.rotor_speed` [rad/s], `operation.pitch` [rad], `response.load_model` and
        `response.drag_coefficient`. If the rotor speed or pitch is None, or the mode is
        "controlled", it comes from the steady schedule; without polars, it is the rated speed
        or zero pitch. A parked blade is feathered unless its pitch is given.
    progress : Progress, optional
        Used only for cancellation.
    workers : int, optional
        Not used: this study runs on one thread.

    Returns
    -------
    SteadyResponse
        - `wind` [m/s], `rotor_speed` [rad/s], `pitch` [rad]: the operating point;
        - `power` [W], `thrust` [N], `torque` [N m], `power_coefficient`, `thrust_coefficient`:
          aerodynamic values for the whole rotor;
        - `root_out_of_plane`, `root_in_plane` [N m]: root moments of one blade;
        - `out_of_plane_force`, `in_plane_force` [N/m]: loads at each `position` [m from the root];
        - `warnings`: a tuple of sentences.

    Raises
    ------
    InputError
        If the project has no blade or no chord, or the rotor speed is neither given nor derivable.
    SolveError
        If blade-element momentum theory or the operating schedule has no solution.
    """
    project = project.updated({"wind.yaw_error": 0.0})
    speed, pitch, warnings = speed_and_pitch(project)
    sections, load_warnings = rotor_sections(project, turning=speed > 0)
    progress.check()
    turbine, wind = project.turbine, project.wind
    loads = steady_loads(
        sections,
        wind.speed,
        speed,
        section_pitch(project, pitch),
        blades=turbine.blades,
        air_density=wind.air_density,
        tilt=turbine.tilt,
        cone=turbine.cone,
    )
    nodes, cone = sections.position, math.cos(turbine.cone)
    added = motion_drag(project, sections, speed)
    thrust = float(loads.thrust + turbine.blades * cone * np.trapezoid(added, nodes))
    dynamic_force = (
        0.5 * wind.air_density * math.pi * (sections.radius[-1] * cone * wind.speed) ** 2
    )
    return SteadyResponse(
        wind=wind.speed,
        rotor_speed=speed,
        pitch=pitch,
        power=float(loads.power),
        thrust=thrust,
        torque=float(loads.torque),
        root_out_of_plane=float(loads.root_out_of_plane + np.trapezoid(added * nodes, nodes)),
        root_in_plane=float(loads.root_in_plane),
        power_coefficient=float(loads.power) / (dynamic_force * wind.speed),
        thrust_coefficient=thrust / dynamic_force,
        position=nodes,
        out_of_plane_force=loads.force[0] + added,
        in_plane_force=loads.force[1],
        warnings=warnings + load_warnings,
    )
