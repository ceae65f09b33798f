"""Finding a layout for the project's test."""

from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.rig.planner import plan
from solver.rig.results import PlanResult
from solver.studies.rig.evaluate import input_warnings, rig_problem


def plan_rig(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> PlanResult:
    """The search is short and runs on one thread, whatever `workers` is."""
    result = plan(rig_problem(project), project.seed, progress)
    return result.replace(warnings=(*input_warnings(project), *result.warnings))
