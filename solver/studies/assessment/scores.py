"""Scoring the project's turbines."""

from collections.abc import Mapping, Sequence

from solver.assessment.design import Design
from solver.assessment.results import Assessment, Indicators
from solver.assessment.scoring import score_turbines
from solver.assessment.settings import UNNAMED, AssessmentSettings, Candidate
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.project.slots.assessment import GEARBOX, SIMULATED
from solver.response.settings import Operation
from solver.studies.blade.modes import working_blade

CLOSE_LEAD = 1.0
_CLOSE = "The lead is under a point, which another wind and sea can overturn: try other seeds."


def assess(project: Project, progress: Progress = SILENT, workers: int | None = None) -> Assessment:
    """Simulates first if the scores need it and the project holds no fresh simulation."""
    return score(with_simulation(project, progress, workers))


def needs_simulation(project: Project) -> bool:
    return _wants_simulation(project) and project.fresh_result(SIMULATED) is None


def with_simulation(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> Project:
    if not needs_simulation(project):
        return project
    from solver.studies.assessment.indicators import simulate_turbines  # Loads the compiler.

    project = project.with_result(SIMULATED, simulate_turbines(project, progress, workers))
    own = held_indicators(project).get(GEARBOX.stamp(project))
    return project.with_result(GEARBOX, own) if own else project


def held_indicators(project: Project) -> dict[str, Indicators]:
    """Every machine's kept indicators, by the fingerprint of their inputs."""
    simulated, own = project.result(SIMULATED), project.result(GEARBOX)
    return {each.inputs: each for each in (own, *(simulated.turbines if simulated else ())) if each}


def simulated_turbines(project: Project) -> dict[str, Indicators]:
    """The kept simulation by turbine. A stale one counts while the turbines are the same ones."""
    held, names = project.result(SIMULATED), [each.name for each in project.assessment.machines]
    if held is None or (project.is_stale(SIMULATED) and list(held.names) != names):
        return {}
    return dict(zip(names, held.turbines, strict=True))


def score(project: Project, *, allow_stale: bool = False) -> Assessment:
    """From entered scores and the simulation that the project holds."""
    found = simulated_turbines(project) if _wants_simulation(project) else {}
    if needs_simulation(project) and not (allow_stale and found):
        raise InputError("the turbines have not been simulated with these inputs")
    scored = score_turbines(project.assessment, {name: one.values for name, one in found.items()})
    warnings = [*scored.warnings, *_warnings(project.assessment, found)]
    totals = [turbine.total for turbine in scored.ranked]
    if len(found) > 1 and 0 < totals[0] - totals[1] < CLOSE_LEAD:
        warnings.insert(0, _CLOSE)
    return scored.replace(warnings=tuple(warnings))


def _warnings(settings: AssessmentSettings, found: Mapping[str, Indicators]) -> list[str]:
    """Each once, after the names of the turbines that it applies to."""
    names: dict[str, list[str]] = {}
    origins = [(t.name, t.design.warnings) for t in settings.machines if t.design and found]
    for name, texts in origins + [(name, each.warnings) for name, each in found.items()]:
        for warning in texts:
            names.setdefault(warning, []).append(name)
    warnings = [f"{', '.join(dict.fromkeys(who))}: {warning}" for warning, who in names.items()]
    if found and len(found) < len(settings.turbines):
        warnings.append("Simulated and entered scores are being compared; their scales may differ.")
    return warnings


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


def design_of(source: Project, warnings: Sequence[str] = ()) -> Design:
    return Design(
        blade=working_blade(source),
        aero=source.aero,
        turbine=source.turbine,
        offshore=source.offshore,
        gearbox=source.gearbox,
        warnings=tuple(warnings),
    )


def project_of(turbine: Candidate, project: Project) -> Project:
    """A turbine's machine, in the project's wind and sea."""
    if (design := turbine.design) is None:
        return project
    # The depth goes with the moorings that were laid for it.
    sea = project.offshore.sea.replace(depth=design.offshore.sea.depth)
    return Project(
        name=turbine.name,
        notes=" ".join(design.warnings),
        seed=project.seed,
        wind=project.wind,
        operation=Operation(mode="controlled"),
        response=project.response,
        assessment=AssessmentSettings(winds=project.assessment.winds),
        blade=design.blade,
        aero=design.aero,
        turbine=design.turbine,
        offshore=design.offshore.replace(sea=sea),
        gearbox=design.gearbox,
    )


def with_turbine(project: Project, name: str, design: Design | None) -> Project:
    """Add a turbine, numbering its name if that is taken. A machine calls for simulated scores."""
    settings = project.assessment
    turbines = list(settings.turbines)
    if [turbine.name for turbine in turbines] == [UNNAMED] and project.name != Project().name:
        turbines[0] = turbines[0].replace(name=project.name)
    taken = {turbine.name for turbine in turbines}
    names = [name, *(f"{name} ({number})" for number in range(2, len(taken) + 2))]
    added = Candidate(name=next(free for free in names if free not in taken), design=design)
    scores = settings.scores if design is None else "simulated"
    return project.replace(assessment=settings.replace(turbines=(*turbines, added), scores=scores))


def _wants_simulation(project: Project) -> bool:
    return project.assessment.scores == "simulated" and bool(project.assessment.machines)
