"""The unloaded blade's reference axis, and the sections along it."""

import numpy as np

from solver.blade.sections import about_span, cross_matrix, elastic_centre, interpolated
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import InputError

BLADE_AXES = np.diag([1.0, -1.0, 1.0])
"""Takes (flap, edge, span) to the rod's right-handed x, y and z, and back."""


class ReferenceAxis:
    """Vectors are in the root's axes: x to the suction side, y to the trailing edge, z outboard."""

    def __init__(self, blade: Blade) -> None:
        self.blade, sections = blade, blade.sections
        self.stiffness, self.inertia = blade.section_matrices()
        self._twist = blade.chord_twist
        self._rows = rows = np.unique(blade.position)
        aside = np.zeros((rows.size, 2))
        aside[:, 0] = blade.at("prebend", rows)
        if sections is not None and sections.sweep is not None:
            aside[:, 1] = -np.interp(rows, blade.position, sections.sweep)
        steps = np.diff(rows)
        if sections is not None and sections.along_curve:
            squares = steps**2 - (np.diff(aside, axis=0) ** 2).sum(axis=1)
            if (squares <= 0).any():
                raise InputError("changes by more than the distance between rows", place="Prebend")
            steps = np.sqrt(squares)
        self._points = np.column_stack([aside - aside[0], np.append(0, np.cumsum(steps))])
        self._slopes = np.gradient(self._points, rows, axis=0)

    def point(self, positions: Floats) -> Floats:
        return interpolated(self._rows, self._points, positions)

    def stretch(self, positions: Floats) -> Floats:
        """The length along the axis for each metre of position."""
        lengths = np.linalg.norm(np.diff(self._points, axis=0), axis=1) / np.diff(self._rows)
        return np.asarray(lengths[np.searchsorted(self._rows[1:-1], positions)])

    def untwisted(self, positions: Floats) -> Floats:
        """(position, 3, 3): columns of the root's axes, turned the shortest way to the tangent."""
        tangent = interpolated(self._rows, self._slopes, positions)
        tangent /= np.linalg.norm(tangent, axis=1, keepdims=True)
        turn = cross_matrix(np.cross([0.0, 0.0, 1.0], tangent))
        return np.asarray(np.eye(3) + turn + turn @ turn / (1 + tangent[:, 2, None, None]))

    def frame(self, positions: Floats) -> Floats:
        """(position, 3, 3): columns across the chord, along it, and along the axis."""
        twist = np.interp(positions, self.blade.position, self._twist)
        return np.asarray(self.untwisted(positions) @ about_span(-twist))

    def centre(self, positions: Floats, offset: Floats | None = None) -> Floats:
        """The elastic centre, or the point at an `offset` from it in the section's axes."""
        local = interpolated(self.blade.position, elastic_centre(self.stiffness), positions)
        local = local if offset is None else local + offset
        return np.asarray(self.point(positions) + np.matvec(self.frame(positions), local))
