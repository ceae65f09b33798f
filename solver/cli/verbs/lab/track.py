"""`spanwise track`"""

from argparse import ArgumentParser
from pathlib import Path

from solver.cli.flags.overrides import override
from solver.cli.flags.reading import import_options
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.log_flags import add_channel_flags, add_rate_flag, mapped_channels
from solver.core.errors import InputError
from solver.core.units import DAY
from solver.fatigue.running.tracking import StationProgress, Tracking
from solver.presentation.measurements import running_test as words
from solver.project.project import Project
from solver.studies.measurements import running_test

STOP_LIMIT_BROKEN, LIMITS_UNCHECKED = 4, 5
_ISO = "%Y-%m-%dT%H:%M:%S"


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--log", nargs="+", action="extend", default=[], metavar="F", help="logs, oldest first"
    )
    parser.add_argument(
        "--folder",
        metavar="FOLDER",
        help="the logger's folder, which a saved project goes on reading",
    )
    override(parser, "--pattern", "measurements.folder.pattern")
    parser.add_argument("--no-folder", action="store_true", help="stop reading the logger's folder")
    parser.add_argument(
        "--recount", action="store_true", help="read every log again, on the present calibrations"
    )
    override(parser, "--direction", "measurements.tested")
    add_channel_flags(parser)
    add_rate_flag(parser)
    for name in ("max_amplitude", "min_amplitude", "max_frequency_drop", "max_stiffness_loss"):
        override(parser, f"--{name.replace('_', '-')}", f"measurements.limits.{name}")
    override(parser, "--flag-stiffness-loss", "measurements.limits.flagged_loss")
    override(parser, "--reference-from", "measurements.limits.reference_from")
    parser.add_argument(
        "--acknowledge", action="store_true", help="let the overloads so far break no limit"
    )


def run(call: Call) -> Outcome:
    project, notes = _read(call)
    tracking = running_test.track_test(project)
    if call.args.acknowledge:
        project = project.updated({"measurements.limits.acknowledged": tracking.running})
        tracking = running_test.track_test(project)
    said = words.tracking_summary(tracking), words.forecast_text(tracking), words.end_text(tracking)
    lines = dict.fromkeys(said)
    text = "\n".join(filter(None, lines)) + f"\n\n{table_text(words.tracking_table(tracking))}"
    status = STOP_LIMIT_BROKEN if tracking.broken else LIMITS_UNCHECKED * tracking.unchecked
    return Outcome(_data(tracking, project), text, (*tracking.warnings, *notes), project, status)


def _read(call: Call) -> tuple[Project, list[str]]:
    project, args, options = call.project, call.args, import_options(call.args)
    channels = mapped_channels(call, project)
    files = [path for path in args.log if not Path(path).is_dir()]
    folders = [path for path in args.log if Path(path).is_dir()] + [args.folder] * bool(args.folder)
    if len(folders) + args.no_folder > 1:
        raise InputError("give one folder, or --no-folder", place="--folder")
    if folders or args.no_folder:
        path = str(Path(folders[0]).absolute()) if folders else None
        project = project.updated({"measurements.folder.path": path})
    follows, notes = project.measurements.folder.path is not None, []
    if args.recount or (follows and not files) or folders:
        project = running_test.with_reading(project, options, args.rate)
    steps = (
        (args.recount, lambda now: running_test.recount_logs(now, call.progress)),
        (
            files,
            lambda now: running_test.count_logs(
                now, files, call.progress, options, args.rate, channels
            ),
        ),
        (follows, lambda now: running_test.follow_folder(now, call.progress, channels)),
    )
    for wanted, study in steps:
        if wanted:
            project, said = running_test.with_logs(project, study(project))
            notes += said
    return project, notes


def _data(tracking: Tracking, project: Project) -> dict[str, object]:
    return _left(tracking.governing) | {
        "running_s": tracking.running,
        "basis": tracking.basis,
        "simulated": tracking.simulated,
        "logged_until": words.date_text(tracking.period and tracking.period[1], _ISO),
        "end_date": words.date_text(tracking.end(), _ISO),
        "availability": tracking.availability,
        "end_date_at_availability": words.date_text(tracking.end(tracking.availability), _ISO),
        "stations": [
            {
                "direction": each.direction,
                "position_m": each.position,
                "target_knm": each.target / 1e3,
                "applied_knm": each.amplitude and each.amplitude / 1e3,
                "highest_knm": each.highest / 1e3,
                "cycles": each.cycles,
                "cycles_missed": each.missed,
                "damage": each.damage,
                "uncounted_damage": each.uncounted,
                "stiffness": each.stiffness,
                "fault": "not working" if each.amplitude is None else each.fault,
                **_left(each),
            }
            for each in tracking.stations
        ],
        "frequencies": [
            {
                "direction": each.direction,
                "frequency_hz": each.present(each.frequency),
                "reference_hz": each.reference_frequency,
            }
            for each in tracking.trends
        ],
        "limits_unchecked": tracking.unchecked,
        "broken_limits": [
            dict(zip(("name", "direction", "position_m", "value", "limit"), each, strict=True))
            for each in tracking.broken
        ],
        "stiffness_losses": [
            dict(zip(("direction", "loss", "cycle", "gauges_m", "between_m"), each, strict=True))
            for each in tracking.losses
            if each.loss > 0
        ],
        "events": [
            {
                "kind": event.kind,
                "time": words.date_text(event.start, _ISO) if log.dated else None,
                "log": log.name,
                "cycle": cycle,
                "direction": event.place and event.place[0],
                "position_m": event.place and event.place[1],
                "count": event.count,
                "duration_s": event.duration,
                "cycles": event.cycles,
                "size": event.size,
            }
            for event, log, cycle in tracking.events
        ],
        "left_out": [each.reason for each in project.measurements.left_out],
    }


def _left(station: StationProgress | None) -> dict[str, object]:
    if station is None or station.time_left is None:
        return {"cycles_left": None, "days_left": None}
    return {"cycles_left": station.cycles_left, "days_left": station.time_left / DAY}
