"""`spanwise gauges`"""

from argparse import ArgumentParser

from solver.blade.calibration import DIRECTIONS
from solver.cli.flags import number
from solver.cli.import_flags import import_options
from solver.cli.log_flags import project_and_log
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.core.errors import InputError
from solver.presentation.gauges import gauge_table
from solver.studies.measurements.gauge_calibration import (
    Pull,
    detect_pull_channels,
    fit_pull,
    with_pull,
)


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--log", metavar="F", help="the pull's log, if SOURCE is a project or a blade")
    add("--position", type=number, default=0.0, metavar="M", help="gauge position; 0 by default")
    for direction in DIRECTIONS:
        purpose = f"the {direction} gauge's channel, and that of the {direction} load"
        add(f"--{direction}", nargs=2, metavar=("GAUGE", "LOAD"), help=purpose)
    add("--pulled-at", type=number, metavar="M", help="where the loads act, if they are forces")
    parser.set_defaults(rate=None)


def run(call: Call) -> Outcome:
    args = call.args
    project, series_file = project_and_log(call)
    if series_file is not None:
        given = {each: tuple(pair) for each in DIRECTIONS if (pair := getattr(args, each))}
        pull = Pull(args.position, given or detect_pull_channels(series_file), args.pulled_at)
        project = with_pull(
            project, fit_pull(project, series_file, pull, import_options(args), call.progress)
        )
    gauges, fit = project.measurements.gauges, project.measurements.pull
    if not gauges:
        raise InputError("no gauge has been calibrated; give a static pull with --log")
    listed = [
        gauge.model_dump(include={"direction", "channels", "zero", "cross_talk", "scatter"})
        | {"position_m": gauge.position, "weights_nm": gauge.weights}
        for gauge in gauges
    ]
    warnings = fit.warnings if fit else ()
    return Outcome({"gauges": listed}, table_text(gauge_table(gauges)), warnings, project)
