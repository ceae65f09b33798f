"""The constraints that depend on the response, evaluated for a batch of layouts.

The search and the evaluation use the same constraints, so they agree on what is feasible.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import GRAVITY
from solver.rig.discretised import (
    TUNING,
    BatchResponse,
    DiscretisedProblem,
    FixtureArrays,
    LimitKey,
)
from solver.rig.mechanics.reduced_blade import AXIS
from solver.rig.problem import RigProblem

_PROBES = np.linspace(0, 1, 21)


class Constraint(NamedTuple):
    """`margin` is relative, and negative if violated. `fixture` indexes the fixture concerned,
    and `position` is that of the station concerned.
    """

    name: str
    unit: str
    value: Floats
    limit: float
    margin: Floats
    fixture: int | None = None
    position: Floats | None = None
    exciter: str = ""

    @property
    def key(self) -> LimitKey:
        return self.name, self.exciter


class ExciterDemand(NamedTuple):
    """The output required of one exciter, (layout,): force [N], power [W], [kg m], stroke [m]."""

    force: Floats
    power: Floats
    eccentric: Floats | None
    stroke: Floats | None


_RATINGS = {
    "force": ("Exciter force", "kN"),
    "power": ("Exciter power", "kW"),
    "eccentric": ("Eccentric moment", "kg m"),
    "stroke": ("Exciter stroke", "m"),
}


def at_most(
    name: str, unit: str, value: Floats, limit: float, fixture: int | None = None
) -> Constraint:
    return Constraint(name, unit, value, limit, 1 - value / limit, fixture)


def least_margins(constraints: Iterable[Constraint]) -> dict[LimitKey, float]:
    """The smallest margin of each limit, over its fixtures and the batch."""
    least: dict[LimitKey, float] = {}
    for each in constraints:
        least[each.key] = min(least.get(each.key, np.inf), float(each.margin.min()))
    return least


def response_constraints(
    discretised: DiscretisedProblem, arrays: FixtureArrays, response: BatchResponse
) -> Iterator[Constraint]:
    usage = discretised.ratios.usage if discretised.ratios else {}
    for each in _constraints(discretised, arrays, response):
        factor = usage.get(each.key)
        yield each if factor is None else each._replace(margin=1 - factor * (1 - each.margin))


def _constraints(
    discretised: DiscretisedProblem, arrays: FixtureArrays, response: BatchResponse
) -> Iterator[Constraint]:
    problem = discretised.problem
    limits, motions = problem.rig.limits, response.motions
    for index in range(len(arrays.fixtures)):
        yield from exciter_constraints(problem, arrays, response, index)
    if limits.clamp_load is not None:
        for index, load in enumerate(clamp_loads(response).T):
            yield at_most("Load on a clamp", "kN", load, limits.clamp_load, index)
    if limits.tip_travel is not None:
        for motion in motions.values():
            yield at_most("Tip amplitude", "m", motion.tip, limits.tip_travel)
    if (height := problem.rig.stand.height) is not None:
        clear = height + lowest_point(discretised, response)
        yield Constraint(
            "Floor clearance", "m", clear, limits.clearance, (clear - limits.clearance) / height
        )
    if limits.duration is not None and problem.tables:
        yield at_most("Test duration", "days", duration(problem, response), limits.duration)
    if limits.ballast is not None:
        batch = response.batch
        mass = batch.carried - arrays.clamp + batch.floor_mass.sum(axis=2)
        yield at_most("Ballast in the hall", "kg", mass @ arrays.ballast, limits.ballast)
    if limits.untested is not None and discretised.tested.any():
        share = untested_share(discretised, response.batch.position)
        yield Constraint("Span under clamps", "%", share, limits.untested, limits.untested - share)
    yield from _test_constraints(discretised, response)


def _test_constraints(
    discretised: DiscretisedProblem, response: BatchResponse
) -> Iterator[Constraint]:
    """Constraints that define the requested test, independent of the lab's limits."""
    problem, motions = discretised.problem, response.motions
    if np.isfinite(discretised.strength).any():
        yield from _strength_constraints(discretised, response)
    if problem.rig.match == "peak":
        for axis in (AXIS[d] for d, table in problem.tables.items() if table.mean is not None):
            tested = discretised.tested[axis]
            peak = (discretised.target + np.abs(discretised.design_mean))[axis, tested]
            still = 1 - (response.required[:, axis, tested] / peak).max(axis=1)
            yield at_most("Share of the peak from weight alone", "%", still, 0.9)
    if problem.ratio:
        off = motions[1].natural / (problem.ratio * motions[0].natural) - 1
        for sign in (1, -1):
            allowed = problem.rig.detuning
            yield Constraint(TUNING, "%", abs(off), allowed, allowed - sign * off)


def _strength_constraints(
    discretised: DiscretisedProblem, response: BatchResponse
) -> Iterator[Constraint]:
    """The extreme moment of each sign, cross moments included, over the strength given for it."""
    highest, lowest = discretised.extremes(response)
    usage = np.maximum(highest / discretised.strength[0], -lowest / discretised.strength[1])
    for direction, axis in AXIS.items():
        if np.isfinite(discretised.strength[:, axis]).any():
            peak = at_most(f"Peak {direction} moment over strength", "%", usage[:, axis].max(1), 1)
            yield peak._replace(position=discretised.reduced.stations[usage[:, axis].argmax(1)])


def exciter_constraints(
    problem: RigProblem, arrays: FixtureArrays, response: BatchResponse, index: int
) -> Iterator[Constraint]:
    rated = arrays.ratings[index]
    working = arrays.share[index, problem.axes].any()
    if rated and working and any(getattr(rated, f"max_{name}") for name in _RATINGS):
        demand = exciter_demand(problem, arrays, response, index)
        exciter = f"{rated.name}, {arrays.fixtures[index].direction}"
        for name, (label, unit) in _RATINGS.items():
            value, limit = getattr(demand, name), getattr(rated, f"max_{name}")
            if value is not None and limit is not None:
                yield at_most(label, unit, np.abs(value), limit, index)._replace(exciter=exciter)


def exciter_demand(
    problem: RigProblem, arrays: FixtureArrays, response: BatchResponse, index: int
) -> ExciterDemand:
    """For drive force F and clamp motion y, the mean power is omega Im(F conj(y)) / 2.

    It is negative if the exciter brakes the blade, and its rating then applies to the size.

    A rotating mass needs the eccentric moment |F| / omega^2, and an actuator the stroke |y|. An
    inertial exciter with moving mass m needs the stroke |F| / (m omega^2) and the cylinder force
    |F + m omega^2 y|. See docs/theory/rig.md.
    """
    fixture, rated = arrays.fixtures[index], arrays.ratings[index]
    axis = AXIS[fixture.acts_in(problem.rig.direction)]
    motion = response.motions[axis]
    omega, travel = motion.omega, motion.travel[:, index, axis]
    force = arrays.share[index, axis] * motion.force
    power = omega * (force * travel.conj()).imag / 2
    throw = np.abs(force) / omega**2
    if fixture.traits.drive == "rotating mass":
        return ExciterDemand(np.abs(force), power, throw, None)
    if fixture.traits.drive == "floor cylinder":
        return ExciterDemand(np.abs(force), power, None, np.abs(travel))
    # The cylinder also carries its moving mass along with the blade.
    moving = max((rated.moving_mass or rated.mass / 2) if rated else fixture.mass / 2, 1e-6)
    return ExciterDemand(np.abs(force + moving * omega**2 * travel), power, None, throw / moving)


def clamp_loads(response: BatchResponse) -> Floats:
    """(layout, fixture): the weight, plus the amplitude of each motion's force on the blade."""
    swinging = sum(np.linalg.norm(motion.load, axis=2) for motion in response.separate)
    return np.asarray(GRAVITY * response.batch.carried + swinging)


def rest_height(
    discretised: DiscretisedProblem, response: BatchResponse, positions: Floats
) -> Floats:
    """Height [m] of the sagged axis above the root's centre, at (layout or 1, point) positions."""
    problem = discretised.problem
    sign, tilt = problem.down[1], problem.rig.stand.tilt
    drop = discretised.drop(response.batch, positions)
    return np.asarray(positions * np.sin(tilt) - sign * drop * np.cos(tilt))


def lowest_point(discretised: DiscretisedProblem, response: BatchResponse) -> Floats:
    """The minimum height [m] of the moving blade's underside above the root's centre."""
    ends = response.batch.cut if discretised.reduced.cuts.size > 1 else discretised.reduced.cuts
    positions, problem = ends[:, None] * _PROBES, discretised.problem
    vertical = discretised.sweep(response, positions, problem.down[0])
    vertical = vertical * np.cos(problem.rig.stand.tilt)
    underside = rest_height(discretised, response, positions) - problem.depth(positions) / 2
    return np.asarray((underside - vertical).min(axis=1))


def duration(problem: RigProblem, response: BatchResponse) -> Floats:
    """Calendar time, stops included."""
    each = [table.cycles / response.motions[AXIS[d]].omega for d, table in problem.tables.items()]
    return np.asarray(2 * np.pi * np.max(each, axis=0) / problem.rig.availability)


def untested_share(discretised: DiscretisedProblem, position: Floats) -> Floats:
    """The fraction of the span from the first tested station to the last that is in clamp zones."""
    span = discretised.reduced.stations[discretised.tested.any(axis=0)]
    reach = discretised.problem.clamp_reach(position)
    starts = np.sort(np.clip(position - reach, span[0], span[-1]), axis=1)
    ends = np.sort(np.clip(position + reach, span[0], span[-1]), axis=1)
    starts[:, 1:] = np.maximum(starts[:, 1:], ends[:, :-1])
    return np.asarray((ends - starts).sum(axis=1) / max(span[-1] - span[0], 1e-9))
