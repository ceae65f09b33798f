"""`spanwise reliability`"""

from argparse import ArgumentParser
from dataclasses import replace
from typing import Any

from solver.cli.flags.overrides import override, whole_number
from solver.cli.status import INTERRUPTED
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.operation_flags import add_operation_flags, operation_project
from solver.cli.verbs.turbine.wind_flags import add_wind_flags, wind_project
from solver.core.errors import Cancelled, InputError
from solver.core.units import YEAR, si_per
from solver.formats.lab.static_loads import write_static_loads
from solver.presentation.reliability import CAVEAT, format_probability, key_figures, summary
from solver.project.project import Project
from solver.project.slots.reliability import RELIABILITY
from solver.reliability.result import ReliabilityAnswer, ReliabilityResult
from solver.reliability.settings import LIMIT_STATES
from solver.studies.reliability.estimate import estimate_reliability

_NUMBERS = (
    ("--threshold", "moment_threshold"),
    ("--deflection", "deflection_threshold"),
    ("--margin", "tower_margin"),
    ("--probability", "probability"),
    ("--return-period", "return_period"),
    ("--station", "station"),
    ("--p0", "level_probability"),
    ("--strength-scatter", "strength_scatter"),
    ("--stiffness-scatter", "stiffness_scatter"),
    ("--lift-scatter", "lift_scatter"),
    ("--speed-step", "speed_step"),
)
_COUNTS = (
    ("--runs", "repeats"),
    ("--check", "check_samples"),
    ("--max-runs", "max_evaluations"),
    ("--max-levels", "max_levels"),
    ("--stations", "span_stations"),
)
_GIVEN = {
    "threshold": "threshold",
    "deflection": "threshold",
    "margin": "threshold",
    "probability": "probability",
    "return_period": "return_period",
}
_IMPLIED_LIMIT = {
    "station": "station_moment",
    "deflection": "tip_deflection",
    "margin": "tower_strike",
}


def add_flags(parser: ArgumentParser) -> None:
    add_wind_flags(parser)
    add_operation_flags(parser, controlled=True)
    override(parser, "--method", "reliability.method")
    tuple(LIMIT_STATES)
    override(parser, "--limit", "reliability.limit_state")
    for flag, name in _NUMBERS:
        override(parser, flag, f"reliability.{name}")
    override(parser, "--cov", "reliability.target_cov", unit="")
    size = "the number of samples per subset level, or in total for Monte Carlo"
    parser.add_argument("--samples", type=whole_number, metavar="N", help=size)
    for flag, name in _COUNTS:
        override(parser, flag, f"reliability.{name}")
    override(parser, "--lifetime", "reliability.winds", const="lifetime")
    override(parser, "--weibull-shape", "wind.climate.shape")
    override(parser, "--weibull-scale", "wind.climate.scale")
    parser.add_argument("--out", metavar="F.csv", help="write the moments along the span")


def run(call: Call) -> Outcome:
    project = _with_implied_settings(call, operation_project(call, wind_project(call)))
    partials: dict[str, ReliabilityResult] = {}
    progress = replace(call.progress, on_partial=lambda result: partials.update(last=result))
    try:
        result = estimate_reliability(project, progress, call.workers)
    except Cancelled:
        if not partials:
            raise
        result = partials["last"]
        call.warnings.append("The run was stopped early. It can be resumed if --save was given.")
    if call.args.out and result.loads:
        write_static_loads(result, call.args.out)
    elif call.args.out:
        call.warnings.append(f"No failing record was found, so {call.args.out} was not written.")
    kept = project.with_result(RELIABILITY, result)
    status = 0 if result.finished else INTERRUPTED
    return Outcome(_data(result), _text(result), result.warnings, kept, status)


def _with_implied_settings(call: Call, project: Project) -> Project:
    """A flag that only one question or limit state uses also chooses it."""
    given = {name for name, value in vars(call.args).items() if value is not None}
    settings = project.reliability
    changes: dict[str, object] = {}
    if len(asked := sorted(given & _GIVEN.keys())) > 1:
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in asked)
        raise InputError("give only one of these", place=flags)
    if asked:
        changes["given"] = _GIVEN[asked[0]]
    if "limit" not in given:
        if "threshold" in given and not settings.is_moment:
            changes["limit_state"] = "root_moment"
        for name in sorted(given & _IMPLIED_LIMIT.keys()):
            changes["limit_state"] = _IMPLIED_LIMIT[name]
    if "station" in given and "threshold" not in given and settings.limit_state == "root_moment":
        changes["moment_threshold"] = None  # The root's threshold says nothing about a station.
    if "wind" in given and "lifetime" not in given:
        changes["winds"] = "one"
    settings = settings.replace(**changes)
    _refuse_unused(settings.limit_state, given)
    if "cov" in given and settings.method != "auto":
        call.warnings.append(
            "--cov applies only to --method auto. With this method, --samples determines the error."
        )
    if "samples" in given and settings.method == "auto":
        call.warnings.append(
            "With --method auto, --cov determines the number of runs. "
            "--samples applies only if it switches to subset simulation."
        )
    if "samples" in given:
        size = "monte_carlo_samples" if settings.method == "mc" else "level_samples"
        try:
            settings = settings.replace(**{size: call.args.samples})
        except InputError as error:
            raise InputError(error.cause, place="--samples") from error
    return project.replace(reliability=settings)


def _refuse_unused(limit_state: str, given: set[str]) -> None:
    users: dict[str, tuple[str, ...]] = {name: (state,) for name, state in _IMPLIED_LIMIT.items()}
    users["threshold"] = users["strength_scatter"] = ("root_moment", "station_moment")
    for name in sorted(given & users.keys()):
        if limit_state not in users[name]:
            place = f"--{name.replace('_', '-')}"
            raise InputError(f"does not apply to the limit state {limit_state}", place=place)


def _data(result: ReliabilityResult) -> dict[str, Any]:
    size, curve, loads = si_per(result.unit), result.curve, result.loads
    columns = zip(curve.threshold / size, curve.probability, curve.lower, curve.upper, strict=True)
    span = zip(loads.position, loads.extreme / 1e3, strict=True) if loads else ()
    return _answer(result.answer, size) | {
        "evaluations": result.evaluations,
        "levels": [
            {
                "threshold": level_threshold.threshold / size,
                "probability": level_threshold.probability,
            }
            for level_threshold in result.rungs
        ],
        "unit": result.unit,
        "limit_state": result.settings.limit_state,
        "method": result.settings.method,
        "estimator": result.estimator,
        "finished": result.finished,
        "reliability_index": result.answer.reliability_index,
        "return_period_years": result.return_period and result.return_period / YEAR,
        "acceptance_rates": [level.acceptance for level in result.levels[1:]],
        "wind_speeds": [share.model_dump() for share in result.shares],
        "repeats": [_answer(repeat.answer, size) for repeat in result.repeats],
        "check": result.check and _answer(result.check.answer, size),
        "curve": [dict(zip(type(curve).model_fields, row, strict=True)) for row in columns],
        "stations": [{"position_m": position, "moment_knm": moment} for position, moment in span],
    }


def _answer(answer: ReliabilityAnswer, size: float) -> dict[str, Any]:
    ends = (answer.threshold_lower, answer.threshold_upper)
    return {
        "probability": answer.probability,
        "cov": answer.cov,
        "interval": [answer.lower, answer.upper],
        "threshold": answer.threshold / size,
        "threshold_interval": [end and end / size for end in ends] if ends[0] is not None else None,
        "bound": answer.is_bound,
    }


def _text(result: ReliabilityResult) -> str:
    size = si_per(result.unit)
    figures = [*key_figures(result), ("Estimator", result.estimator)]
    rungs = [
        (level_threshold.threshold / size, format_probability(level_threshold.probability))
        for level_threshold in result.rungs
    ]
    parts = [
        summary(result),
        "\n".join(f"{name}: {value}" for name, value in figures),
        text_table([f"threshold [{result.unit}]", "probability"], rungs),
    ]
    if len(result.shares) > 1:
        headings = ["wind [m/s]", "time [%]", "probability", "failures [%]", "runs"]
        rows = [
            (
                each.speed,
                100 * each.time_share,
                format_probability(each.probability),
                round(100 * each.failure_share, 1),
                each.evaluations,
            )
            for each in result.shares
        ]
        parts.append(text_table(headings, rows))
    return "\n\n".join([*parts, CAVEAT])
