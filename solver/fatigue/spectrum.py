"""Counted cycles by station: a life's load spectrum, or that of one simulated record."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.blade.modes import Direction
from solver.core.arrays import FloatArray, IntArray
from solver.core.errors import InputError
from solver.core.model import Model
from solver.core.units import grouped
from solver.fatigue.cycles import Cycles, join_cycles
from solver.fatigue.directional import DirectionalLoads

MAX_STATIONS = 2000
MAX_RECORDS = 5000

MomentAxes = Literal["root", "section", "rotor"]
"""Untwisted blade axes, each section's twisted axes, or axes that do not turn with the pitch."""


class Spectrum(Model):
    """Moment cycles (N m) at rising positions, one station after another, `sizes` of each."""

    position: FloatArray
    sizes: IntArray
    ranges: FloatArray
    means: FloatArray
    counts: FloatArray

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.position.ndim != 1 or not 1 <= self.position.size <= MAX_STATIONS:
            raise InputError(f"a load spectrum needs from 1 to {grouped(MAX_STATIONS)} stations")
        shapes = {self.ranges.shape, self.means.shape, self.counts.shape, (self.sizes.sum(),)}
        if self.sizes.shape != self.position.shape or len(shapes) > 1 or self.sizes.min() < 0:
            raise InputError("a load spectrum needs one range, mean and count for each entry")
        if (self.ranges < 0).any() or (self.counts < 0).any():
            raise InputError("ranges and counts must not be negative")
        return self

    @classmethod
    def of(cls, position: Sequence[float] | FloatArray, stations: Sequence[Cycles]) -> Self:
        order = np.argsort(position, kind="stable")
        joined = join_cycles(stations[index] for index in order)
        sizes = [stations[index].ranges.size for index in order]
        values = {"position": np.asarray(position)[order], "sizes": sizes} | joined._asdict()
        return cls.model_validate(values)

    def stations(self) -> list[Cycles]:
        ends = np.cumsum(self.sizes)[:-1]
        parts = (np.split(values, ends) for values in (self.ranges, self.means, self.counts))
        return [Cycles(*columns) for columns in zip(*parts, strict=True)]


class LoadChannel(Model):
    """The station of a channel that holds a bending moment. `sign` converts it to our axes."""

    name: str
    direction: Direction
    position: float = Field(ge=0, le=1000)
    sign: Literal[1, -1] = 1
    axes: MomentAxes | None = None
    """None if the file does not say; the moment is then taken to be in the project's axes."""


class LoadRecord(Model):
    """The cycles of one time series of `duration` seconds, at a mean wind speed at the hub."""

    name: str
    wind_speed: float = Field(ge=0, le=150)
    duration: float = Field(gt=0)
    flap: Spectrum | None = None
    edge: Spectrum | None = None
    warnings: tuple[str, ...] = ()
    axes: MomentAxes | None = None
    """The axes that its moments were turned to; None in older projects."""
    directional: DirectionalLoads | None = None
    """At the stations that have both moments; None if there are none, and in older projects."""

    def spectrum(self, direction: Direction) -> Spectrum | None:
        return self.flap if direction == "flap" else self.edge
