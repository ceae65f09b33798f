"""The best positions and sizes for a given set of fixtures."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.progress import SILENT, Progress
from solver.rig.discretised import DiscretisedProblem, ModelRatios
from solver.rig.layout import Layout
from solver.rig.mechanics.reduced_blade import COARSE, FINE
from solver.rig.optimise.allowed_positions import AllowedPositions
from solver.rig.optimise.descent import Descent
from solver.rig.optimise.design_space import DesignSpace, DesignVariable, SearchHistory
from solver.rig.optimise.rounding import in_round_figures, in_whole_plates
from solver.rig.optimise.swarm import swarm
from solver.rig.problem import RigProblem

_CUTS = 17
_COARSE_STATIONS, _FINE_STATIONS = 30, 200
_STARTS_PER_FIXTURE, _MOST_STARTS, _TRIES = 18, 120, 6
_LOW_PENALTY, _HIGH_PENALTY = 4.0, 200.0


class Refined(NamedTuple):
    """A layout, and what the search's model expects of it."""

    layout: Layout
    variables: list[DesignVariable]
    vector: Floats
    overload: float
    violation: float


@dataclass(frozen=True)
class LayoutSearch:
    """Explores on a coarse model of the blade, and finishes on the one that evaluates layouts."""

    problem: RigProblem
    shortest: float
    longest: float
    history: SearchHistory
    rng: np.random.Generator
    crowded: bool = False
    """The exciters have no feasible position, so the search ignores spacing and excluded zones."""
    ratios: ModelRatios | None = None
    penalty: float = _LOW_PENALTY
    placement_error: float = 0.0
    ceiling: float | None = None
    """With a ceiling on the overload, the search minimises the ballast."""

    @cached_property
    def allowed(self) -> AllowedPositions:
        return AllowedPositions.of(self.problem, self.longest, self.crowded, self.placement_error)

    def _stations(self, most: int) -> Floats:
        problem, end = self.problem, self.shortest
        lists = [table.position[problem.in_span(table, end)] for table in problem.tables.values()]
        chosen = [
            each[np.linspace(0, each.size - 1, most).round().astype(int)]
            for each in (*lists, problem.strength_stations(end))
            if each.size
        ]
        return np.unique(np.concatenate(chosen))

    @cached_property
    def _coarse(self) -> DiscretisedProblem:
        cuts = np.unique(np.linspace(self.shortest, self.longest, _CUTS)).tolist()
        stations = self._stations(_COARSE_STATIONS)
        return DiscretisedProblem(self.problem, cuts, stations, COARSE, self.ratios)

    def space(self, variables: Sequence[DesignVariable]) -> DesignSpace:
        return DesignSpace(self._coarse, self.allowed, variables, 1, self.history, self.ceiling)

    def explore(
        self,
        space: DesignSpace,
        effort: float,
        seeds: Sequence[Floats],
        progress: Progress = SILENT,
    ) -> Floats:
        """Multi-start descent that discards the worst starts, then restarts near the best.

        There are many narrow local minima: a clamp's effect has a kink at every station it passes.
        """
        if not space.varying.size:
            return space.low
        rounds = max(1, round(3 * effort))
        usual = min(_STARTS_PER_FIXTURE * space.count, _MOST_STARTS)
        count = max(4, round(usual * 3 * effort / rounds))
        best = np.array(seeds).reshape(-1, space.low.size)
        for index in range(rounds):
            # Every third round starts afresh, so that a long search keeps exploring.
            starts = self._starts(space, count, best[:3] if index % 3 else None)
            descent = Descent(space, np.vstack([best, starts]), self.penalty, move_limit=0.15)
            for share in (0.5, 0.2, 0.0):
                descent.run(4).keep(max(4, round(share * count)))
                space.note(descent.best(2))
            best = descent.best(4)
            progress.report((index + 1) / rounds, "Placing the fixtures")
        strict = Descent(space, best[:3], _HIGH_PENALTY, move_limit=0.02).run(
            round(30 * min(effort, 1) + 5)
        )
        return space.best_of(np.vstack([strict.best(3), best]))

    def _starts(self, space: DesignSpace, count: int, parents: Floats | None) -> Floats:
        """Each is the best of a few: random layouts, or parents with some fixtures moved."""
        rng, size = self.rng, space.low.size
        drawn = space.vectors(rng.random((_TRIES * count, space.varying.size)))
        drawn = drawn.reshape(_TRIES, count, size)
        if parents is not None and space.count:
            odds = rng.random((count, space.count))
            moved = (odds < 0.2) | (odds == odds.min(axis=1, keepdims=True))
            resized, recut = rng.random(odds.shape) < 0.5, rng.random((count, 1)) < 0.3
            parent = parents[rng.integers(len(parents), size=count)]
            parent[:, space.positions] += rng.normal(0, self.longest / 30, odds.shape)
            drawn = np.where(np.hstack([moved, moved & resized, recut]), drawn, parent)
        costs = space.cost(drawn.reshape(-1, size)).reshape(_TRIES, count)
        return np.asarray(drawn[costs.argmin(axis=0), np.arange(count)])

    def run_swarm(self, space: DesignSpace, mutate: bool) -> Floats:
        """Run a published particle swarm unchanged, with no descent after it."""
        if not space.varying.size:
            return space.low
        settings = self.problem.rig.search
        genes = swarm(
            lambda genes: space.cost(space.vectors(genes)),
            space.varying.size,
            settings.particles,
            settings.iterations,
            mutate,
            self.rng,
        )
        return space.best_of(space.vectors(genes[None]))

    def refine(
        self,
        variables: Sequence[DesignVariable],
        vector: Floats,
        *,
        descend: bool = True,
    ) -> Refined:
        """Refined on the fine model and put in round figures."""
        step, vector = 10 * self.allowed.step, vector.copy()
        if self.shortest < self.longest:
            rounded = round(np.ceil(vector[-1] / step - 0.1) * step, 9)
            vector[-1] = min(max(rounded, self.shortest), self.longest)
        discretised = DiscretisedProblem(
            self.problem, [vector[-1]], self._stations(_FINE_STATIONS), FINE, self.ratios
        )
        space = DesignSpace(
            discretised,
            self.allowed,
            variables,
            8 if self.problem.ratio == 1 else 3,
            SearchHistory(self.history.progress),
            self.ceiling,
        )
        if descend:
            vector = (
                Descent(space, vector[None], _HIGH_PENALTY, move_limit=0.005).run(10).best(1)[0]
            )
            if self.problem.rig.limits.plate and variables:
                vector = in_whole_plates(space, vector, _HIGH_PENALTY)
        vector = in_round_figures(space, vector)
        expected = space.evaluate_batch(vector[None])
        overload = float(expected.ratio.max()) - 1
        return Refined(
            space.layout(vector), list(variables), vector, overload, float(expected.violation[0])
        )
