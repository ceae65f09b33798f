"""The start page: open a file, a recent project or an example."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QCommandLinkButton, QGridLayout, QVBoxLayout, QWidget

from gui.shell.files import Files, recent_files
from gui.widgets.basics import button, label, row
from solver.studies.examples.catalogue import EXAMPLES

_WIDTH = 1040


class StartPage(QWidget):
    def __init__(self, files: Files, go_back: Callable[[], None]):
        super().__init__()
        self._files = files
        self._recent = QVBoxLayout()
        examples = QVBoxLayout()
        for links in (examples, self._recent):
            links.setSpacing(8)
        for name, purpose in EXAMPLES.items():
            examples.addWidget(self._link(name, purpose, f"example:{name}"))
        examples.addStretch()
        actions = row(
            button("Open a blade or a project…", files.ask_and_open, primary=True),
            button("New empty project", files.new),
            button("Back to the open project", go_back),
        )
        lead = (
            "Open or drop a blade from OpenFAST, HAWC2, windIO, QBlade, BModes, Excel or a table. "
            "F1 opens the manual, which starts with a first test plan."
        )
        sheet = QWidget()
        sheet.setFixedWidth(_WIDTH)
        grid = QGridLayout(sheet)
        grid.setVerticalSpacing(10)
        grid.setHorizontalSpacing(24)
        grid.addWidget(label("Spanwise", "title"), 0, 0, 1, 2)
        grid.addWidget(label(lead, "quiet"), 1, 0, 1, 2)
        grid.addWidget(actions, 2, 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
        for column, (title, links) in enumerate((("Examples", examples), ("Recent", self._recent))):
            grid.addWidget(label(title, "heading"), 3, column)
            grid.addLayout(links, 4, column, Qt.AlignmentFlag.AlignTop)
            grid.setColumnStretch(column, 1)
        QVBoxLayout(self).addWidget(sheet, alignment=Qt.AlignmentFlag.AlignCenter)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        while (old := self._recent.takeAt(0)) and (widget := old.widget()):
            widget.deleteLater()
        paths = recent_files()[: len(EXAMPLES)]
        for path in paths:
            folder = self.fontMetrics().elidedText(
                str(path.parent), Qt.TextElideMode.ElideLeft, 400
            )
            self._recent.addWidget(self._link(path.name, folder, str(path)))
        if not paths:
            self._recent.addWidget(label("Projects that you save or open appear here.", "quiet"))

    def _link(self, title: str, description: str, source: str) -> QCommandLinkButton:
        link = QCommandLinkButton(title.replace("&", "&&"), description.replace("&", "&&"))
        link.setIcon(QIcon())
        link.clicked.connect(lambda: self._files.open(source))
        return link
