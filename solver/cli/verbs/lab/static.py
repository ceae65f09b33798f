"""`spanwise static`"""

from argparse import ArgumentParser
from typing import Any

import numpy as np

from solver.cli.flags.reading import import_options
from solver.cli.status import FAILED_SOLVE
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.static_flags import (
    add_static_flags,
    asks_for_search,
    static_project,
    taken,
)
from solver.core.errors import InputError
from solver.core.suffixes import SHEET_SUFFIXES, check_suffix
from solver.core.units import DEGREE, si_per
from solver.formats.table_writer import write_tables
from solver.presentation import static as shown
from solver.project.project import Project
from solver.static.results import LoadSteps, StaticResult
from solver.studies.static import evaluate as study
from solver.studies.static.readings import import_readings


def add_flags(parser: ArgumentParser) -> None:
    add_static_flags(parser)
    add = parser.add_argument
    add("--measured", metavar="F", help="a load-step sheet with its measured column filled in")
    add("--out", metavar="F", help="write the pulls as a table")
    add("--out-sheet", metavar="F", help="write the load-step sheet")


def run(call: Call) -> Outcome:
    args = call.args
    if args.out_sheet:
        check_suffix(args.out_sheet, SHEET_SUFFIXES)
    project = given = static_project(call)
    if not (project.static.test.targets or project.static.test.pulls):
        raise InputError("give --pulls to evaluate, or --targets, --loads or --from to find them")
    searched = args.fit_forces or asks_for_search(args, project)
    if args.fit_forces:
        project = project.replace(static=study.fit_static_forces(project))
    elif searched:
        project = project.replace(static=study.plan_static(project, call.progress))
    if args.measured:
        found = import_readings(args.measured, import_options(args), project)
        project = taken(call, found, project)
    result, steps = study.evaluate_static(project), study.static_load_steps(project)
    reasons = study.why_unreached(project, result) if searched else []
    others = _others_changed(project, given)
    broken = [*result.violations, *reasons]
    for each in others:
        broken += [
            f"{each.static.test.title}: {line}" for line in study.evaluate_static(each).violations
        ]
    failed = searched and bool(broken)
    if others and not failed:
        moved = ", ".join(f'"{each.static.test.title}"' for each in others)
        call.warnings.append(f"The saddles are shared, so {moved} changed too.")
    if failed:
        # The limits are shared, so those of a failed attempt would fault the other tests.
        given = given.updated({"static.limits": call.source.static.limits})
        call.warnings += ["The pulls and the limits of this search are not saved."] * bool(
            args.save
        )
    if args.out and not failed:
        write_tables([shown.pull_file_table(project.static.test.pulls)], args.out)
    if args.out_sheet and not failed:
        write_tables([shown.sheet_table(steps)], args.out_sheet, number_format=".6g")
    return Outcome(
        _data(project, result, steps) | {"feasible": not broken, "violations": broken},
        _text(project, result, steps, reasons),
        (*broken, *result.warnings, *steps.warnings),
        given if failed else project,
        FAILED_SOLVE if failed else 0,
    )


def _others_changed(project: Project, before: Project) -> list[Project]:
    """The project with each other test chosen that a search for shared saddles has changed."""
    static = project.static
    return [
        project.updated({"static.chosen": at})
        for at, test in enumerate(static.tests)
        if at != static.chosen and test != before.static.tests[at]
    ]


def _text(project: Project, result: StaticResult, steps: LoadSteps, reasons: list[str]) -> str:
    facts = [
        ("Test", result.title),
        *shown.set_up_facts(project.static),
        *shown.key_figures(result),
    ]
    reactions = "; ".join(f"{name.lower()} {value}" for name, value in shown.root_reactions(result))
    tables = [shown.pull_table(result), shown.station_table(result), shown.step_table(steps)]
    if any(line.measured is not None for line in steps.lines):
        tables[-1] = shown.sheet_table(steps)
    lines = [shown.summary(result, reasons), *(f"{name}: {value}" for name, value in facts)]
    return "\n\n".join(
        ["\n".join([*lines, f"At the root: {reactions}."]), *map(table_text, tables)]
    )


def _data(project: Project, result: StaticResult, steps: LoadSteps) -> dict[str, Any]:
    test, at, curve = project.static.test, result.stations, result.curve
    none = np.full(at.position.size, None)
    stations = {
        "position_m": at.position,
        "test_knm": at.moment / 1e3,
        "target_knm": none if result.target is None else result.target / 1e3,
        "deflection_m": at.deflection,
        "shear_kn": at.shear / 1e3,
        "cross_knm": at.cross / 1e3,
        "torsion_knm": at.torsion / 1e3,
        "required": result.required,
        "under_saddle": result.under_saddle,
    }
    forces = dict(zip(("shear_kn", "cross_shear_kn", "axial_kn"), result.root_force, strict=True))
    moments = {"moment_knm": curve.moment, "cross_knm": curve.cross, "torsion_knm": curve.torsion}
    root = forces | {name: values[0] for name, values in moments.items()}
    return {
        "test": test.title,
        "direction_deg": test.degrees,
        "pull": test.pull,
        "factor": result.factor,
        "tip_deflection_m": result.tip_deflection,
        "tip_twist_deg": result.tip_twist / DEGREE,
        "overload": result.overload,
        "stations": [
            dict(zip(stations, row, strict=True)) for row in zip(*stations.values(), strict=True)
        ],
        "pulls": [
            {
                "position_m": each.pull.position,
                "force_kn": each.pull.force / 1e3,
                "anchor_position_m": each.anchor and each.anchor[0],
                "anchor_distance_m": each.pull.anchor_distance,
                "saddle_mass_kg": each.pull.saddle_mass,
                "cable_angle_deg": each.cable_angle / DEGREE,
                "cable_travel_m": each.travel,
                "deflection_m": each.deflection,
            }
            for each in result.pulls
        ],
        "root": {name: value / 1e3 for name, value in root.items()},
        "load_steps": [
            {
                "step": line.step,
                "channel": line.channel,
                "unit": line.unit,
                "expected": line.expected / si_per(line.unit),
                "measured": line.measured and line.measured / si_per(line.unit),
                "difference": line.difference,
            }
            for line in steps.lines
        ],
    }
