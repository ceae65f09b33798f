"""Natural modes of the blade in vacuum."""

from typing import Literal, Self

import numpy as np

from solver.blade.beam import NODE_FREEDOMS, Beam, build_beam, hermite
from solver.blade.table import Blade
from solver.core.arrays import FloatArray, Floats
from solver.core.errors import SolveError
from solver.core.model import Model

Direction = Literal["flap", "edge"]
ModeKind = Literal["flap", "edge", "torsion", "axial"]


class Modes(Model):
    """Modes by rising frequency (Hz), each of unit modal mass, with its tip moving positively.

    A mode's direction is the one that holds most of its kinetic energy. `shapes` is
    (mode, node, flap or edge, deflection or rotation). `twist` is (mode, node), positive toward
    feather; a beam that only bends has none.
    """

    frequency: FloatArray
    direction: tuple[ModeKind, ...]
    nodes: FloatArray
    shapes: FloatArray
    twist: FloatArray | None = None

    @property
    def labels(self) -> tuple[str, ...]:
        """Such as `flap 1`, `edge 1`, `flap 2`."""
        return tuple(
            f"{direction} {self.direction[: index + 1].count(direction)}"
            for index, direction in enumerate(self.direction)
        )

    def lowest(self, count: int) -> Self:
        """The `count` lowest modes."""
        per_mode = ("frequency", "direction", "shapes", "twist")
        given = {name: getattr(self, name) for name in per_mode}
        return self.replace(**{k: v[:count] for k, v in given.items() if v is not None})

    def first(self, direction: ModeKind) -> int:
        """The index of the lowest mode in a direction."""
        if direction not in self.direction:
            raise SolveError(f"none of the lowest {len(self.direction)} modes is in {direction}")
        return self.direction.index(direction)

    def deflection(self, positions: Floats) -> Floats:
        """(mode, position, flap or edge)."""
        element, values, _ = hermite(self.nodes, positions)
        return self._combine(element, values)

    def slope(self, positions: Floats) -> Floats:
        """(mode, position, flap or edge)."""
        element, _, slopes = hermite(self.nodes, positions)
        return self._combine(element, slopes)

    def _combine(self, element: np.ndarray, weights: Floats) -> Floats:
        ends = np.concatenate([self.shapes[:, element], self.shapes[:, element + 1]], axis=-1)
        return np.asarray(np.einsum("mpda,pa->mpd", ends, weights))


def natural_modes(
    blade: Blade,
    *,
    rotor_speed: float = 0.0,
    hub_radius: float = 0.0,
    pitch: float = 0.0,
    planar: bool = False,
    count: int = 6,
) -> Modes:
    """The lowest modes of a blade that turns at `rotor_speed` rad/s."""
    beam = build_beam(blade, hub_radius=hub_radius, pitch=pitch, planar=planar)
    return beam_modes(beam, rotor_speed, count)


def beam_modes(beam: Beam, rotor_speed: float = 0.0, count: int = 6) -> Modes:
    """Solve K q = w^2 M q at `rotor_speed` rad/s for the `count` lowest modes, with q^T M q = 1.

    With the Cholesky factor K = L L^T, the eigenvalues of L^-1 M L^-T are 1 / w^2.
    """
    # Solving for 1 / omega^2 makes the lowest modes the most accurate, and allows massless spans.
    try:
        root = np.linalg.inv(np.linalg.cholesky(beam.stiffness(rotor_speed)))
        inverse_squares, vectors = np.linalg.eigh(root @ beam.mass @ root.T)
    except np.linalg.LinAlgError as error:
        raise SolveError(
            "the blade has no stable modes: check the stiffness columns and the rotor speed"
        ) from error
    inverse_squares = inverse_squares[::-1][:count]
    if not (inverse_squares > 0).all():
        raise SolveError("the blade's modes cannot be resolved: check its mass and stiffness")
    vectors = root.T @ vectors[:, ::-1][:, :count] / np.sqrt(inverse_squares)
    in_flap = np.einsum("im,im->m", vectors, beam.flap_mass @ vectors) >= 0.5
    tip = np.where(in_flap, vectors[-NODE_FREEDOMS], vectors[-NODE_FREEDOMS + 2])
    vectors = np.vstack([np.zeros((NODE_FREEDOMS, count)), vectors * np.copysign(1, tip)])
    return Modes(
        frequency=1 / (2 * np.pi * np.sqrt(inverse_squares)),
        direction=tuple("flap" if flap else "edge" for flap in in_flap),
        nodes=beam.nodes,
        shapes=vectors.T.reshape(count, -1, 2, 2),
    )
