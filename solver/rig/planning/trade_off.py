"""How much overload less ballast or a shorter test costs."""

import numpy as np

from solver.core.progress import Progress
from solver.rig.planning.candidates import Explored
from solver.rig.planning.practical import PracticalSearch, practical_start
from solver.rig.planning.selection import unbeaten
from solver.rig.problem import RigProblem
from solver.rig.results import TradeOff

_OVERLOAD_STEPS, _DURATION_STEPS = 6, 4
_MOST_OVERLOAD = 0.5


def trade_off(problem: RigProblem, seed: int, progress: Progress) -> TradeOff:
    """The least overload with each number of fixtures, the least ballast at overloads in between,
    and the least overload under falling limits on the duration.

    Every layout is in whole plates. With the practical objective it keeps its limits under errors.
    """
    progress.report(0, "Finding the least overload")
    robust = problem.rig.search.objective == "practical"
    if robust:
        search, least = practical_start(problem, seed, progress)
    else:
        problem = problem.updated({"search.objective": "overload"})
        search = PracticalSearch(problem, seed, progress, robust=False)
        least = search.search_all_fixtures()
    progress.report(0.15, "Finding the lightest plan")
    search.search_practical(least)
    progress.report(0.3, "Trying fewer fixtures")
    search.search_fewer_fixtures()
    if found := [each for each in search.finished if not each.defect]:
        overloads = [each.evaluation.overload or 0.0 for each in found]
        best, lowest = found[int(np.argmin(overloads))], min(overloads)
        # The last points of overload cost the most ballast, so the steps are closer there.
        shares = np.linspace(0, 1, _OVERLOAD_STEPS + 2)[1:-1] ** 1.6
        ceilings = lowest + min(max(overloads) - lowest, _MOST_OVERLOAD) * shares
        for index, ceiling in enumerate(np.unique(np.ceil(ceilings * 200) / 200).tolist()):
            progress.report(0.4 + 0.4 * index / _OVERLOAD_STEPS, "Trying less ballast")
            search.search_least_ballast(ceiling)
        start = Explored(best.variables, best.vector, 0.0)
        shortest = min(each.evaluation.duration or np.inf for each in found)
        limits = np.linspace(best.evaluation.duration or 0, 0.96 * shortest, _DURATION_STEPS + 1)
        for index, most in enumerate(limits[1:].tolist()):
            progress.report(0.8 + 0.2 * index / _DURATION_STEPS, "Trying shorter tests")
            if shorter := search.search_within({"limits.duration": most}, start):
                start = start._replace(vector=shorter.vector)
    sound = [each for each in search.finished if not each.defect]
    plans = unbeaten([each.evaluation for each in sound])
    shown = [each.errors for each in sound if each.errors and each.evaluation in plans]
    broken = ", ".join(sorted({name.lower() for each in shown for name in each.broken}))
    warnings = [f"With the set-up errors, these layouts may not meet: {broken}."] * bool(broken)
    if not plans:
        warnings = ["The search found no layout that meets all limits."]
    return TradeOff(plans=tuple(plans), robust=robust and not broken, warnings=tuple(warnings))
