"""`spanwise simulate`"""

from argparse import ArgumentParser

from solver.cli.channels import TIME_STATISTICS, blade_data, channel_data, channel_table
from solver.cli.flags.overrides import override
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.operation_flags import add_operation_flags, operation_project
from solver.cli.verbs.turbine.wind_flags import add_wind_flags, wind_project
from solver.presentation.response import damping_line, operating_words
from solver.project.slots.response import TIME_RESPONSE
from solver.studies.response.simulate import simulate


def add_flags(parser: ArgumentParser) -> None:
    add_wind_flags(parser)
    add_operation_flags(parser)
    override(parser, "--runs", "response.runs")


def run(call: Call) -> Outcome:
    project = operation_project(call, wind_project(call))
    result = simulate(project, call.progress, call.workers)
    channels = channel_data(result.channels, TIME_STATISTICS)
    data = {"channels": channels, "runs": result.runs, "wind_mps": project.wind.speed}
    point = operating_words(project.wind.speed, result.rotor_speed, result.pitch)
    control = " (means, with the controller)" if project.operation.mode == "controlled" else ""
    runs = "one run" if result.runs == 1 else f"the average of {result.runs} runs"
    text = (
        f"{project.name}: {point}{control}; blade 1 from {result.time[0]:g} to "
        f"{result.time[-1]:g} s, {runs}\n\n{channel_table(result.channels, TIME_STATISTICS)}\n\n"
        "del is the 1 Hz damage-equivalent range, by rainflow, with m = 10 for the blade and 4 "
        f"otherwise.{damping_line(result.modes)}"
    )
    saved = project.with_result(TIME_RESPONSE, result)
    return Outcome(data | blade_data(result), text, result.warnings, saved)
