"""Typing a layout, and the buttons that add to it, keep it, open it and save it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QHeaderView, QMenu, QPushButton, QWidget

from gui import dialogs
from gui.document import Document
from gui.tabs.rig.parts import column_for, stay
from gui.widgets.basics import button, row
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Rows
from solver.core.errors import InputError
from solver.presentation.rig.tables import tags
from solver.rig.editing import new_fixture, with_layout_kept
from solver.rig.kinds import KINDS, Kind
from solver.rig.layout import Fixture, Layout

BRIEF = ("position", "mass", "pinned")
FULL = tuple(Fixture.model_fields)


class FixtureTable(TableWidget):
    """The layout's fixtures, by some of their fields. Only a full table takes new rows."""

    def __init__(self, document: Document, fields: Sequence[str]):
        self._document, self._fields = document, fields
        columns = [column_for(Fixture, name) for name in fields]
        full = "kind" in fields
        super().__init__(columns, self._edit, self._next_row if full else None, self._paste_table)

    def show_layout(self, layout: Layout) -> None:
        self.show_rows(map(self._cells, layout.fixtures), names=tags(layout))
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        if "kind" in self._fields:
            self.view.horizontalHeader().setSectionResizeMode(
                0, QHeaderView.ResizeMode.ResizeToContents
            )

    def _cells(self, fixture: Fixture) -> list[Any]:
        return [getattr(fixture, name) for name in self._fields]

    def _next_row(self, _rows: Rows, _index: int) -> list[Any]:
        project = self._document.project
        blade = project.blade
        return self._cells(
            new_fixture(project.rig, blade, "mass") if blade else Fixture(position=1)
        )

    def _edit(self, rows: Rows) -> None:
        project, fixtures = self._document.project, []
        before = project.rig.layout.fixtures
        for index, cells in enumerate(rows):
            old = before[index] if len(rows) == len(before) else None
            values = dict(old or {}) | dict(zip(self._fields, cells, strict=True))
            values["direction"] = values["direction"] or None
            if old and old.kind != values["kind"] and not KINDS[values["kind"]].is_spring:
                values["stiffness"] = 0.0
            fixtures.append(fixture := Fixture(**values))
            end = project.rig.layout.cut or (project.blade.length if project.blade else None)
            if fixture != old and end is not None and fixture.position > end:
                raise InputError(f"is beyond the blade's end at {end:g} m", place=fixture.label)
        self._document.edit("Edit the layout", {"rig.layout.fixtures": tuple(fixtures)})

    def _paste_table(self, text: str) -> bool:
        """A table with headings of its own replaces the layout, as a file would."""
        from solver.formats.tables.text import Pasted

        heading = text.lstrip().partition("\n")[0]
        foreign = "[" in heading and self.model.columns[-1].heading not in heading
        if foreign:
            read_layout_into(self, self._document, Pasted(text))
        return foreign


def read_layout_into(widget: QWidget, document: Document, source: Any) -> None:
    from gui.importing.flow import review_import
    from solver.formats.lab.layout import import_layout

    project = document.project
    length, hub = project.blade.length if project.blade else None, project.turbine.hub_radius
    review_import(widget, lambda options: import_layout(source, options, length, hub), stay)


class LayoutButtons:
    def __init__(self, document: Document, table: FixtureTable):
        self._document, self._table = document, table
        self.add, self.file = QPushButton("Add"), QPushButton("File")
        kinds, files = QMenu(self.add), QMenu(self.file)
        for kind, (name, *_) in KINDS.items():
            kinds.addAction(name, partial(self.add_fixture, kind))
        files.addAction("Open a layout…", self.open)
        files.addAction("Save the layout…", self.save)
        self.add.setMenu(kinds)
        self.file.setMenu(files)
        self.remove = button(
            "Remove", self._remove, "Remove the selected fixtures, or else the last one."
        )
        self.keep = button("Keep", self._keep, "Keep this layout on the Compare page.")
        for each in (self.add, self.remove, self.keep, self.file):
            each.setMinimumWidth(40)
        self.row = row(self.add, self.remove, self.keep, self.file)

    def _edit(self, label: str, changes: dict[str, Any]) -> None:
        try:
            self._document.edit(label, changes)
        except InputError as error:
            dialogs.show_error(self.row, f"Cannot {label.lower()}", str(error))

    def add_fixture(self, kind: Kind) -> None:
        project = self._document.project
        if project.blade:
            added = *project.rig.layout.fixtures, new_fixture(project.rig, project.blade, kind)
            self._edit("Add a fixture", {"rig.layout.fixtures": added})

    def _remove(self) -> None:
        fixtures = self._document.project.rig.layout.fixtures
        chosen = {at.row() for at in self._table.view.selectedIndexes()} or {len(fixtures) - 1}
        left = tuple(each for index, each in enumerate(fixtures) if index not in chosen)
        self._edit("Remove fixtures", {"rig.layout.fixtures": left})

    def _keep(self) -> None:
        self._edit("Keep the layout", {"rig.kept": with_layout_kept(self._document.project.rig)})

    def open(self) -> None:
        if path := dialogs.ask_open_path(self.row, "Open a layout", dialogs.TABLE_FILES):
            read_layout_into(self.row, self._document, Path(path))

    def save(self) -> None:
        from solver.formats.lab.layout import write_layout

        layout, filters = self._document.project.rig.layout, dialogs.SHEET_FILES
        write = partial(write_layout, layout)
        dialogs.save_as(self.row, "Save the layout", "layout.csv", filters, write)
