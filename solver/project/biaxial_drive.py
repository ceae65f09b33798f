"""Putting a biaxial test's amplitudes and phase in the project."""

from solver.fatigue.coverage.results import BiaxialChoice
from solver.project.campaign import opened_by_name
from solver.project.project import Project


def with_drive(project: Project, choice: BiaxialChoice) -> Project:
    """With the chosen test open, and running as chosen."""
    project, drive = opened_by_name(project, choice.title), choice.after
    tips = None if choice.at_targets else (drive.flap_tip, drive.edge_tip)
    return driven(project, drive.phase, tips)


def driven(project: Project, phase: float, tips: tuple[float, float] | None) -> Project:
    """With the open test at these flap and edge `tips` [m], or driven to its targets."""
    rig = project.rig.using(project.rig.layout.replace(phase=phase))
    if tips:
        rig = rig.replace(tip_amplitude=tips[0], edge_tip_amplitude=tips[1])
    return project.replace(rig=rig)
