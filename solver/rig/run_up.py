"""The loaded blade away from steady resonance: the run-up in time, and the frequency sweep."""

from typing import NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.jit import kernel
from solver.core.progress import Progress
from solver.rig.mechanics.reduced_blade import AXIS
from solver.rig.mechanics.resonance import LoadedBlade, Phasors
from solver.rig.results import DynamicResponse, RunUp
from solver.rig.solution import SolvedLayout

_STEPS = 48
_HIGHEST = 8.0
"""Modes up to this multiple of the test's frequency are kept; each gets six steps a cycle."""

_LEAST_DAMPING = 1e-9
_MOST_CYCLES = 600
_SWEEP_POINTS = 301


class _Modal(NamedTuple):
    """Modes of unit mass. The drive is the load on each at the test's frequency, `omega`."""

    omega: float
    squares: Floats
    loss: Floats
    drag_points: Floats
    drag: Floats
    tip: Floats
    steady_drive: Floats
    inertial_drive: Floats

    def drive(self, omega: Floats) -> Floats:
        """A set eccentric moment or stroke gives a force that grows as frequency squared."""
        return self.steady_drive + (omega[..., None] / self.omega) ** 2 * self.inertial_drive


def dynamics(solved: SolvedLayout, direction: Direction, progress: Progress) -> DynamicResponse:
    """With this direction's exciters set as for the steady test, and any others at rest."""
    motion = solved.response.motions[AXIS[direction]]
    if not abs(motion.force[0]):
        raise InputError(f"a run-up needs an exciter that drives {direction}, and damping")
    modal = _modal(solved, AXIS[direction])
    power = motion.structural_power[0] + motion.air_power[0]
    damping = power / (modal.omega**3 * motion.modal_mass[0])
    if not damping > _LEAST_DAMPING:
        raise InputError(f"a run-up needs damping: without it the {direction} motion never settles")
    cycles = round(np.clip(0.9 / damping, 30, _MOST_CYCLES))
    off = solved.discretised.problem.rig.off_resonance
    run_ups = []
    for index, share in enumerate((1 - off, 1.0, 1 + off)):
        progress.report(index / 4, "Simulating the run-up")
        run_ups.append(_run_up(modal, share * modal.omega, round(cycles * share)))
    width, reach = max(damping, 1e-4), max(0.2, 1.25 * off)
    spread = np.linspace(-1, 1, _SWEEP_POINTS) * np.arcsinh(reach / width)
    omega = modal.omega * (1 + width * np.sinh(spread))
    response = _sweep(modal, omega, progress)
    amplitude, frequency = np.abs(response), omega / (2 * np.pi)
    risen = np.flatnonzero(np.abs(run_ups[1].tip) >= 0.95 * amplitude[_SWEEP_POINTS // 2])
    return DynamicResponse(
        direction=direction,
        tip_amplitude=amplitude[_SWEEP_POINTS // 2],
        rise_time=run_ups[1].time[risen[0]] if risen.size else None,
        bandwidth=_bandwidth(frequency, amplitude),
        run_ups=tuple(run_ups),
        sweep_frequency=frequency,
        sweep_amplitude=amplitude,
        sweep_lag=(np.pi / 2 - np.angle(response)) % (2 * np.pi) - np.pi / 2,
    )


def scaled_to(found: DynamicResponse, linear: SolvedLayout, exact: SolvedLayout) -> DynamicResponse:
    """The `linear` model's response, at the `exact` beam's frequency and amplitude."""
    ours, theirs = (each.response.motions[AXIS[found.direction]] for each in (linear, exact))
    faster, larger = theirs.omega[0] / ours.omega[0], theirs.tip[0] / ours.tip[0]
    return found.replace(
        tip_amplitude=found.tip_amplitude * larger,
        rise_time=found.rise_time and found.rise_time / faster,
        bandwidth=found.bandwidth and found.bandwidth * faster,
        run_ups=tuple(
            RunUp(frequency=each.frequency * faster, time=each.time / faster, tip=each.tip * larger)
            for each in found.run_ups
        ),
        sweep_frequency=found.sweep_frequency * faster,
        sweep_amplitude=found.sweep_amplitude * larger,
    )


def _modal(solved: SolvedLayout, axis: int) -> _Modal:
    discretised, arrays, response = solved[:3]
    reduced, motion = discretised.reduced, response.motions[axis]
    loaded, omega = LoadedBlade(reduced, response.batch), float(motion.omega[0])
    root = np.linalg.inv(np.linalg.cholesky(loaded.stiffness[0]))
    inverse_squares, vectors = np.linalg.eigh(root @ loaded.mass[0] @ root.T)
    kept = inverse_squares > (_HIGHEST * omega) ** -2
    modes = root.T @ vectors[:, kept] / np.sqrt(inverse_squares[kept])
    force = abs(motion.force[0]) * arrays.share[:, axis]
    loads = force[:, None] * (loaded.at_fixture[0, axis::2] @ modes)
    rides = arrays.rides > 0
    return _Modal(
        omega,
        squares=1 / inverse_squares[kept],
        loss=reduced.loss @ modes**2 * np.sqrt(inverse_squares[kept]),
        drag_points=reduced.drag_points @ modes,
        drag=reduced.drag[0],
        tip=loaded.at_tip[0, axis] @ modes,
        steady_drive=loads[~rides].sum(axis=0),
        inertial_drive=loads[rides].sum(axis=0),
    )


def _run_up(modal: _Modal, omega: float, cycles: int) -> RunUp:
    tip = np.zeros(cycles * _STEPS + 1)
    # The equivalent damper's 4 / (3 pi) becomes the 1 / 2 of the drag law itself.
    drag, drive = 3 * np.pi / 8 * modal.drag, modal.drive(np.array(omega))
    _integrate(modal.squares, modal.loss, modal.drag_points, drag, drive, modal.tip, omega, tip)
    if not np.isfinite(tip).all():
        raise SolveError("the run-up diverged: the air drag is too high for the blade's mass")
    time = np.arange(tip.size) * 2 * np.pi / (omega * _STEPS)
    return RunUp(frequency=omega / (2 * np.pi), time=time, tip=tip)


@kernel
def _integrate(
    squares: Floats,
    loss: Floats,
    drag_points: Floats,
    drag: Floats,
    drive: Floats,
    at_tip: Floats,
    omega: float,
    tip: Floats,
) -> None:
    """Classical fourth-order Runge-Kutta from rest, in modes of unit mass (docs/theory/rig.md).

        q'' + loss q' + squares q + P^T (drag |v| v) = drive sin(omega t),    v = P q'

    `squares` [rad^2/s^2], `loss` [1/s], `drive` [N/sqrt(kg)] and `at_tip` [1/sqrt(kg)] are (mode,).
    P (drag point, mode) [1/sqrt(kg)] is the third argument; `drag` (drag point,) is rho Cd A / 2
    [kg/m]. Fills the zeroed `tip` (time step,) with the tip deflection [m].
    """
    count, step = squares.size, 2 * np.pi / (omega * _STEPS)
    state, rate, total = np.zeros((2, count)), np.zeros((2, count)), np.zeros((2, count))
    for n in range(1, tip.size):
        for stage in range(4):
            ahead = step * ((stage + 1) // 2) / 2
            force = np.sin(omega * ((n - 1) * step + ahead))
            for i in range(count):
                place, speed = state[0, i] + ahead * rate[0, i], state[1, i] + ahead * rate[1, i]
                rate[0, i] = speed
                rate[1, i] = force * drive[i] - squares[i] * place - loss[i] * speed
            for p in range(drag.size):
                speed = 0.0
                for i in range(count):
                    speed += drag_points[p, i] * rate[0, i]
                for i in range(count):
                    rate[1, i] -= drag_points[p, i] * drag[p] * abs(speed) * speed
            for i in range(count):
                for part in range(2):
                    total[part, i] += rate[part, i] * step / (3 if 0 < stage < 3 else 6)
        for i in range(count):
            state[0, i], state[1, i] = total[0, i], total[1, i]
            tip[n] += at_tip[i] * state[0, i]


def _sweep(modal: _Modal, omega: Floats, progress: Progress) -> Phasors:
    """The complex steady tip amplitude [m] at each `omega` (frequency,) [rad/s].

        (squares - omega^2 + i omega loss + i omega^2 P^T diag(drag Y) P) q = drive(omega)

    The amplitudes Y = |P q| at the drag points are iterated (equivalent linearisation).
    """
    column, count = omega[:, None], modal.squares.size
    undragged = (modal.squares - column**2 + 1j * column * modal.loss)[:, :, None] * np.eye(count)
    pairs = (modal.drag_points[:, :, None] * modal.drag_points[:, None]).reshape(-1, count**2)
    drag_amplitude = np.ones((omega.size, modal.drag.size))
    for _ in range(60):
        progress.check()
        dampers = ((column**2 * modal.drag * drag_amplitude) @ pairs).reshape(undragged.shape)
        motion = np.linalg.solve(undragged + 1j * dampers, modal.drive(omega)[:, :, None])[:, :, 0]
        before, drag_amplitude = (
            drag_amplitude,
            np.sqrt(drag_amplitude * np.abs(motion @ modal.drag_points.T)),
        )
        if np.allclose(drag_amplitude, before, rtol=1e-6):
            break
    return motion @ modal.tip


def _bandwidth(frequency: Floats, amplitude: Floats) -> float | None:
    """The width of the band in which the amplitude is within 5 % of its peak."""
    peak = int(amplitude.argmax())
    level, edges = 0.95 * amplitude[peak], []
    for side in (slice(peak, None), slice(peak, None, -1)):
        if not (below := np.flatnonzero(amplitude[side] < level)).size:
            return None
        pair = [below[0], below[0] - 1]
        edges.append(np.interp(level, amplitude[side][pair], frequency[side][pair]))
    return float(edges[0] - edges[1])
