"""The modal blade in the terms of the whole-turbine model, whose axes pitch with the blade."""

import math
from dataclasses import replace

import numpy as np

from solver.core.arrays import Floats
from solver.response.modal_blade import InfluenceCoefficients, ModalBlade


def blade_integrals(blade: ModalBlade, cone: float) -> dict[str, Floats]:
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
    mass = np.einsum("p,ipd,jpe->deij", blade.masses, blade.shapes, blade.shapes)
    tension = blade.geometric_stiffness(1)
    return {
        "mass_moments": blade.mass_moments,
        "shape_mass": blade.participation(0),
        "shape_moment": blade.participation(1),
        "tip_shape": blade.modes.shapes[:, -1, :, 0],
        "elastic": np.diag(blade.stiffness) - blade.rotor_speed**2 * (tension - mass[1, 1]),
        "tension": tension * math.cos(cone) ** 2,
        "weight_tension": blade.geometric_stiffness(0),
        "flap_mass": mass[0, 0],
        "cross_mass": mass[0, 1] + mass[1, 0],
        "edge_mass": mass[1, 1],
        "modal_damping": blade.damping,
    }


def strip_widths(nodes: Floats) -> Floats:
    """The tributary length (m) of each node: half the distance to each of its neighbours."""
    halves = np.diff(nodes) / 2
    return np.append(halves, 0.0) + np.append(0.0, halves)


def strip_influence(blade: ModalBlade, nodes: Floats, stations: Floats) -> InfluenceCoefficients:
    """The blade's influence coefficients, with `force` for 1 N on each node's strip."""
    found = blade.influence(nodes, stations)
    return replace(found, force=found.force / np.maximum(strip_widths(nodes), 1e-12)[:, None])
