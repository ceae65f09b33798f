"""The order of the terms in a table of section matrices, which the terms themselves show.

BeamDyn's is shear, shear, extension, bending, bending, torsion. VABS's is extension, shear, shear,
torsion, bending, bending. A blade is several times stiffer in extension than in shear, and softer
in torsion than in edgewise bending.
"""

from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.formats.imported import Imported
from solver.formats.models.section_matrix import from_hawc2_axes, has_hawc2_axes
from solver.formats.options import NeedsChoice

_FROM_VABS = [1, 2, 0, 4, 5, 3]
_CLEARLY = 1.3
_ORDERS = {
    "beamdyn": "BeamDyn: K33 is extension and K66 is torsion",
    "vabs": "VABS: K11 is extension and K44 is torsion",
}


class Order(NamedTuple):
    vabs: bool
    along_chord: bool
    """Whether the section's first axis runs along the chord, as in HAWC2."""

    def applied(self, matrices: Floats) -> Floats:
        """The file's matrices in BeamDyn's order and axes."""
        if self.vabs:
            matrices = matrices[:, _FROM_VABS][:, :, _FROM_VABS]
        return from_hawc2_axes(matrices) if self.along_chord else matrices

    @property
    def freedoms(self) -> list[int]:
        """For each of BeamDyn's freedoms, the file's."""
        return [round(at) for at in np.diag(self.applied(np.diag(np.arange(6.0))[None])[0])]


def beamdyn_order(found: Imported, stiffness: Floats, told: str | None) -> Order:
    k11, k22, k33, k44, k55, k66 = np.diagonal(stiffness, axis1=1, axis2=2).T
    starts_with_extension = _mostly(k11 > _CLEARLY * np.maximum(k22, k33))
    vabs = told == "vabs" if told else starts_with_extension
    torsion, bending = (k44, np.maximum(k55, k66)) if vabs else (k66, np.maximum(k44, k55))
    if not told and _mostly(torsion > bending):
        question = "the order of the matrix terms is not clear, since torsion would be the stiffest"
        raise NeedsChoice(question, "matrix_order", _ORDERS, found.file)
    if vabs:
        order = Order(True, not _mostly(k55 > _CLEARLY * k66))
        flap, edge = ("K55", "K66") if order.along_chord else ("K66", "K55")
        reason = "as specified" if told else "since K11 is well above K22 and K33"
        found.assumed.append(
            f"The matrices are in VABS's order, {reason}: K11 is extension, K44 torsion, {flap} "
            f"flap and {edge} edge."
        )
        return order
    if has_hawc2_axes(stiffness):
        found.warnings.append(
            "K55 is well above K44, so x is taken to run along the chord: K44 is flap and K55 edge."
        )
        return Order(False, True)
    found.assumed.append("The matrices are in BeamDyn's axes: K44 is edge and K55 flap.")
    return Order(False, False)


def _mostly(holds: np.ndarray) -> bool:
    return bool(holds.mean() > 0.5)
