"""An unexpected error is logged and shown in a dialog, and the window stays open."""

import logging
import sys
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from gui import dialogs
from gui.home import home_folder
from solver.core.errors import SpanwiseError
from solver.core.version import VERSION

_log = logging.getLogger("gui")


def log_path() -> Path:
    return home_folder() / "spanwise.log"


def start_log() -> None:
    logging.captureWarnings(True)  # Python's own warnings are for developers, so they are logged.
    with suppress(OSError):  # Without a writable home, errors still reach standard error.
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=2**20, backupCount=2, encoding="utf-8")
        handler.setFormatter(logging.Formatter(f"%(asctime)s {VERSION} %(levelname)s %(message)s"))
        for logger in (_log, logging.getLogger("py.warnings")):
            logger.addHandler(handler)


class CrashReporter(QObject):
    """Reports later, from the event loop, since the error may come from the middle of a repaint."""

    raised = Signal(object)

    def __init__(self, window: QWidget):
        super().__init__(window)
        self._window = window
        self._showing = False
        self.raised.connect(self._report, Qt.ConnectionType.QueuedConnection)

    def catch_everything(self) -> None:
        sys.excepthook = lambda _kind, error, _traceback: self.raised.emit(error)

    def _report(self, error: BaseException) -> None:
        _log.error("unexpected error", exc_info=error)
        if self._showing:
            return
        self._showing = True
        try:
            if isinstance(error, SpanwiseError):
                dialogs.show_error(self._window, "Spanwise", str(error))
            else:
                message = (
                    f"Something went wrong inside Spanwise: {error!r}\n\nYour work is still here "
                    f"and can be saved. The details are in {log_path()}."
                )
                details = "".join(traceback.format_exception(error))
                dialogs.show_error(self._window, "Unexpected error", message, details)
        finally:
            self._showing = False
