"""Finite elements of a tapered, twisted cantilever that bends in flap and edge.

Each node has four freedoms: flap deflection and rotation, then edge deflection and rotation. Flap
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
    """Matrices over the freedoms of every node but the clamped root."""

    nodes: Floats
    elastic: Floats
    flap_mass: Floats
    edge_mass: Floats
    tension: Floats
    """Stiffening by the centrifugal pull, for a rotor speed of 1 rad/s."""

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
) -> Beam:
    """`planar` is the textbook beam: no twist, no pitch and no shear."""
    nodes = np.linspace(0, blade.length, elements + 1)
    points, weights = blade.quadrature(nodes)
    element, values, slopes = hermite(nodes, points)
    bending, shear = section_compliance(blade, points, pitch=pitch, planar=planar)
    elastic = _element_stiffness(nodes, element, points, weights, bending, shear)
    mass = _integrate(element, weights * blade.at("mass", points), values)
    tension = _integrate(element, weights * centrifugal_pull(blade, points, hub_radius), slopes)
    return Beam(
        nodes,
        elastic=_assemble(elastic),
        flap_mass=_assemble(_in_directions(mass, flap=1, edge=0)),
        edge_mass=_assemble(_in_directions(mass, flap=0, edge=1)),
        tension=_assemble(_in_directions(tension, flap=1, edge=1)),
    )


def air_mass(blade: Blade, nodes: Floats, density: float) -> Floats:
    """The mass matrix of the air that moves with the blade, across its chord."""
    points, weights = blade.quadrature(nodes)
    element, values, _ = hermite(nodes, points)
    carried = weights * density * np.pi * blade.at("chord", points) ** 2 / 4
    normal = np.cos(blade.at("twist", points)), np.sin(blade.at("twist", points))
    shapes = np.einsum("pna,ip->pnia", values.reshape(-1, 2, 2), normal).reshape(points.size, -1)
    return _assemble(_integrate(element, carried, shapes))


def section_compliance(
    blade: Blade, positions: Floats, *, pitch: float = 0.0, planar: bool = False
) -> tuple[Floats, Floats]:
    """Curvature per moment and shear strain per force: (position, 2, 2) in flap and edge."""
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


def centrifugal_pull(blade: Blade, positions: Floats, hub_radius: float) -> Floats:
    """The axial force at `positions` for a rotor speed of 1 rad/s."""
    points, weights = blade.quadrature(positions, order=2)
    pulls = weights * blade.at("mass", points) * (hub_radius + points)
    outboard = np.append(np.cumsum(pulls[::-1])[::-1], 0.0)
    return np.asarray(outboard[np.searchsorted(points, positions)])


def hermite(nodes: Floats, positions: Floats) -> tuple[Ints, Floats, Floats]:
    """Each position's element, and that element's four cubic shapes and their slopes there."""
    element = np.clip(np.searchsorted(nodes, positions, side="right") - 1, 0, nodes.size - 2)
    size = np.diff(nodes)[element]
    s = (positions - nodes[element]) / size
    values = [1 - s**2 * (3 - 2 * s), size * s * (1 - s) ** 2, s**2 * (3 - 2 * s)]
    slopes = [6 * s * (s - 1) / size, (1 - s) * (1 - 3 * s), 6 * s * (1 - s) / size]
    values.append(size * s**2 * (s - 1))
    slopes.append(s * (3 * s - 2))
    return element, np.stack(values, axis=-1), np.stack(slopes, axis=-1)


def _element_stiffness(
    nodes: Floats, element: Ints, points: Floats, weights: Floats, bending: Floats, shear: Floats
) -> Floats:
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
