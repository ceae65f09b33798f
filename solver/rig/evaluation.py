"""Evaluation of one layout: moments, fixture loads, motion envelope and limit checks."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.fatigue.damage import cycles_to_target, damage_ratio
from solver.rig import constraints as gauges
from solver.rig.layout import Layout
from solver.rig.mechanics.reduced_blade import AXIS, FINE
from solver.rig.mechanics.resonance import Rigging
from solver.rig.placement import placement_checks, plates_in
from solver.rig.problem import CONVERGED_PASSES, Bench, Hardware, Problem, Trial
from solver.rig.results import Check, Duty, Envelope, Evaluation, FixtureLoad, Station, Swing
from solver.rig.warnings import cautions

CURVE_POINTS = 161
_LARGEST_RATIO = 1e3


class Solved(NamedTuple):
    bench: Bench
    hardware: Hardware
    trial: Trial


def blade_end(problem: Problem, layout: Layout) -> float:
    """Where the blade ends, once it is known that the layout fits on it."""
    length = problem.blade.length
    end = layout.cut or length
    if not 0.05 * length <= end <= length * (1 + 1e-9):
        raise InputError(
            f"must be from 5 % of the blade's {length:g} m to its tip, not {end:g} m", place="Cut"
        )
    for fixture in layout.fixtures:
        if fixture.position > end * (1 + 1e-9):
            raise InputError(f"is beyond the blade's end at {end:g} m", place=fixture.label)
        if fixture.drives and fixture.position < 1e-3 * end:
            raise InputError("is too close to the root to excite the blade", place=fixture.label)
    for direction, table in problem.tables.items():
        if table.position[-1] > 1.02 * length or not problem.in_span(table, end).any():
            raise InputError(
                f"their stations, from {table.position[0]:g} to {table.position[-1]:g} m, must lie "
                f"on the {length:g} m blade, with one in the tested span and before any cut",
                place=f"{direction.capitalize()} targets",
            )
    return min(end, length)


def solve(problem: Problem, layout: Layout) -> Solved:
    """The converged response, at the amplitude or force that the settings ask for."""
    end = blade_end(problem, layout)
    listed = [_listed_stations(problem, direction) for direction in problem.directions]
    stations = np.unique(np.concatenate([np.linspace(0, end, CURVE_POINTS), *listed]))
    bench = Bench(problem, [end], stations, FINE)
    hardware = Hardware.of(layout.fixtures, problem)
    rigging = hardware.as_given(end)
    usual = min(1.0, end / 20)
    tip = np.array([[0.0 if direction in problem.tables else usual for direction in AXIS]])
    if problem.rig.tip_amplitude is not None:
        tip[:] = problem.rig.tip_amplitude
    trial = _converged(bench, rigging, tip)
    if problem.rig.force is not None:
        trial = _at_force(bench, trial, problem.rig.force)
    return Solved(bench, hardware, trial)


def evaluate(problem: Problem, layout: Layout) -> Evaluation:
    solved = bench, _, trial = solve(problem, layout)
    position = np.linspace(0, bench.specimen.length, CURVE_POINTS)
    swings = tuple(_swing(solved, direction, position) for direction in problem.directions)
    figures: dict[str, Any] = {}
    if problem.tables:
        duration = float(gauges.duration(problem, trial)[0])
        figures = {
            "duration": duration,
            "energy": sum(each.power for each in swings) * duration * problem.rig.availability,
            "mean_square": float(bench.mean_square(trial)[0]),
            "untested": float(gauges.untested_share(bench, trial.rigging.position)[0]),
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
    holds = bench.correction.diagram.holds(bench.mean(trial.rigging)[0])[bench.live].all()
    beyond_strength = problem.rig.match == "mean-corrected" and not holds
    return result.replace(warnings=tuple(cautions(problem, result, beyond_strength)))


def _listed_stations(problem: Problem, direction: Direction) -> Floats:
    table = problem.tables.get(direction)
    return table.position if table else np.round(np.arange(20) / 20 * problem.blade.length, 9)


def _converged(bench: Bench, rigging: Rigging, tip: Floats) -> Trial:
    with np.errstate(all="ignore"):
        trial = bench.run(rigging, CONVERGED_PASSES, tip)
    motions = trial.motions.values()
    finite = all(np.isfinite(part).all() for motion in motions for part in motion)
    if not finite or max(motion.unsettled for motion in motions) > 1e-5:
        raise SolveError(
            "the layout has no steady resonance that reaches every tested station: move the "
            "exciter outboard, or narrow the tested span"
        )
    return trial


def _at_force(bench: Bench, trial: Trial, force: float) -> Trial:
    """The response at a given exciter force amplitude [N], by fixed-point iteration.

    Force grows as amplitude to a power from 1 (structural damping) to 2 (air drag), so the update
    is tip <- tip (force / needed)^(2/3).
    """
    axes = bench.problem.axes
    for _ in range(100):
        needed = np.abs([trial.motions[axis].force[0] for axis in axes])
        if not (needed > 1e-9 * force).all():
            raise InputError(
                "needs an exciter in each tested direction, and damping above zero",
                place="Run at exciter force",
            )
        if np.abs(needed / force - 1).max() < 1e-8:
            return trial
        tip = trial.tip
        tip[0, axes] *= (force / needed) ** (2 / 3)
        trial = _converged(bench, trial.rigging, tip)
    raise SolveError("no steady amplitude was found for this exciter force")


def _swing(solved: Solved, direction: Direction, position: Floats) -> Swing:
    bench, _, trial = solved
    problem, axis = bench.problem, AXIS[direction]
    motion = trial.motions[axis]
    omega, power = motion.omega[0], np.append(motion.structural_power, motion.air_power)
    damping, ellipse = power / (omega**3 * motion.modal_mass[0]), motion.elliptical
    curves = {
        "amplitude": motion.moment[0, axis],
        "mean": bench.mean(trial.rigging)[0, axis],
        "cross": motion.moment[0, 1 - axis] * (not ellipse),
    }
    curves["cross"][curves["cross"] < 1e-9 * curves["amplitude"][0]] = 0  # Rounding noise.
    drawn = np.searchsorted(bench.specimen.stations, position)
    swing = Swing(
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
    ratios = trial.ratio[0, axis, bench.live[axis]]
    return swing.replace(
        cycles=table.cycles,
        basis=table.basis,
        overload=ratios.max() - 1,
        shortfall=max(0.0, round(1 - ratios.min(), 7)),
    )


def _stations(solved: Solved, direction: Direction, curves: dict[str, Floats]) -> Iterator[Station]:
    bench, _, trial = solved
    problem, axis, clamps = bench.problem, AXIS[direction], trial.rigging.position[0]
    table, listed = problem.tables.get(direction), _listed_stations(problem, direction)
    clamped = (np.abs(listed[:, None] - clamps) < problem.clamp_reach(clamps)).any(axis=1)
    for index, k in enumerate(np.searchsorted(bench.specimen.stations, listed)):
        if table is None and listed[index] > bench.specimen.length:
            break
        status: Literal["tested", "clamped", "outside"] = "clamped" if clamped[index] else "tested"
        figures = {name: float(values[k]) for name, values in curves.items()}
        if table is not None:
            status = status if bench.live[axis, k] else "outside"
            amplitude, needed = curves["amplitude"][k], trial.required[0, axis, k]
            figures["target"] = max(needed, 0.0)
            if bench.target[axis, k] > 0:
                figures["ratio"] = trial.ratio[0, axis, k]
            if 0 < amplitude / _LARGEST_RATIO < needed < amplitude * _LARGEST_RATIO:
                law = amplitude, needed, table.exponent
                figures["damage_ratio"] = float(damage_ratio(*law))
                figures["cycles_to_target"] = float(cycles_to_target(*law, table.cycles))
        yield Station(position=listed[index], status=status, **figures)


def _loads(solved: Solved) -> Iterator[FixtureLoad]:
    bench, hardware, trial = solved
    problem = bench.problem
    forces = gauges.clamp_loads(trial)[0]
    reach = problem.clamp_reach(trial.rigging.position[0])
    for index, fixture in enumerate(hardware.fixtures):
        acting = AXIS[fixture.acts_in(problem.rig.direction)]
        axis = acting if acting in problem.axes else problem.axes[0]
        yield FixtureLoad(
            clamp_mass=hardware.clamp[index],
            plates=plates_in(problem, fixture),
            travel=abs(trial.motions[axis].travel[0, index, axis]),
            clamp_load=forces[index],
            untested=reach[index],
            duty=_duty(solved, index) if fixture.drives and axis == acting else None,
        )


def _duty(solved: Solved, index: int) -> Duty:
    arguments = solved.bench.problem, solved.hardware, solved.trial, index
    demand = gauges.exciter_demand(*arguments)._asdict()
    usage = [1 - float(gauge.margin[0]) for gauge in gauges.exciter_gauges(*arguments)]
    known = {name: float(value[0]) for name, value in demand.items() if value is not None}
    return Duty(**known, usage=max(usage, default=None))


def _envelope(solved: Solved, position: Floats) -> Envelope:
    bench, _, trial = solved
    rig, vertical = bench.problem.rig, bench.problem.down[0]
    lowest = float(gauges.lowest_point(bench, trial)[0])
    tip = bench.specimen.shape_at(position[-1:])[0, vertical]
    return Envelope(
        rest=gauges.rest_height(bench, trial, position[None])[0],
        vertical=gauges.sweep(bench, trial, position[None], vertical)[0] * np.cos(rig.stand.tilt),
        sideways=gauges.sweep(bench, trial, position[None], 1 - vertical)[0],
        sag=abs(tip @ bench.sag(trial.rigging)[0]),
        stand_needed=rig.limits.clearance - lowest,
        clearance=None if rig.stand.height is None else rig.stand.height + lowest,
    )


def _response_checks(solved: Solved, swings: tuple[Swing, ...]) -> Iterator[Check]:
    tightest: dict[tuple[str, int | None], gauges.Gauge] = {}
    for gauge in gauges.gauges(*solved):
        key = gauge.name, gauge.fixture
        if key not in tightest or gauge.margin[0] < tightest[key].margin[0]:
            tightest[key] = gauge
    for gauge in tightest.values():
        yield Check(
            name=gauge.name,
            subject="" if gauge.fixture is None else solved.hardware.fixtures[gauge.fixture].label,
            value=gauge.value[0],
            limit=gauge.limit,
            unit=gauge.unit,
            margin=round(gauge.margin[0], 9) + 0.0,
        )
    for swing in swings:
        if swing.shortfall:
            name, short = f"Least {swing.direction} test over target", swing.shortfall
            yield Check(name=name, subject="", value=1 - short, limit=1, unit="%", margin=-short)
