"""The moments that a static test must reach."""

from typing import NamedTuple, Self

import numpy as np
from pydantic import model_validator

from solver.core.arrays import FloatArray, Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE, grouped

MAX_ROWS = 200_000
_LARGEST_MOMENT = 1e12
_NEGLIGIBLE = 1e-6


class StaticFactors(Model):
    enabled: bool = setting(
        False,
        "Apply load factors",
        help="For design loads. Leave it off if the targets already are the test loads.",
    )
    variation: float = setting(
        1.1, "Blade-to-blade variation", ge=1, le=3, help="The usual value is 1.1."
    )
    consequence: float = setting(1.0, "Consequence of failure", ge=0.5, le=3)
    load: float = setting(
        1.0,
        "Partial factor on loads",
        ge=1,
        le=3,
        help="For characteristic loads, such as simulated extremes, which do not include it yet.",
    )

    @property
    def total(self) -> float:
        return self.variation * self.consequence * self.load if self.enabled else 1.0


class Required(NamedTuple):
    """At rising stations: the moment in the test's direction, and any that comes with it."""

    position: Floats
    moment: Floats
    cross: Floats | None


class StaticTargets(Model):
    """Rows of moments [N m]. A station may have a row for each load case.

    Either `moment` holds them in the test's own direction, or `flap` and `edge` hold their signed
    parts, which act together. `notes` say what the rows leave out.
    """

    position: FloatArray
    moment: FloatArray | None = None
    flap: FloatArray | None = None
    edge: FloatArray | None = None
    source: str = ""
    given_for: float | None = None
    """The direction [deg] that `moment` was read for, if that was known."""
    is_characteristic: bool = False
    """Simulated extremes, which include no partial safety factor."""
    notes: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        if self.position.ndim != 1 or not 1 <= self.position.size <= MAX_ROWS:
            raise InputError(f"static targets need from 1 to {grouped(MAX_ROWS)} rows")
        if (self.moment is None) == (self.flap is None and self.edge is None):
            raise InputError("static targets need either moments, or their flap and edge parts")
        for values in (self.moment, self.flap, self.edge):
            if values is not None and values.shape != self.position.shape:
                raise InputError("static targets need one moment for each position")
            if values is not None and np.abs(values).max() > _LARGEST_MOMENT:
                raise InputError("a static target is too large; check the unit")
        if self.position.min() < 0 or (self.moment is not None and self.moment.min() < 0):
            raise InputError("the positions and moments of static targets must not be negative")
        return self

    def toward(self, angle: float) -> Required:
        """At each station the largest M_flap cos a + M_edge sin a, or zero if none is positive."""
        along, across = self._parts(angle)
        order = np.lexsort((along, self.position))
        largest = order[np.append(np.diff(self.position[order]) > 0, True)]
        moment = np.maximum(along[largest], 0)
        if not moment.any():
            raise InputError(
                f"no target moment acts in the direction {angle / DEGREE:g} deg; check the "
                "direction and the signs of the moments"
            )
        return Required(self.position[largest], moment, None if across is None else across[largest])

    def _parts(self, angle: float) -> tuple[Floats, Floats | None]:
        if self.moment is not None:
            return self.moment, None
        cos, sin = np.cos(angle), np.sin(angle)
        if self.flap is not None and self.edge is not None:
            return self.flap * cos + self.edge * sin, self.edge * cos - self.flap * sin
        if self.flap is not None and abs(sin) < _NEGLIGIBLE:
            return self.flap * np.sign(cos), None
        if self.edge is not None and abs(cos) < _NEGLIGIBLE:
            return self.edge * np.sign(sin), None
        lacking = "flap" if self.flap is None else "edge"
        raise InputError(
            f"the targets have no {lacking} moments, which the direction {angle / DEGREE:g} deg "
            "needs"
        )
