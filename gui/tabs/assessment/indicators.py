"""The indicator tree, the influence matrix, and the resulting ISM structure."""

from itertools import count

from gui.page import Page
from gui.tabs.assessment.diagram import IsmDiagram
from gui.widgets.basics import button, label, row
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.assessment.indicators import MEASURES, Indicator
from solver.assessment.ism import structure
from solver.project.project import Project

_SIMULATED = {"none": "not simulated"} | {key: each.heading for key, each in MEASURES.items()}
_TREE = {
    "group": Column("Group", kind=str),
    "code": Column("Code", kind=str),
    "name": Column("Name", kind=str),
    "weight": Column("Entered weight", digits=4),
    "measure": Column("Simulated as", kind=str, choices=_SIMULATED),
    "best": Column("Best", help="The simulated value that scores 100."),
    "worst": Column("Worst", help="The simulated value that scores 0."),
}
_GUIDE = (
    "The tree lists the indicators by group, with the simulated values that score 100 and 0.\n\n"
    "In the influence matrix, tick a cell if its row directly influences its column. The levels "
    "and the network weights are calculated from this matrix."
)


class IndicatorsPage(Page):
    title = "Indicators"

    def build(self) -> None:
        self.add_input(label(_GUIDE, "quiet"), "Tree and influences")
        self.tree = TableWidget(list(_TREE.values()), self._edit_tree, _new_indicator)
        self.add_button = button("Add an indicator", self._add)
        self.add_input(row(self.add_button, button("Delete selected", self.tree.delete_rows)))
        self.diagram = IsmDiagram()
        self.influence, self.reachability = TableWidget([], self._edit_influence), TableWidget([])
        self.views = self.add_views(
            {
                "ISM diagram": self.diagram,
                "Tree": self.tree,
                "Influence matrix": self.influence,
                "Reachability": self.reachability,
            }
        )

    def refresh(self, project: Project) -> None:
        settings = project.assessment
        indicators, codes = settings.indicators, settings.codes
        found = structure(settings.influence_matrix)
        self.tree.show_rows(
            [(each.measure or "none") if key == "measure" else getattr(each, key) for key in _TREE]
            for each in indicators
        )
        columns = [Column(each.code, kind=bool, help=each.name) for each in indicators]
        names = [f"{each.code} {each.name}" for each in indicators]
        direct = settings.influence_matrix.tolist()
        for index, line in enumerate(direct):
            line[index] = None
        self.influence.show_rows(direct, columns, names=names)
        self.reachability.show_rows(found.reachability.tolist(), columns, names=names)
        self.diagram.show_structure(indicators, found)
        causes, effects = (", ".join(codes[i] for i in found.levels[end]) for end in (-1, 0))
        self.answer.say(
            f"Influence runs from {causes} through {len(found.levels)} levels to {effects}."
            if len(found.levels) > 1
            else "All the indicators are on one level.",
            [
                ("Indicators", str(len(codes))),
                ("Groups", str(len(settings.groups))),
                ("Direct influences", str(settings.influence_matrix.sum())),
                ("Levels", str(len(found.levels))),
            ],
        )

    def _add(self) -> None:
        self.views.setCurrentWidget(self.tree)
        self.tree.insert_row()

    def _edit_tree(self, rows: Rows) -> None:
        values = [dict(zip(_TREE, line, strict=True)) for line in rows]
        indicators = [
            Indicator(**(each | {"measure": None} if each["measure"] == "none" else each))
            for each in values
        ]
        settings = self.project.assessment.with_indicators(indicators)
        self.document.edit("Indicator tree", {"assessment": settings})

    def _edit_influence(self, rows: Rows) -> None:
        codes = self.project.assessment.codes
        links = tuple(
            (source, target)
            for source, line in zip(codes, rows, strict=True)
            for target, acts in zip(codes, line, strict=True)
            if acts and source != target
        )
        self.document.edit("Influence matrix", {"assessment.influences": links})


def _new_indicator(rows: Rows, index: int) -> list[object]:
    taken = {line[1] for line in rows}
    code = next(name for number in count(1) if (name := f"N{number}") not in taken)
    return [rows[index - 1][0], code, "New indicator", 0.0, "none", 1.0, 0.0]
