"""Where the gearbox's and the assessment's results are kept."""

from solver.assessment.results import IndicatorValues, SimulatedTurbines
from solver.project.project import Project, Slot


def _conditions(project: Project) -> object:
    winds = project.assessment.winds
    return project.seed, project.wind, project.response, project.offshore.sea, winds


def _own_machine(project: Project) -> object:
    blade = project.blade, project.calibration, project.aero
    return blade, project.turbine, project.offshore, project.gearbox


def _machines(project: Project) -> object:
    return [
        _own_machine(project) if turbine.is_project else turbine.design
        for turbine in project.assessment.machines
    ]


GEARBOX = Slot("gearbox", IndicatorValues, lambda p: (_conditions(p), _own_machine(p)))
SIMULATED = Slot("indicators", SimulatedTurbines, lambda p: (_conditions(p), _machines(p)))
SLOTS = (GEARBOX, SIMULATED)
