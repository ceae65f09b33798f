"""The rod's steady response to harmonic forces, by harmonic balance (docs/theory/beam.md).

A quantity is the real part of the sum of its complex harmonics times exp(i h w t). The tip's
motion is prescribed and the drive forces are unknowns, which is well conditioned at resonance.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.blade.exact.fixed_point import fixed_point
from solver.blade.exact.sagged_rod import SaggedRod
from solver.blade.exact.state import RodState
from solver.blade.exact.static import unknown_scale
from solver.core.arrays import Floats
from solver.core.errors import SolveError

Phasors = NDArray[Any]

_MOST_ITERATIONS = 120
_MOST_STEPS = 10
_LARGEST_TIP = 0.6
"""Of the length. No blade survives it, and a few harmonics could not describe it."""


class Drive(NamedTuple):
    """Forces of one unknown amplitude, which sets the tip's motion along `direction`.

    `forces` (attachment, 3) keep their directions. `mode` is a first guess of the motion, in the
    sagged rod's shapes. A drive with no forces is spread like the inertia load of that mode.
    """

    harmonic: int
    direction: Floats
    forces: Floats
    mode: Floats


class Cycle(NamedTuple):
    """One period of the response. The complex `tip` [m] and `force` are (drive,)."""

    state: RodState
    deformation: Phasors  # harmonic, joint, 6
    tip: Phasors
    force: Phasors
    power: Floats  # drive: the mean power into the blade


def harmonics_of(samples: Floats) -> Phasors:
    """The complex amplitudes of equally spaced `samples` of a period; the mean comes first."""
    found = np.fft.rfft(samples, axis=0) * (2 / len(samples))
    found[0] /= 2
    return found


def sampled(harmonics: Phasors, instants: int = 192) -> Floats:
    """The values at equally spaced instants of a period."""
    turn = np.outer(np.arange(instants) / instants, 2 * np.pi * np.arange(len(harmonics)))
    flat = harmonics.reshape(len(harmonics), harmonics[0].size)
    samples = np.cos(turn) @ flat.real - np.sin(turn) @ flat.imag
    return np.asarray(samples.reshape(instants, *harmonics.shape[1:]))


def half_range(harmonics: Phasors) -> Floats:
    """Half the difference between the largest and the least value in a period."""
    return np.asarray(np.ptp(sampled(harmonics), axis=0) / 2)


class HarmonicBalance:
    """The response at the fundamental `omega` [rad/s], up to a number of `harmonics`."""

    def __init__(
        self, sagged: SaggedRod, omega: float, drives: Sequence[Drive], harmonics: int
    ) -> None:
        self.sagged, self.omega, self.drives = sagged, omega, drives
        count, self._orders = 3 * harmonics + 1 + harmonics % 2, np.arange(harmonics + 1)
        self._waves = np.exp(2j * np.pi * np.outer(np.arange(count) / count, self._orders))
        spectrum = harmonics_of(np.eye(count))
        self._analysis = spectrum[: harmonics + 1]
        rates = 1j * omega * np.arange(len(spectrum))[:, None] * spectrum
        self._derivative = np.fft.irfft(rates, count, axis=0) * count / 2
        self._driven = np.array([drive.harmonic for drive in drives])
        self._directions = np.array([drive.direction for drive in drives])
        self._patterns = [sagged.drive_pattern(drive.forces, drive.mode) for drive in drives]
        self._loads = np.array([pattern.modal for pattern in self._patterns])
        self._at_tip = self._directions @ sagged.at_tip
        self._force_scale = 0.1 * sagged.rod.edges[-1] / np.abs(self._loads @ self._at_tip.T).max(1)
        self._scale = np.tile(unknown_scale(sagged.rod), sagged.rod.size)
        # Damping is viscous, in proportion to stiffness, and has the blade's ratios at the drives.
        blade = sagged.rod.axis.blade
        own = {"flap": 2 * blade.flap_damping, "edge": 2 * blade.edge_damping / self._driven.max()}
        self._other_loss = (own["flap"] + own["edge"]) / 2
        self._loss = np.array([own.get(kind, self._other_loss) for kind in sagged.kinds])

    def solve(self, tip: Phasors, near: Cycle | None = None, tolerance: float = 1e-7) -> Cycle:
        """For the complex `tip` amplitudes [m]; in steps of amplitude, if one is not enough."""
        done, stride = 0.0, 1.0
        first = 0 * tip if near is None else near.tip
        possible = np.abs(tip).max() < _LARGEST_TIP * self.sagged.rod.edges[-1]
        for _ in range(_MOST_STEPS * int(possible)):
            share = min(done + stride, 1.0)
            if (found := self._attempt(first + share * (tip - first), near, tolerance)) is None:
                stride /= 2
            elif share == 1:
                return found
            else:
                near, done = found, share
        raise SolveError(
            f"the exact beam has no steady motion at a tip amplitude of {np.abs(tip).max():.3g} m: "
            "check the amplitude or the targets, the blade's stiffness and its damping"
        )

    def structural_power(self, cycle: Cycle) -> Floats:
        """(harmonic,): the mean power [W] that the blade's own damping takes."""
        deformation = cycle.deformation.reshape(self._orders.size, -1)
        loads = self._analysis @ cycle.state.joint_loads().reshape(len(self._waves), -1)
        work = np.vecdot(loads, self._lagging(deformation)).real
        return np.asarray(self._orders * self.omega / 2 * work)

    def _attempt(self, tip: Phasors, near: Cycle | None, tolerance: float) -> Cycle | None:
        deformation, force = self._guess(tip, near)
        inverses = self._inverses(deformation)

        def step(x: Floats) -> Floats:
            return self._packed(*self._correction(*self._unpacked(x), tip, inverses))

        x = fixed_point(step, self._packed(deformation, force), tolerance, _MOST_ITERATIONS)
        if x is None:
            return None
        deformation, force = self._unpacked(x)
        state = self._state(deformation, force)
        travel = [
            self._analysis[h] @ p.travel(state)
            for h, p in zip(self._driven, self._patterns, strict=True)
        ]
        power = self._driven * self.omega / 2 * (force * np.conj(travel)).imag
        return Cycle(state, deformation.reshape(len(deformation), -1, 6), tip, force, power)

    def _lagging(self, deformation: Phasors) -> Phasors:
        """Each harmonic's damping load, as the deformation that it would cause, over i."""
        result, sagged = self._other_loss * deformation, self.sagged
        if (extra := self._loss - self._other_loss).any():
            result += (deformation @ sagged.loads.T * extra) @ sagged.shapes
        return np.asarray(self._orders[:, None] * result)

    def _guess(self, tip: Phasors, near: Cycle | None) -> tuple[Phasors, Phasors]:
        if near is None:
            deformation = np.zeros((self._orders.size, self._scale.size), complex)
            deformation[0], more, force = self.sagged.rest.deformation.ravel(), tip, 0j * tip
        else:
            deformation = near.deformation.reshape(self._orders.size, -1).copy()
            more, force = tip - near.tip, near.force * tip / near.tip
        for drive, size, at_tip in zip(self.drives, more, self._at_tip, strict=True):
            deformation[drive.harmonic] += (
                size / (at_tip @ drive.mode) * (drive.mode @ self.sagged.shapes)
            )
        return deformation, force

    def _packed(self, deformation: Phasors, force: Phasors) -> Floats:
        parts = (deformation / self._scale).ravel(), force / self._force_scale
        return np.concatenate(parts).view(float)

    def _unpacked(self, x: Floats) -> tuple[Phasors, Phasors]:
        values, count = x.view(complex), len(self.drives)
        deformation = values[:-count].reshape(self._orders.size, -1) * self._scale
        return deformation, values[-count:] * self._force_scale

    def _state(self, deformation: Phasors, force: Phasors) -> RodState:
        samples = (self._waves @ deformation).real.reshape(len(self._waves), -1, 6)
        state = self.sagged.moving(samples, self._derivative)
        for pattern, size in zip(
            self._patterns, (self._waves[:, self._driven] * force).real.T, strict=True
        ):
            pattern.apply(state, size)
        return state

    def _inverses(self, deformation: Phasors) -> Phasors:
        """(harmonic, n, n): of the linear equations in the shapes, bordered by the drives."""
        sagged, size = self.sagged, len(self.sagged.shapes)
        omega = self.omega * self._orders[:, None]
        velocity = (self._waves @ (1j * omega * deformation @ sagged.loads.T)).real
        damping = np.diag(self._loss + 1e-4) + self.omega * sagged.drag_damping(velocity)
        system = np.tile(np.eye(size + len(self.drives), dtype=complex), (len(omega), 1, 1))
        system[:, :size, :size] = sagged.stiffness - omega[:, :, None] ** 2 * sagged.mass
        system[:, :size, :size] += 1j * self._orders[:, None, None] * damping
        for row, (h, load, at_tip) in enumerate(
            zip(self._driven, self._loads, self._at_tip, strict=True), size
        ):
            system[h, :size, row], system[h, row, :size], system[h, row, row] = -load, at_tip, 0
        try:
            return np.linalg.inv(system)
        except np.linalg.LinAlgError as error:
            raise SolveError("the exciters cannot move the tip from their positions") from error

    def _correction(
        self, deformation: Phasors, force: Phasors, tip: Phasors, inverses: Phasors
    ) -> tuple[Phasors, Phasors]:
        """Newton's step within the shapes, on their linear model; the static answer beyond them."""
        sagged, size, each = self.sagged, len(self.sagged.shapes), np.arange(len(self.drives))
        state = self._state(deformation, force)
        misfit: Phasors = self._analysis @ state.elastic_deformation().reshape(len(self._waves), -1)
        misfit = misfit - deformation - 1j * self._lagging(deformation)
        known = np.zeros(inverses.shape[:2], complex)
        known[:, :size] = misfit @ sagged.loads.T
        reached = self._analysis[self._driven] @ sagged.tip.places(state.poses)[:, 0]
        known[self._driven, size + each] = tip - (reached * self._directions).sum(axis=1)
        answer = np.matvec(inverses, known)
        misfit += (answer - known)[:, :size] @ sagged.shapes
        return misfit, answer[self._driven, size + each]
