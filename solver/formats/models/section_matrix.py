"""From a file's section data to a blade's bending columns and its full 6 x 6 sections."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from solver.blade.sections import (
    Sections,
    about_span,
    elastic_centre,
    flexible,
    from_axes,
    rigid_inertia,
)
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.formats.imported import Imported

UPPER_TERMS = [f"{row}{column}" for row in range(1, 7) for column in range(row, 7)]
_ROUND = 0.05
_WEAK_COUPLING = 0.03
_CLEARLY_STIFFER = 1.3
_SWEPT = 0.01
"""Of the length. The elastic centres of the unswept reference blades stray by less."""

Columns = dict[str, Any]
ErrorFactory = Callable[[int, int, str], InputError]
"""Builds the error for a section, a degree of freedom (both from 0) and a cause."""


def from_upper(terms: Floats) -> Floats:
    """Symmetric matrices from rows of their 21 upper terms."""
    matrices = np.zeros((len(terms), 6, 6))
    rows, columns = np.triu_indices(6)
    matrices[:, rows, columns] = matrices[:, columns, rows] = terms
    return matrices


def upper_index(freedom: int) -> int:
    """Where a diagonal term stands among the 21."""
    return UPPER_TERMS.index(f"{freedom + 1}{freedom + 1}")


def from_hawc2_axes(matrices: Floats) -> Floats:
    """HAWC2's x runs along the chord to the leading edge, and BeamDyn's y to the trailing edge."""
    order, sign = [1, 0, 2, 4, 3, 5], np.array([1, -1, 1, 1, -1, 1])
    return np.asarray(matrices[:, order][:, :, order] * np.outer(sign, sign))


def has_hawc2_axes(stiffness: Floats) -> bool:
    """For formats whose writers disagree on the axes: a blade is far stiffer in edge than flap."""
    return bool(np.median(stiffness[:, 4, 4] / stiffness[:, 3, 3]) > _CLEARLY_STIFFER)


def in_beamdyn_axes(found: Imported, matrices: Floats) -> Floats:
    if not has_hawc2_axes(matrices):
        found.assumed.append("The matrices are in BeamDyn's axes: K44 is edge and K55 flap.")
        return matrices
    found.warnings.append(
        "K55 is well above K44, so x is taken to run along the chord: K44 is flap and K55 edge."
    )
    return from_hawc2_axes(matrices)


def rotate_axes(columns: Columns, angle: Floats) -> Columns:
    """Blade columns from properties about axes at `angle` [rad] from the twist, toward stall.

    Flap is the axis that is nearer to the chord's normal, so past 45 degrees the two change
    names. A round section has no principal axes, and the angle that a file gives it is noise.
    """
    quarters, result = np.round(angle / (np.pi / 2)), dict(columns)
    swapped = quarters % 2 == 1
    for name in ("stiffness", "shear"):
        flap, edge = columns[f"flap_{name}"], columns[f"edge_{name}"]
        if flap is not None and edge is not None:
            result[f"flap_{name}"] = np.where(swapped, edge, flap)
            result[f"edge_{name}"] = np.where(swapped, flap, edge)
    ratio = np.asarray(result["flap_stiffness"]) / np.asarray(result["edge_stiffness"])
    turn = np.where(abs(1 - ratio) < _ROUND, 0.0, angle - quarters * np.pi / 2)
    return result | {"twist": np.asarray(columns["twist"]) - turn}


def beam_columns(
    found: Imported,
    stiffness: Floats,
    twist: Floats,
    make_error: ErrorFactory,
    inertia: Floats | None = None,
) -> Columns:
    """The `bending_columns` of matrices about the reference axis, and the matrices themselves."""
    columns = bending_columns(found, stiffness, twist, make_error)
    return with_sections(found, columns, stiffness, inertia, twist)


def with_sections(
    found: Imported,
    columns: Columns,
    stiffness: Floats,
    inertia: Floats | None,
    twist: Floats,
    along_curve: bool = False,
) -> Columns:
    """Add matrices that are about the reference axis, in the axes of a chord at `twist` [rad]."""
    stiffness = np.where(np.isinf(stiffness), 0.0, stiffness)
    try:
        sections = Sections(
            stiffness=(stiffness + stiffness.swapaxes(1, 2)) / 2,
            turn=twist - columns["twist"],
            along_curve=along_curve,
        )
    except InputError as error:
        found.warnings.append(f"Torsion, the couplings and the offsets are left out: {error}.")
        return columns
    try:
        if inertia is not None and inertia[:, 3:].any():
            sections = sections.replace(inertia=(inertia + inertia.swapaxes(1, 2)) / 2)
    except InputError as error:
        found.warnings.append(f"Rotary inertia and the mass centres are left out: {error}.")
    found.read.append("Torsion, couplings and offsets, which the modes and the rig use.")
    if not flexible(stiffness)[5]:
        found.missing.append("A torsional stiffness in every section, so the blade does not twist.")
    if sections.inertia is None:
        found.missing.append("Rotary inertia and the mass centres, which torsion modes need.")
    return columns | {"sections": sections}


def with_sweep(found: Imported, position: Floats, sweep: Floats) -> None:
    """Give the blade's sections the reference axis's offset toward the leading edge [m]."""
    if (blade := found.blade) is not None and blade.sections is not None and sweep.any():
        sweep = np.interp(blade.position, position, sweep)
        found.blade = blade.updated({"sections.sweep": sweep})


def from_half_chord(found: Imported, position: Floats, ahead: Floats) -> None:
    """Move the sections from a half-chord line, which lies `ahead` [m] of the pitch axis.

    That line follows the planform. Sections that were square to it would be skewed, and a flap
    moment would then twist them: by a quarter more on the IEA 15 MW blade.
    """
    if (blade := found.blade) is None or (sections := blade.sections) is None:
        return
    ahead, to_root = np.interp(blade.position, position, ahead), about_span(-blade.chord_twist)
    elastic = ahead - np.matvec(to_root, elastic_centre(sections.stiffness))[:, 1]
    swept = np.abs(elastic - elastic[0]).max() > _SWEPT * blade.length
    origin = to_root[:, 1] * (elastic * swept - ahead)[:, None]
    moved = {
        name: from_axes(matrices, 0 * ahead, origin)
        for name in ("stiffness", "inertia")
        if (matrices := getattr(sections, name)) is not None
    }
    found.blade = blade.replace(
        sections=sections.replace(**moved, sweep=elastic if swept else None)
    )
    if swept:
        found.assumed.append(
            "The blade is swept: its sections are square to their elastic centres."
        )
    elif ahead.any():
        found.assumed.append(
            "The blade is not swept: its sections are not turned with the planform."
        )


class PrincipalAxes(NamedTuple):
    """The axes in which HAWC2 and QBlade give a section.

    Points are (section, 2) [m] from the reference axis, toward the leading edge and the suction
    side. `pitch` [rad] turns the axes from the chord toward stall, about their `origin`.
    """

    origin: Floats
    pitch: Floats

    def to_chord(self, matrices: Floats, origin: Floats | None = None) -> Floats:
        """Matrices in BeamDyn's order, from these axes to the chord's about the reference axis."""
        return from_axes(matrices, self.pitch, _point(self.origin if origin is None else origin))

    def stiffness(self, diagonal: Floats, shear_centre: Floats) -> Floats:
        """From (section, 6) terms in BeamDyn's order. Shear and torsion are about their centre."""
        shearing = np.diag([1.0, 1, 0, 0, 0, 1])
        if shear_centre.any() and not (diagonal[:, :2] > 0).all():
            # The blade stays rigid in shear, but its matrices need some to place the shear centre.
            diagonal = diagonal.copy()
            diagonal[:, :2] = diagonal[:, 5:] / np.abs(shear_centre).max() ** 2
        bending = self.to_chord(diagonal[:, None] * (np.eye(6) - shearing))
        return bending + self.to_chord(diagonal[:, None] * shearing, shear_centre)

    def inertia(self, mass: Floats, centre: Floats, radii: Floats) -> Floats:
        """`radii` of gyration (section, 2) are about the origin's chordwise and flapwise axes."""
        cos, sin = np.cos(self.pitch), np.sin(self.pitch)
        x, y, z = _point(centre - self.origin).T
        x, y = cos * x + sin * y, cos * y - sin * x
        # No section has less inertia than its mass would have if it were all at its centre.
        flap, edge = np.maximum(radii**2, np.column_stack([x, y]) ** 2).T
        rotary = np.array([[edge, -x * y, z], [-x * y, flap, z], [z, z, flap + edge]]).T
        local = rigid_inertia(mass, np.column_stack([x, y, z]), mass[:, None, None] * rotary)
        return self.to_chord(local)


def _point(ahead_and_up: Floats) -> Floats:
    ahead, up = ahead_and_up.T
    return np.column_stack([up, -ahead, np.zeros_like(up)])


def bending_columns(
    found: Imported, stiffness: Floats, twist: Floats, make_error: ErrorFactory
) -> Columns:
    """Blade columns from matrices in BeamDyn's axes: x downwind, y aft, z along the span.

    Static condensation of the axial strain gives the bending stiffness about the elastic centre:
    flap = K55 - K35²/K33, edge = K44 - K34²/K33, and their coupling K45 - K34 K35/K33 [N m²].
    Flap and edge shear stiffness are K11 and K22 [N]. See docs/formats.md.
    `stiffness` is (section, 6, 6) in SI; `twist` [rad] and each column are (section,).
    """
    diagonal = np.diagonal(stiffness, axis1=1, axis2=2)
    for row, freedom in np.argwhere(diagonal[:, :5] < [0, 0, 1e-30, 1e-30, 1e-30])[:1]:
        name = f"K{freedom + 1}{freedom + 1}"
        raise make_error(
            row, freedom, f"{name} must be above zero, but is {diagonal[row, freedom]:g}"
        )
    offset = stiffness[:, 3:5, 2]
    bending = stiffness[:, 3:5, 3:5] - offset[:, :, None] * offset[:, None] / diagonal[:, 2:3, None]
    edge, flap, product = bending[:, 0, 0], bending[:, 1, 1], bending[:, 0, 1]
    for row in np.flatnonzero((edge <= 0) | (flap * edge <= product**2))[:1]:
        raise make_error(row, 3, "the bending stiffness about the elastic centre is not above zero")
    found.assumed.append(
        "For the wind response and the planar beam, the 6 x 6 stiffness is reduced about the "
        "elastic centre, to bending and shear."
    )
    coupling, angle = float(np.mean(product**2 / (flap * edge))), np.zeros_like(twist)
    if coupling > _WEAK_COUPLING:
        flap, edge, angle = _principal(flap, edge, product)
        found.assumed.append("K45 is large, so each section is rotated to its principal axes.")
    elif coupling > 0.001:
        found.assumed.append(
            "Flap and edge stiffness are in the section's own axes. The wind response leaves out "
            "K45; on large blades it changes the frequencies by about 1 %."
        )
    has_shear = bool((diagonal[:, :2] > 0).all())
    columns = {
        "flap_stiffness": flap,
        "edge_stiffness": edge,
        "twist": twist,
        "flap_shear": diagonal[:, 0] if has_shear else None,
        "edge_shear": diagonal[:, 1] if has_shear else None,
    }
    return rotate_axes(columns, angle)


def _principal(flap: Floats, edge: Floats, product: Floats) -> tuple[Floats, Floats, Floats]:
    """Principal flap and edge stiffness [N m²] and their angle a [rad], each (section,).

    By Mohr's circle, tan 2a = 2 product / (edge - flap) with |a| <= 45 deg, and the principal
    values are flap - product tan a and edge + product tan a. So the principal axis nearest to x
    keeps its name, even where flap is the stiffer direction.
    """
    angle = np.arctan2(2 * product * np.where(edge < flap, -1, 1), abs(edge - flap)) / 2
    shift = product * np.tan(angle)
    return flap - shift, edge + shift, angle
