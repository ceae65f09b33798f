"""One blade as the march sees it: its lowest modes, in axes that pitch with it."""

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
    """Quadrature `points` along the span carry `masses`. Distances are from the rotor's apex."""

    modes: Modes
    damping: Floats
    hub_radius: float
    rotor_speed: float
    """At which the modes were found."""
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
        """The modal masses and stiffnesses, by their names in the machine's record."""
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
    """The length of blade whose load each node stands for."""
    halves = np.diff(nodes) / 2
    return np.append(halves, 0.0) + np.append(0.0, halves)


@dataclass(frozen=True, eq=False)
class Influence:
    """Bending moments at stations, for a unit of each cause. The last axis is the station."""

    position: Floats
    force: Floats
    """(node, station), for a newton at an aerodynamic node."""
    rigid: Floats
    """(2, station), for an acceleration that is even, and one that grows with the distance."""
    inertia: Floats
    """(flap or edge, mode, station), for a mode's acceleration."""
    pull: Floats
    """(flap or edge, 2, mode, station), for a mode bent under those two, along the span."""
    shape: Floats
    """(flap or edge, mode, station): the deflection."""


def influence(blade: RotorBlade, nodes: Floats, stations: Floats) -> Influence:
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
