"""Interpolating a wind field at a point and a time, from inside a compiled time integration."""

import math
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats, Singles
from solver.core.jit import fast_kernel, inline_kernel
from solver.wind.field import WindField


class FieldSampler(NamedTuple):
    """A field in the form that kernels take. Rates are grid cells or steps per SI unit."""

    velocity: Singles
    step_rate: float
    lateral_rate: float
    vertical_rate: float
    bottom: float
    slowness: float
    lead_time: float
    periodic: bool
    cos_yaw: float
    sin_yaw: float
    cos_upflow: float
    sin_upflow: float


def field_sampler(field: WindField, yaw_error: float = 0.0, upflow: float = 0.0) -> FieldSampler:
    return FieldSampler(
        field.velocity,
        1 / field.time_step,
        1 / field.lateral_spacing,
        1 / field.vertical_spacing,
        float(field.bottom),
        1 / field.mean_speed,
        field.lead_time,
        field.periodic,
        math.cos(yaw_error),
        math.sin(yaw_error),
        math.cos(upflow),
        math.sin(upflow),
    )


@inline_kernel
def _cell(place: float, count: int) -> tuple[int, float]:
    # Clamping the integer too keeps a diverged, not-a-number position inside the array.
    place = min(max(place, 0.0), count - 1.0)
    index = min(max(int(place), 0), count - 2)
    return index, place - index


@inline_kernel
def _steps_around(field: FieldSampler, time: float) -> tuple[int, int, float]:
    """The time steps before and after `time` (s), and the interpolation weight of the later."""
    steps = field.velocity.shape[0]
    place = time * field.step_rate
    if not field.periodic:
        step, later = _cell(place, steps)
        return step, step + 1, later
    if not 0.0 <= place < steps:
        place -= steps * np.floor(place / steps)
    step, later = _cell(place, steps + 1)
    return step, step + 1 if step + 1 < steps else 0, later


@inline_kernel
def sample_wind(
    field: FieldSampler, time: float, x: float, y: float, z: float
) -> tuple[float, float, float]:
    """The wind (m/s) in turbine axes: x downwind of the tower, y to the left, z above ground.

    By Taylor's frozen-turbulence hypothesis, the field is read at time + lead_time - s / U, where s
    is the distance along the wind. Interpolation is linear in time and across the grid, and the
    edge value is used outside it. The velocity is then rotated by upflow and yaw error
    (docs/theory/wind.md). `time` is in s and positions are in m.
    """
    along = field.cos_yaw * x - field.sin_yaw * y
    across = field.sin_yaw * x + field.cos_yaw * y
    grid = field.velocity
    _, rows, columns, _ = grid.shape
    step, after, later = _steps_around(field, time + field.lead_time - along * field.slowness)
    row, up = _cell((z - field.bottom) * field.vertical_rate, rows)
    column, left = _cell(across * field.lateral_rate + 0.5 * (columns - 1), columns)
    u = v = w = 0.0
    for corner in range(4):
        # Unsigned indices avoid the check for negative ones.
        i, j = np.uint64(row + corner // 2), np.uint64(column + corner % 2)
        now, then = np.uint64(step), np.uint64(after)
        weight = (up if corner // 2 else 1 - up) * (left if corner % 2 else 1 - left)
        late = weight * later
        early = weight - late
        u += early * grid[now, i, j, 0] + late * grid[then, i, j, 0]
        v += early * grid[now, i, j, 1] + late * grid[then, i, j, 1]
        w += early * grid[now, i, j, 2] + late * grid[then, i, j, 2]
    level = field.cos_upflow * u - field.sin_upflow * w
    return (
        field.cos_yaw * level + field.sin_yaw * v,
        field.cos_yaw * v - field.sin_yaw * level,
        field.sin_upflow * u + field.cos_upflow * w,
    )


@fast_kernel
def sample_path(field: FieldSampler, time: Floats, points: Floats) -> Floats:
    """`sample_wind` along a path: (time, component) in m/s, at `points` (time, x y z) in m."""
    wind = np.empty((time.size, 3))
    for step in range(time.size):
        x, y, z = points[step, 0], points[step, 1], points[step, 2]
        wind[step, 0], wind[step, 1], wind[step, 2] = sample_wind(field, time[step], x, y, z)
    return wind
