"""The flags that `rig` and `plan` share."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from solver.cli.flags.overrides import apply_flags, number, override
from solver.cli.flags.reading import import_options
from solver.cli.verb import Call
from solver.core.errors import InputError
from solver.core.suffixes import check_suffix
from solver.formats.imported import Imported
from solver.formats.lab.lab_file import LAB_SUFFIX, read_lab, write_lab
from solver.formats.lab.layout import import_layout, write_layout
from solver.formats.lab.names import direction_in
from solver.project.project import Project
from solver.rig.lab import on_stand
from solver.rig.results import Evaluation
from solver.studies.blade.working import working_blade
from solver.studies.measurements.positions import check_on_blade
from solver.studies.rig.target_import import import_test_targets

_NUMBERS = (
    ("--cut", "rig.layout.cut"),
    ("--clamp-mass", "rig.clamps.mass"),
    ("--stand-height", "rig.stand.height"),
    ("--stand-tilt", "rig.stand.tilt"),
    ("--stand-pitch", "rig.stand.pitch"),
    ("--root-stiffness", "rig.stand.root_stiffness"),
    ("--drag", "rig.air.flap_drag"),
    ("--cycles", "targets.cycles"),
    ("--phase", "rig.phase"),
    ("--tolerance", "rig.tolerance"),
)
_NOT_PLANAR = ("--clamp-mass", "--stand-pitch", "--root-stiffness", "--drag")


def stretch(text: str) -> tuple[float, float]:
    """An argparse type for FROM:TO."""
    start, colon, end = text.partition(":")
    if not colon or not 0 <= number(start) <= number(end):
        raise ArgumentTypeError(f"{text!r} is not FROM:TO in metres, with 0 <= FROM <= TO")
    return number(start), number(end)


def section_or_stretch(text: str) -> tuple[float, float]:
    """An argparse type for M or FROM:TO."""
    return stretch(text) if ":" in text else (number(text), number(text))


def add_rig_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    override(parser, "--direction", "rig.direction")
    add("--test", metavar="NAME", help="the fatigue test of this name; a new name adds one")
    add("--layout", metavar="F", help="a table of kind, position and mass")
    add("--kept", metavar="NAME", help="start from a layout kept in the project")
    add("--targets", metavar="F", action="append", default=[], help="target table (repeatable)")
    add("--span", type=stretch, metavar="FROM:TO", help="test only the stations in this range")
    add(
        "--critical",
        type=section_or_stretch,
        action="append",
        metavar="M|FROM:TO",
        help="a section or an area that no clamp zone may reach (repeatable)",
    )
    add(
        "--strength",
        type=number,
        metavar="KNM",
        help="static strength at the first station, for both signs of the tested direction",
    )
    add("--damping", type=number, metavar="PERCENT", help="structural damping ratio")
    add("--out", metavar="F.csv", help="write the layout as a table")
    add("--lab-file", metavar="F", help="the lab's stands, floor, exciters, clamps and plates")
    add("--stand", metavar="NAME", help="which of the lab's stands to use")
    add("--out-lab", metavar="F.toml", help="write the lab as a file, for --lab-file")
    override(parser, "--planar", "rig.planar", const=True)
    override(
        parser, "--no-air", "rig.air.enabled", const=False, help="leave out drag and added mass"
    )
    override(parser, "--match", "rig.match")
    override(parser, "--ratio", "rig.ratio")
    for flag, path in _NUMBERS:
        override(parser, flag, path)


def rig_project(call: Call) -> Project:
    """SOURCE with the layout, the targets and every other shared flag applied."""
    project, args = _in_lab(call), call.args
    if args.out_lab:
        check_suffix(args.out_lab, (LAB_SUFFIX,))
    length = working_blade(project).length
    unused = [flag for flag in _NOT_PLANAR if getattr(args, flag[2:].replace("-", "_")) is not None]
    if project.rig.planar and unused:
        call.warnings.append(f"The planar beam does not use {', '.join(unused)}.")
    if args.kept is not None:
        project = _with_kept(project, args.kept, args.direction)
    if args.layout is not None:
        read = import_layout(args.layout, import_options(args), length, project.turbine.hub_radius)
        layout = read.changes["rig.layout"]
        read.changes["rig.layout"] = layout.replace(cut=layout.cut or project.rig.layout.cut)
        project = _taken(read, project, call)
    project = changed(project, "--cut", {"rig.layout.cut": args.cut})
    if args.targets:
        project = _with_targets(project, call)
    if args.critical:
        project = _with_critical(project, args.critical)
    if args.strength is not None:
        project = _with_strength(project, 1e3 * args.strength)
    if args.span:
        check_on_blade(project, args.span[0], "--span")
        ends = zip(("rig.limits.span_start", "rig.limits.span_end"), args.span, strict=True)
        project = changed(project, "--span", dict(ends))
    if args.damping is not None:
        damping = {f"blade.{each}_damping": args.damping / 100 for each in ("flap", "edge")}
        project = changed(project, "--damping", damping)
        measured = {f"calibration.{each}_damping": None for each in ("flap", "edge")}
        project = project.updated(measured)
    if args.phase is not None and project.rig.direction != "both":
        raise InputError("needs a biaxial test: add --direction both", place="--phase")
    return project


def _in_lab(call: Call) -> Project:
    """The lab's file overrides SOURCE, and the flags override both."""
    project, args = call.project, call.args
    if args.lab_file is None and args.stand is None:
        return project
    if args.lab_file is not None:
        project = _taken(read_lab(args.lab_file, project.rig, args.stand), project, call)
    else:
        try:
            project = project.replace(rig=on_stand(project.rig, args.stand))
        except InputError as error:
            raise InputError(error.cause, place="--stand") from error
    return apply_flags(project, args)


def write_outputs(project: Project, result: Evaluation | None, args: Namespace) -> None:
    """The layout of `result` and the project's lab, where the flags ask for them."""
    if args.out and result:
        write_layout(result.layout.replace(phase=result.phase), args.out)
    if args.out_lab:
        write_lab(project.rig, args.out_lab)


def changed(project: Project, flag: str, changes: dict[str, object]) -> Project:
    """With a flag's changes, unless it was not given; an error names the flag."""
    if all(value is None for value in changes.values()):
        return project
    try:
        return project.updated(changes)
    except InputError as error:
        raise InputError(error.cause, place=flag) from error


def _with_critical(project: Project, spans: list[tuple[float, float]]) -> Project:
    for start, end in spans:
        check_on_blade(project, start, "--critical")
        check_on_blade(project, end, "--critical")
    sections = tuple(start for start, end in spans if start == end)
    areas = tuple({"start": start, "end": end} for start, end in spans if start < end)
    changes = {"rig.limits.critical": sections, "rig.limits.critical_areas": areas}
    return changed(project, "--critical", dict(changes))


def _with_strength(project: Project, moment: float) -> Project:
    direction = project.rig.direction
    table = None if direction == "both" else project.targets.given(direction)
    if table is None:
        cause = "needs the targets of one direction; for two, add strength columns to the tables"
        raise InputError(cause, place="--strength")
    if table.positive_strength is not None and table.negative_strength is not None:
        raise InputError("the target table has strength columns already", place="--strength")
    sides = (f"targets.goodman.{direction}_{side}" for side in ("positive", "negative"))
    return changed(project, "--strength", dict.fromkeys(sides, moment))


def _with_kept(project: Project, name: str, direction: str | None) -> Project:
    for kept in project.rig.kept:
        if kept.name.lower() == name.lower():
            return project.updated(
                {"rig.layout": kept.layout, "rig.direction": direction or kept.direction}
            )
    names = ", ".join(f'"{kept.name}"' for kept in project.rig.kept) or "none"
    raise InputError(f'no layout is kept as "{name}"; the project has {names}', place="--kept")


def _with_targets(project: Project, call: Call) -> Project:
    args = call.args
    told = args.direction if args.direction in ("flap", "edge") else None
    if len(args.targets) > 1:
        project = project.updated({"targets.flap": None, "targets.edge": None})
    for file in args.targets:
        named = len(args.targets) > 1 and direction_in(Path(file).stem)
        found = import_test_targets(
            project, Path(file), import_options(args), None if named else told
        )
        if args.direction and found.changes.pop("rig.direction", None):
            found.read.pop()
        project = _taken(found, project, call)
    return project


def _taken(found: Imported, project: Project, call: Call) -> Project:
    call.warnings += [*found.assumed, *found.warnings]
    for line in found.unused:
        print(f"unused: {line}", file=sys.stderr)
    return found.apply(project)
