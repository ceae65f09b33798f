"""The turbine page: steady curves, natural frequencies, controller and tower."""

import numpy as np

from gui import studies
from gui.page import Page
from gui.tabs.response.tower_view import TowerView
from gui.theme import BLUE, RED, SERIES
from gui.widgets.basics import grid
from gui.widgets.campbell import CampbellPlot
from gui.widgets.form import Collapsible, Form
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.errors import SpanwiseError
from solver.presentation.turbine import campbell_answer, curves_figures, curves_summary, gain_rows
from solver.project.project import Project
from solver.project.slots.turbine import CAMPBELL, CURVES
from solver.response.coupled.results import Campbell, Curves

_WIND = ("Wind at the hub", "m/s")
_CURVES = {
    "power": ("Electrical power", "kW"),
    "thrust": ("Thrust", "kN"),
    "rotor_speed": ("Rotor speed", "rpm"),
    "pitch": ("Pitch", "deg"),
}


class TurbinePage(Page):
    title = "Turbine and controller"

    def build(self) -> None:
        self.form = self.add_form("Turbine", "turbine")
        self.add_form("Controller", "turbine.controller")
        for title, name in (("Drivetrain", "drivetrain"), ("Model options", "dynamics")):
            self.add_input(Collapsible(title, Form(self.document, f"turbine.{name}")))
        self.plots = {name: Plot(axis[0], _WIND, axis) for name, axis in _CURVES.items()}
        self.campbell, self.tower = CampbellPlot(), TowerView(self.document)
        self.gains = TableWidget(
            [Column("Tuned for this rotor", kind=str), Column("Value", digits=4)]
        )
        self.views = self.add_views(
            {
                "Steady curves": grid(*self.plots.values()),
                "Campbell diagram": self.campbell,
                "Controller gains": self.gains,
                "Tower and nacelle": self.tower,
            }
        )
        self._curves: Curves | SpanwiseError | None = None
        self._campbell: Campbell | SpanwiseError | None = None
        self.views.currentChanged.connect(lambda: self.refresh(self.project))

    def refresh(self, project: Project) -> None:
        self.tower.show_turbine(project.turbine)
        self.live(
            "curves", CURVES.inputs(project), studies.curves, self._use_curves, self._use_curves
        )
        if self.views.currentWidget() is self.campbell:
            inputs = CAMPBELL.inputs(project)
            self.live("campbell", inputs, studies.campbell, self._use_campbell, self._use_campbell)
        self._say()

    def _use_curves(self, outcome: Curves | SpanwiseError) -> None:
        self._curves = outcome
        curves = outcome if isinstance(outcome, Curves) else None
        for name, plot in self.plots.items():
            plot.keep_only()
            if curves:
                plot.line("Steady", curves.wind, getattr(curves, name), BLUE)
            if curves and curves.rated_wind:
                plot.rule("Rated wind", x=curves.rated_wind)
        self.gains.show_rows(gain_rows(curves.gains) if curves and curves.gains else [])
        self._say()

    def _use_campbell(self, outcome: Campbell | SpanwiseError) -> None:
        self._campbell = outcome
        if isinstance(outcome, Campbell):
            lines = dict(zip(outcome.labels, outcome.frequency, strict=True))
            self.campbell.show_curves(outcome.rotor_speed, lines, outcome.rated_speed)
            for index, label in list(enumerate(lines))[len(SERIES) :]:  # The colours repeat.
                name = label.capitalize()
                self.campbell.line(name, outcome.rotor_speed, lines[label], index, style="dash")
            self.campbell.rule("Minimum speed", x=outcome.least_speed)
            met = np.reshape([(at.rotor_speed, at.frequency) for at in outcome.crossings], (-1, 2))
            self.campbell.points("Crossing", met[:, 0], met[:, 1], RED, symbol="x", size=11)
        else:
            self.campbell.show_nothing()
        self._say()

    def _say(self) -> None:
        outcome = self._campbell if self.views.currentWidget() is self.campbell else self._curves
        if isinstance(outcome, Curves):
            self.answer.say(curves_summary(outcome), curves_figures(outcome), outcome.warnings)
        elif isinstance(outcome, Campbell):
            self.answer.say(*campbell_answer(outcome), outcome.warnings)
        elif outcome is None:
            self.answer.say("Setting up the turbine…")
        else:
            self.answer.fail(outcome)
