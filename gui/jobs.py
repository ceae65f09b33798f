"""The one job runner: plain functions on worker threads, with callbacks on the window's thread."""

import gc
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from solver.core.errors import Cancelled, SpanwiseError
from solver.core.progress import Progress

# A job that has not stopped this long after Cancel (it is compiling) ends in the background.
CANCEL_GRACE = 0.4
_POLL_MS = 50
_YOUNG_OBJECTS = 20_000
_MANY_MODULES = 30


def _ignore(*_: Any) -> None:
    pass


@dataclass(eq=False)
class _QueuedJob:
    key: str
    work: Callable[[Progress], Any]
    on_done: Callable[[Any], None]
    on_error: Callable[[SpanwiseError], None]
    on_partial: Callable[[Any], None]
    on_progress: Callable[[float, str], None]
    on_cancelled: Callable[[Any], None]
    stop: threading.Event = field(default_factory=threading.Event)
    thread: threading.Thread | None = None
    deadline: float | None = None
    report: tuple[float, str] | None = None
    partial: Any = None
    shown_partial: Any = None


class JobRunner(QObject):
    """Starting a job supersedes the one under the same key, whose callbacks are never called."""

    busy_changed = Signal(bool)
    crashed = Signal(object)
    _ended = Signal(object, object, object)
    _modules_at_freeze = 0

    def __init__(self, parent: QObject | None = None):
        super().__init__(parent)
        self._wanted: dict[str, _QueuedJob] = {}
        self._alive: dict[str, _QueuedJob] = {}
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        self._collector_was_on = False

    @property
    def busy(self) -> bool:
        return bool(self._wanted or self._alive)

    def is_running(self, key: str) -> bool:
        return key in self._wanted

    def start(
        self,
        key: str,
        work: Callable[[Progress], Any],
        on_done: Callable[[Any], None],
        on_error: Callable[[SpanwiseError], None],
        *,
        on_partial: Callable[[Any], None] = _ignore,
        on_progress: Callable[[float, str], None] = _ignore,
        on_cancelled: Callable[[Any], None] = _ignore,
    ) -> None:
        """`on_cancelled` is given the last partial result, or None."""
        self.discard(key)
        job = _QueuedJob(key, work, on_done, on_error, on_partial, on_progress, on_cancelled)
        self._wanted[key] = job
        if key not in self._alive:  # Otherwise it starts when its predecessor has stopped.
            self._launch(job)

    def cancel(self, key: str) -> None:
        """Ask a job to stop. If it returns what it has instead of raising, that is delivered."""
        if job := self._wanted.get(key):
            job.stop.set()
            job.deadline = time.monotonic() + CANCEL_GRACE

    def discard(self, key: str) -> None:
        if job := self._wanted.pop(key, None):
            job.stop.set()

    def discard_all(self) -> None:
        for key in list(self._wanted):
            self.discard(key)

    def shut_down(self, timeout: float = 2.0) -> None:
        self.discard_all()
        deadline = time.monotonic() + timeout
        for job in self._alive.values():
            if job.thread:
                job.thread.join(max(0.0, deadline - time.monotonic()))
        self._alive.clear()
        self._set_busy(False)

    def _launch(self, job: _QueuedJob) -> None:
        self._alive[job.key] = job
        self._set_busy(True)
        name = f"spanwise-{job.key}"
        job.thread = threading.Thread(target=self._run, args=(job,), name=name, daemon=True)
        job.thread.start()

    def _run(self, job: _QueuedJob) -> None:
        progress = Progress(
            on_report=lambda *report: setattr(job, "report", report),
            on_partial=lambda value: setattr(job, "partial", value),
            is_cancelled=job.stop.is_set,
        )
        result, error = None, None
        try:
            result = job.work(progress)
        except Exception as raised:  # Carried to the window's thread, where it is reported.
            error = raised
        if self._alive.get(job.key) is job:
            self._ended.emit(job, [result], error)

    def _finish(self, job: _QueuedJob, result: list[Any], error: Exception | None) -> None:
        if self._alive.get(job.key) is not job:
            return
        del self._alive[job.key]
        try:
            if self._wanted.get(job.key) is job:
                del self._wanted[job.key]
                self._deliver(job, result[0], error)
            elif successor := self._wanted.get(job.key):
                self._launch(successor)
        finally:
            self._set_busy(self.busy)

    def _deliver(self, job: _QueuedJob, result: Any, error: Exception | None) -> None:
        if error is None:
            job.on_done(result)
        elif isinstance(error, Cancelled):
            job.on_cancelled(job.partial)
        elif isinstance(error, SpanwiseError):
            job.on_error(error)
        else:
            job.on_error(SpanwiseError(f"An unexpected error stopped the calculation: {error!r}"))
            self.crashed.emit(error)

    def _poll(self) -> None:
        if gc.get_count()[0] > _YOUNG_OBJECTS:
            gc.collect(1)
        for job in list(self._wanted.values()):
            if self._wanted.get(job.key) is not job:
                continue
            if job.deadline is not None and time.monotonic() > job.deadline:
                del self._wanted[job.key]
                job.on_cancelled(job.partial)
                continue
            if job.report is not None:
                job.on_progress(*job.report)
            if job.partial is not job.shown_partial:
                job.shown_partial = job.partial
                job.on_partial(job.shown_partial)

    def _set_busy(self, busy: bool) -> None:
        if busy == self._timer.isActive():
            return
        # A collection that began on a worker would destroy Qt objects on the wrong thread, so
        # while workers run the timer collects instead.
        if busy:
            self._collector_was_on = gc.isenabled()
            gc.disable()
            self._timer.start()
        else:
            self._timer.stop()
            if len(sys.modules) > JobRunner._modules_at_freeze + _MANY_MODULES:
                # The job loaded libraries, which are never freed. Scanning them again is slow.
                JobRunner._modules_at_freeze = len(sys.modules)
                gc.collect(1)
                gc.freeze()
            if self._collector_was_on:
                gc.enable()
        self.busy_changed.emit(busy)
