"""An approximate NH1500 blade, operating at 10 m/s and parked broadside to a 30 m/s storm."""

import numpy as np

from solver.aero.geometry import BladeAero
from solver.blade.calibration import Calibration, calibrate
from solver.blade.table import Blade
from solver.core.units import DEGREE, RPM
from solver.project.project import Project
from solver.response.clearance import ClearanceSettings
from solver.response.settings import Operation, ResponseSettings
from solver.response.storm import StormSettings
from solver.response.turbine import Turbine
from solver.studies.examples.nrel_5mw import land_turbine
from solver.wind.settings import WindSettings

LENGTH = 40.5
SEGMENTS = 28

NOTES = (
    "Published for the NH1500: length 40.5 m, 1.5 MW, 17.2 rpm, rated wind 10 m/s, hub height 65 "
    "m, roughness 0.02 m, 28 segments, a peak factor of 3, and 3 s broadside to a 30 m/s storm. "
    "The rest is placeholder data: the NREL 5 MW blade's shape and polars scaled to this length, "
    "with the mass and first frequencies of the LZ40.3 blade, and a typical hub, tilt, cone, "
    "overhang and tower radius."
)


def build() -> Project:
    model = land_turbine()
    assert model.blade is not None and model.aero is not None
    scale = LENGTH / model.blade.length
    return Project(
        name="NH1500 in a storm (placeholder)",
        notes=NOTES,
        blade=_blade(model.blade, scale),
        aero=_aero(model.aero, scale),
        turbine=Turbine(
            hub_radius=1.0,
            hub_height=65.0,
            tilt=5 * DEGREE,
            cone=3 * DEGREE,
            overhang=3.7,
            rated_speed=17.2 * RPM,
            rated_power=1.5e6,
        ),
        wind=WindSettings(
            speed=10.0,
            profile="log",
            roughness=0.02,
            turbulence="roughness",
            spectrum="kaimal-simiu",
            coherence="davenport",
        ),
        operation=Operation(rotor_speed=17.2 * RPM, pitch=0.0),
        response=ResponseSettings(peak_factor=3.0, runs=4),
        storm=StormSettings(speed=30.0, model="site", exposure=3.0, pitch=0.0),
        clearance=ClearanceSettings(tower_radius=1.7, include_storm=True),
    )


def _blade(model: Blade, scale: float) -> Blade:
    stations = np.linspace(0, model.length, SEGMENTS + 1)
    scaled = Blade(
        name="NH1500 placeholder",
        source="A placeholder: the NH1500's section data are not published.",
        position=np.linspace(0, LENGTH, SEGMENTS + 1),
        mass=scale**2 * model.at("mass", stations),
        flap_stiffness=scale**4 * model.at("flap_stiffness", stations),
        edge_stiffness=scale**4 * model.at("edge_stiffness", stations),
        twist=model.at("twist", stations),
        chord=scale * model.at("chord", stations),
    )
    return calibrate(scaled, Calibration(mass=5943, flap_frequency=0.78, edge_frequency=1.49)).blade


def _aero(model: BladeAero, scale: float) -> BladeAero:
    return model.replace(position=scale * model.position, chord=scale * model.chord)
