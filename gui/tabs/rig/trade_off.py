"""Overload against ballast and against duration. A click on a point takes that plan."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QAbstractItemView

from gui import studies
from gui.guard import reported
from gui.page import Page
from gui.tabs.rig.parts import ResultTableView
from gui.theme import BLUE, GREEN, GREY, ORANGE
from gui.widgets.basics import label, row
from gui.widgets.plot import Plot
from solver.core.units import si_per
from solver.presentation.rig import tables as rig_tables
from solver.presentation.rig import text as rig_text
from solver.project.project import Project
from solver.project.slots.rig import PLAN, TRADE_OFF
from solver.rig.results import Evaluation

_GRAB = 14.0


class TradeOffPlot(Plot):
    chosen = Signal(int)

    def __init__(self, name: str, unit: str, figure: Callable[[Evaluation], float]) -> None:
        super().__init__(f"Overload against {name.lower()}", (name, unit), ("Worst overload", "%"))
        self._figure, self._scale = figure, np.array([si_per(unit), si_per("%")])
        self._points = np.zeros((0, 2))

    def show_plans(self, plans: Sequence[Evaluation], used: int | None, tolerance: float) -> None:
        self.keep_only()
        self.readout.hide()
        self.item.hideButtons()
        pairs = [(self._figure(each), each.overload or 0.0) for each in plans]
        self._points = points = np.reshape(pairs, (-1, 2))
        if not plans:
            return
        x, y = points[np.lexsort(points.T[::-1])].T
        best = y <= np.minimum.accumulate(y)
        self.line("_Least overload", x[best], y[best], GREY)
        self.points("Plans", x, y, BLUE, size=9)
        if used is not None:
            self.points("On the blade", points[[used], 0], points[[used], 1], ORANGE, size=14)
        self.rule("Tolerance", y=tolerance, colour=GREEN)
        self.item.setYRange(0, 100 * max(y.max(), tolerance), padding=0.06)
        self.item.enableAutoRange(x=True)

    def place_of(self, index: int) -> QPointF:
        """Where a plan's point is in the widget."""
        point = QPointF(*(self._points[index] / self._scale))
        return QPointF(self.mapFromScene(self.item.vb.mapViewToScene(point)))

    def _under(self, at: QPointF) -> int | None:
        offsets = (self.place_of(index) - at for index in range(len(self._points)))
        distances = [np.hypot(each.x(), each.y()) for each in offsets]
        return int(np.argmin(distances)) if min(distances, default=np.inf) <= _GRAB else None

    @reported()
    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self._under(event.position())
        if event.button() == Qt.MouseButton.LeftButton and index is not None:
            self.chosen.emit(index)
        else:
            super().mousePressEvent(event)

    @reported()
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        shapes, over = Qt.CursorShape, self._under(event.position()) is not None
        self.viewport().setCursor(shapes.PointingHandCursor if over else shapes.ArrowCursor)


class TradeOffPage(Page):
    title = "Trade-off"

    def build(self) -> None:
        self._plans: Sequence[Evaluation] = ()
        self.add_form("Test", "rig", ["direction", "tolerance"])
        self.add_form("Limits", "rig.limits", ["masses", "mass_max", "plate"])
        note = (
            "Each point is a layout that meets the limits. Click one, or a row of the table, to "
            "put it on the blade. Differences in overload of under 1.5 points mean little on a "
            "real stand."
        )
        self.add_input(label(note, "quiet"))
        self.ballast = TradeOffPlot("Ballast", "t", lambda each: each.ballast)
        self.duration = TradeOffPlot("Duration", "days", lambda each: each.duration or 0.0)
        for plot in (self.ballast, self.duration):
            plot.chosen.connect(self._use)
        self.add_view(row(self.ballast, self.duration), stretch=3)
        self.table = self.add_view(ResultTableView(), stretch=2)
        self.table.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.view.clicked.connect(lambda at: self._use(at.row()))
        self.table.view.activated.connect(lambda at: self._use(at.row()))
        self.bar = self.add_run(
            TRADE_OFF, "Trace the trade-off", studies.rig_trade_off, lambda _: None
        )

    def refresh(self, project: Project) -> None:
        """Until the trade-off is traced, the points are the last search's plan and alternatives."""
        traced, plan = project.result(TRADE_OFF), project.fresh_result(PLAN)
        if traced and not (plan and project.is_stale(TRADE_OFF)):
            self._plans, warnings = traced.plans, traced.warnings
        else:
            self._plans, warnings, traced = plan.feasible_layouts if plan else (), (), None
            self.answer.set_stale(False)
        layouts = [each.layout for each in self._plans]
        used = layouts.index(project.rig.layout) if project.rig.layout in layouts else None
        for plot in (self.ballast, self.duration):
            plot.show_plans(self._plans, used, project.rig.tolerance)
        self.table.present(rig_tables.trade_off_table, self._plans or None)
        robust = bool(traced and traced.robust)
        sentence = rig_text.trade_off_summary(self._plans, project.rig.tolerance, robust)
        if traced is None:
            sentence = f"{sentence} Press Trace the trade-off for the whole curve.".strip()
        figures = [] if used is None else rig_text.key_figures(self._plans[used])
        self.answer.say(sentence or warnings[0], figures, warnings if sentence else ())

    def _use(self, index: int) -> None:
        found = self._plans[index]
        rig = self.project.rig.using(found.layout).replace(direction=found.direction)
        self.document.edit("Use a layout", {"rig": rig})
