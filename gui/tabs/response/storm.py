"""The parked blade in a storm: one case, and the sweep for the worst."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui import studies
from gui.page import Page
from gui.tabs.response.channel_views import HistoryView, ResponseStatisticsView
from gui.tabs.response.span_view import FREQUENCY_DOMAIN, TIME_DOMAIN, SpanView
from gui.tabs.wind.colour_map import ColourMap
from gui.theme import PINK, RED
from gui.widgets.answer import Tone
from gui.widgets.basics import button, row
from gui.widgets.fields import ChoiceField
from solver.core.errors import SpanwiseError
from solver.core.units import format_quantity
from solver.presentation.extremes import storm_figures, storm_sentence, sweep_sentence
from solver.project.project import Project
from solver.project.slots.storm import STORM_SWEEP, case_inputs
from solver.response.storm import MEASURES, RECORD, StormCase, StormSweep

_QUANTITIES = dict([*MEASURES.items(), ("damping", ("Lowest damping", "%"))])


class SweepView(QWidget):
    def __init__(self, page: "StormPage"):
        super().__init__()
        self._sweep: StormSweep | None = None
        self.quantity = ChoiceField(self._draw, {key: q[0] for key, q in _QUANTITIES.items()})
        self.use_button = button("Show the worst case", page.use_worst)
        self.map = ColourMap("", ("Wind direction", "deg"), ("Azimuth", "deg"))
        controls = row(self.quantity, self.use_button)
        controls.setFixedWidth(440)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(controls)
        layout.addWidget(self.map, 1)

    def show_sweep(self, sweep: StormSweep | None) -> None:
        self._sweep = sweep
        self.use_button.setEnabled(bool(sweep and sweep.worst))
        self._draw()

    def _draw(self) -> None:
        self.map.show_nothing()
        if (sweep := self._sweep) is None:
            self.map.set_title("No sweep yet")
            return
        several = sweep.pitch.size > 1
        pitch = format_quantity(sweep.pitch[0], "deg")
        self.map.set_title("The worst of all pitches" if several else f"At a pitch of {pitch}")
        values = sweep.over_pitches(self.quantity.value())
        if np.isfinite(values).any():
            limits = np.nanmin(values), np.nanmax(values)
            quantity = _QUANTITIES[self.quantity.value()]
            self.map.show_values(quantity, sweep.direction, sweep.azimuth, values, limits)
        rows, columns = np.nonzero(sweep.unstable.any(axis=0))
        if rows.size:
            name = "Unstable at some pitch" if several else "Unstable"
            self.map.points(name, sweep.direction[columns], sweep.azimuth[rows], RED, size=9)
        if sweep.worst:
            _, azimuth, direction = sweep.worst.storm.pose
            self.map.points("Worst stable", [direction], [azimuth], PINK, symbol="star", size=22)


class StormPage(Page):
    """The summary describes the sweep while its view is shown, and otherwise the single case."""

    title = "Parked in a storm"

    def build(self) -> None:
        self._case: StormCase | SpanwiseError | None = None
        self._sweep: StormSweep | None = None
        self.form = self.add_form("Storm", "storm")
        self.add_form("", "response", ["peak_factor"])
        self.sweep_form = self.add_form("Worst-case sweep", "storm.sweep")
        self.bar = self.add_run(
            STORM_SWEEP,
            "Sweep",
            studies.storm_sweep,
            self._use_sweep,
            self._use_sweep,
            marks_answer=False,
        )
        self.span, self.sweep = SpanView("flapwise"), SweepView(self)
        self.histories = HistoryView("root_flapwise", "root_edgewise")
        self.statistics = ResponseStatisticsView()
        self.views = self.add_views(
            {
                "Along the span": self.span,
                "Histories": self.histories,
                "Ten-minute statistics": self.statistics,
                "Sweep": self.sweep,
            }
        )
        self.views.currentChanged.connect(lambda: self._say())
        self.bar.started.connect(lambda: self.views.setCurrentWidget(self.sweep))
        self.document.replaced.connect(lambda: self._use_case(None))

    def refresh(self, project: Project) -> None:
        sweep = project.storm.sweep
        self.sweep_form.show_fields(
            direction_range=sweep.directions,
            direction_step=sweep.directions,
            azimuth_step=sweep.azimuths,
            pitch_step=sweep.pitches,
        )
        self.live("case", case_inputs(project), studies.storm_case, self._use_case, self._use_case)
        self._say()

    def use_worst(self) -> None:
        if self._sweep and self._sweep.worst:
            storm = self.project.storm.at(self._sweep.worst.storm.pose)
            self.document.edit("Show the worst case", {"storm": storm})
            self.views.setCurrentWidget(self.span)

    def _use_case(self, outcome: StormCase | SpanwiseError | None) -> None:
        self._case = outcome
        case = outcome if isinstance(outcome, StormCase) else None
        brief = case is not None and case.storm.exposure < RECORD
        self.span.show_responses(
            {
                FREQUENCY_DOMAIN: case.spectral if case else None,
                TIME_DOMAIN: case.exposed if case else None,
                "Time domain, strongest gust": case.record if case and brief else None,
            }
        )
        self.histories.show_response(case.record if case else None)
        spectral = case.spectral if case and not brief else None
        self.statistics.show_responses(spectral, case.record if case else None)
        self._say()

    def _use_sweep(self, sweep: StormSweep | None) -> None:
        self._sweep = sweep
        self.sweep.show_sweep(sweep)
        self._say()

    def _say(self) -> None:
        on_sweep, case = self.views.currentWidget() is self.sweep, self._case
        self.answer.set_stale(
            on_sweep and self.project.is_stale(STORM_SWEEP) and not self.bar.running
        )
        if on_sweep:
            self._say_sweep(self._sweep)
        elif isinstance(case, StormCase):
            tone: Tone = "bad" if case.unstable else "neutral"
            self.answer.say(storm_sentence(case), storm_figures(case), case.warnings, tone)
        elif case is None:
            self.answer.say("Running the storm…")
        else:
            self.answer.fail(case)

    def _say_sweep(self, sweep: StormSweep | None) -> None:
        if self.bar.running:
            self.answer.say("Sweeping every case in the same ten minutes of wind…")
        elif sweep is None:
            self.answer.say("Press Sweep to find the worst parked position of the blade.")
        else:
            figures = storm_figures(sweep.worst) if sweep.worst else []
            tone: Tone = "bad" if sweep.unstable.any() else "neutral"
            self.answer.say(sweep_sentence(sweep), figures, sweep.warnings, tone)
