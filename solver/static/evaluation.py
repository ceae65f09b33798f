"""Given pulls, the blade at full load."""

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.static import checks
from solver.static.mechanics import BentBlade
from solver.static.problem import StaticProblem
from solver.static.results import LoadedPull, StaticResult
from solver.static.settings import Pull

_CURVE_POINTS = 81
_STEP = 1e-6


def ordered_pulls(problem: StaticProblem) -> list[Pull]:
    pulls = sorted(problem.test.pulls, key=lambda each: each.position)
    if pulls and pulls[-1].position > problem.length * (1 + 1e-9):
        raise InputError(
            f"the saddle at {pulls[-1].position:g} m is not on the blade of {problem.length:g} m"
        )
    return pulls


def evaluate(problem: StaticProblem) -> StaticResult:
    mounted, pulls, targets = problem.mounted, ordered_pulls(problem), problem.targets
    bent, start = BentBlade(mounted, pulls), BentBlade(mounted, pulls, 0.0)
    # The shear steps at each saddle, so the curves have a point on either side of it.
    beyond = np.minimum(bent.position + _STEP, problem.length)
    along = np.union1d(np.linspace(0, problem.length, _CURVE_POINTS), [*bent.position, *beyond])
    reach = problem.stiffened(bent.position) * (not mounted.planar)

    def in_plane(points: Floats) -> Floats:
        return np.asarray(points @ mounted.axes[[2, 0]].T)

    loaded = zip(
        pulls,
        bent.cable_angles(),
        bent.travel_from(start),
        bent.deflection(bent.position),
        in_plane(bent.saddles).tolist(),
        (None if each is None else in_plane(each).round(9).tolist() for each in bent.anchors),
        reach,
        strict=True,
    )
    result = StaticResult(
        title=problem.test.title,
        stations=bent.values(problem.stations),
        curve=bent.values(along),
        target=None if targets is None else targets.moment,
        target_cross=None if targets is None else targets.cross,
        weight=start.moments(problem.stations)[:, 0],
        required=problem.required.tolist(),
        under_saddle=(np.abs(problem.stations[:, None] - bent.position) < reach).any(1).tolist(),
        factor=problem.test.factors.total,
        pulls=tuple(
            LoadedPull.model_validate(dict(zip(LoadedPull.model_fields, row, strict=True)))
            for row in loaded
        ),
        shape=in_plane(bent.places(along)),
        unloaded=in_plane(mounted.rod.axis.centre(along)),
        tip_twist=bent.tip_twist(),
        root_force=(mounted.axes @ bent.force_outboard(np.zeros(1))[0]).tolist(),
        room=problem.room,
    )
    return result.replace(
        violations=tuple(checks.violations(problem, result)),
        warnings=tuple(checks.warnings(problem, result)),
    )
