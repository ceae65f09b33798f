"""The turbine's natural frequencies against rotor speed, from its equations of motion.

They are linearised in vacuum, and the blades' modes are put in multi-blade coordinates (Coleman),
which removes their dependence on azimuth for three blades or more.
"""

import math

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linear_sum_assignment

from solver.core.arrays import Floats
from solver.response.coupled.integration import integrate_turbine
from solver.response.coupled.model import TurbineModel, new_state
from solver.response.coupled.results import Crossing
from solver.response.coupled.run import STILL_AIR
from solver.response.coupled.state_record import MODES, PLATFORM, ROW, SPIN, SUPPORT, TurbineState

_TOWER = ("tower fore-aft 1", "tower fore-aft 2", "tower side 1", "tower side 2")
_WHIRLS = {0: "collective", 1: "backward", -1: "forward"}
_FIXED = len(_TOWER) + 1
_SHOWN_MODES = 3
_TINY_STEP = 1e-7
_PERTURBATION = 1e-4


def frequencies(model: TurbineModel, speeds: Floats) -> dict[str, Floats]:
    """Each mode's frequencies (speed,) in Hz at `speeds` in rad/s. A rigid part has no modes."""
    blade = model.blade.modes.labels
    labels = [*_TOWER, "drivetrain"] + [f"{m} {way}" for way in _WHIRLS.values() for m in blade]
    free = np.array([model.tower_bends] * len(_TOWER) + [model.shaft_twists] + [True] * 3 * MODES)
    machine = new_state(model, _TINY_STEP)
    machine[0]["gravity"] = 0.0
    found = np.array([_modes(_fixed_frame(machine, model, speed), free) for speed in speeds])
    names = [label for label, kept in zip(labels, free, strict=True) if kept]
    return {
        name: values
        for name, values in zip(names, found.T, strict=True)
        if not name.startswith(blade[_SHOWN_MODES:])
    }


def crossings(
    speeds: Floats, lines: dict[str, Floats], harmonics: tuple[int, ...]
) -> tuple[Crossing, ...]:
    """Where each line meets each multiple of the rotor speed, by rising speed."""
    found = []
    for label, frequency in lines.items():
        for harmonic in harmonics:
            gap = frequency - harmonic * speeds / (2 * math.pi)
            for i in np.flatnonzero((gap[:-1] > 0) != (gap[1:] > 0)):
                speed = speeds[i] + (speeds[i + 1] - speeds[i]) * gap[i] / (gap[i] - gap[i + 1])
                found.append(
                    Crossing(
                        label=label,
                        harmonic=harmonic,
                        rotor_speed=speed,
                        frequency=harmonic * speed / (2 * math.pi),
                    )
                )
    return tuple(sorted(found, key=lambda crossing: crossing.rotor_speed))


def _accelerations(machine: np.ndarray, state: Floats, speed: float, pitch: float) -> Floats:
    """`state` is the displacements, then their rates, then the change of rotor speed."""
    m: TurbineState = machine[0]
    blade = m["blade"][: m["blades"]]
    position, velocity = state[:-1].reshape(2, -1)
    for name, values in (("position", position), ("velocity", velocity)):
        m[name][PLATFORM:] = values[: len(_TOWER)]
    m["twist"], m["twist_rate"] = position[_FIXED - 1], velocity[_FIXED - 1]
    for name, values in (("bend", position), ("bend_rate", velocity)):
        blade[name] = values[_FIXED:].reshape(-1, MODES)
    m["half_velocity"], blade["half_bend_rate"] = m["velocity"], blade["bend_rate"]
    m["speed"], m["azimuth"], m["pitch"] = speed + state[-1], 0.0, pitch
    integrate_turbine(machine, STILL_AIR, np.zeros(0, ROW), 1)
    fixed = [*m["acceleration"][PLATFORM:SUPPORT], m["twist_acceleration"]]
    bending = blade["bend_acceleration"].ravel()
    return np.concatenate([velocity, fixed, bending, [m["acceleration"][SPIN]]])


def _fixed_frame(machine: np.ndarray, model: TurbineModel, speed: float) -> np.ndarray:
    """The state matrix in multi-blade coordinates, at the rotor `speed` Ω in rad/s.

    The rotating-frame matrix A is found by central differences. Each mode of blade b, of B, is

        q_b = Σ z_k exp(i k (Ω t + 2 π b / B))

    with k = 0 (collective), 1 (backward) and -1 (forward). With x = T z, the result is T⁺ A T -
    diag(i k Ω), where T⁺ is the pseudo-inverse.
    """
    blades, pitch = model.turbine.blades, model.turbine.fine_pitch
    size = 2 * (_FIXED + blades * MODES) + 1
    columns = [
        _accelerations(machine, nudge, speed, pitch) - _accelerations(machine, -nudge, speed, pitch)
        for nudge in _PERTURBATION * np.eye(size)
    ]
    rotating = np.transpose(columns) / (2 * _PERTURBATION)
    order = np.array(list(_WHIRLS))
    phases = np.exp(2j * math.pi * np.outer(np.arange(blades), order) / blades)
    spread = block_diag(np.eye(_FIXED), np.kron(phases, np.eye(MODES)))
    turning = np.diag(np.append(np.zeros(_FIXED), np.repeat(1j * speed * order, MODES)))
    change = block_diag(np.block([[spread, 0 * spread], [spread @ turning, spread]]), 1.0)
    drift = block_diag(turning, turning, 0.0)
    return np.asarray(np.linalg.pinv(change) @ rotating @ change - drift)


def _modes(matrix: np.ndarray, free: np.ndarray) -> Floats:
    """For each free coordinate, the frequency |λ| / 2π (Hz) of the mode that it dominates.

    The eigenvalues λ of the state `matrix` are assigned one to one by participation factors.
    """
    kept, count = np.concatenate([free, free, [True]]), int(free.sum())
    roots, vectors = np.linalg.eig(matrix[np.ix_(kept, kept)])
    part = np.abs(vectors * np.linalg.inv(vectors).T)
    rising = np.argsort(roots.imag)[-count:]
    part = (part[:count] + part[count:-1])[:, rising]
    _, chosen = linear_sum_assignment(part / part.sum(axis=0).clip(min=1e-12), maximize=True)
    return np.asarray(np.abs(roots[rising[chosen]]) / (2 * math.pi))
