"""`spanwise track`"""

from argparse import ArgumentParser

from solver.cli.flags import override
from solver.cli.import_flags import import_options
from solver.cli.log_flags import add_channel_flags, add_rate_flag, mapped_channels
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.core.units import DAY
from solver.fatigue.tracking import StationProgress
from solver.presentation.measurements import tracking_summary, tracking_table
from solver.studies.measurements import running_test


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--log", nargs="+", default=[], metavar="F", help="logs, oldest first")
    override(parser, "--direction", "measurements.tested")
    add_channel_flags(parser)
    add_rate_flag(parser)


def run(call: Call) -> Outcome:
    project, args, options = call.project, call.args, import_options(call.args)
    channels = mapped_channels(call, project)
    logs = running_test.count_logs(project, args.log, call.progress, options, args.rate, channels)
    project, notes = running_test.with_logs(project, logs)
    tracking = running_test.track_test(project)
    data = _left(tracking.governing) | {
        "running_s": tracking.running,
        "basis": tracking.basis,
        "stations": [
            {
                "direction": each.direction,
                "position_m": each.position,
                "target_knm": each.target / 1e3,
                "applied_knm": each.amplitude and each.amplitude / 1e3,
                "cycles": each.cycles,
                "damage": each.damage,
                **_left(each),
            }
            for each in tracking.stations
        ],
    }
    text = f"{tracking_summary(tracking)}\n\n{table_text(tracking_table(tracking))}"
    return Outcome(data, text, (*notes, *tracking.warnings), project)


def _left(station: StationProgress | None) -> dict[str, object]:
    if station is None or station.time_left is None:
        return {"cycles_left": None, "days_left": None}
    return {"cycles_left": station.cycles_left, "days_left": station.time_left / DAY}
