"""A typical tower and nacelle, as editable placeholders for a turbine that has none."""

import numpy as np

from solver.project.project import Project
from solver.response.coupled.estimates import nacelle_or_estimate, ratings
from solver.response.turbine import Nacelle, Tower
from solver.studies.wind.field import hub_height, rotor_radius

STEEL_DENSITY, STEEL_MODULUS = 7850.0, 210e9
DIAMETER_OVER_WALL = 170.0


def starting_tower(project: Project) -> Tower:
    """A tapered steel tube."""
    height = hub_height(project)
    diameter = height * np.linspace(0.065, 0.042, 6)
    area = np.pi * diameter**2 / DIAMETER_OVER_WALL
    stiffness = STEEL_MODULUS * area * diameter**2 / 8
    return Tower(
        height=np.linspace(0, 0.97 * height, diameter.size),
        mass=STEEL_DENSITY * area,
        fore_aft_stiffness=stiffness,
        side_stiffness=stiffness,
        diameter=diameter,
    )


def starting_nacelle(project: Project) -> Nacelle:
    _, power, _ = ratings(project.turbine, rotor_radius(project))
    return nacelle_or_estimate(project.turbine, power)[0]
