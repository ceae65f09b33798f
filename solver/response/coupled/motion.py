"""The equations of motion of the support, the rotor and the blades' modes.

Each blade is condensed onto the hub, so one 11 x 11 solve gives every acceleration. Vectors are in
earth axes, and units are SI. Stiffness and damping are implicit (Newmark, β = 1/4): their terms are
already in the effective masses. See docs/theory/turbine.md, "Structure".

Ω is the rotor speed, θ the pitch, e a blade's unit vector along the span, and q its modal
coordinates. m₀, m₁ and m₂ are a blade's mass and its first and second moments about the apex.
"""

import math

from solver.core.arrays import Floats
from solver.core.jit import inline_kernel
from solver.response.coupled.state_record import (
    FREEDOMS,
    MODES,
    PLATFORM,
    SPIN,
    SUPPORT,
    BladeState,
    TurbineState,
)
from solver.response.coupled.vectors import (
    Vector,
    cross,
    dot,
    mix,
    over_modes,
    plus,
    rotated,
    store,
    vector,
)


@inline_kernel
def place_rotor(m: TurbineState) -> None:
    """Find the apex's position (m) and velocities, the shaft's axis and each blade's axes.

    All are vectors (3,). With o the radial direction at the blade's azimuth and β the cone,

        normal = cos β shaft + sin β o    ahead = shaft × o    span = cos β o - sin β shaft
        flap = cos θ normal + sin θ ahead                      edge = cos θ ahead - sin θ normal
    """
    shift, turn = _apex_motion(m, m.position)
    velocity, turn_rate = _apex_motion(m, m.velocity)
    store(m.apex, plus(vector(m.apex_at_rest), 1.0, shift))
    store(m.apex_velocity, velocity)
    store(m.turn_rate, turn_rate)
    for k in range(2):
        total = 0.0
        for i in range(SUPPORT):
            total += m.top_motion[k, i] * m.position[i]
        m.top_shift[k] = total
    shaft = rotated((m.cos_tilt, 0.0, -m.sin_tilt), turn)
    up = rotated((m.sin_tilt, 0.0, m.cos_tilt), turn)
    left = cross(up, shaft)
    store(m.shaft, shaft)
    m.cos_pitch, m.sin_pitch = math.cos(m.pitch), math.sin(m.pitch)
    first = mix(math.cos(m.azimuth), up, -math.sin(m.azimuth), left)
    quarter = cross(shaft, first)
    for blade in range(m.blades):
        b = m.blade[blade]
        outward = mix(b.offset[0], first, b.offset[1], quarter)
        normal, ahead = mix(m.cos_cone, shaft, m.sin_cone, outward), cross(shaft, outward)
        store(b.normal, normal)
        store(b.ahead, ahead)
        store(b.span, mix(m.cos_cone, outward, -m.sin_cone, shaft))
        store(b.flap, mix(m.cos_pitch, normal, m.sin_pitch, ahead))
        store(b.edge, mix(m.cos_pitch, ahead, -m.sin_pitch, normal))


@inline_kernel
def _apex_motion(m: TurbineState, amounts: Floats) -> tuple[Vector, Vector]:
    """The apex's translation and rotation: `apex_motion` (6, SUPPORT) times `amounts`."""
    along = about = (0.0, 0.0, 0.0)
    motion = m.apex_motion
    for i in range(m.first_free, SUPPORT):
        along = plus(along, amounts[i], (motion[0, i], motion[1, i], motion[2, i]))
        about = plus(about, amounts[i], (motion[3, i], motion[4, i], motion[5, i]))
    return along, about


@inline_kernel
def clear_hub(m: TurbineState) -> None:
    """Reset the hub's load (6,) to zero, and its mass matrix (6, 6) to the hub's own inertia."""
    shaft = vector(m.shaft)
    for i in range(6):
        m.hub_load[i] = 0.0
        for j in range(6):
            m.hub_mass[i, j] = 0.0
    for i in range(3):
        for j in range(3):
            m.hub_mass[3 + i, 3 + j] = m.hub_inertia * shaft[i] * shaft[j]
        m.hub_motion[3 + i, SPIN] = shaft[i]


@inline_kernel
def spin_stiffness(m: TurbineState) -> None:
    """The modal stiffness (MODES, MODES) in 1/s², with centrifugal stiffening and spin softening.

    K = elastic + Ω² (tension - sin²θ flap_mass - sin θ cos θ cross_mass - cos²θ edge_mass)
    """
    cos, sin, square = m.cos_pitch, m.sin_pitch, m.speed * m.speed
    for i in range(MODES):
        for j in range(MODES):
            in_plane = sin * sin * m.flap_mass[i, j] + cos * cos * m.edge_mass[i, j]
            in_plane += sin * cos * m.cross_mass[i, j]
            m.stiffness[i, j] = m.elastic[i, j] + square * (m.tension[i, j] - in_plane)


@inline_kernel
def _modal_sum(weights: Floats, amounts: Floats, flap: Vector, edge: Vector) -> Vector:
    """Σ amounts_k (weights_k0 flap + weights_k1 edge), for `weights` (MODES, 2)."""
    in_flap = in_edge = 0.0
    for mode in range(MODES):
        in_flap += weights[mode, 0] * amounts[mode]
        in_edge += weights[mode, 1] * amounts[mode]
    return mix(in_flap, flap, in_edge, edge)


@inline_kernel
def add_blade_loads(m: TurbineState, b: BladeState) -> None:
    """Add a blade's aerodynamic, gravity, centrifugal, Coriolis and gyroscopic loads to the hub's.

    With ν the nacelle's angular velocity, ω = ν + Ω shaft, g = (0, 0, 9.81 m/s²), and u and l the
    integrals of m and of m r times the deflection, `hub_load` (6,) gains, in N and N m,

        a = ω × (ω × e) + Ω (ν × shaft) × e
        F = F_air - m₀ g - m₁ a - ω × (ω × u + 2 u')
        M = M_air - e × (m₁ g + m₂ a + ω × (ω × l)) - u × g - l × a
    """
    flap, edge, span = vector(b.flap), vector(b.edge), vector(b.span)
    shaft, turn_rate = vector(m.shaft), vector(m.turn_rate)
    force, moment = vector(b.air_force), vector(b.air_moment)
    spin = plus(turn_rate, m.speed, shaft)
    whirl = plus(cross(spin, cross(spin, span)), m.speed, cross(cross(turn_rate, shaft), span))
    store(b.whirl, whirl)
    lift = (0.0, 0.0, m.gravity)
    bent = _modal_sum(m.shape_mass, b.bend, flap, edge)
    bending = _modal_sum(m.shape_mass, b.bend_rate, flap, edge)
    lever = _modal_sum(m.shape_moment, b.bend, flap, edge)
    force = plus(plus(force, -m.mass_moments[0], lift), -m.mass_moments[1], whirl)
    force = plus(force, -1.0, cross(spin, plus(cross(spin, bent), 2.0, bending)))
    pull = mix(m.mass_moments[1], lift, m.mass_moments[2], whirl)
    moment = plus(moment, -1.0, cross(span, plus(pull, 1.0, cross(spin, cross(spin, lever)))))
    moment = plus(plus(moment, -1.0, cross(bent, lift)), -1.0, cross(lever, whirl))
    for i in range(3):
        m.hub_load[i] += force[i]
        m.hub_load[3 + i] += moment[i]


@inline_kernel
def add_blade_mass(m: TurbineState, b: BladeState) -> None:
    """Add the rigid blade to the lower triangle of the hub's mass matrix (6, 6).

    The blocks are m₀ I for translation, m₁ [e×] for the coupling, and m₂ (I - e eᵀ) for rotation.
    """
    span, mass = vector(b.span), m.hub_mass
    for i in range(3):
        mass[i, i] += m.mass_moments[0]
        mass[3 + i, 3 + i] += m.mass_moments[2]
        for j in range(3):
            mass[3 + i, 3 + j] -= m.mass_moments[2] * span[i] * span[j]
        after, before = (i + 1) % 3, (i + 2) % 3
        mass[3 + i, before] += m.mass_moments[1] * span[after]
        mass[3 + i, after] -= m.mass_moments[1] * span[before]


@inline_kernel
def condense_modes(m: TurbineState, b: BladeState) -> None:
    """Eliminate a blade's modal accelerations from the hub's equations (a Schur complement).

    With S = ∫ m φ ds, L = ∫ m r φ ds, a and g as in `add_blade_loads`, and μ the inverse of the
    effective modal mass, the modal load p (MODES,) and the coupling C (MODES, 6) are

        p = p_air - S . g - L . a - 2 ζ ω q' - (K - (g . e) weight_tension) q
        C = (S, e × L)        hub_load -= Cᵀ μ p        hub_mass -= Cᵀ μ C

    p is left in `bend_acceleration`.
    """
    flap, edge, span = vector(b.flap), vector(b.edge), vector(b.span)
    whirl, weight = vector(b.whirl), m.gravity * span[2]
    for mode in range(MODES):
        along = mix(m.shape_mass[mode, 0], flap, m.shape_mass[mode, 1], edge)
        lever = mix(m.shape_moment[mode, 0], flap, m.shape_moment[mode, 1], edge)
        load = b.bend_load[mode] - m.gravity * along[2] - dot(lever, whirl)
        load -= m.modal_damping[mode] * b.half_bend_rate[mode]
        for other in range(MODES):
            stiffness = m.stiffness[mode, other] - weight * m.weight_tension[mode, other]
            load -= stiffness * b.bend[other]
        b.bend_acceleration[mode] = load
        store(b.coupling[mode], along)
        b.coupling[mode, 3], b.coupling[mode, 4], b.coupling[mode, 5] = cross(span, lever)
    for i in range(6):
        shares = (
            m.modal_mobility[0] * b.coupling[0, i],
            m.modal_mobility[1] * b.coupling[1, i],
            m.modal_mobility[2] * b.coupling[2, i],
            m.modal_mobility[3] * b.coupling[3, i],
        )
        m.hub_load[i] -= over_modes(shares, b.bend_acceleration)
        for j in range(6):
            m.hub_mass[i, j] -= over_modes(shares, b.coupling[:, j])


@inline_kernel
def assemble(m: TurbineState) -> None:
    """Put the mass matrix's lower triangle in `system` (11, 11), and the loads in `acceleration`.

    With J = `hub_motion` (6, 11), and M, C and K the support's matrices,

        (M + Jᵀ hub_mass J) x'' = Jᵀ hub_load + weight + drag + platform load - C x' - K x

    The rotor's equation also has the shaft's torque and a share of the generator's inertia. A
    locked degree of freedom has the equation x'' = 0.
    """
    first = m.first_free
    for i in range(6):
        for j in range(i):
            m.hub_mass[j, i] = m.hub_mass[i, j]
    for i in range(first, FREEDOMS):
        load = 0.0
        for k in range(6):
            load += m.hub_motion[k, i] * m.hub_load[k]
            total = 0.0
            for j in range(6):
                total += m.hub_mass[k, j] * m.hub_motion[j, i]
            m.hub_product[k, i] = total
        for j in range(first, i + 1):
            total = m.support_mass[i, j] if i < SUPPORT else 0.0
            for k in range(6):
                total += m.hub_product[k, i] * m.hub_motion[k, j]
            m.system[i, j] = total * m.free[i] * m.free[j]
        if i < SUPPORT:
            load += m.support_weight[i] + m.air_load[i]
            load += m.platform_load[i] if i < PLATFORM else 0.0
            for j in range(SUPPORT):
                load -= m.support_stiffness[i, j] * m.position[j]
                load -= m.support_damping[i, j] * m.half_velocity[j]
        else:
            load -= _shaft_torque(m)
            m.system[i, i] += m.shaft_share * m.generator_inertia
        m.system[i, i] += 1 - m.free[i]
        m.acceleration[i] = load * m.free[i]


@inline_kernel
def _shaft_torque(m: TurbineState) -> float:
    """The shaft's torque (N m), without the part that is due to the rotor's acceleration.

    It is T + `shaft_share` (Q - T), where T is the torque of the shaft's spring and damper and Q is
    the generator's. A rigid shaft has a share of 1.
    """
    spring = m.shaft_stiffness * m.twist + m.shaft_damping * m.twist_rate
    return float(spring + m.shaft_share * (m.generator_torque - spring))


@inline_kernel
def solve(m: TurbineState) -> None:
    """Solve `system` x'' = `acceleration` in place, by symmetric Gaussian elimination.

    Only the lower triangle is read, from row `first_free` on. There is no pivoting.
    """
    system, values, first = m.system, m.acceleration, m.first_free
    for i in range(FREEDOMS - 1, first - 1, -1):
        inverse = 1 / system[i, i]
        for j in range(first, i):
            factor = system[i, j] * inverse
            values[j] -= factor * values[i]
            for k in range(first, j + 1):
                system[j, k] -= factor * system[i, k]
        system[i, i] = inverse
    for i in range(first, FREEDOMS):
        total = values[i]
        for j in range(first, i):
            total -= system[i, j] * values[j]
        values[i] = total * system[i, i]


@inline_kernel
def back_substitute(m: TurbineState) -> None:
    """Back-substitute for the hub's load, the modal accelerations and the shaft's twist.

    In the symbols of `assemble` and `condense_modes`, the hub's acceleration (6,) is h = J x'',
    `hub_load` loses `hub_mass` h, and each blade has q'' = μ (p - C h).
    """
    for k in range(6):
        total = 0.0
        for i in range(m.first_free, FREEDOMS):
            total += m.hub_motion[k, i] * m.acceleration[i]
            m.hub_load[k] -= m.hub_product[k, i] * m.acceleration[i]
        m.hub_acceleration[k] = total
    for blade in range(m.blades):
        b = m.blade[blade]
        for mode in range(MODES):
            load = b.bend_acceleration[mode]
            for k in range(6):
                load -= b.coupling[mode, k] * m.hub_acceleration[k]
            b.bend_acceleration[mode] = load * m.modal_mobility[mode]
    m.twist_acceleration = 0.0
    if m.shaft_share < 1.0:
        surplus = (_shaft_torque(m) - m.generator_torque) / m.generator_inertia
        m.twist_acceleration = (1 - m.shaft_share) * m.acceleration[SPIN] - surplus
