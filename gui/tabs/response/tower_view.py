"""The tower's sections and the nacelle's masses, for a turbine that came with or without them."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from gui import dialogs, studies
from gui.document import Document
from gui.widgets.basics import as_sentence, button, label
from gui.widgets.form import Form
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.errors import InputError
from solver.response.turbine import Turbine

_COLUMNS = {
    "height": Column("Height", "m"),
    "mass": Column("Mass", "kg/m"),
    "fore_aft_stiffness": Column("Fore-aft EI", "N m²"),
    "side_stiffness": Column("Side EI", "N m²"),
    "diameter": Column("Diameter", "m", optional=True),
}


class TowerView(QWidget):
    def __init__(self, document: Document):
        super().__init__()
        self._document = document
        self.table = TableWidget(list(_COLUMNS.values()), self._edit, _new_row)
        self.tower_button = button("", lambda: self._toggle("tower"))
        self.nacelle_button = button("", lambda: self._toggle("nacelle"))
        side = QVBoxLayout()
        for part, toggle in (("tower", self.tower_button), ("nacelle", self.nacelle_button)):
            side.addWidget(label(part.capitalize(), "heading"))
            form = Form(document, f"turbine.{part}")
            form.setFixedWidth(320)
            side.addWidget(form)
            side.addWidget(toggle)
        side.addStretch()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.table, 1)
        layout.addLayout(side)

    def show_turbine(self, turbine: Turbine) -> None:
        tower = turbine.tower
        self.tower_button.setText("Remove the tower" if tower else "Add a typical steel tower")
        self.nacelle_button.setText("Remove the nacelle" if turbine.nacelle else "Add a nacelle")
        self.table.setEnabled(tower is not None)
        columns = [getattr(tower, name) for name in _COLUMNS] if tower else []
        count = tower.height.size if tower else 0
        self.table.show_rows([None if c is None else c[i] for c in columns] for i in range(count))

    def _edit(self, rows: Rows) -> None:
        columns: dict[str, Any] = {n: [row[i] for row in rows] for i, n in enumerate(_COLUMNS)}
        given = [index for index, row in enumerate(rows) if row[-1] is not None]
        # A first diameter fills the column, so that the rest can be typed one at a time.
        diameters = [rows[index][-1] for index in given]
        columns["diameter"] = np.interp(range(len(rows)), given, diameters) if given else None
        self._document.edit("Edit the tower", {f"turbine.tower.{n}": c for n, c in columns.items()})

    def _toggle(self, part: str) -> None:
        project = self._document.project
        start = studies.starting_tower if part == "tower" else studies.starting_nacelle
        try:
            value = None if getattr(project.turbine, part) else start(project)
        except InputError as error:
            dialogs.show_error(self, f"Add a {part}", as_sentence(str(error)))
        else:
            action = "Add" if value else "Remove"
            self._document.edit(f"{action} the {part}", {f"turbine.{part}": value})


def _new_row(rows: Rows, index: int) -> list[Any]:
    return list(rows[max(min(index, len(rows)) - 1, 0)])
