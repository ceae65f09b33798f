"""`spanwise gearbox`"""

from argparse import ArgumentParser

from solver.cli.flags.overrides import override
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.indicator_flags import (
    add_condition_flags,
    condition_project,
    gearbox_data,
)
from solver.presentation.assessment import gearbox_tables
from solver.project.slots.assessment import GEARBOX
from solver.studies.assessment.indicators import turbine_indicators


def add_flags(parser: ArgumentParser) -> None:
    add_condition_flags(parser)
    override(parser, "--life", "gearbox.durability.design_life")
    for flag, stage in (("--pin-error", "low_speed"), ("--pin-error-2", "intermediate")):
        override(parser, flag, f"gearbox.{stage}.pin_error")


def run(call: Call) -> Outcome:
    project = condition_project(call)
    result = turbine_indicators(project, call.progress, call.workers)
    data = gearbox_data(result.gearbox)
    text = "\n\n".join([*map(table_text, gearbox_tables(result.gearbox)), result.gearbox.summary])
    return Outcome(data, text, result.warnings, project.with_result(GEARBOX, result))
