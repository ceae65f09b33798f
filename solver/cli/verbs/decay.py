"""`spanwise decay`"""

from argparse import ArgumentParser

from solver.cli.flags import override
from solver.cli.log_flags import add_rate_flag, printed, project_and_log
from solver.cli.verb import Call, Outcome
from solver.presentation.fatigue_tables import ring_table
from solver.studies.measurements.modal_test import (
    calibration_changes,
    identify_modes,
    read_ring_log,
)
from solver.studies.response.rainflow import only_channel

_RING = "measurements.ring"


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--log", metavar="F", help="the log, if SOURCE is a project or a blade")
    add("--channel", metavar="NAME", help="the accelerometer or gauge")
    add("--drive", metavar="NAME", help="a sweep's force or drive signal, if it was logged")
    override(parser, "--sweep", f"{_RING}.kind", const="sweep")
    override(parser, "--start", f"{_RING}.start")
    override(parser, "--end", f"{_RING}.end")
    override(parser, "--highest", f"{_RING}.highest")
    override(parser, "--modes", f"{_RING}.modes")
    add("--calibrate", action="store_true", help="use the modes in the blade's calibration")
    add_rate_flag(parser)


def run(call: Call) -> Outcome:
    project, recording = project_and_log(call)
    if recording is not None:
        channel = call.args.channel or only_channel(recording)
        log = read_ring_log(recording, channel, call.args.drive, call.progress)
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
    text = f"{result.summary}\n\n{printed(ring_table(result))}"
    return Outcome(data, text, result.warnings, project)
