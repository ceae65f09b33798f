"""`spanwise gearbox`"""

from argparse import ArgumentParser
from typing import Any

from solver.cli.flags import override
from solver.cli.indicator_parts import add_condition_flags, condition_project, gearbox_data
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.project.slots.assessment import GEARBOX
from solver.studies.assessment.indicators import turbine_indicators

_GEARS = ("gear", "bending [MPa]", "contact [MPa]", "bending reliability", "contact reliability")
_BEARINGS = ("bearing", "load [kN]", "L10 life [years]", "reliability")
_AGES = ("age [years]", "bearings", "tooth bending", "tooth contact")
_EVERY_AGE = 5


def add_flags(parser: ArgumentParser) -> None:
    add_condition_flags(parser)
    override(parser, "--life", "gearbox.durability.design_life")
    for flag, stage in (("--pin-error", "low_speed"), ("--pin-error-2", "intermediate")):
        override(parser, flag, f"gearbox.{stage}.pin_error")


def run(call: Call) -> Outcome:
    project = condition_project(call)
    result = turbine_indicators(project, call.progress, call.workers)
    data = gearbox_data(result.gearbox)
    text = f"{_tables(data)}\n\n{result.gearbox.summary}"
    return Outcome(data, text, result.warnings, project.with_result(GEARBOX, result))


def _tables(data: dict[str, Any]) -> str:
    curves = (curve[::_EVERY_AGE].tolist() for curve in data["reliability"].values())
    tables = (
        text_table(("stage", "load sharing"), data["load_sharing"].items()),
        text_table(_GEARS, (list(gear.values()) for gear in data["gears"])),
        text_table(_BEARINGS, (list(bearing.values()) for bearing in data["bearings"])),
        text_table(_AGES, zip(*curves, strict=True)),
    )
    return "\n\n".join(tables)
