"""The running test's plots and tables."""

from PySide6.QtWidgets import QTabWidget

from gui.tabs.rig.log_parts import DIRECTION_NAMES, POSITION, show_table, stacked
from gui.theme import GREY, RED
from gui.widgets.basics import grid, label
from gui.widgets.fields import ChoiceField
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from solver.fatigue.running.tracking import Tracking
from solver.presentation.measurements import running_test as words
from solver.presentation.measurements.running_charts import (
    TrendChart,
    cycle_axis,
    shows_target,
    stations_of,
    trend_charts,
)

_CYCLES, _SHARE = ("Cycles", ""), ("Of the target", "%")


class RunningViews(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self._tracking: Tracking | None = None
        self.trends = {
            "Damage": Plot("Damage", _CYCLES, _SHARE),
            "Amplitude": Plot("Amplitude", _CYCLES, _SHARE),
            "Frequency": Plot("Frequency", _CYCLES, ("Frequency", "Hz")),
            "Stiffness": Plot("Stiffness", _CYCLES, ("Of the reference", "%")),
        }
        for title, least in (("Amplitude", 4), ("Frequency", 0.004), ("Stiffness", 2)):
            self.trends[title].item.vb.setLimits(minYRange=least)  # A steady test looks steady.
        self.direction = ChoiceField(self._show_trends, DIRECTION_NAMES)
        self.direction.setAccessibleName("Direction shown")
        self.direction.setMinimumWidth(90)
        self.setCornerWidget(self.direction)
        self.direction.hide()
        self.along = Plot("Damage along the blade", POSITION, _SHARE)
        self.progress, self.condition, self.events = (TableWidget([]) for _ in range(3))
        self.progress.fit_rows(8)
        self._notes = [label(role="quiet") for _ in range(3)]
        self.addTab(grid(*self.trends.values()), "Against cycles")
        self.addTab(
            stacked(self.along, self.progress, self._notes[0], grow=True), "Along the blade"
        )
        self.addTab(stacked(self.condition, self._notes[1], grow=True), "Gauges")
        self.addTab(stacked(self.events, self._notes[2], grow=True), "Events")

    def show_tracking(self, tracking: Tracking | None) -> None:
        self._tracking = tracking
        makers = words.tracking_table, words.condition_table, words.event_table
        widgets = self.progress, self.condition, self.events
        for make, widget, note in zip(makers, widgets, self._notes, strict=True):
            table = make(tracking) if tracking else None
            show_table(widget, table)
            note.setText(table.note if table else "")
        self.direction.setVisible(bool(tracking and len(tracking.trends) > 1))
        self._show_trends()
        self.along.keep_only()
        if tracking:
            for colour, trend in enumerate(tracking.trends):
                damage = [each.damage for each in stations_of(tracking, trend)]
                name = DIRECTION_NAMES[trend.direction]
                self.along.line(name, trend.positions, damage, colour, markers=True)
            if shows_target(tracking):
                self.along.rule("Target", y=1.0)

    def _show_trends(self) -> None:
        if (tracking := self._tracking) is None:
            for title, plot in self.trends.items():
                plot.keep_only()
                plot.set_title(title)
            return
        chosen = (each for each in tracking.trends if each.direction == self.direction.value())
        trend = next(chosen, tracking.trends[0])
        for chart in trend_charts(tracking, trend):
            plot = self.trends[chart.title]
            plot.set_title(f"{DIRECTION_NAMES[trend.direction]} {chart.title.lower()}")
            _draw(plot, chart, *cycle_axis(trend))


def _draw(plot: Plot, chart: TrendChart, axis: str, scale: float) -> None:
    plot.keep_only()
    plot.set_axes(x=(axis, ""))
    for name, cycles, values, colour, style in chart.curves:
        plot.line(name, cycles / scale, values, colour, style=style, width=1.5)
    for name, level in chart.levels.items():
        plot.rule(name, y=level, colour=RED if name.startswith("Stop") else GREY)
