"""The NREL 5 MW reference turbine (Jonkman, Butterfield, Musial and Scott, NREL/TP-500-38060)."""

import numpy as np

from solver.aero.geometry import BladeAero, Polar
from solver.blade.table import Blade
from solver.core.units import DEGREE, RPM
from solver.project.project import Project
from solver.response.settings import Operation
from solver.response.turbine import Controller, Drivetrain, Nacelle, Tower, Turbine
from solver.studies.examples.data import example_columns
from solver.studies.examples.nrel_5mw_reliability import with_reliability
from solver.studies.examples.nrel_5mw_rig import with_rig
from solver.wind.settings import WindSettings

CREDIT = "Jonkman, Butterfield, Musial and Scott, NREL/TP-500-38060 (2009)"
MASS_FACTOR = 1.04536
DAMPING = 0.00477465


def build() -> Project:
    return with_rig(with_reliability(land_turbine()))


def land_turbine() -> Project:
    """The published machine at 15 m/s, with nothing of our own added."""
    aero = _aero()
    return Project(
        name="NREL 5 MW",
        notes=f"Blade, aerofoil and turbine data are published: {CREDIT}. The fatigue targets, "
        "the lab's limits and the failure threshold are placeholders.",
        blade=_blade(aero),
        aero=aero,
        turbine=_turbine(),
        wind=WindSettings(speed=15.0, shear=0.2, turbulence_class="B"),
        operation=Operation(rotor_speed=12.1 * RPM, pitch=10.45 * DEGREE),
    )


def _blade(aero: BladeAero) -> Blade:
    position, mass, flap, edge, twist = example_columns("nrel_5mw", "sections.csv")
    return Blade(
        name="NREL 5 MW blade",
        source=CREDIT,
        position=position,
        mass=mass * MASS_FACTOR,
        flap_stiffness=flap,
        edge_stiffness=edge,
        twist=twist * DEGREE,
        chord=np.interp(position, aero.position, aero.chord),
        flap_damping=DAMPING,
        edge_damping=DAMPING,
    )


def _aero() -> BladeAero:
    position, chord, twist, aerofoil = example_columns("nrel_5mw", "aerodynamics.csv")
    owner, angle, lift, drag = example_columns("nrel_5mw", "polars.csv")
    names = list(dict.fromkeys(owner.tolist()))
    polars = []
    for name in names:
        rows = owner == name
        polars.append(
            Polar(name=name, angle=angle[rows] * DEGREE, lift=lift[rows], drag=drag[rows])
        )
    return BladeAero(
        position=position,
        chord=chord,
        twist=twist * DEGREE,
        polars=tuple(polars),
        polar_index=np.array([names.index(name) for name in aerofoil]),
    )


def _turbine() -> Turbine:
    height, mass, stiffness, diameter = example_columns("nrel_5mw", "tower.csv")
    return Turbine(
        hub_radius=1.5,
        hub_height=90.0,
        tilt=5 * DEGREE,
        cone=2.5 * DEGREE,
        overhang=5.0191,
        rated_speed=12.1 * RPM,
        rated_power=5e6,
        controller=Controller(minimum_speed=6.9 * RPM),
        tower=Tower(
            height=height,
            mass=mass,
            fore_aft_stiffness=stiffness,
            side_stiffness=stiffness,
            diameter=diameter,
        ),
        nacelle=Nacelle(
            mass=240_000,
            centre_downwind=1.9,
            centre_up=1.75,
            yaw_inertia=2_607_890,
            hub_mass=56_780,
            hub_inertia=115_926,
        ),
        drivetrain=Drivetrain(
            gear_ratio=97, generator_inertia=534.116, stiffness=867_637_000, damping=6_215_000
        ),
    )
