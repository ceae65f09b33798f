"""One of the jobs of the Measurements page."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from gui import dialogs
from gui.page import Page
from gui.tabs.fatigue.parts import LOG_FILES, open_logs
from gui.tabs.fatigue.task_bar import TaskBar
from gui.widgets.run_bar import Study
from solver.project.project import Project


class Job:
    """Subclasses set `inputs` and `views`, and follow the project in `refresh`."""

    title: str
    inputs: QWidget
    views: QWidget

    def __init__(self, page: Page, bar: TaskBar):
        self.page, self.bar, self.document = page, bar, page.document

    def refresh(self, project: Project) -> None:
        """Called while this job is the one on show."""

    def follow(self, inputs: object, study: Study, show: Callable[[Any], None]) -> None:
        """The jobs share one live study, so that only the one on show can give the answer."""
        self.page.live("job", (self.title, inputs), study, show)

    def ask_about(self, title: str, ask: Callable[[Any, Any], object]) -> None:
        if path := dialogs.ask_open_path(self.page, title, LOG_FILES):
            open_logs(self.page, [path], ask)
