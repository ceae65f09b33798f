"""Scoring the project's turbines."""

from solver.assessment.design import Design
from solver.assessment.results import Assessment, Simulated
from solver.assessment.scoring import score_turbines
from solver.assessment.settings import Candidate
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.project.slots.assessment import SIMULATED
from solver.studies.blade import working_blade


def assess(project: Project, progress: Progress = SILENT) -> Assessment:
    """Simulates first if the scores need it and the project holds no fresh simulation."""
    return score(with_simulation(project, progress))


def needs_simulation(project: Project) -> bool:
    return _wants_simulation(project) and project.fresh_result(SIMULATED) is None


def with_simulation(project: Project, progress: Progress = SILENT) -> Project:
    if not needs_simulation(project):
        return project
    from solver.studies.indicators import simulate_turbines  # Loads the compiler.

    return project.with_result(SIMULATED, simulate_turbines(project, progress))


def score(project: Project) -> Assessment:
    """From entered scores and the simulation that the project holds, which must be fresh."""
    if needs_simulation(project):
        raise InputError("the turbines have not been simulated with these inputs")
    held = project.result(SIMULATED) if _wants_simulation(project) else None
    names = [turbine.name for turbine in project.assessment.turbines if turbine.has_machine]
    found = dict(zip(names, (held or Simulated(turbines=())).turbines, strict=False))
    scored = score_turbines(project.assessment, {name: one.values for name, one in found.items()})
    warnings = [f"{name}: {warning}" for name, one in found.items() for warning in one.warnings]
    if found and len(found) < len(scored.turbines):
        warnings.append("Simulated and entered scores are being compared; their scales may differ.")
    return scored.replace(warnings=(*scored.warnings, *warnings))


def held_assessment(project: Project) -> Assessment | None:
    """The assessment, if the project holds all that it needs."""
    try:
        return score(project)
    except InputError:
        return None


def score_table(assessment: Assessment) -> tuple[list[str], list[list[object]]]:
    """Headings and rows: each indicator's weight and scores, then the totals and grades."""
    turbines = assessment.turbines
    rows: list[list[object]] = [
        [f"{code} {name}", float(weight), *(float(turbine.scores[index]) for turbine in turbines)]
        for index, (code, name, weight) in enumerate(
            zip(assessment.codes, assessment.names, assessment.weights, strict=True)
        )
    ]
    rows.append(["Total", float(assessment.weights.sum()), *(each.total for each in turbines)])
    rows.append(["Grade", None, *(turbine.grade for turbine in turbines)])
    return ["Indicator", "Weight", *(turbine.name for turbine in turbines)], rows


def design_of(source: Project) -> Design:
    return Design(
        blade=working_blade(source),
        aero=source.aero,
        turbine=source.turbine,
        offshore=source.offshore,
        gearbox=source.gearbox,
    )


def with_turbine(project: Project, name: str, design: Design | None) -> Project:
    """Add a turbine to the comparison, numbering its name if that is taken."""
    turbines = project.assessment.turbines
    taken = {turbine.name for turbine in turbines}
    names = [name, *(f"{name} ({number})" for number in range(2, len(taken) + 2))]
    added = Candidate(name=next(free for free in names if free not in taken), design=design)
    return project.updated({"assessment.turbines": (*turbines, added)})


def _wants_simulation(project: Project) -> bool:
    settings = project.assessment
    return settings.scores == "simulated" and any(each.has_machine for each in settings.turbines)
