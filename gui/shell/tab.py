"""One tab of the window. It builds each of its pages when that is first shown."""

from importlib import import_module

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTabBar, QVBoxLayout, QWidget

from gui.document import Document
from gui.guard import reported
from gui.page import Page


class Tab(QWidget):
    def __init__(self, document: Document, module: str):
        super().__init__()
        self._document, self._module = document, module
        self._kinds: dict[str, type[Page]] = {}
        self._pages: dict[str, Page] = {}
        self._bar = QTabBar(expanding=False, drawBase=False)
        self._stack = QStackedWidget()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._bar)
        layout.addWidget(self._stack)

    @property
    def titles(self) -> list[str]:
        if not self._kinds:
            kinds = import_module(self._module).PAGES
            self._kinds = {kind.title: kind for kind in kinds}
            for title in self._kinds:
                self._bar.addTab(title)
            self._bar.setVisible(len(kinds) > 1)
            self._bar.currentChanged.connect(lambda: self.show_page())
        return list(self._kinds)

    def show_page(self, title: str | None = None) -> Page:
        """Show a page by its title, or the current one."""
        title = title or self.titles[self._bar.currentIndex()]
        self._bar.setCurrentIndex(self.titles.index(title))
        if title not in self._pages:
            self._pages[title] = self._kinds[title](self._document)
            self._stack.addWidget(self._pages[title])
        self._stack.setCurrentWidget(self._pages[title])
        return self._pages[title]

    def showEvent(self, event: QShowEvent) -> None:
        with reported():
            self.show_page()
