"""The linearised blade's response to harmonic wind, and to its own rotation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats
from solver.response.single_blade.linear import Linearised
from solver.response.single_blade.model import BladeModel

Complexes = NDArray[np.complex128]


@dataclass(frozen=True)
class LinearResponse:
    """Moments and deflections from the terms (the wind's amplitudes, q, q', q'').

    `outputs` is (moment or deflection, direction, station, term). `forcing` is the modal force of
    each shape of the wind.
    """

    system: Floats
    forcing: Floats
    outputs: Floats

    def gains(self, rows: Floats, frequency: Floats) -> Complexes:
        """The transfer functions (frequency, row, shape) of some `rows` (row, term) of `outputs`.

            G = c_wind + (c₀ + i ω c₁ - ω² c₂) H P

        c are the parts of a row, H is the `receptance` and P the `forcing`. `frequency` is in Hz.
        """
        count = self.forcing.shape[1]
        by_order = rows[:, count:].reshape(len(rows), 3, -1)
        by_q = np.tensordot(_derivatives(frequency), by_order, (1, 1))
        gains = np.tensordot(by_q @ receptance(self.system, frequency), self.forcing, 1)
        return np.asarray(gains + rows[:, :count])

    def covariances(self, frequency: Floats, wind: Floats, weights: Floats) -> Floats:
        """(weighting, term, term): the terms' covariance, for each row of `weights` by frequency.

        `wind` is (frequency, shape, shape), the covariance S of each harmonic of the amplitudes,
        and `frequency` is in Hz. With H the `receptance` and P the `forcing`, cov(q) is the
        weighted sum of Re(H P S Pᵀ Hᴴ). Each time derivative adds a factor i ω.
        """
        modes = receptance(self.system, frequency)
        forces = self.forcing @ wind
        q_with_wind = modes @ forces
        q_with_q = modes @ (forces @ self.forcing.T) @ modes.conj().mT
        orders = weights[:, None] * _derivatives(frequency).T
        mixed = np.tensordot(orders, q_with_wind, 1).real.reshape(len(weights), -1, wind.shape[-1])
        pairs = orders[:, :, None] * _derivatives(frequency).T.conj()
        motion = np.tensordot(pairs, q_with_q, 1).real.swapaxes(2, 3)
        motion = motion.reshape(*mixed.shape[:2], -1)
        return np.block([[np.tensordot(weights, wind, 1), mixed.mT], [mixed, motion]])


def _derivatives(frequency: Floats) -> Complexes:
    """(frequency, 3): the factors that turn a harmonic of q into q, q' and q''."""
    return np.asarray((2j * math.pi * frequency[:, None]) ** np.arange(3))


def receptance(system: Floats, frequency: Floats) -> Complexes:
    """H = (K - ω² I + i ω C)⁻¹, (frequency, mode, mode) in s², at `frequency` in Hz.

    `system` is the state matrix [[0, I], [-K, -C]], which includes the aerodynamic coupling.
    """
    count = len(system) // 2
    rate = 2j * math.pi * frequency[:, None, None]
    dynamic = rate**2 * np.eye(count) - rate * system[count:, count:] - system[count:, :count]
    return np.linalg.inv(dynamic).astype(complex)


def linear_response(
    model: BladeModel, linear: Linearised, shapes: Floats, stations: Floats
) -> LinearResponse:
    """`shapes` of the wind are (direction, node, shape)."""
    force = np.einsum("dnw,wns->dns", linear.by_wind, shapes)
    direct = model.structure.section_moments(stations).force @ force
    wind_terms = np.stack([direct, np.zeros_like(direct)])
    return LinearResponse(
        system=linear.system,
        forcing=np.tensordot(model.structure.forcing, force, 2),
        outputs=np.concatenate([wind_terms, _motion_terms(model, linear, stations)], axis=-1),
    )


def periodic_response(model: BladeModel, linear: Linearised, stations: Floats) -> Floats:
    """The mean (moment or deflection, direction, station, azimuth), in N m and m.

    Harmonic k of q is H(k Ω) times that of the residual modal force at the mean deflection.
    """
    structure, sectors = model.structure, linear.azimuth.size
    harmonics = np.arange(sectors // 2 + 1)
    frequency = harmonics * model.rotor_speed / (2 * math.pi)
    unbalanced = np.fft.rfft(linear.acceleration, axis=0)[..., None]
    amplitude = (receptance(linear.system, frequency) @ unbalanced)[..., 0]
    lines = (_derivatives(frequency)[..., None] * amplitude[:, None]).reshape(len(amplitude), -1)
    motion = np.fft.irfft(lines, sectors, axis=0)
    q = np.tile(linear.q, (sectors, 1))
    gravity = model.gravity(linear.azimuth)
    moment = structure.section_moments(stations).history(linear.force, gravity, q, 0 * q)
    held = np.stack([moment, structure.deflections(stations) @ q.T])
    return np.asarray(held + _motion_terms(model, linear, stations) @ motion.T)


def _motion_terms(model: BladeModel, linear: Linearised, stations: Floats) -> Floats:
    """(moment or deflection, direction, station, q and q' and q'')."""
    moments, count = model.structure.section_moments(stations), linear.q.size
    terms = np.zeros((2, 2, stations.size, 3 * count))
    terms[0, ..., : 2 * count] = moments.force @ linear.by_state
    spanwise_gravity = model.gravity(linear.azimuth)[:, 2].mean()
    terms[0, ..., :count] += moments.deflection + spanwise_gravity * moments.sag
    terms[0, ..., 2 * count :] = moments.acceleration
    terms[1, ..., :count] = model.structure.deflections(stations)
    return terms
