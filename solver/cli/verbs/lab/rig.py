"""`spanwise rig`"""

from argparse import ArgumentParser
from typing import Any

import numpy as np

from solver.cli.flags.overrides import field_options, override
from solver.cli.rig_output import evaluation_data, evaluation_text, sensitivity_data
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.rig_flags import add_rig_flags, changed, rig_project, write_outputs
from solver.core.errors import InputError
from solver.presentation.rig.tables import run_up_table, sensitivity_table
from solver.presentation.rig.text import summary, violations
from solver.rig.results import DynamicResponse
from solver.rig.settings import RigSettings
from solver.studies.rig.evaluate import evaluate_rig, rig_dynamics, rig_sensitivity


def add_flags(parser: ArgumentParser) -> None:
    add_rig_flags(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--tip-amplitude", **field_options(RigSettings, "tip_amplitude"))
    add("--force", **field_options(RigSettings, "force"))
    override(parser, "--edge-tip-amplitude", "rig.edge_tip_amplitude")
    parser.add_argument("--run-up", action="store_true", help="add the run-ups and the sweep")
    parser.add_argument("--sensitivity", action="store_true", help="add the effect of errors")


def run(call: Call) -> Outcome:
    project, args = rig_project(call), call.args
    level = {"rig.tip_amplitude": args.tip_amplitude, "rig.force": args.force and 1e3 * args.force}
    level["rig.edge_tip_amplitude"] = args.edge_tip_amplitude
    if args.edge_tip_amplitude is not None:
        level["rig.tip_amplitude"] = args.tip_amplitude or project.rig.tip_amplitude
        if project.rig.direction != "both" or level["rig.tip_amplitude"] is None:
            cause = "needs --direction both, and --tip-amplitude for flap"
            raise InputError(cause, place="--edge-tip-amplitude")
    project = changed(project, "--tip-amplitude" if args.force is None else "--force", level)
    result = evaluate_rig(project)
    data, more = evaluation_data(result), []
    if args.sensitivity:
        spread = rig_sensitivity(project, call.progress)
        data["sensitivity"] = sensitivity_data(spread)
        more.append(sensitivity_table(spread))
    if args.run_up:
        found = rig_dynamics(project, call.progress)
        data["dynamics"] = [_dynamics_data(each) for each in found]
        more += map(run_up_table, found)
    write_outputs(project, result, args)
    zones = project.rig.limits.forbidden
    text = evaluation_text(summary(result, zones), result, more)
    return Outcome(data, text, (*violations(result, zones), *result.warnings), project)


def _dynamics_data(found: DynamicResponse) -> dict[str, Any]:
    return {
        "direction": found.direction,
        "rise_time_s": found.rise_time,
        "bandwidth_hz": found.bandwidth,
        "run_ups": [
            {"frequency_hz": each.frequency, "time_step_s": each.time[1], "tip_m": each.tip}
            for each in found.run_ups
        ],
        "sweep": {
            "frequency_hz": found.sweep_frequency,
            "tip_amplitude_m": found.sweep_amplitude,
            "lag_deg": np.degrees(found.sweep_lag),
        },
    }
