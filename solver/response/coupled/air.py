"""The air's load on the moving blades and tower: one pass over every strip for each effect."""

import math

import numpy as np

from solver.core.jit import inline_kernel
from solver.response.coupled.layout import (
    ANGLES,
    INFLOWS,
    LEAST_INFLOW,
    MODES,
    MOST_INFLOW,
    PITCH_SPACING,
    PITCHES,
    STRIPS,
    SUPPORT,
    TOWER_STRIPS,
    Machine,
)
from solver.response.coupled.vectors import cross, dot, mix, plus, store, vector
from solver.wind.sampling import FieldSampler, sample_wind

# Beddoes and Leishman's two-term indicial lift, and the lag of separation, in half-chords.
SLOW_SHARE, SLOW_RATE = 0.3, 0.14
FAST_SHARE, FAST_RATE = 0.7, 0.53
SEPARATION_LAG = 6.0
UNSTEADY_LIMIT, UNSTEADY_FADE = math.radians(45), math.radians(15)
WAKE_LEAD = 0.6
SKEW_FACTOR = 15 * math.pi / 32


@inline_kernel
def load_blades(m: Machine, field: FieldSampler, time: float) -> None:
    """Fill `force`, `air_sums` and `bend_load`, and move the wake and the stall on by a step."""
    for blade in range(m.blades):
        _place_strips(m, blade)
    _sample_field(m, field, time)
    for blade in range(m.blades):
        _pass_tower(m, blade)
        _relative_flow(m, blade)
    if m.induced:
        _follow_mean_flow(m)
        _look_up_wake(m)
        for blade in range(m.blades):
            _lag_wake(m, blade)
    for blade in range(m.blades):
        _lag_angle(m, blade)
    _look_up_sections(m)
    for blade in range(m.blades):
        _strip_forces(m, blade)
        _sum_forces(m, blade)


@inline_kernel
def load_tower(m: Machine, field: FieldSampler, time: float) -> None:
    """Add the tower's drag to `air_load`."""
    for strip in range(TOWER_STRIPS):
        u, v, _ = sample_wind(field, time, m.position[0], m.position[1], m.drag_height[strip])
        for i in range(SUPPORT):
            u -= m.drag_motion[strip, 0, i] * m.velocity[i]
            v -= m.drag_motion[strip, 1, i] * m.velocity[i]
        drag = m.drag_area[strip] * math.sqrt(u * u + v * v)
        for i in range(SUPPORT):
            m.air_load[i] += drag * (
                u * m.drag_motion[strip, 0, i] + v * m.drag_motion[strip, 1, i]
            )


@inline_kernel
def _place_strips(m: Machine, blade: int) -> None:
    axes, cos, sin = m.blade_axes[blade], m.cos_pitch, m.sin_pitch
    normal, ahead, span = vector(axes[0]), vector(axes[1]), vector(axes[2])
    flap, edge = mix(cos, normal, sin, ahead), mix(cos, ahead, -sin, normal)
    apex = vector(m.apex)
    q, rate = m.bend[blade], m.bend_rate[blade]
    bends, rates = (q[0], q[1], q[2], q[3]), (rate[0], rate[1], rate[2], rate[3])
    for i in range(STRIPS):
        in_flap, in_edge = _superpose(m.shape, bends, 0, i), _superpose(m.shape, bends, 1, i)
        point = plus(plus(plus(apex, m.distance[i], span), in_flap, flap), in_edge, edge)
        m.point[blade, 0, i], m.point[blade, 1, i], m.point[blade, 2, i] = point
        in_flap, in_edge = _superpose(m.shape, rates, 0, i), _superpose(m.shape, rates, 1, i)
        m.flex_velocity[blade, 0, i] = cos * in_flap - sin * in_edge
        m.flex_velocity[blade, 1, i] = sin * in_flap + cos * in_edge
        in_flap, in_edge = _superpose(m.slope, bends, 0, i), _superpose(m.slope, bends, 1, i)
        m.lean[blade, i] = cos * in_flap - sin * in_edge


@inline_kernel
def _superpose(
    shapes: np.ndarray, amounts: tuple[float, float, float, float], direction: int, i: int
) -> float:
    low = amounts[0] * shapes[0, direction, i] + amounts[1] * shapes[1, direction, i]
    return float(low + amounts[2] * shapes[2, direction, i] + amounts[3] * shapes[3, direction, i])


@inline_kernel
def _sample_field(m: Machine, field: FieldSampler, time: float) -> None:
    total = (0.0, 0.0, 0.0)
    for blade in range(m.blades):
        for i in range(m.strips):
            x, y, z = m.point[blade, 0, i], m.point[blade, 1, i], m.point[blade, 2, i]
            wind = sample_wind(field, time, x, y, z)
            m.wind[blade, 0, i], m.wind[blade, 1, i], m.wind[blade, 2, i] = wind
            total = plus(total, 1.0, wind)
    store(m.mean_wind, mix(1 / (m.blades * m.strips), total, -1.0, vector(m.apex_velocity)))


@inline_kernel
def _pass_tower(m: Machine, blade: int) -> None:
    """Potential flow round a cylinder and, behind it, a wake that widens as it recovers."""
    top = m.tower_top + m.position[2]
    if m.shadow_radius == 0.0 or m.point[blade, 2, STRIPS - 1] > m.apex[2]:
        return
    for i in range(STRIPS):
        depth = top - m.point[blade, 2, i]
        share = depth / m.tower_top
        x = m.point[blade, 0, i] - m.top_shift[0] + share * (m.top_shift[0] - m.position[0])
        y = m.point[blade, 1, i] - m.top_shift[1] + share * (m.top_shift[1] - m.position[1])
        radius = m.shadow_radius + m.shadow_taper * max(depth, 0.0)
        radius *= min(max(1.0 + depth / m.shadow_radius, 0.0), 1.0)
        square = max(x * x + y * y, radius * radius) + 1e-12
        strength = (radius / square) ** 2
        u, v = m.wind[blade, 0, i], m.wind[blade, 1, i]
        along, across = strength * (y * y - x * x), -2 * strength * x * y
        width_square = radius * math.sqrt(square) + 1e-12
        profile = max(1.0 - y * y / width_square, 0.0) ** 2 if x > 0.0 else 0.0
        deficit = min(m.tower_drag * radius / math.sqrt(width_square) * profile, 0.5)
        m.wind[blade, 0, i] = u + (along - deficit) * u + across * v
        m.wind[blade, 1, i] = v + across * u - along * v


@inline_kernel
def _relative_flow(m: Machine, blade: int) -> None:
    """The flow through and across each bent strip, and its place in the table of induction."""
    axes = m.blade_axes[blade]
    normal, ahead, span = vector(axes[0]), vector(axes[1]), vector(axes[2])
    sweep = cross(plus(vector(m.turn_rate), m.speed, vector(m.shaft)), span)
    apex_velocity = vector(m.apex_velocity)
    for i in range(STRIPS):
        wind = (m.wind[blade, 0, i], m.wind[blade, 1, i], m.wind[blade, 2, i])
        flow = plus(plus(wind, -1.0, apex_velocity), -m.distance[i], sweep)
        lean = m.lean[blade, i]
        axial = dot(flow, normal) - m.flex_velocity[blade, 0, i] - lean * dot(flow, span)
        axial *= 1 - 0.5 * lean * lean
        tangential = m.flex_velocity[blade, 1, i] - dot(flow, ahead)
        m.axial[blade, i], m.tangential[blade, i] = axial, tangential
        scale = max(axial, 0.0) + max(tangential, 0.0) / m.design_ratio[i] + 1e-9
        place = (axial / scale - LEAST_INFLOW) * ((INFLOWS - 1) / (MOST_INFLOW - LEAST_INFLOW))
        m.scale[blade, i], m.place[blade, i] = scale, _inside(place, INFLOWS)


@inline_kernel
def _inside(place: float, count: int) -> float:
    """A place in a table, which stays inside it even if the run has diverged to not-a-number."""
    place = place if place > 0.0 else 0.0
    return place if place < count - 1.001 else count - 1.001


@inline_kernel
def _follow_mean_flow(m: Machine) -> None:
    """Øye's time constant and Glauert's skew, from the flow over the whole rotor."""
    wind, shaft = vector(m.mean_wind), vector(m.shaft)
    through = max(dot(wind, shaft), 0.1)
    induced = 0.0
    for blade in range(m.blades):
        for i in range(m.strips):
            induced += m.wake[blade, 0, i]
    induction = min(max(induced / (m.blades * m.strips * through), 0.0), 0.5)
    m.wake_rate = m.time_step * (1 - 1.3 * induction) * through / (1.1 * m.radius)
    if m.step == 0 or not m.dynamic_wake:
        m.wake_rate = 1e9
    skew = SKEW_FACTOR * (1 + 0.6 * induction) / (math.sqrt(dot(wind, wind)) + through) / m.radius
    store(m.skew, mix(skew, wind, -skew * dot(wind, shaft), shaft))


@inline_kernel
def _look_up_wake(m: Machine) -> None:
    place = _inside((m.pitch - m.first_pitch) / PITCH_SPACING, PITCHES)
    low, high = m.induction[np.uint64(place)], m.induction[np.uint64(place + 1)]
    pitched = place - int(place)
    for blade in range(m.blades):
        for i in range(m.strips):
            row = np.uint32(m.place[blade, i])
            after, share = row + np.uint32(1), m.place[blade, i] - row
            for k in range(2):
                below = low[i, row, k] + share * (low[i, after, k] - low[i, row, k])
                above = high[i, row, k] + share * (high[i, after, k] - high[i, row, k])
                m.steady_wake[blade, k, i] = below + pitched * (above - below)


@inline_kernel
def _lag_wake(m: Machine, blade: int) -> None:
    """Øye's two filters, on the axial and the tangential induced flow."""
    skew = dot(vector(m.skew), vector(m.blade_axes[blade, 2]))
    rate = m.wake_rate
    far = min(rate / (1 + 0.5 * rate), 1.0)
    for i in range(STRIPS):
        near = min(rate / (m.wake_lag[i] + 0.5 * rate), 1.0)
        for k in range(2):
            steady = m.steady_wake[blade, k, i] * m.scale[blade, i]
            slow = m.wake[blade, 2 + k, i]
            slow += far * ((1 - WAKE_LEAD) * steady - slow)
            m.wake[blade, 2 + k, i] = slow
            m.wake[blade, k, i] += near * (slow + WAKE_LEAD * steady - m.wake[blade, k, i])
        m.axial[blade, i] -= m.wake[blade, 0, i] * (1 + skew * m.distance[i])
        m.tangential[blade, i] += m.wake[blade, 1, i]


@inline_kernel
def _lag_angle(m: Machine, blade: int) -> None:
    """The angle of attack, less what the shed wake has yet to let through."""
    unsteady = 1.0 if m.dynamic_stall and m.step > 0 else 0.0
    for i in range(STRIPS):
        axial, tangential = m.axial[blade, i], m.tangential[blade, i]
        airspeed = math.sqrt(axial * axial + tangential * tangential)
        angle = _wrapped(_arctan2(axial, tangential) - m.section_twist[i] - m.pitch)
        change = unsteady * _wrapped(angle - m.last_angle[blade, i])
        travel = airspeed * m.time_step / m.half_chord[i]
        slow = _decayed(m.slow_lag[blade, i], SLOW_SHARE * change, SLOW_RATE * travel)
        fast = _decayed(m.fast_lag[blade, i], FAST_SHARE * change, FAST_RATE * travel)
        fade = unsteady * min(max((UNSTEADY_LIMIT - abs(angle)) / UNSTEADY_FADE, 0.0), 1.0)
        deficit = fade * (slow + fast)
        m.slow_lag[blade, i], m.fast_lag[blade, i], m.last_angle[blade, i] = slow, fast, angle
        m.airspeed[blade, i], m.fade[blade, i], m.deficit[blade, i] = airspeed, fade, deficit
        place = (angle - deficit + math.pi) * ((ANGLES - 1) / (2 * math.pi))
        m.place[blade, i] = _inside(place, ANGLES)


@inline_kernel
def _wrapped(angle: float) -> float:
    return float(angle - 2 * math.pi * np.rint(angle * (0.5 / math.pi)))


@inline_kernel
def _decayed(lag: float, change: float, exponent: float) -> float:
    """A lag after a step over which its input changes evenly, with a series for the exponential."""
    series = 1 + exponent * (0.5 + exponent * (1 / 6))
    return (lag + change * series) / (1 + exponent * series)


@inline_kernel
def _arctan2(y: float, x: float) -> float:
    """Within 1.2e-5 rad (Abramowitz and Stegun 4.4.47), and without a call to stop the lanes."""
    t = min(abs(x), abs(y)) / (max(abs(x), abs(y)) + 1e-30)
    s = t * t
    angle = t * (0.9998660 + s * (-0.3302995 + s * (0.1801410 + s * (-0.0851330 + s * 0.0208351))))
    angle = 0.5 * math.pi - angle if abs(y) > abs(x) else angle
    angle = math.pi - angle if x < 0.0 else angle
    return -angle if y < 0.0 else angle


@inline_kernel
def _look_up_sections(m: Machine) -> None:
    for blade in range(m.blades):
        for i in range(m.strips):
            row = np.uint32(m.place[blade, i])
            after, share = row + np.uint32(1), m.place[blade, i] - row
            for k in range(4):
                below = m.polars[i, row, k]
                m.section[blade, k, i] = below + share * (m.polars[i, after, k] - below)


@inline_kernel
def _strip_forces(m: Machine, blade: int) -> None:
    """Øye's dynamic stall: the share of the flow that is attached lags its steady value."""
    settled = 1.0 if m.step == 0 else 0.0
    for i in range(STRIPS):
        airspeed, steady = m.airspeed[blade, i], m.section[blade, 2, i]
        travel = airspeed * m.time_step / (SEPARATION_LAG * m.half_chord[i])
        excess = (1 - settled) * _decayed(m.attachment[blade, i] - steady, 0.0, travel)
        m.attachment[blade, i] = steady + excess
        lift = m.section[blade, 0, i] + m.fade[blade, i] * excess * m.section[blade, 3, i]
        drag = m.section[blade, 1, i] + m.deficit[blade, i] * lift
        axial, tangential = m.axial[blade, i], m.tangential[blade, i]
        m.force[blade, 0, i] = m.area[i] * airspeed * (lift * tangential + drag * axial)
        m.force[blade, 1, i] = m.area[i] * airspeed * (lift * axial - drag * tangential)


@inline_kernel
def _sum_forces(m: Machine, blade: int) -> None:
    normal = ahead = outward = normal_moment = ahead_moment = 0.0
    for i in range(STRIPS):
        force, lean = m.force[blade, 0, i], m.lean[blade, i]
        normal += force * (1 - 0.5 * lean * lean)
        outward -= force * lean
        ahead += m.force[blade, 1, i]
        normal_moment += force * m.distance[i]
        ahead_moment += m.force[blade, 1, i] * m.distance[i]
    sums = m.air_sums[blade]
    sums[0], sums[1], sums[2] = normal, ahead, outward
    sums[3], sums[4] = normal_moment, ahead_moment
    cos, sin = m.cos_pitch, m.sin_pitch
    for mode in range(MODES):
        total = 0.0
        for i in range(STRIPS):
            flap, edge = m.shape[mode, 0, i], m.shape[mode, 1, i]
            total += m.force[blade, 0, i] * (cos * flap - sin * edge)
            total += m.force[blade, 1, i] * (sin * flap + cos * edge)
        m.bend_load[blade, mode] = total
