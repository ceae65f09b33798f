"""`spanwise assess`"""

from argparse import ArgumentParser

from solver.assessment.ism import structure
from solver.assessment.judgements import GROUPS, priorities
from solver.assessment.results import Assessment, IndicatorValues
from solver.assessment.settings import AssessmentSettings
from solver.cli.flags.overrides import override
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.indicator_flags import (
    add_condition_flags,
    condition_project,
    gearbox_data,
)
from solver.presentation.assessment import indicator_table, level_table, score_table
from solver.project.project import Project
from solver.project.slots.assessment import SIMULATED
from solver.studies.assessment.candidates import design_of, with_turbine
from solver.studies.assessment.scores import score, simulated_turbines, with_simulation
from solver.studies.sources import open_source


def add_flags(parser: ArgumentParser) -> None:
    for flag, field in (
        ("--scores", "scores"),
        ("--weights", "weights"),
        ("--priorities", "method"),
    ):
        override(parser, flag, f"assessment.{field}")
    parser.add_argument(
        "--add", action="append", default=[], metavar="SOURCE", help="compare this turbine too"
    )
    add_condition_flags(parser)


def run(call: Call) -> Outcome:
    project = with_simulation(_project(call), call.progress, call.workers)
    result, settings = score(project), project.assessment
    simulated = simulated_turbines(project) if settings.scores == "simulated" else {}
    levels = [
        [result.codes[index] for index in level]
        for level in structure(settings.influence_matrix).levels
    ]
    data = {
        "weights": dict(zip(result.codes, result.weights, strict=True)),
        "turbines": _turbines(result, simulated),
        "upsets": [upset.model_dump() for upset in result.upsets],
        "matrices": [_matrix(settings, GROUPS, list(settings.groups))]
        + [_matrix(settings, group, members) for group, members in settings.groups.items()],
        "levels": levels,
    }
    parts = [table_text(level_table(levels))]
    parts += [table_text(indicator_table(simulated))] if simulated else []
    parts += [table_text(score_table(result)), result.summary]
    return Outcome(data, "\n\n".join(parts), result.warnings, project)


def _project(call: Call) -> Project:
    """A new wind, sea or model selects simulated scores, unless `--scores` says otherwise."""
    project = condition_project(call)
    if SIMULATED.stamp(project) != SIMULATED.stamp(call.source.replace(seed=project.seed)):
        project = project.updated({"assessment.scores": "simulated"})
    for source in call.args.add:
        opened = open_source(source)
        design = design_of(opened.project, opened.warnings)
        project = with_turbine(project, opened.project.name, design)
    return project.updated({"assessment.scores": call.args.scores or project.assessment.scores})


def _turbines(result: Assessment, simulated: dict[str, IndicatorValues]) -> list[dict[str, object]]:
    gearboxes = {name: gearbox_data(found.gearbox) for name, found in simulated.items()}
    return [
        {
            "name": turbine.name,
            "score": turbine.total,
            "grade": turbine.grade,
            "scores": dict(zip(result.codes, turbine.scores, strict=True)),
            "indicators": turbine.measured,
            "gearbox": gearboxes.get(turbine.name),
        }
        for turbine in result.turbines
    ]


def _matrix(settings: AssessmentSettings, name: str, items: list[str]) -> dict[str, object]:
    found = priorities(settings.judgement_matrix(name, items), settings.method, settings.repair)
    return {
        "name": name or "groups",
        "priorities": dict(zip(items, found.weights, strict=True)),
        "lambda_max": found.largest_eigenvalue,
        "consistency_ratio": found.consistency_ratio,
    }
