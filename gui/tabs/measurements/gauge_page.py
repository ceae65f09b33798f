"""Gauge calibration from static pulls, with every dated calibration."""

from pathlib import Path
from typing import Any

from gui import dialogs, studies
from gui.importing.interactive_read import read_interactively
from gui.tabs.measurements.log_page import LogPage
from gui.tabs.rig.log_parts import LOG_FILES, show_table
from gui.widgets.basics import button, grid, label
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.errors import InputError
from solver.core.progress import Progress
from solver.fatigue.gauge_models import Gauge, PullFit, parse_date
from solver.presentation.measurements.gauges import (
    calibration_list,
    date_text,
    is_doubtful,
    pull_figures,
    pull_summary,
)
from solver.project.project import Project

_APPLIED = ("Applied moment", "kN m")
_CHANNEL, _DATE = 2, 3
_EDITABLE = {
    _CHANNEL: Column("Channel", kind=str, help="Rename it if the test logs use another name."),
    _DATE: Column(
        "Date",
        kind=str,
        optional=True,
        help="Such as 2026-03-14. A log is counted with the last calibration before it.",
    ),
}


class GaugePage(LogPage):
    title = "Gauge calibration"

    def build(self) -> None:
        super().build()
        self._listed: tuple[Gauge, ...] | None = None
        self._shown, self._simulated = self.project.measurements, False
        self.open_button = self.add_input(button("Open a pull…", self.choose_log), "Static pull")
        hint = (
            "Open one log with pulls in two directions, or one log for each direction. End each "
            "pull at zero load, so that drift can be found. A temperature channel adds a "
            "temperature term."
        )
        self.add_input(label(hint, "quiet"))
        self.remove_button = self.add_input(
            button("Remove the selected calibrations", self._remove), "Calibrations"
        )
        hint = (
            "Select a row to see its pull. A new pull keeps the earlier calibrations, and each log "
            "of the running test is counted with the last one before it."
        )
        self.add_input(label(hint, "quiet"))
        self.fit = Plot("Pull", _APPLIED, ("Measured moment", "kN m"))
        self.misfit = Plot("Residual", _APPLIED, ("Measured minus applied", "kN m"))
        self.table = TableWidget([], self._edit)
        self.table.fit_rows(7)
        self.table.view.selectionModel().selectionChanged.connect(lambda: self._show_pull())
        self.add_view(grid(self.fit, self.misfit))
        self.add_view(self.table, 0)

    def refresh(self, project: Project) -> None:
        was_simulated = self._simulated
        self._simulated = self.shows_example(bool(project.measurements.calibrations))
        self._shown = (self.example if self._simulated else project).measurements
        if (listed := self._shown.calibrations) != self._listed or self._simulated != was_simulated:
            self._listed = listed
            self.table.view.clearSelection()
            show_table(self.table, calibration_list(listed), {} if self._simulated else _EDITABLE)
        self._show_pull()

    @property
    def _selected(self) -> list[int]:
        return sorted({index.row() for index in self.table.view.selectedIndexes()})

    def _show_pull(self) -> None:
        measured = self._shown
        chosen = [
            measured.calibrations[at]
            for at in self._selected[:1]
            if at < len(measured.calibrations)
        ]
        pull = next((p for p in measured.pulls if {*chosen} & {*p.gauges}), None)
        pull = pull if chosen else measured.pull
        self.remove_button.setEnabled(bool(chosen) and not self._simulated)
        for plot in (self.fit, self.misfit):
            plot.keep_only()
        if pull is None:
            self.fit.set_title("Pull")
            said = "Open the log of a static pull to calibrate the gauges."
            self.answer.say(
                f"The gauge for {chosen[0].label} has no recorded pull." if chosen else said
            )
            return
        first = pull.gauges[0]
        self.fit.set_title(
            ", ".join(filter(None, (f"Pull at {first.position:g} m", date_text(first.date))))
        )
        for at, gauge in enumerate(pull.gauges):
            applied, recovered = pull.applied[:, at], pull.recovered[:, at]
            caption = gauge.direction.capitalize()
            self.fit.points(caption, applied, recovered, at, size=9 - 4 * at)
            self.misfit.points(caption, applied, recovered - applied, at, size=9 - 4 * at)
        is_bad = any(map(is_doubtful, pull.gauges))
        self.answer.say(
            "Simulated: " * self._simulated + pull_summary(pull),
            pull_figures(pull),
            pull.warnings,
            "bad" if is_bad else "neutral",
        )

    def _edit(self, rows: Rows) -> None:
        """A new name or date applies to both gauges of a station, which refer to each other."""
        if self._simulated:
            raise InputError("open the simulated example to change its calibrations")
        gauges = self.project.measurements.calibrations
        names, dates = {}, {}
        for gauge, row in zip(gauges, rows, strict=True):
            if not row[_CHANNEL]:
                raise InputError("a gauge needs its channel's name")
            if row[_CHANNEL] != gauge.channels[0]:
                names[gauge.position, gauge.channels[0]] = row[_CHANNEL]
            if (row[_DATE] or "") != date_text(gauge.date):
                dates[_pull_of(gauge)] = parse_date(row[_DATE]) if row[_DATE] else None
        edits: dict[int, Gauge | None] = {
            at: gauge.replace(
                channels=tuple(names.get((gauge.position, name), name) for name in gauge.channels),
                date=dates.get(_pull_of(gauge), gauge.date),
            )
            for at, gauge in enumerate(gauges)
        }
        if any(
            len({*gauge.channels}) < len(gauge.channels) for gauge in filter(None, edits.values())
        ):
            raise InputError("the gauges of a station need different channels")
        self._apply("Edit a calibration", edits)

    def _remove(self) -> None:
        self._apply("Remove calibrations", dict.fromkeys(self._selected))

    def _apply(self, name: str, edits: dict[int, Gauge | None]) -> None:

        self.document.apply(name, studies.with_edits(self.project, edits))

    def choose_log(self) -> None:
        if paths := dialogs.ask_open_paths(self, self.title, LOG_FILES):
            self.open(paths)

    def open(self, paths: list[Path]) -> None:
        def read(options: Any) -> Any:
            from solver.formats.series.reader import open_series_file

            return [open_series_file(path, options) for path in paths], options

        read_interactively(self, read, lambda found: self._ask(*found))

    def _ask(self, files: Any, options: Any) -> None:
        from gui.tabs.measurements.calibration_dialogs import PullDialog

        def take(fits: list[PullFit], _: Project) -> str:
            project = self.project
            for fit in fits:
                project = studies.with_pull(project, fit)
            self.document.apply("Calibrate gauges", project)
            return f"{len(fits)} stations were calibrated." if len(fits) > 1 else ""

        def read() -> None:
            pull, with_unit = asked.pull, asked.with_unit(options)

            def study(project: Project, progress: Progress) -> list[PullFit]:
                return studies.fit_pulls(project, files, pull, with_unit, progress)

            self.bar.start(study, take)

        asked = PullDialog(self, files)
        asked.ask(read)


def _pull_of(gauge: Gauge) -> object:
    return gauge.position, gauge.date, gauge.files
