"""Projects whose response is known."""

from solver.blade.table import Blade
from solver.project.project import Project
from solver.response.settings import Operation, ResponseSettings
from solver.response.turbine import Turbine
from solver.studies.examples.nrel_5mw import land_turbine
from solver.wind.settings import WindSettings

LENGTH, MASS, STIFFNESS, CHORD, DRAG, DENSITY, WIND = 20.0, 100.0, 4e8, 2.0, 1.3, 1.225, 20.0
LINE_LOAD = 0.5 * DENSITY * DRAG * CHORD * WIND**2

SCHEDULED = {"operation.rotor_speed": None, "operation.pitch": None}
GALLOPING = {
    "operation.mode": "parked",
    "operation.pitch": 1.57,
    "wind.yaw_error": 0.5,
    "wind.speed": 30.0,
}


def plank(changes=None):
    """A uniform cantilever, parked level and flat to a uniform steady wind, under drag."""
    blade = Blade(
        position=[0, LENGTH],
        mass=[MASS] * 2,
        flap_stiffness=[STIFFNESS] * 2,
        edge_stiffness=[2 * STIFFNESS] * 2,
        chord=[CHORD] * 2,
    )
    project = Project(
        blade=blade,
        turbine=Turbine(hub_height=50),
        wind=WindSettings(speed=WIND, shear=0, turbulence="steady", duration=10),
        operation=Operation(mode="parked", pitch=0, azimuth=1.5707963267948966),
        response=ResponseSettings(load_model="drag", drag_coefficient=DRAG, settling_time=0),
    )
    return project.updated(changes or {})


def nrel(changes=None):
    """The NREL 5 MW at 15 m/s, on a coarse grid."""
    return land_turbine().updated({"wind.grid_points": 7} | (changes or {}))
