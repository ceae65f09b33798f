"""Applied against target damage, from the logs of the running test."""

from pathlib import Path
from typing import Any

import numpy as np

from gui import dialogs, studies
from gui.tabs.measurements.log_page import LogPage
from gui.tabs.rig.log_parts import DIRECTION_NAMES, LOG_FILES, POSITION, show_table, stacked
from gui.widgets.basics import button, grid, label
from gui.widgets.form import Form
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.progress import Progress
from solver.core.provenance import SourceFile
from solver.core.units import duration_text, format_number, format_quantity
from solver.fatigue.measurements import CountedLog
from solver.fatigue.spectrum import LoadChannel
from solver.fatigue.tracking import Tracking
from solver.presentation.measurements import tracking_summary, tracking_table
from solver.project.project import Project

_GAUGES_SHOWN = 8
_Counted = tuple[tuple[CountedLog, ...], list[SourceFile]]


def _track(project: Project, _: Progress) -> Tracking | None:
    if not project.measurements.logs:
        return None
    return studies.track_test(project)


class RunningTestPage(LogPage):
    title = "Running test"

    def build(self) -> None:
        super().build()
        self.form = Form(self.document, "measurements", ["tested"])
        self.add_button = button(
            "Add logs…", self.choose_log, "CSV or TDMS, of any size.", primary=True
        )
        self.logs = TableWidget([Column("Log", kind=str), Column("Running", "h", digits=3)])
        self.logs.fit_rows(8)
        self.remove_button = button("Remove the selected logs", self._remove)
        self.add_input(stacked(self.form, self.add_button, self.logs, self.remove_button))
        self.damage = Plot("Damage so far", POSITION, ("Applied / target", "%"))
        self.history = Plot("Amplitude", ("Logged time", "h"), ("Amplitude", "kN m"))
        self.table = TableWidget([])
        self.table.fit_rows(7)
        self.basis = label(role="quiet")
        self.add_view(stacked(grid(self.damage, self.history), self.table, self.basis, grow=True))

    def refresh(self, project: Project) -> None:
        measured = project.measurements
        self.logs.show_rows([log.name, log.running] for log in measured.logs)
        self.remove_button.setEnabled(bool(measured.logs))
        inputs = measured, project.targets, project.rig, project.blade, project.calibration
        self.live("tracking", inputs, _track, self._show)

    def _show(self, tracking: Tracking | None) -> None:
        table = tracking_table(tracking) if tracking else None
        show_table(self.table, table)
        self.basis.setText(table.note if table else "")
        for plot in (self.damage, self.history):
            plot.keep_only()
        if tracking is None:
            self.answer.say("Add the gauge logs of the running test to see how much is left.")
            return
        for colour, (direction, name) in enumerate(DIRECTION_NAMES.items()):
            points = [(s.position, s.damage) for s in tracking.stations if s.direction == direction]
            if points:
                position, damage = np.transpose(points)
                self.damage.line(name, position, damage, colour, markers=True)
        self.damage.rule("Target", y=1.0)
        self._show_history(self.document.project.measurements.logs, tracking)
        figures = [("Running time", duration_text(tracking.running))]
        if last := tracking.governing:
            figures += [
                ("Time left", duration_text(last.time_left or 0.0)),
                ("Cycles left", format_number(round(last.cycles_left or 0))),
                ("Damage at governing gauge", format_quantity(last.damage, "%", 3)),
            ]
        most = max(station.damage for station in tracking.stations)
        figures.append(("Highest damage", format_quantity(most, "%", 3)))
        self.answer.say(tracking_summary(tracking), figures, tracking.warnings)

    def _show_history(self, logs: tuple[CountedLog, ...], tracking: Tracking) -> None:
        starts = np.cumsum([0, *(log.duration for log in logs)])
        for colour, station in enumerate(tracking.stations[:_GAUGES_SHOWN]):
            parts = [
                (start + log.time, each.history)
                for start, log in zip(starts, logs, strict=False)
                for each in log.counts
                if each.gauge.place == (station.direction, station.position)
            ]
            if parts:
                name = f"{station.direction} {station.position:g} m"
                time, amplitude = np.hstack(parts)
                self.history.line(name, time, amplitude, colour, width=1)

    def choose_log(self) -> None:
        if paths := dialogs.ask_open_paths(self, "Add the test's logs", LOG_FILES):
            self.open(paths)

    def ask(self, series_file: Any, options: Any, paths: list[Path]) -> None:
        from gui.importing.log_dialogs import ChannelDialog, LogDialog

        known = self.document.project.measurements.gauges
        if not any(gauge.channels[0] in series_file.names for gauge in known):
            asked = ChannelDialog(self, series_file, ())
            asked.ask(
                lambda: self._count(
                    paths, asked.with_unit(options), asked.answers.rate, asked.channels
                )
            )
        elif series_file.has_time:
            self._count(paths, options)
        else:
            clock = LogDialog(self, "This log has no time column", series_file, ["rate"])
            clock.ask(lambda: self._count(paths, options, clock.answers.rate))

    def _count(
        self,
        paths: list[Path],
        options: Any,
        rate: float | None = None,
        channels: tuple[LoadChannel, ...] = (),
    ) -> None:
        def study(project: Project, progress: Progress) -> _Counted:
            logs = studies.count_logs(project, sorted(paths), progress, options, rate, channels)
            return logs, [SourceFile.of(path) for path in paths]

        def take(counted: _Counted, _: Project) -> str:
            logs, files = counted
            project, notes = studies.with_logs(self.document.project, logs)
            kept = {log.name for log in project.measurements.logs}
            files = [file for file in files if file.name in kept]
            self.document.apply("Add logs", project.with_source("measurements.logs", *files))
            return " ".join(notes)

        self.bar.start(study, take)

    def _remove(self) -> None:
        selected = {index.row() for index in self.logs.view.selectedIndexes()}
        logs = self.document.project.measurements.logs
        kept = tuple(log for at, log in enumerate(logs) if at not in selected)
        self.document.edit("Remove logs", {"measurements.logs": kept})
