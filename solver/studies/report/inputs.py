"""The test plan's account of its inputs: their files, their origins and what was assumed."""

from collections.abc import Iterator

from solver.core.provenance import is_within
from solver.core.units import format_number
from solver.presentation.assumptions import UNRECORDED, origin_text, remedy, source_table
from solver.presentation.report import ReportItem, Text
from solver.presentation.table import Table
from solver.project.assumptions import Assumption, assumptions_of
from solver.project.project import Project
from solver.project.slots.fatigue import loads_slot
from solver.rig.layout import directions_of
from solver.studies.report.draft import ReportDraft
from solver.studies.report.rig import originating_search

_BLADE = {
    "Blade positions": "blade.position",
    "Mass per length": "blade.mass",
    "Flap stiffness": "blade.flap_stiffness",
    "Edge stiffness": "blade.edge_stiffness",
}
_LAB = {
    "Stand": "rig.stand",
    "Exciters": "rig.exciters",
    "Clamps": "rig.clamps",
    "Ballast plate": "rig.limits.plate",
    "Moments of the first run": "rig.first_run.moments",
}


def fatigue_assumptions(project: Project) -> list[Assumption]:
    """Those that bear on the fatigue test's plan."""
    return [each for each in assumptions_of(project) if not is_within(each.name, "static")]


def object_to_unconfirmed(project: Project, draft: ReportDraft) -> None:
    if waiting := [each for each in fatigue_assumptions(project) if each.holds_up_plan]:
        notes = " ".join(dict.fromkeys(each.note for each in waiting))
        draft.object(
            f"The test load depends on an unconfirmed assumption. {notes} {remedy(waiting)}"
        )


def source_blocks(project: Project) -> Iterator[ReportItem]:
    record = project.provenance
    if any(each.kind == "unrecorded" for each in record.origins.values()):
        yield Text(UNRECORDED)
    if record.sources:
        yield source_table(record.sources)
    else:
        yield Text("No source file is recorded.")
    if rows := list(main_origins(project)):
        yield Table("Origins of the main inputs", ("Input", "Origin"), rows)


def main_origins(project: Project) -> Iterator[tuple[str, str]]:
    def of(name: str) -> str:
        return origin_text(project.origin(name))

    if project.blade is not None:
        yield from ((caption, of(name)) for caption, name in _BLADE.items())
        calibration = project.calibration
        for each in ("flap", "edge"):
            measured = calibration.enabled and getattr(calibration, f"{each}_damping") is not None
            part = "calibration" if measured else "blade"
            yield f"{each.capitalize()} damping", of(f"{part}.{each}_damping")
        if calibration.active:
            yield "Calibration", "measured"
    for direction in directions_of(project.rig.direction):
        if table := project.targets.given(direction):
            path, title = f"targets.{direction}", direction.capitalize()
            counted = loads_slot(project, direction) is not None
            yield f"{title} target moments", table.source if counted else of(f"{path}.amplitude")
            if f"{path}:direction" in project.provenance.origins:
                yield f"Direction of the {direction} targets", of(f"{path}:direction")
            yield f"{title} N = {format_number(table.cycles)}", of(f"{path}.cycles")
            yield f"{title} m = {table.exponent:g}", of(f"{path}.exponent")
    for caption, name in _LAB.items():
        if project.origin(name).file:
            yield caption, of(name)
    if project.rig.layout.fixtures:
        searched = originating_search(project) is not None
        origin = "found by the search" if searched else of("rig.layout.fixtures")
        run = project.rig.first_run
        if not searched and run.readings and run.ran and run.ran.layout != project.rig.layout:
            origin = "changed after the first run"
        yield "Layout", origin
