"""Whatever the settings allow ends in finite figures or in one of our own errors."""

import random

import numpy as np
import pytest

from solver.core.errors import SpanwiseError
from solver.studies.reliability.sampler import response_sampler
from solver.studies.response.simulate import simulate
from solver.studies.response.spectral import spectral
from solver.studies.response.steady import steady
from tests.response.blades import nrel

CHOICES = {
    "operation.mode": ["parked"],
    "operation.rotor_speed": [None, 0.0, 1e-6, 0.1, 3.0, 100.0],
    "operation.pitch": [None, -3.14, -0.5, 0.0, 1.57, 3.14],
    "operation.azimuth": [-6.28, 1.5707963267948966, 3.14],
    "turbine.blades": [1, 2, 6],
    "turbine.hub_radius": [0.0, 20.0],
    "turbine.hub_height": [None, 85.0, 1000.0],
    "turbine.tilt": [-0.5, 0.0, 0.5],
    "turbine.cone": [-0.5, 0.0, 0.5],
    "blade.edge_damping": [0.0, 0.3],
    "wind.speed": [0.5, 3.0, 100.0],
    "wind.shear": [-0.5, 0.0, 1.0],
    "wind.profile": ["log"],
    "wind.turbulence": ["extreme", "steady", "roughness"],
    "wind.spectrum": ["kaimal-simiu"],
    "wind.coherence": ["davenport"],
    "wind.coefficients": ["phases"],
    "wind.yaw_error": [-3.14, 1.5707963267948966, 0.4],
    "wind.upflow": [-0.78, 0.78],
    "wind.grid_points": [2, 4],
    "wind.time_step": [0.05, 1.0],
    "wind.duration": [4.0, 7.77],
    "response.load_model": ["drag"],
    "response.modes": [2, 8],
    "response.settling_time": [0.0, 3.0, 600.0],
    "response.peak_factor": [3.0],
}


def sampled(project):
    sampler = response_sampler(project, "moment")
    normals = np.random.default_rng(0).standard_normal((2, sampler.dimension), np.float32)
    assert np.isfinite(sampler.histories(normals)).all()
    assert np.isfinite(sampler.gain).all()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(12))
def test_random_settings(seed):
    dice = random.Random(seed)
    changes = {path: dice.choice(CHOICES[path]) for path in dice.sample(sorted(CHOICES), 7)}
    project = nrel({"wind.duration": 20.0} | changes)
    for study in (steady, simulate, spectral, sampled):
        try:
            study(project)
        except SpanwiseError as error:
            # A result's own check for NaN raises an InputError too, but that would be our fault.
            assert "finite" not in str(error), changes
