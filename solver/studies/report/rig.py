"""The test plan's sections on the rig: its set-up, and the moments that it gives."""

from collections.abc import Iterator

import numpy as np

from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.core.units import format_number, format_quantity
from solver.presentation import rig_tables as tables
from solver.presentation import rig_text as wording
from solver.presentation.report import Block, Chart, Curve, Facts, SetUp, Text
from solver.presentation.table import Table
from solver.project.project import Project
from solver.project.slots.rig import PLAN
from solver.rig.results import Evaluation, PlanResult, Swing
from solver.studies.report.draft import Draft
from solver.studies.rig.evaluate import evaluate_rig, rig_drawing, rig_sensitivity

_ALONG = "Position from the root [m]"
_SHORT = 1e-4


def _table(table: tables.Table, note: str = "") -> Table:
    return Table(table.title, table.headings, table.rows, note, table.marked)


def judged_layout(project: Project, draft: Draft) -> Evaluation | None:
    """Evaluate the project's layout, and note every reason why the plan is not valid."""
    try:
        result = evaluate_rig(project)
    except SpanwiseError as error:
        draft.object(f"The layout cannot be evaluated: {error}.")
        return None
    if not any(fixture.drives for fixture in result.layout.fixtures):
        draft.object("The layout has no exciter, so the results are for free vibration only.")
        if result.overload is None and not result.layout.fixtures:
            return None
    draft.objections += wording.breaches(result, project.rig.limits.forbidden)
    for swing in result.swings:
        if result.legal and (swing.shortfall or 0) > _SHORT:
            short = wording.percent(swing.shortfall or 0)
            draft.object(f"The {swing.direction} test falls up to {short} short of its target.")
    if (result.overload or 0) > project.rig.tolerance + _SHORT:
        worst, allowed = map(wording.percent, (result.overload or 0, project.rig.tolerance))
        draft.warn("Rig", [f"The overload reaches {worst}, above the tolerance of {allowed}."])
    draft.warn("Rig", result.warnings)
    draft.warn("Rig", _unrated(result))
    if plan := search_behind(project):
        draft.warn("Search", (each for each in plan.warnings if each not in plan.best.warnings))
    draft.assumptions += wording.assumptions(project.rig)
    return result


def _unrated(result: Evaluation) -> Iterator[str]:
    for tag, load in zip(tables.tags(result.layout), result.loads, strict=True):
        if load.duty and load.duty.usage is None:
            yield f"Exciter {tag} has no ratings. Check its mass and its force capacity."


def search_behind(project: Project) -> PlanResult | None:
    """The search that found the present layout, if one did with the present inputs."""
    plan = project.fresh_result(PLAN)
    found = [plan.best, *(each.evaluation for each in plan.alternatives)] if plan else []
    return plan if any(each.layout == project.rig.layout for each in found) else None


def coverage(result: Evaluation) -> Iterator[tuple[str, str]]:
    """How many of the target's stations count as tested."""
    for swing in result.swings:
        states: list[str] = [each.status for each in swing.stations if each.target is not None]
        parts = [f"{states.count('tested')} of {len(states)} count as tested"]
        for state, place in (("clamped", "in clamp zones"), ("outside", "outside the tested span")):
            parts += [f"{states.count(state)} {place}"] * (state in states)
        if states:
            yield f"{swing.direction.capitalize()} stations", "; ".join(parts)


def set_up_blocks(project: Project, result: Evaluation) -> Iterator[Block]:
    yield SetUp("Set-up, seen from the side", rig_drawing(project, result))
    if project.rig.stand.height is None:
        yield Text("No root height is given, so the drawing shows the height needed.", "note")
    if result.layout.fixtures:
        yield _table(tables.fixture_table(result), "Positions are from the root face.")
    if (exciters := tables.exciter_table(result)).rows:
        yield _table(exciters._replace(title="Exciter settings"), "Forces are amplitudes.")
    yield Facts("Running the test", list(_running(project, result)))
    if result.checks:
        yield _table(tables.limit_table(result))


def _running(project: Project, result: Evaluation) -> Iterator[tuple[str, str]]:
    for swing in result.swings:
        name = swing.direction.capitalize()
        yield f"{name} frequency", f"{swing.frequency:.4f} Hz"
        yield f"{name} tip amplitude", f"± {swing.tip_amplitude:.3f} m"
        shares = (100 * swing.structural_damping, 100 * swing.air_damping)
        yield (
            f"{name} damping",
            "{:.2f} % from the structure, {:.2f} % from the air".format(*shares),
        )
        if swing.cycles:
            yield f"{name} cycles", format_number(round(swing.cycles))
    if result.duration is not None:
        running = f"running {project.rig.availability * 100:.4g} % of each day"
        yield "Duration", f"{format_quantity(result.duration, 'days', 3)}, {running}"
    if result.energy is not None:
        yield "Energy", format_quantity(result.energy, "MWh", 3)
    if result.layout.cut is not None:
        yield "Tip cut at", f"{result.layout.cut:.2f} m"
    yield "Tip sag", f"{result.envelope.sag:.2f} m"
    yield wording.key_figures(result)[-1]


def moment_blocks(
    project: Project, result: Evaluation, draft: Draft, progress: Progress
) -> Iterator[Block]:
    for swing in result.swings:
        yield from _charts(swing, result, project.rig.tolerance)
        note = f"Targets: {swing.basis}. " if swing.basis else ""
        if swing.basis and project.rig.match == "mean-corrected":
            note += "Each is corrected to this layout's mean. "
        note += (
            "Mean is the moment due to gravity, R is the minimum moment divided by the maximum, "
            "and Cross is the amplitude about the other axis."
        )
        yield _table(tables.station_table(_without_round_off(swing)), note)
    if result.legal and result.overload is not None:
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
        yield _table(tables.sensitivity_table(spread), note)


def _without_round_off(swing: Swing) -> Swing:
    least = 1e-9 * np.abs(swing.amplitude).max()
    stations = (s.replace(cross=s.cross if abs(s.cross) > least else 0.0) for s in swing.stations)
    return swing.replace(stations=tuple(stations))


def _charts(swing: Swing, result: Evaluation, tolerance: float) -> Iterator[Chart]:
    name = swing.direction.capitalize()
    aimed = [each for each in swing.stations if each.target is not None]
    places, targets = np.reshape([(s.position, s.target) for s in aimed], (-1, 2)).T
    curves = [
        Curve("Test amplitude", result.position, swing.amplitude / 1e3),
        Curve("Gravity mean", result.position, swing.mean / 1e3, "dash", 7),
    ]
    curves += [Curve("Target amplitude", places, targets / 1e3, "points", 3)] * bool(aimed)
    yield Chart(f"{name} moment along the blade", _ALONG, "Moment [kN m]", curves)
    judged = [each for each in aimed if each.ratio is not None and each.status != "outside"]
    if judged:
        x, error = np.transpose([(each.position, 100 * ((each.ratio or 0) - 1)) for each in judged])
        band = Curve("Tolerance", x[[0, -1]], [0, 0], "band", 2, [100 * tolerance] * 2)
        curves = [band, Curve("Test / target − 1", x, error)]
        for status, caption, colour in (("tested", "Tested", 0), ("clamped", "In a clamp zone", 7)):
            if at := [index for index, each in enumerate(judged) if each.status == status]:
                curves.append(Curve(caption, x[at], error[at], "points", colour))
        yield Chart(f"{name} error at the stations", _ALONG, "Error [%]", curves)
