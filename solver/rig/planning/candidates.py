"""The stages of a search. Each finds layouts, and keeps them evaluated as candidates."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.rig.discretised import ModelRatios
from solver.rig.layout import Layout
from solver.rig.optimise.candidate_fixtures import exciter_sets, passive_fixtures
from solver.rig.optimise.design_space import DesignVariable, SearchHistory
from solver.rig.optimise.search import LayoutSearch
from solver.rig.planning.finishing import CLOSE, ROUGH, Finished, Finisher
from solver.rig.planning.phase import best_ellipse, best_figure_of_eight
from solver.rig.planning.tight_limits import Lead, grown, leads
from solver.rig.problem import RigProblem, blade_end
from solver.rig.results import Convergence, Evaluation
from solver.rig.settings import Optimiser

SIDE_EFFORT = 0.2
_NEAR_MISS = 0.2


class Explored(NamedTuple):
    """The best vector for one set of fixtures, on the linear model."""

    variables: list[DesignVariable]
    vector: Floats
    cost: float


class CandidateSearch:
    """`held_to` is the problem with any stricter limits that the search alone must keep."""

    def __init__(
        self, problem: RigProblem, seed: int, progress: Progress, held_to: RigProblem | None = None
    ) -> None:
        _check_can_be_planned(problem)
        self.problem, self.seed, self.progress = problem, seed, progress
        self.settings, self.finisher = problem.rig.search, Finisher(problem, progress)
        # Off resonance the drive force reshapes the moments. A search given the whole tolerance
        # would exploit that, and find layouts that are sensitive to small errors.
        tuning = {"detuning": max(problem.rig.detuning / 5, 1e-3), "layout.phase": None}
        self.search = LayoutSearch(
            (held_to or problem).updated(tuning),
            *_cut_range(problem),
            SearchHistory(progress),
            self._rng(0),
            ratios=self._uncorrected,
        )
        self.curves: list[Convergence] = []
        self.finished: list[Finished] = []

    @property
    def _uncorrected(self) -> ModelRatios | None:
        return None if self.problem.rig.planar else ModelRatios.of_one()

    def _rng(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    @property
    def evaluations(self) -> int:
        return self.search.history.count

    @property
    def candidates(self) -> list[Evaluation]:
        return [each.evaluation for each in self.finished]

    def search_all_fixtures(self, effort: float = 1, persist: bool = True) -> Finished:
        """The default search, with every fixture that the limits allow.

        With `persist`, a biaxial search that ends badly is followed by a longer one.
        """
        self.main, *self._others = self._with_each_exciter_set(effort)
        free_phase = self.problem.rig.phase is None
        if self.problem.ratio == 1 and free_phase:
            effort_each = effort * self.settings.effort
            self.search, vector = best_ellipse(self.search, *self.main[:2], effort_each)
            self.main = self.main._replace(vector=vector)
        self.curves.append(_convergence("auto", self.search.history))
        best = self._finish_main()
        if self.problem.ratio == 2 and free_phase:
            phase = best_figure_of_eight(self.problem, best.evaluation)
            self.search = replace(
                self.search, problem=self.search.problem.updated({"phase": phase})
            )
            self.finished.clear()
            best = self._finish_main()
        # The corrected model may have its best layout elsewhere.
        overload = best.evaluation.overload or 0
        lost = overload - self.main.cost / max(1 - self.main.cost, 1e-9)
        poor = self.problem.ratio == 1 and overload > self.problem.rig.tolerance
        if self.problem.ratio and persist and (best.defect or poor):
            return self._under_tight_limits(best, free_phase)
        if best.ratios and (best.defect or lost > ROUGH):
            return self.search_again(best, effort if best.defect else min(effort, 0.34))
        return best

    def _under_tight_limits(self, best: Finished, free_phase: bool) -> Finished:
        """The better of `best` and what a search that puts the limits first finds."""
        effort, kept = self.settings.effort, (self.main, self.search)

        def finish(lead: Lead) -> Finished | None:
            nonlocal best, kept
            with suppress(SolveError):
                found = self.finish(
                    Explored(lead.variables, lead.vector, lead.cost), CLOSE, lead.search
                )
                if _merit(found) < _merit(best):
                    search = replace(self.search, problem=lead.search.problem, ratios=found.ratios)
                    best, kept = found, (Explored(lead.variables, found.vector, lead.cost), search)
                return found
            return None

        # Ratios that were found on a layout far from feasible would mislead.
        ratios = self.search.ratios if best.defect < _NEAR_MISS else self._uncorrected
        whole = self.search.problem.updated({"detuning": self.problem.rig.detuning})
        for lead in leads(replace(self.search, problem=whole, ratios=ratios), effort, free_phase):
            if (found := finish(lead)) and found.defect < _NEAR_MISS:
                corrected = replace(lead.search, ratios=found.ratios)
                finish(grown(lead._replace(search=corrected, vector=found.vector), effort))
                if not best.defect:
                    break
        self.main, self.search = kept
        return best

    def search_again(self, best: Finished, effort: float) -> Finished:
        """The better of `best` and a new search with all fixtures, on the corrected model."""
        before = self.main
        seed = best.vector if best.variables == before.variables else before.vector
        self.main = self.explore(before.variables, effort, seed)
        with suppress(SolveError):
            again = self._finish_main()
            if _merit(again) < _merit(best):
                return again
        self.main, self.search = before, replace(self.search, ratios=best.ratios)
        return best

    def _finish_main(self) -> Finished:
        found = self.finish(self.main, CLOSE)
        self.main = self.main._replace(vector=found.vector)
        self.search = replace(self.search, ratios=found.ratios)
        return found

    def run_swarms(self) -> dict[Optimiser, Evaluation]:
        """The answers of those that were asked for, or that beat the default search."""
        names: tuple[Optimiser, ...] = ("de-apso", "apso")
        return {name: found for name in names if (found := self._swarm(name))}

    def search_fewer_fixtures(self) -> None:
        for found in (*self._others[:2], *self._with_fewer(self.main)):
            with suppress(SolveError):
                self.finish(found)

    def explore(
        self,
        variables: list[DesignVariable],
        effort: float,
        *seeds: Floats,
        search: LayoutSearch | None = None,
    ) -> Explored:
        search = search or self.search
        space = search.space(variables)
        progress = self.progress.part(0.05, 0.4) if effort == 1 and not self.finished else SILENT
        vector = search.explore(space, effort * self.settings.effort, seeds, progress)
        return Explored(variables, vector, float(space.cost(vector[None])[0]))

    def finish(
        self, found: Explored, accepted: float = ROUGH, search: LayoutSearch | None = None
    ) -> Finished:
        search = search or self.search
        result = self.finisher.finish(search, found.variables, found.vector, accepted)
        tuned = search.problem.rig.detuning < self.problem.rig.detuning
        if self.problem.ratio and tuned and 0 < result.defect < _NEAR_MISS:
            # The layout may become feasible with the full tolerance on the frequency ratio.
            whole = search.problem.updated({"detuning": self.problem.rig.detuning})
            search = replace(search, problem=whole, ratios=result.ratios)
            with suppress(SolveError):
                again = self.finisher.finish(search, found.variables, result.vector, accepted)
                result = min(result, again, key=lambda each: each.defect)
        self.finished.append(result)
        if result.ratios and (known := self.search.ratios):
            # What this layout taught about an exciter that the first search did not use.
            usage = {**result.ratios.usage, **known.usage}
            self.search = replace(self.search, ratios=known._replace(usage=usage))
        return result

    def _with_each_exciter_set(self, effort: float) -> list[Explored]:
        """The best first, and searched in full."""
        problem = self.search.problem
        sets, passive = exciter_sets(problem), passive_fixtures(problem)
        fewest = min(map(len, sets))
        if self.search.allowed.capacity(fewest) < fewest:
            self.search = replace(self.search, placement_error=0.0)
        if self.search.allowed.capacity(fewest) < fewest:
            self.search = replace(self.search, crowded=True)
        places = self.search.allowed.capacity(len(passive) + max(map(len, sets)))
        variable_sets = [[*each, *passive][:places] for each in sets if len(each) <= places]
        if len(variable_sets) == 1:
            return [self.explore(variable_sets[0], effort)]
        tried = [self.explore(variables, 2 * SIDE_EFFORT) for variables in variable_sets]
        best, *others = sorted(tried, key=lambda found: found.cost)
        return [self.explore(best.variables, effort, best.vector), *others]

    def _swarm(self, name: Optimiser) -> Evaluation | None:
        """For the comparison it runs on the linear model as it is, as the default search did."""
        variables, chosen = self.main.variables, self.settings.optimiser == name
        search = replace(self.search, history=SearchHistory(self.progress), rng=self._rng(1))
        search = search if chosen else replace(search, ratios=self._uncorrected)
        space = search.space(variables)
        vector = search.run_swarm(space, mutate=name == "de-apso")
        self.curves.append(_convergence(name, search.history))
        if not chosen and (name == "apso" or space.cost(vector[None])[0] > self.main.cost + 1e-3):
            return None
        self.finished.append(self.finisher.judge(search.refine(variables, vector, descend=False)))
        return self.finished[-1].evaluation

    def _with_fewer(self, found: Explored) -> Iterator[Explored]:
        """Backward elimination: remove the least useful fixture and search again, down to none."""
        while spare := [
            i for i, variable in enumerate(found.variables) if not variable.fixture.drives
        ]:
            options = []
            for index in spare:
                variables = found.variables[:index] + found.variables[index + 1 :]
                vector = np.delete(found.vector, [index, len(found.variables) + index])
                cost = self.search.space(variables).cost(vector[None])[0]
                options.append(Explored(variables, vector, cost))
            nearest = min(options, key=lambda each: each.cost)
            # While no feasible layout is known, a smaller set may be the only one that has any.
            none_yet = not any(each.feasible for each in self.candidates)
            found = self.explore(
                nearest.variables, 0.5 if none_yet else SIDE_EFFORT, nearest.vector
            )
            yield found

    def search_shorter_tests(self, best: Evaluation) -> None:
        """Limit the duration to halfway between the plan's and the shortest seen, or just below."""
        assert best.duration is not None
        shortest = min(each.duration or np.inf for each in self.candidates if each.feasible)
        gain = 1 - shortest / best.duration
        saving = max(gain / 2, 0.03)
        self.search_within({"limits.duration": best.duration * (1 - saving)}, self.main)

    def search_within(self, limits: dict[str, object], start: Explored) -> Finished | None:
        """A short search under further limits, if it finds a layout that meets them."""
        search = replace(self.search, problem=self.search.problem.updated(limits))
        found = self.explore(start.variables, SIDE_EFFORT, start.vector, search=search)
        if not search.space(found.variables).evaluate_batch(found.vector[None]).violation[0]:
            with suppress(SolveError):
                return self.finish(found, search=search)
        return None


def _merit(found: Finished) -> tuple[float, float]:
    return found.defect, found.evaluation.overload or 0.0


def _check_can_be_planned(problem: RigProblem) -> None:
    for direction in problem.directions:
        if direction not in problem.tables:
            raise InputError(f"there are no {direction} targets to plan for: load a target table")
    rig = problem.rig
    pinned = sum(each.pinned and each.kind == "mass" for each in rig.layout.fixtures)
    if pinned > rig.limits.masses:
        raise InputError(
            f"is {rig.limits.masses}, but {pinned} are pinned", place="Max. tuning masses"
        )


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
