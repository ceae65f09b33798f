"""The NREL 5 MW turbine on the OC3-Hywind spar (Jonkman, NREL/TP-500-47535)."""

import math
from importlib.resources import as_file, files

import numpy as np

from solver.formats.models.wamit import read_wamit
from solver.offshore.mooring import Line
from solver.offshore.platform import Extras, Member, Platform
from solver.offshore.sea import Sea
from solver.offshore.settings import LARGEST_SCALE, SMALLEST_SCALE
from solver.project.project import Project
from solver.response.settings import Operation
from solver.response.turbine import Tower
from solver.studies.examples.nrel_5mw import CREDIT, land_turbine
from solver.studies.wind.field import rotor_radius

RADIUS = 63.0
STEEL_DENSITY = 8500.0  # Raised to cover paint, bolts, welds and flanges.
STEEL_MODULUS = 210e9


def build() -> Project:
    project = land_turbine().updated(
        {
            "name": "NREL 5 MW on the OC3 spar",
            "notes": f"The turbine is published: {CREDIT}. So are the spar, its tower and its "
            "lines: Jonkman, NREL/TP-500-47535 (2010). The lines' drag, added mass and damping "
            "are those of OpenFAST's OC3 test case. The potential-flow coefficients are our own, "
            "computed with Capytaine.",
            "turbine.tower": _tower(),
            "operation": Operation(mode="controlled"),
            "wind.turbulence_class": "A",
            "wind.shear": 0.14,
            "offshore.sea": Sea(height=6.0, period=10.0),
        }
    )
    return on_spar(project).updated({"offshore.platform.mass": 7_466_330})


def on_spar(project: Project) -> Project:
    """The project's turbine on the spar and its lines, ballasted to float at the spar's draft.

    For a rotor of another size the spar is scaled to keep its pitch angle: the thrust's moment
    grows with the cube of the radius, and the righting moment with the hull's fourth power.
    """
    spar = {"platform": _spar(), "mooring.lines": _lines(), "sea.depth": 320.0}
    offshore = project.offshore.updated(spar)
    factor = round((rotor_radius(project) / RADIUS) ** 0.75, 2)
    if abs(factor - 1) > 0.03:
        offshore = offshore.scaled(min(max(factor, SMALLEST_SCALE), LARGEST_SCALE))
    return project.replace(offshore=offshore)


def _tower() -> Tower:
    height, diameter, wall = np.linspace([10.0, 6.5, 0.027], [87.6, 3.87, 0.019], 11).T
    bore = diameter - 2 * wall
    stiffness = STEEL_MODULUS * np.pi / 64 * (diameter**4 - bore**4)
    return Tower(
        height=height,
        mass=STEEL_DENSITY * np.pi / 4 * (diameter**2 - bore**2),
        fore_aft_stiffness=stiffness,
        side_stiffness=stiffness,
        diameter=diameter,
    )


def _spar() -> Platform:
    with as_file(files("resources") / "examples" / "oc3_spar") as folder:
        tables = read_wamit(folder / "spar")
    return Platform(
        name="OC3-Hywind spar",
        centre_up=-89.9155,
        roll_inertia=4_229_230_000,
        pitch_inertia=4_229_230_000,
        yaw_inertia=164_230_000,
        members=(
            Member(z1=-120, diameter1=9.4, z2=-12, diameter2=9.4, added_mass=0.969954),
            Member(z1=-12, diameter1=9.4, z2=-4, diameter2=6.5, added_mass=0.969954),
            Member(z1=-4, diameter1=6.5, z2=10, diameter2=6.5, added_mass=0.969954),
        ),
        potential=tables.replace(source="Capytaine, in 320 m of water"),
        # The spring represents the bridles at the fairleads; the damping matches tank tests.
        extras=Extras(
            stiffness=np.diag([0, 0, 0, 0, 0, 98_340_000]),
            damping=np.diag([100_000, 100_000, 130_000, 0, 0, 13_000_000]),
        ),
    )


def _lines() -> tuple[Line, ...]:
    directions = [(math.cos(angle), math.sin(angle)) for angle in np.radians([0, 120, 240])]
    return tuple(
        Line(
            fairlead_x=5.2 * x,
            fairlead_y=5.2 * y,
            fairlead_z=-70,
            anchor_x=853.87 * x,
            anchor_y=853.87 * y,
            length=902.2,
            diameter=0.09,
            mass=77.7066,
            stiffness=384_243_000,
        )
        for x, y in directions
    )
