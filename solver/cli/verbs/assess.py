"""`spanwise assess`"""

from argparse import ArgumentParser

from solver.assessment.ism import structure
from solver.assessment.judgements import GROUPS, priorities
from solver.assessment.settings import AssessmentSettings
from solver.cli.flags import override
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.studies.assessment import design_of, score, score_table, with_simulation, with_turbine
from solver.studies.sources import open_source


def add_flags(parser: ArgumentParser) -> None:
    for flag, field, choices, purpose in (
        ("--scores", "scores", ("entered", "simulated"), "where the scores come from"),
        ("--weights", "weights", ("entered", "network", "tree"), "where the weights come from"),
        ("--priorities", "method", ("eigenvector", "column_mean"), "how a matrix is weighed"),
    ):
        override(parser, flag, f"assessment.{field}", choices=choices, help=purpose)
    parser.add_argument(
        "--add", action="append", default=[], metavar="SOURCE", help="compare this turbine too"
    )


def run(call: Call) -> Outcome:
    project = call.project
    for source in call.args.add:
        opened = open_source(source)
        call.warnings.extend(opened.warnings)
        project = with_turbine(project, opened.project.name, design_of(opened.project))
    if call.args.add and call.args.scores is None:
        project = project.updated({"assessment.scores": "simulated"})
    project = with_simulation(project, call.progress)
    result, settings = score(project), project.assessment
    data = {
        "weights": dict(zip(result.codes, result.weights, strict=True)),
        "turbines": [
            {
                "name": turbine.name,
                "score": turbine.total,
                "grade": turbine.grade,
                "scores": dict(zip(result.codes, turbine.scores, strict=True)),
                "indicators": turbine.measured,
            }
            for turbine in result.turbines
        ],
        "upsets": [upset.model_dump() for upset in result.upsets],
        "matrices": [_matrix(settings, GROUPS, list(settings.groups))]
        + [_matrix(settings, group, members) for group, members in settings.groups.items()],
        "levels": [
            [result.codes[index] for index in level]
            for level in structure(settings.influence_matrix).levels
        ],
    }
    text = f"{text_table(*score_table(result))}\n\n{result.summary}"
    return Outcome(data, text, result.warnings, project)


def _matrix(settings: AssessmentSettings, name: str, items: list[str]) -> dict[str, object]:
    found = priorities(settings.judgement_matrix(name, items), settings.method, settings.repair)
    return {
        "name": name or "groups",
        "priorities": dict(zip(items, found.weights, strict=True)),
        "lambda_max": found.largest_eigenvalue,
        "consistency_ratio": found.consistency_ratio,
    }
