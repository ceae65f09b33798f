"""The section table, editable."""

from typing import Any

import numpy as np

from gui.document import Document
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.blade.table import Blade
from solver.core.errors import InputError

_COLUMNS = {
    "position": Column("Position", "m", help="From the root. Repeat a position for a step."),
    "mass": Column("Mass", "kg/m"),
    "flap_stiffness": Column("Flap stiffness", "N m²"),
    "edge_stiffness": Column("Edge stiffness", "N m²"),
    "chord": Column("Chord", "m", optional=True),
    "twist": Column("Twist", "deg", optional=True, help="Positive toward feather."),
    "flap_shear": Column("Flap shear", "N", optional=True, help="Shear stiffness GA."),
    "edge_shear": Column("Edge shear", "N", optional=True, help="Shear stiffness GA."),
    "prebend": Column("Prebend", "m", optional=True, help="Positive downwind."),
}
_ALWAYS_SHOWN = 6


class SectionTable(TableWidget):
    def __init__(self, document: Document):
        super().__init__([], self._edit, _between_neighbours, self._import_if_headed)
        self._document = document
        self._names: list[str] = []

    def show_blade(self, blade: Blade | None) -> None:
        held: dict[str, Any] = {name: getattr(blade, name, None) for name in _COLUMNS}
        self._names = [
            name for i, name in enumerate(held) if i < _ALWAYS_SHOWN or held[name] is not None
        ]
        count = 0 if blade is None else blade.position.size
        values = [[None] * count if held[n] is None else held[n].tolist() for n in self._names]
        self.show_rows(zip(*values, strict=True), [_COLUMNS[name] for name in self._names])

    def _edit(self, rows: Rows) -> None:
        if len(rows) < 2:
            raise InputError("a blade needs two or more sections; paste or open a whole table")
        columns = {
            name: _filled(name, values)
            for name, values in zip(self._names, zip(*rows, strict=True), strict=True)
        }
        blade = self._document.project.blade
        edited = blade.replace(**columns) if blade else Blade.model_validate(columns)
        self._document.edit("Section table", {"blade": edited})

    def _import_if_headed(self, text: str) -> bool:
        """A table with its own headings goes through the importer, which reads their units."""
        from gui.importing.flow import import_text

        first = text.lstrip().partition("\n")[0]
        headed = text.count("\n") > 1 and any(c.isalpha() and c not in "eE" for c in first)
        if headed:
            import_text(self.window(), self._document, text)
        return headed


def _filled(name: str, values: tuple[Any, ...]) -> np.ndarray | None:
    if all(value is None for value in values):
        return None
    if None in values:
        raise InputError("paste the whole column, or clear all of it", place=_COLUMNS[name].label)
    return np.array(values)


def _between_neighbours(rows: Rows, index: int) -> list[Any]:
    if not rows:
        return [None] * _ALWAYS_SHOWN
    before, after = rows[max(index - 1, 0)], rows[min(index, len(rows) - 1)]
    return [None if None in pair else sum(pair) / 2 for pair in zip(before, after, strict=True)]
