"""The first-ever compile, in another process so that the window never waits for it."""

import sys
from importlib.util import find_spec

from PySide6.QtCore import QObject, QProcess
from PySide6.QtWidgets import QLabel

from gui.home import preferences
from solver.studies.warm_up import installation_stamp

NOTICE = "Preparing the solver in the background. Until this finishes, the first run may be slow."


class Compiler(QObject):
    def __init__(self, notice: QLabel):
        super().__init__(notice)
        self._notice = notice
        self._process = QProcess(self)
        self._process.finished.connect(self._finished)
        self._process.errorOccurred.connect(notice.clear)

    def start(self) -> None:
        if preferences().value("compiled") != installation_stamp():
            self._notice.setText(NOTICE)
            spec = None if getattr(sys, "frozen", False) else find_spec("main")
            script = [spec.origin] if spec and spec.origin else []
            self._process.start(sys.executable, [*script, "--compile"])

    def stop(self) -> None:
        self._process.kill()
        self._process.waitForFinished(2000)

    def _finished(self, code: int, status: QProcess.ExitStatus) -> None:
        self._notice.clear()
        if code == 0 and status == QProcess.ExitStatus.NormalExit:
            preferences().setValue("compiled", installation_stamp())
