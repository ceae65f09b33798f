"""The main window."""

from importlib.resources import files

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QTabWidget, QToolButton

from gui.document import Document
from gui.home import preferences
from gui.page import Page
from gui.shell.assumptions import AssumptionsButton
from gui.shell.autosave import Autosave
from gui.shell.crashes import CrashReporter
from gui.shell.files import Files
from gui.shell.manual import Manual
from gui.shell.menus import Navigation, add_menus
from gui.shell.start_page import StartPage
from gui.shell.tab import Tab
from gui.tabs.catalogue import TABS
from gui.theme import apply_theme
from gui.widgets.basics import label, row

_MANUAL_PAGES = {
    "Blade": "blade.md",
    "Wind": "wind.md",
    "Response": "response.md",
    "Reliability": "reliability.md",
    "Fatigue rig": "rig.md",
    "Static test": "static.md",
    "Measurements": "measurements.md",
    "Assessment": "assessment.md",
}


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        apply_theme(str(preferences().value("theme", "system")))
        self.setWindowIcon(QIcon(str(files("resources") / "icons" / "spanwise.svg")))
        self.setAcceptDrops(True)
        self.document = Document(parent=self)
        self.files = Files(self, self.document)
        self.autosave = Autosave(self, self.document)
        self.crashes = CrashReporter(self)
        self.manual: Manual | None = None
        self.notice = label(role="quiet", wrap=False)
        self.statusBar().addPermanentWidget(self.notice)
        self._lay_out()
        navigation = Navigation(
            self.show_start_page, self.show_page, self.assumptions.show_list, self.show_manual
        )
        add_menus(self, self.files, self.document.undo_stack, navigation)
        self.document.changed.connect(self._show_title)
        self.document.undo_stack.indexChanged.connect(self.show_tabs)
        self.document.replaced.connect(self.show_tabs)
        self.document.replaced.connect(self._resume_following)
        self.document.jobs.crashed.connect(self.crashes.raised)
        self.autosave.failed.connect(self.statusBar().showMessage)
        self._show_title()
        self._restore_layout()

    def tab(self, name: str) -> Tab:
        return self._tabs[name]

    def show_page(self, tab: str, title: str | None = None) -> Page:
        self.tabs.setCurrentWidget(self._tabs[tab])
        self.show_tabs()
        return self._tabs[tab].show_page(title)

    def show_tabs(self) -> None:
        self._stack.setCurrentWidget(self.tabs)

    def show_start_page(self) -> None:
        self._stack.setCurrentWidget(self.start_page)

    def show_manual(self) -> None:
        """Open the manual at the page for the current tab."""
        self.manual = self.manual or Manual(self)
        tab = self.tabs.tabText(self.tabs.currentIndex())
        self.manual.show_page(_MANUAL_PAGES[tab] if self.tabs.isVisible() else "index.md")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # Later, or the program that the file came from hangs until our dialogs close.
        QTimer.singleShot(0, self, lambda: self.files.open(*paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        settings = preferences()
        settings.setValue("geometry", self.saveGeometry())
        settings.setValue("tab", self.tabs.tabText(self.tabs.currentIndex()))
        settings.sync()
        self.hide()
        if self.manual:
            self.manual.close()
        self.document.jobs.shut_down()
        self.autosave.close()
        event.accept()

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        self.tabs.tabBar().setObjectName("main")
        self._tabs = {name: Tab(self.document, module) for name, module in TABS.items()}
        for name, tab in self._tabs.items():
            self.tabs.addTab(tab, name)
        shortcuts = []
        for text, action in (
            ("Start page", self.show_start_page),
            ("Open…", self.files.ask_and_open),
            ("Save", self.files.save),
            ("Manual", self.show_manual),
        ):
            shortcuts.append(QToolButton(autoRaise=True))
            shortcuts[-1].setText(text)
            shortcuts[-1].clicked.connect(action)
        self.assumptions = AssumptionsButton(self.document)
        self.tabs.setCornerWidget(row(self.assumptions, *shortcuts))
        self.start_page = StartPage(self.files, self.show_tabs)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.tabs)
        self._stack.addWidget(self.start_page)
        self.setCentralWidget(self._stack)

    def _restore_layout(self) -> None:
        settings = preferences()
        self.resize(QSize(1440, 880).boundedTo(self.screen().availableSize()))
        if isinstance(geometry := settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        if tab := self._tabs.get(str(settings.value("tab"))):
            self.tabs.setCurrentWidget(tab)

    def _resume_following(self) -> None:
        """The page does the following, so it must exist."""
        folder = self.document.project.measurements.folder
        if folder.path and folder.live:
            self.show_page("Measurements", "Running test")

    def _show_title(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.project.name
        suffix = " (example)" if document.is_example else ""
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}{suffix}[*] – Spanwise")
        self.setWindowModified(document.modified)
