"""Sensitivity of the present layout to errors in the set-up and in the model."""

import numpy as np

from gui import studies
from gui.page import Page
from gui.tabs.rig.parts import ResultTableView, rig_inputs
from gui.theme import BLUE, GREEN, ORANGE
from gui.widgets.basics import label
from gui.widgets.plot import Plot
from solver.presentation.rig import tables as rig_tables
from solver.presentation.rig import text as rig_text
from solver.project.project import Project
from solver.rig.results import Sensitivity


class SensitivityPage(Page):
    title = "Sensitivity"

    def build(self) -> None:
        self.form = self.add_form("Errors (±)", "rig.errors")
        self.add_input(
            label(
                "For the overload, the amplitude is raised until every station reaches its target. "
                "Shortfall is how far a station falls below it if only the innermost station's "
                "moment is held as planned.",
                "quiet",
            )
        )
        self.plot = self.add_view(
            Plot("The worst case of each error", ("Error", ""), ("Relative to target", "%"))
        )
        self.table = self.add_view(ResultTableView(), stretch=0)
        self.table.setFixedHeight(200)

    def refresh(self, project: Project) -> None:
        self.live("errors", rig_inputs(project), studies.rig_sensitivity, self._show)

    def _show(self, found: Sensitivity | None) -> None:
        self.table.present(rig_tables.sensitivity_table, found)
        self.plot.keep_only()
        if found is None:
            return
        x, worst = np.arange(len(found.spreads)), found.spreads[-1]
        self.plot.set_categories([each.error for each in found.spreads])
        self.plot.bars("Overload", x, [each.overload for each in found.spreads], BLUE, width=0.5)
        self.plot.bars(
            "Shortfall", x, [-each.shortfall for each in found.spreads], ORANGE, width=0.5
        )
        self.plot.rule("As planned", y=found.overload)
        self.plot.rule("Tolerance", y=self.project.rig.tolerance, colour=GREEN)
        figures = [
            ("Overload as planned", rig_text.percent(found.overload)),
            ("Worst case", rig_text.percent(worst.overload)),
            ("Shortfall", rig_text.percent(worst.shortfall)),
            ("Frequency", f"± {rig_text.percent(worst.frequency)}"),
            ("Exciter force", f"± {rig_text.percent(worst.force)}"),
        ]
        warnings = [f"With these errors, limits may not be met: {', '.join(worst.broken).lower()}."]
        self.answer.say(rig_text.sensitivity_summary(found), figures, warnings * bool(worst.broken))
