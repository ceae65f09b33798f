"""Judgement matrices, their consistency, and the weights that they give."""

from fractions import Fraction

import numpy as np

from gui.page import Page
from gui.widgets.basics import grid, label
from gui.widgets.fields import ChoiceField
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.assessment.anp import network
from solver.assessment.judgements import GROUPS, Judgement, Priorities, priorities
from solver.assessment.scoring import global_weights
from solver.assessment.settings import AssessmentSettings
from solver.core.errors import InputError
from solver.core.numbers import DecimalMark
from solver.project.project import Project

_SCALE = (
    "Enter the importance of the row relative to the column: 1 equal, 3 moderate, 5 strong, 7 very "
    "strong, 9 extreme. Type 1/3 for the reverse. The reciprocal cell is filled in automatically."
)
_UNUSED = "The scores use the entered weights. Choose the network or the tree to use these."


class _JudgementColumn(Column):
    def text(self, value: float, digits: int, *, spaced: bool = False) -> str:
        if value < 1 and abs(1 / value - round(1 / value)) < 1e-9:
            return f"1/{round(1 / value)}"
        return super().text(value, min(digits, 4))

    def parse(self, text: str, mark: DecimalMark | None = None) -> float:
        top, slash, bottom = text.partition("/")
        divisor = super().parse(bottom, mark) if slash else 1.0
        if divisor <= 0 or not 0.11 <= (value := super().parse(top, mark) / divisor) <= 9:
            raise InputError("must be from 1/9 to 9")
        return float(max(value, 1 / 9))


class WeightsPage(Page):
    title = "Weights"

    def build(self) -> None:
        self.form = self.add_form(
            "Method", "assessment", ["weights", "method", "repair", "inner_dependence"]
        )
        self.matrix_choice = self.add_input(ChoiceField(self._choose, {}), "Compare")
        self.criterion_choice = self.add_input(ChoiceField(self._choose, {}))
        self.add_input(label(_SCALE, "quiet"))
        self._items: list[str] = []
        self.matrix = TableWidget([], self._judge)
        self.plot = Plot("Global weights", ("Indicator", ""), ("Weight", ""))
        self.supermatrices = {
            name: TableWidget([]) for name in ("Supermatrix", "Weighted supermatrix", "Limit")
        }
        self.add_views(
            {"Judgements": grid(self.matrix, self.plot, columns=1), **self.supermatrices}
        )

    def refresh(self, project: Project) -> None:
        settings = project.assessment
        groups = {GROUPS: "The groups"} | {group: group for group in settings.groups}
        self.matrix_choice.set_choices(groups)
        matrix, criterion = self.matrix_choice.value(), self._offer_criteria(settings)
        if criterion:
            self._items = settings.acting_on(criterion, matrix)
        else:
            self._items = settings.groups.get(matrix, list(settings.groups))
        judged = settings.judgement_matrix(matrix, self._items, criterion)
        found = priorities(judged, settings.method, settings.repair)
        odd = found.least_consistent if not found.consistent else None
        self.matrix.show_rows(
            np.column_stack([judged, found.weights]).tolist(),
            [*map(_JudgementColumn, self._items), Column("Priority", digits=3, editable=False)],
            names=self._items,
            marked=[odd[:2], odd[1::-1]] if odd else (),
        )
        self._show_network(settings)
        self._say(settings, judged, found)

    def _offer_criteria(self, settings: AssessmentSettings) -> str | None:
        group = self.matrix_choice.value()
        criteria: dict[str | None, str] = {None: "in general"}
        for each in settings.indicators if group != GROUPS else ():
            if len(settings.acting_on(each.code, group)) > 1:
                criteria[each.code] = f"for their influence on {each.code} {each.name}"
        self.criterion_choice.set_choices(criteria)
        self.criterion_choice.setEnabled(len(criteria) > 1)
        chosen: str | None = self.criterion_choice.value()
        return chosen

    def _show_network(self, settings: AssessmentSettings) -> None:
        found, codes = network(settings), settings.codes
        matrices = found.supermatrix, found.weighted, found.limit
        for table, values in zip(self.supermatrices.values(), matrices, strict=True):
            table.show_rows(values.round(4).tolist(), list(map(Column, codes)), names=codes)
        sources = {
            "entered": ("Entered", [each.weight for each in settings.indicators]),
            "network": ("Network", found.weights.tolist()),
            "tree": ("Tree alone", found.tree_weights.tolist()),
        }
        self.plot.keep_only()
        self.plot.set_categories(codes)
        for index, (source, (name, weights)) in enumerate(sources.items()):
            in_use = " (in use)" if source == settings.weights else ""
            places = np.arange(len(codes)) + 0.27 * (index - 1)
            self.plot.bars(name + in_use, places, weights, index, width=0.27)

    def _say(self, settings: AssessmentSettings, judged: np.ndarray, found: Priorities) -> None:
        sentence = "These judgements are " + ("consistent" if found.consistent else "inconsistent")
        if found.least_consistent and len(judged) > 3:
            row, column, implied = found.least_consistent
            sentence += (
                f"; the least consistent is {self._items[row]} against {self._items[column]}, "
                f"which is {_on_scale(judged[row, column])} where the others imply "
                f"{_on_scale(implied)}"
            )
        elif found.least_consistent and not found.consistent:
            sentence += "; with three items, changing any one of the judgements can correct this"
        try:
            warnings = global_weights(settings)[1]
        except InputError as error:
            warnings = (str(error),)
        if settings.weights == "entered":
            warnings += (_UNUSED,)
        figures = [
            ("Consistency ratio, limit 0.1", f"{found.consistency_ratio:.4f}"),
            ("Consistency index", f"{found.consistency_index:.4f}"),
            ("Largest eigenvalue", f"{found.largest_eigenvalue:.3f}"),
        ]
        self.answer.say(f"{sentence}.", figures, warnings, "good" if found.consistent else "bad")

    def _choose(self) -> None:
        self.refresh(self.project)

    def _judge(self, rows: Rows) -> None:
        settings = self.project.assessment
        typed, before = np.array([rows, self.matrix.rows], dtype=float)[..., :-1]
        # In reverse order, so that the upper triangle is kept when a paste contains both.
        for row, column in np.argwhere(typed != before)[::-1]:
            if row == column:
                raise InputError("the comparison of an item with itself is always 1")
            judgement = Judgement(
                matrix=self.matrix_choice.value(),
                criterion=self.criterion_choice.value(),
                first=self._items[row],
                second=self._items[column],
                value=typed[row, column],
            )
            settings = settings.with_judgement(judgement)
        self.document.edit("Judgement", {"assessment": settings})


def _on_scale(value: float) -> str:
    step = min(round(max(value, 1 / value)), 9)
    return str(Fraction(step) if value >= 1 else Fraction(1, step))
