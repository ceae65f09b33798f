"""The assumptions behind a verb's answer, and the flag that confirms them."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from solver.core.fields import field_at
from solver.core.provenance import is_within
from solver.project.assumptions import RATINGS, Assumption, assumptions_of, is_tested
from solver.project.campaign_record import campaign_assumptions, confirm_in_campaign
from solver.project.project import Project
from solver.project.slots.fatigue import SIMULATED_LOADS

_BLADE = ("blade", "calibration")
_ROTOR = ("aero", "turbine", "operation", "wind")
_RESPONSE = (*_BLADE, *_ROTOR, "response")
_FLOATING = (*_RESPONSE, "offshore")
_RIG = (*_BLADE, "targets", "rig")
# The parts of the project that each verb's answer rests on. Any other verb rests on all of them.
_PARTS = {
    **dict.fromkeys(("export", "modes"), _BLADE),
    **dict.fromkeys(("curves", "simulate", "spectral", "reliability"), _RESPONSE),
    **dict.fromkeys(("rig", "plan", "correct"), _RIG),
    "static": (*_BLADE, "static"),
    "campaign": (*_RIG, "static", "campaign"),
    "coverage": (*_RIG, "coverage"),
    "steady": _ROTOR,
    "wind": ("wind", "turbine.hub_height"),
    "storm": (*_RESPONSE, "storm"),
    "clearance": (*_RESPONSE, "storm", "clearance"),
    "rainflow": (),
    "targets": ("targets",),
    "decay": ("measurements",),
    "gauges": ("measurements",),
    "track": ("measurements", "targets"),
    "float": _FLOATING,
    "gearbox": (*_FLOATING, "gearbox"),
    "assess": (*_FLOATING, "gearbox", "assessment"),
}
_OF_ALL_TESTS = ("report", "campaign", "coverage", "inspect")
_AT_A_GIVEN_SPEED = ("steady", "simulate", "spectral", "reliability", "storm", "clearance")
_DAMPING = ("blade.flap_damping", "blade.edge_damping")


def add_assumption_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--confirm",
        nargs="*",
        action="extend",
        type=_name,
        metavar="NAME",
        help="confirm the named assumptions, or with no name all that bear on this answer",
    )


def _name(text: str) -> str:
    try:
        field_at(Project, text.partition(":")[0])
    except (KeyError, StopIteration):
        raise ArgumentTypeError(
            f"{text!r} is not the name of an assumption, such as targets.flap.cycles; "
            "`spanwise report` lists them"
        ) from None
    return text


def with_confirmations(project: Project, args: Namespace) -> Project:
    if args.confirm is None:
        return project
    names = args.confirm or [each.name for each in bearing_on(project, args.verb)]
    return confirm_in_campaign(project, names)


def bearing_on(project: Project, verb: str) -> list[Assumption]:
    """The assumptions that a verb's answer depends on."""
    parts = _PARTS.get(verb)
    found = campaign_assumptions(project) if verb in _OF_ALL_TESTS else assumptions_of(project)
    if parts is None:
        return found
    if verb == "targets" and project.result(SIMULATED_LOADS):
        parts = (*parts, *_RESPONSE)
    found = [each for each in found if any(is_within(each.name, part) for part in parts)]
    return [each for each in found if _is_used(project, verb, each.name)]


def _is_used(project: Project, verb: str, name: str) -> bool:
    operation = project.operation
    if name in RATINGS and verb in _AT_A_GIVEN_SPEED:
        return operation.mode == "controlled" or None in (operation.rotor_speed, operation.pitch)
    if verb in ("modes", "static"):
        return name not in (*_DAMPING, "blade.chord")
    if verb in ("rig", "plan", "correct"):
        unused = ("blade.chord", "blade.twist") if project.rig.planar else ()
        return is_tested(project, name) and name not in unused
    return True


def assumption_sentences(project: Project, verb: str) -> list[str]:
    return list(dict.fromkeys(each.note for each in bearing_on(project, verb)))


def unconfirmed_lines(project: Project, verb: str, said: Sequence[str]) -> list[str]:
    """For standard error: the open assumptions that set the load, unless they have been `said`."""
    waiting = [each for each in bearing_on(project, verb) if each.holds_up_plan]
    notes = dict.fromkeys(each.note for each in waiting)
    lines = [f"assumed: {note}" for note in notes if not any(note in text for text in said)]
    if waiting and not any("--confirm" in text for text in said):
        names = " ".join(each.name for each in waiting)
        lines.append(f"The test plan is a draft until you give the values, or --confirm {names}")
    return lines
