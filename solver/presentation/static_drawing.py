"""The bent blade with its saddles, cables and anchors, in metres."""

from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import format_quantity
from solver.static.results import StaticResult

_ARROW = 0.08


class Cable(NamedTuple):
    """From the `saddle` to the anchor; or, for a force with no anchor, to the end of an arrow."""

    tag: str
    text: str
    position: float
    saddle: tuple[float, float]
    end: tuple[float, float]
    anchored: bool


class StaticDrawing(NamedTuple):
    """x is along the root's axis and y is up the page. Lines are (point, x or y).

    `wall` is the y of the floor or wall that limits the deflection, if one is known.
    """

    view: str
    outline: Floats
    unloaded: Floats
    cables: tuple[Cable, ...]
    wall: float | None

    @property
    def bounds(self) -> Floats:
        """(low or high, x or y)."""
        ends = np.reshape([*(each.end for each in self.cables), (0, self.wall or 0)], (-1, 2))
        whole = np.vstack([self.outline, self.unloaded, ends])
        return np.array([whole.min(axis=0), whole.max(axis=0)])


def draw_static(result: StaticResult, pull: str) -> StaticDrawing:
    flip = np.array([1, 1 if pull == "up" else -1])
    axis, span = result.shape * flip, result.curve.position
    length = float(span[-1])
    # The blade's depth is schematic.
    half = length * (0.003 + 0.022 / (1 + (span / length / 0.3) ** 2))
    distinct = np.append(True, np.diff(span) > 1e-4 * length)
    slopes = [np.gradient(each[distinct], span[distinct]) for each in axis.T]
    along, up = (np.interp(span, span[distinct], each) for each in slopes)
    aside = half[:, None] * np.column_stack([-up, along])
    cables = []
    for number, each in enumerate(result.pulls, 1):
        x, y = each.place
        end_x, end_y = each.anchor or (x, y + _ARROW * length)
        cables.append(
            Cable(
                f"S{number}",
                format_quantity(each.pull.force, "kN") if each.pull.force else "slack",
                each.pull.position,
                (x, float(y * flip[1])),
                (end_x, float(end_y * flip[1])),
                each.anchor is not None,
            )
        )
    return StaticDrawing(
        "Plan view" if pull == "sideways" else "Side view",
        np.vstack([axis + aside, (axis - aside)[::-1], (axis + aside)[:1]]),
        result.unloaded * flip,
        tuple(cables),
        None if result.room is None else float(result.room * flip[1]),
    )
