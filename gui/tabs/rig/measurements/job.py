"""One of the jobs of the Measurements page."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from gui import dialogs
from gui.page import Page
from gui.tabs.rig.log_parts import LOG_FILES, open_logs
from gui.widgets.run_bar import JobBar, Study
from solver.project.project import Project


class MeasurementJob:
    """Subclasses set `inputs` and `views`, and update them in `refresh`."""

    title: str
    inputs: QWidget
    views: QWidget

    def __init__(self, page: Page, bar: JobBar):
        self.page, self.bar, self.document = page, bar, page.document

    def refresh(self, project: Project) -> None:
        """Called while this job is the visible one."""

    def run_live(self, inputs: object, study: Study, show: Callable[[Any], None]) -> None:
        """The jobs share one live study, so that only the visible one can give the answer."""
        self.page.live("job", (self.title, inputs), study, show)

    def choose_log(self) -> None:
        if path := dialogs.ask_open_path(self.page, self.title, LOG_FILES):
            self.open([path])

    def open(self, paths: list[Path]) -> None:
        """Ask what the channels are, then read. A job that takes one log reads the first."""
        open_logs(
            self.page, paths, lambda series_file, options: self.ask(series_file, options, paths)
        )

    def ask(self, series_file: Any, options: Any, paths: list[Path]) -> None:
        """Given the first log's header, and the options that it was read with."""
