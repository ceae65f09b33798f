"""Finite elements of a tapered, twisted cantilever that bends in flap and edge.

Each node has four degrees of freedom: deflection and rotation in flap, then in edge. Flap
is out of the rotor plane, positive downwind; edge is in it, positive toward the leading edge.
An element's stiffness is the inverse of its flexibility, integrated through every row of the table,
so taper, steps and shear are exact on any mesh.
"""

from dataclasses import dataclass

import numpy as np

from solver.blade.table import Blade
from solver.core.arrays import Floats, Ints

ELEMENTS = 48
NODE_FREEDOMS = 4


@dataclass(frozen=True)
class Beam:
    """Matrices in SI units, (4 * elements, 4 * elements), without the clamped root node."""

    nodes: Floats
    elastic: Floats
    flap_mass: Floats
    edge_mass: Floats
    tension: Floats
    """Centrifugal stiffening, for a rotor speed of 1 rad/s."""

    @property
    def mass(self) -> Floats:
        return self.flap_mass + self.edge_mass

    def stiffness(self, rotor_speed: float = 0.0) -> Floats:
        """With centrifugal stiffening, and spin softening in the rotor plane."""
        return self.elastic + rotor_speed**2 * (self.tension - self.edge_mass)


def build_beam(
    blade: Blade,
    *,
    hub_radius: float = 0.0,
    pitch: float = 0.0,
    planar: bool = False,
    elements: int = ELEMENTS,
    root_stiffness: float | None = None,
) -> Beam:
    """Assemble the matrices of (K + Ω^2 (K_g - M_edge) - w^2 M) q = 0 (docs/theory/beam.md).

    M = integral of m N N^T dx and K_g = integral of T N' N'^T dx, with cubic Hermite shapes N and
    the axial force T at 1 rad/s. K is from `_element_stiffness`. `hub_radius` is in m and `pitch`
    in rad. `planar` gives an Euler-Bernoulli beam: no twist, no pitch and no shear.
    `root_stiffness` [N m/rad] is that of the stand; without it the root is rigid.
    """
    nodes = np.linspace(0, blade.length, elements + 1)
    points, weights = blade.quadrature(nodes)
    element, values, slopes = hermite(nodes, points)
    bending, shear = section_compliance(blade, points, pitch=pitch, planar=planar)
    elastic = _element_stiffness(nodes, element, points, weights, bending, shear, root_stiffness)
    mass = _integrate(element, weights * blade.at("mass", points), values)
    tension = _integrate(element, weights * centrifugal_tension(blade, points, hub_radius), slopes)
    return Beam(
        nodes,
        elastic=_assemble(elastic),
        flap_mass=_assemble(_in_directions(mass, flap=1, edge=0)),
        edge_mass=_assemble(_in_directions(mass, flap=0, edge=1)),
        tension=_assemble(_in_directions(tension, flap=1, edge=1)),
    )


def air_mass(blade: Blade, nodes: Floats, density: float) -> Floats:
    """The added-mass matrix of the air: rho pi c^2 / 4 per metre, normal to the chord c.

    `nodes` is (node,) in m and `density` is in kg/m^3. The shape is that of `Beam.mass`.
    """
    points, weights = blade.quadrature(nodes)
    element, values, _ = hermite(nodes, points)
    carried = weights * density * np.pi * blade.at("chord", points) ** 2 / 4
    normal = np.cos(blade.at("twist", points)), np.sin(blade.at("twist", points))
    shapes = np.einsum("pna,ip->pnia", values.reshape(-1, 2, 2), normal).reshape(points.size, -1)
    return _assemble(_integrate(element, carried, shapes))


def section_compliance(
    blade: Blade, positions: Floats, *, pitch: float = 0.0, planar: bool = False
) -> tuple[Floats, Floats]:
    """Bending and shear compliance, R diag(1 / EI) R^T and R diag(1 / GA) R^T.

    R rotates by twist plus `pitch` (rad). Both are (position, 2, 2) in flap and edge: curvature per
    moment in 1/(N m^2), and shear strain per force in 1/N.
    """
    angle = np.zeros_like(positions) if planar else blade.at("twist", positions) + pitch
    cos, sin = np.cos(angle), np.sin(angle)
    axes = {"flap": np.stack([cos, sin], axis=-1), "edge": np.stack([-sin, cos], axis=-1)}
    bending, shear = np.zeros((2, positions.size, 2, 2))
    for direction, axis in axes.items():
        projection = axis[:, :, None] * axis[:, None, :]
        bending += projection / blade.at(f"{direction}_stiffness", positions)[:, None, None]
        if not planar and getattr(blade, f"{direction}_shear") is not None:
            shear += projection / blade.at(f"{direction}_shear", positions)[:, None, None]
    return bending, shear


def centrifugal_tension(blade: Blade, positions: Floats, hub_radius: float) -> Floats:
    """The axial force T(x) = integral of m (r0 + s) ds from x to the tip, in N at 1 rad/s."""
    points, weights = blade.quadrature(positions, order=2)
    pulls = weights * blade.at("mass", points) * (hub_radius + points)
    outboard = np.append(np.cumsum(pulls[::-1])[::-1], 0.0)
    return np.asarray(outboard[np.searchsorted(points, positions)])


def hermite(nodes: Floats, positions: Floats) -> tuple[Ints, Floats, Floats]:
    """Each position's element, and its cubic Hermite shapes and slopes, each (position, 4)."""
    element = np.clip(np.searchsorted(nodes, positions, side="right") - 1, 0, nodes.size - 2)
    size = np.diff(nodes)[element]
    s = (positions - nodes[element]) / size
    values = [1 - s**2 * (3 - 2 * s), size * s * (1 - s) ** 2, s**2 * (3 - 2 * s)]
    slopes = [6 * s * (s - 1) / size, (1 - s) * (1 - 3 * s), 6 * s * (1 - s) / size]
    values.append(size * s**2 * (s - 1))
    slopes.append(s * (3 * s - 2))
    return element, np.stack(values, axis=-1), np.stack(slopes, axis=-1)


def _element_stiffness(
    nodes: Floats,
    element: Ints,
    points: Floats,
    weights: Floats,
    bending: Floats,
    shear: Floats,
    root_stiffness: float | None,
) -> Floats:
    """Element stiffness D^T F^-1 D by the flexibility (unit-load) method, as (element, 8, 8).

    F = integral of (b^T C_bending b + s^T C_shear s) dx, where b and s are the moment and the shear
    force for unit end loads, and D removes rigid motion. `points` and `weights` (m) are the Gauss
    rule and `element` each point's element; `bending` and `shear` are (point, 2, 2).
    """
    count = nodes.size - 1
    # The moment and the shear force at each point, for a unit force and a unit moment at the end.
    moment = np.stack([nodes[element + 1] - points, np.ones_like(points)], axis=-1)
    force = np.array([1.0, 0.0])
    work = np.einsum("pa,pij,pb->piajb", moment, bending, moment)
    work += np.einsum("a,pij,b->piajb", force, shear, force)
    flexibility = np.zeros((count, NODE_FREEDOMS, NODE_FREEDOMS))
    np.add.at(
        flexibility,
        element,
        weights[:, None, None] * work.reshape(-1, NODE_FREEDOMS, NODE_FREEDOMS),
    )
    if root_stiffness is not None:
        at_root = np.array([nodes[1], 1.0])
        flexibility[0] += np.kron(np.eye(2), np.outer(at_root, at_root)) / root_stiffness
    # The end's motion less what the start's rigid motion gives it.
    deformation = np.tile(np.hstack([-np.eye(NODE_FREEDOMS), np.eye(NODE_FREEDOMS)]), (count, 1, 1))
    deformation[:, 0, 1] = deformation[:, 2, 3] = -np.diff(nodes)
    return np.asarray(deformation.transpose(0, 2, 1) @ np.linalg.solve(flexibility, deformation))


def _integrate(element: Ints, weights: Floats, shapes: Floats) -> Floats:
    matrices = np.zeros((element[-1] + 1, shapes.shape[1], shapes.shape[1]))
    np.add.at(matrices, element, weights[:, None, None] * shapes[:, :, None] * shapes[:, None, :])
    return matrices


def _in_directions(matrices: Floats, *, flap: float, edge: float) -> Floats:
    by_node = matrices.reshape(-1, 2, 2, 2, 2)
    spread = np.einsum("enamb,ij->eniamjb", by_node, np.diag([flap, edge]))
    return np.asarray(spread.reshape(-1, 2 * NODE_FREEDOMS, 2 * NODE_FREEDOMS))


def _assemble(matrices: Floats) -> Floats:
    size = NODE_FREEDOMS * (len(matrices) + 1)
    whole = np.zeros((size, size))
    for index, matrix in enumerate(matrices):
        span = slice(NODE_FREEDOMS * index, NODE_FREEDOMS * (index + 2))
        whole[span, span] += matrix
    return whole[NODE_FREEDOMS:, NODE_FREEDOMS:]
