"""The running test: its logs or the logger's folder, its progress, and its reports."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from gui import dialogs, studies
from gui.tabs.measurements.log_page import LogPage
from gui.tabs.measurements.running_views import RunningViews
from gui.tabs.rig.log_parts import LOG_FILES, open_logs
from gui.widgets.basics import button, label, row, show_text
from gui.widgets.run_bar import JobBar
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.fatigue.running.settings import StopLimits
from solver.fatigue.running.tracking import Tracking
from solver.fatigue.spectrum import LoadChannel
from solver.presentation.measurements import running_test as words
from solver.project.project import Project

_REPORT_FILES = "PDF (*.pdf);;Workbook (*.xlsx)"
_Channels = tuple[LoadChannel, ...]
_Then = Callable[[Any, float | None, _Channels], None]
"""Given the import options, the sample rate and the channel map that the user chose."""


def _track(project: Project, _: Progress) -> Tracking | None:
    return studies.track_test(project) if project.measurements.logs else None


def _track_without_limits(project: Project, progress: Progress) -> Tracking | None:
    """For the simulated example beside another project's fields."""
    return _track(project.updated({"measurements.limits": StopLimits()}), progress)


class RunningTestPage(LogPage):
    title = "Running test"
    needs_dates = True

    def build(self) -> None:
        super().build()
        self.tracking: Tracking | None = None
        self._following, self._alarms = object(), set[tuple[str, str]]()
        self.form = self.add_form("Logs", "measurements", ["tested"])
        self.add_button = button("Add logs…", self.choose_log, "Files of any size.", primary=True)
        self.folder_button = button(
            "Follow a folder…",
            self._choose_folder,
            "The logger's folder. Only what is new is read, and nothing is written there.",
        )
        self.add_input(row(self.add_button, self.folder_button))
        self.folder = self.add_input(label(role="quiet"))
        self.folder_form = self.add_form("", "measurements.folder")
        self.read_button = button("Read now", self.read_folder)
        self.leave_button = button("Leave the folder", self._leave_folder, "Its logs are kept.")
        self._folder_row = self.add_input(row(self.read_button, self.leave_button))
        self.logs = self.add_input(
            TableWidget([Column("Log", kind=str), Column("Running", "h", digits=3)])
        )
        self.logs.fit_rows(4)
        self.remove_button = button("Remove selected", self._remove)
        self.recount_button = button(
            "Count again", self._recount, "Reads every log again, on the present calibrations."
        )
        self._logs_row = self.add_input(row(self.remove_button, self.recount_button))
        self.limits = self.add_form("Stop limits", "measurements.limits")
        self.acknowledge_button = self.add_input(
            button("Acknowledge the overloads so far", self._acknowledge)
        )
        self.acknowledge_button.hide()
        self.report_bar = self.add_footer(JobBar(self.document, "run report"))
        self.progress_button = button("Progress report…", partial(self._report, False))
        self.final_button = button("As-run report…", partial(self._report, True))
        self.add_footer(row(self.progress_button, self.final_button))
        self.views = self.add_view(RunningViews())
        # It runs while another page is shown, so it follows the document and not `refresh`.
        self.timer = QTimer(self)
        self.timer.timeout.connect(self.read_folder)
        self.document.changed.connect(self._set_timer)
        self.document.replaced.connect(self._start_afresh)
        self._set_timer()

    def refresh(self, project: Project) -> None:
        measured = project.measurements
        show_text(self.folder, measured.folder.path or "")
        for widget in (self.folder_form, self._folder_row):
            widget.setVisible(measured.folder.path is not None)
        self.logs.show_rows([log.name, log.running] for log in measured.logs)
        for widget in (self.logs, self._logs_row):
            widget.setVisible(bool(measured.logs))
        self.recount_button.setEnabled(any(log.files for log in measured.logs))
        for widget in (self.progress_button, self.final_button):
            widget.setEnabled(bool(measured.logs))
        inputs = measured, project.targets, project.rig, project.blade, project.calibration
        shows_example = self.shows_example(bool(measured.logs or measured.folder.path))
        study = self.on_example(_track_without_limits) if shows_example else _track
        self.live("tracking", (inputs, shows_example), study, self._show)

    def _show(self, tracking: Tracking | None) -> None:
        self.tracking = tracking
        self.views.show_tracking(tracking)
        broken = {each.name for each in tracking.broken} if tracking else set()
        self.acknowledge_button.setVisible("max_amplitude" in broken)
        if tracking is None:
            measured = self.project.measurements
            waiting = "No log has been counted from the folder yet."
            empty = "Add the test's logs, or follow the logger's folder, to see how much is left."
            failures = [each.reason for each in measured.left_out if each.failed]
            self.answer.say(waiting if measured.folder.path else empty, (), failures[-10:])
            return
        sentence = "Simulated: " * tracking.simulated + words.tracking_summary(tracking)
        warnings = [
            each for each in tracking.warnings[tracking.simulated :] if each not in sentence
        ]
        tone: Any = (
            "bad"
            if broken or tracking.unchecked
            else "good"
            if words.is_complete(tracking)
            else "neutral"
        )
        self.answer.say(sentence, words.tracking_figures(tracking), warnings, tone)

    def choose_log(self) -> None:
        if paths := dialogs.ask_open_paths(self, "Add the test's logs", LOG_FILES):
            self.open(paths)

    def ask(self, series_file: Any, options: Any, paths: list[Path]) -> None:
        def count(options: Any, rate: float | None, channels: _Channels) -> None:
            self.bar.start(
                lambda project, progress: studies.count_logs(
                    project, sorted(paths), progress, options, rate, channels
                ),
                partial(self._take, "Add logs"),
            )

        self._ask_channels(series_file, options, count)

    def _ask_channels(self, series_file: Any, options: Any, then: _Then) -> None:
        from gui.importing.log_dialogs import ChannelDialog, LogDialog

        measured = self.project.measurements
        known = () if any(log.simulated for log in measured.logs) else measured.gauges
        if not any(gauge.channels[0] in series_file.names for gauge in known):
            asked = ChannelDialog(self, series_file, ())
            asked.ask(lambda: then(asked.with_unit(options), asked.answers.rate, asked.channels))
        elif series_file.has_time:
            then(options, None, ())
        else:
            clock = LogDialog(self, "This log has no time column", series_file, ["rate"])
            clock.ask(lambda: then(options, clock.answers.rate, ()))

    def _take(self, step: str, update: Any, _: Project, gesture: object = None) -> str:
        project, notes = studies.with_logs(self.project, update)
        self.document.apply(step, project, gesture=gesture)
        return " ".join(notes[-3:])

    def _choose_folder(self) -> None:
        if not (path := dialogs.ask_folder(self, "Choose the logger's folder")):
            return
        folder = self.project.measurements.folder.replace(path=str(path.absolute()), live=True)

        def follow(
            options: Any = None, rate: float | None = None, channels: _Channels = ()
        ) -> None:
            project = self.project.updated({"measurements.folder": folder})
            project = studies.with_reading(project, options, rate) if options else project
            self.document.apply("Follow a folder", project)
            self.read_folder(channels)

        def largest(*_: object) -> Path | None:
            return max(studies.logs_in(folder), key=lambda file: file.stat().st_size, default=None)

        def ask(sample: Path | None, _: Project) -> None:
            if sample is None:
                QTimer.singleShot(0, self, follow)
            else:
                open_logs(self, [sample], partial(self._ask_channels, then=follow), dated=True)

        self.bar.start(largest, ask)

    def read_folder(self, channels: _Channels = ()) -> None:
        if self.project.measurements.folder.path is None or (self.bar.running and not channels):
            return

        def study(project: Project, progress: Progress) -> tuple[Any, Tracking | None]:
            update = studies.follow_folder(project, progress, channels)
            try:
                return update, _track(studies.with_logs(project, update)[0], progress)
            except SpanwiseError:  # The page gives the reason when it is shown.
                return update, None

        def take(found: tuple[Any, Tracking | None], source: Project) -> str:
            self._take("Read the folder", found[0], source, self._following)
            self._raise_alarm(found[1])
            return f"The folder was last read at {datetime.now():%H:%M:%S}."

        self.bar.start(study, take)

    def _raise_alarm(self, tracking: Tracking | None) -> None:
        """Once for each limit, whichever page is shown."""
        alarms: set[tuple[str, str]] = (
            {(each.name, each.direction) for each in tracking.broken} if tracking else set()
        )
        alarms |= {("unchecked", "")} if tracking and tracking.unchecked else set()
        if tracking and alarms - self._alarms:
            window: Any = self.window()
            window.statusBar().showMessage(words.tracking_summary(tracking))
            QApplication.alert(window)
        self._alarms = set(alarms)

    def _start_afresh(self) -> None:
        self.timer.stop()
        self._alarms.clear()

    def _set_timer(self) -> None:
        folder = self.project.measurements.folder
        if not (folder.path and folder.live):
            self.timer.stop()
        elif not self.timer.isActive() or self.timer.interval() != round(1000 * folder.interval):
            self.timer.start(round(1000 * folder.interval))
            QTimer.singleShot(0, self, self.read_folder)

    def _leave_folder(self) -> None:
        self.document.edit("Leave the folder", {"measurements.folder.path": None})

    def _remove(self) -> None:
        if selected := {index.row() for index in self.logs.view.selectedIndexes()}:
            self.document.apply("Remove logs", studies.without_logs(self.project, selected))

    def _recount(self) -> None:
        self.bar.start(studies.recount_logs, partial(self._take, "Count the logs again"))

    def _acknowledge(self) -> None:
        if self.tracking:
            changes = {"measurements.limits.acknowledged": self.tracking.running}
            self.document.edit("Acknowledge the overloads", changes)

    def _report(self, final: bool) -> None:
        def write(project: Project, progress: Progress, path: Path) -> None:
            from gui.pdf.writer import write_pdf
            from solver.formats.table_writer import write_tables

            document = studies.assemble_run_report(project, final)
            if path.suffix.lower() == ".pdf":
                write_pdf(document, path, progress)
            else:
                write_tables(list(document.tables()), path)

        kind = "as-run report" if final else "progress report"
        name = f"{self.project.name} {kind}.pdf"
        if path := dialogs.ask_save_path(self, f"Save the {kind}", name, _REPORT_FILES):
            self.report_bar.start(partial(write, path=path), lambda *_: f"Saved {path.name}.")
