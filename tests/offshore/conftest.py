import numpy as np
import pytest

from solver.offshore.body import Body, Carried
from solver.offshore.hull import point_motion
from solver.studies.examples.catalogue import load_example


@pytest.fixture(scope="session")
def oc3():
    return load_example("floating-5mw").offshore


@pytest.fixture(scope="session")
def afloat():
    """Builds a body that carries about what the 5 MW turbine weighs, on the tower's axis."""
    mass, centre = 599_718.0, np.array([0.0, 0.0, 70.4])
    motion = point_motion(centre)
    matrix = mass * motion.T @ motion + np.diag([0, 0, 0, 4.6e8, 4.5e8, 2.6e7])

    def build(settings):
        carried = Carried(mass, centre, matrix)
        return Body(settings.platform, settings.mooring, settings.sea, carried)

    return build
