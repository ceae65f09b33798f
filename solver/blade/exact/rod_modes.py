"""The unloaded rod's small vibrations, in which bending, torsion and extension are coupled."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.blade.beam import centrifugal_tension
from solver.blade.exact.axis import BLADE_AXES
from solver.blade.exact.rod import Rod, build_rod
from solver.blade.modes import ModeKind, Modes
from solver.blade.sections import cross_matrix, load_transfer
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import SolveError

_MOST_MODES = 96
MODE_KINDS: tuple[ModeKind, ...] = ("flap", "edge", "axial", "torsion")


class RodModes(NamedTuple):
    """The lowest modes in vacuum, each of unit stiffness."""

    omega: Floats
    kind: tuple[ModeKind, ...]
    deformation: Floats  # mode, joint, 6
    load: Floats  # mode, joint, 6: what the joints carry in that deformation
    motion: Floats  # mode, segment, 6: displacement at the joint, and rotation


@lru_cache(maxsize=12)
def rod_modes(rod: Rod) -> RodModes:
    """With the flexibility F = L L^T, the eigenvalues of L^T M L are 1 / w^2.

    No stiffness is inverted, so any freedom may be rigid.
    """
    size = np.array([1, 1, 1, *[1 / rod.edges[1]] * 3])
    values, vectors = np.linalg.eigh(rod.flexibility / np.outer(size, size))
    joint, column = np.nonzero(values > 1e-12 * values[:, -1:])
    roots = np.zeros((joint.size, rod.size, 6))
    roots[np.arange(joint.size), joint] = (
        size * vectors[joint, :, column] * np.sqrt(values[joint, column, None])
    )
    to_root = load_transfer(np.eye(3), rod.joints)
    from_root = load_transfer(np.eye(3), -rod.joints)
    motion = _motion(rod, roots)
    momentum = _by_segment(motion, rod.inertia)
    inverse_squares, modes = np.linalg.eigh(np.tensordot(motion, momentum, ((1, 2), (1, 2))))
    kept = np.flatnonzero(inverse_squares > 1e-12 * inverse_squares[-1])[::-1][:_MOST_MODES]
    roots, motion, momentum = (
        np.tensordot(modes[:, kept].T, a, 1) for a in (roots, motion, momentum)
    )
    outboard = np.cumsum(_by_segment(momentum, to_root.swapaxes(1, 2))[:, ::-1], axis=1)[:, ::-1]
    load = _by_segment(outboard, from_root.swapaxes(1, 2)) / inverse_squares[kept, None, None]
    return RodModes(inverse_squares[kept] ** -0.5, _kinds(rod, motion), roots, load, motion)


def point_mass_modes(rod: Rod, masses: Floats, arms: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The (mode, segment, 6) motions of unit stiffness, the lowest first, and which are in flap.

    The rod's only inertia is `masses` (segment, x or y) [kg], at `arms` from the joints.
    """
    reach = (rod.joints + arms)[:, None, None] - rod.joints
    forces = np.eye(3)[:2, None] * np.tri(rod.size)[:, None, :, None]
    loads = np.concatenate([forces, np.cross(reach, forces)], axis=-1).reshape(-1, rod.size, 6)
    loads *= np.sqrt(masses).reshape(-1, 1, 1)
    deformation = _by_segment(loads, rod.flexibility)
    inverse_squares, modes = np.linalg.eigh(np.tensordot(loads, deformation, ((1, 2), (1, 2))))
    kept = np.flatnonzero(inverse_squares > 1e-13 * inverse_squares[-1])[::-1]
    deformation = np.tensordot((modes[:, kept] / np.sqrt(inverse_squares[kept])).T, deformation, 1)
    return _motion(rod, deformation), (modes[::2, kept] ** 2).sum(axis=0) >= 0.5


def _motion(rod: Rod, deformation: Floats) -> Floats:
    """The segments' small motions, from their joints' (shape, joint, 6) `deformation`."""
    at_root = _by_segment(deformation, load_transfer(np.eye(3), -rod.joints))
    return _by_segment(np.cumsum(at_root, axis=1), load_transfer(np.eye(3), rod.joints))


def mass_centres(rod: Rod) -> Floats:
    """(segment, 3), from the joints."""
    first = rod.inertia[:, [5, 3, 4], [1, 2, 0]]
    return np.asarray(first / np.maximum(rod.inertia[:, 0, :1], 1e-300))


def _by_segment(rows: Floats, matrices: Floats) -> Floats:
    """Each (shape, segment, n) row times its segment's matrix."""
    return np.asarray((rows.swapaxes(0, 1) @ matrices).swapaxes(0, 1))


def moved(motion: Floats, arms: Floats) -> Floats:
    """The displacement at `arms` from where a small `motion` (..., 6) is given."""
    return np.asarray(motion[..., :3] + np.cross(motion[..., 3:], arms))


def _kinds(rod: Rod, motion: Floats) -> tuple[ModeKind, ...]:
    energy = kinetic_energy(rod, motion, np.eye(3))
    return tuple(MODE_KINDS[index] for index in energy.argmax(axis=1))


def kinetic_energy(rod: Rod, motion: Floats, axes: Floats) -> Floats:
    """(mode, 4): of the mass centres along three `axes` (rows), and of torsion about them."""
    mass, centre = rod.inertia[:, 0, 0], mass_centres(rod)
    arm, tangent = cross_matrix(centre), rod.frame[:, :, 2]
    rotary = rod.inertia[:, 3:, 3:] + mass[:, None, None] * arm @ arm
    polar = np.vecdot(tangent, np.matvec(rotary, tangent))
    along = mass @ (moved(motion, centre) @ axes.T) ** 2
    # A section's mass lies off the axis that it twists about, so a mode that is plainly torsion
    # has much of its energy in translation. Rotation therefore counts double.
    about = 2 * np.vecdot(motion[..., 3:], tangent) ** 2 @ polar
    return np.column_stack([along, about])


def along_span(rod: Rod, motion: Floats, positions: Floats) -> Floats:
    """(mode, position, 6) on the reference axis: cubics through the segments' middles."""
    known = np.append(0, rod.middles)
    values = np.concatenate([moved(motion, rod.middle), motion[..., 3:]], axis=-1)
    values = np.concatenate([np.zeros_like(values[:, :1]), values], axis=1)
    near = np.clip(np.searchsorted(known, positions) - 2, 0, known.size - 4)[:, None] + np.arange(4)
    weights = np.zeros((positions.size, known.size))
    for i in range(4):
        others = np.delete(known[near], i, axis=1)
        factors = (positions[:, None] - others) / (known[near[:, i, None]] - others)
        weights[np.arange(positions.size), near[:, i]] = factors.prod(axis=1)
    return np.tensordot(weights, values, (1, 1)).swapaxes(0, 1)


def coupled_modes(
    blade: Blade,
    *,
    rotor_speed: float = 0.0,
    hub_radius: float = 0.0,
    root_stiffness: float | None = None,
    air_density: float = 0.0,
    count: int = 6,
) -> Modes:
    """The lowest modes, with torsion. Rotation and air are added in the modes at rest."""
    rod = build_rod(blade, root_stiffness)
    found = rod_modes(rod)
    across = np.vecdot(moved(found.motion, rod.middle), rod.frame[:, :, 0])
    mass = np.diag(found.omega**-2) + air_density * (across * rod.air_volume) @ across.T
    stiffness = np.eye(len(mass))
    if rotor_speed:
        stiffness += rotor_speed**2 * _centrifugal(rod, found.motion, hub_radius)
    omega, vectors = natural_vibrations(stiffness, mass)
    motion = np.tensordot((vectors * omega).T[:count], found.motion, 1)
    kinds = _kinds(rod, motion)
    shape = along_span(rod, motion, rod.edges)
    deflection, twist = (shape[..., :3] @ BLADE_AXES)[..., :2], -shape[..., 5]
    tips = {"flap": deflection[:, -1, 0], "edge": deflection[:, -1, 1], "torsion": twist[:, -1]}
    sign = np.copysign(1, [tips.get(kind, shape[:, -1, 2])[i] for i, kind in enumerate(kinds)])
    slope = np.gradient(deflection, rod.edges, axis=1, edge_order=2)
    return Modes(
        frequency=omega[:count] / (2 * np.pi),
        direction=kinds,
        nodes=rod.edges,
        shapes=np.stack([deflection, slope], axis=-1) * sign[:, None, None, None],
        twist=twist * sign[:, None],
    )


def natural_vibrations(stiffness: Floats, mass: Floats) -> tuple[Floats, Floats]:
    """Rising circular frequencies, and the modes as columns of unit stiffness."""
    try:
        root = np.linalg.inv(np.linalg.cholesky(stiffness))
    except np.linalg.LinAlgError as error:
        raise SolveError(
            "the blade has no stable modes: check its stiffness, and the loads on it"
        ) from error
    inverse_squares, vectors = np.linalg.eigh(root @ mass @ root.T)
    return np.maximum(inverse_squares[::-1], 1e-300) ** -0.5, root.T @ vectors[:, ::-1]


def _centrifugal(rod: Rod, motion: Floats, hub_radius: float) -> Floats:
    """At 1 rad/s: stiffening by the axial force, less softening in the rotor plane."""
    pull = centrifugal_tension(rod.axis.blade, rod.middles, hub_radius) * np.diff(rod.edges)
    slopes = np.diff(along_span(rod, motion, rod.edges)[..., :2], axis=1) / rod.edges[1]
    in_plane = moved(motion, rod.middle)[..., 1]
    stiffening = np.tensordot(slopes * pull[:, None], slopes, ((1, 2), (1, 2)))
    return np.asarray(stiffening - (in_plane * rod.inertia[:, 0, 0]) @ in_plane.T)
