"""The laboratory: its stand, air, clamps, exciters and limits."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QHeaderView

from gui import dialogs
from gui.page import Page
from gui.tabs.rig.parts import ListEditor, Shown, column_for
from gui.tabs.rig.plan import SEARCH_LIMITS
from gui.tabs.rig.stand_view import StandView
from gui.widgets.answer import Tone
from gui.widgets.basics import button, label, row, show_text
from gui.widgets.table_model import Column, Rows
from solver.core.errors import InputError
from solver.presentation.rig import text as rig_text
from solver.project.project import Project
from solver.rig.editing import with_exciters
from solver.rig.exciter_inventory import assumed_mass
from solver.rig.lab import lab_stands, on_stand
from solver.rig.limits import Exciter, Limits, Zone

_LAB_FILES = "Lab file (*.toml)"
_EXCITER_FIELDS = tuple(Exciter.model_fields)


class LabPage(Page):
    title = "Lab"

    def build(self) -> None:
        self.open = button("Open a lab…", self._open, "Copy a lab's file into this project.")
        self.save = button("Save the lab…", self._save, "Write this lab for other projects.")
        self.add_input(row(self.open, self.save), "Lab file")
        self.source = self.add_input(label(role="quiet"))
        self.stands = self.add_input(QComboBox(), "Stand")
        self.stands.textActivated.connect(self._choose_stand)
        self.stand_form = self.add_form("", "rig.stand")
        self.clamps = self.add_form("Clamps", "rig.clamps")
        others = [
            name for name in Limits.model_fields if name not in (*SEARCH_LIMITS, "shortest_cut")
        ]
        self.limits = self.add_form("Limits", "rig.limits", others)
        self.air = self.add_form("Air", "rig.air")
        self.model = self.add_form("Model", "rig", ["planar", "availability", "moment_axes"])
        self.stand = self.add_view(StandView(self.document), stretch=1)
        self.stand.released.connect(lambda: self.refresh(self.project))
        columns = [column_for(Exciter, name) for name in _EXCITER_FIELDS]
        columns[_EXCITER_FIELDS.index("max_eccentric")] = column_for(
            Exciter, "max_eccentric", "Eccentric"
        )
        self.exciters = ListEditor(
            "The lab's exciters and their ratings", columns, self._edit_exciters, self._new_exciter
        )
        self.zones = ListEditor(
            "Forbidden zones",
            [column_for(Zone, "start"), column_for(Zone, "end")],
            self._edit_zones,
            lambda *_: [self._at(0.4), self._at(0.45)],
        )
        self.critical = ListEditor(
            "Critical areas, kept clear of clamps",
            [Column("From", "m"), Column("To", "m", optional=True, help="Blank for one section.")],
            self._edit_critical,
            lambda *_: [self._at(0.2), None],
        )
        self.add_view(self.exciters, stretch=0)
        self.add_view(row(self.zones, self.critical), stretch=0)

    def refresh(self, project: Project) -> None:
        rig = project.rig
        self.live("layout", *self.stand.study(project), self._show)
        self.stands.clear()
        self.stands.addItems([each.name for each in lab_stands(rig)])
        self.stands.setCurrentText(rig.stand.name)
        self.stands.setVisible(self.stands.count() > 1)
        files = [each.name for each in project.provenance.sources if each.name.endswith(".toml")]
        show_text(self.source, f"Copied from {', '.join(files)}." * bool(files))
        table = self.exciters.table
        table.show_rows([getattr(each, name) for name in _EXCITER_FIELDS] for each in rig.exciters)
        header = table.view.horizontalHeader()
        header.setMinimumSectionSize(64)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        table.fit_rows(max(len(rig.exciters), 2))
        self.zones.table.show_rows([zone.start, zone.end] for zone in rig.limits.forbidden)
        self.critical.table.show_rows(
            [start, end if end > start else None] for start, end in rig.limits.critical_spans
        )
        for editor in (self.zones, self.critical):
            editor.table.fit_rows(3)
        for form in (self.clamps, self.air):
            form.setEnabled(not rig.planar)
        self.stand_form.show_fields(pitch=not rig.planar, root_stiffness=not rig.planar)

    def _show(self, shown: Shown | None) -> None:
        if shown:
            result = shown[0]
            zones = self.project.rig.limits.forbidden
            sentence = rig_text.summary(result, zones)
            warnings = (*rig_text.violations(result, zones)[1:], *result.warnings)
            tone: Tone = "neutral" if result.feasible else "bad"
            self.answer.say(sentence, rig_text.hall_figures(result), warnings, tone)
        self.stand.show_result(shown)

    def _choose_stand(self, name: str) -> None:
        self.document.edit("Change the stand", {"rig": on_stand(self.project.rig, name)})

    def _open(self) -> None:
        if path := dialogs.ask_open_path(self, "Open a lab", _LAB_FILES):
            self.open_lab(path)

    def open_lab(self, path: Path, stand: str | None = None) -> None:
        from solver.formats.lab.lab_file import NeedsStand, read_lab

        try:
            lab = read_lab(path, self.project.rig, stand)
            self.document.apply("Open a lab", lab.apply(self.project))
        except NeedsStand as asked:
            question = "Which stand does this test use?"
            name = dialogs.choose(self, "Open a lab", question, (*asked.names, "Cancel"))
            if name in asked.names:
                self.open_lab(path, name)
        except InputError as error:
            dialogs.show_error(self, "Cannot open the lab", f"{error}\n\nNothing was changed.")
        else:
            show_text(self.source, " ".join([self.source.text(), *lab.missing, *lab.warnings]))

    def _save(self) -> None:
        from solver.formats.lab.lab_file import write_lab

        write = partial(write_lab, self.project.rig)
        dialogs.save_as(self, "Save the lab", "lab.toml", _LAB_FILES, write)

    def _at(self, share: float) -> float:
        return float(f"{share * (self.project.blade.length if self.project.blade else 50):.3g}")

    def _edit(self, **values: object) -> None:
        changes = {f"rig.limits.{name}": value for name, value in values.items()}
        self.document.edit("Edit the limits", changes)

    def _edit_critical(self, rows: Rows) -> None:
        sections = tuple(start for start, end in rows if end in (None, start))
        areas = tuple(Zone(start=start, end=end) for start, end in rows if end not in (None, start))
        self._edit(critical=sections, critical_areas=areas)

    def _edit_zones(self, rows: Rows) -> None:
        """A start typed beyond the end takes the end along, so the cells can be typed in order."""
        zones, before = [], self.project.rig.limits.forbidden
        for index, (start, end) in enumerate(rows):
            if len(rows) == len(before) and end == before[index].end <= start:
                end = start + end - before[index].start
            zones.append(Zone(start=start, end=end))
        self._edit(forbidden=tuple(zones))

    def _new_exciter(self, rows: Rows, _: int) -> list[Any]:
        names = {cells[0] for cells in rows}
        name = next(n for i in range(1, len(rows) + 2) if (n := f"Exciter {i}") not in names)
        mass = assumed_mass(self.project.blade.total_mass) if self.project.blade else 1000.0
        return list(dict(Exciter(name=name, mass=mass)).values())

    def _edit_exciters(self, rows: Rows) -> None:
        values = [dict(zip(_EXCITER_FIELDS, cells, strict=True)) for cells in rows]
        stock = [
            Exciter.model_validate(each | {"direction": each["direction"] or None})
            for each in values
        ]
        self.document.edit("Edit the exciters", {"rig": with_exciters(self.project.rig, stock)})
