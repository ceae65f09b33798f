"""Plots and tables of a reliability result."""

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from gui import dialogs
from gui.theme import BLUE, GREEN, GREY, ORANGE, RED, SKY
from gui.widgets.basics import button, label
from gui.widgets.plot import Plot
from gui.widgets.plot_series import Axis
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.presentation.reliability import format_probability, loads_basis
from solver.reliability.result import ExceedanceCurve, ReliabilityResult
from solver.reliability.settings import TARGET_ACCEPTANCE

_MOMENT = ("Moment", "kN m")
_NAMED_LEVELS = 4


class _GridView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.cells = QGridLayout(self)
        self.cells.setContentsMargins(0, 4, 0, 0)


class ExceedanceView(_GridView):
    def __init__(self) -> None:
        super().__init__()
        self.curve = Plot("Exceedance", _MOMENT, ("Probability per record", ""), log_y=True)
        self.levels = Plot("Sorted responses", ("Percentile in the level", "%"), _MOMENT)
        self.acceptance = Plot("Markov chains", ("Level", ""), ("Acceptance rate", "%"))
        self.cells.addWidget(self.curve, 0, 0, 2, 1)
        self.cells.addWidget(self.levels, 0, 1)
        self.cells.addWidget(self.acceptance, 1, 1)
        self.cells.setColumnStretch(0, 3)
        self.cells.setRowStretch(0, 3)
        self.cells.setRowStretch(1, 2)

    def show_result(self, result: ReliabilityResult | None) -> None:
        has_levels = result is not None and bool(result.levels)
        self.cells.setColumnStretch(1, 2 * has_levels)
        for plot in (self.levels, self.acceptance):
            plot.setVisible(has_levels)
        for plot in (self.curve, self.levels, self.acceptance):
            plot.keep_only()
        if result is not None:
            self._draw_curves(result)
            self._draw_levels(result)

    def show_preview(self, preview: ReliabilityResult) -> None:
        self.curve.set_axes(x=_response_axis(preview))
        name = f"Preview: {preview.evaluations} Monte Carlo runs ({preview.conditions})"
        self._draw_band(name, "95 % band", preview.curve, GREY)

    def _draw_curves(self, result: ReliabilityResult) -> None:
        plot, answer = self.curve, result.answer
        plot.set_axes(x=_response_axis(result))
        for number, repeat in enumerate(result.repeats):
            name = f"_Repeat {number + 1}" if number else "Repeats"
            plot.line(name, repeat.curve.threshold, repeat.curve.probability, SKY, width=1)
        if result.check is not None:
            self._draw_band("Monte Carlo", "_Monte Carlo band", result.check.curve, ORANGE)
        self._draw_band(
            result.estimator[0].upper() + result.estimator[1:], "95 % band", result.curve, BLUE
        )
        if answer.seeks_threshold:
            plot.rule("Target", y=answer.probability)
        elif abs(answer.threshold - result.curve.threshold[-1]) <= 2 * np.ptp(
            result.curve.threshold
        ):
            plot.rule("Threshold", x=answer.threshold)
        if not answer.is_bound:
            plot.points("Answer", [answer.threshold], [answer.probability], RED, size=10)

    def _draw_band(self, name: str, band_name: str, curve: ExceedanceCurve, colour: str) -> None:
        self.curve.line(name, curve.threshold, curve.probability, colour)
        # A band that reaches toward 0 would stretch the logarithmic axis without end.
        lower = np.maximum(curve.lower, curve.probability[-1] / 5)
        self.curve.band(band_name, curve.threshold, lower, curve.upper, colour)

    def _draw_levels(self, result: ReliabilityResult) -> None:
        self.levels.set_axes(y=("Peak", result.unit))
        for number, level in enumerate(result.levels, 1):
            ranks = np.linspace(0, 1, level.responses.size)
            in_legend = len(result.levels) <= _NAMED_LEVELS or number in (1, len(result.levels))
            name = f"Level {number}" if in_legend else f"_Level {number}"
            self.levels.line(name, ranks, level.responses, number - 1, width=1.5)
        rates = [level.acceptance or 0.0 for level in result.levels[1:]]
        self.acceptance.set_categories([str(number + 2) for number in range(len(rates))])
        self.acceptance.bars("Accepted", range(len(rates)), rates, GREEN, width=0.6)
        if result.settings.method != "published":
            self.acceptance.rule("Target", y=TARGET_ACCEPTANCE)
        self.acceptance.item.setYRange(0, 100)


class SampleView(_GridView):
    def __init__(self) -> None:
        super().__init__()
        self.note = label(role="quiet")
        time, near, wind = ("Time", "s"), ("Time from the peak", "s"), ("Wind", "m/s")
        self.wind = Plot("Wind at the blade", time, wind)
        self.gust = Plot("Wind near the peak", near, wind)
        self.response = Plot("Response", time, _MOMENT)
        self.peak = Plot("Response near the peak", near, _MOMENT)
        self.cells.addWidget(self.note, 0, 0, 1, 2)
        for index, plot in enumerate((self.wind, self.gust, self.response, self.peak)):
            self.cells.addWidget(plot, 1 + index // 2, index % 2)
            self.cells.setRowStretch(1 + index // 2, 1)
            self.cells.setColumnStretch(index % 2, 3 - index % 2)

    def show_result(self, result: ReliabilityResult | None) -> None:
        for plot in (self.wind, self.gust, self.response, self.peak):
            plot.keep_only()
        if result is None or (sample := result.sample) is None:
            self.note.setText("When the run has finished, one record that fails is shown here.")
            return
        kind = "This record just reaches the threshold"
        if not sample.fails:
            kind = "No record failed. This one has the highest response"
        self.note.setText(f"{kind}, at a mean wind speed of {sample.speed:.3g} m/s.")
        since = sample.time - sample.peak_time
        near = (since > -25) & (since < 15)
        self.wind.line("Wind", sample.time, sample.wind, GREEN)
        self.gust.line("Wind", since[near], sample.wind[near], GREEN)
        for plot, x, shown in ((self.response, sample.time, ...), (self.peak, since, near)):
            plot.set_axes(y=("Response", result.unit))
            plot.line(result.quantity.capitalize(), x[shown], sample.response[shown], BLUE)
            plot.rule("Threshold", y=result.answer.threshold, colour=RED)


class SharesView(_GridView):
    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot("Share by wind speed", ("Mean wind", "m/s"), ("Share", "%"))
        self.table = TableWidget(
            [
                Column("Mean wind", "m/s", digits=4),
                Column("Time", "%", digits=3),
                Column("Conditional probability", kind=str),
                Column("Failures", "%", digits=3),
                Column("Estimator", kind=str),
                Column("Runs", kind=int),
            ]
        )
        self.cells.addWidget(self.plot, 0, 0)
        self.cells.addWidget(self.table, 1, 0)
        self.cells.setRowStretch(0, 1)
        self.cells.setRowStretch(1, 1)

    def show_result(self, result: ReliabilityResult | None) -> None:
        shares = result.shares if result else ()
        places = np.arange(len(shares))
        self.plot.set_categories([f"{share.speed:.2f}" for share in shares])
        times, failures = [s.time_share for s in shares], [s.failure_share for s in shares]
        self.plot.bars("Time", places - 0.2, times, GREY, width=0.4)
        self.plot.bars("Failures", places + 0.2, failures, RED, width=0.4)
        self.table.show_rows(
            (
                share.speed,
                share.time_share,
                format_probability(share.probability) if share.probability else "no failures",
                share.failure_share,
                share.estimator,
                share.evaluations,
            )
            for share in shares
        )


class LoadsView(_GridView):
    def __init__(self) -> None:
        super().__init__()
        self._result: ReliabilityResult | None = None
        self.note = label(role="quiet")
        self.plot = Plot("Extreme moments", ("Position", "m"), ("Out-of-plane moment", "kN m"))
        self.table = TableWidget(
            [Column("Position", "m", digits=4), Column("Moment", "kN m", digits=4)]
        )
        self.export_button = button("Export static test loads…", self.export)
        self.cells.addWidget(self.note, 0, 0, 1, 2)
        self.cells.addWidget(self.plot, 1, 0, 2, 1)
        self.cells.addWidget(self.table, 1, 1)
        self.cells.addWidget(self.export_button, 2, 1)
        self.cells.setColumnStretch(0, 2)
        self.cells.setColumnStretch(1, 1)

    def show_result(self, result: ReliabilityResult | None) -> None:
        self._result = result
        loads = result.loads if result else None
        self.plot.keep_only()
        self.export_button.setEnabled(loads is not None)
        self.table.show_rows(zip(loads.position, loads.extreme, strict=True) if loads else ())
        if loads is None:
            self.note.setText("The loads are shown when a finished run has reached its threshold.")
            return
        self.note.setText(loads_basis(loads))
        self.plot.line("From failing records", loads.position, loads.accompanying, BLUE)
        if loads.solved.size:
            moments = np.interp(loads.solved, loads.position, loads.extreme)
            self.plot.line("Equal probability", loads.position, loads.extreme, RED)
            self.plot.points("Estimated stations", loads.solved, moments, RED)

    def export(self) -> None:
        from solver.formats.lab.static_loads import write_static_loads

        if (result := self._result) is not None:
            title, name = "Export static test loads", "static loads.csv"
            dialogs.save_as(
                self, title, name, dialogs.SHEET_FILES, lambda to: write_static_loads(result, to)
            )


def _response_axis(result: ReliabilityResult) -> Axis:
    return f"Peak {result.quantity}", result.unit
