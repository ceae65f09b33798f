"""How much overload less ballast or a shorter test costs."""

import numpy as np

from solver.core.progress import Progress
from solver.rig.planning.candidates import CandidateSearch
from solver.rig.planning.practical import practical_start
from solver.rig.planning.selection import unbeaten
from solver.rig.problem import RigProblem
from solver.rig.results import TradeOff

_BALLAST_STEPS, _DURATION_STEPS = 7, 5


def trade_off(problem: RigProblem, seed: int, progress: Progress) -> TradeOff:
    """The least overload with fewer fixtures, and under falling limits on ballast and duration.

    With the practical objective, every layout is in whole plates and keeps its limits under errors.
    """
    progress.report(0, "Finding the least overload")
    search: CandidateSearch
    if problem.rig.search.objective == "practical":
        practical, least = practical_start(problem, seed, progress)
        practical.search_practical(least)
        search = practical
    else:
        search = CandidateSearch(problem.updated({"search.objective": "overload"}), seed, progress)
        search.search_all_fixtures()
    progress.report(0.3, "Trying fewer fixtures")
    search.search_fewer_fixtures()
    if found := [each.evaluation for each in search.finished if not each.defect]:
        best = min(found, key=lambda each: each.overload or 0)
        # Most is gained by the first tonnes, so the steps are closer there.
        shares = np.linspace(1, 0, _BALLAST_STEPS + 2)[1:-1] ** 1.5
        ballast = (best.ballast * shares).tolist() if best.ballast else []
        _step_down(search, "limits.ballast", ballast, progress.part(0.4, 0.75))
        shortest = min(each.duration or np.inf for each in found)
        days = np.linspace(best.duration or 0, 0.97 * shortest, _DURATION_STEPS + 1)[1:]
        _step_down(search, "limits.duration", days.tolist(), progress.part(0.75, 1))
    plans = unbeaten([each.evaluation for each in search.finished if not each.defect])
    warnings = () if plans else ("The search found no layout that meets all limits.",)
    return TradeOff(plans=tuple(plans), warnings=warnings)


def _step_down(search: CandidateSearch, limit: str, steps: list[float], progress: Progress) -> None:
    start = search.main
    for index, value in enumerate(steps):
        progress.report(index / len(steps), "Tracing the trade-off")
        if found := search.search_within({limit: value}, start):
            start = start._replace(vector=found.vector)
