"""`spanwise wind`"""

from argparse import ArgumentParser

from solver.cli.flags.overrides import override
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.wind_flags import add_wind_flags, wind_project
from solver.formats.series.bts import write_bts
from solver.presentation.wind import wind_table
from solver.studies.wind.survey import survey_wind
from solver.wind.survey import WindSurvey


def add_flags(parser: ArgumentParser) -> None:
    add_wind_flags(parser)
    override(parser, "--phases", "wind.coefficients", const="phases")
    parser.add_argument("--out", metavar="F.bts", help="write the field in TurbSim's format")


def run(call: Call) -> Outcome:
    out = call.args.out
    project = wind_project(call)
    survey = survey_wind(project, call.progress, call.workers)
    if out:
        write_bts(survey.field, out)
        if project.wind.yaw_error or project.wind.upflow:
            call.warnings.append("The file is in the wind's own axes, without yaw error or upflow.")
    table = wind_table(survey)
    return Outcome(_data(survey), f"{table.title}\n\n{table_text(table)}", survey.warnings, project)


def _data(survey: WindSurvey) -> dict[str, object]:
    field = survey.field
    return {
        "hub": {
            "height_m": survey.atmosphere.hub_height,
            "mean": survey.mean,
            "std": survey.deviations[0],
            "max": survey.highest,
            "target_std": survey.atmosphere.deviations[0],
            "lateral_std": survey.deviations[1],
            "vertical_std": survey.deviations[2],
        },
        "grid": {
            "columns": field.offsets.size,
            "rows": field.heights.size,
            "width_m": 2 * field.offsets[-1],
            "bottom_m": field.bottom,
            "top_m": field.heights[-1],
            "time_step_s": field.time_step,
            "duration_s": field.duration,
        },
    }
