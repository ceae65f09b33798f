"""The progress report and the final as-run report of a fatigue test."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from solver.core.fields import setting_of
from solver.core.model import fingerprint
from solver.core.provenance import is_within
from solver.core.units import duration_text, format_number, format_quantity, si_per
from solver.core.version import VERSION
from solver.fatigue.running.settings import StopLimits
from solver.fatigue.running.tracking import Tracking
from solver.fatigue.running.trends import Trend
from solver.presentation.assumptions import assumption_table, origin_text, remedy, source_table
from solver.presentation.measurements import running_test as words
from solver.presentation.measurements.gauges import gauge_table
from solver.presentation.measurements.running_charts import (
    cycle_axis,
    history_table,
    shows_target,
    stations_of,
    trend_charts,
)
from solver.presentation.measurements.running_warnings import (
    SIMULATED,
    broken_text,
    loss_text,
    share,
)
from solver.presentation.report import (
    POSITION_AXIS,
    Chart,
    ChartCurve,
    Facts,
    Points,
    Report,
    ReportItem,
    SignOff,
    Text,
)
from solver.presentation.table import Cell, Table
from solver.project.assumptions import Assumption, assumptions_of
from solver.project.project import Project
from solver.studies.measurements.log_gauges import AS_MOMENT
from solver.studies.measurements.running_test import track_test
from solver.studies.report.draft import ReportDraft

_METHOD = (
    "Damage is Miner's sum of the rainflow cycles on a straight S-N line, over that of the target. "
    "Targets are linear between their stations. Nothing is known between or beyond the gauges.",
    "Moments are filtered before they are counted: the drive and its harmonics pass unchanged, "
    "while noise, hum and the mean are removed. The logged mean is not used.",
    "No damage is credited for time that was not logged, or for a gauge while it had failed.",
    "Stiffness at a gauge is judged against the other gauges, on the assumption that most of them "
    "are unchanged. That of the whole blade is the square of the frequency over its reference, on "
    "the assumption that the rig is unchanged.",
)
_LIMIT_COLOUR, _LEVEL_COLOUR = 3, 7


@dataclass(frozen=True)
class _RunReport(Report):
    """A spreadsheet holds the numbers of the curves too."""

    histories: Sequence[Table] = ()

    def tables(self) -> Iterator[Table]:
        yield from super().tables()
        yield from self.histories


def assemble_run_report(project: Project, final: bool) -> Report:
    """A final report leaves out the forecast, and is signed off."""
    tracking, draft, names = track_test(project), ReportDraft(), project.report
    assumed = _assumptions(project, tracking)
    if tracking.simulated:
        draft.object(SIMULATED)
    if waiting := [each for each in assumed if each.holds_up_plan]:
        notes = " ".join(dict.fromkeys(each.note for each in waiting))
        draft.object(f"The targets rest on what has only been assumed. {notes} {remedy(waiting)}")
    warnings = [each for each in tracking.warnings if each not in draft.objections]
    draft.add("Cycles and damage", _damage_blocks(tracking, final))
    draft.add("Course of the test", _course_blocks(tracking, final))
    draft.add("Stop limits and stiffness", _limit_blocks(tracking))
    draft.add(
        "Events", [words.event_table(tracking) if tracking.events else Text("There were none.")]
    )
    draft.add("What was left out", _left_out_blocks(project, tracking))
    draft.add("Gauges", _gauge_blocks(tracking))
    draft.add("Sources", _source_blocks(project, tracking))
    draft.add("Warnings and assumptions", _cautions(warnings, assumed))
    tested = " and ".join(f"{trend.direction}wise" for trend in tracking.trends)
    inputs = fingerprint(project.measurements, project.targets)[:12]
    return _RunReport(
        title="Fatigue test: as-run report" if final else "Fatigue test: progress report",
        subject=f"{project.name}, {tested} test",
        lab=names.lab,
        logo=names.logo_bytes,
        reference=", ".join(
            filter(None, (names.number, names.revision and f"revision {names.revision}"))
        ),
        provenance=f"Spanwise {VERSION}, measurements and targets {inputs}",
        objections=draft.objections,
        cover=list(_cover(project, tracking, final, len(warnings))),
        sections=draft.sections,
        warnings=warnings,
        histories=[history_table(tracking, trend) for trend in tracking.trends],
        draft_status="SIMULATED: NOT A TEST RECORD" if tracking.simulated else "DRAFT",
    )


def _assumptions(project: Project, tracking: Tracking) -> list[Assumption]:
    tested = {trend.direction for trend in tracking.trends}
    others = [f"targets.{each}" for each in ("flap", "edge") if each not in tested]
    # Whether an assumption sets the load follows from the rig's direction.
    axes = "both" if len(tested) > 1 else tracking.trends[0].direction
    return [
        each
        for each in assumptions_of(project.updated({"rig.direction": axes}))
        if any(is_within(each.name, part) for part in ("targets", "measurements"))
        and not any(is_within(each.name, other) for other in others)
    ]


def _outcome(tracking: Tracking) -> str:
    if words.is_complete(tracking):
        return words.forecast_text(tracking)
    short = [each for each in tracking.stations if not each.has_reached]
    least = min(short, key=lambda each: each.damage - each.overstated)
    return (
        f"The target damage has not been reached at {len(short)} of {len(tracking.stations)} "
        f"gauges. The {least.direction} gauge at {least.position:g} m has the least, "
        f"{share(least.damage - least.overstated, 3)}."
    )


def _cover(
    project: Project, tracking: Tracking, final: bool, warnings: int
) -> Iterator[ReportItem]:
    names, period = project.report, tracking.period
    facts = [
        ("Laboratory", names.lab),
        ("Customer", names.customer),
        ("Blade", project.blade.name if project.blade else ""),
        ("Serial number", names.specimen),
        ("Document number", names.number),
        ("Revision", names.revision),
        ("Date of issue", date.today().isoformat()),
        ("Logged", period and " to ".join(words.date_text(each) or "?" for each in period)),
    ]
    yield Facts("", [(caption, text) for caption, text in facts if text])
    forecast = f"{words.forecast_text(tracking)} {words.end_text(tracking)}".strip()
    stop = [words.tracking_summary(tracking)] * bool(tracking.broken or tracking.unchecked)
    yield Text(" ".join([_outcome(tracking), *stop] if final else [*stop, forecast]), "lead")
    assumed = _assumptions(project, tracking)
    alarms = [each.note for each in assumed if each.name.endswith(":placeholder")]
    alarms += [*map(broken_text, tracking.broken[1:]), *map(loss_text, tracking.losses)]
    if alarms:
        yield Text(" ".join(alarms[:4]), "warning")
    damage = [each.damage for each in tracking.stations]
    figures = [("Targets", tracking.basis), ("Running time", duration_text(tracking.running))]
    for trend in tracking.trends:
        name = trend.direction.capitalize()
        figures.append((f"{name} cycles", format_number(round(trend.cycles.max()))))
        if (now := trend.present(trend.frequency)) and (first := trend.reference_frequency):
            figures.append(
                (f"{name} frequency", f"{first:.4f} Hz as reference, {now:.4f} Hz latest")
            )
    figures.append(("Damage / target", f"{share(min(damage), 3)} to {share(max(damage), 3)}"))
    figures.append(("Warnings", f"{warnings}, listed in the last section" if warnings else "none"))
    yield Facts("Key figures", figures)
    people = names.prepared_by, names.checked_by, names.approved_by
    roles = list(zip(("Prepared by", "Checked by", "Approved by"), people, strict=True))
    yield SignOff(roles if final else roles[:1])


def _damage_blocks(tracking: Tracking, final: bool) -> Iterator[ReportItem]:
    yield words.as_run_table(tracking) if final else words.tracking_table(tracking)
    span = [extreme(each.position for each in tracking.stations) for extreme in (min, max)]
    curves = [ChartCurve("Target", span, [100, 100], "dash", _LEVEL_COLOUR)] * shows_target(
        tracking
    )
    for colour, trend in enumerate(tracking.trends):
        damage = [100 * each.damage for each in stations_of(tracking, trend)]
        curves.append(
            ChartCurve(trend.direction.capitalize(), trend.positions, damage, "line", colour)
        )
        curves.append(ChartCurve("", trend.positions, damage, "points", colour))
    yield Chart("Damage along the blade", POSITION_AXIS, "Of the target [%]", curves)


def _course_blocks(tracking: Tracking, final: bool) -> Iterator[ReportItem]:
    for trend in tracking.trends:
        if trend.cycles.max():
            yield from _charts(tracking, trend, final)


def _charts(tracking: Tracking, trend: Trend, final: bool) -> Iterator[Chart]:
    axis, scale = cycle_axis(trend)
    for chart in trend_charts(tracking, trend):
        per, shown = (
            si_per(chart.unit),
            [c for c in chart.curves if not (final and c.name == "Forecast")],
        )
        curves = [
            ChartCurve(
                c.name,
                c.cycles / scale,
                c.values / per,
                "line" if c.style == "solid" else "dash",
                c.colour,
            )
            for c in shown
            if np.isfinite(c.values).any()
        ]
        if curves:
            ends = [0, max(c.cycles.max() for c in shown) / scale]
            curves += [
                ChartCurve(
                    name,
                    ends,
                    [level / per] * 2,
                    "dash",
                    _LIMIT_COLOUR if "Stop" in name else _LEVEL_COLOUR,
                )
                for name, level in chart.levels.items()
            ]
            low, high = np.nanmin(values := np.hstack([c.y for c in curves])), np.nanmax(values)
            if low > 0:  # An empty band keeps a steady curve from filling the chart with its noise.
                curves.append(
                    ChartCurve("", [0, 0], [0.995 * low] * 2, "band", 0, [1.005 * high] * 2)
                )
            title = f"{trend.direction.capitalize()} {chart.title.lower()} against cycles"
            yield Chart(title, axis, f"{chart.quantity} [{chart.unit}]", curves)


def _limit_blocks(tracking: Tracking) -> Iterator[ReportItem]:
    broken, pairs = {each.name for each in tracking.broken}, []
    for name, info in StopLimits.model_fields.items():
        value, shown = getattr(tracking.limits, name), setting_of(info)
        assert shown is not None
        text = "no limit" if value is None else format_quantity(value, shown.unit)
        if value is not None and not shown.advanced:
            text += ", broken" if name in broken else ", kept"
        pairs += [(shown.label, text)] * (value != 0)
    yield Facts("Stop limits", pairs)
    if findings := [*map(broken_text, tracking.broken), *map(loss_text, tracking.losses)]:
        yield Points("Findings", findings)
    else:
        yield Text(
            f"No loss of stiffness of {share(tracking.limits.flagged_loss)} was found.", "note"
        )


def _left_out_blocks(project: Project, tracking: Tracking) -> Iterator[ReportItem]:
    rows: list[list[Cell]] = [[*row] for row in words.left_out_rows(tracking)]
    rows += [[each.file.name, "", each.reason] for each in project.measurements.left_out]
    if rows:
        yield Table("Left out of the damage", ("What", "How much", "Why"), rows)
    else:
        yield Text("Nothing was left out, apart from the noise that the filter removes.")
    if notes := list(dict.fromkeys(note for log in tracking.logs for note in log.warnings)):
        yield Table("Notes on the files", ("Note",), [[note] for note in notes])


def _gauge_blocks(tracking: Tracking) -> Iterator[ReportItem]:
    yield words.condition_table(tracking)
    used = dict.fromkeys(each.gauge for log in tracking.logs for each in log.counts)
    gauges = sorted(used, key=lambda gauge: gauge.place)
    if calibrated := [gauge for gauge in gauges if gauge.source != AS_MOMENT]:
        yield gauge_table(calibrated)
    if names := [f'"{gauge.channels[0]}"' for gauge in gauges if gauge.source == AS_MOMENT]:
        logged = ", ".join(dict.fromkeys(names))
        yield Text(
            f"These channels were logged as moments, on the logger's calibration: {logged}.", "note"
        )


def _source_blocks(project: Project, tracking: Tracking) -> Iterator[ReportItem]:
    origins = [
        (
            f"{each.direction.capitalize()} targets",
            origin_text(project.origin(f"targets.{each.direction}")),
        )
        for each in tracking.trends
    ]
    yield Facts("", origins)
    rows: list[list[Cell]] = [
        [
            log.name,
            *(words.date_text(t) if log.dated else None for t in (log.start, log.end)),
            log.running / 3600,
        ]
        for log in tracking.logs
    ]
    yield Table("Logs", ("Log", "From", "Until", "Running [h]"), rows)
    files = {file.path: file for log in tracking.logs for file in log.files}.values()
    if files:
        sums = [
            [file.name, file.checksum or "not taken: it was still being written"] for file in files
        ]
        yield Table("Log files", ("File", "SHA-256"), sums)
    listed = {file.checksum for file in files}
    if others := [each for each in project.provenance.sources if each.checksum not in listed]:
        yield source_table(others)


def _cautions(warnings: list[str], assumed: list[Assumption]) -> Iterator[ReportItem]:
    yield Points("Warnings", warnings) if warnings else Text("There are no warnings.")
    if assumed:
        table = assumption_table(assumed)
        yield Table(table.title, table.headings, table.rows, marked=table.marked)
    yield Points("Assumptions of the method", _METHOD)
