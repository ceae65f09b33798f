"""A rigid rotor in a steady, uniform wind."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.aero.bem import solve_sections
from solver.aero.frame import blade_axes
from solver.aero.sections import Sections
from solver.core.arrays import Floats

_SECTORS = 8


@dataclass(frozen=True)
class SteadyLoads:
    """Means over a revolution, in the shape of the operating points. Moments are of one blade.

    `force` (N/m) and `flow` (m/s, with the induction) are (out of plane or in plane, ..., node).
    """

    thrust: Floats
    torque: Floats
    power: Floats
    root_out_of_plane: Floats
    root_in_plane: Floats
    force: Floats
    flow: Floats


def steady_loads(
    sections: Sections,
    wind: ArrayLike,
    rotor_speed: ArrayLike,
    pitch: ArrayLike,
    *,
    blades: int,
    air_density: float,
    tilt: float = 0.0,
    cone: float = 0.0,
) -> SteadyLoads:
    """Blade-element momentum loads at `wind` (m/s), `rotor_speed` (rad/s) and `pitch` (rad).

    The three broadcast. With B blades and the out-of-plane and in-plane forces fn and ft in N/m,
    thrust = B cos(cone) integral of fn dx (N), torque = B cos(cone) integral of ft r dx (N m), and
    a root moment is the integral of f x dx (N m), by the trapezoidal rule. With tilt, the forces
    are averaged over 8 azimuths. With induction, the end nodes carry no load.
    """
    wind, rotor_speed, pitch = np.broadcast_arrays(wind, rotor_speed, pitch)
    sectors = _SECTORS if tilt else 1
    downwind = blade_axes(np.arange(sectors) * 2 * math.pi / sectors, tilt, cone)[..., :1]
    arm = sections.radius * math.cos(cone)
    speed = wind[..., None, None]
    tangential = rotor_speed[..., None, None] * arm - speed * downwind[:, 1]
    flow, force = solve_sections(
        sections, pitch[..., None, None], speed * downwind[:, 0], tangential
    )
    force = air_density * force.mean(axis=-2)
    if sections.induction:
        force[..., [0, -1]] = 0.0
    torque = blades * np.trapezoid(force[1] * arm, sections.position)
    root_moments = np.trapezoid(force * sections.position, sections.position)
    return SteadyLoads(
        thrust=blades * math.cos(cone) * np.trapezoid(force[0], sections.position),
        torque=torque,
        power=torque * rotor_speed,
        root_out_of_plane=root_moments[0],
        root_in_plane=root_moments[1],
        force=force,
        flow=flow.mean(axis=-2),
    )
