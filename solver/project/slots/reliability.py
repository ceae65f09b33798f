"""Where the reliability results are kept."""

from solver.project.project import Project, Slot
from solver.reliability.result import ReliabilityResult


def sampled_inputs(project: Project) -> tuple[object, ...]:
    """All that a sample's response depends on, but for the reliability settings."""
    return (
        *(project.seed, project.blade, project.calibration, project.aero, project.turbine),
        *(project.wind, project.operation, project.response.replace(runs=1)),
        project.clearance.tower_radius,
    )


RELIABILITY = Slot("reliability", ReliabilityResult, lambda p: (sampled_inputs(p), p.reliability))
SLOTS = (RELIABILITY,)
