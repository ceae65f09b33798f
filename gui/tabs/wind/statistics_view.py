"""A record's profile, series, spectra and coherence, each against its target."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.theme import BLUE, ORANGE
from gui.widgets.basics import grid
from gui.widgets.plot import Plot
from solver.wind.survey import BandComparison, WindSurvey

FREQUENCY = ("Frequency", "Hz")
_COMPARED = "(dots: record)"


class WindStatisticsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.profile = Plot("Mean profile", ("Wind speed", "m/s"), ("Height", "m"))
        self.series = Plot("At the hub", ("Time", "s"), ("Wind speed", "m/s"))
        density = ("Density", "(m/s)²/Hz")
        self.spectra = Plot(f"Hub spectra {_COMPARED}", FREQUENCY, density, log_x=True, log_y=True)
        self.coherence = Plot(
            f"Coherence of u {_COMPARED}", FREQUENCY, ("Coherence", ""), log_x=True
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(grid(self.profile, self.series, self.spectra, self.coherence))

    def show_survey(self, survey: WindSurvey | None) -> None:
        for plot in (self.profile, self.series, self.spectra, self.coherence):
            plot.keep_only()
        if survey is None:
            return
        heights = np.linspace(0, survey.field.heights[-1], 101)[1:]
        self.profile.line("Target", survey.atmosphere.mean_speed(heights), heights, BLUE)
        if survey.spectra:
            self.profile.points("Record", survey.row_means, survey.field.heights, ORANGE, size=6)
        self.profile.rule("Hub", y=survey.atmosphere.hub_height)
        time = survey.field.time if survey.spectra else [0, survey.atmosphere.wind.duration]
        for index, name in enumerate(("u, along", "v, lateral", "w, vertical")):
            values = survey.hub[:, index] if survey.spectra else survey.hub[[0, -1], index]
            self.series.line(name, time, values, index)
        _compare(self.spectra, survey.spectra, positive=True)
        _compare(self.coherence, survey.coherences, positive=False)


def _compare(plot: Plot, comparisons: tuple[BandComparison, ...], *, positive: bool) -> None:
    """A logarithmic axis cannot show a component that the record or the target lacks."""
    for index, item in enumerate(comparisons):
        if item.target.all() or not positive:
            plot.line(item.name, item.frequency, item.target, index)
        if item.achieved.all() or not positive:
            plot.points(f"_{item.name}, record", item.frequency, item.achieved, index, size=5)
