"""The practical objective: the fewest fixtures, and then the least ballast.

The overload must stay within its tolerance, and no limit may be broken under any error of the
sensitivity table. Masses come in whole plates, and none is lighter than is worth a clamp.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.progress import Progress
from solver.rig.optimise.candidate_fixtures import exciter_sets, heaviest_mass, passive_fixtures
from solver.rig.optimise.design_space import DesignVariable, SearchHistory
from solver.rig.optimise.search import LayoutSearch
from solver.rig.planning.candidates import SIDE_EFFORT, CandidateSearch, Explored
from solver.rig.planning.finishing import CLOSE, Finished
from solver.rig.problem import RigProblem

_LIGHTEST_SHARE, _STEP_SHARE = 0.01, 0.003
_ONE_ROUND = 0.34
_ABOVE_THE_LEAST = 0.005
"""Where the tolerance is out of reach, the overload may be this far above the least found."""

_WORTH_FINISHING = 0.01
_SETS_SEARCHED = 2


def ballast_step(problem: RigProblem) -> float:
    """The lab's plate [kg], or else a round mass of about 0.3 % of the blade's."""
    limits = problem.rig.limits
    wanted = min(_STEP_SHARE * problem.blade.total_mass, (limits.mass_max or np.inf) / 10)
    decade = 10.0 ** np.floor(np.log10(wanted))
    return limits.plate or float(max(k * decade for k in (1, 2, 5) if k * decade <= wanted * 1.001))


def lightest_mass(problem: RigProblem) -> float:
    """The least ballast [kg] that is worth a clamp."""
    limits, step = problem.rig.limits, ballast_step(problem)
    if limits.mass_min is not None:
        return limits.mass_min
    most = np.floor(heaviest_mass(problem) / step + 1e-9) * step
    return float(min(_LIGHTEST_SHARE * problem.blade.total_mass, most))


def _with_room_for_errors(problem: RigProblem) -> RigProblem:
    limits, step, spare = problem.rig.limits, ballast_step(problem), 1 + problem.rig.errors.mass
    heaviest = limits.mass_max and limits.mass_max / spare
    if heaviest and heaviest < max(step, limits.mass_min or 0):
        heaviest = limits.mass_max  # Better a warning than no mass at all.
    lightest = lightest_mass(problem.updated({"limits.mass_max": heaviest, "limits.plate": step}))
    changes = {"plate": step, "mass_min": lightest, "mass_max": heaviest}
    changes["spring_max"] = limits.spring_max and limits.spring_max / spare
    return problem.updated({f"limits.{name}": value for name, value in changes.items()})


class PracticalSearch(CandidateSearch):
    """If `in_tune`, it uses no springs, and a biaxial test must also stay in tune under errors."""

    def __init__(
        self, problem: RigProblem, seed: int, progress: Progress, in_tune: bool = False
    ) -> None:
        self._strict = _with_room_for_errors(problem)
        if in_tune:
            self._strict = self._strict.updated({"limits.springs": 0})
        # The first search uses every fixture, so it must be able to leave one empty.
        loose = self._strict.updated({"limits.mass_min": problem.rig.limits.mass_min})
        super().__init__(problem, seed, progress, loose)
        self.search = replace(self.search, placement_error=problem.rig.errors.placement)
        self.finisher = replace(self.finisher, robust=True)
        if in_tune:
            self.finisher = replace(self.finisher, excused=frozenset())

    def search_least_overload(self) -> Finished:
        """What is within reach. A limit that no layout keeps under errors is excused from now."""
        best = self.search_all_fixtures(1 if self.problem.ratio else _ONE_ROUND)
        if (best.evaluation.overload or 0) > self.problem.rig.tolerance:
            best = self.search_again(best, 1)
        if not best.defect:
            return best
        every = frozenset(check.name for check in best.evaluation.checks)
        for names in (best.errors.broken, every) if best.errors else (every,):
            self.finisher = replace(self.finisher, excused=self.finisher.excused | names)
            if ratios := self.search.ratios:
                usage = {name: each for name, each in ratios.usage.items() if name not in names}
                self.search = replace(self.search, ratios=ratios._replace(usage=usage))
            best = self.search_again(best._replace(defect=np.inf), 1)
            if not best.defect:
                break
        return best

    def search_least_ballast(self, ceiling: float) -> Finished | None:
        """With one more fixture at a time, until a layout stays under the `ceiling` of overload."""
        search = replace(self.search, ceiling=ceiling, history=SearchHistory(self.progress))
        try:
            for sets in self._sets_by_size():
                if found := self._least_ballast(search, sets):
                    return found
            return None
        finally:
            self.search.history.count += search.history.count

    def _least_ballast(
        self, search: LayoutSearch, sets: list[list[DesignVariable]]
    ) -> Finished | None:
        screened = [self._start(search, each) for each in sets]
        finished = []
        for start in sorted(screened, key=lambda each: each.cost)[:_SETS_SEARCHED]:
            if self._violation(search, start) > 10 * _WORTH_FINISHING:
                continue
            found = start
            if self.settings.optimiser == "auto" and len(start.variables) > 1:
                effort = _ONE_ROUND * (2 if self.problem.ratio else 1)
                found = self.explore(start.variables, effort, start.vector, search=search)
            if self._violation(search, found) < _WORTH_FINISHING:
                with suppress(SolveError):
                    finished.append(self.finish(found, CLOSE, search))
        sound = [each for each in finished if not each.defect]
        return min(sound, key=lambda each: each.evaluation.ballast, default=None)

    def _start(self, search: LayoutSearch, variables: list[DesignVariable]) -> Explored:
        if self.settings.optimiser != "auto":
            space = search.space(variables)
            vector = search.run_swarm(space, mutate=self.settings.optimiser == "de-apso")
            return Explored(variables, vector, float(space.cost(vector[None])[0]))
        effort = SIDE_EFFORT / (2 if self.problem.ratio else 1)
        return self.explore(variables, effort, *self._from_main(variables), search=search)

    def _from_main(self, variables: list[DesignVariable]) -> list[Floats]:
        """The first search's layout as a start, if it has such fixtures: the largest of a kind."""
        count, vector = len(self.main.variables), self.main.vector
        spare, chosen = np.argsort(-vector[count : 2 * count]).tolist(), []
        for variable in variables:
            alike = [i for i in spare if self.main.variables[i].fixture == variable.fixture]
            if not alike:
                return []
            chosen.append(spare.pop(spare.index(alike[0])))
        sizes = np.maximum(vector[count:][chosen], [each.least for each in variables])
        return [np.concatenate([vector[chosen], sizes, vector[-1:]])]

    def _violation(self, search: LayoutSearch, found: Explored) -> float:
        margins = search.space(found.variables).evaluate_batch(found.vector[None]).margins
        return float(np.nan_to_num(-margins.min(), nan=np.inf))

    def _sets_by_size(self) -> Iterator[list[list[DesignVariable]]]:
        """Every different choice of exciters, masses and springs, from the smallest size up."""
        drives, passive = exciter_sets(self._strict), passive_fixtures(self._strict)
        passive.sort(key=lambda each: each.fixture.kind)
        most = self.search.allowed.capacity(max(map(len, drives)) + len(passive))
        for size in range(min(map(len, drives)), most + 1):
            yield [
                [*exciters, *others]
                for exciters in drives
                if len(exciters) <= size
                for others in dict.fromkeys(combinations(passive, size - len(exciters)))
            ]

    def search_practical(self, least: Finished) -> Finished:
        """The practical plan; or, if there is none, the layout that comes closest."""
        overload, tolerance = least.evaluation.overload or 0, self.problem.rig.tolerance
        ceilings = [tolerance] * (overload < tolerance + _WORTH_FINISHING)
        ceilings += [overload + _ABOVE_THE_LEAST] * (overload > tolerance)
        for ceiling in ceilings:
            if found := self.search_least_ballast(ceiling):
                return found
        return least


def practical_start(
    problem: RigProblem, seed: int, progress: Progress
) -> tuple[PracticalSearch, Finished]:
    """The search to go on with, and its layout of least overload.

    A spring does not follow an error in the blade's stiffness, so that error detunes a biaxial
    test. Springs are therefore used only if the test cannot do without.
    """
    if problem.ratio:
        search = PracticalSearch(problem, seed, progress, in_tune=True)
        with suppress(SolveError):
            least = search.search_all_fixtures(_ONE_ROUND, persist=False)
            if not least.defect and (least.evaluation.overload or 0) <= problem.rig.tolerance:
                return search, least
    search = PracticalSearch(problem, seed, progress)
    return search, search.search_least_overload()
