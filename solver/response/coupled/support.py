"""The support structure: the platform's six degrees of freedom and four tower shape functions.

The order is surge, sway, heave, roll, pitch and yaw about the origin, then the tower's two
fore-aft and two side-to-side shapes. Motions are small.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.units import GRAVITY
from solver.response.coupled.state_record import PLATFORM, SUPPORT
from solver.response.turbine import Nacelle, Tower

FORE_AFT, SIDE = slice(6, 8), slice(8, 10)
_POWERS = np.arange(2, 9)
_STRIPS = 200


@dataclass(frozen=True, eq=False)
class TowerShapes:
    """`coefficients` of the powers of the height's share are (fore-aft or side, power, shape)."""

    base: float
    top: float
    coefficients: Floats

    def at(self, heights: Floats, order: int = 0) -> Floats:
        """A derivative of the shapes: (fore-aft or side, height, shape)."""
        length = self.top - self.base
        share = np.clip((heights - self.base) / length, 0, 1)[:, None]
        factor = np.prod(_POWERS - np.arange(order)[:, None], axis=0) / length**order
        return np.asarray(factor * share ** (_POWERS - order) @ self.coefficients)

    def motion(self, heights: Floats) -> Floats:
        """(height, 6, freedom): how points on the tower's axis move and turn."""
        motion = np.zeros((heights.size, 6, SUPPORT))
        motion[:, :, :PLATFORM] = np.eye(PLATFORM)
        motion[:, 0, 4], motion[:, 1, 3] = heights, -heights
        (motion[:, 0, FORE_AFT], motion[:, 1, SIDE]), slope = self.at(heights), self.at(heights, 1)
        motion[:, 4, FORE_AFT], motion[:, 3, SIDE] = slope[0], -slope[1]
        return motion

    def top_motion(self, point: Floats) -> Floats:
        """(6, freedom) for a point of the nacelle or the hub."""
        motion = self.motion(np.array([self.top]))[0]
        motion[:3] += np.cross(motion[3:], point - (0.0, 0.0, self.top), axis=0)
        return np.asarray(motion)


@dataclass(frozen=True, eq=False)
class Support:
    """Matrices (10, 10) and the weight (10,) over the ten degrees of freedom, in SI units.

    `mass` and `weight` exclude the blades. `stiffness` includes the gravity softening of all
    masses, the blades among them.
    """

    shapes: TowerShapes
    mass: Floats
    damping: Floats
    stiffness: Floats
    weight: Floats
    nacelle_motion: Floats


def build_support(
    tower: Tower | None, nacelle: Nacelle, apex: Floats, blade_mass: float
) -> Support:
    """The support's matrices by the assumed-modes method (docs/theory/turbine.md, "Structure").

        m_ij = ∫ ρ φ_i φ_j dz + the nacelle and the hub, at their offsets
        k_ij = ∫ EI φ_i'' φ_j'' dz - g ∫ (top mass + mass above) φ_i' φ_j' dz

    `apex` (3,) is in m, and `blade_mass` (kg) is that of all the blades.
    """
    top = float(apex[2] if tower is None else tower.height[-1])
    centre = np.array([nacelle.centre_downwind, 0.0, top + nacelle.centre_up])
    carried = np.array([nacelle.mass, nacelle.hub_mass, blade_mass])
    if tower is None:
        shapes = TowerShapes(0.0, top, np.zeros((2, _POWERS.size, 2)))
        heights, masses = np.empty(0), np.empty(0)
    else:
        offsets = np.stack([centre, apex, apex]) - (0.0, 0.0, top)
        shapes = _tower_shapes(tower, carried, offsets)
        heights, masses, _ = _strips(tower)
    on_top = [shapes.top_motion(point) for point in (centre, apex, apex)]
    motion = np.concatenate([shapes.motion(heights), on_top])[:, :3]
    every = np.append(masses, carried)
    mass = np.einsum("p,pki,pkj->ij", every[:-1], motion[:-1], motion[:-1])
    mass[5, 5] += max(nacelle.yaw_inertia - nacelle.mass * nacelle.centre_downwind**2, 0.0)
    stiffness = _overturning(every, np.append(heights, [centre[2], apex[2], apex[2]]), motion)
    damping = np.zeros((SUPPORT, SUPPORT))
    if tower is not None:
        raised = float(carried @ offsets[:, 2])
        for block, parts in zip(
            (FORE_AFT, SIDE), _bending(tower, shapes, carried.sum(), raised), strict=True
        ):
            bare, elastic, softening = parts
            stiffness[block, block] = elastic - softening
            damping[block, block] = np.diag(2 * tower.damping * np.sqrt(np.diag(bare * elastic)))
    weight = -GRAVITY * every[:-1] @ motion[:-1, 2]
    return Support(shapes, mass, damping, stiffness, weight, on_top[0][:3])


def _overturning(masses: Floats, heights: Floats, motion: Floats) -> Floats:
    """The gravity stiffness (10, 10) of masses on a platform that rolls and pitches."""
    stiffness = np.zeros((SUPPORT, SUPPORT))
    stiffness[3, PLATFORM:] = GRAVITY * masses @ motion[:, 1, PLATFORM:]
    stiffness[4, PLATFORM:] = -GRAVITY * masses @ motion[:, 0, PLATFORM:]
    stiffness += stiffness.T.copy()
    stiffness[3, 3] = stiffness[4, 4] = -GRAVITY * masses @ heights
    return stiffness


def _strips(tower: Tower) -> tuple[Floats, Floats, Floats]:
    """Each strip's mid height, mass and length. No strip straddles a row of the table."""
    edges = np.union1d(tower.height, np.linspace(tower.height[0], tower.height[-1], _STRIPS + 1))
    heights, lengths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    return heights, lengths * np.interp(heights, tower.height, tower.mass), lengths


def _bending(tower: Tower, shapes: TowerShapes, top_mass: float, raised: float) -> Floats:
    """(fore-aft or side, 3, shape, shape): the bare tower's mass, its stiffness, and the softening
    by gravity. `raised` is the top mass times its height above the tower's top."""
    heights, masses, lengths = _strips(tower)
    columns = (tower.fore_aft_stiffness, tower.side_stiffness)
    rigidity = np.stack([np.interp(heights, tower.height, column) for column in columns])
    above = top_mass + np.cumsum(masses[::-1])[::-1] - masses / 2

    def integral(weights: Floats, at: Floats, order: int) -> Floats:
        values = shapes.at(at, order)
        return np.asarray((weights[..., None] * values).transpose(0, 2, 1) @ values)

    softening = integral(above * lengths, heights, 1)
    softening += integral(np.array([raised]), tower.height[-1:], 1)
    parts = integral(masses, heights, 0), integral(rigidity * lengths, heights, 2)
    return np.stack([*parts, GRAVITY * softening], axis=1)


def _tower_shapes(tower: Tower, carried: Floats, offsets: Floats) -> TowerShapes:
    """The two lowest modes each way of the tower with its top masses (Rayleigh-Ritz method).

    It solves M c = K c / ω² for the coefficients c of the powers 2 to 8 of the relative height.
    `carried` (3,) are the masses in kg, and `offsets` (3, 3) their positions from the top in m.
    """
    base, top = float(tower.height[0]), float(tower.height[-1])
    powers = TowerShapes(base, top, np.stack([np.eye(_POWERS.size)] * 2))
    value, slope = (powers.at(np.array([top]), order)[0, 0] for order in (0, 1))
    level = value + offsets[:, 2:] * slope
    on_top = np.einsum("p,pi,pj->ij", carried, level, level)
    pitching_inertia = carried @ offsets[:, 0] ** 2 * np.outer(slope, slope)
    matrices = _bending(tower, powers, carried.sum(), float(carried @ offsets[:, 2]))
    along, coefficients = powers.at(np.linspace(base, top, 11))[0], []
    for (bare, elastic, softening), extra in zip(
        matrices, (on_top + pitching_inertia, on_top), strict=True
    ):
        try:
            lowest = eigh(bare + extra, elastic - softening)[1][:, :-3:-1]
        except np.linalg.LinAlgError as error:
            raise SolveError(
                "the tower buckles under the weight that it carries: check the stiffness units"
            ) from error
        coefficients.append(lowest / np.abs(along @ lowest).max(axis=0))
    return TowerShapes(base, top, np.stack(coefficients))
