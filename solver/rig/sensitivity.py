"""Sensitivity of a test to errors in fixture position and mass, blade stiffness and damping."""

from copy import copy
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import Progress
from solver.rig.constraints import least_margins, response_constraints
from solver.rig.discretised import DiscretisedProblem, FixtureArrays, LimitKey, ModelRatios
from solver.rig.layout import Layout
from solver.rig.mechanics.reduced_blade import FINE
from solver.rig.mechanics.resonance import LayoutBatch
from solver.rig.placement import checks_with_errors
from solver.rig.problem import RigProblem, blade_end
from solver.rig.results import ErrorEffect, Sensitivity
from solver.rig.solution import solve_exactly

_CORNERS = 64
_PASSES = 3


class _Effects(NamedTuple):
    """For each case: overload, shortfall, and the changes of frequency, tip and force."""

    figures: Floats
    margins: dict[LimitKey, float]


class ErrorStudy(NamedTuple):
    """`ratios` correct the linear model so that each limit's usage is that of its worst error."""

    table: Sensitivity
    ratios: ModelRatios
    margins: dict[LimitKey, float]

    @property
    def broken(self) -> frozenset[str]:
        return frozenset(self.table.spreads[-1].broken)


class _PerturbedLayout:
    """One layout, with chosen errors applied."""

    def __init__(self, problem: RigProblem, layout: Layout) -> None:
        self.end, self.errors = blade_end(problem, layout), problem.rig.errors
        solved = solve_exactly(replace(problem, rig=problem.rig.using(layout)), layout)
        self.ratios = solved.ratios
        self.overload = solved.response.ratio[0, solved.discretised.tested].max() - 1
        self.stations = np.union1d(
            problem.tested_stations(self.end), problem.strength_stations(self.end)
        )
        self.discretised = self.discretise(problem)
        self.arrays = FixtureArrays.of(layout.fixtures, problem)
        self.passes = _PASSES * (3 if problem.ratio == 1 else 1)
        self.exact = np.zeros((1, len(layout.fixtures)))
        self.planned = self.discretised.run(self.arrays.as_given(self.end), self.passes)

    def discretise(self, problem: RigProblem) -> DiscretisedProblem:
        return DiscretisedProblem(problem, [self.end], self.stations, FINE, self.ratios)

    def _built(self, moved: Floats, heavier: Floats) -> LayoutBatch:
        place = self.planned.batch.position + self.errors.placement * moved
        size = self.arrays.sizes() * (1 + self.errors.mass * heavier)
        place, size = np.broadcast_arrays(np.clip(place, 1e-3 * self.end, self.end), size)
        return self.arrays.batch(place, size, np.full(len(place), self.end))

    def effects(self, discretised: DiscretisedProblem, moved: Floats, heavier: Floats) -> _Effects:
        response, each = discretised.run(self._built(moved, heavier), self.passes), []
        for axis, motion in response.motions.items():
            ratio, planned = (
                response.ratio[:, axis, discretised.tested[axis]],
                self.planned.motions[axis],
            )
            held = self.planned.ratio[0, axis, discretised.tested[axis]][0] / ratio[:, 0]
            force = np.abs([*planned.force, *motion.force]) + 1e-300
            changes = motion.omega / planned.omega, motion.tip / planned.tip, force[1:] / force[0]
            worst = ratio.max(axis=1) - 1, np.maximum(1 - held * ratio.min(axis=1), 0)
            each.append([*worst, *np.abs(np.subtract(changes, 1))])
        margins = least_margins(response_constraints(discretised, self.arrays, response))
        return _Effects(np.max(each, axis=0), margins)


def sensitivity(problem: RigProblem, layout: Layout, progress: Progress) -> Sensitivity:
    return error_study(problem, layout, progress).table


def error_study(problem: RigProblem, layout: Layout, progress: Progress) -> ErrorStudy:
    """Each error at its bounds, in every combination of signs or a fixed sample of 64.

    The errors are applied to the linear model, corrected to the exact beam's result as planned.
    """
    problem = problem.with_layout(layout)
    if len(problem.tables) < len(problem.directions):
        raise InputError("the effect of errors is measured against the targets: load them first")
    built, errors = _PerturbedLayout(problem, layout), problem.rig.errors
    exact, signs = built.exact, _signs(built.exact.size)
    stiffer = []
    for sign, tilted in product((1, -1), (False, True)):
        progress.check()
        stiffer.append(built.discretise(_stiffened(problem, sign * errors.stiffness, tilted)))
    damped = [_damped(built.discretised, 1 + sign * errors.damping) for sign in (1, -1)]
    moved = built.effects(built.discretised, signs, exact)
    heavier = built.effects(built.discretised, exact, signs)
    moved.margins.update(checks_with_errors(problem, layout, errors.placement, 0.0))
    heavier.margins.update(checks_with_errors(problem, layout, 0.0, errors.mass))
    groups = {
        f"Placement ±{errors.placement:g} m": [moved],
        f"Fixture mass ±{100 * errors.mass:g} %": [heavier],
        f"Stiffness ±{100 * errors.stiffness:g} %": [
            built.effects(b, exact, exact) for b in stiffer
        ],
        f"Damping ±{100 * errors.damping:g} %": [built.effects(b, exact, exact) for b in damped],
    }
    # Errors this small add up, so the worst of each, and its opposite, are tried together.
    worst = [signs[each.figures.argmax(axis=1)] for each in (moved, heavier)]
    worst = [np.vstack([each, -each, each]) for each in worst]
    worst[1][-len(moved.figures) :] *= -1
    together = [built.effects(_damped(each, 1 + errors.damping), *worst) for each in stiffer]
    groups["All together"] = together + [each for group in groups.values() for each in group]
    overload = built.overload
    table = Sensitivity(overload=overload, spreads=tuple(map(_spread, groups, groups.values())))
    planned = least_margins(response_constraints(built.discretised, built.arrays, built.planned))
    least: dict[LimitKey, float] = {}
    for each in groups["All together"]:
        least |= {name: min(m, least.get(name, np.inf)) for name, m in each.margins.items()}
    ratios = (built.ratios or ModelRatios.of_one()).with_usage(least, planned)
    return ErrorStudy(table, ratios, least)


def _signs(count: int) -> Floats:
    if 2**count <= _CORNERS:
        return np.array(list(product((1.0, -1.0), repeat=count)))
    return np.random.default_rng(0).choice((1.0, -1.0), (_CORNERS, count))


def _stiffened(problem: RigProblem, error: float, tilted: bool) -> RigProblem:
    blade = problem.blade
    factor = 1 + error * (1 - 2 * blade.position / blade.length if tilted else 1)
    columns = {name: getattr(blade, name) * factor for name in ("flap_stiffness", "edge_stiffness")}
    return replace(problem, blade=blade.replace(**columns))


def _damped(discretised: DiscretisedProblem, factor: float) -> DiscretisedProblem:
    other, reduced = copy(discretised), discretised.reduced
    other.reduced = reduced._replace(loss=reduced.loss * factor, drag=reduced.drag * factor)
    return other


def _spread(name: str, group: list[_Effects]) -> ErrorEffect:
    worst = np.hstack([each.figures for each in group]).max(axis=1)
    figures = zip(
        ("overload", "shortfall", "frequency", "tip_amplitude", "force"), worst, strict=True
    )
    broken = sorted(
        {name for e in group for (name, _), margin in e.margins.items() if margin < -1e-9}
    )
    return ErrorEffect(error=name, broken=tuple(broken), **dict(figures))
