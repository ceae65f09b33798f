"""Where the choice of a biaxial test's amplitudes and phase is kept."""

from solver.fatigue.coverage.results import BiaxialChoice
from solver.project.campaign_settings import FatigueTest
from solver.project.project import Project, Slot
from solver.project.slots import fatigue


def coverage_inputs(project: Project) -> object:
    """All that the coverage depends on."""
    loads = [(project.result(slot), project.is_stale(slot)) for slot in fatigue.SLOTS]
    return _shared_inputs(project), _tests(project), loads, project.coverage.outlines


def _shared_inputs(project: Project) -> object:
    blade = project.blade, project.calibration, project.aero
    service = project.coverage.service, [slot.inputs(project) for slot in fatigue.SLOTS]
    return blade, project.targets.replace(cycles=None), service, project.rig.exciters


def _tests(project: Project) -> list[FatigueTest]:
    """The same whichever of them is open, so without the lab's lists, which the open one holds."""
    campaign = project.campaign
    tests = [FatigueTest(name=t.name, rig=t.rig, cycles=t.cycles) for t in campaign.others]
    own = FatigueTest(name=campaign.name, rig=project.rig, cycles=project.targets.cycles)
    tests.insert(campaign.open_at, own)
    lab = dict.fromkeys(("rig.exciters", "rig.stands", "rig.kept"), ())
    return [each.updated(lab) for each in tests]


def _choice_inputs(project: Project) -> object:
    """Without what is chosen, so that using the choice does not outdate it.

    A slot cannot depend on other results. The inputs of the service loads stand for them.
    """
    tests = [
        test.replace(rig=test.rig.using(test.rig.layout.replace(phase=None)))
        if test.rig.direction == "both"
        else test
        for test in _tests(project)
    ]
    return _shared_inputs(project), tests, project.coverage.rise


BIAXIAL_CHOICE = Slot("biaxial_choice", BiaxialChoice, _choice_inputs)
SLOTS = (BIAXIAL_CHOICE,)
