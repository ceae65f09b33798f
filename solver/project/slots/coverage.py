"""Where the choice of a biaxial test's amplitudes and phase is kept."""

from solver.fatigue.coverage.results import BiaxialChoice
from solver.project.campaign import fatigue_tests
from solver.project.project import Project, Slot
from solver.project.slots import fatigue


def coverage_inputs(project: Project) -> object:
    """All that the coverage depends on."""
    tests = [(title, p.rig, p.targets.cycles) for title, p in fatigue_tests(project).items()]
    loads = [(project.result(slot), project.is_stale(slot)) for slot in fatigue.SLOTS]
    return _shared_inputs(project), tests, loads, project.coverage.outlines


def _shared_inputs(project: Project) -> object:
    blade = project.blade, project.calibration, project.aero
    service = project.coverage.service, [slot.inputs(project) for slot in fatigue.SLOTS]
    return blade, project.targets.replace(cycles=None), service


def _choice_inputs(project: Project) -> object:
    """Without what is chosen, so that using the choice does not outdate it.

    A slot cannot depend on other results. The inputs of the service loads stand for them.
    """
    tests = []
    for title, each in fatigue_tests(project).items():
        rig = each.rig
        if rig.direction == "both":
            rig = rig.using(rig.layout.replace(phase=None))
        tests.append((title, rig, each.targets.cycles))
    return _shared_inputs(project), tests, project.coverage.rise


BIAXIAL_CHOICE = Slot("biaxial_choice", BiaxialChoice, _choice_inputs)
SLOTS = (BIAXIAL_CHOICE,)
