"""Evaluation of one layout: moments, fixture loads, motion envelope and limit checks."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.fatigue.damage import cycles_to_target, damage_ratio
from solver.rig import constraints
from solver.rig.discretised import (
    CONVERGED_PASSES,
    BatchResponse,
    DiscretisedProblem,
    FixtureArrays,
)
from solver.rig.layout import Layout
from solver.rig.mechanics.reduced_blade import AXIS, FINE
from solver.rig.mechanics.resonance import LayoutBatch
from solver.rig.placement import placement_checks, plates_in
from solver.rig.problem import RigProblem, blade_end
from solver.rig.results import (
    AxisResponse,
    Check,
    Evaluation,
    ExciterDuty,
    FixtureLoad,
    Station,
    SweptEnvelope,
)
from solver.rig.warnings import evaluation_warnings

CURVE_POINTS = 161
_LARGEST_RATIO = 1e3


class SolvedLayout(NamedTuple):
    discretised: DiscretisedProblem
    arrays: FixtureArrays
    response: BatchResponse


def solve(problem: RigProblem, layout: Layout) -> SolvedLayout:
    """The converged response, at the amplitude or force that the settings ask for."""
    end = blade_end(problem, layout)
    listed = [_listed_stations(problem, direction) for direction in problem.directions]
    listed.append(problem.strength_stations(end))
    stations = np.unique(np.concatenate([np.linspace(0, end, CURVE_POINTS), *listed]))
    discretised = DiscretisedProblem(problem, [end], stations, FINE)
    arrays = FixtureArrays.of(layout.fixtures, problem)
    batch = arrays.as_given(end)
    usual = min(1.0, end / 20)
    tip = np.array([[0.0 if direction in problem.tables else usual for direction in AXIS]])
    if problem.rig.tip_amplitude is not None:
        tip[:] = problem.rig.tip_amplitude
    response = _converged(discretised, batch, tip)
    if problem.rig.force is not None:
        response = _at_force(discretised, response, problem.rig.force)
    return SolvedLayout(discretised, arrays, response)


def evaluate(problem: RigProblem, layout: Layout) -> Evaluation:
    solved = discretised, _, response = solve(problem, layout)
    position = np.linspace(0, discretised.reduced.length, CURVE_POINTS)
    swings = tuple(_axis_response(solved, direction, position) for direction in problem.directions)
    figures: dict[str, Any] = {}
    if problem.tables:
        duration = float(constraints.duration(problem, response)[0])
        figures = {
            "duration": duration,
            "energy": sum(each.power for each in swings) * duration * problem.rig.availability,
            "mean_square": float(discretised.mean_square(response)[0]),
            "untested": float(constraints.untested_share(discretised, response.batch.position)[0]),
        }
    result = Evaluation(
        direction=problem.rig.direction,
        layout=layout,
        position=position,
        swings=swings,
        loads=tuple(_loads(solved)),
        envelope=_envelope(solved, position),
        checks=(*placement_checks(problem, layout), *_response_checks(solved, swings)),
        **figures,
    )
    holds = discretised.correction.diagram.holds(discretised.mean(response.batch)[0])[
        discretised.tested
    ].all()
    beyond_strength = problem.rig.match == "mean-corrected" and not holds
    return result.replace(warnings=tuple(evaluation_warnings(problem, result, beyond_strength)))


def _listed_stations(problem: RigProblem, direction: Direction) -> Floats:
    table = problem.tables.get(direction)
    return table.position if table else np.round(np.arange(20) / 20 * problem.blade.length, 9)


def _converged(discretised: DiscretisedProblem, batch: LayoutBatch, tip: Floats) -> BatchResponse:
    with np.errstate(all="ignore"):
        response = discretised.run(batch, CONVERGED_PASSES, tip)
    motions = response.motions.values()
    finite = all(np.isfinite(part).all() for motion in motions for part in motion)
    if not finite or max(motion.residual for motion in motions) > 1e-5:
        raise SolveError(
            "the layout has no steady resonance that reaches every tested station: move the "
            "exciter outboard, or narrow the tested span"
        )
    return response


def _at_force(
    discretised: DiscretisedProblem, response: BatchResponse, force: float
) -> BatchResponse:
    """The response at a given exciter force amplitude [N], by fixed-point iteration.

    Force grows as amplitude to a power from 1 (structural damping) to 2 (air drag), so the update
    is tip <- tip (force / needed)^(2/3).
    """
    axes = discretised.problem.axes
    for _ in range(100):
        needed = np.abs([response.motions[axis].force[0] for axis in axes])
        if not (needed > 1e-9 * force).all():
            raise InputError(
                "needs an exciter in each tested direction, and damping above zero",
                place="Run at exciter force",
            )
        if np.abs(needed / force - 1).max() < 1e-8:
            return response
        tip = response.tip
        tip[0, axes] *= (force / needed) ** (2 / 3)
        response = _converged(discretised, response.batch, tip)
    raise SolveError("no steady amplitude was found for this exciter force")


def _axis_response(solved: SolvedLayout, direction: Direction, position: Floats) -> AxisResponse:
    discretised, _, response = solved
    problem, axis = discretised.problem, AXIS[direction]
    motion = response.motions[axis]
    omega, power = motion.omega[0], np.append(motion.structural_power, motion.air_power)
    damping, ellipse = power / (omega**3 * motion.modal_mass[0]), motion.elliptical
    curves = {
        "amplitude": motion.moment[0, axis],
        "mean": discretised.mean(response.batch)[0, axis],
        "cross": motion.moment[0, 1 - axis] * (not ellipse),
    }
    curves["cross"][curves["cross"] < 1e-9 * curves["amplitude"][0]] = 0  # Rounding noise.
    drawn = np.searchsorted(discretised.reduced.stations, position)
    swing = AxisResponse(
        direction=direction,
        frequency=omega / (2 * np.pi),
        natural_frequency=motion.natural[0] / (2 * np.pi),
        tip_amplitude=motion.tip[0],
        structural_damping=damping[0],
        air_damping=damping[1],
        power=power.sum() / (2 if ellipse else 1),
        stations=tuple(_stations(solved, direction, curves)),
        **{name: values[drawn] for name, values in curves.items()},
    )
    if (table := problem.tables.get(direction)) is None:
        return swing
    ratios = response.ratio[0, axis, discretised.tested[axis]]
    return swing.replace(
        cycles=table.cycles,
        basis=table.basis,
        overload=ratios.max() - 1,
        shortfall=max(0.0, round(1 - ratios.min(), 7)),
    )


def _stations(
    solved: SolvedLayout, direction: Direction, curves: dict[str, Floats]
) -> Iterator[Station]:
    discretised, _, response = solved
    problem, axis, clamps = discretised.problem, AXIS[direction], response.batch.position[0]
    table, listed = problem.tables.get(direction), _listed_stations(problem, direction)
    clamped = (np.abs(listed[:, None] - clamps) < problem.clamp_reach(clamps)).any(axis=1)
    for index, k in enumerate(np.searchsorted(discretised.reduced.stations, listed)):
        if table is None and listed[index] > discretised.reduced.length:
            break
        status: Literal["tested", "clamped", "outside"] = "clamped" if clamped[index] else "tested"
        figures = {name: float(values[k]) for name, values in curves.items()}
        if table is not None:
            status = status if discretised.tested[axis, k] else "outside"
            amplitude, needed = curves["amplitude"][k], response.required[0, axis, k]
            figures["target"] = max(needed, 0.0)
            if discretised.target[axis, k] > 0:
                figures["ratio"] = response.ratio[0, axis, k]
            if 0 < amplitude / _LARGEST_RATIO < needed < amplitude * _LARGEST_RATIO:
                law = amplitude, needed, table.exponent
                figures["damage_ratio"] = float(damage_ratio(*law))
                figures["cycles_to_target"] = float(cycles_to_target(*law, table.cycles))
        yield Station(position=listed[index], status=status, **figures)


def _loads(solved: SolvedLayout) -> Iterator[FixtureLoad]:
    discretised, arrays, response = solved
    problem = discretised.problem
    forces = constraints.clamp_loads(response)[0]
    reach = problem.clamp_reach(response.batch.position[0])
    for index, fixture in enumerate(arrays.fixtures):
        acting = AXIS[fixture.acts_in(problem.rig.direction)]
        axis = acting if acting in problem.axes else problem.axes[0]
        yield FixtureLoad(
            clamp_mass=arrays.clamp[index],
            plates=plates_in(problem, fixture),
            travel=abs(response.motions[axis].travel[0, index, axis]),
            clamp_load=forces[index],
            untested=reach[index],
            duty=_duty(solved, index) if fixture.drives and axis == acting else None,
        )


def _duty(solved: SolvedLayout, index: int) -> ExciterDuty:
    arguments = solved.discretised.problem, solved.arrays, solved.response, index
    demand = constraints.exciter_demand(*arguments)._asdict()
    usage = [
        1 - float(constraint.margin[0])
        for constraint in constraints.exciter_constraints(*arguments)
    ]
    known = {name: float(value[0]) for name, value in demand.items() if value is not None}
    return ExciterDuty(**known, usage=max(usage, default=None))


def _envelope(solved: SolvedLayout, position: Floats) -> SweptEnvelope:
    discretised, _, response = solved
    rig, vertical = discretised.problem.rig, discretised.problem.down[0]
    lowest = float(constraints.lowest_point(discretised, response)[0])
    tip = discretised.reduced.shape_at(position[-1:])[0, vertical]
    return SweptEnvelope(
        rest=constraints.rest_height(discretised, response, position[None])[0],
        vertical=constraints.sweep(discretised, response, position[None], vertical)[0]
        * np.cos(rig.stand.tilt),
        sideways=constraints.sweep(discretised, response, position[None], 1 - vertical)[0],
        sag=abs(tip @ discretised.sag(response.batch)[0]),
        stand_needed=rig.limits.clearance - lowest,
        clearance=None if rig.stand.height is None else rig.stand.height + lowest,
    )


def _response_checks(solved: SolvedLayout, swings: tuple[AxisResponse, ...]) -> Iterator[Check]:
    tightest: dict[tuple[str, int | None], constraints.Constraint] = {}
    for constraint in constraints.response_constraints(*solved):
        key = constraint.name, constraint.fixture
        if key not in tightest or constraint.margin[0] < tightest[key].margin[0]:
            tightest[key] = constraint
    for constraint in tightest.values():
        subject = "" if constraint.position is None else f"{constraint.position[0]:.4g} m"
        if constraint.fixture is not None:
            subject = solved.arrays.fixtures[constraint.fixture].label
        yield Check(
            name=constraint.name,
            subject=subject,
            value=constraint.value[0],
            limit=constraint.limit,
            unit=constraint.unit,
            margin=round(constraint.margin[0], 9) + 0.0,
        )
    for swing in swings:
        if swing.shortfall:
            name, short = f"Least {swing.direction} test over target", swing.shortfall
            yield Check(name=name, subject="", value=1 - short, limit=1, unit="%", margin=-short)
