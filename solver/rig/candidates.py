"""The stages of a search. Each finds layouts, and keeps them evaluated as candidates."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.rig.evaluation import evaluate
from solver.rig.layout import Layout
from solver.rig.optimise.candidate_fixtures import exciter_sets, passive_fixtures
from solver.rig.optimise.design_space import DesignVariable, SearchHistory
from solver.rig.optimise.search import LayoutSearch
from solver.rig.problem import RigProblem, blade_end
from solver.rig.results import Convergence, Evaluation
from solver.rig.selection import total_violation
from solver.rig.settings import Optimiser

_SIDE_EFFORT = 0.2


_NEAR_MISS = 0.2


class _SearchResult(NamedTuple):
    variables: list[DesignVariable]
    vector: Floats
    cost: float


class CandidateSearch:
    def __init__(self, problem: RigProblem, seed: int, progress: Progress) -> None:
        for direction in problem.directions:
            if direction not in problem.tables:
                raise InputError(
                    f"there are no {direction} targets to plan for: load a target table"
                )
        rig = problem.rig
        pinned = sum(each.pinned and each.kind == "mass" for each in rig.layout.fixtures)
        if pinned > rig.limits.masses:
            raise InputError(
                f"is {rig.limits.masses}, but {pinned} are pinned", place="Max. tuning masses"
            )
        self.problem, self.seed, self.progress = problem, seed, progress
        self.settings = problem.rig.search
        # Off resonance the drive force reshapes the moments. A search given the whole tolerance
        # would exploit that, and find layouts that are sensitive to small errors.
        tuned = replace(
            problem, rig=problem.rig.replace(detuning=max(problem.rig.detuning / 5, 1e-3))
        )
        self.search = LayoutSearch(
            tuned, *_cut_range(problem), SearchHistory(progress), self._rng(0)
        )
        self.curves: list[Convergence] = []
        self.candidates: list[Evaluation] = []

    def _rng(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    @property
    def evaluations(self) -> int:
        return self.search.history.count

    def search_all_fixtures(self) -> Evaluation:
        """The default search, with every fixture that the limits allow."""
        self._main, *self._others = self._with_each_exciter_set()
        self.curves.append(_convergence("auto", self.search.history))
        return self._finish(self._main)

    def run_swarms(self) -> dict[Optimiser, Evaluation]:
        names: tuple[Optimiser, ...] = ("de-apso", "apso")
        return {name: self._swarm(name, self._main.variables) for name in names}

    def search_fewer_fixtures(self) -> None:
        for found in (*self._others[:2], *self._with_fewer(self._main)):
            self._finish(found)

    def _evaluated(
        self,
        search: LayoutSearch,
        variables: list[DesignVariable],
        vector: Floats,
        *,
        descend: bool = True,
    ) -> Evaluation:
        """Always under the project's own limits, whatever the search was held to."""
        return evaluate(self.problem, search.finish(variables, vector, descend=descend))

    def _explore(
        self, variables: list[DesignVariable], effort: float, *seeds: Floats
    ) -> _SearchResult:
        space = self.search.space(variables)
        progress = self.progress.part(0.05, 0.4) if effort == 1 else SILENT
        vector = self.search.explore(space, effort * self.settings.effort, seeds, progress)
        return _SearchResult(variables, vector, float(space.cost(vector[None])[0]))

    def _finish(self, found: _SearchResult) -> Evaluation:
        result = self._evaluated(self.search, found.variables, found.vector)
        if self.problem.ratio and not result.feasible and total_violation(result) < _NEAR_MISS:
            # The layout may become feasible with the full tolerance on the frequency ratio.
            whole = replace(self.search, problem=self.problem)
            again = self._evaluated(whole, found.variables, found.vector)
            result = min(result, again, key=total_violation)
        self.candidates.append(result)
        return result

    def _with_each_exciter_set(self) -> list[_SearchResult]:
        """The best first, and searched in full."""
        sets, passive = exciter_sets(self.problem), passive_fixtures(self.problem)
        fewest = min(map(len, sets))
        if self.search.allowed.capacity(fewest) < fewest:
            self.search = replace(self.search, crowded=True)
        places = self.search.allowed.capacity(len(passive) + max(map(len, sets)))
        variable_sets = [[*each, *passive][:places] for each in sets if len(each) <= places]
        if len(variable_sets) == 1:
            return [self._explore(variable_sets[0], 1)]
        tried = [self._explore(variables, 2 * _SIDE_EFFORT) for variables in variable_sets]
        best, *others = sorted(tried, key=lambda found: found.cost)
        return [self._explore(best.variables, 1, best.vector), *others]

    def _swarm(self, name: Optimiser, variables: list[DesignVariable]) -> Evaluation:
        search = replace(self.search, history=SearchHistory(self.progress), rng=self._rng(1))
        vector = search.run_swarm(search.space(variables), mutate=name == "de-apso")
        self.curves.append(_convergence(name, search.history))
        if name == "apso" and self.settings.optimiser != name:
            return self.candidates[0]
        self.candidates.append(self._evaluated(search, variables, vector, descend=False))
        return self.candidates[-1]

    def _with_fewer(self, found: _SearchResult) -> Iterator[_SearchResult]:
        """Backward elimination: remove the least useful fixture and search again, down to none."""
        while spare := [
            i for i, variable in enumerate(found.variables) if not variable.fixture.drives
        ]:
            options = []
            for index in spare:
                variables = found.variables[:index] + found.variables[index + 1 :]
                vector = np.delete(found.vector, [index, len(found.variables) + index])
                options.append(
                    _SearchResult(
                        variables, vector, self.search.space(variables).cost(vector[None])[0]
                    )
                )
            nearest = min(options, key=lambda each: each.cost)
            # While no feasible layout is known, a smaller set may be the only one that has any.
            none_yet = not any(each.feasible for each in self.candidates)
            found = self._explore(
                nearest.variables, 0.5 if none_yet else _SIDE_EFFORT, nearest.vector
            )
            yield found

    def search_shorter_tests(self, best: Evaluation) -> None:
        """Limit the duration to steps between the plan's and the shortest seen, or just below."""
        assert best.duration is not None
        main = self._main
        shortest = min(each.duration or np.inf for each in self.candidates if each.feasible)
        gain = 1 - shortest / best.duration
        for saving in (0.3 * gain, 0.65 * gain) if gain > 0.06 else (0.03,):
            most = best.duration * (1 - saving)
            rig = self.search.problem.rig.updated({"limits.duration": most})
            search = replace(self.search, problem=replace(self.problem, rig=rig))
            effort = _SIDE_EFFORT * self.settings.effort
            space = search.space(main.variables)
            vector = search.explore(space, effort, [main.vector])
            if not space.evaluate_batch(vector[None]).violation[0]:
                self.candidates.append(self._evaluated(search, main.variables, vector))


def _cut_range(problem: RigProblem) -> tuple[float, float]:
    rig, length = problem.rig, problem.blade.length
    pinned = [fixture for fixture in rig.layout.fixtures if fixture.pinned]
    if rig.limits.shortest_cut is None:
        end = blade_end(problem, Layout.in_order(pinned, rig.layout.cut))
        return end, end
    blade_end(problem, Layout.in_order(pinned))
    beyond = [problem.tested_stations(length)[-1] + 0.01 * length, rig.limits.zone_start or 0]
    needs = [rig.limits.shortest_cut, 0.2 * length, *beyond, *(each.position for each in pinned)]
    return min(max(needs), length), length


def _convergence(name: Optimiser, history: SearchHistory) -> Convergence:
    records = [*history.records, *((history.count, best) for _, best in history.records[-1:])]
    counts, best = np.reshape(records, (-1, 2)).T
    return Convergence(optimiser=name, evaluations=counts, best=best)
