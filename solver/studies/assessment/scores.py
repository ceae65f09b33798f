"""Scoring the project's turbines."""

from collections.abc import Mapping

from solver.assessment.results import Assessment, IndicatorValues
from solver.assessment.scoring import score_turbines
from solver.assessment.settings import AssessmentSettings
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.project.slots.assessment import GEARBOX, SIMULATED
from solver.studies.assessment.candidates import stored_indicators

CLOSE_LEAD = 1.0
_CLOSE = "The lead is less than one point, so another seed may change the ranking. Try other seeds."


def assess(project: Project, progress: Progress = SILENT, workers: int | None = None) -> Assessment:
    """Score and rank the project's turbines by a weighted sum of indicators.

    If `assessment.scores` is "simulated", each turbine that has a model is first simulated with
    its gearbox, in controlled operation in the project's wind and sea. A simulation stored in the
    project is reused if its inputs are unchanged; a new one is not stored.

    Parameters
    ----------
    project : Project
        Reads `assessment`: mainly `assessment.turbines`, `assessment.indicators`,
        `assessment.scores` ("entered" or "simulated"), `assessment.weights` ("entered", "network"
        or "tree") and `assessment.winds` ("mean" or "climate"). A simulation also reads `wind`,
        `response`, `offshore.sea` and `seed` and, for the project's own turbine, `blade`,
        `calibration`, `aero`, `turbine`, `offshore` and `gearbox`.
    progress : Progress, optional
        For progress reports and cancellation of the simulation.
    workers : int, optional
        Number of threads, from 1 to 256. The default is one per core, up to 16. It does not
        change the result.

    Returns
    -------
    Assessment
        - `codes`, `names`, `weights`: one entry per indicator;
        - `turbines`: for each, its `name`, `scores` (0 to 100, one per indicator), weighted
          `total` and `grade`. `ranked` has the same items, best first;
        - `upsets`: rank reversals, smallest change first. The turbine `rival` equals the winner if
          the weight of indicator `code` changes from `weight` to `needed`;
        - `summary` (the result in one sentence) and `warnings`.

    Raises
    ------
    InputError
        If there is no turbine, a score is missing, all entered weights are zero, or a turbine
        lacks the data for a simulation.
    SolveError
        If a simulation has no steady operating point or diverges.
    """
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
    own = stored_indicators(project).get(GEARBOX.stamp(project))
    return project.with_result(GEARBOX, own) if own else project


def simulated_turbines(project: Project) -> dict[str, IndicatorValues]:
    """Stored indicators by turbine name. Outdated ones are used if the names are unchanged."""
    held, names = project.result(SIMULATED), [each.name for each in project.assessment.machines]
    if held is None or (project.is_stale(SIMULATED) and list(held.names) != names):
        return {}
    return dict(zip(names, held.turbines, strict=True))


def score(project: Project, *, allow_stale: bool = False) -> Assessment:
    """Score the turbines from the entered scores and the stored simulation results."""
    found = simulated_turbines(project) if _wants_simulation(project) else {}
    if needs_simulation(project) and not (allow_stale and found):
        raise InputError("the turbines have not been simulated with these inputs")
    scored = score_turbines(project.assessment, {name: one.values for name, one in found.items()})
    warnings = [*scored.warnings, *_warnings(project.assessment, found)]
    totals = [turbine.total for turbine in scored.ranked]
    if len(found) > 1 and 0 < totals[0] - totals[1] < CLOSE_LEAD:
        warnings.insert(0, _CLOSE)
    return scored.replace(warnings=tuple(warnings))


def _warnings(settings: AssessmentSettings, found: Mapping[str, IndicatorValues]) -> list[str]:
    """Each warning once, after the names of the turbines that it applies to."""
    names: dict[str, list[str]] = {}
    origins = [(t.name, t.design.warnings) for t in settings.machines if t.design and found]
    for name, texts in origins + [(name, each.warnings) for name, each in found.items()]:
        for warning in texts:
            names.setdefault(warning, []).append(name)
    warnings = [f"{', '.join(dict.fromkeys(who))}: {warning}" for warning, who in names.items()]
    if found and len(found) < len(settings.turbines):
        warnings.append("Simulated and entered scores are being compared; their scales may differ.")
    return warnings


def stored_assessment(project: Project) -> Assessment | None:
    """The assessment, if the project holds all that it needs."""
    try:
        return score(project)
    except InputError:
        return None


def _wants_simulation(project: Project) -> bool:
    return project.assessment.scores == "simulated" and bool(project.assessment.machines)
