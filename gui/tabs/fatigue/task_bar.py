"""Progress and Cancel for a job whose outcome is an input or a file, not a kept result."""

from collections.abc import Callable
from typing import Any

from gui.document import Document
from gui.widgets.run_bar import RunBar, Study
from solver.core.errors import SpanwiseError
from solver.core.model import Result
from solver.project.project import Project, Slot

Taker = Callable[[Any, Project], str | None]
"""Given a job's outcome and the project that it ran on; may return a line for the status."""


class TaskBar(RunBar):
    """The page's own buttons start its jobs, one at a time."""

    def __init__(self, document: Document, key: str):
        super().__init__(document, Slot(key, Result, repr), "", lambda *_: None)
        self._take: Taker = lambda *_: None

    def start(self, study: Study, take: Taker) -> None:
        self._take = take
        self.run(study)

    def _done(self, result: Any) -> None:
        try:
            self._stop(self._take(result, self._source) or "")
        except SpanwiseError as error:
            self._failed(error)

    def _show_state(self, status: str, problem: str = "") -> None:
        super()._show_state(status, problem)
        self.run_button.hide()
