"""The other results of a search: the alternatives, and how each optimiser converged."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QAbstractItemView, QVBoxLayout, QWidget

from gui.tabs.rig.parts import ResultTableView
from gui.widgets.basics import label, show_text
from gui.widgets.plot import Plot
from solver.presentation.rig.tables import comparison_table
from solver.project.project import Project
from solver.project.slots.rig import PLAN
from solver.rig.results import Evaluation, PlanResult
from solver.rig.settings import OPTIMISERS

_STALE = "Stale: the inputs have changed since this search."
_LINEAR = "An earlier version found these on the linear beam. Search again for exact figures."


class _AfterSearch(QWidget):
    def __init__(self, *views: QWidget):
        super().__init__()
        self.note = label(role="warning")
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 4, 0, 0)
        self.body.addWidget(self.note)
        for view in views:
            self.body.addWidget(view, 1)

    def mark(self, project: Project) -> None:
        plan = project.result(PLAN)
        if plan is None or project.is_stale(PLAN):
            show_text(self.note, _STALE if plan else "Press Find a layout first.")
        else:
            show_text(self.note, _LINEAR * (plan.best.beam != "exact" and not project.rig.planar))


class Alternatives(_AfterSearch):
    def __init__(self, use: Callable[[Evaluation], object]):
        self.table = ResultTableView()
        super().__init__(self.table)
        self._use, self._listed = use, list[tuple[str, Evaluation]]()
        self.table.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.view.clicked.connect(lambda at: self._use(self._listed[at.row()][1]))
        self.table.view.activated.connect(lambda at: self._use(self._listed[at.row()][1]))
        self.body.addWidget(label("Click a row to put that layout on the blade.", "quiet"))

    def show_plan(self, plan: PlanResult | None) -> None:
        listed = []
        if plan:
            listed = [("Plan" if plan.feasible else "Closest (not feasible)", plan.best)]
            listed += [(each.name, each.evaluation) for each in plan.alternatives]
        self._listed = listed
        self.table.present(comparison_table, listed)


class ConvergenceView(_AfterSearch):
    def __init__(self) -> None:
        axes = ("Layouts tried", ""), ("Worst overload", "%")
        self.plot = Plot("Best feasible layout so far", *axes)
        super().__init__(self.plot)

    def show_plan(self, plan: PlanResult | None) -> None:
        self.plot.keep_only()
        curves = [each for each in plan.convergence if each.best.size] if plan else []
        if not plan or not curves:
            return
        squares = plan.objective == "mean-square"
        self.plot.set_axes(y=("R.m.s. error" if squares else "Worst overload", "%"))
        for curve in curves:
            name = f"{OPTIMISERS[curve.optimiser]}: {100 * curve.best[-1]:.2f} %"
            x, y = np.repeat(curve.evaluations, 2)[1:], np.repeat(curve.best, 2)[:-1]
            self.plot.line(name, x, y, list(OPTIMISERS).index(curve.optimiser))
        ends = [100 * curve.best[-1] for curve in curves]
        self.plot.item.setYRange(0, max(3 * min(ends), 1.3 * max(ends), 0.1))
