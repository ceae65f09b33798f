"""Planning a test, from the problem to the result.

The steps run one way: `problem` is discretised (`discretised`) and searched (`optimise`). The
stages in `planning` finish each layout found on the exact beam, and select the result.
"""

from collections.abc import Iterator

from solver.core.progress import Progress
from solver.core.units import percent
from solver.rig.placement import placement_checks
from solver.rig.planning.candidates import CandidateSearch
from solver.rig.planning.practical import practical_start
from solver.rig.planning.selection import alternatives, best_candidate
from solver.rig.problem import RigProblem
from solver.rig.results import Evaluation, PlanResult, Sensitivity
from solver.rig.sensitivity import sensitivity


def plan(problem: RigProblem, seed: int, progress: Progress) -> PlanResult:
    """The best layout found, feasible or not. The first search's goes to `progress.partial`."""
    progress.report(0, "Placing the fixtures")
    practical = problem.rig.search.objective == "practical"
    search, chosen, best = (_practical if practical else _optimal)(problem, seed, progress)
    progress.report(0.9, "Checking the sensitivity to errors")
    known = [e.errors.table for e in search.finished if e.evaluation is chosen and e.errors]
    spread = None
    if chosen.feasible:
        spread = known[0] if known else sensitivity(problem, chosen.layout, progress)
    misses = list(_misses(problem, chosen, spread)) if practical and spread else []
    return _result(search, chosen).replace(
        alternatives=tuple(alternatives(chosen, search.candidates)),
        sensitivity=spread,
        meets_objective=chosen.feasible and not misses,
        warnings=(*misses, *_warnings(problem, chosen, best), *chosen.warnings),
    )


def _optimal(
    problem: RigProblem, seed: int, progress: Progress
) -> tuple[CandidateSearch, Evaluation, Evaluation]:
    """The search, the answer of the optimiser that was asked for, and the best of all."""
    settings, search = problem.rig.search, CandidateSearch(problem, seed, progress)
    progress.partial(_result(search, search.search_all_fixtures().evaluation))
    progress.report(0.4, "Running APSO and DE-APSO")
    swarms = search.run_swarms()
    progress.report(0.6, "Trying fewer fixtures")
    search.search_fewer_fixtures()
    best = best_candidate(search.candidates, swarms.get("de-apso"), settings)
    progress.report(0.8, "Trying shorter tests")
    if best.feasible:
        search.search_shorter_tests(best)
    best = best_candidate(search.candidates, swarms.get("de-apso"), settings)
    return search, swarms.get(settings.optimiser, best), best


def _practical(
    problem: RigProblem, seed: int, progress: Progress
) -> tuple[CandidateSearch, Evaluation, Evaluation]:
    search, least = practical_start(problem, seed, progress)
    progress.partial(_result(search, least.evaluation))
    progress.report(0.5, "Finding the fewest fixtures and the least ballast")
    best = search.search_practical(least).evaluation
    if not best.feasible:
        best = best_candidate(search.candidates, None, problem.rig.search)
    return search, best, best


def _misses(problem: RigProblem, chosen: Evaluation, spread: Sensitivity) -> Iterator[str]:
    """What a practical plan should do and this one does not."""
    overload, tolerance = chosen.overload or 0, problem.rig.tolerance
    if overload > tolerance:
        yield (
            f"The search found no layout within the overload tolerance of {percent(tolerance)}. "
            f"This one has {percent(overload)}: allow more or heavier masses, a stronger exciter "
            "or a narrower tested span."
        )
    if broken := ", ".join(spread.spreads[-1].broken).lower():
        yield (
            "The search found no layout that keeps every limit under the errors of the "
            f"sensitivity table. With them, this one may not meet: {broken}."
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
