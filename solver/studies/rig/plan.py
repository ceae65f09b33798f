"""Finding a layout for the project's test."""

from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.rig.planner import plan
from solver.rig.planning.trade_off import trade_off
from solver.rig.problem import RigProblem
from solver.rig.results import PlanResult, TradeOff
from solver.studies.rig.evaluate import input_warnings, rig_problem


def plan_rig(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> PlanResult:
    """Search for the layout of exciters and masses that best matches the target moments.

    The project is not changed. To use the plan, call
    `project.updated({"rig.layout": result.best.layout})`.

    Parameters
    ----------
    project : Project
        Reads what `evaluate_rig` reads, and also `rig.search`, `rig.errors` and `seed`. The
        constraints are in `rig.limits`, such as `rig.limits.masses` (maximum number of tuning
        masses). Pinned fixtures in `rig.layout` are kept, and so is its tip cut unless
        `rig.limits.shortest_cut` [m] is set.
    progress : Progress, optional
        Its `on_partial` receives a preliminary plan after the first search.
    workers : int, optional
        Not used: this study runs on one thread.

    Returns
    -------
    PlanResult
        - `feasible`: whether `best` meets every limit. Check it: no error is raised if it is False;
        - `meets_objective`: False also if `rig.search.objective` is "practical", and the plan
          exceeds `rig.tolerance` or breaks a limit under one of the errors in `rig.errors`;
        - `best`: the evaluation of the best layout, as from `evaluate_rig`. If none is feasible,
          it is the closest one, and `best.broken` lists the violated limits;
        - `alternatives`: up to six other feasible layouts, each with a `name` and an `evaluation`;
        - `sensitivity`: the effect of the errors in `rig.errors`, or None if not feasible;
        - `evaluations` (number of layouts tried), `convergence` and `warnings`.

    Raises
    ------
    InputError
        If the blade or the targets for a tested direction are missing, the targets or the pinned
        fixtures do not fit on the blade, or more masses are pinned than `rig.limits.masses`.
    SolveError
        If no steady resonance can be computed.
    """
    result = plan(_to_targets(project), project.seed, progress)
    return result.replace(warnings=(*input_warnings(project), *result.warnings))


def rig_trade_off(project: Project, progress: Progress = SILENT) -> TradeOff:
    """Layouts from the lightest to the one of least overload, and with shorter tests."""
    return trade_off(_to_targets(project), project.seed, progress)


def _to_targets(project: Project) -> RigProblem:
    """A plan runs to its targets, whatever amplitude or force the present layout is run at."""
    return rig_problem(project.replace(rig=project.rig.using(project.rig.layout)))
