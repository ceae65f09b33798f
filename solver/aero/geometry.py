"""The blade's aerodynamic shape: chord, twist and a polar at each node."""

from typing import Self

import numpy as np
from pydantic import model_validator

from solver.core.arrays import FloatArray, IntArray
from solver.core.errors import InputError
from solver.core.model import Model


class Polar(Model):
    """Lift and drag coefficients, linear between rising angles of attack (which may repeat)."""

    name: str
    angle: FloatArray
    lift: FloatArray
    drag: FloatArray

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        place = f"polar {self.name}"
        if not (self.angle.size and self.angle.shape == self.lift.shape == self.drag.shape):
            raise InputError("needs a lift and a drag for each angle", place=place)
        if (np.diff(self.angle) < 0).any():
            raise InputError("the angles of attack must be in ascending order", place=place)
        return self


class BladeAero(Model):
    """Nodes run from the blade root. Without polars it is geometry alone."""

    position: FloatArray
    chord: FloatArray
    twist: FloatArray
    polars: tuple[Polar, ...] = ()
    polar_index: IntArray | None = None
    """Each node's place in `polars`, from 0."""

    @model_validator(mode="after")
    def _check_nodes(self) -> Self:
        if (
            self.position.size < 2
            or not self.position.shape == self.chord.shape == self.twist.shape
        ):
            raise InputError("the aerodynamic table needs a chord and a twist at two or more nodes")
        if self.position[0] < 0 or (np.diff(self.position) < 0).any():
            raise InputError("the aerodynamic nodes must run from root to tip")
        if (self.chord < 0).any():
            raise InputError("a chord is negative")
        index = self.polar_index
        if self.polars and (
            index is None
            or index.shape != self.position.shape
            or not ((index >= 0) & (index < len(self.polars))).all()
        ):
            raise InputError(f"each node must name one of the {len(self.polars)} polars")
        return self
