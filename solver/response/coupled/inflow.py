"""The inflow at each strip of a deflected, moving blade. Units are SI.

Loops over all `STRIPS` touch only the blade's own record and locals, and so are vectorised.
Loops over `m.strips` read tables.
"""

import math

import numpy as np

from solver.core.arrays import Singles
from solver.core.jit import inline_kernel
from solver.response.coupled.state_record import (
    STRIPS,
    SUPPORT,
    TOWER_STRIPS,
    BladeState,
    TurbineState,
)
from solver.response.coupled.vectors import cross, dot, over_modes, plus, store, vector
from solver.wind.sampling import FieldSampler, sample_wind

_TOWER_WIND_EVERY = 4
_MAX_WAKE_DEFICIT = 0.5


@inline_kernel
def clamp_index(place: float, count: int) -> float:
    """Clamp a fractional index to a table of `count` rows. NaN, from a diverged run, gives 0."""
    place = place if place > 0.0 else 0.0
    return place if place < count - 1.000001 else count - 1.000001


@inline_kernel
def place_strips(m: TurbineState, b: BladeState) -> None:
    """Each strip's position, elastic velocity and out-of-plane slope.

        point = apex + r span + Σ q (φ_flap flap + φ_edge edge)

    `point` is (3, STRIPS) in m. `flex_velocity` (out of plane or in plane, STRIPS), in m/s, is Σ q'
    φ rotated by the pitch. `lean` (STRIPS,) is the out-of-plane slope, in rad.
    """
    cos, sin = m.cos_pitch, m.sin_pitch
    apex, span, flap, edge = vector(m.apex), vector(b.span), vector(b.flap), vector(b.edge)
    bend = (b.bend[0], b.bend[1], b.bend[2], b.bend[3])
    rate = (b.bend_rate[0], b.bend_rate[1], b.bend_rate[2], b.bend_rate[3])
    shape, slope = b.shape, b.slope
    for i in range(STRIPS):
        in_flap, in_edge = over_modes(bend, shape[:, 0, i]), over_modes(bend, shape[:, 1, i])
        point = plus(plus(plus(apex, b.distance[i], span), in_flap, flap), in_edge, edge)
        b.point[0, i], b.point[1, i], b.point[2, i] = point
        in_flap, in_edge = over_modes(rate, shape[:, 0, i]), over_modes(rate, shape[:, 1, i])
        b.flex_velocity[0, i] = cos * in_flap - sin * in_edge
        b.flex_velocity[1, i] = sin * in_flap + cos * in_edge
        b.lean[i] = cos * over_modes(bend, slope[:, 0, i]) - sin * over_modes(bend, slope[:, 1, i])


@inline_kernel
def find_cells(b: BladeState, field: FieldSampler, time: float) -> None:
    """The indices and weights (STRIPS,) for trilinear interpolation of the wind at `time` (s).

    A point x downwind reads the field at `time` + `lead_time` - x / U (Taylor's frozen turbulence).
    With `gather_wind` and `rotate_wind`, this is `sample_wind` for a whole blade at once.
    """
    steps, rows, columns, _ = field.velocity.shape
    period = float(steps) if field.periodic else 0.0
    last = steps + 1 if field.periodic else steps
    for i in range(STRIPS):
        along = field.cos_yaw * b.point[0, i] - field.sin_yaw * b.point[1, i]
        across = field.sin_yaw * b.point[0, i] + field.cos_yaw * b.point[1, i]
        when = (time + field.lead_time - along * field.slowness) * field.step_rate
        when = clamp_index(when - period * np.floor(when * (1 / steps)), last)
        up = clamp_index((b.point[2, i] - field.bottom) * field.vertical_rate, rows)
        left = clamp_index(across * field.lateral_rate + 0.5 * (columns - 1), columns)
        step, row, column = np.floor(when), np.floor(up), np.floor(left)
        after = step + 1 if step + 1 < steps else 0.0
        b.now[i] = 3 * ((step * rows + row) * columns + column)
        b.then[i] = 3 * ((after * rows + row) * columns + column)
        later, up = when - step, up - row
        b.corner_share[0, i], b.corner_share[1, i] = (1 - later) * (1 - up), (1 - later) * up
        b.corner_share[2, i], b.corner_share[3, i] = later * (1 - up), later * up
        b.left_share[i] = left - column


@inline_kernel
def gather_wind(m: TurbineState, b: BladeState, values: Singles, columns: int) -> None:
    """Interpolate the field's flattened `values` (m/s) in time and in height.

    The result, `b.columns` (6, STRIPS), is u, v and w in the two grid columns beside each strip.
    """
    above, share = np.uint64(3 * columns), b.corner_share
    for i in range(m.strips):
        now, then = np.uint64(b.now[i]), np.uint64(b.then[i])
        first, second = np.float32(share[0, i]), np.float32(share[1, i])
        third, fourth = np.float32(share[2, i]), np.float32(share[3, i])
        for k in range(6):
            early, late = now + np.uint64(k), then + np.uint64(k)
            total = first * values[early] + second * values[early + above]
            b.columns[k, i] = total + third * values[late] + fourth * values[late + above]


@inline_kernel
def rotate_wind(m: TurbineState, b: BladeState, field: FieldSampler) -> None:
    """Interpolate between the two grid columns, and rotate by the upflow and the yaw error.

    The result is `wind` (3, STRIPS), in m/s in the turbine's axes. This blade's part of the
    area-weighted mean over the rotor is added to `mean_wind` (3,).
    """
    total, columns = vector(m.mean_wind), b.columns
    for i in range(STRIPS):
        left = b.left_share[i]
        u = columns[0, i] + left * (columns[3, i] - columns[0, i])
        v = columns[1, i] + left * (columns[4, i] - columns[1, i])
        w = columns[2, i] + left * (columns[5, i] - columns[2, i])
        level = field.cos_upflow * u - field.sin_upflow * w
        wind = (
            field.cos_yaw * level + field.sin_yaw * v,
            field.cos_yaw * v - field.sin_yaw * level,
            field.sin_upflow * u + field.cos_upflow * w,
        )
        b.wind[0, i], b.wind[1, i], b.wind[2, i] = wind
        total = plus(total, b.disc_share[i], wind)
    store(m.mean_wind, total)


@inline_kernel
def tower_shadow(m: TurbineState, b: BladeState) -> None:
    """Apply the tower shadow to `wind` (3, STRIPS): potential flow round a cylinder, and a wake.

    At (x, y) from the axis of a tower of radius a, with d = √(x² + y²) / a, u and v gain

        Δu = (A - D) u + B v        A = (y² - x²) / (a² d⁴)
        Δv = B u - A v              B = -2 x y / (a² d⁴)

    The deficit D is C_D (1 - y² / (a² d))² / √d, at most 0.5, where x > 0 and y² < a² d, and zero
    elsewhere. See docs/theory/turbine.md, "Aerodynamics".
    """
    if m.shadow_radius == 0.0 or b.span[2] > 0.0:
        return
    top, top_x, top_y = m.tower_top + m.position[2], m.top_shift[0], m.top_shift[1]
    lean_x, lean_y = (top_x - m.position[0]) / m.tower_top, (top_y - m.position[1]) / m.tower_top
    top_radius, taper, drag = m.shadow_radius, m.shadow_taper, m.tower_drag
    for i in range(STRIPS):
        depth = top - b.point[2, i]
        x, y = b.point[0, i] - top_x + depth * lean_x, b.point[1, i] - top_y + depth * lean_y
        radius = (top_radius + taper * depth) * min(max(1.0 + depth / top_radius, 1e-9), 1.0)
        ratio = radius / max(x * x + y * y, radius * radius)
        along, across = ratio * ratio * (y * y - x * x), -2 * ratio * ratio * x * y
        nearness = math.sqrt(abs(radius * ratio))
        profile = max(1.0 - y * y * nearness / (radius * radius), 0.0)
        deficit = min(drag * math.sqrt(nearness) * profile * profile, _MAX_WAKE_DEFICIT)
        u, v = b.wind[0, i], b.wind[1, i]
        b.wind[0, i] = u + (along - deficit * (x > 0.0)) * u + across * v
        b.wind[1, i] = v + across * u - along * v


@inline_kernel
def relative_flow(m: TurbineState, b: BladeState) -> None:
    """The `axial` and `tangential` flow (STRIPS,) at each strip, in m/s, before induction.

    With V the wind relative to the rigid blade, s the out-of-plane slope, and w' and v' the elastic
    velocities out of plane and in plane,

        axial = (V . normal - w' - s V . span) (1 - s² / 2)        tangential = v' - V . ahead
    """
    normal, ahead, span = vector(b.normal), vector(b.ahead), vector(b.span)
    sweep = cross(plus(vector(m.turn_rate), m.speed, vector(m.shaft)), span)
    apex_velocity = vector(m.apex_velocity)
    for i in range(STRIPS):
        wind, lean = (b.wind[0, i], b.wind[1, i], b.wind[2, i]), b.lean[i]
        flow = plus(plus(wind, -1.0, apex_velocity), -b.distance[i], sweep)
        axial = dot(flow, normal) - b.flex_velocity[0, i] - lean * dot(flow, span)
        b.axial[i] = axial * (1 - 0.5 * lean * lean)
        b.tangential[i] = b.flex_velocity[1, i] - dot(flow, ahead)


@inline_kernel
def load_tower(m: TurbineState, field: FieldSampler, time: float) -> None:
    """Put the generalised forces of the tower's drag in `air_load` (SUPPORT,), in N and N m.

    Each of the Gauss points along the tower carries ½ ρ C_D A |V| V, where V is the horizontal wind
    relative to it. The wind is sampled at every fourth step.
    """
    load, motion = m.air_load, m.drag_motion
    for i in range(SUPPORT):
        load[i] = 0.0
    for strip in range(TOWER_STRIPS):
        if m.step % _TOWER_WIND_EVERY == 0:
            x, y, z = m.position[0], m.position[1], m.drag_height[strip]
            store(m.tower_wind[strip], sample_wind(field, time, x, y, z))
        u, v = m.tower_wind[strip, 0], m.tower_wind[strip, 1]
        for i in range(SUPPORT):
            u -= motion[strip, 0, i] * m.velocity[i]
            v -= motion[strip, 1, i] * m.velocity[i]
        drag = m.drag_area[strip] * math.sqrt(u * u + v * v)
        for i in range(SUPPORT):
            load[i] += drag * (u * motion[strip, 0, i] + v * motion[strip, 1, i])
