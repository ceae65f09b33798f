"""A blade's aerodynamic nodes, in the form that kernels take."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.aero.geometry import BladeAero
from solver.aero.polars import ANGLES, extrapolated_polar, needs_extrapolation
from solver.core.arrays import Floats
from solver.core.errors import InputError

MAX_NODES = 60
"""A finer table is thinned to this many nodes."""

_DRAG_NODES = 29
_NO_LOSS = 1e3
_END_TOLERANCE = 2e-3


class Sections(NamedTuple):
    """Nodes from root to tip, both included. The load is linear between them.

    `tip_loss` and `hub_loss` are the exponents of Prandtl's factors at an inflow angle of 90 deg.
    """

    position: Floats
    radius: Floats
    chord: Floats
    twist: Floats
    polars: Floats
    solidity: Floats
    tip_loss: Floats
    hub_loss: Floats
    induction: bool


@lru_cache(maxsize=8)
def blade_sections(
    aero: BladeAero,
    length: float,
    hub_radius: float,
    blades: int,
    *,
    induction: bool = True,
) -> Sections:
    """The table's own nodes, with one added at the root or the tip where it has none."""
    if not aero.polars or aero.polar_index is None:
        raise InputError(
            "the blade has no polars: open a file that contains them, or choose the drag load model"
        )
    rows, position = _spanning_rows(aero.position, length)
    kept = np.unique(np.linspace(0, rows.size - 1, min(rows.size, MAX_NODES)).round().astype(int))
    rows, position = rows[kept], position[kept]
    tables = {
        index: extrapolated_polar(aero.polars[index]) for index in set(aero.polar_index[rows])
    }
    polars = np.stack([tables[index] for index in aero.polar_index[rows]])
    shape = position, aero.chord[rows], aero.twist[rows]
    return _sections(*shape, polars, hub_radius, blades, induction)


def drag_sections(
    position: Floats, chord: Floats, length: float, hub_radius: float, drag: float, *, turning: bool
) -> Sections:
    """Sections loaded only by drag on their whole planform, to be used at zero pitch.

    On a parked blade the force acts along the wind that crosses it. On a rotating blade it depends
    only on the wind through the rotor, and acts downwind.
    """
    nodes = np.linspace(0, length, _DRAG_NODES)
    if turning:
        normal = drag * np.sin(ANGLES) * np.abs(np.sin(ANGLES))
        polar = np.column_stack([normal * np.cos(ANGLES), normal * np.sin(ANGLES)])
    else:
        polar = np.tile([0.0, drag], (ANGLES.size, 1))
    polars = np.tile(polar, (nodes.size, 1, 1))
    shape = nodes, np.interp(nodes, position, chord), np.zeros_like(nodes)
    return _sections(*shape, polars, hub_radius, 1, False)


def with_unloaded_tip(sections: Sections) -> Sections:
    return sections._replace(chord=np.append(sections.chord[:-1], 0.0))


def polar_warnings(aero: BladeAero) -> tuple[str, ...]:
    short = [polar.name for polar in aero.polars if needs_extrapolation(polar)]
    if not short:
        return ()
    names = ", ".join(short[:3]) + (f" and {len(short) - 3} more" if len(short) > 3 else "")
    return (
        f"These polars do not cover ±180 deg and are extended as a flat plate: {names}. "
        "Loads in deep stall and on a parked blade are estimates.",
    )


def hat_functions(nodes: Floats, points: Floats) -> Floats:
    """(node, point): the load at `points` for a unit load at each node."""
    return np.stack([np.interp(points, nodes, unit) for unit in np.eye(nodes.size)])


def _spanning_rows(position: Floats, length: float) -> tuple[np.ndarray, Floats]:
    reach = float(position[-1]) / length
    if not 0.85 <= reach <= 1.03:
        raise InputError(
            f"the aerodynamic table ends at {position[-1]:.4g} m, but the blade is "
            f"{length:.4g} m long: they do not describe the same blade"
        )
    rows = np.arange(position.size)
    if reach < 1 - _END_TOLERANCE:
        rows, position = np.append(rows, rows[-1]), np.append(position, length)
    else:
        position = position / position[-1] * length
    if position[0] > 0:
        rows, position = np.append(0, rows), np.append(0.0, position)
    return rows, position


def _sections(
    position: Floats,
    chord: Floats,
    twist: Floats,
    polars: Floats,
    hub_radius: float,
    blades: int,
    induction: bool,
) -> Sections:
    radius = hub_radius + position
    off_axis = np.maximum(radius, 1e-9 * radius[-1])
    from_hub = position / hub_radius if hub_radius > 0 else np.where(position > 0, _NO_LOSS, 0.0)
    return Sections(
        position=np.array(position),
        radius=radius,
        chord=np.array(chord),
        twist=np.array(twist),
        polars=polars,
        solidity=blades * chord / (2 * math.pi * off_axis),
        tip_loss=blades / 2 * (radius[-1] - radius) / off_axis,
        hub_loss=blades / 2 * from_hub,
        induction=induction,
    )
