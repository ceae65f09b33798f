"""Steady resonance of many layouts at once: the mode, then the forced response with drag.

Motion is the real part of a complex amplitude times exp(i w t), with the tip's phase as zero.
Shapes phi are scaled to unit stiffness, so K has no unit, M is in s^2 and the modal coordinates q
are in sqrt(J); the deflection phi q is in metres. The method is in docs/theory/rig.md.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.rig.mechanics.eigen import attach, lowest_modes
from solver.rig.mechanics.reduced_blade import ReducedBlade
from solver.rig.mechanics.steady import respond

Phasors = NDArray[Any]
"""Complex amplitudes; real where everything moves in phase."""


class LayoutBatch(NamedTuple):
    """A batch of layouts with the same kinds of fixture."""

    position: Floats  # layout, fixture
    carried: Floats  # layout, fixture: the mass whose weight the blade bears
    floor_mass: Floats  # layout, fixture, rig axis
    spring: Floats  # layout, fixture, rig axis
    share: Floats  # fixture, rig axis: of the drive force
    cut: Floats  # layout
    offset: Floats | None = None  # fixture: from the elastic centre, toward the leading edge


class HarmonicResponse(NamedTuple):
    """The steady response that tests one axis. Every array starts with the layout."""

    natural: Floats
    omega: Floats
    tip: Floats
    coordinates: Phasors  # shape
    travel: Phasors  # fixture, rig axis
    load: Phasors  # fixture, rig axis: the force on the blade
    force: Phasors  # of this axis's exciters together
    moment: Floats  # moment axis, station
    structural_power: Floats
    air_power: Floats
    modal_mass: Floats
    residual: float = 0.0
    elliptical: bool = False
    """Flap and edge are driven at one frequency, and each of the two motions is the total."""


class LoadedBlade:
    """The reduced blade with a batch of layouts attached.

    With `harmonic`, the moments of a flap motion include the third harmonic of its drag.
    """

    def __init__(self, reduced: ReducedBlade, batch: LayoutBatch, harmonic: bool = False) -> None:
        self.reduced, self.batch = reduced, batch
        self._harmonic = harmonic and len(reduced.drag_points) > 0
        count, size = batch.cut.size, reduced.loss.size
        self.at_fixture = reduced.shape_at(batch.position, batch.offset).reshape(count, -1, size)
        ends = batch.cut if reduced.cuts.size > 1 else batch.cut[:1]
        self.at_tip = reduced.shape_at(ends).repeat(count // ends.size, axis=0)
        self.inertia = batch.carried[:, :, None] + batch.floor_mass
        self.mass, self.stiffness = np.empty((2, count, size, size))
        self.mass[:] = reduced.at_cut(reduced.mass, batch.cut)
        self.stiffness[:] = np.eye(size)
        attach(self.mass, self.inertia.reshape(count, -1), self.at_fixture)
        self.sprung = bool(batch.spring.any())
        if self.sprung:
            attach(self.stiffness, batch.spring.reshape(count, -1), self.at_fixture)
        self._tables = _tables(reduced)
        self._layouts = (
            self.stiffness,
            self.mass,
            np.interp(batch.cut, reduced.cuts, np.arange(reduced.cuts.size)),
            *map(np.ascontiguousarray, (batch.position, self.at_fixture, self.at_tip)),
            *map(np.ascontiguousarray, (self.inertia, batch.spring, batch.share)),
        )

    def resonate(
        self,
        axes: list[int],
        ratio: float,
        passes: int,
        required: Floats,
        tip: Floats,
        phase: Floats | float = np.pi / 2,
    ) -> dict[int, HarmonicResponse]:
        """Each axis runs at its `tip` (layout, axis) amplitude, or where that is 0 at the lowest
        that gives the `required` (layout, axis, station) moments.

        Two axes are phase-locked, at `ratio` edge cycles to one in flap. With no `passes` the
        response is the undamped mode, and the force is from the energy balance. The tip moves as
        cos(w t) in flap and cos(ratio w t + `phase`) in edge; `phase` [rad] may be (layout,).
        """
        modes = self._modes(axes, ratio, 2 if passes > 1 else 1)
        required, tip = (np.array(each, float, order="C") for each in (required, tip))
        found = {axis: self._free(modes[:, axis], axis, required, tip) for axis in axes}
        driven = [axis for axis in axes if passes and self.batch.share[:, axis].any()]
        if len(driven) == 2:
            found[1] = found[1]._replace(omega=ratio * found[0].omega)
        for group in [driven] if len(driven) == 2 and ratio == 1 else [[a] for a in driven]:
            found |= self._forced({a: found[a] for a in group}, passes, required, tip, phase)
        return {a: each if a in driven else self._balanced(each, a) for a, each in found.items()}

    def _modes(self, axes: list[int], ratio: float, steps: int) -> Floats:
        modes = np.zeros((len(self.mass), 2, self.reduced.loss.size))
        each = np.array([steps if axis in axes else 0 for axis in (0, 1)], dtype=float)
        lowest_modes(self.stiffness, self.mass, self.reduced.flap_shapes, self.sprung, each, modes)
        if ratio == 1:
            # Twist causes mode veering: the two frequencies never cross, and the shapes turn
            # diagonal. So tune the pair of shapes that each move the tip along one axis.
            return _solve(modes @ self.at_tip.swapaxes(1, 2), modes)
        return modes

    def _free(self, mode: Floats, axis: int, required: Floats, tip: Floats) -> HarmonicResponse:
        """The undamped `mode` (layout, shape), scaled to `tip` [m] or to `required` [N m]."""
        ones = np.ones((len(mode), 1))
        start = mode / np.vecdot(mode, self.at_tip[:, axis])[:, None] + 0j
        state = np.empty(len(mode)), ones, start
        return self._respond([axis], 0, (required, tip, ones + 0j), state)[0]

    def _balanced(self, free: HarmonicResponse, axis: int) -> HarmonicResponse:
        """With the force from the balance of energy, F = 2i P / (omega y).

        P is the dissipated power and y the exciters' weighted motion.
        """
        share, travel = self.batch.share[:, axis], free.travel.real
        stroke, power = travel[:, :, axis] @ share, free.structural_power + free.air_power
        force = 2j * power / (free.omega * np.where(stroke == 0, np.inf, stroke))
        free.load[:, :, axis] += share * force[:, None]
        return free._replace(
            force=force, residual=0.0, coordinates=free.coordinates.real, travel=travel
        )

    def _forced(
        self,
        start: dict[int, HarmonicResponse],
        passes: int,
        required: Floats,
        tip: Floats,
        phase: Floats | float,
    ) -> dict[int, HarmonicResponse]:
        """Drag and amplitude iterated at one frequency. Edge leads flap by `phase`."""
        first, *second = start.values()
        coordinates, phases = first.coordinates.copy(), np.ones((len(tip), len(start)), complex)
        if second:
            phases[:, 1] = np.exp(1j * phase)
            coordinates += phases[:, 1:] * second[0].coordinates
        state = first.omega, np.stack([each.tip for each in start.values()], axis=1), coordinates
        found = self._respond(list(start), passes, (required, tip, phases), state)
        pairs = zip(start.items(), found, strict=True)
        return {axis: each._replace(natural=free.natural) for (axis, free), each in pairs}

    def _respond(
        self,
        axes: list[int],
        passes: int,
        goal: tuple[Floats, Floats, Phasors],
        state: tuple[Floats, Floats, Phasors],
    ) -> list[HarmonicResponse]:
        """`goal` is the required moments, the tip amplitudes and their phases. `state` is the first
        guess of omega, tip amplitudes and coordinates, and is overwritten.
        """
        omega, sizes, coordinates = state
        travel, load = np.empty((2, *self.inertia.shape), complex)
        force, moment = np.zeros(sizes.shape, complex), np.empty(goal[0].shape)
        scales, figures = np.empty(sizes.shape), np.empty((4, omega.size))
        found = travel, load, force, moment, scales, figures
        shapes = self.reduced.flap_shapes if self._harmonic and passes and 0 in axes else 0
        respond(self._tables, self._layouts, goal, np.array(axes), passes, shapes, state, found)
        structure, air, mass, change = figures
        return [
            HarmonicResponse(
                omega,
                omega,
                sizes[:, k],
                coordinates * scale[:, None],
                travel * scale[:, None, None],
                load * scale[:, None, None],
                force[:, k] * scale,
                moment * scale[:, None, None],
                structure * scale**2,
                air * scale**3,
                mass * scale**2,
                residual=float(change.max()),
                elliptical=len(axes) == 2,
            )
            for k, scale in enumerate(scales.T)
        ]


_lower_triangle = lru_cache(np.tril_indices)


def _tables(reduced: ReducedBlade) -> tuple[Floats, ...]:
    points, (rows, columns) = reduced.drag_points, _lower_triangle(reduced.loss.size)
    pairs = points[:, rows] * points[:, columns]
    parts = reduced.loss, points.T, pairs, reduced.drag, reduced.inertia, reduced.lever
    return tuple(np.ascontiguousarray(each) for each in (*parts, reduced.turn, reduced.stations))


def _solve(matrices: Phasors, known: Phasors) -> Phasors:
    try:
        return np.linalg.solve(matrices, known)
    except np.linalg.LinAlgError as error:
        raise SolveError("the exciters cannot move the tip from their positions") from error
