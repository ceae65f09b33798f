"""Evaluation of one layout: moments, fixture loads, motion envelope and limit checks."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.fatigue.damage import cycles_to_target, damage_ratio
from solver.rig import constraints
from solver.rig.layout import Layout
from solver.rig.mechanics.reduced_blade import AXIS
from solver.rig.placement import placement_checks, plates_in
from solver.rig.problem import RigProblem
from solver.rig.results import (
    AxisResponse,
    Check,
    Evaluation,
    ExciterDuty,
    FixtureLoad,
    OtherMode,
    Station,
    SweptEnvelope,
)
from solver.rig.solution import CURVE_POINTS, SolvedLayout, listed_stations, solve_exactly
from solver.rig.warnings import evaluation_warnings

_LARGEST_RATIO = 1e3


def evaluate(problem: RigProblem, layout: Layout) -> Evaluation:
    """On the exact beam, or on the planar one if that is asked for."""
    return describe(solve_exactly(problem, layout))


def describe(solved: SolvedLayout) -> Evaluation:
    discretised, response, exact = solved.discretised, solved.response, solved.exact
    problem, layout = discretised.problem, discretised.problem.rig.layout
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
    if exact:
        drawn = np.searchsorted(discretised.reduced.stations, position)
        figures |= {"tip_twist": exact.tip_twist, "torsion": exact.torsion[drawn]}
        figures["other_modes"] = [OtherMode(frequency=f, kind=k) for f, k in exact.higher_modes]
    result = Evaluation(
        direction=problem.rig.direction,
        layout=layout,
        position=position,
        swings=swings,
        loads=tuple(_loads(solved)),
        envelope=_envelope(solved, position),
        checks=(*placement_checks(problem, layout), *_response_checks(solved, swings)),
        phase=problem.phase if problem.ratio else None,
        beam="planar" if problem.rig.planar else "exact" if exact else "linear",
        **figures,
    )
    holds = discretised.correction.diagram.holds(discretised.mean(response.batch)[0])[
        discretised.tested
    ].all()
    beyond_strength = problem.rig.match == "mean-corrected" and not holds
    return result.replace(warnings=tuple(evaluation_warnings(problem, result, beyond_strength)))


def _axis_response(solved: SolvedLayout, direction: Direction, position: Floats) -> AxisResponse:
    discretised, response = solved.discretised, solved.response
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
    discretised, response = solved.discretised, solved.response
    problem, axis, clamps = discretised.problem, AXIS[direction], response.batch.position[0]
    table, listed = problem.tables.get(direction), listed_stations(problem, direction)
    clamped = (np.abs(listed[:, None] - clamps) < problem.clamp_reach(clamps)).any(axis=1)
    for index, k in enumerate(np.searchsorted(discretised.reduced.stations, listed)):
        if table is None and listed[index] > discretised.reduced.length:
            break
        status: Literal["tested", "clamped", "outside"] = "clamped" if clamped[index] else "tested"
        figures = {name: float(values[k]) for name, values in curves.items()}
        figures |= _exact_figures(solved, axis, k)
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


def _exact_figures(solved: SolvedLayout, axis: int, station: int) -> dict[str, float]:
    if (exact := solved.exact) is None:
        return {}
    figures = {"torsion": exact.torsion[station], "mean_torsion": exact.mean_torsion[station]}
    if solved.discretised.problem.ratio == 2:
        figures["half_range"] = exact.half_range[axis, station]
    return figures


def _loads(solved: SolvedLayout) -> Iterator[FixtureLoad]:
    discretised, arrays, response = solved[:3]
    problem = discretised.problem
    forces = constraints.clamp_loads(response)[0]
    reach = problem.clamp_reach(response.batch.position[0])
    for index, fixture in enumerate(arrays.fixtures):
        acting = AXIS[fixture.acts_in(problem.rig.direction)]
        axis = acting if acting in problem.axes else problem.axes[0]
        rated = arrays.ratings[index]
        yield FixtureLoad(
            ballast=fixture.mass * fixture.traits.is_ballast
            if rated is None
            else max(fixture.mass - rated.mass, 0.0),
            torque=None if problem.rig.planar else _torque(solved, index),
            clamp_mass=arrays.clamp[index],
            plates=plates_in(problem, fixture),
            travel=abs(response.motions[axis].travel[0, index, axis]),
            clamp_load=forces[index],
            untested=reach[index],
            duty=_duty(solved, index) if fixture.drives and axis == acting else None,
        )


def _torque(solved: SolvedLayout, index: int) -> float:
    """The peak torque [N m] of an off-axis fixture: its force across the chord times the offset."""
    problem, response = solved.discretised.problem, solved.response
    across = np.array([np.cos(problem.mounting.pitch), np.sin(problem.mounting.pitch)])
    weight = problem.gravity * response.batch.carried[0, index] * across[problem.down[0]]
    swing = sum(abs(motion.load[0, index] @ across) for motion in response.separate)
    return float(abs(solved.arrays.offset[index]) * (abs(weight) + swing))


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
    discretised, response = solved.discretised, solved.response
    rig, vertical = discretised.problem.rig, discretised.problem.down[0]
    lowest = float(constraints.lowest_point(discretised, response)[0])
    return SweptEnvelope(
        rest=constraints.rest_height(discretised, response, position[None])[0],
        vertical=discretised.sweep(response, position[None], vertical)[0] * np.cos(rig.stand.tilt),
        sideways=discretised.sweep(response, position[None], 1 - vertical)[0],
        sag=discretised.tip_sag(response.batch),
        stand_needed=rig.limits.clearance - lowest,
        clearance=None if rig.stand.height is None else rig.stand.height + lowest,
    )


def _response_checks(solved: SolvedLayout, swings: tuple[AxisResponse, ...]) -> Iterator[Check]:
    tightest: dict[tuple[str, int | None], constraints.Constraint] = {}
    for constraint in constraints.response_constraints(*solved[:3]):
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
