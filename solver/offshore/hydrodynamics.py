"""Linear hydrodynamic loads, from a panel code's tables or from strip theory."""

import math
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE, GRAVITY
from solver.offshore.hull import Strip, buoyancy, point_motion, wet_strips
from solver.offshore.platform import Platform, PotentialFlow
from solver.offshore.sea import Sea
from solver.offshore.waves import Complexes, WaveTrain, kinematics, wave_number, wavelength

MEMORY = 60.0
# Interpolation across a wider gap between a table's headings is not reliable.
WIDEST_HEADING_GAP = 45.001 * DEGREE


@dataclass(frozen=True)
class Hydrostatics:
    """The still water's load, with the extra stiffness and preload: rest - stiffness q."""

    volume: float
    rest: Floats
    stiffness: Floats


def hydrostatics(platform: Platform, sea: Sea) -> Hydrostatics:
    _check_draft(platform, sea)
    tables = platform.potential if platform.uses_potential_flow else None
    if tables is None:
        hull = buoyancy(platform.members)
        volume, (x, y, _), restoring = hull.volume, hull.centre, hull.restoring
    else:
        (volume, x, y), restoring = _stated_buoyancy(platform), tables.restoring
    weight = sea.density * GRAVITY
    rest = weight * volume * np.array([0, 0, 1, y, -x, 0]) + platform.extras.preload
    return Hydrostatics(volume, rest, weight * restoring + platform.extras.stiffness)


def _stated_buoyancy(platform: Platform) -> list[float]:
    stated = (platform.volume, platform.buoyancy_downwind, platform.buoyancy_left)
    measured = (0.0, 0.0, 0.0)
    if platform.volume is None or any(min(each.z1, each.z2) < 0 for each in platform.members):
        hull = buoyancy(platform.members)
        measured = (hull.volume, hull.centre[0], hull.centre[1])
    return [own if given is None else given for given, own in zip(stated, measured, strict=True)]


def _check_draft(platform: Platform, sea: Sea) -> None:
    draft = -min((min(member.z1, member.z2) for member in platform.members), default=0.0)
    if draft >= sea.depth:
        cause = f"must be more than the hull's draft of {draft:.4g} m, not {sea.depth:.4g} m"
        raise InputError(cause, place="Water depth")


def added_mass(platform: Platform, sea: Sea) -> Floats:
    """The infinite-frequency added mass A_inf (6, 6), in kg, kg m and kg m^2, made symmetric.

    It comes from the tables, or from Ogilvie's relation if they lack it. In strip theory it is
    rho sum of J^T (V_n (I - e e^T) + V_t e e^T) J over the strips, with J from `point_motion`,
    axis e, and the transverse and axial added volumes V_n and V_t.
    """
    tables = platform.potential
    if tables is None or not platform.uses_potential_flow:
        total = np.zeros((6, 6))
        for strip in wet_strips(platform.members):
            motion = point_motion(strip.point)
            total += (
                motion.T @ _tensor(strip, strip.added_volume, strip.axial_added_volume) @ motion
            )
    elif tables.infinite_added_mass is None:
        total = _ogilvie_added_mass(tables)
    else:
        total = tables.infinite_added_mass
    return sea.density * (total + total.T) / 2


def _tensor(strip: Strip, across: float, along: float) -> Floats:
    return across * np.eye(3) + (along - across) * np.outer(strip.axis, strip.axis)


def retardation(tables: PotentialFlow, time: Floats) -> Floats:
    """The retardation function K(t) = (2/pi) integral of B(w) cos(w t) dw, over the density.

    `time` is (time,) in s, and the result is (time, 6, 6). B is piecewise linear between the
    table's frequencies, starting from B(0) = 0, and the integral is exact for that shape.
    """
    frequency = np.concatenate([[0.0], tables.frequency])
    damping = np.concatenate([np.zeros((1, 36)), tables.damping.reshape(-1, 36)])
    middle, width, t = (frequency[1:] + frequency[:-1]) / 2, np.diff(frequency), time[:, None]
    ramps = middle * np.sinc(middle * t / np.pi) * np.sinc(width * t / (2 * np.pi))
    edge = frequency[-1] * np.sinc(frequency[-1] * t / np.pi) * damping[-1]
    return (2 / np.pi * (edge - ramps @ np.diff(damping, axis=0))).reshape(-1, 6, 6)


def memory_weights(tables: PotentialFlow, step: float) -> Floats:
    """Trapezoid weights (lag, 6, 6) of the convolution, tapered over the memory's last half."""
    time = np.arange(0, MEMORY, step)
    weight = step * np.sin(np.pi * np.maximum(time / MEMORY, 0.5)) ** 2
    weight[0] /= 2
    return retardation(tables, time) * weight[:, None, None]


def _ogilvie_added_mass(tables: PotentialFlow) -> Floats:
    """Ogilvie's relation, A_inf = A(w) + 1/w integral of K(t) sin(w t) dt: the median over w."""
    step = 0.05
    weights = memory_weights(tables, step)
    sines = np.sin(np.outer(tables.frequency, step * np.arange(len(weights))))
    memory = np.tensordot(sines / tables.frequency[:, None], weights, 1)
    return np.median(tables.added_mass + memory, axis=0)


def excitation(platform: Platform, sea: Sea, frequency: Floats) -> Complexes:
    """The wave excitation X (6, frequency) on the fixed hull, at each `frequency` in rad/s.

    X is in N and N m per metre of wave amplitude. Tables are interpolated linearly, and give zero
    above their highest frequency.
    """
    tables = platform.potential
    if tables is None or not platform.uses_potential_flow:
        return _strip_excitation(platform, sea, frequency)
    table = sea.density * _at_heading(platform, tables, sea.heading)
    return np.array([np.interp(frequency, tables.wave_frequency, row, right=0) for row in table.T])


def _at_heading(platform: Platform, tables: PotentialFlow, heading: float) -> Complexes:
    table = tables.excitation[..., 0] + 1j * tables.excitation[..., 1]
    turns = (heading - tables.heading + math.pi) % (2 * math.pi) - math.pi
    nearest = int(np.argmin(abs(turns)))
    if abs(turns[nearest]) < 1e-6:
        return table[nearest]
    if platform.members and not any(member.ends[:, :2].any() for member in platform.members):
        # For a body of revolution, the load rotates with the heading.
        cos, sin = math.cos(turns[nearest]), math.sin(turns[nearest])
        return table[nearest] @ np.kron(np.eye(2), [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    behind, ahead = turns % (2 * math.pi), -turns % (2 * math.pi)
    gap = behind.min() + ahead.min()
    if gap > WIDEST_HEADING_GAP:
        known = ", ".join(f"{value / DEGREE:.4g}" for value in tables.heading)
        cause = f"{heading / DEGREE:.4g} deg is not covered by the tables, which have {known} deg"
        raise InputError(cause, place="Wave heading")
    return (ahead.min() * table[behind.argmin()] + behind.min() * table[ahead.argmin()]) / gap


def _strip_excitation(platform: Platform, sea: Sea, frequency: Floats) -> Complexes:
    """The inertia term of Morison's equation plus the axial loads, summed over the strips.

        F = rho (V + V_n) a_n + (rho V_t a_t - A p) e

    a is the particle acceleration, p the dynamic pressure, e the axis, A the strip's `face`, V its
    volume, and V_n and V_t its added volumes. On vertical members the first term is multiplied by
    `maccamy_fuchs`. The result is (6, frequency), as for `excitation`.
    """
    k = wave_number(frequency, sea.depth)
    total = np.zeros((6, frequency.size), complex)
    diffraction: dict[float, Complexes] = {}
    for strip in wet_strips(platform.members):
        velocity, pressure = kinematics(frequency, strip.point[None], sea)
        pressure_gradient = 1j * frequency * sea.density * velocity[0]
        force = _tensor(strip, strip.volume + strip.added_volume, 0.0) @ pressure_gradient
        if strip.volume and abs(strip.axis[2]) > 0.99:
            if strip.radius not in diffraction:
                diffraction[strip.radius] = maccamy_fuchs(k * strip.radius)
            force *= diffraction[strip.radius]
        along = (
            strip.axial_added_volume * (strip.axis @ pressure_gradient) - strip.face * pressure[0]
        )
        total += point_motion(strip.point).T @ (force + np.outer(strip.axis, along))
    return total


def maccamy_fuchs(ka: Floats) -> Complexes:
    """The MacCamy-Fuchs load on a vertical cylinder of radius a, over Morison's with Cm = 2.

    The ratio is 2 / (i pi (k a)^2 H1'(k a)), with H1 the Hankel function of the second kind.
    """
    from scipy.special import j0, j1, y0, y1

    hankel_slope = j0(ka) - j1(ka) / ka - 1j * (y0(ka) - y1(ka) / ka)
    return 2 / (1j * np.pi * ka**2 * hankel_slope)


def sea_warnings(platform: Platform, sea: Sea, train: WaveTrain) -> list[str]:
    """Where these waves lie outside what the platform's theory covers."""
    tables, energy = platform.potential, abs(train.amplitude) ** 2
    if not energy.any():
        return []
    if tables is None or not platform.uses_potential_flow:
        widest = max(2 * strip.radius for strip in wet_strips(platform.members))
        length = wavelength(2 * math.pi / train.frequency[energy.argmax()], sea.depth)
        if length >= 5 * widest:
            return []
        return [
            f"Strip theory needs waves over five diameters long, but these are {length:.3g} m and "
            f"the hull is {widest:.3g} m wide. Import potential-flow tables."
        ]
    low, high = tables.wave_frequency[[0, -1]]
    outside = energy[(train.frequency < low) | (train.frequency > high)].sum() / energy.sum()
    if outside <= 0.02:
        return []
    return [
        f"{outside:.0%} of the waves' energy lies outside the potential-flow tables "
        f"({low:.3g} to {high:.3g} rad/s), so the wave loads are wrong. Use tables with a wider "
        "frequency range."
    ]


def hull_warnings(platform: Platform) -> list[str]:
    tables = platform.potential
    if tables is None or not platform.uses_potential_flow:
        return _strip_warnings(platform)
    warnings = []
    if not any(member.drag for member in platform.members) and not platform.extras.drag.any():
        warnings.append("The hull has no members with drag, so it has no viscous damping.")
    if platform.volume is None:
        drawn, given = (
            np.diag(each.restoring)[2:5] for each in (buoyancy(platform.members), tables)
        )
        if (abs(drawn - given) > 0.03 * abs(given)).any():
            warnings.append(
                "The members and the potential-flow tables disagree on the hydrostatic stiffness, "
                "and the tables are used. After changing the hull, choose strip theory or import "
                "new tables. An .hst file must not include the weight."
            )
    return warnings


def _strip_warnings(platform: Platform) -> list[str]:
    warnings = []
    if platform.hydrodynamics == "potential":
        warnings.append("The platform has no potential-flow tables, so strip theory is used.")
    for number, member in enumerate(platform.members, 1):
        sideways = math.dist(*member.ends[:, :2]) / member.length
        ends = ((member.z1, member.diameter1), (member.z2, member.diameter2))
        if sideways > 0.7 and any(abs(z) < sideways * diameter / 2 for z, diameter in ends):
            warnings.append(
                f"Member {number} lies along the water surface, where strip theory gives an "
                "inaccurate buoyancy. Import potential-flow tables."
            )
    return warnings
