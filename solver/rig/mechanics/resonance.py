"""Steady resonance of many layouts at once: the mode, then the forced response with drag.

Motion is the real part of a complex amplitude times exp(i w t), with the tip's phase as zero.
Shapes phi are scaled to unit stiffness, so K has no unit, M is in s^2 and the modal coordinates q
are in sqrt(J); the deflection phi q is in metres. The method is in docs/theory/rig.md.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.rig.mechanics.eigen import attach, lowest_modes
from solver.rig.mechanics.reduced_blade import ReducedBlade

Phasors = NDArray[Any]
"""Complex amplitudes; real where everything moves in phase."""

_SETTLED = 1e-9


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
    """The reduced blade with a batch of layouts attached."""

    def __init__(self, reduced: ReducedBlade, batch: LayoutBatch) -> None:
        self.reduced, self.batch = reduced, batch
        count, size = batch.cut.size, reduced.loss.size
        self.at_fixture = reduced.shape_at(batch.position).reshape(count, -1, size)
        self.at_tip = reduced.shape_at(batch.cut)
        self.inertia = batch.carried[:, :, None] + batch.floor_mass
        self.mass, self.stiffness = np.empty((2, count, size, size))
        self.mass[:] = reduced.at_cut(reduced.mass, batch.cut)
        self.stiffness[:] = np.eye(size)
        attach(self.mass, self.inertia.reshape(count, -1), self.at_fixture)
        self.sprung = bool(batch.spring.any())
        if self.sprung:
            attach(self.stiffness, batch.spring.reshape(count, -1), self.at_fixture)
        self.drag = reduced.at_cut(reduced.drag, batch.cut)
        self._own_moment = reduced.at_cut(reduced.inertia, batch.cut)
        self._arms = np.maximum(batch.position[:, :, None] - reduced.stations, 0)

    def drive_shape(self, axis: int) -> Floats:
        """(layout, shape): the load of a unit force, shared among an axis's exciters."""
        return self.batch.share[:, axis] @ self.at_fixture[:, axis::2]

    def resonate(
        self,
        axes: list[int],
        ratio: int,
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
        found = {a: self._free(modes[:, a], a, required[:, a], tip[:, a]) for a in axes}
        driven = [axis for axis in axes if passes and self.batch.share[:, axis].any()]
        if len(driven) == 2:
            found[1] = found[1]._replace(omega=ratio * found[0].omega)
        for group in [driven] if len(driven) == 2 and ratio == 1 else [[a] for a in driven]:
            found |= self._forced({a: found[a] for a in group}, passes, required, tip, phase)
        return found

    def _modes(self, axes: list[int], ratio: int, steps: int) -> Floats:
        modes = np.zeros((len(self.mass), 2, self.reduced.loss.size))
        each = np.array([steps if axis in axes else 0 for axis in (0, 1)], dtype=float)
        lowest_modes(self.stiffness, self.mass, self.reduced.flap_shapes, self.sprung, each, modes)
        if ratio == 1:
            # Twist causes mode veering: the two frequencies never cross, and the shapes turn
            # diagonal. So tune the pair of shapes that each move the tip along one axis.
            return _solve(modes @ self.at_tip.swapaxes(1, 2), modes)
        return modes

    def _free(self, mode: Floats, axis: int, required: Floats, tip: Floats) -> HarmonicResponse:
        """The undamped `mode` (layout, shape), scaled to `tip` [m] or to `required` [N m].

        omega^2 = q.K q / q.M q (Rayleigh quotient). The force follows from the energy balance,
        F = 2i P / (omega y), with P the dissipated power and y the exciters' weighted motion.
        """
        mode = mode / np.vecdot(mode, self.at_tip[:, axis])[:, None]
        mass = np.vecdot(mode, np.matvec(self.mass, mode))
        omega = np.sqrt(np.vecdot(mode, np.matvec(self.stiffness, mode)) / mass)
        travel, load = self._at_fixtures(mode, omega)
        moment = self._moments(mode, omega, load, None)
        size = _scale(moment[:, axis], required, tip, 1e-6)
        coordinates, wide = mode * size[:, None], size[:, None, None]
        structure, air = self._powers(coordinates, omega)
        stroke = travel[:, :, axis] @ self.batch.share[:, axis] * size
        force = 2j * (structure + air) / (omega * np.where(stroke == 0, np.inf, stroke))
        load = load * wide + 0j
        load[:, :, axis] += self.batch.share[:, axis] * force[:, None]
        parts = travel * wide, load, force, moment * wide, structure, air, mass * size**2
        return HarmonicResponse(omega, omega, size, coordinates, *parts)

    def _forced(
        self,
        start: dict[int, HarmonicResponse],
        passes: int,
        required: Floats,
        tip: Floats,
        phase: Floats | float,
    ) -> dict[int, HarmonicResponse]:
        """Fixed-point iteration of drag and amplitude at one frequency, for at most `passes`.

        Equivalent linearisation: a drag point of area A and amplitude Y gets the viscous damper
        d = 4 / (3 pi) rho Cd A omega Y. `required` is (layout, axis, station) [N m] and `tip` is
        (layout, axis) [m]. Edge leads flap by `phase`.
        """
        axes, drag_points = list(start), self.reduced.drag_points
        omega = start[axes[0]].omega
        phases = np.exp(1j * np.multiply.outer(phase, np.arange(len(axes)))).reshape(-1, len(axes))
        coordinates = sum(phases[:, k, None] * start[a].coordinates for k, a in enumerate(axes))
        sizes, damper = np.stack([each.tip for each in start.values()], axis=1), 0.0 * self.drag
        for count in range(passes):
            memory, before = 0.5 if count > 8 else 0.0, coordinates
            speed = omega[:, None] ** 2 * np.abs(coordinates @ drag_points.T)
            damper = memory * damper + (1 - memory) * self.drag * speed
            coordinates, force = self._solve_for_tip(axes, omega, damper, sizes * phases)
            travel, load = self._at_fixtures(coordinates, omega)
            load[:, :, axes] += self.batch.share[:, axes] * force[:, None]
            moment = self._moments(coordinates, omega, load, damper)
            scales = [
                _scale(moment[:, a], required[:, a], tip[:, a] / sizes[:, k], 1e-6 / sizes[:, k])
                for k, a in enumerate(axes)
            ]
            sizes = sizes * np.transpose(scales)
            change = np.abs(coordinates - before).max() / np.abs(coordinates).max()
            if not (change := change + np.abs(np.subtract(scales, 1)).max()) > _SETTLED:
                break
        found = {}
        for k, (axis, scale) in enumerate(zip(axes, scales, strict=True)):
            scaled, wide = coordinates * scale[:, None], scale[:, None, None]
            mass = np.vecdot(scaled, np.matvec(self.mass, scaled)).real
            parts = travel * wide, load * wide, force[:, k] * scale, moment * wide
            rest = *parts, *self._powers(scaled, omega), mass, float(change), len(axes) == 2
            found[axis] = HarmonicResponse(start[axis].natural, omega, sizes[:, k], scaled, *rest)
        return found

    def _solve_for_tip(
        self, axes: list[int], omega: Floats, damper: Floats, tip: Phasors
    ) -> tuple[Phasors, Phasors]:
        """q (layout, shape) and forces F (layout, axis) [N] for prescribed `tip` amplitudes [m].

            (K + 2i zeta - omega^2 M + i P^T diag(damper) P) q = B F,    phi_tip q = tip

        P has the shapes at the drag points, B the load of unit exciter forces, and `damper` is
        omega d, (layout, drag point) [N/m]. Unlike the response to a given force, this bordered
        system stays well conditioned at resonance.
        """
        size, drag_points = self.reduced.loss.size, self.reduced.drag_points
        system = np.zeros((omega.size, size + len(axes), size + len(axes)), complex)
        system.real[:, :size, :size] = self.stiffness - omega[:, None, None] ** 2 * self.mass
        system.imag[:, :size, :size] = np.diag(self.reduced.loss)
        if len(drag_points):
            system.imag[:, :size, :size] += (drag_points.T * damper[:, None]) @ drag_points
        for row, axis in enumerate(axes, size):
            system[:, :size, row] = -self.drive_shape(axis)
            system[:, row, :size] = self.at_tip[:, axis]
        known = np.zeros((*system.shape[:2], 1), complex)
        known[:, size:, 0] = tip
        answer = _solve(system, known)[:, :, 0]
        return answer[:, :size], answer[:, size:]

    def _at_fixtures(self, coordinates: Phasors, omega: Floats) -> tuple[Phasors, Phasors]:
        travel = np.matvec(self.at_fixture, coordinates).reshape(self.inertia.shape)
        return travel, (omega[:, None, None] ** 2 * self.inertia - self.batch.spring) * travel

    def _moments(
        self, coordinates: Phasors, omega: Floats, load: Phasors, damper: Floats | None
    ) -> Floats:
        """Moment amplitudes (layout, moment axis, station) [N m], by force summation.

            M(s) = |integral of (omega^2 m - i omega d) y (x - s) dx + sum of load_j (x_j - s)|

        over all that is outboard of s. `load` is (layout, fixture, rig axis) [N]. This converges
        faster with the number of shapes than the curvature does.
        """
        reduced, acceleration = self.reduced, coordinates * omega[:, None] ** 2
        if len(self._own_moment) == 1:
            spread = acceleration @ self._own_moment[0]
        else:
            spread = (acceleration[:, None] @ self._own_moment)[:, 0]
        if damper is not None:
            spread -= 1j * (damper * (coordinates @ reduced.drag_points.T)) @ reduced.lever
        moment = spread.reshape(omega.size, 2, -1) + load.swapaxes(1, 2) @ self._arms
        if reduced.turn[:, 0, 1].any():
            moment = (reduced.turn.transpose(1, 2, 0) * moment[:, None]).sum(axis=2)
        return np.asarray(np.abs(moment))

    def _powers(self, coordinates: Phasors, omega: Floats) -> tuple[Floats, Floats]:
        """Mean power (layout,) [W] dissipated by the structure and by the air.

        They are omega sum(zeta |q|^2), and omega^3 / 2 sum(4 / (3 pi) rho Cd A Y^3).
        """
        amplitude = np.abs(coordinates @ self.reduced.drag_points.T)
        structure = omega / 2 * (np.abs(coordinates) ** 2 @ self.reduced.loss)
        return structure, omega**3 / 2 * np.vecdot(self.drag, amplitude * amplitude * amplitude)


def _scale(moment: Floats, required: Floats, given: Floats, least: Floats | float) -> Floats:
    if given.all():
        return given
    reaching = np.maximum((required / np.maximum(moment, 1e-30)).max(axis=1), least)
    return np.where(given > 0, given, reaching)


def _solve(matrices: Phasors, known: Phasors) -> Phasors:
    try:
        return np.linalg.solve(matrices, known)
    except np.linalg.LinAlgError as error:
        raise SolveError("the exciters cannot move the tip from their positions") from error
