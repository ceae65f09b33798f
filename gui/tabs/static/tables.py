"""The chosen test's pulls and targets, as tables that can be edited."""

from typing import Any

import numpy as np

from gui.document import Document
from gui.tabs.rig.parts import column_for
from gui.tabs.static.parts import edit_test
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.errors import InputError
from solver.rig.limits import Zone
from solver.static.settings import Pull, StaticTest
from solver.static.targets import StaticTargets

_FIELDS = tuple(Pull.model_fields)


class PullTable(TableWidget):
    def __init__(self, document: Document):
        columns = [column_for(Pull, name) for name in _FIELDS]
        super().__init__(columns, self._edit, self._new_pull)
        self._document = document

    def show_test(self, test: StaticTest) -> None:
        rows = [[getattr(each, name) for name in _FIELDS] for each in test.pulls]
        self.show_rows(rows, names=[f"S{number}" for number in range(1, len(rows) + 1)])

    def _edit(self, rows: Rows) -> None:
        pulls = [Pull(**dict(zip(_FIELDS, row, strict=True))) for row in rows]
        pulls.sort(key=lambda each: each.position)
        edit_test(self._document, "Edit the pulls", pulls=tuple(pulls))

    def _new_pull(self, rows: Rows, index: int) -> list[Any]:
        """Halfway to the next saddle, or to the tip."""
        project = self._document.project
        length, limits = project.blade.length if project.blade else 10.0, project.static.limits
        inner = rows[index - 1][0] if index else 0.0
        outer = rows[index][0] if index < len(rows) else project.static.test.cut or length
        position = float(f"{(inner + outer) / 2:.3g}")
        return [position, 0.0, None, limits.anchor_distance, limits.saddle_mass]


class TargetTable(TableWidget):
    """The targets in the test's direction, before any load factor."""

    def __init__(self, document: Document):
        columns = [Column("Position", "m"), Column("Target before load factors", "kN m")]
        super().__init__(columns, self._edit, self._new_target)
        self._document = document

    def show_test(self, test: StaticTest) -> None:
        try:
            found = test.targets.toward(test.angle) if test.targets else None
        except InputError:  # The page's answer gives the reason.
            found = None
        self.show_rows(zip(found.position, found.moment, strict=True) if found else ())

    def _edit(self, rows: Rows) -> None:
        old, targets = self._document.project.static.test.targets, None
        if rows:
            position, moment = np.array(rows, float).T
            targets = StaticTargets(position=position, moment=moment)
            if old is not None and old.source:
                kept = {"notes": old.notes, "is_characteristic": old.is_characteristic}
                source = f"{old.source.removesuffix(', then edited')}, then edited"
                targets = targets.replace(source=source, **kept)
        edit_test(self._document, "Edit the static targets", targets=targets)

    def _new_target(self, rows: Rows, index: int) -> list[Any]:
        if not rows:
            return [0.0, 1e6]
        if index >= len(rows):
            return [rows[-1][0] + 1, rows[-1][1]]
        return [sum(pair) / 2 for pair in zip(rows[max(index - 1, 0)], rows[index], strict=True)]


class ZoneTable(TableWidget):
    """The stretches where no saddle may be."""

    def __init__(self, document: Document):
        columns = [Column("No saddle from", "m"), Column("No saddle to", "m")]
        super().__init__(columns, self._edit, self._new_zone)
        self._document = document

    def _edit(self, rows: Rows) -> None:
        zones = tuple(Zone(start=start, end=end) for start, end in rows)
        self._document.edit("Edit the forbidden zones", {"static.limits.forbidden": zones})

    def _new_zone(self, rows: Rows, _: int) -> list[Any]:
        start = rows[-1][1] + 1 if rows else 10.0
        return [start, start + 1]
