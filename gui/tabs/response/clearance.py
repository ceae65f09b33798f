"""The gap between the bent blade and the tower."""

import numpy as np

from gui import dialogs, studies
from gui.page import Page
from gui.theme import GREY
from gui.widgets.answer import Tone
from gui.widgets.basics import as_sentence, button, grid
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.errors import SpanwiseError
from solver.presentation.extremes import clearance_figures, clearance_sentence
from solver.project.project import Project
from solver.project.slots.storm import deflection_inputs
from solver.response.clearance import Clearance


class ClearancePage(Page):
    title = "Tower clearance"

    def build(self) -> None:
        self.geometry_form = self.add_form("Geometry", "turbine", ["overhang", "tilt", "cone"])
        self.form = self.add_form("Requirement", "clearance")
        self.wind_form = self.add_form("Load case", "wind", ["speed"])
        self.operation_form = self.add_form("", "operation", ["mode", "rotor_speed", "pitch"])
        purpose = "The blades of a pitch-controlled turbine usually deflect most at rated wind."
        self.rated_button = self.add_input(button("Use the rated wind", self._to_rated, purpose))
        self.side = Plot(
            "Blade pointing down", ("Downwind of the tower's axis", "m"), ("Height", "m")
        )
        self.trade = Plot("Tilt against overhang", ("Tilt", "deg"), ("Overhang", "m"))
        self.table = TableWidget(
            [
                Column("Case", kind=str),
                Column("Tip deflection", "m", digits=3),
                Column("Clearance", "m", digits=3),
            ]
        )
        self.add_view(grid(self.side, grid(self.table, self.trade, columns=1)))

    def refresh(self, project: Project) -> None:
        mode = project.operation.mode
        self.wind_form.field("speed").setEnabled(project.wind.imported is None)
        self.operation_form.show_fields(rotor_speed=mode == "fixed", pitch=mode != "controlled")
        inputs = deflection_inputs(project), project.clearance
        self.live("clearance", inputs, studies.clearance, self._show, self._fail)

    def _to_rated(self) -> None:
        project, title = self.project, self.rated_button.text()
        self.document.jobs.start(
            "rated wind",
            lambda _: studies.at_rated_wind(project),
            lambda at: self.document.edit(title, {"wind": at.wind, "operation": at.operation}),
            lambda error: dialogs.show_error(self, title, as_sentence(str(error))),
        )

    def _fail(self, error: SpanwiseError) -> None:
        self.side.keep_only()
        self.trade.keep_only()
        self.table.show_rows([])
        self.answer.fail(error)

    def _show(self, result: Clearance) -> None:
        self._draw_side(result)
        self._draw_trade(result)
        self.table.show_rows(
            [[case.name, case.deflection[-1], case.clearance] for case in result.cases],
            marked=[
                (i, 2) for i, case in enumerate(result.cases) if case.clearance < result.margin
            ],
        )
        tone: Tone = "good" if result.keeps_margin else "bad"
        self.answer.say(
            clearance_sentence(result), clearance_figures(result), result.warnings, tone
        )

    def _draw_side(self, result: Clearance) -> None:
        self.side.keep_only()
        passage = result.passage
        lowest = float(passage.outline()[1][-1])
        heights = np.linspace(lowest - 0.1 * passage.position[-1], passage.hub_height, 30)
        radii = np.interp(heights, passage.tower_height, passage.tower_radius)
        outline = np.concatenate([-radii, radii[::-1], -radii[:1]])
        self.side.line("Tower", outline, [*heights, *heights[::-1], heights[0]], GREY, width=3)
        low = slice(8)
        self.side.line("Margin", -radii[low] - result.margin, heights[low], GREY, style="dash")
        for index, case in enumerate(result.cases):
            width = 3.5 if case is result.governing else 1.5
            self.side.line(case.name, *passage.outline(case.deflection), index, width=width)

    def _draw_trade(self, result: Clearance) -> None:
        self.trade.keep_only()
        passage = result.passage
        self.trade.line("Minimum for the margin", *result.overhang_by_tilt)
        self.trade.points("This turbine", [passage.tilt], [passage.overhang], 1, size=10)
