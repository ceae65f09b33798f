"""`spanwise correct`"""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from solver.cli.flags.overrides import number, override
from solver.cli.flags.reading import import_options
from solver.cli.rig_output import evaluation_data
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.rig_flags import add_rig_flags, changed, rig_project, write_outputs
from solver.core.errors import InputError
from solver.presentation.rig import correction as rig_correction
from solver.presentation.rig import tables as rig_tables
from solver.project.project import Project
from solver.rig.editing import with_run_recorded
from solver.rig.results import BallastCorrection
from solver.studies.rig.first_run import correct_ballast, read_gauge_moments

NOT_REACHED = 3


def _gauge(text: str) -> dict[str, Any]:
    *direction, position, moment = text.split(":") if ":" in text else ("?", text, "")
    if direction not in ([], ["flap"], ["edge"]):
        raise ArgumentTypeError(f"{text!r} is not M:KNM, flap:M:KNM or edge:M:KNM")
    values = {"position": number(position), "amplitude": 1e3 * number(moment)}
    return values | {"direction": direction[0] if direction else None}


def add_flags(parser: ArgumentParser) -> None:
    add_rig_flags(parser)
    add = parser.add_argument
    add("--measured", metavar="F", help="a table of position and measured moment")
    add(
        "--gauge",
        type=_gauge,
        action="append",
        default=[],
        metavar="M:KNM",
        help="a gauge's position and amplitude (repeatable); if biaxial, flap:M:KNM or edge:M:KNM",
    )
    override(parser, "--frequency", "rig.first_run.frequency")
    override(parser, "--edge-frequency", "rig.first_run.edge_frequency")
    override(parser, "--overload", "rig.first_run.overload")
    override(parser, "--accuracy", "rig.first_run.accuracy")
    override(parser, "--plate", "rig.limits.plate")
    override(parser, "--mass-max", "rig.limits.mass_max")
    override(parser, "--masses", "rig.limits.masses")


def run(call: Call) -> Outcome:
    project = _with_measurements(rig_project(call), call)
    if not project.rig.first_run.readings:
        raise InputError("give the measured moments with --measured or --gauge")
    found = correct_ballast(project, call.progress)
    write_outputs(project, found.after, call.args)
    tables = rig_correction.change_table(found), rig_correction.gauge_table(found)
    shown = [*tables, rig_tables.exciter_table(found.after)]
    shown += [
        *map(rig_tables.station_table, found.after.swings),
        rig_tables.limit_table(found.after),
    ]
    blocks = [
        f"{each.title}\n{text_table(each.headings, each.rows)}" for each in shown if each.rows
    ]
    figures = "\n".join(f"{name}: {text}" for name, text in rig_correction.figures(found))
    text = "\n\n".join([rig_correction.summary(found), figures, *blocks])
    if found.after.feasible:
        rig = project.rig.using(found.after.layout).replace(direction=found.after.direction)
        project = project.replace(rig=rig)
    return Outcome(_data(found), text, found.warnings, project, NOT_REACHED * (not found.reached))


def _with_measurements(project: Project, call: Call) -> Project:
    """New moments are a new run, with the layout that is on the blade now."""
    args = call.args
    if args.measured and args.gauge:
        raise InputError("give --measured or --gauge, not both")
    if args.measured:
        read = read_gauge_moments(project, Path(args.measured), import_options(args))
        project = read.apply(project)
        call.warnings.extend(read.warnings)
    elif args.gauge:
        project = changed(project, "--gauge", {"rig.first_run.moments": tuple(args.gauge)})
    if args.measured or args.gauge:
        given = {"frequency": args.frequency, "edge_frequency": args.edge_frequency}
        project = project.updated({f"rig.first_run.{k}": each for k, each in given.items()})
    anew = args.gauge or args.layout or args.kept or project.rig.first_run.ran is None
    return project.replace(rig=with_run_recorded(project.rig)) if anew else project


def _data(found: BallastCorrection) -> dict[str, Any]:
    return evaluation_data(found.after) | {
        "reached": found.reached,
        "overload_measured": found.before.overload,
        "overload_planned": found.planned.overload,
        "change_kg": sum(map(abs, found.changes)),
        "changes": [
            {"position_m": fixture.position, "change_kg": change, "mass_kg": fixture.mass}
            for fixture, change in zip(found.after.layout.fixtures, found.changes, strict=True)
            if change
        ],
        "gauges": [
            {
                "direction": each.direction,
                "position_m": each.position,
                "measured_knm": each.measured / 1e3,
                "measured_over_model": each.misfit,
                "run_at_knm": each.wanted / 1e3,
            }
            for each in found.gauges
        ],
    }
