"""The correction of the ballast after a first run, in words and tables."""

from solver.core.units import format_quantity, percent
from solver.presentation.rig.tables import si_table, tags
from solver.presentation.rig.text import violations
from solver.presentation.table import Cell, Table
from solver.rig.results import BallastCorrection


def summary(found: BallastCorrection) -> str:
    before, after = (percent(each.overload or 0) for each in (found.before, found.after))
    ceiling, steps = percent(found.ceiling), _steps(found)
    if not steps and found.reached and (found.before.overload or 0) > found.ceiling:
        return (
            f"The measured overload is {before}, which the gauges cannot tell from {ceiling}. No "
            "change is needed. To make one all the same, enter an overload to reach."
        )
    if not steps and found.reached:
        return f"The measured overload is {before}, within {ceiling}. No change is needed."
    if not steps:
        text = f"The measured overload is {before}, and no change of ballast was found that helps."
    else:
        change = ", ".join(steps)
        text = f"{change[0].upper()}{change[1:]}. That takes the overload from {before} to {after}."
    if (found.after.overload or 0) > found.ceiling:
        text += f" Ballast alone did not reach {ceiling}: move the clamps, or allow more masses."
    return " ".join([text, *violations(found.after)[:1]])


def _steps(found: BallastCorrection) -> list[str]:
    layout, steps = found.after.layout, []
    for index, (tag, change) in enumerate(zip(tags(layout), found.changes, strict=True)):
        mass, at = format_quantity(abs(change), "kg", 6), f"{layout.fixtures[index].position:g} m"
        if index >= len(found.before.layout.fixtures):
            steps.append(f"hang {mass} on a new clamp at {at}")
        elif change:
            steps.append(f"add {mass} to {tag}" if change > 0 else f"take {mass} off {tag}")
    return steps


def figures(found: BallastCorrection) -> list[tuple[str, str]]:
    frequency = " / ".join(f"{swing.frequency:.3f}" for swing in found.after.swings)
    return [
        ("Overload planned", percent(found.planned.overload or 0)),
        ("Measured", percent(found.before.overload or 0)),
        ("Corrected", percent(found.after.overload or 0)),
        ("Ballast moved", format_quantity(sum(map(abs, found.changes)), "kg", 6)),
        ("New frequency", f"{frequency} Hz"),
    ]


def change_table(found: BallastCorrection) -> Table:
    columns = {"Tag": "", "Position": "m", "As run": "kg", "Change": "kg", "Corrected": "kg"}
    layout = found.after.layout
    rows: list[list[Cell]] = [
        [tag, each.position, each.mass - change, change, each.mass]
        for tag, each, change in zip(tags(layout), layout.fixtures, found.changes, strict=True)
        if not each.traits.is_spring
    ]
    return si_table("Change of ballast", columns, rows)


def gauge_table(found: BallastCorrection) -> Table:
    columns = {"Moment": "", "Position": "m", "Measured": "kN m", "Measured / model": ""}
    columns |= {"Run at": "kN m"}
    rows: list[list[Cell]] = [
        [each.direction, each.position, each.measured, each.misfit, each.wanted]
        for each in found.gauges
    ]
    return si_table("Gauges", columns, rows)
