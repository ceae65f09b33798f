"""The orientation of a blade. The turbine's axes are x downwind, y to the left and z up."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solver.core.arrays import Floats


def blade_axes(azimuth: ArrayLike, tilt: float, cone: float) -> Floats:
    """(..., 3, 3): rows are the out-of-plane, in-plane and spanwise directions, before pitch.

    The rotor turns clockwise when seen from upwind, from blade up at azimuth 0.
    """
    cos, sin = np.cos(azimuth)[..., None], np.sin(azimuth)[..., None]
    shaft = np.array([math.cos(tilt), 0.0, -math.sin(tilt)])
    up, right = np.array([math.sin(tilt), 0.0, math.cos(tilt)]), np.array([0.0, -1.0, 0.0])
    radial = cos * up + sin * right
    out_of_plane = math.cos(cone) * shaft + math.sin(cone) * radial
    spanwise = math.cos(cone) * radial - math.sin(cone) * shaft
    return np.stack([out_of_plane, cos * right - sin * up, spanwise], axis=-2)
