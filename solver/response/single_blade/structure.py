"""The modal blade's equations at a fixed rotor speed and pitch.

A direction is 0 out of the rotor plane, 1 in it and, for gravity, 2 along the span.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.response.modal_blade import ModalBlade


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


class BladeStructure:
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

    def __init__(self, blade: ModalBlade, nodes: Floats, cone: float):
        self.blade, self.nodes, self.cone = blade, nodes, cone
        self.modes, self.labels, self.rotor_speed = (
            blade.modes,
            blade.modes.labels,
            blade.rotor_speed,
        )
        self.stiffness, self.damping = blade.stiffness, blade.damping
        self.elastic_stiffness = blade.elastic_stiffness
        self.sag = blade.geometric_stiffness(0)
        self.forcing = np.einsum(
            "mpd,np->mdn", blade.shapes, blade.load_weights(nodes), optimize=True
        )
        self.weight = blade.participation(0)
        self.centrifugal = (
            blade.participation(1)[:, 0] * self.rotor_speed**2 * math.sin(2 * cone) / 2
        )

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
        unit, spin = self.blade.influence(self.nodes, stations), self.rotor_speed**2
        inertia, pull = unit.inertia.swapaxes(-1, -2), unit.pull.swapaxes(-1, -2)
        deflection = -spin * math.cos(self.cone) ** 2 * pull[:, 1]
        deflection[1] += spin * inertia[1]
        constant = np.zeros((2, stations.size))
        constant[0] = spin * unit.rigid[1] * math.sin(2 * self.cone) / 2
        return SectionMoments(
            constant=constant,
            force=unit.force.T,
            gravity=unit.rigid[0],
            deflection=deflection,
            sag=-pull[:, 0],
            acceleration=-inertia,
        )
