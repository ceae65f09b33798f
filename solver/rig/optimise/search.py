"""The best positions and sizes for a given set of fixtures."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.core.arrays import Floats
from solver.core.progress import SILENT, Progress
from solver.rig.evaluation import evaluate
from solver.rig.mechanics.reduced_blade import COARSE, FINE
from solver.rig.optimise.allowed_positions import Room
from solver.rig.optimise.descent import Descent
from solver.rig.optimise.design_space import Design, Free, Tally
from solver.rig.optimise.rounding import in_round_figures, in_whole_plates
from solver.rig.optimise.swarm import swarm
from solver.rig.problem import Bench, Problem
from solver.rig.results import Evaluation

_CUTS = 17
_COARSE_STATIONS, _FINE_STATIONS = 30, 200
_STARTS_PER_FIXTURE, _MOST_STARTS, _TRIES = 18, 120, 6
_LENIENT, _STRICT = 4.0, 200.0


@dataclass(frozen=True)
class Search:
    """Explores on a coarse model of the blade, and finishes on the one that evaluates layouts."""

    problem: Problem
    shortest: float
    longest: float
    tally: Tally
    rng: np.random.Generator
    crowded: bool = False
    """The exciters have no feasible position, so the search ignores spacing and excluded zones."""

    @cached_property
    def room(self) -> Room:
        return Room.of(self.problem, self.longest, self.crowded)

    def _stations(self, most: int) -> Floats:
        chosen = []
        for table in self.problem.tables.values():
            tested = table.position[self.problem.in_span(table, self.shortest)]
            chosen.append(tested[np.linspace(0, tested.size - 1, most).round().astype(int)])
        return np.unique(np.concatenate(chosen))

    @cached_property
    def _coarse(self) -> Bench:
        cuts = np.unique(np.linspace(self.shortest, self.longest, _CUTS)).tolist()
        return Bench(self.problem, cuts, self._stations(_COARSE_STATIONS), COARSE)

    def design(self, roster: Sequence[Free]) -> Design:
        return Design(self._coarse, self.room, roster, 1, self.tally)

    def explore(
        self, design: Design, effort: float, seeds: Sequence[Floats], progress: Progress = SILENT
    ) -> Floats:
        """Multi-start descent that discards the worst starts, then restarts near the best.

        There are many narrow local minima: a clamp's effect has a kink at every station it passes.
        """
        if not design.varying.size:
            return design.low
        rounds = max(1, round(3 * effort))
        usual = min(_STARTS_PER_FIXTURE * design.count, _MOST_STARTS)
        count = max(4, round(usual * 3 * effort / rounds))
        best = np.array(seeds).reshape(-1, design.low.size)
        for index in range(rounds):
            # Every third round starts afresh, so that a long search keeps exploring.
            starts = self._starts(design, count, best[:3] if index % 3 else None)
            descent = Descent(design, np.vstack([best, starts]), _LENIENT, reach=0.15)
            for share in (0.5, 0.2, 0.0):
                descent.run(4).keep(max(4, round(share * count)))
                design.note(descent.best(2))
            best = descent.best(4)
            progress.report((index + 1) / rounds, "Placing the fixtures")
        strict = Descent(design, best[:3], _STRICT, reach=0.02).run(round(30 * min(effort, 1) + 5))
        return design.best_of(np.vstack([strict.best(3), best]))

    def _starts(self, design: Design, count: int, parents: Floats | None) -> Floats:
        """Each is the best of a few: random layouts, or parents with some fixtures moved."""
        rng, size = self.rng, design.low.size
        drawn = design.vectors(rng.random((_TRIES * count, design.varying.size)))
        drawn = drawn.reshape(_TRIES, count, size)
        if parents is not None and design.count:
            odds = rng.random((count, design.count))
            moved = (odds < 0.2) | (odds == odds.min(axis=1, keepdims=True))
            resized, recut = rng.random(odds.shape) < 0.5, rng.random((count, 1)) < 0.3
            parent = parents[rng.integers(len(parents), size=count)]
            parent[:, design.positions] += rng.normal(0, self.longest / 30, odds.shape)
            drawn = np.where(np.hstack([moved, moved & resized, recut]), drawn, parent)
        costs = design.cost(drawn.reshape(-1, size)).reshape(_TRIES, count)
        return np.asarray(drawn[costs.argmin(axis=0), np.arange(count)])

    def fly(self, design: Design, mutate: bool) -> Floats:
        """Run a published particle swarm unchanged, with no descent after it."""
        if not design.varying.size:
            return design.low
        settings = self.problem.rig.search
        genes = swarm(
            lambda genes: design.cost(design.vectors(genes)),
            design.varying.size,
            settings.particles,
            settings.iterations,
            mutate,
            self.rng,
        )
        return design.best_of(design.vectors(genes[None]))

    def finish(
        self,
        roster: Sequence[Free],
        vector: Floats,
        judge: Problem,
        *,
        descend: bool = True,
    ) -> Evaluation:
        """The layout in round figures, evaluated on the fine model with the given limits."""
        step, vector = 10 * self.room.step, vector.copy()
        if self.shortest < self.longest:
            rounded = round(np.ceil(vector[-1] / step - 0.1) * step, 9)
            vector[-1] = min(max(rounded, self.shortest), self.longest)
        bench = Bench(self.problem, [vector[-1]], self._stations(_FINE_STATIONS), FINE)
        design = Design(
            bench,
            self.room,
            roster,
            8 if self.problem.ratio == 1 else 3,
            Tally(self.tally.progress),
        )
        if descend:
            vector = Descent(design, vector[None], _STRICT, reach=0.005).run(10).best(1)[0]
            if self.problem.rig.limits.plate and roster:
                vector = in_whole_plates(design, vector, _STRICT)
        return evaluate(judge, design.layout(in_round_figures(design, vector)))
