"""The blade reduced to its lowest modes, for the fixed-speed and the whole-turbine model.

The mode shapes φ have unit modal mass, so φ is in 1/√kg and the modal coordinates q are in m √kg.
Direction 0 is out of the rotor plane and 1 is in it; at pitch 0 these are flap and edge. The method
is in docs/theory/loads.md, "The modal blade".
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.aero.sections import hat_functions
from solver.blade.beam import build_beam
from solver.blade.modes import Modes, beam_modes
from solver.blade.table import Blade
from solver.core.arrays import Floats

_MASS_INTERVALS = 240


@dataclass(frozen=True, eq=False)
class InfluenceCoefficients:
    """Influence coefficients of the bending moment at the stations x of `position`.

    By force summation from x to the tip, with m the mass per metre, r the distance from the
    rotor's apex, h_n the hat function of node n, and k = 0, 1:

        force    (node, station)                ∫ h_n (s - x) ds, for nodal forces in N/m
        rigid    (k, station)                   ∫ m r^k (s - x) ds
        inertia  (direction, mode, station)     ∫ m φ (s - x) ds
        pull     (direction, k, mode, station)  ∫ m r^k (φ(s) - φ(x)) ds
        shape    (direction, mode, station)     φ(x)
    """

    position: Floats
    force: Floats
    rigid: Floats
    inertia: Floats
    pull: Floats
    shape: Floats


@dataclass(frozen=True, eq=False)
class ModalBlade:
    """Modes found at `rotor_speed` (rad/s), with a quadrature rule along the span.

    `points` (m from the root), `weights` (m) and `masses` (kg) are (point,). With `midpoints`, each
    point is the middle of an interval as long as its weight. `damping` (mode,) is 2 ζ ω in 1/s.
    `elastic_stiffness` (mode, mode) is the part of ω² that is due to bending alone.
    """

    modes: Modes
    damping: Floats
    elastic_stiffness: Floats
    hub_radius: float
    rotor_speed: float
    points: Floats
    weights: Floats
    masses: Floats
    midpoints: bool

    @cached_property
    def shapes(self) -> Floats:
        """φ as (mode, point, direction)."""
        return self.modes.deflection(self.points)

    @property
    def distance(self) -> Floats:
        """Of each point from the rotor's apex."""
        return self.hub_radius + self.points

    @property
    def stiffness(self) -> Floats:
        """ω² of each mode, centrifugal stiffening included."""
        return (2 * math.pi * self.modes.frequency) ** 2

    @property
    def mass_moments(self) -> Floats:
        """The mass, and its first and second moments about the apex."""
        return np.array([self.masses @ self.distance**power for power in range(3)])

    @property
    def edge_frequency(self) -> float:
        """In Hz; the highest mode's, if none is edgewise."""
        directions = self.modes.direction
        return float(self.modes.frequency[directions.index("edge") if "edge" in directions else -1])

    def participation(self, power: int) -> Floats:
        """∫ m r^power φ ds, as (mode, direction)."""
        return np.asarray(np.einsum("p,mpd->md", self.masses * self.distance**power, self.shapes))

    def geometric_stiffness(self, power: int) -> Floats:
        """∫ (∫ m r^power ds outboard) φ_i' . φ_j' ds, as (mode, mode).

        Power 0 is the stiffening by a unit of gravity along the span, and 1 by a unit of Ω².
        """
        pulls, slopes = self.masses * self.distance**power, self.modes.slope(self.points)
        outboard = np.cumsum(pulls[::-1])[::-1] - pulls / 2
        return np.asarray(np.einsum("p,ipd,jpd->ij", self.weights * outboard, slopes, slopes))

    def load_weights(self, nodes: Floats) -> Floats:
        """(node, point): the force at each point, for 1 N/m at a node that falls linearly to 0."""
        return np.asarray(hat_functions(nodes, self.points) * self.weights)

    def influence(self, nodes: Floats, stations: Floats) -> InfluenceCoefficients:
        """The coefficients at `stations` for forces at `nodes`, both in m from the root."""
        arm = self.points[:, None] - stations
        share: Floats
        if self.midpoints:  # A station may lie inside an interval, and then cuts it.
            lengths = self.weights[:, None]
            share = np.clip(arm / lengths + 0.5, 0, 1)
            arm = arm + (1 - share) * lengths / 2
        else:
            share = (arm > 0).astype(float)
        arm = share * arm
        fields = self.masses * np.stack([np.ones_like(self.points), self.distance])
        outboard, at_stations = fields[:, :, None] * share, self.modes.deflection(stations)
        by_direction = self.shapes.transpose(2, 0, 1)
        pull = by_direction[:, None] @ outboard
        pull -= np.einsum("ks,msd->dkms", outboard.sum(axis=1), at_stations)
        return InfluenceCoefficients(
            position=stations,
            force=self.load_weights(nodes) @ arm,
            rigid=fields @ arm,
            inertia=by_direction @ (self.masses[:, None] * arm),
            pull=pull,
            shape=at_stations.transpose(2, 0, 1),
        )


def modal_blade(
    blade: Blade,
    hub_radius: float,
    rotor_speed: float,
    count: int,
    *,
    pitch: float = 0.0,
    cone: float = 0.0,
    nodes: Floats | None = None,
) -> ModalBlade:
    """The lowest `count` modes at a rotor speed (rad/s), pitch and cone (rad).

    The quadrature is Gauss's on the beam's elements. With aerodynamic `nodes` it is the midpoint
    rule on short intervals that contain none, which suits moments at any station.
    """
    beam = build_beam(blade, hub_radius=hub_radius, pitch=pitch)
    modes = beam_modes(beam, rotor_speed * math.cos(cone), count)
    if nodes is None:
        points, weights = blade.quadrature(modes.nodes, order=3)
        masses = weights * blade.at("mass", points)
    else:
        points, weights, masses = _mass_points(blade, nodes)
    # A mode is named in the blade's own axes, since a feathered blade flaps in the rotor plane.
    flapwise = (modes.deflection(points) @ [math.cos(pitch), math.sin(pitch)]) ** 2 @ masses >= 0.5
    ratios = np.where(flapwise, blade.flap_damping, blade.edge_damping)
    freedoms = modes.shapes[:, 1:].reshape(count, -1)
    return ModalBlade(
        modes=modes.replace(direction=tuple("flap" if flap else "edge" for flap in flapwise)),
        damping=4 * math.pi * ratios * modes.frequency,
        elastic_stiffness=freedoms @ beam.elastic @ freedoms.T,
        hub_radius=hub_radius,
        rotor_speed=rotor_speed,
        points=points,
        weights=weights,
        masses=masses,
        midpoints=nodes is not None,
    )


def _mass_points(blade: Blade, nodes: Floats) -> tuple[Floats, Floats, Floats]:
    """The midpoints (m), lengths (m) and masses (kg) of short intervals that contain no node."""
    edges = np.union1d(np.linspace(0, blade.length, _MASS_INTERVALS + 1), nodes)
    points, weights = blade.quadrature(edges, order=1)
    inboard = np.append(0.0, np.cumsum(weights * blade.at("mass", points)))
    masses = np.diff(inboard[np.searchsorted(points, edges)])
    return (edges[:-1] + edges[1:]) / 2, np.diff(edges), masses
