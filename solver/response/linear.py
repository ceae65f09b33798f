"""The blade's mean deflection, its equations linearised about it, and their stability."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.response.model import BladeModel
from solver.response.motion import evaluate
from solver.response.results import ModeDamping

SECTORS = 16

_LEAST_GUST = 0.005
"""As a share of the mean wind: slopes are taken over at least this range."""

_NOTABLE_DAMPING = 5e-4


@dataclass(frozen=True)
class Linearised:
    """Averages over a revolution and over Gaussian gusts. A state is q followed by q'.

    `force` is (azimuth, direction, node) at the mean deflection `q`, and `acceleration` is what is
    left unbalanced there. `by_wind` is (force direction, node, wind direction), and `by_state` is
    (direction, node, state). `system` gives the state's rate from the state.
    """

    azimuth: Floats
    q: Floats
    force: Floats
    acceleration: Floats
    by_wind: Floats
    by_state: Floats
    system: Floats


def static_deflection(model: BladeModel, wind: Floats, gravity: Floats, weights: Floats) -> Floats:
    """The q at which the weighted mean of the cases' modal forces is in balance."""
    structure = model.structure
    states = np.zeros((len(wind), 2, structure.stiffness.size))
    tip = np.abs(structure.deflections(model.sections.position[-1:])).max(axis=0)[0]
    for _ in range(200):
        change = weights @ evaluate(model.arrays, wind, gravity, states)[1] / structure.stiffness
        states[:, 0] += 0.8 * change
        if not tip @ np.abs(states[0, 0]) < model.length:
            break
        if tip @ np.abs(change) < 1e-6 * model.length:
            return states[0, 0].copy()
    raise SolveError(
        "the blade finds no steady shape in this wind: it is too flexible for the load. "
        "Check the stiffness columns and their units, the wind and the rotor speed"
    )


def linearise(model: BladeModel, *, gusty: bool) -> Linearised:
    """With `gusty`, slopes are averaged over the turbulence, which rounds off a polar's corners."""
    azimuth = model.turn(SECTORS)
    normals, weights = _gauss_points()
    deviation = np.maximum(
        gusty * _gust_deviation(model), _LEAST_GUST * model.atmosphere.wind.speed
    )
    gusts = np.pad(normals * deviation, ((0, 0), (0, 1)))
    mean_wind = model.mean_wind(azimuth)
    wind = (mean_wind[:, None] + gusts[:, None]).reshape(-1, *mean_wind.shape[1:])
    gravity = np.repeat(model.gravity(azimuth), weights.size, axis=0)
    q = static_deflection(model, wind, gravity, np.tile(weights, azimuth.size) / azimuth.size)

    def at(change: Floats) -> tuple[Floats, Floats]:
        state = np.append(q, np.zeros_like(q)) + change
        states = np.tile(state.reshape(2, -1), (len(wind), 1, 1))
        force, acceleration = evaluate(model.arrays, wind, gravity, states)
        by_gust = force.reshape(azimuth.size, weights.size, 2, -1)
        return by_gust, weights @ acceleration.reshape(azimuth.size, weights.size, -1)

    force, acceleration = at(np.zeros(2 * q.size))
    by_state, rows = [], []
    for change in np.diag(_state_steps(model, float(deviation.min()))):
        ahead, behind = at(change), at(-change)
        span = 2 * change.sum()
        by_state.append(np.tensordot(weights, (ahead[0] - behind[0]).mean(axis=0), 1) / span)
        rows.append((ahead[1] - behind[1]).mean(axis=0) / span)
    regression = weights[:, None] * normals / deviation
    return Linearised(
        azimuth=azimuth,
        q=q,
        force=np.einsum("g,agdn->adn", weights, force),
        acceleration=acceleration,
        by_wind=np.einsum("gw,gdn->dnw", regression, force.mean(axis=0)),
        by_state=np.stack(by_state, axis=-1),
        system=np.vstack([np.eye(q.size, 2 * q.size, q.size), np.column_stack(rows)]),
    )


def mode_damping(model: BladeModel, linear: Linearised) -> tuple[ModeDamping, ...]:
    """Each mode with the least damped of the two roots that it shares most in."""
    structure = model.structure
    count, angular = structure.stiffness.size, np.sqrt(structure.stiffness)
    roots, vectors = np.linalg.eig(linear.system)
    shares = np.abs(vectors * np.linalg.inv(vectors).T).reshape(2, count, -1).sum(axis=0)
    _, order = linear_sum_assignment(np.repeat(shares, 2, axis=0), maximize=True)
    modes = []
    for index, pair in enumerate(roots[order].reshape(count, 2)):
        root = pair[np.argmax(pair.real)]
        product = (pair[0] * pair[1]).real
        overdamped = not pair.imag.any() and product > 0
        size = math.sqrt(product) if overdamped else abs(root)
        damping = -(pair.real.mean() if overdamped else root.real) / size
        modes.append(
            ModeDamping(
                label=structure.labels[index],
                frequency=size / (2 * math.pi),
                damping=damping,
                aerodynamic_damping=damping - structure.damping[index] / (2 * angular[index]),
            )
        )
    return tuple(modes)


def stability_warnings(modes: tuple[ModeDamping, ...]) -> tuple[str, ...]:
    warnings = []
    for mode in modes:
        fact = (
            f"the aerodynamic damping of the {mode.label} mode ({mode.frequency:.3g} Hz) is "
            f"negative in the mean wind, {100 * mode.aerodynamic_damping:.2g} % of critical"
        )
        if mode.damping < 0:
            warnings.append(
                f"Instability: {fact}, which is more than the structure can absorb. The vibration "
                "grows by itself, and its size is not reliable. Change the pitch or the yaw."
            )
        elif mode.aerodynamic_damping < -_NOTABLE_DAMPING:
            warnings.append(
                f"Near instability: {fact}. Only the structural damping holds it, leaving "
                f"{100 * mode.damping:.2g} %."
            )
    return tuple(warnings)


def _gauss_points() -> tuple[Floats, Floats]:
    """Pairs of standard normals with their weights. Even spacing copes best with corners."""
    line = np.linspace(-3.2, 3.2, 9)
    weights = np.exp(-(line**2) / 2)
    weights /= weights.sum()
    line /= math.sqrt(weights @ line**2)
    pairs = np.stack(np.meshgrid(line, line, indexing="ij"), axis=-1).reshape(-1, 2)
    products = np.outer(weights, weights).ravel()
    kept = products > 1e-4
    pairs, products = pairs[kept], products[kept] / products[kept].sum()
    return pairs / np.sqrt(products @ pairs**2), products


def _gust_deviation(model: BladeModel) -> Floats:
    """Out of plane and in plane, over a revolution."""
    shares = (model.axes(model.turn(SECTORS))[:, :2] @ model.atmosphere.rotation) ** 2
    return np.asarray(np.sqrt(shares.mean(axis=0) @ model.atmosphere.deviations**2))


def _state_steps(model: BladeModel, speed: float) -> Floats:
    """Changes of q and q' that alter the wind at a section by a fraction of `speed`."""
    motion = np.abs(model.arrays.motion)
    slope_step = 0.01 / motion[..., 2:].max(axis=(0, 2))
    return np.append(slope_step, 0.5 * speed / motion[..., :2].max(axis=(0, 2)))
