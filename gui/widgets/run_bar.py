"""Progress with time left, and Cancel, for a long job."""

import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from gui.document import Document
from gui.widgets.basics import as_sentence, button, label, row, show_text
from gui.widgets.fields import TextField
from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.project.project import Project, Slot

Study = Callable[[Project, Progress], Any]
Taker = Callable[[Any, Project], str | None]
"""Given a job's outcome and the project that it ran on; may return a line for the status."""


class JobBar(QWidget):
    """Shows one job at a time, whose outcome may be a result, an input or a file."""

    started = Signal()
    stopped = Signal()
    """However the job ended."""
    finished = Signal()
    """The job's outcome has been taken."""

    def __init__(self, document: Document, key: str, idle: QWidget | None = None):
        """`idle` is shown instead of the progress bar between jobs."""
        super().__init__()
        self.document, self._key, self._idle = document, key, idle
        self._began = 0.0
        self.cancel_button = button("Cancel", self.cancel)
        self.bar = QProgressBar(textVisible=False)
        self.status = label(role="quiet")
        self.problem = label(role="error")
        self._running_row = row(self.bar, self.cancel_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for widget in filter(None, (self.problem, self.status, idle, self._running_row)):
            layout.addWidget(widget)
        document.replaced.connect(self._reset)
        self._reset()

    @property
    def running(self) -> bool:
        return self.document.jobs.is_running(self._key)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def start(
        self,
        study: Study,
        take: Taker,
        on_partial: Callable[[Any], None] | None = None,
        take_partial: Taker | None = None,
    ) -> None:
        """`take_partial` is given what a cancelled job had found."""
        source = self.document.project

        def cancelled(partial: Any) -> None:
            if take_partial:
                take_partial(partial, source)
            self._stop("Cancelled.")

        self._began = time.monotonic()
        self.document.jobs.start(
            self._key,
            lambda progress: study(source, progress),
            lambda outcome: self._done(take, outcome, source),
            self._failed,
            on_partial=on_partial or (lambda _: None),
            on_progress=self._show_progress,
            on_cancelled=cancelled,
        )
        self.bar.setRange(0, 0)
        self._show_state("Starting…")
        self.started.emit()

    def cancel(self) -> None:
        self.document.jobs.cancel(self._key)

    def _show_progress(self, fraction: float, message: str) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(1000 * fraction))
        parts = [message] if message else []
        if fraction > 0.02 and self.elapsed > 1:
            parts.append(f"about {_duration(self.elapsed * (1 - fraction) / fraction)} left")
        show_text(self.status, ", ".join(parts) or "Running…")

    def _done(self, take: Taker, outcome: Any, source: Project) -> None:
        try:
            status = take(outcome, source)
        except SpanwiseError as error:
            self._failed(error)
        else:
            self._stop(status or "")
            self.finished.emit()

    def _failed(self, error: SpanwiseError) -> None:
        self._stop("", as_sentence(str(error)))

    def _reset(self) -> None:
        self._stop("")

    def _stop(self, status: str, problem: str = "") -> None:
        self._show_state(status, problem)
        self.stopped.emit()

    def _show_state(self, status: str, problem: str = "") -> None:
        if self._idle:
            self._idle.setVisible(not self.running)
        self._running_row.setVisible(self.running)
        show_text(self.status, status)
        show_text(self.problem, problem)


class RunBar(JobBar):
    """With a Run button, for a result that the project keeps.

    The result belongs to the inputs at the click, so edits made meanwhile leave it stale.
    """

    def __init__(
        self,
        document: Document,
        slot: Slot[Any],
        text: str,
        study: Study,
        on_partial: Callable[[Any], None] | None = None,
        *,
        keep_partial: bool = False,
    ):
        run_button = button(text, lambda: self.run(), primary=True)
        super().__init__(document, slot.key, run_button)
        self.slot, self.run_button = slot, run_button
        self._study, self._on_partial, self._keep_partial = study, on_partial, keep_partial

    def run(self, study: Study | None = None) -> None:
        """Start the bar's study, or another that gives the same kind of result."""
        fields = self.window().findChildren(TextField)
        if bad := [each for each in fields if each.isVisible() and each.property("invalid")]:
            # The project still holds the old value, and the run would silently use that.
            self._show_state("", f"Correct “{bad[0].accessibleName()}” first.")
            bad[0].setFocus()
            return
        self.start(study or self._study, self._keep, self._on_partial, self._keep_unfinished)

    def _keep(self, result: Any, source: Project) -> str:
        self.document.keep_result(self.slot, result, source)
        return f"Finished in {_duration(self.elapsed)}."

    def _keep_unfinished(self, partial: Any, source: Project) -> None:
        if self._keep_partial and isinstance(partial, self.slot.kind):
            self.document.keep_result(self.slot, partial, source)


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
