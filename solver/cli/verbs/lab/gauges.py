"""`spanwise gauges`"""

from argparse import ArgumentParser, ArgumentTypeError
from datetime import datetime
from typing import Any

from solver.blade.calibration import DIRECTIONS
from solver.cli.flags.overrides import number
from solver.cli.flags.reading import import_options
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.log_flags import empty_project, source_is_project
from solver.core.errors import InputError
from solver.core.units import DEGREE
from solver.fatigue.gauge_models import Gauge, parse_date
from solver.formats.series.reader import open_series_file
from solver.presentation.measurements.gauges import gauge_table, pull_summary
from solver.studies.measurements.gauge_calibration import fit_pulls, with_pull
from solver.studies.measurements.pull_channels import Pull

_LISTED = {"direction", "channels", "zero", "cross_talk", "scatter", "units", "source"}
_LISTED |= {"date", "thermal", "drift", "doubt", "faults"}


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    purpose = "the pull's log, if SOURCE is a project or a blade; repeat for each direction's log"
    add("--log", metavar="F", action="append", help=purpose)
    purpose = "gauge position; by default those in the gauges' names, or else 0"
    add("--position", type=number, metavar="M", help=purpose)
    for direction in DIRECTIONS:
        purpose = f"the {direction} gauge's channel, and that of the {direction} load"
        add(f"--{direction}", nargs=2, metavar=("GAUGE", "LOAD"), help=purpose)
    add("--pulled-at", type=number, metavar="M", help="where the loads act, if they are forces")
    purpose = (
        "if one load serves both directions: its angle for each log (0 is flap, 90 is edge), or "
        "the channel that holds it"
    )
    add("--angle", action="append", metavar="DEG", help=purpose)
    add("--temperature", metavar="NAME", help='the thermometer\'s channel, or "" for none')
    add("--date", type=_date, metavar="DATE", help="such as 2026-03-14; the log's own by default")


def _date(text: str) -> datetime:
    try:
        return parse_date(text)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None


def _angle(words: list[str] | None) -> str | tuple[float, ...] | None:
    if not words:
        return None
    try:
        return tuple(number(word) * DEGREE for word in words)
    except ArgumentTypeError as error:
        if len(words) > 1:
            raise InputError(str(error), place="--angle") from None
        return words[0]


def run(call: Call) -> Outcome:
    args = call.args
    paths = args.log or ([] if source_is_project(call) else [args.source])
    project = call.project if args.log or not paths else empty_project(call)
    shown = project.measurements.current_pulls
    given = {each: tuple(pair) for each in DIRECTIONS if (pair := getattr(args, each))}
    pull = Pull(
        args.position, given, args.pulled_at, _angle(args.angle), args.temperature, args.date
    )
    if paths:
        options, shown = import_options(args), ()
        files = [open_series_file(path, options) for path in paths]
        for fit in fit_pulls(project, files, pull, options, call.progress):
            project = with_pull(project, fit)
            shown += project.measurements.pulls[-1:]
    elif pull != Pull(None, {}):
        raise InputError("the flags describe a static pull; give its log with --log")
    measured = project.measurements
    if not measured.gauges:
        raise InputError("no gauge has been calibrated; give a static pull with --log")
    data = {
        "gauges": [_listed(gauge) for gauge in measured.gauges],
        "earlier_gauges": [_listed(gauge) for gauge in measured.earlier_gauges],
    }
    parts = ["\n".join(map(pull_summary, shown)), table_text(gauge_table(measured.calibrations))]
    warnings = tuple(warning for fit in shown for warning in fit.warnings)
    return Outcome(data, "\n\n".join(filter(None, parts)), warnings, project)


def _listed(gauge: Gauge) -> dict[str, Any]:
    named = {"position_m": gauge.position, "weights_nm": gauge.weights}
    return gauge.model_dump(mode="json", include=_LISTED) | named
