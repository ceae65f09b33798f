"""The rig's answers in words, for the window, the command line and the test plan."""

from solver.core.units import format_quantity
from solver.rig.results import Check, Evaluation, PlanResult
from solver.rig.settings import MATCHES, RigSettings


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def breach(check: Check) -> str:
    where = f" ({check.subject})" if check.subject else ""
    value, limit = (format_quantity(each, check.unit) for each in (check.value, check.limit))
    return f"{check.name}{where}: {value}, against {limit}"


def breaches(result: Evaluation) -> list[str]:
    return [f"Limit broken. {breach(check)}." for check in result.broken]


def summary(result: Evaluation) -> str:
    if not result.legal:
        more = len(result.broken) - 1
        others = f", and {more} more" if more else ""
        return f"This layout breaks a limit. {breach(result.broken[0])}{others}."
    if result.overload is None or result.duration is None:
        frequencies = " and ".join(f"{s.frequency:.3f} Hz in {s.direction}" for s in result.swings)
        return f"This layout resonates at {frequencies}. With targets it can be judged and planned."
    ratio, position, direction = max(
        (station.ratio, station.position, swing.direction)
        for swing in result.swings
        for station in swing.stations
        if station.status != "outside" and station.ratio is not None
    )
    place = f"{position:.4g} m" if position else "the root"
    return (
        f"This layout reaches every target in {format_quantity(result.duration, 'days', 3)}, with "
        f"at most {percent(ratio - 1)} overload ({direction}, at {place})."
    )


def plan_summary(result: PlanResult) -> str:
    if result.feasible:
        return summary(result.best)
    first, *rest = result.best.broken
    others = "".join(f" Also broken: {breach(check)}." for check in rest[:2])
    return (
        f"No layout was found within the limits; the nearest is not a plan. The limit that binds: "
        f"{breach(first)}.{others}"
    )


def key_figures(result: Evaluation) -> list[tuple[str, str]]:
    def both(name: str, unit: str, digits: int) -> str:
        return " / ".join(f"{getattr(s, name):.{digits}f}" for s in result.swings) + f" {unit}"

    figures = [] if result.overload is None else [("Worst overload", percent(result.overload))]
    figures += [("Frequency", both("frequency", "Hz", 3))]
    if result.duration is not None:
        figures += [("Duration", format_quantity(result.duration, "days", 3))]
    figures += [("Tip amplitude", both("tip_amplitude", "m", 2))]
    figures += [("Power", format_quantity(sum(s.power for s in result.swings), "kW", 3))]
    if result.energy is not None:
        figures += [("Energy", format_quantity(result.energy, "MWh", 3))]
    if (clearance := result.envelope.clearance) is None:
        return [*figures, ("Root height needed", f"{result.envelope.stand_needed:.2f} m")]
    return [*figures, ("Floor clearance", f"{clearance:.2f} m")]


def assumptions(rig: RigSettings) -> list[str]:
    """The set-up and the model, as a test plan should state them."""
    stand, air, clamps = rig.stand, rig.air, rig.clamps
    axes = "its twisted axes" if rig.moment_axes == "section" else "the blade's axes at no twist"
    found = [
        f"Test and target are matched on the {MATCHES[rig.match].lower()}. Moments and motions "
        "are single amplitudes; the mean is that of gravity.",
        "The beam is linear, without torsion. Fixtures are point masses on the beam's axis.",
        f"The stand is tilted by {format_quantity(stand.tilt, 'deg')}, and the test runs for "
        f"{rig.availability * 100:.4g} % of each day.",
    ]
    if rig.planar:
        return [*found, "Textbook planar beam: rigid root, and no twist, air or clamps."]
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
        f"Within {clamps.reach:g} chord of a clamp the blade is held to its target, but does not "
        "count as tested.",
    ]
    if rig.direction == "both":
        found.append(f"Flap and edge are driven in step, at frequencies in the ratio {rig.ratio}.")
    return found
