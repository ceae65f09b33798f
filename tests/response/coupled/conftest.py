import pytest

from solver.studies.examples.nrel_5mw import land_turbine


@pytest.fixture(scope="session")
def turbine():
    """The NREL 5 MW under control, in a steady, uniform 15 m/s."""
    return land_turbine().updated(
        {
            "operation.mode": "controlled",
            "wind.turbulence": "steady",
            "wind.shear": 0.0,
            "wind.duration": 120.0,
        }
    )


@pytest.fixture(scope="session")
def bare_rotor(turbine):
    """Level, flat and at fixed speed on a rigid support, with steady aerodynamics."""
    return turbine.updated(
        {
            "operation.mode": "fixed",
            "turbine.tilt": 0.0,
            "turbine.cone": 0.0,
            "turbine.overhang": 0.0,
            "turbine.tower": None,
            "turbine.dynamics.dynamic_wake": False,
            "turbine.dynamics.dynamic_stall": False,
        }
    )
