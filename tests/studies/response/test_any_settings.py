"""Extreme but valid settings give finite results, apart from the few that are listed."""

import random

import numpy as np
import pytest

from solver.core.errors import InputError, SolveError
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
    histories = sampler.histories(normals)
    assert np.isfinite(histories).all() and histories.any()
    assert np.isfinite(sampler.gain).all()


STUDIES = (steady, simulate, spectral, sampled)
NO_RESULT = {
    ("operation.rotor_speed", 100.0): (simulate, spectral),
    ("wind.speed", 0.5): (spectral,),
    ("wind.yaw_error", -3.14): (spectral,),
    ("wind.yaw_error", 1.5707963267948966): (spectral,),
    ("wind.turbulence", "steady"): (sampled,),
}
"""The studies that must refuse a setting: the blade is unstable, or the wind is not random."""


def assert_gives_a_result(study, project):
    """A result refuses values that are not finite when it is built."""
    result = study(project)
    if study is steady:
        assert np.abs(result.out_of_plane_force).max() > 0
    elif study is not sampled:
        assert np.abs(result.moment["out_of_plane"].max).max() > 0


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("path", "value"), [(p, v) for p in CHOICES for v in CHOICES[p]])
def test_each_setting_alone(path, value):
    project = nrel({"wind.duration": 20.0, "response.settling_time": 1.0} | {path: value})
    for study in STUDIES:
        if study not in NO_RESULT.get((path, value), ()):
            assert_gives_a_result(study, project)
        elif study is sampled:
            with pytest.raises(InputError, match="random wind"):
                study(project)
        else:
            with pytest.raises(SolveError, match=r"(?i)instability|unstable"):
                study(project)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(12))
def test_random_settings(seed):
    dice = random.Random(seed)
    changes = {path: dice.choice(CHOICES[path]) for path in dice.sample(sorted(CHOICES), 7)}
    project = nrel({"wind.duration": 20.0} | changes)
    for study in STUDIES:
        assert_gives_a_result(study, project)
