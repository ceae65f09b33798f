"""One blade of the coupled turbine model: its lowest modes, in axes that pitch with it."""

import math
from dataclasses import dataclass

import numpy as np

from solver.aero.sections import hat_functions
from solver.blade.modes import Modes, natural_modes
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.response.coupled.state_record import MODES


@dataclass(frozen=True, eq=False)
class RotorBlade:
    """Modes of unit modal mass, with a quadrature rule along the span.

    `points` (m from the root), `weights` (m) and `masses` (kg) are (point,). `damping` is each
    mode's ratio to critical. Distances are from the rotor's apex.
    """

    modes: Modes
    damping: Floats
    hub_radius: float
    rotor_speed: float
    """The speed at which the modes were computed, in rad/s."""
    points: Floats
    weights: Floats
    masses: Floats

    @property
    def distance(self) -> Floats:
        return self.hub_radius + self.points

    @property
    def mass_moments(self) -> Floats:
        """The mass, and its first and second moments about the apex."""
        return np.array([self.masses @ self.distance**power for power in range(3)])

    @property
    def edge_frequency(self) -> float:
        """In Hz; the highest mode's, if none is edgewise."""
        directions = self.modes.direction
        return float(self.modes.frequency[directions.index("edge") if "edge" in directions else -1])

    def integrals(self, cone: float) -> dict[str, Floats]:
        """The modal masses and stiffnesses, keyed by their names in the state record.

        With m the mass per metre, r the distance, φ the mode shapes (f flap, e edge), Ω₀ the speed
        of the modes, β the `cone` (rad) and T = ∫ (∫ m r ds outboard) φ_i' . φ_j' ds:

            shape_mass, shape_moment  (mode, 2)     ∫ m φ ds, ∫ m r φ ds
            flap_mass, edge_mass      (mode, mode)  ∫ m φ_if φ_jf ds, ∫ m φ_ie φ_je ds
            cross_mass                (mode, mode)  ∫ m (φ_if φ_je + φ_ie φ_jf) ds
            elastic                   (mode, mode)  diag(ω²) - Ω₀² (T - edge_mass)
            tension                   (mode, mode)  T cos² β
            weight_tension            (mode, mode)  ∫ (mass outboard) φ_i' . φ_j' ds
            modal_damping             (mode,)       2 ζ ω

        Units are SI. See docs/theory/turbine.md, "Structure".
        """
        shape, slope = self.modes.deflection(self.points), self.modes.slope(self.points)

        def stiffening(pulls: Floats) -> Floats:
            outboard = np.cumsum(pulls[::-1])[::-1] - pulls / 2
            return np.asarray(np.einsum("p,ipd,jpd->ij", self.weights * outboard, slope, slope))

        mass = np.einsum("p,ipd,jpe->deij", self.masses, shape, shape)
        tension = stiffening(self.masses * self.distance)
        turning = np.diag((2 * math.pi * self.modes.frequency) ** 2)
        return {
            "mass_moments": self.mass_moments,
            "shape_mass": np.einsum("p,mpd->md", self.masses, shape),
            "shape_moment": np.einsum("p,mpd->md", self.masses * self.distance, shape),
            "tip_shape": self.modes.shapes[:, -1, :, 0],
            "elastic": turning - self.rotor_speed**2 * (tension - mass[1, 1]),
            "tension": tension * math.cos(cone) ** 2,
            "weight_tension": stiffening(self.masses),
            "flap_mass": mass[0, 0],
            "cross_mass": mass[0, 1] + mass[1, 0],
            "edge_mass": mass[1, 1],
            "modal_damping": 4 * math.pi * self.damping * self.modes.frequency,
        }


def modal_blade(blade: Blade, hub_radius: float, rotor_speed: float) -> RotorBlade:
    modes = natural_modes(blade, rotor_speed=rotor_speed, hub_radius=hub_radius, count=MODES)
    damping = np.array([getattr(blade, f"{direction}_damping") for direction in modes.direction])
    points, weights = blade.quadrature(modes.nodes, order=3)
    masses = weights * blade.at("mass", points)
    return RotorBlade(modes, damping, hub_radius, rotor_speed, points, weights, masses)


def strip_widths(nodes: Floats) -> Floats:
    """The tributary length (m) of each node: half the distance to each of its neighbours."""
    halves = np.diff(nodes) / 2
    return np.append(halves, 0.0) + np.append(0.0, halves)


@dataclass(frozen=True, eq=False)
class Influence:
    """Influence coefficients of the bending moment. The last axis is the station."""

    position: Floats
    force: Floats
    """(node, station), for a newton at an aerodynamic node."""
    rigid: Floats
    """(2, station), for a uniform acceleration, and for one proportional to the distance."""
    inertia: Floats
    """(flap or edge, mode, station), for a mode's acceleration."""
    pull: Floats
    """(flap or edge, 2, mode, station), for those two accelerations along the deflected span."""
    shape: Floats
    """(flap or edge, mode, station): the deflection."""


def influence(blade: RotorBlade, nodes: Floats, stations: Floats) -> Influence:
    """The coefficients at `stations` x for forces at `nodes`, both in m from the root.

    By force summation from x to the tip, with h_n the hat function of node n and k = 0, 1:

        force   = ∫ h_n (s - x) ds / (the node's tributary length)
        rigid   = ∫ m r^k (s - x) ds
        inertia = ∫ m φ (s - x) ds
        pull    = ∫ m r^k (φ(s) - φ(x)) ds
    """
    arm = np.maximum(blade.points[:, None] - stations, 0.0)
    spread = hat_functions(nodes, blade.points) * blade.weights
    fields = blade.masses * np.stack([np.ones_like(blade.points), blade.distance])
    shape, there = blade.modes.deflection(blade.points), blade.modes.deflection(stations)
    outboard = fields[:, :, None] * (arm > 0)
    pull = np.einsum("kps,mpd->dkms", outboard, shape, optimize=True)
    pull -= np.einsum("ks,msd->dkms", outboard.sum(axis=1), there)
    return Influence(
        position=stations,
        force=spread @ arm / np.maximum(strip_widths(nodes), 1e-12)[:, None],
        rigid=fields @ arm,
        inertia=np.einsum("mpd,ps->dms", shape, blade.masses[:, None] * arm),
        pull=pull,
        shape=there.transpose(2, 0, 1),
    )
