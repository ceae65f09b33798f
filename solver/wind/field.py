"""Wind records: a full field on a grid, and a series measured at the hub.

Axes are x downwind, y to the left when looking downwind, and z up from the ground. The components
u, v and w lie along them.
"""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.core.arrays import Floats, SingleArray
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import grouped

MAX_SAMPLES = 40_000_000
"""Grid points times time steps: 480 MB of single-precision velocities."""

MAX_SPEED = 200.0


class _Record(Model):
    name: str = ""
    velocity: SingleArray
    time_step: float = setting(..., "Time step", "s", ge=1e-4, le=600)

    @property
    def duration(self) -> float:
        return len(self.velocity) * self.time_step

    @property
    def time(self) -> Floats:
        return np.arange(len(self.velocity), dtype=float) * self.time_step


class WindField(_Record):
    """`velocity` is (time, height, y, component), mean included. The grid is centred on y = 0.

    The field is frozen and carried downwind at `mean_speed`. A periodic one repeats after its
    duration. `lead_time` is the time in the record that is at x = 0 when a run starts.
    """

    kind: Literal["field"] = "field"
    lateral_spacing: float = setting(..., "Lateral spacing", "m", gt=0, le=1e4)
    vertical_spacing: float = setting(..., "Vertical spacing", "m", gt=0, le=1e4)
    bottom: float = setting(..., "Height of the lowest row", "m", ge=-1e3, le=1e4)
    hub_height: float = setting(..., "Hub height", "m", gt=0, le=1e4)
    mean_speed: float = setting(..., "Mean wind at the hub", "m/s", ge=0.5, le=100)
    periodic: bool = True
    lead_time: float = setting(0.0, "Lead time", "s", ge=0)

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        shape = self.velocity.shape
        if len(shape) != 4 or shape[3] != 3 or min(shape) < 2:
            raise InputError("a wind field needs three components at 2 x 2 points and two times")
        check_size(shape[0], shape[1] * shape[2])
        return self

    @property
    def duration(self) -> float:
        """The longest run that the field covers, in s."""
        return super().duration - self.lead_time

    @property
    def heights(self) -> Floats:
        return self.bottom + self.vertical_spacing * np.arange(self.velocity.shape[1], dtype=float)

    @property
    def offsets(self) -> Floats:
        """The y of each column."""
        columns = self.velocity.shape[2]
        return self.lateral_spacing * (np.arange(columns, dtype=float) - (columns - 1) / 2)

    def series_at(self, y: float, z: float) -> Floats:
        """(time, component) at a point: bilinear inside the grid, the nearest edge's outside."""
        row, up = _cell(self.heights, z)
        column, left = _cell(self.offsets, y)
        weights = np.outer([1 - up, up], [1 - left, left])
        corners = self.velocity[:, row : row + 2, column : column + 2]
        return np.asarray(np.einsum("tzyc,zy->tc", corners, weights))

    @property
    def hub_series(self) -> Floats:
        return self.series_at(0.0, self.hub_height)


class HubSeries(_Record):
    """`velocity` is (time, component) at the hub, with u along the mean wind."""

    kind: Literal["series"] = "series"

    @model_validator(mode="after")
    def _check_series(self) -> Self:
        if self.velocity.ndim != 2 or self.velocity.shape[1] != 3 or len(self.velocity) < 2:
            raise InputError("a wind series needs three components at two or more times")
        fastest = float(np.abs(self.velocity).max())
        if fastest > MAX_SPEED:
            raise InputError(f"a wind speed of {fastest:g} m/s is above {MAX_SPEED:g} m/s")
        return self

    @property
    def mean_speed(self) -> float:
        return float(self.velocity[:, 0].mean(dtype=float))

    @property
    def hub_series(self) -> Floats:
        return self.velocity.astype(float)


WindRecord = Annotated[WindField | HubSeries, Field(discriminator="kind")]


def check_size(steps: int, points: int) -> None:
    if steps * points > MAX_SAMPLES:
        raise InputError(
            f"{grouped(points)} grid points at {grouped(steps)} time steps exceed the limit of "
            f"{grouped(MAX_SAMPLES)} samples: use a coarser grid, a longer step or a shorter record"
        )


def _cell(axis: Floats, value: float) -> tuple[int, float]:
    place = float(np.interp(value, axis, np.arange(axis.size)))
    index = min(int(place), axis.size - 2)
    return index, place - index
