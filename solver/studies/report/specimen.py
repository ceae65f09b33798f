"""The test plan's sections on the blade, its targets and what was measured on it."""

from collections.abc import Iterator

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.calibration_check import CalibrationCheck
from solver.blade.modes import Direction
from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.core.units import format_number, format_quantity
from solver.fatigue.targets import TargetTable
from solver.presentation.measurements.gauges import calibration_list
from solver.presentation.measurements.modal_test import identified_mode_table, modal_test_source
from solver.presentation.measurements.running_test import tracking_summary, tracking_table
from solver.presentation.report import Chart, ChartCurve, Facts, ReportItem, Text
from solver.presentation.table import Table
from solver.presentation.targets import bin_table, factor_text, stale_text, target_table
from solver.project.assumptions import is_placeholder
from solver.project.project import Project
from solver.project.slots.fatigue import loads_slot
from solver.rig.layout import directions_of
from solver.studies.blade.calibration import check_calibration
from solver.studies.blade.working import working_blade
from solver.studies.report.draft import ReportDraft
from solver.studies.rig import targets


def blade_blocks(project: Project, draft: ReportDraft) -> Iterator[ReportItem]:
    blade, check = working_blade(project), check_calibration(project)
    draft.warn("Calibration", check.warnings)
    damping = (
        f"{format_quantity(getattr(blade, f'{d}_damping'), '%', 3)} in {d}" for d in DIRECTIONS
    )
    facts = [
        ("Blade", blade.name),
        ("Section data", f"{blade.position.size} sections; {blade.source or 'source not stated'}"),
        ("Length", format_quantity(blade.length, "m")),
        ("Structural damping", ", ".join(damping)),
    ]
    facts += [
        (
            f"Factor on the {column.replace('_', ' ')}",
            f"{factor[0]:.4f} at the root, {factor[-1]:.4f} at the tip",
        )
        for column, factor in check.factors.items()
    ]
    if check.root_stiffness is not None:
        facts.append(("Root stiffness", format_quantity(check.root_stiffness, "MN m/rad", 3)))
    yield Facts("", facts + [("Notes on the data", project.notes)] * bool(project.notes))
    yield _calibration_table(project, check)


def _calibration_table(project: Project, check: CalibrationCheck) -> Table:
    headings = ("Quantity", "Measured", "Table as given", "Difference [%]", "Model in use")
    rows = [
        [
            f"{row.label} [{row.unit}]",
            row.measured,
            row.given,
            row.difference and round(100 * row.difference, 2),
            row.in_use,
        ]
        for row in check.rows
    ]
    if project.calibration.active:
        note = "The model is scaled by smooth factors to match the measurements."
    else:
        note = "The model is not calibrated: it is the section table as given."
    medium = "air" if project.calibration.in_air else "vacuum"
    note += f" Frequencies are of the bare blade in {medium}."
    if all(row.measured is None for row in check.rows):
        return Table("Calibration", headings[::4], [row[::4] for row in rows], note)
    return Table("Calibration", headings, rows, note)


def target_blocks(project: Project, draft: ReportDraft) -> Iterator[ReportItem]:
    draft.assumptions.append(
        "Damage is Miner's sum on one straight S-N line, in bending moment. Cycles are counted to "
        "ASTM E1049, with the residue as half cycles."
    )
    if project.targets.factors.enabled:
        draft.assumptions.append(
            "The test load factors are the laboratory's choice, and apply to the amplitude. No "
            "compliance with a standard is claimed."
        )
    for direction in directions_of(project.rig.direction):
        given, test = project.targets.given(direction), project.targets.for_test(direction)
        if given is None or test is None:
            yield draft.object(f"There are no {direction} targets.")
            continue
        if targets.targets_are_stale(project, direction):
            yield draft.object(stale_text(direction))
        draft.warn("Targets", targets.target_warnings(project, direction))
        if is_placeholder(given.source):
            draft.warn("Targets", [f"The {direction} targets are placeholders, not design loads."])
        yield Facts(f"Basis of the {direction} targets", _basis(project, direction, test))
        yield _with_strengths(project, direction, target_table(direction, given, test))
    if project.rig.direction == "both":
        yield Text(
            "Flap and edge run for the same time, so the station tables give these targets "
            "converted to the cycles that each direction then runs.",
            "note",
        )
    slots = (loads_slot(project, each) for each in directions_of(project.rig.direction))
    for slot in dict.fromkeys(filter(None, slots)):
        if loads := project.fresh_result(slot):
            yield bin_table(loads)


def _basis(project: Project, direction: Direction, test: TargetTable) -> list[tuple[str, str]]:
    goodman, cycles = project.targets.goodman, format_number(test.cycles)
    correction = "none"
    if project.rig.match == "mean-corrected":
        correction = (
            f"shifted Goodman, to this layout's gravity mean; factors {goodman.mean_factor:g} on "
            f"the mean and {goodman.amplitude_factor:g} on the amplitude"
        )

    def marked(name: str, text: str) -> str:
        origin = project.origin(f"targets.{direction}.{name}")
        if not (origin.is_assumed and origin.note):
            return text
        return f"{text} (assumed{', confirmed' * origin.confirmed})"

    return [
        ("Source", test.source or "not stated"),
        ("Test cycles N", cycles if project.targets.cycles else marked("cycles", cycles)),
        ("S-N slope m", marked("exponent", f"{test.exponent:g}")),
        ("Test load factors", factor_text(project, test)),
        ("Mean correction", correction),
    ]


def _with_strengths(project: Project, direction: Direction, table: Table) -> Table:
    if project.rig.match != "mean-corrected":
        return table
    try:
        correction = project.targets.mean_correction(direction)
    except SpanwiseError:
        return table  # The set-up fails for the same reason, and says so.
    if correction is not None:
        for side, strength in zip("+−", correction.diagram[:2], strict=True):
            table = table.with_column(f"Strength {side} [kN m]", np.divide(strength, 1e3).tolist())
    return table


def measurement_blocks(
    project: Project, draft: ReportDraft, progress: Progress
) -> Iterator[ReportItem]:
    measured = project.measurements
    for held, part in (
        (measured.ring_log, _modal_test),
        (measured.gauges, _gauges),
        (measured.logs, _logs),
    ):
        try:
            yield from part(project, draft, progress) if held else ()
        except SpanwiseError as error:
            draft.warn("Measurements", [f"a part is left out: {error}."])


def _modal_test(project: Project, draft: ReportDraft, progress: Progress) -> Iterator[ReportItem]:
    from solver.studies.measurements.modal_test import (
        identify_modes,  # Most plans hold no such log.
    )

    result, log = identify_modes(project, progress), project.measurements.ring_log
    draft.warn("Measured modes", result.warnings)
    if log and result.modes:
        yield Text(modal_test_source(result, log))
        yield identified_mode_table(result)
        near = result.frequency <= 2.5 * result.modes[-1].frequency
        curve = ChartCurve("", result.frequency[near], result.spectrum[near])
        amplitude = f"Amplitude [{log.unit}]" if log.unit else "Amplitude"
        yield Chart("Measured spectrum", "Frequency [Hz]", amplitude, [curve], log_y=True)


def _gauges(project: Project, draft: ReportDraft, _: Progress) -> Iterator[ReportItem]:
    draft.warn("Gauges", [w for pull in project.measurements.current_pulls for w in pull.warnings])
    yield calibration_list(project.measurements.calibrations)


def _logs(project: Project, draft: ReportDraft, _: Progress) -> Iterator[ReportItem]:
    from solver.studies.measurements.running_test import track_test

    tracking = track_test(project)
    draft.warn("Test logs", tracking.warnings)
    yield Text(tracking_summary(tracking), "lead")
    yield tracking_table(tracking)
