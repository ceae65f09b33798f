"""The reliability question that the NREL 5 MW example opens with."""

from solver.project.project import Project

# A placeholder for a strength: exceeded with a probability near 3e-4 in the example's wind.
THRESHOLD = 13.6e6


def with_reliability(project: Project) -> Project:
    return project.updated({"reliability.moment_threshold": THRESHOLD})
