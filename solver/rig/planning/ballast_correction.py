"""Correcting the ballast after a first run on the stand (docs/theory/rig.md).

The blade's stiffness is scaled to the measured frequency, and the model's moments by their ratio
to the gauges. The smallest change of ballast is then found on that model.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import Progress
from solver.core.units import percent
from solver.rig.discretised import DiscretisedProblem, ModelRatios
from solver.rig.evaluation import describe, evaluate
from solver.rig.exciter_inventory import ratings_of
from solver.rig.layout import Fixture, Layout
from solver.rig.mechanics.reduced_blade import AXIS, FINE
from solver.rig.optimise.allowed_positions import AllowedPositions
from solver.rig.optimise.candidate_fixtures import heaviest_mass
from solver.rig.optimise.design_space import DesignSpace, DesignVariable, SearchHistory
from solver.rig.optimise.least_change import Change, cost, least_change
from solver.rig.planning.practical import ballast_step, lightest_mass
from solver.rig.problem import RigProblem, blade_end
from solver.rig.results import BallastCorrection, Evaluation, GaugeResult
from solver.rig.solution import solve, solve_exactly

_ROUNDS = 3
_NEW_PLACES, _WORTH_A_CLAMP = 14, 0.015
_MODEL_ERROR, _CORRELATION = 0.08, 0.8
"""Of the model's moments: the usual size of the error, and its length in spans."""
_OF_THE_EXACT_BEAM = ("beam", "tip_twist", "torsion", "other_modes", "warnings")
_DOUBTFUL_FREQUENCY, _DOUBTFUL_GAUGE, _WRONG = 0.05, 0.15, 1.5


def ballast_correction(problem: RigProblem, progress: Progress) -> BallastCorrection:
    run = problem.rig.first_run
    layout = run.ran.layout if run.ran else problem.rig.layout
    direction = run.ran.direction if run.ran else problem.rig.direction
    problem = replace(problem, rig=problem.rig.using(layout).replace(direction=direction))
    if len(problem.tables) < len(problem.directions):
        raise InputError("the correction is measured against the targets: load them first")
    gauges = _gauges(problem)
    planned = evaluate(problem, layout)
    model = _MeasuredModel(_at_measured_frequency(problem, planned), gauges)
    ceiling = problem.rig.tolerance if run.overload is None else run.overload
    before = after = model.evaluate(layout)
    # A practical plan sits at the tolerance, and half of all measurements would exceed that.
    doubt = run.accuracy / 2 if run.overload is None else 0.0
    as_it_is = before.feasible and (before.overload or 0) <= ceiling + doubt
    for count in range(0 if as_it_is else _ROUNDS):
        progress.report(count / _ROUNDS, "Correcting the ballast")
        found = _corrected(model.problem, model.ratios(after.layout), ceiling, progress)
        if found == after.layout:
            break
        after = model.evaluate(found)
        if after.feasible and (after.overload or 0) <= ceiling:
            break
    return BallastCorrection(
        planned=planned,
        before=before,
        after=after,
        ceiling=ceiling,
        doubt=doubt * as_it_is,
        gauges=tuple(model.gauge_results(after)),
        warnings=(*_warnings(model, planned, before, after, ceiling), *after.warnings),
    )


def _gauges(problem: RigProblem) -> dict[Direction, Floats]:
    """(position or amplitude, gauge) in each direction. Gauges at one position are averaged."""
    end, found = blade_end(problem, problem.rig.layout), {}
    for gauge in problem.rig.first_run.readings:
        place = f"Gauge at {gauge.position:g} m"
        if gauge.position >= 0.98 * end:
            raise InputError(f"is not on the loaded blade, which ends at {end:g} m", place=place)
        if gauge.direction not in (*problem.directions, *[None] * (not problem.ratio)):
            raise InputError(f"must measure {' or '.join(problem.directions)}", place=place)
    for direction in problem.directions:
        own = [g for g in problem.rig.first_run.readings if g.direction in (direction, None)]
        position, which = np.unique([g.position for g in own], return_inverse=True)
        if position.size < 2:
            raise InputError(f"enter the measured {direction} moments at two or more positions")
        mean = np.bincount(which, [g.amplitude or 0.0 for g in own]) / np.bincount(which)
        found[direction] = np.array([position, mean])
    return found


def _at_measured_frequency(problem: RigProblem, planned: Evaluation) -> RigProblem:
    run = problem.rig.first_run
    if run.edge_frequency and not problem.ratio:
        raise InputError("is for a biaxial test only", place="Measured edge frequency")
    measured = [run.frequency, run.edge_frequency][: len(planned.swings)]
    found, result = problem, planned
    for _ in range(6):  # Springs and a flexible root do not scale with the blade.
        pairs = zip(measured, result.swings, strict=True)
        ratios = [(f or swing.natural_frequency) / swing.natural_frequency for f, swing in pairs]
        if not all(1 / _WRONG < each < _WRONG for each in ratios):
            model = " and ".join(f"{s.natural_frequency:.3f} Hz" for s in planned.swings)
            cause = f"is far from the model's {model}: check it, and the layout that was run"
            raise InputError(cause, place="Measured frequency")
        if np.abs(np.subtract(ratios, 1)).max() < 2e-4:
            break
        blade = found.blade.replace(
            flap_stiffness=found.blade.flap_stiffness * ratios[0] ** 2,
            edge_stiffness=found.blade.edge_stiffness * ratios[-1] ** 2,
        )
        found = replace(found, blade=blade)
        result = evaluate(found, problem.rig.layout)
    return found


def _smoothed(position: Floats, misfit: Floats, problem: RigProblem, stations: Floats) -> Floats:
    """The gauges' misfit at the stations, without their scatter, by Gaussian-process regression.

    A moment is a double integral of the loads, so the model's error in it varies slowly along the
    blade. The gauges' accuracy is taken as two standard deviations.
    """
    length, noise = _CORRELATION * problem.blade.length, problem.rig.first_run.accuracy / 2

    def covariance(at: Floats) -> Floats:
        distance = np.sqrt(3) * np.abs(at[:, None] - position) / length
        return np.asarray(1 + _MODEL_ERROR**2 * (1 + distance) * np.exp(-distance))

    system = covariance(position) + max(noise, 1e-6) ** 2 * np.eye(position.size)
    weights = np.linalg.solve(system, np.log(misfit))
    return np.asarray(np.exp(covariance(np.clip(stations, position[0], position[-1])) @ weights))


class _MeasuredModel:
    """The exact beam, with its moments scaled to follow the gauges of the first run."""

    def __init__(self, problem: RigProblem, gauges: dict[Direction, Floats]) -> None:
        self.problem, self.gauges = problem, gauges
        result = evaluate(problem, problem.rig.layout)
        self.misfit: dict[Direction, Floats] = {}
        for swing in result.swings:
            position, measured = gauges[swing.direction]
            ratio = measured / np.interp(position, result.position, swing.amplitude)
            # The run may have been at any level, so only the shape counts.
            self.misfit[swing.direction] = ratio = ratio / np.median(ratio)
            worst = int(np.abs(np.log(ratio)).argmax())
            if not 1 / _WRONG < ratio[worst] < _WRONG:
                raise InputError(
                    f"reads {ratio[worst]:.3g} times what the model and the other gauges expect: "
                    "check its position, its unit and its calibration",
                    place=f"Gauge at {position[worst]:g} m",
                )

    def ratios(self, layout: Layout) -> ModelRatios:
        solved = solve_exactly(self.problem, layout)
        stations = solved.discretised.reduced.stations
        ratios = (solved.ratios or ModelRatios.of_one()).at(stations)
        for direction, misfit in self.misfit.items():
            smooth = _smoothed(self.gauges[direction][0], misfit, self.problem, stations)
            ratios.moment[AXIS[direction]] *= smooth
        return ratios

    def evaluate(self, layout: Layout) -> Evaluation:
        found = describe(solve(self.problem, layout, self.ratios(layout)))
        exact = evaluate(self.problem, layout)
        kept = {name: getattr(exact, name) for name in _OF_THE_EXACT_BEAM}
        return found.replace(**kept)

    def gauge_results(self, after: Evaluation) -> Iterator[GaugeResult]:
        for swing in after.swings:
            position, measured = self.gauges[swing.direction]
            wanted = np.interp(position, after.position, swing.amplitude)
            for row in zip(position, measured, self.misfit[swing.direction], wanted, strict=True):
                names = ("position", "measured", "misfit", "wanted")
                yield GaugeResult(direction=swing.direction, **dict(zip(names, row, strict=True)))


def _corrected(
    problem: RigProblem, ratios: ModelRatios, ceiling: float, progress: Progress
) -> Layout:
    """On the clamps that are there; or, if that is not enough, with one more tuning mass."""
    layout, limits, step = problem.rig.layout, problem.rig.limits, ballast_step(problem)
    end, free = blade_end(problem, layout), dict(_adjustable(problem))
    fixed = [f.replace(pinned=True) for i, f in enumerate(layout.fixtures) if i not in free]
    stations = np.union1d(problem.tested_stations(end), problem.strength_stations(end))
    rest = problem.with_layout(layout.replace(fixtures=tuple(fixed)))
    discretised = DiscretisedProblem(rest, [end], stations, FINE, ratios)
    every = tuple(each.replace(pinned=True) for each in layout.fixtures)
    allowed = AllowedPositions.of(problem.with_layout(layout.replace(fixtures=every)), end)

    def changed(*more: DesignVariable) -> tuple[Change, Layout]:
        variables = [*free.values(), *more]
        # Only the sizes are searched, so the positions need no room.
        anywhere = allowed._replace(starts=np.zeros(1), ends=np.array([end]))
        space = DesignSpace(discretised, anywhere, variables, 8, SearchHistory(progress))
        start = [[getattr(v.fixture, name) for v in variables] for name in ("position", "mass")]
        change = least_change(space, np.append(start, end), step, ceiling)
        masses = np.round(change.vector[space.sizes], 6).tolist()
        fixtures = [*layout.fixtures, *(each.fixture for each in more)]
        for index, mass in zip([*free, len(layout.fixtures)], masses, strict=False):
            fixtures[index] = fixtures[index].replace(mass=mass)
        return change, layout.replace(fixtures=tuple(fixtures))

    tried = [changed()]
    if tried[0][0].miss and sum(f.kind == "mass" for f in layout.fixtures) < limits.masses:
        least, most = lightest_mass(problem), heaviest_mass(problem)
        for place in _new_places(allowed) if np.ceil(least / step) * step <= most else ():
            found = changed(DesignVariable(Fixture(position=place), least, most))
            if not found[0].miss or found[0].miss < tried[0][0].miss - _WORTH_A_CLAMP:
                tried.append(found)
    return min(tried, key=lambda each: cost(each[0], problem.blade.total_mass))[1]


def _adjustable(problem: RigProblem) -> Iterator[tuple[int, DesignVariable]]:
    fixtures = problem.rig.layout.fixtures
    ratings = ratings_of(fixtures, problem.rig)
    for index, (fixture, rated) in enumerate(zip(fixtures, ratings, strict=True)):
        if fixture.pinned:
            continue
        if fixture.traits.is_ballast:
            least, most = lightest_mass(problem), heaviest_mass(problem)
        elif rated and rated.ballast and fixture.rides:
            least, most = rated.mass, rated.mass + rated.ballast
        else:
            continue
        yield index, DesignVariable(fixture, min(least, fixture.mass), max(most, fixture.mass))


def _new_places(allowed: AllowedPositions) -> list[float]:
    if not allowed.starts.size:
        return []
    even: Floats = np.linspace(allowed.starts[0], allowed.ends[-1], _NEW_PLACES).round(1)
    return np.unique(np.round(np.clip(even, *allowed.around(even)), 6)).tolist()


def _warnings(
    model: _MeasuredModel,
    planned: Evaluation,
    before: Evaluation,
    after: Evaluation,
    ceiling: float,
) -> Iterator[str]:
    run = model.problem.rig.first_run
    if before is not after and 0 < (before.overload or 0) - ceiling < run.accuracy:
        yield (
            f"The measured overload exceeds {percent(ceiling)} by less than the gauges' accuracy "
            f"of {percent(run.accuracy)}, so the change may not be worth making."
        )
    if run.frequency is None:
        yield "No frequency was measured, so the model's is kept."
    for expected, swing in zip(planned.swings, before.swings, strict=True):
        name, off = swing.direction, swing.natural_frequency / expected.natural_frequency - 1
        if abs(off) > _DOUBTFUL_FREQUENCY:
            yield (
                f"The measured {name} frequency differs from the model's by {percent(off)}. Check "
                "the masses on the blade, the root's stiffness and the blade's calibration."
            )
        position, misfit = model.gauges[name][0], model.misfit[name] - 1
        if np.abs(misfit).max() > _DOUBTFUL_GAUGE:
            worst = int(np.abs(misfit).argmax())
            yield (
                f"The {name} gauge at {position[worst]:g} m differs from the model by "
                f"{percent(misfit[worst])}. Check its calibration before changing the ballast."
            )
        tested = np.array([s.position for s in swing.stations if s.status != "outside"])
        slack = 0.05 * planned.position[-1]
        if tested[0] < position[0] - slack or tested[-1] > position[-1] + slack:
            yield (
                f"The {name} gauges cover only {position[0]:g} to {position[-1]:g} m. Beyond "
                "them, the model's error is taken to be that at the nearest gauge."
            )
