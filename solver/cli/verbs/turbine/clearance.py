"""`spanwise clearance`"""

from argparse import ArgumentParser, BooleanOptionalAction

from solver.cli.flags.overrides import override
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.operation_flags import (
    add_operation_flags,
    add_peak_flags,
    operation_project,
    peak_project,
)
from solver.cli.verbs.turbine.wind_flags import add_wind_flags, wind_project
from solver.core.units import DEGREE
from solver.presentation.extremes import clearance_figures, clearance_sentence
from solver.studies.response.clearance import clearance


def add_flags(parser: ArgumentParser) -> None:
    add_wind_flags(parser)
    add_operation_flags(parser)
    override(parser, "--runs", "response.runs")
    add_peak_flags(parser)
    override(parser, "--overhang", "turbine.overhang")
    override(parser, "--tower-radius", "clearance.tower_radius")
    override(parser, "--margin", "clearance.margin")
    override(parser, "--factor", "clearance.deflection_factor")
    override(parser, "--storm", "clearance.include_storm", action=BooleanOptionalAction)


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
