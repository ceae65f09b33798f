"""Planning a test, from the problem to the result.

The steps run one way: `problem` is discretised (`discretised`), searched (`optimise`), and each
layout found is evaluated (`evaluation`, kept in `candidates`); `selection` picks the result.
"""

from collections.abc import Iterator

from solver.core.progress import Progress
from solver.rig.candidates import CandidateSearch
from solver.rig.placement import placement_checks
from solver.rig.problem import RigProblem
from solver.rig.results import Evaluation, PlanResult
from solver.rig.selection import alternatives, best_candidate
from solver.rig.sensitivity import sensitivity


def plan(problem: RigProblem, seed: int, progress: Progress) -> PlanResult:
    """The best layout found, feasible or not. The first search's goes to `progress.partial`."""
    settings, search = problem.rig.search, CandidateSearch(problem, seed, progress)
    progress.report(0, "Placing the fixtures")
    progress.partial(_result(search, search.search_all_fixtures()))
    progress.report(0.4, "Running APSO and DE-APSO")
    swarms = search.run_swarms()
    progress.report(0.6, "Trying fewer fixtures")
    search.search_fewer_fixtures()
    best = best_candidate(search.candidates, swarms["de-apso"], settings.objective)
    progress.report(0.8, "Trying shorter tests")
    if best.feasible:
        search.search_shorter_tests(best)
    best = best_candidate(search.candidates, swarms["de-apso"], settings.objective)
    chosen = swarms.get(settings.optimiser, best)
    progress.report(0.9, "Checking the sensitivity to errors")
    return _result(search, chosen).replace(
        alternatives=tuple(alternatives(chosen, search.candidates)),
        sensitivity=sensitivity(problem, chosen.layout, progress) if chosen.feasible else None,
        warnings=(*_warnings(problem, chosen, best), *chosen.warnings),
    )


def _result(search: CandidateSearch, best: Evaluation) -> PlanResult:
    return PlanResult(
        best=best,
        optimiser=search.settings.optimiser,
        objective=search.settings.objective,
        seed=search.seed,
        evaluations=search.evaluations,
        convergence=tuple(search.curves),
    )


def _warnings(problem: RigProblem, chosen: Evaluation, best: Evaluation) -> Iterator[str]:
    placed = {check.name for check in placement_checks(problem, chosen.layout)}
    tight = {c.name.lower() for c in chosen.checks if c.binds and c.name not in placed}
    if chosen.feasible and tight:
        yield f"The plan is at its limit for: {', '.join(sorted(tight))}."
    if problem.ratio and not best.feasible:
        yield "A biaxial search can miss a feasible layout under tight limits: try other seeds."
    if best.feasible and not chosen.feasible:
        yield "Only the default search found a feasible layout. See the alternatives."
