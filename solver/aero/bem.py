"""Blade-element momentum, as one bracketed equation in the inflow angle (after Ning, 2014).

`normal` is the wind through the rotor, positive downwind, and `tangential` the wind that meets the
leading edge; both are in m/s, relative to the section, and exclude the induction.
Angles are in rad, and `polars` is (node, angle, lift or drag).
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from solver.aero.polars import lift_and_drag
from solver.aero.sections import Sections
from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.jit import kernel

_FIRST_STEP = 0.02
_LONGEST_STEP = 0.1
_TOLERANCE = 1e-11


@kernel
def _prandtl(exponent: float) -> float:
    """Prandtl's loss factor F = (2 / pi) acos(exp(-f)), where f is `exponent`."""
    return 1.0 if exponent > 30 else 2 / math.pi * math.acos(math.exp(-exponent))


@kernel
def _free_stream_ratios(
    polars: Floats, node: int, annulus: tuple[float, float, float, float, float], inflow: float
) -> tuple[float, float]:
    """The free-stream wind (n, t), over the relative speed W, that gives the inflow angle phi.

    With solidity s, lift coefficient Cl and Prandtl's tip and hub factor F, momentum theory gives
        n = sin(phi) / (1 - a) = sin(phi) + s Cl cos(phi) / (4 F sin(phi))
        t = cos(phi) / (1 + a') = cos(phi) - s Cl / (4 F).
    Above a = 0.4, n is the larger root of Buhl's thrust relation,
        2 n^2 + (4 F - 20/3) n sin(phi) + (50/9 - 4 F) sin(phi)^2 = s Cl cos(phi).
    Drag does not enter the induction. `annulus` is s, the tip and hub loss exponents, twist plus
    pitch, and the sign of the normal wind.
    """
    solidity, tip_loss, hub_loss, setting, side = annulus
    sin, cos = math.sin(inflow), math.cos(inflow)
    steepness = max(abs(sin), 1e-12)
    loss = _prandtl(tip_loss / steepness) * _prandtl(hub_loss / steepness)
    loading = side * solidity * lift_and_drag(polars, node, side * inflow - setting)[0]
    thrust = loading * cos
    if sin > 0 and thrust <= 8 / 3 * loss * sin**2:
        normal = sin + thrust / (4 * loss * sin)
    else:
        # Buhl's parabola above an induction of 0.4. Solved for the wind, it is smooth through
        # an induction of 1, so the propeller brake needs no branch of its own.
        linear = (4 * loss - 20 / 3) * sin
        constant = (50 / 9 - 4 * loss) * sin**2 - thrust
        normal = (math.sqrt(max(linear**2 - 8 * constant, 0.0)) - linear) / 4
    return max(normal, 0.0), cos - loading / (4 * loss)


@kernel
def _residual(
    polars: Floats,
    node: int,
    annulus: tuple[float, float, float, float, float],
    wind: tuple[float, float],
    inflow: float,
) -> float:
    """The residual Vt n(phi) - Vn t(phi), where `wind` is the unit vector (Vn, Vt)."""
    normal, tangential = _free_stream_ratios(polars, node, annulus, inflow)
    return wind[1] * normal - wind[0] * tangential


@kernel
def _inflow_angle(
    polars: Floats,
    node: int,
    annulus: tuple[float, float, float, float, float],
    wind: tuple[float, float],
) -> float:
    """The root of the residual nearest the free-stream inflow angle, in rad, or NaN.

    Steps from that angle bracket it, since the residual changes sign before the lift does.
    """
    start = near = far = math.atan2(wind[0], wind[1])
    at_near = at_far = _residual(polars, node, annulus, wind, near)
    direction, step = -math.copysign(1.0, at_near), _FIRST_STEP
    while at_near * at_far > 0:
        if abs(far - start) > math.pi:
            return math.nan
        near, at_near = far, at_far
        far += direction * step
        at_far = _residual(polars, node, annulus, wind, far)
        step = min(2 * step, _LONGEST_STEP)
    # False position by the Illinois rule, which keeps the bracket and shrinks both its ends.
    for _ in range(200):
        if abs(at_far) < _TOLERANCE or abs(far - near) < _TOLERANCE:
            return far
        trial = far - at_far * (far - near) / (at_far - at_near)
        at_trial = _residual(polars, node, annulus, wind, trial)
        if at_trial * at_far < 0:
            near, at_near = far, at_far
        else:
            at_near /= 2
        far, at_far = trial, at_trial
    return math.nan


@kernel
def section_flow(
    sections: Sections, node: int, pitch: float, normal: float, tangential: float
) -> tuple[float, float]:
    """The normal and tangential wind with induction, (W sin(phi), W cos(phi)), in m/s.

    Both are NaN if there is no solution. At the root and tip nodes Prandtl's factor is zero, and no
    wind passes through the rotor.
    """
    speed = math.hypot(normal, tangential)
    if not sections.induction or speed == 0:
        return normal, tangential
    tip_loss, hub_loss = sections.tip_loss[node], sections.hub_loss[node]
    if tip_loss == 0 or hub_loss == 0:
        return 0.0, tangential
    # Wind from behind is the mirror image of wind from ahead.
    side = math.copysign(1.0, normal)
    annulus = (sections.solidity[node], tip_loss, hub_loss, sections.twist[node] + pitch, side)
    wind = (max(abs(normal) / speed, 1e-6), tangential / speed)
    inflow = _inflow_angle(sections.polars, node, annulus, wind)
    ratios = _free_stream_ratios(sections.polars, node, annulus, inflow)
    speed /= math.hypot(ratios[0], ratios[1])
    return side * speed * math.sin(inflow), speed * math.cos(inflow)


@kernel
def section_force(
    sections: Sections, node: int, pitch: float, normal: float, tangential: float
) -> tuple[float, float]:
    """Out-of-plane and in-plane force per metre and per unit air density, from `section_flow`.

    They are c W (Cl Vt + Cd Vn) / 2 and c W (Cl Vn - Cd Vt) / 2, in m^3/s^2, with chord c and
    W = hypot(Vn, Vt). The angle of attack is atan2(Vn, Vt) - twist - pitch.
    """
    attack = math.atan2(normal, tangential) - sections.twist[node] - pitch
    lift, drag = lift_and_drag(sections.polars, node, attack)
    scale = 0.5 * sections.chord[node] * math.hypot(normal, tangential)
    return scale * (lift * tangential + drag * normal), scale * (lift * normal - drag * tangential)


@kernel
def _solve_all(sections: Sections, pitch: Floats, normal: Floats, tangential: Floats) -> Floats:
    """(4, case, node): `section_flow`, then `section_force`, for (case, node) arguments."""
    solved = np.empty((4, *normal.shape))
    for case in range(normal.shape[0]):
        for node in range(normal.shape[1]):
            angle = pitch[case, node]
            flow = section_flow(sections, node, angle, normal[case, node], tangential[case, node])
            force = section_force(sections, node, angle, flow[0], flow[1])
            solved[0, case, node], solved[1, case, node] = flow
            solved[2, case, node], solved[3, case, node] = force
    return solved


def solve_sections(
    sections: Sections, pitch: ArrayLike, normal: ArrayLike, tangential: ArrayLike
) -> tuple[Floats, Floats]:
    """`section_flow` and `section_force`, each (2, ..., node), for arguments that broadcast."""
    *inputs, _ = np.broadcast_arrays(pitch, normal, tangential, sections.position)
    shape = inputs[0].shape
    flat = (np.array(values, dtype=float, order="C").reshape(-1, shape[-1]) for values in inputs)
    solved = _solve_all(sections, *flat)
    failed = ~np.isfinite(solved).all(axis=(0, 1))
    if failed.any():
        raise SolveError(
            f"blade-element momentum has no solution at {sections.position[failed][0]:.4g} m from "
            "the root: check that section's chord, and that its polar's lift passes through zero"
        )
    return solved[:2].reshape(2, *shape), solved[2:].reshape(2, *shape)
