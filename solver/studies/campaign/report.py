"""One test plan for all the tests of a blade."""

from collections.abc import Iterator
from dataclasses import replace

from solver.core.progress import SILENT, Progress
from solver.presentation import campaign as shown
from solver.presentation.assumptions import assumption_table, remedy, source_table
from solver.presentation.report import Facts, Points, Report, ReportItem, Text
from solver.presentation.rig import text as rig_text
from solver.presentation.table import Table
from solver.project.campaign_record import campaign_assumptions, campaign_sources
from solver.project.project import Project
from solver.studies.campaign.order import Step, steps_of
from solver.studies.campaign.schedule import schedule_campaign
from solver.studies.campaign.static_section import static_blocks
from solver.studies.coverage.report import coverage_blocks
from solver.studies.report import inputs, plan, results, rig, specimen
from solver.studies.report.draft import ReportDraft


def assemble_report(project: Project, progress: Progress = SILENT) -> Report:
    """The campaign's plan; or, if the open fatigue test is the only test, the plan of that."""
    steps = steps_of(project)
    is_single = all(each.kind == "fatigue" and each.project is project for each in steps)
    if is_single or project.blade is None:
        return plan.assemble_plan(project, progress)
    draft, schedule = ReportDraft(), schedule_campaign(project, progress.part(0, 0.2))
    draft.add("Schedule", [*map(draft.object, schedule.conflicts), shown.schedule_table(schedule)])
    draft.add("Blade and calibration", specimen.blade_blocks(project, draft))
    tests = [each for each in steps if each.kind != "repeat"]
    warned: dict[str, list[str]] = {}
    for at, step in enumerate(tests):
        ends = (0.2 + 0.6 * (at + end) / len(tests) for end in (0, 1))
        for warning in _add_test(draft, step, progress.part(*ends)):
            warned.setdefault(warning.partition(": ")[2], []).append(step.title)
    for warning, titles in warned.items():
        draft.warn(", ".join(titles), [warning])
    if any(each.kind == "fatigue" for each in steps):
        draft.add("Coverage round the section", coverage_blocks(project))
    draft.add("Measurements", specimen.measurement_blocks(project, draft, progress.part(0.8, 0.9)))
    if project.report.other_results:
        draft.add("Response to wind", results.response_blocks(project, draft))
        draft.add("Reliability", results.reliability_blocks(project, draft))
        draft.add("Assessment", results.assessment_blocks(project, draft))
    assumed = campaign_assumptions(project)
    if waiting := [each for each in assumed if each.holds_up_plan]:
        notes = " ".join(dict.fromkeys(each.note for each in waiting))
        draft.object(f"A test load depends on an unconfirmed assumption. {notes} {remedy(waiting)}")
    draft.add("Sources", _sources(project, tests))
    cautions: list[ReportItem] = [
        Points("Warnings", draft.cautions) if draft.cautions else Text("There are no warnings."),
        *[assumption_table(assumed)] * bool(assumed),
        Points("Assumptions of the method", list(dict.fromkeys(draft.assumptions))),
    ]
    draft.add("Warnings and assumptions", cautions)
    counted = f"{len(draft.cautions)}, listed in section {len(draft.sections)}"
    general = [each for each in plan.reproduction(project) if each[0] != "Layout"]
    draft.add("Reproduction", [Facts("", general)])
    figures = [*shown.key_figures(schedule), ("Warnings", counted if draft.cautions else "none")]
    cover: list[ReportItem] = [
        plan.identification(project),
        *[Text(shown.summary(schedule), "lead")] * (not draft.objections),
        Facts("Key figures", figures),
        plan.sign_off(project),
    ]
    return plan.finished(project, draft, "Test campaign plan", project.name, cover)


def _add_test(draft: ReportDraft, step: Step, progress: Progress) -> list[str]:
    """Its objections and tables carry its title. Its warnings are returned."""
    own = ReportDraft()
    is_fatigue = step.kind == "fatigue"
    blocks = (
        _fatigue(step.project, own, progress) if is_fatigue else static_blocks(step.project, own)
    )
    draft.add(
        step.title,
        (
            replace(b, title=f"{step.title}: {b.title}") if isinstance(b, Table) else b
            for b in blocks
        ),
    )
    draft.objections += [f"{step.title}: {each}" for each in own.objections]
    draft.assumptions += own.assumptions
    return own.warnings


def _fatigue(project: Project, draft: ReportDraft, progress: Progress) -> Iterator[ReportItem]:
    if result := rig.checked_layout(project, draft):
        yield from rig.set_up_blocks(project, result)
        if not draft.objections:
            yield Text(rig_text.summary(result), "lead")
        yield Facts(
            "Key figures", [*rig_text.station_counts(result), *rig_text.key_figures(result)]
        )
    yield from specimen.target_blocks(project, draft)
    if result:
        yield from rig.moment_blocks(project, result, draft, progress.part(0, 0.8))
        yield from rig.correction_blocks(project, draft, progress.part(0.8, 1))


def _sources(project: Project, tests: list[Step]) -> Iterator[ReportItem]:
    files = campaign_sources(project)
    yield source_table(files) if files else Text("No source file is recorded.")
    rows: dict[tuple[str, str], None] = {}
    for step in [each for each in tests if each.kind == "fatigue"] or tests[:1]:
        for name, origin in inputs.main_origins(step.project):
            if name == "Layout":
                name = f"Layout of {step.title}"
                is_found = step.project.campaign.found == step.project.rig.layout
                origin = "found by the search" if is_found else origin
            rows[name, origin] = None
    for test in project.static.tests:
        if test.targets is not None:
            rows[f"Targets of {test.title}", test.targets.source or "typed"] = None
    yield Table("Origins of the main inputs", ("Input", "Origin"), list(rows))
