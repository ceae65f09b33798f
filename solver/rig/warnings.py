"""Warnings about an evaluation. Limits that are not met are reported as checks instead."""

from collections.abc import Iterator

import numpy as np

from solver.core.units import format_number, format_quantity, grouped, percent
from solver.rig.exciter_inventory import ASSUMED
from solver.rig.problem import RigProblem
from solver.rig.results import AxisResponse, Evaluation

_LINEAR_DEFLECTION = 0.15
_LARGE_CROSS = 0.15
_HARMONICS = {2: 0.03, 3: 0.08, 4: 0.015, 5: 0.02}
"""How near a mode may come to each multiple of the drive. Drag's third harmonic is the largest."""
_NOTICEABLE = 0.005
_LONG_ARM = 1.0
_STILL_TIP = 0.2


def evaluation_warnings(
    problem: RigProblem, result: Evaluation, beyond_strength: bool
) -> Iterator[str]:
    rig = problem.rig
    if problem.blade.chord is None and not rig.planar:
        yield (
            "The blade has no chord, so air drag is left out: a flap test will need several times "
            "this force and power. Clamp zones are those of a typical chord. Add a chord column."
        )
    if beyond_strength:
        yield "At a station, the weight alone exceeds the static strength in the Goodman diagram."
    end, envelope = result.position[-1], result.envelope
    reach = np.hypot(envelope.sag + envelope.vertical[-1], envelope.sideways[-1])
    if reach > _LINEAR_DEFLECTION * end and rig.planar:
        yield (
            f"The tip deflects by {percent(reach / end)} of the length. Beyond about "
            f"{100 * _LINEAR_DEFLECTION:g} % the linear beam overstates the moment arms."
        )
    for swing in result.swings:
        driven = any(
            fixture.drives and fixture.acts_in(rig.direction) == swing.direction
            for fixture in result.layout.fixtures
        )
        if not driven:
            yield f"There is no {swing.direction} exciter, so the free mode is shown."
        if swing.direction in problem.tables:
            yield from _about_targets(problem, swing, end)
    yield from _about_exciters(result)
    yield from _about_harmonics(result)
    yield from _about_torsion(problem, result)
    if len(problem.tables) == 2:
        yield from _about_cross_moments(result)
    swept = envelope.vertical, envelope.sideways
    if problem.ratio == 1 and any(each[-1] < _STILL_TIP * each.max() for each in swept):
        yield (
            "The tip hardly moves in one direction, so it is a poor measure of the amplitude and "
            "of the phase between flap and edge. Small errors change the forces greatly."
        )
    if problem.tables or result.driven:
        yield from _about_unchecked_peaks(problem)


def _about_unchecked_peaks(problem: RigProblem) -> Iterator[str]:
    unchecked = [each for each in problem.directions if not problem.strengths[each].sides]
    if unchecked:
        yield (
            f"No {' or '.join(unchecked)} strength is given, so the peak moment (mean plus "
            "amplitude) is unchecked."
        )
    for direction in problem.directions:
        if (given := problem.strengths[direction]).scaled:
            yield (
                f"The {direction} strength is given at {given.position[0]:g} m only. Elsewhere the "
                "peak is checked against that strength, scaled in proportion to the loads."
            )
        blank = given.position[~np.isfinite(given.moment).any(axis=0)]
        if given.sides and not given.scaled and blank.size:
            yield (
                f"No {direction} strength is given at {', '.join(f'{x:g}' for x in blank[:8])}"
                f"{' and more' * (blank.size > 8)} m, so the peak is unchecked there."
            )
        if given.sides == 1:
            sign = "negative" if np.isfinite(given.moment[0]).any() else "positive"
            yield f"No {sign} {direction} strength is given, so the {sign} peak is unchecked."


def _about_targets(problem: RigProblem, swing: AxisResponse, end: float) -> Iterator[str]:
    rig, name = problem.rig, swing.direction
    table, given = problem.tables[name], problem.targets.for_test(name)
    lost = problem.in_span(table, np.inf) & ~problem.in_span(table, end)
    if lost.any():
        yield (
            f"The {name} stations from {table.position[lost][0]:g} m lie at or beyond the blade's "
            "end, and are not tested."
        )
    if given and given.cycles != table.cycles:
        yield (
            f"The {name} targets are lowered to do the same damage in the "
            f"{grouped(round(table.cycles))} "
            "cycles that this biaxial test applies."
        )
    if rig.match != "amplitude":
        yield from _about_the_match(problem, swing)
    least = min(swing.whole_ratios, default=1.0)
    if least < 1 - _NOTICEABLE:
        yield (
            f"The other motion lowers the {name} half range to {percent(least)} of its target. The "
            "Coverage page counts the damage of the two motions together."
        )
    if rig.match == "peak":
        yield "Matching peaks does not match damage, which depends mostly on the amplitude."
    outside = [each for each in swing.stations if each.status == "outside" and each.ratio]
    worst = max(outside, key=lambda each: each.ratio or 0, default=None)
    if worst and worst.ratio and worst.ratio - 1 > max(rig.tolerance, swing.overload or 0):
        yield (
            f"Outside the tested span the {name} moment is {percent(worst.ratio - 1)} over its "
            f"target, at {worst.position:g} m."
        )


def _about_the_match(problem: RigProblem, swing: AxisResponse) -> Iterator[str]:
    name, table = swing.direction, problem.tables[swing.direction]
    if table.mean is None:
        yield (
            f"The {name} targets have no mean column, so this match does not lower any of them. If "
            "the design mean is zero, add a column that says so."
        )
    elif problem.rig.match == "mean-corrected" and not problem.strengths[name].stated.all():
        yield (
            f"Where the {name} strength is not given for both signs, the mean correction does not "
            "lower the target. A step between such stations and the others adds to the overload."
        )
    pairs = zip(swing.stations, table.amplitude, strict=True)
    shares = [((s.target or 0) / a, s.position) for s, a in pairs if s.status != "outside"]
    if (lowest := min(shares))[0] < 1 - _NOTICEABLE:
        yield (
            f"For the weight on the stand, this match lowers the {name} amplitude by up to "
            f"{percent(1 - lowest[0])}, at {lowest[1]:g} m."
        )


def _about_exciters(result: Evaluation) -> Iterator[str]:
    for fixture, load in zip(result.layout.fixtures, result.loads, strict=True):
        if fixture.name == ASSUMED:
            yield (
                f"No {fixture.acts_in(result.direction)} exciter was given, so one of "
                f"{format_number(fixture.mass, 6)} kg is assumed. Enter the lab's own, or "
                "rename this one."
            )
        duty = load.duty
        if duty and duty.power < -1e-3 * sum(each.power for each in result.swings):
            yield (
                f"{fixture.label} brakes the blade: it must absorb "
                f"{format_quantity(-duty.power, 'kW', 3)} that the other motion feeds in. Check "
                "that its drive can, or change the phase."
            )
        if duty and duty.usage is None and (duty.eccentric or 0) > _LONG_ARM * fixture.mass:
            yield (
                f"{fixture.label} needs an eccentric moment of "
                f"{grouped(round(duty.eccentric or 0))} kg m, "
                "which is high for its mass. Enter its rating so that the search stays within it."
            )


def _about_harmonics(result: Evaluation) -> Iterator[str]:
    """Drag and large deflection load the blade at multiples of the drive frequency."""
    drive, near = result.swings[0].frequency, []
    for mode in result.other_modes:
        order = round(mode.frequency / drive)
        off = abs(mode.frequency / (max(order, 1) * drive) - 1)
        if order in _HARMONICS and off < _HARMONICS[order]:
            near.append(
                f"the {mode.kind} mode at {mode.frequency:.3f} Hz is within {percent(off)} of "
                f"{order} times the drive frequency"
            )
    if near:
        yield (
            f"A harmonic of the drive can excite a higher mode: {'; '.join(near)}. Small errors "
            "may then change the moments more than the sensitivity table shows."
        )


def _about_torsion(problem: RigProblem, result: Evaluation) -> Iterator[str]:
    if not any(fixture.offset for fixture in result.layout.fixtures):
        return
    if problem.rig.planar:
        yield "The planar beam ignores the fixtures' offsets, and the torsion that they cause."
    elif result.beam == "exact" and result.tip_twist is None:
        yield "The blade has no torsional stiffness, so the twist from an offset is not shown."


def _about_cross_moments(result: Evaluation) -> Iterator[str]:
    for moving, other in (result.swings, result.swings[::-1]):
        share = moving.cross[0] / other.amplitude[0]
        if share > _LARGE_CROSS:
            yield (
                f"The {moving.direction} motion adds {percent(share)} to the root's "
                f"{other.direction} moment, at its own frequency. The overload does not count "
                "it, but the half range and the peak do. Pitching the blade may reduce it."
            )
