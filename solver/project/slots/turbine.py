"""Where the turbine results are kept."""

from solver.project.project import Project, Slot
from solver.response.coupled.results import Campbell, Curves


def _machine(project: Project) -> tuple[object, ...]:
    parts = project.blade, project.calibration, project.aero, project.turbine
    return (*parts, project.wind.air_density)


CURVES = Slot("curves", Curves, lambda project: (*_machine(project), project.wind.climate))
CAMPBELL = Slot("campbell", Campbell, _machine)

SLOTS = (CURVES, CAMPBELL)
