"""`spanwise targets`"""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.cli.assumptions import with_confirmations
from solver.cli.flags.overrides import number, override
from solver.cli.flags.reading import import_options
from solver.cli.flags.targets import stated_basis
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.log_flags import (
    add_channel_flags,
    add_rate_flag,
    empty_project,
    mapped_channels,
    source_is_project,
)
from solver.core.errors import InputError
from solver.formats.lab.target_import import import_targets, no_effect
from solver.formats.lab.targets import is_target_file
from solver.formats.series.reader import is_time_series
from solver.formats.table_writer import check_suffix, write_tables
from solver.presentation.targets import (
    factor_text,
    target_file_table,
    target_origins,
    target_summary,
    target_table,
)
from solver.project.project import Project
from solver.project.slots.fatigue import IMPORTED_LOADS, SIMULATED_LOADS, loads_slot
from solver.studies.rig import lifetime_loads, targets
from solver.studies.rig.target_import import directions_in

_FOR_SIMULATION = ("simulate", "runs", "controlled")
_FOR_SERIES = ("life", "weibull_shape", "weibull_scale", "bin_width", *_FOR_SIMULATION)
_FOR_IMPORTS = ("flap", "edge", "map", "winds", "skip", "rate")
_ORIGINS = {"amplitude": "Moments", "direction": "Direction", "cycles": "N", "exponent": "m"}


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--direction", choices=DIRECTIONS, help="the rig's test direction by default")
    override(parser, "--cycles", "targets.cycles")
    override(parser, "--factors", "targets.factors.enabled", const=True)
    add("--goodman", action="store_true", help="also give the amplitudes about a mean of zero")
    add("--out", metavar="F", help="write the targets to a .csv or .xlsx file")
    add("--loads", nargs="+", default=[], metavar="F", help="tables, cycle counts or time series")
    add("--simulate", action="store_true", help="simulate the wind bins even if targets exist")
    override(parser, "--controlled", "targets.life.controlled", const=True)
    add_channel_flags(parser)
    add("--winds", type=number, nargs="+", metavar="M/S", help="each time series' mean wind")
    add("--skip", type=number, default=0.0, metavar="S", help="initial time to skip in each series")
    add_rate_flag(parser)
    for flag, path in (
        ("--life", "targets.life.design_life"),
        ("--weibull-shape", "wind.climate.shape"),
        ("--weibull-scale", "wind.climate.scale"),
        ("--bin-width", "targets.life.bin_width"),
    ):
        override(parser, flag, path)
    override(parser, "--runs", "targets.life.runs")


def run(call: Call) -> Outcome:
    if call.args.out:
        check_suffix(call.args.out)
    project = _with_loads(call)
    meant = _meant(call, project)
    for each in meant:
        project = targets.restated(project, each, stated_basis(call.args))
    direction: Direction = next((each for each in meant if each == project.rig.direction), meant[0])
    table = targets.required_targets(project, direction)
    shown = target_table(direction, project.targets.given(direction) or table, table)
    stations: dict[str, Any] = {"position_m": table.position, "target_knm": table.amplitude / 1e3}
    if table.mean is not None:
        stations["mean_knm"] = table.mean / 1e3
    if call.args.goodman:
        about_zero = targets.corrected_targets(project, direction, np.zeros(1)) / 1e3
        stations["zero_mean_knm"] = about_zero
        shown = shown.with_column("Amplitude about zero [kN m]", about_zero.tolist())
    if call.args.out:
        stated = with_confirmations(project, call.args)
        write_tables([target_file_table({direction: table}, stated)], call.args.out)
    data = {
        "direction": direction,
        "measure": "amplitude",
        "cycles": table.cycles,
        "exponent": table.exponent,
        "factor": table.factor,
        "source": table.source,
        "origins": (origins := target_origins(project, direction)),
        "stations": [
            dict(zip(stations, row, strict=True)) for row in zip(*stations.values(), strict=True)
        ],
    }
    lines = [target_summary(table, direction), f"Source: {table.source or 'not stated'}."]
    lines += [f"{_ORIGINS[key]}: {text}." for key, text in origins.items()]
    lines += [f"Load factors: {factor_text(project, table)}.", "", table_text(shown)]
    return Outcome(
        data, "\n".join(lines), tuple(targets.target_warnings(project, direction)), project
    )


def _with_loads(call: Call) -> Project:
    """The project with targets: from the files given, as it holds them, or by simulation."""
    args, options = call.args, import_options(call.args)
    mapped = args.flap or args.edge or args.map
    is_loads = not source_is_project(call) and bool(
        is_time_series(args.source, options)
        or is_target_file(args.source, options)
        or (not args.loads and (mapped or args.moments))
    )
    files = [args.source, *args.loads] if is_loads else args.loads
    project = empty_project(call) if is_loads else call.project
    if files:
        _refuse_unused(call, _FOR_SIMULATION, "has no effect where the loads come from files")
    if files and (mapped or is_time_series(files[0], options)):
        channels = mapped_channels(call, project) or project.targets.channels
        job = lifetime_loads.SeriesImport(
            files, channels, args.winds or (), options, args.rate, args.skip
        )
        counted = lifetime_loads.count_series(project, job, call.progress, call.workers)
        project = counted.added_to(project)
        return targets.with_lifetime(
            project, IMPORTED_LOADS, lifetime_loads.weight_imported(project)
        )
    _refuse_unused(call, _FOR_IMPORTS, "has no effect without time series; give them with --loads")
    if files:
        return _with_files(call, project, files)
    return _as_held_or_simulated(call, project)


def _with_files(call: Call, project: Project, files: Sequence[str]) -> Project:
    cause = "has no effect on a table or on counted cycles"
    _refuse_unused(call, _FOR_SERIES[1:], cause)
    found = import_targets(files, import_options(call.args), project, call.args.direction)
    if no_effect("life", found) in found.warnings:
        _refuse_unused(call, ["life"], cause)
    told, held = call.args.direction, directions_in(found)
    if told and told not in held and project.targets.given(told) is None:
        raise InputError(f"contains no {told} targets, only {held[0]} targets", file=files[0])
    call.warnings += [*found.assumed, *found.warnings]
    for line in found.unused:
        print(f"unused: {line}", file=sys.stderr)
    return found.apply(project)


def _as_held_or_simulated(call: Call, project: Project) -> Project:
    """Stale targets are computed again. A table that was not asked about is left as it is."""
    args = call.args
    wanted = [args.direction] if args.direction else DIRECTIONS
    held = [each for each in wanted if project.targets.given(each)]
    slots = {loads_slot(project, each) for each in held}
    if args.simulate or not held or (SIMULATED_LOADS in slots and _outdated(project, args.seed)):
        loads = lifetime_loads.simulate_lifetime(project, call.progress, call.workers)
        return targets.with_lifetime(
            project, SIMULATED_LOADS, loads, wanted if args.simulate else ()
        )
    if IMPORTED_LOADS in slots and project.is_stale(IMPORTED_LOADS):
        loads = lifetime_loads.weight_imported(project)
        return targets.with_lifetime(project, IMPORTED_LOADS, loads, ())
    if not any(slots):
        _refuse_unused(call, _FOR_SERIES, "has no effect on a target table; add --simulate")
    return project


def _outdated(project: Project, seed: int | None) -> bool:
    loads = project.fresh_result(SIMULATED_LOADS)
    return loads is None or seed not in (None, loads.seed)


def _refuse_unused(call: Call, names: Sequence[str], cause: str) -> None:
    for name in names:
        if getattr(call.args, name):
            raise InputError(cause, place=f"--{name.replace('_', '-')}")


def _meant(call: Call, project: Project) -> list[Direction]:
    """The direction named; or else those just read into a project; or else all that it holds."""
    if call.args.direction:
        return [call.args.direction]
    held = [each for each in DIRECTIONS if project.targets.given(each)]
    if not (call.args.loads and source_is_project(call)):
        return held
    before = call.project.targets
    return [each for each in held if project.targets.given(each) is not before.given(each)] or held
