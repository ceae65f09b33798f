"""Evaluating and planning the project's static tests."""

import numpy as np

from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.fatigue.targets import Targets
from solver.project.project import Project
from solver.rig.mechanics.reduced_blade import cut_at
from solver.rig.problem import RigProblem
from solver.rig.settings import RigSettings
from solver.static.evaluation import evaluate, ordered_pulls
from solver.static.forces import fitted
from solver.static.load_steps import load_steps
from solver.static.mechanics import MountedBlade
from solver.static.planner import binding_limits, find_pulls
from solver.static.problem import StaticProblem
from solver.static.results import LoadSteps, StaticResult
from solver.static.settings import StaticSettings, StaticTest
from solver.studies.blade.working import root_stiffness, with_chord, working_blade

_CHORD_POINTS = 201


def static_problem(project: Project, test: StaticTest | None = None) -> StaticProblem:
    """The stand's root, the clamp zone and the critical areas are those of the fatigue rig."""
    static, whole = project.static, with_chord(working_blade(project), project.aero)
    test = test or static.test
    if test.cut is not None and test.cut > whole.length:
        raise InputError(f"the cut at {test.cut:g} m is not on the blade of {whole.length:g} m")
    blade = cut_at(whole, test.cut or whole.length)
    along = np.linspace(0, whole.length, _CHORD_POINTS)
    return StaticProblem(
        MountedBlade(blade, test, static.planar, root_stiffness(project)),
        static,
        along,
        RigProblem(whole, RigSettings(), Targets()).chord(along),
        project.rig.clamps.reach,
        tuple(project.rig.limits.critical_spans),
    )


def evaluate_static(project: Project) -> StaticResult:
    """Compute the chosen static test at full load, on the geometrically exact beam.

    Parameters
    ----------
    project : Project
        Reads `static.test`, which is `static.tests[static.chosen]`, with its `pulls`, `angle`
        [rad], `pull` and any `targets`; `static.limits`, `static.planar`, `blade` and
        `calibration`.

    Returns
    -------
    StaticResult
        `stations` and `curve` hold `position` [m], `moment`, `cross` and `torsion` [N m], `shear`
        [N] and `deflection` [m]. `target` [N m] is at the stations, with its load factor. `pulls`
        have `cable_angle` [rad] and `travel` [m]. `overload` is a fraction, or None without
        targets. A test that breaks a limit is still returned, with its `violations`.

    Raises
    ------
    InputError
        If there is no blade, or a saddle or a target is not on it.
    SolveError
        If the blade finds no equilibrium.
    """
    return evaluate(static_problem(project))


def plan_static(project: Project, progress: Progress = SILENT) -> StaticSettings:
    """Find the saddles' places, forces and anchors that meet the chosen test's targets.

    Parameters
    ----------
    project : Project
        Reads what `evaluate_static` reads, apart from the pulls. With `static.shared_saddles`,
        every test that has targets is planned, on the same saddles; but once another test has
        measured values, its saddles are kept and only the chosen test's forces are found.
    progress : Progress, optional
        Receives the progress, and can cancel the search.

    Returns
    -------
    StaticSettings
        `project.static` with the best pulls that were found. They may fall short, so evaluate
        `project.replace(static=...)` and read its `violations`.

    Raises
    ------
    InputError
        If the test has no targets, or no saddle is allowed anywhere.
    SolveError
        If the blade would reach its anchors, or finds no equilibrium.
    """
    static = project.static
    static_problem(project).demands()
    run = [each for each in static.tests if each.readings and each.pulls and each != static.test]
    if static.shared_saddles and run:
        distance = static.limits.anchor_distance
        same = [p.replace(anchor_position=None, anchor_distance=distance) for p in run[0].pulls]
        on_them = static.with_test(static.test.replace(pulls=tuple(same)))
        return fit_static_forces(project.replace(static=on_them), place_anchors=True)
    others = [at for at, each in enumerate(static.tests) if each.targets and static.shared_saddles]
    planned = sorted({static.chosen, *others})
    problems = [static_problem(project, static.tests[at].replace(pulls=())) for at in planned]
    tests = list(static.tests)
    for at, pulls in zip(planned, find_pulls(problems, project.seed, progress), strict=True):
        tests[at] = tests[at].replace(pulls=pulls)
    return static.replace(tests=tuple(tests))


def why_unreached(project: Project, result: StaticResult) -> list[str]:
    """For pulls that a search found."""
    return list(binding_limits(static_problem(project), result))


def fit_static_forces(project: Project, place_anchors: bool = False) -> StaticSettings:
    """The chosen test with the best forces for its saddles, which stay where they are."""
    problem = static_problem(project)
    if not problem.test.pulls:
        raise InputError(f'"{problem.test.title}" has no saddles whose forces could be found')
    pulls = [each.replace(force=0.0) for each in ordered_pulls(problem)]
    bent = fitted(problem, pulls, place_anchors=place_anchors)
    return project.static.with_test(problem.test.replace(pulls=tuple(bent.pulls)))


def static_load_steps(project: Project) -> LoadSteps:
    return load_steps(static_problem(project))
