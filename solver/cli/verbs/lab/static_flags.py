"""The flags of `static`, which choose a test and give its targets, pulls and limits."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from solver.cli.flags.overrides import field_options, number, override
from solver.cli.flags.reading import import_options
from solver.cli.verb import Call
from solver.cli.verbs.lab.log_flags import add_channel_flags, add_rate_flag, mapped_channels
from solver.cli.verbs.lab.rig_flags import changed, stretch
from solver.core.errors import InputError
from solver.core.units import DEGREE
from solver.formats.imported import Imported
from solver.formats.lab.static_targets import import_static_targets
from solver.formats.lab.static_tests import import_gauges, import_pulls
from solver.project.project import Project
from solver.static.settings import StaticTest
from solver.static.targets import StaticFactors
from solver.studies.measurements.positions import check_on_blade
from solver.studies.rig.series_import import SeriesImport
from solver.studies.static import targets

_DIRECTIONS = {"flap": 0.0, "edge": 90.0}
_FACTORS = {"variation": "variation", "consequence": "consequence", "load_factor": "load"}
_LIMITS = (
    "saddles",
    "anchor_distance",
    "max_force",
    "spacing",
    "saddle_mass",
    "room",
    "max_travel",
)
_SEARCH = (*_LIMITS, "zone", "forbid", "anchor_zone", "shared", "find")


def direction(text: str) -> float:
    """An argparse type for flap, edge or degrees. It gives degrees."""
    try:
        degrees = _DIRECTIONS[text.lower()] if text.lower() in _DIRECTIONS else number(text)
    except ArgumentTypeError:
        raise ArgumentTypeError(f"{text!r} is not flap, edge or an angle in degrees") from None
    if abs(degrees) > 360:
        raise ArgumentTypeError(f"{text!r} is not from -360 to 360 degrees")
    return degrees


def add_static_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--test", metavar="NAME", help="the static test of this name; a new name adds one")
    add(
        "--direction",
        type=direction,
        metavar="flap|edge|DEG",
        help=field_options(StaticTest, "angle")["help"],
    )
    add("--pull", **field_options(StaticTest, "pull"))
    add("--inverted", action="store_const", const=True, help="pulled sideways, the other way up")
    add("--repeat", action="store_const", const=True, help="repeat it after the fatigue tests")
    add("--cut", **field_options(StaticTest, "cut"))
    add("--span", type=stretch, metavar="FROM:TO", help="test only the stations in this range")
    override(parser, "--planar", "static.planar", const=True)
    source = parser.add_mutually_exclusive_group().add_argument
    source("--targets", metavar="F", help="a table of position and moment, or of flap and edge")
    source("--loads", nargs="+", metavar="F", help="time series whose extremes are the targets")
    source("--from", dest="study", choices=("storm", "reliability"), help="targets from that study")
    add_channel_flags(parser)
    add_rate_flag(parser)
    add("--skip", type=number, default=0.0, metavar="S", help="initial time to skip in each series")
    add("--factors", choices=("on", "off"), nargs="?", const="on", help="apply the load factors")
    for flag, name in _FACTORS.items():
        add(f"--{flag.replace('_', '-')}", **field_options(StaticFactors, name))
    add("--pulls", metavar="F", help="evaluate this table of position, force and any anchors")
    add("--fit-forces", action="store_true", help="keep the saddles, and find their forces")
    add("--find", action="store_true", help="search, even if the test has pulls already")
    for name in _LIMITS:
        override(parser, f"--{name.replace('_', '-')}", f"static.limits.{name}")
    add("--zone", type=stretch, metavar="FROM:TO", help="where saddles may be")
    add("--forbid", type=stretch, action="append", metavar="FROM:TO", help="no saddle here")
    add("--anchor-zone", type=stretch, metavar="FROM:TO", help="where the strong floor is")
    override(parser, "--shared", "static.shared_saddles", const=True)
    add("--steps", type=number, nargs="+", metavar="PERCENT", help="the load steps")
    add("--gauges", metavar="F", help="a table of name, position, to suction and to leading")


def asks_for_search(args: Namespace, project: Project) -> bool:
    """A test's own pulls are evaluated, unless a flag gives it other targets or limits."""
    if args.pulls or args.fit_forces:
        return False
    flags = (*_SEARCH, "targets", "loads", "study")
    given = any(getattr(args, name) not in (None, False) for name in flags)
    return given or not project.static.test.pulls


def static_project(call: Call) -> Project:
    args = call.args
    if args.find and (args.pulls or args.fit_forces):
        raise InputError("cannot be given with --pulls or --fit-forces", place="--find")
    project = _with_test_chosen(call.project, args)
    project = _with_limits(project, args)
    options = import_options(args)
    if args.targets:
        found = import_static_targets(args.targets, options, project)
        project = taken(call, found, project)
    elif args.loads:
        job = SeriesImport(
            args.loads, mapped_channels(call, project), (), options, args.rate, args.skip
        )
        project = targets.with_series_targets(project, job, call.progress)
    elif args.study == "storm":
        project = targets.with_storm_targets(project, call.progress)
    elif args.study:
        project = targets.with_reliability_targets(project)
    if args.pulls:
        project = taken(call, import_pulls(args.pulls, options, project), project)
    if args.gauges:
        project = taken(call, import_gauges(args.gauges, options, project), project)
    return _with_factors(project, args)


def taken(call: Call, found: Imported, project: Project) -> Project:
    for line in found.unused:
        print(f"unused: {line}", file=sys.stderr)
    call.warnings += found.warnings
    return found.apply(project)


def _edited(project: Project, flag: str, **changes: Any) -> Project:
    try:
        static = project.static.with_test(project.static.test.replace(**changes))
    except InputError as error:
        raise InputError(error.cause, place=flag) from error
    return project.replace(static=static)


def _with_test_chosen(project: Project, args: Namespace) -> Project:
    """A direction or a name that no test has yet adds a test."""
    static, degrees = project.static, None if args.direction is None else args.direction % 360
    if args.test is not None:
        fits = [each.title.casefold() == args.test.strip().casefold() for each in static.tests]
    else:
        fits = [degrees is None or abs(each.degrees - degrees) < 1e-6 for each in static.tests]
    if any(fits):
        static = static.replace(chosen=static.chosen if fits[static.chosen] else fits.index(True))
    else:
        if args.test and not (args.targets or args.loads or args.study or args.pulls):
            known = ", ".join(f'"{each.title}"' for each in static.tests) or "none"
            if degrees is None:
                cause = f'no static test is named "{args.test}"; the project has {known}'
                raise InputError(cause, place="--test")
        static = static.with_added(static.test.turned_to(degrees, args.test or ""))
    project = project.replace(static=static)
    if degrees is not None:
        project = _edited(project, "--direction", angle=degrees * DEGREE, angle_assumed=False)
    for flag, name in (("pull",) * 2, ("inverted",) * 2, ("repeat", "repeated"), ("cut",) * 2):
        if (value := getattr(args, flag)) is not None:
            project = _edited(project, f"--{flag}", **{name: value})
    if args.span:
        check_on_blade(project, args.span[0], "--span")
        project = _edited(project, "--span", span_start=args.span[0], span_end=args.span[1])
    return project


def _with_limits(project: Project, args: Namespace) -> Project:
    for flag, given, name in (
        ("--zone", args.zone, "zone"),
        ("--anchor-zone", args.anchor_zone, "anchor"),
    ):
        if given:
            ends = (f"static.limits.{name}_start", f"static.limits.{name}_end")
            project = changed(project, flag, dict(zip(ends, given, strict=True)))
    if args.zone:
        check_on_blade(project, args.zone[0], "--zone")
    if args.forbid:
        zones = tuple({"start": start, "end": end} for start, end in args.forbid)
        project = changed(project, "--forbid", {"static.limits.forbidden": zones})
    steps = args.steps and tuple(each / 100 for each in args.steps)
    return changed(project, "--steps", {"static.steps": steps})


def _with_factors(project: Project, args: Namespace) -> Project:
    factors = project.static.test.factors
    for flag, name in _FACTORS.items():
        if (value := getattr(args, flag)) is not None:
            try:
                factors = factors.replace(**{name: value, "enabled": True})
            except InputError as error:
                raise InputError(error.cause, place=f"--{flag.replace('_', '-')}") from error
    if args.factors:
        factors = factors.replace(enabled=args.factors == "on")
    return _edited(project, "--factors", factors=factors)
