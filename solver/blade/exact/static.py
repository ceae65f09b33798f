"""The rod's equilibrium under weight, point loads, cables and distributed loads.

Vectors are in SI and in the root's axes: x toward the suction side, y toward the trailing edge and
z outboard. `axis.BLADE_AXES` converts from flap, edge and span.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.blade.exact import kernels
from solver.blade.exact.fixed_point import fixed_point
from solver.blade.exact.rod import Rod
from solver.blade.exact.state import Points, RodState, mass_moments
from solver.blade.sections import interpolated
from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError

_ZERO = (0.0, 0.0, 0.0)
_LARGEST_TURN = 0.4
"""The most [rad] that one step of the load may turn the tip, so that it stays on its path."""
_MOST_STEPS = 60
SEGMENTS_FOR_SHAPE = 200
"""Segments are straight, so the small deflections near the root need more of them than modes do."""


class PointLoad(NamedTuple):
    """`force` and `moment` keep their directions. `tension` pulls toward the point `anchor`.

    They act at `offset` from the elastic centre, in the section's own axes.
    """

    position: float
    force: ArrayLike = _ZERO
    moment: ArrayLike = _ZERO
    tension: float = 0.0
    anchor: ArrayLike = _ZERO
    offset: ArrayLike = _ZERO


class LineLoad(NamedTuple):
    """A `force` per metre (position, 3) on the reference axis, which keeps its direction.

    It is linear between the ascending `position`s, and zero outside them.
    """

    position: Floats
    force: Floats


class StaticLoads:
    """`gravity` [m/s^2] acts on the blade's own mass."""

    def __init__(
        self,
        rod: Rod,
        gravity: ArrayLike = _ZERO,
        points: Sequence[PointLoad] = (),
        lines: Sequence[LineLoad] = (),
    ) -> None:
        self.rod, self.gravity, self.moments = rod, np.asarray(gravity, float), mass_moments(rod)
        position = np.array([each.position for each in points], float)
        if ((position < 0) | (position > rod.edges[-1] * (1 + 1e-9))).any():
            raise InputError(f"a load must lie on the blade, from 0 to {rod.edges[-1]:g} m")
        self._force, self._moment, self._anchor, offset = (
            np.array([getattr(each, name) for each in points], float).reshape(-1, 3)
            for name in ("force", "moment", "anchor", "offset")
        )
        self._tension = np.array([each.tension for each in points], float)[:, None]
        self.points = Points.on(rod, position, offset)
        self._lines = [_gauss_forces(rod, line) for line in lines]

    def state(self, deformation: Floats, share: float = 1.0) -> RodState:
        """With this `share` of the loads on each (instant, joint, 6) `deformation`."""
        state = RodState(self.rod, deformation, self.points)
        falling = np.zeros_like(state.poses)
        falling[:, :, 3] = -share * self.gravity
        kernels.add_inertia(state.poses, falling, self.moments, state.spread)
        for points, force in self._lines:
            places = np.ascontiguousarray(points.places(state.poses))
            forces = np.zeros(places.shape) + share * force
            kernels.add_forces(points.segment, places, forces, state.spread)
        state.forces += share * self._force
        if self._tension.any():
            cable = self._anchor - state.places
            length = np.maximum(np.linalg.norm(cable, axis=2, keepdims=True), 1e-300)
            state.forces += share * self._tension * cable / length
        if self._moment.any():
            state.couples = np.broadcast_to(share * self._moment, state.places.shape)
        return state


def _gauss_forces(rod: Rod, line: LineLoad) -> tuple[Points, Floats]:
    ends = np.clip(line.position, 0, rod.edges[-1])
    at, weights = rod.axis.blade.quadrature(np.union1d(rod.edges, ends), order=2)
    inside = (at > ends[0]) & (at < ends[-1])
    force = interpolated(line.position, line.force, at[inside]) * weights[inside, None]
    return Points.on_axis(rod, at[inside]), force


def unknown_scale(rod: Rod) -> Floats:
    """(6,): the sizes in which a joint's deformations are of equal weight."""
    return np.array([*[rod.edges[1]] * 3, 1.0, 1.0, 1.0])


def solve_static(loads: StaticLoads) -> RodState:
    """The equilibrium that is reached by raising all the loads together; it has one instant.

    Raises `SolveError` if there is none, or if it cannot be followed.
    """
    scale, shape = unknown_scale(loads.rod), (1, loads.rod.size, 6)
    x, done, stride = np.zeros(6 * loads.rod.size), 0.0, 1.0
    for _ in range(_MOST_STEPS):
        share = min(done + stride, 1.0)

        def step(x: Floats, share: float = share) -> Floats:
            state = loads.state(x.reshape(shape) * scale, share)
            return np.asarray((state.elastic_deformation() / scale).ravel() - x)

        turn = np.linalg.norm(step(x).reshape(-1, 6)[:, 3:], axis=1).sum()
        found = fixed_point(step, x, 1e-11, 80) if turn < _LARGEST_TURN else None
        if found is None:
            stride /= 2
        elif share == 1:
            return loads.state(found.reshape(shape) * scale)
        else:
            x, done, stride = found, share, 1.5 * stride
    raise SolveError(
        f"the blade finds no equilibrium beyond {100 * done:.0f} % of its static load: check the "
        "loads and the blade's stiffness"
    )
