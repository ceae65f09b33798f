"""Origins, assumptions and source files in words."""

from collections.abc import Sequence

from solver.core.provenance import Origin, SourceFile
from solver.presentation.table import Table
from solver.project.assumptions import Assumption

UNRECORDED = (
    "This project was first saved in format 1, so the origins of the values that it then held "
    "were not recorded."
)
_KINDS = {
    "typed": "typed",
    "measured": "measured",
    "default": "the default",
    "guessed": "guessed",
    "unrecorded": "not recorded",
}


def origin_text(origin: Origin) -> str:
    """Such as "targets.csv, column B" or "typed"."""
    where = ", ".join(filter(None, (origin.file, origin.place)))
    if origin.kind == "file":
        return where or "a file"
    if origin.kind == "typed" and where:
        return f"{where}, then edited"
    text = _KINDS[origin.kind] + (f" ({where})" if where and origin.kind != "default" else "")
    return f"{text}, confirmed" if origin.confirmed else text


def state_text(assumption: Assumption) -> str:
    return "confirmed" if assumption.confirmed else "not confirmed"


def field_note(origin: Origin, assumption: Assumption | None) -> str:
    """For the tooltip of a field."""
    if assumption is None:
        return f"Origin: {origin_text(origin)}."
    return f"Assumed, {state_text(assumption)}: {assumption.note}"


def summary(assumptions: Sequence[Assumption]) -> str:
    waiting = sum(each.holds_up_plan for each in assumptions)
    if waiting == 1:
        return "An assumption sets the test load. The plan is a draft until it is confirmed."
    if waiting:
        count = f"{waiting} assumptions set the test load."
        return f"{count} The plan is a draft until they are confirmed."
    if all(each.confirmed for each in assumptions):
        return "There are no open assumptions."
    return "No open assumption sets the test load."


def grouped_by_state(assumptions: Sequence[Assumption]) -> dict[str, list[Assumption]]:
    """By heading, leaving out the empty groups."""
    groups = {
        "These set the test load": [each for each in assumptions if each.holds_up_plan],
        "These do not set the test load": [
            each for each in assumptions if not (each.sets_load or each.confirmed)
        ],
        "Confirmed": [each for each in assumptions if each.confirmed],
    }
    return {heading: group for heading, group in groups.items() if group}


def remedy(waiting: Sequence[Assumption]) -> str:
    """How to end the draft that these assumptions cause."""
    these = "this assumption" if len(waiting) == 1 else "these assumptions"
    return (
        f"Enter the true values, or confirm {these}: in the window under Assumptions, or on the "
        "command line with --confirm."
    )


def assumption_table(assumptions: Sequence[Assumption]) -> Table:
    rows = [
        (each.note, "yes" if each.sets_load else "no", state_text(each), each.name)
        for each in assumptions
    ]
    return Table(
        "Assumptions about the inputs",
        ("Assumption", "Sets the load", "State", "Name"),
        rows,
        "The plan is a draft while an assumption that sets the load is not confirmed.",
        [(at, 2) for at, each in enumerate(assumptions) if each.holds_up_plan],
    )


def source_table(sources: Sequence[SourceFile]) -> Table:
    rows = list(dict.fromkeys((each.name, each.checksum) for each in sources))
    note = "Each checksum was taken when the file was read."
    return Table("Source files", ("File", "SHA-256"), rows, note)
