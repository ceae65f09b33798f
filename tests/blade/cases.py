"""Small blades with full sections."""

import numpy as np

from solver.blade.sections import Sections
from solver.blade.table import Blade
from solver.formats.models.section_matrix import PrincipalAxes


def shaft(*, elastic=0.0, shear=0.0, mass=0.0, **columns):
    """A uniform 40 m beam with GJ = 2e8 N m^2, and its centres this far ahead of its axis [m].

    Its polar inertia about the elastic centre is 60 kg m.
    """
    ahead = np.array([[1.0, 0.0]] * 2)
    axes = PrincipalAxes(elastic * ahead, np.zeros(2))
    sections = Sections(
        stiffness=axes.stiffness(np.array([[1e13, 1e13, 1e13, 3e9, 1e9, 2e8]] * 2), shear * ahead),
        inertia=axes.inertia(np.full(2, 150.0), mass * ahead, np.sqrt([[0.04, 0.36]] * 2)),
        turn=np.zeros(2),
    )
    pairs = {"mass": 150, "flap_stiffness": 1e9, "edge_stiffness": 3e9}
    pairs |= {"flap_shear": 1e13, "edge_shear": 1e13}
    given = {name: [value] * 2 for name, value in pairs.items()}
    return Blade(position=[0, 40], sections=sections, **given | columns)


def coupled_blade():
    """With taper, twist, prebend, shear and three different centres."""
    blade = shaft(elastic=-0.1, shear=0.2, mass=-0.3, twist=[0.25, 0], chord=[3, 1])
    blade = blade.with_rows(np.linspace(0, 40, 9))
    span = blade.position / 40
    return blade.replace(
        mass=blade.mass * (1.8 - 1.6 * span),
        flap_stiffness=blade.flap_stiffness * (1.05 - span) ** 2 * 2,
        edge_stiffness=blade.edge_stiffness * (1.05 - span) ** 2 * 2,
        flap_shear=np.full(9, 2e8),
        edge_shear=np.full(9, 3e8),
        prebend=-1.5 * span**2,
    )
