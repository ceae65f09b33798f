"""The test plan's sections on the other tabs' results. A stale one is named, never printed."""

from collections.abc import Iterator

from solver.core.units import format_quantity, si_per
from solver.presentation import reliability
from solver.presentation.assessment import score_table
from solver.presentation.extremes import sweep_sentence
from solver.presentation.report import POSITION_AXIS, Chart, ChartCurve, Facts, ReportItem, Text
from solver.presentation.response import channel_row, statistics_table
from solver.presentation.table import Table
from solver.project.project import Kept, Project, Slot
from solver.project.slots.assessment import SIMULATED
from solver.project.slots.offshore import FLOATING
from solver.project.slots.reliability import RELIABILITY
from solver.project.slots.response import SPECTRAL_RESPONSE, TIME_RESPONSE
from solver.project.slots.storm import STORM_SWEEP
from solver.response.results import SpectralResponse, TimeResponse
from solver.studies.assessment.scores import stored_assessment
from solver.studies.report.draft import ReportDraft


def _fresh(project: Project, slot: Slot[Kept], name: str, draft: ReportDraft) -> Kept | None:
    if project.is_stale(slot):
        draft.warn("Left out", [f"{name}, because its inputs have changed since it was computed."])
    result = project.fresh_result(slot)
    draft.warn(name, result.warnings if result else ())
    return result


def response_blocks(project: Project, draft: ReportDraft) -> Iterator[ReportItem]:
    if in_time := _fresh(project, TIME_RESPONSE, "Response in time", draft):
        runs = f"{in_time.runs} run{'s' * (in_time.runs > 1)}"
        yield Text(f"Time-domain response, over {runs}: {_conditions(project, in_time)}.")
        yield statistics_table("Response in time", in_time.channels)
    if spectral := _fresh(project, SPECTRAL_RESPONSE, "Response in frequency", draft):
        yield Text(f"Frequency-domain response: {_conditions(project, spectral)}.")
        rows = [
            channel_row(each, each.mean, each.std, each.extreme)
            for each in spectral.channels.values()
        ]
        yield Table("Response in frequency", ("Channel", "Mean", "Std. dev.", "Extreme"), rows)
    if shown := in_time or spectral:
        moment = shown.moment["out_of_plane"]
        curves = [
            ChartCurve(
                "Min. to max.", shown.position, moment.min / 1e3, "band", 0, moment.max / 1e3
            ),
            ChartCurve("Mean", shown.position, moment.mean / 1e3),
        ]
        yield Chart("Out-of-plane moment under wind load", POSITION_AXIS, "Moment [kN m]", curves)
    if sweep := _fresh(project, STORM_SWEEP, "Storm sweep", draft):
        yield Text(f"Parked in a storm. {sweep_sentence(sweep)}")
    if afloat := _fresh(project, FLOATING, "Floating turbine", draft):
        yield statistics_table("Floating turbine", afloat.channels)


def _conditions(project: Project, result: TimeResponse | SpectralResponse) -> str:
    return (
        f"mean wind {format_quantity(project.wind.speed, 'm/s')}, rotor at "
        f"{format_quantity(result.rotor_speed, 'rpm')}, "
        f"pitch {format_quantity(result.pitch, 'deg')}"
    )


def reliability_blocks(project: Project, draft: ReportDraft) -> Iterator[ReportItem]:
    result = _fresh(project, RELIABILITY, "Reliability", draft)
    if result is None:
        return
    if not result.finished:
        yield Text("The run was stopped early. These results use the samples so far.", "warning")
    yield Text(reliability.summary(result), "lead")
    yield Facts("", reliability.key_figures(result))
    curve, load = result.curve, result.curve.threshold / si_per(result.unit)
    floor = min(curve.probability[curve.probability > 0], default=1.0) / 10
    curves = [
        ChartCurve(
            "95 % interval", load, curve.lower.clip(floor), "band", 0, curve.upper.clip(floor)
        ),
        ChartCurve("Estimate", load, curve.probability.clip(floor)),
    ]
    quantity = f"{result.quantity.capitalize()} [{result.unit}]"
    yield Chart("Probability of exceedance", quantity, "Probability", curves, log_y=True)
    yield Text(reliability.CAVEAT, "note")


def assessment_blocks(project: Project, draft: ReportDraft) -> Iterator[ReportItem]:
    if project.is_stale(SIMULATED):
        _fresh(project, SIMULATED, "Assessment", draft)
    assessment = stored_assessment(project)
    if assessment is None:
        return
    draft.warn("Assessment", assessment.warnings)
    yield Text(assessment.summary, "lead")
    yield score_table(assessment)
