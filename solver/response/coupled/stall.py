"""Each strip's lift and drag, with unsteady attached flow and dynamic stall.

See docs/theory/turbine.md, "Aerodynamics". Arrays are (STRIPS,) and SI unless stated. α is the
angle of attack, W the airspeed, b the half-chord, and s = ∫ W / b dt the distance in half-chords.
"""

import math

import numpy as np

from solver.core.jit import inline_kernel
from solver.response.coupled.inflow import clamp_index
from solver.response.coupled.state_record import ANGLES, STRIPS, BladeState, TurbineState
from solver.response.coupled.vectors import mix, plus, store, vector

# Leishman and Beddoes's two-term indicial lift, and the lag of separation, in half-chords.
SLOW_SHARE, SLOW_RATE = 0.3, 0.14
FAST_SHARE, FAST_RATE = 0.7, 0.53
SEPARATION_LAG = 6.0
UNSTEADY_LIMIT, UNSTEADY_FADE = math.radians(45), math.radians(15)


@inline_kernel
def _wrapped(angle: float) -> float:
    return float(angle - 2 * math.pi * np.floor(angle * (0.5 / math.pi) + 0.5))


@inline_kernel
def _decayed(lag: float, change: float, exponent: float) -> float:
    """A first-order lag after a step over which its input changes linearly by `change`.

    It is lag exp(-x) + change (1 - exp(-x)) / x, with exp(x) expanded to third order in x, the
    `exponent`.
    """
    series = 1 + exponent * (0.5 + exponent * (1 / 6))
    return (lag + change * series) / (1 + exponent * series)


@inline_kernel
def _arctan2(y: float, x: float) -> float:
    """atan2 within 1.2e-5 rad (Hastings's polynomial). A library call would stop vectorisation."""
    t = min(abs(x), abs(y)) / (max(abs(x), abs(y)) + 1e-30)
    s = t * t
    angle = t * (0.9998660 + s * (-0.3302995 + s * (0.1801410 + s * (-0.0851330 + s * 0.0208351))))
    angle = 0.5 * math.pi - angle if abs(y) > abs(x) else angle
    angle = math.pi - angle if x < 0.0 else angle
    return -angle if y < 0.0 else angle


@inline_kernel
def effective_angle(m: TurbineState, b: BladeState) -> None:
    """The effective angle of attack, α - `deficit`, by Leishman and Beddoes's indicial response.

        α = atan2(axial, tangential) - twist - pitch
        dX/ds = 0.3 dα/ds - 0.14 X        dY/ds = 0.7 dα/ds - 0.53 Y
        deficit = fade (X + Y)            impulse = fade π b dα/dt

    `fade` falls from 1 to 0 between |α| = 30° and 45°. `impulse` (m/s) is the apparent-mass term.
    `row` and `row_share` locate the effective angle in the polar table.
    """
    unsteady = 1.0 if m.dynamic_stall and m.step > 0 else 0.0
    pitch, step = m.pitch, m.time_step
    # Two short loops overlap their waits better than one long one.
    for i in range(STRIPS):
        axial, tangential = b.axial[i], b.tangential[i]
        b.airspeed[i] = math.sqrt(axial * axial + tangential * tangential)
        b.angle[i] = _arctan2(axial, tangential) - b.section_twist[i] - pitch
    for i in range(STRIPS):
        angle = _wrapped(b.angle[i])
        change = unsteady * _wrapped(b.angle[i] - b.last_angle[i])
        travel = b.airspeed[i] * step / b.half_chord[i]
        slow = _decayed(b.slow_lag[i], SLOW_SHARE * change, SLOW_RATE * travel)
        fast = _decayed(b.fast_lag[i], FAST_SHARE * change, FAST_RATE * travel)
        fade = unsteady * min(max((UNSTEADY_LIMIT - abs(angle)) / UNSTEADY_FADE, 0.0), 1.0)
        deficit = fade * (slow + fast)
        b.slow_lag[i], b.fast_lag[i], b.last_angle[i] = slow, fast, angle
        b.fade[i], b.deficit[i] = fade, deficit
        b.impulse[i] = fade * change * b.half_chord[i] * (math.pi / step)
        place = clamp_index((angle - deficit + math.pi) * ((ANGLES - 1) / (2 * math.pi)), ANGLES)
        b.row[i], b.row_share[i] = np.floor(place), place - np.floor(place)


@inline_kernel
def look_up_sections(m: TurbineState, b: BladeState) -> None:
    """Interpolate the four columns of each strip's `stall_table` into `section` (4, STRIPS)."""
    polars = m.polars
    for i in range(m.strips):
        row, share = np.uint64(b.row[i]), np.float32(b.row_share[i])
        for k in range(4):
            below = polars[i, row, k]
            b.section[k, i] = below + share * (polars[i, row + np.uint64(1), k] - below)


@inline_kernel
def strip_forces(m: TurbineState, b: BladeState) -> None:
    """The `force` (out of plane or in plane, STRIPS) in N, with Øye's dynamic stall.

    The attached fraction f of the flow lags its steady value f₀. With `area` = ½ ρ c Δr,

        6 df/ds = f₀ - f        C = C_L + fade (f - f₀) (C_L,attached - C_L,separated)
        lift = area W (W C + impulse)        drag = area W² (C_D + deficit C)
    """
    started, step = 1.0 if m.step > 0 else 0.0, m.time_step
    for i in range(STRIPS):
        airspeed, steady = b.airspeed[i], b.section[2, i]
        travel = airspeed * step / (SEPARATION_LAG * b.half_chord[i])
        excess = started * _decayed(b.attachment[i] - steady, 0.0, travel)
        b.attachment[i] = steady + excess
        circulatory = b.section[0, i] + b.fade[i] * excess * b.section[3, i]
        lift = b.area[i] * (airspeed * circulatory + b.impulse[i])
        drag = b.area[i] * airspeed * (b.section[1, i] + b.deficit[i] * circulatory)
        b.force[0, i] = lift * b.tangential[i] + drag * b.axial[i]
        b.force[1, i] = lift * b.axial[i] - drag * b.tangential[i]


@inline_kernel
def sum_forces(m: TurbineState, b: BladeState) -> None:
    """Sum the strip forces F into the loads at the apex and the modal loads.

    `air_force` (3,) is Σ F in N, with the out-of-plane part tilted by the blade's slope.
    `air_moment` (3,) is Σ r span × F in N m, and `bend_load` (MODES,) is Σ φ . F.
    """
    force = moment = (0.0, 0.0, 0.0)
    first = second = third = fourth = 0.0
    cos, sin, shape = m.cos_pitch, m.sin_pitch, b.shape
    for i in range(STRIPS):
        normal, ahead, lean = b.force[0, i], b.force[1, i], b.lean[i]
        force = plus(force, 1.0, (normal * (1 - 0.5 * lean * lean), ahead, -normal * lean))
        moment = plus(moment, b.distance[i], (normal, ahead, 0.0))
        flap, edge = cos * normal + sin * ahead, cos * ahead - sin * normal
        first += flap * shape[0, 0, i] + edge * shape[0, 1, i]
        second += flap * shape[1, 0, i] + edge * shape[1, 1, i]
        third += flap * shape[2, 0, i] + edge * shape[2, 1, i]
        fourth += flap * shape[3, 0, i] + edge * shape[3, 1, i]
    b.bend_load[0], b.bend_load[1], b.bend_load[2], b.bend_load[3] = first, second, third, fourth
    in_plane = mix(force[0], vector(b.normal), force[1], vector(b.ahead))
    store(b.air_force, plus(in_plane, force[2], vector(b.span)))
    store(b.air_moment, mix(moment[1], vector(b.normal), -moment[0], vector(b.ahead)))
