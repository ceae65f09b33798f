"""`spanwise float`"""

from argparse import ArgumentParser
from typing import Any

from solver.cli.channels import TIME_STATISTICS, channel_data, channel_table
from solver.cli.flags.overrides import number, override
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.operation_flags import add_operation_flags, operation_project
from solver.cli.verbs.turbine.sea_flags import add_sea_flags, sea_project
from solver.cli.verbs.turbine.wind_flags import add_wind_flags, wind_project
from solver.core.errors import InputError
from solver.core.units import format_quantity
from solver.formats.models.openfast.floating import UNREAD
from solver.formats.models.wamit import read_wamit
from solver.project.project import Project
from solver.project.slots.offshore import DECAY, FLOATING
from solver.studies.examples.floating_5mw import on_spar
from solver.studies.floating.motions import free_decay, simulate_floating


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--decay", action="store_true", help="natural periods, by free decay")
    add_wind_flags(parser)
    add_operation_flags(parser)
    add_sea_flags(parser)
    override(parser, "--lines", "offshore.mooring.model")
    override(parser, "--base", "offshore.base")
    parser.add_argument("--spar", action="store_true", help="put the turbine on the OC3 spar")
    parser.add_argument(
        "--scale", type=number, metavar="X", help="scale hull, lines and depth; uses strip theory"
    )
    theory = parser.add_mutually_exclusive_group()
    theory.add_argument("--strip", action="store_true", help="strip theory, not potential flow")
    theory.add_argument("--wamit", metavar="F", help="any of a body's .1, .3 and .hst files")
    parser.add_argument(
        "--wamit-length", type=number, default=1.0, metavar="M", help="WAMIT length scale, ULEN"
    )


def run(call: Call) -> Outcome:
    project = _with_control(call, operation_project(call, wind_project(call)))
    project = sea_project(call, _with_platform(call, project))
    _note_unused_flags(call, project)
    return _decay(call, project) if call.args.decay else _simulate(call, project)


def _note_unused_flags(call: Call, project: Project) -> None:
    if project.offshore.base == "floating" or call.args.decay:
        return
    for name in ("wamit", "strip", "scale", "lines"):
        if getattr(call.args, name):
            call.warnings.append(f"The base is locked, so --{name} has no effect on this run.")


def _with_control(call: Call, project: Project) -> Project:
    """A source that was not set up to float runs controlled, unless flags fix speed or pitch."""
    held = call.args.rpm is not None or call.args.pitch is not None
    if held or project.offshore.platform is not None or project.operation.is_parked:
        return project
    return project.updated({"operation.mode": "controlled"})


def _with_platform(call: Call, project: Project) -> Project:
    args = call.args
    lacking = project.offshore.platform is None
    if args.spar:
        project = on_spar(project)
    elif lacking and (args.decay or project.offshore.base == "floating"):
        project = _with_placeholder_platform(call, project)
    if args.scale is not None:
        project = project.replace(offshore=project.offshore.scaled(args.scale))
    changes: dict[str, Any] = {}
    if args.strip:
        changes = {"hydrodynamics": "strip"}
    elif args.wamit:
        tables = read_wamit(args.wamit, args.wamit_length)
        changes = {"hydrodynamics": "potential", "potential": tables}
    if (platform := project.offshore.platform) is None:
        return project
    return project.updated({"offshore.platform": platform.replace(**changes)})


def _with_placeholder_platform(call: Call, project: Project) -> Project:
    """Put a land turbine on the spar. A deck's own platform is replaced only with `--spar`."""
    if unread := next((text for text in call.warnings if text.startswith(UNREAD)), None):
        raise InputError(f"{unread} Use --spar to run on the OC3 spar instead")
    project = on_spar(project)
    call.warnings.append(
        "The source has no platform, so a placeholder platform is used: the "
        f"{project.value_at('offshore.platform.name')}, in {project.offshore.sea.depth:.4g} m of "
        "water. Use --base locked for a fixed base."
    )
    return project


def _simulate(call: Call, project: Project) -> Outcome:
    result = simulate_floating(project, call.progress, call.workers)
    data = {
        "channels": channel_data(result.channels, TIME_STATISTICS),
        "runs": result.runs,
        "turbine_mass_kg": result.turbine_mass,
        "platform_mass_kg": result.platform_mass,
    }
    sea = "on a locked base" if result.platform_mass is None else project.offshore.sea.words
    runs = "one run" if result.runs == 1 else f"the average of {result.runs} runs"
    text = (
        f"{project.name}, {project.operation.mode}: "
        f"{format_quantity(project.wind.speed, 'm/s')}, {sea}; from "
        f"{result.time[0]:g} to {result.time[-1]:g} s, {runs}\n\n"
        f"{channel_table(result.channels, TIME_STATISTICS)}\n\n"
        "del is the 1 Hz damage-equivalent range: m = 10 for the blade, and 4 for the rest."
    )
    return Outcome(data, text, result.warnings, project.with_result(FLOATING, result))


def _decay(call: Call, project: Project) -> Outcome:
    result = free_decay(project, call.progress, call.workers)
    data = {
        "periods_s": {decay.freedom: decay.period for decay in result.decays},
        "damping_ratios": {decay.freedom: decay.damping for decay in result.decays},
    }
    table = text_table(
        ["motion", "initial offset", "period [s]", "damping [%]"],
        (
            [each.freedom, each.release, each.period, each.damping and 100 * each.damping]
            for each in result.decays
        ),
    )
    text = f"{project.name}: free decay in still water and air\n\n{table}"
    return Outcome(data, text, result.warnings, project.with_result(DECAY, result))
