"""Run, progress with time left, and Cancel, for a job whose result the project keeps."""

import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from gui.document import Document
from gui.widgets.basics import as_sentence, button, label, row, show_text
from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.project.project import Project, Slot

Study = Callable[[Project, Progress], Any]


class RunBar(QWidget):
    """The result belongs to the inputs at the click, so edits made meanwhile leave it stale."""

    started = Signal()
    stopped = Signal()
    """However the run ended."""
    finished = Signal()
    """The run's result is in the project."""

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
        super().__init__()
        self.slot = slot
        self._document, self._study = document, study
        self._on_partial, self._keep_partial = on_partial, keep_partial
        self._source = document.project
        self._began = 0.0
        self.run_button = button(text, self.run, primary=True)
        self.cancel_button = button("Cancel", self.cancel)
        self.bar = QProgressBar(textVisible=False)
        self.status = label(role="quiet")
        self.problem = label(role="error")
        self._running_row = row(self.bar, self.cancel_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for widget in (self.problem, self.status, self.run_button, self._running_row):
            layout.addWidget(widget)
        document.replaced.connect(self._reset)
        self._reset()

    @property
    def running(self) -> bool:
        return self._document.jobs.is_running(self.slot.key)

    def run(self, study: Study | None = None) -> None:
        """Start the bar's study, or another that gives the same kind of result."""
        source = self._source = self._document.project
        work = study or self._study
        self._began = time.monotonic()
        self._document.jobs.start(
            self.slot.key,
            lambda progress: work(source, progress),
            self._done,
            self._failed,
            on_partial=self._on_partial or (lambda _: None),
            on_progress=self._show_progress,
            on_cancelled=self._cancelled,
        )
        self.bar.setRange(0, 0)
        self._show_state("Starting…")
        self.started.emit()

    def cancel(self) -> None:
        self._document.jobs.cancel(self.slot.key)

    def _show_progress(self, fraction: float, message: str) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(1000 * fraction))
        spent = time.monotonic() - self._began
        parts = [message] if message else []
        if fraction > 0.02 and spent > 1:
            parts.append(f"about {_duration(spent * (1 - fraction) / fraction)} left")
        show_text(self.status, ", ".join(parts) or "Running…")

    def _done(self, result: Any) -> None:
        self._document.keep_result(self.slot, result, self._source)
        self._stop(f"Took {_duration(time.monotonic() - self._began)}.")
        self.finished.emit()

    def _cancelled(self, partial: Any) -> None:
        if self._keep_partial and isinstance(partial, self.slot.kind):
            self._document.keep_result(self.slot, partial, self._source)
        self._stop("Cancelled.")

    def _failed(self, error: SpanwiseError) -> None:
        self._stop("", as_sentence(str(error)))

    def _reset(self) -> None:
        self._stop("")

    def _stop(self, status: str, problem: str = "") -> None:
        self._show_state(status, problem)
        self.stopped.emit()

    def _show_state(self, status: str, problem: str = "") -> None:
        self.run_button.setVisible(not self.running)
        self._running_row.setVisible(self.running)
        show_text(self.status, status)
        show_text(self.problem, problem)


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
