"""The blade as a table of sections, linear between rows."""

from typing import Self

import numpy as np
from pydantic import model_validator

from solver.core.arrays import FloatArray, Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model

MAX_SECTIONS = 100_000
POSITIVE_COLUMNS = ("flap_stiffness", "edge_stiffness", "flap_shear", "edge_shear")
NON_NEGATIVE_COLUMNS = ("mass", "chord")
COLUMNS = ("position", *POSITIVE_COLUMNS, *NON_NEGATIVE_COLUMNS, "twist", "prebend")


class Blade(Model):
    """Positions run from 0 at the root; a repeated position is a step.

    Stiffness is about the section's principal axes, which `twist` turns toward feather.
    `flap_shear` and `edge_shear` are shear stiffnesses GA; without them shear is rigid.
    `prebend` is positive downwind and serves tower clearance only.
    """

    name: str = setting("Blade", "Name")
    source: str = setting("", "Source", help="Where the data came from. Printed in the test plan.")
    position: FloatArray
    mass: FloatArray
    flap_stiffness: FloatArray
    edge_stiffness: FloatArray
    twist: FloatArray | None = None
    chord: FloatArray | None = None
    flap_shear: FloatArray | None = None
    edge_shear: FloatArray | None = None
    prebend: FloatArray | None = None
    flap_damping: float = setting(
        0.005, "Flap damping", "%", ge=0, le=0.3, help="Structural damping, as a share of critical."
    )
    edge_damping: float = setting(
        0.005, "Edge damping", "%", ge=0, le=0.3, help="Structural damping, as a share of critical."
    )

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        if self.position.ndim != 1 or not 2 <= self.position.size <= MAX_SECTIONS:
            raise InputError(f"a blade needs from 2 to {MAX_SECTIONS:,} sections")
        for name in COLUMNS:
            values = getattr(self, name)
            if values is None:
                continue
            if values.shape != self.position.shape:
                raise InputError("needs one value for each position", place=name.replace("_", " "))
            if name in POSITIVE_COLUMNS:
                _refuse(values <= 0, name, "must be above zero")
            elif name in NON_NEGATIVE_COLUMNS:
                _refuse(values < 0, name, "must not be negative")
        _refuse(self.position[:1] != 0, "position", "must be 0, the root")
        _refuse(np.diff(self.position, prepend=0) < 0, "position", "is less than the one before")
        if not 0.01 <= self.length <= 1000:
            raise InputError(f"the length must be from 0.01 to 1,000 m, not {self.length:g} m")
        if self.total_mass <= 0:
            raise InputError("the blade has no mass")
        return self

    @property
    def length(self) -> float:
        return float(self.position[-1])

    @property
    def total_mass(self) -> float:
        return float(np.trapezoid(self.mass, self.position))

    @property
    def centre_of_gravity(self) -> float:
        points, weights = self.quadrature()
        return float(weights @ (self.at("mass", points) * points)) / self.total_mass

    def at(self, column: str, positions: Floats) -> Floats:
        """A column interpolated at `positions`; zeros where the table lacks it."""
        values = getattr(self, column)
        if values is None:
            return np.zeros_like(positions, dtype=float)
        return np.asarray(np.interp(positions, self.position, values))

    def quadrature(self, breaks: Floats | None = None, order: int = 4) -> tuple[Floats, Floats]:
        """Rising Gauss points and weights whose intervals straddle no row and no break."""
        edges = np.union1d(self.position, self.position if breaks is None else breaks)
        abscissae, weights = np.polynomial.legendre.leggauss(order)
        half = np.diff(edges)[:, None] / 2
        return (edges[:-1, None] + half * (1 + abscissae)).ravel(), (half * weights).ravel()


def _refuse(bad: np.ndarray, column: str, cause: str) -> None:
    if bad.any():
        raise InputError(cause, place=f"section {np.argmax(bad) + 1}, {column.replace('_', ' ')}")
