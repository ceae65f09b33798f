"""The blade reduced to a few modes, at one rotor speed and pitch.

A direction is 0 out of the rotor plane, 1 in it and, for gravity, 2 along the span. The mode shapes
φ have unit modal mass, so φ is in 1/√kg and the modal coordinates q are in m √kg. The method is in
docs/theory/loads.md, "The modal blade".
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.aero.sections import hat_functions
from solver.blade.beam import build_beam
from solver.blade.modes import Modes, beam_modes
from solver.blade.table import Blade
from solver.core.arrays import Floats

_MASS_INTERVALS = 240


@dataclass(frozen=True)
class SectionMoments:
    """Bending moments by summing the forces outboard. The first axes are (direction, station).

    The moment is `constant + force . nodal forces + gravity * gravity in that direction`
    `+ (deflection + spanwise gravity * sag) . q + acceleration . q''`.
    `force` and `gravity` are the same in both directions, and lack that axis.
    """

    constant: Floats
    force: Floats
    gravity: Floats
    deflection: Floats
    sag: Floats
    acceleration: Floats

    def history(self, force: Floats, gravity: Floats, q: Floats, acceleration: Floats) -> Floats:
        """The moments (direction, station, time) in N m.

        `force` is (time, direction, node) in N/m and `gravity` is (time, 3) in m/s². `q` and
        `acceleration` (q'') are (time, mode).
        """
        moment = self.force @ force.transpose(1, 2, 0) + self.constant[..., None]
        moment += self.gravity[:, None] * gravity.T[:2, None]
        modal = np.concatenate([self.deflection, self.sag, self.acceleration], axis=-1)
        return np.asarray(moment + modal @ np.hstack([q, gravity[:, 2:] * q, acceleration]).T)


class ModalBlade:
    """Modes of unit modal mass, including centrifugal stiffening. Their equation of motion is

        q'' + damping q' + (stiffness + spanwise gravity * sag) q
            = forcing . nodal forces + weight . gravity + centrifugal

    With m the mass per metre, r the radius, β the cone and h_n the hat function of node n:

        stiffness    (mode,)                  ω², in 1/s²
        damping      (mode,)                  2 ζ ω, in 1/s
        sag          (mode, mode)             ∫ (mass outboard) φ_i' . φ_j' ds, in 1/m
        forcing      (mode, direction, node)  ∫ φ h_n ds, for nodal forces in N/m
        weight       (mode, direction)        ∫ m φ ds
        centrifugal  (mode,)                  Ω² sin β cos β ∫ m r φ_out ds

    `elastic_stiffness` (mode, mode) is the part of the stiffness that is due to bending alone.
    `nodes` are in m from the root, `rotor_speed` Ω is in rad/s, and angles are in rad.
    """

    def __init__(
        self,
        blade: Blade,
        nodes: Floats,
        *,
        rotor_speed: float,
        pitch: float,
        hub_radius: float,
        cone: float,
        count: int,
    ):
        self.nodes, self.rotor_speed, self.cone = nodes, rotor_speed, cone
        beam = build_beam(blade, hub_radius=hub_radius, pitch=pitch)
        self.modes = beam_modes(beam, rotor_speed * math.cos(cone), count)
        self._points, self._weights, self._mass = _mass_points(blade, nodes)
        self._pull = self._mass * (hub_radius + self._points) * rotor_speed**2
        self._shapes = self.modes.deflection(self._points)
        self._hats = hat_functions(nodes, self._points) * self._weights

        self.labels, flapwise = _name_modes(self.modes, self._shapes, self._mass, pitch)
        angular = 2 * math.pi * self.modes.frequency
        self.stiffness = angular**2
        self.damping = 2 * angular * np.where(flapwise, blade.flap_damping, blade.edge_damping)
        freedoms = self.modes.shapes[:, 1:].reshape(count, -1)
        self.elastic_stiffness = freedoms @ beam.elastic @ freedoms.T
        slopes = self.modes.slope(self._points)
        outboard = np.cumsum(self._mass[::-1])[::-1] - self._mass / 2
        self.sag = np.einsum("ipd,jpd,p->ij", slopes, slopes, outboard * self._weights)
        self.forcing = np.einsum("mpd,np->mdn", self._shapes, self._hats, optimize=True)
        self.weight = np.einsum("mpd,p->md", self._shapes, self._mass)
        self.centrifugal = self._shapes[..., 0] @ self._pull * math.sin(2 * cone) / 2

    def deflections(self, stations: Floats) -> Floats:
        """The mode shapes (direction, station, mode) at `stations`, in m from the root."""
        return np.ascontiguousarray(self.modes.deflection(stations).T)

    def section_moments(self, stations: Floats) -> SectionMoments:
        """The coefficients of the moments at `stations` (m from the root), by force summation.

        With u = Σ φ q, f the aerodynamic force, g gravity and g_s its part along the span,

            M(x) = ∫ (s - x) (f + m g + m Ω² c - m u'') ds
                   - ∫ m (Ω² r cos² β + g_s) (u(s) - u(x)) ds

        from x to the tip, where c is r sin β cos β out of plane and u in plane, and '' is the
        second derivative in time.
        """
        # Each point represents an interval, and a station may lie inside it.
        share = np.clip((self._points - stations[:, None]) / self._weights + 0.5, 0, 1)
        arm = share * (self._points - stations[:, None] + (1 - share) * self._weights / 2)
        shapes, at_stations = self._shapes.T, self.deflections(stations)

        def offset_by_deflection(load: Floats) -> Floats:
            outboard = share * load
            return np.asarray(outboard @ shapes - outboard.sum(axis=1)[:, None] * at_stations)

        inertia = (arm * self._mass) @ shapes
        deflection = -(math.cos(self.cone) ** 2) * offset_by_deflection(self._pull)
        deflection[1] += self.rotor_speed**2 * inertia[1]
        constant = np.zeros((2, stations.size))
        constant[0] = arm @ self._pull * math.sin(2 * self.cone) / 2
        return SectionMoments(
            constant=constant,
            force=arm @ self._hats.T,
            gravity=arm @ self._mass,
            deflection=deflection,
            sag=-offset_by_deflection(self._mass),
            acceleration=-inertia,
        )


def _mass_points(blade: Blade, nodes: Floats) -> tuple[Floats, Floats, Floats]:
    """The midpoints (m), lengths (m) and masses (kg) of short intervals that contain no node."""
    edges = np.union1d(np.linspace(0, blade.length, _MASS_INTERVALS + 1), nodes)
    points, weights = blade.quadrature(edges, order=1)
    inboard = np.append(0.0, np.cumsum(weights * blade.at("mass", points)))
    masses = np.diff(inboard[np.searchsorted(points, edges)])
    return (edges[:-1] + edges[1:]) / 2, np.diff(edges), masses


def _name_modes(
    modes: Modes, shapes: Floats, mass: Floats, pitch: float
) -> tuple[tuple[str, ...], np.ndarray]:
    """Labels in the blade's own axes, since a feathered blade flaps in the rotor plane."""
    flapwise = (shapes @ [math.cos(pitch), math.sin(pitch)]) ** 2 @ mass >= 0.5
    directions = tuple("flap" if flap else "edge" for flap in flapwise)
    return modes.replace(direction=directions).labels, flapwise
