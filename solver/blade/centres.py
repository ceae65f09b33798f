"""What a blade's full sections say of its torsion: the stiffness, and where the centres lie."""

import numpy as np

from solver.blade.sections import (
    EDGE_SHEAR,
    EXTENSION,
    FLAP_SHEAR,
    TORSION,
    compliance,
    elastic_centre,
    flexible,
)
from solver.blade.table import Blade
from solver.core.arrays import Floats


def torsional_stiffness(blade: Blade) -> Floats:
    """GJ [N m^2] in each row of a blade that `has_torsion`: a torque over its rate of twist."""
    stiffness, _ = blade.section_matrices()
    return 1 / compliance(stiffness, flexible(stiffness))[:, TORSION, TORSION]


def centres(blade: Blade) -> dict[str, Floats]:
    """The known centres of each row [m], from the reference axis toward the leading edge."""
    stiffness, inertia = blade.section_matrices()
    used, found = flexible(stiffness), {}
    if used[EXTENSION]:
        found["elastic"] = -elastic_centre(stiffness)[:, 1]
    if used[[FLAP_SHEAR, EDGE_SHEAR, TORSION]].all():
        twisting = compliance(stiffness, used)[:, TORSION]
        found["shear"] = -twisting[:, FLAP_SHEAR] / twisting[:, TORSION]
    if blade.sections is not None and blade.sections.inertia is not None:
        found["mass"] = inertia[:, TORSION, FLAP_SHEAR] / np.maximum(blade.mass, 1e-300)
    return found
