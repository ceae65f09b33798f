"""`spanwise plan`"""

from argparse import ArgumentParser, Namespace
from typing import Any

from solver.cli.flags.overrides import field_options, number, override
from solver.cli.rig_output import brief_data, evaluation_data, evaluation_text, sensitivity_data
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.lab.rig_flags import (
    add_rig_flags,
    changed,
    rig_project,
    stretch,
    write_outputs,
)
from solver.core.errors import InputError
from solver.core.fields import unit_at
from solver.core.units import si_per
from solver.presentation.rig.tables import comparison_table, sensitivity_table, trade_off_table
from solver.presentation.rig.text import plan_summary
from solver.project.project import Project
from solver.project.slots.rig import PLAN, TRADE_OFF
from solver.rig.kinds import (
    KINDS,
)
from solver.rig.layout import directions_of
from solver.rig.limits import Exciter
from solver.rig.results import PlanResult
from solver.studies.measurements.positions import check_on_blade
from solver.studies.rig.plan import plan_rig, rig_trade_off

NO_PLAN = 3

_LIMITS = (
    ("--mass-max", "mass_max"),
    ("--mass-min", "mass_min"),
    ("--spacing", "spacing"),
    ("--plate", "plate"),
    ("--ballast", "ballast"),
    ("--clamp-load", "clamp_load"),
    ("--tip-amplitude", "tip_travel"),
    ("--clearance", "clearance"),
    ("--days", "duration"),
    ("--cut-back-to", "shortest_cut"),
    ("--under-clamps", "untested"),
    ("--spring-max", "spring_max"),
)
_RATINGS = ("force", "eccentric", "stroke", "power")


def add_flags(parser: ArgumentParser) -> None:
    add_rig_flags(parser)
    add = parser.add_argument
    for name in ("masses", "decoupled", "springs"):
        override(parser, f"--{name}", f"rig.limits.{name}")
    add("--exciter-mass", type=number, metavar="KG", help="use one exciter of this total mass")
    add("--zone", type=stretch, metavar="FROM:TO", help="where fixtures are allowed")
    add("--forbid", type=stretch, action="append", metavar="FROM:TO", help="a forbidden zone")
    for name in _RATINGS:
        add(f"--max-{name}", **field_options(Exciter, f"max_{name}"))
    for flag, field in _LIMITS:
        override(parser, flag, f"rig.limits.{field}")
    override(parser, "--optimiser", "rig.search.optimiser")
    override(parser, "--objective", "rig.search.objective")
    override(parser, "--effort", "rig.search.effort")
    add("--trade-off", action="store_true", help="trace overload against ballast and duration")


def run(call: Call) -> Outcome:
    project = _with_exciters(_with_zones(rig_project(call), call.args), call.args)
    result = plan_rig(project, call.progress, call.workers)
    kept = project.with_result(PLAN, result)
    others = [(each.name, each.evaluation) for each in result.alternatives]
    more = [comparison_table([("Plan" if result.feasible else "Closest", result.best), *others])]
    more += [sensitivity_table(result.sensitivity)] if result.sensitivity else []
    points = result.feasible_layouts
    if call.args.trade_off:
        traced = rig_trade_off(project, call.progress)
        kept, points = kept.with_result(TRADE_OFF, traced), traced.plans
        more.append(trade_off_table(points))
    data = _data(result) | {"trade_off": [brief_data(each) for each in points]}
    write_outputs(project, result.best if result.feasible else None, call.args)
    sentence = plan_summary(result, project.rig.limits.forbidden)
    text = evaluation_text(sentence, result.best, more)
    if not result.feasible:
        return Outcome(data, text, (sentence, *result.warnings), kept, NO_PLAN)
    applied = kept.replace(rig=kept.rig.using(result.best.layout))
    return Outcome(data, text, result.warnings, applied)


def _with_zones(project: Project, args: Namespace) -> Project:
    if args.zone:
        check_on_blade(project, args.zone[0], "--zone")
        ends = zip(("rig.limits.zone_start", "rig.limits.zone_end"), args.zone, strict=True)
        project = changed(project, "--zone", dict(ends))
    if args.forbid:
        for start, _ in args.forbid:
            check_on_blade(project, start, "--forbid")
        zones = tuple({"start": start, "end": end} for start, end in args.forbid)
        project = changed(project, "--forbid", {"rig.limits.forbidden": zones})
    if args.cut is not None:
        if args.cut_back_to is not None:
            raise InputError("give a fixed cut or --cut-back-to, not both", place="--cut")
        project = project.updated({"rig.limits.shortest_cut": None})
    return project


def _with_exciters(project: Project, args: Namespace) -> Project:
    rig = project.rig
    if args.exciter_mass is not None:
        tested = directions_of(rig.direction)
        names = {each: f"{each.capitalize()} exciter" for each in tested}
        stock = [{"name": names[d], "mass": args.exciter_mass, "direction": d} for d in tested]
        passive = tuple(fixture for fixture in rig.layout.fixtures if not fixture.drives)
        changes: dict[str, object] = {"rig.exciters": stock, "rig.layout.fixtures": passive}
        project = changed(project, "--exciter-mass", changes)
    for name in _RATINGS:
        if (value := getattr(args, f"max_{name}")) is not None:
            if not project.rig.exciters:
                raise InputError("needs --exciter-mass as well", place=f"--max-{name}")
            scale = si_per(unit_at(Exciter, f"max_{name}"))
            rated = [dict(each) | {f"max_{name}": value * scale} for each in project.rig.exciters]
            project = changed(project, f"--max-{name}", {"rig.exciters": rated})
    rotating = all(KINDS[each.kind].drive == "rotating mass" for each in project.rig.exciters)
    if args.max_stroke is not None and rotating:
        cause = "needs an inertial exciter or an actuator; a rotating mass has no stroke"
        raise InputError(cause, place="--max-stroke")
    return project


def _data(result: PlanResult) -> dict[str, Any]:
    """An infeasible layout goes under `nearest`, so that no script mistakes it for the plan."""
    best = evaluation_data(result.best)
    empty: dict[str, Any] = {
        "frequency_hz": None,
        "stations": [],
        "overload": None,
        "layout": [],
        "nearest": best,
    }
    return (best if result.feasible else empty) | {
        "feasible": result.feasible,
        "broken": best["broken"],
        "objective": result.objective,
        "meets_objective": result.meets_objective,
        "optimiser": result.optimiser,
        "seed": result.seed,
        "evaluations": result.evaluations,
        "alternatives": [
            {"name": each.name} | brief_data(each.evaluation) for each in result.alternatives
        ],
        "convergence": {
            each.optimiser: {"evaluations": each.evaluations, "best": each.best}
            for each in result.convergence
        },
        "sensitivity": result.sensitivity and sensitivity_data(result.sensitivity),
    }
