"""`spanwise clearance`"""

from argparse import ArgumentParser, BooleanOptionalAction

from solver.cli.flags import override, whole_number
from solver.cli.operation_flags import (
    add_operation_flags,
    add_peak_flags,
    operation_project,
    peak_project,
)
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.cli.wind_flags import add_wind_flags, wind_project
from solver.core.units import DEGREE
from solver.presentation.extremes import clearance_figures, clearance_sentence
from solver.studies.response.clearance import clearance


def add_flags(parser: ArgumentParser) -> None:
    add_wind_flags(parser)
    add_operation_flags(parser)
    override(parser, "--runs", "response.runs", type=whole_number, metavar="N", help="up to 6 runs")
    add_peak_flags(parser)
    override(parser, "--overhang", "turbine.overhang", "m", help="from the tower's axis to the hub")
    override(parser, "--tower-radius", "clearance.tower_radius", "m", help="radius at tip height")
    override(parser, "--margin", "clearance.margin", "m", help="the gap that must remain")
    override(parser, "--factor", "clearance.deflection_factor", help="deflection safety factor")
    storm = "also check the margin in the project's storm"
    override(parser, "--storm", "clearance.include_storm", action=BooleanOptionalAction, help=storm)


def run(call: Call) -> Outcome:
    project = peak_project(call, operation_project(call, wind_project(call)))
    result = clearance(project, call.progress, call.workers)
    rows = [(case.name, float(case.deflection[-1]), case.clearance) for case in result.cases]
    data = {
        "clearance_m": result.governing.clearance,
        "governing": result.governing.name,
        "margin_m": result.margin,
        "keeps_margin": result.keeps_margin,
        "least_tilt_deg": result.least_tilt and result.least_tilt / DEGREE,
        "least_overhang_m": result.least_overhang,
        "cases": [{"name": name, "tip_m": tip, "clearance_m": gap} for name, tip, gap in rows],
    }
    table = text_table(["case", "tip deflection [m]", "clearance [m]"], rows)
    least = "\n".join(f"{caption}: {value}" for caption, value in clearance_figures(result)[-2:])
    return Outcome(
        data, f"{clearance_sentence(result)}\n\n{table}\n\n{least}", result.warnings, project
    )
