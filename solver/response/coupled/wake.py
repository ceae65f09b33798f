"""The induced velocity: blade-element momentum from a table, with Øye's dynamic wake.

See docs/theory/turbine.md, "Aerodynamics". Velocities are in m/s.
"""

import math

import numpy as np

from solver.core.jit import inline_kernel
from solver.response.coupled.inflow import clamp_index
from solver.response.coupled.state_record import (
    INFLOWS,
    MAX_INFLOW,
    MIN_INFLOW,
    PITCH_SPACING,
    PITCHES,
    STRIPS,
    BladeState,
    TurbineState,
)
from solver.response.coupled.vectors import dot, mix, store, vector

WAKE_LEAD = 0.6
SKEW_FACTOR = 15 * math.pi / 32


@inline_kernel
def update_wake_constants(m: TurbineState) -> None:
    """Update the wake's time constant and its skew from the mean flow over the rotor.

    With U the wind along the shaft, a the mean induction (0 to 0.5) and γ the wind's angle to the
    shaft, `wake_rate` is Δt / τ₁ and `skew` (3,), in 1/m, points along the in-plane wind:

        τ₁ = 1.1 R / (U (1 - 1.3 a))        |skew| = (15 π / 32) (1 + 0.6 a) tan(γ / 2) / R
    """
    wind, shaft = vector(m.mean_wind), vector(m.shaft)
    through = max(dot(wind, shaft), 0.1)
    induction, m.mean_induced = min(max(m.mean_induced / through, 0.0), 0.5), 0.0
    m.wake_rate = m.time_step * (1 - 1.3 * induction) * through / (1.1 * m.radius)
    if m.step == 0 or not m.dynamic_wake:
        m.wake_rate = 1e9
    skew = SKEW_FACTOR * (1 + 0.6 * induction) / (math.sqrt(dot(wind, wind)) + through) / m.radius
    store(m.skew, mix(skew, wind, -skew * dot(wind, shaft), shaft))


@inline_kernel
def look_up_wake(m: TurbineState, b: BladeState) -> None:
    """Interpolate the quasi-steady induced velocity linearly in pitch and in V_n / `scale`.

    `scale` (STRIPS,) is V_n + V_t / `design_ratio`, of the axial and the tangential flow where they
    are positive. `steady_wake` (axial or tangential, STRIPS) is a multiple of it.
    """
    for i in range(STRIPS):
        scale = max(b.axial[i], 0.0) + max(b.tangential[i], 0.0) / b.design_ratio[i] + 1e-9
        inflow = (b.axial[i] / scale - MIN_INFLOW) / (MAX_INFLOW - MIN_INFLOW)
        place = clamp_index(inflow * (INFLOWS - 1), INFLOWS)
        b.scale[i], b.row[i], b.row_share[i] = scale, np.floor(place), place - np.floor(place)
    place = clamp_index((m.pitch - m.first_pitch) / PITCH_SPACING, PITCHES)
    low, high = m.induction[np.uint64(place)], m.induction[np.uint64(place + 1)]
    pitched = np.float32(place - int(place))
    for i in range(m.strips):
        row, share = np.uint64(b.row[i]), np.float32(b.row_share[i])
        after = row + np.uint64(1)
        for k in range(2):
            below = low[i, row, k] + share * (low[i, after, k] - low[i, row, k])
            above = high[i, row, k] + share * (high[i, after, k] - high[i, row, k])
            b.steady_wake[k, i] = below + pitched * (above - below)


@inline_kernel
def advance_wake(m: TurbineState, b: BladeState) -> None:
    """Advance Øye's two filters by a step, and apply the induced velocity w to the flow.

        z + τ₁ z' = 0.4 w_qs        w + τ₂ w' = z + 0.6 w_qs        τ₂ = `wake_lag` τ₁

    `wake` (4, STRIPS) is w, then z, each axial and tangential. The axial flow loses w
    (1 + r skew . span), and the tangential flow gains its w.
    """
    skew, rate, wake = dot(vector(m.skew), vector(b.span)), m.wake_rate, b.wake
    far = min(rate / (1 + 0.5 * rate), 1.0)
    induced = 0.0
    for i in range(STRIPS):
        near = min(rate / (b.wake_lag[i] + 0.5 * rate), 1.0)
        for k in range(2):
            steady = b.steady_wake[k, i] * b.scale[i]
            wake[2 + k, i] += far * ((1 - WAKE_LEAD) * steady - wake[2 + k, i])
            wake[k, i] += near * (wake[2 + k, i] + WAKE_LEAD * steady - wake[k, i])
        b.axial[i] -= wake[0, i] * (1 + skew * b.distance[i])
        b.tangential[i] += wake[1, i]
        induced += b.disc_share[i] * wake[0, i]
    m.mean_induced += induced
