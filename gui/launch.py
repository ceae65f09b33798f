"""Starting and ending the application."""

import gc
import logging
import os
import sys
import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING

from gui.libraries import require_qt

if TYPE_CHECKING:
    from gui.shell.window import MainWindow

FIRST_EXAMPLE = "example:nrel-5mw"
# With Python's default of 5 ms, a busy worker delays each of a repaint's many waits for the GIL.
_SWITCH_INTERVAL = 0.0005


def launch(sources: Sequence[str]) -> int:
    require_qt(window=True)
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from gui.shell.compiler import Compiler
    from gui.shell.crashes import start_log

    app = QApplication(sys.argv[:1])
    app.setApplicationName("Spanwise")
    start_log()
    window = open_window(with_example=not sources)
    window.crashes.catch_everything()
    compiler = Compiler(window.notice)
    QTimer.singleShot(0, window, lambda: recover_and_open(window, sources))
    QTimer.singleShot(500, compiler, compiler.start)
    status = app.exec()
    compiler.stop()
    if any(thread.name.startswith("spanwise") for thread in threading.enumerate()):
        # A job that is compiling cannot be interrupted, and must not run during shutdown.
        logging.shutdown()
        os._exit(status)
    return status


def open_window(*, with_example: bool = True) -> "MainWindow":
    """Show the window: with an example the first time, and later with the start page."""
    from gui.home import preferences
    from gui.shell.window import MainWindow

    sys.setswitchinterval(_SWITCH_INTERVAL)
    window = MainWindow()
    if with_example:
        window.files.open(FIRST_EXAMPLE)
        if preferences().contains("geometry"):
            window.show_start_page()
    window.show()
    gc.freeze()  # Start-up objects are never freed, so the collector need not scan them again.
    return window


def recover_and_open(window: "MainWindow", sources: Sequence[str]) -> None:
    """Recovered work stays open, as opening the files would at once ask to discard it."""
    if not window.autosave.offer_recovery():
        window.files.open(*sources)
    elif sources:
        names = ", ".join(os.path.basename(each) for each in sources)
        window.statusBar().showMessage(f"The recovered work is open, in place of {names}.")
