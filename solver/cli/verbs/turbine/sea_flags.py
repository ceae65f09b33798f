"""The flags that set the sea and the number of runs, for every verb with a floating turbine."""

from argparse import ArgumentParser

from solver.cli.flags.overrides import override
from solver.cli.flags.reading import import_options
from solver.cli.verb import Call
from solver.core.errors import InputError
from solver.formats.series.wave_record import read_wave_record
from solver.project.project import Project

_SEA = "offshore.sea"


def add_sea_flags(parser: ArgumentParser) -> None:
    override(parser, "--runs", "response.runs")
    waves = ("jonswap", "regular", "still")
    override(parser, "--waves", f"{_SEA}.waves", choices=waves)
    override(parser, "--hs", f"{_SEA}.height")
    override(parser, "--tp", f"{_SEA}.period")
    override(parser, "--gamma", f"{_SEA}.peak_shape")
    override(parser, "--wave-heading", f"{_SEA}.heading")
    override(parser, "--current", f"{_SEA}.current")
    override(parser, "--current-heading", f"{_SEA}.current_heading")
    parser.add_argument("--wave-file", metavar="F", help="a recorded wave elevation")
    parser.add_argument("--wave-channel", metavar="NAME", help="the elevation column in that file")


def sea_project(call: Call, project: Project) -> Project:
    args, sea = call.args, project.offshore.sea
    described = any(value is not None for value in (args.hs, args.tp, args.gamma))
    if args.wave_file:
        if described or args.waves:
            cause = "the record sets the waves: leave out --waves, --hs, --tp and --gamma"
            raise InputError(cause, place="--wave-file")
        record, notes = read_wave_record(args.wave_file, args.wave_channel, import_options(args))
        call.warnings.extend(notes)
        sea = sea.replace(waves="recorded", record=record)
    elif args.wave_channel:
        raise InputError("needs --wave-file", place="--wave-channel")
    elif described and not args.waves and sea.waves in ("recorded", "still"):
        sea = sea.replace(waves="jonswap")
    return project.updated({_SEA: sea})
