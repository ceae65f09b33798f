"""When each test of the campaign runs, and what it needs of the hall."""

from typing import Any

import numpy as np

from solver.core.errors import InputError, SpanwiseError
from solver.core.progress import SILENT, Progress
from solver.presentation.rig import text as rig_text
from solver.project.campaign_schedule import Schedule, ScheduledTest
from solver.project.project import Project
from solver.studies.blade.working import working_blade
from solver.studies.campaign.order import conflicts, steps_of
from solver.studies.rig.evaluate import evaluate_rig, rig_drawing, rig_problem
from solver.studies.static.evaluate import evaluate_static, static_problem


def schedule_campaign(project: Project, progress: Progress = SILENT) -> Schedule:
    """Every test is evaluated afresh. After one of unknown duration, the starts are unknown."""
    steps, settings, length = steps_of(project), project.campaign, working_blade(project).length
    if not steps:
        raise InputError("the project has no test yet: plan a fatigue test or a static test first")
    title, duration = "Mounting and modal test", settings.preparation
    tests = [
        ScheduledTest(title=title, kind="preparation", start=0, duration=duration, length=length)
    ]
    for at, step in enumerate(steps):
        progress.report(at / len(steps), step.title)
        is_fatigue, start = step.kind == "fatigue", tests[-1].end
        try:
            found = _fatigue(step.project) if is_fatigue else _static(step.project)
        except SpanwiseError as error:
            found = {"problems": (f"It cannot be evaluated: {error}.",)}
        given = {"title": step.title, "kind": "fatigue" if is_fatigue else "static", "start": start}
        usual = {"duration": None if is_fatigue else settings.static_duration}
        tests.append(ScheduledTest.model_validate(given | usual | found))
    return Schedule(
        first_day=settings.start,
        tests=tuple(tests),
        conflicts=tuple(conflicts(steps)),
        warnings=tuple(f"{each.title}: {text}" for each in tests for text in each.problems),
    )


def _fatigue(project: Project) -> dict[str, Any]:
    result = evaluate_rig(project)
    drawing, problems = rig_drawing(project, result), []
    problems += rig_text.violations(result, project.rig.limits.forbidden)
    if result.duration is None:
        problems.append("It has no targets, so its duration is not known.")
    elif not result.driven:
        problems.append("It has no exciter.")
    problem = rig_problem(project)
    chord = problem.chord(result.position)
    swept = result.envelope.rest + result.envelope.vertical
    top = drawing.root_height + swept + problem.depth(result.position) / 2
    return {
        "duration": result.duration and result.duration + project.campaign.fatigue_set_up,
        "energy": result.energy,
        "cycles": result.swings[0].cycles,
        "length": float(result.position[-1]),
        "width": float((2 * np.abs(result.envelope.sideways) + chord).max()),
        "height": float(top.max()),
        "problems": tuple(problems),
    }


def _static(project: Project) -> dict[str, Any]:
    result, problem = evaluate_static(project), static_problem(project)
    anchors = [each.anchor for each in result.pulls if each.anchor]
    points = np.vstack([result.shape, result.unloaded, *anchors])
    chord = float(problem.chord.max())
    along, across = float(np.ptp(points[:, 1])) + chord / 2, chord
    width, height = (along, across) if problem.test.pull == "sideways" else (across, along)
    problems = result.violations if result.pulls else ("It has no pulls yet.",)
    length = float(points[:, 0].max())
    return {"length": length, "width": width, "height": height, "problems": problems}
