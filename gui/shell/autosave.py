"""Autosave of unsaved work, and its recovery after a crash."""

import logging
import threading
import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from gui import dialogs
from gui.document import Document
from gui.home import home_folder
from solver.core.errors import SpanwiseError
from solver.project.project import Project
from solver.project.storage import SUFFIX, load_project, save_project

INTERVAL_MS = 30_000


class Autosave(QObject):
    """Each window holds a lock beside its copy, so a copy with no live lock is from a crash."""

    failed = Signal(str)

    def __init__(self, window: QWidget, document: Document):
        super().__init__(window)
        self._window, self._document = window, document
        self.path = home_folder() / "recovery" / f"{uuid.uuid4().hex}{SUFFIX}"
        with suppress(OSError):  # Reported when the first copy cannot be written.
            self.path.parent.mkdir(parents=True, exist_ok=True)
        self._lock = _lock_beside(self.path)
        self._lock.tryLock(0)
        self._written: Project | None = None
        self._writing = threading.Lock()
        self._timer = QTimer(self, interval=INTERVAL_MS)
        self._timer.timeout.connect(self.write)
        self._timer.start()
        document.changed.connect(self._drop_if_saved)

    def write(self) -> None:
        project = self._document.project
        if self._document.modified and project is not self._written:
            self._written = project
            jobs = self._document.jobs
            jobs.start("autosave", lambda _: self._save(project), lambda _: None, self._report)

    def close(self) -> None:
        self._timer.stop()
        self._drop()
        self._lock.unlock()

    def offer_recovery(self) -> bool:
        """Ask about each copy that a crash left behind; True if one was opened."""
        for path in sorted(self.path.parent.glob(f"*{SUFFIX}")):
            lock = _lock_beside(path)
            if path != self.path and lock.tryLock(0):
                recovered = self._offer(path)
                lock.unlock()
                if recovered:
                    return True
        return False

    def _offer(self, path: Path) -> bool:
        try:
            project = load_project(path)
        except SpanwiseError as error:
            logging.getLogger(__name__).warning("cannot recover: %s", error)
            return False
        when = datetime.fromtimestamp(path.stat().st_mtime).strftime("%Y-%m-%d %H:%M")
        message = f"Spanwise closed with unsaved work in “{project.name}”, autosaved at {when}."
        choice = dialogs.choose(self._window, "Recover", message, ("Recover", "Discard", "Later"))
        if choice == "Recover":
            self._document.open(project, modified=True)
            path.replace(self.path)
            self._written = project
        elif choice == "Discard":
            path.unlink()
        return choice == "Recover"

    def _save(self, project: Project) -> None:
        with self._writing:
            if project is self._written:
                save_project(project, self.path)

    def _report(self, error: SpanwiseError) -> None:
        self._written = None
        self.failed.emit(f"Autosave failed: {error}")

    def _drop_if_saved(self) -> None:
        if self._written is not None and not self._document.modified:
            self._drop()

    def _drop(self) -> None:
        self._written = None
        with self._writing, suppress(OSError):
            self.path.unlink()


def _lock_beside(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only when its process is gone, however old it is.
    return lock
