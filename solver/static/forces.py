"""For given saddles, the forces and the anchors that meet the targets (docs/theory/static.md)."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linprog

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.static.mechanics import BentBlade
from solver.static.problem import StaticProblem
from solver.static.settings import Pull

SHORTFALL_COST = 1e3
"""What a shortfall weighs against the same overload."""
MEAN_COST = 1e-3
"""Of forces with the same worst overload, those with the least mean overload are taken."""
_MOST_ROUNDS, _SETTLED, _MARGIN = 40, 1e-5, 3e-5
_ANCHOR_STEP = 0.01


def least_overload(influence: Floats, weight: Floats, rating: float | None) -> Floats:
    """The forces F for the least t + cost u, with 1 - u <= weight + influence F <= t.

    `influence` (station, pull) and `weight` (station,) are divided by the targets.
    """
    stations, count = influence.shape
    largest = np.abs(influence).max(axis=0)
    scale = np.divide(1, largest, out=np.zeros(count), where=largest > 0)
    scaled, ones, zeros = influence * scale, np.ones((stations, 1)), np.zeros((stations, 1))
    most = [0.0 if not s else None if rating is None else rating / s for s in scale]
    found = linprog(
        [*(MEAN_COST * scaled.mean(axis=0)), 1, SHORTFALL_COST],
        np.block([[scaled, -ones, zeros], [-scaled, zeros, -ones]]),
        np.concatenate([-weight, weight - 1 - _MARGIN]),
        bounds=[*((0, each) for each in most), (None, None), (0, None)],
    )
    if not found.success:
        raise SolveError(f"the winch forces could not be found: {found.message}")
    return np.asarray(np.clip(found.x[:count] * scale, 0, rating))


def fitted(problem: StaticProblem, pulls: Sequence[Pull], *, place_anchors: bool) -> BentBlade:
    """The blade under these saddles with their best forces.

    With `place_anchors`, each anchor is moved so that its cable is square to the bent blade.
    """
    if place_anchors and any(each.anchor_distance for each in pulls):
        pulls = _anchored(problem, _settled(problem, pulls, square=True))
    return _settled(problem, pulls, square=False)


def _settled(problem: StaticProblem, pulls: Sequence[Pull], *, square: bool) -> BentBlade:
    """Repeats the linear programme on each new shape, from the blade under its own weight."""
    (stations, targets), mounted = problem.demands(), problem.mounted
    aims = np.tile(mounted.axes[0], (len(pulls), 1)) if square else None
    turning = np.array([each.anchor_distance is not None for each in pulls])[:, None]
    forces, before = np.array([each.force for each in pulls]), None
    for turn in range(_MOST_ROUNDS):
        pulls = [p.replace(force=f) for p, f in zip(pulls, forces.tolist(), strict=True)]
        bent = BentBlade(mounted, pulls, aims=aims)
        ratios = bent.moments(stations)[:, 0] / targets
        if before is not None and np.abs(ratios - before).max() < _SETTLED:
            return bent
        influence = bent.influence(stations) / targets[:, None]
        best = least_overload(
            influence, ratios - influence @ forces, problem.settings.limits.max_force
        )
        # Two equally good solutions could take turns, so later rounds go only part of the way.
        forces, before = forces + (best - forces) / max(1, turn / 4 - 1), ratios
        if aims is not None:
            aims = np.where(turning, _normals(bent), aims)
    raise SolveError(
        "the winch forces do not settle, as the blade bends too far: check the targets' unit and "
        "the blade's stiffness"
    )


def _normals(bent: BentBlade) -> Floats:
    """Square to the blade at each saddle, in the plane of the pull."""
    along, _, span = bent.mounted.axes
    tangents = bent.section_axes(bent.position)[:, 2]
    slope = np.arctan2(tangents @ along, tangents @ span)
    return np.asarray(np.outer(np.cos(slope), along) - np.outer(np.sin(slope), span))


def _anchored(problem: StaticProblem, bent: BentBlade) -> list[Pull]:
    limits, (along, _, span) = problem.settings.limits, bent.mounted.axes
    step, pulls = min(_ANCHOR_STEP, problem.length / 5000), []
    for number, (pull, saddle, aim) in enumerate(
        zip(bent.pulls, bent.saddles, bent.aims, strict=True), 1
    ):
        if pull.anchor_distance is None:
            pulls.append(pull)
            continue
        gap = pull.anchor_distance - saddle @ along
        if gap < 0.01 * problem.length or aim @ along < 0.1:
            raise SolveError(
                f"the target cannot be reached with anchors at a distance of "
                f"{pull.anchor_distance:g} m: it takes S{number} at {pull.position:g} m to "
                f"{saddle @ along:.3g} m from the root's axis"
            )
        at = round(float(saddle @ span + gap * (aim @ span) / (aim @ along)) / step) * step
        at = max(at, -np.inf if limits.anchor_start is None else limits.anchor_start)
        at = min(at, np.inf if limits.anchor_end is None else limits.anchor_end)
        pulls.append(pull.replace(anchor_position=round(at, 9)))
    return pulls
