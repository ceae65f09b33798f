"""Full 6 x 6 section matrices, and how they change with their axes.

The axes are BeamDyn's: x toward the suction side, y toward the trailing edge and z along the span.
The freedoms are shear in x and y, extension, bending about x (edge) and y (flap), and torsion.
"""

from typing import Self

import numpy as np
from pydantic import model_validator

from solver.core.arrays import FloatArray, Floats
from solver.core.errors import InputError
from solver.core.model import Model

FLAP_SHEAR, EDGE_SHEAR, EXTENSION, EDGE, FLAP, TORSION = range(6)


class Sections(Model):
    """What a blade's columns leave out, with one entry for each of its rows.

    The columns always hold: `Blade.section_matrices` scales these matrices to the blade's mass and
    to its bending and shear stiffness, and turns them with its twist.

    `stiffness` and `inertia` are (row, 6, 6) in SI, about the reference axis and in the chord's
    axes. A freedom with a zero on the diagonal of `stiffness` is rigid. `turn` [rad] is the chord's
    twist less the blade's `twist`. `sweep` [m] is the reference axis's offset toward the leading
    edge. With `along_curve`, positions are lengths along that axis, and not along the pitch axis.
    """

    stiffness: FloatArray
    inertia: FloatArray | None = None
    turn: FloatArray
    sweep: FloatArray | None = None
    along_curve: bool = False

    @model_validator(mode="after")
    def _check_matrices(self) -> Self:
        rows = (self.turn.size,)
        shapes = {"turn": rows, "sweep": rows, "stiffness": (*rows, 6, 6), "inertia": (*rows, 6, 6)}
        for name, shape in shapes.items():
            if (values := getattr(self, name)) is not None and values.shape != shape:
                raise InputError(f"must have the shape {shape}", place=f"section {name}")
        if not flexible(self.stiffness)[[EDGE, FLAP]].all():
            raise InputError("K44 and K55 must be above zero", place="section stiffness")
        for name, least in (("stiffness", 1e-12), ("inertia", -1e-3)):
            if (matrices := getattr(self, name)) is not None:
                for row in np.flatnonzero(_least_eigenvalue(matrices) < least)[:1]:
                    cause = f"the {name} matrix is not positive definite"
                    raise InputError(cause, place=f"section {row + 1}")
        return self

    @property
    def has_torsion(self) -> bool:
        return bool(flexible(self.stiffness)[TORSION])

    def resampled(self, old: Floats, new: Floats) -> Self:
        """From rows at the positions `old` to rows at `new`. The two rows of a step stay apart."""
        inboard = np.append(np.diff(new) == 0, True) & (new > 0)
        arrays = {name: value for name, value in self if isinstance(value, np.ndarray)}
        return self.replace(
            **{name: interpolated(old, value, new, inboard) for name, value in arrays.items()}
        )


def interpolated(rows: Floats, values: Floats, at: Floats, inboard: object = False) -> Floats:
    """Linear along the first axis. At a step, the value outboard of it unless `inboard`."""
    sides = np.searchsorted(rows, at, "left"), np.searchsorted(rows, at, "right")
    outer = np.clip(np.where(np.asarray(inboard), *sides), 1, rows.size - 1)
    width = np.maximum(rows[outer] - rows[outer - 1], 1e-300)
    part = (np.clip(at - rows[outer - 1], 0, width) / width).reshape(-1, *[1] * (values.ndim - 1))
    return np.asarray((1 - part) * values[outer - 1] + part * values[outer])


def flexible(stiffness: Floats) -> np.ndarray:
    """Which of the six freedoms have a stiffness in every row."""
    return np.asarray((np.diagonal(stiffness, axis1=1, axis2=2) > 0).all(axis=0))


def _least_eigenvalue(matrices: Floats) -> Floats:
    """Of the freedoms in use, with the diagonal scaled to one."""
    used = flexible(matrices)
    part = matrices[:, used][:, :, used]
    scale = np.diagonal(part, axis1=1, axis2=2) ** -0.5
    return np.linalg.eigvalsh(part * scale[:, :, None] * scale[:, None]).min(axis=1, initial=1.0)


def cross_matrix(vectors: Floats) -> Floats:
    """(..., 3, 3): the matrix that takes b to vector x b."""
    matrices = np.zeros((*vectors.shape, 3))
    for i in range(3):
        matrices[..., (i + 2) % 3, (i + 1) % 3] = vectors[..., i]
        matrices[..., (i + 1) % 3, (i + 2) % 3] = -vectors[..., i]
    return matrices


def about_span(angle: Floats) -> Floats:
    """(..., 3, 3): a right-handed rotation about z, which is toward stall."""
    axis = cross_matrix(np.array([0.0, 0.0, 1.0]))
    sin, cos = np.sin(angle)[..., None, None], np.cos(angle)[..., None, None]
    return np.asarray(np.eye(3) + sin * axis + (1 - cos) * axis @ axis)


def load_transfer(rotation: Floats, origin: Floats) -> Floats:
    """(..., 6, 6): takes a force and a moment from axes at `origin` into the outer axes."""
    transfer = np.zeros((*origin.shape[:-1], 6, 6))
    transfer[..., :3, :3] = transfer[..., 3:, 3:] = rotation
    transfer[..., 3:, :3] = cross_matrix(origin) @ rotation
    return transfer


def from_axes(matrices: Floats, angle: Floats, origin: Floats) -> Floats:
    """Matrices that were given about `origin` (row, 3), in axes turned `angle` toward stall."""
    transfer = load_transfer(about_span(angle), origin)
    return np.asarray(transfer @ matrices @ transfer.swapaxes(1, 2))


def elastic_centre(stiffness: Floats) -> Floats:
    """(row, 3) [m]: where an axial force causes no bending."""
    axial = stiffness[:, EXTENSION, EXTENSION]
    axial = np.where(axial > 0, axial, np.inf)
    x, y = -stiffness[:, EXTENSION, FLAP] / axial, stiffness[:, EXTENSION, EDGE] / axial
    return np.stack([x, y, np.zeros_like(x)], axis=1)


def compliance(stiffness: Floats, used: np.ndarray) -> Floats:
    """The inverse over the `used` freedoms. The others are rigid."""
    result, block = np.zeros_like(stiffness), np.ix_(np.arange(len(stiffness)), used, used)
    result[block] = np.linalg.inv(stiffness[block])
    return result


def without_shear(stiffness: Floats, used: np.ndarray, rigid: list[int]) -> Floats:
    """The `compliance`, with no shear in the `rigid` freedoms. The shear centre stays as it is."""
    shear = used & (np.arange(6) <= EDGE_SHEAR)
    kept = shear & ~np.isin(np.arange(6), rigid)
    whole = compliance(stiffness, used)
    if (kept == shear).all():
        return whole
    return whole - compliance(stiffness, shear) + compliance(stiffness, kept)


def scaled_to(stiffness: Floats, turn: Floats, wanted: dict[int, Floats]) -> Floats:
    """With the `wanted` diagonal terms about the elastic centre, in axes turned by `turn`.

    The centres and the torsional stiffness stay as they are, and each coupling in proportion.
    """
    used = flexible(stiffness)
    stiffness = stiffness * np.outer(used, used)
    outward = load_transfer(about_span(turn), elastic_centre(stiffness))
    inward = np.linalg.inv(outward)
    local = inward @ stiffness @ inward.swapaxes(1, 2)
    # Taking the shear out first leaves bending and torsion as they are about the shear centre.
    shear = used & (np.arange(6) <= EDGE_SHEAR)
    coupling = np.tile(np.eye(6), (len(local), 1, 1))
    coupling[:, :2, 2:] = (compliance(local, shear) @ local)[:, :2, 2:]
    apart = np.linalg.inv(coupling)
    diagonal = np.diagonal(local, axis1=1, axis2=2)
    local = apart.swapaxes(1, 2) @ local @ apart
    for freedom, values in wanted.items():
        if used[freedom]:
            factor = np.sqrt(values / diagonal[:, freedom])[:, None]
            local[:, freedom] *= factor
            local[:, :, freedom] *= factor
        else:
            local[:, freedom, freedom] = values
    transfer = outward @ coupling.swapaxes(1, 2)
    return np.asarray(transfer @ local @ transfer.swapaxes(1, 2))


def rigid_inertia(mass: Floats, centre: Floats, rotary: Floats) -> Floats:
    """(row, 6, 6) from the mass, its centre (row, 3), and the rotary inertia about the origin."""
    first = cross_matrix(mass[:, None] * centre)
    return np.block([[mass[:, None, None] * np.eye(3), -first], [first, rotary]])
