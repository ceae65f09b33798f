"""The model compared with the blade's measured mass and frequencies."""

from gui.page import Page
from gui.tabs.blade.properties import SPAN
from gui.widgets.basics import button
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.blade.calibration import Calibration
from solver.blade.calibration_check import CalibrationCheck
from solver.presentation.blade import calibration_figures
from solver.project.project import Project
from solver.studies.blade.calibration import check_calibration
from solver.studies.blade.working import root_warnings


class CalibrationPage(Page):
    title = "Calibration"

    def build(self) -> None:
        self.form = self.add_form("Measured on the real blade", "calibration")
        self.clear_button = self.add_footer(button("Clear the measurements", self._clear))
        self.table = self.add_view(
            TableWidget(
                [
                    Column("Quantity", kind=str),
                    Column("Measured"),
                    Column("Table as given"),
                    Column("Difference", "%", digits=3, help="Relative to the measured value."),
                    Column("Model in use"),
                ]
            ),
            stretch=0,
        )
        self.table.fit_rows(7)
        self.plot = self.add_view(Plot("Factors on the section table", SPAN, ("Factor", "")))

    def refresh(self, project: Project) -> None:
        self.clear_button.setEnabled(project.calibration != Calibration())
        inputs = (project.blade, project.calibration, root_warnings(project))
        self.live("check", inputs, lambda given, _: check_calibration(given), self._show)

    def _show(self, check: CalibrationCheck | None) -> None:
        self.plot.keep_only()
        self.table.show_rows(
            [f"{row.label} [{row.unit}]", row.measured, row.given, row.difference, row.in_use]
            for row in (check.rows if check else ())
        )
        if check is None:
            return
        self.plot.line("Table as given", check.position[[0, -1]], [1, 1], 7, style="dash")
        for index, (column, factor) in enumerate(check.factors.items()):
            self.plot.line(column.replace("_", " ").capitalize(), check.position, factor, index)
        if check.root_stiffness is not None:
            sentence = (
                "The model on its flexible root is adjusted to the measurements. Every tab uses "
                "the blade, and the rig uses the root too, unless its stand has its own."
            )
        elif self.project.calibration.active:
            sentence = "The model is adjusted to the measurements, and every tab uses it."
        elif self.project.calibration.enabled:
            sentence = "Enter the measured values to calibrate the model."
        else:
            sentence = "The calibration is off: every tab uses the table as it was given."
        self.answer.say(sentence, calibration_figures(check), check.warnings)

    def _clear(self) -> None:
        self.document.edit("Clear the measurements", {"calibration": Calibration()})
