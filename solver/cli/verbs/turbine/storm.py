"""`spanwise storm`"""

from argparse import ArgumentParser

import numpy as np

from solver.cli.flags.overrides import override
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.operation_flags import add_peak_flags, peak_project
from solver.core.units import DEGREE, si_per
from solver.presentation.extremes import (
    shown_magnitudes,
    storm_sentence,
    storm_table,
    sweep_sentence,
)
from solver.project.slots.storm import STORM_SWEEP
from solver.response.storm import MEASURES, ParkedPosition, StormCase, StormSweep
from solver.studies.response.storm import storm_case, storm_sweep

_KEYS = {"flapwise": "root_flapwise_knm", "edgewise": "root_edgewise_knm", "tip": "tip_flapwise_m"}
_SIZES = ("mean", "frequency_domain", "time_domain", "ten_minutes")
_SWEPT = {"direction": "directions", "azimuth": "azimuths", "pitch": "pitches"}


def add_flags(parser: ArgumentParser) -> None:
    override(parser, "--wind", "storm.speed")
    override(parser, "--exposure", "storm.exposure")
    override(parser, "--pitch", "storm.pitch")
    override(parser, "--azimuth", "storm.azimuth")
    override(parser, "--direction", "storm.direction")
    override(parser, "--model", "storm.model")
    override(parser, "--runs", "storm.runs")
    override(parser, "--hub-height", "turbine.hub_height")
    override(parser, "--load-model", "response.load_model")
    override(parser, "--coherent", "wind.coherent")
    add_peak_flags(parser)
    parser.add_argument(
        "--sweep",
        nargs="*",
        choices=tuple(_SWEPT),
        help="find the worst case over these angles; if none is named, the project's are used",
    )
    override(parser, "--worst-by", "storm.sweep.measure")
    override(parser, "--within", "storm.sweep.direction_range")
    for angle in _SWEPT:
        override(parser, f"--{angle}-step", f"storm.sweep.{angle}_step")


def run(call: Call) -> Outcome:
    project, swept = peak_project(call, call.project), call.args.sweep
    if swept is None:
        case = storm_case(project, call.progress, call.workers)
        text = f"{storm_sentence(case)}\n\n{table_text(storm_table(case))}"
        return Outcome(_case_data(case), text, case.warnings, project)
    if swept:
        switches = {f"storm.sweep.{switch}": angle in swept for angle, switch in _SWEPT.items()}
        project = project.updated(switches)
    sweep = storm_sweep(project, call.progress, call.workers)
    data = {"worst": sweep.worst and _case_data(sweep.worst), "cases": _cells(sweep)}
    text = sweep_sentence(sweep) + (
        f"\n\n{table_text(storm_table(sweep.worst))}" if sweep.worst else ""
    )
    return Outcome(data, text, sweep.warnings, project.with_result(STORM_SWEEP, sweep))


def _angles(pose: ParkedPosition) -> dict[str, object]:
    return {f"{name}_deg": round(angle / DEGREE, 6) for name, angle in pose._asdict().items()}


def _case_data(case: StormCase) -> dict[str, object]:
    sizes = shown_magnitudes(case)
    return _angles(case.storm.pose) | {
        "wind": case.storm.speed,
        "exposure_s": case.storm.exposure,
        "unstable": case.unstable,
        "channels": {_KEYS[m]: dict(zip(_SIZES, sizes[m], strict=True)) for m in MEASURES},
        "modes": [
            {"label": mode.label, "frequency_hz": mode.frequency, "damping": mode.damping}
            for mode in case.modes
        ],
    }


def _cells(sweep: StormSweep) -> list[dict[str, object]]:
    solved, unstable = np.ravel(sweep.solved), np.ravel(sweep.unstable)
    return [
        _angles(sweep.pose(cell))
        | {"damping": sweep.damping.flat[cell], "unstable": unstable[cell]}
        | {
            _KEYS[measure]: sweep.sizes[measure].flat[cell] / si_per(unit) if solved[cell] else None
            for measure, (_, unit) in MEASURES.items()
        }
        for cell in range(solved.size)
    ]
