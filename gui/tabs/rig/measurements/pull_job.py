"""Gauge calibration from a static pull."""

from pathlib import Path
from typing import Any

from gui import studies
from gui.page import Page
from gui.tabs.rig.log_parts import show_table, stacked
from gui.tabs.rig.measurements.job import MeasurementJob
from gui.widgets.basics import button, grid, label
from gui.widgets.plot import Plot
from gui.widgets.run_bar import JobBar
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.errors import InputError
from solver.core.units import format_quantity
from solver.fatigue.gauge_models import PullFit
from solver.fatigue.measurements import Measurements
from solver.presentation.gauges import gauge_table
from solver.project.project import Project

_APPLIED = ("Applied moment", "kN m")
_CHANNEL = 2


class PullJob(MeasurementJob):
    title = "Static pull"

    def __init__(self, page: Page, bar: JobBar):
        super().__init__(page, bar)
        self.open_button = button("Open a pull…", self.choose_log)
        self.remove_button = button("Remove the selected gauges", self._remove)
        hint = label(
            "Calibrate one station at a time. The log must contain the two gauges and the loads, "
            "for pulls in two different directions.",
            "quiet",
        )
        self.inputs = stacked(self.open_button, hint, self.remove_button)
        self.fit = Plot("Latest pull", _APPLIED, ("Measured moment", "kN m"))
        self.misfit = Plot("Residual", _APPLIED, ("Measured minus applied", "kN m"))
        self.table = TableWidget([], self._rename)
        self.table.fit_rows(7)
        self.views = stacked(grid(self.fit, self.misfit), self.table, grow=True)

    def refresh(self, project: Project) -> None:
        measured = project.measurements
        self.run_live((measured.gauges, measured.pull), lambda *_: measured, self._show)

    def _show(self, measured: Measurements) -> None:
        name = Column("Channel", kind=str, help="Rename it if the test logs use another name.")
        show_table(self.table, gauge_table(measured.gauges), {_CHANNEL: name})
        self.remove_button.setEnabled(bool(measured.gauges))
        for plot in (self.fit, self.misfit):
            plot.keep_only()
        if (pull := measured.pull) is None:
            self.page.answer.say("Open the log of a static pull to calibrate a station's gauges.")
            return
        figures = []
        for at, gauge in enumerate(pull.gauges):
            applied, recovered = pull.applied[:, at], pull.recovered[:, at]
            caption = gauge.direction.capitalize()
            self.fit.points(caption, applied, recovered, at, size=5)
            self.misfit.points(caption, applied, recovered - applied, at, size=5)
            shares = {"cross-talk": gauge.cross_talk, "scatter": gauge.scatter}
            figures += [
                (f"{caption} {key}", f"{100 * v:.2f} %")
                for key, v in shares.items()
                if v is not None
            ]
        where = format_quantity(pull.gauges[0].position, "m")
        how = "with cross-talk correction" if len(pull.gauges) > 1 else "in one direction"
        self.page.answer.say(f"The gauges at {where} are calibrated {how}.", figures, pull.warnings)

    def _rename(self, rows: Rows) -> None:
        gauges = self.document.project.measurements.gauges
        if not all(row[_CHANNEL] for row in rows):
            raise InputError("a gauge needs its channel's name")
        names = {
            (gauge.position, gauge.channels[0]): row[_CHANNEL]
            for gauge, row in zip(gauges, rows, strict=True)
        }
        renamed = tuple(
            gauge.replace(channels=tuple(names.get((gauge.position, n), n) for n in gauge.channels))
            for gauge in gauges
        )
        self.document.edit("Rename a gauge", {"measurements.gauges": renamed})

    def _remove(self) -> None:
        selected = {index.row() for index in self.table.view.selectedIndexes()}
        gauges = self.document.project.measurements.gauges
        kept = tuple(gauge for at, gauge in enumerate(gauges) if at not in selected)
        if selected:
            self.document.edit(
                "Remove gauges", {"measurements.gauges": kept, "measurements.pull": None}
            )

    def ask(self, series_file: Any, options: Any, paths: list[Path]) -> None:
        from gui.tabs.rig.measurements.log_dialogs import PullDialog

        def take(fit: PullFit, _: Project) -> None:
            project = studies.with_pull(self.document.project, fit)
            self.document.apply(
                "Calibrate gauges", project.with_source("measurements.gauges", series_file.path)
            )

        def read() -> None:
            pull, with_unit = asked.pull, asked.with_unit(options)
            self.bar.start(
                lambda project, progress: studies.fit_pull(
                    project, series_file, pull, with_unit, progress
                ),
                take,
            )

        asked = PullDialog(self.page, series_file)
        asked.ask(read)
