"""The project's geometry where a blade passes the tower."""

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.project.project import Project
from solver.response.clearance import TowerPassage
from solver.studies.blade.working import working_blade
from solver.studies.wind.field import hub_height

USUAL_TOWER_RADIUS = 0.04
"""In rotor radii, for a project that gives none. It is 0.043 on the NREL 5 MW turbine."""


def tower_passage(project: Project, position: Floats) -> tuple[TowerPassage, tuple[str, ...]]:
    """At stations that end at the tip, with what had to be assumed."""
    turbine, blade = project.turbine, working_blade(project)
    if turbine.overhang < 0:
        raise InputError("tower clearance is found for upwind rotors only", place="Overhang")
    warnings = []
    heights, given = np.zeros(1), project.clearance.tower_radius
    if given is not None:
        radii = np.array([given])
    elif turbine.tower is not None and turbine.tower.diameter is not None:
        heights, radii = turbine.tower.height, turbine.tower.diameter / 2
    else:
        radii = np.array([USUAL_TOWER_RADIUS * (turbine.hub_radius + blade.length)])
        warnings.append(
            f"No tower radius is given, so it is taken as {USUAL_TOWER_RADIUS:.0%} of the "
            f"rotor radius, {radii[0]:.3g} m. Enter the actual value."
        )
    if turbine.overhang == 0:
        warnings.append(
            "The overhang is 0, which puts the rotor on the tower's axis. Enter the actual value."
        )
    passage = TowerPassage(
        position=position,
        prebend=blade.at("prebend", position),
        hub_radius=turbine.hub_radius,
        hub_height=hub_height(project),
        overhang=turbine.overhang,
        tilt=turbine.tilt,
        cone=turbine.cone,
        tower_height=heights,
        tower_radius=radii,
    )
    return passage, tuple(warnings)
