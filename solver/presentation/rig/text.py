"""The rig's answers in words, for the window, the command line and the test plan."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.core.provenance import is_within
from solver.core.units import format_number, format_quantity, percent
from solver.presentation.rig.tables import tags
from solver.project.assumptions import assumptions_of, is_placeholder
from solver.project.project import Project
from solver.rig.layout import directions_of
from solver.rig.limits import Zone
from solver.rig.results import (
    Check,
    DynamicResponse,
    Evaluation,
    PlanResult,
    Sensitivity,
)
from solver.rig.settings import RigSettings

_VIOLATIONS = {
    "Fixtures from": "{tag} is at {value}, but the innermost allowed position is {limit}",
    "Fixtures to": "{tag} is at {value}, but the outermost allowed position is {limit}",
    "Spacing": "{tag} are {value} apart, but the minimum spacing is {limit}",
    "Cut": "the tip is cut at {value}, but the shortest allowed length is {limit}",
    "Distance to a critical section": (
        "{tag} is {value} from a critical section, but its clamp zone extends {limit}"
    ),
    "Heaviest mass": "{tag} has a mass of {value}, but the limit is {limit}",
    "Lightest mass": "{tag} has a mass of {value}, but the minimum is {limit}",
    "Whole plates": "{tag} has a mass of {value}, but the nearest mass in whole plates is {limit}",
    "Stiffest spring": "{tag} has a stiffness of {value}, but the limit is {limit}",
    "Load on a clamp": "the load on the clamp of {tag} is {value}, but the limit is {limit}",
    "Floor clearance": "the floor clearance is {value}, but the minimum is {limit}",
    "Ballast in the hall": "the total ballast is {value}, but only {limit} is available",
}
"""By `Check.name`, which is also a value in the JSON output and so cannot be reworded."""


def _place(position: float) -> str:
    return f"{position:.4g} m" if position else "the root"


def _shortfall(result: Evaluation, check: Check) -> str | None:
    """Where the test is furthest below its target, if that is what `check` reports."""
    for each in result.swings:
        if check.name == f"Least {each.direction} test over target":
            tested = (s for s in each.stations if s.status != "outside")
            _, position = min((s.ratio, s.position) for s in tested if s.ratio is not None)
            reached = format_quantity(check.value, "%", 2 if check.value < 0.99 else 7)
            return f"reaches only {reached} of the {each.direction} target at {_place(position)}"
    return None


def _violation(result: Evaluation, check: Check, zones: Sequence[Zone]) -> str:
    """A limit that is not met, as a clause. `zones` are the lab's forbidden zones."""
    if shortfall := _shortfall(result, check):
        return f"the test {shortfall}"
    tagged = zip(tags(result.layout), result.layout.fixtures, strict=True)
    named = {tag: each.position for tag, each in tagged if each.label in check.subject}
    # Two fixtures of one kind at one position have the same label.
    tag = (" and " if check.name == "Spacing" else " or ").join(named)
    if check.name == "Distance to a forbidden zone":
        at, where = min(named.values()), "a forbidden zone"
        for zone in zones:
            if np.isclose(max(zone.start - at, at - zone.end), check.value):
                where = f"the forbidden zone from {zone.start:g} to {zone.end:g} m"
        return f"{tag} is {format_quantity(-check.value, 'm', 3)} inside {where}"
    if check.name == "Distance to a critical section" and check.value < 0:
        return f"{tag} is {format_quantity(-check.value, 'm', 3)} inside a critical area"
    value, limit = (format_quantity(each, check.unit) for each in (check.value, check.limit))
    if check.name.endswith("moment over strength"):
        peak = check.name.removesuffix(" over strength").lower()
        return f"the {peak} (mean plus amplitude) at {check.subject} is {value} of the strength"
    if template := _VIOLATIONS.get(check.name):
        return template.format(tag=tag, value=value, limit=limit)
    owner = f" of {tag}" if tag else ""
    return f"the {check.name.lower()}{owner} is {value}, but the limit is {limit}"


def violations(result: Evaluation, zones: Sequence[Zone] = ()) -> list[str]:
    return [f"A limit is not met: {_violation(result, check, zones)}." for check in result.broken]


def summary(result: Evaluation, zones: Sequence[Zone] = ()) -> str:
    if not result.feasible:
        count, worst = len(result.broken), _violation(result, result.broken[0], zones)
        if count == 1:
            return f"This layout does not meet a limit: {worst}."
        return f"This layout has {count} limit violations. The worst is that {worst}."
    if result.overload is None or result.duration is None:
        frequencies = " and ".join(f"{s.frequency:.3f} Hz in {s.direction}" for s in result.swings)
        subject = "This layout" if result.layout.fixtures else "The bare blade"
        air = ", including the added mass of air," * any(s.air_damping for s in result.swings)
        return f"{subject}{air} resonates at {frequencies}. Load targets to plan a test."
    ratio, position, direction = max(
        (station.ratio, station.position, swing.direction)
        for swing in result.swings
        for station in swing.stations
        if station.status != "outside" and station.ratio is not None
    )
    subject = "This layout reaches" if result.driven else "With an exciter, this would reach"
    left_out = sum(
        s.status == "outside" and bool(s.target) for w in result.swings for s in w.stations
    )
    targets = "every target" + f" of the tested span ({left_out} left outside)" * bool(left_out)
    return (
        f"{subject} {targets} in {format_quantity(result.duration, 'days', 3)}, with "
        f"at most {percent(ratio - 1)} overload ({direction}, at {_place(position)})."
        f"{_with_cross_moments(result)}{_under_clamps(result)}"
    )


def _with_cross_moments(result: Evaluation) -> str:
    whole = result.whole_overload
    return "" if whole is None else f" With the cross moments it is {percent(whole)}."


def _under_clamps(result: Evaluation) -> str:
    aimed = [s for swing in result.swings for s in swing.stations if s.status != "outside"]
    count = len({s.position for s in aimed if s.status == "clamped"})
    if not count:
        return ""
    total, verb = len({s.position for s in aimed}), "is" if count == 1 else "are"
    return f" {count} of {total} stations {verb} under a clamp and not validly tested."


def plan_summary(result: PlanResult, zones: Sequence[Zone] = ()) -> str:
    if result.feasible:
        return summary(result.best)
    first, *rest = result.best.broken
    if shortfall := _shortfall(result.best, first):
        closest = f"The closest one {shortfall}."
    else:
        closest = f"In the closest one, {_violation(result.best, first, zones)}."
    others = "".join(f" Also, {_violation(result.best, check, zones)}." for check in rest[:2])
    return f"The search found no layout that meets all limits. {closest}{others}"


def key_figures(result: Evaluation) -> list[tuple[str, str]]:
    def both(name: str, unit: str, digits: int) -> str:
        return " / ".join(f"{getattr(s, name):.{digits}f}" for s in result.swings) + f" {unit}"

    figures = [] if result.overload is None else [("Worst overload", percent(result.overload))]
    figures += [("Frequency", both("frequency", "Hz", 3))]
    if result.duration is not None:
        figures += [("Duration", format_quantity(result.duration, "days", 3))]
    figures += [("Tip amplitude", both("tip_amplitude", "m", 2))]
    if result.phase is not None:
        figures += [("Phase", f"{np.degrees(result.phase):.4g}°")]
    if result.tip_twist is not None:
        figures += [("Tip twist", f"{np.degrees(result.tip_twist):.2f}°")]
    figures += [("Power", format_quantity(sum(s.power for s in result.swings), "kW", 3))]
    if result.energy is not None:
        figures += [("Energy", format_quantity(result.energy, "MWh", 3))]
    states = [each.status for each in result.swings[0].stations if each.status != "outside"]
    # A biaxial test's paired figures already fill the row.
    if result.overload is not None and "clamped" in states and len(result.swings) == 1:
        figures += [("In clamp zones", f"{states.count('clamped')} of {len(states)}")]
    if (clearance := result.envelope.clearance) is None:
        return [*figures, ("Root height needed", f"{result.envelope.stand_needed:.2f} m")]
    return [*figures, ("Floor clearance", f"{clearance:.2f} m")]


def assumptions(rig: RigSettings) -> list[str]:
    """The set-up and the model, as a test plan should state them."""
    stand, air, clamps = rig.stand, rig.air, rig.clamps
    axes = "its twisted axes" if rig.moment_axes == "section" else "the untwisted blade axes"
    matched = "peak" if rig.match == "peak" else "amplitude"
    matched += ", corrected for the mean" if rig.match == "mean-corrected" else ""
    found = [
        f"Test and target are matched on {matched}. Moments and motions "
        "are single amplitudes; the mean moment is due to gravity.",
        "The beam is linear, without torsion. Fixtures are point masses on the beam's axis."
        if rig.planar
        else "The beam is geometrically exact, with its sag, and with the sections' couplings, "
        "torsion and prebend where the blade's data have them. Fixtures are point masses at the "
        "elastic centre, or at their offset from it, and keep their direction in space.",
        f"The stand is tilted by {format_quantity(stand.tilt, 'deg')}, and the test runs for "
        f"{rig.availability * 100:.4g} % of each day.",
    ]
    if rig.planar:
        return [*found, "The beam is planar, with a rigid root and no twist, air or clamps."]
    root = (
        "rigid"
        if stand.root_stiffness is None
        else format_quantity(stand.root_stiffness, "MN m/rad")
    )
    found += [
        f"The root is {root} in bending and pitched by {format_quantity(stand.pitch, 'deg')}. A "
        f"section's moments are about {axes}.",
        f"Where the chord is known, air adds mass and drag (Cd {air.flap_drag:g} across the chord, "
        f"{air.edge_drag:g} along it)."
        if air.enabled
        else "Air drag and added air mass are left out.",
        f"Within {clamps.reach:g} chord of a clamp the blade must still reach its target, but "
        "does not count as tested.",
    ]
    if rig.direction == "both":
        found.append(
            f"Flap and edge are phase-locked, at a frequency ratio of {rig.ratio}. The tip moves "
            f"as cos(ωt) toward the suction side, and as cos({rig.ratio[-1].strip('1')}ωt + phase) "
            "toward the leading edge."
        )
    return found


def hall_figures(result: Evaluation) -> list[tuple[str, str]]:
    envelope, swing = result.envelope, result.swings[0]
    height = float(
        np.ptp([*(envelope.rest + envelope.vertical), *(envelope.rest - envelope.vertical)])
    )
    figures = [
        ("Tip sag", f"{envelope.sag:.2f} m"),
        ("Swept height × width", f"{height:.1f} × {2 * envelope.sideways.max():.1f} m"),
        ("Root height needed", f"{envelope.stand_needed:.2f} m"),
        (
            "Damping, blade + air",
            f"{100 * swing.structural_damping:.2f} + {100 * swing.air_damping:.2f} %",
        ),
    ]
    if result.loads:
        largest = max(load.clamp_load for load in result.loads)
        figures.append(("Largest clamp load", format_quantity(largest, "kN", 3)))
    if result.torsion is not None and result.torsion.any():
        figures.append(("Largest torsion", format_quantity(result.torsion.max(), "kN m", 3)))
    if result.untested is not None:
        figures.append(("Span under clamps", f"{100 * result.untested:.0f} %"))
    return figures


def unconfirmed_loads(project: Project) -> list[str]:
    """The open assumptions that set the fatigue test's load."""
    waiting = (each for each in assumptions_of(project) if each.holds_up_plan)
    notes = dict.fromkeys(each.note for each in waiting if not is_within(each.name, "static"))
    return [f"The test load depends on an unconfirmed assumption. {' '.join(notes)}"] * bool(notes)


def targets_note(project: Project) -> str:
    targets, axes, notes = project.targets, project.rig.direction, []
    for direction in directions_of(axes):
        if table := targets.for_test(direction):
            notes.append(f"{direction.capitalize()}: {table.position.size} {table.basis}.")
            fields = {"m": "exponent", "N": "cycles"}
            origins = {s: project.origin(f"targets.{direction}.{f}") for s, f in fields.items()}
            if assumed := [s for s, each in origins.items() if each.is_assumed and each.note]:
                notes.append(f"Assumed: {' and '.join(assumed)}.")
    if any(is_placeholder(t.source) for d in directions_of(axes) if (t := targets.given(d))):
        notes.append("These targets are placeholders.")
    return " ".join(notes)


def comparison_summary(layouts: Sequence[tuple[str, Evaluation]]) -> str:
    judged = [(e.overload, name) for name, e in layouts if e.feasible and e.overload is not None]
    if len(layouts) < 2:
        return "Keep a layout of this test, then change it or search again, to compare the two."
    if not judged:
        return "None of these layouts both has targets and meets all limits."
    overload, name = min(judged)
    return f"Of those that meet all limits, “{name}” has the lowest overload, {percent(overload)}."


def trade_off_summary(plans: Sequence[Evaluation], tolerance: float, robust: bool) -> str:
    def costs(each: Evaluation) -> str:
        return f"{percent(each.overload or 0)} with {format_quantity(each.ballast, 't', 3)}"

    if not plans:
        return ""
    least = min(plans, key=lambda each: each.overload or 0)
    within = [each for each in plans if (each.overload or 0) <= tolerance]
    lightest = min(within, key=lambda each: each.ballast, default=least)
    among = "Of the layouts that keep their limits under errors, the" if robust else "The"
    text = f"{among} least overload found is {costs(least)} of ballast."
    if lightest is least:
        return text
    return f"{text} The lightest plan within the tolerance has {costs(lightest)}."


def sensitivity_summary(found: Sensitivity) -> str:
    *singly, together = found.spreads
    chief = max(singly, key=lambda each: each.overload)
    return (
        f"With all these errors the overload may increase from {percent(found.overload)} to "
        f"{percent(together.overload)}. {chief.error} has the largest effect."
    )


def run_up_summary(found: DynamicResponse) -> str:
    reached = f"{found.tip_amplitude:.2f} m"
    rise = (
        f"reaches 95 % of {reached} in {format_quantity(found.rise_time, 's', 3)}"
        if found.rise_time
        else f"is still rising toward {reached} at the end of this run"
    )
    off = max(float(np.abs(found.run_ups[index].tip).max()) for index in (0, 2))
    return (
        f"At resonance the {found.direction} tip amplitude {rise}. Off resonance the motion shows "
        f"beats, with peaks of up to {off:.2f} m."
    )


def run_up_figures(found: DynamicResponse) -> list[tuple[str, str]]:
    figures = [("Test frequency", f"{found.run_ups[1].frequency:.4f} Hz")]
    figures += [("Steady tip amplitude", f"{found.tip_amplitude:.2f} m")]
    if found.rise_time:
        figures.append(("Time to 95 %", format_quantity(found.rise_time, "s", 3)))
    if found.bandwidth:
        figures.append(
            ("Within 5 % of the peak", f"± {format_quantity(found.bandwidth / 2, 'Hz', 2)}")
        )
    return figures


def station_counts(result: Evaluation) -> Iterator[tuple[str, str]]:
    """How many of the target's stations count as tested."""
    for swing in result.swings:
        states: list[str] = [each.status for each in swing.stations if each.target is not None]
        parts = [f"{states.count('tested')} of {len(states)} count as tested"]
        for state, place in (("clamped", "in clamp zones"), ("outside", "outside the tested span")):
            parts += [f"{states.count(state)} {place}"] * (state in states)
        if states:
            yield f"{swing.direction.capitalize()} stations", "; ".join(parts)


def running_figures(project: Project, result: Evaluation) -> Iterator[tuple[str, str]]:
    for swing in result.swings:
        name = swing.direction.capitalize()
        yield f"{name} frequency", f"{swing.frequency:.4f} Hz"
        yield f"{name} tip amplitude", f"± {swing.tip_amplitude:.3f} m"
        shares = (100 * swing.structural_damping, 100 * swing.air_damping)
        yield (
            f"{name} damping",
            "{:.2f} % from the structure, {:.2f} % from the air".format(*shares),
        )
        if swing.cycles:
            yield f"{name} cycles", format_number(round(swing.cycles))
    if result.phase is not None:
        yield "Phase of edge", f"{np.degrees(result.phase):.4g}°"
    if result.tip_twist is not None:
        yield "Tip twist", f"± {np.degrees(result.tip_twist):.2f}°"
    if result.torsion is not None and result.torsion.any():
        yield "Largest torsion", f"± {format_quantity(result.torsion.max(), 'kN m', 3)}"
    if result.other_modes:
        modes = (f"{each.frequency:.3f} Hz ({each.kind})" for each in result.other_modes)
        yield "Other modes", ", ".join(modes)
    yield "Ballast", format_quantity(result.ballast, "kg", 6)
    if result.duration is not None:
        running = f"running {project.rig.availability * 100:.4g} % of each day"
        yield "Duration", f"{format_quantity(result.duration, 'days', 3)}, {running}"
    if result.energy is not None:
        yield "Energy", format_quantity(result.energy, "MWh", 3)
    if result.layout.cut is not None:
        yield "Tip cut at", f"{result.layout.cut:.2f} m"
    yield "Tip sag", f"{result.envelope.sag:.2f} m"
    yield key_figures(result)[-1]
