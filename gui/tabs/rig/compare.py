"""The present layout beside those that were kept."""

from textwrap import shorten

from PySide6.QtWidgets import QAbstractItemView

from gui import studies
from gui.page import Page
from gui.tabs.rig.axis import POSITION
from gui.tabs.rig.curves import errors
from gui.tabs.rig.parts import ResultTableView, rig_inputs
from gui.theme import GREEN
from gui.widgets.basics import button, label, row
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.presentation.rig import tables as rig_tables
from solver.presentation.rig import text as rig_text
from solver.project.project import Project
from solver.rig.editing import with_layout_kept
from solver.rig.results import LayoutComparison
from solver.rig.settings import MAX_KEPT


class ComparePage(Page):
    title = "Compare"

    def build(self) -> None:
        self.add_form("Test", "rig", ["direction"])
        columns = [Column("Name", kind=str), Column("Test", kind=str, editable=False)]
        self.kept = self.add_input(TableWidget(columns, self._rename), "Kept layouts")
        self.kept.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.kept.view.selectionModel().selectionChanged.connect(self._enable)
        self.kept.fit_rows(10)
        self.use = button("Use", self._use, "Put the selected layout on the blade.")
        self.remove = button("Remove", self._remove)
        self.keep = button("Keep current layout", self._keep)
        self.add_input(row(self.use, self.remove))
        self.add_input(self.keep)
        note = "Each is evaluated with the current blade, targets and limits. Names can be edited."
        self.add_input(label(note, "quiet"))
        self.plot = self.add_view(Plot("Test / target", POSITION, ("Error", "%")), stretch=3)
        self.table = self.add_view(ResultTableView(), stretch=0)
        self.table.setFixedHeight(200)

    def refresh(self, project: Project) -> None:
        self.kept.show_rows([each.name, each.direction] for each in project.rig.kept)
        header = self.kept.view.horizontalHeader()
        header.setSectionResizeMode(1, header.ResizeMode.ResizeToContents)
        self.keep.setEnabled(len(project.rig.kept) < MAX_KEPT)
        self._enable()
        self.live("compare", rig_inputs(project), studies.compare_layouts, self._show)

    def _show(self, found: LayoutComparison | None) -> None:
        listed = [(each.name, each.evaluation) for each in found.layouts] if found else []
        self.table.present(rig_tables.comparison_table, listed)
        self.plot.keep_only()
        rig, reach = self.project.rig, []
        same = [(name, result) for name, result in listed if result.direction == rig.direction]
        for colour, (name, result) in enumerate(same):
            for swing, style in zip(result.swings, ("solid", "dash"), strict=False):
                x, y = errors(swing.stations)
                shown = f"{name}, {swing.direction}" if len(result.swings) > 1 else name
                while shown in self.plot.series or shown.startswith("_"):
                    shown = f" {shown}"
                self.plot.line(shown, x, y, colour, style=style, markers=True)
                reach += x.tolist()
        if reach:
            self.plot.band(
                "Tolerance", [min(reach), max(reach)], [0, 0], [rig.tolerance] * 2, GREEN
            )
        if found:
            figures = [
                (shorten(n, 30, placeholder="…"), rig_text.percent(e.overload))
                for n, e in same
                if e.overload is not None
            ]
            self.answer.say(rig_text.comparison_summary(same), figures[:6], found.warnings)

    def _chosen(self) -> set[int]:
        return {at.row() for at in self.kept.view.selectedIndexes()}

    def _enable(self) -> None:
        self.use.setEnabled(len(self._chosen()) == 1)
        self.remove.setEnabled(bool(self._chosen()))

    def _rename(self, rows: Rows) -> None:
        pairs = zip(self.project.rig.kept, rows, strict=True)
        renamed = tuple(each.replace(name=cells[0] or each.name) for each, cells in pairs)
        self.document.edit("Rename a layout", {"rig.kept": renamed})

    def _use(self) -> None:
        rig = self.project.rig
        kept = rig.kept[min(self._chosen())]
        self.document.edit(
            "Use a layout", {"rig": rig.using(kept.layout).replace(direction=kept.direction)}
        )

    def _remove(self) -> None:
        left = tuple(
            k for index, k in enumerate(self.project.rig.kept) if index not in self._chosen()
        )
        self.document.edit("Remove layouts", {"rig.kept": left})

    def _keep(self) -> None:
        self.document.edit("Keep the layout", {"rig.kept": with_layout_kept(self.project.rig)})
