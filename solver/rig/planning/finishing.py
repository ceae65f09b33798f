"""Finishing a search's layout on the exact beam.

Where the two models differ, the linear one is corrected by their ratio and the layout is refined
again. A practical plan treats the worst error of the sensitivity table in the same way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.progress import Progress
from solver.rig.discretised import TUNING, ModelRatios
from solver.rig.evaluation import describe
from solver.rig.optimise.design_space import DesignVariable
from solver.rig.optimise.search import LayoutSearch, Refined
from solver.rig.planning.selection import score, total_violation
from solver.rig.problem import RigProblem
from solver.rig.results import Evaluation
from solver.rig.sensitivity import ErrorStudy, error_study
from solver.rig.solution import solve_exactly

CLOSE, ROUGH = 0.002, 0.015
"""Differences in overload between the models that are accepted: in a plan, in an alternative."""

_ROUNDS = 5
_HOPELESS = 0.05
_BACK_OFF = 1e-3


class Finished(NamedTuple):
    """`defect` is 0 if the layout does all that the search asked, and grows with what it misses."""

    evaluation: Evaluation
    variables: list[DesignVariable]
    vector: Floats
    ratios: ModelRatios | None
    errors: ErrorStudy | None
    defect: float


@dataclass(frozen=True)
class Finisher:
    """Judges by the project's own limits, whatever the search was held to.

    If `robust`, the limits must also hold under errors, apart from those that are `excused`.
    """

    problem: RigProblem
    progress: Progress
    robust: bool = False
    excused: frozenset[str] = frozenset({TUNING})

    def finish(
        self,
        search: LayoutSearch,
        variables: Sequence[DesignVariable],
        vector: Floats,
        accepted: float = CLOSE,
    ) -> Finished:
        ceiling, tried = search.ceiling, list[Finished]()
        for count in range(_ROUNDS):
            refined = search.refine(variables, vector)
            if any(each.evaluation.layout == refined.layout for each in tried):
                break
            try:
                tried.append(found := self.judge(refined, ceiling))
            except SolveError:
                if not tried:
                    raise
                break
            agrees = abs((found.evaluation.overload or 0) - refined.overload) < accepted
            given_up = refined.violation > (0 if count else _HOPELESS)
            if found.ratios is None or (given_up if found.defect else agrees):
                break
            # Each further round keeps further from the limits, so that the rounds do not cycle.
            back = _BACK_OFF * count * bool(found.defect)
            usage = {name: each * (1 + 2 * back) for name, each in found.ratios.usage.items()}
            search = replace(search, ratios=found.ratios._replace(usage=usage))
            search = replace(search, ceiling=ceiling and ceiling - back)
            vector = refined.vector
        return min(tried, key=lambda each: (each.defect, self._cost(each, ceiling)))

    def _cost(self, found: Finished, ceiling: float | None) -> tuple[float, float]:
        result = found.evaluation
        return 0 if ceiling is None else result.ballast, score(result, self.problem.rig.search)

    def judge(self, refined: Refined, ceiling: float | None = None) -> Finished:
        self.progress.check()
        solved = solve_exactly(self.problem, refined.layout)
        result, ratios, errors = describe(solved), solved.ratios, None
        defect = total_violation(result)
        if ceiling is not None:
            defect += max(0.0, (result.overload or 0) - ceiling)
        if self.robust and defect < 10 * _HOPELESS:
            errors = error_study(self.problem, refined.layout, self.progress)
            usage = {k: v for k, v in errors.ratios.usage.items() if k[0] not in self.excused}
            ratios = errors.ratios._replace(usage={**(ratios.usage if ratios else {}), **usage})
            missed = errors.broken - self.excused
            defect -= sum(min(m, 0) for key, m in errors.margins.items() if key[0] in missed)
        return Finished(result, refined.variables, refined.vector, ratios, errors, defect)
