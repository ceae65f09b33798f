"""The outlines of a blade's sections, and the strain that bending causes on them."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from solver.blade.sections import elastic_centre, interpolated
from solver.blade.table import Blade
from solver.core.arrays import FloatArray, Floats
from solver.core.errors import InputError
from solver.core.model import Model
from solver.core.units import grouped

MAX_POINTS = 200_000
_SIDE_POINTS = 36
_SAME_PLACE = 5e-3


class Outlines(Model):
    """Points [m] in order round each section, with the sections at rising `position`.

    `x` is toward the leading edge and `y` toward the suction side. The `frame` is the principal
    axes at the elastic centre, or the chord's axes at the blade's reference axis.
    """

    position: FloatArray
    x: FloatArray
    y: FloatArray
    frame: Literal["principal", "chord"] = "principal"
    source: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.position.ndim != 1 or not self.position.shape == self.x.shape == self.y.shape:
            raise InputError("each point of an outline needs a position, an x and a y")
        if not 3 <= self.position.size <= MAX_POINTS:
            raise InputError(f"the outlines need from 3 to {grouped(MAX_POINTS)} points in all")
        if (np.diff(self.position) < 0).any():
            raise InputError("the outlines must run from root to tip")
        for position in self.stations:
            if not np.ptp(points := self._given(position), axis=0).all() or len(points) < 3:
                cause = "needs three or more points that are not on one line"
                raise InputError(cause, place=f"outline at {position:g} m")
        return self

    @classmethod
    def of(cls, position: Floats, sections: Sequence[Floats], **others: object) -> Self:
        """From a (point, x or y) array at each position."""
        x, y = np.concatenate(sections).T
        rows = np.repeat(position, [len(each) for each in sections])
        return cls.model_validate({"position": rows, "x": x, "y": y} | others)

    @property
    def stations(self) -> Floats:
        return np.unique(self.position)

    def at(self, position: float) -> Floats | None:
        """(point, x or y): as given there, or blended from its neighbours. None outside them."""
        stations = self.stations
        nearest = stations[np.abs(stations - position).argmin()]
        if abs(nearest - position) <= _SAME_PLACE:
            return self._given(nearest)
        if not stations[0] < position < stations[-1]:
            return None
        ends = stations[np.searchsorted(stations, position) + np.array([-1, 0])]
        shapes = np.array([resampled(self._given(each)) for each in ends])
        return np.asarray(interpolated(ends, shapes, np.array([position]))[0])

    def about_elastic_centre(self, blade: Blade, position: float) -> Floats | None:
        """As `at`, in the principal axes of the blade's section."""
        points, sections, here = self.at(position), blade.sections, np.array([position])
        if points is None or self.frame == "principal" or sections is None:
            return points
        centres = elastic_centre(sections.stiffness)
        to_suction, to_trailing, _ = interpolated(blade.position, centres, here)[0]
        turn = float(np.interp(position, blade.position, sections.turn))
        y, x = turned((points - [-to_trailing, to_suction]).T[::-1], -turn)
        return np.column_stack([x, y])

    def _given(self, position: float) -> Floats:
        rows = self.position == position
        return np.column_stack([self.x[rows], self.y[rows]])


def turned(pair: Floats, angle: Floats | float) -> Floats:
    """Flap and edge parts, along the first axis, in axes turned toward feather by `angle`."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.stack([cos * pair[0] + sin * pair[1], cos * pair[1] - sin * pair[0]])


def resampled(points: Floats, count: int = _SIDE_POINTS) -> Floats:
    """From the trailing edge over the suction side and back, with `count` points on each side."""
    x, y = points.T
    if x @ np.roll(y, -1) - y @ np.roll(x, -1) > 0:
        points = points[::-1]
    # Of the two corners of a blunt edge, the one on the suction side is taken.
    ends = points[:, 0], 1e-6 * points[:, 1]
    trailing, leading = int((ends[0] - ends[1]).argmin()), int((ends[0] + ends[1]).argmax())
    loop = points[(trailing + np.arange(len(points) + 1)) % len(points)]
    along = np.append(0, np.cumsum(np.hypot(*np.diff(loop, axis=0).T)))
    nose = along[(leading - trailing) % len(points)]
    steps = (1 - np.cos(np.pi * np.arange(count) / count)) / 2
    wanted = np.append(nose * steps, nose + (along[-1] - nose) * steps)
    return np.column_stack([np.interp(wanted, along, column) for column in loop.T])


def strain_per_moment(blade: Blade, position: float, points: Floats, twist: float) -> Floats:
    """(flap or edge, point) [1/(N m)]: the shortening, M_flap y / EI_flap + M_edge x / EI_edge.

    `points` are about the elastic centre, in principal axes, which are turned by `twist` from the
    axes of the moments.
    """
    flap, edge = (blade.at(f"{each}_stiffness", np.array([position])) for each in ("flap", "edge"))
    return turned(np.array([points[:, 1] / flap, points[:, 0] / edge]), -twist)
