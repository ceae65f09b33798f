"""The test plan of the project's present layout."""

from collections.abc import Iterable, Iterator
from datetime import date

from solver.core.progress import SILENT, Progress
from solver.core.provenance import Provenance
from solver.core.units import grouped
from solver.core.version import VERSION
from solver.presentation.assumptions import assumption_table
from solver.presentation.report import Facts, Points, Report, ReportItem, SignOff, Text
from solver.presentation.rig import text as rig_text
from solver.project.project import Project
from solver.project.slots.fatigue import SIMULATED_LOADS, loads_slot
from solver.project.slots.rig import TRADE_OFF
from solver.rig.layout import directions_of
from solver.rig.results import Evaluation
from solver.studies.report import inputs, results, rig, specimen
from solver.studies.report.draft import ReportDraft

_TESTS = {"flap": "flapwise test", "edge": "edgewise test", "both": "biaxial test"}


def assemble_plan(project: Project, progress: Progress = SILENT) -> Report:
    """The rig is evaluated afresh. If the plan is not valid, every page is marked as a draft."""
    draft, names = ReportDraft(), project.report
    if project.blade is None:
        draft.object("The project has no blade.")
    else:
        draft.add("Blade and calibration", specimen.blade_blocks(project, draft))
    draft.add("Targets and factors", specimen.target_blocks(project, draft))
    progress.report(0.1, "Evaluating the rig")
    result = rig.checked_layout(project, draft) if project.blade else None
    if result:
        draft.add("Set-up", rig.set_up_blocks(project, result))
        draft.add(
            "Test moments", rig.moment_blocks(project, result, draft, progress.part(0.2, 0.6))
        )
        draft.add("First run", rig.correction_blocks(project, draft, progress.part(0.6, 0.7)))
    draft.add("Measurements", specimen.measurement_blocks(project, draft, progress.part(0.7, 0.9)))
    if names.other_results:
        draft.add("Response to wind", results.response_blocks(project, draft))
        draft.add("Reliability", results.reliability_blocks(project, draft))
        draft.add("Assessment", results.assessment_blocks(project, draft))
    inputs.object_to_unconfirmed(project, draft)
    draft.add("Sources", inputs.source_blocks(project))
    draft.add("Warnings and assumptions", _cautions(project, draft))
    draft.add("Reproduction", [Facts("", list(reproduction(project)))])
    subject = f"{project.name}, {_TESTS[project.rig.direction]}"
    return finished(project, draft, "Fatigue test plan", subject, _cover(project, result, draft))


def finished(
    project: Project, draft: ReportDraft, title: str, subject: str, cover: Iterable[ReportItem]
) -> Report:
    names = project.report
    revision = f"revision {names.revision}" if names.revision else ""
    return Report(
        title=title,
        subject=subject,
        lab=names.lab,
        logo=names.logo_bytes,
        reference=", ".join(filter(None, (names.number, revision))),
        provenance=f"Spanwise {VERSION}, seed {project.seed}, inputs {_inputs(project)}",
        objections=draft.objections,
        cover=list(cover),
        sections=draft.sections,
        warnings=draft.warnings,
    )


def _inputs(project: Project) -> str:
    return project.replace(results={}, provenance=Provenance()).fingerprint[:12]


def identification(project: Project) -> Facts:
    names = project.report
    facts = [
        ("Laboratory", names.lab),
        ("Customer", names.customer),
        ("Blade", project.blade.name if project.blade else ""),
        ("Serial number", names.specimen),
        ("Document number", names.number),
        ("Revision", names.revision),
        ("Date of issue", names.date or date.today().isoformat()),
        ("Remarks", names.remarks),
    ]
    return Facts("", [(caption, text) for caption, text in facts if text])


def _cover(project: Project, result: Evaluation | None, draft: ReportDraft) -> Iterator[ReportItem]:
    yield identification(project)
    if result:
        if not draft.objections:
            yield Text(rig_text.summary(result), "lead")
        bases = [(f"{s.direction.capitalize()} targets", s.basis) for s in result.swings if s.basis]
        count = len(draft.cautions)
        cautions = (
            "Warnings",
            f"{count}, listed in section {len(draft.sections) - 1}" if count else "none",
        )
        figures = [
            *bases,
            *rig_text.station_counts(result),
            *rig_text.key_figures(result),
            cautions,
        ]
        yield Facts("Key figures", figures)
    yield sign_off(project)


def sign_off(project: Project) -> SignOff:
    names = project.report
    people = names.prepared_by, names.checked_by, names.approved_by
    return SignOff(list(zip(("Prepared by", "Checked by", "Approved by"), people, strict=True)))


def _cautions(project: Project, draft: ReportDraft) -> Iterator[ReportItem]:
    warnings = draft.cautions
    yield Points("Warnings", warnings) if warnings else Text("There are no warnings.")
    if assumed := inputs.fatigue_assumptions(project):
        yield assumption_table(assumed)
    yield Points("Assumptions of the method", draft.assumptions)


def reproduction(project: Project) -> Iterator[tuple[str, str]]:
    origin = "as entered; not from a search with the present inputs"
    if plan := rig.originating_search(project):
        origin = (
            f"found by the {plan.optimiser} search in {grouped(plan.evaluations)} trials, "
            f"with the {plan.objective} objective and seed {plan.seed}"
        )
    elif (traced := project.fresh_result(TRADE_OFF)) and any(
        each.layout == project.rig.layout for each in traced.plans
    ):
        origin = f"chosen from the trade-off, seed {project.seed}"
    yield "Program", f"Spanwise {VERSION}"
    yield "Seed", str(project.seed)
    slots = [loads_slot(project, each) for each in directions_of(project.rig.direction)]
    if SIMULATED_LOADS in slots and (loads := project.result(SIMULATED_LOADS)):
        yield "Seed of the simulated targets", str(loads.seed)
    yield "Fingerprint of the inputs", _inputs(project)
    yield "Layout", origin
    yield "Command", "spanwise report PROJECT.spanwise --out plan.pdf"
