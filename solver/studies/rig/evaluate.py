"""Studies of the project's current layout."""

from solver.core.errors import SpanwiseError
from solver.core.progress import SILENT, Progress
from solver.presentation.rig.drawing import RigDrawing, draw
from solver.project.project import Project
from solver.rig.evaluation import describe, evaluate
from solver.rig.layout import KeptLayout, Layout, directions_of
from solver.rig.problem import RigProblem
from solver.rig.results import (
    Alternative,
    DynamicResponse,
    Evaluation,
    LayoutComparison,
    Sensitivity,
)
from solver.rig.run_up import dynamics, scaled_to
from solver.rig.sensitivity import sensitivity
from solver.rig.solution import solve, solve_exactly
from solver.studies.blade.working import (
    calibrated_blade,
    root_stiffness,
    root_warnings,
    with_chord,
    working_blade,
)
from solver.studies.rig.targets import target_warnings

WITHOUT_FIRST_RUN = "These are the model's figures, without the first run's measured correction."


def rig_problem(project: Project) -> RigProblem:
    """The calibrated blade on its stand, whose root is the calibration's unless it has its own."""
    blade, rig = working_blade(project, coupled=not project.rig.planar), project.rig
    if (root := root_stiffness(project)) != rig.stand.root_stiffness:
        rig = rig.updated({"stand.root_stiffness": root})
    return RigProblem(with_chord(blade, project.aero), rig, project.targets)


def evaluate_rig(project: Project) -> Evaluation:
    """Compute the resonant fatigue test that the project's current layout gives.

    The result is that of the geometrically exact beam, unless `rig.planar` is set.
    The amplitude is the smallest that reaches the target at every tested station, unless
    `rig.tip_amplitude` [m] or `rig.force` [N] is set. Without targets, the default tip amplitude
    is 1 m, or 5 % of the blade length if that is less.

    Parameters
    ----------
    project : Project
        Reads `rig.layout`, `rig.direction` ("flap", "edge" or "both"), the other `rig` settings
        (such as `rig.match`, `rig.stand`, `rig.air`, `rig.clamps`, `rig.limits` and
        `rig.exciters`), `targets`, `blade` and `calibration`. If `blade` has no chord, that of
        `aero` is used.

    Returns
    -------
    Evaluation
        Moments and motions are amplitudes, not ranges. A layout that violates a limit is still
        returned.

        - `swings`: one item per tested direction, flap first, with `frequency` [Hz],
          `tip_amplitude` [m], `power` [W], and the moments `amplitude` and `mean` [N m] at each
          `position` [m] of the evaluation. Its `stations` give `position` [m], `amplitude` and
          `target` [N m], and `ratio` (test divided by target);
        - `overload` (largest ratio minus 1), `duration` [s, including stops] and `energy` [J].
          These are None without targets;
        - `loads`: one item per fixture, with `travel` [m], `clamp_load` [N] and, for an exciter,
          `duty.force` [N] and `duty.power` [W];
        - `checks`: each limit with its `name`, `value`, `limit` (SI) and relative `margin`, which
          is negative if it is violated. `broken` lists those; `feasible` is True if there are none;
        - `tip_twist` [rad], an amplitude, or None if the blade has no torsional stiffness or
          `rig.planar` is set; `phase` [rad] of a biaxial test; and `ballast` [kg];
        - `layout` and `warnings`.

    Raises
    ------
    InputError
        If the project has no blade; a fixture, the tip cut or the target stations do not fit on
        the blade; or `rig.force` is set without an exciter in each tested direction.
    SolveError
        If the layout has no steady resonance that loads every tested station.
    """
    return _with_input_warnings(project, evaluate(rig_problem(project), project.rig.layout))


def preview_rig(project: Project, like: Layout | None) -> Evaluation:
    """The present layout on the linear model, which is fast enough to follow a drag.

    It is corrected by the exact result of the layout `like`, so that nothing jumps near that one.
    """
    problem = rig_problem(project)
    ratios = None if like is None else solve_exactly(problem, like).ratios
    solved = solve(problem, project.rig.layout, ratios and ratios._replace(usage={}))
    return _with_input_warnings(project, describe(solved))


def _with_input_warnings(project: Project, result: Evaluation) -> Evaluation:
    measured = (WITHOUT_FIRST_RUN,) * bool(project.rig.first_run.readings)
    if more := (*measured, *input_warnings(project)):
        return result.replace(warnings=(*more, *result.warnings))
    return result


def input_warnings(project: Project) -> tuple[str, ...]:
    """Warnings about the calibration and the targets, on which every rig result depends."""
    tested = directions_of(project.rig.direction)
    doubts = (text for direction in tested for text in target_warnings(project, direction))
    return (*calibrated_blade(project).warnings, *root_warnings(project), *doubts)


def rig_drawing(project: Project, result: Evaluation) -> RigDrawing:
    """The side view of an evaluation that was made with this project's set-up and direction."""
    return draw(rig_problem(project), result)


def rig_sensitivity(project: Project, progress: Progress = SILENT) -> Sensitivity:
    return sensitivity(rig_problem(project), project.rig.layout, progress)


def rig_dynamics(project: Project, progress: Progress = SILENT) -> tuple[DynamicResponse, ...]:
    """The run-ups and the sweep, for each tested direction."""
    problem = rig_problem(project)
    linear, exact = solve(problem, project.rig.layout), solve_exactly(problem, project.rig.layout)
    found = (dynamics(linear, direction, progress) for direction in problem.directions)
    return tuple(scaled_to(each, linear, exact) for each in found)


def _evaluate_kept(project: Project, kept: KeptLayout) -> Evaluation:
    """A kept layout under the present set-up, driven to its targets."""
    rig = project.rig.using(kept.layout).replace(direction=kept.direction)
    return evaluate_rig(project.replace(rig=rig))


def compare_layouts(project: Project, progress: Progress = SILENT) -> LayoutComparison:
    """The kept layouts, after the present one unless that is among them."""
    rig = project.rig
    present = KeptLayout(name="Present layout", direction=rig.direction, layout=rig.layout)
    is_kept = any(each.replace(name=present.name) == present for each in rig.kept)
    layouts, warnings = [], []
    for kept in rig.kept if is_kept else (present, *rig.kept):
        progress.check()
        try:
            layouts.append(Alternative(name=kept.name, evaluation=_evaluate_kept(project, kept)))
        except SpanwiseError as error:
            warnings.append(f"{kept.name} is left out: {error}.")
    return LayoutComparison(layouts=tuple(layouts), warnings=tuple(warnings))
