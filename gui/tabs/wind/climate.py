"""The distribution of mean wind speeds."""

import numpy as np

from gui.page import Page
from gui.theme import BLUE, GREEN, ORANGE
from gui.widgets.basics import grid, label
from gui.widgets.plot import Plot
from solver.core.units import YEAR, format_quantity, grouped
from solver.project.project import Project

_SPEED = ("Ten-minute mean wind at the hub", "m/s")


class ClimatePage(Page):
    title = "Climate"

    def build(self) -> None:
        self.form = self.add_form("Weibull distribution", "wind.climate")
        self.add_input(
            label(
                "The climate weights the wind speeds in lifetime targets, lifetime reliability and "
                "yearly energy. The IEC wind classes I, II and III have shape 2, and scales of "
                "11.28, 9.59 and 8.46 m/s.",
                "quiet",
            )
        )
        self.hours = Plot("Hours per year in each 1 m/s bin", _SPEED, ("Time", "h"))
        self.exceedance = Plot("Exceedance", _SPEED, ("Share of the time", "%"))
        self.add_view(grid(self.hours, self.exceedance, columns=1))

    def refresh(self, project: Project) -> None:
        climate, turbine = project.wind.climate, project.turbine
        speed = np.linspace(0, max(3 * climate.scale, 1.1 * turbine.cut_out), 200)
        self.hours.line("Weibull", speed, YEAR * climate.density(speed), BLUE)
        self.exceedance.line("Weibull", speed, climate.exceedance(speed), BLUE)
        for plot in (self.hours, self.exceedance):
            plot.rule("Cut-in", x=turbine.cut_in, colour=GREEN)
            plot.rule("Cut-out", x=turbine.cut_out, colour=ORANGE)
        started, stopped = climate.exceedance(np.array([turbine.cut_in, turbine.cut_out]))
        mean = format_quantity(climate.mean, "m/s", 3)
        running = format_quantity(max(started - stopped, 0), "%", 3)
        self.answer.say(
            f"The wind averages {mean}, and lies between cut-in and cut-out {running} of the time.",
            [
                ("Yearly mean", mean),
                ("Below cut-in, per year", f"{grouped(round(YEAR * (1 - started) / 3600))} h"),
                ("Above cut-out, per year", f"{grouped(round(YEAR * stopped / 3600, 1))} h"),
            ],
        )
