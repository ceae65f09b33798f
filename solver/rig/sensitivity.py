"""Sensitivity of a test to errors in fixture position and mass, blade stiffness and damping."""

from copy import copy
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import Progress
from solver.rig.constraints import gauges
from solver.rig.mechanics.reduced_blade import FINE
from solver.rig.mechanics.resonance import Rigging
from solver.rig.problem import Bench, Hardware, Problem
from solver.rig.results import Evaluation, Sensitivity, Spread

_CORNERS = 64
_PASSES = 8


class _Effects(NamedTuple):
    """For each case: overload, shortfall, and the changes of frequency, tip and force."""

    figures: Floats
    broken: set[str]


class _Experiment:
    """One layout, with chosen errors applied."""

    def __init__(self, problem: Problem, planned: Evaluation) -> None:
        self.end, self.errors = float(planned.position[-1]), problem.rig.errors
        self.stations = problem.tested_stations(self.end)
        self.bench = self.bench_for(problem)
        self.hardware = Hardware.of(planned.layout.fixtures, problem)
        self.exact = np.zeros((1, len(planned.layout.fixtures)))
        self.planned = self.bench.run(self.hardware.as_given(self.end), _PASSES)

    def bench_for(self, problem: Problem) -> Bench:
        return Bench(problem, [self.end], self.stations, FINE)

    def _built(self, moved: Floats, heavier: Floats) -> Rigging:
        place = self.planned.rigging.position + self.errors.placement * moved
        size = self.hardware.sizes() * (1 + self.errors.mass * heavier)
        place, size = np.broadcast_arrays(np.clip(place, 1e-3 * self.end, self.end), size)
        return self.hardware.rigging(place, size, np.full(len(place), self.end))

    def effects(self, bench: Bench, moved: Floats, heavier: Floats) -> _Effects:
        trial, each = bench.run(self._built(moved, heavier), _PASSES), []
        for axis, motion in trial.motions.items():
            ratio, planned = trial.ratio[:, axis, bench.live[axis]], self.planned.motions[axis]
            held = self.planned.ratio[0, axis, bench.live[axis]][0] / ratio[:, 0]
            force = np.abs([*planned.force, *motion.force]) + 1e-300
            changes = motion.omega / planned.omega, motion.tip / planned.tip, force[1:] / force[0]
            worst = ratio.max(axis=1) - 1, np.maximum(1 - held * ratio.min(axis=1), 0)
            each.append([*worst, *np.abs(np.subtract(changes, 1))])
        broken = {g.name for g in gauges(bench, self.hardware, trial) if g.margin.min() < -1e-9}
        return _Effects(np.max(each, axis=0), broken)


def sensitivity(problem: Problem, planned: Evaluation, progress: Progress) -> Sensitivity:
    """Each error at its bounds, in every combination of signs or a fixed sample of 64."""
    if len(problem.tables) < len(problem.directions):
        raise InputError("the effect of errors is measured against the targets: load them first")
    trial, errors = _Experiment(problem, planned), problem.rig.errors
    exact, signs = trial.exact, _signs(trial.exact.size)
    stiffer = []
    for sign, tilted in product((1, -1), (False, True)):
        progress.check()
        stiffer.append(trial.bench_for(_stiffened(problem, sign * errors.stiffness, tilted)))
    damped = [_damped(trial.bench, 1 + sign * errors.damping) for sign in (1, -1)]
    moved = trial.effects(trial.bench, signs, exact)
    heavier = trial.effects(trial.bench, exact, signs)
    groups = {
        f"Placement ±{errors.placement:g} m": [moved],
        f"Fixture mass ±{100 * errors.mass:g} %": [heavier],
        f"Stiffness ±{100 * errors.stiffness:g} %": [
            trial.effects(b, exact, exact) for b in stiffer
        ],
        f"Damping ±{100 * errors.damping:g} %": [trial.effects(b, exact, exact) for b in damped],
    }
    # Errors this small add up, so the worst of each, and its opposite, are tried together.
    worst = [signs[each.figures.argmax(axis=1)] for each in (moved, heavier)]
    worst = [np.vstack([each, -each, each]) for each in worst]
    worst[1][-len(moved.figures) :] *= -1
    together = [trial.effects(_damped(each, 1 + errors.damping), *worst) for each in stiffer]
    groups["All together"] = together + [each for group in groups.values() for each in group]
    overload = trial.planned.ratio[0, trial.bench.live].max() - 1
    return Sensitivity(overload=overload, spreads=tuple(map(_spread, groups, groups.values())))


def _signs(count: int) -> Floats:
    if 2**count <= _CORNERS:
        return np.array(list(product((1.0, -1.0), repeat=count)))
    return np.random.default_rng(0).choice((1.0, -1.0), (_CORNERS, count))


def _stiffened(problem: Problem, error: float, tilted: bool) -> Problem:
    blade = problem.blade
    factor = 1 + error * (1 - 2 * blade.position / blade.length if tilted else 1)
    columns = {name: getattr(blade, name) * factor for name in ("flap_stiffness", "edge_stiffness")}
    return replace(problem, blade=blade.replace(**columns))


def _damped(bench: Bench, factor: float) -> Bench:
    other, specimen = copy(bench), bench.specimen
    other.specimen = specimen._replace(loss=specimen.loss * factor, drag=specimen.drag * factor)
    return other


def _spread(name: str, group: list[_Effects]) -> Spread:
    worst = np.hstack([each.figures for each in group]).max(axis=1)
    figures = zip(
        ("overload", "shortfall", "frequency", "tip_amplitude", "force"), worst, strict=True
    )
    broken = sorted(set().union(*(each.broken for each in group)))
    return Spread(error=name, broken=tuple(broken), **dict(figures))
