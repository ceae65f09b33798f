import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from solver.wind.atmosphere import Atmosphere
from solver.wind.field import WindField
from solver.wind.sampling import field_sampler, sample_path
from solver.wind.settings import WindSettings

FIELD = WindField(
    velocity=np.random.default_rng(0).normal(size=(20, 4, 5, 3)),
    time_step=0.5,
    lateral_spacing=10.0,
    vertical_spacing=8.0,
    bottom=30.0,
    hub_height=42.0,
    mean_speed=12.0,
)


def plain_sample(field, time, points):
    x, y, z = points.T
    time = time + field.lead_time - x / field.mean_speed
    time = time % 10 if field.periodic else np.clip(time, 0, 9.5)
    axes = (np.arange(21) * 0.5, field.heights, field.offsets)
    wrapped = np.concatenate([field.velocity, field.velocity[:1]]).astype(float)
    places = np.column_stack([time, np.clip(z, 30, 54), np.clip(y, -20, 20)])
    return RegularGridInterpolator(axes, wrapped)(places)


@pytest.mark.parametrize("field", [FIELD, FIELD.replace(periodic=False, lead_time=1.3)])
@pytest.mark.parametrize(("yaw", "upflow"), [(0.0, 0.0), (2.0, 0.14)])
def test_the_kernel_matches_plain_interpolation_of_a_frozen_field(field, yaw, upflow):
    generator = np.random.default_rng(1)
    time = generator.uniform(-25, 25, 500)
    points = generator.uniform([-30, -30, 20], [30, 30, 60], (500, 3))
    turn = Atmosphere(WindSettings(yaw_error=yaw), 42.0).rotation
    both = Atmosphere(WindSettings(yaw_error=yaw, upflow=upflow), 42.0).rotation
    expected = plain_sample(field, time, points @ turn) @ both.T
    assert sample_path(field_sampler(field, yaw, upflow), time, points) == pytest.approx(expected)


def test_a_diverged_position_stays_inside_the_array():
    points = np.array([[np.nan, np.nan, np.nan], [np.inf, 0, -np.inf], [0, 1e300, 1e300]])
    wind = sample_path(field_sampler(FIELD), np.zeros(3), points)
    assert wind[2] == pytest.approx(FIELD.velocity[0, -1, -1])
