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
from solver.rig.planning.selection import total_violation
from solver.rig.problem import RigProblem

_LIGHTEST_SHARE, _STEP_SHARE = 0.01, 0.003
_ONE_ROUND = 0.34
_ABOVE_THE_LEAST = 0.005
"""Where the tolerance is out of reach, the overload may be this far above the least found."""

_WORTH_FINISHING = 0.01
_HOPELESS = 0.1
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


def _in_plates(problem: RigProblem, error: float) -> RigProblem:
    """With whole plates, a lightest mass, and room for a relative `error` of each size."""
    limits, step, spare = problem.rig.limits, ballast_step(problem), 1 + error
    heaviest = limits.mass_max and limits.mass_max / spare
    if heaviest and heaviest < max(step, limits.mass_min or 0):
        heaviest = limits.mass_max  # Better a warning than no mass at all.
    lightest = lightest_mass(problem.updated({"limits.mass_max": heaviest, "limits.plate": step}))
    changes = {"plate": step, "mass_min": lightest, "mass_max": heaviest}
    changes["spring_max"] = limits.spring_max and limits.spring_max / spare
    return problem.updated({f"limits.{name}": value for name, value in changes.items()})


class PracticalSearch(CandidateSearch):
    """Unless `robust`, errors are ignored. If `in_tune`, it uses no springs, and a biaxial test
    must also stay in tune under errors.
    """

    def __init__(
        self,
        problem: RigProblem,
        seed: int,
        progress: Progress,
        *,
        robust: bool = True,
        in_tune: bool = False,
    ) -> None:
        errors = problem.rig.errors
        self._strict = _in_plates(problem, errors.mass * robust)
        if in_tune:
            self._strict = self._strict.updated({"limits.springs": 0})
        super().__init__(problem, seed, progress, self._strict)
        self.search = replace(self.search, placement_error=errors.placement * robust)
        self.finisher = replace(self.finisher, robust=robust)
        if in_tune:
            self.finisher = replace(self.finisher, excused=frozenset())

    def search_least_overload(self) -> Finished:
        """With every fixture, to learn what is within reach and how the models differ."""
        best = self.search_all_fixtures(1 if self.problem.ratio else _ONE_ROUND)
        if (best.evaluation.overload or 0) > self.problem.rig.tolerance and not best.defect:
            best = self.search_again(best, 1)
        return best

    def search_practical(self, least: Finished) -> Finished:
        """The practical plan; or, if there is none, the layout that comes closest.

        Keeping the limits under errors comes before the tolerance. Only if no layout does are
        they excused: first those that the closest layout breaks, and then all.
        """
        every = frozenset(check.name for check in least.evaluation.checks)
        tolerance = self.problem.rig.tolerance
        for attempt in range(3):
            reached = least.evaluation.overload or 0
            if (least.defect or reached < tolerance + _WORTH_FINISHING) and (
                found := self.search_least_ballast(tolerance)
            ):
                return found
            if least.defect and attempt < 2:
                self.search_fewer_fixtures()
            if sound := [each for each in self.finished if not each.defect]:
                least = min(sound, key=lambda each: each.evaluation.overload or 0)
                reached = least.evaluation.overload or 0
                beyond = reached > tolerance and self.search_least_ballast(
                    reached + _ABOVE_THE_LEAST
                )
                return beyond or self._lightened(least, max(tolerance, reached + _ABOVE_THE_LEAST))
            if attempt < 2:
                least = min(self.finished, key=lambda each: each.defect)
                if total_violation(least.evaluation) > _HOPELESS:
                    break  # The errors are not what stands in the way.
                self._excuse(least.errors.broken if least.errors and not attempt else every)
                least = self.search_again(least._replace(defect=np.inf), 1)
        return least

    def _excuse(self, names: frozenset[str]) -> None:
        self.finisher = replace(self.finisher, excused=self.finisher.excused | names)
        if ratios := self.search.ratios:
            usage = {key: each for key, each in ratios.usage.items() if key[0] not in names}
            self.search = replace(self.search, ratios=ratios._replace(usage=usage))

    def _lightened(self, found: Finished, ceiling: float) -> Finished:
        """With the same fixtures, and as little ballast as a descent from there finds."""
        search = replace(self.search, ceiling=ceiling, ratios=found.ratios)
        with suppress(SolveError):
            lighter = self.finish(Explored(found.variables, found.vector, 0.0), CLOSE, search)
            if not lighter.defect and lighter.evaluation.ballast < found.evaluation.ballast:
                return lighter
        return found

    def search_least_ballast(self, ceiling: float) -> Finished | None:
        """With one more fixture at a time, until a layout stays under the `ceiling` of overload."""
        history = SearchHistory(self.progress)
        try:
            for sets in self._sets_by_size():
                search = replace(self.search, ceiling=ceiling, history=history)
                screened = sorted(
                    (self._start(search, each) for each in sets), key=lambda e: e.cost
                )
                finished = [self._finished(search, each) for each in screened[:_SETS_SEARCHED]]
                if sound := [each for each in finished if each and not each.defect]:
                    return min(sound, key=lambda each: each.evaluation.ballast)
            return None
        finally:
            self.search.history.count += history.count

    def _finished(self, search: LayoutSearch, start: Explored) -> Finished | None:
        """If the first finish falls short, the set is searched again as that finish corrects it."""
        result, near = None, _WORTH_FINISHING * (3 if self.problem.ratio == 1 else 1)
        for _ in range(2):
            if result is None and self._violation(search, start) > 10 * _WORTH_FINISHING:
                break
            if self.settings.optimiser == "auto" and (result or len(start.variables) > 1):
                effort = _ONE_ROUND * (2 if self.problem.ratio else 1)
                start = self.explore(start.variables, effort, start.vector, search=search)
            if self._violation(search, start) > near:
                break
            try:
                result = self.finish(start, CLOSE, search)
            except SolveError:
                break
            if result.defect < _WORTH_FINISHING / 10:
                break
            search = replace(search, ratios=result.ratios)
        return result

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
