"""The blade's mean deflection, its equations linearised about it, and their stability."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.response.results import ModeDamping
from solver.response.single_blade.model import BladeModel
from solver.response.single_blade.motion import evaluate

SECTORS = 16

_MIN_GUST = 0.005
"""As a share of the mean wind: slopes are taken over at least this range."""

_NOTABLE_DAMPING = 5e-4


@dataclass(frozen=True)
class Linearised:
    """Averages over a revolution and over Gaussian gusts. A state is q followed by q'.

    `force` is (azimuth, direction, node) at the mean deflection `q`, and `acceleration` is what is
    left unbalanced there. `by_wind` is (force direction, node, wind direction), and `by_state` is
    (direction, node, state). `system` gives the state's rate from the state. `nonlinear` is the
    share of the root moment's variance in the gusts that the slopes do not explain.
    """

    azimuth: Floats
    q: Floats
    force: Floats
    acceleration: Floats
    by_wind: Floats
    by_state: Floats
    system: Floats
    nonlinear: float


class _Cases(NamedTuple):
    """Each gust at each azimuth, with weights that add up to 1."""

    wind: Floats
    gravity: Floats
    weights: Floats

    @classmethod
    def of(cls, model: BladeModel, azimuth: Floats, gusts: Floats, weights: Floats) -> "_Cases":
        wind = model.mean_wind(azimuth)[:, None] + gusts[:, None]
        return cls(
            np.ascontiguousarray(wind.reshape(-1, *wind.shape[2:])),
            np.repeat(model.gravity(azimuth), weights.size, axis=0),
            np.tile(weights, azimuth.size) / azimuth.size,
        )

    def evaluate(self, model: BladeModel, state: Floats) -> tuple[Floats, Floats]:
        states = np.tile(state.reshape(2, -1), (self.weights.size, 1, 1))
        return evaluate(model.arrays, self.wind, self.gravity, states)


def static_deflection(model: BladeModel, wind: Floats, gravity: Floats, weights: Floats) -> Floats:
    """The q (mode,) at which the weighted mean of the cases' modal forces is in equilibrium.

    It iterates q += 0.8 mean(q'') / ω². `wind` is (case, node, 3) in m/s, `gravity` is (case, 3) in
    m/s², and the `weights` (case,) add up to 1.
    """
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
        "the blade has no static equilibrium in this wind: it is too flexible for the load. "
        "Check the stiffness columns and their units, the wind and the rotor speed"
    )


def linearise(model: BladeModel, *, gusty: bool) -> Linearised:
    """Linearise the equations about the mean deflection, averaged over a revolution.

    The slope of a force f in the wind is E[f z] / σ, for a gust σ z with z standard normal
    (statistical linearisation). With `gusty`, σ is that of the turbulence, which smooths the
    corners of a polar; it is never below 0.5 % of the mean wind. Slopes in the state are central
    differences. See docs/theory/loads.md, "Damping and instability".
    """
    azimuth = model.turn(SECTORS)
    normals, weights = _gauss_points(9 if gusty else 3)
    least = _MIN_GUST * model.atmosphere.wind.speed
    deviation = np.maximum(gusty * _gust_deviation(model), least)
    gusts = np.pad(normals * deviation, ((0, 0), (0, 1)))
    cases, sparse = (
        _Cases.of(model, azimuth, gusts, weights),
        _Cases.of(model, azimuth[::4], gusts, weights),
    )
    q = static_deflection(model, *sparse)
    state = np.append(q, np.zeros_like(q))
    by_state, rows = _state_slopes(model, sparse, state, float(deviation.min()))
    force, acceleration = cases.evaluate(model, state)
    force = force.reshape(azimuth.size, weights.size, 2, -1)
    regression = weights[:, None] * normals
    moment = np.trapezoid(force * model.sections.position, model.sections.position)
    variance = (weights @ (moment - (weights @ moment)[:, None]) ** 2).mean(axis=0).sum()
    explained = ((regression.T @ moment.mean(axis=0)) ** 2).sum()
    return Linearised(
        azimuth=azimuth,
        q=q,
        force=np.einsum("g,agdn->adn", weights, force),
        acceleration=weights @ acceleration.reshape(azimuth.size, weights.size, -1),
        by_wind=np.einsum("gw,gdn->dnw", regression / deviation, force.mean(axis=0)),
        by_state=by_state,
        system=np.vstack([np.eye(q.size, 2 * q.size, q.size), rows]),
        nonlinear=float(1 - explained / variance) if variance else 0.0,
    )


def mode_damping(model: BladeModel, linear: Linearised) -> tuple[ModeDamping, ...]:
    """Each mode's frequency |λ| / 2π (Hz) and damping ratio -Re λ / |λ|.

    Participation factors assign two eigenvalues of `linear.system` to each mode, and λ is the less
    damped one. For an overdamped pair, |λ| is √(λ₁ λ₂) and Re λ is their mean.
    """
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
                f"Instability: {fact}, and it outweighs the structural damping. The vibration is "
                "self-excited, and its amplitude is not reliable. Change the pitch or the yaw."
            )
        elif mode.aerodynamic_damping < -_NOTABLE_DAMPING:
            warnings.append(
                f"Near instability: {fact}. With the structural damping, the total is only "
                f"{100 * mode.damping:.2g} %."
            )
    return tuple(warnings)


def _gauss_points(side: int) -> tuple[Floats, Floats]:
    """Pairs of standard normals with their weights. Equal spacing suits a polar's corners best."""
    line = np.linspace(-1, 1, side) * 1.07 * math.sqrt(side)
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


def _state_slopes(
    model: BladeModel, cases: _Cases, state: Floats, speed: float
) -> tuple[Floats, Floats]:
    """Of the mean forces and accelerations, over steps that move a section at half `speed`."""
    motion = np.abs(model.arrays.motion)
    slopes, deflections = motion[..., 2:].max(axis=(0, 2)), motion[..., :2].max(axis=(0, 2))
    forces, accelerations = [], []
    for change in np.diag(np.append(0.01 / slopes, 0.5 * speed / deflections)):
        ahead, behind = cases.evaluate(model, state + change), cases.evaluate(model, state - change)
        weights = cases.weights / (2 * change.sum())
        forces.append(np.tensordot(weights, ahead[0] - behind[0], 1))
        accelerations.append(weights @ (ahead[1] - behind[1]))
    return np.stack(forces, axis=-1), np.column_stack(accelerations)
