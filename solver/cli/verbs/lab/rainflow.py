"""`spanwise rainflow`"""

import math
from argparse import ArgumentParser
from collections.abc import Sequence

import numpy as np

from solver.cli.channels import channel_key
from solver.cli.flags.overrides import number
from solver.cli.flags.reading import import_options
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.log_flags import add_rate_flag, empty_project, source_is_project
from solver.core.errors import InputError
from solver.core.units import format_number, grouped
from solver.fatigue.cycles import Cycles
from solver.formats import registry
from solver.formats.series.reader import open_series_file
from solver.formats.series.series_file import SeriesFile
from solver.formats.table_writer import write_tables
from solver.presentation.table import Table
from solver.project.project import Project
from solver.studies.response.rainflow import (
    MAX_LISTED,
    count_channels,
    only_channel,
    response_series,
)

_ROWS_SHOWN = 20


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--channel", metavar="NAME", help="a channel of the file, or of a project's simulation")
    add("--exponent", type=number, default=10.0, metavar="M", help="S-N slope; 10 by default")
    add("--cycles", type=number, metavar="N", help="equivalent cycles; 1 per second by default")
    add("--start", "--skip", type=number, default=0.0, metavar="S", help="initial time to skip")
    add("--end", type=number, default=math.inf, metavar="S", help="time at which counting stops")
    add("--out", metavar="F", help="write the cycles to a .csv or .xlsx file")
    add_rate_flag(parser)


def run(call: Call) -> Outcome:
    args = call.args
    _check(args.exponent, args.cycles)
    project, series_file, name = _signal(call)
    (counted,) = count_channels(
        series_file, [name], args.exponent, (args.start, args.end), call.progress
    )
    at, warnings = series_file.index(name), list(counted.warnings)
    unit, cycles = series_file.units[at], args.cycles or counted.duration or 1.0
    if not (args.cycles or counted.duration):
        warnings.append("The file has no time column, so N is 1. Give --cycles or --rate.")
    if counted.divergence:
        remedy = "If the run diverged or the gauge failed, count the part before that with --end"
        warnings.append(f"{counted.divergence}. {remedy}.")
    if counted.merged:
        warnings.append(
            f"There are over {grouped(MAX_LISTED)} cycles, so they are binned; their "
            "damage is exact."
        )
    equivalent = counted.cycles.equivalent_range(args.exponent, cycles)
    rows = np.transpose(counted.cycles).tolist()
    if args.out:
        suffix = f" [{unit}]" if unit else ""
        write_tables(
            [Table("Cycles", (f"range{suffix}", f"mean{suffix}", "count"), rows)], args.out
        )
    data = {"channel": series_file.names[at], "unit": unit, "del": equivalent, "measure": "range"}
    data |= {"exponent": args.exponent, "equivalent_cycles": cycles, "duration_s": counted.duration}
    data["cycles"] = [dict(zip(("range", "mean", "count"), row, strict=True)) for row in rows]
    heading = (
        f"{series_file.names[at]}: damage-equivalent range "
        f"{f'{format_number(equivalent, 6)} {unit}'.strip()}\n"
        f"A range, not an amplitude; m = {args.exponent:g}, N = {format_number(cycles)}, "
        "no factors; ASTM E1049, with the residue as half cycles."
    )
    text = f"{heading}\n\n{text_table(*_by_range(counted.cycles, args.exponent))}"
    return Outcome(data, text, tuple(warnings), project)


def _signal(call: Call) -> tuple[Project, SeriesFile, str]:
    """A file's channel; or, for a project or a turbine model, one of its own simulation."""
    args = call.args
    if source_is_project(call) or registry.is_one_of(args.source, *registry.WHOLE_TURBINES):
        series_file = response_series(call.project, channel_key, call.progress)
        return call.project, series_file, args.channel or series_file.names[0]
    series_file = open_series_file(args.source, import_options(args), args.rate)
    return empty_project(call), series_file, args.channel or only_channel(series_file)


def _check(exponent: float, cycles: float | None) -> None:
    if not 1 <= exponent <= 50:
        raise InputError(f"must be from 1 to 50, not {exponent:g}", place="--exponent")
    if cycles is not None and not 1e-3 <= cycles <= 1e15:
        raise InputError(f"must be from 0.001 to 1e15, not {cycles:g}", place="--cycles")


def _by_range(cycles: Cycles, exponent: float) -> tuple[Sequence[str], list[Sequence[float]]]:
    """Each range with its count, or classes of them where there are many."""
    tops, cell = np.unique(cycles.ranges, return_inverse=True)
    heading = "range"
    if tops.size > _ROWS_SHOWN:
        heading, tops = "range up to", np.linspace(0, tops[-1], _ROWS_SHOWN + 1)[1:]
        cell = np.searchsorted(tops, cycles.ranges)
    damage = cycles.counts * (cycles.ranges / tops.max(initial=0.0)) ** exponent
    shares = np.round(100 * np.bincount(cell, damage) / (damage.sum() or 1), 2)
    rows = np.column_stack([tops, np.bincount(cell, cycles.counts), shares]).tolist()
    return (heading, "cycles", "damage [%]"), rows
