"""What the verbs that read time series and logs have in common."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from solver.blade.calibration import DIRECTIONS
from solver.cli.flags.overrides import apply_flags, number
from solver.cli.flags.reading import import_options
from solver.cli.verb import Call
from solver.core.errors import InputError
from solver.fatigue.spectrum import LoadChannel
from solver.formats.series.channel_map import read_channel_map, recognise
from solver.formats.series.reader import open_series_file
from solver.formats.series.series_file import SeriesFile
from solver.project.project import Project
from solver.project.storage import is_project_file
from solver.studies.sources import EXAMPLE_PREFIX


def add_rate_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--rate", type=number, metavar="HZ", help="sample rate; replaces the time")


def add_channel_flags(parser: ArgumentParser) -> None:
    for direction in DIRECTIONS:
        parser.add_argument(
            f"--{direction}",
            nargs=2,
            action="append",
            default=[],
            metavar=("CHANNEL", "M"),
            help=f"a channel with the {direction} moment, and its position; repeat as needed",
        )
    parser.add_argument("--map", metavar="F", help="a table of channel, direction and position")


def mapped_channels(call: Call, project: Project) -> tuple[LoadChannel, ...]:
    length = project.blade.length if project.blade else None
    channels = list(
        read_channel_map(call.args.map, import_options(call.args), length) if call.args.map else ()
    )
    for direction in DIRECTIONS:
        for name, position in getattr(call.args, direction):
            try:
                values = {"name": name, "direction": direction, "position": number(position)}
                channels.append(LoadChannel.model_validate(values | {"sign": recognise(name)[2]}))
            except (ArgumentTypeError, InputError) as error:
                raise InputError(str(error), place=f"--{direction}") from None
    return tuple(channels)


def source_is_project(call: Call) -> bool:
    return call.args.source.startswith(EXAMPLE_PREFIX) or is_project_file(call.args.source)


def empty_project(call: Call) -> Project:
    """For a SOURCE that is only a log or a table of loads."""
    return apply_flags(Project(name=Path(call.args.source).stem), call.args)


def project_and_log(call: Call) -> tuple[Project, SeriesFile | None]:
    """SOURCE with `--log`; or SOURCE as the log, in an empty project."""
    if call.args.log is None and source_is_project(call):
        return call.project, None
    project = call.project if call.args.log else empty_project(call)
    path = call.args.log or call.args.source
    return project, open_series_file(path, import_options(call.args), call.args.rate)
