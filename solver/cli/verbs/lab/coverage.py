"""`spanwise coverage`"""

import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import numpy as np

from solver.cli.assumptions import assumption_sentences
from solver.cli.flags.overrides import number, override
from solver.cli.flags.reading import import_options
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.log_flags import add_channel_flags, add_rate_flag, mapped_channels
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.fatigue.coverage.results import BiaxialChoice, Coverage, Drive, Place
from solver.formats.table_writer import check_suffix, write_tables
from solver.presentation import coverage as shown
from solver.presentation.coverage_notes import places
from solver.presentation.table import Table
from solver.project.biaxial_drive import with_drive
from solver.project.campaign import opened_by_name
from solver.project.project import Project
from solver.project.slots.coverage import BIAXIAL_CHOICE
from solver.project.slots.fatigue import IMPORTED_LOADS, SIMULATED_LOADS
from solver.studies.coverage.biaxial import choose_biaxial_drive
from solver.studies.coverage.coverage import section_coverage
from solver.studies.coverage.outlines import read_outlines
from solver.studies.coverage.service import with_service_loads
from solver.studies.rig import lifetime_loads
from solver.studies.rig.series_import import SeriesImport

_NEEDS = {"rise": "choose", "test": "choose", "runs": "simulate"}
_NEEDS |= dict.fromkeys(("flap", "edge", "map", "winds", "skip", "rate"), "loads")


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--planar", action="store_true", help="evaluate every test on the textbook planar beam")
    override(parser, "--service", "coverage.service")
    override(parser, "--factors", "targets.factors.enabled", const=True)
    series = parser.add_mutually_exclusive_group().add_argument
    series("--loads", nargs="+", metavar="F", help="time series for service; the targets are kept")
    series("--simulate", action="store_true", help="simulate service; the targets are kept")
    add_channel_flags(parser)
    add("--winds", type=number, nargs="+", metavar="M/S", help="each time series' mean wind")
    add("--skip", type=number, metavar="S", help="initial time to skip in each series")
    add_rate_flag(parser)
    override(parser, "--life", "targets.life.design_life")
    override(parser, "--runs", "targets.life.runs")
    add("--station", type=number, metavar="M", help="add the amplitudes and strains of a station")
    add("--outlines", metavar="F", help="a table of position, x and y, or a windIO file")
    add("--choose", action="store_true", help="choose a biaxial test's amplitudes and phase")
    override(parser, "--rise", "coverage.rise")
    add("--test", metavar="NAME", help="the biaxial test that --choose is for")
    add("--out", metavar="F", help="write every station and direction to a .csv or .xlsx file")


def run(call: Call) -> Outcome:
    args, choice = call.args, None
    project = _project(call)
    if args.choose:
        choice = choose_biaxial_drive(project, call.progress)
        project = with_drive(project, choice).with_result(BIAXIAL_CHOICE, choice)
    found = section_coverage(project, call.progress)
    data, lines = _data(found), [shown.summary(found), shown.basis(found)]
    data["assumptions"] = [*found.assumptions, *assumption_sentences(project, "coverage")]
    if choice:
        data["choice"] = _choice_data(choice)
        lines.insert(0, shown.choice_summary(choice))
    lines += [f"Assumed: {each}" for each in found.assumptions]
    for table in _tables(found, args.station):
        lines += ["", table.title, table_text(table)]
    if args.out:
        tables = shown.file_tables(found)
        write_tables(tables if args.out.lower().endswith(".xlsx") else tables[:1], args.out)
    warnings = (*found.warnings, *(choice.warnings if choice else ()))
    return Outcome(data, "\n".join(lines), warnings, project)


def _project(call: Call) -> Project:
    args = call.args
    if args.out:
        check_suffix(args.out)
    for flag, needed in _NEEDS.items():
        if getattr(args, flag) not in (None, []) and not getattr(args, needed):
            raise InputError(f"has no effect without --{needed}", place=f"--{flag}")
    project = _with_series(call)
    if args.test is not None:
        project = opened_by_name(project, args.test)
        if project.rig.direction != "both":
            raise InputError(f'"{args.test}" is not a biaxial test', place="--test")
    if args.planar:
        others = tuple(each.updated({"rig.planar": True}) for each in project.campaign.others)
        project = project.updated({"rig.planar": True, "campaign.others": others})
    if args.outlines:
        read = read_outlines(project, Path(args.outlines), import_options(args))
        call.warnings += [*read.assumed, *read.warnings]
        for line in read.unused:
            print(f"unused: {line}", file=sys.stderr)
        project = read.apply(project)
    return project


def _with_series(call: Call) -> Project:
    project, args = call.project, call.args
    if args.simulate:
        loads = lifetime_loads.simulate_lifetime(project, call.progress, call.workers)
        return with_service_loads(project, SIMULATED_LOADS, loads)
    if not args.loads:
        return project
    channels = mapped_channels(call, project) or project.targets.channels
    job = SeriesImport(
        args.loads, channels, args.winds or (), import_options(args), args.rate, args.skip or 0.0
    )
    counted = lifetime_loads.count_series(project, job, call.progress, call.workers)
    project = counted.added_to(project)
    return with_service_loads(project, IMPORTED_LOADS, lifetime_loads.weight_imported(project))


def _tables(found: Coverage, position: float | None) -> list[Table]:
    tables = [shown.ratio_table(found)]
    if position is None:
        return tables + [shown.strain_extremes(found)] * bool(found.strain)
    station = int(np.abs(found.position - position).argmin())
    if abs(found.position[station] - position) > max(0.01 * found.position[-1], 1e-3):
        nearest = np.sort(found.position[np.argsort(np.abs(found.position - position))[:2]])
        cause = f"there is no station at {position:g} m; the nearest: {places(nearest)}"
        raise InputError(cause, place="--station")
    tables.append(shown.station_table(found, station))
    strain = found.strain_at(station)
    return [*tables, shown.strain_table(found, strain)] if strain else tables


def _rows(**columns: Floats) -> list[dict[str, float | None]]:
    cells = (np.where(np.isnan(each), None, each).tolist() for each in columns.values())  # type: ignore[call-overload]
    return [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]


def _station_data(found: Coverage, at: int) -> dict[str, Any]:
    data = {
        "position_m": found.position[at],
        "status": found.status[at],
        "service": found.service if found.counted[at] else "assumed",
        "directions": _rows(
            angle_deg=np.degrees(found.angle).round(6),
            ratio=found.ratio[at],
            damage_ratio=found.damage_ratio[at],
            test_knm=found.test[at] / 1e3,
            needed_knm=found.needed[at] / 1e3,
            exponent=found.exponent,
            factor=found.factor,
        ),
    }
    if strain := found.strain_at(at):
        data["outline"] = _rows(
            x_m=strain.x,
            y_m=strain.y,
            angle_deg=np.degrees(strain.angle),
            ratio=strain.ratio,
            test_microstrain=1e6 * strain.test,
            needed_microstrain=1e6 * strain.needed,
        )
    return data


def _data(found: Coverage) -> dict[str, Any]:
    return {
        "summary": shown.summary(found),
        "least": _place_data(found.least),
        "most": _place_data(found.most),
        "cycles": found.cycles,
        "moment_axes": found.axes,
        "service": {"kind": found.service, "source": found.source, "stale": found.stale},
        "tests": [
            {
                "name": each.title,
                "direction": each.direction,
                "cycles": each.cycles,
                "edge_cycles": each.edge_cycles,
            }
            for each in found.tests
        ],
        "stations": [_station_data(found, at) for at in range(found.position.size)],
    }


def _place_data(place: Place) -> dict[str, float]:
    return {
        "position_m": place.position,
        "angle_deg": round(float(np.degrees(place.angle)), 6),
        "ratio": place.ratio,
        "damage_ratio": place.damage_ratio,
    }


def _choice_data(choice: BiaxialChoice) -> dict[str, Any]:
    def drive(each: Drive) -> dict[str, float]:
        return {
            "phase_deg": round(float(np.degrees(each.phase)), 6),
            "flap_tip_amplitude_m": each.flap_tip,
            "edge_tip_amplitude_m": each.edge_tip,
            "least_ratio": each.least,
            "greatest_ratio": each.most,
        }

    others = {"test": choice.title, "at_limit": choice.limits, "before": drive(choice.before)}
    return drive(choice.after) | others
