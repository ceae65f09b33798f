"""The test plan's sections on the rig: its set-up, and the moments that it gives."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.presentation.report import Facts, ReportItem, SetUp, Text
from solver.presentation.rig import correction as rig_correction
from solver.presentation.rig import tables as rig_tables
from solver.presentation.rig import text as rig_text
from solver.presentation.rig.text import running_figures
from solver.presentation.rig_charts import moment_charts
from solver.project.project import Project
from solver.project.slots.rig import PLAN
from solver.rig.results import AxisResponse, Evaluation, PlanResult
from solver.studies.report.draft import ReportDraft
from solver.studies.rig.evaluate import (
    evaluate_rig,
    input_warnings,
    rig_drawing,
    rig_problem,
    rig_sensitivity,
)
from solver.studies.rig.first_run import correct_ballast

_SHORT = 1e-4


def checked_layout(project: Project, draft: ReportDraft) -> Evaluation | None:
    """Evaluate the project's layout, and note every reason why the plan is not valid."""
    try:
        result = _as_measured(project, draft) or evaluate_rig(project)
    except SpanwiseError as error:
        draft.object(f"The layout cannot be evaluated: {error}.")
        return None
    if not any(fixture.drives for fixture in result.layout.fixtures):
        draft.object("The layout has no exciter, so the results are for free vibration only.")
        if result.overload is None and not result.layout.fixtures:
            return None
    draft.objections += rig_text.violations(result, project.rig.limits.forbidden)
    for swing in result.swings:
        if result.feasible and (swing.shortfall or 0) > _SHORT:
            short = rig_text.percent(swing.shortfall or 0)
            draft.object(f"The {swing.direction} test falls up to {short} short of its target.")
    if (result.overload or 0) > project.rig.tolerance + _SHORT:
        worst, allowed = map(rig_text.percent, (result.overload or 0, project.rig.tolerance))
        draft.warn("Rig", [f"The overload reaches {worst}, above the tolerance of {allowed}."])
    draft.warn("Rig", result.warnings)
    draft.warn("Rig", _unrated(result))
    if plan := originating_search(project):
        draft.warn("Search", (each for each in plan.warnings if each not in plan.best.warnings))
    draft.assumptions += rig_text.assumptions(rig_problem(project).rig)
    return result


def _as_measured(project: Project, draft: ReportDraft) -> Evaluation | None:
    """The present layout with the first run's measurements, if it was run or corrected from it."""
    rig = project.rig
    if not rig.first_run.readings or rig != rig.using(rig.layout):
        return None
    with suppress(SpanwiseError):  # The section on the first run gives the reason.
        found = correct_ballast(project)
        for each in (found.before, found.after):
            if (each.layout, each.direction) == (rig.layout, rig.direction):
                draft.assumptions.append(
                    "Frequencies, moments and exciter settings are those of the model corrected to "
                    "the first run on the stand. The effect of errors is that of the model alone."
                )
                return each.replace(warnings=(*input_warnings(project), *each.warnings))
    return None


def _unrated(result: Evaluation) -> Iterator[str]:
    for tag, load in zip(rig_tables.tags(result.layout), result.loads, strict=True):
        if load.duty and load.duty.usage is None:
            yield f"Exciter {tag} has no ratings. Check its mass and its force capacity."


def originating_search(project: Project) -> PlanResult | None:
    """The search that found the present layout, if one did with the present inputs."""
    plan = project.fresh_result(PLAN)
    found = [plan.best, *(each.evaluation for each in plan.alternatives)] if plan else []
    return plan if any(each.layout == project.rig.layout for each in found) else None


def set_up_blocks(project: Project, result: Evaluation) -> Iterator[ReportItem]:
    yield SetUp("Set-up, seen from the side", rig_drawing(project, result))
    if project.rig.stand.height is None:
        yield Text("No root height is given, so the drawing shows the height needed.", "note")
    if result.layout.fixtures:
        yield replace(rig_tables.fixture_table(result), note="Positions are from the root face.")
    if (exciters := rig_tables.exciter_table(result)).rows:
        yield replace(exciters, title="Exciter settings", note="Forces are amplitudes.")
    yield Facts("Running the test", list(running_figures(project, result)))
    if result.checks:
        yield rig_tables.limit_table(result)


def moment_blocks(
    project: Project, result: Evaluation, draft: ReportDraft, progress: Progress
) -> Iterator[ReportItem]:
    for swing in result.swings:
        yield from moment_charts(swing, result, project.rig.tolerance)
        note = f"Targets: {swing.basis}. " if swing.basis else ""
        if swing.basis and project.rig.match == "mean-corrected":
            note += "Each is corrected to this layout's mean. "
        note += (
            "Mean is the moment due to gravity, R is the minimum moment divided by the maximum, "
            "and Cross is the amplitude about the other axis."
        )
        if any(each.half_range for each in swing.stations):
            note += " Half range includes the other motion's cross moment and the harmonics."
        if any(each.status == "clamped" for each in swing.stations):
            note += " A station in a clamp zone is stiffened, and is not validly tested."
        yield replace(rig_tables.station_table(_without_round_off(swing)), note=note)
    if result.feasible and result.overload is not None:
        try:
            spread = rig_sensitivity(project, progress)
        except SpanwiseError as error:
            draft.warn("Rig", [f"the effect of errors is left out: {error}."])
            return
        if broken := ", ".join(spread.spreads[-1].broken).lower():
            draft.warn("Rig", [f"With the set-up errors, these limits may not be met: {broken}."])
        note = (
            "Shortfall is how far a station falls below its target if the root moment is held as "
            "planned. For the other columns, the amplitude is readjusted to reach every target."
        )
        if project.rig.first_run.readings:
            note += " These figures are the model's, without the first run's measurements."
        yield replace(rig_tables.sensitivity_table(spread), note=note)


def correction_blocks(
    project: Project, draft: ReportDraft, progress: Progress
) -> Iterator[ReportItem]:
    """The first run's measurements, and the change of ballast that follows from them."""
    if not project.rig.first_run.readings:
        return
    try:
        found = correct_ballast(project, progress)
    except SpanwiseError as error:
        draft.warn("First run", [f"the correction is left out: {error}."])
        return
    draft.warn("First run", (w for w in found.warnings if w not in found.after.warnings))
    yield Text(rig_correction.summary(found), "lead")
    if found.after.layout != project.rig.layout:
        draft.warn("First run", ["The layout in this plan is not the corrected one."])
    elif any(found.changes):
        yield Text("The set-up in this plan already includes this change.", "note")
    yield Facts("", rig_correction.figures(found))
    yield rig_correction.change_table(found)
    note = "Run at is the amplitude that each gauge reads when every station reaches its target."
    yield replace(rig_correction.gauge_table(found), note=note)


def _without_round_off(swing: AxisResponse) -> AxisResponse:
    least = 1e-9 * np.abs(swing.amplitude).max()
    stations = (s.replace(cross=s.cross if abs(s.cross) > least else 0.0) for s in swing.stations)
    return swing.replace(stations=tuple(stations))
