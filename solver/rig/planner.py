"""Choosing the fixtures of a test, and the non-dominated alternatives."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.rig.evaluation import blade_end
from solver.rig.layout import Layout
from solver.rig.optimise.candidate_fixtures import exciter_sets, passive_fixtures
from solver.rig.optimise.design_space import Free, Tally
from solver.rig.optimise.search import Search
from solver.rig.placement import placement_checks
from solver.rig.problem import Problem
from solver.rig.results import Alternative, Convergence, Evaluation, PlanResult
from solver.rig.sensitivity import sensitivity
from solver.rig.settings import Optimiser

_SIDE_EFFORT = 0.2
_AS_GOOD = 1e-4
_NEAR_MISS = 0.2
_MOST_ALTERNATIVES = 6


class _Found(NamedTuple):
    roster: list[Free]
    vector: Floats
    cost: float


def plan(problem: Problem, seed: int, progress: Progress) -> PlanResult:
    """The best layout found, feasible or not. Each better one goes to `progress.partial`."""
    return _Planner(problem, seed, progress).run()


class _Planner:
    def __init__(self, problem: Problem, seed: int, progress: Progress) -> None:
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
        self.search = Search(tuned, *_cut_range(problem), Tally(progress), self._rng(0))
        self.curves: list[Convergence] = []
        self.candidates: list[Evaluation] = []

    def _rng(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    def run(self) -> PlanResult:
        self.progress.report(0, "Placing the fixtures")
        main, *others = self._with_each_exciter_set()
        self.curves.append(_convergence("auto", self.search.tally))
        self.progress.partial(self._result(self._finish(main)))
        self.progress.report(0.4, "Running APSO and DE-APSO")
        swarms = {name: self._swarm(name, main.roster) for name in ("de-apso", "apso")}
        self.progress.report(0.6, "Trying fewer fixtures")
        for found in (*others[:2], *self._with_fewer(main)):
            self._finish(found)
        best = _choose(self.candidates, swarms["de-apso"], self.settings.objective)
        self.progress.report(0.8, "Trying shorter tests")
        if best.legal:
            self._shorter_tests(main, best)
        best = _choose(self.candidates, swarms["de-apso"], self.settings.objective)
        chosen = swarms.get(self.settings.optimiser, best)
        self.progress.report(0.9, "Checking the sensitivity to errors")
        return self._result(chosen).replace(
            alternatives=tuple(_alternatives(chosen, self.candidates)),
            sensitivity=sensitivity(self.problem, chosen, self.progress) if chosen.legal else None,
            warnings=(*self._warnings(chosen, best), *chosen.warnings),
        )

    def _result(self, best: Evaluation) -> PlanResult:
        return PlanResult(
            best=best,
            optimiser=self.settings.optimiser,
            objective=self.settings.objective,
            seed=self.seed,
            evaluations=self.search.tally.count,
            convergence=tuple(self.curves),
        )

    def _explore(self, roster: list[Free], effort: float, *seeds: Floats) -> _Found:
        design = self.search.design(roster)
        progress = self.progress.part(0.05, 0.4) if effort == 1 else SILENT
        vector = self.search.explore(design, effort * self.settings.effort, seeds, progress)
        return _Found(roster, vector, float(design.cost(vector[None])[0]))

    def _finish(self, found: _Found) -> Evaluation:
        result = self.search.finish(found.roster, found.vector, self.problem)
        if self.problem.ratio and not result.legal and _breach(result) < _NEAR_MISS:
            # The layout may become feasible with the full tolerance on the frequency ratio.
            whole = replace(self.search, problem=self.problem)
            again = whole.finish(found.roster, found.vector, self.problem)
            result = min(result, again, key=_breach)
        self.candidates.append(result)
        return result

    def _with_each_exciter_set(self) -> list[_Found]:
        """The best first, and searched in full."""
        sets, passive = exciter_sets(self.problem), passive_fixtures(self.problem)
        fewest = min(map(len, sets))
        if self.search.room.capacity(fewest) < fewest:
            self.search = replace(self.search, crowded=True)
        room = self.search.room.capacity(len(passive) + max(map(len, sets)))
        rosters = [[*each, *passive][:room] for each in sets if len(each) <= room]
        if len(rosters) == 1:
            return [self._explore(rosters[0], 1)]
        tried = [self._explore(roster, 2 * _SIDE_EFFORT) for roster in rosters]
        best, *others = sorted(tried, key=lambda found: found.cost)
        return [self._explore(best.roster, 1, best.vector), *others]

    def _swarm(self, name: Optimiser, roster: list[Free]) -> Evaluation:
        search = replace(self.search, tally=Tally(self.progress), rng=self._rng(1))
        vector = search.fly(search.design(roster), mutate=name == "de-apso")
        self.curves.append(_convergence(name, search.tally))
        if name == "apso" and self.settings.optimiser != name:
            return self.candidates[0]
        self.candidates.append(search.finish(roster, vector, self.problem, descend=False))
        return self.candidates[-1]

    def _with_fewer(self, found: _Found) -> Iterator[_Found]:
        """Backward elimination: remove the least useful fixture and search again, down to none."""
        while spare := [i for i, free in enumerate(found.roster) if not free.fixture.drives]:
            options = []
            for index in spare:
                roster = found.roster[:index] + found.roster[index + 1 :]
                vector = np.delete(found.vector, [index, len(found.roster) + index])
                options.append(
                    _Found(roster, vector, self.search.design(roster).cost(vector[None])[0])
                )
            nearest = min(options, key=lambda each: each.cost)
            # While no feasible layout is known, a smaller set may be the only one that has any.
            lost = not any(each.legal for each in self.candidates)
            found = self._explore(nearest.roster, 0.5 if lost else _SIDE_EFFORT, nearest.vector)
            yield found

    def _shorter_tests(self, main: _Found, best: Evaluation) -> None:
        """Limit the duration to steps between the plan's and the shortest seen, or just below."""
        assert best.duration is not None
        shortest = min(each.duration or np.inf for each in self.candidates if each.legal)
        gain = 1 - shortest / best.duration
        for saving in (0.3 * gain, 0.65 * gain) if gain > 0.06 else (0.03,):
            most = best.duration * (1 - saving)
            rig = self.search.problem.rig.updated({"limits.duration": most})
            search = replace(self.search, problem=replace(self.problem, rig=rig))
            effort = _SIDE_EFFORT * self.settings.effort
            design = search.design(main.roster)
            vector = search.explore(design, effort, [main.vector])
            if not design.judge(vector[None]).violation[0]:
                self.candidates.append(search.finish(main.roster, vector, self.problem))

    def _warnings(self, chosen: Evaluation, best: Evaluation) -> Iterator[str]:
        placed = {check.name for check in placement_checks(self.problem, chosen.layout)}
        tight = {c.name.lower() for c in chosen.checks if c.binds and c.name not in placed}
        if chosen.legal and tight:
            yield f"The plan is at its limit for: {', '.join(sorted(tight))}."
        if self.problem.ratio and not best.legal:
            yield "A biaxial search can miss a feasible layout under tight limits: try other seeds."
        if best.legal and not chosen.legal:
            yield "Only the default search found a feasible layout. See the alternatives."


def _cut_range(problem: Problem) -> tuple[float, float]:
    rig, length = problem.rig, problem.blade.length
    pinned = [fixture for fixture in rig.layout.fixtures if fixture.pinned]
    if rig.limits.shortest_cut is None:
        end = blade_end(problem, Layout.in_order(pinned, rig.layout.cut))
        return end, end
    blade_end(problem, Layout.in_order(pinned))
    beyond = [problem.tested_stations(length)[-1] + 0.01 * length, rig.limits.zone_start or 0]
    needs = [rig.limits.shortest_cut, 0.2 * length, *beyond, *(each.position for each in pinned)]
    return min(max(needs), length), length


def _convergence(name: Optimiser, tally: Tally) -> Convergence:
    records = [*tally.records, *((tally.count, best) for _, best in tally.records[-1:])]
    counts, best = np.reshape(records, (-1, 2)).T
    return Convergence(optimiser=name, evaluations=counts, best=best)


def _breach(result: Evaluation) -> float:
    return -sum(check.margin for check in result.broken)


def _choose(candidates: list[Evaluation], swarm: Evaluation, objective: str) -> Evaluation:
    """The fewest fixtures among the layouts that are as good as the best."""

    def score(each: Evaluation) -> float:
        squares = float(np.sqrt(each.mean_square or 0.0))
        return squares if objective == "mean-square" else each.overload or 0.0

    legal = [each for each in candidates if each.legal]
    if not legal:
        return min(candidates, key=lambda e: 0.01 * score(e) + _breach(e))
    enough = min(min(map(score, legal)) + _AS_GOOD, score(swarm) if swarm.legal else np.inf)
    good = [each for each in legal if score(each) <= enough]
    return min(good, key=lambda each: (len(each.layout.fixtures), score(each)))


def _alternatives(chosen: Evaluation, candidates: list[Evaluation]) -> Iterator[Alternative]:
    """Feasible layouts that are Pareto-optimal in overload, duration and number of fixtures."""

    def figures(each: Evaluation) -> Floats:
        days = np.log(each.duration or 1.0)
        return np.array([each.overload or 0.0, days, len(each.layout.fixtures)])

    noticeable = np.array([0.002, 0.015, 0])
    kept = [chosen] if chosen.legal else []
    for each in sorted((e for e in candidates if e.legal), key=lambda e: tuple(figures(e))):
        if not any((figures(other) <= figures(each) + noticeable).all() for other in kept):
            kept.append(each)
    for each in [each for each in kept if each is not chosen][:_MOST_ALTERNATIVES]:
        overload, days, count = figures(each) - figures(chosen)
        gains = [f"{-count:g} fixture{'s' * int(count < -1)} fewer"] if count < 0 else []
        gains += [f"{-np.expm1(days):.0%} shorter".replace("%", " %")] if days < -0.005 else []
        name = ", ".join(gains) or ("Less overload" if overload < 0 else "Within the limits")
        yield Alternative(name=name, evaluation=each)
