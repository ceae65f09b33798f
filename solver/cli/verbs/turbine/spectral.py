"""`spanwise spectral`"""

from argparse import ArgumentParser

from solver.cli.channels import blade_data, channel_data, channel_table
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.operation_flags import (
    add_operation_flags,
    add_peak_flags,
    operation_project,
    peak_project,
)
from solver.cli.verbs.turbine.wind_flags import add_wind_flags, wind_project
from solver.presentation.response import damping_line, operating_words
from solver.project.slots.response import SPECTRAL_RESPONSE
from solver.studies.response.spectral import spectral

_STATISTICS = {name: name for name in ("mean", "std", "extreme", "least", "periodic_std")}


def add_flags(parser: ArgumentParser) -> None:
    add_wind_flags(parser, records=False)
    add_operation_flags(parser, controlled=False)
    add_peak_flags(parser)


def run(call: Call) -> Outcome:
    project = peak_project(call, operation_project(call, wind_project(call)))
    result = spectral(project, call.progress)
    channels = channel_data(result.channels, _STATISTICS)
    for values, channel in zip(channels.values(), result.channels.values(), strict=True):
        values["peak_factor"] = channel.peak_factor
    factor = project.response.peak_factor
    rule = "the largest value expected in a record"
    if factor:
        rule = f"the mean plus {factor:g} standard deviations"
    point = operating_words(project.wind.speed, result.rotor_speed, result.pitch)
    text = (
        f"{project.name}: {point}; frequency domain\n\n"
        f"{channel_table(result.channels, _STATISTICS)}\n\n"
        f"The extreme is {rule}. std includes periodic_std, from shear, tilt and gravity."
        f"{damping_line(result.modes)}"
    )
    data = {"channels": channels, "wind_mps": project.wind.speed} | blade_data(result)
    return Outcome(data, text, result.warnings, project.with_result(SPECTRAL_RESPONSE, result))
