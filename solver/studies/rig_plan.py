"""Finding a layout for the project's test."""

from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.rig.planner import plan
from solver.rig.results import PlanResult
from solver.studies.rig import rig_problem


def plan_rig(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> PlanResult:
    """The search is short and runs on one thread, whatever `workers` is."""
    return plan(rig_problem(project), project.seed, progress)
