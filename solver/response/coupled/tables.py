"""The aerodynamic tables of the time integration: dynamic stall polars and the steady wake."""

import math

import numpy as np

from solver.aero import polars
from solver.aero.bem import solve_sections
from solver.aero.sections import Sections
from solver.core.arrays import Floats
from solver.response.coupled.state_record import (
    ANGLES,
    INFLOWS,
    MAX_INFLOW,
    MIN_INFLOW,
    PITCH_SPACING,
    PITCHES,
    STRIPS,
)

_DESIGN_RATIO = 7.0
_ATTACK = np.linspace(-math.pi, math.pi, ANGLES)


def thinned(sections: Sections) -> Sections:
    """At most `STRIPS` of the nodes, closer toward the tip, where the last three are kept."""
    count = sections.position.size
    if count <= STRIPS:
        return sections
    even = np.linspace(0, 1, STRIPS)
    wanted = sections.position[-1] * (0.3 * even + 0.7 * np.sin(0.5 * math.pi * even))
    kept = np.abs(sections.position - wanted[:, None]).argmin(axis=1)
    kept[0], kept[-3:] = 0, np.arange(count - 3, count)
    kept = np.unique(kept)
    arrays = {name: value for name, value in sections._asdict().items() if np.ndim(value)}
    return sections._replace(**{name: value[kept] for name, value in arrays.items()})


def design_ratio(sections: Sections) -> Floats:
    """A usual local speed ratio, which centres each node's table on where it runs."""
    return np.maximum(_DESIGN_RATIO * sections.radius / sections.radius[-1], 0.1)


def wake_table(sections: Sections, first_pitch: float) -> Floats:
    """The induced velocity in equilibrium, (pitch, node, inflow, axial or tangential).

    It is the blade-element momentum solution for an axial flow of `inflow` and a tangential flow of
    (1 - inflow) times the design ratio, in the unit of those flows. `first_pitch` is in rad.
    """
    pitch = first_pitch + PITCH_SPACING * np.arange(PITCHES)
    axial = np.linspace(MIN_INFLOW, MAX_INFLOW, INFLOWS)[:, None]
    tangential = (1 - axial) * design_ratio(sections)
    flow, _ = solve_sections(sections, pitch[:, None, None], axial, tangential)
    return np.stack([axial - flow[0], flow[1] - tangential], axis=-1).transpose(0, 2, 1, 3)


def stall_table(polar: Floats) -> Floats:
    """(angle, 4): C_L, C_D, the attached fraction f of the flow, and attached less separated lift.

    f follows from Kirchhoff's relation, C_L = C_L,attached ((1 + √f) / 2)². The attached lift is
    the steepest secant of the `polar` (angle, 2) through its zero-lift angle. Angles run from -π to
    π.
    """
    lift, drag = (np.interp(_ATTACK, polars.ANGLES, column) for column in polar.T)
    table = np.column_stack([lift, drag, np.zeros(ANGLES), np.zeros(ANGLES)])
    rising = np.flatnonzero((lift[:-1] <= 0) & (lift[1:] > 0) & (np.abs(_ATTACK[:-1]) < 0.35))
    if not rising.size:
        return table
    cell = rising[np.abs(_ATTACK[rising]).argmin()]
    angle = _ATTACK - np.interp(0.0, lift[cell : cell + 2], _ATTACK[cell : cell + 2])
    linear = (np.abs(angle) > math.radians(2)) & (np.abs(angle) < math.radians(15))
    attached = (lift[linear] / angle[linear]).max() * angle
    near_zero = np.abs(attached) < 0.1
    root = np.sqrt(np.clip(np.where(near_zero, 1, lift / np.where(near_zero, 1, attached)), 0, 1))
    table[:, 2] = np.maximum(2 * root - 1, 0) ** 2
    partly = attached * (1 + root) / (4 * np.maximum(root, 0.5))
    table[:, 3] = np.where(root > 0.5, partly, attached - lift)
    return table
