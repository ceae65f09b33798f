"""`spanwise decay`"""

from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from solver.cli.flags.overrides import apply_flags, number, override
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.log_flags import add_rate_flag, project_and_log
from solver.core.errors import InputError
from solver.core.provenance import SourceFile
from solver.fatigue.modal.models import IdentifiedMode
from solver.presentation.measurements.modal_test import (
    calibration_text,
    decay_table,
    identified_mode_table,
    modal_test_summary,
)
from solver.studies.measurements.modal_test import (
    calibration_changes,
    identify_modes,
    read_modal_log,
    with_calibration,
    with_modal_log,
)
from solver.studies.response.rainflow import only_channel

_SETTINGS = "measurements.ring"


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--log", metavar="F", help="the log, if SOURCE is a project or a blade")
    add("--channel", metavar="NAME", help="the accelerometer or gauge")
    add("--drive", metavar="NAME", help="a sweep's force or drive signal, if it was logged")
    override(parser, "--kind", f"{_SETTINGS}.kind")
    override(parser, "--sweep", f"{_SETTINGS}.kind", const="sweep")
    override(parser, "--start", f"{_SETTINGS}.start")
    override(parser, "--end", f"{_SETTINGS}.end")
    override(parser, "--highest", f"{_SETTINGS}.highest")
    override(parser, "--modes", f"{_SETTINGS}.modes")
    purpose = 'say which mode the peak at HZ is: "flap 1", "edge 1", "flap 2", "edge 2" or other'
    add("--mark", nargs=2, action="append", metavar=("HZ", "MODE"), help=purpose)
    add("--calibrate", action="store_true", help="use the modes in the blade's calibration")
    add_rate_flag(parser)


def run(call: Call) -> Outcome:
    args = call.args
    project, series_file = project_and_log(call)
    if series_file is not None:
        channel = args.channel or only_channel(series_file)
        log = read_modal_log(series_file, channel, args.drive, call.progress)
        project = apply_flags(with_modal_log(project, log, SourceFile.of(series_file.path)), args)
    elif args.channel or args.drive:
        raise InputError("--channel and --drive choose from a log; give it with --log")
    if args.mark:
        project = project.updated({"measurements.ring_log.marks": _marks(args.mark)})
    result = identify_modes(project, call.progress)
    parts, main = [modal_test_summary(result)], result.main_mode
    if main is not None:
        parts.append(table_text(identified_mode_table(result)))
        if len(main.pulls) > 1:
            table = decay_table(main, project.value_at("measurements.ring_log.unit"))
            parts.append(f"{table.title}\n{table_text(table)}")
    data: dict[str, Any] = {
        "kind": result.kind,
        "modes": [_listed(mode) for mode in result.modes],
        "start_s": result.start,
        "end_s": result.end,
    }
    if args.calibrate:
        if main is None:
            raise InputError(f"there is no mode to calibrate with. {parts[0].rstrip('.')}")
        changes = calibration_changes(project, result.modes)
        project = with_calibration(project, changes)
        parts.append(calibration_text(changes, result.modes))
        data["calibrated"] = [name for name in changes if name.endswith(("frequency", "damping"))]
    return Outcome(data, "\n\n".join(parts), result.warnings, project)


def _marks(pairs: list[list[str]]) -> tuple[tuple[float, str | None], ...]:
    try:
        return tuple((number(hz), None if mode == "other" else mode) for hz, mode in pairs)
    except ArgumentTypeError as error:
        raise InputError(str(error), place="--mark") from None


def _listed(mode: IdentifiedMode) -> dict[str, Any]:
    return {
        "label": mode.label,
        "frequency_hz": mode.frequency,
        "frequency_error_hz": mode.frequency_error,
        "damping": mode.damping if mode.has_mean_damping else None,
        "damping_error": mode.damping_error,
        "structural_damping": mode.structural if mode.has_damping else None,
        "structural_damping_error": mode.structural_error,
        "damping_usable": mode.has_sure_damping,
        "drag_damping": mode.drag,
        "amplitude": mode.amplitude,
        "decays": [
            {"start_s": pull.start, "end_s": pull.end, "frequency_hz": pull.frequency}
            | pull.model_dump(include={"damping", "damping_error", "amplitude"})
            for pull in mode.pulls
        ],
    }
