"""`spanwise decay`"""

from argparse import ArgumentParser

from solver.cli.flags import override
from solver.cli.log_flags import add_rate_flag, project_and_log
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.presentation.modal_test import identified_mode_table, modal_test_summary
from solver.studies.measurements.modal_test import (
    calibration_changes,
    identify_modes,
    read_modal_log,
)
from solver.studies.response.rainflow import only_channel

_SETTINGS = "measurements.ring"


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--log", metavar="F", help="the log, if SOURCE is a project or a blade")
    add("--channel", metavar="NAME", help="the accelerometer or gauge")
    add("--drive", metavar="NAME", help="a sweep's force or drive signal, if it was logged")
    override(parser, "--sweep", f"{_SETTINGS}.kind", const="sweep")
    override(parser, "--start", f"{_SETTINGS}.start")
    override(parser, "--end", f"{_SETTINGS}.end")
    override(parser, "--highest", f"{_SETTINGS}.highest")
    override(parser, "--modes", f"{_SETTINGS}.modes")
    add("--calibrate", action="store_true", help="use the modes in the blade's calibration")
    add_rate_flag(parser)


def run(call: Call) -> Outcome:
    project, series_file = project_and_log(call)
    if series_file is not None:
        channel = call.args.channel or only_channel(series_file)
        log = read_modal_log(series_file, channel, call.args.drive, call.progress)
        project = project.updated({"measurements.ring_log": log})
    result = identify_modes(project, call.progress)
    if call.args.calibrate:
        project = project.updated(calibration_changes(project, result.modes))
    modes = [
        {
            "label": mode.label,
            "frequency_hz": mode.frequency,
            "damping": mode.damping,
            "damping_error": mode.damping_error,
            "structural_damping": mode.structural,
            "amplitude": mode.amplitude,
        }
        for mode in result.modes
    ]
    data = {"modes": modes, "start_s": result.start, "end_s": result.end}
    text = f"{modal_test_summary(result)}\n\n{table_text(identified_mode_table(result))}"
    return Outcome(data, text, result.warnings, project)
