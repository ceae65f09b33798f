"""The blade as a table of sections, linear between rows."""

from typing import Any, Self

import numpy as np
from pydantic import model_validator

from solver.blade import sections as matrices
from solver.blade.sections import Sections
from solver.core.arrays import FloatArray, Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import grouped

MAX_SECTIONS = 100_000
POSITIVE_COLUMNS = ("flap_stiffness", "edge_stiffness", "flap_shear", "edge_shear")
NON_NEGATIVE_COLUMNS = ("mass", "chord")
COLUMNS = ("position", *POSITIVE_COLUMNS, *NON_NEGATIVE_COLUMNS, "twist", "prebend")


class Blade(Model):
    """The structural properties of a blade, as a table of sections. It is immutable.

    All arguments are keywords. Each column has one value per section, and is interpolated
    linearly between sections. `replace` and `updated` return changed copies.

    Parameters
    ----------
    position : array_like
        Distance from the root [m], in ascending order from 0, for 2 to 100,000 sections.
        A repeated position gives a step change in the properties.
    mass : array_like
        Mass per unit length [kg/m].
    flap_stiffness, edge_stiffness : array_like
        Bending stiffness EI about the principal axes of the section [N m^2].
    twist : array_like, optional
        Angle of the principal axes [rad], positive toward feather. The default is no twist.
    chord : array_like, optional
        Chord [m]. Wind loads and air drag on the rig need a chord, here or in `Project.aero`.
    flap_shear, edge_shear : array_like, optional
        Shear stiffness GA [N]. Without it, the blade is rigid in shear.
    prebend : array_like, optional
        Prebend [m], positive downwind. It is used on the rig and for tower clearance.
    sections : Sections, optional
        Full 6 x 6 matrices, which add torsion, the couplings and the offsets. They follow the
        columns above: see `section_matrices`.
    flap_damping, edge_damping : float, default 0.005
        Structural damping as a fraction of critical, from 0 to 0.3.
    name, source : str, optional
        The name of the blade, and the origin of its data.

    Attributes
    ----------
    length : float
        Position of the last section [m].
    total_mass : float
        Mass of the blade [kg].
    centre_of_gravity : float
        Distance of the centre of gravity from the root [m].

    Raises
    ------
    InputError
        If the columns differ in length, a value is not finite, the positions do not ascend from
        0, a stiffness is not positive, a mass or chord is negative, the total mass is zero, or
        the length is outside 0.01 to 1000 m.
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
        0.005, "Flap damping", "%", ge=0, le=0.3, help="Structural damping, in % of critical."
    )
    edge_damping: float = setting(
        0.005, "Edge damping", "%", ge=0, le=0.3, help="Structural damping, in % of critical."
    )
    sections: Sections | None = None
    _later_fields = ("sections",)

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        if self.position.ndim != 1 or not 2 <= self.position.size <= MAX_SECTIONS:
            raise InputError(f"a blade needs from 2 to {grouped(MAX_SECTIONS)} sections")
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
            raise InputError(f"the length must be from 0.01 to 1000 m, not {self.length:g} m")
        if self.total_mass <= 0:
            raise InputError("the blade has no mass")
        if self.sections is not None and self.sections.turn.size != self.position.size:
            raise InputError("need one matrix for each position", place="sections")
        return self

    def replace(self, **changes: Any) -> Self:
        """Return a validated copy with the named fields changed.

        If rows are added or removed, `sections` is interpolated to the new rows.
        """
        rows = changes.get("position", self.position)
        if self.sections is None or "sections" in changes or np.size(rows) == self.position.size:
            return super().replace(**changes)
        plain = super().replace(**changes, sections=None)
        return plain.replace(sections=self.sections.resampled(self.position, plain.position))

    def with_rows(self, positions: Floats) -> Self:
        """Return the same blade with further rows, at those `positions` that have none."""
        gap = np.abs(positions[:, None] - self.position).min(axis=1)
        added = np.unique(positions[(gap > 1e-6 * self.length) & (positions < self.length)])
        added = added[added > 0]
        before = np.searchsorted(self.position, added)
        columns = {
            name: np.insert(values, before, self.at(name, added))
            for name in COLUMNS
            if (values := getattr(self, name)) is not None
        }
        return self.replace(**columns)

    @property
    def has_torsion(self) -> bool:
        return self.sections is not None and self.sections.has_torsion

    @property
    def chord_twist(self) -> Floats:
        """The twist of the chord [rad] in each row. Without `sections`, it is taken as `twist`."""
        twist = np.zeros_like(self.position) if self.twist is None else self.twist
        return twist if self.sections is None else twist + self.sections.turn

    def section_matrices(self) -> tuple[Floats, Floats]:
        """Stiffness and inertia, each (row, 6, 6), as the blade's present columns make them.

        They are those of `sections`, scaled to the columns' mass, bending stiffness and shear
        stiffness. A blade without `sections` is rigid in torsion and extension. One without a
        shear column is rigid in that shear, and the matrices then only place its shear centre.
        """
        given, count = self.sections, self.position.size
        stiffness = np.zeros((count, 6, 6)) if given is None else given.stiffness
        wanted = {matrices.FLAP: self.flap_stiffness, matrices.EDGE: self.edge_stiffness}
        shears = {matrices.FLAP_SHEAR: self.flap_shear, matrices.EDGE_SHEAR: self.edge_shear}
        wanted |= {key: ga for key, ga in shears.items() if ga is not None}
        unit = np.tile(np.diag([1.0, 1, 1, 0, 0, 0]), (count, 1, 1))
        if given is not None and given.inertia is not None:
            mass = given.inertia[:, :1, :1]
            np.divide(given.inertia, mass, out=unit, where=mass > 0)
        turn = np.zeros(count) if given is None else given.turn
        return matrices.scaled_to(stiffness, turn, wanted), unit * self.mass[:, None, None]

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
        """Interpolate a column linearly along the blade.

        Parameters
        ----------
        column : str
            Name of the column, such as "mass" or "flap_stiffness".
        positions : array_like
            Distances from the root [m]. Outside the blade, the nearest end value is used.

        Returns
        -------
        ndarray
            Values in the SI unit of the column, or zeros if the blade has no such data.
        """
        values = getattr(self, column)
        if values is None:
            return np.zeros_like(positions, dtype=float)
        return np.asarray(np.interp(positions, self.position, values))

    def quadrature(self, breaks: Floats | None = None, order: int = 4) -> tuple[Floats, Floats]:
        """Gauss-Legendre points (ascending) and weights in m, between all rows and `breaks`."""
        edges = np.union1d(self.position, self.position if breaks is None else breaks)
        abscissae, weights = np.polynomial.legendre.leggauss(order)
        half = np.diff(edges)[:, None] / 2
        return (edges[:-1, None] + half * (1 + abscissae)).ravel(), (half * weights).ravel()


def _refuse(bad: np.ndarray, column: str, cause: str) -> None:
    if bad.any():
        raise InputError(cause, place=f"section {np.argmax(bad) + 1}, {column.replace('_', ' ')}")
