import gc

import pytest
from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtWidgets import QApplication

from gui import dialogs
from gui.importing.preview import PreviewDialog
from gui.shell.window import MainWindow


class User:
    """Works the window as a person would, and answers its modal questions from queues."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot = qtbot
        self.window = None
        self.paths, self.choices = [], []
        self.errors, self.questions = [], []
        monkeypatch.setattr(dialogs, "ask_open_path", lambda *_: self.paths.pop(0))
        monkeypatch.setattr(dialogs, "ask_open_paths", lambda *_: self.paths.pop(0))
        monkeypatch.setattr(dialogs, "ask_folder", lambda *_: self.paths.pop(0))
        monkeypatch.setattr(dialogs, "pick_save_path", lambda *_: self.paths.pop(0))
        monkeypatch.setattr(dialogs, "show_error", lambda *given: self.errors.append(given[2]))
        monkeypatch.setattr(dialogs, "choose", self._choose)

    def _choose(self, _parent, _title, message, options):
        self.questions.append(message)
        if self.choices:
            return self.choices.pop(0)
        return "Discard" if "Discard" in options else options[0]

    @property
    def project(self):
        return self.window.document.project

    def start(self):
        self.window = MainWindow()
        self.window.resize(1366, 730)
        self.window.show()

    def quit(self):
        self.choices.clear()
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def open(self, source):
        self.window.files.open(source)
        self.settle()

    def accept_preview(self):
        """Confirm the import that is on show."""
        (preview,) = (each for each in self.window.findChildren(PreviewDialog) if each.isVisible())
        preview.accept()
        self.settle()

    def page(self, tab, title=None):
        page = self.window.show_page(tab, title)
        self.settle()
        return page

    def settle(self):
        """Wait for every job."""
        QApplication.processEvents()
        self.qtbot.waitUntil(lambda: not self.window.document.jobs.busy, timeout=300_000)
        QApplication.processEvents()

    def type(self, field, text):
        field.selectAll()
        self.qtbot.keyClick(field, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(field, text)
        self.qtbot.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def click(self, button, wait=True):
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        if wait:
            self.settle()


@pytest.fixture(autouse=True)
def qt_locale(request):
    """Qt's locale is English on any computer, unless a test names another as a parameter."""
    before = QLocale()
    QLocale.setDefault(QLocale(getattr(request, "param", "en_US")))
    yield
    QLocale.setDefault(before)


@pytest.fixture
def user(qtbot, monkeypatch):
    person = User(qtbot, monkeypatch)
    person.start()
    yield person
    person.quit()
    gc.collect()  # Here, so that no later test's worker thread destroys these Qt objects.


@pytest.fixture
def window(user):
    return user.window
